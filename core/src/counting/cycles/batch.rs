//! `Σ weight · fix` over cycle types, exactly, from residues modulo as few primes as a proven bound
//! allows.
//!
//! Cycle types come in batches. Those of a batch share their long cycles, so the least common
//! multiple `L` of the orders `z` of their centralisers is far less than `k!`. The sum of `L / z`
//! times each term is recovered, and then multiplied by `k! / L`. Within a batch, the terms that
//! need equally many primes are summed together. See "Exact arithmetic" in `docs/method.md`.

use super::bound::Bound;
use super::centraliser::{Centraliser, FactorialDivisor};
use super::fold::Fold;
use super::layout::Layout;
use super::primes::{MOST_PRIMES, Moduli, exceeds_bound, primes_for};
use super::series::{Evaluator, Summand, Summands};
use super::{CycleCounts, Slice, natural};
use crate::counting::burnside::multiset::Pick;
use crate::error::overflow;
use crate::integer::{divide_exactly, factorial};
use crate::{Error, Result};
use ethnum::U256;
use num_bigint::{BigInt, BigUint};

/// Longer batches have a larger `L`, and shorter ones spend more on the Chinese remainder theorem.
const SUMMANDS_IN_A_BATCH: usize = 1024;

pub(super) struct BatchedSum<'a> {
    slice: &'a Slice,
    bound: Bound<'a>,
    /// `k!`.
    permutations: BigUint,
    /// The cycle types of the batch, one after another.
    cycle_types: Vec<Pick<usize>>,
    batch: Vec<BoundedSummand>,
    /// `L`.
    common_multiple: FactorialDivisor,
    /// Room to sort the batch by the number of primes, over [`PRIME_STEP`].
    buckets: Vec<Bucket>,
    evaluators: Evaluators<'a>,
    /// For each excess, the sum over the earlier batches.
    totals: Vec<BigInt>,
}

struct BoundedSummand {
    summand: Summand,
    /// `log₂` of a bound on it, before it is multiplied by `L`.
    bits: f64,
}

/// The summands that are evaluated modulo the same primes.
#[derive(Default)]
struct Bucket {
    summands: Vec<Summand>,
    /// `log₂` of a bound on `L` times their sum.
    bits: f64,
}

impl<'a> BatchedSum<'a> {
    pub fn new(slice: &'a Slice, layout: &'a Layout) -> Self {
        Self {
            slice,
            bound: Bound::new(slice, layout),
            permutations: factorial(slice.orbits),
            cycle_types: Vec::new(),
            batch: Vec::new(),
            common_multiple: FactorialDivisor::ONE,
            buckets: Vec::new(),
            evaluators: Evaluators {
                of_12: Evaluator::new(slice, layout),
                of_16: Evaluator::new(slice, layout),
                of_20: Evaluator::new(slice, layout),
            },
            totals: vec![BigInt::ZERO; slice.excess + 1],
        }
    }

    /// Adds a summand for each defect of the cycle type that the fold has just gathered.
    pub fn add(&mut self, cycle_type: &CycleCounts, fold: &Fold) -> Result<()> {
        let centraliser = Centraliser::of(cycle_type);
        self.common_multiple = self.common_multiple.lcm(&centraliser.order);
        let start = self.cycle_types.len();
        self.cycle_types.extend_from_slice(cycle_type);
        for defect in fold.weights() {
            // A summand is `weight · |B|^{k − cycles} / z` times a product of series.
            let exponents = &fold.defects()[defect.number];
            let mut bits = self.bound.bits(cycle_type, defect.number, exponents) - centraliser.bits;
            if !self.slice.base.is_zero() {
                let cycles: usize = cycle_type.iter().map(|&(_, copies)| copies).sum();
                let bits_of_base = (self.slice.base.order() as f64).log2();
                bits += (self.slice.orbits - cycles) as f64 * bits_of_base;
                bits += f64::from(U256::BITS - defect.weight.unsigned_abs().leading_zeros());
            }
            let summand = Summand {
                cycle_type: start..self.cycle_types.len(),
                defect: defect.number,
                weight: defect.weight,
            };
            self.batch.push(BoundedSummand { summand, bits });
        }
        if self.batch.len() >= SUMMANDS_IN_A_BATCH {
            self.finish_batch(fold)?;
        }
        Ok(())
    }

    /// The sum over all the cycle types that were added, for each excess.
    pub fn finish(mut self, fold: &Fold) -> Result<Vec<BigUint>> {
        self.finish_batch(fold)?;
        self.totals.into_iter().map(natural).collect()
    }

    /// Adds the batch to the totals, and starts an empty one.
    fn finish_batch(&mut self, fold: &Fold) -> Result<()> {
        let common_multiple = self.common_multiple.value();
        self.sort_into_buckets(&common_multiple)?;
        let sums = self.drain_buckets(fold, &common_multiple)?;
        let what = || "a batch of cycle types".into();
        let scale = BigInt::from(divide_exactly(&self.permutations, &common_multiple, what)?);
        for (total, sum) in self.totals.iter_mut().zip(sums) {
            *total += sum * &scale;
        }
        self.common_multiple = FactorialDivisor::ONE;
        self.cycle_types.clear();
        Ok(())
    }

    fn sort_into_buckets(&mut self, common_multiple: &BigUint) -> Result<()> {
        // A bucket's sum is at most its largest summand, times `L`, times the length of the batch.
        let shared_bits = common_multiple.bits() as f64 + (self.batch.len() as f64).log2();
        for bounded in self.batch.drain(..) {
            let bits = bounded.bits + shared_bits;
            let primes = Blocks::holding(primes_for(bits)).primes;
            if primes > MOST_PRIMES {
                return Err(overflow("a partial sum"));
            }
            let place = primes / PRIME_STEP;
            if self.buckets.len() <= place {
                self.buckets.resize_with(place + 1, Bucket::default);
            }
            let bucket = &mut self.buckets[place];
            bucket.bits = bucket.bits.max(bits);
            bucket.summands.push(bounded.summand);
        }
        Ok(())
    }

    /// `L` times the sum of all the buckets, for each excess.
    fn drain_buckets(&mut self, fold: &Fold, common_multiple: &BigUint) -> Result<Vec<BigInt>> {
        let mut sums = vec![BigInt::ZERO; self.totals.len()];
        for (place, bucket) in self.buckets.iter_mut().enumerate() {
            if bucket.summands.is_empty() {
                continue;
            }
            let summands = Summands {
                all: &bucket.summands,
                cycle_types: &self.cycle_types,
                defects: fold.defects(),
            };
            let primes = place * PRIME_STEP;
            let residues = self.evaluators.sum(&summands, primes, common_multiple);
            let moduli = Moduli::of(primes);
            for (sum, residues) in sums.iter_mut().zip(residues.chunks(primes)) {
                let recovered = moduli.reconstruct(residues);
                if exceeds_bound(&recovered, bucket.bits) {
                    return Err(Error::Arithmetic(
                        "a partial sum exceeds its proven bound".into(),
                    ));
                }
                *sum += recovered;
            }
            bucket.summands.clear();
            bucket.bits = 0.0;
        }
        Ok(sums)
    }
}

/// Every width of a block is a multiple of this.
const PRIME_STEP: usize = 4;

/// Some blocks of primes, all of one width.
#[derive(Clone, Copy)]
struct Blocks {
    /// In all of them together.
    primes: usize,
    width: usize,
}

impl Blocks {
    /// Those with the fewest primes, but no fewer than these. Three widths leave few to spare.
    fn holding(primes: usize) -> Self {
        let of_width = |width| Self {
            primes: primes.next_multiple_of(width),
            width,
        };
        let mut best = of_width(16);
        for other in [of_width(20), of_width(12)] {
            if other.primes < best.primes {
                best = other;
            }
        }
        best
    }
}

/// One for each width of a block.
struct Evaluators<'a> {
    of_12: Evaluator<'a, 12>,
    of_16: Evaluator<'a, 16>,
    of_20: Evaluator<'a, 20>,
}

impl Evaluators<'_> {
    fn sum(&mut self, summands: &Summands, primes: usize, multiple: &BigUint) -> Vec<u32> {
        let blocks = Blocks::holding(primes);
        debug_assert_eq!(blocks.primes, primes);
        match blocks.width {
            12 => self.of_12.sum(summands, primes, multiple),
            16 => self.of_16.sum(summands, primes, multiple),
            _ => self.of_20.sum(summands, primes, multiple),
        }
    }
}
