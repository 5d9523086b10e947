//! Tables between Python and Rust.

use crate::raised;
use medial_core::{MAX_TABLE_SIZE, Table};
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyList;

pub fn to_python<'py>(py: Python<'py>, table: &Table) -> PyResult<Bound<'py, PyList>> {
    PyList::new(py, table.rows())
}

/// The items of the table or of a row. It may be endless.
fn items<'py>(sequence: &Bound<'py, PyAny>) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let Ok(iterator) = sequence.try_iter() else {
        let kind = sequence.get_type().name()?;
        return Err(PyTypeError::new_err(format!(
            "a table is a sequence of rows of integers, and this has a {kind}"
        )));
    };
    let items = iterator
        .take(MAX_TABLE_SIZE + 1)
        .collect::<PyResult<Vec<_>>>()?;
    if items.len() > MAX_TABLE_SIZE {
        return Err(PyValueError::new_err(format!(
            "the table is past the limit of size {MAX_TABLE_SIZE}"
        )));
    }
    Ok(items)
}

fn element(entry: &Bound<PyAny>, size: usize, [x, y]: [usize; 2]) -> PyResult<u16> {
    let place = || format!("the entry in row {x}, column {y}");
    let advice = match entry.extract::<u16>() {
        Ok(z) if usize::from(z) < size => return Ok(z),
        Ok(z) if usize::from(z) == size => "; subtract 1 from a table that starts at 1",
        Ok(_) => "",
        Err(error) if error.is_instance_of::<PyOverflowError>(entry.py()) => "",
        Err(error) if error.is_instance_of::<PyTypeError>(entry.py()) => {
            let kind = entry.get_type().name()?;
            return Err(PyTypeError::new_err(format!(
                "{} is a {kind}, and no integer",
                place()
            )));
        }
        Err(error) => return Err(error),
    };
    Err(PyValueError::new_err(format!(
        "{} is not from 0 to {}{advice}",
        place(),
        size - 1
    )))
}

/// Takes anything that iterates over rows whose entries have `__index__`.
pub fn from_python(table: &Bound<PyAny>) -> PyResult<Table> {
    // A row of `numpy.matrix` is a matrix again, and NumPy's own integers are slow.
    let is_array = table.hasattr("__array_interface__")? && table.hasattr("tolist")?;
    let rows = items(&if is_array {
        table.call_method0("tolist")?
    } else {
        table.clone()
    })?;
    let (size, mut entries) = (rows.len(), Vec::new());
    for (x, row) in rows.iter().enumerate() {
        let row = items(row)?;
        if row.len() != size {
            return Err(PyValueError::new_err(format!(
                "the table has {size} rows, but row {x} has {} entries",
                row.len()
            )));
        }
        for (y, entry) in row.iter().enumerate() {
            entries.push(element(entry, size, [x, y])?);
        }
    }
    Table::new(size, entries).map_err(raised)
}
