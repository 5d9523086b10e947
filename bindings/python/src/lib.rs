//! The native half of the Python module `medial`. It holds no mathematics; `medial/_native.pyi` has its types.

mod counting;
mod iterators;
mod rack;
mod rows;
mod task;

use medial_program::embedding::Failure;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use std::ffi::OsString;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// What gives the command status 2 is a `ValueError`.
fn raised(failure: impl Into<Failure>) -> PyErr {
    match failure.into() {
        Failure::Input(message) => PyValueError::new_err(message),
        Failure::Other(message) | Failure::Signal(_, message) => PyRuntimeError::new_err(message),
        Failure::Negative | Failure::ClosedPipe => {
            PyRuntimeError::new_err("the command gave no answer")
        }
    }
}

/// Runs the program on a command line, and gives its exit status.
#[pyfunction]
fn command(py: Python, words: Vec<OsString>) -> u8 {
    py.detach(|| medial_program::main(words))
}

/// What some laws come to.
#[pyfunction]
fn meaning(laws: Vec<String>) -> PyResult<String> {
    let mut family =
        medial_core::Family::new(medial_core::Class::MEDIAL).of(medial_core::Structure::Racks);
    for law in laws {
        family = family.obeying(law.parse::<medial_core::Laws>().map_err(raised)?);
    }
    Ok(family.laws().to_string())
}

#[pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use super::counting::count;
    #[pymodule_export]
    use super::iterators::{Congruences, Draws, Listing, Reports, Tables};
    #[pymodule_export]
    use super::rack::{Quandle, Rack};
    #[pymodule_export]
    use super::{command, meaning};

    #[pymodule_export]
    const MAX_SIZE: usize = medial_core::MAX_SIZE;
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
