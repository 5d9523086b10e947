//! Draws against lists and counts. The seeds are fixed, so no test fails by chance on another day.

use medial_core::{BigUint, Draws, Family, FibreTuple, Listing, Mesh, Shard};
use std::collections::BTreeMap;

/// Within four standard deviations of what chi-square should be.
#[track_caller]
fn assert_fits(observed_and_expected: impl Iterator<Item = (f64, f64)>, what: &str) {
    let terms: Vec<f64> = observed_and_expected
        .map(|(seen, mean)| (seen - mean).powi(2) / mean)
        .collect();
    let (sum, freedom) = (terms.iter().sum::<f64>(), terms.len() as f64 - 1.0);
    assert!(
        freedom >= 1.0 && sum < freedom + 4.0 * (2.0 * freedom).sqrt() + 2.0,
        "{what}: {sum} for {freedom}"
    );
}

fn class_of(mesh: &Mesh) -> medial_core::Table {
    medial_core::Quandle::new(mesh.table())
        .unwrap()
        .quick_canonical()
        .quandle
        .table()
        .clone()
}

#[test]
fn every_class_of_a_list_is_drawn_equally_often() {
    for (size, family, fibres) in [
        (6, "medial", None),
        (7, "3-symmetric", None),
        (12, "non-2-reductive", None),
        (15, "non-2-reductive", None),
        (16, "reductive-not-2-reductive; orbits 2..3", None),
        (
            27,
            "reductive-not-2-reductive; J = (s^2 - 3s + 3); orbits 2..3",
            None,
        ),
        (25, "latin", None),
        (8, "medial", Some("Z2,Z2,Z2,Z2")),
        (12, "medial", Some("Z4,Z4,Z4")),
        (24, "non-2-reductive", Some("Z4xZ2,Z4xZ2,Z4xZ2")),
    ] {
        let (family, fibres) = (
            Family::parse(family).unwrap(),
            fibres.map(|tuple| tuple.parse().unwrap()),
        );
        let mut seen = BTreeMap::new();
        let listing = Listing::of(size, family, fibres.clone()).unwrap();
        listing
            .try_for_each(Shard::WHOLE, |mesh| {
                seen.insert(class_of(mesh), 0.0).map_or(Ok(()), Err)
            })
            .unwrap();
        let draws = Draws::new(size, family, fibres, 1).unwrap();
        assert_eq!(*draws.classes(), seen.len().into());
        let each = (6000 / seen.len()).clamp(12, 200);
        for mesh in draws.take(each * seen.len()) {
            *seen
                .get_mut(&class_of(&mesh.unwrap()))
                .expect("a draw is in its class") += 1.0;
        }
        assert_fits(
            seen.into_values().map(|seen| (seen, each as f64)),
            &format!("{family}, size {size}"),
        );
    }
}

#[test]
fn the_orbits_at_size_48_follow_their_counts() {
    for (family, draws) in [
        ("medial", 1000),
        ("reductive-not-2-reductive; of racks", 300),
    ] {
        let family = Family::parse(family).unwrap();
        let (counts, mut seen) = (family.count_by_orbits(48).unwrap(), [0.0; 49]);
        for mesh in Draws::new(48, family, None, 2).unwrap().take(draws) {
            let table = mesh.unwrap().table();
            assert!(table.is_rack());
            seen[crate::orbits(48, table.rows().take(48).collect::<Vec<_>>().into_iter())] += 1.0;
        }
        let total: BigUint = counts.iter().map(|(_, count)| count).sum();
        let mean = |count: &BigUint| {
            (count * draws * 1000u32 / &total)
                .to_string()
                .parse::<f64>()
                .unwrap()
                / 1000.0
        };
        let cases = counts
            .iter()
            .map(|(orbits, count)| (seen[*orbits], mean(count)));
        assert_fits(cases.filter(|&(_, mean)| mean >= 3.0), &family.to_string());
    }
}

/// The weights of a tuple come from the flats, and its count from the representatives one by one.
#[test]
fn the_weights_of_each_fibre_tuple_add_up_to_its_count() {
    let mut tuples = 0;
    for (family, size) in [
        ("reductive-not-2-reductive", 18),
        ("4-symmetric; of racks", 10),
        ("non-2-reductive", 20),
    ] {
        let family = Family::parse(family).unwrap();
        for (tuple, count) in family.count_by_fibres(size).unwrap() {
            let mut draws = Draws::new(size, family, Some(tuple.clone()), 3).unwrap();
            assert_eq!(
                (
                    draws.classes().clone(),
                    draws.next().unwrap().unwrap().fibres()
                ),
                (count, tuple)
            );
            tuples += 1;
        }
    }
    assert!(tuples > 200, "{tuples}");
    let beyond_128_bits: FibreTuple = format!("Z16{}", ",Z1".repeat(32)).parse().unwrap();
    let mut draws = Draws::new(
        48,
        crate::medial(medial_core::Structure::Racks),
        Some(beyond_128_bits.clone()),
        1,
    )
    .unwrap();
    assert_eq!(draws.next().unwrap().unwrap().fibres(), beyond_128_bits);
}

/// Users record seeds. If this fails, the change breaks them: undo it, and never update the number.
#[test]
fn a_seed_gives_the_draws_of_the_first_release() {
    let mut hash: u64 = 0;
    for (size, family) in [
        (9, "medial"),
        (30, "medial; of racks"),
        (24, "non-2-reductive"),
        (12, "non-reductive"),
    ] {
        for mesh in Draws::new(size, Family::parse(family).unwrap(), None, 2026)
            .unwrap()
            .take(20)
        {
            let entries = mesh
                .unwrap()
                .table()
                .rows()
                .flatten()
                .copied()
                .collect::<Vec<u16>>();
            hash = entries.into_iter().fold(hash, |hash, x| {
                (hash ^ u64::from(x)).wrapping_mul(0x100_0000_01b3)
            });
        }
    }
    assert_eq!(hash, 13_272_005_717_971_850_330);
}
