//! The one thread that owns the leases. It takes commands, and hands the changes that have gathered to the scribe.

mod drive;
mod reports;
mod roster;
mod scribe;

use crate::connections::ConnectionLimit;
use crate::ids::{Place, WorkerId};
use crate::leases::{Leases, Slot, Standing};
use crate::status::{set_aside_warning, summarise};
use crate::store::{Change, Claim, Ledger, Store, StoredJob};
use crate::{Result, Start};
use medial_core::Method;
use medial_core::jobs::{Job, Pass};
use medial_proto::{JobId, JobResult, LeaseId, ReportReply, ReportRequest, State, Status, Worker};
use roster::Roster;
use scribe::{Commit, Progress, Receipt};
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};
use tokio::sync::oneshot;

const TICK: Duration = Duration::from_millis(50);
/// How long a request for jobs waits when there are none.
const PARKING: Duration = Duration::from_secs(1);

pub(crate) type Reply<T> = oneshot::Sender<std::result::Result<T, tonic::Status>>;

/// Callers within this process ask for no reply.
pub(crate) enum Command {
    Lease(Worker, Reply<Grant>),
    Report(Worker, ReportRequest, Option<Reply<ReportReply>>),
    Status(Reply<Status>),
    Stop(Option<Reply<()>>),
    /// The coordinator's own result for a disputed job.
    Ruling(JobResult),
    Commit(Progress),
    /// Only ends a wait for commands.
    Wake,
}

pub(crate) struct Grant {
    pub state: State,
    pub lease: LeaseId,
    pub jobs: Vec<Task>,
}

/// A job, with what its result must repeat.
pub(crate) struct Task {
    pub id: JobId,
    pub fingerprint: u64,
    pub job: Job,
}

impl Task {
    pub fn run(&self, lease: LeaseId) -> JobResult {
        medial_worker::execute(self.id, self.fingerprint, lease, || {
            self.job.run(&self.job.representatives()?)
        })
    }
}

/// A request for jobs that waits for some.
struct Parked {
    worker: WorkerId,
    reply: Reply<Grant>,
    since: Duration,
}

/// How the program steers a run.
#[derive(Default)]
pub struct Controls {
    /// The number of a signal that has come, or 0.
    pub signal: Arc<AtomicUsize>,
    pub deadline: Option<Instant>,
    /// Whether a run that is ending gives up the jobs in hand, and does not wait some seconds for them.
    pub is_hurried: bool,
    /// Called about ten times a second with the share of the request's work that is done.
    pub progress: Option<Box<dyn Fn(f64)>>,
    /// Called now and then, for a log: after some seconds, and later every ten minutes.
    pub report: Option<fn(&Status)>,
}

impl Controls {
    fn interruption(&self) -> Option<State> {
        match self.signal.load(Ordering::Relaxed) {
            0 => self
                .deadline
                .is_some_and(|deadline| Instant::now() >= deadline)
                .then_some(State::OutOfTime),
            _ => Some(State::Interrupted),
        }
    }
}

pub(crate) struct Policy {
    pub lease_timeout: Duration,
    /// The share of the jobs to compute twice.
    pub audit: f64,
    /// Whether the workers are threads of this process, which a signal ends too.
    pub local: bool,
}

pub(crate) struct Engine {
    ledger: Ledger,
    leases: Leases,
    roster: Roster,
    local: bool,
    room: Option<ConnectionLimit>,
    /// When a worker was last turned away for lack of room.
    turned_away: Option<Duration>,
    /// The place of each pass's first job.
    starts: Vec<Place>,
    inbox: Receiver<Command>,
    commands: Sender<Command>,
    /// The clock of the leases. It stands still while this process is held up, since no worker can be heard then.
    now: Duration,
    /// `Running`, or else the state in which the run is ending.
    state: State,
    ending_since: Option<Duration>,
    /// What the next commit will store, and then acknowledge.
    changes: Vec<Change>,
    receipts: Vec<Receipt>,
    commit: Option<Commit>,
    parked: Vec<Parked>,
    claims: BTreeMap<Place, Vec<Claim>>,
    set_aside: BTreeMap<Place, String>,
}

impl Engine {
    pub fn new(store: &Store, ledger: Ledger, wanted: &[Pass], policy: &Policy) -> Result<Self> {
        let (mut slots, mut starts) = (
            Vec::with_capacity(ledger.passes.iter().map(|stored| stored.jobs.len()).sum()),
            Vec::new(),
        );
        for stored in &ledger.passes {
            starts.push(Place(slots.len() as u32));
            let (wanted, format) = (wanted.contains(&stored.pass), stored.pass.job_format());
            slots.extend(stored.jobs.iter().map(|job| {
                let load = if stored.pass.method == Method::Fibres {
                    job.job.count as u32
                } else {
                    0
                };
                let audit =
                    wanted && ((job.fingerprint >> 11) as f64) < policy.audit * (1u64 << 53) as f64;
                let mut slot = Slot::new(job.cost, load, wanted, audit, job.stamp);
                slot.format = format;
                slot
            }));
        }
        // A worker may come back with the leases of an earlier coordinator.
        let mut leases = Leases::new(
            slots,
            policy.lease_timeout,
            LeaseId(rand::random::<u64>() >> 2),
        );
        ledger
            .workers
            .iter()
            .filter(|worker| worker.caught)
            .for_each(|worker| drop(leases.discredit(worker.id)));
        let (commands, inbox) = channel();
        let mut engine = Self {
            roster: Roster::new(&ledger),
            ledger,
            leases,
            local: policy.local,
            room: None,
            turned_away: None,
            starts,
            inbox,
            commands,
            now: Duration::ZERO,
            state: State::Running,
            ending_since: None,
            changes: Vec::new(),
            receipts: Vec::new(),
            commit: None,
            parked: Vec::new(),
            claims: BTreeMap::new(),
            set_aside: BTreeMap::new(),
        };
        for (id, claim) in store.disputes()? {
            if let Some(job) = engine.place(id) {
                engine.leases.dispute(job);
                engine.claim(job, claim);
            }
        }
        Ok(engine)
    }

    pub fn commands(&self) -> Sender<Command> {
        self.commands.clone()
    }

    pub fn limit_workers(&mut self, room: ConnectionLimit) {
        self.room = Some(room);
    }

    pub fn start(&self) -> Start {
        let wanted = || self.leases.slots().iter().filter(|slot| slot.wanted);
        Start {
            jobs_done: wanted()
                .filter(|slot| slot.standing() == Standing::Done)
                .count() as u64,
            jobs_total: wanted().count() as u64,
            work_done: self.leases.share_done(),
            cpu_seconds_left: self.leases.pending_cost() as f64 / 1e9,
        }
    }

    /// Starts to end the run. The first cause counts, except that a stop overrules a signal.
    fn end(&mut self, state: State) {
        if self.state == State::Running
            || (self.state, state) == (State::Interrupted, State::Stopped)
        {
            (self.state, self.ending_since) = (state, Some(self.now));
        }
    }

    pub fn state(&self) -> State {
        self.state
    }

    fn is_over(&self) -> bool {
        matches!(self.state, State::Finished | State::Failed)
    }

    /// Waits a moment for commands and obeys them. Returns the news from the scribe.
    fn take_commands(&mut self) -> Vec<Progress> {
        let (first, mut news) = (self.inbox.recv_timeout(TICK).ok(), Vec::new());
        for command in first
            .into_iter()
            .chain(self.inbox.try_iter().take(4096))
            .collect::<Vec<Command>>()
        {
            match command {
                Command::Lease(worker, reply) => match self.admit_to_lease(&worker) {
                    Ok(worker) => self.parked.push(Parked {
                        worker,
                        reply,
                        since: self.now,
                    }),
                    Err(refusal) => drop(reply.send(Err(refusal))),
                },
                Command::Report(worker, report, reply) => {
                    let needs_commit = !report.results.is_empty() && !self.is_over();
                    match (self.report(&worker, report), reply) {
                        (Ok((worker, answer)), Some(reply)) if needs_commit => {
                            self.receipts.push(Receipt {
                                worker,
                                reply,
                                answer,
                            });
                        }
                        (answer, Some(reply)) => drop(reply.send(answer.map(|(_, answer)| answer))),
                        (Err(refusal), None) => tracing::error!("{}", refusal.message()),
                        (Ok(_), None) => {}
                    }
                }
                Command::Status(reply) => {
                    let state = if self.is_over() {
                        self.state
                    } else {
                        State::Running
                    };
                    let _ = reply.send(Ok(self.status(state)));
                }
                Command::Stop(reply) => {
                    self.end(State::Stopped);
                    if let Some(reply) = reply {
                        let _ = reply.send(Ok(()));
                    }
                }
                Command::Ruling(result) => self.rule(result),
                Command::Commit(progress) => news.push(progress),
                Command::Wake => {}
            }
        }
        news
    }

    fn serve_parked(&mut self) {
        let running = self.state == State::Running;
        let workers_stay = running || self.state == State::Interrupted && !self.local;
        for parked in std::mem::take(&mut self.parked) {
            let granted = if running && !parked.reply.is_closed() {
                self.leases.grant(parked.worker, self.now)
            } else {
                None
            };
            if granted.is_none() && workers_stay && self.now < parked.since + PARKING {
                self.parked.push(parked);
                continue;
            }
            if self.is_over() {
                self.leases.leave(parked.worker);
            }
            let (lease, jobs) = granted.unwrap_or_default();
            let jobs = jobs.into_iter().map(|job| self.task(job)).collect();
            let _ = parked.reply.send(Ok(Grant {
                state: self.state,
                lease,
                jobs,
            }));
        }
    }

    fn log_workers(&mut self) {
        if !self.local {
            self.roster.log_changes(&self.leases);
        }
    }

    pub fn status(&mut self, state: State) -> Status {
        const RECENT: Duration = Duration::from_secs(60);
        let mut status = summarise(
            state,
            &self.ledger.passes,
            self.leases.slots().iter().map(Slot::standing),
        );
        status.leases_lost = self.leases.lost;
        status.warnings = self.set_aside_warnings().into_iter().take(20).collect();
        if state == State::Running {
            self.roster.describe(&mut status, &self.leases, self.now);
            status.waiting_for = self.waiting_for().unwrap_or_default();
            if let Some(room) = self.room.filter(|_| {
                self.turned_away
                    .is_some_and(|when| self.now < when + RECENT)
            }) {
                status
                    .warnings
                    .push(format!("workers are being turned away: {room}"));
            }
        }
        status
    }

    /// A line for each job that was set aside and has had no result since.
    pub fn set_aside_warnings(&self) -> Vec<String> {
        let still = self
            .set_aside
            .iter()
            .filter(|&(&job, _)| self.leases.standing(job) == Standing::SetAside);
        still
            .map(|(&job, reason)| set_aside_warning(&self.ledger, self.id(job), reason))
            .collect()
    }

    fn put_aside(&mut self, job: Place, reason: String) {
        let id = self.id(job);
        tracing::warn!(
            "setting aside {}: {}",
            self.stored(job).named(id),
            reason.escape_debug()
        );
        // A result whose audit cannot be computed is in doubt.
        self.leases.settle(job, None);
        self.changes.extend([
            Change::Forget { job: id },
            Change::SetAside {
                job: id,
                reason: reason.clone(),
            },
        ]);
        self.set_aside.insert(job, reason);
    }

    /// The index of a job's pass in the ledger, and of the job in that pass.
    fn locate(&self, job: Place) -> (usize, usize) {
        let pass = self.starts.partition_point(|&start| start <= job) - 1;
        (pass, (job.0 - self.starts[pass].0) as usize)
    }

    fn id(&self, job: Place) -> JobId {
        let (pass, index) = self.locate(job);
        JobId(self.ledger.passes[pass].ids.start + index as u64)
    }

    fn stored(&self, job: Place) -> &StoredJob {
        let (pass, index) = self.locate(job);
        &self.ledger.passes[pass].jobs[index]
    }

    fn task(&self, job: Place) -> Task {
        let stored = self.stored(job);
        Task {
            id: self.id(job),
            fingerprint: stored.fingerprint,
            job: stored.job.clone(),
        }
    }

    fn place(&self, JobId(id): JobId) -> Option<Place> {
        let pass = self
            .ledger
            .passes
            .partition_point(|stored| stored.ids.end <= id);
        let stored = self
            .ledger
            .passes
            .get(pass)
            .filter(|stored| stored.ids.contains(&id))?;
        Some(Place(self.starts[pass].0 + (id - stored.ids.start) as u32))
    }
}
