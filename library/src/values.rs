//! Numbers that are known to be within their limits.

use crate::error::{Argument, Result};
use medial_core::Method;

const MOST_THREADS: usize = 1024;

/// One or more sizes that can be counted, in increasing order and without repeats.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sizes(Vec<usize>);

impl Sizes {
    /// They may come in any order.
    pub fn new(mut sizes: Vec<usize>) -> Result<Self> {
        if sizes.is_empty() {
            return Err(Argument::Size.refusal("give at least one size"));
        }
        for &size in &sizes {
            check_size(size)?;
        }
        sizes.sort_unstable();
        sizes.dedup();
        Ok(Self(sizes))
    }

    /// The sizes, least first.
    pub fn as_slice(&self) -> &[usize] {
        &self.0
    }
}

/// The sum by cycles reaches furthest, so its limit is that of every question.
pub(crate) fn check_size(size: usize) -> Result<()> {
    let checked = Method::Cycles.check(size);
    checked.map_err(|error| Argument::Size.blame(error))
}

/// How many threads to compute on. The default is one for each core that the process may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Threads(usize);

impl Threads {
    /// From 1 to 1,024.
    pub fn new(count: usize) -> Result<Self> {
        if (1..=MOST_THREADS).contains(&count) {
            Ok(Self(count))
        } else {
            Err(Argument::Threads.refusal(format!("give from 1 to {MOST_THREADS} threads")))
        }
    }

    /// How many they are.
    pub fn count(self) -> usize {
        self.0
    }
}

impl Default for Threads {
    fn default() -> Self {
        Self(std::thread::available_parallelism().map_or(1, usize::from))
    }
}
