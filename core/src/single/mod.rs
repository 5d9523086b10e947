//! Single racks and quandles: their tables, meshes, structure and canonical forms.

mod axioms;
mod canon;
mod decompose;
pub(crate) mod forms;
mod json;
pub(crate) mod laws;
pub(crate) mod mesh;
pub(crate) mod quandle;
pub(crate) mod table;

pub(crate) use decompose::decompose;
