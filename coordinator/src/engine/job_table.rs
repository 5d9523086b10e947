//! The jobs of a database in one row, as the leases number them.

use crate::ids::JobIndex;
use crate::leases::Slot;
use crate::plan::LONG_RUN;
use crate::store::{Ledger, NamedJob, StoredJob, StoredPass};
use medial_core::Method;
use medial_core::jobs::{AnyJob, StageInput};
use medial_proto::{JobId, JobResult, LeaseId};

/// A ledger, with a [`JobIndex`] for each job. The passes follow each other in the ledger's order.
pub(super) struct JobTable {
    ledger: Ledger,
    /// The index of each pass's first job.
    starts: Vec<u32>,
}

/// A job, with what its result must repeat.
pub(crate) struct Task {
    pub id: JobId,
    pub fingerprint: u64,
    pub job: AnyJob,
    /// It is empty for a job of a medial sum.
    pub skeletons: StageInput,
}

/// The skeletons of a job are taken to fill as much of a reply as so many representatives.
const SKELETONS_AS_REPRESENTATIVES: u32 = 1000;

impl Task {
    /// What travels with the job: its representatives, or its skeletons.
    pub fn bytes(&self) -> medial_core::Result<Vec<u8>> {
        match &self.job {
            AnyJob::Medial(job) => job.representatives(),
            AnyJob::Stage(_) => Ok(self.skeletons.bytes().to_vec()),
        }
    }

    pub fn run(&self, lease: LeaseId) -> JobResult {
        medial_worker::execute(self.id, self.fingerprint, lease, || {
            self.job.run(&self.bytes()?)
        })
    }
}

impl JobTable {
    pub fn new(ledger: Ledger) -> Self {
        let mut starts = Vec::new();
        let mut next = 0;
        for stored in &ledger.passes {
            starts.push(next);
            next += stored.jobs.len() as u32;
        }
        Self { ledger, starts }
    }

    pub fn ledger(&self) -> &Ledger {
        &self.ledger
    }

    /// A slot for each job. Those of the latest request are to be computed, and the share `audit`
    /// of them twice.
    pub fn slots(&self, audit: f64) -> Vec<Slot> {
        let jobs = self.ledger.passes.iter().map(|it| it.jobs.len()).sum();
        let mut slots = Vec::with_capacity(jobs);
        let cost: u64 = self.ledger.wanted_passes().map(StoredPass::cost).sum();
        let is_long = cost >= LONG_RUN;
        for stored in &self.ledger.passes {
            let is_wanted = self.ledger.wants(stored);
            let least_size = self.ledger.least_size_awaiting(stored);
            // The jobs by fibres are so many that their commits must keep to few pages.
            let is_by_fibres = stored
                .pass
                .medial()
                .is_some_and(|it| it.method == Method::Fibres);
            let format = stored.pass.job_format();
            for job in &stored.jobs {
                let mut slot = Slot::new(job.cost, format);
                slot.wanted = is_wanted;
                slot.audit = is_wanted && is_audited(job.fingerprint, audit);
                slot.stamp = job.stamp;
                if is_long {
                    slot.rank = least_size.map_or(u16::MAX, |size| size as u16);
                }
                if is_long && !is_by_fibres {
                    slot.lot = job.fingerprint as u16;
                }
                slot.representatives = match &job.job {
                    AnyJob::Medial(job) if job.pass.method == Method::Fibres => job.count as u32,
                    AnyJob::Medial(_) => 0,
                    AnyJob::Stage(_) => SKELETONS_AS_REPRESENTATIVES,
                };
                slots.push(slot);
            }
        }
        slots
    }

    /// Copies from the slots which jobs now have results.
    pub fn take_stamps(&mut self, slots: &[Slot]) {
        let jobs = self.ledger.passes.iter_mut().flat_map(|it| &mut it.jobs);
        for (job, slot) in jobs.zip(slots) {
            job.stamp = slot.stamp;
        }
    }

    /// Adds to the CPU time that the job's pass has taken.
    pub fn add_cpu_time(&mut self, job: JobIndex, nanoseconds: u64) {
        let (pass, offset) = self.locate(job);
        let stored = &mut self.ledger.passes[pass];
        stored.timings.record(stored.jobs[offset].cost, nanoseconds);
    }

    /// `None` if the database has no such job.
    pub fn index(&self, JobId(id): JobId) -> Option<JobIndex> {
        let passes = &self.ledger.passes;
        let pass = passes.partition_point(|stored| stored.ids.end <= id);
        let offset = id.checked_sub(passes.get(pass)?.ids.start)?;
        Some(JobIndex(self.starts[pass] + offset as u32))
    }

    pub fn id(&self, job: JobIndex) -> JobId {
        let (pass, offset) = self.locate(job);
        JobId(self.ledger.passes[pass].ids.start + offset as u64)
    }

    pub fn stored(&self, job: JobIndex) -> &StoredJob {
        let (pass, offset) = self.locate(job);
        &self.ledger.passes[pass].jobs[offset]
    }

    pub fn named(&self, job: JobIndex) -> NamedJob {
        self.stored(job).named(self.id(job))
    }

    pub fn task(&self, job: JobIndex, skeletons: StageInput) -> Task {
        let stored = self.stored(job);
        Task {
            id: self.id(job),
            fingerprint: stored.fingerprint,
            job: stored.job.clone(),
            skeletons,
        }
    }

    /// The position of a job's pass in the ledger, and of the job in that pass.
    fn locate(&self, JobIndex(job): JobIndex) -> (usize, usize) {
        let pass = self.starts.partition_point(|&start| start <= job) - 1;
        (pass, (job - self.starts[pass]) as usize)
    }
}

/// Whether a job is among the `share` that is computed twice. Its hash stands in for a random
/// number, so that a resumed run audits the same jobs.
fn is_audited(fingerprint: u64, share: f64) -> bool {
    // A double holds the top 53 bits exactly.
    let uniform = (fingerprint >> 11) as f64 / (1u64 << 53) as f64;
    uniform < share
}
