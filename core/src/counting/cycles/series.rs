//! The inner loop: `Σ weight/z · ∏_l P_l(x^l)^{m_l}` modulo one block of primes.
//!
//! The product `F` comes from its logarithmic derivative `G = Σ_l m_l · x d/dx log P_l(x^l)`.

use super::layout::{Coefficient, Columns, Layout, narrow};
use super::residue::{Block, MOST_PRODUCTS, Residues};
use super::{CycleType, Slice};
use crate::counting::burnside::multiset::Pick;
use ethnum::I256;
use multiversion::multiversion;
use multiversion::target::target_cfg_f;
use num_bigint::BigUint;
use std::ops::Range;

const _: () = assert!(
    crate::MAX_SIZE < MOST_PRODUCTS,
    "a convolution must fit in one reduction"
);

/// Exponents are added up this many at a time.
const CHUNK: usize = 16;
type Chunk = [i16; CHUNK];

/// One defect of one cycle type.
pub(super) struct Summand {
    /// Where its cycle type lies among the batch's runs.
    pub runs: Range<usize>,
    pub defect: usize,
    pub weight: I256,
}

pub(super) struct Summands<'a> {
    pub all: &'a [Summand],
    pub runs: &'a [Pick<usize>],
    pub defects: &'a [Vec<i16>],
}

/// What a slice needs for blocks of `N` primes. It is built when the first such block is.
pub(super) struct Lanes<'a, const N: usize> {
    slice: &'a Slice,
    layout: &'a Layout,
    exponents: Option<Exponents>,
    tables: Vec<Tables<N>>,
}

/// For each term, the place of its `|Hom(W / K, S)|` in the table of powers.
struct Exponents {
    /// Each prime, with its number of powers.
    primes: Vec<(usize, usize)>,
    /// Where each term's prime starts in the table.
    offsets: Vec<i16>,
    /// At `[chunk][l′ − 1]`: what one cycle of that length adds.
    by_cycle: Vec<Vec<Chunk>>,
    /// At `[defect][chunk]`: the offsets plus the defect.
    starts: Vec<Vec<Chunk>>,
    present: Vec<Chunk>,
}

/// A slice's constants, modulo one block.
struct Tables<const N: usize> {
    block: Block<N>,
    coefficients: Vec<Residues<N>>,
    powers: Vec<Residues<N>>,
    /// At `[l − 1][m]`: `|B|^{(l−1)m} / (m! · l^m)`.
    cycle_weights: Vec<Vec<Residues<N>>>,
}

/// Room for the power series of one term, and the sum so far.
struct Series<const N: usize> {
    /// The degrees above 0 at which a `P_l` may have a term, if they are few.
    sparse: Option<Vec<usize>>,
    columns: Vec<Residues<N>>,
    negated_log: Vec<Residues<N>>,
    log: Vec<Residues<N>>,
    product: Vec<Residues<N>>,
    sums: Vec<Residues<N>>,
}

impl<'a, const N: usize> Lanes<'a, N> {
    pub fn new(slice: &'a Slice, layout: &'a Layout) -> Self {
        Self {
            slice,
            layout,
            exponents: None,
            tables: Vec::new(),
        }
    }

    /// For each excess in turn: the sum times `multiple`, modulo each of the first so many primes.
    pub fn sum(&mut self, summands: &Summands, primes: usize, multiple: &BigUint) -> Vec<u32> {
        let exponents = self
            .exponents
            .get_or_insert_with(|| Exponents::new(self.slice, self.layout));
        for defect in &summands.defects[exponents.starts.len()..] {
            let start: Vec<i16> = exponents
                .offsets
                .iter()
                .zip(defect)
                .map(|(offset, more)| offset + more)
                .collect();
            exponents.starts.push(in_chunks(&start));
        }
        while self.tables.len() < primes / N {
            self.tables.push(Tables::new(
                Block::nth(self.tables.len()),
                self.slice,
                self.layout,
                &exponents.primes,
            ));
        }
        let mut residues = vec![0; primes * (self.slice.excess + 1)];
        for (n, tables) in self.tables[..primes / N].iter().enumerate() {
            let mut series = Series::new(self.slice, self.layout);
            accumulate(&mut series, tables, exponents, self.layout, summands);
            let (block, multiple) = (&tables.block, tables.block.big_integer(multiple));
            for (residues, sum) in residues.chunks_mut(primes).zip(&series.sums) {
                let scaled = block.multiply(&block.multiply(sum, &Residues::small(1)), &multiple);
                residues[n * N..][..N].copy_from_slice(&block.naturals(&scaled));
            }
        }
        residues
    }
}

fn in_chunks(numbers: &[i16]) -> Vec<Chunk> {
    numbers
        .chunks(CHUNK)
        .map(|chunk| std::array::from_fn(|i| chunk.get(i).copied().unwrap_or(0)))
        .collect()
}

impl Exponents {
    fn new(slice: &Slice, layout: &Layout) -> Self {
        let mut primes: Vec<(usize, usize)> = Vec::new();
        for module in layout.terms.iter().map(|term| term.module) {
            let powers = module.log_order() as usize * slice.rank() + 1;
            match primes.iter_mut().find(|(p, _)| *p == module.p) {
                Some((_, most)) => *most = powers.max(*most),
                None => primes.push((module.p, powers)),
            }
        }
        // Every place in the table fits, so the sums in `add_up` do not wrap.
        narrow(primes.iter().map(|&(_, powers)| powers as i32).sum());
        let offset = |p: usize| {
            primes
                .iter()
                .take_while(|prime| prime.0 != p)
                .map(|prime| prime.1 as i16)
                .sum()
        };
        let rows: Vec<Vec<Chunk>> = layout.exponents.iter().map(|row| in_chunks(row)).collect();
        Self {
            offsets: layout
                .terms
                .iter()
                .map(|term| offset(term.module.p))
                .collect(),
            by_cycle: (0..rows[0].len())
                .map(|chunk| rows.iter().map(|row| row[chunk]).collect())
                .collect(),
            starts: Vec::new(),
            present: rows[0].clone(),
            primes,
        }
    }

    /// Finds the places of the terms in these chunks.
    #[inline(always)]
    fn add_up(&mut self, chunks: Range<usize>, cycle_type: &CycleType, defect: usize) {
        for chunk in chunks {
            let (mut sum, by_cycle) = (self.starts[defect][chunk], &self.by_cycle[chunk]);
            for &(l, m) in cycle_type {
                let each = &by_cycle[l.wrapping_sub(1)];
                for (sum, each) in sum.iter_mut().zip(each) {
                    *sum = sum.wrapping_add(each.wrapping_mul(m as i16));
                }
            }
            self.present[chunk] = sum;
        }
    }
}

impl<const N: usize> Tables<N> {
    fn new(block: Block<N>, slice: &Slice, layout: &Layout, primes: &[(usize, usize)]) -> Self {
        let (k, one) = (slice.orbits, Residues::small(1));
        let times = |a: &Residues<N>, b: &Residues<N>| block.multiply(a, b);
        let mut coefficients = Vec::new();
        for run in layout.terms.chunk_by(|a, b| a.denominator == b.denominator) {
            let inverse = block.inverse(run[0].denominator);
            coefficients.extend(
                run.iter()
                    .map(|term| times(&block.residue(term.numerator.into()), &inverse)),
            );
        }
        let powers_of = |x: usize| {
            std::iter::successors(Some(one), move |power| {
                Some(times(power, &Residues::small(x as i32)))
            })
        };
        let mut cycle_weights = Vec::new();
        for (l, shifts) in (1..=k).zip(powers_of(slice.base.order())) {
            let (each, mut weights) = (times(&shifts, &block.inverses[l]), vec![one]);
            for m in 1..=k / l {
                weights.push(times(&times(&weights[m - 1], &each), &block.inverses[m]));
            }
            cycle_weights.push(weights);
        }
        let powers = primes
            .iter()
            .flat_map(|&(p, count)| powers_of(p).take(count))
            .collect();
        Self {
            coefficients,
            powers,
            cycle_weights,
            block,
        }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq+fma", "x86_64+avx2+fma"))]
fn accumulate<const N: usize>(
    series: &mut Series<N>,
    tables: &Tables<N>,
    exponents: &mut Exponents,
    layout: &Layout,
    summands: &Summands,
) {
    const FUSED: bool = target_cfg_f!(any(target_feature = "fma", target_arch = "aarch64"));
    let block = &tables.block;
    for summand in summands.all {
        let (cycle_type, mut chunks_done) = (&summands.runs[summand.runs.clone()], 0);
        let mut weight = block.integer::<FUSED>(summand.weight);
        series.log.fill(Residues::ZERO);
        for &(l, m) in cycle_type.iter().rev() {
            weight = block.times::<FUSED>(&weight, &tables.cycle_weights[l - 1][m]);
            if let Some(columns) = layout.columns.get(l - 1) {
                let chunks = (columns.terms.start / CHUNK).max(chunks_done)
                    ..columns.terms.end.div_ceil(CHUNK);
                chunks_done = chunks.end;
                exponents.add_up(chunks, cycle_type, summand.defect);
                series.count_columns::<FUSED>(tables, columns, exponents.present.as_flattened());
                series.add_log::<FUSED>(block, columns.coefficients.len(), l, m);
            }
        }
        series.add_exponential::<FUSED>(block, weight);
    }
}

impl<const N: usize> Series<N> {
    fn new(slice: &Slice, layout: &Layout) -> Self {
        let coefficients = layout
            .columns
            .first()
            .map_or(&[][..], |columns| &columns.coefficients);
        let degrees = (1..)
            .zip(coefficients)
            .filter(|(_, coefficient)| !matches!(coefficient, Coefficient::Zero));
        let degrees: Vec<usize> = degrees.map(|(degree, _)| degree).collect();
        let zero = || vec![Residues::ZERO; slice.excess + 1];
        Self {
            sparse: (3 * degrees.len() < 2 * coefficients.len()).then_some(degrees),
            columns: zero(),
            negated_log: zero(),
            log: zero(),
            product: zero(),
            sums: zero(),
        }
    }

    /// `P_l`: at degree `m − 1`, the number of columns of index `m`.
    #[inline(always)]
    fn count_columns<const FUSED: bool>(
        &mut self,
        tables: &Tables<N>,
        columns: &Columns,
        places: &[i16],
    ) {
        let block = &tables.block;
        for (n, coefficient) in (1..).zip(&columns.coefficients) {
            self.columns[n] = match coefficient {
                Coefficient::Zero => continue,
                Coefficient::Product(a, b) => {
                    block.times::<FUSED>(&self.columns[*a], &self.columns[*b])
                }
                Coefficient::Sum(terms) => {
                    let (mut sum, mut start) = (Residues::ZERO, terms.start);
                    while start < terms.end {
                        let end = terms.end.min(start.wrapping_add(MOST_PRODUCTS - 1));
                        for (coefficient, &place) in tables.coefficients[start..end]
                            .iter()
                            .zip(&places[start..end])
                        {
                            sum = sum
                                .plus_product::<FUSED>(coefficient, &tables.powers[place as usize]);
                        }
                        (sum, start) = (block.reduce::<FUSED>(&sum), end);
                    }
                    sum
                }
            };
        }
    }

    /// Adds `m · x d/dx log P_l(x^l)` to `G`, not reduced. With `x P′/P = −Σ N_n x^n`, `−N_n = n P_n + Σ N_j P_{n−j}`.
    #[inline(always)]
    fn add_log<const FUSED: bool>(&mut self, block: &Block<N>, degree: usize, l: usize, m: usize) {
        let (columns, negated_log) = (&self.columns[..=degree], &mut self.negated_log[..=degree]);
        let (times, log) = (Residues::small(-((l * m) as i32)), &mut self.log[..]);
        let mut n = 1;
        while n <= degree {
            let mut sum = columns[n].product(&Residues::small(n as i32));
            if let Some(degrees) = &self.sparse {
                for &j in degrees.iter().take_while(|&&j| j < n) {
                    sum = sum.plus_product::<FUSED>(&negated_log[n.wrapping_sub(j)], &columns[j]);
                }
            } else if (degree - n) % 2 == 1 {
                // With an odd degree the first step, which has no sum, is taken alone.
                let [first, second] =
                    Residues::convolve_twice::<FUSED>(&negated_log[1..n], &columns[1..]);
                let value = block.reduce_negated::<FUSED>(&first.plus(&sum));
                negated_log[n] = value;
                log[l.wrapping_mul(n)] =
                    log[l.wrapping_mul(n)].plus_product::<FUSED>(&value, &times);
                n += 1;
                sum = second.plus_product::<FUSED>(&columns[n], &Residues::small(n as i32));
                sum = sum.plus_product::<FUSED>(&value, &columns[1]);
            }
            let value = block.reduce_negated::<FUSED>(&sum);
            negated_log[n] = value;
            log[l.wrapping_mul(n)] = log[l.wrapping_mul(n)].plus_product::<FUSED>(&value, &times);
            n += 1;
        }
    }

    /// Adds `F` to the sums, from `G` and `F_0`.
    #[inline(always)]
    fn add_exponential<const FUSED: bool>(&mut self, block: &Block<N>, constant: Residues<N>) {
        for coefficient in &mut self.log[1..] {
            *coefficient = block.reduce::<FUSED>(coefficient);
        }
        self.product[0] = constant;
        block.exponentiate::<FUSED>(&self.log, &mut self.product);
        for (sum, term) in self.sums.iter_mut().zip(&self.product) {
            *sum = sum.plus(term);
        }
    }
}
