//! The tables of a file, as Python's iterators.

use crate::errors::{Arity, exception, name_of};
use crate::rack::Rack;
use crate::task::{Effort, POLL_INTERVAL, locked};
use medial_formats::{Convention, Order};
use medial_library::inspect::Report;
use medial_library::reading::{self, Audience, Found, Gravity, Hint, ReadOptions, Remark, Source};
use medial_library::{Argument, parse};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::io::{self, Cursor, Read};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Instant;

/// The reader gets so few bytes at once that it soon asks again, even if they are compressed.
const BYTES_AT_ONCE: usize = 1 << 13;

#[derive(FromPyObject)]
enum Input<'py> {
    Contents(Bound<'py, PyBytes>),
    Path(PathBuf),
}

/// What happened while the reader ran without the GIL.
#[derive(Default)]
struct Events {
    remarks: Vec<Remark>,
    interruption: Option<PyErr>,
}

/// Bytes that fail after Ctrl-C, which ends the reading wherever it is.
struct Interruptible {
    bytes: Box<dyn Read + Send>,
    last_look: Instant,
    events: Arc<Mutex<Events>>,
}

impl Interruptible {
    fn look_for_signal(&mut self) -> io::Result<()> {
        self.last_look = Instant::now();
        Python::attach(|py| py.check_signals()).map_err(|interruption| {
            locked(&self.events).interruption = Some(interruption);
            io::Error::other("interrupted")
        })
    }
}

impl Read for Interruptible {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.last_look.elapsed() >= POLL_INTERVAL {
            self.look_for_signal()?;
        }
        let length = buffer.len().min(BYTES_AT_ONCE);
        loop {
            match self.bytes.read(&mut buffer[..length]) {
                // A signal has ended the wait for a pipe.
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {
                    self.look_for_signal()?
                }
                outcome => return outcome,
            }
        }
    }
}

fn options(convention: Option<&str>, order: Option<&str>) -> medial_library::Result<ReadOptions> {
    let conventions = [("left", Convention::Left), ("right", Convention::Right)];
    let orders = [("plain", Order::Plain), ("diagonal", Order::Diagonal)];
    let convention = convention.map(|text| parse::word(Argument::Convention, text, &conventions));
    let order = order.map(|text| parse::word(Argument::Order, text, &orders));
    Ok(ReadOptions {
        convention: convention.transpose()?,
        order: order.transpose()?,
        verbose: false,
    })
}

/// A file that is being read. What is guessed or passed over becomes a warning.
struct OpenFile {
    tables: Mutex<reading::Tables>,
    events: Arc<Mutex<Events>>,
    /// Ctrl-C may have lost a table, so the rest must not pass for the whole.
    was_interrupted: bool,
}

impl OpenFile {
    fn open(
        py: Python,
        input: Input,
        convention: Option<&str>,
        order: Option<&str>,
    ) -> PyResult<Self> {
        let options = options(convention, order).map_err(exception)?;
        let mut source = match input {
            Input::Contents(bytes) => {
                Source::new("the text", Cursor::new(bytes.as_bytes().to_vec()))
            }
            Input::Path(path) => py.detach(|| Source::open(&path)).map_err(exception)?,
        };
        let events = Arc::new(Mutex::new(Events::default()));
        source.bytes = Box::new(Interruptible {
            bytes: source.bytes,
            last_look: Instant::now(),
            events: events.clone(),
        });
        let heard = events.clone();
        let listener = move |remark| locked(&heard).remarks.push(remark);
        let tables =
            py.detach(|| reading::Tables::open(source, options, Audience::Tables, listener));
        if let Some(interruption) = locked(&events).interruption.take() {
            return Err(interruption);
        }
        Ok(Self {
            tables: Mutex::new(tables.map_err(exception)?),
            events,
            was_interrupted: false,
        })
    }

    fn next(&mut self, py: Python) -> PyResult<Option<Found>> {
        if self.was_interrupted {
            let message = "this reading was interrupted, and cannot go on; read the file again";
            return Err(PyRuntimeError::new_err(message));
        }
        py.check_signals()?;
        let next = py.detach(|| locked(&self.tables).next_unoriented());
        if let Some(interruption) = locked(&self.events).interruption.take() {
            self.was_interrupted = true;
            return Err(interruption);
        }
        let found = match next {
            Ok(Some(table)) => {
                let found = self.work(py, Effort::at_size(table.size()), || table.oriented())?;
                locked(&self.tables).remark_on(&found);
                Ok(Some(found))
            }
            Ok(None) => Ok(None),
            Err(error) => Err(exception(error)),
        };
        self.warn(py)?;
        found
    }

    /// Does some work on a table that has been taken from the file.
    fn work<T: Send + 'static>(
        &mut self,
        py: Python,
        effort: Effort,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> PyResult<T> {
        let outcome = effort.run(py, work);
        self.was_interrupted = outcome.is_err();
        outcome
    }

    fn warn(&self, py: Python) -> PyResult<()> {
        let remarks = std::mem::take(&mut locked(&self.events).remarks);
        for remark in remarks {
            if remark.gravity == Gravity::Note {
                continue;
            }
            let text = match remark.hint {
                Some(Hint::Choose(argument)) => {
                    let name = name_of(argument, Arity::One);
                    format!("{} (the argument '{name}' chooses)", remark.text)
                }
                Some(Hint::ShowAll) | None => remark.text,
            };
            py.import("medial._values")?.call_method1("warn", (text,))?;
        }
        Ok(())
    }
}

/// The racks and quandles of a file. A table that is neither raises ValueError, and the iterator
/// can go on after it.
#[pyclass(module = "medial._native")]
pub struct Tables {
    file: OpenFile,
}

#[pymethods]
impl Tables {
    #[new]
    fn new(
        py: Python,
        source: Input,
        convention: Option<&str>,
        order: Option<&str>,
    ) -> PyResult<Self> {
        let file = OpenFile::open(py, source, convention, order)?;
        Ok(Self { file })
    }

    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let Some(found) = self.file.next(py)? else {
            return Ok(None);
        };
        let name = locked(&self.file.tables).name().clone();
        let size = found.table.size();
        let check = move || found.rack(&name);
        let checked = self.file.work(py, Effort::at_size(size), check)?;
        let checked = checked.map_err(exception)?;
        let names = (0..size as u16).map(|x| checked.labels.of(x)).collect();
        Rack::of(checked.rack, Some(names))
            .into_object(py)
            .map(Some)
    }
}

/// What `medial inspect` says of each table of a file.
#[pyclass(module = "medial._native")]
pub struct Reports {
    file: OpenFile,
}

#[pymethods]
impl Reports {
    #[new]
    fn new(
        py: Python,
        source: Input,
        convention: Option<&str>,
        order: Option<&str>,
    ) -> PyResult<Self> {
        let file = OpenFile::open(py, source, convention, order)?;
        Ok(Self { file })
    }

    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let Some(found) = self.file.next(py)? else {
            return Ok(None);
        };
        let inspect = || Report::of(found).map(|report| report.json());
        let line = self.file.work(py, Effort::Heavy, inspect)?;
        let line = PyBytes::new(py, &line.map_err(exception)?);
        let values = py.import("medial._values")?;
        values.call_method1("report_of", (line,)).map(Some)
    }
}
