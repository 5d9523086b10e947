//! A close bound on the coefficients of `∏ P_l(x^l)^{m_l}`, which says how many primes a summand
//! needs: Lemma 19 of `docs/method.md`.
//!
//! No coefficient is negative, so none up to the degree `d` exceeds `2^{θd} ∏ P_l(2^{−θl})^{m_l}`,
//! for any `θ ≥ 0`. Each `P_l` is replaced by a majorant, through `|Hom(Z^I, S)| ≤ |S|^c`, where
//! `π^l` has `c` cycles. A majorant depends only on `l`, `c` and the defect, so it serves many
//! cycle types. All numbers here are kept as their logarithms to the base 2.

use super::layout::{Coefficient, EulerTerm, Layout};
use super::{CycleCounts, Slice};
use crate::integer::gcd;

/// Far more than the rounding of these logarithms can lose.
const MARGIN: f64 = 0.5;
const MOST_THETA: usize = 255;

pub(super) struct Bound<'a> {
    layout: &'a Layout,
    orbits: usize,
    excess: usize,
    /// At `[l − 1][l′ − 1]`: `gcd(l, l′)`, the number of cycles of `π^l` in one of length `l′`.
    gcds: Vec<Vec<u8>>,
    /// For each term of the layout: `log₂` of its coefficient, if that is positive.
    log_coefficients: Vec<Option<f64>>,
    majorants: Vec<Majorant>,
    /// At `[defect][(l − 1)·k + c − 1]`: the place in `majorants`, or [`NO_MAJORANT`].
    majorant_places: Vec<Vec<u32>>,
    /// Those of the present summand.
    factors: Vec<MajorantPower>,
    /// The best for the last summand, which is a good start for the next.
    theta: usize,
}

const NO_MAJORANT: u32 = u32::MAX;

/// What bounds `P_l(x^l)^{m_l}`.
struct MajorantPower {
    /// Its place in [`Bound::majorants`].
    majorant: usize,
    /// `m_l`.
    cycles: f64,
}

impl<'a> Bound<'a> {
    pub fn new(slice: &Slice, layout: &'a Layout) -> Self {
        let gcds_with = |l| {
            (1..=slice.orbits)
                .map(|other| gcd(l, other) as u8)
                .collect()
        };
        let log_coefficient = |term: &EulerTerm| {
            let coefficient = term.numerator as f64 / term.denominator as f64;
            (coefficient > 0.0).then(|| coefficient.log2())
        };
        Self {
            layout,
            orbits: slice.orbits,
            excess: slice.excess,
            gcds: (1..=layout.polynomials.len()).map(gcds_with).collect(),
            log_coefficients: layout.terms.iter().map(log_coefficient).collect(),
            majorants: Vec::new(),
            majorant_places: Vec::new(),
            factors: Vec::new(),
            theta: 0,
        }
    }

    /// `log₂` of the bound, for a cycle type and the defect with this number.
    pub fn bits(&mut self, cycle_type: &CycleCounts, number: usize, defect: &[i16]) -> f64 {
        self.find_factors(cycle_type, number, defect);
        self.least_over_theta() + MARGIN
    }

    fn find_factors(&mut self, cycle_type: &CycleCounts, number: usize, defect: &[i16]) {
        let longest = self.layout.polynomials.len();
        while self.majorant_places.len() <= number {
            self.majorant_places
                .push(vec![NO_MAJORANT; longest * self.orbits]);
        }
        self.factors.clear();
        for &(l, m) in cycle_type.iter().rev() {
            // From here on, `P_l(x^l)` is 1.
            if l > longest {
                break;
            }
            let gcds = &self.gcds[l - 1];
            let mut cycles_of_power = 0;
            for &(length, copies) in cycle_type {
                cycles_of_power += usize::from(gcds[length - 1]) * copies;
            }
            let key = (l - 1) * self.orbits + cycles_of_power - 1;
            let mut place = self.majorant_places[number][key];
            if place == NO_MAJORANT {
                place = self.majorants.len() as u32;
                self.majorants
                    .push(self.majorant(l, cycles_of_power, defect));
                self.majorant_places[number][key] = place;
            }
            self.factors.push(MajorantPower {
                majorant: place as usize,
                cycles: m as f64,
            });
        }
    }

    /// The bound is convex in `θ`, so a walk downhill finds the least.
    fn least_over_theta(&mut self) -> f64 {
        let start = self.theta;
        let mut least = self.at(start);
        for step in [-1, 1] {
            while let Some(next @ ..=MOST_THETA) = self.theta.checked_add_signed(step) {
                let bits = self.at(next);
                if bits >= least {
                    break;
                }
                self.theta = next;
                least = bits;
            }
            // If one direction led downhill, the other does not.
            if self.theta != start {
                break;
            }
        }
        least
    }

    /// `log₂` of the bound for one `θ`.
    #[inline]
    fn at(&mut self, theta: usize) -> f64 {
        let mut bits = (theta * self.excess) as f64;
        for factor in &self.factors {
            bits += factor.cycles * self.majorants[factor.majorant].at(theta);
        }
        bits
    }

    /// The majorant of `P_l`, where `π^l` has so many cycles.
    #[cold]
    fn majorant(&self, length: usize, cycles: usize, defect: &[i16]) -> Majorant {
        // Negative terms are left out.
        let log_term = |i: usize| {
            let module = self.layout.terms[i].module;
            let exponent = cycles as f64 * f64::from(module.log_order()) + f64::from(defect[i]);
            Some(self.log_coefficients[i]? + exponent * (module.p as f64).log2())
        };
        let mut logs = vec![0.0];
        for coefficient in &self.layout.polynomials[length - 1].coefficients {
            let log = match coefficient {
                Coefficient::Zero => f64::NEG_INFINITY,
                Coefficient::Sum(terms) => log_sum(terms.clone().filter_map(log_term)),
                Coefficient::Product(a, b) => logs[*a] + logs[*b],
            };
            logs.push(log);
        }
        Majorant {
            length,
            logs,
            values: Vec::new(),
        }
    }
}

/// A polynomial `P̂_l` whose coefficients are no less than those of `P_l`.
struct Majorant {
    /// `l`.
    length: usize,
    /// `log₂` of each coefficient.
    logs: Vec<f64>,
    /// At `θ`: `log₂ P̂_l(2^{−θl})`, or NaN until that is needed.
    values: Vec<f64>,
}

impl Majorant {
    /// `log₂ P̂_l(2^{−θl})`.
    #[inline]
    fn at(&mut self, theta: usize) -> f64 {
        match self.values.get(theta) {
            Some(&value) if !value.is_nan() => value,
            _ => self.evaluate(theta),
        }
    }

    #[cold]
    fn evaluate(&mut self, theta: usize) -> f64 {
        let log_term = |degree: usize| self.logs[degree] - (theta * self.length * degree) as f64;
        let value = log_sum((0..self.logs.len()).map(log_term));
        if self.values.len() <= theta {
            self.values.resize(theta + 1, f64::NAN);
        }
        self.values[theta] = value;
        value
    }
}

/// `log₂ Σ 2^x`. The largest term is taken out first, so that no power overflows.
fn log_sum(logs: impl Iterator<Item = f64> + Clone) -> f64 {
    let largest = logs.clone().fold(f64::NEG_INFINITY, f64::max);
    if !largest.is_finite() {
        return largest;
    }
    let scaled_sum: f64 = logs.map(|x| (x - largest).exp2()).sum();
    largest + scaled_sum.log2()
}
