//! A run as jobs of a cluster's scheduler. This crate is internal to the workspace.
//!
//! A [`Plan`] says what the jobs ask for and run. [`submit`] queues a coordinator and its workers,
//! and leaves a [`SubmittedRun`] in the directory, by which `status` and `stop` find them. Each job
//! calls [`run_job`], which starts the coordinator or a worker and ends it before the time limit.
//!
//! Read `policy` first: it takes every decision, and touches neither clock nor queue. All that
//! differs between `slurm` and `pbs` is behind the trait in `queue`.

mod call;
mod directory;
mod job;
mod pbs;
mod plan;
mod policy;
mod queue;
mod shell;
mod slurm;
mod submission;

pub use call::on_the_path;
pub use directory::{RunDirectory, SubmittedRun};
pub use job::run_job;
pub use plan::{JOB_COMMAND, Options, Plan, Role};
pub use queue::{Jobs, Kind};
pub use shell::command_line;
pub use submission::{Submission, Submitted, scripts, submit};

use std::io;
use std::path::Path;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// What was asked cannot be done.
    #[error("{0}")]
    Refused(String),
    /// The scheduler or the file system failed.
    #[error("{0}")]
    Failed(String),
    /// A signal came, and nothing was submitted.
    #[error("Interrupted by signal {0}; nothing was submitted.")]
    Interrupted(u8),
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    fn cannot(verb: &str, path: impl AsRef<Path>, cause: io::Error) -> Self {
        let path = path.as_ref().display();
        Self::Failed(format!("cannot {verb} {path}: {cause}"))
    }
}

fn refuse<T>(cause: impl Into<String>) -> Result<T> {
    Err(Error::Refused(cause.into()))
}
