//! Taking in workers' reports: their results, their heartbeats and their leave.

use super::commits::Receipt;
use super::{Engine, Reply};
use crate::ids::{JobIndex, WorkerId};
use crate::leases::Delivery;
use crate::store::{Change, Claim, result_checksum};
use medial_core::jobs::{AnyJob, StageResult};
use medial_proto::job_result::Outcome;
use medial_proto::{JobId, JobResult, LeaseId, ReportReply, ReportRequest, RunState, Worker};
use tonic::Status;

/// The characters that are kept of a worker's reason for a failure.
const LONGEST_REASON: usize = 300;
/// Longer than any job takes, and short enough to add up without overflow.
const MOST_NANOSECONDS: u64 = 1 << 50;

/// A well-formed result.
struct CheckedResult {
    job: JobIndex,
    /// What its text says, if it is one of a stage.
    of_stage: Option<StageResult>,
}

impl Engine {
    /// Replies at once if there is nothing to store, and else after the commit.
    pub(super) fn take_report(
        &mut self,
        worker: &Worker,
        report: ReportRequest,
        reply: Option<Reply<ReportReply>>,
    ) {
        let needs_commit = !report.results.is_empty() && !self.is_over();
        let outcome = self.apply_report(worker, report);
        let Some(reply) = reply else {
            if let Err(refusal) = outcome {
                tracing::error!("{}", refusal.message());
            }
            return;
        };
        match outcome {
            Ok((worker, answer)) if needs_commit => self.receipts.push(Receipt {
                worker,
                reply,
                answer,
            }),
            outcome => {
                let _ = reply.send(outcome.map(|(_, answer)| answer));
            }
        }
    }

    fn apply_report(
        &mut self,
        worker: &Worker,
        report: ReportRequest,
    ) -> Result<(WorkerId, ReportReply), Status> {
        let id = self.admit(worker)?;
        if !self.is_over() {
            // All are checked before any is taken, so that a refused report changes no job.
            let mut checked = Vec::new();
            for result in &report.results {
                checked.push(self.check_result(result)?);
            }
            for (checked, result) in checked.into_iter().zip(report.results) {
                self.take_result(id, checked, result);
            }
        }
        let holding: Vec<LeaseId> = report.holding.into_iter().map(LeaseId).collect();
        let void = self.leases.renew(id, &holding, self.now);
        if report.leaving && !self.is_over() {
            self.roster.note_leave(id, self.now);
            self.lease_calls.retain(|call| call.worker != id);
        }
        if report.leaving || self.is_over() {
            self.leases.leave(id);
        }
        let answer = ReportReply {
            state: RunState::from(self.state).into(),
            void: void.into_iter().map(|LeaseId(lease)| lease).collect(),
        };
        Ok((id, answer))
    }

    fn check_result(&self, result: &JobResult) -> Result<CheckedResult, Status> {
        let refuse = |why: &str| Status::invalid_argument(format!("job {}: {why}", result.job));
        // Another database may have a job of the same id, but hardly of the same fingerprint.
        let job = match self.jobs.index(JobId(result.job)) {
            Some(job) if self.jobs.stored(job).fingerprint == result.fingerprint => job,
            _ => return Err(refuse("this database has no such job")),
        };
        let of_stage = match (&result.outcome, &self.jobs.stored(job).job) {
            (None, _) => return Err(refuse("the result is empty")),
            (Some(Outcome::Failure(_)), _) => Ok(None),
            (Some(Outcome::PartialSum(sum)), AnyJob::Medial(job)) => {
                job.check_shape(sum).map(|()| None)
            }
            (Some(Outcome::PartialSum(text)), AnyJob::Stage(job)) => {
                StageResult::read(job.stage, text).map(Some)
            }
        };
        let of_stage = of_stage.map_err(|error| refuse(&error.to_string()))?;
        Ok(CheckedResult { job, of_stage })
    }

    fn take_result(&mut self, worker: WorkerId, checked: CheckedResult, result: JobResult) {
        let CheckedResult { job, of_stage } = checked;
        let id = JobId(result.job);
        let lease = LeaseId(result.lease);
        let partial_sum = match result.outcome.expect("an empty result was refused") {
            Outcome::PartialSum(sum) => sum,
            Outcome::Failure(reason) => {
                let is_given_up = self.leases.fail(worker, lease, job);
                if is_given_up {
                    self.put_aside(job, reason.chars().take(LONGEST_REASON).collect());
                }
                return;
            }
        };
        if of_stage
            .as_ref()
            .is_some_and(|it| !self.stages.is_current(job, it))
        {
            // Its skeletons have changed since it was leased, which is no fault of the worker.
            self.leases.take_back(worker, lease, job);
            return;
        }
        let checksum = result_checksum(result.fingerprint, partial_sum.as_bytes());
        let claim = Claim { worker, checksum };
        match self.leases.deliver(worker, lease, job, checksum) {
            Delivery::First => {
                if let Some(result) = of_stage {
                    self.stages.record(job, result);
                }
                let cpu_nanoseconds = result.cpu_nanoseconds.min(MOST_NANOSECONDS);
                self.jobs.add_cpu_time(job, cpu_nanoseconds);
                self.changes.push(Change::Result {
                    job: id,
                    partial_sum,
                    checksum,
                    worker,
                    cpu_nanoseconds,
                });
            }
            Delivery::Confirms => self.changes.push(Change::Audited {
                job: id,
                auditor: worker,
            }),
            Delivery::Contradicts(stored) => self.open_dispute(job, stored, claim),
            Delivery::Joins => self.record_claim(job, claim),
            // The worker gets no credit for it.
            Delivery::Repeat => return,
        }
        self.roster.credit(worker);
    }
}
