//! Elementary number theory, and exact division.

use crate::{Error, Result};
use itertools::Itertools;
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
            // What is left has no smaller factor, so it is prime.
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

/// In increasing order.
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

/// The error for a division that the proof says is exact.
pub(crate) fn inexact(what: &str) -> Error {
    Error::Arithmetic(format!("the Burnside division for {what} left a remainder"))
}

/// The partitions of `n`, each with its largest part first, in decreasing lexicographic order.
pub(crate) fn partitions(n: usize) -> Vec<Vec<usize>> {
    /// Adds every way to continue `parts` by the `rest`, with no part above `largest`.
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

/// Every way to pick one entry from each list, the last pick changing fastest. The order of lists
/// and of seeded draws relies on that.
pub(crate) fn choices<T: Clone>(lists: impl IntoIterator<Item = impl AsRef<[T]>>) -> Vec<Vec<T>> {
    let lists: Vec<_> = lists.into_iter().collect();
    lists
        .iter()
        .map(|list| list.as_ref().iter().cloned())
        .multi_cartesian_product()
        .collect()
}

/// A product of many small factors, which allocates only when a word is full.
pub(crate) struct RunningProduct {
    /// The product of the words that have been filled.
    full_words: Option<BigUint>,
    word: u128,
}

impl RunningProduct {
    pub fn one() -> Self {
        Self {
            full_words: None,
            word: 1,
        }
    }

    /// Multiplies by `factor^power`.
    pub fn times(&mut self, factor: u128, power: usize) {
        for _ in 0..power {
            match self.word.checked_mul(factor) {
                Some(word) => self.word = word,
                None => {
                    let so_far = std::mem::replace(self, Self::one());
                    self.full_words = Some(so_far.value());
                    self.word = factor;
                }
            }
        }
    }

    pub fn value(self) -> BigUint {
        match self.full_words {
            Some(full_words) => full_words * self.word,
            None => self.word.into(),
        }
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
    fn choices_come_in_lexicographic_order_and_no_list_gives_one() {
        let picks = choices([vec![1, 2], vec![3], vec![4, 5]]);
        assert_eq!(picks, [[1, 3, 4], [1, 3, 5], [2, 3, 4], [2, 3, 5]]);
        assert_eq!(choices::<u8>([[0u8; 0]; 0]), [[0u8; 0]]);
        assert!(choices([vec![1], vec![]]).is_empty());
    }

    #[test]
    fn a_product_carries_past_a_word() {
        let mut product = RunningProduct::one();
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
