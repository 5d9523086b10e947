//! Rough CPU nanoseconds for the sum by cycles, from formulas that are fitted to measurements.
//!
//! They decide how a pass is cut into jobs, and a stored pass has a checksum of its plan. So a
//! change of any number here changes what databases hold.

use super::layout::Layout;
use super::marks::Marks;
use super::{Slice, cycle_types};
use crate::counting::jobs::Cost;

/// The cost of a slice of any ranks. If all of them are quicker by marks, and take less than
/// `most` so, the whole cost is set-up, and the slice is not cut.
pub(crate) fn cost(slice: &Slice, most: u64) -> Cost {
    if may_take_marks(slice) {
        let layout = Layout::new(slice);
        let by_marks = Marks::new(slice, &layout).cost() as u64;
        if by_marks < of_all_types(slice).min(most) {
            return Cost {
                setup: by_marks,
                each: 0,
            };
        }
    }
    by_types(slice)
}

/// Whether the sum by marks is worth weighing, which itself takes some milliseconds.
pub(super) fn may_take_marks(slice: &Slice) -> bool {
    const MOST_EXCESS: usize = 45;
    const LEAST_COST: u64 = 5_000_000;
    let has_small_excess = slice.excess <= MOST_EXCESS && 3 * slice.excess <= 2 * slice.orbits;
    slice.base.is_zero() && has_small_excess && of_all_types(slice) > LEAST_COST
}

/// The cost of every cycle type of the slice's orbits, one at a time.
pub(super) fn of_all_types(slice: &Slice) -> u64 {
    by_types(slice).total(cycle_types(slice.orbits))
}

fn by_types(slice: &Slice) -> Cost {
    if slice.base.is_zero() {
        over_zero(slice)
    } else {
        over_nonzero_base(slice)
    }
}

/// The work is in the products of series: their degree is `d`, and they need more primes as `k` and
/// `d` grow.
fn over_zero(slice: &Slice) -> Cost {
    let k = slice.orbits as u64;
    let d = slice.excess as u64;
    let without_laws = (k + d) * d * (1800 + 100 * d) / 1000;
    // Under laws fewer of the `d` indexes occur, and the numbers are shorter.
    let lawful = (2..=slice.excess + 1).filter(|&m| slice.variety.torsion(m) == m);
    let indexes = lawful.count() as u64;
    Cost {
        setup: 300_000 + 3000 * d * d,
        each: 200 + without_laws * (d + indexes) / (2 * d).max(1),
    }
}

/// The set-up finds the flats and their defects, and each cycle type has several defects.
fn over_nonzero_base(slice: &Slice) -> Cost {
    let k = slice.orbits as u64;
    let d = slice.excess as u64;
    let order = slice.base.order() as u64;
    let rank = slice.base.b.group.rank() as u64;
    let setup = 640 * (order * rank).pow(2) * (k * (d + 1).pow(2) + order * rank);
    // With `s = 0` there are many more flats.
    let s_is_zero = slice.base.s.iter().all(|&x| x == 0);
    let defects = if order == 2 { order } else { order * order };
    Cost {
        setup: if s_is_zero { 6 * setup } else { setup },
        each: defects * (6000 + 100 * d * d),
    }
}
