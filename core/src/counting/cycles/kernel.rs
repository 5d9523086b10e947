//! `Σ weight · fix` over cycle types, exactly, from residues modulo as few primes as a proven bound allows.
//!
//! Cycle types come in batches. Those of a batch share their long cycles, so the least common multiple `L` of their
//! centralisers is far less than `k!`. The sum of `L/z` times each term is recovered, and then multiplied by `k!/L`.

use super::bound::Bound;
use super::centraliser::Order;
use super::fold::Fold;
use super::layout::Layout;
use super::residue::{MOST_PRIMES, Moduli, primes_for};
use super::series::{Lanes, Summand, Summands};
use super::{CycleType, Slice};
use crate::counting::burnside::multiset::Pick;
use crate::error::overflow;
use crate::integer::{divide_exactly, factorial};
use crate::{Error, Result};
use num_bigint::{BigInt, BigUint};

/// Longer batches have a larger `L`, and shorter ones spend more on the Chinese remainder theorem.
const BATCH: usize = 1024;

pub(super) struct Kernel<'a> {
    slice: &'a Slice,
    bound: Bound<'a>,
    permutations: BigUint,
    /// The batch: its cycle types one after another, and its terms, each with `log₂` of a bound on it over `L`.
    runs: Vec<Pick<usize>>,
    terms: Vec<(Summand, f64)>,
    multiple: Order,
    /// The terms of the batch by their number of primes, over 4.
    buckets: Vec<Bucket>,
    lanes: (Lanes<'a, 12>, Lanes<'a, 16>, Lanes<'a, 20>),
    totals: Vec<BigInt>,
}

#[derive(Default)]
struct Bucket {
    summands: Vec<Summand>,
    /// `log₂` of a bound on their sum.
    bits: f64,
}

/// The least number of primes from this one on that blocks of one width make up, and that width.
fn blocks_for(primes: usize) -> (usize, usize) {
    let shapes = [16, 20, 12].map(|width| (primes.next_multiple_of(width), width));
    shapes.into_iter().fold(
        shapes[0],
        |best, shape| if shape.0 < best.0 { shape } else { best },
    )
}

impl<'a> Kernel<'a> {
    pub fn new(slice: &'a Slice, layout: &'a Layout) -> Self {
        Self {
            slice,
            bound: Bound::new(slice, layout),
            permutations: factorial(slice.orbits),
            runs: Vec::new(),
            terms: Vec::new(),
            multiple: Order::ONE,
            buckets: Vec::new(),
            lanes: (
                Lanes::new(slice, layout),
                Lanes::new(slice, layout),
                Lanes::new(slice, layout),
            ),
            totals: vec![BigInt::ZERO; slice.excess + 1],
        }
    }

    /// Adds the terms of one cycle type.
    pub fn add(&mut self, cycle_type: &CycleType, fold: &Fold) -> Result<()> {
        let (centraliser, centraliser_bits) = Order::of(cycle_type);
        self.multiple = self.multiple.lcm(&centraliser);
        let runs = self.runs.len()..self.runs.len() + cycle_type.len();
        self.runs.extend_from_slice(cycle_type);
        for &(defect, weight) in fold.weights() {
            let mut bits =
                self.bound.bits(cycle_type, defect, &fold.defects()[defect]) - centraliser_bits;
            if !self.slice.base.is_zero() {
                let shifts =
                    self.slice.orbits - cycle_type.iter().map(|&(_, copies)| copies).sum::<usize>();
                bits += shifts as f64 * (self.slice.base.order() as f64).log2();
                bits += f64::from(256 - weight.unsigned_abs().leading_zeros());
            }
            self.terms.push((
                Summand {
                    runs: runs.clone(),
                    defect,
                    weight,
                },
                bits,
            ));
        }
        if self.terms.len() >= BATCH {
            self.flush(fold)
        } else {
            Ok(())
        }
    }

    fn flush(&mut self, fold: &Fold) -> Result<()> {
        let multiple = std::mem::replace(&mut self.multiple, Order::ONE).value();
        let shared_bits = multiple.bits() as f64 + (self.terms.len() as f64).log2();
        for (summand, bits) in self.terms.drain(..) {
            let bits = bits + shared_bits;
            let (primes, _) = blocks_for(primes_for(bits));
            if primes > MOST_PRIMES {
                return Err(overflow("a partial sum"));
            } else if self.buckets.len() <= primes / 4 {
                self.buckets.resize_with(primes / 4 + 1, Bucket::default);
            }
            let bucket = &mut self.buckets[primes / 4];
            bucket.bits = bucket.bits.max(bits);
            bucket.summands.push(summand);
        }
        let mut sums = vec![BigInt::ZERO; self.totals.len()];
        for (quarter, bucket) in self
            .buckets
            .iter_mut()
            .enumerate()
            .filter(|(_, bucket)| !bucket.summands.is_empty())
        {
            let summands = Summands {
                all: &bucket.summands,
                runs: &self.runs,
                defects: fold.defects(),
            };
            let (primes, width) = blocks_for(4 * quarter);
            let residues = match width {
                12 => self.lanes.0.sum(&summands, primes, &multiple),
                16 => self.lanes.1.sum(&summands, primes, &multiple),
                _ => self.lanes.2.sum(&summands, primes, &multiple),
            };
            for (sum, residues) in sums.iter_mut().zip(residues.chunks(primes)) {
                let recovered = Moduli::of(primes).reconstruct(residues);
                if recovered.bits() as f64 > bucket.bits + 1.0 {
                    return Err(Error::Arithmetic(
                        "a partial sum exceeds its proven bound".into(),
                    ));
                }
                *sum += recovered;
            }
            bucket.summands.clear();
            bucket.bits = 0.0;
        }
        let scale = BigInt::from(divide_exactly(&self.permutations, &multiple, || {
            "a batch of cycle types".into()
        })?);
        for (total, sum) in self.totals.iter_mut().zip(sums) {
            *total += sum * &scale;
        }
        self.runs.clear();
        Ok(())
    }

    pub fn finish(mut self, fold: &Fold) -> Result<Vec<BigUint>> {
        self.flush(fold)?;
        self.totals.into_iter().map(super::natural).collect()
    }
}
