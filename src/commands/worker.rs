//! `worker`.

use super::{block_on, cannot_start};
use crate::arguments::Worker;
use crate::failure::{Failure, Result};
use medial_worker::Options;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

/// How often it looks for a signal.
const POLL_INTERVAL: Duration = Duration::from_millis(50);

pub fn worker(arguments: Worker) -> Result<()> {
    let Worker {
        remote,
        threads,
        time_limit,
        patience,
    } = arguments;
    let options = Options {
        access_file: remote.access_file,
        address: remote.address,
        threads: threads.count(),
        patience,
    };
    let (signal, deadline) = (
        Arc::new(AtomicUsize::new(0)),
        time_limit.map(|limit| Instant::now() + limit),
    );
    medial_platform::catch_interruptions(&signal).map_err(cannot_start)?;
    let mut caught = 0;
    let quit = async {
        while caught == 0 && deadline.is_none_or(|deadline| Instant::now() < deadline) {
            tokio::time::sleep(POLL_INTERVAL).await;
            caught = signal.load(Ordering::Relaxed) as u8;
        }
    };
    block_on(async { Ok(medial_worker::work(&options, quit).await?) })?;
    if caught == 0 {
        Ok(())
    } else {
        Err(Failure::Signal(caught, "Interrupted.".into()))
    }
}
