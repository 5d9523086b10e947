//! Elementary number theory, and exact division.

use crate::{Error, Result};
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Zero;

pub(crate) use num_integer::gcd;

/// The pairs `(p, e)` with `n = ∏ p^e`, least prime first.
pub(crate) fn factorise(mut n: usize) -> Vec<(usize, u32)> {
    let mut factors = Vec::new();
    let mut p = 2;
    while n > 1 {
        if p * p > n {
            p = n;
        }
        let e = valuation(n, p);
        if e > 0 {
            factors.push((p, e));
            n /= p.pow(e);
        }
        p += 1;
    }
    factors
}

/// How often `p` divides `n > 0`.
pub(crate) fn valuation(mut n: usize, p: usize) -> u32 {
    let mut e = 0;
    while n.is_multiple_of(p) {
        n /= p;
        e += 1;
    }
    e
}

pub(crate) fn divisors(n: usize) -> impl DoubleEndedIterator<Item = usize> {
    (1..=n).filter(move |&d| n.is_multiple_of(d))
}

pub(crate) fn factorial(n: usize) -> BigUint {
    (2..=n).product()
}

/// `dividend / divisor`, or an error that names `what` if a remainder is left.
pub(crate) fn divide_exactly(
    dividend: &BigUint,
    divisor: &BigUint,
    what: impl FnOnce() -> String,
) -> Result<BigUint> {
    let (quotient, remainder) = dividend.div_rem(divisor);
    if remainder.is_zero() {
        Ok(quotient)
    } else {
        Err(inexact(&what()))
    }
}

pub(crate) fn inexact(what: &str) -> Error {
    Error::Arithmetic(format!("the Burnside division for {what} left a remainder"))
}

/// The partitions of `n`, each with its largest part first, in decreasing lexicographic order.
pub(crate) fn partitions(n: usize) -> Vec<Vec<usize>> {
    fn extend(rest: usize, largest: usize, parts: &mut Vec<usize>, all: &mut Vec<Vec<usize>>) {
        if rest == 0 {
            all.push(parts.clone());
        }
        for part in (1..=largest.min(rest)).rev() {
            parts.push(part);
            extend(rest - part, part, parts, all);
            parts.pop();
        }
    }
    let mut all = Vec::new();
    extend(n, n, &mut Vec::new(), &mut all);
    all
}

/// Every way to pick one entry from each list.
pub(crate) fn choices<T: Clone>(lists: impl IntoIterator<Item = impl AsRef<[T]>>) -> Vec<Vec<T>> {
    lists.into_iter().fold(vec![Vec::new()], |picks, list| {
        let extended = |pick: &Vec<T>, entry: &T| {
            pick.iter()
                .cloned()
                .chain(std::iter::once(entry.clone()))
                .collect::<Vec<T>>()
        };
        picks
            .iter()
            .flat_map(|pick| list.as_ref().iter().map(|entry| extended(pick, entry)))
            .collect()
    })
}

/// A product of many small factors, which allocates only when a word is full.
pub(crate) struct Product {
    big: Option<BigUint>,
    word: u128,
}

impl Product {
    pub fn one() -> Self {
        Self { big: None, word: 1 }
    }

    pub fn times(&mut self, factor: u128, power: usize) {
        for _ in 0..power {
            self.word = self.word.checked_mul(factor).unwrap_or_else(|| {
                self.big = Some(
                    self.big
                        .take()
                        .map_or_else(|| self.word.into(), |big| big * self.word),
                );
                factor
            });
        }
    }

    pub fn value(self) -> BigUint {
        self.big
            .map_or_else(|| self.word.into(), |big| big * self.word)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn partition_numbers_are_a000041() {
        let counts: Vec<_> = (0..=10).map(|n| partitions(n).len()).collect();
        assert_eq!(counts, [1, 1, 2, 3, 5, 7, 11, 15, 22, 30, 42]);
    }

    #[test]
    fn a_product_carries_past_a_word() {
        let mut product = Product::one();
        product.times(3, 200);
        assert_eq!(product.value(), BigUint::from(3u8).pow(200));
    }

    #[test]
    fn a_remainder_is_an_error() {
        let error = divide_exactly(&7u8.into(), &2u8.into(), || "this".into()).unwrap_err();
        assert_eq!(
            error.to_string(),
            "the Burnside division for this left a remainder"
        );
    }
}
