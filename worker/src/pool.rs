//! What a worker has in hand: jobs on rayon's threads, and results not yet acknowledged.
//! It outlives any connection, so no result is lost with one.

use crate::execute;
use crate::session::Load;
use medial_proto::job_result::Outcome;
use medial_proto::{Job, JobResult, LeaseId, MAX_REQUEST_BYTES};
use std::collections::{BTreeSet, HashMap, VecDeque};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use tokio::sync::Notify;

/// At most what a result takes in a message, beside its text.
const BYTES_BESIDE_TEXT: usize = 64;

pub(crate) struct JobPool {
    threads: rayon::ThreadPool,
    shared: Arc<Shared>,
}

/// What the next report carries.
pub(crate) struct Report {
    /// The oldest ones. They stay in the pool until the coordinator has answered.
    pub results: Vec<JobResult>,
    /// The leases to keep alive.
    pub holding: BTreeSet<LeaseId>,
    /// Whether results are left over.
    pub backlog: bool,
}

#[derive(Default)]
struct Shared {
    contents: Mutex<Contents>,
    /// Notified when the load changes.
    changed: Notify,
}

#[derive(Default)]
struct Contents {
    /// The number of unfinished jobs in each lease. A job whose lease is not here is skipped.
    leases: HashMap<LeaseId, usize>,
    /// Jobs on the threads, started or not.
    busy: usize,
    /// More jobs are fetched when no more than this many are busy, so that no thread waits for the
    /// network.
    refill_level: usize,
    results: VecDeque<JobResult>,
    /// Whether a lease was finished since the last delivery.
    lease_done: bool,
    /// The number of results that were acknowledged.
    delivered: u64,
}

impl Contents {
    /// A report of so many of the oldest results.
    fn report(&self, count: usize) -> Report {
        let mut holding: BTreeSet<LeaseId> = self.leases.keys().copied().collect();
        // A lease must also live until its last result has gone out.
        for result in self.results.range(count..) {
            holding.insert(LeaseId(result.lease));
        }
        Report {
            results: self.results.range(..count).cloned().collect(),
            holding,
            backlog: count < self.results.len(),
        }
    }

    /// How many of the oldest results fit in half a message. The first is taken in any case.
    fn results_that_fit(&self) -> usize {
        let mut bytes = 0;
        for (i, result) in self.results.iter().enumerate() {
            if let Some(Outcome::PartialSum(text) | Outcome::Failure(text)) = &result.outcome {
                bytes += text.len() + BYTES_BESIDE_TEXT;
            }
            if i > 0 && bytes > MAX_REQUEST_BYTES / 2 {
                return i;
            }
        }
        self.results.len()
    }
}

impl Shared {
    fn contents(&self) -> MutexGuard<'_, Contents> {
        self.contents.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn run(&self, lease: LeaseId, job: &Job) {
        let is_wanted = self.contents().leases.contains_key(&lease);
        let result = is_wanted.then(|| compute(lease, job));

        let mut contents = self.contents();
        contents.results.extend(result);
        contents.busy -= 1;
        if let Some(unfinished) = contents.leases.get_mut(&lease) {
            *unfinished -= 1;
            if *unfinished == 0 {
                contents.leases.remove(&lease);
                contents.lease_done = true;
                self.changed.notify_one();
            }
        }
        if contents.busy == contents.refill_level || contents.busy == 0 {
            self.changed.notify_one();
        }
    }
}

fn compute(lease: LeaseId, job: &Job) -> JobResult {
    let run = || job.parse()?.run(&job.representatives);
    let result = execute(job.id, job.fingerprint, lease, run);
    if let Some(Outcome::Failure(reason)) = &result.outcome {
        tracing::warn!("job {} failed: {reason}", job.id);
    }
    result
}

impl JobPool {
    pub fn new(threads: usize) -> Result<Self, rayon::ThreadPoolBuildError> {
        let builder = rayon::ThreadPoolBuilder::new().num_threads(threads);
        Ok(Self {
            threads: builder.build()?,
            shared: Arc::default(),
        })
    }

    /// Queues the jobs of a lease, behind those that it has.
    pub fn add(&self, lease: LeaseId, jobs: Vec<Job>) {
        let mut contents = self.shared.contents();
        contents.refill_level = self.threads.current_num_threads().max(jobs.len() / 3);
        for job in jobs {
            *contents.leases.entry(lease).or_default() += 1;
            contents.busy += 1;
            let shared = self.shared.clone();
            self.threads.spawn_fifo(move || shared.run(lease, &job));
        }
    }

    pub fn load(&self) -> Load {
        let contents = self.shared.contents();
        Load {
            needs_jobs: contents.busy <= contents.refill_level,
            idle: contents.busy == 0,
            lease_done: contents.lease_done,
        }
    }

    pub async fn until_changed(&self) {
        self.shared.changed.notified().await;
    }

    /// Skips the jobs of a lease that have not started.
    pub fn abandon(&self, lease: LeaseId) {
        self.shared.contents().leases.remove(&lease);
    }

    pub fn abandon_all(&self) {
        self.shared.contents().leases.clear();
    }

    /// A report with as many results as fit in a message.
    pub fn delivery(&self) -> Report {
        let mut contents = self.shared.contents();
        contents.lease_done = false;
        contents.report(contents.results_that_fit())
    }

    /// A report with no result.
    pub fn heartbeat(&self) -> Report {
        self.shared.contents().report(0)
    }

    /// Forgets so many of the oldest results, which the coordinator has stored.
    pub fn acknowledge(&self, results: usize) {
        self.discard(results);
        self.shared.contents().delivered += results as u64;
    }

    /// Forgets so many of the oldest results.
    pub fn discard(&self, results: usize) {
        self.shared.contents().results.drain(..results);
    }

    pub fn delivered(&self) -> u64 {
        self.shared.contents().delivered
    }
}
