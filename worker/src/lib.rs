//! A worker: it fetches jobs from a coordinator, runs them on rayon, and reports. Internal to the workspace.

mod desk;
mod execute;
mod link;
mod search;
mod session;

pub use execute::{execute, host, identity};

use desk::Desk;
use link::Link;
use medial_proto::access::Access;
use medial_proto::client::connect;
use search::{Search, Step};
use std::io::{self, ErrorKind};
use std::path::PathBuf;
use std::pin::{Pin, pin};
use std::time::Duration;
use tokio::time::{Instant, sleep};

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
    #[error("cannot use {}: {cause}", path.display())]
    AccessFile { path: PathBuf, cause: io::Error },
    #[error("cannot start threads: {0}")]
    Threads(#[from] rayon::ThreadPoolBuildError),
    #[error("the coordinator refused: {0}")]
    Refused(String),
    #[error("gave up after {} s; {trouble}", patience.as_secs())]
    GaveUp { patience: Duration, trouble: String },
}

/// Works until the run ends or `quit` completes.
pub async fn work(options: &Options, quit: impl Future<Output = ()>) -> Result<(), Error> {
    let desk = Desk::new(options.threads)?;
    serve(options, &desk, pin!(quit)).await?;
    tracing::info!("done, after {} jobs", desk.delivered());
    Ok(())
}

/// Connects and works, again and again.
async fn serve(
    options: &Options,
    desk: &Desk,
    mut quit: Pin<&mut impl Future<Output = ()>>,
) -> Result<(), Error> {
    const LASTING: [ErrorKind; 3] = [
        ErrorKind::InvalidData,
        ErrorKind::IsADirectory,
        ErrorKind::PermissionDenied,
    ];
    let (path, patience, me, start) = (
        &options.access_file,
        options.patience,
        identity(options.threads),
        Instant::now(),
    );
    let mut search = Search::new(patience, Access::read(path).ok());
    loop {
        let trouble = match Access::read(path).map(|access| (search.step(&access), access)) {
            Err(cause) if LASTING.contains(&cause.kind()) => {
                return Err(Error::AccessFile {
                    path: path.clone(),
                    cause,
                });
            }
            Err(error) => format!("waiting for the access file {}: {error}", path.display()),
            Ok((Step::Leave, _)) => return Ok(()),
            Ok((Step::Wait, _)) => "waiting for the run to be resumed".to_owned(),
            Ok((Step::Dial, access)) => {
                match unless(&mut quit, connect(&access, options.address.as_deref())).await {
                    None => return Ok(()),
                    Some(Err(error)) => error.to_string(),
                    Some(Ok(client)) => {
                        let mut link = Link::new(client, &me, desk);
                        let Err(status) = link.run(quit.as_mut()).await else {
                            return Ok(());
                        };
                        if link::is_refusal(&status) {
                            return Err(Error::Refused(status.message().into()));
                        }
                        if link.was_answered {
                            search.had_contact(start.elapsed());
                        }
                        let full = status.code() == tonic::Code::ResourceExhausted;
                        format!(
                            "{}: {}",
                            if full {
                                "turned away"
                            } else {
                                "lost the coordinator"
                            },
                            status.message()
                        )
                    }
                }
            }
        };
        let Some(retry) = search.failed(start.elapsed()) else {
            return Err(Error::GaveUp { patience, trouble });
        };
        if retry.warn {
            tracing::warn!("{trouble}; trying for up to {} s", patience.as_secs());
        }
        if unless(
            &mut quit,
            sleep(retry.pause.mul_f64(rand::random_range(0.5..1.0))),
        )
        .await
        .is_none()
        {
            return Ok(());
        }
    }
}

async fn unless<T>(quit: impl Future<Output = ()>, work: impl Future<Output = T>) -> Option<T> {
    tokio::select! {
        value = work => Some(value),
        () = quit => None,
    }
}
