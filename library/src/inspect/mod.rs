//! What a table is: a rack or not, medial or not, and with which properties and structure.

mod json;
mod report;

pub use report::{MedialStructure, Report, Verdict};
