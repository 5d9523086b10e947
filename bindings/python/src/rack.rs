//! The classes `Rack` and `Quandle`. Their doc comments are the docstrings.

use crate::congruences::Congruences;
use crate::errors::exception;
use crate::origin::Origin;
use crate::rows::{Axioms, table_of};
use crate::task::Effort;
use medial_core::{Form, Mesh};
use medial_formats::{Convention, Labels, svg};
use medial_library::compare::{Comparison, canonical, compare};
use medial_library::inspect::Report;
use medial_library::reading::Found;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pyclass::CompareOp;
use pyo3::types::{PyBytes, PyList, PyTuple, PyType};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::OnceLock;

/// A larger one does not print its table.
const LARGEST_PRINTED: usize = 12;
/// The picture of a larger one would weigh on a notebook.
const LARGEST_SHOWN: usize = 64;

/// A finite rack on 0, …, n − 1, in which every map y ↦ x*y is an automorphism.
///
/// `table` is a square of integers from 0: nested lists, a NumPy array, a Sage matrix. Row x is y ↦
/// x*y or, with convention="right", column x is. `names` are what the picture calls the elements.
/// ValueError names a broken law.
///
/// It cannot be changed. Two are equal if their tables are; `is_isomorphic` and `label` speak of
/// isomorphism. A method that makes another gives a plain `Rack` or `Quandle`, also in a subclass.
#[pyclass(frozen, subclass, module = "medial")]
pub struct Rack {
    origin: Origin,
    names: Option<Vec<String>>,
    report: OnceLock<Box<Report>>,
}

/// A rack with x*x = x. It takes the arguments of `Rack`, and has its methods.
#[pyclass(frozen, subclass, extends = Rack, module = "medial")]
pub struct Quandle;

/// A mesh or a matrix in JSON, which the library reads.
fn json(value: &Bound<PyAny>) -> PyResult<String> {
    let values = value.py().import("medial._values")?;
    values.call_method1("json_of", (value,))?.extract()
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

    /// From the arguments of a constructor.
    fn given(
        table: &Bound<PyAny>,
        convention: &str,
        names: Option<Vec<String>>,
        axioms: Axioms,
    ) -> PyResult<Self> {
        let py = table.py();
        let convention = match convention {
            "left" => Convention::Left,
            "right" => Convention::Right,
            _ => {
                let message = "the convention is \"left\" or \"right\"";
                return Err(PyValueError::new_err(message));
            }
        };
        let table = match table.cast::<Self>() {
            Ok(rack) => rack.get().origin.table().into_owned(),
            Err(_) => table_of(table)?,
        };
        let size = table.size();
        if names.as_ref().is_some_and(|names| names.len() != size) {
            let message = format!("a table of size {size} takes {size} names");
            return Err(PyValueError::new_err(message));
        }
        let rack = Effort::at_size(size).run(py, move || axioms.check(table, convention))?;
        Ok(Self::of(rack.map_err(PyValueError::new_err)?, names))
    }

    /// That of a search on it. The search on a rack that is not medial uses rayon.
    fn effort(&self) -> Effort {
        if self.is_medial() {
            Effort::at_size(self.origin.size())
        } else {
            Effort::Heavy
        }
    }

    fn report(&self, py: Python) -> PyResult<&Report> {
        if let Some(report) = self.report.get() {
            return Ok(report);
        }
        let found = Found::plain(self.origin.table().into_owned());
        let report = self.effort().run(py, || Report::of(found))?;
        let report = report.map_err(exception)?;
        Ok(self.report.get_or_init(|| Box::new(report)))
    }

    fn compared(&self, other: &Bound<PyAny>) -> PyResult<Comparison> {
        let theirs = match other.cast::<Self>() {
            Ok(other) => other.get().origin.rack(),
            Err(_) => Self::given(other, "left", None, Axioms::Rack)?
                .origin
                .rack(),
        };
        let own = self.origin.rack();
        let comparison = Effort::Heavy.run(other.py(), move || compare(&own, &theirs))?;
        comparison.map_err(exception)
    }
}

#[pymethods]
impl Rack {
    #[new]
    #[pyo3(signature = (table, convention = "left", names = None))]
    fn new(table: &Bound<PyAny>, convention: &str, names: Option<Vec<String>>) -> PyResult<Self> {
        Self::given(table, convention, names, Axioms::Rack)
    }

    /// The one with this label. A mistyped label raises ValueError.
    #[classmethod]
    fn from_label<'py>(class: &Bound<'py, PyType>, label: String) -> PyResult<Bound<'py, PyAny>> {
        let rack = Effort::Heavy.run(class.py(), move || medial_core::Rack::from_label(&label))?;
        Self::of(rack.map_err(exception)?, None).into_instance(class)
    }

    /// The sum of a mesh: a dict with the keys "fibres", "phi" and "c", or that in JSON.
    #[classmethod]
    fn from_mesh<'py>(
        class: &Bound<'py, PyType>,
        mesh: &Bound<PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let text = json(mesh)?;
        let mesh = Effort::Heavy.run(class.py(), move || Mesh::of_rack(&text))?;
        Self::of(mesh.map_err(exception)?, None).into_instance(class)
    }

    /// The rows from 0, as a new list. Row x is y ↦ x*y.
    #[getter]
    fn table<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        PyList::new(py, self.origin.table().rows())
    }

    /// What its file called the elements, or None.
    #[getter]
    fn names(&self) -> Option<Vec<String>> {
        self.names.clone()
    }

    /// Whether x*x = x.
    #[getter]
    fn is_quandle(&self) -> bool {
        self.origin.is_quandle()
    }

    /// Whether (x*y)*(z*w) = (x*z)*(y*w).
    #[getter]
    fn is_medial(&self) -> bool {
        self.origin.is_medial()
    }

    /// The orbits, by their least elements.
    #[getter]
    fn orbits(&self) -> Vec<Vec<u16>> {
        self.origin.rack().orbits()
    }

    /// What `medial inspect` says of it, as a new dict. Group orders and elements are int.
    #[getter]
    fn properties<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let line = PyBytes::new(py, &self.report(py)?.json());
        let values = py.import("medial._values")?;
        values.call_method1("properties_of", (line,))
    }

    /// Its canonical mesh as a dict, which `from_mesh` takes; None if it is not medial.
    #[getter]
    fn mesh<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.properties(py)?.call_method1("get", ("mesh",))
    }

    /// The word that names its isomorphism class for ever; None if it is not medial.
    #[getter]
    fn label(&self, py: Python) -> PyResult<Option<String>> {
        let rack = self.origin.rack();
        self.effort().run(py, move || rack.label())
    }

    /// x*y.
    fn product(&self, x: i64, y: i64) -> PyResult<u16> {
        let size = self.origin.size();
        let elements = 0..size as i64;
        if !elements.contains(&x) || !elements.contains(&y) {
            let message = format!("the elements are from 0 to {}", size - 1);
            return Err(PyValueError::new_err(message));
        }
        Ok(self.origin.rack().table().product(x as u16, y as u16))
    }

    /// Whether it is isomorphic to another rack, or to a table in the left convention.
    fn is_isomorphic(&self, other: &Bound<PyAny>) -> PyResult<bool> {
        Ok(matches!(self.compared(other)?, Comparison::Isomorphic(_)))
    }

    /// The image of each element under an isomorphism to the other, checked on every product; or
    /// None.
    fn isomorphism(&self, other: &Bound<PyAny>) -> PyResult<Option<Vec<u16>>> {
        Ok(match self.compared(other)? {
            Comparison::Isomorphic(images) => Some(images),
            Comparison::Different(_) => None,
        })
    }

    /// What tells it from the other, in words; None if they are isomorphic.
    fn difference(&self, other: &Bound<PyAny>) -> PyResult<Option<String>> {
        Ok(match self.compared(other)? {
            Comparison::Isomorphic(_) => None,
            Comparison::Different(difference) => Some(difference.to_string()),
        })
    }

    /// The copy that `medial canon` prints, which all isomorphic racks share.
    ///
    /// The form "first" may never end on a medial rack with few large fibres; the form "quick"
    /// does.
    #[pyo3(signature = (form = "first"))]
    fn canonical<'py>(&self, py: Python<'py>, form: &str) -> PyResult<Bound<'py, PyAny>> {
        let form = match form {
            "first" => Form::First,
            "quick" => Form::Quick,
            _ => return Err(PyValueError::new_err("the form is \"first\" or \"quick\"")),
        };
        let rack = self.origin.rack();
        let copy = self.effort().run(py, move || canonical(&rack, form))?;
        Self::of(copy, None).into_object(py)
    }

    /// Every congruence with its quotient, lazily, starting with equality.
    fn congruences(&self) -> Congruences {
        Congruences::of(&self.origin.rack(), |py, quotient| {
            Self::of(quotient, None).into_object(py)
        })
    }

    /// The table ordered by orbits, beside its mesh, in SVG. The size is at most 256.
    fn svg(&self, py: Python) -> PyResult<String> {
        let size = self.origin.size();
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
        let noun = if self.is_quandle() { "quandle" } else { "rack" };
        let title = format!("A {adjective} {noun} of size {size}");
        let labels = self.names.clone().map_or(Labels::From(0), Labels::Listed);
        Ok(self.report(py)?.picture(&title, &labels))
    }

    /// The picture for Jupyter, to size 64.
    fn _repr_svg_(&self, py: Python) -> PyResult<Option<String>> {
        if self.origin.size() > LARGEST_SHOWN {
            return Ok(None);
        }
        self.svg(py).map(Some)
    }

    fn __len__(&self) -> usize {
        self.origin.size()
    }

    fn __richcmp__(&self, other: &Self, operation: CompareOp) -> bool {
        operation.matches(self.origin.table().cmp(&other.origin.table()))
    }

    fn __hash__(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.origin.table().hash(&mut hasher);
        hasher.finish()
    }

    fn __repr__(this: &Bound<Self>) -> PyResult<String> {
        let class = this.get_type().name()?;
        let size = this.get().origin.size();
        if size > LARGEST_PRINTED {
            return Ok(format!("<{class} of size {size}>"));
        }
        Ok(format!("{class}({})", this.get().table(this.py())?))
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyTuple>> {
        let py = this.py();
        let class = this.get_type();
        let table = this.get().table(py)?;
        let names = this.get().names();
        if class.is(py.get_type::<Self>()) || class.is(py.get_type::<Quandle>()) {
            return (class, (table, "left", names)).into_pyobject(py);
        }
        let values = py.import("medial._values")?;
        let state = values.call_method1("state_of", (this,))?;
        (values.getattr("restored")?, (class, table, names), state).into_pyobject(py)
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
        let rack = Rack::given(table, convention, names, Axioms::Quandle)?;
        Ok(PyClassInitializer::from(rack).add_subclass(Self))
    }

    /// Aff(A, f), in which x*y = (1 − f)x + f(y).
    ///
    /// `group` is written like "Z4xZ2". `matrix` acts on column vectors, and an integer is that
    /// multiple of 1.
    #[staticmethod]
    fn affine<'py>(group: String, matrix: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let py = matrix.py();
        let matrix = json(matrix)?;
        let mesh = Effort::Heavy.run(py, move || Mesh::affine(&group, &matrix))?;
        Rack::of(mesh.map_err(exception)?, None).into_object(py)
    }
}
