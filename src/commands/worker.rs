//! `worker`.

use super::{block_on, cannot_start};
use crate::arguments::Worker;
use crate::failure::{Failure, Result};
use medial_worker::Options;
use std::time::Duration;
use tokio::signal::unix::{SignalKind, signal};

pub fn worker(arguments: Worker) -> Result<()> {
    let Worker { remote, threads, time_limit, patience } = arguments;
    let options =
        Options { access_file: remote.access_file, address: remote.address, threads: threads.count(), patience };
    block_on(async {
        let kinds = [SignalKind::interrupt(), SignalKind::terminate()];
        let (mut interrupt, mut terminate) =
            (signal(kinds[0]).map_err(cannot_start)?, signal(kinds[1]).map_err(cannot_start)?);
        let mut caught = None;
        let quit = async {
            caught = tokio::select! {
                _ = interrupt.recv() => Some(kinds[0]),
                _ = terminate.recv() => Some(kinds[1]),
                () = tokio::time::sleep(time_limit.unwrap_or(Duration::MAX)), if time_limit.is_some() => None,
            };
        };
        medial_worker::work(&options, quit).await?;
        match caught {
            Some(kind) => Err(Failure::Signal(kind.as_raw_value() as u8, "Interrupted.".into())),
            None => Ok(()),
        }
    })
}
