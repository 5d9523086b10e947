//! One rack from each isomorphism class with a given skeleton (Lemmas 15 and 16).
//!
//! A rack is an *outline*, which gives each orbit its shape, and the *constants* by which the
//! central generators act on the orbits. The list takes the least outline in each orbit of
//! `Out(P)`, and for it the least constants under its symmetries. It uses no Burnside sum, so it
//! checks them. Read `shapes` first. The order of the list follows from the canonical tables alone.

mod constants;
mod least;
mod outlines;
mod shapes;

use super::columns::ColumnFinder;
use super::permutation::{MAX_POINTS, Point};
use super::{Skeleton, Theory};
use crate::Table;
use constants::ConstantsWalk;
use least::OutlineSymmetry;
use outlines::{OuterAction, for_each_outline};
use shapes::{Shape, Shapes};
use std::ops::ControlFlow;

/// Whether a list goes on.
pub(crate) type Flow = ControlFlow<()>;

/// What all racks with one outline share.
pub(crate) struct OutlineFacts {
    pub orbits: usize,
    pub is_medial: bool,
    pub smallest_orbit: usize,
}

/// Takes the racks of a list.
pub(crate) trait TableSink {
    /// Whether the racks with this outline are wanted.
    fn wants(&self, _outline: &OutlineFacts) -> bool {
        true
    }

    /// Whether to go into the next branch of the list. Each rack lies in one branch.
    fn takes_branch(&mut self) -> bool {
        true
    }

    /// The table does not show the map `u` of a GL-rack or a Legendrian quandle.
    fn receive(&mut self, table: &Table, outline: &OutlineFacts) -> Flow;
}

/// The elements of one orbit's group by which the central generators act on it.
#[derive(Clone, Copy, Default)]
struct Constants {
    /// Those of `σ` and `u`, as far as the theory has them.
    of_theory: [Point; 2],
    /// For each orbit. It is 0 for one that is not central.
    of_orbits: [Point; MAX_POINTS],
}

/// Lists the racks of one size that have this skeleton.
pub(crate) fn list_racks(
    skeleton: &Skeleton,
    theory: Theory,
    size: usize,
    sink: &mut dyn TableSink,
) -> Flow {
    if size < skeleton.least_rack_size() || !skeleton.obeys(theory) {
        return Flow::Continue(());
    }
    let spare = size - skeleton.size();
    let finder = ColumnFinder::new(&skeleton.set, 0);
    let shapes = Shapes::new(&finder, theory, spare);
    let elements = skeleton.set.outer(&skeleton.set.automorphisms()).elements();
    let mut outer = OuterAction::new(&shapes, elements);
    for_each_outline(&finder, &shapes, spare, &mut |outline| {
        let mut outline = outline.to_vec();
        outline.sort_unstable_by_key(|&number| (shapes.list[number].group.order == 1, number));
        let orbits: Vec<&Shape> = outline.iter().map(|&number| &shapes.list[number]).collect();
        let facts = facts(&orbits);
        if !sink.wants(&facts) {
            return Flow::Continue(());
        }
        let Some(stabiliser) = outer.stabiliser_if_least(&outline) else {
            return Flow::Continue(());
        };
        let symmetries = stabiliser
            .iter()
            .map(|transports| OutlineSymmetry::new(&outline, transports))
            .collect();
        ConstantsWalk {
            theory,
            facts,
            shapes: orbits,
            symmetries,
            known: Vec::new(),
            sink,
        }
        .extend()
    })
}

fn facts(orbits: &[&Shape]) -> OutlineFacts {
    OutlineFacts {
        orbits: orbits.len(),
        is_medial: orbits.iter().all(|shape| shape.is_medial),
        smallest_orbit: orbits
            .iter()
            .map(|shape| shape.action.size)
            .min()
            .unwrap_or(0),
    }
}
