//! From a table to its canonical mesh over the least element `e_i` of each orbit:
//!
//! `c_ij = e_i * e_j` and `φ_ij(a) = a * e_j − c_ij`, where `Dis(Q)` and `σ: x ↦ x*x` make each orbit a group with zero
//! `e_i`.

use super::mesh::Mesh;
use super::table::Table;
use crate::algebra::cayley::{Element, Map, at, compose, inverse};
use crate::algebra::group::Group;

/// Up to this order there is one group, and any numbering of its elements from its zero gives coordinates.
const PLAINLY_CYCLIC: usize = 3;
const NONE: Element = Element::MAX;

/// The mesh of a medial rack, and the elements in the order of its sum. It depends on the table alone.
///
/// Any other table whose rows are permutations gives `None`, or a mesh that fails an axiom or has another sum.
pub(crate) fn decompose(table: &Table) -> Option<(Mesh, Vec<Element>)> {
    let (mut names, least) = (vec![0; table.size()], table.least_in_orbits());
    let mut by_orbits: Map = table.elements().collect();
    by_orbits.sort_by_key(|&x| at(&least, x));
    let mut fibres: Vec<(Group, &[Element])> = Vec::with_capacity(table.size());
    for orbit in by_orbits.chunk_by_mut(|&x, &y| at(&least, x) == at(&least, y)) {
        if orbit.len() <= PLAINLY_CYCLIC {
            fibres.push((Mesh::small_cyclic(orbit.len()).group, orbit));
            continue;
        }
        orbit
            .iter()
            .zip(0..)
            .for_each(|(&x, place)| names[usize::from(x)] = place);
        let (group, places) = coordinates(&addition(table, orbit, &names)?, orbit.len())?;
        orbit.copy_from_slice(&compose(orbit, &places));
        fibres.push((group, orbit));
    }
    fibres.sort_by_key(|&(group, _)| group);
    let mut elements = least;
    elements.clear();
    for (_, points) in &fibres {
        points
            .iter()
            .zip(0..)
            .for_each(|(&x, a)| names[usize::from(x)] = a);
        elements.extend_from_slice(points);
    }

    let mut mesh = Mesh::zero(fibres.iter().map(|&(group, _)| group));
    let targets = &fibres[..fibres.partition_point(|(_, points)| points.len() > 1)];
    for (i, (_, points)) in fibres.iter().enumerate() {
        let origin = table.row(points[0]);
        for (j, (_, target)) in targets.iter().enumerate() {
            mesh.set_constant(i, j, at(&names, at(origin, target[0])));
        }
        for g in 0..mesh.fibres[i].basis.len() {
            let row = table.row(at(points, mesh.fibres[i].basis[g]));
            for (j, (_, target)) in targets.iter().enumerate() {
                if at(row, target[0]) != at(origin, target[0]) {
                    mesh.images_mut(i, j)[g] =
                        mesh.fibres[j].sub(at(&names, at(row, target[0])), mesh.constant(i, j));
                }
            }
        }
    }
    Some((mesh, elements))
}

/// The addition table of an orbit, on the places in it, if `σ` and some of the `L_x L_e⁻¹` commute and are transitive
/// there.
fn addition(table: &Table, orbit: &[Element], places: &[Element]) -> Option<Map> {
    let m = orbit.len();
    let mut group = Shifts {
        sums: vec![NONE; m * m],
        reached: Vec::with_capacity(m),
        generators: Vec::new(),
    };
    group.sums[..m]
        .iter_mut()
        .zip(0..)
        .for_each(|(sum, a)| *sum = a);
    group.reached.push(0);
    if table.product(orbit[0], orbit[0]) != orbit[0] {
        let sigma: Map = orbit
            .iter()
            .map(|&x| at(places, table.product(x, x)))
            .collect();
        if !compose(&inverse(&sigma), &sigma)
            .into_iter()
            .eq(0..m as Element)
        {
            return None;
        }
        group.adjoin(sigma)?;
    }
    let mut back = vec![0; m];
    orbit
        .iter()
        .for_each(|&y| back[usize::from(at(places, table.product(orbit[0], y)))] = y);
    for row in table.rows() {
        if group.sums[m * usize::from(at(places, at(row, back[0])))] == NONE {
            group.adjoin(back.iter().map(|&y| at(places, at(row, y))).collect())?;
        }
    }
    (group.reached.len() == m).then_some(group.sums)
}

/// Commuting permutations of an orbit. Row `a` of `sums` is the one that takes 0 to `a`, once `a` is reached.
struct Shifts {
    sums: Map,
    reached: Map,
    generators: Vec<Map>,
}

impl Shifts {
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
        let (m, subgroup, mut multiple) = (shift.len(), self.reached.len(), shift[0]);
        while self.sums[m * usize::from(multiple)] == NONE {
            for i in self.reached.len() - subgroup..self.reached.len() {
                let (from, to) = (self.reached[i], at(&shift, self.reached[i]));
                for b in 0..m {
                    self.sums[m * usize::from(to) + b] =
                        at(&shift, self.sums[m * usize::from(from) + b]);
                }
                self.reached.push(to);
            }
            multiple = at(&shift, multiple);
        }
        self.generators.push(shift);
        Some(())
    }
}

/// The group of order `m` with this addition table, and the place of each of its elements.
///
/// An element of the greatest order among those whose multiples miss the span so far generates a direct summand.
pub(super) fn coordinates(sums: &[Element], m: usize) -> Option<(Group, Map)> {
    let (mut span, mut factors, mut spanned) = (Map::with_capacity(m), Vec::new(), vec![false; m]);
    span.push(0);
    while span.len() < m {
        span.iter().for_each(|&x| spanned[usize::from(x)] = true);
        let (mut order, mut best) = (1, None);
        for plus in sums.chunks_exact(m) {
            let (mut multiple, mut count) = (plus[0], 1);
            while !spanned[usize::from(multiple)] {
                (multiple, count) = (at(plus, multiple), count + 1);
            }
            if multiple == 0 && count > order {
                (order, best) = (count, Some(plus));
            }
            if order * span.len() == m {
                break;
            }
        }
        let plus = best?;
        for i in 0..span.len() * (order - 1) {
            span.push(at(plus, span[i]));
        }
        factors.push(order);
    }
    Some((Group::product(factors), span))
}
