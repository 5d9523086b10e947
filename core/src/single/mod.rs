//! Single racks and quandles: their tables, meshes, structure and canonical forms.
//!
//! A [`Table`](table::Table) is any operation, and a [`Rack`](rack::Rack) one whose laws have been
//! checked. A rack is medial exactly when it is the sum of an affine [`Mesh`](mesh::Mesh), which is
//! read off its table in quadratic time. Nearly every question about a medial rack is then answered
//! on its mesh.
//!
//! | Step | Module | Statement |
//! |---|---|---|
//! | Tables, and the laws that they break | [`table`], [`laws`] | |
//! | Meshes and their axioms | [`mesh`], [`axioms`] | `docs/method.md`, formula (1) |
//! | Meshes as JSON | [`json`] | |
//! | From a table to its mesh | [`decompose`](mod@decompose) | `docs/method.md`, Proposition 1 |
//! | Racks, and their two factors | [`rack`], [`quandle`] | `docs/method.md`, Theorem 3 |
//! | Canonical forms | [`canon`], [`forms`] | `docs/forms.md`, Lemmas 1 and 2 |
//! | Isomorphisms | [`isomorphism`] | `docs/forms.md` |
//! | Labels | [`label`] | `docs/labels.md` |
//! | Properties | [`properties`], [`translations`] | `docs/properties.md` |
//! | The orders of groups | [`groups`] | `docs/properties.md` |
//! | Affine quandles | [`affine`] | `docs/properties.md`, the theorem |
//! | Congruences | [`congruences`] | `docs/properties.md`, the lemma |
//!
//! Read [`mesh`] first, and then [`decompose`](mod@decompose), which is its inverse.

pub(crate) mod affine;
mod axioms;
mod canon;
pub(crate) mod congruences;
mod decompose;
pub(crate) mod forms;
mod groups;
pub(crate) mod isomorphism;
mod json;
mod label;
pub(crate) mod laws;
pub(crate) mod mesh;
pub(crate) mod properties;
pub(crate) mod quandle;
pub(crate) mod rack;
pub(crate) mod table;
mod translations;

pub(crate) use canon::first::symmetries;
pub(crate) use decompose::decompose;
