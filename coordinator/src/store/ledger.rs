//! What a database holds, in memory: everything but the partial sums themselves.

use super::checksum::{fingerprint, pass_seed, plan_checksum};
use crate::Request;
use crate::forecast::Timings;
use crate::ids::WorkerId;
use crate::plan::{Jobs, Plan};
use medial_core::Family;
use medial_core::jobs::{AnyJob, AnyPass, Planned, Stage, StageJob, is_covered};
use medial_proto::{JobId, State};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::ops::Range;

/// A list of faulty jobs names no more than so many.
pub(crate) const MOST_NAMED: usize = 20;

#[derive(Default)]
pub(crate) struct Ledger {
    /// Every count that the database was asked for.
    pub requests: Vec<Count>,
    /// What the newest run was asked for.
    pub latest: LatestRequest,
    /// For what a set of laws comes to: the laws as they were first written, one on each line.
    pub laws: BTreeMap<String, String>,
    /// In the order of their jobs' ids.
    pub passes: Vec<StoredPass>,
    pub workers: Vec<StoredWorker>,
    /// The jobs whose partial sums fail their checksums, in order. They count as not done.
    pub altered: Vec<JobId>,
    /// `None` while the newest run lives, and after a kill.
    pub last_outcome: Option<RunOutcome>,
    /// The jobs that the last run gave up, each with the reason.
    pub set_aside: BTreeMap<JobId, String>,
}

/// The table `latest_request`. It has a row without a pass for each size, and a row for each pass.
#[derive(Default)]
pub(crate) struct LatestRequest {
    pub sizes: BTreeSet<usize>,
    /// The ids of its passes, each with the least size that waits for it, if one does.
    pub passes: BTreeMap<u64, Option<usize>>,
}

/// The count of one family at one size: a row of the table `requests`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Count {
    pub size: usize,
    pub family: Family,
}

/// What the column `runs.outcome` keeps of the state in which a run ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum RunOutcome {
    Finished,
    /// The request is done, but other passes are not.
    Answered,
    Stopped,
    Failed,
}

pub(crate) struct StoredPass {
    pub id: u64,
    pub pass: AnyPass,
    /// The ids of its jobs.
    pub ids: Range<u64>,
    /// Empty if the rows of the plan fail their checksum.
    pub jobs: Vec<StoredJob>,
    /// What its results have taken so far.
    pub timings: Timings,
    /// The checksum of its plan, as the database has it.
    pub(super) recorded_checksum: u64,
}

pub(crate) struct StoredJob {
    pub job: AnyJob,
    /// Estimated CPU nanoseconds.
    pub cost: u64,
    /// A hash of the job and its pass, which a result must repeat.
    pub fingerprint: u64,
    /// `None` until it has a result.
    pub stamp: Option<Stamp>,
}

/// What is remembered of a stored result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stamp {
    pub checksum: u64,
    pub worker: WorkerId,
    /// Whether a second computation has confirmed it.
    pub audited: bool,
}

/// A worker's result for a job whose results differ.
#[derive(Clone, Copy)]
pub(crate) struct Claim {
    pub worker: WorkerId,
    pub checksum: u64,
}

pub(crate) struct StoredWorker {
    pub id: WorkerId,
    pub name: String,
    /// That of its program.
    pub version: String,
    /// Whether it has delivered a wrong result.
    pub caught: bool,
}

/// A job as a message names it: by its id, and by what it computes.
#[derive(Clone, Debug)]
pub struct NamedJob {
    pub id: JobId,
    pub job: AnyJob,
}

/// Rows that fail their checksum.
#[derive(Clone, Debug)]
pub enum Damage {
    /// The jobs of this pass.
    Plan(AnyPass),
    /// The partial sum of this job.
    PartialSum(NamedJob),
    /// So many partial sums beside those that are named.
    MorePartialSums(usize),
}

impl Ledger {
    /// Every job, in the order of the ids. A pass whose plan is damaged has none.
    pub fn jobs(&self) -> impl Iterator<Item = (JobId, &StoredJob)> {
        self.passes.iter().flat_map(StoredPass::numbered)
    }

    pub fn pass(&self, pass: AnyPass) -> Option<&StoredPass> {
        self.passes.iter().find(|stored| stored.pass == pass)
    }

    /// Makes a request the latest, and appends the new passes of its plan. Their jobs get the ids
    /// from `next_job` on.
    pub fn enter(&mut self, request: &Request, plan: Plan, mut next_job: u64) {
        let first_id = self.passes.last().map_or(1, |last| last.id + 1);
        for (id, (pass, jobs)) in (first_id..).zip(plan.new) {
            let stored = StoredPass::new(id, pass, next_job, jobs);
            next_job = stored.ids.end;
            self.passes.push(stored);
        }
        self.latest = LatestRequest::default();
        self.latest.sizes.extend(&request.sizes);
        for stored in &self.passes {
            if let Some(&least_size) = plan.passes.get(&stored.pass) {
                self.latest.passes.insert(stored.id, least_size);
            }
        }
        self.requests.extend(request.counts());
        self.requests.sort_unstable();
        self.requests.dedup();
    }

    /// Whether the latest request needs a pass.
    pub fn wants(&self, stored: &StoredPass) -> bool {
        self.latest.passes.contains_key(&stored.id)
    }

    pub fn wanted_passes(&self) -> impl Iterator<Item = &StoredPass> {
        self.passes.iter().filter(|stored| self.wants(stored))
    }

    /// The least size of the latest request that waits for a pass.
    pub fn least_size_awaiting(&self, stored: &StoredPass) -> Option<usize> {
        self.latest.passes.get(&stored.id).copied().flatten()
    }

    /// What the results of the latest request have taken.
    pub fn cpu_seconds(&self) -> f64 {
        let mut seconds = 0.0;
        for stored in self.wanted_passes() {
            seconds += stored.timings.total().cpu_seconds();
        }
        seconds
    }

    /// Formats 1 and 2 do not record the latest request. If it was answered it had the finished
    /// passes, and else it is taken to have them all. Its sizes end before the first unfinished one.
    pub(super) fn infer_latest_request(&self) -> LatestRequest {
        let was_answered = self.last_outcome == Some(RunOutcome::Answered);
        let mut latest = LatestRequest::default();
        for stored in &self.passes {
            if !was_answered || stored.is_finished() {
                latest.passes.insert(stored.id, None);
            }
        }
        let finished: Vec<AnyPass> = self.finished_passes().map(|stored| stored.pass).collect();
        let lacking = self
            .requests
            .iter()
            .filter(|it| !it.is_covered_by(&finished));
        let end = lacking.map(|count| count.size).min().unwrap_or(usize::MAX);
        let sizes = self.requests.iter().map(|count| count.size);
        latest.sizes = sizes.filter(|&size| size < end).collect();
        latest
    }

    /// Those that have all their results, as have their prerequisites.
    pub fn finished_passes(&self) -> impl Iterator<Item = &StoredPass> {
        let complete: Vec<&StoredPass> = self
            .passes
            .iter()
            .filter(|stored| stored.is_finished())
            .collect();
        let stages: Vec<Stage> = complete
            .iter()
            .filter_map(|stored| stored.pass.stage())
            .collect();
        complete.into_iter().filter(move |stored| {
            stored
                .prerequisites()
                .iter()
                .all(|earlier| stages.contains(earlier))
        })
    }

    /// `None` if no sound plan has a job of this id.
    pub fn named(&self, id: JobId) -> Option<NamedJob> {
        let pass = self.passes.iter().find(|pass| pass.ids.contains(&id.0))?;
        let stored = pass.jobs.get((id.0 - pass.ids.start) as usize)?;
        Some(stored.named(id))
    }

    /// What fails its checksum.
    pub fn damage(&self) -> Vec<Damage> {
        let mut damage = Vec::new();
        for stored in &self.passes {
            if stored.is_damaged() {
                damage.push(Damage::Plan(stored.pass));
            }
        }
        for &id in self.altered.iter().take(MOST_NAMED) {
            damage.extend(self.named(id).map(Damage::PartialSum));
        }
        if self.altered.len() > MOST_NAMED {
            damage.push(Damage::MorePartialSums(self.altered.len() - MOST_NAMED));
        }
        damage
    }
}

impl Count {
    /// Whether these passes, once finished, give it.
    pub fn is_covered_by(&self, passes: &[AnyPass]) -> bool {
        is_covered(self.family, self.size, passes)
    }
}

impl RunOutcome {
    pub fn of(state: State, every_pass_done: bool) -> Self {
        match state {
            State::Finished if every_pass_done => Self::Finished,
            State::Finished => Self::Answered,
            State::Failed => Self::Failed,
            State::Queued
            | State::Running
            | State::Interrupted
            | State::Stopped
            | State::OutOfTime => Self::Stopped,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Finished => "finished",
            Self::Answered => "answered",
            Self::Stopped => "stopped",
            Self::Failed => "failed",
        }
    }

    pub(super) fn named(name: &str) -> Option<Self> {
        [Self::Finished, Self::Answered, Self::Stopped, Self::Failed]
            .into_iter()
            .find(|outcome| outcome.name() == name)
    }
}

impl StoredPass {
    /// A pass without results, whose jobs have consecutive ids from `first_job`.
    pub(super) fn new(id: u64, pass: AnyPass, first_job: u64, plan: Jobs) -> Self {
        let seed = pass_seed(&pass);
        let stored = |Planned { job, cost }| StoredJob {
            fingerprint: fingerprint(seed, &job),
            job,
            cost,
            stamp: None,
        };
        Self {
            id,
            pass,
            ids: first_job..first_job + plan.len() as u64,
            jobs: plan.into_iter().map(stored).collect(),
            timings: Timings::default(),
            recorded_checksum: 0,
        }
    }

    /// The checksum of its plan, as it is in memory.
    pub(super) fn checksum(&self) -> u64 {
        plan_checksum(self.jobs.iter().map(|job| job.fingerprint))
    }

    /// The number of jobs that it should have.
    pub fn planned_jobs(&self) -> u64 {
        self.ids.end - self.ids.start
    }

    /// The estimated CPU nanoseconds of all its jobs.
    pub fn cost(&self) -> u64 {
        self.jobs.iter().map(|job| job.cost).sum()
    }

    pub fn is_damaged(&self) -> bool {
        self.jobs.len() as u64 != self.planned_jobs()
    }

    pub fn is_finished(&self) -> bool {
        !self.is_damaged() && self.jobs.iter().all(StoredJob::is_done)
    }

    /// Whether it would be finished but for some of these jobs, which are in order.
    pub fn lacks_only(&self, ids: &[JobId]) -> bool {
        let mut missing = self.numbered().filter(|(_, job)| !job.is_done());
        !self.is_finished() && missing.all(|(id, _)| ids.binary_search(&id).is_ok())
    }

    fn prerequisites(&self) -> Vec<Stage> {
        self.pass
            .stage()
            .map(Stage::prerequisites)
            .unwrap_or_default()
    }

    /// Its pass, and those that must be done before it.
    pub fn with_prerequisites(&self) -> impl Iterator<Item = AnyPass> + use<> {
        self.prerequisites()
            .into_iter()
            .map(AnyPass::Stage)
            .chain([self.pass])
    }

    /// Its jobs, if it is a stage.
    pub fn stage_jobs(&self) -> impl Iterator<Item = (JobId, StageJob)> {
        self.numbered().filter_map(|(id, stored)| match stored.job {
            AnyJob::Medial(_) => None,
            AnyJob::Stage(job) => Some((id, job)),
        })
    }

    pub fn numbered(&self) -> impl Iterator<Item = (JobId, &StoredJob)> {
        self.ids.clone().map(JobId).zip(&self.jobs)
    }
}

impl StoredJob {
    pub fn is_done(&self) -> bool {
        self.stamp.is_some()
    }

    pub fn named(&self, id: JobId) -> NamedJob {
        let job = self.job.clone();
        NamedJob { id, job }
    }
}

impl fmt::Display for NamedJob {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "job {} ({})", self.id, self.job)
    }
}

impl fmt::Display for Damage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Plan(pass) => write!(f, "the stored jobs for {pass} were altered"),
            Self::PartialSum(job) => write!(f, "the partial sum of {job} was altered"),
            Self::MorePartialSums(more) => write!(f, "{more} more partial sums were altered"),
        }
    }
}
