//! Counting, with progress and Ctrl-C.

use crate::raised;
use crate::task::{GLANCES, Task, locked, new_pool};
use medial_coordinator::{Answer, Controls};
use medial_core::jobs::By;
use medial_program::embedding::{self, Count};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::ffi::OsString;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

const SIGINT: usize = 2;
/// After Ctrl-C, how long the caller waits for the last commit. A run that is still planning ends behind its back.
const LAST_COMMIT: Duration = Duration::from_millis(600);

/// Counts with a database take turns. So a count can follow an interrupted one at once, and no thread closes a file on
/// which another holds SQLite's locks, which belong to the whole process.
static TURN: Mutex<()> = Mutex::new(());

/// A count in decimal, or one for each part of a breakdown.
#[derive(IntoPyObject)]
pub enum Value {
    Total(String),
    ByOrbits(Vec<(usize, String)>),
    ByFibres(Vec<(String, String)>),
}

/// A class, a size, and their value.
#[derive(IntoPyObject)]
pub struct Record(String, usize, Value);

/// A breakdown of an empty class has no entry, and still gets its record.
fn records(answer: &Answer, sizes: &[usize]) -> Vec<Record> {
    let mut records = Vec::new();
    for &class in &answer.classes {
        for &size in sizes {
            let entries = answer
                .entries
                .iter()
                .filter(|entry| (entry.class, entry.size) == (class, size));
            let rows = entries.map(|entry| (&entry.row, entry.row.count.to_string()));
            let value = match answer.by {
                By::Size => Value::Total(rows.map(|(_, digits)| digits).collect()),
                By::Orbits => Value::ByOrbits(
                    rows.filter_map(|(row, digits)| Some((row.orbits?, digits)))
                        .collect(),
                ),
                By::Fibres => Value::ByFibres(
                    rows.filter_map(|(row, digits)| {
                        Some((row.fibres.as_ref()?.to_string(), digits))
                    })
                    .collect(),
                ),
            };
            records.push(Record(class.to_string(), size, value));
        }
    }
    records
}

/// The rows of `medial count` for these arguments. `progress` is called now and then with the share that is done.
#[pyfunction]
pub fn count(
    py: Python,
    arguments: Vec<OsString>,
    one_class: bool,
    progress: Bound<PyAny>,
) -> PyResult<Vec<Record>> {
    let count = Count::parse(arguments).map_err(raised)?;
    if one_class && count.request.classes.len() > 1 {
        return Err(PyValueError::new_err(
            "count takes one class; counts takes several",
        ));
    }
    let (signal, share) = (Arc::new(AtomicUsize::new(0)), Arc::new(Mutex::new(0.0)));
    // The engine waits for the threads that add up, and so needs one of its own.
    let (pool, sizes) = (new_pool(count.threads + 1)?, count.request.sizes.clone());
    let task = Task::on(&pool, {
        let (signal, share) = (signal.clone(), share.clone());
        move || run(&count, signal, share)
    });
    loop {
        if let Some(answer) = task.poll(py, GLANCES)? {
            return Ok(records(&answer.map_err(raised)?, &sizes));
        }
        let done = *locked(&share);
        if let Err(error) = py.check_signals().and_then(|()| progress.call1((done,))) {
            signal.store(SIGINT, Ordering::Relaxed);
            let _ = task.poll(py, LAST_COMMIT);
            return Err(error);
        }
    }
}

fn run(
    count: &Count,
    signal: Arc<AtomicUsize>,
    share: Arc<Mutex<f64>>,
) -> embedding::Result<Answer> {
    let _turn = count.database.as_ref().map(|_| locked(&TURN));
    let progress = Box::new(move |done| *locked(&share) = done);
    count.run(&Controls {
        signal,
        progress: Some(progress),
        is_hurried: true,
        ..Controls::default()
    })
}
