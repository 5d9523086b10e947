//! The first form: the elements of any rack, refined by their products.
//!
//! Every constant and every rule of order in this file is part of the form, which users store.

use super::Labelling;
use super::partition::{Partition, Sieve, Trace, Wanted};
use super::products::Products;
use super::search::{Child, Tree, least_leaf};
use crate::algebra::cayley::{Element, at, inverse};
use crate::cancellation::checkpoint;
use crate::single::table::Table;
use std::cmp::Ordering;

/// The steps that a search may still take. A step is about the work of looking at one product.
#[derive(Clone, Copy)]
pub(crate) struct Budget(pub u64);

impl Budget {
    pub const UNLIMITED: Self = Self(u64::MAX);
}

/// What a node, and a splitter, cost beside their products: so many steps for each element, and for themselves.
const PASSES_OF_A_NODE: usize = 3;
const STEPS_OF_A_NODE: usize = 100;
const PASSES_OF_A_SPLITTER: usize = 1;

/// `None` if the budget runs out.
pub(crate) fn labelling(table: &Table, budget: &mut Budget) -> Option<Labelling> {
    let mut tree = Elements {
        products: Products::new(table.clone()),
        sieve: Sieve::new(table.size()),
        budget,
    };
    let (elements, automorphisms) = least_leaf(&mut tree)?;
    (budget.0 > 0).then_some(Labelling {
        elements,
        automorphisms,
    })
}

struct Elements<'a> {
    products: Products,
    sieve: Sieve,
    budget: &'a mut Budget,
}

impl Elements<'_> {
    fn refine(
        &mut self,
        partition: &mut Partition,
        first: u16,
        mut wanted: Wanted,
        patience: usize,
    ) -> Option<Trace> {
        self.sieve.start_with(first);
        let (mut trace, mut idle) = (Trace::new(), 0);
        while !partition.is_discrete()
            && idle < patience
            && let Some(splitter) = self.sieve.next_splitter()
        {
            checkpoint();
            self.charge((partition.cell(splitter).len() + PASSES_OF_A_SPLITTER) * self.size());
            self.sieve.hashes.fill(0);
            self.products
                .hash(partition, splitter, &mut self.sieve.hashes);
            let before = partition.cells();
            wanted.record(&mut trace, self.sieve.split(partition))?;
            idle = if partition.cells() > before {
                0
            } else {
                idle + 1
            };
        }
        wanted
            .record(&mut trace, partition.cells() as u64)
            .map(|()| trace)
    }
}

impl Tree for Elements<'_> {
    type Node = Partition;

    fn size(&self) -> usize {
        self.products.table.size()
    }

    fn root(&mut self) -> Partition {
        let mut partition = Partition::whole(self.size());
        self.refine(&mut partition, 0, Wanted::Any, usize::MAX);
        partition
    }

    fn target<'n>(&self, node: &'n Partition) -> Option<&'n [Element]> {
        node.target(|_| true)
    }

    fn hasty_child(
        &mut self,
        parent: &Partition,
        x: Element,
        wanted: Wanted,
        patience: usize,
    ) -> Child<Partition> {
        self.charge(PASSES_OF_A_NODE * self.size() + STEPS_OF_A_NODE);
        if self.budget.0 == 0 {
            return None;
        }
        let mut partition = parent.clone();
        let cell = partition.single_out(x);
        let trace = self.refine(&mut partition, cell, wanted, patience)?;
        Some((partition, trace))
    }

    fn flaw(&mut self, sigma: &[Element], hint: Element) -> Option<[Element; 3]> {
        let (table, n) = (&self.products.table, self.size());
        let flaw = table
            .broken_product(sigma, hint)
            .map(|[x, y]| [x, y, table.product(x, y)]);
        let rows = flaw.map_or(n, |[x, ..]| (usize::from(x) + n - usize::from(hint)) % n);
        let moved = table.elements().filter(|&x| at(sigma, x) != x).count();
        self.charge(rows * moved / 3 + PASSES_OF_A_NODE * n);
        flaw
    }

    fn compare(&mut self, order: &[Element], other: &[Element]) -> Ordering {
        self.charge(self.size().pow(2));
        let (table, names) = (&self.products.table, [inverse(order), inverse(other)]);
        entries(table, order, &names[0]).cmp(entries(table, other, &names[1]))
    }

    fn charge(&mut self, steps: usize) {
        self.budget.0 = self.budget.0.saturating_sub(steps as u64);
    }
}

/// The table of a leaf, row by row.
fn entries<'a>(
    table: &'a Table,
    order: &'a [Element],
    names: &'a [Element],
) -> impl Iterator<Item = Element> + 'a {
    order
        .iter()
        .flat_map(move |&x| order.iter().map(move |&y| at(names, table.product(x, y))))
}
