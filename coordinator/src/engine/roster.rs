//! The workers by name, and how fast they and the run go.

use crate::ids::WorkerId;
use crate::leases::{Leases, Presence};
use crate::store::{Change, Ledger};
use medial_proto::{Status, Worker, WorkerState, WorkerStatus};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::time::Duration;

/// Rates are averages over about this long.
const WINDOW: Duration = Duration::from_secs(60);
/// Workers report twice a second, so a longer silence is worth showing before their leases expire.
const SILENCE: Duration = Duration::from_secs(5);
/// How long a worker that has gone stays in the status.
const REMEMBERED: Duration = Duration::from_secs(3600);

pub(super) struct Roster {
    ids: FxHashMap<String, WorkerId>,
    records: FxHashMap<WorkerId, Record>,
    next: WorkerId,
    cost_left: Trend,
}

#[derive(Default)]
struct Record {
    name: String,
    jobs: u64,
    trend: Trend,
    /// What the log last said of it.
    logged: Option<Presence>,
}

/// Recent samples of a quantity.
#[derive(Default)]
struct Trend(VecDeque<(Duration, f64)>);

impl Trend {
    /// Adds a sample, and returns the change in each second.
    fn slope(&mut self, now: Duration, value: f64) -> f64 {
        if self
            .0
            .back()
            .is_none_or(|&(last, _)| now >= last + WINDOW / 60)
        {
            self.0.push_back((now, value));
        }
        while self.0.len() > 2 && self.0[0].0 + WINDOW < now {
            self.0.pop_front();
        }
        let (then, before) = self.0[0];
        if now > then {
            (value - before) / (now - then).as_secs_f64()
        } else {
            0.0
        }
    }
}

impl Roster {
    pub fn new(ledger: &Ledger) -> Self {
        let workers = || ledger.workers.iter();
        let record = |name: &String| Record {
            name: name.clone(),
            ..Record::default()
        };
        Self {
            ids: workers()
                .map(|worker| (worker.name.clone(), worker.id))
                .collect(),
            records: workers()
                .map(|worker| (worker.id, record(&worker.name)))
                .collect(),
            next: WorkerId(
                workers()
                    .map(|worker| worker.id.0)
                    .max()
                    .unwrap_or(0)
                    .saturating_add(1),
            ),
            cost_left: Trend::default(),
        }
    }

    pub fn enrol(&mut self, worker: &Worker, changes: &mut Vec<Change>) -> WorkerId {
        if let Some(&id) = self.ids.get(&worker.name) {
            return id;
        }
        let (id, name) = (self.next, worker.name.clone());
        self.next = WorkerId(id.0.saturating_add(1));
        changes.push(Change::Worker {
            id,
            name: name.clone(),
            version: worker.program_version.clone(),
        });
        self.records.insert(
            id,
            Record {
                name: name.clone(),
                ..Record::default()
            },
        );
        self.ids.insert(name, id);
        id
    }

    pub fn id(&self, name: &str) -> Option<WorkerId> {
        self.ids.get(name).copied()
    }

    /// Logs the workers that have come or gone since the last call.
    pub fn log_changes(&mut self, leases: &Leases) {
        for (id, member) in leases
            .members()
            .iter()
            .filter(|(_, member)| member.threads > 0)
        {
            let record = self.records.entry(*id).or_default();
            if record.logged.replace(member.presence) == Some(member.presence) {
                continue;
            }
            let (name, threads, jobs, connected) = (
                &record.name,
                member.threads,
                record.jobs,
                leases.connected().count(),
            );
            match member.presence {
                Presence::Connected => {
                    tracing::info!(
                        "worker {name} joined, with {threads} threads; {connected} connected"
                    )
                }
                Presence::Left => {
                    tracing::info!("worker {name} left, after {jobs} jobs; {connected} connected")
                }
                Presence::Lost => {
                    tracing::warn!(
                        "worker {name} is lost, and its jobs go to others; {connected} connected"
                    )
                }
                Presence::Caught => {}
            }
        }
    }

    pub fn name(&self, worker: WorkerId) -> &str {
        self.records.get(&worker).map_or("?", |record| &record.name)
    }

    pub fn credit(&mut self, worker: WorkerId) {
        self.records.entry(worker).or_default().jobs += 1;
    }

    /// Adds the workers, and the time left at the present rate.
    pub fn describe(&mut self, status: &mut Status, leases: &Leases, now: Duration) {
        for (id, member) in leases
            .members()
            .iter()
            .filter(|(_, member)| member.threads > 0 && member.heard + REMEMBERED > now)
        {
            let (record, silence) = (self.records.entry(*id).or_default(), now - member.heard);
            let state = match member.presence {
                Presence::Connected if silence <= SILENCE || !leases.expects_heartbeats() => {
                    WorkerState::Connected
                }
                Presence::Connected | Presence::Lost => WorkerState::Lost,
                Presence::Left => WorkerState::Left,
                Presence::Caught => WorkerState::Caught,
            };
            status.workers.push(WorkerStatus {
                name: record.name.clone(),
                threads: member.threads,
                jobs_done: record.jobs,
                jobs_per_second: record.trend.slope(now, record.jobs as f64),
                seconds_since_heard: silence.as_secs_f64(),
                state: state.name().into(),
            });
        }
        let left = leases.pending_cost() as f64;
        let rate = -self.cost_left.slope(now, left);
        if !status.workers.iter().any(WorkerStatus::is_connected) {
            self.cost_left = Trend::default();
            if !leases.is_over() {
                status
                    .warnings
                    .push("work is waiting, and no worker is connected".into());
            }
        } else if rate > 0.0 && status.cpu_seconds_left > 0.0 {
            status.seconds_left = Some(left / rate);
            for size in &mut status.sizes {
                size.seconds_left =
                    Some(left / rate * size.cpu_seconds_left / status.cpu_seconds_left);
            }
        }
    }
}
