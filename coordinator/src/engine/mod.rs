//! The one thread that owns the leases.
//!
//! Everything reaches it as a [`Command`], so it needs no lock. It never waits for the disk: what
//! must be stored gathers as changes, which a second thread commits.
//!
//! Read `drive` first, which is its loop. `commands` obeys what comes in, `reports` takes in
//! results, and `disputes` rules on those that differ. `commits` and `commit_thread` store them.
//! `job_table` and `roster` name the jobs and the workers, `stages` holds back the jobs that need
//! others, and `progress` tells how far it is.

mod commands;
mod commit_thread;
mod commits;
mod disputes;
mod drive;
mod job_table;
mod progress;
mod reports;
mod roster;
mod stages;

pub(crate) use job_table::Task;
pub(crate) use progress::Awaited;

use crate::Result;
use crate::connections::ConnectionLimit;
use crate::ids::JobIndex;
use crate::leases::Leases;
use crate::results::older_work;
use crate::store::{Change, Claim, Ledger, Store};
use commands::LeaseCall;
use commit_thread::CommitEvent;
use commits::{Commit, Receipt};
use job_table::JobTable;
use medial_proto::{JobResult, LeaseId, ReportReply, ReportRequest, State, Status, Worker};
use roster::Roster;
use stages::Stages;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};
use tokio::sync::oneshot;

/// The longest that the engine waits for a command before it looks at the time.
const TICK: Duration = Duration::from_millis(50);

/// Where the answer to a command goes. Sending fails if the caller has gone, which is no fault.
pub(crate) type Reply<T> = oneshot::Sender<std::result::Result<T, tonic::Status>>;

/// Where a reply is optional, callers within this process ask for none.
pub(crate) enum Command {
    Lease(Worker, Reply<Grant>),
    Report(Worker, ReportRequest, Option<Reply<ReportReply>>),
    Status(Reply<Status>),
    Stop(Option<Reply<()>>),
    /// The coordinator's own result for a disputed job.
    Ruling(JobResult),
    Commit(CommitEvent),
    /// Only ends a wait for commands.
    Wake,
}

/// The answer to a request for jobs. It may have none.
pub(crate) struct Grant {
    pub state: State,
    pub lease: LeaseId,
    pub jobs: Vec<Task>,
}

/// How the program steers a run.
#[derive(Default)]
pub struct Controls {
    /// The number of a signal that has come, or 0.
    pub signal: Arc<AtomicUsize>,
    /// When to stop, out of time.
    pub deadline: Option<Instant>,
    /// Whether a run that is ending gives up the jobs in hand, and does not wait some seconds for
    /// them.
    pub is_hurried: bool,
    /// Called about ten times a second with the share of the request's work that is done.
    pub progress: Option<Box<dyn Fn(f64)>>,
    /// Called now and then, for a log: after some seconds, and later every ten minutes.
    pub report: Option<fn(&Status)>,
    /// Called about once a second, for a display.
    pub watch: Option<Watch>,
}

type Watch = Box<dyn Fn(&Status)>;

impl Controls {
    /// The state in which the run must end, if it must.
    pub(crate) fn interruption(&self) -> Option<State> {
        if self.signal.load(Ordering::Relaxed) != 0 {
            return Some(State::Interrupted);
        }
        (Instant::now() >= self.deadline?).then_some(State::OutOfTime)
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
    jobs: JobTable,
    leases: Leases,
    stages: Stages,
    roster: Roster,
    /// The commands that go on with the unfinished work of earlier requests.
    older_work: Vec<String>,
    local: bool,
    limit: Option<ConnectionLimit>,
    /// When a worker was last turned away at that limit.
    turned_away: Option<Duration>,

    inbox: Receiver<Command>,
    commands: Sender<Command>,
    /// Requests for jobs that wait for some.
    lease_calls: Vec<LeaseCall>,

    /// The clock of the leases. It stands still while this process is held up, since no worker can
    /// be heard then.
    now: Duration,
    /// `Running`, or else the state in which the run is ending.
    state: State,
    ending_since: Option<Duration>,

    /// What the next commit will store, and then acknowledge.
    changes: Vec<Change>,
    receipts: Vec<Receipt>,
    commit: Option<Commit>,

    /// The results of each disputed job. The coordinator is computing each of these jobs itself.
    claims: BTreeMap<JobIndex, Vec<Claim>>,
    /// Why each of these jobs was given up.
    set_aside: BTreeMap<JobIndex, String>,
}

impl Engine {
    /// An engine that will finish the latest request of the ledger.
    pub fn new(store: &Store, ledger: Ledger, policy: &Policy) -> Result<Self> {
        let roster = Roster::new(&ledger);
        let jobs = JobTable::new(ledger);
        // A worker may come back with the leases of an earlier coordinator, so these must differ.
        // Two bits are left free to count upwards.
        let first_lease = LeaseId(rand::random::<u64>() >> 2);
        let slots = jobs.slots(policy.audit);
        let mut leases = Leases::new(slots, policy.lease_timeout, first_lease);
        for worker in &jobs.ledger().workers {
            if worker.caught {
                leases.discredit(worker.id);
            }
        }
        let (commands, inbox) = channel();
        let mut engine = Self {
            stages: Stages::read(store, &jobs)?,
            older_work: older_work(jobs.ledger(), store.path()),
            jobs,
            leases,
            roster,
            local: policy.local,
            limit: None,
            turned_away: None,
            inbox,
            commands,
            lease_calls: Vec::new(),
            now: Duration::ZERO,
            state: State::Running,
            ending_since: None,
            changes: Vec::new(),
            receipts: Vec::new(),
            commit: None,
            claims: BTreeMap::new(),
            set_aside: BTreeMap::new(),
        };
        engine.follow_stages();
        for (id, claim) in store.disputes()? {
            if let Some(job) = engine.jobs.index(id).filter(|&job| engine.has_input(job)) {
                engine.leases.dispute(job);
                engine.add_claim(job, claim);
            } else {
                engine.changes.push(Change::Settled { job: id });
            }
        }
        Ok(engine)
    }

    pub fn commands(&self) -> Sender<Command> {
        self.commands.clone()
    }

    pub fn limit_workers(&mut self, limit: ConnectionLimit) {
        self.limit = Some(limit);
    }

    pub fn state(&self) -> State {
        self.state
    }

    fn task(&self, job: JobIndex) -> Task {
        let skeletons = self.stages.input(job).cloned().unwrap_or_default();
        self.jobs.task(job, skeletons)
    }

    /// False for the job of a stage that is held back, or that this run does not want.
    fn has_input(&self, job: JobIndex) -> bool {
        let is_medial = self.jobs.stored(job).job.pass().medial().is_some();
        is_medial || self.stages.input(job).is_some()
    }

    /// Starts to end the run. The first cause counts, except that a stop overrules a signal.
    fn end(&mut self, state: State) {
        let overrules = self.state == State::Interrupted && state == State::Stopped;
        if self.state == State::Running || overrules {
            self.state = state;
            self.ending_since = Some(self.now);
        }
    }

    /// Whether no more results are taken.
    fn is_over(&self) -> bool {
        matches!(self.state, State::Finished | State::Failed)
    }

    /// The workers of a requeued coordinator stay, and keep their results for the next one.
    fn workers_await_a_successor(&self) -> bool {
        self.state == State::Interrupted && !self.local
    }

    /// Gives a job up for this run.
    fn put_aside(&mut self, job: JobIndex, reason: String) {
        let name = self.jobs.named(job);
        tracing::warn!("setting aside {name}: {}", reason.escape_debug());
        // A result whose audit cannot be computed is in doubt.
        self.leases.settle(job, None);
        self.changes.push(Change::Forget { job: name.id });
        self.changes.push(Change::SetAside {
            job: name.id,
            reason: reason.clone(),
        });
        self.set_aside.insert(job, reason);
    }
}
