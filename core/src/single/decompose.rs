//! From a table to its canonical mesh over the least element `e_i` of each orbit:
//!
//! `c_ij = e_i * e_j` and `φ_ij(a) = a * e_j − c_ij`, where `Dis(Q)` makes each orbit a group with zero `e_i`.

use super::mesh::Mesh;
use super::table::Table;
use crate::algebra::cayley::{Element, Map, at, compose, inverse};
use crate::algebra::group::Group;
use std::cmp::Reverse;

/// The mesh of a medial quandle, and the elements in the order of its sum. It depends on the table alone.
///
/// Any other idempotent table whose rows are permutations gives `None`, or a mesh that fails an axiom or has another sum.
pub(crate) fn decompose(table: &Table) -> Option<(Mesh, Vec<Element>)> {
    let mut names = vec![0; table.size()];
    let mut fibres = Vec::new();
    for orbit in table.orbits() {
        if orbit.len() == 1 {
            fibres.push((Group::TRIVIAL, orbit));
            continue;
        }
        orbit.iter().zip(0..).for_each(|(&x, place)| names[usize::from(x)] = place);
        let (group, places) = coordinates(&translations(table, &orbit, &names)?)?;
        fibres.push((group, compose(&orbit, &places)));
    }
    fibres.sort_by_key(|&(group, _)| group);
    for (_, points) in &fibres {
        points.iter().zip(0..).for_each(|(&x, a)| names[usize::from(x)] = a);
    }

    let mut mesh = Mesh::zero(fibres.iter().map(|&(group, _)| group));
    for (i, (_, points)) in fibres.iter().enumerate() {
        for (j, (_, targets)) in fibres.iter().enumerate().take_while(|(_, (_, targets))| targets.len() > 1) {
            let times_origin = |a: Element| at(&names, table.product(at(points, a), targets[0]));
            mesh.set_constant(i, j, times_origin(0));
            for g in 0..mesh.fibres[i].basis.len() {
                mesh.images_mut(i, j)[g] = mesh.fibres[j].sub(times_origin(mesh.fibres[i].basis[g]), times_origin(0));
            }
        }
    }
    Some((mesh, fibres.into_iter().flat_map(|(_, points)| points).collect()))
}

/// The addition table of an orbit, on the places in it, if some of the `L_x L_e⁻¹` commute and are transitive there.
fn translations(table: &Table, orbit: &[Element], places: &[Element]) -> Option<Vec<Map>> {
    let on_orbit = |row: &[Element]| orbit.iter().map(|&y| at(places, at(row, y))).collect::<Map>();
    let back = inverse(&on_orbit(table.row(orbit[0])));
    let mut sums = vec![Map::new(); orbit.len()];
    sums[0] = (0..orbit.len() as Element).collect();
    let (mut reached, mut generators) = (vec![0], Vec::<Map>::new());
    for row in table.rows() {
        let mut multiple = at(places, at(row, orbit[0]));
        if !sums[usize::from(multiple)].is_empty() {
            continue;
        }
        let shift = compose(&on_orbit(row), &back);
        if generators.iter().any(|other| compose(other, &shift) != compose(&shift, other)) {
            return None;
        }
        let subgroup = reached.len();
        while sums[usize::from(multiple)].is_empty() {
            for i in reached.len() - subgroup..reached.len() {
                let (from, to) = (reached[i], at(&shift, reached[i]));
                sums[usize::from(to)] = compose(&shift, &sums[usize::from(from)]);
                reached.push(to);
            }
            multiple = at(&shift, multiple);
        }
        generators.push(shift);
    }
    (reached.len() == orbit.len()).then_some(sums)
}

/// The group with this addition table, and the place of each of its elements.
///
/// An element of the greatest order among those whose multiples miss the span so far generates a direct summand.
fn coordinates(sums: &[Map]) -> Option<(Group, Map)> {
    let (mut span, mut factors) = (vec![0], Vec::new());
    let mut spanned = vec![false; sums.len()];
    while span.len() < sums.len() {
        span.iter().for_each(|&x| spanned[usize::from(x)] = true);
        let free_order = |plus: &Map| {
            let multiples = std::iter::successors(Some(plus[0]), |&x| Some(at(plus, x)));
            multiples.zip(1..).find(|&(x, _)| spanned[usize::from(x)]).and_then(|(x, order)| (x == 0).then_some(order))
        };
        let orders = sums.iter().filter_map(|plus| Some((free_order(plus)?, plus)));
        let (order, plus): (usize, _) = orders.min_by_key(|&(order, _)| Reverse(order)).filter(|best| best.0 > 1)?;
        for i in 0..span.len() * (order - 1) {
            span.push(at(plus, span[i]));
        }
        factors.push(order);
    }
    Some((Group::product(factors), span))
}
