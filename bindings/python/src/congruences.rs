//! The congruences of a rack, as Python's iterator.

use crate::steps::Steps;
use crate::task::Effort;
use pyo3::prelude::*;

/// Makes Python's object for a quotient.
pub type Wrap = for<'py> fn(Python<'py>, medial_core::Rack) -> PyResult<Bound<'py, PyAny>>;

/// The congruences of a rack, each with its quotient.
#[pyclass(module = "medial._native")]
pub struct Congruences {
    steps: Steps<medial_core::Congruences>,
    wrap: Wrap,
}

impl Congruences {
    pub fn of(rack: &medial_core::Rack, wrap: Wrap) -> Self {
        let effort = Effort::at_size(rack.table().size());
        Self {
            steps: Steps::new(rack.congruences(), effort),
            wrap,
        }
    }
}

#[pymethods]
impl Congruences {
    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let Some(congruence) = self.steps.next(py)? else {
            return Ok(None);
        };
        let quotient = (self.wrap)(py, congruence.quotient)?;
        let class = py.import("medial._values")?.getattr("Congruence")?;
        class.call1((congruence.blocks, quotient)).map(Some)
    }
}
