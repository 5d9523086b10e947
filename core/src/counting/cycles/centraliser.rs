//! The orders `z = ∏ l^m · m!` of the centralisers in `S_k`, by their prime factors, and their common multiples.

use super::CycleType;
use crate::MAX_SIZE;
use crate::integer::{Product, factorise};
use num_bigint::BigUint;
use std::sync::LazyLock;

/// Room for the primes up to the largest size.
const ROOM: usize = 48;

static PRIMES: LazyLock<Vec<usize>> = LazyLock::new(|| {
    (2..=MAX_SIZE)
        .filter(|&n| factorise(n) == [(n, 1)])
        .collect()
});

const _: () = assert!(
    MAX_SIZE < 227,
    "there must be room for each prime, and a byte for each exponent in MAX_SIZE!"
);

/// A divisor of `k!`, as the exponent of each prime.
#[derive(Clone, Copy)]
pub(super) struct Order([u8; ROOM]);

/// At `[l − 1][m]`: `l^m · m!`, and its `log₂`.
static RUNS: LazyLock<Vec<Vec<(Order, f64)>>> = LazyLock::new(|| {
    let of_length = |l: usize| {
        let mut runs = vec![(Order::ONE, 0.0)];
        for m in 1..=MAX_SIZE / l {
            let (mut order, bits) = runs[m - 1];
            for (p, e) in factorise(l * m) {
                order.0[PRIMES.partition_point(|&prime| prime < p)] += e as u8;
            }
            runs.push((order, bits + ((l * m) as f64).log2()));
        }
        runs
    };
    (1..=MAX_SIZE).map(of_length).collect()
});

impl Order {
    pub const ONE: Self = Self([0; ROOM]);

    /// The order of a cycle type's centraliser, and its `log₂`.
    #[inline]
    pub fn of(cycle_type: &CycleType) -> (Self, f64) {
        let (runs, mut order, mut bits) = (&*RUNS, Self::ONE, 0.0);
        for &(l, m) in cycle_type {
            let (run, more) = &runs[l - 1][m];
            order.0 = std::array::from_fn(|i| order.0[i].wrapping_add(run.0[i]));
            bits += more;
        }
        (order, bits)
    }

    #[inline]
    pub fn lcm(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i].max(other.0[i])))
    }

    pub fn value(&self) -> BigUint {
        let mut product = Product::one();
        for (&p, &e) in PRIMES.iter().zip(&self.0) {
            product.times(p as u128, e.into());
        }
        product.value()
    }
}
