//! Whether the first columns of constants are the least in their orbit (Lemma 16).
//!
//! A symmetry of the outline is built one place at a time: which orbit goes there, and by which
//! automorphism of its group. The orbits that have no place yet stay in cells, sorted by what the
//! placed columns hold in their rows.

use super::Constants;
use super::shapes::{Shape, ShapeNumber, Transport};
use crate::skeletons::permutation::{MAX_POINTS, Permutation, Point, Points, points};
use std::cmp::Ordering;

/// Orbits in a row, cut into cells within which their order is still free.
#[derive(Clone, Copy)]
struct OrbitArrangement {
    orbits: [Point; MAX_POINTS],
    /// A bit at each place where a cell starts, and one at the end.
    starts: Points,
}

impl OrbitArrangement {
    fn end_of_cell(&self, place: usize) -> usize {
        place + 1 + (self.starts >> (place + 1)).trailing_zeros() as usize
    }
}

/// What one element of `Out(P)` that keeps the outline does to its orbits.
pub(super) struct OutlineSymmetry {
    /// Each cell has the orbits that take on the shape of its places.
    arrangement: OrbitArrangement,
    /// For each orbit.
    psi: Vec<Permutation>,
}

impl OutlineSymmetry {
    /// Equal shapes stand together in the outline.
    pub fn new(outline: &[ShapeNumber], transports: &[Transport]) -> Self {
        let mut arrangement = OrbitArrangement {
            orbits: [0; MAX_POINTS],
            starts: 1 << outline.len(),
        };
        let mut place = 0;
        for equal in outline.chunk_by(|a, b| a == b) {
            arrangement.starts |= 1 << place;
            for orbit in points(outline.len())
                .filter(|&orbit| transports[usize::from(orbit)].shape == equal[0])
            {
                arrangement.orbits[place] = orbit;
                place += 1;
            }
        }
        Self {
            arrangement,
            psi: transports.iter().map(|transport| transport.psi).collect(),
        }
    }

    /// Whether some symmetry over this one makes the known columns less.
    pub fn lowers(&self, shapes: &[&Shape], known: &[Constants]) -> bool {
        self.lowers_from(0, self.arrangement, shapes, known)
    }

    /// The columns before `place` are as they were.
    fn lowers_from(
        &self,
        place: usize,
        arrangement: OrbitArrangement,
        shapes: &[&Shape],
        known: &[Constants],
    ) -> bool {
        let Some(present) = known.get(place) else {
            return false;
        };
        for candidate in place..arrangement.end_of_cell(place) {
            let orbit = usize::from(arrangement.orbits[candidate]);
            let Some(source) = known.get(orbit) else {
                continue;
            };
            let mut placed = arrangement;
            placed.orbits.swap(place, candidate);
            placed.starts |= 1 << (place + 1);
            for symmetry in &shapes[place].symmetries {
                let image = |a: Point| symmetry.apply(self.psi[orbit].apply(a));
                let mut refined = placed;
                let comparison = source
                    .of_theory
                    .map(image)
                    .cmp(&present.of_theory)
                    .then_with(|| {
                        let entry = |row: Point| image(source.of_orbits[usize::from(row)]);
                        sort_cells(&mut refined, entry, &present.of_orbits[..shapes.len()])
                    });
                let is_lower = match comparison {
                    Ordering::Less => true,
                    Ordering::Equal => self.lowers_from(place + 1, refined, shapes, known),
                    Ordering::Greater => false,
                };
                if is_lower {
                    return true;
                }
            }
        }
        false
    }
}

/// Sorts each cell by the entries and cuts it where they change, as far as they equal the present
/// ones. Says how the two columns compare.
fn sort_cells(
    arrangement: &mut OrbitArrangement,
    entry: impl Fn(Point) -> Point,
    present: &[Point],
) -> Ordering {
    let mut start = 0;
    while start < present.len() {
        let end = arrangement.end_of_cell(start);
        arrangement.orbits[start..end].sort_unstable_by_key(|&orbit| entry(orbit));
        for place in start..end {
            let comparison = entry(arrangement.orbits[place]).cmp(&present[place]);
            if comparison != Ordering::Equal {
                return comparison;
            }
            if place > start && present[place] != present[place - 1] {
                arrangement.starts |= 1 << place;
            }
        }
        start = end;
    }
    Ordering::Equal
}
