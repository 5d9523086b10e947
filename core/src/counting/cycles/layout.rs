//! The terms `coefficient · p^exponent` that a slice's polynomials are made of, laid out flat for the kernel.

use super::Slice;
use super::euler::{EulerFactor, Merge, Module};
use crate::integer::{factorise, gcd};
use std::ops::Range;

/// How the number of columns of one index `m` is found.
pub(super) enum Coefficient {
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

pub(super) struct Layout {
    /// At `[l − 1][m − 2]`.
    pub coefficients: Vec<Vec<Coefficient>>,
    pub terms: Vec<Term>,
    /// At `[l′ − 1][term]`: `log_p |Hom(Z^{l′}, S)|`, for `g^l` acting on a cycle of length `l′`.
    pub exponents: Vec<Vec<i16>>,
}

impl Layout {
    pub fn new(slice: &Slice) -> Self {
        let mut terms = Vec::new();
        let mut coefficient = |length: usize, m: usize| {
            let (p, e) = factorise(m)[0];
            let q = p.pow(e);
            if q < m {
                return Coefficient::Product(q - 1, m / q - 1);
            }
            let merge = if slice.base.order().is_multiple_of(p) { Merge::Isomorphic } else { Merge::SameProfile };
            let EulerFactor { denominator, terms: own } = EulerFactor::of(q, slice.rank(), slice.involutory, merge);
            terms.extend(own.iter().map(|&(numerator, module)| Term {
                length,
                numerator,
                denominator: *denominator,
                module,
            }));
            Coefficient::Sum(terms.len() - own.len()..terms.len())
        };
        let coefficients = (1..=slice.excess.min(slice.orbits))
            .map(|l| (2..=slice.excess / l + 1).map(|m| coefficient(l, m)).collect())
            .collect();
        let exponent = |cycle: usize, term: &Term| {
            let splits = gcd(term.length, cycle);
            (splits as i32 * term.module.log_fixed(cycle / splits)) as i16
        };
        let exponents =
            (1..=slice.orbits).map(|cycle| terms.iter().map(|term| exponent(cycle, term)).collect()).collect();
        Self { coefficients, terms, exponents }
    }
}
