//! A list as an iterator. The walk is recursive, so it runs on a thread of its own, a bounded way ahead.

use super::orderly::{Flow, Receiver, Stop};
use super::{Listing, Shard};
use crate::cancellation::{Cancellation, checkpoint};
use crate::error::refuse;
use crate::{Mesh, Quandle, Rack, Result, Structure};
use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::thread::JoinHandle;
use std::time::Duration;

/// Batches start with one mesh, so that the first comes at once, and double up to this.
const LARGEST_BATCH: usize = 256;

/// The iterator of [`Listing::meshes`]. Dropping it ends its work.
#[derive(Debug)]
pub struct Meshes {
    batch: std::vec::IntoIter<Mesh>,
    batches: mpsc::Receiver<Vec<Mesh>>,
    walker: Option<JoinHandle<()>>,
    cancellation: Cancellation,
}

impl Drop for Meshes {
    fn drop(&mut self) {
        self.cancellation.cancel();
    }
}

struct Batcher {
    batch: Vec<Mesh>,
    length: usize,
    sender: SyncSender<Vec<Mesh>>,
}

impl Batcher {
    fn send(&mut self) -> Flow {
        self.length = LARGEST_BATCH.min(2 * self.length);
        self.sender
            .send(std::mem::take(&mut self.batch))
            .map_err(|_| Stop)
    }
}

impl Receiver for Batcher {
    fn claims(&mut self) -> Flow<bool> {
        checkpoint();
        Ok(true)
    }

    fn receive(&mut self, mesh: &Mesh) -> Flow {
        self.batch.push(mesh.clone());
        if self.batch.len() == self.length {
            self.send()
        } else {
            Ok(())
        }
    }
}

impl Listing {
    /// The meshes of a shard, lazily, in the order of [`Listing::try_for_each`].
    pub fn meshes(&self, shard: Shard) -> Meshes {
        let (sender, batches) = mpsc::sync_channel(1);
        let listing = self.clone();
        let cancellation = Cancellation::default();
        let governing = cancellation.clone();
        let mut batcher = Batcher {
            batch: Vec::new(),
            length: 1,
            sender,
        };
        let walker = std::thread::spawn(move || {
            governing.govern_this_thread();
            let _ = listing
                .walk(shard, &mut batcher)
                .and_then(|()| batcher.send());
        });
        Meshes {
            batch: Vec::new().into_iter(),
            batches,
            walker: Some(walker),
            cancellation,
        }
    }

    /// The whole list, lazily.
    pub fn racks(&self) -> impl Iterator<Item = Rack> + Send + use<> {
        self.meshes(Shard::WHOLE).map(|mesh| Rack::from(&mesh))
    }

    /// The same as quandles; a list of racks is refused.
    pub fn quandles(&self) -> Result<impl Iterator<Item = Quandle> + Send + use<>> {
        if self.family.structure() != Structure::Quandles {
            refuse!(
                "this is a list of {}, and not of quandles",
                self.family.structure()
            );
        }
        Ok(self
            .racks()
            .map(|rack| Quandle::try_from(rack).expect("a listed quandle is idempotent")))
    }
}

impl Meshes {
    /// Waits at most this long, and says whether `next` would then return at once.
    #[doc(hidden)]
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

impl Iterator for Meshes {
    type Item = Mesh;

    fn next(&mut self) -> Option<Mesh> {
        while self.batch.len() == 0 {
            let Ok(batch) = self.batches.recv() else {
                // A walk that failed must not pass for a list that has ended.
                return self
                    .walker
                    .take()?
                    .join()
                    .err()
                    .map(|panic| std::panic::resume_unwind(panic));
            };
            self.batch = batch.into_iter();
        }
        self.batch.next()
    }
}
