//! Each property and each witness, from its definition.

use crate::brute::{self, RACKS, compose, group, inverse};
use crate::{cyclic, hard, listed, rack};
use itertools::Itertools;
use medial_core::{BigUint, Properties, Rack, Structure, Table, Witness};
use rand::prelude::*;
use std::collections::{BTreeSet, HashMap};

fn displacements(t: &Table) -> Vec<Vec<u16>> {
    t.rows()
        .map(|row| compose(row, &inverse(t.rows().next().unwrap())))
        .unique()
        .collect()
}

fn check_groups(t: &Table, found: &Properties) {
    let rows: Vec<Vec<u16>> = t.rows().map(<[u16]>::to_vec).unique().collect();
    let multiplications = group(&rows);
    assert_eq!(found.multiplications, multiplications.len().into(), "{t:?}");
    assert_eq!(
        found.displacements,
        group(&displacements(t)).len().into(),
        "{t:?}"
    );
    let orbits: BTreeSet<BTreeSet<u16>> = (0..t.size())
        .map(|x| multiplications.iter().map(|f| f[x]).collect())
        .collect();
    assert_eq!(
        found.orbit_sizes,
        orbits
            .iter()
            .map(BTreeSet::len)
            .sorted()
            .rev()
            .collect::<Vec<usize>>()
    );
    let orders: Vec<usize> = rows
        .iter()
        .map(|row| group(std::slice::from_ref(row)).len())
        .collect();
    let symmetry = (1..)
        .find(|n: &usize| orders.iter().all(|&order| n.is_multiple_of(order)))
        .unwrap();
    assert_eq!(
        (&found.symmetry, found.involutory),
        (&symmetry.into(), symmetry <= 2)
    );
    assert_eq!(
        (found.connected, found.faithful),
        (orbits.len() == 1, rows.len() == t.size())
    );
    assert_eq!(
        found.latin,
        t.transposed()
            .rows()
            .all(|column| column.iter().all_unique())
    );
}

/// Returns the congruences.
fn check_congruences(rack: &Rack, found: &Properties) -> BTreeSet<Vec<u16>> {
    let (t, mut listed) = (rack.table(), Vec::new());
    for congruence in rack.congruences() {
        let block = |x: u16| {
            congruence
                .blocks
                .iter()
                .position(|block| block.contains(&x))
                .unwrap() as u16
        };
        for (x, y) in (0..t.size() as u16).cartesian_product(0..t.size() as u16) {
            assert_eq!(
                block(t.product(x, y)),
                congruence.quotient.table().product(block(x), block(y))
            );
        }
        listed.push((0..t.size() as u16).map(block).collect::<Vec<u16>>());
    }
    let all = brute::congruences(t);
    assert!(listed.iter().sorted().eq(&all), "{t:?}");
    let above_equality = || all.iter().filter(|blocks| !blocks.iter().all_unique());
    let is_shared = |[x, y]: [usize; 2]| above_equality().all(|blocks| blocks[x] == blocks[y]);
    assert_eq!(
        found.subdirectly_irreducible,
        (0..t.size()).array_combinations().any(is_shared),
        "{t:?}"
    );
    assert_eq!(found.simple, all.len() == 2, "{t:?}");
    all
}

fn holds(witness: Witness, t: &Table, congruences: &BTreeSet<Vec<u16>>) -> bool {
    let (p, row) = (
        |x, y| t.product(x, y),
        |x: u16| t.rows().nth(x.into()).unwrap(),
    );
    let relating = |x: u16, y: u16| {
        congruences
            .iter()
            .filter(move |blocks| blocks[x as usize] == blocks[y as usize])
    };
    let lies_in =
        |x: u16, y: u16, [a, b]: [usize; 2]| relating(x, y).all(|blocks| blocks[a] == blocks[b]);
    match witness {
        Witness::NotConnected([x, y]) => group(&t.rows().map(<[u16]>::to_vec).collect::<Vec<_>>())
            .iter()
            .all(|f| f[x as usize] != y),
        Witness::NotLatin([x, y, z]) => x != y && p(x, z) == p(y, z),
        Witness::NotFaithful([x, y]) => x != y && row(x) == row(y),
        Witness::NotInvolutory([x, y]) => p(x, p(x, y)) != y,
        Witness::NotSimple([x, y]) => x != y && relating(x, y).count() > 1,
        Witness::NotSubdirectlyIrreducible([x, y, z, w]) => {
            let is_shared = |pair| lies_in(x, y, pair) && lies_in(z, w, pair);
            x != y && z != w && !(0..t.size()).array_combinations().any(is_shared)
        }
        Witness::NotQuasiAffine([x]) => {
            group(&displacements(t))
                .iter()
                .filter(|f| f[x as usize] == x)
                .count()
                > 1
        }
        Witness::NotAffine([x, y]) => t.rows().counts()[row(x)] != t.rows().counts()[row(y)],
        _ => false,
    }
}

/// Returns how often each property failed with a witness.
fn check_all(tables: impl Iterator<Item = Table>) -> HashMap<&'static str, usize> {
    let (mut rng, mut witnessed) = (StdRng::seed_from_u64(1), Vec::new());
    for table in tables {
        let (t, original) = (
            hard::relabelled(&table, &mut rng),
            rack(&table).properties(),
        );
        let found = rack(&t).properties();
        check_groups(&t, &found);
        let congruences = check_congruences(&rack(&t), &found);
        assert_eq!(
            found.automorphisms,
            brute::embeddings(&t, &t, &mut Vec::new(), usize::MAX).into(),
            "{t:?}"
        );
        let (all, p) = (|| 0..t.size() as u16, |x, y| t.product(x, y));
        let is_medial = itertools::iproduct!(all(), all(), all(), all())
            .all(|(x, y, z, w)| p(p(x, y), p(z, w)) == p(p(x, z), p(y, w)));
        assert_eq!(
            (found.medial_rack, found.quandle),
            (is_medial, all().all(|x| p(x, x) == x))
        );
        assert_eq!(
            (&found.label, &found.affine_form),
            (&original.label, &original.affine_form)
        );
        for &witness in &found.witnesses {
            assert!(holds(witness, &t, &congruences), "{witness:?} {t:?}");
            witnessed.push(witness.parts().0);
        }
    }
    witnessed.into_iter().counts()
}

#[test]
fn all_racks_to_size_6() {
    // OEIS A181770 and A181769.
    let count = |size: usize, quandles: bool| {
        RACKS
            .iter()
            .filter(|rack| rack.table().size() == size && (rack.is_quandle() || !quandles))
            .count()
    };
    assert_eq!(
        [1, 2, 3, 4, 5, 6].map(|size| count(size, false)),
        [1, 2, 6, 19, 74, 353]
    );
    assert_eq!(
        [1, 2, 3, 4, 5, 6].map(|size| count(size, true)),
        [1, 1, 3, 7, 22, 73]
    );
    let witnessed = check_all(RACKS.iter().map(|rack| rack.table().clone()));
    assert!(
        witnessed.len() == 8 && witnessed.values().all(|&count| count > 20),
        "{witnessed:?}"
    );
    assert!(
        witnessed["simple"] - witnessed["subdirectly_irreducible"] > 20,
        "{witnessed:?}"
    );
}

#[test]
fn medial_ones_of_sizes_7_to_9() {
    let quandles = listed(7, "medial", Structure::Quandles).chain(listed(
        9,
        "non-2-reductive",
        Structure::Quandles,
    ));
    let racks = (7..=9).flat_map(|size| listed(size, "non-2-reductive", Structure::Racks));
    assert!(check_all(quandles.chain(racks).map(|rack| rack.table().clone()))["simple"] > 260);
}

#[test]
fn larger_ones_that_are_not_medial() {
    let transpositions = brute::conjugates(&[1, 0, 2, 3]);
    let tables = [
        brute::conjugates(&[1, 2, 0, 3]),
        brute::conjugates(&[1, 0, 2, 3, 4]),
        hard::direct_product(&transpositions, &cyclic(2)),
    ];
    assert_eq!(check_all(tables.into_iter())["simple"], 2);
    for member in [
        &[1, 2, 0, 4, 3][..],
        &[1, 0, 3, 2, 4, 5],
        &[1, 2, 3, 4, 0],
        &[1, 2, 3, 0],
    ] {
        let t = hard::direct_product(&brute::conjugates(member), &cyclic(3));
        check_groups(&t, &rack(&t).properties());
    }
}

#[test]
fn the_groups_of_few_large_fibres() {
    let (mut rng, mut checked) = (StdRng::seed_from_u64(2), 0);
    for round in 0..60 {
        let t = hard::direct_product(&hard::random(30, &mut rng).1, &cyclic(1 + round % 3));
        let found = rack(&t).properties();
        if found.multiplications < BigUint::from(2000u32) {
            check_groups(&t, &found);
            checked += 1;
        }
    }
    assert!(checked > 30, "{checked}");
}

#[test]
fn groups_and_congruences_that_cannot_be_listed() {
    // The transpositions of 20 points generate S20, and their products A20.
    let swap: Vec<u16> = [1, 0].into_iter().chain(2..20).collect();
    let found = rack(&hard::relabelled(
        &brute::conjugates(&swap),
        &mut StdRng::seed_from_u64(3),
    ))
    .properties();
    let factorial: BigUint = (1..=20u32).product();
    assert_eq!(
        [
            found.automorphisms,
            found.multiplications,
            found.displacements * 2u8
        ],
        [(); 3].map(|()| factorial.clone())
    );
    assert!(found.simple && !found.latin);

    let projection = rack(&hard::affine("Z300", "1"));
    assert!(!projection.properties().subdirectly_irreducible);
    assert_eq!(
        projection
            .congruences()
            .map(|congruence| congruence.blocks.len())
            .take(3)
            .collect_vec(),
        [300, 299, 298]
    );
    // The Bell number B(8), and the subgroups of Z60.
    assert_eq!(
        [hard::affine("Z8", "1"), cyclic(60)].map(|t| rack(&t).congruences().count()),
        [4140, 12]
    );

    // One cycle of each prime length to 59, whose product is past 2^64.
    let primes = [
        2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59,
    ];
    let mut sigma: Vec<usize> = Vec::new();
    for p in primes {
        let start = sigma.len();
        sigma.extend((0..p).map(|i| start + (i + 1) % p));
    }
    let found = rack(&hard::table(sigma.len(), |_, y| sigma[y])).properties();
    assert_eq!(
        [found.symmetry, found.multiplications],
        [(); 2].map(|()| primes.iter().product::<BigUint>())
    );
}
