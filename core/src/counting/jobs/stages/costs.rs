//! Rough CPU nanoseconds for the stages, from timings.
//!
//! They decide how a stage is cut into jobs, and a stored stage has a checksum of its plan. So a
//! change of any number here changes what databases hold. Only products are taken, so that every
//! machine makes the same plan.

use crate::MAX_SIZE_NON_MEDIAL;
use crate::skeletons::Theory;

/// The least size that has a row below. Smaller ones take that row too.
const FIRST_TIMED_SIZE: usize = 12;

/// The milliseconds of each round of joining, for each size. They follow no simple formula: a round
/// is dear if it joins two large orbits, or if one of its skeletons has a large group.
const JOIN_MILLISECONDS: [&[u32]; MAX_SIZE_NON_MEDIAL + 1 - FIRST_TIMED_SIZE] = [
    &[2, 15, 10, 10],
    &[3, 20, 20, 25, 20],
    &[3, 20, 200, 80, 130],
    &[4, 30, 200, 200, 200, 150],
    &[7, 40, 2_100, 2_200, 650, 700],
    &[8, 50, 2_200, 3_900, 1_900, 1_100, 5_900],
    &[15, 80, 2_500, 58_000, 22_000, 3_100, 12_000],
];

pub(super) fn of_seeds(size: usize) -> f64 {
    5e6 * growth_beyond_ten(1.8, size)
}

/// The rounds of a size are numbered from 0.
pub(super) fn of_joins(round: usize, size: usize) -> f64 {
    let row = JOIN_MILLISECONDS[size.saturating_sub(FIRST_TIMED_SIZE)];
    1e6 * f64::from(row[round])
}

pub(super) fn of_count(theory: Theory, size: usize) -> f64 {
    let at_ten = if theory.period == 0 { 4.5e6 } else { 2.2e6 };
    at_ten * growth_beyond_ten(3.15, size)
}

/// `factor^(size − 10)`, and 1 for a smaller size.
fn growth_beyond_ten(factor: f64, size: usize) -> f64 {
    let mut product = 1.0;
    for _ in 10..size {
        product *= factor;
    }
    product
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::skeletons::rounds;

    #[test]
    fn every_round_has_a_cost() {
        for (size, row) in (FIRST_TIMED_SIZE..).zip(JOIN_MILLISECONDS) {
            assert_eq!(row.len(), rounds(size).count(), "size {size}");
        }
    }
}
