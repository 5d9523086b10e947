//! Which orbit is taken away from a skeleton with several, to leave a smaller one (Lemma 11).

use crate::skeletons::crossed_set::CrossedSet;
use crate::skeletons::permutation::{Point, part_numbers};

/// Which of the removable orbits is joined last. Either choice finds every skeleton.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JoinedLast {
    /// The quicker choice, which the counts use.
    Smallest,
    /// The second route.
    Largest,
}

/// Which orbits of a crossed set fail to commute with which, themselves included.
struct CommutationGraph {
    /// For each orbit, a bit for each neighbour.
    neighbours: Vec<u32>,
}

impl CommutationGraph {
    fn new(set: &CrossedSet, orbits: &[Vec<Point>]) -> Self {
        let orbit_of = part_numbers(orbits);
        let mut neighbours = vec![0; orbits.len()];
        for (orbit, found) in orbits.iter().zip(&mut neighbours) {
            for q in set.elements().filter(|&q| set.product(orbit[0], q) != q) {
                *found |= 1 << orbit_of[usize::from(q)];
            }
        }
        Self { neighbours }
    }

    /// Whether what is left without this orbit has no fixed point.
    fn is_removable(&self, orbit: usize) -> bool {
        let mut others = self
            .neighbours
            .iter()
            .enumerate()
            .filter(|&(other, _)| other != orbit);
        others.all(|(_, &neighbours)| neighbours != 1 << orbit)
    }

    /// Whether two orbits fail to commute with each other, and with nothing else.
    fn has_pair_of_cycles(&self) -> bool {
        for (orbit, &neighbours) in self.neighbours.iter().enumerate() {
            let other = neighbours.trailing_zeros() as usize;
            if neighbours.count_ones() == 1
                && other != orbit
                && self.neighbours[other] == 1 << orbit
            {
                return true;
            }
        }
        false
    }
}

impl JoinedLast {
    /// Whether the elements from `first_new` on are one orbit, and one that may be joined last.
    pub(super) fn allows(self, joined: &CrossedSet, first_new: usize) -> bool {
        let orbits = joined.orbits();
        let size = joined.size() - first_new;
        if orbits.last().is_none_or(|last| last.len() != size) {
            return false;
        }
        let graph = CommutationGraph::new(joined, &orbits);
        if graph.has_pair_of_cycles() {
            return false;
        }
        let removable = (0..orbits.len()).filter(|&orbit| graph.is_removable(orbit));
        let sizes = removable.map(|orbit| orbits[orbit].len());
        match self {
            Self::Smallest => sizes.min() == Some(size),
            Self::Largest => sizes.max() == Some(size),
        }
    }
}
