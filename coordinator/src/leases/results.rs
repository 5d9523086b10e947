//! What a result does to the state: the first counts, a second confirms or disputes it.

use super::{Condition, Leases, Presence, Slot};
use crate::ids::{Place, WorkerId};
use crate::store::Stamp;
use medial_proto::LeaseId;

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
    pub fn deliver(
        &mut self,
        worker: WorkerId,
        lease: LeaseId,
        job: Place,
        checksum: u64,
    ) -> Delivery {
        let leased = self.take_from(worker, lease, job);
        let slot = &self.slots[job];
        let (delivery, stamp, condition) = match slot.stamp {
            _ if slot.condition == Condition::Disputed => return Delivery::Joins,
            None => (
                Delivery::First,
                Some(Stamp {
                    checksum,
                    worker,
                    audited: false,
                }),
                Condition::Ordinary,
            ),
            Some(stamp) if stamp.checksum != checksum => {
                (Delivery::Contradicts(stamp), None, Condition::Disputed)
            }
            Some(stamp) if !stamp.audited && (stamp.worker != worker || leased) => (
                Delivery::Confirms,
                Some(Stamp {
                    audited: true,
                    ..stamp
                }),
                Condition::Ordinary,
            ),
            Some(_) => return Delivery::Repeat,
        };
        self.update(job, |slot| {
            (slot.stamp, slot.condition, slot.strikes) = (stamp, condition, 0)
        });
        self.enqueue(job, false);
        delivery
    }

    /// Takes a worker's word that a job failed. True if this sets the job aside.
    pub fn fail(&mut self, worker: WorkerId, lease: LeaseId, job: Place) -> bool {
        if !self.take_from(worker, lease, job) {
            return false;
        }
        let out = self.strike(job);
        self.enqueue(job, false);
        out
    }

    /// Marks a dispute that an earlier coordinator left open.
    pub fn dispute(&mut self, job: Place) {
        self.update(job, |slot| {
            (slot.stamp, slot.condition) = (None, Condition::Disputed)
        });
    }

    /// Ends a dispute with the coordinator's own result, or without one by setting the job aside.
    pub fn settle(&mut self, job: Place, ruling: Option<Stamp>) {
        self.update(job, |slot| {
            (slot.stamp, slot.condition) = (
                ruling,
                if ruling.is_some() {
                    Condition::Ordinary
                } else {
                    Condition::SetAside
                },
            )
        });
    }

    /// Bars a worker, and voids its results. Returns their jobs.
    pub fn discredit(&mut self, worker: WorkerId) -> Vec<Place> {
        self.leave(worker);
        self.member(worker).presence = Presence::Caught;
        let is_its = |slot: &Slot| slot.stamp.is_some_and(|stamp| stamp.worker == worker);
        let jobs: Vec<Place> = (0..self.slots.len() as u32)
            .map(Place)
            .filter(|&job| is_its(&self.slots[job]))
            .collect();
        for &job in &jobs {
            self.forget(job);
        }
        jobs
    }

    /// Voids a job's result.
    pub fn forget(&mut self, job: Place) {
        self.update(job, |slot| slot.stamp = None);
        self.enqueue(job, false);
    }

    /// Removes a job from a lease. False if the worker does not hold it there.
    fn take_from(&mut self, worker: WorkerId, id: LeaseId, job: Place) -> bool {
        let Some(lease) = self
            .leases
            .get_mut(&id)
            .filter(|lease| lease.worker == worker)
        else {
            return false;
        };
        let Some(place) = lease.jobs.iter().position(|&held| held == job) else {
            return false;
        };
        lease.jobs.remove(place);
        if lease.jobs.is_empty() {
            self.leases.remove(&id);
        }
        self.slots[job].holders -= 1;
        true
    }
}
