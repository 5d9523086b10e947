//! Ordered partitions.
//!
//! Every rule of order in this file is part of both canonical forms, which users store.

use crate::algebra::cayley::{Element, at};
use std::cmp::Reverse;
use std::ops::Range;

/// A cell is named by the position where it starts.
#[derive(Clone)]
pub(super) struct Partition {
    /// The elements, cell by cell.
    pub order: Vec<Element>,
    pub cell_of: Vec<u16>,
    /// At the start of each cell: where it ends.
    ends: Vec<u16>,
    /// At the start of each cell: the depth at which it was split off. The largest part keeps that
    /// of the whole.
    split_depths: Vec<u16>,
    /// How many elements have been singled out.
    depth: u16,
    cells: usize,
}

impl AsRef<Self> for Partition {
    fn as_ref(&self) -> &Self {
        self
    }
}

impl Partition {
    /// One cell.
    pub fn whole(n: usize) -> Self {
        Self {
            order: (0..n as Element).collect(),
            cell_of: vec![0; n],
            ends: vec![n as u16; n],
            split_depths: vec![0; n],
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
        let start = usize::from(at(&self.cell_of, x));
        let last = self.end(start) - 1;
        let place = self.cell_with(x).iter().position(|&y| y == x);
        let place = place.expect("an element lies in its cell");
        self.order.swap(start + place, last);
        self.ends[start] = last as u16;
        self.make_cell(last..last + 1);
        self.cells += 1;
        self.depth += 1;
        last as u16
    }

    /// Where the cell that starts here ends.
    #[inline]
    pub fn end(&self, start: usize) -> usize {
        self.ends[start].into()
    }

    #[inline]
    pub fn cell(&self, start: u16) -> &[Element] {
        &self.order[start.into()..self.end(start.into())]
    }

    pub fn cell_with(&self, x: Element) -> &[Element] {
        self.cell(at(&self.cell_of, x))
    }

    pub fn starts(&self) -> impl Iterator<Item = u16> + '_ {
        std::iter::successors(Some(0), |&start| {
            let end = at(&self.ends, start);
            (usize::from(end) < self.order.len()).then_some(end)
        })
    }

    /// The first of the largest among the eligible cells that were split off last, and are not
    /// single elements. That finishes one component of a quandle before the next is begun.
    pub fn target(&self, is_eligible: impl Fn(&[Element]) -> bool) -> Option<&[Element]> {
        let is_candidate = |&start: &u16| {
            let cell = self.cell(start);
            cell.len() > 1 && is_eligible(cell)
        };
        let preference =
            |&start: &u16| Reverse((at(&self.split_depths, start), self.cell(start).len()));
        let start = self.starts().filter(is_candidate).min_by_key(preference)?;
        Some(self.cell(start))
    }

    /// Cuts the cell that starts here into its parts of equal hash, least first. Returns the start
    /// of the first of the largest parts.
    pub fn cut(&mut self, start: usize, hashes: &[u64]) -> usize {
        let end = self.end(start);
        let hash = |x: Element| hashes[usize::from(x)];
        self.order[start..end].sort_unstable_by_key(|&x| hash(x));
        let depth_of_whole = self.split_depths[start];
        let mut largest = start..start;
        let mut from = start;
        while from < end {
            let part_hash = hash(self.order[from]);
            let length = self.order[from..end]
                .iter()
                .take_while(|&&x| hash(x) == part_hash)
                .count();
            let part = from..from + length;
            self.make_cell(part.clone());
            self.split_depths[from] = self.depth;
            self.cells += usize::from(from > start);
            from = part.end;
            if length > largest.len() {
                largest = part;
            }
        }
        self.split_depths[largest.start] = depth_of_whole;
        largest.start
    }

    fn make_cell(&mut self, positions: Range<usize>) {
        let start = positions.start;
        self.ends[start] = positions.end as u16;
        for &x in &self.order[positions] {
            self.cell_of[usize::from(x)] = start as u16;
        }
    }
}
