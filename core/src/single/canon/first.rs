//! The first form of `docs/forms.md`: the elements of any rack, refined by their products.
//!
//! Every constant and every rule of order in this file is part of the form, which users store.

use super::Labelling;
use super::partition::Partition;
use super::products::ProductHasher;
use super::refiner::Refiner;
use super::search::{least_leaf, least_leaf_and_generators};
use super::tree::{Child, Flaw, Trace, Tree, Wanted};
use crate::algebra::cayley::{Element, at, inverse};
use crate::cancellation::checkpoint;
use crate::single::table::Table;
use std::cmp::Ordering;

/// What a search may still do. A step is about the work of looking at one product.
#[derive(Clone, Copy)]
pub(crate) struct StepBudget {
    pub steps_left: u64,
}

impl StepBudget {
    pub const UNLIMITED: Self = Self {
        steps_left: u64::MAX,
    };

    fn is_spent(self) -> bool {
        self.steps_left == 0
    }
}

// What a node, and a splitter, cost beside their products. A pass is a step for each element.
const PASSES_OF_A_NODE: usize = 3;
const STEPS_OF_A_NODE: usize = 100;
const PASSES_OF_A_SPLITTER: usize = 1;

/// `None` if the budget runs out.
pub(crate) fn labelling(table: &Table, budget: &mut StepBudget) -> Option<Labelling> {
    let least = least_leaf(&mut ElementTree::new(table, budget))?;
    // A search that was cut short may have missed the least leaf.
    (!budget.is_spent()).then_some(least)
}

/// What the search for the first form finds out about a table.
pub(crate) struct Symmetries {
    /// The elements, in canonical order.
    pub canonical_order: Vec<Element>,
    /// They generate the automorphism group.
    pub generators: Vec<Vec<Element>>,
    pub group_order: num_bigint::BigUint,
}

pub(crate) fn symmetries(table: &Table) -> Symmetries {
    let mut budget = StepBudget::UNLIMITED;
    let found = least_leaf_and_generators(&mut ElementTree::new(table, &mut budget));
    let (least, generators) = found.expect("an unlimited search finds a leaf");
    Symmetries {
        canonical_order: least.elements,
        generators: generators
            .iter()
            .map(|generator| generator.images(table.size()))
            .collect(),
        group_order: least.automorphisms,
    }
}

struct ElementTree<'a> {
    products: ProductHasher,
    refiner: Refiner,
    budget: &'a mut StepBudget,
}

impl<'a> ElementTree<'a> {
    fn new(table: &Table, budget: &'a mut StepBudget) -> Self {
        Self {
            products: ProductHasher::new(table.clone()),
            refiner: Refiner::new(table.size()),
            budget,
        }
    }

    /// Splits by the cell `first`, and then by the cells that arise. `None` if the trace is not
    /// wanted.
    fn refine(
        &mut self,
        partition: &mut Partition,
        first: u16,
        mut wanted: Wanted,
        most_idle: usize,
    ) -> Option<Trace> {
        self.refiner.start_with(first);
        let mut trace = Trace::new();
        let mut idle = 0;
        while !partition.is_discrete()
            && idle < most_idle
            && let Some(splitter) = self.refiner.next_splitter()
        {
            checkpoint();
            self.charge((partition.cell(splitter).len() + PASSES_OF_A_SPLITTER) * self.size());
            self.refiner.hashes.fill(0);
            self.products
                .hash(partition, splitter, &mut self.refiner.hashes);
            let cells_before = partition.cells();
            let step = self.refiner.split(partition);
            wanted.record(&mut trace, step)?;
            idle = if partition.cells() > cells_before {
                0
            } else {
                idle + 1
            };
        }
        wanted.record(&mut trace, partition.cells() as u64)?;
        Some(trace)
    }
}

impl Tree for ElementTree<'_> {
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

    fn partly_refined_child(
        &mut self,
        parent: &Partition,
        x: Element,
        wanted: Wanted,
        most_idle: usize,
    ) -> Option<Child<Partition>> {
        self.charge(PASSES_OF_A_NODE * self.size() + STEPS_OF_A_NODE);
        if self.budget.is_spent() {
            return None;
        }
        let mut node = parent.clone();
        let cell = node.single_out(x);
        let trace = self.refine(&mut node, cell, wanted, most_idle)?;
        Some(Child { node, trace })
    }

    fn flaw(&mut self, sigma: &[Element], hint: Element) -> Option<Flaw> {
        let table = &self.products.table;
        let n = table.size();
        let flaw = table
            .broken_product(sigma, hint)
            .map(|[x, y]| [x, y, table.product(x, y)]);
        // The rows are read from `hint` round to the flaw, and mostly only where `sigma` moves.
        let rows_read = flaw.map_or(n, |[x, ..]| (usize::from(x) + n - usize::from(hint)) % n);
        let moved = table.elements().filter(|&x| at(sigma, x) != x).count();
        self.charge(rows_read * moved / 3 + PASSES_OF_A_NODE * n);
        flaw
    }

    fn compare(&mut self, order: &[Element], other: &[Element]) -> Ordering {
        self.charge(self.size().pow(2));
        let table = &self.products.table;
        let names = inverse(order);
        let other_names = inverse(other);
        entries(table, order, &names).cmp(entries(table, other, &other_names))
    }

    fn charge(&mut self, steps: usize) {
        self.budget.steps_left = self.budget.steps_left.saturating_sub(steps as u64);
    }
}

/// The table of a leaf, row by row. `names` is the inverse of its order.
fn entries<'a>(
    table: &'a Table,
    order: &'a [Element],
    names: &'a [Element],
) -> impl Iterator<Item = Element> + 'a {
    order
        .iter()
        .flat_map(move |&x| order.iter().map(move |&y| at(names, table.product(x, y))))
}
