//! The numeric kernel: `Σ weight · ∏_l P_l(x^l)^{m_l}` over cycle types, modulo enough primes for a proven bound.
//!
//! The product `F` comes from its logarithmic derivative `G = Σ_l m_l · x d/dx log P_l(x^l)`, by `n F_n = Σ G_j F_{n−j}`.

use super::fold::Fold;
use super::layout::{Coefficient, Layout};
use super::residue::{Block, MOST_PRODUCTS, Moduli, Residues};
use super::{CycleType, Slice};
use crate::counting::burnside::multiset::Pick;
use crate::integer::{factorial, valuation};
use crate::{Error, Result};
use multiversion::multiversion;
use num_bigint::BigUint;

const _: () = assert!(crate::MAX_SIZE < MOST_PRODUCTS, "a convolution must fit in one reduction");

pub(super) struct Kernel<'a> {
    slice: &'a Slice,
    layout: &'a Layout,
    /// For each number of cycles, a bound in bits on the sum over the types that have no more.
    bits: Vec<u64>,
    /// Where each term's prime starts in the table of powers, and the primes with their numbers of powers.
    offsets: Vec<i16>,
    primes: Vec<(usize, usize)>,
    tables: Vec<Tables>,
    /// Cycle types that need equally many blocks share an exact sum. It is at that number less 1.
    buckets: Vec<Bucket>,
    exponents: Vec<i16>,
    series: Series,
}

#[derive(Default)]
struct Bucket {
    bits: u64,
    /// At `[block][excess]`.
    sums: Vec<Vec<Residues>>,
}

/// A slice's constants, modulo one block.
struct Tables {
    block: &'static Block,
    coefficients: Vec<Residues>,
    powers: Vec<Residues>,
    /// At `[l − 1][m]`: `|B|^{(l−1)m} / (m! · l^m)`.
    cycle_weights: Vec<Vec<Residues>>,
    /// The last cycle type, and `k!` times the weight of each of its prefixes, which the next type mostly shares.
    last: Vec<Pick<usize>>,
    prefixes: Vec<Residues>,
}

/// Room for the power series of one term.
struct Series {
    columns: Vec<Residues>,
    negated_log: Vec<Residues>,
    log: Vec<Residues>,
    product: Vec<Residues>,
}

impl<'a> Kernel<'a> {
    pub fn new(slice: &'a Slice, layout: &'a Layout) -> Self {
        let mut primes: Vec<(usize, usize)> = layout.terms.iter().map(|term| (term.module.p, 0)).collect();
        primes.sort_unstable();
        primes.dedup();
        for (p, powers) in &mut primes {
            let most = layout.terms.iter().map(|term| valuation(term.module.elements.order(), *p)).max().unwrap_or(0);
            *powers = most as usize * slice.rank() + 1;
        }
        let offset = |p: usize| primes.iter().take_while(|prime| prime.0 < p).map(|prime| prime.1 as i16).sum();
        let series = || vec![Residues::ZERO; slice.excess + 1];
        Self {
            slice,
            layout,
            bits: bounds(slice),
            offsets: layout.terms.iter().map(|term| offset(term.module.p)).collect(),
            primes,
            tables: Vec::new(),
            buckets: Vec::new(),
            exponents: vec![0; layout.terms.len()],
            series: Series { columns: series(), negated_log: series(), log: series(), product: series() },
        }
    }

    /// Adds the terms of one cycle type.
    pub fn add(&mut self, cycle_type: &CycleType, fold: &Fold) {
        let bits = self.bits[cycle_type.iter().map(|&(_, copies)| copies).sum::<usize>()];
        let blocks = Moduli::blocks_for(bits);
        while self.tables.len() < blocks {
            self.tables.push(Tables::new(Block::nth(self.tables.len()), self.slice, self.layout, &self.primes));
            let sums = vec![vec![Residues::ZERO; self.slice.excess + 1]; self.tables.len()];
            self.buckets.push(Bucket { sums, ..Bucket::default() });
        }
        self.buckets[blocks - 1].bits = self.buckets[blocks - 1].bits.max(bits);
        accumulate(self, cycle_type, fold, blocks);
    }

    pub fn finish(self) -> Result<Vec<BigUint>> {
        let mut totals = vec![BigUint::ZERO; self.slice.excess + 1];
        for bucket in self.buckets.iter().filter(|bucket| bucket.bits > 0) {
            for (e, total) in totals.iter_mut().enumerate() {
                let sum = Moduli::of(bucket.sums.len()).reconstruct(bucket.sums.iter().map(|sums| &sums[e]));
                if sum.bits() > bucket.bits {
                    return Err(Error::Arithmetic("the spare prime contradicts a partial sum".into()));
                }
                *total += sum;
            }
        }
        Ok(totals)
    }
}

/// For each number of cycles `c`, a bound in bits on `Σ weight · fix` over any types with at most `c` cycles.
/// It is proved under "The bound" in `docs/method.md`.
fn bounds(slice: &Slice) -> Vec<u64> {
    let (k, base, excess) = (slice.orbits, slice.base, slice.excess as u64);
    let weights = factorial(k) * BigUint::from(base.order()).pow(2 * k as u32 + 1) * base.automorphisms().len();
    let generators = |c: usize| if base.is_zero() { c } else { slice.rank() } as u64;
    (0..=k).map(|c| weights.bits() + (generators(c) + 2) * excess + c as u64).collect()
}

impl Tables {
    fn new(block: &'static Block, slice: &Slice, layout: &Layout, primes: &[(usize, usize)]) -> Self {
        let (k, one) = (slice.orbits, block.integers[1]);
        let mut coefficients = Vec::new();
        for run in layout.terms.chunk_by(|a, b| a.denominator == b.denominator) {
            let inverse = block.inverse(run[0].denominator);
            coefficients.extend(run.iter().map(|term| block.times(&block.integer(term.numerator), &inverse)));
        }
        let powers_of =
            |x: usize| std::iter::successors(Some(one), move |power| Some(block.times(power, &block.integers[x])));
        let cycle_weights = |(l, shifts): (usize, Residues)| {
            let each = block.times(&shifts, &block.inverses[l]);
            let mut weights = vec![one];
            (1..=k / l)
                .for_each(|m| weights.push(block.times(&block.times(&weights[m - 1], &each), &block.inverses[m])));
            weights
        };
        Self {
            block,
            coefficients,
            powers: primes.iter().flat_map(|&(p, count)| powers_of(p).take(count)).collect(),
            cycle_weights: (1..=k).zip(powers_of(slice.base.order())).map(cycle_weights).collect(),
            last: Vec::new(),
            prefixes: vec![block.integers[1..=k].iter().fold(one, |product, n| block.times(&product, n))],
        }
    }

    /// The size of the cycle type's class, times the choices of `d` along its cycles.
    #[inline(always)]
    fn weight(&mut self, cycle_type: &CycleType) -> Residues {
        let shared = self.last.iter().zip(cycle_type).take_while(|(a, b)| a == b).count();
        self.last.truncate(shared);
        self.prefixes.truncate(shared + 1);
        let mut weight = self.prefixes[shared];
        for &(l, m) in &cycle_type[shared..] {
            weight = self.block.times(&weight, &self.cycle_weights[l - 1][m]);
            self.last.push((l, m));
            self.prefixes.push(weight);
        }
        weight
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
fn accumulate(kernel: &mut Kernel, cycle_type: &CycleType, fold: &Fold, blocks: usize) {
    let Kernel { layout, offsets, tables, buckets, exponents, series, .. } = kernel;
    exponents.copy_from_slice(offsets);
    for &(l, m) in cycle_type {
        // An exponent is at most 6 · MAX_SIZE, and all the tables of powers have under 2^13 entries.
        for (sum, &each) in exponents.iter_mut().zip(&layout.exponents[l - 1]) {
            *sum = sum.wrapping_add(each.wrapping_mul(m as i16));
        }
    }
    for (tables, sums) in tables.iter_mut().zip(&mut buckets[blocks - 1].sums) {
        let (block, class) = (tables.block, tables.weight(cycle_type));
        for (defect, weight) in fold.weighted() {
            series.log.fill(Residues::ZERO);
            for &(l, m) in cycle_type.iter().rev() {
                let Some(coefficients) = layout.coefficients.get(l - 1) else { break };
                series.count_columns(tables, coefficients, exponents, defect);
                series.add_log(block, coefficients.len(), l, m);
            }
            series.product[0] = if weight == 1 { class } else { block.times(&class, &block.integer(weight)) };
            series.exponentiate(block);
            for (sum, term) in sums.iter_mut().zip(&series.product) {
                keep_lanes_together();
                *sum = sum.plus(term);
            }
        }
    }
}

/// Stops the compiler from vectorising a loop across its steps, with gathers, when each step is a vector already.
#[inline(always)]
fn keep_lanes_together() {
    std::hint::black_box(());
}

/// `Σ_{0 < j < n} a_j · b_{n−j}`, added to `sum` and not reduced.
#[inline(always)]
fn convolve(mut sum: Residues, a: &[Residues], b: &[Residues], n: usize) -> Residues {
    for (a, b) in a[1..n].iter().zip(b[1..n].iter().rev()) {
        keep_lanes_together();
        sum = sum.plus_product(a, b);
    }
    sum
}

impl Series {
    /// `P_l`: at degree `m − 1`, the number of columns of index `m`.
    #[inline(always)]
    fn count_columns(&mut self, tables: &Tables, coefficients: &[Coefficient], exponents: &[i16], defect: &[i16]) {
        let block = tables.block;
        for (n, coefficient) in (1..).zip(coefficients) {
            self.columns[n] = match coefficient {
                Coefficient::Product(a, b) => block.times(&self.columns[*a], &self.columns[*b]),
                Coefficient::Sum(terms) => {
                    let mut sum = Residues::ZERO;
                    let parts = tables.coefficients[terms.clone()].iter().zip(&exponents[terms.clone()]);
                    for (i, ((coefficient, exponent), defect)) in parts.zip(&defect[terms.clone()]).enumerate() {
                        keep_lanes_together();
                        if i % (MOST_PRODUCTS / 2) == MOST_PRODUCTS / 2 - 1 {
                            sum = Residues::ZERO.plus_product(&block.reduce(&sum), &block.integers[1]);
                        }
                        sum = sum.plus_product(coefficient, &tables.powers[exponent.wrapping_add(*defect) as usize]);
                    }
                    block.reduce(&sum)
                }
            };
        }
    }

    /// Adds `m · x d/dx log P_l(x^l)` to `G`, not reduced.
    #[inline(always)]
    fn add_log(&mut self, block: &Block, degree: usize, l: usize, m: usize) {
        for n in 1..=degree {
            let leading = Residues::ZERO.plus_product(&block.integers[n], &self.columns[n]);
            let log = block.reduce(&convolve(leading, &self.negated_log, &self.columns, n));
            self.negated_log[n] = block.negate(&log);
            self.log[l * n] = self.log[l * n].plus_product(&log, &block.integers[l * m]);
        }
    }

    /// `F`, from `G` and `F_0`.
    #[inline(always)]
    fn exponentiate(&mut self, block: &Block) {
        for n in 1..self.product.len() {
            self.log[n] = block.reduce(&self.log[n]);
            let last = Residues::ZERO.plus_product(&self.log[n], &self.product[0]);
            let sum = block.reduce(&convolve(last, &self.log, &self.product, n));
            self.product[n] = block.times(&sum, &block.inverses[n]);
        }
    }
}
