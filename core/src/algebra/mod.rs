//! Finite abelian groups: their elements, homomorphisms, subgroups and automorphisms; and ideals of `Z[s]`.

pub(crate) mod automorphism;
pub(crate) mod cayley;
mod general_linear;
pub(crate) mod group;
pub(crate) mod ideal;
pub(crate) mod orbits;
pub(crate) mod polynomial;
pub(crate) mod subgroup;
pub(crate) mod tuple;
