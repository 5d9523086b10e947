//! The quick form of `docs/forms.md`: the points of a medial rack, refined by its columns.
//!
//! The displacements between the points that have a cell of their own span a submodule of each
//! fibre, and number its elements. Every other point is then known by the numbers of its own
//! displacements. By Lemma 1, the order of the automorphism group is what the search finds on the
//! points, times the number of shifts. Read [`columns`](super::columns) first.
//!
//! Every constant and every rule of order in this file is part of the form, which users store.

use super::Labelling;
use super::columns::{OrbitColumn, OrbitColumns};
use super::partition::Partition;
use super::refiner::{Refiner, add_hash, mix};
use super::search::least_leaf;
use super::span::{self, FibreSpans};
use super::tree::{Child, Flaw, Trace, Tree, Wanted};
use crate::algebra::cayley::{Cayley, Element, Map, at, compose, inverse};
use crate::cancellation::checkpoint;
use crate::integer::RunningProduct;
use crate::single::mesh::Mesh;
use crate::single::table::Table;
use std::cmp::Ordering;

/// `elements` are those of the table, in the order of the mesh's sum.
pub(crate) fn labelling(table: &Table, mesh: &Mesh, elements: &[Element]) -> Labelling {
    let columns = OrbitColumns::new(table, mesh, elements);
    let mut tree = PointTree {
        table,
        elements,
        columns: &columns,
        refiner: Refiner::new(columns.points()),
        due: vec![None; columns.all.len()],
        coset_hashes: Vec::new(),
    };
    let of_points =
        least_leaf(&mut tree).expect("with no rival, the first leaf is the best so far");
    // Each orbit can be shifted by itself, in as many ways as one of its points has elements.
    let mut shifts = RunningProduct::one();
    for column in columns.all.iter().filter(|column| column.fibre.order > 1) {
        shifts.times((column.fibre.order / column.points.len()) as u128, 1);
    }
    Labelling {
        elements: tree.elements_for(&of_points.elements),
        automorphisms: of_points.automorphisms * shifts.value(),
    }
}

#[derive(Clone)]
struct PointNode {
    partition: Partition,
    spans: FibreSpans,
    /// For each point: whether it has been taken into the spans, as it is once it has a cell of its
    /// own.
    is_taken: Vec<bool>,
    /// For each orbit: whether one of its points has.
    has_taken_point: Vec<bool>,
}

impl AsRef<Partition> for PointNode {
    fn as_ref(&self) -> &Partition {
        &self.partition
    }
}

struct PointTree<'a> {
    table: &'a Table,
    elements: &'a [Element],
    columns: &'a OrbitColumns<'a>,
    refiner: Refiner,
    /// For each column that is due to be hashed: a hash of how its span grew.
    due: Vec<Option<u64>>,
    /// For each element of the fibre that is being hashed: a hash of the points in its coset.
    coset_hashes: Vec<u64>,
}

/// A hash of two hashes, in order.
#[inline]
fn pair(a: u64, b: u64) -> u64 {
    let scattered = a.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    mix(scattered.wrapping_add(b).wrapping_add(1))
}

impl PointTree<'_> {
    /// The order of the elements that an order of the points gives.
    fn elements_for(&self, order: &[Element]) -> Map {
        compose(self.elements, &self.columns.generated(order))
    }

    /// Each step hashes the columns that are due, or else uses the next splitter, or else goes over
    /// some columns again. `None` if the trace is not wanted.
    fn refine(
        &mut self,
        node: &mut PointNode,
        mut wanted: Wanted,
        most_idle: usize,
    ) -> Option<Trace> {
        let mut trace = Trace::new();
        let mut idle = 0;
        // Neither is worth doing again until there are more cells.
        let mut cells_when_taken = 0;
        let mut cells_when_repeated = 0;
        while !node.partition.is_discrete() && idle < most_idle {
            checkpoint();
            let cells = node.partition.cells();
            if cells > cells_when_taken {
                cells_when_taken = cells;
                self.take_single_points(node);
            }
            self.refiner.hashes.fill(0);
            if self.is_any_due() {
                self.hash_due_columns(node);
            } else if let Some(splitter) = self.refiner.next_splitter() {
                self.hash_displacements(node, splitter);
            } else if cells > cells_when_repeated {
                cells_when_repeated = cells;
                self.make_unfinished_columns_due(node);
                if !self.is_any_due() {
                    break;
                }
                self.hash_due_columns(node);
            } else {
                break;
            }
            let step = self.refiner.split(&mut node.partition);
            wanted.record(&mut trace, step)?;
            idle = if node.partition.cells() > cells {
                0
            } else {
                idle + 1
            };
        }
        wanted.record(&mut trace, node.partition.cells() as u64)?;
        Some(trace)
    }

    fn is_any_due(&self) -> bool {
        self.due.iter().any(Option::is_some)
    }

    /// Takes the points that have a cell of their own into the spans, in order. Each column whose
    /// span grows becomes due.
    fn take_single_points(&mut self, node: &mut PointNode) {
        for start in node.partition.starts() {
            let &[v] = node.partition.cell(start) else {
                continue;
            };
            if node.is_taken[usize::from(v)] {
                continue;
            }
            node.is_taken[usize::from(v)] = true;
            node.has_taken_point[usize::from(at(&self.columns.orbit_of, v))] = true;
            let origin = *node.spans.origin.get_or_insert(v);
            for (j, column) in self.columns.all.iter().enumerate() {
                if node.spans.is_whole(j, column) {
                    continue;
                }
                let entries = self.columns.entries(column);
                let displacement = column.fibre.sub(at(entries, v), at(entries, origin));
                // The origin adds nothing to a span, but from now on displacements have names.
                let growth = if v == origin {
                    Some(0)
                } else {
                    node.spans.adjoin(j, column, displacement)
                };
                if let Some(growth) = growth {
                    let earlier_growth = self.due[j].unwrap_or(0);
                    self.due[j] = Some(pair(earlier_growth, pair(start.into(), growth)));
                }
            }
        }
    }

    /// They are the columns whose orbit has a taken point, and whose span is not whole.
    fn make_unfinished_columns_due(&mut self, node: &PointNode) {
        for (j, column) in self.columns.all.iter().enumerate() {
            if node.has_taken_point[j] && !node.spans.is_whole(j, column) {
                self.due[j] = Some(0);
            }
        }
    }

    fn hash_due_columns(&mut self, node: &PointNode) {
        for (j, column) in self.columns.all.iter().enumerate() {
            if let Some(growth) = self.due[j].take() {
                self.hash_column(node, j, column, growth);
            }
        }
    }

    /// Each point learns the name of its displacement from the origin, and which cells share its
    /// coset of the span. The column's own points learn what all the points did.
    fn hash_column(&mut self, node: &PointNode, j: usize, column: &OrbitColumn, growth: u64) {
        let cell_of = node.partition.cell_of.as_slice();
        let entries = self.columns.entries(column);

        self.coset_hashes.clear();
        self.coset_hashes.resize(column.fibre.order, 0);
        for (v, &entry) in entries.iter().enumerate() {
            let is_own = column.points.contains(&v);
            let weight = pair(cell_of[v].into(), is_own.into());
            add_hash(&mut self.coset_hashes[usize::from(entry)], weight);
        }
        add_up_cosets(
            &mut self.coset_hashes,
            node.spans.members(j, column),
            column.fibre,
        );

        // The column is known by the first cell of its own points, since `j` depends on the labels.
        let own_cells = &cell_of[column.points.clone()];
        let first_cell = own_cells.iter().min().map_or(0, |&cell| u64::from(cell));
        let of_column = pair(first_cell, growth);
        let names = &node.spans.names[column.places()];
        let minus_origin = node
            .spans
            .origin
            .map(|origin| column.minus(at(entries, origin)));
        let hashes = self.refiner.hashes.as_mut_slice();
        let mut total = 0;
        for (v, &entry) in entries.iter().enumerate() {
            let name = minus_origin.map_or(0, |minus_origin| at(names, at(minus_origin, entry)));
            let of_point = (u64::from(cell_of[v]) << 16) | u64::from(name);
            let hash = pair(of_column ^ of_point, self.coset_hashes[usize::from(entry)]);
            add_hash(&mut hashes[v], hash);
            add_hash(&mut total, hash);
        }
        for hash in &mut hashes[column.points.clone()] {
            add_hash(hash, mix(total));
        }
    }

    /// Each point `w` learns the names of `L_w L_v⁻¹` for each `v` of the splitter, in the fibres
    /// of both. It also learns its products with them.
    fn hash_displacements(&mut self, node: &PointNode, splitter: u16) {
        let hashes = self.refiner.hashes.as_mut_slice();
        let names = &node.spans.names;
        for &v in node.partition.cell(splitter) {
            let column_of_v = self.columns.column_of(v);
            let names_at_v = &names[column_of_v.places()];
            let displacements_at_v = self.columns.displacements_from(v.into());
            for column in &self.columns.all {
                let is_same_orbit = u64::from(column.start == column_of_v.start);
                let entries = self.columns.entries(column);
                let minus_v = column.minus(at(entries, v));
                for w in column.points.clone() {
                    let name_at_v = at(names_at_v, displacements_at_v[w]);
                    let name_at_w = names[column.start + usize::from(at(minus_v, entries[w]))];
                    let both = (u64::from(name_at_v) << 16) | u64::from(name_at_w);
                    add_hash(&mut hashes[w], pair(is_same_orbit, both));
                }
            }
        }
        if let Some(quotient) = &self.columns.quotient {
            quotient.hash(&node.partition, splitter, hashes);
        }
    }
}

/// Replaces the value of each element of the fibre by the sum over its coset of the subgroup.
fn add_up_cosets(values: &mut [u64], subgroup: &[Element], fibre: &Cayley) {
    if subgroup.len() == 1 {
        return;
    }
    let mut is_done = vec![false; values.len()];
    for a in fibre.elements() {
        if is_done[usize::from(a)] {
            continue;
        }
        let plus_a = fibre.translation(a);
        let coset = subgroup.iter().map(|&h| usize::from(at(plus_a, h)));
        let sum = coset.clone().map(|b| values[b]).fold(0, u64::wrapping_add);
        for b in coset {
            values[b] = sum;
            is_done[b] = true;
        }
    }
}

/// A hash of the invariant factors of the fibre, and of the order of `σ` there.
fn hash_of_fibre(column: &OrbitColumn) -> u64 {
    let factors = column.fibre.group.factors();
    let of_group = factors.fold(0, |hash, factor| pair(hash, factor as u64));
    if column.square == 0 {
        of_group
    } else {
        pair(
            mix(of_group),
            span::order(column.fibre, column.square) as u64,
        )
    }
}

impl Tree for PointTree<'_> {
    type Node = PointNode;

    fn size(&self) -> usize {
        self.columns.points()
    }

    /// The points are first told apart by their fibres.
    fn root(&mut self) -> PointNode {
        let mut node = PointNode {
            partition: Partition::whole(self.size()),
            spans: FibreSpans::new(self.columns),
            is_taken: vec![false; self.size()],
            has_taken_point: vec![false; self.columns.all.len()],
        };
        for (j, column) in self.columns.all.iter().enumerate() {
            self.refiner.hashes[column.points.clone()].fill(hash_of_fibre(column));
            self.due[j] = (!node.spans.is_whole(j, column)).then_some(0);
        }
        self.refiner.split(&mut node.partition);
        self.refiner.start_with_all(&node.partition);
        self.refine(&mut node, Wanted::Any, usize::MAX);
        node
    }

    /// A point of each orbit generates a reductive quandle, so orbits with no taken point come
    /// first.
    fn target<'n>(&self, node: &'n PointNode) -> Option<&'n [Element]> {
        let is_in_new_orbit =
            |&v: &Element| !node.has_taken_point[usize::from(at(&self.columns.orbit_of, v))];
        let preferred = node
            .partition
            .target(|cell| cell.iter().any(is_in_new_orbit));
        preferred.or_else(|| node.partition.target(|_| true))
    }

    fn partly_refined_child(
        &mut self,
        parent: &PointNode,
        v: Element,
        wanted: Wanted,
        most_idle: usize,
    ) -> Option<Child<PointNode>> {
        let mut node = parent.clone();
        self.due.fill(None);
        let cell = node.partition.single_out(v);
        self.refiner.start_with(cell);
        let trace = self.refine(&mut node, wanted, most_idle)?;
        Some(Child { node, trace })
    }

    fn flaw(&mut self, sigma: &[Element], hint: Element) -> Option<Flaw> {
        self.columns.flaw(sigma, hint)
    }

    fn next_to_single_out(&self, node: &PointNode) -> Option<Element> {
        self.target(node).map(|cell| cell[0])
    }

    fn compare(&mut self, order: &[Element], other: &[Element]) -> Ordering {
        // Leaves are mostly equal, and Lemma 2 shows that without their tables.
        let between = compose(order, &inverse(other));
        if self.columns.flaw(&between, 0).is_none() {
            return Ordering::Equal;
        }
        let table_of = |order| self.table.restricted(&self.elements_for(order));
        table_of(order).cmp(&table_of(other))
    }
}
