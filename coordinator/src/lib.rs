//! Plans a count, leases its jobs, checkpoints their partial sums in SQLite and assembles the totals.
//! This crate is internal to the workspace.

mod answer;
mod engine;
mod leases;
mod local;
mod network;
mod request;
mod run;
mod service;
mod status;
mod store;
mod verify;

pub use answer::{Answer, Entry, StoredAnswer, stored_answer};
pub use engine::{Controls, Ending};
pub use network::Network;
pub use request::{Estimate, Request};
pub use run::{Outcome, Run};
pub use status::stored_status;
pub use verify::{Verdict, VerifyOptions, verify};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// Bad arguments, or a file of the wrong kind.
    #[error("{0}")]
    Input(String),
    #[error("{0}")]
    Failed(String),
}

pub type Result<T> = std::result::Result<T, Error>;

impl From<medial_core::Error> for Error {
    fn from(error: medial_core::Error) -> Self {
        match error {
            medial_core::Error::Input(message) => Self::Input(message),
            other => Self::Failed(other.to_string()),
        }
    }
}
