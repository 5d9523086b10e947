//! A close bound on the coefficients of `∏ P_l(x^l)^{m_l}`, which says how many primes a term needs.
//!
//! No coefficient is negative, so none up to the degree `d` exceeds `2^{θd} ∏ P_l(2^{−θl})^{m_l}`, for any `θ ≥ 0`. Each
//! `P_l` is bounded through `|Hom(Z^I, S)| ≤ |S|^c`, where `π^l` has `c` cycles. See "The bound" in `docs/method.md`.

use super::layout::{Coefficient, Layout};
use super::{CycleType, Slice};
use crate::integer::gcd;

/// Far more than the rounding of these logarithms can lose.
const MARGIN: f64 = 0.5;
const MOST_THETA: usize = 255;

pub(super) struct Bound<'a> {
    layout: &'a Layout,
    orbits: usize,
    excess: usize,
    /// At `[l − 1][l′ − 1]`.
    gcds: Vec<Vec<u8>>,
    /// For each term: `log₂` of its coefficient, if that is positive.
    coefficients: Vec<Option<f64>>,
    /// At `[defect][(l − 1)·k + c − 1]`: the place in `majorants`, from 1, once there is one.
    places: Vec<Vec<u32>>,
    majorants: Vec<Majorant>,
    /// The majorant of each length of the present term, and its number of cycles.
    factors: Vec<(usize, f64)>,
    /// The best for the last term, which is a good start for the next.
    theta: usize,
}

/// A polynomial that is no less than `P_l(x^l)`.
struct Majorant {
    length: usize,
    /// `log₂` of each coefficient.
    logs: Vec<f64>,
    /// At `θ`: `log₂` of its value at `2^{−θ}`, or NaN until that is needed.
    values: Vec<f64>,
}

/// `log₂ Σ 2^x`.
fn log_sum(logs: impl Iterator<Item = f64> + Clone) -> f64 {
    let most = logs.clone().fold(f64::NEG_INFINITY, f64::max);
    if most.is_finite() {
        most + logs.map(|x| (x - most).exp2()).sum::<f64>().log2()
    } else {
        most
    }
}

impl Majorant {
    #[inline]
    fn at(&mut self, theta: usize) -> f64 {
        match self.values.get(theta) {
            Some(&value) if !value.is_nan() => value,
            _ => self.evaluate(theta),
        }
    }

    #[cold]
    fn evaluate(&mut self, theta: usize) -> f64 {
        let value = log_sum(
            self.logs
                .iter()
                .enumerate()
                .map(|(n, log)| log - (theta * self.length * n) as f64),
        );
        self.values
            .resize(self.values.len().max(theta + 1), f64::NAN);
        self.values[theta] = value;
        value
    }
}

impl<'a> Bound<'a> {
    pub fn new(slice: &Slice, layout: &'a Layout) -> Self {
        let gcds = (1..=layout.columns.len()).map(|l| {
            (1..=slice.orbits)
                .map(|other| gcd(l, other) as u8)
                .collect()
        });
        let coefficients = layout
            .terms
            .iter()
            .map(|term| term.numerator as f64 / term.denominator as f64);
        Self {
            layout,
            orbits: slice.orbits,
            excess: slice.excess,
            gcds: gcds.collect(),
            coefficients: coefficients
                .map(|coefficient| (coefficient > 0.0).then(|| coefficient.log2()))
                .collect(),
            places: Vec::new(),
            majorants: Vec::new(),
            factors: Vec::new(),
            theta: 0,
        }
    }

    /// `log₂` of the bound, for the defect with this number.
    pub fn bits(&mut self, cycle_type: &CycleType, number: usize, defect: &[i16]) -> f64 {
        while self.places.len() <= number {
            self.places
                .push(vec![0; self.layout.columns.len() * self.orbits]);
        }
        self.factors.clear();
        for &(l, m) in cycle_type
            .iter()
            .rev()
            .take_while(|&&(l, _)| l <= self.layout.columns.len())
        {
            let gcds = &self.gcds[l - 1];
            let cycles: usize = cycle_type
                .iter()
                .map(|&(other, copies)| usize::from(gcds[other - 1]) * copies)
                .sum();
            let place = (l - 1) * self.orbits + cycles - 1;
            if self.places[number][place] == 0 {
                self.majorants.push(self.majorant(l, cycles, defect));
                self.places[number][place] = self.majorants.len() as u32;
            }
            self.factors
                .push((self.places[number][place] as usize - 1, m as f64));
        }
        // The bound is convex in θ, so a walk downhill finds the least.
        let (start, mut least) = (self.theta, self.at(self.theta));
        for step in [-1, 1] {
            while let Some(next) = self
                .theta
                .checked_add_signed(step)
                .filter(|&next| next <= MOST_THETA)
            {
                let value = self.at(next);
                if value >= least {
                    break;
                }
                (self.theta, least) = (next, value);
            }
            if self.theta != start {
                break;
            }
        }
        least + MARGIN
    }

    #[inline]
    fn at(&mut self, theta: usize) -> f64 {
        let mut bits = (theta * self.excess) as f64;
        for &(majorant, cycles) in &self.factors {
            bits += cycles * self.majorants[majorant].at(theta);
        }
        bits
    }

    #[cold]
    fn majorant(&self, length: usize, cycles: usize, defect: &[i16]) -> Majorant {
        let term = |i: usize| {
            let module = self.layout.terms[i].module;
            let exponent = cycles as f64 * f64::from(module.log_order()) + f64::from(defect[i]);
            Some(self.coefficients[i]? + exponent * (module.p as f64).log2())
        };
        let mut logs = vec![0.0];
        for coefficient in &self.layout.columns[length - 1].coefficients {
            logs.push(match coefficient {
                Coefficient::Zero => f64::NEG_INFINITY,
                Coefficient::Sum(terms) => log_sum(terms.clone().filter_map(term)),
                Coefficient::Product(a, b) => logs[*a] + logs[*b],
            });
        }
        Majorant {
            length,
            logs,
            values: Vec::new(),
        }
    }
}
