//! Tables that are known to be racks: their factors and isomorphisms.

use super::decompose;
use super::laws::{self, Violation};
use super::mesh::Mesh;
use super::table::Table;
use crate::algebra::cayley::{Element, Map, compose, inverse};
use crate::{Error, Result, Structure};

/// A rack in the left convention: every `y ↦ x*y` is an automorphism. It may be a quandle.
#[derive(Clone, Debug)]
pub struct Rack {
    pub(super) table: Table,
    /// If it is medial: a mesh, and the elements in the order of its sum.
    pub(super) mesh: Option<(Mesh, Map)>,
}

/// What tells two racks or quandles apart. It prints as a clause, such as `the sizes are 6 and 8`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference(String);

impl std::fmt::Display for Difference {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.0)
    }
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
        let sums_to_it = |(mesh, order): &(Mesh, Map)| {
            mesh.check(Structure::Racks).is_ok() && mesh.sums_to(&table, order)
        };
        let mesh = decompose(&table).filter(sums_to_it);
        match mesh
            .is_none()
            .then(|| laws::non_distributive(&table))
            .flatten()
        {
            Some(violation) => Err(violation),
            None => Ok(Self { table, mesh }),
        }
    }

    /// The rack whose row `x` is `y ↦ x*y`, with the elements numbered from 0.
    pub fn from_rows(rows: impl IntoIterator<Item = impl AsRef<[u16]>>) -> Result<Self> {
        Self::new(Table::from_rows(rows)?)
            .map_err(|violation| Error::Input(format!("not a rack: {violation}")))
    }

    fn known_medial(table: Table) -> Self {
        Self {
            mesh: decompose(&table),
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
        self.mesh.as_ref().map(|(mesh, _)| mesh)
    }

    /// Four elements that break the medial law, if there are any.
    pub fn medial_violation(&self) -> Option<Violation> {
        if self.mesh.is_some() {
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

    /// The least `m ≥ 1` with `(…((x*y)*y)…)*y = y*y`, for `m` factors `y`; `None` if it is not reductive.
    pub fn reductivity(&self) -> Option<usize> {
        if let Some(mesh) = self.mesh().filter(|mesh| mesh.is_two_reductive()) {
            return Some(if mesh.has_one_translation() { 1 } else { 2 });
        }
        let degree =
            |orbit: Vec<Element>| Some(self.shrink(orbit[0])).filter(|(_, image)| image.len() == 1);
        self.orbits()
            .into_iter()
            .try_fold(1, |most, orbit| Some(degree(orbit)?.0.max(most)))
    }

    /// The latin quandle and the reductive rack whose direct product it is, if it is medial.
    pub fn factors(&self) -> Option<[Self; 2]> {
        self.mesh.as_ref()?;
        Some(self.factors_on(&self.factor_elements()))
    }

    /// For a medial rack: copies of the latin and the reductive factor, which meet in the element `0*0`.
    pub(super) fn factor_elements(&self) -> [Vec<Element>; 2] {
        // On latin × reductive, a high power of x ↦ x*e permutes the first factor and collapses the second.
        let (steps, latin) = self.shrink(0);
        let collapses = |&x: &Element| {
            (0..steps).fold(x, |x, _| self.table.product(x, 0)) == self.table.product(0, 0)
        };
        let reductive: Vec<Element> = self.table.elements().filter(collapses).collect();
        [latin, reductive]
    }

    /// `σ: x ↦ x*x` moves the copy of the latin factor, whose operation is therefore `σ⁻¹(x*y)`.
    pub(super) fn factors_on(&self, [latin, reductive]: &[Vec<Element>; 2]) -> [Self; 2] {
        let squares: Map = latin.iter().map(|&x| self.table.product(x, x)).collect();
        [
            self.table.renamed(latin, &squares),
            self.table.restricted(reductive),
        ]
        .map(Self::known_medial)
    }

    /// The least image of a power of `x ↦ x*y`, and the least such power.
    fn shrink(&self, y: Element) -> (usize, Vec<Element>) {
        let (mut steps, mut image): (usize, Vec<Element>) = (0, self.table.elements().collect());
        loop {
            let mut next: Vec<Element> = image.iter().map(|&x| self.table.product(x, y)).collect();
            next.sort_unstable();
            next.dedup();
            if next.len() == image.len() {
                return (steps, image);
            }
            (steps, image) = (steps + 1, next);
        }
    }

    /// The image of each element under an isomorphism, checked on every product; or what tells the two apart.
    pub fn isomorphism(&self, other: &Self) -> Result<std::result::Result<Vec<u16>, Difference>> {
        if let Some(difference) = self.plain_difference(other) {
            return Ok(Err(Difference(difference)));
        }
        let (own, theirs) = rayon::join(|| self.quick_canonical(), || other.quick_canonical());
        if own.rack.table != theirs.rack.table {
            let forms = if self.mesh.is_some() {
                "the meshes are not homologous"
            } else {
                "the canonical tables differ"
            };
            let orders = unequal(
                "the orders of the automorphism groups",
                [own.automorphisms, theirs.automorphisms],
            );
            return Ok(Err(Difference(orders.unwrap_or(forms.into()))));
        }
        let map = compose(&theirs.elements, &inverse(&own.elements));
        if !self.table.is_carried_to(&other.table, &map) {
            return Err(Error::Arithmetic("an isomorphism failed its check".into()));
        }
        Ok(Ok(map))
    }

    fn plain_difference(&self, other: &Self) -> Option<String> {
        let both = [self, other];
        let only = |property: &str, [first, second]: [bool; 2]| {
            (first != second).then(|| {
                format!(
                    "only the {} is {property}",
                    if first { "first" } else { "second" }
                )
            })
        };
        let orbit_sizes = |rack: &Self| {
            let mut sizes: Vec<usize> = rack.orbits().iter().map(Vec::len).collect();
            sizes.sort_unstable_by(|a, b| b.cmp(a));
            format!("{sizes:?}")
        };
        unequal("the sizes", both.map(|rack| rack.table.size()))
            .or_else(|| only("a quandle", both.map(Self::is_quandle)))
            .or_else(|| only("medial", both.map(|rack| rack.mesh.is_some())))
            .or_else(|| {
                unequal(
                    "the fibres",
                    [self.mesh()?.fibres(), other.mesh()?.fibres()],
                )
            })
            .or_else(|| unequal("the sizes of the orbits", both.map(orbit_sizes)))
            .or_else(|| only("involutory", both.map(Self::is_involutory)))
            .or_else(|| match both.map(Self::reductivity) {
                [Some(first), Some(second)] => {
                    unequal("the degrees of reductivity", [first, second])
                }
                degrees => only("reductive", degrees.map(|degree| degree.is_some())),
            })
    }
}

fn unequal<T: PartialEq + std::fmt::Display>(
    what: &str,
    [first, second]: [T; 2],
) -> Option<String> {
    (first != second).then(|| format!("{what} are {first} and {second}"))
}
