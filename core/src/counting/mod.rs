//! Counting medial racks and quandles by Burnside's lemma, as `docs/method.md` proves it.
//!
//! A medial rack is a latin quandle times a reductive rack. The latin quandles are conjugacy
//! classes of automorphisms. The reductive racks are the orbits of a group on the meshes over a
//! base, so a Burnside sum counts them. That sum is added up in two ways, which check each other.
//!
//! | Step | Module | Statement |
//! |---|---|---|
//! | What is asked for | `family`, `class`, `orbit_counts` | |
//! | Laws come to an ideal and a period | `law` | Theorem 2 |
//! | What that leaves of the bases and columns | `variety` | Lemma 7 |
//! | The latin factor | `latin` | Theorem 3 |
//! | Bases, twists and representatives | `burnside` | Lemma 8, Proposition 9 |
//! | The sum by fibres | `fibres` | Propositions 10 and 12 |
//! | The sum by cycles | `cycles` | Propositions 13 and 17 |
//! | Cutting a sum into jobs, and adding them up | `jobs` | Theorem 3, Corollary 6 |
//! | Computing parts of a sum again | `checks` | "Second routes" |
//!
//! Read `count` first: it follows one count from a family to its total.

pub(crate) mod burnside;
mod checks;
pub(crate) mod class;
pub(crate) mod count;
pub(crate) mod cycles;
pub(crate) mod family;
pub(crate) mod fibres;
pub mod jobs;
pub(crate) mod latin;
pub(crate) mod law;
pub(crate) mod orbit_counts;
pub(crate) mod variety;
