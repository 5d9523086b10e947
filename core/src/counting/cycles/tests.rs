//! The folded sum against the unfolded one.

use super::*;
use crate::{Family, MAX_SIZE};
use rand::prelude::*;

const FAMILIES: [&str; 12] = [
    "medial",
    "involutory-medial",
    "medial; of racks",
    "involutory-medial; of racks",
    "3-symmetric; of gl-racks",
    "medial; of legendrian-quandles",
    "3-reductive",
    "4-symmetric",
    "6-symmetric; of racks",
    "medial; J = (s - 4)",
    "medial; J = (s^2 - 2s)",
    "medial; of racks; J = (4, 2s); period 3",
];

fn variety(family: &str) -> Variety {
    Family::parse(family).unwrap().variety()
}

/// Compares the two, and says whether they are not 0.
#[track_caller]
fn compare(slice: &Slice) -> bool {
    let folded = sum(slice).unwrap();
    let Slice {
        base,
        orbits,
        excess,
        variety,
        ranks,
    } = slice;
    assert_eq!(
        folded,
        unfolded::sum(slice).unwrap(),
        "{base:?}, {orbits} + {excess}, {variety:?}, {ranks:?}"
    );
    folded.iter().any(|sum| *sum != BigUint::ZERO)
}

#[test]
fn they_agree_on_every_base_to_size_24() {
    for variety in FAMILIES.map(variety) {
        let mut nonzero = 0;
        for &base in (1..=8)
            .flat_map(Base::all)
            .filter(|base| variety.admits(base))
        {
            for orbits in (1..=14).filter(|&k| base.fits(k, 24)) {
                let excess = 24 / base.order() - orbits;
                let is_nonzero = compare(&Slice {
                    base,
                    orbits,
                    excess,
                    variety,
                    ranks: 0..cycle_types(orbits),
                });
                nonzero += usize::from(is_nonzero && !base.is_zero());
            }
        }
        assert!(nonzero >= 5, "{variety:?}: {nonzero}");
    }
}

/// The sum by fibres reaches no base of this size.
#[test]
fn they_agree_on_the_largest_bases() {
    let mut nonzero = 0;
    for &base in (14..=32)
        .flat_map(Base::all)
        .filter(|base| base.least_orbits == 2 && base.carries(2, MAX_SIZE))
    {
        let excess = (MAX_SIZE / base.order() - 2).min(base.least_excess + 2);
        let slice = Slice {
            base,
            orbits: 2,
            excess,
            variety: variety("medial"),
            ranks: 0..2,
        };
        nonzero += usize::from(unfolded::cost(&slice) < 100_000_000 && compare(&slice));
    }
    assert!(nonzero > 20, "{nonzero}");
}

/// Single cycle types of large sizes, which have the long cycles that pooling shortens.
#[test]
fn they_agree_on_random_cycle_types() {
    let mut rng = StdRng::seed_from_u64(4);
    let mut nonzero = [0, 0];
    while nonzero[1] < 200 {
        let size = rng.random_range(30..=MAX_SIZE);
        let variety = variety(FAMILIES.choose(&mut rng).unwrap());
        let order = *[1, 2, 2, 2, 3, 3, 4, 4, 5, 6, 7, 8, 9, 12]
            .choose(&mut rng)
            .unwrap();
        let base = *Base::all(order).choose(&mut rng).unwrap();
        let orbits = rng.random_range(1..=size / order);
        if base.carries(orbits, size)
            && variety.admits(base)
            && (base.is_zero() || orbits <= 36 / order + 4)
        {
            let first = rng.random_range(0..cycle_types(orbits));
            let excess = size / order - orbits;
            let slice = Slice {
                base,
                orbits,
                excess: excess.min(30),
                variety,
                ranks: first..first + 1,
            };
            if unfolded::cost(&slice) < 50_000_000 && compare(&slice) {
                nonzero[usize::from(!base.is_zero())] += 1;
            }
        }
    }
    assert!(nonzero[0] > 50, "{nonzero:?}");
}

/// Batches whose terms differ most in size, and the largest numbers of all, which the last cycle
/// types have.
#[test]
fn they_agree_at_the_ends_of_the_limit() {
    for (family, orbits, excess, types) in [
        ("medial", 150, 10, 5000),
        ("medial; of gl-racks", 100, 60, 3),
    ] {
        let all = cycle_types(orbits);
        let variety = variety(family);
        for ranks in [0..types, all - types..all] {
            assert!(compare(&Slice {
                base: Base::zero(),
                orbits,
                excess,
                variety,
                ranks
            }));
        }
    }
}

#[test]
fn the_sum_by_marks_equals_the_sum_by_cycle_types() {
    for variety in FAMILIES.map(variety) {
        for (orbits, excess) in [(1, 9), (3, 11), (9, 0), (12, 12), (17, 1), (27, 9)] {
            let slice = Slice {
                base: Base::zero(),
                orbits,
                excess,
                variety,
                ranks: 0..cycle_types(orbits),
            };
            let layout = layout::Layout::new(&slice);
            let sums = marks::Marks::new(&slice, &layout).sum().unwrap();
            assert_eq!(
                sums,
                sum_by_types(&slice, &layout).unwrap(),
                "{variety:?}, {orbits} + {excess}"
            );
            assert!(orbits < 12 || excess < 9 || sums[8] != BigUint::ZERO);
        }
    }
}
