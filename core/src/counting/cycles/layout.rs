//! The polynomials `P_l` of Proposition 13 in `docs/method.md`, laid out for the inner loops.
//!
//! A coefficient of prime-power index is a sum of terms `numerator / denominator · |Hom(W / K, S)|`
//! (Lemma 11), and the others are products of those. The terms of all the `P_l` stand in one list.
//! Each `|Hom(W / K, S)|` is a power of a prime, whose exponent is the term's defect plus something
//! for each cycle. So a group element comes down to one exponent for each term of the list.

use super::Slice;
use super::euler::{EulerFactor, Merge, Module};
use crate::integer::factorise;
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

impl Coefficient {
    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Zero)
    }
}

/// `numerator / denominator · |Hom_h(W / K, S)|`, where `h = g^l`.
pub(super) struct EulerTerm {
    /// The length `l` of the column's cycle.
    pub length: usize,
    pub numerator: i128,
    pub denominator: u64,
    pub module: &'static Module,
}

/// `P_l`, for one length `l`.
pub(super) struct ColumnPolynomial {
    /// From the degree 1, which is the index 2, on. The constant is 1.
    pub coefficients: Vec<Coefficient>,
    /// Where all its terms lie in the list.
    pub terms: Range<usize>,
}

pub(super) struct Layout {
    /// At `l − 1`. For a longer cycle, `P_l(x^l)` is 1 up to the slice's excess.
    pub polynomials: Vec<ColumnPolynomial>,
    pub terms: Vec<EulerTerm>,
    /// At `[l′ − 1][term]`: `log_p |Hom_h(Z^{l′}, S)|`, which a cycle of length `l′` adds.
    pub exponents: Vec<Vec<i16>>,
}

impl Layout {
    pub fn new(slice: &Slice) -> Self {
        let mut terms = Vec::new();
        let mut polynomials = Vec::new();
        for length in 1..=slice.excess.min(slice.orbits) {
            polynomials.push(lay_out_polynomial(slice, length, &mut terms));
        }
        let mut exponents = Vec::new();
        for cycle_length in 1..=slice.orbits {
            let exponent = |term: &EulerTerm| {
                narrow(term.module.log_maps_from_cycle(cycle_length, term.length))
            };
            exponents.push(terms.iter().map(exponent).collect());
        }
        Self {
            polynomials,
            terms,
            exponents,
        }
    }

    /// The exponent of `1 / |Fix_S ψ|` for each term. That is the defect away from the primes of
    /// `|B|`, where `W` is `Z₀^I`, which is `Z^I` less one fixed point of `π^l`.
    pub fn coprime_defect(&self) -> Vec<i16> {
        self.terms
            .iter()
            .map(|term| narrow(-term.module.log_fixed(1)))
            .collect()
    }
}

/// `P_l`, whose terms are added to the list.
fn lay_out_polynomial(
    slice: &Slice,
    length: usize,
    terms: &mut Vec<EulerTerm>,
) -> ColumnPolynomial {
    let first_term = terms.len();
    let mut coefficients: Vec<Coefficient> = Vec::new();
    for m in 2..=slice.excess / length + 1 {
        let (p, e) = factorise(m)[0];
        let q = p.pow(e);
        let has_no_columns = |index: usize| coefficients[index - 2].is_zero();
        let coefficient = if q == m {
            lay_out_prime_power(slice, length, p, q, terms)
        } else if has_no_columns(q) || has_no_columns(m / q) {
            Coefficient::Zero
        } else {
            Coefficient::Product(q - 1, m / q - 1)
        };
        coefficients.push(coefficient);
    }
    ColumnPolynomial {
        coefficients,
        terms: first_term..terms.len(),
    }
}

/// The coefficient for the index `q`, a power of `p`, whose terms are added to the list.
fn lay_out_prime_power(
    slice: &Slice,
    length: usize,
    p: usize,
    q: usize,
    terms: &mut Vec<EulerTerm>,
) -> Coefficient {
    // Away from the primes of `|B|`, a term depends only on the fixed points in `S`.
    let merge = if slice.base.order().is_multiple_of(p) {
        Merge::Isomorphic
    } else {
        Merge::SameProfile
    };
    let factor = EulerFactor::of(q, slice.rank(), slice.variety, merge);
    if factor.terms.is_empty() {
        return Coefficient::Zero;
    }
    let first_term = terms.len();
    for (numerator, module) in &factor.terms {
        terms.push(EulerTerm {
            length,
            numerator: *numerator,
            denominator: factor.denominator,
            module,
        });
    }
    Coefficient::Sum(first_term..terms.len())
}

/// Exponents are kept in 16 bits, so that a vector register adds many at once.
pub(super) fn narrow(exponent: i32) -> i16 {
    exponent
        .try_into()
        .expect("an exponent is at most log₂ MAX_SIZE for each generator")
}
