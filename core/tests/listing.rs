//! Lists against the Burnside counts, with which they share only the groups and the bases.

use medial_core::{Class, FibreTuple, Listing, Mesh, Quandle, Shard, count_by_fibres};
use std::collections::{BTreeMap, HashSet};

fn meshes(listing: &Listing, shard: Shard) -> Vec<Mesh> {
    let mut all = Vec::new();
    let keep = |mesh: &Mesh| {
        all.push(mesh.clone());
        Ok::<(), ()>(())
    };
    listing.try_for_each(shard, keep).unwrap();
    all
}

fn belongs(quandle: &Quandle, class: Class) -> bool {
    let (name, degree) = (class.to_string(), quandle.reductivity());
    let [latin, _] = quandle
        .factors()
        .unwrap()
        .map(|factor| factor.table().size());
    let kind = match name.trim_start_matches("involutory-") {
        "medial" => true,
        "2-reductive" => degree.is_some_and(|degree| degree <= 2),
        "non-2-reductive" => degree.is_none_or(|degree| degree > 2),
        "reductive-not-2-reductive" => degree.is_some_and(|degree| degree > 2),
        "non-reductive" => degree.is_none(),
        "latin-orbits" => latin > 1 && quandle.orbits().iter().all(|orbit| orbit.len() == latin),
        _ => quandle.is_latin(),
    };
    kind && (quandle.is_involutory() || !name.starts_with("involutory-"))
}

/// As long as its count, all in the class, and no two isomorphic: so one from each isomorphism
/// class.
fn check(size: usize, class: Class, fibres: Option<FibreTuple>) {
    let listing = Listing::new(size, class, fibres).unwrap();
    let (all, mut forms) = (meshes(&listing, Shard::WHOLE), HashSet::new());
    assert_eq!(listing.count().unwrap(), all.len().into(), "{listing:?}");
    for mesh in all {
        let quandle = Quandle::new(mesh.table()).unwrap();
        assert!(
            belongs(&quandle, class) && quandle.mesh().unwrap().fibres() == mesh.fibres(),
            "{class}: {mesh}"
        );
        assert!(
            forms.insert(quandle.canonical().quandle.table().clone()),
            "{class}: {mesh} twice"
        );
    }
}

#[test]
fn every_class_to_size_10_is_listed_once() {
    (1..=10).for_each(|size| Class::all().for_each(|class| check(size, class, None)));
}

#[test]
fn the_rare_classes_to_size_16_are_listed_once() {
    let is_rare = |class: &Class| {
        !["medial", "2-reductive"].contains(&class.to_string().trim_start_matches("involutory-"))
    };
    (11..=16).for_each(|size| {
        Class::all()
            .filter(is_rare)
            .for_each(|class| check(size, class, None))
    });
    [27, 32, 49, 64, 81]
        .into_iter()
        .for_each(|size| check(size, "latin-orbits".parse().unwrap(), None));
}

#[test]
fn each_fibre_tuple_has_its_count() {
    for (size, class) in [(11, "medial"), (18, "non-2-reductive")] {
        let (class, mut tally) = (class.parse().unwrap(), BTreeMap::<FibreTuple, u64>::new());
        let add = |mesh: &Mesh| {
            *tally.entry(mesh.fibres()).or_default() += 1;
            Ok::<(), ()>(())
        };
        Listing::new(size, class, None)
            .unwrap()
            .try_for_each(Shard::WHOLE, add)
            .unwrap();
        let listed: BTreeMap<_, _> = tally
            .into_iter()
            .map(|(fibres, count)| (fibres, count.into()))
            .collect();
        assert_eq!(
            listed,
            count_by_fibres(size, class).unwrap().into_iter().collect()
        );
    }
}

/// These reach the bases Z3, Z4, Z2xZ2, Z5, Z6 and Z8, which small sizes do not.
#[test]
fn tuples_with_few_orbits_are_listed_once_to_size_32() {
    let class = "reductive-not-2-reductive".parse().unwrap();
    for size in [18, 20, 21, 24] {
        let tuples = count_by_fibres(size, class).unwrap().into_iter();
        let small =
            tuples.filter(|(fibres, count)| fibres.fibres().len() <= 4 && *count < 400u32.into());
        small.for_each(|(fibres, _)| check(size, class, Some(fibres)));
    }
    for fibres in [
        "Z25,Z5",
        "Z5xZ5,Z5",
        "Z9,Z9,Z9",
        "Z12,Z12,Z6",
        "Z16,Z16",
        "Z8xZ2,Z8,Z8",
        "Z4xZ4,Z4xZ2,Z4xZ2",
    ] {
        let fibres: FibreTuple = fibres.parse().unwrap();
        check(fibres.size(), class, Some(fibres));
    }
}

#[test]
fn shards_and_threads_keep_the_order_and_make_the_whole() {
    for (size, class) in [(1, "medial"), (9, "medial"), (16, "non-2-reductive")] {
        let listing = Listing::new(size, class.parse().unwrap(), None).unwrap();
        let lines = |shard: Shard, threads: usize| {
            let mut text = Vec::new();
            let written = listing.write(
                shard,
                threads,
                |mesh, out| out.extend(format!("{mesh}\n").bytes()),
                &mut text,
            );
            let lines: Vec<String> = String::from_utf8(text)
                .unwrap()
                .lines()
                .map(String::from)
                .collect();
            assert_eq!(written.unwrap(), lines.len() as u64);
            lines
        };
        let mut whole: Vec<String> = meshes(&listing, Shard::WHOLE)
            .iter()
            .map(Mesh::to_string)
            .collect();
        assert!(
            [1, 2, 5]
                .into_iter()
                .all(|threads| lines(Shard::WHOLE, threads) == whole)
        );
        let parts: Vec<Vec<String>> = (0..7)
            .map(|i| lines(format!("{i}/7").parse().unwrap(), 3))
            .collect();
        assert!(size == 1 || parts.iter().all(|part| part.len() > whole.len() / 14));
        let mut joined = parts.concat();
        joined.sort();
        whole.sort();
        assert_eq!(joined, whole);
    }
}
