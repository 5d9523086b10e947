//! Laws, meshes and canonical forms, against brute force on seeded input.

use medial_core::{BigUint, Class, Listing, Mesh, Quandle, Shard, Table, Violation};
use rand::prelude::*;
use serde_json::json;

fn table(n: usize, product: impl Fn(usize, usize) -> usize) -> Table {
    Table::new(
        n,
        (0..n * n).map(|i| product(i / n, i % n) as u16).collect(),
    )
    .unwrap()
}

fn listed(size: usize, class: Class) -> Vec<Table> {
    let mut all = Vec::new();
    let keep = |mesh: &Mesh| {
        all.push(mesh.table());
        Ok::<(), ()>(())
    };
    Listing::new(size, class, None)
        .unwrap()
        .try_for_each(Shard::WHOLE, keep)
        .unwrap();
    all
}

fn relabelled(t: &Table, rng: &mut StdRng) -> Table {
    let mut order: Vec<u16> = (0..t.size() as u16).collect();
    order.shuffle(rng);
    let mut names = vec![0; t.size()];
    order
        .iter()
        .enumerate()
        .for_each(|(name, &x)| names[x as usize] = name);
    table(t.size(), |x, y| {
        names[t.product(order[x], order[y]) as usize]
    })
}

fn direct_product(a: &Table, b: &Table) -> Table {
    let m = b.size();
    let product = |x: usize, y: usize| {
        a.product((x / m) as u16, (y / m) as u16) as usize * m
            + b.product((x % m) as u16, (y % m) as u16) as usize
    };
    table(a.size() * m, product)
}

/// The 2-reductive quandle with fibres Z2 whose constants are the arcs of a graph.
fn of_graph(vertices: usize, arc: impl Fn(usize, usize) -> bool) -> Table {
    table(2 * vertices, |x, y| {
        y ^ usize::from(x / 2 != y / 2 && arc(x / 2, y / 2))
    })
}

/// Components of 16 vertices that refinement cannot tell apart: the 4 × 4 rook's graph, or
/// Shrikhande's.
fn strongly_regular(rooks: &[bool]) -> Table {
    of_graph(16 * rooks.len(), |a, b| {
        let step = ((a / 4 + 3 * (b / 4)) % 4, (a + 3 * b) % 4);
        let shrikhande = [(0, 1), (0, 3), (1, 0), (3, 0), (1, 1), (3, 3)].contains(&step);
        a / 16 == b / 16
            && if rooks[a / 16] {
                step.0 * step.1 == 0
            } else {
                shrikhande
            }
    })
}

/// The transpositions of `points` points under conjugation, which is not medial from 4 on.
fn transpositions(points: usize) -> Table {
    let pairs: Vec<[usize; 2]> = (0..points)
        .flat_map(|b| (0..b).map(move |a| [a, b]))
        .collect();
    table(pairs.len(), |x, y| {
        let [a, b] = pairs[x];
        let [c, d] = pairs[y].map(|p| {
            if p == a {
                b
            } else if p == b {
                a
            } else {
                p
            }
        });
        pairs
            .iter()
            .position(|&pair| pair == [c.min(d), c.max(d)])
            .unwrap()
    })
}

fn affine(group: &str, matrix: &str) -> Table {
    Mesh::affine(group, matrix).unwrap().table()
}

fn larger_examples() -> Vec<Table> {
    vec![
        affine("Z127", "3"),
        affine("Z64", "33"),
        affine("Z9xZ3xZ3", "-1"),
        affine("Z2xZ4xZ8", "3"),
        affine(
            "Z2xZ2xZ2xZ2xZ2",
            "[[1,1,0,0,0],[0,1,1,0,0],[0,0,1,0,0],[0,0,0,0,1],[0,0,0,1,1]]",
        ),
        of_graph(24, |a, b| a / 8 == b / 8 && (a + 1) % 8 == b % 8),
        of_graph(29, |a, b| (1..29).any(|x| (a + x * x) % 29 == b)),
        strongly_regular(&[true, false, false, true, false]),
        transpositions(7),
        direct_product(&transpositions(4), &affine("Z8", "3")),
    ]
}

fn automorphisms_by_search(t: &Table, images: &mut Vec<u16>) -> u64 {
    let known = images.len() as u16;
    let keeps = |x: u16, y: u16| {
        images
            .get(t.product(x, y) as usize)
            .is_none_or(|&z| z == t.product(images[x as usize], images[y as usize]))
    };
    if !(0..known).all(|x| (0..known).all(|y| keeps(x, y))) {
        return 0;
    }
    let free: Vec<u16> = (0..t.size() as u16)
        .filter(|y| !images.contains(y))
        .collect();
    let deeper = free.iter().map(|&y| {
        images.push(y);
        (automorphisms_by_search(t, images), images.pop()).0
    });
    deeper.sum::<u64>() + u64::from(free.is_empty())
}

fn breaks(t: &Table, violation: Violation) -> bool {
    let p = |x, y| t.product(x, y);
    match violation {
        Violation::Idempotence([x]) => p(x, x) != x,
        Violation::Cancellation([x, y, z]) => y != z && p(x, y) == p(x, z),
        Violation::Distributivity([x, y, z]) => p(x, p(y, z)) != p(p(x, y), p(x, z)),
        Violation::Mediality([x, y, z, w]) => p(p(x, y), p(z, w)) != p(p(x, z), p(y, w)),
    }
}

/// Whether it is a quandle, and whether a medial one, by every law on all elements.
fn by_brute_force(t: &Table) -> (bool, bool) {
    let n = t.size();
    let all =
        || (0..n.pow(4)).map(|i| [1, n, n * n, n * n * n].map(|place| (i / place % n) as u16));
    let laws = |[x, y, z, _]: [u16; 4]| {
        [
            Violation::Idempotence([x]),
            Violation::Cancellation([x, y, z]),
            Violation::Distributivity([x, y, z]),
        ]
    };
    let quandle = !all()
        .take(n.pow(3))
        .flat_map(laws)
        .any(|law| breaks(t, law));
    (
        quandle,
        quandle && !all().any(|elements| breaks(t, Violation::Mediality(elements))),
    )
}

#[test]
fn verdicts_and_their_witnesses_match_brute_force() {
    let mut rng = StdRng::seed_from_u64(5);
    let mut seeds: Vec<Table> = (3..=8)
        .flat_map(|size| listed(size, Class::MEDIAL))
        .collect();
    seeds.extend(vec![transpositions(4); 100]);
    let mut tally = [0; 3];
    for _ in 0..12_000 {
        let seed = relabelled(seeds.choose(&mut rng).unwrap(), &mut rng);
        let (n, mut entries) = (seed.size(), seed.rows().collect::<Vec<_>>().concat());
        for _ in 0..rng.random_range(0..3) {
            let [x, y, z] = [(); 3].map(|()| rng.random_range(0..n));
            match rng.random_range(0..8) {
                0 => entries[x * n + y] = z as u16,
                1..4 => entries.copy_within(y * n..y * n + n, x * n),
                _ => entries.swap(x * n + y, x * n + z),
            }
        }
        let t = Table::new(n, entries).unwrap();
        let quandle = Quandle::new(t.clone());
        let verdict = (
            quandle.is_ok(),
            quandle
                .as_ref()
                .is_ok_and(|quandle| quandle.mesh().is_some()),
        );
        assert_eq!(verdict, by_brute_force(&t), "{t:?}");
        let violation = quandle.map_or_else(Some, |quandle| quandle.medial_violation());
        assert!(
            violation.map_or(verdict.1, |violation| breaks(&t, violation)),
            "{t:?}"
        );
        tally[usize::from(verdict.0) + usize::from(verdict.1)] += 1;
    }
    assert!(tally.iter().all(|&cases| cases > 200), "{tally:?}");
}

#[test]
fn the_axioms_match_their_definitions_on_random_cyclic_meshes() {
    let (mut rng, mut seen) = (StdRng::seed_from_u64(6), std::collections::BTreeSet::new());
    for _ in 0..20_000 {
        let orders: Vec<usize> = (0..rng.random_range(1..=3))
            .map(|_| *[2, 2, 3, 4, 4].choose(&mut rng).unwrap())
            .collect();
        let k = orders.len();
        let mut matrix = |density: f64| -> Vec<Vec<usize>> {
            let mut entry = |&order: &usize| {
                if rng.random_bool(density) {
                    rng.random_range(0..order)
                } else {
                    0
                }
            };
            (0..k)
                .map(|_| orders.iter().map(&mut entry).collect())
                .collect()
        };
        let (phi, c) = (matrix(0.4), matrix(0.4));
        let triples = || (0..k * k * k).map(|t| (t % k, t / k % k, t / k / k));
        let failures = [
            (
                "homomorphism",
                triples().any(|(i, j, _)| !(orders[i] * phi[i][j]).is_multiple_of(orders[j])),
            ),
            (
                "(M1)",
                (0..k).any(|i| (1..orders[i]).any(|a| a * phi[i][i] % orders[i] == a)),
            ),
            ("(M2)", (0..k).any(|i| c[i][i] != 0)),
            (
                "(M3)",
                triples().any(|(i, j, l)| {
                    phi[j][l] * phi[i][j] % orders[l] != phi[0][l] * phi[i][0] % orders[l]
                }),
            ),
            (
                "(M4)",
                triples().any(|(i, j, l)| {
                    (phi[j][l] * c[i][j] + phi[l][l] * c[j][l]) % orders[l]
                        != phi[l][l] * c[i][l] % orders[l]
                }),
            ),
        ];
        let fibres: Vec<String> = orders.iter().map(|order| format!("Z{order}")).collect();
        let text = json!({"fibres": fibres, "phi": phi, "c": c}).to_string();
        let failure = failures
            .into_iter()
            .find(|&(_, fails)| fails)
            .map(|(name, _)| name);
        match (text.parse::<Mesh>(), failure) {
            (Ok(mesh), None) => assert_eq!(by_brute_force(&mesh.table()), (true, true), "{text}"),
            (Err(error), Some(name)) => {
                assert!(error.to_string().contains(name), "{text}: {error}")
            }
            (outcome, _) => panic!("{text}: {outcome:?}, not {failure:?}"),
        }
        seen.insert(failure);
    }
    assert_eq!(seen.len(), 6);
}

#[test]
fn an_affine_matrix_acts_on_column_vectors_in_the_factors_as_written() {
    let f = |[a, b]: [usize; 2]| [a, 2 * a + 3 * b];
    let product = |x: usize, y: usize| {
        let moved = f([(y % 2 + x % 2) % 2, (y / 2 + 4 - x / 2) % 4]);
        (x % 2 + moved[0]) % 2 + 2 * ((x / 2 + moved[1]) % 4)
    };
    assert_eq!(affine("Z2xZ4", "[[1,0],[2,3]]"), table(8, product));
    for (group, matrix) in [
        ("Z4", "2"),
        ("Z2xZ4", "[[1,0],[1,1]]"),
        ("Z2xZ2", "[[1,0]]"),
        ("Z5", "1.5"),
        ("Z4097", "1"),
    ] {
        assert!(Mesh::affine(group, matrix).is_err(), "{group} {matrix}");
    }
}

#[test]
fn relabelling_changes_no_canonical_form_and_the_mesh_gives_the_table_back() {
    let mut rng = StdRng::seed_from_u64(7);
    let rare = listed(16, "non-2-reductive".parse().unwrap())
        .into_iter()
        .step_by(7);
    let tables = (1..=8)
        .flat_map(|size| listed(size, Class::MEDIAL))
        .chain(rare);
    for t in tables.chain(larger_examples().into_iter().flat_map(|t| vec![t; 4])) {
        let [quandle, other] =
            [t.clone(), relabelled(&t, &mut rng)].map(|t| Quandle::new(t).unwrap());
        let (form, other_form) = (quandle.canonical(), other.canonical());
        assert_eq!(
            (form.quandle.table(), &form.automorphisms),
            (other_form.quandle.table(), &other_form.automorphisms)
        );
        assert_eq!(
            form.quandle.canonical().quandle.table(),
            form.quandle.table()
        );
        let images = quandle.isomorphism(&other).unwrap().unwrap();
        let keeps = |x: u16, y: u16| {
            images[t.product(x, y) as usize]
                == other
                    .table()
                    .product(images[x as usize], images[y as usize])
        };
        assert!((0..t.size() as u16).all(|x| (0..t.size() as u16).all(|y| keeps(x, y))));
        if let Some(mesh) = other_form.quandle.mesh() {
            assert_eq!(
                &mesh.to_string().parse::<Mesh>().unwrap().table(),
                form.quandle.table()
            );
            let [latin, reductive] = other.factors().unwrap();
            assert!(latin.is_latin() && reductive.reductivity().is_some());
            let product = Quandle::new(direct_product(latin.table(), reductive.table())).unwrap();
            assert!(product.isomorphism(&quandle).unwrap().is_ok());
        }
    }
}

#[test]
fn automorphism_counts_equal_brute_force() {
    let mut rng = StdRng::seed_from_u64(8);
    let rare = listed(12, "non-2-reductive".parse().unwrap());
    for t in (1..=8)
        .flat_map(|size| listed(size, Class::MEDIAL))
        .chain(rare)
        .chain([transpositions(4), transpositions(5)])
    {
        let found = Quandle::new(relabelled(&t, &mut rng))
            .unwrap()
            .canonical()
            .automorphisms;
        assert_eq!(
            found,
            automorphisms_by_search(&t, &mut Vec::new()).into(),
            "{t:?}"
        );
    }
}

#[test]
fn graphs_that_refinement_cannot_tell_apart_are_told_apart() {
    let quandle = |t: Table| Quandle::new(t).unwrap();
    let cycles = |length: usize| {
        quandle(of_graph(16, |a, b| {
            a / length == b / length && (a + 1) % length == b % length
        }))
    };
    assert!(cycles(16).isomorphism(&cycles(8)).unwrap().is_err());
    let [first, same, other] = [
        [true, true, false],
        [false, true, true],
        [true, false, false],
    ]
    .map(|rooks| quandle(strongly_regular(&rooks)));
    assert!(
        first.isomorphism(&same).unwrap().is_ok() && first.isomorphism(&other).unwrap().is_err()
    );
    // The rook's graph has 2 · 4!² automorphisms and Shrikhande's 192, and each fibre can be
    // flipped.
    assert_eq!(
        first.canonical().automorphisms,
        BigUint::from(2u32 * 1152 * 1152 * 192) << 48
    );
}

/// Users store canonical tables. If this fails, the change breaks them: undo it, and never update
/// the number.
#[test]
fn canonical_forms_are_those_of_the_first_release() {
    let small = (1..=8).flat_map(|size| listed(size, Class::MEDIAL));
    let all = small
        .chain(listed(12, "non-2-reductive".parse().unwrap()))
        .chain(larger_examples());
    let hash = |t: Table| {
        let form = Quandle::new(t).unwrap().canonical().quandle;
        form.table()
            .rows()
            .flatten()
            .fold(0xcbf2_9ce4_8422_2325, |h: u64, &x| {
                (h ^ u64::from(x)).wrapping_mul(0x100_0000_01b3)
            })
    };
    assert_eq!(
        all.map(hash).fold(0, u64::wrapping_add),
        16510556861478720609
    );
}
