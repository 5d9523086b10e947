//! The threads of the program.

use crate::failure::{Failure, Result};
use medial_library::Threads;

/// Sets the size of rayon's global pool, on which planning, assembling and checking run.
pub fn use_threads(threads: Threads) -> Result<()> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads.count())
        .build_global()
        .map_err(Failure::cannot_start)
}
