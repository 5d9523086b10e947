//! Counting: the bases, the two Burnside sums, and the jobs that they are cut into.

pub(crate) mod burnside;
pub(crate) mod class;
pub(crate) mod count;
mod cycles;
mod fibres;
#[allow(missing_docs)]
pub mod jobs;
pub(crate) mod latin;
