//! `status`, from the coordinator, the access file, the database and Slurm's queue.

use super::launch::SlurmRun;
use super::remote::{Contact, call};
use crate::arguments::{self, StatusFormat};
use crate::failure::{Failure, Result, note};
use crate::output;
use medial_coordinator::{Error, live_access_file, stored_status};
use medial_proto::client::Client;
use medial_proto::{State, Status, StatusRequest};
use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

const REFRESH: Duration = Duration::from_secs(1);
/// Slurm is asked less and less often, since a wait in its queue can last days.
const LONGEST_QUEUE_GAP: Duration = Duration::from_secs(30);

enum Observation {
    Seen(Box<Status>),
    /// Nothing can be seen now. A watch waits for what is named, and a single look fails.
    Hidden {
        awaited: String,
        failure: Failure,
    },
}

#[derive(Default)]
struct Observer {
    /// Of the coordinator that was last seen writing the database.
    access_file: Option<PathBuf>,
    /// Slurm's last word on the coordinator's job, and when to ask again.
    queue: Option<(String, Instant)>,
    queue_gap: Duration,
}

pub fn status(arguments: &arguments::Status) -> Result<()> {
    let (mut observer, mut last_note) = (Observer::default(), String::new());
    loop {
        let started = Instant::now();
        let observation = match &arguments.db {
            Some(database) => observer.by_database(database)?,
            None => observer.by_access_file(
                &arguments.access_file.clone().unwrap_or_default(),
                arguments.address.as_deref(),
            )?,
        };
        let waiting = match observation {
            Observation::Seen(status) if !arguments.watch || status.run_state().has_ended() => {
                return show(&status, arguments);
            }
            Observation::Seen(status) if status.run_state() == State::Running => {
                show(&status, arguments).map(|()| String::new())?
            }
            Observation::Seen(status) => format!(
                "{}; waiting for {}",
                output::status::headline(&status),
                status.waiting_for
            ),
            Observation::Hidden { awaited, .. } if arguments.watch => {
                format!("waiting for {awaited}")
            }
            Observation::Hidden { failure, .. } => return Err(failure),
        };
        if waiting != last_note && !waiting.is_empty() {
            note(&waiting);
        }
        last_note = waiting;
        // A large database is read less often.
        std::thread::sleep(REFRESH.max(4 * started.elapsed()));
    }
}

fn show(status: &Status, arguments: &arguments::Status) -> Result<()> {
    output::print(|out| match arguments.format {
        StatusFormat::Json => writeln!(out, "{}", serde_json::to_string(status)?),
        StatusFormat::Table if !arguments.watch => output::status::write(out, status),
        StatusFormat::Table => {
            write!(
                out,
                "{}",
                if std::io::stdout().is_terminal() {
                    "\x1b[H\x1b[2J"
                } else {
                    "\n"
                }
            )?;
            output::status::write(out, status)
        }
    })
}

impl Observer {
    fn by_database(&mut self, database: &Path) -> Result<Observation> {
        let stored = match stored_status(database) {
            Ok(status) if status.run_state() == State::Running => {
                self.access_file = live_access_file(database).or(self.access_file.take());
                return Ok(Observation::Seen(status.into()));
            }
            Ok(status) => status,
            Err(error)
                if matches!(error, Error::Busy { .. })
                    || database.metadata().map_or(true, |file| file.len() == 0) =>
            {
                return match SlurmRun::of_database(database).filter(|_| !database.exists()) {
                    Some(slurm_run) => self.by_access_file(slurm_run.access_file(), None),
                    None => Ok(Observation::Hidden {
                        awaited: format!("the database: {error}"),
                        failure: error.into(),
                    }),
                };
            }
            Err(error) => return Err(error.into()),
        };
        // The database does not know whether a coordinator is to come. Its access file may.
        let slurm_run = SlurmRun::of_database(database);
        let access_file = slurm_run
            .map(|slurm_run| slurm_run.access_file().to_owned())
            .or(self.access_file.clone());
        let (state, waiting_for) = match access_file.map(|path| self.by_access_file(&path, None)) {
            Some(Ok(Observation::Seen(other))) if other.run_state() == State::Queued => {
                (State::Queued, other.waiting_for)
            }
            _ if stored.run_state() != State::Stopped => (stored.run_state(), String::new()),
            Some(Ok(Observation::Seen(other))) if !other.run_state().has_ended() => {
                (other.run_state(), other.waiting_for)
            }
            Some(Ok(Observation::Hidden { .. })) if self.access_file.is_some() => {
                (State::Interrupted, A_RETURN.into())
            }
            _ => (State::Stopped, String::new()),
        };
        Ok(Observation::Seen(
            Status {
                waiting_for,
                ..stored.in_state(state)
            }
            .into(),
        ))
    }

    fn by_access_file(&mut self, path: &Path, address: Option<&str>) -> Result<Observation> {
        let contact = contact(path, address)?;
        let slurm_run = SlurmRun::of(path);
        let (state, last) = match contact {
            Contact::Live(status) => {
                (self.queue, self.queue_gap) = (None, Duration::ZERO);
                return Ok(Observation::Seen(status.into()));
            }
            Contact::Gone(access) if access.state.has_ended() => {
                return Ok(Observation::Seen(access.last_status().into()));
            }
            Contact::Gone(access) => (State::Interrupted, access.last_status()),
            Contact::NoFile(_) if slurm_run.is_some() => (State::Queued, Status::default()),
            Contact::NoFile(trouble) => {
                let awaited = format!(
                    "the access file {}, which a coordinator writes when it starts",
                    path.display()
                );
                return Ok(Observation::Hidden {
                    awaited,
                    failure: Failure::Input(trouble),
                });
            }
            Contact::Silent(trouble) => match &slurm_run {
                Some(slurm_run) if matches!(self.job(slurm_run), Ok(None)) => {
                    return after_the_queue(slurm_run, address);
                }
                _ => {
                    let awaited = format!("the coordinator to answer or come back: {trouble}");
                    return Ok(Observation::Hidden {
                        awaited,
                        failure: Failure::Other(trouble),
                    });
                }
            },
        };
        let waiting_for = match slurm_run.map(|slurm_run| (self.job(&slurm_run), slurm_run)) {
            Some((Ok(None), slurm_run)) => return after_the_queue(&slurm_run, address),
            Some((Ok(Some(job)), _)) => format!("Slurm to start the coordinator, {job}"),
            Some((Err(_), _)) => "Slurm to start the coordinator".into(),
            None => A_RETURN.into(),
        };
        Ok(Observation::Seen(
            Status {
                waiting_for,
                ..last.in_state(state)
            }
            .into(),
        ))
    }

    /// The coordinator's job, if one is to run.
    fn job(&mut self, slurm_run: &SlurmRun) -> Result<Option<String>> {
        if slurm_run.is_stopped() {
            return Ok(None);
        }
        if self
            .queue
            .as_ref()
            .is_none_or(|(_, next)| Instant::now() >= *next)
        {
            self.queue_gap = (self.queue_gap + REFRESH / 2).min(LONGEST_QUEUE_GAP);
            self.queue = slurm_run
                .coordinator()?
                .map(|job| (job, Instant::now() + self.queue_gap));
        }
        Ok(self.queue.as_ref().map(|(job, _)| job.clone()))
    }
}

const A_RETURN: &str = "the coordinator to be started again; medial stop ends the wait";

fn contact(path: &Path, address: Option<&str>) -> Result<Contact<Status>> {
    call(path, address, async |mut client: Client| {
        match client.get_status(StatusRequest {}).await {
            Ok(response) => Ok(response.into_inner()),
            Err(status) => Err(status.message().to_owned()),
        }
    })
}

/// The status of a run whose coordinator is no longer in the queue. It may have run since the access file was read.
fn after_the_queue(slurm_run: &SlurmRun, address: Option<&str>) -> Result<Observation> {
    Ok(Observation::Seen(Box::new(
        match contact(slurm_run.access_file(), address)? {
            Contact::Live(status) => status,
            Contact::Gone(access) if access.state.has_ended() => access.last_status(),
            _ => {
                let mut status = stored_status(&slurm_run.database()).unwrap_or_default();
                if !slurm_run.is_stopped() {
                    let why = "the coordinator's job was cancelled or gave up; see coordinator.log";
                    status
                        .warnings
                        .push(format!("{why}. To resume: {}", slurm_run.command));
                }
                // Someone may be going on with the database by hand.
                let state = status.run_state();
                status.in_state(state)
            }
        },
    )))
}
