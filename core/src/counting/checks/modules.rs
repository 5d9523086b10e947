//! Whether an Euler factor holds every module with its right weight.
//!
//! Every module `N` of order `p^e` is a quotient of `Z[h, 1/h]^g` once `g ≥ e`, and `|Hom| = |S|^g` there. The number of
//! its submodules of that index is also the coefficient of `T^e` in `∏_{j ≥ 1} (1 − p^{g(j−1)} T^j) / (1 − p^{gj} T^j)`.

use crate::counting::cycles::euler::{EulerFactor, Merge};
use crate::integer::factorise;
use crate::{Class, Family};
use num_bigint::BigInt;

fn by_the_product(p: usize, e: usize, g: usize) -> BigInt {
    let power = |exponent: usize| BigInt::from(p).pow(exponent as u32);
    let mut series = vec![BigInt::ZERO; e + 1];
    series[0] = 1.into();
    for j in 1..=e {
        for n in (j..=e).rev() {
            series[n] = &series[n] - &series[n - j] * power(g * (j - 1));
        }
        for n in j..=e {
            series[n] = &series[n] + &series[n - j] * power(g * j);
        }
    }
    series.swap_remove(e)
}

/// The factors for the index `q`, for quandles under no law.
pub(super) fn factors(q: usize) -> [&'static EulerFactor; 2] {
    let variety = Family::new(Class::MEDIAL).variety();
    [Merge::Isomorphic, Merge::SameProfile].map(|merge| EulerFactor::of(q, q, variety, merge))
}

pub(super) fn is_whole(q: usize, factor: &EulerFactor) -> bool {
    let (p, e) = factorise(q)[0];
    (1..=e + 1).all(|g| {
        let terms = factor
            .terms
            .iter()
            .map(|(numerator, s)| BigInt::from(p).pow(g * s.log_order() as u32) * numerator);
        terms.sum::<BigInt>() == by_the_product(p, e as usize, g as usize) * factor.denominator
    })
}
