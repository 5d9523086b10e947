//! A count cut into jobs, for the coordinator and the workers. This module is internal to the workspace.
//!
//! A [`Pass`] is one Burnside sum over the reductive quandles. [`Pass::plan`] cuts it into [`Job`]s, a [`Tally`] adds
//! their partial sums and divides, and [`rows`] multiplies the latin factor in.

mod assemble;
mod job;
mod plan;
mod tally;

pub use assemble::{By, Row, needs, rows};
pub use job::{JOB_FORMAT, Job, PartialSum};
pub use plan::Pass;
pub use tally::{Tally, Totals};

pub(crate) use assemble::{products, projection_fibres, tuple_count};
