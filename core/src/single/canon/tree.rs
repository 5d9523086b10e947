//! The search tree of a canonical form.
//!
//! A node is a partition, and its children single out each element of its target cell and refine.
//! The hashes that a refinement meets are its trace. A leaf is an order of the elements.

use super::partition::Partition;
use crate::algebra::cayley::Element;
use std::cmp::Ordering;

/// A hash of each step of a refinement, and then the number of cells. It does not depend on the
/// labels.
pub(super) type Trace = Vec<u64>;

/// Which traces are of interest.
#[derive(Clone, Copy)]
pub(super) enum Wanted<'a> {
    Any,
    AtMost(&'a Trace),
    Exactly(&'a Trace),
}

impl Wanted<'_> {
    /// Adds a step to the trace, unless that rules it out.
    pub fn record(&mut self, trace: &mut Trace, step: u64) -> Option<()> {
        if let Self::AtMost(bound) | Self::Exactly(bound) = *self {
            // A trace that goes on past the end of the bound is greater.
            match (step.cmp(bound.get(trace.len())?), *self) {
                (Ordering::Equal, _) => {}
                // It is less whatever follows.
                (Ordering::Less, Self::AtMost(_)) => *self = Self::Any,
                _ => return None,
            }
        }
        trace.push(step);
        Some(())
    }
}

pub(super) struct Child<Node> {
    pub node: Node,
    pub trace: Trace,
}

/// Elements at which a permutation is seen to be no automorphism. They need not differ.
pub(super) type Flaw = [Element; 3];

/// What a form must say of its search tree. Nothing in it may depend on the labels.
pub(super) trait Tree {
    type Node: Clone + AsRef<Partition>;

    /// How many things the partitions hold.
    fn size(&self) -> usize;

    fn root(&mut self) -> Self::Node;

    /// The cell whose elements give the children; `None` at a leaf.
    fn target<'n>(&self, node: &'n Self::Node) -> Option<&'n [Element]>;

    /// Singles out `x` and refines. `None` if the trace is not wanted, or no more work is allowed.
    fn child(
        &mut self,
        parent: &Self::Node,
        x: Element,
        wanted: Wanted,
    ) -> Option<Child<Self::Node>> {
        self.partly_refined_child(parent, x, wanted, usize::MAX)
    }

    /// Likewise, but it stops refining when `most_idle` steps in a row have split nothing.
    fn partly_refined_child(
        &mut self,
        parent: &Self::Node,
        x: Element,
        wanted: Wanted,
        most_idle: usize,
    ) -> Option<Child<Self::Node>>;

    /// Where the permutation fails to be an automorphism, if it does. It is likeliest to fail near
    /// `hint`.
    fn flaw(&mut self, sigma: &[Element], hint: Element) -> Option<Flaw>;

    /// What to single out next, in guessing an automorphism, when all the elements of a flaw have
    /// cells of their own.
    fn next_to_single_out(&self, _node: &Self::Node) -> Option<Element> {
        None
    }

    /// Compares the tables of two leaves.
    fn compare(&mut self, order: &[Element], other: &[Element]) -> Ordering;

    /// Notes work that the search did itself.
    fn charge(&mut self, _steps: usize) {}
}
