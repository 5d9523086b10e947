//! Sharing a list among threads, in an order that does not depend on their number, and in bounded
//! memory.
//!
//! Every thread walks the whole tree, and so meets the same candidates. These are cut into blocks,
//! which go to the threads in turn. A thread tests and renders only its own blocks, and the writer
//! takes a block from each thread in the same turn.

use super::sink::{MeshSink, OrStop, Stop};
use super::{Listing, Shard};
use crate::Mesh;
use std::io::{self, Write};
use std::sync::mpsc::{SyncSender, sync_channel};

const CANDIDATES_IN_A_BLOCK: usize = 512;
/// How far a thread may be ahead of the writer.
const BLOCKS_IN_FLIGHT: usize = 8;

#[derive(Default)]
struct RenderedBlock {
    bytes: Vec<u8>,
    meshes: u64,
}

/// One thread's sink.
struct BlockRenderer<'a, R> {
    render: &'a R,
    sender: SyncSender<RenderedBlock>,
    threads: usize,
    /// The other threads' blocks before this one's next; 0 within its own.
    blocks_to_skip: usize,
    /// In the present block.
    candidates_left: usize,
    block: RenderedBlock,
}

impl<R> BlockRenderer<'_, R> {
    /// Sends the present block, if it is this thread's, and starts the next.
    fn end_block(&mut self) -> OrStop {
        self.candidates_left = CANDIDATES_IN_A_BLOCK;
        if self.blocks_to_skip > 0 {
            self.blocks_to_skip -= 1;
            return Ok(());
        }
        self.blocks_to_skip = self.threads - 1;
        let empty = RenderedBlock {
            bytes: Vec::with_capacity(self.block.bytes.len()),
            meshes: 0,
        };
        let full = std::mem::replace(&mut self.block, empty);
        self.sender.send(full).map_err(|_| Stop)
    }
}

impl<R: Fn(&Mesh, &mut Vec<u8>)> MeshSink for BlockRenderer<'_, R> {
    fn wants_next(&mut self) -> OrStop<bool> {
        if self.candidates_left == 0 {
            self.end_block()?;
        }
        self.candidates_left -= 1;
        Ok(self.blocks_to_skip == 0)
    }

    fn receive(&mut self, mesh: &Mesh) -> OrStop {
        (self.render)(mesh, &mut self.block.bytes);
        self.block.meshes += 1;
        Ok(())
    }
}

impl Listing {
    /// Renders the meshes of a shard on several threads, and writes them in the order of
    /// [`Listing::try_for_each`]. Returns how many there were.
    pub fn write(
        &self,
        shard: Shard,
        threads: usize,
        render: impl Fn(&Mesh, &mut Vec<u8>) + Sync,
        out: &mut impl Write,
    ) -> io::Result<u64> {
        let threads = threads.max(1);
        std::thread::scope(|scope| {
            let mut queues = Vec::new();
            for thread in 0..threads {
                let (sender, queue) = sync_channel(BLOCKS_IN_FLIGHT);
                queues.push(queue);
                let mut renderer = BlockRenderer {
                    render: &render,
                    sender,
                    threads,
                    blocks_to_skip: thread,
                    candidates_left: CANDIDATES_IN_A_BLOCK,
                    block: RenderedBlock::default(),
                };
                std::thread::Builder::new().spawn_scoped(scope, move || {
                    self.walk(shard, &mut renderer)?;
                    renderer.end_block()
                })?;
            }
            let mut meshes = 0;
            for queue in queues.iter().cycle() {
                // The list has ended when a thread has no block at its turn.
                let Ok(block) = queue.recv() else { break };
                out.write_all(&block.bytes)?;
                meshes += block.meshes;
            }
            Ok(meshes)
        })
    }
}
