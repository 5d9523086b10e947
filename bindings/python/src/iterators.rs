//! Lists, draws, files and congruences, as Python's iterators.

use crate::rack::Rack;
use crate::raised;
use crate::task::{Effort, GLANCES, Steps, locked};
use medial_core::Meshes;
use medial_program::embedding::{self, Found, Given, Report, Source};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Mutex;
use std::time::Duration;

type Next<'py> = PyResult<Option<Bound<'py, PyAny>>>;

/// One rack or quandle from each isomorphism class. At its end it is checked against the Burnside count.
#[pyclass(module = "medial._native")]
pub struct Listing {
    list: embedding::List,
    /// `None` once the list has ended and passed its check.
    meshes: Mutex<Option<Meshes>>,
    listed: u64,
}

#[pymethods]
impl Listing {
    #[new]
    fn new(arguments: Vec<OsString>) -> PyResult<Self> {
        let list = embedding::List::parse(arguments).map_err(raised)?;
        Ok(Self {
            meshes: Mutex::new(Some(list.meshes())),
            list,
            listed: 0,
        })
    }

    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> Next<'py> {
        let mut walk = locked(&self.meshes);
        let Some(meshes) = walk.as_mut() else {
            return Ok(None);
        };
        py.check_signals()?;
        while !meshes.is_ready(Duration::ZERO) && !py.detach(|| meshes.is_ready(GLANCES)) {
            py.check_signals()?;
        }
        if let Some(mesh) = meshes.next() {
            self.listed += 1;
            return Rack::of(mesh, None).into_object(py).map(Some);
        }
        let (list, listed) = (self.list.clone(), self.listed);
        Effort::Heavy
            .run(py, move || list.check(listed))?
            .map_err(raised)?;
        *walk = None;
        Ok(None)
    }
}

/// Independent draws, in which each isomorphism class is as likely as any other.
#[pyclass(module = "medial._native")]
pub struct Draws {
    draws: Steps<std::iter::Take<medial_core::Draws>>,
    /// The seed that gives these draws again.
    #[pyo3(get)]
    seed: u64,
}

#[pymethods]
impl Draws {
    #[new]
    fn new(py: Python, arguments: Vec<OsString>) -> PyResult<Self> {
        let random = Effort::Heavy
            .run(py, || embedding::Random::parse(arguments))?
            .map_err(raised)?;
        Ok(Self {
            draws: Steps::new(random.draws, Effort::Heavy),
            seed: random.seed,
        })
    }

    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> Next<'py> {
        let Some(mesh) = self.draws.next(py)? else {
            return Ok(None);
        };
        Rack::of(mesh.map_err(raised)?, None)
            .into_object(py)
            .map(Some)
    }
}

/// The congruences of a rack, each with its quotient.
#[pyclass(module = "medial._native")]
pub struct Congruences(Steps<medial_core::Congruences>);

impl Congruences {
    pub fn of(rack: &medial_core::Rack) -> Self {
        Self(Steps::new(
            rack.congruences(),
            Effort::at_size(rack.table().size()),
        ))
    }
}

#[pymethods]
impl Congruences {
    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> Next<'py> {
        let Some(congruence) = self.0.next(py)? else {
            return Ok(None);
        };
        let fields = (
            congruence.blocks,
            Rack::of(congruence.quotient, None).into_object(py)?,
        );
        py.import("medial._values")?
            .call_method1("Congruence", fields)
            .map(Some)
    }
}

#[derive(FromPyObject)]
enum Input<'py> {
    Contents(Bound<'py, PyBytes>),
    Path(PathBuf),
}

/// A file that is being read. What is guessed or passed over becomes a warning.
struct File(Mutex<embedding::Tables>);

impl File {
    fn open(py: Python, input: Input, flags: Vec<OsString>) -> PyResult<Self> {
        let source = match input {
            Input::Contents(bytes) => Source {
                name: "the text".into(),
                bytes: Box::new(std::io::Cursor::new(bytes.as_bytes().to_vec())),
            },
            Input::Path(path) => py.detach(|| Source::open(&path)).map_err(raised)?,
        };
        Ok(Self(Mutex::new(
            py.detach(|| embedding::Tables::new(source, flags))
                .map_err(raised)?,
        )))
    }

    fn next(&mut self, py: Python) -> PyResult<Option<Found>> {
        py.check_signals()?;
        let found = py.detach(|| locked(&self.0).next());
        let warnings = locked(&self.0).warnings();
        for warning in warnings {
            py.import("medial._values")?
                .call_method1("warn", (warning,))?;
        }
        found.transpose().map_err(raised)
    }
}

/// The racks and quandles of a file. A table that is neither raises ValueError, and the iterator can go on after it.
#[pyclass(module = "medial._native")]
pub struct Tables(File);

#[pymethods]
impl Tables {
    #[new]
    fn new(py: Python, source: Input, flags: Vec<OsString>) -> PyResult<Self> {
        File::open(py, source, flags).map(Self)
    }

    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> Next<'py> {
        let Some(found) = self.0.next(py)? else {
            return Ok(None);
        };
        let (name, size) = (locked(&self.0.0).name.clone(), found.table.size());
        let Given { rack, labels, .. } = Effort::at_size(size)
            .run(py, move || found.rack(&name))?
            .map_err(raised)?;
        Rack::of(rack, Some((0..size as u16).map(|x| labels.of(x)).collect()))
            .into_object(py)
            .map(Some)
    }
}

/// What `medial inspect` says of each table of a file.
#[pyclass(module = "medial._native")]
pub struct Reports(File);

#[pymethods]
impl Reports {
    #[new]
    fn new(py: Python, source: Input, flags: Vec<OsString>) -> PyResult<Self> {
        File::open(py, source, flags).map(Self)
    }

    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> Next<'py> {
        let Some(found) = self.0.next(py)? else {
            return Ok(None);
        };
        let line = Effort::Heavy
            .run(py, || Report::of(found).map(|report| report.json()))?
            .map_err(raised)?;
        py.import("medial._values")?
            .call_method1("report_of", (PyBytes::new(py, &line),))
            .map(Some)
    }
}
