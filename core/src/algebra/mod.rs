//! The algebra that the method stands on: small finite abelian groups, and ideals of `Z[s]`.
//!
//! A group is small enough for a table of its addition. So an element is a number, a homomorphism
//! is the list of its values, and a subgroup is a set of bits.
//!
//! | What | Module | Statement of `docs/method.md` |
//! |---|---|---|
//! | Groups up to isomorphism, and tuples of them | `group`, `tuple` | |
//! | Elements and homomorphisms | `cayley` | |
//! | Subgroups, and Möbius functions | `subgroup` | Proposition 10, Lemma 11 |
//! | Conjugacy classes of automorphisms | `automorphism`, `general_linear` | Lemma 4 |
//! | The ideals that laws come to | `ideal`, `groebner`, `polynomial` | Theorem 2, Lemma 7 |
//! | The orbits of a permutation group | `orbits` | |
//!
//! Read `cayley` first: all the others speak in its terms.

pub(crate) mod automorphism;
pub(crate) mod cayley;
mod general_linear;
mod groebner;
pub(crate) mod group;
pub(crate) mod ideal;
pub(crate) mod orbits;
pub(crate) mod polynomial;
pub(crate) mod subgroup;
pub(crate) mod tuple;
