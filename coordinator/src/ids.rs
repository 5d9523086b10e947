//! The numbers that only a coordinator uses.

/// A worker's row in the database.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct WorkerId(pub u32);

/// A job's position in the lease state, from 0. Ids in the database may have gaps; these have none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct JobIndex(pub u32);
