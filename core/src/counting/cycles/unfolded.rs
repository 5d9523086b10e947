//! The plain twin of the sum by cycles: one representative at a time, in big integers, with no fold
//! and no residues.
//!
//! It is Burnside's sum with the weights of Proposition 9 of `docs/method.md`, and the fix counts
//! of Proposition 13, as they are written there. The tests and `verify` compare the two.

use super::euler::{EulerFactor, Merge, Module};
use super::homomorphisms::log_homomorphisms;
use super::presentation::Presentation;
use super::{CycleCounts, Slice, all_cycle_types, natural};
use crate::Result;
use crate::algebra::subgroup::Subgroup;
use crate::counting::burnside::frame_change::ColouredCycle;
use crate::counting::burnside::multiset::{Bin, Multisets};
use crate::counting::burnside::representative::{Cycle, Representative, generates, weight};
use crate::counting::burnside::twist::Twist;
use crate::integer::{divide_exactly, factorial, factorise};
use num_bigint::{BigInt, BigUint};
use num_traits::One;
use std::convert::Infallible;

/// `Σ weight · fix` over the slice, for each excess.
pub(crate) fn sum(slice: &Slice) -> Result<Vec<BigUint>> {
    let permutations = factorial(slice.orbits);
    let mut totals = vec![BigInt::ZERO; slice.excess + 1];
    slice.try_visit(|cycle_type| {
        for twist in Twist::all(slice.base) {
            colourings(twist, cycle_type).try_visit(0..u64::MAX, |representative| {
                if !generates(twist, representative) {
                    return Ok(());
                }
                let weight = BigInt::from(weight(twist, representative, &permutations)?);
                let fix_counts = fix(slice, twist, representative)?;
                for (total, fix) in totals.iter_mut().zip(fix_counts) {
                    *total += fix * &weight;
                }
                Ok(())
            })?;
        }
        Ok(())
    })?;
    totals.into_iter().map(natural).collect()
}

/// The representatives with one cycle type: for each length, a multiset of so many colours.
fn colourings(twist: &Twist, cycle_type: &CycleCounts) -> Multisets<Cycle> {
    let mut bins = Vec::new();
    for &(length, cycles) in cycle_type {
        bins.push(Bin {
            total: cycles,
            items: Cycle::all(twist, 0, length).collect(),
        });
    }
    Multisets::filling(bins, |_| 1)
}

/// The series `Σ_K μ(0, K) · ∏_{cycles} P_l(x^l)`, up to the slice's excess.
fn fix(slice: &Slice, twist: &Twist, representative: &Representative) -> Result<Vec<BigInt>> {
    let mut cycles = Vec::new();
    for &(Cycle { length, colour, .. }, copies) in representative {
        cycles.extend(std::iter::repeat_n(
            ColouredCycle { length, colour },
            copies,
        ));
    }
    let presentation =
        (!slice.base.is_zero()).then(|| Presentation::new(twist, &cycles, slice.variety));
    let mut fix = vec![BigInt::ZERO; slice.excess + 1];
    for kernel in &twist.kernels {
        let mut product = vec![BigUint::ZERO; slice.excess + 1];
        product[0] = BigUint::one();
        for same_length in cycles.chunk_by(|a, b| a.length == b.length) {
            let l = same_length[0].length;
            // On a longer cycle, any column but the trivial one passes the excess.
            if l > slice.excess {
                continue;
            }
            let columns = column_counts(slice, &cycles, presentation.as_ref(), kernel.subgroup, l)?;
            for _ in same_length {
                multiply(&mut product, &columns, l);
            }
        }
        for (sum, families) in fix.iter_mut().zip(product) {
            *sum += BigInt::from(families) * kernel.mu;
        }
    }
    Ok(fix)
}

/// Multiplies a series by `P(x^l)`, where `P` has the constant 1.
fn multiply(series: &mut [BigUint], polynomial: &[BigUint], l: usize) {
    // From the top down, so that the lower coefficients are still the old ones.
    for e in (l..series.len()).rev() {
        let gain: BigUint = (1..=e / l)
            .map(|n| &polynomial[n] * &series[e - l * n])
            .sum();
        series[e] += gain;
    }
}

/// `P_l`: at `m − 1`, the number of `g^l`-invariant subgroups of index `m` in `W / (R + K) ⊕ C`.
fn column_counts(
    slice: &Slice,
    cycles: &[ColouredCycle],
    presentation: Option<&Presentation>,
    kernel: Subgroup,
    l: usize,
) -> Result<Vec<BigUint>> {
    let presented = presentation.map(|w| (w.relations(kernel), w.action(l)));
    let log_homomorphisms_into = |module: &Module| match &presented {
        Some((relations, action)) if slice.base.order().is_multiple_of(module.p) => {
            log_homomorphisms(relations, action, module)
        }
        // Away from the primes of `|B|`, the defect is `1 / |Fix ψ|`.
        _ => {
            let from_cycle = |cycle: &ColouredCycle| module.log_maps_from_cycle(cycle.length, l);
            cycles.iter().map(from_cycle).sum::<i32>() - module.log_fixed(1)
        }
    };
    let mut counts = vec![BigUint::one()];
    for m in 2..=slice.excess / l + 1 {
        let (p, e) = factorise(m)[0];
        let q = p.pow(e);
        if q < m {
            // The counts are multiplicative in the index.
            counts.push(&counts[q - 1] * &counts[m / q - 1]);
            continue;
        }
        // Formula (2).
        let factor = EulerFactor::of(q, slice.rank(), slice.variety, Merge::Isomorphic);
        let mut sum = BigInt::ZERO;
        for (numerator, module) in &factor.terms {
            sum += BigInt::from(p).pow(log_homomorphisms_into(module) as u32) * numerator;
        }
        let what = || format!("the submodules of index {q}");
        counts.push(divide_exactly(
            &natural(sum)?,
            &factor.denominator.into(),
            what,
        )?);
    }
    Ok(counts)
}

/// The rough CPU nanoseconds that [`sum`] takes.
pub(crate) fn cost(slice: &Slice) -> u64 {
    const SAMPLED_TYPES: u64 = 8;
    let k = slice.orbits as u64;
    let d = slice.excess as u64;
    let types = slice.ranks.end - slice.ranks.start;
    if slice.base.is_zero() {
        return types * (3_000 + 1_000 * d * d);
    }
    // The last cycle types have the most cycles, and so about the most colourings.
    let sample = slice.ranks.end - types.min(SAMPLED_TYPES)..slice.ranks.end;
    let mut cost_of_sample: u64 = 0;
    let Ok(()) = all_cycle_types(slice.orbits).try_visit(sample, |cycle_type| {
        for twist in Twist::all(slice.base) {
            let each = twist.kernels.len() as u64 * (3_000 + 100 * k * k * d * d);
            let all = colourings(twist, cycle_type).count().saturating_mul(each);
            cost_of_sample = cost_of_sample.saturating_add(all);
        }
        Ok::<(), Infallible>(())
    });
    cost_of_sample.saturating_mul(types.div_ceil(SAMPLED_TYPES))
}
