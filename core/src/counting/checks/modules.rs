//! Whether an Euler factor holds every module with its right weight.
//!
//! Every module `N` of order `p^e` is a quotient of `Z[h, 1/h]^g` once `g ≥ e`, and `|Hom| = |S|^g`
//! there. The number of its submodules of that index is also the coefficient of `T^e` in
//! `∏_{j ≥ 1} (1 − p^{g(j−1)} T^j) / (1 − p^{gj} T^j)`.

use super::{Covered, Discrepancy, Findings};
use crate::counting::cycles::euler::{EulerFactor, Merge};
use crate::integer::factorise;
use crate::{Class, Family};
use num_bigint::BigInt;
use rayon::prelude::*;

/// Checks the factors of every prime power up to this index.
pub(super) fn check(largest_index: usize, findings: &mut Findings) {
    let is_prime_power = |q: usize| factorise(q).len() == 1;
    let is_right = |q: usize| factors(q).iter().all(|factor| is_whole(q, factor));
    let wrong: Vec<usize> = (2..largest_index + 1)
        .into_par_iter()
        .filter(|&q| is_prime_power(q) && !is_right(q))
        .collect();
    if wrong.is_empty() {
        findings.covered.push(Covered::Modules { largest_index });
    }
    for q in wrong {
        findings.faults.push(Discrepancy::Modules(q));
    }
}

/// The factors for the index `q`, for quandles under no law.
pub(super) fn factors(q: usize) -> [&'static EulerFactor; 2] {
    let variety = Family::new(Class::MEDIAL).variety();
    [Merge::Isomorphic, Merge::SameProfile].map(|merge| EulerFactor::of(q, q, variety, merge))
}

/// Whether the factor for the prime power `q` agrees with the product, at every rank `g` up to
/// one past that at which all modules take part.
pub(super) fn is_whole(q: usize, factor: &EulerFactor) -> bool {
    let (p, e) = factorise(q)[0];
    for g in 1..=e + 1 {
        let mut sum = BigInt::ZERO;
        for (numerator, s) in &factor.terms {
            let homomorphisms = BigInt::from(p).pow(g * s.log_order() as u32);
            sum += homomorphisms * numerator;
        }
        if sum != by_the_product(p, e as usize, g as usize) * factor.denominator {
            return false;
        }
    }
    true
}

/// The coefficient of `T^e` in the product above.
fn by_the_product(p: usize, e: usize, g: usize) -> BigInt {
    let power = |exponent: usize| BigInt::from(p).pow(exponent as u32);
    let mut series = vec![BigInt::ZERO; e + 1];
    series[0] = 1.into();
    for j in 1..=e {
        // Multiply by 1 − p^{g(j−1)} T^j: downwards, so that the old coefficients are used.
        for n in (j..=e).rev() {
            series[n] = &series[n] - &series[n - j] * power(g * (j - 1));
        }
        // Divide by 1 − p^{gj} T^j: upwards, so that the new ones are.
        for n in j..=e {
            series[n] = &series[n] + &series[n - j] * power(g * j);
        }
    }
    series.swap_remove(e)
}
