//! Guessing an automorphism that takes one node to another. It only saves work: no result depends
//! on its luck.
//!
//! The guess is the permutation that takes cell to cell and moves the least. Where that has a flaw,
//! an element of the flaw is singled out on the left, and one with the same trace on the right, and
//! the guess is made again.

use super::partition::Partition;
use super::tree::{Tree, Wanted};
use crate::algebra::cayley::{Element, Map, at};

/// How many images are tried for an element before the guess is given up.
const TRIES: usize = 16;
/// A refinement ends after so many steps in a row that split nothing.
const MOST_IDLE: usize = 12;
const UNKNOWN: Element = Element::MAX;

pub(super) fn automorphism<T: Tree>(tree: &mut T, left: &T::Node, right: &T::Node) -> Option<Map> {
    // The nodes that have been reached under `left` and `right`.
    let mut deeper: Option<[T::Node; 2]> = None;
    let mut hint: Element = 0;
    loop {
        let [left, right] = deeper.as_ref().map_or([left, right], <[_; 2]>::each_ref);
        let guess = least_moving(left.as_ref(), right.as_ref())?;
        let Some(flaw) = tree.flaw(&guess, hint) else {
            return Some(guess);
        };
        hint = flaw[0];

        let cell_size = |&u: &Element| left.as_ref().cell_with(u).len();
        let in_flaw = flaw
            .into_iter()
            .filter(|u| cell_size(u) > 1)
            .min_by_key(cell_size);
        let u = in_flaw.or_else(|| tree.next_to_single_out(left))?;
        let left_child = tree.partly_refined_child(left, u, Wanted::Any, MOST_IDLE)?;

        // The guessed image is tried first, and then the rest of its cell.
        let guessed = at(&guess, u);
        let counterpart = right.as_ref().cell(at(&left.as_ref().cell_of, u));
        let others = counterpart.iter().copied().filter(|&v| v != guessed);
        let wanted = Wanted::Exactly(&left_child.trace);
        let right_child = std::iter::once(guessed)
            .chain(others)
            .take(TRIES)
            .find_map(|v| tree.partly_refined_child(right, v, wanted, MOST_IDLE))?;
        deeper = Some([left_child.node, right_child.node]);
    }
}

/// A permutation that takes each cell to its counterpart, fixes what they share, and closes its
/// cycles early.
fn least_moving(left: &Partition, right: &Partition) -> Option<Map> {
    if !left.starts().eq(right.starts()) {
        return None;
    }
    let stays = |x: Element| at(&left.cell_of, x) == at(&right.cell_of, x);
    let elements = 0..left.order.len() as Element;
    let mut images: Map = elements
        .map(|x| if stays(x) { x } else { UNKNOWN })
        .collect();
    let mut preimages = images.clone();
    let has_changed = |&start: &u16| !left.cell(start).iter().all(|&x| stays(x));
    let mut changed: Vec<u16> = left.starts().filter(has_changed).collect();
    // Small cells leave the least choice, and so go first.
    changed.sort_by_key(|&start| left.cell(start).len());
    for start in changed {
        let mut counterpart = right.cell(start).iter().copied();
        for &x in left.cell(start).iter().filter(|&&x| !stays(x)) {
            // The path that leads to `x` becomes a cycle, if `x` may go to its beginning.
            let mut beginning = x;
            while at(&preimages, beginning) != UNKNOWN {
                beginning = at(&preimages, beginning);
            }
            let image = if at(&right.cell_of, beginning) == start {
                beginning
            } else {
                counterpart.find(|&y| at(&preimages, y) == UNKNOWN)?
            };
            images[usize::from(x)] = image;
            preimages[usize::from(image)] = x;
        }
    }
    Some(images)
}
