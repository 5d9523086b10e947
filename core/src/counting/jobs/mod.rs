//! A count cut into jobs, for the coordinator and the workers. This module is internal to the workspace.
//!
//! A [`Pass`] is one Burnside sum over the reductive structures. [`Pass::plan`] cuts it into [`Job`]s, a [`Tally`] adds
//! their partial sums and divides, and [`rows`] multiplies the latin factor in.

mod assemble;
mod first_format;
mod job;
mod plan;
mod scope;
mod tally;

pub use super::checks::{
    CountFault, Covered, Discrepancy, Findings, PlanFault, Strata, Unmet, by_other_routes,
};
pub use assemble::{By, Row, needs, rows};
pub use job::{JOB_FORMAT, Job, PartialSum};
pub use plan::Pass;
pub use scope::Scope;
pub use tally::{Tally, Totals};

pub(crate) use assemble::{Cofactor, Product, products, projection_fibres, tuple_count};
pub(crate) use job::Cell;
pub(crate) use plan::Cost;
pub(crate) use scope::Bases;
