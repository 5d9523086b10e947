//! Exact arithmetic modulo many primes at once, in doubles, written so that the compiler uses
//! vector registers.
//!
//! A residue is an integer of size at most `p/2 + 8`, with `p < 1.4·10^7`. So 180 products of
//! residues add up to less than `2^53`, and no product or sum here is rounded. Only the quotient in
//! [`PrimeBlock::reduce`] is, and that merely chooses which multiple of `p` to subtract (Lemma 18
//! of `docs/method.md`).
//!
//! The functions with a parameter `FUSED` are inlined in the inner loops. It says whether the
//! processor that the loop is compiled for multiplies and adds in one instruction.

use super::primes::{PRIMES_BELOW, large_primes};
use crate::integer::factorise;
use ethnum::I256;
use num_bigint::BigUint;

/// The most products in one sum, and the largest number in a block's table of inverses.
pub(super) const MOST_PRODUCTS: usize = 180;
const LARGEST_RESIDUE: u64 = PRIMES_BELOW as u64 / 2 + 8;

const _: () = assert!(
    MOST_PRODUCTS as u64 * LARGEST_RESIDUE.pow(2) + (PRIMES_BELOW as u64) < 1 << 53,
    "a double must hold a sum of products exactly, and the nearest multiple of a prime"
);

/// A digit of so many bits is its own residue.
const DIGIT_BITS: u32 = 22;
const DIGITS: usize = I256::BITS.div_ceil(DIGIT_BITS) as usize;

/// Adding this to a double below `2^51` leaves no bit for a fraction. So adding it and taking it
/// away again rounds to the nearest integer.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// One number, modulo each prime of a block.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Residues<const N: usize>([f64; N]);

/// `a·b + c`. Both ways are exact here; the fused one is slow unless the processor has it.
#[inline(always)]
fn multiply_add<const FUSED: bool>(a: f64, b: f64, c: f64) -> f64 {
    if FUSED { a.mul_add(b, c) } else { a * b + c }
}

impl<const N: usize> Residues<N> {
    pub const ZERO: Self = Self([0.0; N]);
    pub const ONE: Self = Self([1.0; N]);

    /// A number that is its own residue.
    #[inline(always)]
    pub fn small(n: i32) -> Self {
        Self([n.into(); N])
    }

    #[inline(always)]
    fn from_fn(lane: impl Fn(usize) -> f64) -> Self {
        let mut lanes = [0.0; N];
        for (i, x) in lanes.iter_mut().enumerate() {
            *x = lane(i);
        }
        Self(lanes)
    }

    /// `self + a · b`, not reduced.
    #[inline(always)]
    pub fn plus_product<const FUSED: bool>(&self, a: &Self, b: &Self) -> Self {
        Self::from_fn(|i| multiply_add::<FUSED>(a.0[i], b.0[i], self.0[i]))
    }

    /// `Σ_i y_i · a_{n−1−i}` and `Σ_i y_i · a_{n−i}`, not reduced, where `y` has `n` entries.
    /// Two sums at once halve the loads, which are what a processor runs out of first.
    #[inline(always)]
    pub fn convolve_twice<const FUSED: bool>(y: &[Self], a: &[Self]) -> [Self; 2] {
        let mut first = Self::ZERO;
        let mut second = Self::ZERO;
        // Each entry of `a` is loaded once: for the first sum, and in the next round for the
        // second.
        let mut loaded = a[y.len()];
        for (y, next) in y.iter().zip(a[..y.len()].iter().rev()) {
            for i in 0..N {
                second.0[i] = multiply_add::<FUSED>(y.0[i], loaded.0[i], second.0[i]);
                loaded.0[i] = next.0[i];
                first.0[i] = multiply_add::<FUSED>(y.0[i], loaded.0[i], first.0[i]);
            }
        }
        [first, second]
    }

    /// `self · a`, not reduced.
    #[inline(always)]
    pub fn product(&self, a: &Self) -> Self {
        Self::from_fn(|i| self.0[i] * a.0[i])
    }

    /// `self + a`, not reduced: there is room for `2^30` residues.
    #[inline(always)]
    pub fn plus(&self, a: &Self) -> Self {
        Self::from_fn(|i| self.0[i] + a.0[i])
    }
}

/// `N` primes.
pub(super) struct PrimeBlock<const N: usize> {
    primes: Residues<N>,
    /// `1/p`, rounded.
    reciprocals: Residues<N>,
    /// `2^{22i}`.
    digit_weights: [Residues<N>; DIGITS],
    /// At `m`, from 1 to [`MOST_PRODUCTS`]: `1/m`.
    pub inverses: Vec<Residues<N>>,
}

impl<const N: usize> PrimeBlock<N> {
    /// The primes from number `n·N` on.
    pub fn nth(n: usize) -> Self {
        let primes = &large_primes()[n * N..][..N];
        let mut block = Self {
            primes: Residues::from_fn(|i| primes[i].into()),
            reciprocals: Residues::from_fn(|i| 1.0 / f64::from(primes[i])),
            digit_weights: [Residues::ONE; DIGITS],
            inverses: vec![Residues::ZERO, Residues::ONE],
        };
        let radix = Residues::small(1 << DIGIT_BITS);
        for i in 1..DIGITS {
            block.digit_weights[i] = block.multiply(&block.digit_weights[i - 1], &radix);
        }
        for m in 2..=MOST_PRODUCTS as u32 {
            // 1/m = −⌊p/m⌋ / (p mod m), and the inverse of that smaller number is known.
            let inverse = Residues::from_fn(|i| {
                let p = primes[i];
                let known = &block.inverses[(p % m) as usize];
                -f64::from(p / m) * known.0[i]
            });
            block.inverses.push(block.reduced(&inverse));
        }
        block
    }

    /// A sum of products, as a residue.
    #[inline(always)]
    pub fn reduce<const FUSED: bool>(&self, sum: &Residues<N>) -> Residues<N> {
        Residues::from_fn(|i| {
            let negated_quotient =
                ROUNDER - multiply_add::<FUSED>(sum.0[i], self.reciprocals.0[i], ROUNDER);
            multiply_add::<FUSED>(negated_quotient, self.primes.0[i], sum.0[i])
        })
    }

    /// The residue of minus a sum of products.
    #[inline(always)]
    pub fn reduce_negated<const FUSED: bool>(&self, sum: &Residues<N>) -> Residues<N> {
        Residues::from_fn(|i| {
            let quotient =
                multiply_add::<FUSED>(sum.0[i], self.reciprocals.0[i], ROUNDER) - ROUNDER;
            multiply_add::<FUSED>(quotient, self.primes.0[i], -sum.0[i])
        })
    }

    /// The residue of a product.
    #[inline(always)]
    pub fn times<const FUSED: bool>(&self, a: &Residues<N>, b: &Residues<N>) -> Residues<N> {
        self.reduce::<FUSED>(&a.product(b))
    }

    /// The residue of an integer.
    #[inline(always)]
    pub fn integer<const FUSED: bool>(&self, n: I256) -> Residues<N> {
        let sign = if n < 0 { -1 } else { 1 };
        let mut rest = n.unsigned_abs();
        let mut sum = Residues::ZERO;
        for weight in &self.digit_weights {
            if rest == 0 {
                break;
            }
            let digit = rest.as_i32() & ((1 << DIGIT_BITS) - 1);
            sum = sum.plus_product::<FUSED>(&Residues::small(sign * digit), weight);
            rest >>= DIGIT_BITS;
        }
        self.reduce::<FUSED>(&sum)
    }

    /// Fills in a series `F` from its constant and its logarithmic derivative `G = x F′ / F`, by
    /// `n F_n = Σ_{j ≥ 1} G_j F_{n−j}`.
    #[inline(always)]
    pub fn exponentiate<const FUSED: bool>(&self, g: &[Residues<N>], f: &mut [Residues<N>]) {
        // Coefficients are found two at a time. If their number is odd, `F_1` is found alone.
        let mut n = 1;
        if f.len().is_multiple_of(2) {
            f[1] = self.times::<FUSED>(&f[0], &g[1]);
            n = 2;
        }
        while n < f.len() {
            let [for_n, for_next] = Residues::convolve_twice::<FUSED>(&f[..n], &g[1..]);
            let coefficient = self.times::<FUSED>(&self.reduce::<FUSED>(&for_n), &self.inverses[n]);
            // The second sum still lacks the term of the coefficient just found.
            let for_next = for_next.plus_product::<FUSED>(&coefficient, &g[1]);
            f[n] = coefficient;
            f[n + 1] = self.times::<FUSED>(&self.reduce::<FUSED>(&for_next), &self.inverses[n + 1]);
            n += 2;
        }
    }
}

/// For tables and results, outside the inner loops. One copy of this code serves every processor.
impl<const N: usize> PrimeBlock<N> {
    /// [`reduce`](Self::reduce), not inlined.
    #[inline(never)]
    pub fn reduced(&self, sum: &Residues<N>) -> Residues<N> {
        self.reduce::<false>(sum)
    }

    /// [`times`](Self::times), not inlined.
    #[inline(never)]
    pub fn multiply(&self, a: &Residues<N>, b: &Residues<N>) -> Residues<N> {
        self.times::<false>(a, b)
    }

    /// [`integer`](Self::integer), not inlined.
    #[inline(never)]
    pub fn residue(&self, n: I256) -> Residues<N> {
        self.integer::<false>(n)
    }

    /// `1, x, x², …`, for a small `x`.
    pub fn powers_of(&self, x: usize) -> impl Iterator<Item = Residues<N>> + '_ {
        let x = Residues::small(x as i32);
        std::iter::successors(Some(Residues::ONE), move |power| {
            Some(self.multiply(power, &x))
        })
    }

    /// `x^exponent`, for a small exponent that is not negative.
    pub fn power(&self, x: &Residues<N>, exponent: i32) -> Residues<N> {
        debug_assert!(exponent >= 0);
        (0..exponent).fold(Residues::ONE, |power, _| self.multiply(&power, x))
    }

    /// The residue of a natural number, by Horner's rule.
    pub fn big_integer(&self, n: &BigUint) -> Residues<N> {
        let radix = self.residue(I256::ONE << 32);
        let mut value = Residues::ZERO;
        for digit in n.iter_u32_digits().rev() {
            let digit = Residues([digit.into(); N]);
            value = self.reduced(&digit.plus_product::<false>(&value, &radix));
        }
        value
    }

    /// `1 / n`, for an `n` with no prime factor above [`MOST_PRODUCTS`].
    pub fn inverse(&self, n: u64) -> Residues<N> {
        let mut inverse = Residues::ONE;
        for (p, e) in factorise(n as usize) {
            for _ in 0..e {
                inverse = self.multiply(&inverse, &self.inverses[p]);
            }
        }
        inverse
    }

    /// A residue as natural numbers, each below its prime.
    pub fn naturals(&self, residue: &Residues<N>) -> [u32; N] {
        std::array::from_fn(|i| {
            let signed = residue.0[i];
            let natural = if signed < 0.0 {
                signed + self.primes.0[i]
            } else {
                signed
            };
            natural as u32
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::counting::cycles::primes::{MOST_PRIMES, Moduli, PRIME_BITS};
    use num_bigint::BigInt;
    use rand::prelude::*;

    #[test]
    fn the_largest_sums_reduce_exactly() {
        assert!(f64::from(large_primes()[MOST_PRIMES - 1]).log2() > PRIME_BITS);
        let mut rng = StdRng::seed_from_u64(1);
        let most = MOST_PRODUCTS as i64 * (i64::from(PRIMES_BELOW) / 2 + 8).pow(2);
        for n in 0..MOST_PRIMES / 8 {
            let block = PrimeBlock::<8>::nth(n);
            let primes = &large_primes()[8 * n..][..8];
            for _ in 0..200 {
                // Half way between two multiples, where the rounding of the quotient matters.
                let sign = [-1, 1][n % 2];
                let below = rng.random_range(1..99_999);
                let off = rng.random_range(-9..10);
                let sum = |p: i64| sign * ((most / p - below) * p + p / 2 + off);
                let sums = Residues::from_fn(|i| sum(primes[i].into()) as f64);
                for reduced in [block.reduce::<false>(&sums), block.reduce::<true>(&sums)] {
                    for (&r, p) in reduced.0.iter().zip(primes.iter().map(|&p| i64::from(p))) {
                        assert!(r.abs() as i64 <= p / 2 + 8 && (sum(p) - r as i64) % p == 0);
                    }
                }
            }
        }
    }

    #[test]
    fn residues_follow_big_integers() {
        let mut rng = StdRng::seed_from_u64(3);
        for _ in 0..100 {
            let a = I256::from_words(rng.random::<i128>() / 200, rng.random());
            let d = rng.random_range(1..=180);
            let b = BigUint::new(vec![rng.random(), rng.random(), rng.random()]);
            let of = |block: PrimeBlock<12>| {
                let product = block.times::<true>(
                    &block.integer::<false>(a * I256::from(d)),
                    &block.big_integer(&b),
                );
                block.naturals(&block.times::<false>(&product, &block.inverse(d)))
            };
            let residues = [of(PrimeBlock::nth(0)), of(PrimeBlock::nth(1))].concat();
            assert_eq!(
                Moduli::of(24).reconstruct(&residues),
                a.to_string().parse::<BigInt>().unwrap() * BigInt::from(b)
            );
        }
    }
}
