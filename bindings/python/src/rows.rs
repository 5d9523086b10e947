//! A table that Python gives: its rows as integers, and then its axioms.

use crate::errors::exception;
use medial_core::{MAX_TABLE_SIZE, Quandle, Rack, Table, Violation};
use medial_formats::{Convention, Labels};
use medial_library::BrokenLaw;
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};

/// The items of the table or of a row. It may be endless.
fn items<'py>(sequence: &Bound<'py, PyAny>) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let is_builtin = sequence.is_instance_of::<PyList>() || sequence.is_instance_of::<PyTuple>();
    let iterable = if is_builtin {
        sequence.clone()
    } else {
        let values = sequence.py().import("medial._values")?;
        values.call_method1("items_of", (sequence,))?
    };
    if iterable.is_none() {
        let kind = sequence.get_type().name()?;
        return Err(PyTypeError::new_err(format!(
            "a table is a sequence of rows of integers, and this has a {kind}"
        )));
    }
    let mut items = Vec::new();
    for item in iterable.try_iter()? {
        if items.len() == MAX_TABLE_SIZE {
            return Err(PyValueError::new_err(format!(
                "the table is past the limit of size {MAX_TABLE_SIZE}"
            )));
        }
        items.push(item?);
    }
    Ok(items)
}

/// The entry in row `x` and column `y`.
fn element(entry: &Bound<PyAny>, size: usize, x: usize, y: usize) -> PyResult<u16> {
    let advice = match entry.extract::<u16>() {
        Ok(z) if usize::from(z) < size => return Ok(z),
        Ok(z) if usize::from(z) == size => "; subtract 1 from a table that starts at 1",
        Ok(_) => "",
        Err(error) if error.is_instance_of::<PyOverflowError>(entry.py()) => "",
        Err(error) if error.is_instance_of::<PyTypeError>(entry.py()) => {
            let kind = entry.get_type().name()?;
            return Err(PyTypeError::new_err(format!(
                "the entry in row {x}, column {y} is a {kind}, and no integer"
            )));
        }
        Err(error) => return Err(error),
    };
    Err(PyValueError::new_err(format!(
        "the entry in row {x}, column {y} is not from 0 to {}{advice}",
        size - 1
    )))
}

/// Takes any sequence of sequences whose entries have `__index__`.
pub fn table_of(table: &Bound<PyAny>) -> PyResult<Table> {
    // A row of `numpy.matrix` is a matrix again, and NumPy's own integers are slow.
    let is_array = table.hasattr("__array_interface__")? && table.hasattr("tolist")?;
    let rows = if is_array {
        items(&table.call_method0("tolist")?)?
    } else {
        items(table)?
    };
    let size = rows.len();
    let mut entries = Vec::new();
    for (x, row) in rows.iter().enumerate() {
        table.py().check_signals()?;
        let row = items(row)?;
        if row.len() != size {
            return Err(PyValueError::new_err(format!(
                "the table has {size} rows, but row {x} has {} entries",
                row.len()
            )));
        }
        for (y, entry) in row.iter().enumerate() {
            entries.push(element(entry, size, x, y)?);
        }
    }
    Table::new(size, entries).map_err(exception)
}

/// The axioms that a constructor asks of its table.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Axioms {
    Rack,
    Quandle,
}

impl Axioms {
    fn noun(self) -> &'static str {
        match self {
            Self::Rack => "rack",
            Self::Quandle => "quandle",
        }
    }

    fn check_left(self, table: Table) -> Result<Rack, Violation> {
        match self {
            Self::Rack => Rack::new(table),
            Self::Quandle => Quandle::new(table).map(Rack::from),
        }
    }

    /// The rack of a table in a convention, or why it is none.
    pub fn check(self, table: Table, convention: Convention) -> Result<Rack, String> {
        let (left, other_convention) = if convention == Convention::Right {
            (table.transposed(), "left")
        } else {
            (table, "right")
        };
        let violation = match self.check_left(left.clone()) {
            Ok(rack) => return Ok(rack),
            Err(violation) => violation,
        };
        let broken = BrokenLaw::new(violation, convention, &Labels::From(0));
        let mut message = format!("the table is not a {}: {}", self.noun(), broken.text);
        if self.check_left(left.transposed()).is_ok() {
            message += &format!("; it is one with convention=\"{other_convention}\"");
        }
        Err(message)
    }
}
