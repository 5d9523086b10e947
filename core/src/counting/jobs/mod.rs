//! A count cut into jobs, which can be run in any order, on any machine, and added up later.
//!
//! **Unstable.** This module serves the coordinator and the workers, and may change in any release.
//!
//! By Theorem 3 of `docs/method.md`, a count is a sum of products of a latin and a reductive count.
//! By Corollary 6, the reductive structures over one base are the orbits of a group, so Burnside's
//! lemma counts them by a sum over its representatives. A job is a range of those representatives.
//! Its result is not yet divided by the group's order, so the results simply add up, and a wrong
//! one most likely leaves a remainder.
//!
//! | Step | Item | File |
//! |---|---|---|
//! | Which reductive counts a family needs | [`needs`], [`Scope`] | `assemble`, `scope` |
//! | The Burnside sums that give them | [`Pass::covering`] | `pass` |
//! | Cutting a sum into jobs | [`Pass::plan`] | `plan`, `cell`, `first_format` |
//! | Running a job | [`Job::run`], [`PartialSum`] | `job`, `partial_sum` |
//! | Adding up and dividing | [`Tally`], [`Totals`] | `tally`, `totals` |
//! | Multiplying the latin factor in | [`rows`] | `assemble` |
//!
//! Racks that need not be medial are counted in [`Stage`]s, in `stages`. [`AnyPass`] and [`AnyJob`],
//! in `any`, stand for either kind.
//!
//! [`by_other_routes`] checks the totals. Read the files in the order of this example:
//!
//! ```
//! use medial_core::jobs::{By, Pass, Planned, Tally, needs, rows};
//! use medial_core::{Class, Family, Method};
//!
//! let family = Family::new(Class::MEDIAL);
//! let mut totals = Vec::new();
//! for pass in Pass::covering(needs(family, 13), Method::Cycles) {
//!     let mut tally = Tally::new(pass);
//!     for (id, Planned { job, .. }) in (0..).zip(pass.plan()?) {
//!         tally.add(id, &job, job.compute()?)?;
//!     }
//!     totals.push(tally.finish(By::Size).map_err(|doubt| doubt.error)?);
//! }
//! let rows = rows(family, 13, By::Size, &totals).expect("the passes cover the count");
//! assert_eq!(rows[0].count.to_string(), "466087635");
//! # Ok::<(), medial_core::Error>(())
//! ```

mod any;
mod assemble;
mod cell;
mod first_format;
mod job;
mod partial_sum;
mod pass;
mod plan;
mod scope;
mod stages;
mod tally;
mod totals;

pub use super::checks::{
    CountFault, Covered, Discrepancy, Findings, PlanFault, Strata, Unmet, by_other_routes,
};
pub use any::{AllTotals, AnyJob, AnyPass, JobFields, is_covered, theory_needed};
pub use assemble::{needs, rows};
pub use job::{JOB_FORMAT, Job};
pub use partial_sum::PartialSum;
pub use pass::Pass;
pub use plan::Planned;
pub use scope::Scope;
pub use stages::{FoundSkeletons, RackTotals, Stage, StageInput, StageJob, StageResult, Step};
pub use tally::{Doubt, Tally};
pub use totals::{By, Row, Totals};

pub(crate) use assemble::{Cofactor, Product, products, projection_fibres, tuple_count};
pub(crate) use cell::Cell;
pub(crate) use plan::Cost;
pub(crate) use scope::Bases;
pub(crate) use totals::CellCounts;
