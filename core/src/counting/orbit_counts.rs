//! Sets of numbers of orbits.

use crate::MAX_SIZE;
use std::fmt;

/// A set of numbers from 1 to [`MAX_SIZE`], written `2..4,7`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct OrbitCounts([u64; MAX_SIZE / 64 + 1]);

impl OrbitCounts {
    /// It has no limit of its own, so that it is stored as nothing.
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
        Some(Self(words)).filter(|set| set.up_to(MAX_SIZE).next().is_some())
    }

    pub fn has(self, k: usize) -> bool {
        self.0
            .get(k / 64)
            .is_some_and(|word| word >> (k % 64) & 1 == 1)
    }

    pub fn up_to(self, most: usize) -> impl Iterator<Item = usize> {
        (1..=most).filter(move |&k| self.has(k))
    }

    pub fn parse(text: &str) -> Option<Self> {
        let range = |part: &str| {
            let (first, last) = part.split_once("..").unwrap_or((part, part));
            Some(first.parse().ok()?..=last.parse().ok()?)
        };
        Self::new(
            text.split(',')
                .map(range)
                .collect::<Option<Vec<_>>>()?
                .into_iter()
                .flatten(),
        )
    }
}

impl fmt::Display for OrbitCounts {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let numbers: Vec<usize> = self.up_to(MAX_SIZE).collect();
        for (i, run) in numbers.chunk_by(|a, b| a + 1 == *b).enumerate() {
            write!(f, "{}{}", if i == 0 { "" } else { "," }, run[0])?;
            if let [_, .., last] = run {
                write!(f, "..{last}")?;
            }
        }
        Ok(())
    }
}
