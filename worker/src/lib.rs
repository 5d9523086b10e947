//! A worker: it fetches jobs from a coordinator, runs them on rayon, and reports. Internal to the workspace.

mod desk;
mod execute;
mod session;

pub use execute::{execute, host, identity};

use desk::Desk;
use medial_proto::access::{Access, Phase};
use medial_proto::client::connect;
use session::{Ending, Session};
use std::io::ErrorKind;
use std::path::PathBuf;
use std::time::Duration;
use tokio::time::{Instant, sleep, timeout};

const LONGEST_BACKOFF: Duration = Duration::from_secs(2);
/// How long a worker that must leave spends on delivering.
const FAREWELL: Duration = Duration::from_secs(4);

pub struct Options {
    pub access_file: PathBuf,
    /// Dialled in place of the addresses in the access file.
    pub address: Option<String>,
    pub threads: usize,
    /// How long to go on without a coordinator.
    pub patience: Duration,
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{0}")]
    Input(String),
    #[error("{0}")]
    Failed(String),
}

/// Works until the run ends or `quit` completes.
pub async fn work(options: &Options, quit: impl Future<Output = ()>) -> Result<(), Error> {
    let desk = Desk::new(options.threads).map_err(|error| Error::Failed(format!("cannot start threads: {error}")))?;
    let mut session = None;
    let ending = tokio::select! {
        ending = serve(options, &desk, &mut session) => ending?,
        () = quit => Ending::Leave,
    };
    if let (Ending::Leave, Some(session)) = (ending, session)
        && !matches!(timeout(FAREWELL, session.leave()).await, Ok(Ok(())))
    {
        tracing::warn!("the last results were not acknowledged; others will compute them");
    }
    tracing::info!("done, after {} jobs", desk.delivered());
    Ok(())
}

/// Connects and works, again and again. `session` holds the live connection, if there is one.
async fn serve<'a>(options: &Options, desk: &'a Desk, session: &mut Option<Session<'a>>) -> Result<Ending, Error> {
    let (path, me) = (&options.access_file, identity(options.threads));
    // A run that had already stopped when this worker started may be about to resume.
    let ended_before =
        Access::read(path).ok().filter(|access| access.state != Phase::Running).map(|access| access.token);
    let (mut last_contact, mut backoff) = (Instant::now(), Duration::ZERO);
    let mut last_warning: Option<Instant> = None;
    loop {
        let trouble = match Access::read(path) {
            Err(error)
                if matches!(
                    error.kind(),
                    ErrorKind::InvalidData | ErrorKind::IsADirectory | ErrorKind::PermissionDenied
                ) =>
            {
                return Err(Error::Input(format!("cannot use {}: {error}", path.display())));
            }
            Err(error) => format!("waiting for the access file {}: {error}", path.display()),
            Ok(access) => match access.state {
                Phase::Finished => return Ok(Ending::Over),
                Phase::Stopped | Phase::Failed if ended_before.as_ref() != Some(&access.token) => {
                    return Ok(Ending::Over);
                }
                Phase::Stopped | Phase::Failed | Phase::Interrupted => "waiting for the run to be resumed".to_owned(),
                Phase::Running => match connect(&access, options.address.as_deref()).await {
                    Err(trouble) => trouble,
                    Ok(client) => {
                        let live = session.insert(Session::new(client, me.clone(), desk));
                        let lost = match live.run().await {
                            Ok(ending) => return Ok(ending),
                            Err(status) if session::is_refusal(&status) => {
                                return Err(Error::Failed(format!("the coordinator refused: {}", status.message())));
                            }
                            Err(status) => format!("lost the coordinator: {}", status.message()),
                        };
                        if live.was_answered() {
                            (last_contact, backoff, last_warning) = (Instant::now(), Duration::ZERO, None);
                        }
                        *session = None;
                        lost
                    }
                },
            },
        };
        if last_contact.elapsed() >= options.patience {
            return Err(Error::Failed(format!("gave up after {} s; {trouble}", options.patience.as_secs())));
        }
        if last_contact.elapsed() > Duration::from_secs(1) && last_warning.is_none_or(|at| at.elapsed().as_secs() >= 60)
        {
            tracing::warn!("{trouble}; trying for up to {} s", options.patience.as_secs());
            last_warning = Some(Instant::now());
        }
        backoff = (backoff.mul_f64(1.3) + Duration::from_millis(5)).min(LONGEST_BACKOFF);
        sleep(backoff.mul_f64(rand::random_range(0.5..1.0))).await;
    }
}
