//! Splitting a list into parts, which need not know of each other.
//!
//! Every part walks the top of the same search tree. The branches at one depth go to the parts in
//! turn.

use crate::error::{quoted, refuse};
use crate::{Error, Result};
use std::fmt;

/// Part `I` of `M`, written `I/M` with `I` from 0.
/// The parts of a list are disjoint, and together make the whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: u64,
    count: u64,
}

impl Shard {
    /// The whole list.
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    fn parse(text: &str) -> Option<Self> {
        let (index, count) = text.split_once('/')?;
        let index = index.trim().parse().ok()?;
        let count = count.trim().parse().ok()?;
        (index < count).then_some(Self { index, count })
    }
}

impl std::str::FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some(shard) = Self::parse(text) else {
            refuse!(
                "{} is not a shard: write I/M, with I from 0 to M − 1",
                quoted(text)
            )
        };
        Ok(shard)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

/// Says which branches belong to one shard.
pub(super) struct ShardTurns {
    shard: Shard,
    /// The index of the shard that gets the next branch.
    turn: u64,
}

impl ShardTurns {
    pub fn new(shard: Shard) -> Self {
        Self { shard, turn: 0 }
    }

    /// Moves on by one branch, and says whether it is this shard's.
    #[inline]
    pub fn take_next(&mut self) -> bool {
        let is_ours = self.turn == self.shard.index;
        self.turn += 1;
        if self.turn == self.shard.count {
            self.turn = 0;
        }
        is_ours
    }
}
