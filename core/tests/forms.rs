//! The quick canonical form, against the first one, and the rule that chooses between them.

mod hard;

use hard::{affine, direct_product, relabelled, table, two_cycles};
use medial_core::{Class, Form, Listing, Mesh, Quandle, Shard, Table};
use rand::prelude::*;
use std::collections::HashSet;

fn quandle(table: &Table) -> Quandle {
    Quandle::new(table.clone()).unwrap()
}

fn carries(from: &Table, to: &Table, map: &[u16]) -> bool {
    let image = |x: u16| map[x as usize];
    let keeps = |(row, x): (&[u16], u16)| {
        row.iter()
            .zip(0..)
            .all(|(&z, y)| image(z) == to.product(image(x), image(y)))
    };
    map.iter().collect::<HashSet<_>>().len() == to.size() && from.rows().zip(0..).all(keeps)
}

/// The quick form, after checking it on a relabelling.
fn checked(name: &str, t: &Table, rng: &mut StdRng) -> medial_core::Canonical {
    let (own, other) = (
        quandle(t).quick_canonical(),
        quandle(&relabelled(t, rng)).quick_canonical(),
    );
    assert!(
        own.quandle.table() == other.quandle.table() && own.automorphisms == other.automorphisms,
        "{name}"
    );
    assert!(carries(own.quandle.table(), t, &own.elements), "{name}");
    assert!(
        own.quandle.mesh().unwrap().table() == *own.quandle.table(),
        "{name}"
    );
    own
}

/// FNV-1a, which no release of Rust can change.
fn digest(text: &str) -> u64 {
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    })
}

#[test]
fn the_quick_form_tells_all_small_classes_apart_and_never_changes() {
    let (mut rng, mut forms) = (StdRng::seed_from_u64(1), Vec::new());
    let rare: Class = "non-2-reductive".parse().unwrap();
    for (size, class) in (1..=8)
        .map(|size| (size, Class::MEDIAL))
        .chain((9..=14).map(|size| (size, rare)))
    {
        let check = |mesh: &Mesh| {
            let form = checked(&mesh.to_string(), &mesh.table(), &mut rng);
            assert_eq!(
                form.automorphisms,
                quandle(&mesh.table()).canonical().automorphisms,
                "{mesh}"
            );
            forms.push(form.quandle.mesh().unwrap().to_string());
            Ok::<(), ()>(())
        };
        Listing::new(size, class, None)
            .unwrap()
            .try_for_each(Shard::WHOLE, check)
            .unwrap();
    }
    forms.sort();
    forms.dedup();
    // The sums of the paper's Table 2 to size 8, and of the non-2-reductive counts from 9 to 14.
    assert_eq!(forms.len(), 1748 + 2018);
    assert_eq!(digest(&forms.concat()), 13_235_365_071_430_992_342);
}

#[test]
fn the_forms_agree_on_few_large_fibres() {
    let (mut rng, mut firsts) = (StdRng::seed_from_u64(2), 0);
    for _ in 0..80 {
        let (name, t) = hard::random(40, &mut rng);
        let (quick, factored) = (
            checked(&name, &t, &mut rng),
            quandle(&t).factored().unwrap(),
        );
        assert_eq!(
            quick.automorphisms, factored.canonical.automorphisms,
            "{name}"
        );
        assert!(
            carries(
                factored.canonical.rack.table(),
                &t,
                &factored.canonical.elements
            ),
            "{name}"
        );
        if factored.form == Form::First {
            assert!(
                factored.canonical.rack.table() == quandle(&t).canonical().quandle.table(),
                "{name}"
            );
            firsts += 1;
        }
    }
    assert!(firsts > 60, "{firsts}");
}

/// `MEDIAL_HARD` sets the number of rounds; it then prints each time, for a search of slow cases.
#[test]
fn large_hard_tables_keep_their_quick_form_under_relabelling() {
    let rounds = std::env::var("MEDIAL_HARD")
        .ok()
        .map(|rounds| rounds.parse().unwrap());
    let mut rng = StdRng::seed_from_u64(rounds.unwrap_or(3));
    for _ in 0..rounds.unwrap_or(25) {
        let (name, t) = hard::random(if rounds.is_some() { 1024 } else { 300 }, &mut rng);
        let start = std::time::Instant::now();
        let form = checked(&name, &t, &mut rng);
        println!(
            "{:.3} s {name}, {} orbits",
            start.elapsed().as_secs_f64() / 2.0,
            form.quandle.orbits().len()
        );
    }
}

#[test]
fn large_quick_forms_never_change() {
    let mut rng = StdRng::seed_from_u64(4);
    let constant = |i: usize, j: usize| (i + 31 - j) * (i * i + 3 * j + 1);
    let tables = [
        two_cycles(75, 15),
        two_cycles(128, 8),
        affine("Z4xZ4xZ4", "-1"),
        affine("Z9xZ9", "[[0,1],[1,1]]"),
        direct_product(&two_cycles(27, 9), &affine("Z3", "2")),
        table(6 * 31, |x, y| {
            y / 31 * 31 + (y + constant(x / 31, y / 31)) % 31
        }),
    ];
    let meshes = tables.map(|t| {
        checked("pinned", &t, &mut rng)
            .quandle
            .mesh()
            .unwrap()
            .to_string()
    });
    assert_eq!(digest(&meshes.concat()), 12_741_124_937_622_472_025);
}

#[test]
fn the_choice_of_form_depends_on_the_class_alone() {
    let mut rng = StdRng::seed_from_u64(5);
    for (t, form) in [
        (two_cycles(75, 15), Form::Quick),
        (two_cycles(25, 5), Form::First),
    ] {
        let [own, other] =
            [t.clone(), relabelled(&t, &mut rng)].map(|t| quandle(&t).factored().unwrap());
        assert_eq!([own.form, other.form], [form; 2]);
        assert!(own.canonical.rack.table() == other.canonical.rack.table());
        assert!(carries(
            own.canonical.rack.table(),
            &t,
            &own.canonical.elements
        ));
    }
}

#[test]
fn two_large_fibres_are_compared_at_once() {
    let mut rng = StdRng::seed_from_u64(6);
    let t = two_cycles(75, 15);
    assert!(
        quandle(&t)
            .isomorphism(&quandle(&relabelled(&t, &mut rng)))
            .unwrap()
            .is_ok()
    );
    // A cyclic fibre shows s as an integer, which an isomorphism keeps.
    assert!(
        quandle(&t)
            .isomorphism(&quandle(&two_cycles(75, 30)))
            .unwrap()
            .is_err()
    );
    // The first point goes anywhere, and the second anywhere in the other orbit.
    assert_eq!(
        quandle(&t).quick_canonical().automorphisms.to_string(),
        (150 * 75).to_string()
    );
}
