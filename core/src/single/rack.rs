//! Tables that are known to be racks, and the two factors of a medial one.
//!
//! By Theorem 3 of `docs/method.md`, a medial rack is the product of a latin quandle and a
//! reductive rack. A high power of `x ↦ x*y` permutes the first factor and collapses the second,
//! and so finds both.

use super::decompose::Decomposition;
use super::laws::{self, Violation};
use super::mesh::Mesh;
use super::table::Table;
use crate::algebra::cayley::{Element, Map};
use crate::{Error, Result, Structure};

/// A rack in the left convention: every `y ↦ x*y` is an automorphism. It may be a quandle.
#[derive(Clone, Debug)]
pub struct Rack {
    pub(super) table: Table,
    /// If it is medial.
    pub(super) decomposition: Option<Decomposition>,
}

/// Copies of the two factors within a medial rack, which meet in the element `0*0`.
pub(super) struct FactorElements {
    pub latin: Vec<Element>,
    pub reductive: Vec<Element>,
}

/// The least image of a power of `x ↦ x*y`.
struct StableImage {
    elements: Vec<Element>,
    /// The least power that has it.
    power: usize,
}

impl From<&Mesh> for Rack {
    /// The sum of the mesh.
    fn from(mesh: &Mesh) -> Self {
        Self::known_medial(mesh.table())
    }
}

impl Rack {
    /// Checks the laws. A medial rack is recognised as the sum of its mesh, in quadratic time.
    pub fn new(table: Table) -> std::result::Result<Self, Violation> {
        if let Some(violation) = laws::collision(&table) {
            return Err(violation);
        }
        let is_right = |Decomposition { mesh, elements }: &Decomposition| {
            mesh.check(Structure::Racks).is_ok() && mesh.sums_to(&table, elements)
        };
        let decomposition = Decomposition::of(&table).filter(is_right);
        // The sum of a mesh is distributive.
        if decomposition.is_none()
            && let Some(violation) = laws::non_distributive(&table)
        {
            return Err(violation);
        }
        Ok(Self {
            table,
            decomposition,
        })
    }

    /// The rack whose row `x` is `y ↦ x*y`, with the elements numbered from 0.
    pub fn from_rows(rows: impl IntoIterator<Item = impl AsRef<[u16]>>) -> Result<Self> {
        Self::new(Table::from_rows(rows)?)
            .map_err(|violation| Error::Input(format!("not a rack: {violation}")))
    }

    fn known_medial(table: Table) -> Self {
        Self {
            decomposition: Decomposition::of(&table),
            table,
        }
    }

    /// Whether `x*x = x`.
    pub fn is_quandle(&self) -> bool {
        laws::non_idempotent(&self.table).is_none()
    }

    /// Its table.
    pub fn table(&self) -> &Table {
        &self.table
    }

    /// An indecomposable mesh whose sum is isomorphic to it, if it is medial.
    pub fn mesh(&self) -> Option<&Mesh> {
        Some(&self.decomposition.as_ref()?.mesh)
    }

    /// Four elements that break the medial law, if there are any.
    pub fn medial_violation(&self) -> Option<Violation> {
        if self.mesh().is_some() {
            None
        } else {
            laws::non_medial(&self.table)
        }
    }

    /// The orbits, by their least elements.
    pub fn orbits(&self) -> Vec<Vec<u16>> {
        self.table.orbits()
    }

    /// Whether `x*(x*y) = y`.
    pub fn is_involutory(&self) -> bool {
        laws::non_involutory(&self.table).is_none()
    }

    /// Whether the columns are permutations too.
    pub fn is_latin(&self) -> bool {
        laws::non_latin(&self.table).is_none()
    }

    /// The least `m ≥ 1` with `(…((x*y)*y)…)*y = y*y`, for `m` factors `y`; `None` if it is not
    /// reductive.
    pub fn reductivity(&self) -> Option<usize> {
        if let Some(mesh) = self.mesh().filter(|mesh| mesh.is_two_reductive()) {
            return Some(if mesh.has_one_translation() { 1 } else { 2 });
        }
        // Automorphisms are transitive on each orbit, so one `y` of each is enough.
        let mut degree = 1;
        for orbit in self.orbits() {
            let image = self.stable_image(orbit[0]);
            if image.elements.len() > 1 {
                return None;
            }
            degree = degree.max(image.power);
        }
        Some(degree)
    }

    /// The latin quandle and the reductive rack whose direct product it is, if it is medial.
    pub fn factors(&self) -> Option<[Self; 2]> {
        self.mesh()?;
        Some(self.factors_on(&self.factor_elements()))
    }

    /// For a medial rack.
    pub(super) fn factor_elements(&self) -> FactorElements {
        let image = self.stable_image(0);
        let square = self.table.product(0, 0);
        let collapses = |&x: &Element| self.right_power(x, 0, image.power) == square;
        FactorElements {
            reductive: self.table.elements().filter(collapses).collect(),
            latin: image.elements,
        }
    }

    /// The latin and the reductive factor. `σ: x ↦ x*x` moves the copy of the latin one, whose
    /// operation is therefore `σ⁻¹(x*y)`.
    pub(super) fn factors_on(&self, elements: &FactorElements) -> [Self; 2] {
        let squares: Map = elements
            .latin
            .iter()
            .map(|&x| self.table.product(x, x))
            .collect();
        let latin = self.table.renamed(&elements.latin, &squares);
        let reductive = self.table.restricted(&elements.reductive);
        [latin, reductive].map(Self::known_medial)
    }

    /// `(…((x*y)*y)…)*y`, with `power` factors `y`.
    pub(super) fn right_power(&self, x: Element, y: Element, power: usize) -> Element {
        (0..power).fold(x, |x, _| self.table.product(x, y))
    }

    fn stable_image(&self, y: Element) -> StableImage {
        let mut image = StableImage {
            elements: self.table.elements().collect(),
            power: 0,
        };
        loop {
            let mut next: Map = image
                .elements
                .iter()
                .map(|&x| self.table.product(x, y))
                .collect();
            next.sort_unstable();
            next.dedup();
            if next.len() == image.elements.len() {
                return image;
            }
            image.elements = next;
            image.power += 1;
        }
    }
}
