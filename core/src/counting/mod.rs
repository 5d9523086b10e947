//! Counting: the bases, the two Burnside sums, and the jobs that they are cut into.

pub(crate) mod burnside;
#[allow(missing_docs)]
mod checks;
pub(crate) mod class;
pub(crate) mod count;
pub(crate) mod cycles;
pub(crate) mod family;
pub(crate) mod fibres;
#[allow(missing_docs)]
pub mod jobs;
pub(crate) mod latin;
pub(crate) mod law;
mod orbit_counts;
pub(crate) mod variety;
