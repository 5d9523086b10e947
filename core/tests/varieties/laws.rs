//! Trying a law on every table; and the parser.

use crate::{medial, orbits, tables};
use medial_core::{Family, Laws, MAX_LAW_NESTING, Structure, Table};
use rand::prelude::*;
use std::collections::{BTreeMap, HashSet};

#[derive(Clone)]
pub enum Term {
    Variable(usize),
    Times(Box<Term>, Box<Term>),
    Under(Box<Term>, Box<Term>),
}

impl Term {
    fn random(rng: &mut StdRng, operations: usize, last: usize) -> Self {
        if operations == 0 {
            return Self::Variable(last);
        }
        let (left, other) = (
            rng.random_range(0..operations) * rng.random_range(0..2),
            rng.random_range(0..3),
        );
        let (x, y) = (
            Self::random(rng, left, other).into(),
            Self::random(rng, operations - 1 - left, last).into(),
        );
        if rng.random_bool(0.3) {
            Self::Under(x, y)
        } else {
            Self::Times(x, y)
        }
    }

    fn value(&self, t: &Table, values: [u16; 3]) -> u16 {
        match self {
            Self::Variable(i) => values[*i],
            Self::Times(x, y) => t.product(x.value(t, values), y.value(t, values)),
            Self::Under(x, y) => {
                let (x, y) = (x.value(t, values), y.value(t, values));
                (0..).find(|&z| t.product(x, z) == y).unwrap()
            }
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Variable(i) => ["x", "y", "z1"][*i].into(),
            Self::Times(x, y) => format!("({}*{})", x.text(), y.text()),
            Self::Under(x, y) => format!("({} \\ {})", x.text(), y.text()),
        }
    }
}

pub struct Law([Term; 2]);

impl Law {
    /// Most random laws leave only permutation racks, so those are mostly drawn again.
    pub fn random(rng: &mut StdRng) -> Self {
        loop {
            let lasts = [0, usize::from(rng.random_bool(0.01))];
            let law = Self(lasts.map(|last| {
                let operations = rng.random_range(0..7);
                Term::random(rng, operations, last)
            }));
            let text = law.parsed().to_string();
            if !text.contains("(1)") && !text.contains("(0)") || rng.random_bool(0.01) {
                return law;
            }
        }
    }

    pub fn text(&self) -> String {
        format!("{} = {}", self.0[0].text(), self.0[1].text())
    }

    pub fn parsed(&self) -> Laws {
        self.text().parse().unwrap()
    }

    pub fn holds_in(&self, t: &Table) -> bool {
        let n = t.size() as u16;
        (0..n * n * n)
            .map(|i| [i % n, i / n % n, i / n / n])
            .all(|v| self.0[0].value(t, v) == self.0[1].value(t, v))
    }
}

/// Compares counts by orbits, and lists, with trying the laws. Returns how many cases were neither
/// none nor all.
fn try_laws(family: Family, size: usize, rounds: usize, seed: u64) -> usize {
    let (all, mut rng, mut telling) = (tables(size, family), StdRng::seed_from_u64(seed), 0);
    for round in 0..rounds {
        let laws: Vec<Law> = (0..1 + usize::from(round % 5 == 0))
            .map(|_| Law::random(&mut rng))
            .collect();
        let texts: Vec<String> = laws.iter().map(Law::text).collect();
        let obeys = |t: &&Table| laws.iter().all(|law| law.holds_in(t));
        let mut found = BTreeMap::new();
        for t in all.iter().filter(obeys) {
            *found
                .entry(orbits(size, t.rows().collect::<Vec<_>>().into_iter()))
                .or_insert(0usize) += 1;
        }
        let (lawful, total) = (
            laws.iter()
                .fold(family, |family, law| family.obeying(law.parsed())),
            found.values().sum::<usize>(),
        );
        let expected: Vec<_> = found
            .into_iter()
            .map(|(orbits, count)| (orbits, count.into()))
            .collect();
        assert_eq!(
            lawful.count_by_orbits(size).unwrap(),
            expected,
            "{family}, size {size}: {texts:?}"
        );
        let listed = tables(size, lawful);
        assert_eq!(
            [listed.len(), listed.iter().filter(obeys).count()],
            [total; 2],
            "{texts:?}"
        );
        telling += usize::from(1 < total && total < all.len());
    }
    telling
}

#[test]
fn random_laws_count_the_tables_that_obey_them() {
    for (structure, most) in [(Structure::Quandles, 8), (Structure::Racks, 7)] {
        let telling: usize = (1..=most)
            .map(|size| try_laws(medial(structure), size, 40, size as u64))
            .sum();
        assert!(telling > 20 * (most - 2), "{structure}: {telling}");
    }
}

/// Small sizes have few quandles over a base other than 0, and there the whole ideal matters.
#[test]
fn random_laws_count_the_rare_tables_that_obey_them() {
    for (structure, size) in [
        (Structure::Quandles, 12),
        (Structure::Quandles, 15),
        (Structure::Racks, 12),
    ] {
        let telling = try_laws(
            Family::new("non-2-reductive".parse().unwrap()).of(structure),
            size,
            80,
            1,
        );
        assert!(telling >= 8, "{structure} of size {size}: {telling}");
    }
}

#[test]
fn the_named_classes_are_their_laws() {
    for (class, law) in [
        ("1-reductive", "x*y = z*y"),
        ("2-reductive", "(x*y)*z = y*z"),
        ("3-reductive", "((x*y)*y)*z = y*z"),
        ("involutory-medial", "x*(x*y) = y"),
        ("1-symmetric", "x*y = y"),
        ("5-symmetric", r"x*(x*(x*y)) = x\(x\y)"),
        ("commutative", "x*y = y*x"),
    ] {
        for structure in [Structure::Quandles, Structure::Racks, Structure::GlRacks] {
            let (named, lawful) = (
                Family::new(class.parse().unwrap()),
                medial(structure).obeying(law.parse().unwrap()),
            );
            assert_eq!(named.of(structure).count(15), lawful.count(15), "{class}");
            assert_ne!(lawful.count(15).unwrap(), 0u8.into());
        }
    }
}

#[test]
fn a_law_that_does_not_parse_gets_its_position_and_the_reason() {
    let deep = |n: usize| format!("{}x{} = x", "(y*".repeat(n), ")".repeat(n));
    assert!(
        format!("y*{}", deep(MAX_LAW_NESTING))
            .parse::<Laws>()
            .is_ok()
    );
    for (law, cause) in [
        (
            "x*y*z = z",
            "position 4: two operations in a row are ambiguous",
        ),
        ("xy = yx", "position 2: a * is missing"),
        ("x*(y*z = z", "position 8: a bracket is not closed"),
        ("x*y) = z", "position 4: this bracket closes nothing"),
        ("x/y = z", "position 2: there is no right division"),
        ("x*y", "position 4: a law needs '='"),
        ("x = y = z", "position 7: a law has one '='"),
        ("x* = y", "position 4: a variable"),
        ("x+y = y", "position 2: this character"),
        ("", "position 1"),
        (&deep(MAX_LAW_NESTING + 1), "nested past the limit of 32"),
        (&"(".repeat(100_000), "limit of 1000 characters"),
    ] {
        let error = law.parse::<Laws>().unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

/// `MEDIAL_FUZZ` sets the number of rounds.
#[test]
fn mutated_laws_cause_no_panic_and_what_they_come_to_reads_back() {
    let rounds = std::env::var("MEDIAL_FUZZ").map_or(5_000, |rounds| rounds.parse().unwrap());
    let (mut rng, mut distinct) = (StdRng::seed_from_u64(rounds), HashSet::new());
    let pieces: Vec<char> = "xyzα1_'()*\\=/ \0é💥".chars().collect();
    for round in 0..rounds {
        let operations = if round % 100 == 0 { 30 } else { 5 };
        let law = Law([0, round as usize % 2].map(|last| Term::random(&mut rng, operations, last)));
        let mut text: Vec<char> = law.text().chars().collect();
        for _ in 0..rng.random_range(0..3) {
            let at = rng.random_range(0..text.len());
            text.splice(
                at..at + rng.random_range(0..2),
                pieces.choose(&mut rng).copied(),
            );
        }
        if let Ok(laws) = text.iter().collect::<String>().parse::<Laws>() {
            let family = medial(Structure::Racks)
                .obeying(laws)
                .with_orbits([2, 3, 7])
                .unwrap();
            assert_eq!(Family::parse(&family.to_string()), Ok(family));
            distinct.insert(laws);
        }
    }
    assert!(distinct.len() > 30, "{}", distinct.len());
}
