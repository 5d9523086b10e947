//! `status`, from the coordinator, the access file, the database and Slurm's queue.

use super::launch::Launch;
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

enum Sight {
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
        let sight = match &arguments.db {
            Some(database) => observer.by_database(database)?,
            None => observer.by_access_file(
                &arguments.access_file.clone().unwrap_or_default(),
                arguments.address.as_deref(),
            )?,
        };
        let waiting = match sight {
            Sight::Seen(status) if !arguments.watch || status.run_state().has_ended() => {
                return show(&status, arguments);
            }
            Sight::Seen(status) if status.run_state() == State::Running => {
                show(&status, arguments).map(|()| String::new())?
            }
            Sight::Seen(status) => format!(
                "{}; waiting for {}",
                output::status::headline(&status),
                status.waiting_for
            ),
            Sight::Hidden { awaited, .. } if arguments.watch => format!("waiting for {awaited}"),
            Sight::Hidden { failure, .. } => return Err(failure),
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
    fn by_database(&mut self, database: &Path) -> Result<Sight> {
        let stored = match stored_status(database) {
            Ok(status) if status.run_state() == State::Running => {
                self.access_file = live_access_file(database).or(self.access_file.take());
                return Ok(Sight::Seen(status.into()));
            }
            Ok(status) => status,
            Err(error)
                if matches!(error, Error::Busy { .. })
                    || database.metadata().map_or(true, |file| file.len() == 0) =>
            {
                return match Launch::of_database(database).filter(|_| !database.exists()) {
                    Some(launch) => self.by_access_file(launch.access_file(), None),
                    None => Ok(Sight::Hidden {
                        awaited: format!("the database: {error}"),
                        failure: error.into(),
                    }),
                };
            }
            Err(error) => return Err(error.into()),
        };
        // The database does not know whether a coordinator is to come. Its access file may.
        let launch = Launch::of_database(database);
        let access_file = launch
            .map(|launch| launch.access_file().to_owned())
            .or(self.access_file.clone());
        let (state, waiting_for) = match access_file.map(|path| self.by_access_file(&path, None)) {
            Some(Ok(Sight::Seen(other))) if other.run_state() == State::Queued => {
                (State::Queued, other.waiting_for)
            }
            _ if stored.run_state() != State::Stopped => (stored.run_state(), String::new()),
            Some(Ok(Sight::Seen(other))) if !other.run_state().has_ended() => {
                (other.run_state(), other.waiting_for)
            }
            Some(Ok(Sight::Hidden { .. })) if self.access_file.is_some() => {
                (State::Interrupted, A_RETURN.into())
            }
            _ => (State::Stopped, String::new()),
        };
        Ok(Sight::Seen(
            Status {
                waiting_for,
                ..stored.in_state(state)
            }
            .into(),
        ))
    }

    fn by_access_file(&mut self, path: &Path, address: Option<&str>) -> Result<Sight> {
        let contact = contact(path, address)?;
        let launch = Launch::of(path);
        let (state, last) = match contact {
            Contact::Live(status) => {
                (self.queue, self.queue_gap) = (None, Duration::ZERO);
                return Ok(Sight::Seen(status.into()));
            }
            Contact::Gone(access) if access.state.has_ended() => {
                return Ok(Sight::Seen(access.last_status().into()));
            }
            Contact::Gone(access) => (State::Interrupted, access.last_status()),
            Contact::NoFile(_) if launch.is_some() => (State::Queued, Status::default()),
            Contact::NoFile(trouble) => {
                let awaited = format!(
                    "the access file {}, which a coordinator writes when it starts",
                    path.display()
                );
                return Ok(Sight::Hidden {
                    awaited,
                    failure: Failure::Input(trouble),
                });
            }
            Contact::Silent(trouble) => match &launch {
                Some(launch) if matches!(self.job(launch), Ok(None)) => {
                    return after_the_queue(launch, address);
                }
                _ => {
                    let awaited = format!("the coordinator to answer or come back: {trouble}");
                    return Ok(Sight::Hidden {
                        awaited,
                        failure: Failure::Other(trouble),
                    });
                }
            },
        };
        let waiting_for = match launch.map(|launch| (self.job(&launch), launch)) {
            Some((Ok(None), launch)) => return after_the_queue(&launch, address),
            Some((Ok(Some(job)), _)) => format!("Slurm to start the coordinator, {job}"),
            Some((Err(_), _)) => "Slurm to start the coordinator".into(),
            None => A_RETURN.into(),
        };
        Ok(Sight::Seen(
            Status {
                waiting_for,
                ..last.in_state(state)
            }
            .into(),
        ))
    }

    /// The coordinator's job, if one is to run.
    fn job(&mut self, launch: &Launch) -> Result<Option<String>> {
        if launch.is_stopped() {
            return Ok(None);
        }
        if self
            .queue
            .as_ref()
            .is_none_or(|(_, next)| Instant::now() >= *next)
        {
            self.queue_gap = (self.queue_gap + REFRESH / 2).min(LONGEST_QUEUE_GAP);
            self.queue = launch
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
fn after_the_queue(launch: &Launch, address: Option<&str>) -> Result<Sight> {
    Ok(Sight::Seen(Box::new(
        match contact(launch.access_file(), address)? {
            Contact::Live(status) => status,
            Contact::Gone(access) if access.state.has_ended() => access.last_status(),
            _ => {
                let mut status = stored_status(&launch.database()).unwrap_or_default();
                if !launch.is_stopped() {
                    let why = "the coordinator's job was cancelled or gave up; see coordinator.log";
                    status
                        .warnings
                        .push(format!("{why}. To resume: {}", launch.command));
                }
                // Someone may be going on with the database by hand.
                let state = status.run_state();
                status.in_state(state)
            }
        },
    )))
}
