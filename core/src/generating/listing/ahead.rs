//! A recursive walk as an iterator. It runs on a thread of its own, a bounded way ahead.

use super::sink::{OrStop, Stop};
use crate::cancellation::Cancellation;
use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::thread::JoinHandle;
use std::time::Duration;

/// Batches start with one item, so that the first comes at once, and double up to this.
const LARGEST_BATCH: usize = 256;

/// The items of a walk. Dropping it ends the walk.
#[derive(Debug)]
pub struct WalkAhead<T> {
    batch: std::vec::IntoIter<T>,
    batches: mpsc::Receiver<Vec<T>>,
    walker: Option<JoinHandle<()>>,
    cancellation: Cancellation,
}

/// The walking thread's end of the channel.
pub(super) struct Batcher<T> {
    batch: Vec<T>,
    /// The length at which this batch is sent.
    length: usize,
    sender: SyncSender<Vec<T>>,
}

impl<T> Batcher<T> {
    pub fn push(&mut self, item: T) -> OrStop {
        self.batch.push(item);
        if self.batch.len() == self.length {
            self.send()
        } else {
            Ok(())
        }
    }

    fn send(&mut self) -> OrStop {
        self.length = LARGEST_BATCH.min(2 * self.length);
        let batch = std::mem::take(&mut self.batch);
        self.sender.send(batch).map_err(|_| Stop)
    }
}

impl<T: Send + 'static> WalkAhead<T> {
    pub(super) fn start(walk: impl FnOnce(&mut Batcher<T>) -> OrStop + Send + 'static) -> Self {
        let (sender, batches) = mpsc::sync_channel(1);
        let cancellation = Cancellation::default();
        let governing = cancellation.clone();
        let mut batcher = Batcher {
            batch: Vec::new(),
            length: 1,
            sender,
        };
        let walker = std::thread::spawn(move || {
            governing.govern_this_thread();
            if walk(&mut batcher).is_ok() {
                // The last batch is not full. It is lost only if nobody waits for it.
                let _ = batcher.send();
            }
        });
        Self {
            batch: Vec::new().into_iter(),
            batches,
            walker: Some(walker),
            cancellation,
        }
    }

    /// Waits at most this long, and says whether `next` would then return at once.
    pub fn is_ready(&mut self, patience: Duration) -> bool {
        while self.batch.len() == 0 {
            match self.batches.recv_timeout(patience) {
                Ok(batch) => self.batch = batch.into_iter(),
                Err(error) => return error == RecvTimeoutError::Disconnected,
            }
        }
        true
    }
}

impl<T> Iterator for WalkAhead<T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        while self.batch.len() == 0 {
            let Ok(batch) = self.batches.recv() else {
                // A walk that failed must not pass for a list that has ended.
                let walker = self.walker.take()?;
                if let Err(panic) = walker.join() {
                    std::panic::resume_unwind(panic);
                }
                return None;
            };
            self.batch = batch.into_iter();
        }
        self.batch.next()
    }
}

impl<T> Drop for WalkAhead<T> {
    fn drop(&mut self) {
        self.cancellation.cancel();
    }
}
