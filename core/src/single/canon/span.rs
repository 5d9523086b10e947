//! The submodule of each fibre that some displacements generate, with its elements numbered as they
//! are reached. If the displacements come in an order that does not depend on the labels, neither
//! do the numbers.
//!
//! Every rule in this file is part of the quick form, which users store.

use super::columns::{OrbitColumn, OrbitColumns};
use super::refiner::mix;
use crate::MAX_TABLE_SIZE;
use crate::algebra::cayley::{Cayley, Element, at};
use crate::integer::gcd;

/// An element outside the span is named by this plus its order.
const OUTSIDE: u16 = MAX_TABLE_SIZE as u16;

#[derive(Clone)]
pub(super) struct FibreSpans {
    /// The first point that was taken in. The others count by their displacements from it.
    pub origin: Option<Element>,
    /// For each element of each fibre, by its place in the mesh's sum: its number in the span.
    pub names: Vec<u16>,
    /// From the start of each fibre: the elements of its span, by their numbers.
    members: Vec<Element>,
    sizes: Vec<u16>,
}

/// The order of `a` in its group.
pub(super) fn order(fibre: &Cayley, a: Element) -> usize {
    let coordinates = fibre.coordinates(a).zip(fibre.group.factors());
    coordinates
        .map(|(x, factor)| factor / gcd(x, factor))
        .fold(1, num_integer::lcm)
}

impl FibreSpans {
    /// Each span is that of `σ`; but a group of order 2 has only one numbering, and gets it at
    /// once.
    pub fn new(columns: &OrbitColumns) -> Self {
        let mut spans = Self {
            origin: None,
            names: Vec::with_capacity(columns.elements()),
            members: Vec::with_capacity(columns.elements()),
            sizes: Vec::with_capacity(columns.all.len()),
        };
        for (j, column) in columns.all.iter().enumerate() {
            let fibre = column.fibre;
            let size = if fibre.order == 2 { 2 } else { 1 };
            let name = |a: Element| {
                if a < size {
                    a
                } else {
                    OUTSIDE + order(fibre, a) as u16
                }
            };
            spans.names.extend(fibre.elements().map(name));
            spans.members.extend(fibre.elements());
            spans.sizes.push(size);
            if column.square != 0 {
                spans.adjoin(j, column, column.square);
            }
        }
        spans
    }

    pub fn members(&self, j: usize, column: &OrbitColumn) -> &[Element] {
        &self.members[column.start..][..usize::from(self.sizes[j])]
    }

    pub fn is_whole(&self, j: usize, column: &OrbitColumn) -> bool {
        usize::from(self.sizes[j]) == column.fibre.order
    }

    /// Takes `a, sa, s²a, …` into the span of column `j`. If it grows, returns a hash of the
    /// relations that end each step.
    pub fn adjoin(&mut self, j: usize, column: &OrbitColumn, mut a: Element) -> Option<u64> {
        let names = &mut self.names[column.places()];
        let members = &mut self.members[column.places()];
        if at(names, a) < OUTSIDE {
            return None;
        }
        let mut size = usize::from(self.sizes[j]);
        let mut relations = 0u64;
        while at(names, a) >= OUTSIDE {
            // Each coset of the old span is the one before it plus `a`. The first sum that is not
            // new is the least multiple of `a` in the old span.
            let old_size = size;
            let multiple = loop {
                let next = column.fibre.add(members[size - old_size], a);
                if at(names, next) < OUTSIDE {
                    break next;
                }
                names[usize::from(next)] = size as u16;
                members[size] = next;
                size += 1;
            };
            relations = mix(relations ^ ((size as u64) << 16) ^ u64::from(at(names, multiple)));
            a = column.s(a);
        }
        self.sizes[j] = size as u16;
        Some(mix(relations ^ u64::from(at(names, a))))
    }
}
