//! What a result does to the state: the first counts, a second confirms or disputes it.

use super::{Condition, End, Leases};
use crate::ids::{JobIndex, WorkerId};
use crate::store::Stamp;
use medial_proto::{LeaseId, WorkerState};

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Delivery {
    /// The job had no result.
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
        job: JobIndex,
        checksum: u64,
    ) -> Delivery {
        let was_leased = self.take_from(worker, lease, job);
        let slot = &self.slots[job];
        if slot.condition == Condition::Disputed {
            return Delivery::Joins;
        }
        let Some(stored) = slot.stamp else {
            let stamp = Stamp {
                checksum,
                worker,
                audited: false,
            };
            self.accept(job, stamp);
            return Delivery::First;
        };
        if stored.checksum != checksum {
            self.dispute(job);
            self.slots[job].strikes = 0;
            return Delivery::Contradicts(stored);
        }
        // Without a lease for it, the author has only sent the same result again.
        let is_second_computation = stored.worker != worker || was_leased;
        if stored.audited || !is_second_computation {
            return Delivery::Repeat;
        }
        let stamp = Stamp {
            audited: true,
            ..stored
        };
        self.accept(job, stamp);
        Delivery::Confirms
    }

    /// A result clears a job's strikes, and brings it back if it was set aside.
    fn accept(&mut self, job: JobIndex, stamp: Stamp) {
        self.update(job, |slot| {
            slot.stamp = Some(stamp);
            slot.condition = Condition::Ordinary;
            slot.strikes = 0;
        });
        // It may need an audit.
        self.enqueue(job, End::Back);
    }

    /// Takes a worker's word that a job failed. True if this sets the job aside.
    pub fn fail(&mut self, worker: WorkerId, lease: LeaseId, job: JobIndex) -> bool {
        if !self.take_from(worker, lease, job) {
            return false;
        }
        let is_out = self.strike(job);
        self.enqueue(job, End::Back);
        is_out
    }

    /// Takes a job out of a lease that has brought no use for it, with no blame on either.
    pub fn take_back(&mut self, worker: WorkerId, lease: LeaseId, job: JobIndex) {
        if self.take_from(worker, lease, job) {
            self.enqueue(job, End::Back);
        }
    }

    /// Ends a dispute without a ruling, so that the job is computed afresh.
    pub fn reopen(&mut self, job: JobIndex) {
        self.update(job, |slot| slot.condition = Condition::Ordinary);
        self.enqueue(job, End::Back);
    }

    /// Voids a job's result, and keeps the job from workers until it is settled.
    pub fn dispute(&mut self, job: JobIndex) {
        self.update(job, |slot| {
            slot.stamp = None;
            slot.condition = Condition::Disputed;
        });
    }

    /// Ends a dispute with the coordinator's own result, or without one by setting the job aside.
    pub fn settle(&mut self, job: JobIndex, ruling: Option<Stamp>) {
        self.update(job, |slot| {
            slot.stamp = ruling;
            slot.condition = match ruling {
                Some(_) => Condition::Ordinary,
                None => Condition::SetAside,
            };
        });
    }

    /// Bars a worker, and voids its results. Returns their jobs.
    pub fn discredit(&mut self, worker: WorkerId) -> Vec<JobIndex> {
        self.leave(worker);
        self.member(worker).state = WorkerState::Caught;
        let mut jobs = Vec::new();
        for job in (0..self.slots.len() as u32).map(JobIndex) {
            if self.slots[job].stamp.is_some_and(|it| it.worker == worker) {
                self.forget(job);
                jobs.push(job);
            }
        }
        jobs
    }

    /// Voids a job's result.
    pub fn forget(&mut self, job: JobIndex) {
        self.update(job, |slot| slot.stamp = None);
        self.enqueue(job, End::Back);
    }

    /// Removes a job from a lease. False if the worker does not hold it there.
    fn take_from(&mut self, worker: WorkerId, id: LeaseId, job: JobIndex) -> bool {
        let Some(lease) = self
            .leases
            .get_mut(&id)
            .filter(|lease| lease.worker == worker)
        else {
            return false;
        };
        let Some(position) = lease.jobs.iter().position(|&held| held == job) else {
            return false;
        };
        lease.jobs.remove(position);
        if lease.jobs.is_empty() {
            self.leases.remove(&id);
        }
        self.slots[job].holders -= 1;
        true
    }
}
