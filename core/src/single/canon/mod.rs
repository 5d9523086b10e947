//! The two canonical labellings, which `docs/forms.md` defines.
//!
//! Both individualise and refine. An ordered partition is split by hashes that do not depend on the
//! labels, and a search singles out the members of one cell in turn until the partition is an
//! order. The least such order is canonical. The first form partitions the elements of any rack.
//! The quick form partitions the *points* of a medial rack, which are far fewer.
//!
//! | Step | Module | In `docs/forms.md` |
//! |---|---|---|
//! | Partitions, and splitting them by hashes | [`partition`], [`refiner`] | The search |
//! | What a form must say of its search tree | [`tree`] | The search |
//! | The least leaf, and the group | [`search`], [`stabiliser`], [`symmetry`] | The search |
//! | Refining by products | [`first`], [`products`] | The first form |
//! | Points, columns, and when a permutation lifts | [`columns`] | Lemmas 1 and 2 |
//! | Refining by displacements | [`quick`], [`span`] | The quick form |
//!
//! Read [`tree`] first, and then [`first`]: it is the simpler of the two trees.

mod columns;
pub(super) mod first;
mod partition;
mod products;
pub(super) mod quick;
mod refiner;
mod search;
mod span;
mod stabiliser;
mod symmetry;
mod tree;

use crate::algebra::cayley::Map;
use num_bigint::BigUint;

pub(super) struct Labelling {
    /// The elements, in canonical order.
    pub elements: Map,
    /// The order of the automorphism group.
    pub automorphisms: BigUint,
}
