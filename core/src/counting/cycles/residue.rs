//! Exact arithmetic modulo many primes at once, in doubles, written so that the compiler uses vector registers.
//!
//! A residue is an integer of size at most `p/2 + 8`, with `p < 1.4·10^7`. So 180 products of residues add up to less
//! than `2^53`, and no product or sum here is rounded. Only the quotient in [`Block::reduce`] is, and that merely
//! chooses which multiple of `p` to subtract. See "Exact arithmetic" in `docs/method.md`.

use crate::integer::factorise;
use crate::memo::Memo;
use ethnum::I256;
use num_bigint::{BigInt, BigUint};
use std::sync::LazyLock;

/// The most products in one sum, and the largest number in a [`Block`]'s table of inverses.
pub(super) const MOST_PRODUCTS: usize = 180;
/// Each prime is above `2^PRIME_BITS`.
const PRIME_BITS: f64 = 23.73;
/// A recovered sum must stay this far below the product of the primes, which a fault is unlikely to let it do.
const SPARE_BITS: f64 = 16.0;
const PRIMES_BELOW: u32 = 14_000_000;
pub(super) const MOST_PRIMES: usize = 640;
const DIGIT_BITS: u32 = 22;
const DIGITS: usize = 256usize.div_ceil(DIGIT_BITS as usize);

const _: () = assert!(
    MOST_PRODUCTS as u64 * (PRIMES_BELOW as u64 / 2 + 8).pow(2) + (PRIMES_BELOW as u64) < 1 << 53
);

/// Adding this to a double below `2^51` leaves no bit for a fraction.
const ROUNDER: f64 = (3u64 << 51) as f64;

static PRIMES: LazyLock<Vec<u32>> = LazyLock::new(|| {
    const WINDOW: u32 = 20 * MOST_PRIMES as u32;
    let (start, mut is_prime) = (PRIMES_BELOW - WINDOW, vec![true; WINDOW as usize]);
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
});

/// How many primes it takes to recover a number of either sign, below `2^bits` in size.
pub(super) fn primes_for(bits: f64) -> usize {
    ((bits + 1.0 + SPARE_BITS) / PRIME_BITS) as usize + 1
}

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

    /// `Σ_i y_i · a_{n−1−i}` and `Σ_i y_i · a_{n−i}`, not reduced, for `n` of the `y` and one more of the `a`.
    /// Two sums at once halve the loads, which are what a processor runs out of first.
    #[inline(always)]
    pub fn convolve_twice<const FUSED: bool>(y: &[Self], a: &[Self]) -> [Self; 2] {
        let ([mut first, mut second], mut higher) = ([Self::ZERO; 2], a[y.len()]);
        for (y, lower) in y.iter().zip(a[..y.len()].iter().rev()) {
            for i in 0..N {
                second.0[i] = multiply_add::<FUSED>(y.0[i], higher.0[i], second.0[i]);
                higher.0[i] = lower.0[i];
                first.0[i] = multiply_add::<FUSED>(y.0[i], higher.0[i], first.0[i]);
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
pub(super) struct Block<const N: usize> {
    primes: Residues<N>,
    /// `1/p`, rounded.
    reciprocals: Residues<N>,
    /// `2^{22i}`.
    digit_weights: [Residues<N>; DIGITS],
    pub inverses: Vec<Residues<N>>,
}

impl<const N: usize> Block<N> {
    /// The primes from number `n·N` on.
    pub fn nth(n: usize) -> Self {
        let primes = Residues::from_fn(|i| PRIMES[n * N + i].into());
        let (reciprocals, one) = (Residues::from_fn(|i| 1.0 / primes.0[i]), Residues::small(1));
        let mut block = Self {
            primes,
            reciprocals,
            digit_weights: [one; DIGITS],
            inverses: vec![Residues::ZERO, one],
        };
        for i in 1..DIGITS {
            block.digit_weights[i] = block.multiply(
                &block.digit_weights[i - 1],
                &Residues::small(1 << DIGIT_BITS),
            );
        }
        for m in 2..=MOST_PRODUCTS as u32 {
            // 1/m = −⌊p/m⌋ / (p mod m)
            let inverse =
                |i: usize, p: u32| -f64::from(p / m) * block.inverses[(p % m) as usize].0[i];
            let inverse =
                block.reduce::<false>(&Residues::from_fn(|i| inverse(i, PRIMES[n * N + i])));
            block.inverses.push(inverse);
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

    #[inline(always)]
    pub fn times<const FUSED: bool>(&self, a: &Residues<N>, b: &Residues<N>) -> Residues<N> {
        self.reduce::<FUSED>(&a.product(b))
    }

    #[inline(always)]
    pub fn integer<const FUSED: bool>(&self, n: I256) -> Residues<N> {
        let (mut sum, mut rest, sign) =
            (Residues::ZERO, n.unsigned_abs(), if n < 0 { -1 } else { 1 });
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

    /// For tables: one copy of the code, outside the inner loops.
    #[inline(never)]
    pub fn multiply(&self, a: &Residues<N>, b: &Residues<N>) -> Residues<N> {
        self.times::<false>(a, b)
    }

    /// Likewise.
    #[inline(never)]
    pub fn residue(&self, n: I256) -> Residues<N> {
        self.integer::<false>(n)
    }

    /// Fills in `F` from its constant and its logarithmic derivative `G`, by `n F_n = Σ G_j F_{n−j}`.
    #[inline(always)]
    pub fn exponentiate<const FUSED: bool>(&self, g: &[Residues<N>], f: &mut [Residues<N>]) {
        let mut n = 1;
        if f.len().is_multiple_of(2) {
            f[1] = self.times::<FUSED>(&f[0], &g[1]);
            n = 2;
        }
        while n < f.len() {
            let [first, second] = Residues::convolve_twice::<FUSED>(&f[..n], &g[1..]);
            let term = self.times::<FUSED>(&self.reduce::<FUSED>(&first), &self.inverses[n]);
            let second = second.plus_product::<FUSED>(&term, &g[1]);
            f[n] = term;
            f[n + 1] = self.times::<FUSED>(&self.reduce::<FUSED>(&second), &self.inverses[n + 1]);
            n += 2;
        }
    }

    pub fn big_integer(&self, n: &BigUint) -> Residues<N> {
        let radix = self.residue(I256::ONE << 32);
        n.iter_u32_digits()
            .rev()
            .fold(Residues::ZERO, |value, digit| {
                self.reduce::<false>(
                    &Residues([digit.into(); N]).plus_product::<false>(&value, &radix),
                )
            })
    }

    /// `1 / n`, for `n` with small prime factors only.
    pub fn inverse(&self, n: u64) -> Residues<N> {
        let primes = factorise(n as usize)
            .into_iter()
            .flat_map(|(p, e)| std::iter::repeat_n(p, e as usize));
        primes.fold(Residues::small(1), |inverse, p| {
            self.multiply(&inverse, &self.inverses[p])
        })
    }

    /// A residue as natural numbers.
    pub fn naturals(&self, residue: &Residues<N>) -> [u32; N] {
        std::array::from_fn(|i| {
            (residue.0[i]
                + if residue.0[i] < 0.0 {
                    self.primes.0[i]
                } else {
                    0.0
                }) as u32
        })
    }
}

/// The first few primes together, for the Chinese remainder theorem.
pub(super) struct Moduli {
    product: BigUint,
    /// For each prime, the number that is 1 modulo it and 0 modulo the others.
    idempotents: Vec<Vec<u64>>,
}

impl Moduli {
    pub fn of(primes: usize) -> &'static Self {
        static MODULI: Memo<usize, Moduli> = Memo::new();
        MODULI.get(primes, || {
            let primes = || PRIMES[..primes].iter().map(|&p| BigUint::from(p));
            let product: BigUint = primes().product();
            let idempotent = |p: BigUint| {
                let others = &product / &p;
                ((&others % &p)
                    .modinv(&p)
                    .expect("distinct primes are coprime")
                    * others)
                    .to_u64_digits()
            };
            Self {
                idempotents: primes().map(idempotent).collect(),
                product,
            }
        })
    }

    /// The integer of least size with these residues.
    pub fn reconstruct(&self, residues: &[u32]) -> BigInt {
        let mut columns = vec![0u128; self.product.iter_u64_digits().len() + 1];
        for (&residue, idempotent) in residues.iter().zip(&self.idempotents) {
            for (column, &digit) in columns.iter_mut().zip(idempotent) {
                *column += u128::from(residue) * u128::from(digit);
            }
        }
        let (mut digits, mut carry) = (Vec::with_capacity(2 * columns.len()), 0);
        for column in columns {
            carry += column;
            digits.extend([carry as u32, (carry >> 32) as u32]);
            carry >>= 64;
        }
        let natural = BigUint::new(digits) % &self.product;
        let complement = &self.product - &natural;
        if natural <= complement {
            natural.into()
        } else {
            -BigInt::from(complement)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::prelude::*;

    #[test]
    fn the_largest_sums_reduce_exactly() {
        assert!(f64::from(PRIMES[MOST_PRIMES - 1]).log2() > PRIME_BITS);
        let (mut rng, most) = (
            StdRng::seed_from_u64(1),
            MOST_PRODUCTS as i64 * (i64::from(PRIMES_BELOW) / 2 + 8).pow(2),
        );
        for n in 0..MOST_PRIMES / 8 {
            let (block, primes) = (Block::<8>::nth(n), &PRIMES[8 * n..][..8]);
            for _ in 0..200 {
                // Half way between two multiples, where the rounding of the quotient matters.
                let (sign, below, off) = (
                    [-1, 1][n % 2],
                    rng.random_range(1..99_999),
                    rng.random_range(-9..10),
                );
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
            let (a, d) = (
                I256::from_words(rng.random::<i128>() / 200, rng.random()),
                rng.random_range(1..=180),
            );
            let b = BigUint::new(vec![rng.random(), rng.random(), rng.random()]);
            let of = |block: Block<12>| {
                let product = block.times::<true>(
                    &block.integer::<false>(a * I256::from(d)),
                    &block.big_integer(&b),
                );
                block.naturals(&block.times::<false>(&product, &block.inverse(d)))
            };
            let residues = [of(Block::nth(0)), of(Block::nth(1))].concat();
            assert_eq!(
                Moduli::of(24).reconstruct(&residues),
                a.to_string().parse::<BigInt>().unwrap() * BigInt::from(b)
            );
        }
    }
}
