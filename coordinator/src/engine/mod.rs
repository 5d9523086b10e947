//! The one thread that owns the leases and the store. It takes commands, and commits what has gathered in one go.

mod reports;
mod roster;

use crate::Result;
use crate::leases::{Leases, Slot, Standing, WorkerId};
use crate::status::summarise;
use crate::store::{Change, Ledger, Store, StoredJob};
use medial_core::Method;
use medial_core::jobs::{Job, Pass};
use medial_proto::{JobResult, ReportReply, ReportRequest, RunState, Status, Worker};
use roster::Roster;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};
use tokio::sync::oneshot;

const TICK: Duration = Duration::from_millis(50);
/// How long a request for jobs waits when there are none.
const PARKING: Duration = Duration::from_secs(1);
/// How long results that nobody waits for may gather before a commit.
const GATHERING: Duration = Duration::from_millis(100);
/// How long workers get to deliver their last results, and to hear that the run is over.
const LAST_RESULTS: Duration = Duration::from_secs(4);
const LAST_WORD: Duration = Duration::from_secs(1);

pub(crate) type Reply<T> = oneshot::Sender<std::result::Result<T, tonic::Status>>;

pub(crate) enum Command {
    Lease(Worker, Reply<Grant>),
    /// Threads of this process ask for no reply.
    Report(Worker, ReportRequest, Option<Reply<ReportReply>>),
    Status(Reply<Status>),
    Stop(Reply<()>),
    /// The coordinator's own result for a disputed job.
    Ruling(JobResult),
}

pub(crate) struct Grant {
    pub state: RunState,
    pub lease: u64,
    /// Id, fingerprint and job.
    pub jobs: Vec<(u64, u64, Job)>,
}

/// How the program steers a run.
#[derive(Default)]
pub struct Controls {
    /// The number of a signal that has come, or 0.
    pub signal: Arc<AtomicUsize>,
    pub deadline: Option<Instant>,
    /// Called about ten times a second with the share of this run's work that is done.
    pub progress: Option<Box<dyn Fn(f64)>>,
}

impl Controls {
    fn ending(&self) -> Option<Ending> {
        match self.signal.load(Ordering::Relaxed) {
            0 => self.deadline.is_some_and(|deadline| Instant::now() >= deadline).then_some(Ending::TimeLimit),
            signal => Some(Ending::Signal(signal as u8)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// Every job is done or set aside.
    Exhausted,
    Stopped,
    TimeLimit,
    Signal(u8),
}

pub(crate) struct Policy {
    pub lease_timeout: Duration,
    /// The share of the jobs to compute twice.
    pub audit: f64,
    /// Whether the workers are threads of this process, which a signal ends too.
    pub local: bool,
}

pub(crate) struct Engine {
    pub store: Store,
    pub ledger: Ledger,
    leases: Leases,
    roster: Roster,
    local: bool,
    /// The number in `leases` of each pass's first job.
    starts: Vec<u32>,
    inbox: Receiver<Command>,
    commands: Sender<Command>,
    /// The clock of the leases. It stands still while this thread is held up, since no worker can be heard then.
    now: Duration,
    state: RunState,
    changes: Vec<Change>,
    acknowledgements: Vec<(Reply<ReportReply>, ReportReply)>,
    parked: Vec<(WorkerId, Reply<Grant>, Duration)>,
    /// For each disputed job, who claimed which checksum.
    claims: BTreeMap<u32, Vec<(WorkerId, u64)>>,
    set_aside: BTreeMap<u32, String>,
}

impl Engine {
    pub fn new(store: Store, ledger: Ledger, wanted: &[Pass], policy: &Policy) -> Result<Self> {
        let (mut slots, mut starts) =
            (Vec::with_capacity(ledger.passes.iter().map(|stored| stored.jobs.len()).sum()), Vec::new());
        for stored in &ledger.passes {
            starts.push(slots.len() as u32);
            let wanted = wanted.contains(&stored.pass);
            slots.extend(stored.jobs.iter().map(|job| {
                let load = if stored.pass.method == Method::Fibres { job.job.count as u32 } else { 0 };
                let audit = wanted && ((job.fingerprint >> 11) as f64) < policy.audit * (1u64 << 53) as f64;
                Slot::new(job.cost, load, wanted, audit, job.stamp)
            }));
        }
        // A worker may come back with the leases of an earlier coordinator.
        let mut leases = Leases::new(slots, policy.lease_timeout, rand::random::<u64>() >> 2);
        ledger.workers.iter().filter(|worker| worker.caught).for_each(|worker| drop(leases.discredit(worker.id)));
        let (commands, inbox) = channel();
        let mut engine = Self {
            roster: Roster::new(&ledger),
            store,
            ledger,
            leases,
            local: policy.local,
            starts,
            inbox,
            commands,
            now: Duration::ZERO,
            state: RunState::Running,
            changes: Vec::new(),
            acknowledgements: Vec::new(),
            parked: Vec::new(),
            claims: BTreeMap::new(),
            set_aside: BTreeMap::new(),
        };
        for (id, worker, checksum) in engine.store.disputes()? {
            if let Some(job) = engine.number(id) {
                engine.leases.dispute(job);
                engine.claim(job, worker, checksum);
            }
        }
        Ok(engine)
    }

    pub fn commands(&self) -> Sender<Command> {
        self.commands.clone()
    }

    pub fn pending_seconds(&self) -> f64 {
        self.leases.pending_cost() as f64 / 1e9
    }

    /// Serves workers until the run ends, and then until they have delivered what they hold.
    pub fn drive(&mut self, controls: &Controls) -> Result<Ending> {
        let (work, mut last_turn) = (self.leases.pending_cost().max(1), Instant::now());
        let (mut committed, mut published) = (Duration::ZERO, Duration::ZERO);
        let mut ended: Option<(Ending, Duration)> = None;
        let ending = loop {
            self.now += std::mem::replace(&mut last_turn, Instant::now()).elapsed().min(10 * TICK);
            for job in self.leases.expire(self.now) {
                self.put_aside(job, "every worker that took it was lost".into());
            }
            let stopped = (self.state == RunState::Stopped).then_some(Ending::Stopped);
            if let Some(ending) = controls.ending().or(stopped).filter(|_| ended.is_none()) {
                ended = Some((ending, self.now));
                self.state = RunState::Stopped;
            }
            match ended {
                _ if self.leases.is_over() && self.claims.is_empty() => break Ending::Exhausted,
                // The workers of a requeued coordinator keep their results for the next one.
                Some((ending @ Ending::Signal(_), _)) if !self.local => break ending,
                Some((ending, at)) if self.leases.connected().next().is_none() || self.now > at + LAST_RESULTS => {
                    break ending;
                }
                _ => self.serve_parked(),
            }
            if !self.acknowledgements.is_empty() || self.now >= committed + GATHERING {
                self.commit(controls)?;
                committed = self.now;
                controls.progress.iter().for_each(|show| show(1.0 - self.leases.pending_cost() as f64 / work as f64));
            }
            if self.now >= published && self.store.lock().is_some() {
                let status = self.status("running");
                self.store.lock().iter().for_each(|lock| lock.publish(status.clone()));
                published = self.now + (self.now / 4).clamp(2 * TICK, Duration::from_secs(1));
            }
            self.take_commands();
        };
        self.state = if ending == Ending::Exhausted { RunState::Over } else { self.state };
        self.commit(controls)?;
        for (stored, &start) in self.ledger.passes.iter_mut().zip(&self.starts) {
            stored
                .jobs
                .iter_mut()
                .zip(&self.leases.slots()[start as usize..])
                .for_each(|(job, slot)| job.stamp = slot.stamp);
        }
        Ok(ending)
    }

    /// Tells the workers that are still connected that the run is over. They cannot all read the access file.
    pub fn dismiss(&mut self) {
        let start = Instant::now();
        self.state = RunState::Over;
        loop {
            self.serve_parked();
            if self.leases.connected().next().is_none() || start.elapsed() > LAST_WORD {
                return;
            }
            self.take_commands();
        }
    }

    fn take_commands(&mut self) {
        let first = self.inbox.recv_timeout(TICK).ok();
        for command in first.into_iter().chain(self.inbox.try_iter().take(4096)).collect::<Vec<Command>>() {
            match command {
                Command::Lease(worker, reply) => match self.admit(&worker) {
                    Ok(id) => self.parked.push((id, reply, self.now)),
                    Err(refusal) => drop(reply.send(Err(refusal))),
                },
                Command::Report(worker, report, reply) => match (self.report(&worker, report), reply) {
                    (Ok(answer), Some(reply)) if self.state != RunState::Over => {
                        self.acknowledgements.push((reply, answer))
                    }
                    (answer, Some(reply)) => drop(reply.send(answer)),
                    (answer, None) => answer.err().iter().for_each(|refusal| tracing::error!("{}", refusal.message())),
                },
                Command::Status(reply) => drop(reply.send(Ok(self.status("running")))),
                Command::Stop(reply) => {
                    self.state = if self.state == RunState::Running { RunState::Stopped } else { self.state };
                    let _ = reply.send(Ok(()));
                }
                Command::Ruling(result) => self.rule(result),
            }
        }
    }

    fn serve_parked(&mut self) {
        for (worker, reply, since) in std::mem::take(&mut self.parked) {
            let running = self.state == RunState::Running;
            let granted = (running && !reply.is_closed()).then(|| self.leases.grant(worker, self.now)).flatten();
            if granted.is_none() && running && self.now < since + PARKING {
                self.parked.push((worker, reply, since));
                continue;
            }
            if self.state == RunState::Over {
                self.leases.leave(worker);
            }
            let (lease, jobs) = granted.unwrap_or_default();
            let jobs = jobs
                .into_iter()
                .map(|job| self.job(job))
                .map(|(id, stored)| (id, stored.fingerprint, stored.job.clone()));
            let _ = reply.send(Ok(Grant { state: self.state, lease, jobs: jobs.collect() }));
        }
    }

    /// Makes the changes durable, and only then acknowledges them.
    fn commit(&mut self, controls: &Controls) -> Result<()> {
        if !self.changes.is_empty() {
            self.store.commit(&self.changes, &|| controls.ending().is_some())?;
            self.changes.clear();
        }
        self.acknowledgements.drain(..).for_each(|(reply, answer)| drop(reply.send(Ok(answer))));
        Ok(())
    }

    pub fn status(&mut self, state: &str) -> Status {
        let mut status = summarise(state, &self.ledger.passes, self.leases.slots().iter().map(Slot::standing));
        status.leases_lost = self.leases.lost;
        status.warnings = self.set_aside().into_iter().take(20).collect();
        if state == "running" {
            self.roster.describe(&mut status, &self.leases, self.now);
        }
        status
    }

    /// A line for each job that was set aside and has had no result since.
    pub fn set_aside(&self) -> Vec<String> {
        let still = self
            .set_aside
            .iter()
            .filter(|&(&job, _)| self.leases.slots()[job as usize].standing() == Standing::SetAside);
        still
            .map(|(&job, reason)| {
                format!("{} was set aside: {}", self.ledger.describe(self.job(job).0), reason.escape_debug())
            })
            .collect()
    }

    fn put_aside(&mut self, job: u32, reason: String) {
        let id = self.job(job).0;
        tracing::warn!("setting aside {}: {}", self.ledger.describe(id), reason.escape_debug());
        // A result whose audit cannot be computed is in doubt.
        self.leases.settle(job, None);
        self.changes.extend([Change::Forget { job: id }, Change::SetAside { job: id, reason: reason.clone() }]);
        self.set_aside.insert(job, reason);
    }

    fn pass_of(&self, job: u32) -> usize {
        self.starts.partition_point(|&start| start <= job) - 1
    }

    /// A job's id in the database, and its row.
    fn job(&self, job: u32) -> (u64, &StoredJob) {
        let pass = self.pass_of(job);
        let (stored, place) = (&self.ledger.passes[pass], job - self.starts[pass]);
        (stored.ids.start + u64::from(place), &stored.jobs[place as usize])
    }

    /// The number in `leases` of the job with this id.
    fn number(&self, id: u64) -> Option<u32> {
        let pass = self.ledger.passes.partition_point(|stored| stored.ids.end <= id);
        let stored = self.ledger.passes.get(pass).filter(|stored| stored.ids.contains(&id))?;
        Some(self.starts[pass] + (id - stored.ids.start) as u32)
    }
}
