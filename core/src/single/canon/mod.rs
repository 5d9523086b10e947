//! Canonical labelling of a quandle's table, by individualising and refining.
//!
//! A node is a partition, and its children single out each element of its target cell. A leaf is an order of the
//! elements. The canonical leaf has the least sequence of traces and, among those, the least table. Automorphisms only
//! prune the search, and the orbit of each choice on the way to that leaf gives a factor of the group's order.

mod partition;
mod symmetry;

use crate::algebra::cayley::{Element, Map, at, compose, inverse};
use crate::algebra::orbits::Orbits;
use crate::single::table::Table;
use num_bigint::BigUint;
use partition::{Partition, Refiner, Trace, Wanted};
use std::cmp::Ordering;
use std::rc::Rc;

// These bound the effort spent on saving work. The canonical form does not depend on them.
const RECENT_CLASSES: usize = 2;
const MOST_PROBED: usize = 4;
const PROBE_DEPTH: usize = 2;

/// The elements in canonical order, and the order of the automorphism group.
pub(crate) fn labelling(table: &Table) -> (Map, BigUint) {
    let mut search = Search { table, refiner: Refiner::new(table), path: Vec::new(), found: Vec::new() };
    let root = search.refiner.root();
    match search.explore(root, Vec::new(), None) {
        Verdict::Better(leaf) => (leaf.order, leaf.automorphisms),
        _ => unreachable!("with no rival, the first leaf is the best so far"),
    }
}

/// The pairs `(x, σx)` of the elements that an automorphism moves, by `x`.
type Automorphism = Rc<[(Element, Element)]>;

struct Leaf {
    traces: Vec<Trace>,
    order: Map,
    /// The order of the stabiliser of the node that returned it.
    automorphisms: BigUint,
}

/// How the best leaf under a node compares with a rival.
enum Verdict {
    Better(Leaf),
    /// The automorphism between them has been recorded.
    Equal,
    Worse,
}

struct Search<'a> {
    table: &'a Table,
    refiner: Refiner<'a>,
    path: Vec<Trace>,
    found: Vec<Automorphism>,
}

/// The automorphisms that are known to fix a node.
struct Stabiliser {
    generators: Vec<Automorphism>,
    orbits: Orbits,
    /// How many of the search's automorphisms it has seen.
    seen: usize,
}

impl Stabiliser {
    fn new(generators: Vec<Automorphism>, search: &Search) -> Self {
        let mut orbits = Orbits::new(search.table.size());
        generators.iter().flat_map(|pairs| pairs.iter()).for_each(|&(x, y)| orbits.merge(x, y));
        Self { generators, orbits, seen: search.found.len() }
    }

    /// Takes in what was found under the node.
    fn update(&mut self, found: &[Automorphism]) {
        for pairs in &found[self.seen..] {
            pairs.iter().for_each(|&(x, y)| self.orbits.merge(x, y));
            self.generators.push(pairs.clone());
        }
        self.seen = found.len();
    }

    fn fixing(&self, x: Element) -> Vec<Automorphism> {
        self.generators.iter().filter(|pairs| pairs.binary_search_by_key(&x, |pair| pair.0).is_err()).cloned().collect()
    }

    fn is_first(&mut self, x: Element) -> bool {
        self.orbits.least(x) == x
    }

    fn orbit_size(&mut self, x: Element, cell: &[Element]) -> usize {
        let least = self.orbits.least(x);
        cell.iter().filter(|&&y| self.orbits.least(y) == least).count()
    }
}

/// The children with the least trace: one element from each known orbit, and the partition of the first.
struct Candidates {
    elements: Vec<Element>,
    first: Partition,
    trace: Trace,
}

impl Search<'_> {
    /// `rival` is a leaf whose traces equal those on the path so far.
    fn explore(&mut self, mut node: Partition, mut known: Vec<Automorphism>, mut rival: Option<&Leaf>) -> Verdict {
        let (depth, mut orbit_sizes) = (self.path.len(), Vec::new());
        // Most nodes have one candidate, and need no recursion.
        let mut verdict = loop {
            let Some(cell) = node.target() else { break self.judge(node.order, rival) };
            let mut stabiliser = Stabiliser::new(known, self);
            let bound = rival.map(|leaf| &leaf.traces[self.path.len()]);
            let Some(candidates) = self.candidates(&node, cell, &mut stabiliser, bound) else { break Verdict::Worse };
            rival = rival.filter(|_| bound == Some(&candidates.trace));
            self.path.push(candidates.trace);
            let [x] = candidates.elements[..] else {
                break self.branch(&node, candidates.elements, stabiliser, rival);
            };
            orbit_sizes.push(stabiliser.orbit_size(x, cell));
            (node, known) = (candidates.first, stabiliser.fixing(x));
        };
        self.path.truncate(depth);
        if let Verdict::Better(leaf) = &mut verdict {
            orbit_sizes.into_iter().for_each(|size| leaf.automorphisms *= size);
        }
        verdict
    }

    fn candidates(
        &mut self,
        node: &Partition,
        cell: &[Element],
        stabiliser: &mut Stabiliser,
        bound: Option<&Trace>,
    ) -> Option<Candidates> {
        let mut cell: Vec<Element> = cell.iter().copied().filter(|&x| stabiliser.is_first(x)).collect();
        cell.sort_unstable();
        let (mut best, mut recent): (Option<Candidates>, Vec<Partition>) = (None, Vec::new());
        for x in cell {
            let wanted = best.as_ref().map(|best| &best.trace).or(bound).map_or(Wanted::Any, Wanted::AtMost);
            let child = if stabiliser.is_first(x) { self.refiner.child(node, x, wanted) } else { None };
            let Some((child, trace)) = child else { continue };
            let Some(tied) = best.as_mut().filter(|best| best.trace == trace) else {
                (recent, best) = (vec![child.clone()], Some(Candidates { elements: vec![x], first: child, trace }));
                continue;
            };
            // Matching with the latest child of a class, and not its first, gives generators that serve one level down.
            let matching =
                |(i, other)| Some((i, symmetry::automorphism(self.table, &mut self.refiner, other, &child)?));
            if let Some((i, sigma)) = recent.iter().enumerate().find_map(matching) {
                recent.remove(i);
                self.record(&sigma);
                stabiliser.update(&self.found);
            } else {
                recent.truncate(RECENT_CLASSES - 1);
                tied.elements.push(x);
            }
            recent.insert(0, child);
        }
        best.iter_mut().for_each(|best| best.elements.retain(|&x| stabiliser.is_first(x)));
        best
    }

    fn branch(
        &mut self,
        node: &Partition,
        mut elements: Vec<Element>,
        mut stabiliser: Stabiliser,
        rival: Option<&Leaf>,
    ) -> Verdict {
        let mut best: Option<(Element, Leaf)> = None;
        if elements.len() <= MOST_PROBED {
            elements.sort_by_cached_key(|&x| self.probe(node, x, stabiliser.fixing(x)));
            stabiliser.update(&self.found);
        }
        let mut explored: Vec<Element> = Vec::new();
        for x in elements {
            if explored.iter().any(|&y| stabiliser.orbits.least(y) == stabiliser.orbits.least(x)) {
                continue;
            }
            explored.push(x);
            let Some((child, _)) = self.refiner.child(node, x, Wanted::Any) else { continue };
            match self.explore(child, stabiliser.fixing(x), best.as_ref().map(|(_, leaf)| leaf).or(rival)) {
                Verdict::Better(leaf) => best = Some((x, leaf)),
                Verdict::Equal if best.is_none() => return Verdict::Equal,
                Verdict::Equal | Verdict::Worse => {}
            }
            stabiliser.update(&self.found);
        }
        let Some((x, mut leaf)) = best else { return Verdict::Worse };
        leaf.automorphisms *= stabiliser.orbit_size(x, node.cell(at(&node.cell_of, x)));
        Verdict::Better(leaf)
    }

    /// The least traces a few levels under a child. The child that looks best goes first, and cuts the others short.
    fn probe(&mut self, node: &Partition, x: Element, mut known: Vec<Automorphism>) -> Vec<Trace> {
        let (mut node, mut traces) = (self.refiner.child(node, x, Wanted::Any).map(|(child, _)| child), Vec::new());
        while let Some(partition) = node.take().filter(|_| traces.len() < PROBE_DEPTH) {
            let mut stabiliser = Stabiliser::new(known, self);
            let Some(best) =
                partition.target().and_then(|cell| self.candidates(&partition, cell, &mut stabiliser, None))
            else {
                break;
            };
            (node, known) = (Some(best.first), stabiliser.fixing(best.elements[0]));
            traces.push(best.trace);
        }
        traces
    }

    fn judge(&mut self, order: Map, rival: Option<&Leaf>) -> Verdict {
        if let Some(rival) = rival {
            let (table, names) = (self.table, [inverse(&order), inverse(&rival.order)]);
            match entries(table, &order, &names[0]).cmp(entries(table, &rival.order, &names[1])) {
                Ordering::Less => {}
                Ordering::Greater => return Verdict::Worse,
                Ordering::Equal => {
                    self.record(&compose(&order, &names[1]));
                    return Verdict::Equal;
                }
            }
        }
        Verdict::Better(Leaf { traces: self.path.clone(), order, automorphisms: 1u8.into() })
    }

    fn record(&mut self, sigma: &[Element]) {
        self.found.push((0..).zip(sigma.iter().copied()).filter(|(x, y)| x != y).collect());
    }
}

/// The table of a leaf, row by row.
fn entries<'a>(table: &'a Table, order: &'a [Element], names: &'a [Element]) -> impl Iterator<Item = Element> + 'a {
    order.iter().flat_map(move |&x| order.iter().map(move |&y| at(names, table.product(x, y))))
}
