//! The orders `z = ∏ l^m · m!` of the centralisers in `S_k`, and their common multiples.
//!
//! A cycle type has `k! / z` permutations. `z` is kept by its prime factors, so that the least
//! common multiple over a batch of cycle types takes no big integer.

use super::CycleCounts;
use crate::MAX_SIZE;
use crate::integer::{RunningProduct, factorise};
use crate::memo::Once;
use num_bigint::BigUint;

/// Room for the primes up to the largest size: there are 48 below 227.
const ROOM: usize = 48;

const _: () = assert!(
    MAX_SIZE < 227,
    "there must be room for each prime, and a byte for each exponent in MAX_SIZE!"
);

fn small_primes() -> &'static [usize] {
    static PRIMES: Once<Vec<usize>> = Once::new();
    PRIMES.get_or_init(|| {
        (2..=MAX_SIZE)
            .filter(|&n| factorise(n) == [(n, 1)])
            .collect()
    })
}

/// A divisor of `k!`.
#[derive(Clone, Copy)]
pub(super) struct FactorialDivisor {
    /// The exponent of each small prime.
    exponents: [u8; ROOM],
}

impl FactorialDivisor {
    pub const ONE: Self = Self {
        exponents: [0; ROOM],
    };

    #[inline]
    pub fn lcm(&self, other: &Self) -> Self {
        Self {
            exponents: std::array::from_fn(|i| self.exponents[i].max(other.exponents[i])),
        }
    }

    /// The product must divide `k!` too, so that no exponent wraps.
    #[inline]
    fn times(&self, other: &Self) -> Self {
        Self {
            exponents: std::array::from_fn(|i| self.exponents[i].wrapping_add(other.exponents[i])),
        }
    }

    pub fn value(&self) -> BigUint {
        let mut product = RunningProduct::one();
        for (&p, &e) in small_primes().iter().zip(&self.exponents) {
            product.times(p as u128, e.into());
        }
        product.value()
    }
}

/// The centraliser of a permutation.
#[derive(Clone, Copy)]
pub(super) struct Centraliser {
    pub order: FactorialDivisor,
    /// `log₂` of the order.
    pub bits: f64,
}

/// At `[l − 1][m]`: the centraliser of `m` cycles of length `l`, which has the order `l^m · m!`.
#[inline]
fn of_equal_cycles() -> &'static [Vec<Centraliser>] {
    static TABLE: Once<Vec<Vec<Centraliser>>> = Once::new();
    TABLE.get_or_init(|| (1..=MAX_SIZE).map(of_cycles_of_length).collect())
}

fn of_cycles_of_length(l: usize) -> Vec<Centraliser> {
    let mut centraliser = Centraliser::TRIVIAL;
    let mut all = vec![centraliser];
    for m in 1..=MAX_SIZE / l {
        // Cycle number `m` multiplies the order by `l · m`.
        for (p, e) in factorise(l * m) {
            let place = small_primes().partition_point(|&prime| prime < p);
            centraliser.order.exponents[place] += e as u8;
        }
        centraliser.bits += ((l * m) as f64).log2();
        all.push(centraliser);
    }
    all
}

impl Centraliser {
    const TRIVIAL: Self = Self {
        order: FactorialDivisor::ONE,
        bits: 0.0,
    };

    #[inline]
    pub fn of(cycle_type: &CycleCounts) -> Self {
        let of_equal_cycles = of_equal_cycles();
        let mut centraliser = Self::TRIVIAL;
        for &(l, m) in cycle_type {
            let factor = &of_equal_cycles[l - 1][m];
            centraliser.order = centraliser.order.times(&factor.order);
            centraliser.bits += factor.bits;
        }
        centraliser
    }
}
