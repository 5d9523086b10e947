//! Taking in workers' reports, and ruling on results that differ.

use super::{Command, Engine};
use crate::leases::{Delivery, WorkerId};
use crate::store::{Change, Stamp, result_checksum};
use medial_proto::job_result::Outcome;
use medial_proto::{JobResult, ReportReply, ReportRequest, RunState, Worker};
use tonic::Status;

const LONGEST_REASON: usize = 300;
/// Longer than any job takes, and short enough to add up without overflow.
const MOST_NANOSECONDS: u64 = 1 << 50;

impl Engine {
    pub(super) fn admit(&mut self, worker: &Worker) -> Result<WorkerId, Status> {
        let id = self.roster.enrol(worker, &mut self.changes);
        if self.leases.is_caught(id) {
            return Err(Status::permission_denied(
                "this worker delivered a wrong result; check its machine and its build",
            ));
        }
        self.leases.hear(id, worker.threads, self.now);
        Ok(id)
    }

    pub(super) fn report(&mut self, worker: &Worker, report: ReportRequest) -> Result<ReportReply, Status> {
        let id = self.admit(worker)?;
        if self.state != RunState::Over {
            let jobs = report.results.iter().map(|result| self.check(result)).collect::<Result<Vec<u32>, Status>>()?;
            jobs.into_iter().zip(report.results).for_each(|(job, result)| self.take(id, job, result));
        }
        let void = self.leases.renew(id, &report.holding, self.now);
        if report.leaving || self.state == RunState::Over {
            self.parked.retain(|(parked, ..)| *parked != id || self.state == RunState::Over);
            self.leases.leave(id);
        }
        Ok(ReportReply { state: self.state.into(), void })
    }

    fn check(&self, result: &JobResult) -> Result<u32, Status> {
        let refuse = |why: &str| Status::invalid_argument(format!("job {}: {why}", result.job));
        let known = self.number(result.job).filter(|&job| self.job(job).1.fingerprint == result.fingerprint);
        let job = known.ok_or_else(|| refuse("this database has no such job"))?;
        match result.outcome.as_ref().ok_or_else(|| refuse("the result is empty"))? {
            Outcome::PartialSum(sum) => {
                self.job(job).1.job.check_shape(sum).map_err(|error| refuse(&error.to_string()))?
            }
            Outcome::Failure(_) => {}
        }
        Ok(job)
    }

    fn take(&mut self, worker: WorkerId, job: u32, result: JobResult) {
        let (id, cpu_nanoseconds) = (result.job, result.cpu_nanoseconds.min(MOST_NANOSECONDS));
        match result.outcome {
            Some(Outcome::PartialSum(partial_sum)) => {
                let checksum = result_checksum(result.fingerprint, partial_sum.as_bytes());
                match self.leases.deliver(worker, result.lease, job, checksum) {
                    Delivery::First => {
                        let pass = self.pass_of(job);
                        let spent = &mut self.ledger.passes[pass].cpu_nanoseconds;
                        *spent = spent.saturating_add(cpu_nanoseconds);
                        self.changes.push(Change::Result { job: id, partial_sum, checksum, worker, cpu_nanoseconds });
                    }
                    Delivery::Confirms => self.changes.push(Change::Audited { job: id, auditor: worker }),
                    Delivery::Repeat => return,
                    Delivery::Contradicts(stamp) => {
                        tracing::warn!("two results differ for {}; computing it here", self.ledger.describe(id));
                        self.changes.push(Change::Forget { job: id });
                        self.record_claim(job, stamp.worker, stamp.checksum);
                        self.record_claim(job, worker, checksum);
                    }
                    Delivery::Joins => self.record_claim(job, worker, checksum),
                }
                self.roster.credit(worker);
            }
            Some(Outcome::Failure(reason)) if self.leases.fail(worker, result.lease, job) => {
                self.put_aside(job, reason.chars().take(LONGEST_REASON).collect());
            }
            _ => {}
        }
    }

    fn record_claim(&mut self, job: u32, worker: WorkerId, checksum: u64) {
        self.changes.push(Change::Dispute { job: self.job(job).0, worker, checksum });
        self.claim(job, worker, checksum);
    }

    /// The first claim starts the coordinator's own computation: two workers alone could not outvote each other.
    pub(super) fn claim(&mut self, job: u32, worker: WorkerId, checksum: u64) {
        if !self.claims.contains_key(&job) {
            let ((id, stored), commands) = (self.job(job), self.commands());
            let (fingerprint, task) = (stored.fingerprint, stored.job.clone());
            rayon::spawn(move || {
                let ruling = medial_worker::execute(id, fingerprint, 0, || task.run(&task.representatives()?));
                let _ = commands.send(Command::Ruling(ruling));
            });
        }
        self.claims.entry(job).or_default().push((worker, checksum));
    }

    pub(super) fn rule(&mut self, ruling: JobResult) {
        let Some((job, claims)) = self.number(ruling.job).and_then(|job| self.claims.remove_entry(&job)) else {
            return;
        };
        let Some(Outcome::PartialSum(partial_sum)) = ruling.outcome else {
            return self.put_aside(job, "its results differ, and it failed on the coordinator".into());
        };
        let referee = self.roster.enrol(&medial_worker::identity(0), &mut self.changes);
        let (id, checksum) = (ruling.job, result_checksum(ruling.fingerprint, partial_sum.as_bytes()));
        for &(worker, _) in claims.iter().filter(|claim| claim.1 != checksum) {
            if !self.leases.is_caught(worker) {
                let void = self.leases.discredit(worker);
                let name = self.roster.name(worker);
                tracing::warn!("worker {name} was wrong on job {id}; computing its {} other results again", void.len());
                self.changes.push(Change::Caught { worker });
                let void: Vec<Change> = void.into_iter().map(|job| Change::Forget { job: self.job(job).0 }).collect();
                self.changes.extend(void);
            }
        }
        self.leases.settle(job, Some(Stamp { checksum, worker: referee, audited: true }));
        let result =
            Change::Result { job: id, partial_sum, checksum, worker: referee, cpu_nanoseconds: ruling.cpu_nanoseconds };
        let auditor =
            claims.iter().find(|claim| claim.1 == checksum).map(|claim| Change::Audited { job: id, auditor: claim.0 });
        self.changes.extend([result, Change::Settled { job: id }].into_iter().chain(auditor));
    }
}
