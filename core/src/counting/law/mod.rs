//! Laws, and what they come to: an ideal that must kill `Dis(Q)`, a period of `x ↦ x*x`, and
//! perhaps a single orbit.
//!
//! In a medial rack a term is linear in its variables, with coefficients in `Z[t, 1/t]`. So a law
//! holds when the differences between the coefficients of its two sides kill `Dis(Q)`. Theorem 2
//! of `docs/method.md` says so exactly, and `Laws::equating` carries it out: read that first.
//! `term` finds the coefficients, and `parser` reads a law from text.

mod parser;
mod term;

use crate::algebra::ideal::Ideal;
use crate::algebra::polynomial::Polynomial;
use crate::integer::gcd;
use crate::{Error, Result};
use num_traits::Zero;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use term::Term;

/// A set of identities, as far as medial racks and quandles can tell it from another.
///
/// One parses from text such as `x*(x\y) = y`: variables (a letter, perhaps with digits after it),
/// `*`, the left division `\` and round brackets. It prints as what it comes to.
///
/// ```
/// use medial_core::Laws;
///
/// let involutory: Laws = "x*(x*y) = y".parse()?;
/// assert_eq!(involutory, r"a*b = a\b".parse()?);
/// assert_eq!(involutory.to_string(), "J = (s - 2); period 2");
/// # Ok::<(), medial_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Laws {
    /// `J`, which must kill `Dis(Q)`.
    pub(crate) ideal: Ideal,
    /// `L_x^period` fixes `x`. It is 0 if the laws ask nothing of the kind.
    pub(crate) period: usize,
    /// Whether they allow only latin quandles.
    pub(crate) connected: bool,
    /// `N`, if they are all written as `L_x^M = 1` and come to `L_x^N = 1`; 0 for no law. Only such
    /// laws mean the same for racks that are not medial. It has no part in comparing two sets.
    pub(crate) written_period: Option<usize>,
}

/// All that medial racks can tell of a set of laws.
#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Meaning {
    ideal: Ideal,
    period: usize,
    connected: bool,
}

impl PartialEq for Laws {
    fn eq(&self, other: &Self) -> bool {
        self.meaning() == other.meaning()
    }
}

impl Eq for Laws {}

impl PartialOrd for Laws {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Laws {
    fn cmp(&self, other: &Self) -> Ordering {
        self.meaning().cmp(&other.meaning())
    }
}

impl Hash for Laws {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.meaning().hash(state);
    }
}

impl Default for Laws {
    /// No law.
    fn default() -> Self {
        Self {
            written_period: Some(0),
            ..Self::killing(Ideal::zero(), 0)
        }
    }
}

impl Laws {
    /// The laws that the ideal kills `Dis(Q)`, and that `x ↦ x*x` has the period.
    pub(crate) fn killing(ideal: Ideal, period: usize) -> Self {
        Self {
            ideal,
            period,
            connected: false,
            written_period: None,
        }
    }

    /// The laws that `Q` is a latin quandle, and that the ideal kills `Dis(Q)`.
    pub(crate) fn latin(ideal: Ideal) -> Self {
        Self {
            ideal: ideal.cancelling_s(),
            period: 1,
            connected: true,
            written_period: None,
        }
    }

    /// The law `L_x^n = 1`, for `n ≥ 1`.
    pub(crate) fn symmetric(n: usize) -> Self {
        Self {
            written_period: Some(n),
            ..Self::killing(Ideal::cyclotomic(n), n)
        }
    }

    fn meaning(self) -> Meaning {
        Meaning {
            ideal: self.ideal,
            period: self.period,
            connected: self.connected,
        }
    }

    /// Both sets together.
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        let ideal = self.ideal.plus(other.ideal);
        if self.connected || other.connected {
            return Self::latin(ideal);
        }
        let written_periods = self.written_period.zip(other.written_period);
        Self {
            written_period: written_periods.map(|(m, n)| gcd(m, n)),
            ..Self::killing(ideal, gcd(self.period, other.period))
        }
    }

    /// What the law `w = w′` comes to, by Theorem 2.
    fn equating(left: &Term, right: &Term) -> Self {
        let mut differences = term::coefficient_differences(left, right);
        let last = left.last_variable();
        if last != right.last_variable() {
            // Case 2: `Q` is latin, and each `w_x − w′_x` kills `D`.
            let generators: Vec<Polynomial> = differences.into_values().collect();
            return Self::latin(Ideal::new(&generators));
        }
        // Case 1: each `(w_x − w′_x) / s` kills `D`, for `x` other than the last variable.
        differences.remove(last);
        let mut generators = Vec::new();
        for difference in differences.values() {
            debug_assert!(difference.coefficient(0).is_zero(), "s divides w_x");
            generators.push(difference.over_variable());
        }
        let period = left.exponent_sum().abs_diff(right.exponent_sum());
        Self {
            written_period: term::are_powers_of_one_translation(left, right).then_some(period),
            ..Self::killing(Ideal::new(&generators), period)
        }
    }
}

impl fmt::Display for Laws {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "J = {}", self.ideal)?;
        if self.connected {
            f.write_str("; one orbit")?;
        } else if self.period != 0 {
            write!(f, "; period {}", self.period)?;
        }
        Ok(())
    }
}

impl std::str::FromStr for Laws {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let [left, right] = parser::parse_sides(text)?;
        Ok(Self::equating(&left, &right))
    }
}
