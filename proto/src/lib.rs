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

use medial_core::jobs::{AnyJob, AnyPass, JobFields};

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
    /// The message for a job, as yet without its representatives or skeletons.
    pub fn new(id: JobId, fingerprint: u64, job: &AnyJob) -> Self {
        let pass = job.pass();
        let fields = job.fields();
        Self {
            id: id.0,
            fingerprint,
            method: pass.method(),
            size: pass.size() as u32,
            class: match pass {
                AnyPass::Medial(pass) => pass.scope.whole().to_string(),
                AnyPass::Stage(stage) => stage.class(),
            },
            orbits: fields.orbits as u32,
            fibres: fields.fibres.to_owned(),
            base: fields.base.to_owned(),
            first: fields.first,
            count: fields.count,
            representatives: Vec::new(),
        }
    }

    /// The job that it describes, which checks its own fields when it is run.
    pub fn parse(&self) -> medial_core::Result<AnyJob> {
        let pass = AnyPass::parse(&self.method, self.size as usize, &self.class)?;
        Ok(pass.job(JobFields {
            orbits: self.orbits as usize,
            fibres: &self.fibres,
            base: &self.base,
            first: self.first,
            count: self.count,
        }))
    }
}
