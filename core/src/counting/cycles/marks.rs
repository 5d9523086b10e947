//! The sum over all cycle types at once, for `B = 0` and a small excess: Proposition 17 of
//! `docs/method.md`.
//!
//! Few cycles then have a column that is not trivial. Expanding the product of the `P_l` gives each
//! of those a *mark*: a module `S`, with a series `c(x)`. Marks together give every cycle of length
//! `l` a factor `W_l = ∏ |Hom(Z^l, S)|`, so the cycles without a mark add up to
//! `exp(Σ W_l y^l / l)`. This file lists the marks, and `mark_search` sums over their multisets.

use super::bound::Bound;
use super::layout::{Coefficient, ColumnPolynomial, Layout};
use super::mark_search::{LANES, ReducedMark, sum_over_multisets};
use super::primes::{Moduli, exceeds_bound, primes_for};
use super::residue::{PrimeBlock, Residues};
use super::{Slice, natural};
use crate::integer::factorial;
use crate::{Error, Result};
use itertools::iproduct;
use num_bigint::BigUint;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// What matters of the `p`-part of a module `S`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Profile {
    p: usize,
    /// At `l′ − 1`: `log_p |Hom(Z^{l′}, S)|`.
    exponents: Vec<i16>,
}

/// A product of some terms of the layout, one for each prime of an index.
struct Monomial {
    /// Its degree in `c(x^l)`.
    excess: usize,
    terms: Vec<usize>,
}

/// All the modules `S` with the same profiles, on a cycle of one length.
struct Mark {
    length: usize,
    /// Empty for a *blank* mark, which has `S = 0`.
    profiles: Vec<Profile>,
    /// What `c(x^l)` is the sum of, the least excess first.
    monomials: Vec<Monomial>,
}

impl Mark {
    fn least_excess(&self) -> usize {
        self.monomials[0].excess
    }

    /// Whether it leaves every `W_l` as it is.
    fn is_blank(&self) -> bool {
        self.profiles.is_empty()
    }
}

pub(super) struct Marks<'a> {
    slice: &'a Slice,
    layout: &'a Layout,
    /// The blank ones come last, as the search needs.
    marks: Vec<Mark>,
    /// `log₂` of a bound on the sums.
    bits: f64,
}

impl<'a> Marks<'a> {
    pub fn new(slice: &'a Slice, layout: &'a Layout) -> Self {
        debug_assert!(
            slice.base.is_zero(),
            "only over 0 is the defect always the same"
        );
        let mut marks = Vec::new();
        for (length, polynomial) in (1..).zip(&layout.polynomials) {
            marks.extend(marks_of_length(layout, length, polynomial));
        }
        marks.sort_by_key(|mark| (mark.is_blank(), Reverse(mark.least_excess())));
        // No permutation fixes more families than the identity does.
        let identity = [(1, slice.orbits)];
        let bits_of_fix = Bound::new(slice, layout).bits(&identity, 0, &layout.coprime_defect());
        let bits = bits_of_fix + factorial(slice.orbits).bits() as f64;
        Self {
            slice,
            layout,
            marks,
            bits,
        }
    }

    /// The number of blocks of primes that it takes to recover the sums.
    fn blocks(&self) -> usize {
        primes_for(self.bits).div_ceil(LANES)
    }

    /// Rough CPU nanoseconds, fitted to measurements. Plans rely on it, as on all of `costs`.
    pub fn cost(&self) -> f64 {
        // The number of multisets of the marks so far, for each excess.
        let mut multisets = vec![0.0; self.slice.excess + 1];
        multisets[0] = 1.0;
        let mut without_blanks = 1.0;
        for mark in &self.marks {
            for excess in mark.least_excess()..=self.slice.excess {
                multisets[excess] += multisets[excess - mark.least_excess()];
            }
            if !mark.is_blank() {
                without_blanks = multisets.iter().sum();
            }
        }
        // Only a multiset without blanks takes an exponential, of the degree `k`.
        let k = self.slice.orbits as f64;
        let exponentials = without_blanks * k * (k + 30.0) * 0.7;
        let steps = multisets.iter().sum::<f64>() * 70.0;
        self.blocks() as f64 * (150_000.0 + exponentials + steps)
    }

    /// `Σ weight · fix` over all cycle types, for each excess.
    pub fn sum(&self) -> Result<Vec<BigUint>> {
        let permutations = factorial(self.slice.orbits);
        // For each excess, its residue modulo each prime.
        let mut residues = vec![Vec::new(); self.slice.excess + 1];
        for block in (0..self.blocks()).map(PrimeBlock::<LANES>::nth) {
            let marks: Vec<ReducedMark> = self
                .marks
                .iter()
                .map(|mark| self.reduce(mark, &block))
                .collect();
            let sums = sum_over_multisets(&marks, self.slice.orbits, self.slice.excess, &block);
            let permutations = block.big_integer(&permutations);
            for (residues, sum) in residues.iter_mut().zip(sums) {
                residues.extend(block.naturals(&block.multiply(&sum, &permutations)));
            }
        }
        let moduli = Moduli::of(self.blocks() * LANES);
        let mut sums = Vec::new();
        for residues in residues {
            let sum = moduli.reconstruct(&residues);
            if exceeds_bound(&sum, self.bits) {
                return Err(Error::Arithmetic("a sum exceeds its proven bound".into()));
            }
            sums.push(natural(sum)?);
        }
        Ok(sums)
    }

    /// A mark, modulo one block.
    fn reduce(&self, mark: &Mark, block: &PrimeBlock<LANES>) -> ReducedMark {
        let least_excess = mark.least_excess();
        let mut series = vec![Residues::ZERO; self.slice.excess - least_excess + 1];
        for monomial in &mark.monomials {
            let sum = &mut series[monomial.excess - least_excess];
            *sum = block.reduced(&sum.plus(&self.coefficient(monomial, block)));
        }
        let mut factors = vec![Residues::ONE; self.slice.orbits + 1];
        for profile in &mark.profiles {
            let p = Residues::small(profile.p as i32);
            for (factor, &exponent) in factors[1..].iter_mut().zip(&profile.exponents) {
                *factor = block.multiply(factor, &block.power(&p, exponent.into()));
            }
        }
        ReducedMark {
            length: mark.length,
            least_excess,
            is_blank: mark.is_blank(),
            series,
            factors,
        }
    }

    /// The product of each term's `numerator / denominator` and its defect, `1 / |Fix_S ψ|`.
    fn coefficient(&self, monomial: &Monomial, block: &PrimeBlock<LANES>) -> Residues<LANES> {
        let mut product = Residues::ONE;
        for &number in &monomial.terms {
            let term = &self.layout.terms[number];
            let defect = block.power(&block.inverses[term.module.p], term.module.log_fixed(1));
            product = block.multiply(&product, &block.residue(term.numerator.into()));
            product = block.multiply(&product, &block.inverse(term.denominator));
            product = block.multiply(&product, &defect);
        }
        product
    }
}

/// Expands `P_l − 1` into monomials, and gathers those with the same profiles.
fn marks_of_length(layout: &Layout, length: usize, polynomial: &ColumnPolynomial) -> Vec<Mark> {
    // For each degree, its products of terms.
    let mut by_degree: Vec<Vec<Vec<usize>>> = vec![Vec::new()];
    for coefficient in &polynomial.coefficients {
        let products = match coefficient {
            Coefficient::Zero => Vec::new(),
            Coefficient::Sum(terms) => terms.clone().map(|term| vec![term]).collect(),
            Coefficient::Product(a, b) => iproduct!(&by_degree[*a], &by_degree[*b])
                .map(|(left, right)| [left.as_slice(), right].concat())
                .collect(),
        };
        by_degree.push(products);
    }
    let mut by_profiles: BTreeMap<Vec<Profile>, Vec<Monomial>> = BTreeMap::new();
    for (degree, products) in by_degree.into_iter().enumerate() {
        for terms in products {
            let profiles = terms
                .iter()
                .filter_map(|&term| profile(layout, term))
                .collect();
            let monomial = Monomial {
                excess: length * degree,
                terms,
            };
            by_profiles.entry(profiles).or_default().push(monomial);
        }
    }
    by_profiles
        .into_iter()
        .map(|(profiles, monomials)| Mark {
            length,
            profiles,
            monomials,
        })
        .collect()
}

/// `None` if no cycle has a map into the term's module but 0.
fn profile(layout: &Layout, term: usize) -> Option<Profile> {
    let exponents: Vec<i16> = layout.exponents.iter().map(|row| row[term]).collect();
    if exponents.iter().all(|&exponent| exponent == 0) {
        return None;
    }
    Some(Profile {
        p: layout.terms[term].module.p,
        exponents,
    })
}
