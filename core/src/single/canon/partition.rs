//! Ordered partitions of a quandle, refined by its products.
//!
//! Every constant and every rule of order in this file is part of the canonical form, which users store.

use crate::MAX_TABLE_SIZE;
use crate::algebra::cayley::{Element, at};
use crate::single::table::Table;
use std::cmp::{Ordering, Reverse};
use std::collections::VecDeque;
use std::sync::LazyLock;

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
    pub fn cell(&self, start: u16) -> &[Element] {
        &self.order[usize::from(start)..usize::from(at(&self.ends, start))]
    }

    pub fn starts(&self) -> impl Iterator<Item = u16> + '_ {
        let next = |&start: &u16| Some(at(&self.ends, start)).filter(|&end| usize::from(end) < self.order.len());
        std::iter::successors(Some(0), next)
    }

    /// The first of the largest among the youngest cells that are not single elements.
    /// Taking the youngest finishes one component of a quandle before the next is begun.
    pub fn target(&self) -> Option<&[Element]> {
        let cells =
            self.starts().map(|start| (at(&self.births, start), self.cell(start))).filter(|(_, cell)| cell.len() > 1);
        cells.min_by_key(|&(birth, cell)| Reverse((birth, cell.len()))).map(|(_, cell)| cell)
    }

    /// Makes the positions from `start` up to `end` a cell.
    fn mark(&mut self, start: usize, end: usize) {
        self.ends[start] = end as u16;
        self.order[start..end].iter().for_each(|&x| self.cell_of[usize::from(x)] = start as u16);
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
    fn record(&mut self, trace: &mut Trace, step: u64) -> Option<()> {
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
fn mix(x: u64) -> u64 {
    let x = (x ^ x >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ x >> 31
}

/// The name of no cell: it stands for a product `x*y = y`.
const FIXED: usize = MAX_TABLE_SIZE;

/// For each cell, a number for each of the four ways in which it can meet an element in a product.
static SALTS: LazyLock<Vec<[u64; 4]>> =
    LazyLock::new(|| (0..=FIXED as u64).map(|cell| [1, 2, 3, 4].map(|role| mix(4 * cell + role))).collect());

pub(super) struct Refiner<'a> {
    table: &'a Table,
    transposed: Table,
    hashes: Vec<u64>,
    splitters: VecDeque<u16>,
    is_waiting: Vec<bool>,
}

impl<'a> Refiner<'a> {
    pub fn new(table: &'a Table) -> Self {
        let (n, transposed) = (table.size(), table.transposed());
        Self { table, transposed, hashes: vec![0; n], splitters: VecDeque::new(), is_waiting: vec![false; n] }
    }

    pub fn root(&mut self) -> Partition {
        let n = self.table.size();
        let (order, ends) = (self.table.elements().collect(), vec![n as u16; n]);
        let mut partition = Partition { order, cell_of: vec![0; n], ends, births: vec![0; n], depth: 0, cells: 1 };
        self.refine(&mut partition, 0, Wanted::Any, usize::MAX);
        partition
    }

    /// Gives `x` a cell of its own, at the end of its old one, and refines.
    pub fn child(&mut self, parent: &Partition, x: Element, wanted: Wanted) -> Option<(Partition, Trace)> {
        self.hasty_child(parent, x, wanted, usize::MAX)
    }

    /// Stops refining after `patience` splitters in a row that split nothing. It is no node of the search tree.
    pub fn hasty_child(
        &mut self,
        parent: &Partition,
        x: Element,
        wanted: Wanted,
        patience: usize,
    ) -> Option<(Partition, Trace)> {
        let mut partition = parent.clone();
        let cell = at(&parent.cell_of, x);
        let (start, last) = (usize::from(cell), usize::from(at(&parent.ends, cell)) - 1);
        partition.order.swap(start + parent.cell(cell).iter().position(|&y| y == x)?, last);
        partition.ends[start] = last as u16;
        partition.mark(last, last + 1);
        partition.cells += 1;
        partition.depth += 1;
        let trace = self.refine(&mut partition, last as u16, wanted, patience)?;
        Some((partition, trace))
    }

    fn refine(&mut self, partition: &mut Partition, first: u16, mut wanted: Wanted, patience: usize) -> Option<Trace> {
        self.splitters.drain(..).for_each(|start| self.is_waiting[usize::from(start)] = false);
        self.splitters.push_back(first);
        let (mut trace, mut idle) = (Trace::new(), 0);
        while partition.cells < partition.order.len()
            && idle < patience
            && let Some(splitter) = self.splitters.pop_front()
        {
            self.is_waiting[usize::from(splitter)] = false;
            self.hash_products(partition, splitter);
            let before = partition.cells;
            wanted.record(&mut trace, self.split(partition))?;
            idle = if partition.cells > before { 0 } else { idle + 1 };
        }
        wanted.record(&mut trace, partition.cells as u64).map(|()| trace)
    }

    /// Gives each element the sum of the salts of the cells that it meets in products with the splitter.
    fn hash_products(&mut self, partition: &Partition, splitter: u16) {
        let (salts, hashes, cells) = (SALTS.as_slice(), self.hashes.as_mut_slice(), partition.cell_of.as_slice());
        hashes.fill(0);
        let mut meet = |other: usize, product: Element, fixed: bool, role: usize| {
            let product = usize::from(product);
            let cell = if fixed { FIXED } else { usize::from(cells[product]) };
            hashes[other] = hashes[other].wrapping_add(salts[cell][role]);
            if !fixed {
                hashes[product] = hashes[product].wrapping_add(salts[usize::from(cells[other])][role + 1]);
            }
        };
        for &s in partition.cell(splitter) {
            self.table.row(s).iter().enumerate().for_each(|(y, &z)| meet(y, z, usize::from(z) == y, 0));
            self.transposed.row(s).iter().enumerate().for_each(|(x, &z)| meet(x, z, z == s, 2));
        }
    }

    /// Splits every cell by the hashes, least first, and returns a hash of them all.
    fn split(&mut self, partition: &mut Partition) -> u64 {
        let (mut step, mut start) = (0u64, 0);
        while start < partition.order.len() {
            let end = usize::from(partition.ends[start]);
            let (cell, hash) = (&mut partition.order[start..end], |&x: &Element| self.hashes[usize::from(x)]);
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
            let to = (from..end).find(|&position| hash(position) != hash(from)).unwrap_or(end);
            partition.mark(from, to);
            partition.births[from] = partition.depth;
            partition.cells += usize::from(from > start);
            if to - from > largest.0 {
                largest = (to - from, from);
            }
            from = to;
        }
        partition.births[largest.1] = birth;
        let skipped = if self.is_waiting[start] { start } else { largest.1 };
        let next = |&part: &usize| Some(usize::from(partition.ends[part])).filter(|&next| next < end);
        for part in std::iter::successors(Some(start), next).filter(|&part| part != skipped) {
            self.is_waiting[part] = true;
            self.splitters.push_back(part as u16);
        }
    }
}
