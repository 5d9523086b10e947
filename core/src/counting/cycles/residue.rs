//! Arithmetic modulo many primes at once, in Montgomery form, written so that the compiler uses vector registers.
//!
//! The primes lie between `2^24` and `2^25`. Up to 128 products of residues, each at most `p`, add up to less than
//! `2^32 · p`, which one reduction brings below `p`. So no wrapping operation here wraps.

use crate::integer::factorise;
use crate::memo::Memo;
use num_bigint::BigUint;

pub(super) const LANES: usize = 16;
/// The most products in one [`Residues::plus_product`] chain, and the largest number in a [`Block`]'s tables.
pub(super) const MOST_PRODUCTS: usize = 128;
const DIGIT_BITS: usize = 24;

/// One number, modulo each prime of a block.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Residues([u64; LANES]);

#[inline(always)]
fn low(x: u64) -> u64 {
    x & 0xffff_ffff
}

impl Residues {
    pub const ZERO: Self = Self([0; LANES]);

    #[inline(always)]
    fn from_fn(lane: impl Fn(usize) -> u64) -> Self {
        let mut lanes = [0; LANES];
        for (i, x) in lanes.iter_mut().enumerate() {
            *x = lane(i);
        }
        Self(lanes)
    }

    /// `self + a · b`, not reduced.
    #[inline(always)]
    pub fn plus_product(&self, a: &Self, b: &Self) -> Self {
        Self::from_fn(|i| self.0[i].wrapping_add(low(a.0[i]).wrapping_mul(low(b.0[i]))))
    }

    /// `self + a`, not reduced: there is room for `2^39` residues.
    #[inline(always)]
    pub fn plus(&self, a: &Self) -> Self {
        Self::from_fn(|i| self.0[i].wrapping_add(a.0[i]))
    }
}

/// Sixteen primes.
pub(super) struct Block {
    primes: Residues,
    /// `−1 / p` modulo `2^32`.
    negated_inverses: Residues,
    /// `2^{24i} · 2^64`, which takes digit `i` of an integer into Montgomery form.
    digit_weights: [Residues; 6],
    pub integers: Vec<Residues>,
    pub inverses: Vec<Residues>,
}

impl Block {
    pub fn nth(n: usize) -> &'static Self {
        static BLOCKS: Memo<usize, Block> = Memo::new();
        BLOCKS.get(n, || {
            let above = if n == 0 { 1 << 25 } else { Self::nth(n - 1).primes.0[LANES - 1] as u32 };
            let is_prime = |&m: &u32| m % 2 == 1 && (3..=m.isqrt()).step_by(2).all(|d| m % d != 0);
            let found: Vec<u32> = (1 << DIGIT_BITS..above).rev().filter(is_prime).take(LANES).collect();
            let primes = Residues::from_fn(|i| found[i].into());
            let modulo = |f: &dyn Fn(u64) -> u64| Residues::from_fn(|i| f(primes.0[i]));
            // Each step of Newton's iteration doubles the number of right bits.
            let newton = |p: u64| (0..5).fold(1u64, |x, _| x.wrapping_mul(2u64.wrapping_sub(p.wrapping_mul(x))));
            let power_of_two = |bits: usize| modulo(&|p| (0..bits).fold(1, |x, _| 2 * x % p));
            let integers: Vec<Residues> = (0..=MOST_PRODUCTS as u64).map(|m| modulo(&|p| (m << 32) % p)).collect();
            let mut inverses = integers[..2].to_vec();
            for m in 2..=MOST_PRODUCTS as u64 {
                // 1/m = −⌊p/m⌋ / (p mod m)
                let inverse = |i: usize, p: u64| (p - p / m) * inverses[(p % m) as usize].0[i] % p;
                inverses.push(Residues::from_fn(|i| inverse(i, primes.0[i])));
            }
            Self {
                primes,
                negated_inverses: modulo(&|p| low(newton(p).wrapping_neg())),
                digit_weights: std::array::from_fn(|i| power_of_two(DIGIT_BITS * i + 64)),
                integers,
                inverses,
            }
        })
    }

    /// A sum of products, as a residue.
    #[inline(always)]
    pub fn reduce(&self, sum: &Residues) -> Residues {
        Residues::from_fn(|i| {
            let p = low(self.primes.0[i]);
            let multiple = low(low(sum.0[i]).wrapping_mul(low(self.negated_inverses.0[i]))).wrapping_mul(p);
            let below_twice_p = sum.0[i].wrapping_add(multiple) >> 32;
            below_twice_p.min(below_twice_p.wrapping_sub(p))
        })
    }

    #[inline(always)]
    pub fn times(&self, a: &Residues, b: &Residues) -> Residues {
        self.reduce(&Residues::ZERO.plus_product(a, b))
    }

    /// `p − a`, which is at most `p`.
    #[inline(always)]
    pub fn negate(&self, a: &Residues) -> Residues {
        Residues::from_fn(|i| self.primes.0[i].wrapping_sub(a.0[i]))
    }

    #[inline(always)]
    pub fn integer(&self, n: i128) -> Residues {
        let mut sum = Residues::ZERO;
        for (i, weight) in self.digit_weights.iter().enumerate() {
            let digit = (n.unsigned_abs() >> (DIGIT_BITS * i)) as u64 & ((1 << DIGIT_BITS) - 1);
            sum = sum.plus_product(&Residues([digit; LANES]), weight);
        }
        if n < 0 { self.negate(&self.reduce(&sum)) } else { self.reduce(&sum) }
    }

    /// `1 / n`, for `n` with small prime factors only.
    pub fn inverse(&self, n: u64) -> Residues {
        let primes = factorise(n as usize).into_iter().flat_map(|(p, e)| std::iter::repeat_n(p, e as usize));
        primes.fold(self.integers[1], |inverse, p| self.times(&inverse, &self.inverses[p]))
    }

    /// A residue, or a sum of them, out of Montgomery form.
    fn plain(&self, sum: &Residues) -> Residues {
        self.reduce(&Residues::from_fn(|i| sum.0[i] % self.primes.0[i]))
    }
}

/// The first few blocks together, for the Chinese remainder theorem.
pub(super) struct Moduli {
    product: BigUint,
    /// For each prime, the number that is 1 modulo it and 0 modulo the others.
    idempotents: Vec<BigUint>,
}

impl Moduli {
    /// The fewest blocks that hold `bits` with one prime to spare.
    pub fn blocks_for(bits: u64) -> usize {
        // Each of the first 10,000 primes is above 2^24.9, so a block has over 398 bits.
        (bits + 25).div_ceil(398) as usize
    }

    pub fn of(blocks: usize) -> &'static Self {
        static MODULI: Memo<usize, Moduli> = Memo::new();
        MODULI.get(blocks, || {
            let primes = || (0..blocks).flat_map(|n| Block::nth(n).primes.0).map(BigUint::from);
            let product: BigUint = primes().product();
            let idempotent = |p: BigUint| {
                let others = &product / &p;
                (&others % &p).modinv(&p).expect("distinct primes are coprime") * others
            };
            Self { idempotents: primes().map(idempotent).collect(), product }
        })
    }

    /// The least natural number with these residues, one entry for each block.
    pub fn reconstruct<'a>(&self, sums: impl Iterator<Item = &'a Residues>) -> BigUint {
        let residues = sums.enumerate().flat_map(|(n, sum)| Block::nth(n).plain(sum).0);
        residues.zip(&self.idempotents).map(|(residue, idempotent)| idempotent * residue).sum::<BigUint>()
            % &self.product
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::prelude::*;

    #[test]
    fn the_longest_sum_of_the_largest_products_reduces() {
        for block in (0..12).map(Block::nth) {
            let largest = Residues::from_fn(|i| block.primes.0[i] - 1);
            let sum = (0..MOST_PRODUCTS).fold(Residues::ZERO, |sum, _| sum.plus_product(&largest, &largest));
            let reduced = block.reduce(&sum);
            assert!(
                (0..LANES).all(|i| reduced.0[i] < block.primes.0[i] && (reduced.0[i] << 32) % block.primes.0[i] == 128)
            );
        }
        assert!((1..=12).all(|blocks| Moduli::of(blocks).product.bits() > 398 * blocks as u64));
    }

    #[test]
    fn residues_follow_big_integers() {
        let mut rng = StdRng::seed_from_u64(3);
        for _ in 0..100 {
            let (a, b, d) =
                (rng.random_range(i128::MIN..0), rng.random_range(i128::MIN / 200..0), rng.random_range(1..=128));
            let of = |block: &Block| {
                let product = block.times(&block.integer(a), &block.integer(b * d));
                block.times(&product, &block.inverse(d as u64))
            };
            let residues = [of(Block::nth(0)), of(Block::nth(1))];
            assert_eq!(Moduli::of(2).reconstruct(residues.iter()), BigUint::from(a.unsigned_abs()) * b.unsigned_abs());
        }
    }
}
