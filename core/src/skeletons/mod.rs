//! All racks and quandles, medial or not.
//!
//! **Unstable.** This module serves the jobs and `verify`, and may change in any release. To count,
//! give [`Family`](crate::Family) the class `medial-or-not`.
//!
//! The translations of a rack that are not central form a quandle under conjugation, its
//! *skeleton*. The rack is a union of transitive actions of the skeleton's enveloping group, its
//! *columns*. Few skeletons occur in small racks, so the program finds them all, and counts the
//! racks over each by Burnside's lemma. The numbers below are those of `docs/all-racks.md`.
//!
//! | Step | Module | Statements |
//! |---|---|---|
//! | Skeletons and their twins | `crossed_set`, `twins`, `skeleton` | Lemma 1 |
//! | Every structure is a quandle with central automorphisms | `theory` | Lemma 2 |
//! | The columns over a skeleton | `columns` | Lemma 3, Theorem 4 |
//! | The Burnside sum over one skeleton | `sum` | Lemmas 5 to 7 |
//! | Finding the skeletons | `search` | Lemmas 8 to 13, Theorem 14 |
//! | Listing the racks | `listing` | Lemmas 15 and 16 |
//! | Second routes | `routes` | |
//!
//! Read `columns` first, and then `sum`. `permutation` and `group` hold no mathematics of racks.
//!
//! ```
//! use medial_core::Structure;
//! use medial_core::skeletons::{Counter, SearchThreads, Theory, skeletons};
//!
//! // The quandles of size 8 whose skeleton is the dihedral quandle of size 3.
//! let smallest = skeletons(8, SearchThreads::Caller).next().unwrap();
//! let theory = Theory { structure: Structure::Quandles, period: 0 };
//! let counts = Counter::new(theory, 8).count(&smallest)?.of_size(8);
//! assert_eq!(counts.grades().map(|(_, count)| count.all).sum::<u128>(), 74);
//! # Ok::<(), medial_core::Error>(())
//! ```

mod columns;
mod counts;
mod crossed_set;
mod group;
pub(crate) mod listing;
mod permutation;
mod routes;
mod search;
mod skeleton;
mod sum;
#[cfg(test)]
mod tests;
mod theory;
mod twins;

pub use counts::{Grade, RackCount, RackCounts};
pub use routes::{RouteReport, SkeletonFault, find_in_lists, join_again, list_again};
pub use search::{
    JoinedLast, Joiner, LEAST_SKELETON_SIZE, SearchThreads, find_seeds, rounds, seed_parts,
    skeletons,
};
pub use skeleton::Skeleton;
pub use sum::Counter;
pub use theory::Theory;
