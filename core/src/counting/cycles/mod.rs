//! The sum by cycles: each cycle gets a polynomial that counts its columns by index, so one pass serves every size.

mod bound;
mod centraliser;
pub(crate) mod euler;
pub(crate) mod flat;
mod fold;
mod kernel;
mod layout;
mod marks;
mod presentation;
mod residue;
mod series;
pub(crate) mod unfolded;

use crate::Result;
use crate::counting::burnside::base::Base;
use crate::counting::burnside::multiset::{Multisets, Pick};
use crate::counting::jobs::Cost;
use crate::counting::variety::Variety;
use crate::integer::inexact;
use crate::memo::Memo;
use num_bigint::{BigInt, BigUint};
use std::ops::Range;

/// Distinct lengths, longest first, each with its number of cycles.
type CycleType = [Pick<usize>];

/// A range of the cycle types of `orbits` points, with all their twists and colours.
pub(crate) struct Slice {
    pub base: &'static Base,
    pub orbits: usize,
    /// The sizes wanted are `|B| · (orbits + e)`, for `e` up to this.
    pub excess: usize,
    pub variety: Variety,
    pub ranks: Range<u64>,
}

impl Slice {
    /// A bound on the number of generators of `W`.
    fn rank(&self) -> usize {
        self.orbits - 1 + self.base.b.group.rank()
    }

    fn try_visit<E>(
        &self,
        visit: impl FnMut(&CycleType) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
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
    if slice.excess < slice.base.least_excess {
        return Ok(vec![BigUint::ZERO; slice.excess + 1]);
    }
    let layout = layout::Layout::new(slice);
    if slice.ranks == (0..cycle_types(slice.orbits)) && may_take_marks(slice) {
        let marks = marks::Marks::new(slice, &layout);
        if marks.cost() < cost_by_types(slice).total(slice.ranks.end) as f64 {
            return marks.sum();
        }
    }
    sum_by_types(slice, &layout)
}

fn sum_by_types(slice: &Slice, layout: &layout::Layout) -> Result<Vec<BigUint>> {
    let mut fold = fold::Fold::new(slice, layout);
    let mut kernel = kernel::Kernel::new(slice, layout);
    slice.try_visit(|cycle_type| {
        fold.gather(cycle_type)?;
        kernel.add(cycle_type, &fold)
    })?;
    kernel.finish(&fold)
}

fn natural(count: BigInt) -> Result<BigUint> {
    count
        .try_into()
        .map_err(|_| inexact("a count that came out negative"))
}

/// Whether the sum by marks is worth weighing, which itself takes some milliseconds.
fn may_take_marks(slice: &Slice) -> bool {
    const MOST_EXCESS: usize = 45;
    const LEAST_COST: u64 = 5_000_000;
    let is_small = slice.excess <= MOST_EXCESS && 3 * slice.excess <= 2 * slice.orbits;
    slice.base.is_zero()
        && is_small
        && cost_by_types(slice).total(cycle_types(slice.orbits)) > LEAST_COST
}

/// The cost of a slice of any ranks. If all of them are quicker by marks, within `most`, that is all set-up.
pub(crate) fn cost(slice: &Slice, most: u64) -> Cost {
    let by_types = cost_by_types(slice);
    if may_take_marks(slice) {
        let by_marks = marks::Marks::new(slice, &layout::Layout::new(slice)).cost() as u64;
        if by_marks < by_types.total(cycle_types(slice.orbits)).min(most) {
            return Cost {
                setup: by_marks,
                each: 0,
            };
        }
    }
    by_types
}

/// A fit to measurements.
fn cost_by_types(slice: &Slice) -> Cost {
    let (base, k, d) = (slice.base, slice.orbits as u64, slice.excess as u64);
    if base.is_zero() {
        // Under laws fewer indexes occur, and the numbers are shorter.
        let indexes = (2..=slice.excess + 1)
            .filter(|&m| slice.variety.torsion(m) == m)
            .count() as u64;
        let each = 200 + (k + d) * d * (1800 + 100 * d) / 1000 * (d + indexes) / (2 * d).max(1);
        return Cost {
            setup: 300_000 + 3000 * d * d,
            each,
        };
    }
    let (b, rank) = (base.order() as u64, base.b.group.rank() as u64);
    let setup = 160 * (b * rank).pow(2) * (k * (d + 1).pow(2) + b * rank);
    let flats = if base.s.iter().all(|&x| x == 0) { 6 } else { 1 };
    Cost {
        setup: 4 * setup * flats,
        each: b * (6000 + 100 * d * d) * if b == 2 { 1 } else { b },
    }
}

#[cfg(test)]
mod tests;
