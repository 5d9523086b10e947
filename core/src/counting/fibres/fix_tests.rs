//! The fix count against a direct count of fixed meshes, with no Möbius function and no conjugacy classes.

use super::*;
use crate::algebra::cayley::{Cayley, Element, Map};
use crate::algebra::subgroup::Subgroup;
use crate::counting::burnside::representative::{generates, points, representatives};
use crate::counting::fibres::nonzero_bases;
use crate::integer::choices;
use rand::prelude::*;
use std::collections::BTreeSet;

/// A column: `φ`, `ρ` and the constants.
type Column = (Map, Map, Map);

/// The least column that an automorphism of the fibre makes of this one.
fn normal(automorphisms: &[Map], (phi, rho, constants): &Column) -> Column {
    use crate::algebra::cayley::{compose, inverse};
    let moved = |psi: &Map| {
        (
            compose(psi, phi),
            compose(rho, &inverse(psi)),
            compose(psi, constants),
        )
    };
    automorphisms.iter().map(moved).min().unwrap()
}

fn all_columns(
    base: &Base,
    points: &[Element],
    j: usize,
    a: &Cayley,
    involutory: bool,
) -> BTreeSet<Column> {
    let (b, automorphisms) = (base.b, a.centraliser(&a.identity()));
    let mut all = BTreeSet::new();
    for rho in a.homomorphisms(b) {
        for phi in b
            .homomorphisms(a)
            .filter(|phi| b.elements().all(|y| at(&rho, at(phi, y)) == at(&base.s, y)))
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
                if constants
                    .iter()
                    .fold(Subgroup::image(&phi), |span, &c| span.with(a, c))
                    .order()
                    == a.order
                {
                    all.insert(normal(
                        &automorphisms,
                        &(phi.clone(), rho.clone(), constants),
                    ));
                }
            }
        }
    }
    all
}

fn fixed_meshes(
    twist: &Twist,
    fibres: &[Group],
    representative: &Representative,
    involutory: bool,
) -> usize {
    let (mut b, mut pi, mut d, mut groups) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for &(cycle, _) in representative.iter().flat_map(|pick| vec![pick; pick.1]) {
        let start = b.len();
        b.extend(points(twist, cycle.length, cycle.colour));
        pi.extend((1..=cycle.length).map(|t| start + t % cycle.length));
        d.extend((1..=cycle.length).map(|t| {
            if t == cycle.length {
                cycle.colour.delta
            } else {
                0
            }
        }));
        groups.extend(vec![Cayley::of(fibres[cycle.kind]); cycle.length]);
    }
    let alpha = twist.linear(1);
    // The column at j that g pulls back from the column at πj.
    let pull = |j: usize, (phi, rho, constants): &Column| {
        let (a, back) = (groups[j], crate::algebra::cayley::inverse(alpha));
        let constant = |i: usize| a.add(constants[pi[i]], at(phi, twist.base.b.sub(d[i], d[j])));
        let phi = alpha.iter().map(|&y| at(phi, y)).collect();
        let column = (
            phi,
            rho.iter().map(|&y| at(&back, y)).collect(),
            (0..b.len()).map(constant).collect(),
        );
        normal(&a.centraliser(&a.identity()), &column)
    };
    let columns: Vec<Vec<Column>> = (0..b.len())
        .map(|j| {
            all_columns(twist.base, &b, j, groups[j], involutory)
                .into_iter()
                .collect()
        })
        .collect();
    let pulled: Vec<Vec<usize>> = (0..b.len())
        .map(|j| {
            columns[pi[j]]
                .iter()
                .map(|column| columns[j].binary_search(&pull(j, column)).unwrap())
                .collect()
        })
        .collect();
    let faithful = |mesh: &[usize]| {
        twist
            .base
            .b
            .elements()
            .skip(1)
            .all(|y| (0..b.len()).any(|j| at(&columns[j][mesh[j]].0, y) != 0))
    };
    let meshes = choices(columns.iter().map(|all| (0..all.len()).collect::<Vec<_>>()));
    meshes
        .iter()
        .filter(|mesh| (0..b.len()).all(|j| pulled[j][mesh[pi[j]]] == mesh[j]) && faithful(mesh))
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
