//! The classes `Rack` and `Quandle`. Their doc comments are the docstrings.

use crate::iterators::Congruences;
use crate::task::Effort;
use crate::{raised, rows};
use medial_core::{Difference, Mesh, Table, Violation};
use medial_formats::{Convention, Labels, svg};
use medial_program::embedding::{Found, Report, broken_law};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pyclass::CompareOp;
use pyo3::types::{PyBytes, PyList, PyTuple, PyType};
use std::borrow::Cow;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, OnceLock};

/// A larger one does not print its table.
const LARGEST_PRINTED: usize = 12;
/// The picture of a larger one would weigh on a notebook.
const LARGEST_SHOWN: usize = 64;

/// A finite rack on 0, …, n − 1, in which every map y ↦ x*y is an automorphism.
///
/// `table` is a square of integers from 0: nested lists, a NumPy array, a Sage matrix. Row x is y ↦ x*y or, with
/// convention="right", column x is. `names` are what the picture calls the elements. ValueError names a broken law.
///
/// It cannot be changed. Two are equal if their tables are; `is_isomorphic` and `label` speak of isomorphism.
#[pyclass(frozen, subclass, module = "medial")]
pub struct Rack {
    origin: Origin,
    names: Option<Vec<String>>,
    report: OnceLock<Arc<Report>>,
}

/// A rack with x*x = x. It takes the arguments of `Rack`, and has its methods.
#[pyclass(frozen, subclass, extends = Rack, module = "medial")]
pub struct Quandle;

pub enum Origin {
    Table(Arc<medial_core::Rack>),
    /// Its table is made when it is asked for, so that a list is quick.
    Mesh(Mesh, OnceLock<Arc<medial_core::Rack>>),
}

impl From<Mesh> for Origin {
    fn from(mesh: Mesh) -> Self {
        Self::Mesh(mesh, OnceLock::new())
    }
}

impl From<medial_core::Rack> for Origin {
    fn from(rack: medial_core::Rack) -> Self {
        Self::Table(Arc::new(rack))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Rack,
    Quandle,
}

fn checked(table: Table, kind: Kind) -> Result<medial_core::Rack, Violation> {
    match kind {
        Kind::Rack => medial_core::Rack::new(table),
        Kind::Quandle => medial_core::Quandle::new(table).map(Into::into),
    }
}

/// The rack of a table in a convention, or why it is none.
fn oriented(table: Table, convention: Convention, kind: Kind) -> Result<medial_core::Rack, String> {
    let (left, other) = if convention == Convention::Right {
        (table.transposed(), "left")
    } else {
        (table, "right")
    };
    checked(left.clone(), kind).map_err(|violation| {
        let (_, _, how) = broken_law(violation, convention, &Labels::From(0));
        let advice = checked(left.transposed(), kind)
            .map(|_| format!("; it is one with convention=\"{other}\""));
        let noun = if kind == Kind::Rack {
            "rack"
        } else {
            "quandle"
        };
        format!(
            "the table is not a {noun}: {how}{}",
            advice.unwrap_or_default()
        )
    })
}

fn json(value: &Bound<PyAny>) -> PyResult<String> {
    value
        .py()
        .import("medial._values")?
        .call_method1("json_of", (value,))?
        .extract()
}

impl Rack {
    pub fn of(origin: impl Into<Origin>, names: Option<Vec<String>>) -> Self {
        Self {
            origin: origin.into(),
            names,
            report: OnceLock::new(),
        }
    }

    /// As a `Quandle`, if it is one.
    pub fn into_object(self, py: Python) -> PyResult<Bound<PyAny>> {
        if self.is_quandle() {
            Ok(Bound::new(py, PyClassInitializer::from(self).add_subclass(Quandle))?.into_any())
        } else {
            Ok(Bound::new(py, self)?.into_any())
        }
    }

    /// What a constructor of `class` gives.
    fn into_instance<'py>(self, class: &Bound<'py, PyType>) -> PyResult<Bound<'py, PyAny>> {
        if !self.is_quandle() && class.is_subclass_of::<Quandle>()? {
            return Err(PyValueError::new_err(
                "it is a rack and no quandle; Rack takes it",
            ));
        }
        self.into_object(class.py())
    }

    fn given(
        table: &Bound<PyAny>,
        convention: &str,
        names: Option<Vec<String>>,
        kind: Kind,
    ) -> PyResult<Self> {
        let Some(convention) = [Convention::Left, Convention::Right]
            .into_iter()
            .find(|c| c.name() == convention)
        else {
            return Err(PyValueError::new_err(
                "the convention is \"left\" or \"right\"",
            ));
        };
        let (py, table) = match table.cast::<Self>() {
            Ok(rack) => (table.py(), rack.get().rows().into_owned()),
            Err(_) => (table.py(), rows::from_python(table)?),
        };
        if names
            .as_ref()
            .is_some_and(|names| names.len() != table.size())
        {
            return Err(PyValueError::new_err(format!(
                "a table of size {0} takes {0} names",
                table.size()
            )));
        }
        let rack =
            Effort::at_size(table.size()).run(py, move || oriented(table, convention, kind))?;
        Ok(Self::of(rack.map_err(PyValueError::new_err)?, names))
    }

    fn rack(&self) -> Arc<medial_core::Rack> {
        match &self.origin {
            Origin::Table(rack) => rack.clone(),
            Origin::Mesh(mesh, rack) => rack.get_or_init(|| Arc::new(mesh.into())).clone(),
        }
    }

    fn rows(&self) -> Cow<'_, Table> {
        match &self.origin {
            Origin::Table(rack) => Cow::Borrowed(rack.table()),
            Origin::Mesh(mesh, rack) => rack.get().map_or_else(
                || Cow::Owned(mesh.table()),
                |rack| Cow::Borrowed(rack.table()),
            ),
        }
    }

    fn effort(&self) -> Effort {
        if self.is_medial() {
            Effort::at_size(self.__len__())
        } else {
            Effort::Heavy
        }
    }

    fn report(&self, py: Python) -> PyResult<&Report> {
        if let Some(report) = self.report.get() {
            return Ok(report);
        }
        let found = Found::plain(self.rows().into_owned());
        let report = self
            .effort()
            .run(py, || Report::of(found))?
            .map_err(raised)?;
        Ok(self.report.get_or_init(|| Arc::new(report)))
    }

    fn compared(&self, other: &Bound<PyAny>) -> PyResult<Result<Vec<u16>, Difference>> {
        let theirs = match other.cast::<Self>() {
            Ok(other) => other.get().rack(),
            Err(_) => Self::given(other, "left", None, Kind::Rack)?.rack(),
        };
        let own = self.rack();
        Effort::Heavy
            .run(other.py(), move || own.isomorphism(&theirs))?
            .map_err(raised)
    }
}

#[pymethods]
impl Rack {
    #[new]
    #[pyo3(signature = (table, convention = "left", names = None))]
    fn new(table: &Bound<PyAny>, convention: &str, names: Option<Vec<String>>) -> PyResult<Self> {
        Self::given(table, convention, names, Kind::Rack)
    }

    /// The one with this label. A mistyped label raises ValueError.
    #[classmethod]
    fn from_label<'py>(class: &Bound<'py, PyType>, label: String) -> PyResult<Bound<'py, PyAny>> {
        let rack = Effort::Heavy.run(class.py(), move || medial_core::Rack::from_label(&label))?;
        Self::of(rack.map_err(raised)?, None).into_instance(class)
    }

    /// The sum of a mesh: a dict with the keys "fibres", "phi" and "c", or that in JSON.
    #[classmethod]
    fn from_mesh<'py>(
        class: &Bound<'py, PyType>,
        mesh: &Bound<PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let text = json(mesh)?;
        let mesh = Effort::Heavy.run(class.py(), move || Mesh::of_rack(&text))?;
        Self::of(mesh.map_err(raised)?, None).into_instance(class)
    }

    /// The rows from 0, as a new list. Row x is y ↦ x*y.
    #[getter]
    fn table<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        rows::to_python(py, &self.rows())
    }

    /// What its file called the elements, or None.
    #[getter]
    fn names(&self) -> Option<Vec<String>> {
        self.names.clone()
    }

    /// Whether x*x = x.
    #[getter]
    fn is_quandle(&self) -> bool {
        match &self.origin {
            Origin::Table(rack) => rack.is_quandle(),
            Origin::Mesh(mesh, _) => mesh.is_idempotent(),
        }
    }

    /// Whether (x*y)*(z*w) = (x*z)*(y*w).
    #[getter]
    fn is_medial(&self) -> bool {
        match &self.origin {
            Origin::Table(rack) => rack.mesh().is_some(),
            Origin::Mesh(..) => true,
        }
    }

    /// The orbits, by their least elements.
    #[getter]
    fn orbits(&self) -> Vec<Vec<u16>> {
        self.rack().orbits()
    }

    /// What `medial inspect` says of it, as a new dict. Group orders and elements are int.
    #[getter]
    fn properties<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        py.import("medial._values")?.call_method1(
            "properties_of",
            (PyBytes::new(py, &self.report(py)?.json()),),
        )
    }

    /// Its canonical mesh as a dict, which `from_mesh` takes; None if it is not medial.
    #[getter]
    fn mesh<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.properties(py)?.call_method1("get", ("mesh",))
    }

    /// The word that names its isomorphism class for ever; None if it is not medial.
    #[getter]
    fn label(&self, py: Python) -> PyResult<Option<String>> {
        let rack = self.rack();
        self.effort().run(py, move || rack.label())
    }

    /// x*y.
    fn product(&self, x: i64, y: i64) -> PyResult<u16> {
        let element = |x: i64| {
            u16::try_from(x)
                .ok()
                .filter(|&x| usize::from(x) < self.__len__())
        };
        match (element(x), element(y)) {
            (Some(x), Some(y)) => Ok(self.rack().table().product(x, y)),
            _ => Err(PyValueError::new_err(format!(
                "the elements are from 0 to {}",
                self.__len__() - 1
            ))),
        }
    }

    /// Whether it is isomorphic to another rack, or to a table in the left convention.
    fn is_isomorphic(&self, other: &Bound<PyAny>) -> PyResult<bool> {
        Ok(self.compared(other)?.is_ok())
    }

    /// The image of each element under an isomorphism to the other, checked on every product; or None.
    fn isomorphism(&self, other: &Bound<PyAny>) -> PyResult<Option<Vec<u16>>> {
        Ok(self.compared(other)?.ok())
    }

    /// What tells it from the other, in words; None if they are isomorphic.
    fn difference(&self, other: &Bound<PyAny>) -> PyResult<Option<String>> {
        Ok(self
            .compared(other)?
            .err()
            .map(|difference| difference.to_string()))
    }

    /// The copy that `medial canon` prints, which all isomorphic racks share.
    ///
    /// The form "first" may never end on a medial rack with few large fibres; the form "quick" does.
    #[pyo3(signature = (form = "first"))]
    fn canonical<'py>(&self, py: Python<'py>, form: &str) -> PyResult<Bound<'py, PyAny>> {
        let search = match form {
            "first" => medial_core::Rack::canonical,
            "quick" => medial_core::Rack::quick_canonical,
            _ => return Err(PyValueError::new_err("the form is \"first\" or \"quick\"")),
        };
        let rack = self.rack();
        Self::of(self.effort().run(py, move || search(&rack).rack)?, None).into_object(py)
    }

    /// Every congruence with its quotient, lazily, starting with equality.
    fn congruences(&self) -> Congruences {
        Congruences::of(&self.rack())
    }

    /// The table ordered by orbits, beside its mesh, in SVG. The size is at most 256.
    fn svg(&self, py: Python) -> PyResult<String> {
        let size = self.__len__();
        if size > svg::MAX_SIZE {
            return Err(PyValueError::new_err(format!(
                "size {size} is past the limit of {} for a picture",
                svg::MAX_SIZE
            )));
        }
        let adjective = if self.is_medial() {
            "medial"
        } else {
            "non-medial"
        };
        let title = format!(
            "A {adjective} {} of size {size}",
            if self.is_quandle() { "quandle" } else { "rack" }
        );
        Ok(self.report(py)?.picture(
            &title,
            &self.names.clone().map_or(Labels::From(0), Labels::Listed),
        ))
    }

    /// The picture for Jupyter, to size 64.
    fn _repr_svg_(&self, py: Python) -> PyResult<Option<String>> {
        (self.__len__() <= LARGEST_SHOWN)
            .then(|| self.svg(py))
            .transpose()
    }

    fn __len__(&self) -> usize {
        match &self.origin {
            Origin::Table(rack) => rack.table().size(),
            Origin::Mesh(mesh, _) => mesh.size(),
        }
    }

    fn __richcmp__(&self, other: &Self, operation: CompareOp) -> bool {
        operation.matches(self.rows().cmp(&other.rows()))
    }

    fn __hash__(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.rows().hash(&mut hasher);
        hasher.finish()
    }

    fn __repr__(this: &Bound<Self>) -> PyResult<String> {
        let (class, size) = (this.get_type().name()?, this.get().__len__());
        if size > LARGEST_PRINTED {
            return Ok(format!("<{class} of size {size}>"));
        }
        Ok(format!("{class}({})", this.get().table(this.py())?))
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyTuple>> {
        let arguments = (this.get().table(this.py())?, "left", this.get().names());
        (this.get_type(), arguments).into_pyobject(this.py())
    }
}

#[pymethods]
impl Quandle {
    #[new]
    #[pyo3(signature = (table, convention = "left", names = None))]
    fn new(
        table: &Bound<PyAny>,
        convention: &str,
        names: Option<Vec<String>>,
    ) -> PyResult<PyClassInitializer<Self>> {
        Ok(
            PyClassInitializer::from(Rack::given(table, convention, names, Kind::Quandle)?)
                .add_subclass(Self),
        )
    }

    /// Aff(A, f), in which x*y = (1 − f)x + f(y).
    ///
    /// `group` is written like "Z4xZ2". `matrix` acts on column vectors, and an integer is that multiple of 1.
    #[staticmethod]
    fn affine<'py>(group: String, matrix: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let (py, matrix) = (matrix.py(), json(matrix)?);
        let mesh = Effort::Heavy.run(py, move || Mesh::affine(&group, &matrix))?;
        Rack::of(mesh.map_err(raised)?, None).into_object(py)
    }
}
