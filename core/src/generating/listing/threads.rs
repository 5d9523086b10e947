//! Sharing a list among threads, in an order that does not depend on their number, and in bounded memory.
//!
//! Every thread walks the whole tree, but tests and renders only every so-manieth block of its leaves.

use super::orderly::{Flow, Receiver, Stop};
use super::{Listing, Shard};
use crate::Mesh;
use std::io::{self, Write};
use std::sync::mpsc::sync_channel;

const LEAVES_IN_A_BLOCK: usize = 512;
const BLOCKS_IN_FLIGHT: usize = 8;

#[derive(Default)]
struct Block {
    bytes: Vec<u8>,
    meshes: u64,
}

struct Share<'a, R, S> {
    render: &'a R,
    send: S,
    threads: usize,
    /// The blocks before this thread's next one, and the leaves left in the present one.
    wait: usize,
    left: usize,
    block: Block,
}

impl<R: Fn(&Mesh, &mut Vec<u8>), S: FnMut(Block) -> Flow> Share<'_, R, S> {
    fn end_block(&mut self) -> Flow {
        self.left = LEAVES_IN_A_BLOCK;
        if self.wait > 0 {
            self.wait -= 1;
            return Ok(());
        }
        self.wait = self.threads - 1;
        let empty = Block {
            bytes: Vec::with_capacity(self.block.bytes.len()),
            meshes: 0,
        };
        (self.send)(std::mem::replace(&mut self.block, empty))
    }
}

impl<R: Fn(&Mesh, &mut Vec<u8>), S: FnMut(Block) -> Flow> Receiver for Share<'_, R, S> {
    fn claims(&mut self) -> Flow<bool> {
        if self.left == 0 {
            self.end_block()?;
        }
        self.left -= 1;
        Ok(self.wait == 0)
    }

    fn receive(&mut self, mesh: &Mesh) -> Flow {
        (self.render)(mesh, &mut self.block.bytes);
        self.block.meshes += 1;
        Ok(())
    }
}

impl Listing {
    /// Renders the meshes of a shard on several threads, and writes them in the order of [`Listing::try_for_each`].
    /// Returns how many there were.
    pub fn write(
        &self,
        shard: Shard,
        threads: usize,
        render: impl Fn(&Mesh, &mut Vec<u8>) + Sync,
        out: &mut impl Write,
    ) -> io::Result<u64> {
        let (threads, render) = (threads.max(1), &render);
        std::thread::scope(|scope| {
            let mut queues = Vec::new();
            for wait in 0..threads {
                let (sender, queue) = sync_channel::<Block>(BLOCKS_IN_FLIGHT);
                queues.push(queue);
                std::thread::Builder::new().spawn_scoped(scope, move || {
                    let send = |block: Block| sender.send(block).map_err(|_| Stop);
                    let mut share = Share {
                        render,
                        send,
                        threads,
                        wait,
                        left: LEAVES_IN_A_BLOCK,
                        block: Block::default(),
                    };
                    self.walk(shard, &mut share)
                        .and_then(|()| share.end_block())
                })?;
            }
            let mut meshes = 0;
            for block in queues.iter().cycle().map_while(|queue| queue.recv().ok()) {
                out.write_all(&block.bytes)?;
                meshes += block.meshes;
            }
            Ok(meshes)
        })
    }
}
