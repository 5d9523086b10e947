//! Plans a count, leases its jobs, checkpoints their partial sums in SQLite and assembles the totals.
//! This crate is internal to the workspace.

mod answer;
mod door;
mod engine;
mod error;
mod estimate;
mod ids;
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
pub use engine::Controls;
pub use error::{Error, Result};
pub use estimate::Estimate;
pub use network::Network;
pub use request::{Request, Setting};
pub use run::{Outcome, Run, Start};
pub use status::{live_access_file, stored_status};
pub use verify::{Verdict, VerifyOptions, verify};
