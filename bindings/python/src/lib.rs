//! The native half of the Python module `medial`: a front end on `medial_library`.
//! `medial/_native.pyi` has its types.

mod answer;
mod arguments;
mod congruences;
mod counting;
mod errors;
mod fork;
mod members;
mod origin;
mod rack;
mod reading;
mod rows;
mod runs;
mod steps;
mod task;

use pyo3::prelude::*;
use std::ffi::OsString;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Runs the program on a command line, and gives its exit status.
#[pyfunction]
fn command(py: Python, words: Vec<OsString>) -> u8 {
    py.detach(|| medial_program::main(words))
}

#[pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use super::command;
    #[pymodule_export]
    use super::congruences::Congruences;
    #[pymodule_export]
    use super::counting::{count, meaning, needs_child};
    #[pymodule_export]
    use super::fork::note_fork;
    #[pymodule_export]
    use super::members::{Draws, Listing};
    #[pymodule_export]
    use super::rack::{Quandle, Rack};
    #[pymodule_export]
    use super::reading::{Reports, Tables};
    #[pymodule_export]
    use super::runs::{results, status_at, status_of, verify};

    #[pymodule_export]
    const MAX_SIZE: usize = medial_core::MAX_SIZE;
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
