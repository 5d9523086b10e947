//! Single quandles: their tables, their meshes, and the way from each to the other.

mod axioms;
mod decompose;
mod json;
pub(crate) mod laws;
pub(crate) mod mesh;
pub(crate) mod quandle;
pub(crate) mod table;

pub(crate) use decompose::decompose;
