//! The submodule of each fibre that some points generate, with its elements numbered as they are reached.
//!
//! Every rule in this file is part of the quick form, which users store.

use super::columns::{Column, Columns};
use super::partition::mix;
use crate::MAX_TABLE_SIZE;
use crate::algebra::cayley::{Cayley, Element, at};
use crate::integer::gcd;

/// An element outside the span is named by this plus its order.
const OUTSIDE: u16 = MAX_TABLE_SIZE as u16;

#[derive(Clone)]
pub(super) struct Spans {
    /// The first point that was taken in. The others count by their displacements from it.
    pub origin: Option<Element>,
    /// For each element of each fibre, by its place in the mesh's sum: its number in the span.
    pub names: Vec<u16>,
    /// From the start of each fibre: the elements of its span, by their numbers.
    members: Vec<Element>,
    sizes: Vec<u16>,
}

pub(super) fn order(fibre: &Cayley, a: Element) -> usize {
    let orders = fibre
        .coordinates(a)
        .zip(fibre.group.factors())
        .map(|(x, factor)| factor / gcd(x, factor));
    orders.fold(1, num_integer::lcm)
}

impl Spans {
    /// Each span is that of `σ`; but a group of order 2 has only one numbering, and gets it at once.
    pub fn new(columns: &Columns) -> Self {
        let n = columns
            .columns
            .last()
            .map_or(0, |column| column.places().end);
        let (mut names, mut members) = (Vec::with_capacity(n), Vec::with_capacity(n));
        let mut sizes = Vec::with_capacity(columns.columns.len());
        for Column { fibre, .. } in &columns.columns {
            let size = if fibre.order == 2 { 2 } else { 1 };
            names.extend(fibre.elements().map(|a| {
                if a < size {
                    a
                } else {
                    OUTSIDE + order(fibre, a) as u16
                }
            }));
            members.extend(fibre.elements());
            sizes.push(size);
        }
        let mut spans = Self {
            origin: None,
            names,
            members,
            sizes,
        };
        for (j, column) in columns
            .columns
            .iter()
            .enumerate()
            .filter(|(_, column)| column.square != 0)
        {
            spans.adjoin(j, column, column.square);
        }
        spans
    }

    pub fn members(&self, j: usize, column: &Column) -> &[Element] {
        &self.members[column.start..][..usize::from(self.sizes[j])]
    }

    pub fn is_whole(&self, j: usize, column: &Column) -> bool {
        usize::from(self.sizes[j]) == column.fibre.order
    }

    /// Takes in `a, sa, s²a, …`. If the span grows, returns a hash of the relations that end each step.
    pub fn adjoin(&mut self, j: usize, column: &Column, mut a: Element) -> Option<u64> {
        let (names, members) = (
            &mut self.names[column.places()],
            &mut self.members[column.places()],
        );
        let (mut size, mut relations) = (usize::from(self.sizes[j]), 0u64);
        if at(names, a) < OUTSIDE {
            return None;
        }
        while at(names, a) >= OUTSIDE {
            let before = size;
            let multiple = loop {
                let next = column.fibre.add(members[size - before], a);
                if at(names, next) < OUTSIDE {
                    break next;
                }
                (names[usize::from(next)], members[size]) = (size as u16, next);
                size += 1;
            };
            relations = mix(relations ^ (size as u64) << 16 ^ u64::from(at(names, multiple)));
            a = column.s.get(usize::from(a)).copied().unwrap_or(0);
        }
        self.sizes[j] = size as u16;
        Some(mix(relations ^ u64::from(at(names, a))))
    }
}
