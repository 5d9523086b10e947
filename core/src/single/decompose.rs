//! From a table to its canonical mesh over the least element `e_i` of each orbit. It carries out
//! the converse in Proposition 1 of `docs/method.md`.
//!
//! In a medial rack the displacements and `σ: x ↦ x*x` commute, and are transitive on each orbit.
//! So they make each orbit an abelian group with the zero `e_i`, and then
//!
//! `c_ij = e_i * e_j` and `φ_ij(a) = a * e_j − c_ij`.

use super::mesh::Mesh;
use super::table::Table;
use crate::algebra::cayley::{Element, Map, at, compose, inverse};
use crate::algebra::group::Group;

/// Up to this order there is one group, and any numbering from its zero gives coordinates.
const PLAINLY_CYCLIC: usize = 3;
const UNKNOWN: Element = Element::MAX;

/// A medial rack as the sum of a mesh.
#[derive(Clone, Debug)]
pub(super) struct Decomposition {
    pub mesh: Mesh,
    /// The rack's elements, in the order of the mesh's sum.
    pub elements: Map,
}

/// An orbit as an abelian group.
struct OrbitGroup<'a> {
    group: Group,
    /// The rack's element for each element of the group.
    elements: &'a [Element],
}

/// The mesh of a medial rack, and the elements in the order of its sum.
pub(crate) fn decompose(table: &Table) -> Option<(Mesh, Vec<Element>)> {
    let Decomposition { mesh, elements } = Decomposition::of(table)?;
    Some((mesh, elements))
}

impl Decomposition {
    /// It depends on the table alone. A table whose rows are permutations, but that is no medial
    /// rack, gives `None`, or a mesh that fails an axiom or has another sum.
    pub fn of(table: &Table) -> Option<Self> {
        let least = table.least_in_orbits();
        let mut by_orbits: Map = table.elements().collect();
        by_orbits.sort_by_key(|&x| at(&least, x));

        // For each element: its place in its orbit.
        let mut places = vec![0; table.size()];
        let mut fibres = Vec::with_capacity(table.size());
        for orbit in by_orbits.chunk_by_mut(|&x, &y| at(&least, x) == at(&least, y)) {
            if orbit.len() <= PLAINLY_CYCLIC {
                let group = Mesh::small_cyclic(orbit.len()).group;
                fibres.push(OrbitGroup {
                    group,
                    elements: orbit,
                });
                continue;
            }
            note_places(orbit, &mut places);
            let sums = addition(table, orbit, &places)?;
            let coordinates = Coordinates::of(&sums, orbit.len())?;
            orbit.copy_from_slice(&compose(orbit, &coordinates.places));
            fibres.push(OrbitGroup {
                group: coordinates.group,
                elements: orbit,
            });
        }
        // Groups sort with the largest first.
        fibres.sort_by_key(|fibre| fibre.group);

        // This saves an allocation, which counts on millions of small tables.
        let mut elements = least;
        elements.clear();
        for fibre in &fibres {
            note_places(fibre.elements, &mut places);
            elements.extend_from_slice(fibre.elements);
        }
        Some(Self {
            mesh: mesh_of(table, &fibres, &places),
            elements,
        })
    }
}

fn note_places(orbit: &[Element], places: &mut [Element]) {
    for (&x, place) in orbit.iter().zip(0..) {
        places[usize::from(x)] = place;
    }
}

/// `places` has each element as an element of its fibre's group.
fn mesh_of(table: &Table, fibres: &[OrbitGroup], places: &[Element]) -> Mesh {
    let mut mesh = Mesh::zero(fibres.iter().map(|fibre| fibre.group));
    // The fibres of one element come last, and have only the constant and the map 0.
    let targets = &fibres[..fibres.partition_point(|fibre| fibre.elements.len() > 1)];
    for (i, source) in fibres.iter().enumerate() {
        let row_of_zero = table.row(source.elements[0]);
        for (j, target) in targets.iter().enumerate() {
            mesh.set_constant(i, j, at(places, at(row_of_zero, target.elements[0])));
        }
        for g in 0..mesh.fibres[i].basis.len() {
            let row = table.row(at(source.elements, mesh.fibres[i].basis[g]));
            for (j, target) in targets.iter().enumerate() {
                let zero = target.elements[0];
                // Most maps are 0 already.
                if at(row, zero) != at(row_of_zero, zero) {
                    let image = mesh.fibres[j].sub(at(places, at(row, zero)), mesh.constant(i, j));
                    mesh.images_mut(i, j)[g] = image;
                }
            }
        }
    }
    mesh
}

/// The addition table of an orbit, on the places in it, if `σ` and some of the `L_x L_e⁻¹` commute
/// and are transitive there.
fn addition(table: &Table, orbit: &[Element], places: &[Element]) -> Option<Map> {
    let m = orbit.len();
    let e = orbit[0];
    let mut shifts = Shifts::trivial(m);
    if table.product(e, e) != e {
        let sigma: Map = orbit
            .iter()
            .map(|&x| at(places, table.product(x, x)))
            .collect();
        let is_permutation = compose(&inverse(&sigma), &sigma)
            .into_iter()
            .eq(0..m as Element);
        if !is_permutation {
            return None;
        }
        shifts.adjoin(sigma)?;
    }
    // For each place: the element that L_e takes there.
    let mut preimages = vec![0; m];
    for &y in orbit {
        preimages[usize::from(at(places, table.product(e, y)))] = y;
    }
    for row in table.rows() {
        let displaced = |&y: &Element| at(places, at(row, y));
        if !shifts.reaches(displaced(&preimages[0])) {
            shifts.adjoin(preimages.iter().map(displaced).collect())?;
        }
    }
    (shifts.reached.len() == m).then_some(shifts.sums)
}

/// A group of commuting permutations of `0..m`.
struct Shifts {
    m: usize,
    /// Row `a` is the permutation that takes 0 to `a`, once `a` is reached.
    sums: Map,
    /// The orbit of 0.
    reached: Map,
    generators: Vec<Map>,
}

impl Shifts {
    fn trivial(m: usize) -> Self {
        let mut sums = vec![UNKNOWN; m * m];
        for (sum, a) in sums[..m].iter_mut().zip(0..) {
            *sum = a;
        }
        let mut reached = Vec::with_capacity(m);
        reached.push(0);
        Self {
            m,
            sums,
            reached,
            generators: Vec::new(),
        }
    }

    fn reaches(&self, a: Element) -> bool {
        self.sums[self.m * usize::from(a)] != UNKNOWN
    }

    /// `None` if the shift does not commute with the others.
    fn adjoin(&mut self, shift: Map) -> Option<()> {
        let commutes = |other: &Map| {
            other
                .iter()
                .zip(&shift)
                .all(|(&a, &b)| at(&shift, a) == at(other, b))
        };
        if !self.generators.iter().all(commutes) {
            return None;
        }
        let m = self.m;
        let old_order = self.reached.len();
        let mut multiple = shift[0];
        // Each new coset of the old group is the shift of the one before it.
        while !self.reaches(multiple) {
            for i in self.reached.len() - old_order..self.reached.len() {
                let from = usize::from(self.reached[i]);
                let to = shift[from];
                for b in 0..m {
                    self.sums[m * usize::from(to) + b] = at(&shift, self.sums[m * from + b]);
                }
                self.reached.push(to);
            }
            multiple = at(&shift, multiple);
        }
        self.generators.push(shift);
        Some(())
    }
}

/// An abelian group that is given by its addition table, as a product of cyclic groups.
pub(super) struct Coordinates {
    pub group: Group,
    /// For each element of `group`: its place in the addition table.
    pub places: Map,
}

impl Coordinates {
    /// For a table of order `m`. An element of the greatest order among those whose multiples miss
    /// the span so far generates a direct summand.
    pub fn of(sums: &[Element], m: usize) -> Option<Self> {
        let mut span = Map::with_capacity(m);
        span.push(0);
        let mut is_in_span = vec![false; m];
        let mut factors = Vec::new();
        while span.len() < m {
            for &x in &span {
                is_in_span[usize::from(x)] = true;
            }
            let mut greatest_order = 1;
            let mut plus_generator = None;
            for plus_a in sums.chunks_exact(m) {
                // The least multiple of `a` in the span.
                let mut multiple = plus_a[0];
                let mut order = 1;
                while !is_in_span[usize::from(multiple)] {
                    multiple = at(plus_a, multiple);
                    order += 1;
                }
                if multiple == 0 && order > greatest_order {
                    greatest_order = order;
                    plus_generator = Some(plus_a);
                }
                if greatest_order * span.len() == m {
                    break;
                }
            }
            let plus_generator = plus_generator?;
            for i in 0..span.len() * (greatest_order - 1) {
                span.push(at(plus_generator, span[i]));
            }
            factors.push(greatest_order);
        }
        Some(Self {
            group: Group::product(factors),
            places: span,
        })
    }
}
