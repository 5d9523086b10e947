//! Affine quandles, their subquandles and their quotients.

use crate::{brute, hard, listed, rack};
use itertools::Itertools;
use medial_core::{Class, Listing, Mesh, Rack, Structure, Table};
use std::collections::{BTreeMap, BTreeSet};

fn published(sequence: &str, size: usize) -> usize {
    let start = format!("{sequence}\t{size}\t");
    let row = include_str!("../data/affine-and-simple.tsv")
        .lines()
        .find_map(|line| line.strip_prefix(&start));
    row.unwrap().split('\t').next().unwrap().parse().unwrap()
}

/// Whether it is affine; if so, its group and map must give it back.
fn is_affine(quandle: &Rack) -> bool {
    let found = quandle.properties();
    if let Some(form) = &found.affine_form {
        let built = Rack::from(&Mesh::affine(&form.group.to_string(), &form.map()).unwrap());
        assert!(
            built.isomorphism(quandle).unwrap().is_ok(),
            "{form} for {quandle:?}"
        );
    }
    assert_eq!(found.affine, found.affine_form.is_some());
    found.affine
}

/// The lists of invariant factors with this product, each of which divides `bound`.
fn groups(order: usize, bound: usize) -> Vec<Vec<usize>> {
    let first =
        (2..=order).filter(|&factor| order.is_multiple_of(factor) && bound.is_multiple_of(factor));
    let longer = |factor| {
        groups(order / factor, factor)
            .into_iter()
            .map(move |rest| [vec![factor], rest].concat())
    };
    if order == 1 {
        vec![Vec::new()]
    } else {
        first.flat_map(longer).collect()
    }
}

/// One `Aff(A, f)` from each class, by trying every matrix on each group that has at most two
/// factors or order 8.
fn affine_quandles(size: usize) -> Vec<Table> {
    let mut classes = BTreeMap::new();
    for factors in groups(size, size)
        .into_iter()
        .filter(|factors| factors.len() <= 2 || size == 8)
    {
        let group = factors
            .iter()
            .chain(&[1])
            .map(|factor| format!("Z{factor}"))
            .join("x");
        let rank = factors.len();
        for entries in (0..rank * rank)
            .map(|i| 0..factors[i / rank])
            .multi_cartesian_product()
        {
            if let Ok(mesh) = Mesh::affine(
                &group,
                &format!("{:?}", entries.chunks(rank.max(1)).collect_vec()),
            ) {
                classes
                    .entry(Rack::from(&mesh).label())
                    .or_insert(mesh.table());
            }
        }
    }
    classes.into_values().collect()
}

/// The orbits of an affine quandle are all one group. `MEDIAL_AFFINE` sets the last size.
#[test]
fn the_affine_quandles_of_the_lists_are_a193024() {
    for size in 1..=std::env::var("MEDIAL_AFFINE").map_or(11usize, |size| size.parse().unwrap()) {
        let mut count = 0;
        for factors in (1..=size)
            .filter(|&order| size.is_multiple_of(order))
            .flat_map(|order| groups(order, order))
        {
            let group = factors
                .iter()
                .chain(&[1])
                .map(|factor| format!("Z{factor}"))
                .join("x");
            let fibres = vec![group; size / factors.iter().product::<usize>()]
                .join(",")
                .parse()
                .unwrap();
            count += Listing::new(size, Class::MEDIAL, Some(fibres))
                .unwrap()
                .racks()
                .filter(is_affine)
                .count();
        }
        assert_eq!(count, published("affine-quandles", size), "size {size}");
    }
    assert_eq!(
        listed(8, "medial", Structure::Racks)
            .filter(is_affine)
            .count(),
        published("affine-quandles", 8)
    );
}

#[test]
fn every_affine_quandle_is_known_and_given_back() {
    for size in (2..=36).filter(|&size| size != 25) {
        let all = affine_quandles(size);
        assert!(
            all.iter().all(|table| is_affine(&rack(table))),
            "size {size}"
        );
        if size == 8 || groups(size, size).iter().all(|factors| factors.len() <= 2) {
            assert_eq!(all.len(), published("affine-quandles", size), "size {size}");
        }
    }
    let jordan = "[[1,1,0,0],[0,1,1,0],[0,0,1,0],[0,0,0,3]]";
    for (group, f) in [
        ("Z4xZ4xZ4xZ4", jordan),
        ("Z256", "17"),
        ("Z27xZ9", "[[4,3],[1,7]]"),
        ("Z8xZ4xZ2", "-1"),
    ] {
        assert!(is_affine(&rack(&hard::affine(group, f))), "{group}");
    }
}

/// A simple quandle of prime-power size above 2 is latin and affine.
#[test]
fn the_simple_quandles_of_prime_power_size_are_a196111() {
    for size in [
        3, 4, 5, 7, 8, 9, 11, 13, 16, 17, 19, 23, 25, 27, 29, 31, 32, 37, 41, 43, 47,
    ] {
        let simple = listed(size, "latin", Structure::Quandles)
            .filter(|quandle| quandle.properties().simple);
        assert_eq!(
            simple.count(),
            published("simple-quandles", size),
            "size {size}"
        );
    }
    for size in 2..=8 {
        let simple = listed(size, "medial", Structure::Quandles)
            .filter(|quandle| quandle.properties().simple);
        assert_eq!(
            simple.count(),
            published("simple-quandles", size),
            "size {size}"
        );
    }
}

fn labels_with(property: fn(&medial_core::Properties) -> bool, most: usize) -> BTreeSet<String> {
    let all = (1..=most)
        .flat_map(|size| listed(size, "medial", Structure::Quandles))
        .map(|rack| rack.properties());
    all.filter(property)
        .map(|found| found.label.unwrap())
        .collect()
}

/// The subquandles with at most so many elements that hold 0. Every other is a shift of one of
/// them.
fn subquandles(t: &Table, most: usize) -> BTreeSet<Vec<u16>> {
    let (mut all, mut waiting) = (BTreeSet::from([vec![0]]), vec![vec![0]]);
    while let Some(smaller) = waiting.pop() {
        for x in 0..t.size() as u16 {
            let mut set: BTreeSet<u16> = smaller.iter().copied().chain([x]).collect();
            let mut before = 0;
            while before < set.len() && set.len() <= most {
                before = set.len();
                set = set
                    .iter()
                    .cartesian_product(&set)
                    .map(|(&a, &b)| t.product(a, b))
                    .collect();
            }
            if set.len() <= most && all.insert(set.iter().copied().collect()) {
                waiting.push(set.into_iter().collect());
            }
        }
    }
    all
}

#[test]
fn the_quasi_affine_quandles_are_the_subquandles_of_affine_ones() {
    let mut found = BTreeSet::new();
    // Larger projection quandles have very many subsets, and no new ones.
    for t in (2..=16)
        .flat_map(affine_quandles)
        .filter(|t| t.size() <= 7 || !t.rows().all_equal())
    {
        for set in subquandles(&t, 7) {
            let place = |x: usize, y: usize| set.binary_search(&t.product(set[x], set[y])).unwrap();
            found.insert(rack(&hard::table(set.len(), place)).label().unwrap());
        }
    }
    assert_eq!(found, labels_with(|properties| properties.quasi_affine, 7));
    assert!(found.len() > labels_with(|properties| properties.affine, 7).len());
}

#[test]
fn the_images_of_affine_quandles_are_their_quotients() {
    let mut found = BTreeSet::new();
    // Many orbits make very many congruences.
    for quandle in (2..=24)
        .flat_map(affine_quandles)
        .map(|t| rack(&t))
        .filter(|quandle| quandle.orbits().len() <= 6)
    {
        let small = quandle
            .congruences()
            .filter(|congruence| congruence.blocks.len() <= 5);
        found.extend(small.map(|congruence| congruence.quotient.label().unwrap()));
    }
    assert_eq!(
        found,
        labels_with(|properties| properties.image_of_affine, 5)
    );
    assert!(found.len() > labels_with(|properties| properties.affine, 5).len());
    assert!(
        brute::RACKS
            .iter()
            .all(|rack| rack.mesh().is_some() || !rack.properties().image_of_affine)
    );
}
