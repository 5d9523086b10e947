//! The workers by name, and how fast they and the run go.

use crate::ids::WorkerId;
use crate::leases::Leases;
use crate::store::{Change, Ledger};
use medial_proto::{Status, Worker, WorkerState, WorkerStatus};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::time::Duration;

/// Rates are averages over about this long, from samples that are at least so far apart.
const WINDOW: Duration = Duration::from_secs(60);
const SAMPLE_GAP: Duration = Duration::from_secs(1);
/// Workers report twice a second, so a longer silence is worth showing before their leases expire.
const SILENCE: Duration = Duration::from_secs(5);
/// A worker cancels its calls before it says that it leaves, yet they may arrive this much later.
const OVERTAKEN_CALLS: Duration = Duration::from_secs(1);
/// How long a worker that has gone stays in the status.
const REMEMBERED: Duration = Duration::from_secs(3600);

pub(super) struct Roster {
    ids: FxHashMap<String, WorkerId>,
    records: FxHashMap<WorkerId, Record>,
    /// The largest id so far. They start at 1.
    last_id: u32,
    /// The CPU seconds that the results have taken.
    spent: Trend,
    /// Its latest value, and its slope when it reached that.
    last_spent: Option<f64>,
    cores_at_work: f64,
}

#[derive(Default)]
struct Record {
    name: String,
    /// The results that it has delivered in this run.
    jobs: u64,
    trend: Trend,
    /// What the log last said of it.
    logged: Option<WorkerState>,
    /// When it said that it leaves.
    left: Option<Duration>,
}

/// Recent samples of a quantity.
#[derive(Default)]
struct Trend {
    samples: VecDeque<Sample>,
}

struct Sample {
    time: Duration,
    value: f64,
}

impl Trend {
    /// Adds a sample, and returns the change in each second.
    fn slope(&mut self, now: Duration, value: f64) -> f64 {
        let samples = &mut self.samples;
        if samples.back().is_none_or(|it| now >= it.time + SAMPLE_GAP) {
            samples.push_back(Sample { time: now, value });
        }
        while samples.len() > 2 && samples[0].time + WINDOW < now {
            samples.pop_front();
        }
        let oldest = &samples[0];
        if now <= oldest.time {
            return 0.0;
        }
        (value - oldest.value) / (now - oldest.time).as_secs_f64()
    }
}

impl Roster {
    pub fn new(ledger: &Ledger) -> Self {
        let mut roster = Self {
            ids: FxHashMap::default(),
            records: FxHashMap::default(),
            last_id: 0,
            spent: Trend::default(),
            last_spent: None,
            cores_at_work: 0.0,
        };
        for worker in &ledger.workers {
            roster.insert(worker.id, &worker.name);
        }
        roster
    }

    /// A worker's id. A new worker gets one, and a row among the `changes`.
    pub fn enrol(&mut self, worker: &Worker, changes: &mut Vec<Change>) -> WorkerId {
        if let Some(id) = self.id(&worker.name) {
            return id;
        }
        let id = WorkerId(self.last_id.saturating_add(1));
        self.insert(id, &worker.name);
        changes.push(Change::Worker {
            id,
            name: worker.name.clone(),
            version: worker.program_version.clone(),
        });
        id
    }

    fn insert(&mut self, id: WorkerId, name: &str) {
        let record = Record {
            name: name.to_owned(),
            ..Record::default()
        };
        self.records.insert(id, record);
        self.ids.insert(name.to_owned(), id);
        self.last_id = self.last_id.max(id.0);
    }

    pub fn id(&self, name: &str) -> Option<WorkerId> {
        self.ids.get(name).copied()
    }

    pub fn name(&self, worker: WorkerId) -> &str {
        self.records.get(&worker).map_or("?", |record| &record.name)
    }

    /// Counts one more result for a worker.
    pub fn credit(&mut self, worker: WorkerId) {
        self.records.entry(worker).or_default().jobs += 1;
    }

    /// Notes that a worker has said that it leaves.
    pub fn note_leave(&mut self, worker: WorkerId, now: Duration) {
        self.records.entry(worker).or_default().left = Some(now);
    }

    /// Whether a call that arrives now may have been sent before the worker left.
    pub fn has_just_left(&self, worker: WorkerId, now: Duration) -> bool {
        let left = self.records.get(&worker).and_then(|record| record.left);
        left.is_some_and(|left| now < left + OVERTAKEN_CALLS)
    }

    /// Logs the workers that have come or gone since the last call.
    pub fn log_changes(&mut self, leases: &Leases) {
        for (id, member) in leases.heard_members() {
            let record = self.records.entry(id).or_default();
            if record.logged == Some(member.state) {
                continue;
            }
            record.logged = Some(member.state);
            let Record { name, jobs, .. } = record;
            let threads = member.threads;
            let connected = leases.connected().count();
            match member.state {
                WorkerState::Connected => tracing::info!(
                    "worker {name} joined, with {threads} threads; {connected} connected"
                ),
                WorkerState::Left => {
                    tracing::info!("worker {name} left, after {jobs} jobs; {connected} connected");
                }
                WorkerState::Lost => tracing::warn!(
                    "worker {name} is lost, and its jobs go to others; {connected} connected"
                ),
                // The ruling has logged it.
                WorkerState::Caught => {}
            }
        }
    }

    /// Adds the workers to a status, and the time left at the present rate.
    pub fn describe(&mut self, status: &mut Status, leases: &Leases, spent: f64, now: Duration) {
        let mut someone_works = false;
        for (id, member) in leases.heard_members() {
            let silence = now - member.heard;
            if silence >= REMEMBERED {
                continue;
            }
            let is_silent = leases.expects_heartbeats() && silence > SILENCE;
            let state = match member.state {
                WorkerState::Connected if is_silent => WorkerState::Lost,
                state => state,
            };
            someone_works |= state == WorkerState::Connected;
            let record = self.records.entry(id).or_default();
            status.workers.push(WorkerStatus {
                name: record.name.clone(),
                threads: member.threads,
                jobs_done: record.jobs,
                jobs_per_second: record.trend.slope(now, record.jobs as f64),
                seconds_since_heard: silence.as_secs_f64(),
                state: state.name().into(),
            });
        }
        if someone_works {
            self.add_time_left(status, spent, now);
            return;
        }
        // The idle time must not count against the rate of the next worker.
        self.spent = Trend::default();
        if !leases.is_over() {
            let warning = "work is waiting, and no worker is connected";
            status.warnings.push(warning.into());
        }
    }

    /// Divides the CPU time left by the number of cores that have lately been at work.
    fn add_time_left(&mut self, status: &mut Status, spent: f64, now: Duration) {
        // A job's time is known only at its end, so the rate is kept while a long one is under way.
        if self.last_spent != Some(spent) {
            self.last_spent = Some(spent);
            self.cores_at_work = self.spent.slope(now, spent);
        }
        let cores = self.cores_at_work;
        if cores > 0.0 && status.has_estimate {
            status.seconds_left = Some(status.cpu_seconds_left / cores);
            for size in &mut status.sizes {
                size.seconds_left = Some(size.cpu_seconds_left / cores);
            }
        }
    }
}
