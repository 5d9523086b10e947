//! What a result does to the state: the first counts, a second confirms or disputes it.

use super::{Leases, Presence, Slot, State, WorkerId};
use crate::store::Stamp;

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Delivery {
    First,
    /// It equals the stored result, and was computed apart from it.
    Confirms,
    /// It changes nothing.
    Repeat,
    /// It differs from this stored result, which is now void.
    Contradicts(Stamp),
    /// The job is in dispute already, and this is one more claim.
    Joins,
}

impl Leases {
    /// Takes a result, whether or not its lease still stands.
    pub fn deliver(&mut self, worker: WorkerId, lease: u64, job: u32, checksum: u64) -> Delivery {
        let leased = self.take_from(worker, lease, job);
        let slot = &self.slots[job as usize];
        let (delivery, stamp, state) = match slot.stamp {
            _ if slot.state == State::Disputed => return Delivery::Joins,
            None => (Delivery::First, Some(Stamp { checksum, worker, audited: false }), State::Ordinary),
            Some(stamp) if stamp.checksum != checksum => (Delivery::Contradicts(stamp), None, State::Disputed),
            Some(stamp) if !stamp.audited && (stamp.worker != worker || leased) => {
                (Delivery::Confirms, Some(Stamp { audited: true, ..stamp }), State::Ordinary)
            }
            Some(_) => return Delivery::Repeat,
        };
        self.update(job, |slot| (slot.stamp, slot.state, slot.strikes) = (stamp, state, 0));
        self.enqueue(job, false);
        delivery
    }

    /// Takes a worker's word that a job failed. True if this sets the job aside.
    pub fn fail(&mut self, worker: WorkerId, lease: u64, job: u32) -> bool {
        if !self.take_from(worker, lease, job) {
            return false;
        }
        let out = self.strike(job);
        self.enqueue(job, false);
        out
    }

    /// Marks a dispute that an earlier coordinator left open.
    pub fn dispute(&mut self, job: u32) {
        self.update(job, |slot| (slot.stamp, slot.state) = (None, State::Disputed));
    }

    /// Ends a dispute with the coordinator's own result, or without one by setting the job aside.
    pub fn settle(&mut self, job: u32, ruling: Option<Stamp>) {
        self.update(job, |slot| {
            (slot.stamp, slot.state) = (ruling, if ruling.is_some() { State::Ordinary } else { State::SetAside })
        });
    }

    /// Bars a worker, and voids its results. Returns their jobs.
    pub fn discredit(&mut self, worker: WorkerId) -> Vec<u32> {
        self.leave(worker);
        self.member(worker).presence = Presence::Caught;
        let is_its = |slot: &Slot| slot.stamp.is_some_and(|stamp| stamp.worker == worker);
        let jobs: Vec<u32> = (0..self.slots.len() as u32).filter(|&job| is_its(&self.slots[job as usize])).collect();
        for &job in &jobs {
            self.update(job, |slot| slot.stamp = None);
            self.enqueue(job, false);
        }
        jobs
    }

    /// Removes a job from a lease. False if the worker does not hold it there.
    fn take_from(&mut self, worker: WorkerId, id: u64, job: u32) -> bool {
        let Some(lease) = self.leases.get_mut(&id).filter(|lease| lease.worker == worker) else { return false };
        let Some(place) = lease.jobs.iter().position(|&held| held == job) else { return false };
        lease.jobs.remove(place);
        if lease.jobs.is_empty() {
            self.leases.remove(&id);
        }
        self.slots[job as usize].holders -= 1;
        true
    }
}
