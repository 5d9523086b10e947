//! The two canonical labellings, which `docs/forms.md` defines. They share one search.

mod columns;
pub(super) mod first;
mod partition;
mod products;
pub(super) mod quick;
mod search;
mod span;
mod symmetry;

use crate::algebra::cayley::Map;
use num_bigint::BigUint;

pub(super) struct Labelling {
    /// The elements, in canonical order.
    pub elements: Map,
    /// The order of the automorphism group.
    pub automorphisms: BigUint,
}
