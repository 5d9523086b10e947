//! Saying how far the run is, and what it waits for.

use super::{Controls, Engine, TICK};
use crate::leases::{Slot, Standing};
use crate::status::{set_aside_warning, summarise};
use crate::store::{Lock, MOST_NAMED};
use crate::{Error, Start};
use medial_proto::{State, Status};
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

/// The gaps between lines of the log double from the first to the longest.
const FIRST_LOG_GAP: Duration = Duration::from_secs(5);
const LONGEST_LOG_GAP: Duration = Duration::from_secs(600);
/// The gaps between statuses in the lock file grow with the run, up to this.
const LONGEST_STATUS_GAP: Duration = Duration::from_secs(1);
/// A commit that takes longer is worth a mention.
const SLOW_COMMIT: Duration = Duration::from_secs(2);
/// How long the status says that a worker was turned away.
const RECENTLY: Duration = Duration::from_secs(60);

/// What keeps a run from going on. It prints as the words after "waiting for".
pub(crate) enum Awaited<'a> {
    /// The end of another program's transaction, on the database of this name.
    Transaction(&'a str),
    /// A lock that was refused with this error.
    Lock(&'a Error),
    Disk,
    LastResults,
    Worker,
}

impl fmt::Display for Awaited<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Transaction(name) => write!(
                f,
                "another program, such as sqlite3, to end its transaction on the database {name}"
            ),
            Self::Lock(error) => write!(f, "a lock on the database: {error}"),
            Self::Disk => f.write_str("the disk, to finish a commit"),
            Self::LastResults => f.write_str("the workers' last results, before it stops"),
            Self::Worker => f.write_str("a worker"),
        }
    }
}

/// Sends the status to the lock file, the display and the log, each at its own pace.
pub(super) struct Publisher {
    lock: Option<Arc<Lock>>,
    next_status: Duration,
    next_log: Duration,
    was_held_up: bool,
}

impl Publisher {
    pub fn new(lock: Option<Arc<Lock>>) -> Self {
        Self {
            lock,
            next_status: Duration::ZERO,
            next_log: FIRST_LOG_GAP,
            was_held_up: false,
        }
    }

    pub fn publish_if_due(&mut self, engine: &mut Engine, controls: &Controls) {
        let now = engine.now;
        // `status` must know this at once: it keeps off the database while a commit is held up.
        let is_held_up = engine.is_held_up();
        let is_read = self.lock.is_some() || controls.watch.is_some();
        if is_read && (now >= self.next_status || is_held_up != self.was_held_up) {
            let status = engine.status(State::Running);
            if let Some(watch) = &controls.watch {
                watch(&status);
            }
            if let Some(lock) = &self.lock {
                lock.publish(status, is_held_up);
            }
            self.next_status = now + (now / 4).clamp(2 * TICK, LONGEST_STATUS_GAP);
        }
        self.was_held_up = is_held_up;
        if let Some(log) = controls.report
            && now >= self.next_log
        {
            log(&engine.status(State::Running));
            self.next_log = now + now.min(LONGEST_LOG_GAP);
        }
    }
}

impl Engine {
    /// How far the request is before any work.
    pub fn start(&self) -> Start {
        let wanted = || self.leases.slots().iter().filter(|slot| slot.wanted);
        let done = wanted().filter(|slot| slot.standing() == Standing::Done);
        Start {
            jobs_done: done.count() as u64,
            jobs_total: wanted().count() as u64,
            work_done: self.leases.share_done(),
            planned_seconds_left: self.leases.pending_cost() as f64 / 1e9,
        }
    }

    /// Whether nothing is left in the database, even of earlier requests.
    pub fn is_every_job_done(&self) -> bool {
        let mut slots = self.leases.slots().iter();
        slots.all(|slot| slot.standing() == Standing::Done)
    }

    /// The status, in this state. Each call adds a sample to the rates.
    pub fn status(&mut self, state: State) -> Status {
        let standings = self.leases.slots().iter().map(Slot::standing);
        let mut status = summarise(state, self.jobs.ledger(), standings);
        status.older_work = self.older_work.clone();
        status.leases_lost = self.leases.lost;
        status.warnings = self.set_aside_warnings();
        status.warnings.truncate(MOST_NAMED);
        if state != State::Running {
            return status;
        }
        let spent = self.jobs.ledger().cpu_seconds();
        self.roster
            .describe(&mut status, &self.leases, spent, self.now);
        if let Some(awaited) = self.waiting_for() {
            status.waiting_for = awaited.to_string();
        }
        if let Some(limit) = self.limit
            && let Some(turned_away) = self.turned_away
            && self.now < turned_away + RECENTLY
        {
            let warning = format!("workers are being turned away: {limit}");
            status.warnings.push(warning);
        }
        status
    }

    /// A line for each job that was set aside and has had no result since.
    pub fn set_aside_warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        for (&job, reason) in &self.set_aside {
            if self.leases.standing(job) == Standing::SetAside {
                let id = self.jobs.id(job);
                warnings.push(set_aside_warning(self.jobs.ledger(), id, reason));
            }
        }
        warnings
    }

    pub(super) fn waiting_for(&self) -> Option<Awaited<'_>> {
        if let Some(commit) = &self.commit {
            match &commit.obstacle {
                Some(Error::Busy { name }) => return Some(Awaited::Transaction(name)),
                Some(error) => return Some(Awaited::Lock(error)),
                None if self.now > commit.since + SLOW_COMMIT => return Some(Awaited::Disk),
                None => {}
            }
        }
        if self.ending_since.is_some() {
            Some(Awaited::LastResults)
        } else if !self.leases.is_over() && !self.leases.has_workers() {
            Some(Awaited::Worker)
        } else {
            None
        }
    }
}
