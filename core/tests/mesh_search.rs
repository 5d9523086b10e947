//! A search that shares no formula and no code with the count: every affine mesh, told apart by its
//! table.

use medial_core::{Class, count_by_orbits};
use std::collections::{BTreeMap, HashSet};

type Table = Vec<Vec<usize>>;

/// The addition tables of the abelian groups of an order below 8.
fn groups(n: usize) -> Vec<Table> {
    let table = |add: &dyn Fn(usize, usize) -> usize| {
        (0..n)
            .map(|x| (0..n).map(|y| add(x, y)).collect())
            .collect()
    };
    [table(&|x, y| (x + y) % n)]
        .into_iter()
        .chain((n == 4).then(|| table(&|x, y| x ^ y)))
        .collect()
}

fn product<T: Clone>(lists: Vec<Vec<T>>) -> Vec<Vec<T>> {
    lists.iter().fold(vec![vec![]], |all, list| {
        all.iter()
            .flat_map(|start| {
                list.iter()
                    .map(|x| [start.clone(), vec![x.clone()]].concat())
            })
            .collect()
    })
}

fn homomorphisms(a: &Table, b: &Table) -> Vec<Vec<usize>> {
    let mut maps = product(
        (0..a.len())
            .map(|x| (0..if x == 0 { 1 } else { b.len() }).collect())
            .collect(),
    );
    maps.retain(|f| (0..a.len()).all(|x| (0..a.len()).all(|y| f[a[x][y]] == b[f[x]][f[y]])));
    maps
}

fn fibre_tuples(size: usize, largest: usize) -> Vec<Vec<Table>> {
    let with = |n: usize| {
        product(vec![
            groups(n).into_iter().map(|a| vec![a]).collect(),
            fibre_tuples(size - n, n),
        ])
    };
    if size == 0 {
        vec![vec![]]
    } else {
        (1..=largest.min(size))
            .flat_map(with)
            .map(|parts| parts.concat())
            .collect()
    }
}

fn orbit_count(q: &Table) -> usize {
    let mut least: Vec<usize> = (0..q.len()).collect();
    for row in q.iter().cycle().take(q.len() * q.len()) {
        (0..q.len()).for_each(|y| least[y] = least[y].min(least[row[y]]));
    }
    least.into_iter().collect::<HashSet<_>>().len()
}

/// The sums of all meshes on these fibres that are medial quandles with the fibres as their orbits.
fn sums(fibres: &[Table]) -> Vec<Table> {
    let k = fibres.len();
    let pairs: Vec<(usize, usize)> = (0..k * k).map(|ij| (ij / k, ij % k)).collect();
    let elements: Vec<(usize, usize)> = (0..k)
        .flat_map(|i| (0..fibres[i].len()).map(move |a| (i, a)))
        .collect();
    let constants = product(
        pairs
            .iter()
            .map(|&(i, j)| (0..if i == j { 1 } else { fibres[j].len() }).collect())
            .collect(),
    );
    let mut found = Vec::new();
    for phi in product(
        pairs
            .iter()
            .map(|&(i, j)| homomorphisms(&fibres[i], &fibres[j]))
            .collect(),
    ) {
        let through = |i: usize, j: usize, m: usize, a: usize| phi[j * k + m][phi[i * k + j][a]];
        if !elements.iter().all(|&(i, a)| {
            pairs
                .iter()
                .all(|&(j, m)| through(i, j, m, a) == through(i, 0, m, a))
        }) {
            continue;
        }
        for c in &constants {
            let star = |(i, a): (usize, usize), (j, b): (usize, usize)| {
                let add = &fibres[j];
                let rest = (0..add.len())
                    .find(|&x| add[x][phi[j * k + j][b]] == b)
                    .unwrap();
                elements
                    .iter()
                    .position(|&e| e == (j, add[add[c[i * k + j]][phi[i * k + j][a]]][rest]))
                    .unwrap()
            };
            let q: Table = elements
                .iter()
                .map(|&x| elements.iter().map(|&y| star(x, y)).collect())
                .collect();
            let all = || (0..q.len()).flat_map(|x| (0..q.len()).map(move |y| (x, y)));
            let medial = || {
                all().all(|(x, y)| all().all(|(u, v)| q[q[x][y]][q[u][v]] == q[q[x][u]][q[y][v]]))
            };
            if all().all(|(x, y)| q[x].contains(&y)) && orbit_count(&q) == k && medial() {
                found.push(q);
            }
        }
    }
    found
}

fn isomorphic(p: &Table, q: &Table, map: &mut Vec<usize>) -> bool {
    let n = map.len();
    (0..n).all(|x| (0..n).all(|y| map.get(p[x][y]).is_none_or(|&z| z == q[map[x]][map[y]])))
        && (n == p.len()
            || (0..p.len()).any(|image| {
                map.truncate(n);
                !map.contains(&image) && {
                    map.push(image);
                    isomorphic(p, q, map)
                }
            }))
}

/// Whether a quandle is in a class, by the defining identities.
fn belongs(q: &Table, class: &str) -> bool {
    let n = q.len();
    let all = || (0..n).flat_map(|x| (0..n).map(move |y| (x, y)));
    let reductive = |m: usize| all().all(|(x, y)| (0..m).fold(x, |x, _| q[x][y]) == y);
    let reach = |y: usize| (0..n).map(|x| q[x][y]).collect::<HashSet<_>>();
    let orbit =
        |y: usize| (0..n).fold(reach(y), |set, _| set.into_iter().flat_map(reach).collect());
    match class {
        "medial" => true,
        "2-reductive" => reductive(2),
        "non-2-reductive" => !reductive(2),
        "reductive-not-2-reductive" => reductive(n) && !reductive(2),
        "non-reductive" => !reductive(n),
        "latin" => (0..n).all(|y| reach(y).len() == n),
        "latin-orbits" => (0..n).all(|y| {
            orbit(y).len() > 1
                && orbit(y)
                    .into_iter()
                    .map(|x| q[x][y])
                    .collect::<HashSet<_>>()
                    == orbit(y)
        }),
        _ => {
            all().all(|(x, y)| q[x][q[x][y]] == y)
                && belongs(q, class.strip_prefix("involutory-").unwrap())
        }
    }
}

#[test]
fn every_class_to_size_7_equals_a_search_of_all_meshes() {
    for size in 1..=7 {
        let mut quandles: Vec<Table> = Vec::new();
        for fibres in fibre_tuples(size, size) {
            let start = quandles.len();
            for q in sums(&fibres) {
                if !quandles[start..]
                    .iter()
                    .any(|p| isomorphic(p, &q, &mut Vec::new()))
                {
                    quandles.push(q);
                }
            }
        }
        for class in Class::all() {
            let mut searched = BTreeMap::new();
            for q in quandles.iter().filter(|q| belongs(q, &class.to_string())) {
                *searched.entry(orbit_count(q)).or_insert(0u32) += 1;
            }
            let searched: Vec<_> = searched
                .into_iter()
                .map(|(orbits, count)| (orbits, count.into()))
                .collect();
            assert_eq!(
                count_by_orbits(size, class).unwrap(),
                searched,
                "{class} of size {size}"
            );
        }
    }
}
