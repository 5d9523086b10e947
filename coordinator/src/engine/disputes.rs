//! Ruling on results that differ.
//!
//! Two workers alone could not outvote each other, so the coordinator computes the job itself. A
//! worker whose result differs from that is barred, and all its other results are computed again.

use super::{Command, Engine};
use crate::ids::{JobIndex, WorkerId};
use crate::store::{Change, Claim, Stamp, result_checksum};
use medial_core::jobs::StageResult;
use medial_proto::job_result::Outcome;
use medial_proto::{JobId, JobResult, LeaseId};

impl Engine {
    /// Takes a stored result out of the database, and records it as a claim beside the new one.
    pub(super) fn open_dispute(&mut self, job: JobIndex, stored: Stamp, new: Claim) {
        let name = self.jobs.named(job);
        tracing::warn!("two results differ for {name}; computing it here");
        self.changes.push(Change::Forget { job: name.id });
        let old = Claim {
            worker: stored.worker,
            checksum: stored.checksum,
        };
        self.record_claim(job, old);
        self.record_claim(job, new);
    }

    /// Claims are stored, so that the next coordinator can rule if this one is killed.
    pub(super) fn record_claim(&mut self, job: JobIndex, claim: Claim) {
        let id = self.jobs.id(job);
        self.changes.push(Change::Dispute { job: id, claim });
        self.add_claim(job, claim);
    }

    /// The first claim starts the coordinator's own computation.
    pub(super) fn add_claim(&mut self, job: JobIndex, claim: Claim) {
        if !self.claims.contains_key(&job) {
            let task = self.task(job);
            let commands = self.commands();
            rayon::spawn(move || {
                let ruling = task.run(LeaseId::default());
                let _ = commands.send(Command::Ruling(ruling));
            });
        }
        self.claims.entry(job).or_default().push(claim);
    }

    /// Claims say nothing once their job has other skeletons.
    pub(super) fn drop_dispute(&mut self, job: JobIndex) {
        if self.claims.remove(&job).is_some() {
            self.leases.reopen(job);
            let job = self.jobs.id(job);
            self.changes.push(Change::Settled { job });
        }
    }

    /// Ends a dispute with the coordinator's own result.
    pub(super) fn rule(&mut self, ruling: JobResult) {
        let id = JobId(ruling.job);
        let Some(job) = self.jobs.index(id) else {
            return;
        };
        if let Some(stage) = self.jobs.stored(job).job.pass().stage()
            && let Some(Outcome::PartialSum(text)) = &ruling.outcome
        {
            // A ruling on a dispute that was dropped may come at any time.
            match StageResult::read(stage, text) {
                Ok(result)
                    if self.stages.is_current(job, &result) && self.claims.contains_key(&job) =>
                {
                    self.stages.record(job, result);
                }
                _ => return,
            }
        }
        let Some(claims) = self.claims.remove(&job) else {
            return;
        };
        let Some(Outcome::PartialSum(partial_sum)) = ruling.outcome else {
            let reason = "its results differ, and it failed on the coordinator";
            self.put_aside(job, reason.into());
            return;
        };
        // Every result names a worker. With 0 threads, this one is not shown in the status.
        let identity = medial_worker::identity(0);
        let coordinator = self.roster.enrol(&identity, &mut self.changes);
        let checksum = result_checksum(ruling.fingerprint, partial_sum.as_bytes());
        for claim in &claims {
            if claim.checksum != checksum && !self.leases.is_caught(claim.worker) {
                self.bar(claim.worker, id);
            }
        }

        let stamp = Stamp {
            checksum,
            worker: coordinator,
            audited: true,
        };
        self.leases.settle(job, Some(stamp));
        self.changes.push(Change::Result {
            job: id,
            partial_sum,
            checksum,
            worker: coordinator,
            cpu_nanoseconds: ruling.cpu_nanoseconds,
        });
        self.changes.push(Change::Settled { job: id });
        if let Some(right) = claims.iter().find(|claim| claim.checksum == checksum) {
            let auditor = right.worker;
            self.changes.push(Change::Audited { job: id, auditor });
        }
    }

    /// Bars a worker that was wrong on a job, and voids all its results.
    fn bar(&mut self, worker: WorkerId, wrong_on: JobId) {
        let void = self.leases.discredit(worker);
        tracing::warn!(
            "worker {} was wrong on job {wrong_on}; computing its {} other results again",
            self.roster.name(worker),
            void.len()
        );
        self.changes.push(Change::Caught { worker });
        for job in void {
            let job = self.jobs.id(job);
            self.changes.push(Change::Forget { job });
        }
    }
}
