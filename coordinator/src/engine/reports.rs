//! Taking in workers' reports, and ruling on results that differ.

use super::{Command, Engine};
use crate::ids::{Place, WorkerId};
use crate::leases::Delivery;
use crate::store::{Change, Claim, Stamp, result_checksum};
use medial_core::jobs::JOB_FORMAT;
use medial_proto::job_result::Outcome;
use medial_proto::{JobId, JobResult, LeaseId, ReportReply, ReportRequest, RunState, Worker};
use tonic::Status;

const LONGEST_REASON: usize = 300;
/// Longer than any job takes, and short enough to add up without overflow.
const MOST_NANOSECONDS: u64 = 1 << 50;

impl Engine {
    fn admit(&mut self, worker: &Worker) -> Result<WorkerId, Status> {
        if let Some(room) = self
            .room
            .filter(|room| !self.has_room_for(worker, room.workers()))
        {
            if self.turned_away.replace(self.now).is_none() {
                tracing::warn!(
                    "turning workers away: {room}. Raise it, or use fewer workers with more threads"
                );
            }
            return Err(Status::resource_exhausted(room.to_string()));
        }
        let id = self.roster.enrol(worker, &mut self.changes);
        if self.leases.is_caught(id) {
            return Err(Status::permission_denied(
                "this worker delivered a wrong result; check its machine and its build",
            ));
        }
        self.leases
            .hear(id, worker.threads, worker.newest_format(), self.now);
        Ok(id)
    }

    /// An older worker is sent away once the jobs that it understands are done.
    pub(super) fn admit_to_lease(&mut self, worker: &Worker) -> Result<WorkerId, Status> {
        let (id, format) = (self.admit(worker)?, worker.newest_format());
        if self.leases.is_over() || self.leases.has_work_within(format) {
            return Ok(id);
        }
        self.leases.leave(id);
        let reason = format!(
            "the worker takes job format {format}, and the jobs that are left need job format {JOB_FORMAT}, which has \
             laws, racks and larger sizes; start a newer medial"
        );
        tracing::warn!("no work for {}: {reason}", worker.name);
        Err(Status::failed_precondition(reason))
    }

    fn has_room_for(&self, worker: &Worker, most: usize) -> bool {
        let id = self.roster.id(&worker.name);
        self.is_over()
            || self.leases.members().len() < most
            || self
                .leases
                .connected()
                .filter(|&(other, _)| Some(other) != id)
                .count()
                < most
    }

    pub(super) fn report(
        &mut self,
        worker: &Worker,
        report: ReportRequest,
    ) -> Result<(WorkerId, ReportReply), Status> {
        let id = self.admit(worker)?;
        if !self.is_over() {
            let jobs = report
                .results
                .iter()
                .map(|result| self.check(result))
                .collect::<Result<Vec<Place>, Status>>()?;
            jobs.into_iter()
                .zip(report.results)
                .for_each(|(job, result)| self.take(id, job, result));
        }
        let holding: Vec<LeaseId> = report.holding.into_iter().map(LeaseId).collect();
        let void = self
            .leases
            .renew(id, &holding, self.now)
            .into_iter()
            .map(|lease| lease.0)
            .collect();
        if report.leaving && !self.is_over() {
            self.parked.retain(|parked| parked.worker != id);
        }
        if report.leaving || self.is_over() {
            self.leases.leave(id);
        }
        Ok((
            id,
            ReportReply {
                state: RunState::from(self.state).into(),
                void,
            },
        ))
    }

    fn check(&self, result: &JobResult) -> Result<Place, Status> {
        let refuse = |why: &str| Status::invalid_argument(format!("job {}: {why}", result.job));
        let known = self
            .place(JobId(result.job))
            .filter(|&job| self.stored(job).fingerprint == result.fingerprint);
        let job = known.ok_or_else(|| refuse("this database has no such job"))?;
        match result
            .outcome
            .as_ref()
            .ok_or_else(|| refuse("the result is empty"))?
        {
            Outcome::PartialSum(sum) => self
                .stored(job)
                .job
                .check_shape(sum)
                .map_err(|error| refuse(&error.to_string()))?,
            Outcome::Failure(_) => {}
        }
        Ok(job)
    }

    fn take(&mut self, worker: WorkerId, job: Place, result: JobResult) {
        let (id, cpu_nanoseconds) = (
            JobId(result.job),
            result.cpu_nanoseconds.min(MOST_NANOSECONDS),
        );
        match result.outcome {
            Some(Outcome::PartialSum(partial_sum)) => {
                let checksum = result_checksum(result.fingerprint, partial_sum.as_bytes());
                match self
                    .leases
                    .deliver(worker, LeaseId(result.lease), job, checksum)
                {
                    Delivery::First => {
                        let (pass, _) = self.locate(job);
                        let spent = &mut self.ledger.passes[pass].cpu_nanoseconds;
                        *spent = spent.saturating_add(cpu_nanoseconds);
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
                    Delivery::Repeat => return,
                    Delivery::Contradicts(stamp) => {
                        tracing::warn!(
                            "two results differ for {}; computing it here",
                            self.stored(job).named(id)
                        );
                        self.changes.push(Change::Forget { job: id });
                        self.record_claim(
                            job,
                            Claim {
                                worker: stamp.worker,
                                checksum: stamp.checksum,
                            },
                        );
                        self.record_claim(job, Claim { worker, checksum });
                    }
                    Delivery::Joins => self.record_claim(job, Claim { worker, checksum }),
                }
                self.roster.credit(worker);
            }
            Some(Outcome::Failure(reason))
                if self.leases.fail(worker, LeaseId(result.lease), job) =>
            {
                self.put_aside(job, reason.chars().take(LONGEST_REASON).collect());
            }
            _ => {}
        }
    }

    fn record_claim(&mut self, job: Place, claim: Claim) {
        self.changes.push(Change::Dispute {
            job: self.id(job),
            claim,
        });
        self.claim(job, claim);
    }

    /// The first claim starts the coordinator's own computation: two workers alone could not outvote each other.
    pub(super) fn claim(&mut self, job: Place, claim: Claim) {
        if !self.claims.contains_key(&job) {
            let (task, commands) = (self.task(job), self.commands());
            rayon::spawn(move || {
                drop(commands.send(Command::Ruling(task.run(LeaseId::default()))))
            });
        }
        self.claims.entry(job).or_default().push(claim);
    }

    pub(super) fn rule(&mut self, ruling: JobResult) {
        let Some((job, claims)) = self
            .place(JobId(ruling.job))
            .and_then(|job| self.claims.remove_entry(&job))
        else {
            return;
        };
        let Some(Outcome::PartialSum(partial_sum)) = ruling.outcome else {
            return self.put_aside(
                job,
                "its results differ, and it failed on the coordinator".into(),
            );
        };
        let referee = self
            .roster
            .enrol(&medial_worker::identity(0), &mut self.changes);
        let (id, checksum) = (
            JobId(ruling.job),
            result_checksum(ruling.fingerprint, partial_sum.as_bytes()),
        );
        for &Claim { worker, .. } in claims.iter().filter(|claim| claim.checksum != checksum) {
            if !self.leases.is_caught(worker) {
                let void = self.leases.discredit(worker);
                let name = self.roster.name(worker);
                tracing::warn!(
                    "worker {name} was wrong on job {id}; computing its {} other results again",
                    void.len()
                );
                self.changes.push(Change::Caught { worker });
                let void: Vec<Change> = void
                    .into_iter()
                    .map(|job| Change::Forget { job: self.id(job) })
                    .collect();
                self.changes.extend(void);
            }
        }
        self.leases.settle(
            job,
            Some(Stamp {
                checksum,
                worker: referee,
                audited: true,
            }),
        );
        let result = Change::Result {
            job: id,
            partial_sum,
            checksum,
            worker: referee,
            cpu_nanoseconds: ruling.cpu_nanoseconds,
        };
        let auditor = claims
            .iter()
            .find(|claim| claim.checksum == checksum)
            .map(|claim| Change::Audited {
                job: id,
                auditor: claim.worker,
            });
        self.changes.extend(
            [result, Change::Settled { job: id }]
                .into_iter()
                .chain(auditor),
        );
    }
}
