//! One function for each command.

pub mod build;
pub mod compare;
pub mod congruences;
pub mod count;
mod dry_run;
pub mod find;
pub mod inspect;
mod launch;
pub mod make;
pub mod manual;
pub mod random;
pub mod remote;
pub mod status;
pub mod stored;
pub mod worker;

use crate::failure::{Failure, Result};

/// Sets the size of rayon's global pool, on which planning, assembling and checking run.
fn use_threads(threads: usize) -> Result<()> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build_global()
        .map_err(cannot_start)
}

fn block_on<T>(work: impl Future<Output = Result<T>>) -> Result<T> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
        .map_err(cannot_start)?;
    let outcome = runtime.block_on(work);
    // A name look-up may still hang on one of its threads.
    runtime.shutdown_background();
    outcome
}

fn cannot_start(error: impl std::fmt::Display) -> Failure {
    Failure::Other(format!("cannot start: {error}"))
}
