//! The count of all racks, cut into stages and jobs.
//!
//! The skeletons are found in stages: the seeds of each size, and then rounds of joining. A last
//! stage for each theory counts the racks over them. A stage has a fixed number of jobs, and the
//! job `i` of `m` takes every `m`-th of the skeletons that the earlier stages have found, in their
//! canonical order. So a plan never depends on the order in which results came.
//!
//! A result repeats a digest of its job's input. If an earlier result turns out to be wrong, that
//! shows which later ones must be computed again. Read `stage` first, then `job`.

mod costs;
mod job;
mod result;
mod stage;
mod totals;

pub use job::{FoundSkeletons, StageInput, StageJob};
pub use result::StageResult;
pub use stage::{Stage, Step};
pub use totals::RackTotals;
