//! Calling the coordinator that an access file names, and `stop`.

use super::block_on;
use super::launch::{Jobs, SlurmRun};
use crate::arguments::Remote;
use crate::failure::{Failure, Result, note};
use medial_proto::access::Access;
use medial_proto::client::{Client, connect};
use medial_proto::{State, StopRequest};
use std::io::ErrorKind;
use std::path::Path;

pub enum Contact<T> {
    Live(T),
    /// The coordinator has gone, and left this in its access file.
    Gone(Box<Access>),
    /// The file says that it runs, yet it does not answer.
    Silent(String),
    NoFile(String),
}

/// `method` fails with the coordinator's message.
pub fn call<T>(
    path: &Path,
    address: Option<&str>,
    method: impl AsyncFn(Client) -> std::result::Result<T, String>,
) -> Result<Contact<T>> {
    let mut silence: Option<(String, String)> = None;
    // After a failed call the file is read again: the run may have ended or moved just now.
    loop {
        let access = match Access::read(path) {
            Ok(access) => access,
            Err(error) => {
                let message = format!("cannot use {}: {error}", path.display());
                let may_come =
                    matches!(error.kind(), ErrorKind::NotFound | ErrorKind::UnexpectedEof);
                return if may_come {
                    Ok(Contact::NoFile(message))
                } else {
                    Err(Failure::Input(message))
                };
            }
        };
        if access.state != State::Running {
            return Ok(Contact::Gone(access.into()));
        }
        if let Some((_, trouble)) = silence.filter(|(token, _)| *token == access.token) {
            return Ok(Contact::Silent(trouble));
        }
        let attempt = async {
            let client = connect(&access, address)
                .await
                .map_err(|error| error.to_string())?;
            method(client)
                .await
                .map_err(|message| format!("the coordinator did not answer: {message}"))
        };
        match block_on(async { Ok(attempt.await) })? {
            Ok(answer) => return Ok(Contact::Live(answer)),
            Err(trouble) => silence = Some((access.token, trouble)),
        }
    }
}

pub fn stop(
    Remote {
        access_file,
        address,
    }: &Remote,
) -> Result<()> {
    let slurm_run = SlurmRun::of(access_file);
    if let Some(slurm_run) = &slurm_run {
        slurm_run.mark_stopped()?;
    }
    let again = match &slurm_run {
        Some(slurm_run) => format!("To resume: {}", slurm_run.command),
        None => "Start the same coordinator again to resume.".to_owned(),
    };
    let cancel = |jobs| {
        slurm_run
            .as_ref()
            .map_or(Ok(()), |slurm_run| slurm_run.cancel(jobs))
    };
    let request = async |mut client: Client| {
        client
            .stop(StopRequest {})
            .await
            .map_err(|status| status.message().to_owned())
    };
    let last_status = match (call(access_file, address.as_deref(), request)?, &slurm_run) {
        // The jobs that are running end by themselves, once they have stored their work.
        (Contact::Live(_), _) => {
            note(format!("The run is stopping. {again}"));
            return cancel(Jobs::Pending);
        }
        (Contact::Gone(access), _) if access.state.has_ended() => {
            note(format!(
                "The run has already ended ({}).",
                access.last_status().run_state().name()
            ));
            return cancel(Jobs::Pending);
        }
        (Contact::Gone(access), _) => access.status,
        (_, Some(slurm_run)) => medial_coordinator::stored_status(&slurm_run.database()).ok(),
        (Contact::Silent(trouble), None) => return Err(Failure::Other(trouble)),
        (Contact::NoFile(trouble), None) => return Err(Failure::Input(trouble)),
    };
    let cancelled = cancel(Jobs::All);
    Access::stopped(last_status)
        .write(access_file)
        .map_err(|error| {
            Failure::Other(format!("cannot write {}: {error}", access_file.display()))
        })?;
    note(format!("The run is stopped. {again}"));
    cancelled
}
