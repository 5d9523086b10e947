//! The library's errors as exceptions, with each argument under its name in Python.

use medial_library::{Argument, Error};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

/// Whether a function takes `size` and `cls`, or `sizes` and `classes`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arity {
    One,
    Several,
}

pub fn name_of(argument: Argument, arity: Arity) -> &'static str {
    match argument {
        Argument::Size if arity == Arity::Several => "sizes",
        Argument::Size => "size",
        Argument::Class if arity == Arity::Several => "classes",
        Argument::Class => "cls",
        Argument::Structure => "of",
        Argument::Laws => "laws",
        Argument::Orbits => "orbits",
        Argument::Fibres => "fibres",
        Argument::Breakdown => "by",
        Argument::Method => "method",
        Argument::Shard => "shard",
        Argument::Draws => "count",
        Argument::Seed => "seed",
        Argument::Threads => "threads",
        Argument::Database => "db",
        Argument::AccessFile => "access_file",
        Argument::Sample => "sample",
        Argument::Budget => "budget",
        Argument::Reach => "reach",
        Argument::Convention => "convention",
        Argument::Order => "order",
    }
}

/// Bad input is a `ValueError`, and any other failure a `RuntimeError`.
pub fn exception(error: impl Into<Error>) -> PyErr {
    exception_of(error.into(), Arity::One)
}

pub fn exception_of(error: Error, arity: Arity) -> PyErr {
    match error {
        Error::Argument { argument, cause } => {
            PyValueError::new_err(format!("argument '{}': {cause}", name_of(argument, arity)))
        }
        Error::FibresByCycles => PyValueError::new_err(
            "by=\"fibres\" needs the sum by fibres: leave out method=\"cycles\"",
        ),
        Error::NoSumByFibres { .. } => {
            PyValueError::new_err(format!("{error}: count with by=\"fibres\""))
        }
        Error::AccessFileIsDatabase => {
            PyValueError::new_err("db and access_file name the same file")
        }
        Error::Input(message) => PyValueError::new_err(message),
        Error::Failed(message) => PyRuntimeError::new_err(message),
    }
}
