//! Splitting the cells of a partition by hashes.
//!
//! A *splitter* is a cell by whose relation to each element the others are split. Each new cell
//! waits in a queue for its turn as one.
//!
//! Every constant and every rule of order in this file is part of both canonical forms, which users
//! store.

use super::partition::Partition;
use std::collections::VecDeque;

/// The finaliser of SplitMix64.
pub(super) fn mix(x: u64) -> u64 {
    let x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

/// Hashes are added up, so that the order of their terms does not matter.
#[inline]
pub(super) fn add_hash(sum: &mut u64, term: u64) {
    *sum = sum.wrapping_add(term);
}

/// A hash for each element, and the cells that are still to be used as splitters.
pub(super) struct Refiner {
    pub hashes: Vec<u64>,
    splitters: VecDeque<u16>,
    /// At the start of each cell: whether it is among the splitters.
    is_waiting: Vec<bool>,
}

impl Refiner {
    pub fn new(n: usize) -> Self {
        Self {
            hashes: vec![0; n],
            splitters: VecDeque::new(),
            is_waiting: vec![false; n],
        }
    }

    /// Forgets all splitters but this one.
    pub fn start_with(&mut self, first: u16) {
        while self.next_splitter().is_some() {}
        self.enqueue(first);
    }

    /// Makes every cell a splitter, in order.
    pub fn start_with_all(&mut self, partition: &Partition) {
        self.splitters.clear();
        for start in partition.starts() {
            self.enqueue(start);
        }
    }

    fn enqueue(&mut self, start: u16) {
        self.is_waiting[usize::from(start)] = true;
        self.splitters.push_back(start);
    }

    pub fn next_splitter(&mut self) -> Option<u16> {
        let splitter = self.splitters.pop_front()?;
        self.is_waiting[usize::from(splitter)] = false;
        Some(splitter)
    }

    /// Splits every cell by the hashes, least first, and returns a hash of them all.
    pub fn split(&mut self, partition: &mut Partition) -> u64 {
        let mut step = 0;
        let mut start = 0;
        while start < partition.order.len() {
            let end = partition.end(start);
            let cell = &partition.order[start..end];
            let first_hash = self.hashes[usize::from(cell[0])];
            if cell[1..]
                .iter()
                .any(|&x| self.hashes[usize::from(x)] != first_hash)
            {
                self.cut(partition, start);
            }
            // Each part of the cell adds its hash and its position.
            while start < end {
                let hash = self.hashes[usize::from(partition.order[start])];
                add_hash(&mut step, mix(hash.wrapping_add(start as u64)));
                start = partition.end(start);
            }
        }
        step
    }

    /// Cuts a cell into its parts, and makes splitters of them.
    fn cut(&mut self, partition: &mut Partition, start: usize) {
        let end = partition.end(start);
        let largest = partition.cut(start, &self.hashes);
        // If the whole is in the queue, it now stands for the first part. Otherwise it has been
        // used, and the largest part adds little to it and the others.
        let skipped = if self.is_waiting[start] {
            start
        } else {
            largest
        };
        let mut part = start;
        while part < end {
            if part != skipped {
                self.enqueue(part as u16);
            }
            part = partition.end(part);
        }
    }
}
