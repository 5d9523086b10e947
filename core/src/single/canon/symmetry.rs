//! Guessing an automorphism that takes one partition to another. It only saves work: no result depends on its luck.

use super::partition::{Partition, Wanted};
use super::search::Tree;
use crate::algebra::cayley::{Element, Map, at};
use std::borrow::Borrow;

/// How many images are tried for an element before the guess is given up.
const TRIES: usize = 16;
const PATIENCE: usize = 12;
const NONE: Element = Element::MAX;

pub(super) fn automorphism<T: Tree>(tree: &mut T, left: &T::Node, right: &T::Node) -> Option<Map> {
    let mut deeper: Option<(T::Node, T::Node)> = None;
    let mut hint: Element = 0;
    loop {
        let nodes = deeper
            .as_ref()
            .map_or((left, right), |(left, right)| (left, right));
        let (left, right): (&Partition, &Partition) = (nodes.0.borrow(), nodes.1.borrow());
        let guess = least_moving(left, right)?;
        let Some(flaw) = tree.flaw(&guess, hint) else {
            return Some(guess);
        };
        hint = flaw[0];
        let size = |&u: &Element| left.cell(at(&left.cell_of, u)).len();
        let in_flaw = flaw.into_iter().filter(|u| size(u) > 1).min_by_key(size);
        let u = in_flaw.or_else(|| tree.way_on(nodes.0))?;
        let (next, trace) = tree.hasty_child(nodes.0, u, Wanted::Any, PATIENCE)?;
        let others = right
            .cell(at(&left.cell_of, u))
            .iter()
            .copied()
            .filter(|&v| v != at(&guess, u));
        let mut images = std::iter::once(at(&guess, u)).chain(others).take(TRIES);
        deeper = Some((
            next,
            images
                .find_map(|v| tree.hasty_child(nodes.1, v, Wanted::Exactly(&trace), PATIENCE))?
                .0,
        ));
    }
}

/// A permutation that takes each cell to its counterpart, fixes what they share, and closes its cycles early.
fn least_moving(left: &Partition, right: &Partition) -> Option<Map> {
    if !left.starts().eq(right.starts()) {
        return None;
    }
    let stays = |x: Element| at(&left.cell_of, x) == at(&right.cell_of, x);
    let mut images: Map = (0..left.order.len() as Element)
        .map(|x| if stays(x) { x } else { NONE })
        .collect();
    let mut preimages = images.clone();
    let mut changed: Vec<u16> = left
        .starts()
        .filter(|&start| !left.cell(start).iter().all(|&x| stays(x)))
        .collect();
    changed.sort_by_key(|&start| left.cell(start).len());
    for start in changed {
        let mut spare = right.cell(start).iter().copied();
        for &x in left.cell(start).iter().filter(|&&x| !stays(x)) {
            let back = |&y: &Element| Some(at(&preimages, y)).filter(|&before| before != NONE);
            let closing = std::iter::successors(Some(x), back)
                .last()
                .filter(|&y| at(&right.cell_of, y) == start);
            let y = closing.or_else(|| spare.find(|&y| at(&preimages, y) == NONE))?;
            (images[usize::from(x)], preimages[usize::from(y)]) = (y, x);
        }
    }
    Some(images)
}
