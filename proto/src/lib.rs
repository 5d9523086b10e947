//! The gRPC contract of `medial.proto`, and the access file by which callers find a coordinator.
//!
//! The contract is stable; this crate's Rust items are internal to the workspace. Read
//! `medial.proto` first: the messages and the service are generated from it.

pub mod access;
pub mod client;
mod ids;
mod state;

// It is included, so that rustfmt leaves it as `tests/generated.rs` wrote it.
mod generated {
    include!("generated.rs");
}
pub use generated::*;
pub use ids::{JobId, LeaseId};
pub use state::{State, WorkerState};

use medial_core::jobs;

pub const PROTOCOL_VERSION: u32 = 1;
/// The name in the coordinator's certificate. That is pinned, so any address will do.
pub const SERVER_NAME: &str = "medial-coordinator";
pub const MAX_REQUEST_BYTES: usize = 4 << 20;
pub const MAX_REPLY_BYTES: usize = 16 << 20;

impl Worker {
    /// The newest job format that it takes. A worker of the first release names only one.
    pub fn newest_format(&self) -> u32 {
        self.job_format.max(self.newest_job_format)
    }
}

impl Job {
    /// The message for a job, as yet without its representatives.
    pub fn new(id: JobId, fingerprint: u64, job: &jobs::Job) -> Self {
        Self {
            id: id.0,
            fingerprint,
            method: job.pass.method.to_string(),
            size: job.pass.size as u32,
            class: job.pass.scope.whole().to_string(),
            orbits: job.orbits as u32,
            fibres: job.fibres.to_string(),
            base: job.base.to_string(),
            first: job.first,
            count: job.count,
            representatives: Vec::new(),
        }
    }

    /// The job that it describes, which checks its own fields when it is run.
    pub fn parse(&self) -> medial_core::Result<jobs::Job> {
        Ok(jobs::Job {
            pass: jobs::Pass {
                method: self.method.parse()?,
                size: self.size as usize,
                scope: self.class.parse()?,
            },
            orbits: self.orbits as usize,
            fibres: self.fibres.as_str().into(),
            base: self.base.as_str().into(),
            first: self.first,
            count: self.count,
        })
    }
}
