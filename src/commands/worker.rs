//! `worker`.

use crate::arguments::Worker;
use crate::failure::{Failure, Result};
use medial_library::run::block_on;
use medial_worker::Options;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

/// How often it looks for a signal.
const POLL_INTERVAL: Duration = Duration::from_millis(50);

pub fn worker(arguments: Worker) -> Result<()> {
    let options = Options {
        access_file: arguments.access.access_file,
        address: arguments.access.address,
        threads: arguments.threads.or_all_cores().count(),
        patience: arguments.patience,
    };
    let deadline = arguments.time_limit.map(|limit| Instant::now() + limit);
    let signal = Arc::new(AtomicUsize::new(0));
    medial_platform::catch_interruptions(&signal).map_err(Failure::cannot_start)?;

    // The signal that made it leave. One that comes after the work has ended does not count.
    let mut caught = 0;
    let time_to_leave = async {
        while caught == 0 && deadline.is_none_or(|deadline| Instant::now() < deadline) {
            tokio::time::sleep(POLL_INTERVAL).await;
            caught = signal.load(Ordering::Relaxed) as u8;
        }
    };
    block_on(medial_worker::work(&options, time_to_leave))??;
    if caught == 0 {
        return Ok(());
    }
    Err(Failure::Signal {
        number: caught,
        message: "Interrupted.".into(),
    })
}
