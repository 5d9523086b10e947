//! The result of a stage's job, and its text in the database and on the network.
//!
//! The text is the digest of the job's input in 16 hexadecimal digits, and then a line for each
//! skeleton: the skeleton that was found, or the counts over the one that was given. Equal results
//! are equal as text.

use super::stage::{Stage, Step};
use crate::Result;
use crate::error::refuse;
use crate::skeletons::{RackCounts, Skeleton};
use std::fmt;

/// What a job of a stage has found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StageResult {
    pub(super) input_digest: u64,
    pub(super) found: Found,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Found {
    /// In order.
    Skeletons(Vec<Skeleton>),
    /// For each skeleton of the input.
    Counts(Vec<RackCounts>),
}

impl StageResult {
    /// Reads a result of this stage. Each skeleton must be a crossed set in its canonical form, of
    /// a size that the stage can find.
    pub fn read(stage: Stage, text: &str) -> Result<Self> {
        let mut lines = text.split('\n');
        let Some(Ok(input_digest)) = lines.next().map(|digits| u64::from_str_radix(digits, 16))
        else {
            refuse!("malformed result: it does not start with a digest");
        };
        let found = match stage.step {
            Step::Count { .. } => Found::Counts(lines.map(str::parse).collect::<Result<_>>()?),
            Step::Seeds | Step::Join { .. } => {
                Found::Skeletons(lines.map(str::parse).collect::<Result<_>>()?)
            }
        };
        let result = Self {
            input_digest,
            found,
        };
        if !result.can_come_from(stage) || result.to_string() != text {
            refuse!("malformed result: it cannot be one of {stage}");
        }
        Ok(result)
    }

    fn can_come_from(&self, stage: Stage) -> bool {
        let can_be_found = |skeleton: &Skeleton| match stage.step {
            Step::Join { from } => {
                skeleton.size() > from
                    && skeleton.orbits() > 1
                    && skeleton.least_rack_size() <= stage.size
            }
            _ => skeleton.size() == stage.size,
        };
        let mut grades = self.counts().iter().flat_map(RackCounts::grades);
        self.skeletons().is_sorted_by(|a, b| a < b)
            && self.skeletons().iter().all(can_be_found)
            && grades.all(|(grade, _)| grade.size <= stage.size)
    }

    /// The skeletons that it found, if its stage searches.
    pub fn skeletons(&self) -> &[Skeleton] {
        match &self.found {
            Found::Skeletons(skeletons) => skeletons,
            Found::Counts(_) => &[],
        }
    }

    /// The counts over each of its job's skeletons, if its stage counts.
    pub fn counts(&self) -> &[RackCounts] {
        match &self.found {
            Found::Skeletons(_) => &[],
            Found::Counts(counts) => counts,
        }
    }
}

impl fmt::Display for StageResult {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:016x}", self.input_digest)?;
        for skeleton in self.skeletons() {
            write!(f, "\n{skeleton}")?;
        }
        for counts in self.counts() {
            write!(f, "\n{counts}")?;
        }
        Ok(())
    }
}
