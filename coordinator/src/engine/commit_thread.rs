//! The thread that commits, so that neither a slow disk nor another program's transaction ever
//! holds up the engine.

use super::Command;
use crate::Error;
use crate::store::{Change, Store};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

/// The gap between two tries, in which other programs can read.
const PAUSE: Duration = Duration::from_millis(250);

/// What the thread tells the engine about the batch in hand.
pub(crate) enum CommitEvent {
    /// It could not have the lock, and will try again.
    HeldUp(Error),
    Committed,
    Failed(Error),
    /// The engine stopped waiting, and these changes are not stored.
    Abandoned(Vec<Change>),
}

/// Commits each batch, and tries again for as long as `batches` stays open.
pub(super) fn run(store: &mut Store, batches: &Receiver<Vec<Change>>, engine: &Sender<Command>) {
    let tell = |event| {
        let _ = engine.send(Command::Commit(event));
    };
    while let Ok(changes) = batches.recv() {
        let last_event = loop {
            match store.commit(&changes) {
                Ok(()) => break CommitEvent::Committed,
                Err(error) if error.is_transient() => tell(CommitEvent::HeldUp(error)),
                Err(error) => break CommitEvent::Failed(error),
            }
            match batches.recv_timeout(PAUSE) {
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break CommitEvent::Abandoned(changes),
                Ok(_) => unreachable!("the engine has one commit under way at a time"),
            }
        };
        tell(last_event);
    }
}
