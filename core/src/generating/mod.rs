//! Generating racks and quandles.

pub(crate) mod listing;
mod product;
