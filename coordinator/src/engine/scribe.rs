//! The thread that commits, so that a slow disk or another program's transaction never holds up the engine.

use super::{Command, Reply};
use crate::Error;
use crate::ids::WorkerId;
use crate::store::{Change, Store};
use medial_proto::ReportReply;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

/// The gap between two tries, in which other programs can read.
const PAUSE: Duration = Duration::from_millis(250);

/// A reply that may go out only when its results are durable.
pub(super) struct Receipt {
    pub worker: WorkerId,
    pub reply: Reply<ReportReply>,
    pub answer: ReportReply,
}

/// A commit that is under way.
pub(super) struct Commit {
    pub since: Duration,
    pub receipts: Vec<Receipt>,
    /// Why its last try failed.
    pub obstacle: Option<Error>,
}

pub(crate) enum Progress {
    HeldUp(Error),
    Committed,
    Failed(Error),
    /// The engine stopped waiting, and these changes are not stored.
    Abandoned(Vec<Change>),
}

/// Commits each batch; the next is sent only after that. It tries again for as long as `batches` stays open.
pub(super) fn write(store: &mut Store, batches: &Receiver<Vec<Change>>, engine: &Sender<Command>) {
    let tell = |progress| drop(engine.send(Command::Commit(progress)));
    while let Ok(changes) = batches.recv() {
        loop {
            match store.commit(&changes) {
                Ok(()) => break tell(Progress::Committed),
                Err(error) if error.is_transient() => tell(Progress::HeldUp(error)),
                Err(error) => break tell(Progress::Failed(error)),
            }
            if matches!(
                batches.recv_timeout(PAUSE),
                Err(RecvTimeoutError::Disconnected)
            ) {
                tell(Progress::Abandoned(changes));
                return;
            }
        }
    }
}
