//! Reading, writing and drawing the tables of quandles. This crate is internal to the workspace.

mod convention;
mod labels;
mod read;
pub mod svg;
pub mod write;

pub use convention::{Convention, Oriented};
pub use labels::Labels;
pub use read::{Error, Item, Order, PlainReading, Reader, Remark, Totals, Written, decoded};
