//! Running one job, in a worker process or inside `count`.

use medial_core::jobs::JOB_FORMAT;
use medial_proto::job_result::Outcome;
use medial_proto::{JobId, JobResult, LeaseId, PROTOCOL_VERSION, Worker};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// This machine's name, in characters that are safe anywhere.
pub fn host() -> String {
    let name = gethostname::gethostname().to_string_lossy().into_owned();
    name.chars()
        .filter(|c| c.is_ascii_alphanumeric() || ".-_".contains(*c))
        .take(64)
        .collect()
}

/// How this process introduces itself. The random part tells apart containers that share a host
/// name and a pid.
pub fn identity(threads: usize) -> Worker {
    Worker {
        protocol_version: PROTOCOL_VERSION,
        // A coordinator of the first release reads only this field, and wants exactly 1.
        job_format: 1,
        newest_job_format: JOB_FORMAT,
        name: format!(
            "{}:{}:{:06x}",
            host(),
            std::process::id(),
            rand::random::<u32>() >> 8
        ),
        program_version: env!("CARGO_PKG_VERSION").to_owned(),
        threads: threads as u32,
    }
}

/// Times `compute`, and turns an error or a panic into a failure of this one job.
pub fn execute<Sum: ToString>(
    job: impl Into<JobId>,
    fingerprint: u64,
    lease: impl Into<LeaseId>,
    compute: impl FnOnce() -> medial_core::Result<Sum>,
) -> JobResult {
    let JobId(job) = job.into();
    let LeaseId(lease) = lease.into();
    let start = cpu_time::ThreadTime::now();
    let outcome = match catch_unwind(AssertUnwindSafe(compute)) {
        Ok(Ok(sum)) => Outcome::PartialSum(sum.to_string()),
        Ok(Err(error)) => Outcome::Failure(error.to_string()),
        Err(_) => Outcome::Failure("the computation panicked".to_owned()),
    };
    JobResult {
        job,
        fingerprint,
        lease,
        cpu_nanoseconds: start.elapsed().as_nanos() as u64,
        outcome: Some(outcome),
    }
}
