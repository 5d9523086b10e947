//! A worker: it fetches jobs from a coordinator, runs them on rayon, and reports. This crate is
//! internal to the workspace.
//!
//! A worker outlives its coordinators: it keeps each result until that is acknowledged, and looks
//! in the access file for the next coordinator when one has gone. Read `serve` first, which is that
//! loop. Its decisions are made by two state machines that are handed the time: `search` while
//! there is no coordinator, and `session` on a connection. `link` makes the session's calls, `pool`
//! holds the jobs and results, and `execute` runs one job.

mod execute;
mod link;
mod pool;
mod search;
mod session;

pub use execute::{execute, host, identity};

use link::Link;
use medial_proto::Worker;
use medial_proto::access::Access;
use medial_proto::client::{DialError, connect};
use pool::JobPool;
use search::{Search, Step};
use std::io::{self, ErrorKind};
use std::path::PathBuf;
use std::pin::{Pin, pin};
use std::time::Duration;
use tokio::time::{Instant, sleep};
use tonic::Code;

/// How a worker finds its coordinator, and how it works.
pub struct Options {
    pub access_file: PathBuf,
    /// Dialled in place of the addresses in the access file.
    pub address: Option<String>,
    pub threads: usize,
    /// How long to go on without a coordinator.
    pub patience: Duration,
}

/// Why a worker ended before its run did.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot use {}: {cause}", path.display())]
    AccessFile { path: PathBuf, cause: io::Error },
    #[error("cannot start threads: {0}")]
    Threads(#[from] rayon::ThreadPoolBuildError),
    #[error("the coordinator refused: {0}")]
    Refused(String),
    #[error("gave up after {} s; {trouble}", patience.as_secs())]
    GaveUp {
        patience: Duration,
        trouble: Trouble,
    },
}

/// Why a worker has no coordinator just now. Each of these may pass.
#[derive(Debug, thiserror::Error)]
pub enum Trouble {
    #[error("waiting for the access file {}: {cause}", path.display())]
    NoAccessFile { path: PathBuf, cause: io::Error },
    #[error("waiting for the run to be resumed")]
    NotRunning,
    #[error(transparent)]
    Unreachable(DialError),
    /// The coordinator has no room for it, and says why.
    #[error("turned away: {0}")]
    TurnedAway(String),
    #[error("lost the coordinator: {0}")]
    Lost(String),
}

/// How one attempt to serve a coordinator ended.
enum Attempt {
    /// The run has ended, or the worker must quit.
    Done,
    Failed(Trouble),
    /// It failed, but only after the coordinator had answered.
    Interrupted(Trouble),
}

/// Works until the run ends or `quit` completes.
pub async fn work(options: &Options, quit: impl Future<Output = ()>) -> Result<(), Error> {
    let pool = JobPool::new(options.threads)?;
    serve(options, &pool, pin!(quit)).await?;
    tracing::info!("done, after {} jobs", pool.delivered());
    Ok(())
}

/// Connects and works, again and again.
async fn serve(
    options: &Options,
    pool: &JobPool,
    mut quit: Pin<&mut impl Future<Output = ()>>,
) -> Result<(), Error> {
    let patience = options.patience;
    let me = identity(options.threads);
    let start = Instant::now();
    let mut search = Search::new(patience, Access::read(&options.access_file).ok());
    loop {
        let trouble = match attempt(options, &me, pool, &search, quit.as_mut()).await? {
            Attempt::Done => return Ok(()),
            Attempt::Failed(trouble) => trouble,
            Attempt::Interrupted(trouble) => {
                search.had_contact(start.elapsed());
                trouble
            }
        };
        let Some(retry) = search.failed(start.elapsed()) else {
            return Err(Error::GaveUp { patience, trouble });
        };
        if retry.warn {
            tracing::warn!("{trouble}; trying for up to {} s", patience.as_secs());
        }
        // The workers that have lost one coordinator must not all dial the next at once.
        let pause = retry.pause.mul_f64(rand::random_range(0.5..1.0));
        if unless(&mut quit, sleep(pause)).await.is_none() {
            return Ok(());
        }
    }
}

/// Reads the access file, and serves the coordinator that it names. An error is one that will last.
async fn attempt(
    options: &Options,
    me: &Worker,
    pool: &JobPool,
    search: &Search,
    mut quit: Pin<&mut impl Future<Output = ()>>,
) -> Result<Attempt, Error> {
    let path = options.access_file.clone();
    let access = match Access::read(&path) {
        Ok(access) => access,
        Err(cause) if will_last(&cause) => return Err(Error::AccessFile { path, cause }),
        Err(cause) => return Ok(Attempt::Failed(Trouble::NoAccessFile { path, cause })),
    };
    match search.step(&access) {
        Step::Leave => return Ok(Attempt::Done),
        Step::Wait => return Ok(Attempt::Failed(Trouble::NotRunning)),
        Step::Dial => {}
    }
    let client = match unless(&mut quit, connect(&access, options.address.as_deref())).await {
        None => return Ok(Attempt::Done),
        Some(Err(error)) => return Ok(Attempt::Failed(Trouble::Unreachable(error))),
        Some(Ok(client)) => client,
    };

    let mut link = Link::new(client, me, pool);
    let Err(status) = link.run(quit).await else {
        return Ok(Attempt::Done);
    };
    let message = status.message().to_owned();
    if link::is_refusal(&status) {
        return Err(Error::Refused(message));
    }
    let trouble = match status.code() {
        Code::ResourceExhausted => Trouble::TurnedAway(message),
        _ => Trouble::Lost(message),
    };
    if link.was_answered {
        Ok(Attempt::Interrupted(trouble))
    } else {
        Ok(Attempt::Failed(trouble))
    }
}

/// Whether waiting will not make the access file readable.
fn will_last(cause: &io::Error) -> bool {
    matches!(
        cause.kind(),
        ErrorKind::InvalidData | ErrorKind::IsADirectory | ErrorKind::PermissionDenied
    )
}

/// The value of `work`, or `None` if `quit` completes first.
async fn unless<T>(quit: impl Future<Output = ()>, work: impl Future<Output = T>) -> Option<T> {
    tokio::select! {
        value = work => Some(value),
        () = quit => None,
    }
}
