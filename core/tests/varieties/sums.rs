//! Published values, the two sums against each other, and lists against counts.

use crate::{medial, meshes};
use medial_core::jobs::{By, Pass, needs, rows};
use medial_core::{BigUint, Family, FibreTuple, Method, Structure};
use std::collections::BTreeMap;

#[test]
fn both_sums_give_every_published_number_of_racks() {
    for row in include_str!("../data/racks.tsv")
        .lines()
        .skip(1)
        .map(|line| line.split('\t').collect::<Vec<_>>())
    {
        let (class, structure) = row[0].split_once("medial-").unwrap();
        let family =
            Family::new(format!("{class}medial").parse().unwrap()).of(structure.parse().unwrap());
        if let size @ 1.. = row[1].parse().unwrap() {
            let by_fibres: BigUint = family
                .count_by_fibres(size)
                .unwrap()
                .into_iter()
                .map(|(_, count)| count)
                .sum();
            assert_eq!(
                [
                    family.count(size).unwrap().to_string(),
                    by_fibres.to_string()
                ],
                [row[2]; 2],
                "{row:?}"
            );
        }
    }
}

fn compare_sums(family: Family, most: usize) {
    let [fibres, cycles] = [Method::Fibres, Method::Cycles].map(|method| {
        let passes = Pass::covering((1..=most).flat_map(|size| needs(family, size)), method);
        passes
            .iter()
            .map(|pass| pass.compute().unwrap())
            .collect::<Vec<_>>()
    });
    for size in 1..=most {
        assert_eq!(
            rows(family, size, By::Orbits, &fibres),
            rows(family, size, By::Orbits, &cycles),
            "{family} {size}"
        );
    }
    assert!(
        rows(family, most, By::Orbits, &cycles).unwrap().len() > 3,
        "{family}"
    );
}

#[test]
fn the_two_sums_agree_on_each_structure_to_size_24() {
    for structure in [
        Structure::Racks,
        Structure::GlRacks,
        Structure::LegendrianQuandles,
    ] {
        compare_sums(medial(structure), 24);
    }
}

#[test]
fn the_two_sums_agree_under_a_dozen_laws_to_size_24() {
    for (structure, law) in [
        (Structure::Quandles, "x*(x*(x*y)) = y"),
        (Structure::Quandles, r"x*(x*y) = x\(x\y)"),
        (Structure::Quandles, r"x*(x*(x*y)) = x\(x\y)"),
        (Structure::Quandles, r"x*(x*(x*y)) = x\(x\(x\y))"),
        (Structure::Quandles, "((x*y)*y)*y = y"),
        (Structure::Quandles, "(x*y)*(x*y) = (y*x)*(x*(x*y))"),
        (Structure::Quandles, r"(x*(x*y))*z = y*z"),
        (Structure::Quandles, r"(x*y)*(x*(x*y)) = y"),
        (Structure::Racks, "x*(x*y) = y"),
        (Structure::Racks, r"x*(x*z) = y*(y*z)"),
        (Structure::GlRacks, "x*(x*(x*y)) = y"),
        (Structure::LegendrianQuandles, r"x*(x*y) = x\(x\y)"),
    ] {
        compare_sums(medial(structure).obeying(law.parse().unwrap()), 24);
    }
}

#[test]
fn each_fibre_tuple_of_racks_is_listed_as_often_as_it_is_counted() {
    for (class, size) in [
        ("medial", 9),
        ("non-2-reductive", 16),
        ("non-2-reductive", 15),
        ("3-symmetric", 12),
    ] {
        let family = Family::new(class.parse().unwrap()).of(Structure::Racks);
        let mut listed = BTreeMap::<FibreTuple, BigUint>::new();
        for (i, mesh) in meshes(size, family).into_iter().enumerate() {
            assert!(i % 20 != 0 || mesh.table().is_rack());
            *listed.entry(mesh.fibres()).or_default() += 1u8;
        }
        assert_eq!(
            listed,
            family.count_by_fibres(size).unwrap().into_iter().collect(),
            "{family}"
        );
    }
}

#[test]
fn chosen_orbits_give_their_rows_of_the_whole() {
    for family in [medial(Structure::Quandles), medial(Structure::Racks)] {
        let chosen = family.with_orbits([1, 3, 4, 36]).unwrap();
        let mut expected = family.count_by_orbits(36).unwrap();
        expected.retain(|(orbits, _)| [1, 3, 4, 36].contains(orbits));
        assert!(expected.len() == 4 && chosen.count_by_orbits(36).unwrap() == expected);
        assert_eq!(chosen.count(9).unwrap(), meshes(9, chosen).len().into());
    }
}
