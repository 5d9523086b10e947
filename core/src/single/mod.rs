//! Single racks and quandles: their tables, meshes, structure and canonical forms.

pub(crate) mod affine;
mod axioms;
mod canon;
pub(crate) mod congruences;
mod decompose;
pub(crate) mod forms;
mod groups;
mod json;
mod label;
pub(crate) mod laws;
pub(crate) mod mesh;
pub(crate) mod properties;
pub(crate) mod quandle;
pub(crate) mod rack;
pub(crate) mod table;
mod translations;

pub(crate) use decompose::decompose;
