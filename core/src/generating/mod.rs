//! Generating racks and quandles.

pub(crate) mod listing;
