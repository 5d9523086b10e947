//! The sum by cycles: each cycle gets a polynomial that counts its columns by index, so one pass serves every size.

mod euler;
mod flat;
mod fold;
mod kernel;
mod layout;
mod presentation;
mod residue;
pub(crate) mod unfolded;

use crate::Result;
use crate::counting::burnside::base::Base;
use crate::counting::burnside::multiset::{Multisets, Pick};
use crate::memo::Memo;
use num_bigint::BigUint;
use std::ops::Range;

/// Distinct lengths, longest first, each with its number of cycles.
type CycleType = [Pick<usize>];

/// A range of the cycle types of `orbits` points, with all their twists and colours.
pub(crate) struct Slice {
    pub base: &'static Base,
    pub orbits: usize,
    /// The sizes wanted are `|B| · (orbits + e)`, for `e` up to this.
    pub excess: usize,
    pub involutory: bool,
    pub ranks: Range<u64>,
}

impl Slice {
    /// A bound on the number of generators of `W`.
    fn rank(&self) -> usize {
        self.orbits - 1 + self.base.b.group.rank()
    }

    fn try_visit<E>(&self, visit: impl FnMut(&CycleType) -> std::result::Result<(), E>) -> std::result::Result<(), E> {
        all_cycle_types(self.orbits).try_visit(self.ranks.clone(), visit)
    }
}

fn all_cycle_types(orbits: usize) -> &'static Multisets<usize> {
    static TYPES: Memo<usize, Multisets<usize>> = Memo::new();
    TYPES.get(orbits, || Multisets::cycle_types(orbits))
}

pub(crate) fn cycle_types(orbits: usize) -> u64 {
    all_cycle_types(orbits).count()
}

/// `Σ weight · fix` over the slice, for each excess.
pub(crate) fn sum(slice: &Slice) -> Result<Vec<BigUint>> {
    let layout = layout::Layout::new(slice);
    let mut fold = fold::Fold::new(slice, &layout);
    let mut kernel = kernel::Kernel::new(slice, &layout);
    slice.try_visit(|cycle_type| {
        fold.gather(cycle_type)?;
        kernel.add(cycle_type, &fold);
        Ok(())
    })?;
    kernel.finish()
}

/// The rough CPU nanoseconds for a job's set-up, and for each of its cycle types. A fit to measurements.
pub(crate) fn cost(base: &Base, orbits: usize, excess: usize) -> (u64, u64) {
    let (k, d) = (orbits as u64, excess as u64);
    if base.is_zero() {
        return (50_000 + 300 * d * d, 85 + (k + d) * d * (770 + 38 * d) / 1000);
    }
    let (b, rank) = (base.order() as u64, base.b.group.rank() as u64);
    let setup = 160 * (b * rank).pow(2) * (k * (d + 1).pow(2) + b * rank);
    let flats = if base.s.iter().all(|&x| x == 0) { 6 } else { 1 };
    (setup * flats, b * (2600 + 50 * d * d) * if b == 2 { 1 } else { b })
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::prelude::*;

    #[test]
    fn the_folded_sum_equals_the_unfolded_one_for_every_base_to_size_26() {
        for &base in (1..=8).flat_map(Base::all) {
            for orbits in (1..=26).filter(|&k| base.fits(k, 26)) {
                for involutory in [false, true].into_iter().filter(|&wanted| !wanted || base.is_involutory()) {
                    let excess = 26 / base.order() - orbits;
                    let slice = Slice { base, orbits, excess, involutory, ranks: 0..cycle_types(orbits) };
                    assert_eq!(sum(&slice), unfolded::sum(&slice), "{base:?}, {orbits} orbits");
                }
            }
        }
    }

    /// The sum by fibres reaches no base of this size.
    #[test]
    fn the_folded_sum_equals_the_unfolded_one_on_the_largest_bases() {
        let mut compared = 0;
        for &base in (14..=31).flat_map(Base::all).filter(|base| base.fits(base.least_orbits, crate::MAX_SIZE)) {
            let (orbits, excess) = (base.least_orbits, crate::MAX_SIZE / base.order() - base.least_orbits);
            for first in 0..cycle_types(orbits) {
                let slice = Slice { base, orbits, excess, involutory: false, ranks: first..first + 1 };
                if unfolded::cost(&slice) < 100_000_000 {
                    assert_eq!(sum(&slice), unfolded::sum(&slice), "{base:?}, rank {first}");
                    compared += 1;
                }
            }
        }
        assert!(compared > 50, "{compared}");
    }

    /// Single cycle types of large sizes, which have the long cycles that pooling shortens.
    #[test]
    fn the_folded_sum_equals_the_unfolded_one_on_random_cycle_types() {
        let mut rng = StdRng::seed_from_u64(4);
        let mut compared = 0;
        while compared < 400 {
            let size = rng.random_range(30..=80);
            let base = *Base::all(*[1, 1, 2, 2, 3, 4, 4, 5, 6, 7, 8, 9, 12].choose(&mut rng).unwrap())
                .choose(&mut rng)
                .unwrap();
            let orbits = rng.random_range(1..=size / base.order());
            if base.fits(orbits, size) {
                let (first, excess) = (rng.random_range(0..cycle_types(orbits)), size / base.order() - orbits);
                let involutory = base.is_involutory() && rng.random_bool(0.3);
                let slice = Slice { base, orbits, excess: excess.min(40), involutory, ranks: first..first + 1 };
                if unfolded::cost(&slice) < 50_000_000 {
                    assert_eq!(sum(&slice), unfolded::sum(&slice), "{base:?}, {orbits} orbits, rank {first}");
                    compared += 1;
                }
            }
        }
    }
}
