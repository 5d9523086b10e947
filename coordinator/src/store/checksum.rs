//! The hashes that tie a result to its job. They are part of the database format, and guard
//! against accidents only.

use medial_core::jobs::{AnyJob, AnyPass};
use std::hash::Hasher;
use twox_hash::XxHash3_64;

/// XXH3 of the job's fields, from the seed of its pass. Each hash seeds the next, so that no text
/// is built.
pub(super) fn fingerprint(pass: u64, job: &AnyJob) -> u64 {
    let job = job.fields();
    let numbers = [job.orbits as u64, job.first, job.count].map(u64::to_le_bytes);
    let parts = [
        numbers.as_flattened(),
        job.fibres.as_bytes(),
        job.base.as_bytes(),
    ];
    parts.into_iter().fold(pass, XxHash3_64::oneshot_with_seed)
}

pub(super) fn pass_seed(pass: &AnyPass) -> u64 {
    XxHash3_64::oneshot(format!("{} {} {}", pass.method(), pass.size(), pass.class()).as_bytes())
}

/// Two results of one job are compared by this alone.
pub(crate) fn result_checksum(fingerprint: u64, partial_sum: &[u8]) -> u64 {
    XxHash3_64::oneshot_with_seed(fingerprint, partial_sum)
}

/// It covers every job of a pass and their order, but not their costs.
pub(super) fn plan_checksum(fingerprints: impl Iterator<Item = u64>) -> u64 {
    let mut hasher = XxHash3_64::new();
    for fingerprint in fingerprints {
        hasher.write(&fingerprint.to_le_bytes());
    }
    hasher.finish()
}
