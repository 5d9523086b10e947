//! What a worker has in hand: jobs on the rayon pool, and results not yet acknowledged. It outlives any connection.

use crate::execute;
use medial_proto::job_result::Outcome;
use medial_proto::{Job, JobResult, MAX_REQUEST_BYTES};
use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use tokio::sync::Notify;

pub(crate) struct Desk {
    pool: rayon::ThreadPool,
    shared: Arc<Shared>,
}

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    hungry: Notify,
    lease_done: Notify,
}

#[derive(Default)]
struct State {
    /// The number of unfinished jobs in each lease. A job whose lease is not here is skipped.
    leases: HashMap<u64, usize>,
    /// Jobs on the pool, started or not.
    busy: usize,
    /// More jobs are fetched when no more than this many are busy, so that no thread waits for the network.
    low_water: usize,
    results: VecDeque<JobResult>,
    delivered: u64,
}

impl Shared {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn run(&self, lease: u64, job: &Job) {
        let wanted = self.state().leases.contains_key(&lease);
        let result = wanted.then(|| execute(job.id, job.fingerprint, lease, || job.parse()?.run(&job.representatives)));
        if let Some(JobResult { outcome: Some(Outcome::Failure(reason)), .. }) = &result {
            tracing::warn!("job {} failed: {reason}", job.id);
        }
        let mut state = self.state();
        state.results.extend(result);
        state.busy -= 1;
        if let Some(left) = state.leases.get_mut(&lease) {
            *left -= 1;
            if *left == 0 {
                state.leases.remove(&lease);
                self.lease_done.notify_one();
            }
        }
        if state.busy <= state.low_water {
            self.hungry.notify_one();
        }
    }
}

impl Desk {
    pub fn new(threads: usize) -> Result<Self, rayon::ThreadPoolBuildError> {
        Ok(Self { pool: rayon::ThreadPoolBuilder::new().num_threads(threads).build()?, shared: Arc::default() })
    }

    pub fn take(&self, lease: u64, jobs: Vec<Job>) {
        let mut state = self.shared.state();
        state.low_water = self.pool.current_num_threads().max(jobs.len() / 3);
        for job in jobs {
            *state.leases.entry(lease).or_default() += 1;
            state.busy += 1;
            let shared = self.shared.clone();
            self.pool.spawn_fifo(move || shared.run(lease, &job));
        }
    }

    pub async fn until_hungry(&self) {
        self.until(|state| state.busy <= state.low_water).await;
    }

    pub async fn until_idle(&self) {
        self.until(|state| state.busy == 0).await;
    }

    async fn until(&self, ready: impl Fn(&State) -> bool) {
        while !ready(&self.shared.state()) {
            self.shared.hungry.notified().await;
        }
    }

    pub async fn until_a_lease_is_done(&self) {
        self.shared.lease_done.notified().await;
    }

    /// Skips the jobs of these leases that have not started.
    pub fn abandon(&self, which: impl Fn(u64) -> bool) {
        self.shared.state().leases.retain(|&lease, _| !which(lease));
    }

    /// The oldest results, as many as fit in a message; the leases to keep alive; and whether results are left over.
    pub fn outbox(&self) -> (Vec<JobResult>, Vec<u64>, bool) {
        let state = self.shared.state();
        let mut room = MAX_REQUEST_BYTES / 2;
        let fits = |result: &&JobResult| {
            let text =
                result.outcome.as_ref().map_or(0, |(Outcome::PartialSum(text) | Outcome::Failure(text))| text.len());
            room.checked_sub(text + 64).map(|rest| room = rest).is_some()
        };
        let results: Vec<JobResult> = state.results.iter().take_while(fits).cloned().collect();
        let left_over = state.results.range(results.len()..).map(|result| result.lease);
        let mut holding: Vec<u64> = state.leases.keys().copied().chain(left_over).collect();
        holding.sort_unstable();
        holding.dedup();
        let more = results.len() < state.results.len();
        (results, holding, more)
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
