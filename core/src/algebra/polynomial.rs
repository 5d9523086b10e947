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
        *self = Self::new(std::mem::take(&mut self.0));
    }

    pub fn scaled(&self, factor: &BigInt) -> Self {
        Self::new(self.0.iter().map(|coefficient| coefficient * factor))
    }

    fn leading(&self) -> &BigInt {
        self.coefficient(self.degree().unwrap_or(0))
    }

    /// The last subresultant that is not 0, of two polynomials that are not (Collins's sequence). It lies in their
    /// ideal, has the degree of their common divisor, and has far shorter coefficients than Euclid's steps would leave.
    pub fn last_subresultant(&self, other: &Self) -> Self {
        let (mut a, mut b) = (self.clone(), other.clone());
        if a.degree() < b.degree() {
            std::mem::swap(&mut a, &mut b);
        }
        let (mut g, mut h) = (BigInt::one(), BigInt::one());
        while b.0.len() > 1 {
            let gap = a.0.len() - b.0.len();
            for shift in (0..=gap).rev() {
                let top = a.coefficient(shift + b.0.len() - 1).clone();
                a = a.scaled(b.leading());
                a.subtract(
                    &top,
                    &Self::new(
                        std::iter::repeat_n(&BigInt::ZERO, shift)
                            .chain(&b.0)
                            .cloned(),
                    ),
                );
            }
            if a.0.is_empty() {
                break;
            }
            let divisor = &g * h.pow(gap as u32);
            assert!(
                a.0.iter()
                    .all(|coefficient| coefficient.is_multiple_of(&divisor)),
                "a subresultant is integral"
            );
            let remainder = Self::new(a.0.iter().map(|coefficient| coefficient / &divisor));
            g = b.leading().clone();
            h = &h * g.pow(gap as u32) / h.pow(gap as u32);
            (a, b) = (b, remainder);
        }
        b
    }

    pub fn times_variable(&self) -> Self {
        Self::new([&BigInt::ZERO].into_iter().chain(&self.0).cloned())
    }

    /// `(f(x) − f(0)) / x`.
    pub fn over_variable(&self) -> Self {
        Self::new(self.0.iter().skip(1).cloned())
    }

    /// `f(1 − x)`, which turns a polynomial in `s` into one in `t`, and back.
    pub fn reflected(&self) -> Self {
        let (mut value, one) = (Self::default(), BigInt::one());
        for coefficient in self.0.iter().rev() {
            value.subtract(&one, &value.times_variable());
            value.subtract(coefficient, &Self::new([-1]));
        }
        value
    }

    /// The endomorphism `f(s)` of a group.
    pub fn at(&self, group: &Cayley, s: &[Element]) -> Map {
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
        for (degree, coefficient) in self
            .0
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, c)| !c.is_zero())
        {
            f.write_str(match (degree == top, coefficient.is_negative()) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            })?;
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
