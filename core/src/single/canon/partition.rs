//! Ordered partitions, and splitting their cells by hashes.
//!
//! Every constant and every rule of order in this file is part of both canonical forms, which users store.

use crate::algebra::cayley::{Element, at};
use std::cmp::{Ordering, Reverse};
use std::collections::VecDeque;

/// A hash of each step of a refinement, and then the number of cells. It does not depend on the labels.
pub(super) type Trace = Vec<u64>;

/// A cell is named by the position where it starts.
#[derive(Clone)]
pub(super) struct Partition {
    /// The elements, cell by cell.
    pub order: Vec<Element>,
    pub cell_of: Vec<u16>,
    /// At the start of each cell: where it ends.
    ends: Vec<u16>,
    /// At the start of each cell: the depth at which it was split off. The largest part keeps that of the whole.
    births: Vec<u16>,
    depth: u16,
    cells: usize,
}

impl Partition {
    /// One cell.
    pub fn whole(n: usize) -> Self {
        let (order, ends) = ((0..n as Element).collect(), vec![n as u16; n]);
        Self {
            order,
            cell_of: vec![0; n],
            ends,
            births: vec![0; n],
            depth: 0,
            cells: 1,
        }
    }

    pub fn cells(&self) -> usize {
        self.cells
    }

    pub fn is_discrete(&self) -> bool {
        self.cells == self.order.len()
    }

    /// Gives `x` a cell of its own, at the end of its old one, and names that cell.
    pub fn single_out(&mut self, x: Element) -> u16 {
        let cell = at(&self.cell_of, x);
        let (start, last) = (usize::from(cell), usize::from(at(&self.ends, cell)) - 1);
        let place = self
            .cell(cell)
            .iter()
            .position(|&y| y == x)
            .expect("an element lies in its cell");
        self.order.swap(start + place, last);
        self.ends[start] = last as u16;
        self.mark(last, last + 1);
        self.cells += 1;
        self.depth += 1;
        last as u16
    }

    pub fn cell(&self, start: u16) -> &[Element] {
        &self.order[usize::from(start)..usize::from(at(&self.ends, start))]
    }

    pub fn starts(&self) -> impl Iterator<Item = u16> + '_ {
        let next = |&start: &u16| {
            Some(at(&self.ends, start)).filter(|&end| usize::from(end) < self.order.len())
        };
        std::iter::successors(Some(0), next)
    }

    /// The first of the largest among the youngest eligible cells that are not single elements.
    /// Taking the youngest finishes one component of a quandle before the next is begun.
    pub fn target(&self, is_eligible: impl Fn(&[Element]) -> bool) -> Option<&[Element]> {
        let cells = self
            .starts()
            .map(|start| (at(&self.births, start), self.cell(start)));
        let cells = cells.filter(|(_, cell)| cell.len() > 1 && is_eligible(cell));
        cells
            .min_by_key(|&(birth, cell)| Reverse((birth, cell.len())))
            .map(|(_, cell)| cell)
    }

    /// Makes the positions from `start` up to `end` a cell.
    fn mark(&mut self, start: usize, end: usize) {
        self.ends[start] = end as u16;
        self.order[start..end]
            .iter()
            .for_each(|&x| self.cell_of[usize::from(x)] = start as u16);
    }
}

/// Which traces are of interest.
#[derive(Clone, Copy)]
pub(super) enum Wanted<'a> {
    Any,
    AtMost(&'a Trace),
    Exactly(&'a Trace),
}

impl Wanted<'_> {
    /// Adds a step to the trace, unless that rules it out.
    pub fn record(&mut self, trace: &mut Trace, step: u64) -> Option<()> {
        if let Self::AtMost(bound) | Self::Exactly(bound) = *self {
            match (Some(&step).cmp(&bound.get(trace.len())), *self) {
                (Ordering::Equal, _) => {}
                (Ordering::Less, Self::AtMost(_)) => *self = Self::Any,
                _ => return None,
            }
        }
        trace.push(step);
        Some(())
    }
}

/// The finaliser of SplitMix64.
pub(super) fn mix(x: u64) -> u64 {
    let x = (x ^ x >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ x >> 31
}

/// A hash for each element, and the cells that are still to be used as splitters.
pub(super) struct Sieve {
    pub hashes: Vec<u64>,
    splitters: VecDeque<u16>,
    is_waiting: Vec<bool>,
}

impl Sieve {
    pub fn new(n: usize) -> Self {
        Self {
            hashes: vec![0; n],
            splitters: VecDeque::new(),
            is_waiting: vec![false; n],
        }
    }

    /// Forgets all splitters but this one.
    pub fn start_with(&mut self, first: u16) {
        self.splitters
            .drain(..)
            .for_each(|start| self.is_waiting[usize::from(start)] = false);
        self.splitters.push_back(first);
        self.is_waiting[usize::from(first)] = true;
    }

    /// Makes every cell a splitter, in order.
    pub fn wait_for_all(&mut self, partition: &Partition) {
        self.splitters.clear();
        self.splitters.extend(partition.starts());
        self.splitters
            .iter()
            .for_each(|&start| self.is_waiting[usize::from(start)] = true);
    }

    pub fn next_splitter(&mut self) -> Option<u16> {
        let splitter = self.splitters.pop_front()?;
        self.is_waiting[usize::from(splitter)] = false;
        Some(splitter)
    }

    /// Splits every cell by the hashes, least first, and returns a hash of them all.
    pub fn split(&mut self, partition: &mut Partition) -> u64 {
        let (mut step, mut start) = (0u64, 0);
        while start < partition.order.len() {
            let end = usize::from(partition.ends[start]);
            let (cell, hash) = (&mut partition.order[start..end], |&x: &Element| {
                self.hashes[usize::from(x)]
            });
            if cell[1..].iter().any(|x| hash(x) != hash(&cell[0])) {
                cell.sort_unstable_by_key(hash);
                self.cut(partition, start, end);
            }
            while start < end {
                let hash = self.hashes[usize::from(partition.order[start])];
                step = step.wrapping_add(mix(hash.wrapping_add(start as u64)));
                start = usize::from(partition.ends[start]);
            }
        }
        step
    }

    /// Cuts a sorted cell into its parts. All become splitters but the first of the largest, which adds little to them.
    fn cut(&mut self, partition: &mut Partition, start: usize, end: usize) {
        let (mut from, mut largest, birth) = (start, (0, start), partition.births[start]);
        while from < end {
            let hash = |position: usize| self.hashes[usize::from(partition.order[position])];
            let to = (from..end)
                .find(|&position| hash(position) != hash(from))
                .unwrap_or(end);
            partition.mark(from, to);
            partition.births[from] = partition.depth;
            partition.cells += usize::from(from > start);
            if to - from > largest.0 {
                largest = (to - from, from);
            }
            from = to;
        }
        partition.births[largest.1] = birth;
        let skipped = if self.is_waiting[start] {
            start
        } else {
            largest.1
        };
        let next =
            |&part: &usize| Some(usize::from(partition.ends[part])).filter(|&next| next < end);
        for part in std::iter::successors(Some(start), next).filter(|&part| part != skipped) {
            self.is_waiting[part] = true;
            self.splitters.push_back(part as u16);
        }
    }
}
