//! Terms, and the coefficients that they give their variables.
//!
//! Read `x*y` as `sx + ty`, and `x\y` as `(1 − 1/t)x + y/t`. Then a term `w` gives each variable
//! `x` a coefficient `w_x` in `Z[t, 1/t]`. See "Laws" in `docs/method.md`.

use crate::MAX_LAW_NESTING;
use crate::algebra::polynomial::Polynomial;
use std::collections::BTreeMap;

pub(super) enum Term {
    Variable(String),
    /// `L_x^power (y)`, where the power is 1 for `x*y` and −1 for `x\y`.
    Translation {
        x: Box<Term>,
        power: isize,
        y: Box<Term>,
    },
}

impl Term {
    /// The variable to which the term applies its translations.
    pub fn last_variable(&self) -> &str {
        match self {
            Self::Variable(name) => name,
            Self::Translation { y, .. } => y.last_variable(),
        }
    }

    /// `d(w)`: the sum of the exponents of those translations.
    pub fn exponent_sum(&self) -> isize {
        match self {
            Self::Variable(_) => 0,
            Self::Translation { power, y, .. } => power + y.exponent_sum(),
        }
    }

    /// Adds `weight · w_x` to the sum of each variable `x`.
    fn add_coefficients<'a>(&'a self, weight: &Laurent, sums: &mut BTreeMap<&'a str, Laurent>) {
        match self {
            Self::Variable(name) => {
                let sum = sums.entry(name).or_insert(Laurent::constant(0));
                *sum = sum.plus(weight);
            }
            // L_x^power (y) = (1 − t^power) x + t^power y
            Self::Translation { x, power, y } => {
                let weight_of_y = weight.times_power_of_t(*power);
                let weight_of_x = weight.minus(&weight_of_y);
                x.add_coefficients(&weight_of_x, sums);
                y.add_coefficients(&weight_of_y, sums);
            }
        }
    }
}

/// Whether both terms apply only `L_x` and its inverse to their last variable, for one other
/// variable `x`.
pub(super) fn are_powers_of_one_translation(left: &Term, right: &Term) -> bool {
    let mut translating = Vec::new();
    for mut term in [left, right] {
        while let Term::Translation { x, y, .. } = term {
            let Term::Variable(name) = &**x else {
                return false;
            };
            translating.push(name.as_str());
            term = y;
        }
    }
    translating
        .iter()
        .all(|&name| name == translating[0] && name != left.last_variable())
}

/// `w_x − w′_x` for each variable `x`, as a polynomial in `s`, up to a power of the unit `t`.
pub(super) fn coefficient_differences<'a>(
    left: &'a Term,
    right: &'a Term,
) -> BTreeMap<&'a str, Polynomial> {
    let mut differences = BTreeMap::new();
    left.add_coefficients(&Laurent::constant(1), &mut differences);
    right.add_coefficients(&Laurent::constant(-1), &mut differences);
    differences
        .into_iter()
        .map(|(variable, difference)| (variable, difference.in_s()))
        .collect()
}

/// The most operations above a variable: one more than there are brackets round it.
const MAX_DEPTH: usize = MAX_LAW_NESTING + 1;

/// The coefficients of the powers of `t`, from `−MAX_DEPTH` to `MAX_DEPTH`.
/// Each step down a term at most doubles them, so they fit.
#[derive(Clone, Copy)]
struct Laurent([i128; 2 * MAX_DEPTH + 1]);

impl Laurent {
    fn constant(value: i128) -> Self {
        let mut coefficients = [0; _];
        coefficients[MAX_DEPTH] = value;
        Self(coefficients)
    }

    fn plus(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] + other.0[i]))
    }

    fn minus(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] - other.0[i]))
    }

    /// No term is deep enough to reach an end of the array, so a rotation is a shift.
    fn times_power_of_t(&self, power: isize) -> Self {
        let mut coefficients = self.0;
        if power > 0 {
            coefficients.rotate_right(power.unsigned_abs());
        } else {
            coefficients.rotate_left(power.unsigned_abs());
        }
        Self(coefficients)
    }

    /// Divides by the lowest power of `t` that occurs, and puts `t = 1 − s`.
    fn in_s(&self) -> Polynomial {
        let from_lowest = self
            .0
            .into_iter()
            .skip_while(|&coefficient| coefficient == 0);
        Polynomial::new(from_lowest).reflected()
    }
}
