//! `status` and `stop`, which may talk to a live coordinator.

use super::block_on;
use crate::arguments::{self, Remote, StatusFormat};
use crate::failure::{Failure, Result, note};
use crate::output;
use medial_proto::access::{Access, Phase};
use medial_proto::client::{Client, connect};
use medial_proto::{Status, StatusRequest, StopRequest};
use std::io::{IsTerminal, Write};
use std::time::{Duration, Instant};

const REFRESH: Duration = Duration::from_secs(1);
/// `--watch` waits this long for a coordinator that it has seen to come back.
const WATCH_PATIENCE: Duration = Duration::from_secs(15 * 60);

enum Contact<T> {
    Live(T),
    Ended(Box<Status>),
}

/// Calls the coordinator or, if its run has ended, returns the status that it left in the access file.
fn call<T, E: Into<String>>(
    remote: &Remote,
    method: impl AsyncFn(Client) -> std::result::Result<T, E>,
) -> Result<Contact<T>> {
    let path = &remote.access_file;
    let read = || Access::read(path).map_err(|error| Failure::Input(format!("cannot use {}: {error}", path.display())));
    let ended = |access: Access| {
        (access.state != Phase::Running).then(|| Contact::Ended(access.status.unwrap_or_default().into()))
    };
    let access = read()?;
    if let Some(ended) = ended(access.clone()) {
        return Ok(ended);
    }
    let answer = block_on(async {
        let client = connect(&access, remote.address.as_deref()).await.map_err(Failure::Other)?;
        method(client)
            .await
            .map_err(|error| Failure::Other(format!("the coordinator did not answer: {}", error.into())))
    });
    // The run may have ended just now.
    answer.map(Contact::Live).or_else(|failure| ended(read()?).ok_or(failure))
}

fn fetch(arguments: &arguments::Status) -> Result<Status> {
    if let Some(database) = &arguments.db {
        return Ok(medial_coordinator::stored_status(database)?);
    }
    let remote =
        Remote { access_file: arguments.access_file.clone().unwrap_or_default(), address: arguments.address.clone() };
    let get = async |mut client: Client| {
        client.get_status(StatusRequest {}).await.map_err(|status| status.message().to_owned())
    };
    Ok(match call(&remote, get)? {
        Contact::Live(response) => response.into_inner(),
        Contact::Ended(status) => *status,
    })
}

pub fn status(arguments: &arguments::Status) -> Result<()> {
    let mut last_seen: Option<Instant> = None;
    loop {
        let started = Instant::now();
        match fetch(arguments) {
            Err(Failure::Other(trouble)) if last_seen.is_some_and(|seen| seen.elapsed() < WATCH_PATIENCE) => {
                note(trouble)
            }
            status => {
                let status = status?;
                output::print(|out| match arguments.format {
                    StatusFormat::Json => writeln!(out, "{}", serde_json::to_string(&status)?),
                    StatusFormat::Table if !arguments.watch => output::status::write(out, &status),
                    StatusFormat::Table => {
                        write!(out, "{}", if std::io::stdout().is_terminal() { "\x1b[H\x1b[2J" } else { "\n" })?;
                        output::status::write(out, &status)
                    }
                })?;
                if !arguments.watch || status.state != "running" {
                    return Ok(());
                }
                last_seen = Some(Instant::now());
            }
        }
        // A large database is read less often.
        std::thread::sleep(REFRESH.max(4 * started.elapsed()));
    }
}

pub fn stop(remote: &Remote) -> Result<()> {
    let stop =
        async |mut client: Client| client.stop(StopRequest {}).await.map_err(|status| status.message().to_owned());
    note(match call(remote, stop)? {
        Contact::Live(_) => "The run is stopping. Start the same coordinator again to resume.".to_owned(),
        Contact::Ended(status) => format!("The run has already ended ({}).", status.state.escape_debug()),
    });
    Ok(())
}
