//! How far a run is.
//!
//! Four witnesses each know a part. A live coordinator knows all. The access file has the last
//! status of one that has gone. The database has the jobs that are done, but not whether another
//! coordinator is to come. The scheduler's queue knows that.

use super::remote::{Contact, Remote};
use crate::error::{Argument, Error, Result};
use medial_coordinator::{live_access_file, stored_status};
use medial_proto::{State, Status};
use medial_scheduler::SubmittedRun;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// The scheduler is asked less and less often, since a wait in its queue can last days.
const QUEUE_GAP_STEP: Duration = Duration::from_millis(500);
const LONGEST_QUEUE_GAP: Duration = Duration::from_secs(30);

const A_RESTART: &str = "the coordinator to be started again; medial stop ends the wait";

/// Where to look for a run.
#[derive(Clone, Debug)]
pub enum Location {
    /// In its database.
    Database(PathBuf),
    /// At its coordinator.
    Coordinator(Remote),
}

/// What one look shows.
pub enum Observation {
    /// The run's status.
    Seen(Box<Status>),
    /// Nothing can be seen now, but that may pass.
    Hidden {
        /// What a caller that watches is waiting for.
        awaited: String,
        /// What a caller that looks once fails with.
        error: Error,
    },
}

impl Observation {
    /// The status, for a caller that looks once.
    pub fn status(self) -> Result<Status> {
        match self {
            Self::Seen(status) => Ok(*status),
            Self::Hidden { error, .. } => Err(error),
        }
    }

    fn seen(status: Status) -> Self {
        Self::Seen(Box::new(status))
    }

    fn waiting(status: Status, state: State, waiting_for: String) -> Self {
        Self::seen(Status {
            waiting_for,
            ..status.in_state(state)
        })
    }
}

/// The scheduler's last word on the coordinator's job.
struct QueuedJob {
    description: String,
    ask_again: Instant,
}

/// Looks at one run, once or again and again. It remembers what a later look needs.
#[derive(Default)]
pub struct Observer {
    /// That of the coordinator that was last seen writing the database.
    access_file: Option<PathBuf>,
    queued_job: Option<QueuedJob>,
    queue_gap: Duration,
}

impl Observer {
    /// It fails if no wait can help, as with a file of another kind.
    pub fn look(&mut self, location: &Location) -> Result<Observation> {
        match location {
            Location::Database(database) => self.by_database(database),
            Location::Coordinator(remote) => self.by_access_file(remote),
        }
    }

    fn by_database(&mut self, database: &Path) -> Result<Observation> {
        let stored = match stored_status(database) {
            Ok(status) => status,
            Err(error) => return self.without_database(database, error),
        };
        let stored_state = stored.run_state();
        if stored_state == State::Running {
            if let Some(path) = live_access_file(database) {
                self.access_file = Some(path);
            }
            return Ok(Observation::seen(stored));
        }

        // The database does not know whether a coordinator is to come. Its access file may.
        let access_file = match SubmittedRun::of_database(database) {
            Some(submitted) => Some(submitted.access_file),
            None => self.access_file.clone(),
        };
        let announced = access_file.and_then(|path| self.by_path(path).ok());
        let is_stopped = stored_state == State::Stopped;
        Ok(match announced {
            // A queued run overrules any stored ending. One that was interrupted explains a stop.
            Some(Observation::Seen(other))
                if other.run_state() == State::Queued
                    || (is_stopped && !other.run_state().has_ended()) =>
            {
                Observation::waiting(stored, other.run_state(), other.waiting_for)
            }
            // The coordinator that was seen at work has died without a word.
            Some(Observation::Hidden { .. }) if is_stopped && self.access_file.is_some() => {
                Observation::waiting(stored, State::Interrupted, A_RESTART.into())
            }
            _ => Observation::waiting(stored, stored_state, String::new()),
        })
    }

    /// The database could not be read.
    fn without_database(
        &mut self,
        database: &Path,
        error: medial_coordinator::Error,
    ) -> Result<Observation> {
        let is_busy = matches!(error, medial_coordinator::Error::Busy { .. });
        let is_written = database.metadata().is_ok_and(|file| file.len() > 0);
        let error = Argument::Database.blame(error);
        if is_written && !is_busy {
            return Err(error);
        }
        if !database.exists()
            && let Some(submitted) = SubmittedRun::of_database(database)
        {
            return self.by_path(submitted.access_file);
        }
        let awaited = format!("the database: {error}");
        Ok(Observation::Hidden { awaited, error })
    }

    fn by_path(&mut self, access_file: PathBuf) -> Result<Observation> {
        self.by_access_file(&Remote {
            access_file,
            address: None,
        })
    }

    fn by_access_file(&mut self, remote: &Remote) -> Result<Observation> {
        let contact = remote.ask_for_status()?;
        let submitted = SubmittedRun::of(&remote.access_file);
        match (contact, submitted) {
            (Contact::Live(status), _) => {
                self.queued_job = None;
                self.queue_gap = Duration::ZERO;
                Ok(Observation::seen(status))
            }
            (Contact::Gone(access), _) if access.state.has_ended() => {
                Ok(Observation::seen(access.last_status()))
            }
            (Contact::Gone(access), Some(submitted)) => {
                self.in_the_queue(&submitted, remote, access.last_status(), State::Interrupted)
            }
            (Contact::Gone(access), None) => Ok(Observation::waiting(
                access.last_status(),
                State::Interrupted,
                A_RESTART.into(),
            )),
            (Contact::NoFile(_), Some(submitted)) => {
                self.in_the_queue(&submitted, remote, Status::default(), State::Queued)
            }
            (Contact::NoFile(error), None) => {
                let awaited = format!(
                    "the access file {}, which a coordinator writes when it starts",
                    remote.access_file.display()
                );
                Ok(Observation::Hidden { awaited, error })
            }
            (Contact::Silent(error), submitted) => {
                if let Some(submitted) = submitted
                    && let Ok(None) = self.job(&submitted)
                {
                    return after_the_queue(&submitted, remote);
                }
                let awaited = format!("the coordinator to answer or come back: {error}");
                Ok(Observation::Hidden { awaited, error })
            }
        }
    }

    /// A run that waits in this state, unless the queue no longer holds its coordinator.
    fn in_the_queue(
        &mut self,
        submitted: &SubmittedRun,
        remote: &Remote,
        last: Status,
        state: State,
    ) -> Result<Observation> {
        let scheduler = submitted.kind().name();
        let waiting_for = match self.job(submitted) {
            Ok(None) => return after_the_queue(submitted, remote),
            Ok(Some(job)) => format!("{scheduler} to start the coordinator, {job}"),
            // It cannot be asked from here, or not just now.
            Err(_) => format!("{scheduler} to start the coordinator"),
        };
        Ok(Observation::waiting(last, state, waiting_for))
    }

    /// The coordinator's job in words, if one is to run.
    fn job(&mut self, submitted: &SubmittedRun) -> Result<Option<String>> {
        if submitted.is_stopped() {
            return Ok(None);
        }
        if let Some(job) = &self.queued_job
            && Instant::now() < job.ask_again
        {
            return Ok(Some(job.description.clone()));
        }
        self.queue_gap = (self.queue_gap + QUEUE_GAP_STEP).min(LONGEST_QUEUE_GAP);
        let description = submitted.coordinator_job()?;
        self.queued_job = description.clone().map(|description| QueuedJob {
            description,
            ask_again: Instant::now() + self.queue_gap,
        });
        Ok(description)
    }
}

/// A run whose coordinator is no longer in the queue.
fn after_the_queue(submitted: &SubmittedRun, remote: &Remote) -> Result<Observation> {
    // It may have run since the access file was read.
    match remote.ask_for_status()? {
        Contact::Live(status) => return Ok(Observation::seen(status)),
        Contact::Gone(access) if access.state.has_ended() => {
            return Ok(Observation::seen(access.last_status()));
        }
        _ => {}
    }
    let mut status = stored_status(&submitted.database()).unwrap_or_default();
    if !submitted.is_stopped() {
        status.warnings.push(format!(
            "the coordinator's job was cancelled or gave up; see coordinator.log. To resume: {}",
            submitted.command
        ));
    }
    // The database's state stands, since someone may be going on with it by hand.
    let state = status.run_state();
    Ok(Observation::seen(status.in_state(state)))
}
