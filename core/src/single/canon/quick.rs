//! The quick form: the points of a medial rack, refined by its columns.
//!
//! Every constant and every rule of order in this file is part of the form, which users store.

use super::Labelling;
use super::columns::Columns;
use super::partition::{Partition, Sieve, Trace, Wanted, mix};
use super::search::{Child, Tree, least_leaf};
use super::span::{self, Spans};
use crate::algebra::cayley::{Element, Map, at, compose, inverse};
use crate::cancellation::checkpoint;
use crate::integer::Product;
use crate::single::mesh::Mesh;
use crate::single::table::Table;
use std::borrow::Borrow;
use std::cmp::Ordering;

/// `elements` are those of the table, in the order of the mesh's sum.
pub(crate) fn labelling(table: &Table, mesh: &Mesh, elements: &[Element]) -> Labelling {
    let columns = Columns::new(table, mesh, elements);
    let (sieve, k) = (Sieve::new(columns.points()), columns.columns.len());
    let mut tree = Points {
        table,
        elements,
        columns: &columns,
        sieve,
        news: vec![None; k],
        cosets: Vec::new(),
    };
    let (order, mut automorphisms) =
        least_leaf(&mut tree).expect("with no rival, the first leaf is the best so far");
    // Each orbit can be shifted by itself, in as many ways as one of its points has elements.
    let mut shifts = Product::one();
    for column in columns
        .columns
        .iter()
        .filter(|column| column.fibre.order > 1)
    {
        shifts.times((column.fibre.order / column.points.len()) as u128, 1);
    }
    automorphisms *= shifts.value();
    Labelling {
        elements: tree.elements_for(&order),
        automorphisms,
    }
}

#[derive(Clone)]
struct Node {
    partition: Partition,
    spans: Spans,
    /// Whether each point has been taken into the spans, as it is once it has a cell of its own.
    is_taken: Vec<bool>,
    /// Whether some point of each orbit has.
    is_anchored: Vec<bool>,
}

impl Borrow<Partition> for Node {
    fn borrow(&self) -> &Partition {
        &self.partition
    }
}

struct Points<'a> {
    table: &'a Table,
    elements: &'a [Element],
    columns: &'a Columns<'a>,
    sieve: Sieve,
    /// The columns that are due to be surveyed, each with a hash of how its span grew.
    news: Vec<Option<u64>>,
    /// For each element of the fibre under survey: a hash of the points in its coset.
    cosets: Vec<u64>,
}

/// A hash of two hashes, in order.
#[inline]
fn pair(a: u64, b: u64) -> u64 {
    mix(a
        .wrapping_mul(0x9e37_79b9_7f4a_7c15)
        .wrapping_add(b)
        .wrapping_add(1))
}

impl Points<'_> {
    fn elements_for(&self, order: &[Element]) -> Map {
        compose(self.elements, &self.columns.generated(order))
    }

    /// Each step surveys the columns that have news, or else uses the next splitter.
    fn refine(&mut self, node: &mut Node, mut wanted: Wanted, patience: usize) -> Option<Trace> {
        let (mut trace, mut idle) = (Trace::new(), 0);
        let (mut cells_when_taken, mut cells_when_recalled) = (0, 0);
        while !node.partition.is_discrete() && idle < patience {
            checkpoint();
            let cells = node.partition.cells();
            if std::mem::replace(&mut cells_when_taken, cells) < cells {
                self.take_single_points(node);
            }
            self.sieve.hashes.fill(0);
            if self.news.iter().any(Option::is_some) {
                self.survey(node);
            } else if let Some(splitter) = self.sieve.next_splitter() {
                self.hash_displacements(node, splitter);
            } else if std::mem::replace(&mut cells_when_recalled, cells) < cells
                && self.recall_anchored(node)
            {
                self.survey(node);
            } else {
                break;
            }
            wanted.record(&mut trace, self.sieve.split(&mut node.partition))?;
            idle = if node.partition.cells() > cells {
                0
            } else {
                idle + 1
            };
        }
        wanted
            .record(&mut trace, node.partition.cells() as u64)
            .map(|()| trace)
    }

    /// Takes the points that have a cell of their own into the spans, in order.
    fn take_single_points(&mut self, node: &mut Node) {
        for start in node.partition.starts() {
            let &[v] = node.partition.cell(start) else {
                continue;
            };
            if std::mem::replace(&mut node.is_taken[usize::from(v)], true) {
                continue;
            }
            node.is_anchored[usize::from(at(&self.columns.orbit_of, v))] = true;
            let origin = *node.spans.origin.get_or_insert(v);
            for (j, column) in self.columns.columns.iter().enumerate() {
                if node.spans.is_whole(j, column) {
                    continue;
                }
                let entries = self.columns.entries(column);
                let displacement = column.fibre.sub(at(entries, v), at(entries, origin));
                let growth = if v == origin {
                    Some(0)
                } else {
                    node.spans.adjoin(j, column, displacement)
                };
                if let Some(growth) = growth {
                    self.news[j] =
                        Some(pair(self.news[j].unwrap_or(0), pair(start.into(), growth)));
                }
            }
        }
    }

    /// Makes the anchored columns whose span is not whole due for a survey, and says whether there are any.
    fn recall_anchored(&mut self, node: &Node) -> bool {
        for (j, column) in self.columns.columns.iter().enumerate() {
            if node.is_anchored[j] && !node.spans.is_whole(j, column) {
                self.news[j] = Some(0);
            }
        }
        self.news.iter().any(Option::is_some)
    }

    /// In each column that is due, a point learns its displacement from the origin, and which cells share its coset of
    /// the span. The column's own points learn what all the points did.
    fn survey(
        &mut self,
        Node {
            partition, spans, ..
        }: &Node,
    ) {
        let (cells, hashes) = (
            partition.cell_of.as_slice(),
            self.sieve.hashes.as_mut_slice(),
        );
        for (j, column) in self.columns.columns.iter().enumerate() {
            let Some(news) = self.news[j].take() else {
                continue;
            };
            let (fibre, entries, names) = (
                column.fibre,
                self.columns.entries(column),
                &spans.names[column.places()],
            );
            let weight = |v: usize| pair(cells[v].into(), column.points.contains(&v).into());
            self.cosets.clear();
            self.cosets.resize(fibre.order, 0);
            for (v, &entry) in entries.iter().enumerate() {
                self.cosets[usize::from(entry)] =
                    self.cosets[usize::from(entry)].wrapping_add(weight(v));
            }
            add_up_cosets(&mut self.cosets, spans.members(j, column), |a| {
                fibre.translation(a)
            });
            let least_cell = cells[column.points.clone()]
                .iter()
                .min()
                .map_or(0, |&cell| u64::from(cell));
            let (colour, mut total) = (pair(least_cell, news), 0u64);
            let back = spans
                .origin
                .map(|origin| fibre.translation(fibre.sub(0, at(entries, origin))));
            for (v, &entry) in entries.iter().enumerate() {
                let name = back.map_or(0, |back| at(names, at(back, entry)));
                let own = u64::from(cells[v]) << 16 | u64::from(name);
                let hash = pair(colour ^ own, self.cosets[usize::from(entry)]);
                hashes[v] = hashes[v].wrapping_add(hash);
                total = total.wrapping_add(hash);
            }
            for hash in &mut hashes[column.points.clone()] {
                *hash = hash.wrapping_add(mix(total));
            }
        }
    }

    /// Each point learns the names of the displacements between it and the splitter, in the fibres of both.
    fn hash_displacements(
        &mut self,
        Node {
            partition, spans, ..
        }: &Node,
        splitter: u16,
    ) {
        let hashes = self.sieve.hashes.as_mut_slice();
        for &v in partition.cell(splitter) {
            let (own, there) = (self.columns.column_of(v), self.columns.seen_from(v.into()));
            let own_names = &spans.names[own.places()];
            for column in &self.columns.columns {
                let (entries, is_own) = (
                    self.columns.entries(column),
                    u64::from(column.start == own.start),
                );
                let back = column
                    .fibre
                    .translation(column.fibre.sub(0, at(entries, v)));
                for w in column.points.clone() {
                    let here = spans.names[column.start + usize::from(at(back, entries[w]))];
                    let names = u64::from(at(own_names, there[w])) << 16 | u64::from(here);
                    hashes[w] = hashes[w].wrapping_add(pair(is_own, names));
                }
            }
        }
        if let Some(quotient) = &self.columns.quotient {
            quotient.hash(partition, splitter, hashes);
        }
    }
}

/// Replaces each value by the sum over its coset of the subgroup.
fn add_up_cosets<'a>(
    values: &mut [u64],
    subgroup: &[Element],
    translation: impl Fn(Element) -> &'a [Element],
) {
    if subgroup.len() == 1 {
        return;
    }
    let mut is_done = vec![false; values.len()];
    for a in 0..values.len() {
        if !is_done[a] {
            let plus = translation(a as Element);
            let coset = || subgroup.iter().map(|&h| usize::from(at(plus, h)));
            let sum = coset().fold(0u64, |sum, b| sum.wrapping_add(values[b]));
            coset().for_each(|b| (values[b], is_done[b]) = (sum, true));
        }
    }
}

impl Tree for Points<'_> {
    type Node = Node;

    fn size(&self) -> usize {
        self.columns.points()
    }

    /// The points are first told apart by the invariant factors of their fibres, and the order of `σ` there.
    fn root(&mut self) -> Node {
        let (partition, spans) = (Partition::whole(self.size()), Spans::new(self.columns));
        let (is_taken, is_anchored) = (vec![false; self.size()], vec![false; self.news.len()]);
        let mut node = Node {
            partition,
            spans,
            is_taken,
            is_anchored,
        };
        for (j, column) in self.columns.columns.iter().enumerate() {
            let mut group = column
                .fibre
                .group
                .factors()
                .fold(0, |hash, factor| pair(hash, factor as u64));
            if column.square != 0 {
                group = pair(mix(group), span::order(column.fibre, column.square) as u64);
            }
            self.sieve.hashes[column.points.clone()].fill(group);
            self.news[j] = (!node.spans.is_whole(j, column)).then_some(0);
        }
        self.sieve.split(&mut node.partition);
        self.sieve.wait_for_all(&node.partition);
        self.refine(&mut node, Wanted::Any, usize::MAX);
        node
    }

    /// A point of each orbit generates a reductive quandle, so orbits with no single point come first.
    fn target<'n>(&self, node: &'n Node) -> Option<&'n [Element]> {
        let is_adrift =
            |&v: &Element| !node.is_anchored[usize::from(at(&self.columns.orbit_of, v))];
        node.partition
            .target(|cell| cell.iter().any(is_adrift))
            .or_else(|| node.partition.target(|_| true))
    }

    fn hasty_child(
        &mut self,
        parent: &Node,
        v: Element,
        wanted: Wanted,
        patience: usize,
    ) -> Child<Node> {
        let mut node = parent.clone();
        self.news.fill(None);
        self.sieve.start_with(node.partition.single_out(v));
        let trace = self.refine(&mut node, wanted, patience)?;
        Some((node, trace))
    }

    fn flaw(&mut self, sigma: &[Element], hint: Element) -> Option<[Element; 3]> {
        self.columns.flaw(sigma, hint)
    }

    fn way_on(&self, node: &Node) -> Option<Element> {
        self.target(node).map(|cell| cell[0])
    }

    fn compare(&mut self, order: &[Element], other: &[Element]) -> Ordering {
        if self
            .columns
            .flaw(&compose(order, &inverse(other)), 0)
            .is_none()
        {
            return Ordering::Equal;
        }
        let [own, theirs] =
            [order, other].map(|order| self.table.restricted(&self.elements_for(order)));
        own.cmp(&theirs)
    }
}
