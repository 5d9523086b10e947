//! Plans a count, leases its jobs, checkpoints their partial sums in SQLite and assembles the
//! totals. This crate is internal to the workspace.
//!
//! Read `run` first. It takes a [`Request`] to its [`Answer`] through these modules:
//!
//! | Module | Does |
//! |---|---|
//! | `request` | Chooses the passes that answer a request |
//! | `plan` | Puts smaller ones in front, so that small sizes finish first |
//! | `store` | Keeps their jobs and results in the database |
//! | `leases` | Decides who computes which job; it has no thread, clock or file |
//! | `engine` | Runs the leases on one thread, and commits on another |
//! | `local` | Computes the jobs on threads of this process |
//! | `network`, `service`, `connections` | Serve them to workers over gRPC |
//! | `totals`, `stages`, `answer` | Add the partial sums up, and multiply the latin factor in |
//!
//! `status`, `results`, `verify` and `estimate` only read a database. `timing` and `forecast`
//! foretell the time left, and `shell` writes commands for the user.

mod answer;
mod connections;
mod engine;
mod error;
mod estimate;
mod forecast;
mod ids;
mod leases;
mod local;
mod network;
mod plan;
mod request;
mod results;
mod run;
mod service;
pub mod shell;
mod stages;
mod status;
mod store;
mod timing;
mod totals;
mod verify;

pub use answer::{Answer, Entry};
pub use engine::Controls;
pub use error::{BadAccessFile, BadRequest, Error, Result};
pub use estimate::Estimate;
pub use network::Network;
pub use request::{Request, Setting};
pub use results::{StoredAnswer, stored_answer};
pub use run::{Outcome, Run, Start};
pub use status::{live_access_file, stored_status};
pub use store::{Damage, NamedJob};
pub use verify::{
    Check, Fault, Route, SizesChecked, SkeletonCheck, SkeletonRoute, Unchecked, UnfinishedPasses,
    Verification, VerifyOptions, verify,
};
