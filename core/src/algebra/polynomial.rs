//! Polynomials in one variable over the integers.

use super::cayley::{Cayley, Element, Map, at};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};
use std::fmt;

/// The coefficients, the constant first and the last not 0. It prints in the variable `s`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Polynomial(Vec<BigInt>);

impl Polynomial {
    pub fn new(coefficients: impl IntoIterator<Item = impl Into<BigInt>>) -> Self {
        let mut coefficients: Vec<BigInt> = coefficients.into_iter().map(Into::into).collect();
        while coefficients.last().is_some_and(Zero::is_zero) {
            coefficients.pop();
        }
        Self(coefficients)
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// `None` for the polynomial 0.
    pub fn degree(&self) -> Option<usize> {
        self.0.len().checked_sub(1)
    }

    pub fn coefficient(&self, degree: usize) -> &BigInt {
        static ZERO: BigInt = BigInt::ZERO;
        self.0.get(degree).unwrap_or(&ZERO)
    }

    /// Subtracts `factor · other`.
    pub fn subtract(&mut self, factor: &BigInt, other: &Self) {
        if factor.is_zero() {
            return;
        }
        self.0.resize(self.0.len().max(other.0.len()), BigInt::ZERO);
        for (own, theirs) in self.0.iter_mut().zip(&other.0) {
            *own -= factor * theirs;
        }
        // The leading coefficients may have cancelled.
        *self = Self::new(std::mem::take(&mut self.0));
    }

    pub fn scaled(&self, factor: &BigInt) -> Self {
        Self::new(self.0.iter().map(|coefficient| coefficient * factor))
    }

    fn leading(&self) -> &BigInt {
        self.coefficient(self.degree().unwrap_or(0))
    }

    /// The last subresultant that is not 0, of two polynomials that are not (Collins's sequence).
    /// It lies in their ideal, has the degree of their common divisor, and has far shorter
    /// coefficients than Euclid's steps would leave.
    pub fn last_subresultant(&self, other: &Self) -> Self {
        let mut a = self.clone();
        let mut b = other.clone();
        if a.degree() < b.degree() {
            std::mem::swap(&mut a, &mut b);
        }
        // Each pseudo-remainder is divisible by `g · h^gap`.
        let mut g = BigInt::one();
        let mut h = BigInt::one();
        while b.degree() > Some(0) {
            let gap = (a.0.len() - b.0.len()) as u32;
            let remainder = a.pseudo_remainder(&b);
            if remainder.is_zero() {
                break;
            }
            let next = remainder.divided_exactly(&(&g * h.pow(gap)));
            g = b.leading().clone();
            h = &h * g.pow(gap) / h.pow(gap);
            a = std::mem::replace(&mut b, next);
        }
        b
    }

    /// The remainder of `c^{gap + 1} · self`, where the divisor has the leading coefficient `c`,
    /// and a degree that is less by `gap`.
    fn pseudo_remainder(mut self, divisor: &Self) -> Self {
        let gap = self.0.len() - divisor.0.len();
        for shift in (0..=gap).rev() {
            let top = self.coefficient(shift + divisor.0.len() - 1).clone();
            self = self.scaled(divisor.leading());
            self.subtract(&top, &divisor.times_power_of_variable(shift));
        }
        self
    }

    fn divided_exactly(&self, divisor: &BigInt) -> Self {
        Self::new(self.0.iter().map(|coefficient| {
            let (quotient, remainder) = coefficient.div_rem(divisor);
            assert!(remainder.is_zero(), "a subresultant is integral");
            quotient
        }))
    }

    fn times_power_of_variable(&self, exponent: usize) -> Self {
        let zeros = std::iter::repeat_n(&BigInt::ZERO, exponent);
        Self::new(zeros.chain(&self.0).cloned())
    }

    pub fn times_variable(&self) -> Self {
        self.times_power_of_variable(1)
    }

    /// `(f(x) − f(0)) / x`.
    pub fn over_variable(&self) -> Self {
        Self::new(self.0.iter().skip(1).cloned())
    }

    /// `f(1 − x)`, which turns a polynomial in `s` into one in `t`, and back.
    pub fn reflected(&self) -> Self {
        let minus_one = Self::new([-1]);
        let mut value = Self::default();
        for coefficient in self.0.iter().rev() {
            // Horner's rule: multiply by `1 − x`, and add the coefficient.
            value.subtract(&BigInt::one(), &value.times_variable());
            value.subtract(coefficient, &minus_one);
        }
        value
    }

    /// The endomorphism `f(s)` of a group.
    pub fn at(&self, group: &Cayley, s: &[Element]) -> Map {
        // Horner's rule, on the images of the basis.
        let mut images = vec![0; group.basis.len()];
        for coefficient in self.0.iter().rev() {
            let times = modulo(coefficient, group.order);
            for (image, &x) in images.iter_mut().zip(&group.basis) {
                *image = group.add(at(s, *image), group.times(times, x));
            }
        }
        group.extend(group, &images)
    }

    /// Reads what [`Display`](fmt::Display) writes, up to a degree.
    pub fn parse(text: &str, most_degree: usize) -> Option<Self> {
        let mut coefficients = Vec::new();
        for term in text.replace(" - ", " + -").split(" + ") {
            let (number, degree) = match term.split_once('s') {
                None => (term, 0),
                Some((number, "")) => (number, 1),
                Some((number, power)) => (number, power.strip_prefix('^')?.parse().ok()?),
            };
            if degree > most_degree {
                return None;
            }
            coefficients.resize(coefficients.len().max(degree + 1), BigInt::ZERO);
            coefficients[degree] = match number {
                "" | "-" if degree > 0 => format!("{number}1").parse().ok()?,
                _ => number.parse().ok()?,
            };
        }
        Some(Self::new(coefficients))
    }
}

/// The least natural number that is congruent to `n`.
pub(crate) fn modulo(n: &BigInt, modulus: usize) -> usize {
    n.mod_floor(&modulus.into())
        .to_usize()
        .expect("a remainder is below its modulus")
}

impl fmt::Display for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Some(top) = self.degree() else {
            return f.write_str("0");
        };
        for (degree, coefficient) in self.0.iter().enumerate().rev() {
            if coefficient.is_zero() {
                continue;
            }
            let is_first = degree == top;
            let sign = match (is_first, coefficient.is_negative()) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            f.write_str(sign)?;
            if degree == 0 || !coefficient.magnitude().is_one() {
                write!(f, "{}", coefficient.magnitude())?;
            }
            match degree {
                0 => {}
                1 => f.write_str("s")?,
                _ => write!(f, "s^{degree}")?,
            }
        }
        Ok(())
    }
}
