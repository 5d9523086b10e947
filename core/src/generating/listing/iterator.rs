//! A list as an iterator.
//!
//! The walk is recursive, so it runs on a thread of its own, a bounded way ahead.

use super::sink::{Flow, MeshSink, Stop};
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

/// The walking thread's end of the channel.
struct Batcher {
    batch: Vec<Mesh>,
    /// The length at which this batch is sent.
    length: usize,
    sender: SyncSender<Vec<Mesh>>,
}

impl Batcher {
    fn send(&mut self) -> Flow {
        self.length = LARGEST_BATCH.min(2 * self.length);
        let batch = std::mem::take(&mut self.batch);
        self.sender.send(batch).map_err(|_| Stop)
    }
}

impl MeshSink for Batcher {
    fn wants_next(&mut self) -> Flow<bool> {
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
            if listing.walk(shard, &mut batcher).is_ok() {
                // The last batch is not full. It is lost only if nobody waits for it.
                let _ = batcher.send();
            }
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
        let as_quandle = |rack| Quandle::try_from(rack).expect("a listed quandle is idempotent");
        Ok(self.racks().map(as_quandle))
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
