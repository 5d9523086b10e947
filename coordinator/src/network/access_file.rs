//! Watching the access file while the run lasts.

use crate::engine::Command;
use medial_proto::State;
use medial_proto::access::Access;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::Duration;

const POLL_INTERVAL: Duration = Duration::from_secs(1);

/// A thread that writes the access file again if it is removed, and obeys a `stop` found in it.
pub(super) struct Watcher {
    /// Dropping it ends the thread.
    keep_watching: Sender<()>,
    thread: JoinHandle<()>,
}

impl Watcher {
    pub fn start(path: PathBuf, access: Access, commands: Sender<Command>) -> Self {
        let (keep_watching, dropped) = channel();
        let thread = std::thread::spawn(move || {
            while dropped.recv_timeout(POLL_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                look(&path, &access, &commands);
            }
        });
        Self {
            keep_watching,
            thread,
        }
    }

    /// Once this returns, the thread writes no more.
    pub fn stop(self) {
        drop(self.keep_watching);
        let _ = self.thread.join();
    }
}

fn look(path: &Path, access: &Access, commands: &Sender<Command>) {
    match Access::read(path) {
        // Only `stop` writes a file without addresses. It took the run for interrupted.
        Ok(found) if found.state == State::Stopped && found.addresses.is_empty() => {
            let _ = commands.send(Command::Stop(None));
        }
        Err(error) if error.kind() == ErrorKind::NotFound => {
            // If this fails, the next look tries again.
            let Ok(()) = access.write(path) else { return };
            let name = path.display();
            tracing::warn!("the access file {name} was removed, and is written again");
        }
        _ => {}
    }
}
