//! Tables that are known to be quandles. A quandle is an idempotent [`Rack`], which does the work.

use super::forms::CanonicalRack;
use super::isomorphism::Difference;
use super::laws::{self, Violation};
use super::mesh::Mesh;
use super::rack::Rack;
use super::table::Table;
use crate::{Error, Result};
use num_bigint::BigUint;

/// A quandle in the left convention: `x*x = x`, and every `y ↦ x*y` is an automorphism.
///
/// It has all the methods of a [`Rack`], such as [`properties`](Rack::properties),
/// [`label`](Rack::label) and [`congruences`](Rack::congruences).
#[derive(Clone, Debug)]
pub struct Quandle(Rack);

/// A form that all isomorphic quandles share, on every platform and in every release.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Canonical {
    /// Its elements are ordered by orbits. If it is medial, its table is the sum of its mesh.
    pub quandle: Quandle,
    /// For each of its elements, the one that it stands for in the given quandle.
    pub elements: Vec<u16>,
    /// The order of the automorphism group.
    pub automorphisms: BigUint,
}

impl Canonical {
    fn of(canonical: CanonicalRack) -> Self {
        Self {
            quandle: Quandle(canonical.rack),
            elements: canonical.elements,
            automorphisms: canonical.automorphisms,
        }
    }
}

impl Quandle {
    /// Checks the laws. A medial quandle is recognised as the sum of its mesh, in quadratic time.
    pub fn new(table: Table) -> std::result::Result<Self, Violation> {
        match laws::non_idempotent(&table) {
            Some(violation) => Err(violation),
            None => Rack::new(table).map(Self),
        }
    }

    /// The quandle whose row `x` is `y ↦ x*y`, with the elements numbered from 0.
    pub fn from_rows(rows: impl IntoIterator<Item = impl AsRef<[u16]>>) -> Result<Self> {
        Self::new(Table::from_rows(rows)?)
            .map_err(|violation| Error::Input(format!("not a quandle: {violation}")))
    }

    /// Its table.
    pub fn table(&self) -> &Table {
        self.0.table()
    }

    /// An indecomposable mesh whose sum is isomorphic to it, if it is medial.
    pub fn mesh(&self) -> Option<&Mesh> {
        self.0.mesh()
    }

    /// Four elements that break the medial law, if there are any.
    pub fn medial_violation(&self) -> Option<Violation> {
        self.0.medial_violation()
    }

    /// The orbits, by their least elements.
    pub fn orbits(&self) -> Vec<Vec<u16>> {
        self.0.orbits()
    }

    /// Whether `x*(x*y) = y`.
    pub fn is_involutory(&self) -> bool {
        self.0.is_involutory()
    }

    /// Whether the columns are permutations too.
    pub fn is_latin(&self) -> bool {
        self.0.is_latin()
    }

    /// The least `m ≥ 1` with `(…((x*y)*y)…)*y = y`, for `m` factors `y`; `None` if it is not
    /// reductive.
    pub fn reductivity(&self) -> Option<usize> {
        self.0.reductivity()
    }

    /// The latin and the reductive quandle whose direct product it is, if it is medial.
    pub fn factors(&self) -> Option<[Self; 2]> {
        Some(self.0.factors()?.map(Self))
    }

    /// The image of each element under an isomorphism, checked on every product; or what tells the
    /// two apart.
    pub fn isomorphism(&self, other: &Self) -> Result<std::result::Result<Vec<u16>, Difference>> {
        self.0.isomorphism(other)
    }

    /// Its first canonical form. The search can take very long on a medial quandle with few large
    /// fibres.
    pub fn canonical(&self) -> Canonical {
        Canonical::of(self.0.canonical())
    }

    /// Its quick canonical form, which is found on the mesh. For a quandle that is not medial, it
    /// is the first form.
    pub fn quick_canonical(&self) -> Canonical {
        Canonical::of(self.0.quick_canonical())
    }
}

impl std::ops::Deref for Quandle {
    type Target = Rack;

    fn deref(&self) -> &Rack {
        &self.0
    }
}

impl From<Quandle> for Rack {
    fn from(quandle: Quandle) -> Self {
        quandle.0
    }
}

impl TryFrom<Rack> for Quandle {
    type Error = Violation;

    fn try_from(rack: Rack) -> std::result::Result<Self, Violation> {
        match laws::non_idempotent(rack.table()) {
            Some(violation) => Err(violation),
            None => Ok(Self(rack)),
        }
    }
}
