//! Sets of numbers of orbits.

use crate::MAX_SIZE;
use std::fmt;
use std::ops::RangeInclusive;

/// A set of numbers from 1 to [`MAX_SIZE`], written `2..4,7`.
///
/// It is a bit for each number. Passes are sorted by these words, and stored in that order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct OrbitCounts([u64; MAX_SIZE / 64 + 1]);

impl OrbitCounts {
    /// No choice of numbers. It differs from `1..MAX_SIZE`, and is left out of every stored text.
    pub const ALL: Self = Self([u64::MAX; _]);

    /// `None` if there is no number, or one is out of range.
    pub fn new(numbers: impl IntoIterator<Item = usize>) -> Option<Self> {
        let mut words = [0; _];
        for k in numbers {
            if !(1..=MAX_SIZE).contains(&k) {
                return None;
            }
            words[k / 64] |= 1 << (k % 64);
        }
        let is_empty = words.iter().all(|&word| word == 0);
        if is_empty { None } else { Some(Self(words)) }
    }

    pub fn has(self, k: usize) -> bool {
        let word = self.0.get(k / 64).copied().unwrap_or(0);
        word & (1 << (k % 64)) != 0
    }

    /// Its numbers up to `most`, in increasing order.
    pub fn up_to(self, most: usize) -> impl Iterator<Item = usize> {
        (1..=most).filter(move |&k| self.has(k))
    }

    /// Reads the text that it prints as.
    pub fn parse(text: &str) -> Option<Self> {
        let ranges: Vec<_> = text.split(',').map(parse_range).collect::<Option<_>>()?;
        Self::new(ranges.into_iter().flatten())
    }
}

/// Reads `2..4`, or `7`.
fn parse_range(text: &str) -> Option<RangeInclusive<usize>> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    Some(first.parse().ok()?..=last.parse().ok()?)
}

impl fmt::Display for OrbitCounts {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let numbers: Vec<usize> = self.up_to(MAX_SIZE).collect();
        let consecutive_runs = numbers.chunk_by(|&k, &next| k + 1 == next);
        for (i, run) in consecutive_runs.enumerate() {
            if i > 0 {
                f.write_str(",")?;
            }
            write!(f, "{}", run[0])?;
            if let [_, .., last] = run {
                write!(f, "..{last}")?;
            }
        }
        Ok(())
    }
}
