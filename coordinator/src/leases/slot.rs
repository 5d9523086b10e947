//! What the leases know of one job.

use crate::ids::JobIndex;
use crate::store::Stamp;
use std::ops::{Index, IndexMut};

/// A job that was lost this often is leased alone, so that the next loss is its own.
pub(super) const ISOLATED: u8 = 2;

pub(crate) struct Slot {
    /// The oldest job format that holds it.
    pub format: u32,
    /// Estimated CPU nanoseconds.
    pub cost: u64,
    /// A lower rank goes out first, so that small sizes finish first.
    pub rank: u16,
    /// Chooses the sample of its rank, and orders the jobs of a like cost. If it is random, those
    /// that are done tell the time left without a bias.
    pub lot: u16,
    /// The number of representatives that travel with it.
    pub representatives: u32,
    /// Whether this run needs it.
    pub wanted: bool,
    /// Whether its result needs a second computation.
    pub audit: bool,
    /// Its result so far.
    pub stamp: Option<Stamp>,
    pub(super) condition: Condition,
    pub(super) readiness: Readiness,
    /// The number of leases that hold it.
    pub(super) holders: u8,
    /// How often a lease with it has expired, up to `ISOLATED`.
    pub(super) losses: u8,
    /// How often it has failed, or was lost while it was isolated.
    pub(super) strikes: u8,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Condition {
    Ordinary,
    /// Two results differ, and the coordinator is computing a third.
    Disputed,
    SetAside,
}

/// Whether the jobs that one needs are done.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Readiness {
    Ready,
    Waiting,
    /// One of them was set aside, so the run does not wait for this one.
    Unreachable,
}

/// How a job counts in the status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    /// It has a result, and its audit if it needs one.
    Done,
    Leased,
    Waiting,
    SetAside,
}

impl Slot {
    /// A wanted job that has no result, and needs no audit.
    pub fn new(cost: u64, format: u32) -> Self {
        Self {
            format,
            cost,
            rank: 0,
            lot: 0,
            representatives: 0,
            wanted: true,
            audit: false,
            stamp: None,
            condition: Condition::Ordinary,
            readiness: Readiness::Ready,
            holders: 0,
            losses: 0,
            strikes: 0,
        }
    }

    pub fn standing(&self) -> Standing {
        if self.stamp.is_some_and(|stamp| stamp.audited || !self.audit) {
            return Standing::Done;
        }
        match self.condition {
            Condition::SetAside => Standing::SetAside,
            Condition::Ordinary if self.holders == 0 => Standing::Waiting,
            Condition::Ordinary | Condition::Disputed => Standing::Leased,
        }
    }

    /// The position of its format in the arrays that have an entry for each.
    pub(super) fn format_index(&self) -> usize {
        self.format as usize - 1
    }

    /// Whether the run still waits for it.
    pub(super) fn is_pending(&self) -> bool {
        self.wanted
            && self.readiness != Readiness::Unreachable
            && matches!(self.standing(), Standing::Leased | Standing::Waiting)
    }

    /// Whether a worker's result is wanted for it.
    pub(super) fn is_open(&self) -> bool {
        self.is_pending()
            && self.condition == Condition::Ordinary
            && self.readiness == Readiness::Ready
    }

    /// Whether it belongs in a queue.
    pub(super) fn needs_worker(&self) -> bool {
        self.is_open() && self.holders == 0
    }

    pub(super) fn is_isolated(&self) -> bool {
        self.losses == ISOLATED
    }
}

impl Index<JobIndex> for Vec<Slot> {
    type Output = Slot;

    fn index(&self, JobIndex(job): JobIndex) -> &Slot {
        &self[job as usize]
    }
}

impl IndexMut<JobIndex> for Vec<Slot> {
    fn index_mut(&mut self, JobIndex(job): JobIndex) -> &mut Slot {
        &mut self[job as usize]
    }
}
