//! Guessing an automorphism that takes one partition to another. It only saves work: no result depends on its luck.

use super::partition::{Partition, Refiner, Wanted};
use crate::algebra::cayley::{Element, Map, at};
use crate::single::table::Table;

/// How many images are tried for an element before the guess is given up.
const TRIES: usize = 16;
const PATIENCE: usize = 12;
const NONE: Element = Element::MAX;

pub(super) fn automorphism(table: &Table, refiner: &mut Refiner, left: &Partition, right: &Partition) -> Option<Map> {
    let (mut deeper, mut first_row): (Option<(Partition, Partition)>, Element) = (None, 0);
    loop {
        let (left, right) = deeper.as_ref().map_or((left, right), |(left, right)| (left, right));
        let guess = least_moving(left, right)?;
        let Some([x, y]) = table.broken_product(&guess, first_row) else { return Some(guess) };
        first_row = x;
        let size = |&u: &Element| left.cell(at(&left.cell_of, u)).len();
        let u = [x, y, table.product(x, y)].into_iter().filter(|u| size(u) > 1).min_by_key(size)?;
        let (next, trace) = refiner.hasty_child(left, u, Wanted::Any, PATIENCE)?;
        let others = right.cell(at(&left.cell_of, u)).iter().copied().filter(|&v| v != at(&guess, u));
        let mut images = std::iter::once(at(&guess, u)).chain(others).take(TRIES);
        deeper = Some((next, images.find_map(|v| refiner.hasty_child(right, v, Wanted::Exactly(&trace), PATIENCE))?.0));
    }
}

/// A permutation that takes each cell to its counterpart, fixes what they share, and closes its cycles early.
fn least_moving(left: &Partition, right: &Partition) -> Option<Map> {
    if !left.starts().eq(right.starts()) {
        return None;
    }
    let stays = |x: Element| at(&left.cell_of, x) == at(&right.cell_of, x);
    let mut images: Map = (0..left.order.len() as Element).map(|x| if stays(x) { x } else { NONE }).collect();
    let mut preimages = images.clone();
    let mut changed: Vec<u16> = left.starts().filter(|&start| !left.cell(start).iter().all(|&x| stays(x))).collect();
    changed.sort_by_key(|&start| left.cell(start).len());
    for start in changed {
        let mut spare = right.cell(start).iter().copied();
        for &x in left.cell(start).iter().filter(|&&x| !stays(x)) {
            let back = |&y: &Element| Some(at(&preimages, y)).filter(|&before| before != NONE);
            let closing = std::iter::successors(Some(x), back).last().filter(|&y| at(&right.cell_of, y) == start);
            let y = closing.or_else(|| spare.find(|&y| at(&preimages, y) == NONE))?;
            (images[usize::from(x)], preimages[usize::from(y)]) = (y, x);
        }
    }
    Some(images)
}
