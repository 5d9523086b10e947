//! The primes that the series are evaluated modulo, and the Chinese remainder theorem for them.
//!
//! They are the largest below `1.4 · 10^7`. That is small enough for doubles to multiply residues
//! exactly, and exceeds every prime in a denominator. See "Exact arithmetic" in `docs/method.md`.

use crate::memo::{Memo, Once};
use num_bigint::{BigInt, BigUint};

pub(super) const PRIMES_BELOW: u32 = 14_000_000;
pub(super) const MOST_PRIMES: usize = 640;
/// Each prime is above `2^PRIME_BITS`.
pub(super) const PRIME_BITS: f64 = 23.73;
/// A recovered sum must stay this far below the product of the primes, which a fault is unlikely to
/// let it do.
const SPARE_BITS: f64 = 16.0;

/// The largest first.
pub(super) fn large_primes() -> &'static [u32] {
    static PRIMES: Once<Vec<u32>> = Once::new();
    PRIMES.get_or_init(sieve)
}

fn sieve() -> Vec<u32> {
    // About one number in 17 is prime here, so a sieve of this window finds enough.
    const WINDOW: u32 = 20 * MOST_PRIMES as u32;
    let start = PRIMES_BELOW - WINDOW;
    let mut is_prime = vec![true; WINDOW as usize];
    for d in 2..=PRIMES_BELOW.isqrt() {
        for multiple in (start.next_multiple_of(d)..PRIMES_BELOW).step_by(d as usize) {
            is_prime[(multiple - start) as usize] = false;
        }
    }
    (start..PRIMES_BELOW)
        .rev()
        .filter(|n| is_prime[(n - start) as usize])
        .take(MOST_PRIMES)
        .collect()
}

/// How many primes it takes to recover a number of either sign, below `2^bits` in size.
pub(super) fn primes_for(bits: f64) -> usize {
    ((bits + 1.0 + SPARE_BITS) / PRIME_BITS) as usize + 1
}

/// Whether a recovered number is certainly above `2^bits` in size, which shows a fault.
pub(super) fn exceeds_bound(recovered: &BigInt, bits: f64) -> bool {
    recovered.bits() as f64 > bits + 1.0
}

/// The first few primes together.
pub(super) struct Moduli {
    product: BigUint,
    /// For each prime, the 64-bit digits of the number that is 1 modulo it and 0 modulo the others.
    idempotents: Vec<Vec<u64>>,
}

impl Moduli {
    pub fn of(primes: usize) -> &'static Self {
        static MODULI: Memo<usize, Moduli> = Memo::new();
        MODULI.get(primes, || Self::new(&large_primes()[..primes]))
    }

    fn new(primes: &[u32]) -> Self {
        let product: BigUint = primes.iter().product();
        let mut idempotents = Vec::new();
        for p in primes.iter().copied().map(BigUint::from) {
            let others = &product / &p;
            let inverse = (&others % &p)
                .modinv(&p)
                .expect("distinct primes are coprime");
            idempotents.push((inverse * others).to_u64_digits());
        }
        Self {
            product,
            idempotents,
        }
    }

    /// The integer of least size with these residues.
    pub fn reconstruct(&self, residues: &[u32]) -> BigInt {
        debug_assert_eq!(residues.len(), self.idempotents.len());
        // `Σ residue · idempotent`, digit by digit. The sums have room, so the carries can wait.
        let mut digit_sums = vec![0u128; self.product.iter_u64_digits().len() + 1];
        for (&residue, idempotent) in residues.iter().zip(&self.idempotents) {
            for (sum, &digit) in digit_sums.iter_mut().zip(idempotent) {
                *sum += u128::from(residue) * u128::from(digit);
            }
        }
        // A `BigUint` is built from digits of 32 bits.
        let mut digits = Vec::with_capacity(2 * digit_sums.len());
        let mut carry = 0;
        for sum in digit_sums {
            carry += sum;
            digits.extend([carry as u32, (carry >> 32) as u32]);
            carry >>= 64;
        }
        debug_assert_eq!(carry, 0);
        let natural = BigUint::new(digits) % &self.product;
        let complement = &self.product - &natural;
        if natural <= complement {
            natural.into()
        } else {
            -BigInt::from(complement)
        }
    }
}
