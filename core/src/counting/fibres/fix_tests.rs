//! The fix count against a direct count of fixed meshes, with no Möbius function and no conjugacy
//! classes.

use super::*;
use crate::algebra::cayley::{Cayley, Element, Map, at, compose, inverse};
use crate::algebra::subgroup::Subgroup;
use crate::counting::burnside::representative::{generates, representatives};
use crate::counting::fibres::nonzero_bases;
use crate::integer::choices;
use rand::prelude::*;
use std::collections::BTreeSet;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct ListedColumn {
    phi: Map,
    rho: Map,
    constants: Map,
}

impl ListedColumn {
    /// The least column that an automorphism of the fibre makes of this one.
    fn normal(&self, automorphisms: &[Map]) -> Self {
        let moved = |psi: &Map| Self {
            phi: compose(psi, &self.phi),
            rho: compose(&self.rho, &inverse(psi)),
            constants: compose(psi, &self.constants),
        };
        automorphisms.iter().map(moved).min().unwrap()
    }
}

/// Every column at the orbit `j` with the fibre `a`, sorted.
fn all_columns(
    base: &Base,
    points: &[Element],
    j: usize,
    a: &Cayley,
    involutory: bool,
) -> Vec<ListedColumn> {
    let b = base.b;
    let automorphisms = a.centraliser(&a.identity());
    let mut all = BTreeSet::new();
    for rho in a.homomorphisms(b) {
        for phi in b
            .homomorphisms(a)
            .filter(|phi| compose(&rho, phi) == base.s)
        {
            if involutory && a.elements().any(|x| at(&phi, at(&rho, x)) != a.add(x, x)) {
                continue;
            }
            let allowed = |i: usize| {
                a.elements()
                    .filter(|&c| at(&rho, c) == b.sub(points[i], points[j]) && (i != j || c == 0))
                    .collect::<Map>()
            };
            for constants in choices((0..points.len()).map(allowed)) {
                let span = Subgroup::image(&phi).with_all(a, constants.iter().copied());
                if span.order() == a.order {
                    let column = ListedColumn {
                        phi: phi.clone(),
                        rho: rho.clone(),
                        constants,
                    };
                    all.insert(column.normal(&automorphisms));
                }
            }
        }
    }
    all.into_iter().collect()
}

fn fixed_meshes(
    twist: &Twist,
    fibres: &[Group],
    representative: &Representative,
    involutory: bool,
) -> usize {
    // For each orbit `i`: `b_i`, `πi`, `d_i` and its fibre.
    let mut points = Vec::new();
    let mut pi = Vec::new();
    let mut d = Vec::new();
    let mut groups = Vec::new();
    for &(cycle, copies) in representative {
        for _ in 0..copies {
            let start = points.len();
            points.extend(twist.points(cycle.length, cycle.colour));
            for t in 1..=cycle.length {
                pi.push(start + t % cycle.length);
                d.push(if t == cycle.length {
                    cycle.colour.delta
                } else {
                    0
                });
                groups.push(Cayley::of(fibres[cycle.kind]));
            }
        }
    }
    let k = points.len();
    let b = twist.base.b;
    let alpha = twist.linear(1);
    // The column at j that g pulls back from the column at πj.
    let pull = |j: usize, column: &ListedColumn| {
        let a = groups[j];
        let constant =
            |i: usize| a.add(column.constants[pi[i]], at(&column.phi, b.sub(d[i], d[j])));
        let pulled = ListedColumn {
            phi: compose(&column.phi, alpha),
            rho: compose(&inverse(alpha), &column.rho),
            constants: (0..k).map(constant).collect(),
        };
        pulled.normal(&a.centraliser(&a.identity()))
    };
    let columns: Vec<Vec<ListedColumn>> = (0..k)
        .map(|j| all_columns(twist.base, &points, j, groups[j], involutory))
        .collect();
    let mut pulled: Vec<Vec<usize>> = Vec::new();
    for j in 0..k {
        let number = |column| columns[j].binary_search(&pull(j, column)).unwrap();
        pulled.push(columns[pi[j]].iter().map(number).collect());
    }
    // A mesh is the number of its column at each orbit.
    let is_fixed = |mesh: &[usize]| (0..k).all(|j| pulled[j][mesh[pi[j]]] == mesh[j]);
    let is_faithful = |mesh: &[usize]| {
        let survives = |y| (0..k).any(|j| at(&columns[j][mesh[j]].phi, y) != 0);
        b.elements().skip(1).all(survives)
    };
    let meshes = choices(columns.iter().map(|all| (0..all.len()).collect::<Vec<_>>()));
    meshes
        .iter()
        .filter(|mesh| is_fixed(mesh) && is_faithful(mesh))
        .count()
}

#[test]
fn a_fix_count_equals_a_direct_count_of_fixed_meshes() {
    let mut rng = StdRng::seed_from_u64(1);
    let mut nonzero = 0;
    let tuples = [
        "Z3,Z2,Z2,Z1",
        "Z2xZ2,Z2,Z2",
        "Z4,Z4,Z4",
        "Z9,Z3,Z3",
        "Z4,Z2,Z2,Z2",
        "Z4xZ2,Z2xZ2,Z2xZ2",
        "Z8,Z8",
    ];
    for tuple in tuples.map(|text| text.parse::<FibreTuple>().unwrap()) {
        let (fibres, orbits): (Vec<Group>, Vec<usize>) = tuple.kinds().unzip();
        for base in nonzero_bases(&tuple).chain([Base::zero()]) {
            for _ in 0..12 {
                let twist = Twist::all(base).choose(&mut rng).unwrap();
                let involutory = base
                    .b
                    .elements()
                    .all(|x| at(&base.s, x) == base.b.add(x, x))
                    && rng.random_bool(0.3);
                let class = if involutory {
                    "involutory-medial"
                } else {
                    "medial"
                };
                let variety = crate::Family::new(class.parse().unwrap()).variety();
                let all = representatives(twist, &orbits);
                let rank = rng.random_range(0..all.count().max(1));
                let compare = |representative: &Representative| {
                    if generates(twist, representative) {
                        let direct = fixed_meshes(twist, &fibres, representative, involutory);
                        let fix = FixCounter::new(twist, &fibres, &orbits, variety)
                            .fix(representative)?;
                        assert_eq!(
                            fix,
                            direct.into(),
                            "{tuple} over {base:?}: {representative:?}"
                        );
                        nonzero += usize::from(direct > 0);
                    }
                    Ok::<(), Error>(())
                };
                all.try_visit(rank..rank + 1, compare).unwrap();
            }
        }
    }
    assert!(
        nonzero > 50,
        "only {nonzero} representatives fixed anything"
    );
}
