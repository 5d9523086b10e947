//! What a worker has in hand: jobs on the rayon pool, and results not yet acknowledged. It outlives any connection.

use crate::execute;
use crate::session::Load;
use medial_proto::job_result::Outcome;
use medial_proto::{Job, JobResult, LeaseId, MAX_REQUEST_BYTES};
use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use tokio::sync::Notify;

pub(crate) struct Desk {
    pool: rayon::ThreadPool,
    shared: Arc<Shared>,
}

/// The contents of a report.
pub(crate) struct Parcel {
    pub results: Vec<JobResult>,
    /// The leases to keep alive.
    pub holding: Vec<LeaseId>,
    /// Whether results are left over.
    pub backlog: bool,
}

#[derive(Default)]
struct Shared {
    state: Mutex<Contents>,
    changed: Notify,
}

#[derive(Default)]
struct Contents {
    /// The number of unfinished jobs in each lease. A job whose lease is not here is skipped.
    leases: HashMap<LeaseId, usize>,
    /// Jobs on the pool, started or not.
    busy: usize,
    /// More jobs are fetched when no more than this many are busy, so that no thread waits for the network.
    low_water: usize,
    results: VecDeque<JobResult>,
    lease_done: bool,
    delivered: u64,
}

impl Contents {
    /// A report of the oldest results.
    fn parcel(&self, results: usize) -> Parcel {
        let left_over = self
            .results
            .range(results..)
            .map(|result| LeaseId(result.lease));
        let mut holding: Vec<LeaseId> = self.leases.keys().copied().chain(left_over).collect();
        holding.sort_unstable();
        holding.dedup();
        let backlog = results < self.results.len();
        Parcel {
            results: self.results.range(..results).cloned().collect(),
            holding,
            backlog,
        }
    }
}

impl Shared {
    fn state(&self) -> MutexGuard<'_, Contents> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn run(&self, lease: LeaseId, job: &Job) {
        let wanted = self.state().leases.contains_key(&lease);
        let result = wanted.then(|| {
            execute(job.id, job.fingerprint, lease, || {
                job.parse()?.run(&job.representatives)
            })
        });
        if let Some(JobResult {
            outcome: Some(Outcome::Failure(reason)),
            ..
        }) = &result
        {
            tracing::warn!("job {} failed: {reason}", job.id);
        }
        let mut state = self.state();
        state.results.extend(result);
        state.busy -= 1;
        if let Some(left) = state.leases.get_mut(&lease) {
            *left -= 1;
            if *left == 0 {
                state.leases.remove(&lease);
                state.lease_done = true;
                self.changed.notify_one();
            }
        }
        if state.busy == state.low_water || state.busy == 0 {
            self.changed.notify_one();
        }
    }
}

impl Desk {
    pub fn new(threads: usize) -> Result<Self, rayon::ThreadPoolBuildError> {
        Ok(Self {
            pool: rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()?,
            shared: Arc::default(),
        })
    }

    pub fn take(&self, lease: LeaseId, jobs: Vec<Job>) {
        let mut state = self.shared.state();
        state.low_water = self.pool.current_num_threads().max(jobs.len() / 3);
        for job in jobs {
            *state.leases.entry(lease).or_default() += 1;
            state.busy += 1;
            let shared = self.shared.clone();
            self.pool.spawn_fifo(move || shared.run(lease, &job));
        }
    }

    pub fn load(&self) -> Load {
        let state = self.shared.state();
        Load {
            hungry: state.busy <= state.low_water,
            idle: state.busy == 0,
            lease_done: state.lease_done,
        }
    }

    pub async fn until_changed(&self) {
        self.shared.changed.notified().await;
    }

    /// Skips the jobs of these leases that have not started.
    pub fn abandon(&self, which: impl Fn(LeaseId) -> bool) {
        self.shared.state().leases.retain(|&lease, _| !which(lease));
    }

    /// As many results as fit in a message.
    pub fn parcel(&self) -> Parcel {
        let mut state = self.shared.state();
        state.lease_done = false;
        let (mut bytes, mut results) = (0, 0);
        for result in &state.results {
            if let Some(Outcome::PartialSum(text) | Outcome::Failure(text)) = &result.outcome {
                bytes += text.len() + 64;
            }
            if results > 0 && bytes > MAX_REQUEST_BYTES / 2 {
                break;
            }
            results += 1;
        }
        state.parcel(results)
    }

    pub fn heartbeat(&self) -> Parcel {
        self.shared.state().parcel(0)
    }

    /// Forgets the oldest results, which the coordinator has stored or refused.
    pub fn settle(&self, results: usize, stored: bool) {
        let mut state = self.shared.state();
        state.results.drain(..results);
        state.delivered += if stored { results as u64 } else { 0 };
    }

    pub fn delivered(&self) -> u64 {
        self.shared.state().delivered
    }
}
