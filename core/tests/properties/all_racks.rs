//! The counts and lists of racks that need not be medial.

use crate::brute::RACKS;
use itertools::Itertools;
use medial_core::{
    AnyListing, BigUint, Draws, Family, Listing, Member, Rack, Shard, Structure, Table,
};
use std::collections::{BTreeMap, BTreeSet};

fn family(class: &str, structure: &str) -> Family {
    Family::new(class.parse().unwrap()).of(structure.parse().unwrap())
}

fn tables(size: usize, family: Family, shard: Shard) -> Vec<Table> {
    let table = |member| match member {
        Member::Medial(mesh) => mesh.table(),
        Member::NonMedial(table) => table,
    };
    AnyListing::of(size, family, None)
        .unwrap()
        .members(shard)
        .map(table)
        .collect()
}

fn form(table: Table) -> Table {
    Rack::new(table).unwrap().canonical().rack.table().clone()
}

#[test]
fn every_published_term_agrees() {
    let mut checked = 0;
    for line in include_str!("../data/all-racks.tsv").lines().skip(1) {
        let [sequence, size, count, _] = line.split('\t').collect_array().unwrap();
        let size: usize = size.parse().unwrap();
        let family = match sequence {
            "kei" => family("kei", "quandles"),
            "involutory-racks" => family("involutory-medial-or-not", "racks"),
            "connected-quandles" => family("medial-or-not", "quandles")
                .with_orbits([1])
                .unwrap(),
            structure => family("medial-or-not", structure),
        };
        // The published tables have the connected quandles of the larger sizes, and their own test.
        if (1..=13).contains(&size) {
            assert_eq!(family.count(size).unwrap().to_string(), count, "{line}");
            checked += 1;
        }
    }
    assert_eq!(checked, 73);
}

/// The numbers of pairs of a rack and a map `u`, by their orbits, from all permutations.
fn by_search(size: usize, structure: Structure, period: usize) -> Vec<(usize, BigUint)> {
    let permutations: Vec<Vec<u16>> = (0..size as u16).permutations(size).collect();
    let after =
        |f: &[u16], g: &[u16]| -> Vec<u16> { g.iter().map(|&x| f[usize::from(x)]).collect() };
    let has_period = |f: &[u16], n: usize| {
        (0..n).fold(permutations[0].clone(), |power, _| after(f, &power)) == permutations[0]
    };
    let (must_be_quandle, period_of_u) = match structure {
        Structure::Quandles => (true, 1),
        Structure::Racks => (false, 1),
        Structure::GlRacks => (false, 0),
        _ => (true, 2),
    };
    let mut counts: BTreeMap<usize, BigUint> = BTreeMap::new();
    for rack in RACKS
        .iter()
        .filter(|rack| rack.table().size() == size && (rack.is_quandle() || !must_be_quandle))
    {
        let rows: Vec<&[u16]> = rack.table().rows().collect();
        if !rows.iter().all(|row| has_period(row, period)) {
            continue;
        }
        let is_automorphism = |f: &&Vec<u16>| {
            (0..size).all(|x| after(f, rows[x]) == after(rows[usize::from(f[x])], f))
        };
        let automorphisms: Vec<&Vec<u16>> = permutations.iter().filter(is_automorphism).collect();
        let mut seen = BTreeSet::new();
        for &u in &automorphisms {
            let is_central = rows.iter().all(|row| after(u, row) == after(row, u));
            if !is_central || !has_period(u, period_of_u) || seen.contains(u) {
                continue;
            }
            for f in &automorphisms {
                let mut conjugate = vec![0; size];
                for (x, image) in after(f, u).into_iter().enumerate() {
                    conjugate[usize::from(f[x])] = image;
                }
                seen.insert(conjugate);
            }
            let mut least: Vec<usize> = (0..size).collect();
            for map in rows
                .iter()
                .chain([&u.as_slice()])
                .cycle()
                .take(size * (size + 1))
            {
                for (x, &y) in map.iter().enumerate() {
                    least[x] = least[x].min(least[usize::from(y)]);
                }
            }
            *counts.entry(least.iter().unique().count()).or_default() += 1u8;
        }
    }
    counts.into_iter().collect()
}

#[test]
fn a_search_of_all_tables_agrees_by_orbits_under_each_law() {
    let laws = [
        (0, "y = y"),
        (1, "x*y = y"),
        (2, r"x*y = x\y"),
        (3, "x*(x*(x*y)) = y"),
        (4, r"a*(a*b) = a\(a\b)"),
    ];
    let mut with_non_medial = 0;
    for structure in ["quandles", "racks", "gl-racks", "legendrian-quandles"] {
        for (period, law) in laws {
            let [all, non_medial] = ["medial-or-not", "non-medial"]
                .map(|class| family(class, structure).obeying(law.parse().unwrap()));
            for size in 1..=6 {
                let expected = by_search(size, all.structure(), period);
                assert_eq!(all.count_by_orbits(size).unwrap(), expected, "{all} {size}");
                with_non_medial += usize::from(non_medial.count(size).unwrap() > BigUint::ZERO);
            }
        }
    }
    assert!(with_non_medial > 35, "{with_non_medial}");
}

#[test]
fn the_lists_are_those_of_a_search_of_all_tables() {
    for size in 1..=6 {
        let listed: Vec<Table> = tables(size, family("medial-or-not", "racks"), Shard::WHOLE)
            .into_iter()
            .map(form)
            .sorted()
            .collect();
        let searched = RACKS.iter().filter(|rack| rack.table().size() == size);
        assert_eq!(
            listed,
            searched
                .map(|rack| form(rack.table().clone()))
                .sorted()
                .collect_vec()
        );
    }
}

#[test]
fn shards_and_orbits_split_a_list() {
    let non_medial = family("non-medial", "racks");
    let whole = tables(8, non_medial, Shard::WHOLE);
    assert_eq!(whole.len(), 16023 - 15455);
    assert!(
        whole
            .iter()
            .all(|table| Rack::new(table.clone()).unwrap().mesh().is_none())
    );
    let sorted = whole.into_iter().sorted().collect_vec();

    let shards = ["0/3", "1/3", "2/3"].map(|shard| tables(8, non_medial, shard.parse().unwrap()));
    assert!(shards.iter().all(|shard| shard.len() > 100));
    assert_eq!(shards.concat().into_iter().sorted().collect_vec(), sorted);
    let by_orbits =
        (1..=8).flat_map(|k| tables(8, non_medial.with_orbits([k]).unwrap(), Shard::WHOLE));
    assert_eq!(by_orbits.sorted().collect_vec(), sorted);
}

#[test]
fn what_needs_a_mesh_or_another_law_is_refused() {
    let all = family("medial-or-not", "quandles");
    let fibres: medial_core::FibreTuple = "Z2,Z2".parse().unwrap();
    let needing_meshes = [
        all.count_by_fibres(4).err(),
        all.count_tuple(&fibres).err(),
        Listing::of(4, all, None).err(),
        AnyListing::of(4, all, Some(fibres)).err(),
        Draws::new(4, all, None, 1).err(),
    ];
    for refusal in needing_meshes {
        assert!(refusal.unwrap().to_string().contains("needs a mesh"));
    }
    assert!(
        all.count(19)
            .unwrap_err()
            .to_string()
            .contains("limit of 18 for the class medial-or-not")
    );

    // For medial racks the first is the involutory law, and the second asks nothing.
    let involutory: medial_core::Laws = "x*(x*y) = y".parse().unwrap();
    assert_eq!(involutory, "x*(z*(z*(x*y))) = z*(z*y)".parse().unwrap());
    for law in [
        "x*(z*(z*(x*y))) = z*(z*y)",
        "(x*y)*(z*w) = (x*z)*(y*w)",
        "x*x = x",
        "(x*y)*y = y",
        "x*y = y*x",
    ] {
        let refusal = all
            .obeying(involutory)
            .obeying(law.parse().unwrap())
            .count(4)
            .unwrap_err();
        assert!(refusal.to_string().contains("L_x^N = 1"), "{law}");
    }
}
