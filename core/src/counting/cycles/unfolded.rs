//! The plain twin of the sum by cycles: one representative at a time, in big integers, with no fold and no residues.

use super::euler::{EulerFactor, Merge, Module};
use super::presentation::{Presentation, log_homomorphisms};
use super::{Slice, natural};
use crate::Result;
use crate::counting::burnside::multiset::Multisets;
use crate::counting::burnside::representative::{Cycle, Representative, generates, weight};
use crate::counting::burnside::twist::{Colour, Twist};
use crate::integer::{divide_exactly, factorial, factorise, gcd};
use num_bigint::{BigInt, BigUint};
use std::convert::Infallible;

const TYPES_WEIGHED: u64 = 8;

pub(crate) fn sum(slice: &Slice) -> Result<Vec<BigUint>> {
    let permutations = factorial(slice.orbits);
    let mut totals = vec![BigInt::ZERO; slice.excess + 1];
    slice.try_visit(|cycle_type| {
        Twist::all(slice.base).iter().try_for_each(|twist| {
            colourings(twist, cycle_type).try_visit(0..u64::MAX, |representative| {
                if generates(twist, representative) {
                    let weight = BigInt::from(weight(twist, representative, &permutations)?);
                    totals
                        .iter_mut()
                        .zip(fix(slice, twist, representative)?)
                        .for_each(|(sum, fix)| *sum += fix * &weight);
                }
                Ok(())
            })
        })
    })?;
    totals.into_iter().map(natural).collect()
}

/// The rough CPU nanoseconds that [`sum`] takes.
pub(crate) fn cost(slice: &Slice) -> u64 {
    let (k, d) = (slice.orbits as u64, slice.excess as u64);
    let twists = Twist::all(slice.base);
    if slice.base.is_zero() {
        return (slice.ranks.end - slice.ranks.start) * (3_000 + 1_000 * d * d);
    }
    // The last cycle types have the most cycles, and so about the most colourings.
    let (mut cost, last) = (
        0u64,
        slice
            .ranks
            .start
            .max(slice.ranks.end.saturating_sub(TYPES_WEIGHED))..slice.ranks.end,
    );
    let Ok(()) = super::all_cycle_types(slice.orbits).try_visit(last, |cycle_type| {
        for twist in twists {
            let each = twist.kernels.len() as u64 * (3_000 + 100 * k * k * d * d);
            cost = cost.saturating_add(colourings(twist, cycle_type).count().saturating_mul(each));
        }
        Ok::<(), Infallible>(())
    });
    cost.saturating_mul((slice.ranks.end - slice.ranks.start).div_ceil(TYPES_WEIGHED))
}

fn colourings(twist: &Twist, cycle_type: &super::CycleType) -> Multisets<Cycle> {
    let bin = |&(length, cycles): &(usize, usize)| {
        let classes = twist.colour_classes(length).iter();
        (
            cycles,
            classes
                .map(|&(colour, conjugates)| {
                    (
                        Cycle {
                            kind: 0,
                            length,
                            colour,
                            conjugates,
                        },
                        1,
                    )
                })
                .collect(),
        )
    };
    Multisets::new(cycle_type.iter().map(bin).collect())
}

/// `Σ_K μ(0, K) · ∏_{cycles} Σ_m (submodules of index m in W / K) · x^{l(m − 1)}`.
fn fix(slice: &Slice, twist: &Twist, representative: &Representative) -> Result<Vec<BigInt>> {
    let repeat = |&(cycle, copies): &(Cycle, usize)| {
        std::iter::repeat_n((cycle.length, cycle.colour), copies)
    };
    let cycles: Vec<(usize, Colour)> = representative.iter().flat_map(repeat).collect();
    let presentation =
        (!slice.base.is_zero()).then(|| Presentation::new(twist, &cycles, slice.variety));
    let mut fix = vec![BigInt::ZERO; slice.excess + 1];
    for &(kernel, mu) in &twist.kernels {
        let mut product = vec![BigUint::ZERO; slice.excess + 1];
        product[0] = 1u8.into();
        for run in cycles
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|run| run[0].0 <= slice.excess)
        {
            let l = run[0].0;
            let presented = presentation
                .as_ref()
                .map(|w| (w.relations(kernel), w.action(l)));
            let log_homomorphisms = |module: &Module| match &presented {
                Some((relations, action)) if slice.base.order().is_multiple_of(module.p) => {
                    log_homomorphisms(relations, action, module)
                }
                _ => {
                    let split =
                        |&(length, _): &(usize, Colour)| (gcd(l, length), length / gcd(l, length));
                    cycles
                        .iter()
                        .map(split)
                        .map(|(n, r)| n as i32 * module.log_fixed(r))
                        .sum::<i32>()
                        - module.log_fixed(1)
                }
            };
            let columns = submodule_counts(slice, slice.excess / l + 1, log_homomorphisms)?;
            for _ in run {
                for e in (l..=slice.excess).rev() {
                    let gain: BigUint =
                        (1..=e / l).map(|n| &columns[n] * &product[e - l * n]).sum();
                    product[e] += gain;
                }
            }
        }
        fix.iter_mut()
            .zip(product)
            .for_each(|(sum, term)| *sum += BigInt::from(term) * mu);
    }
    Ok(fix)
}

/// The number of submodules of each index from 1 to `most`.
fn submodule_counts(
    slice: &Slice,
    most: usize,
    log_homomorphisms: impl Fn(&Module) -> i32,
) -> Result<Vec<BigUint>> {
    let mut counts = vec![BigUint::from(1u8)];
    for m in 2..=most {
        let (p, e) = factorise(m)[0];
        let q = p.pow(e);
        counts.push(if q < m {
            &counts[q - 1] * &counts[m / q - 1]
        } else {
            let factor = EulerFactor::of(q, slice.rank(), slice.variety, Merge::Isomorphic);
            let term = |(numerator, module): &(i128, Module)| {
                BigInt::from(p).pow(log_homomorphisms(module) as u32) * numerator
            };
            let sum = natural(factor.terms.iter().map(term).sum())?;
            divide_exactly(&sum, &factor.denominator.into(), || {
                format!("the submodules of index {q}")
            })?
        });
    }
    Ok(counts)
}
