//! The numbers that only a coordinator uses.

/// A worker's row in the database.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct WorkerId(pub u32);

/// A job's place in the lease state, from 0. Ids in the database may have gaps, and places have none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place(pub u32);
