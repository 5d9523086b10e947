//! The terms `coefficient · p^exponent` that a slice's polynomials are made of, laid out flat for the kernel.

use super::Slice;
use super::euler::{EulerFactor, Merge, Module};
use crate::integer::{factorise, gcd};
use std::ops::Range;

/// How the number of columns of one index `m` is found.
pub(super) enum Coefficient {
    /// The laws allow none.
    Zero,
    /// `m` is a prime power: the sum of these terms.
    Sum(Range<usize>),
    /// `m = a · b` with `a` and `b` coprime. Both are given less 1, as degrees.
    Product(usize, usize),
}

pub(super) struct Term {
    /// The length `l` of the column's cycle.
    pub length: usize,
    pub numerator: i128,
    pub denominator: u64,
    pub module: &'static Module,
}

/// `P_l`, for one length `l`.
pub(super) struct Columns {
    /// At `m − 2`.
    pub coefficients: Vec<Coefficient>,
    pub terms: Range<usize>,
}

pub(super) struct Layout {
    /// At `l − 1`.
    pub columns: Vec<Columns>,
    pub terms: Vec<Term>,
    /// At `[l′ − 1][term]`: `log_p |Hom(Z^{l′}, S)|`, for `g^l` acting on a cycle of length `l′`.
    pub exponents: Vec<Vec<i16>>,
}

impl Layout {
    pub fn new(slice: &Slice) -> Self {
        let (mut terms, mut columns) = (Vec::new(), Vec::new());
        for length in 1..=slice.excess.min(slice.orbits) {
            let (first, mut coefficients) = (terms.len(), Vec::new());
            for m in 2..=slice.excess / length + 1 {
                let (p, e) = factorise(m)[0];
                let q = p.pow(e);
                coefficients.push(if q == m {
                    sum(slice, length, p, q, &mut terms)
                } else if [q, m / q]
                    .iter()
                    .any(|part| matches!(coefficients[part - 2], Coefficient::Zero))
                {
                    Coefficient::Zero
                } else {
                    Coefficient::Product(q - 1, m / q - 1)
                });
            }
            columns.push(Columns {
                coefficients,
                terms: first..terms.len(),
            });
        }
        let exponents_on = |cycle: usize| {
            let mut exponents = Vec::with_capacity(terms.len());
            for (l, own) in (1..).zip(&columns) {
                let (splits, rounds) = (gcd(l, cycle), cycle / gcd(l, cycle));
                let exponent = |term: &Term| narrow(splits as i32 * term.module.log_fixed(rounds));
                exponents.extend(terms[own.terms.clone()].iter().map(exponent));
            }
            exponents
        };
        Self {
            exponents: (1..=slice.orbits).map(exponents_on).collect(),
            columns,
            terms,
        }
    }

    /// Away from the primes of `|B|`, `W` is `Z₀^I`, which is `Z^I` less one fixed point of `π^l`.
    pub fn coprime_defect(&self) -> Vec<i16> {
        self.terms
            .iter()
            .map(|term| narrow(-term.module.log_fixed(1)))
            .collect()
    }
}

/// Adds the terms for the index `q`, a power of `p`.
fn sum(slice: &Slice, length: usize, p: usize, q: usize, terms: &mut Vec<Term>) -> Coefficient {
    let merge = if slice.base.order().is_multiple_of(p) {
        Merge::Isomorphic
    } else {
        Merge::SameProfile
    };
    let (first, factor) = (
        terms.len(),
        EulerFactor::of(q, slice.rank(), slice.variety, merge),
    );
    for (numerator, module) in &factor.terms {
        terms.push(Term {
            length,
            numerator: *numerator,
            denominator: factor.denominator,
            module,
        });
    }
    if terms.len() == first {
        Coefficient::Zero
    } else {
        Coefficient::Sum(first..terms.len())
    }
}

pub(super) fn narrow(exponent: i32) -> i16 {
    exponent
        .try_into()
        .expect("an exponent is at most log₂ MAX_SIZE for each generator")
}
