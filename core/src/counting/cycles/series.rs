//! The inner loop: `Σ weight / z · ∏_l P_l(x^l)^{m_l}` modulo one block of primes.
//!
//! That is the series of Proposition 13 in `docs/method.md`, for `m_l` cycles of each length `l`.
//! The product `F` is found from its logarithmic derivative, in which the powers are multiples:
//!
//! ```text
//! G = x F′ / F = Σ_l m_l · x d/dx log P_l(x^l).
//! ```
//!
//! Read `accumulate` first. It is compiled once for each kind of processor, with all that it calls
//! inlined. Index arithmetic in its loops is written as wrapping to spare the overflow checks; none
//! of it wraps. `unfolded::fix` is its plain twin.

use super::Slice;
use super::exponents::{Exponents, PrimePowers, TERMS_IN_A_CHUNK};
use super::layout::{Coefficient, ColumnPolynomial, Layout};
use super::residue::{MOST_PRODUCTS, PrimeBlock, Residues};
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

/// One defect of one cycle type.
pub(super) struct Summand {
    /// Where it lies in [`Summands::cycle_types`].
    pub cycle_type: Range<usize>,
    /// Its place in [`Summands::defects`].
    pub defect: usize,
    pub weight: I256,
}

pub(super) struct Summands<'a> {
    pub all: &'a [Summand],
    /// One after another.
    pub cycle_types: &'a [Pick<usize>],
    pub defects: &'a [Vec<i16>],
}

/// Sums a slice's summands in blocks of `N` primes. Its tables are built when first needed.
pub(super) struct Evaluator<'a, const N: usize> {
    slice: &'a Slice,
    layout: &'a Layout,
    exponents: Option<Exponents>,
    /// For each block.
    constants: Vec<BlockConstants<N>>,
}

impl<'a, const N: usize> Evaluator<'a, N> {
    pub fn new(slice: &'a Slice, layout: &'a Layout) -> Self {
        Self {
            slice,
            layout,
            exponents: None,
            constants: Vec::new(),
        }
    }

    /// For each excess in turn: the sum times `multiple`, modulo each of the first so many primes.
    pub fn sum(&mut self, summands: &Summands, primes: usize, multiple: &BigUint) -> Vec<u32> {
        let exponents = self
            .exponents
            .get_or_insert_with(|| Exponents::new(self.slice, self.layout));
        exponents.update_defects(summands.defects);
        let blocks = primes / N;
        for n in self.constants.len()..blocks {
            let block = PrimeBlock::nth(n);
            let constants = BlockConstants::new(block, self.slice, self.layout, &exponents.table);
            self.constants.push(constants);
        }
        let mut residues = vec![0; primes * (self.slice.excess + 1)];
        for (n, constants) in self.constants[..blocks].iter().enumerate() {
            let mut series = WorkingSeries::new(self.slice, self.layout);
            accumulate(&mut series, constants, exponents, self.layout, summands);
            let block = &constants.block;
            let multiple = block.big_integer(multiple);
            for (of_excess, sum) in residues.chunks_mut(primes).zip(&series.sums) {
                let scaled = block.multiply(&block.reduced(sum), &multiple);
                of_excess[n * N..][..N].copy_from_slice(&block.naturals(&scaled));
            }
        }
        residues
    }
}

/// A slice's constants, modulo one block.
struct BlockConstants<const N: usize> {
    block: PrimeBlock<N>,
    /// For each term of the layout, `numerator / denominator`.
    coefficients: Vec<Residues<N>>,
    /// The table of prime powers that [`Exponents`] points into.
    powers: Vec<Residues<N>>,
    /// At `[l − 1][m]`: `|B|^{(l−1)m} / (m! · l^m)`.
    cycle_weights: Vec<Vec<Residues<N>>>,
}

impl<const N: usize> BlockConstants<N> {
    fn new(block: PrimeBlock<N>, slice: &Slice, layout: &Layout, table: &[PrimePowers]) -> Self {
        let mut coefficients = Vec::new();
        for terms in layout.terms.chunk_by(|a, b| a.denominator == b.denominator) {
            let inverse = block.inverse(terms[0].denominator);
            for term in terms {
                let numerator = block.residue(term.numerator.into());
                coefficients.push(block.multiply(&numerator, &inverse));
            }
        }

        let mut powers = Vec::new();
        for part in table {
            powers.extend(block.powers_of(part.p).take(part.count));
        }

        let mut cycle_weights = Vec::new();
        for (l, shifts) in (1..=slice.orbits).zip(block.powers_of(slice.base.order())) {
            // |B|^{l−1} / l
            let of_one_cycle = block.multiply(&shifts, &block.inverses[l]);
            let mut weights = vec![Residues::ONE];
            for m in 1..=slice.orbits / l {
                let product = block.multiply(&weights[m - 1], &of_one_cycle);
                weights.push(block.multiply(&product, &block.inverses[m]));
            }
            cycle_weights.push(weights);
        }
        Self {
            block,
            coefficients,
            powers,
            cycle_weights,
        }
    }

    /// `Σ coefficient · |Hom(W / K, S)|` over some terms of the layout.
    #[inline(always)]
    fn sum_of_terms<const FUSED: bool>(&self, terms: &Range<usize>, places: &[i16]) -> Residues<N> {
        let mut sum = Residues::ZERO;
        let mut start = terms.start;
        while start < terms.end {
            // Only so many products can be added exactly, with one place left for the sum so far.
            let end = terms.end.min(start.wrapping_add(MOST_PRODUCTS - 1));
            for (coefficient, &place) in self.coefficients[start..end]
                .iter()
                .zip(&places[start..end])
            {
                sum = sum.plus_product::<FUSED>(coefficient, &self.powers[place as usize]);
            }
            sum = self.block.reduce::<FUSED>(&sum);
            start = end;
        }
        sum
    }
}

/// Adds the product `F` of each summand, times its weight, to `series.sums`.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq+fma", "x86_64+avx2+fma"))]
fn accumulate<const N: usize>(
    series: &mut WorkingSeries<N>,
    constants: &BlockConstants<N>,
    exponents: &mut Exponents,
    layout: &Layout,
    summands: &Summands,
) {
    const FUSED: bool = target_cfg_f!(any(target_feature = "fma", target_arch = "aarch64"));
    let block = &constants.block;
    for summand in summands.all {
        let cycle_type = &summands.cycle_types[summand.cycle_type.clone()];
        let mut weight = block.integer::<FUSED>(summand.weight);
        series.log_derivative.fill(Residues::ZERO);
        // The shortest cycles come first, as their terms do in the layout. Two lengths may share a
        // chunk of terms, which is added up only once.
        let mut chunks_done = 0;
        for &(l, m) in cycle_type.iter().rev() {
            weight = block.times::<FUSED>(&weight, &constants.cycle_weights[l - 1][m]);
            let Some(polynomial) = layout.polynomials.get(l - 1) else {
                continue;
            };
            let first_chunk = (polynomial.terms.start / TERMS_IN_A_CHUNK).max(chunks_done);
            chunks_done = polynomial.terms.end.div_ceil(TERMS_IN_A_CHUNK);
            exponents.add_up(first_chunk..chunks_done, cycle_type, summand.defect);
            series.count_columns::<FUSED>(constants, polynomial, exponents.places());
            series.add_log_derivative::<FUSED>(block, polynomial.coefficients.len(), l, m);
        }
        series.add_product::<FUSED>(block, weight);
    }
}

/// Room for the power series of one summand, and the sum so far.
struct WorkingSeries<const N: usize> {
    /// The degrees above 0 at which a `P_l` may have a term, if the laws leave few.
    sparse_degrees: Option<Vec<usize>>,
    /// `P_l`, for the present length.
    columns: Vec<Residues<N>>,
    /// `H = −x P_l′ / P_l`.
    negated_log: Vec<Residues<N>>,
    /// `G`.
    log_derivative: Vec<Residues<N>>,
    /// `F`, times the weight.
    product: Vec<Residues<N>>,
    /// Not reduced.
    sums: Vec<Residues<N>>,
}

impl<const N: usize> WorkingSeries<N> {
    fn new(slice: &Slice, layout: &Layout) -> Self {
        let zero = || vec![Residues::ZERO; slice.excess + 1];
        Self {
            sparse_degrees: sparse_degrees(layout),
            columns: zero(),
            negated_log: zero(),
            log_derivative: zero(),
            product: zero(),
            sums: zero(),
        }
    }

    /// Finds `P_l`: at the degree `m − 1`, the number of columns of index `m`.
    #[inline(always)]
    fn count_columns<const FUSED: bool>(
        &mut self,
        constants: &BlockConstants<N>,
        polynomial: &ColumnPolynomial,
        places: &[i16],
    ) {
        for (degree, coefficient) in (1..).zip(&polynomial.coefficients) {
            self.columns[degree] = match coefficient {
                // It is 0 for every length, so it has never been written.
                Coefficient::Zero => continue,
                Coefficient::Product(a, b) => constants
                    .block
                    .times::<FUSED>(&self.columns[*a], &self.columns[*b]),
                Coefficient::Sum(terms) => constants.sum_of_terms::<FUSED>(terms, places),
            };
        }
    }

    /// Adds `m · x d/dx log P_l(x^l)`, which is `−lm · H(x^l)`, to `G`, and does not reduce it.
    ///
    /// From `H · P = −x P′` follows `−H_n = n P_n + Σ_{0 < j < n} H_j P_{n−j}`. `P_l` is known up
    /// to `degree`, which is as far as `x^l` fits into `G`.
    #[inline(always)]
    fn add_log_derivative<const FUSED: bool>(
        &mut self,
        block: &PrimeBlock<N>,
        degree: usize,
        l: usize,
        m: usize,
    ) {
        let columns = &self.columns[..=degree];
        let negated_log = &mut self.negated_log[..=degree];
        let g = &mut self.log_derivative[..];
        let minus_lm = Residues::small(-((l * m) as i32));
        let mut n = 1;
        while n <= degree {
            // This becomes `−H_n`.
            let mut sum = columns[n].product(&Residues::small(n as i32));
            if let Some(degrees) = &self.sparse_degrees {
                for &j in degrees.iter().take_while(|&&j| j < n) {
                    sum = sum.plus_product::<FUSED>(&negated_log[n.wrapping_sub(j)], &columns[j]);
                }
            } else if (degree - n) % 2 == 1 {
                // Two coefficients at once, in pairs that end at `degree`. If that is odd, `H_1` is
                // left over. It takes neither branch, since it has no convolution.
                let [for_n, for_next] =
                    Residues::convolve_twice::<FUSED>(&negated_log[1..n], &columns[1..]);
                let coefficient = block.reduce_negated::<FUSED>(&for_n.plus(&sum));
                negated_log[n] = coefficient;
                let place = l.wrapping_mul(n);
                g[place] = g[place].plus_product::<FUSED>(&coefficient, &minus_lm);
                // The second sum still lacks `n P_n`, and the term of the coefficient just found.
                n += 1;
                sum = for_next.plus_product::<FUSED>(&columns[n], &Residues::small(n as i32));
                sum = sum.plus_product::<FUSED>(&coefficient, &columns[1]);
            }
            let coefficient = block.reduce_negated::<FUSED>(&sum);
            negated_log[n] = coefficient;
            let place = l.wrapping_mul(n);
            g[place] = g[place].plus_product::<FUSED>(&coefficient, &minus_lm);
            n += 1;
        }
    }

    /// Finds `weight · F` from `G`, and adds it to the sums.
    #[inline(always)]
    fn add_product<const FUSED: bool>(&mut self, block: &PrimeBlock<N>, weight: Residues<N>) {
        for coefficient in &mut self.log_derivative[1..] {
            *coefficient = block.reduce::<FUSED>(coefficient);
        }
        self.product[0] = weight;
        block.exponentiate::<FUSED>(&self.log_derivative, &mut self.product);
        for (sum, coefficient) in self.sums.iter_mut().zip(&self.product) {
            *sum = sum.plus(coefficient);
        }
    }
}

/// The degrees above 0 at which `P_1` has a term, if they are under two thirds of all.
/// Every other `P_l` has the same degrees, as far as it goes.
fn sparse_degrees(layout: &Layout) -> Option<Vec<usize>> {
    let coefficients = &layout.polynomials.first()?.coefficients;
    let degrees: Vec<usize> = (1..=coefficients.len())
        .filter(|degree| !coefficients[degree - 1].is_zero())
        .collect();
    let are_few = 3 * degrees.len() < 2 * coefficients.len();
    are_few.then_some(degrees)
}
