//! The search for the least leaf of a tree of partitions, by individualising and refining.
//!
//! A node is a partition, and its children single out each element of its target cell. A leaf is an order of the
//! elements. The canonical leaf has the least sequence of traces and, among those, the least table. Automorphisms only
//! prune the search, and the orbit of each choice on the way to that leaf gives a factor of the group's order.

use super::partition::{Partition, Trace, Wanted};
use super::symmetry;
use crate::algebra::cayley::{Element, Map, at, compose, inverse};
use crate::algebra::orbits::Orbits;
use crate::cancellation::checkpoint;
use num_bigint::BigUint;
use std::borrow::Borrow;
use std::cmp::Ordering;
use std::rc::Rc;

// These bound the effort spent on saving work. Neither form depends on them, but the work that the first is charged
// does, and so which form `inspect` gives.
const RECENT_CLASSES: usize = 2;
const MOST_PROBED: usize = 4;
const PROBE_DEPTH: usize = 2;

/// What a form must say of its search tree. Nothing in it may depend on the labels.
pub(super) trait Tree {
    type Node: Clone + Borrow<Partition>;

    /// How many things the partitions hold.
    fn size(&self) -> usize;

    fn root(&mut self) -> Self::Node;

    /// The cell whose elements give the children; `None` at a leaf.
    fn target<'n>(&self, node: &'n Self::Node) -> Option<&'n [Element]>;

    /// Singles out `x` and refines, until `patience` splitters in a row split nothing.
    fn hasty_child(
        &mut self,
        parent: &Self::Node,
        x: Element,
        wanted: Wanted,
        patience: usize,
    ) -> Child<Self::Node>;

    fn child(&mut self, parent: &Self::Node, x: Element, wanted: Wanted) -> Child<Self::Node> {
        self.hasty_child(parent, x, wanted, usize::MAX)
    }

    /// Where the permutation fails to be an automorphism, if it does. It is likeliest to fail near `hint`.
    fn flaw(&mut self, sigma: &[Element], hint: Element) -> Option<[Element; 3]>;

    /// What to single out next, in guessing an automorphism, when a flaw lies in single elements alone.
    fn way_on(&self, _node: &Self::Node) -> Option<Element> {
        None
    }

    /// Compares the tables of two leaves.
    fn compare(&mut self, order: &[Element], other: &[Element]) -> Ordering;

    /// Notes work that the search did itself.
    fn charge(&mut self, _steps: usize) {}
}

/// A node and its trace, unless that is not wanted.
pub(super) type Child<Node> = Option<(Node, Trace)>;

/// The least leaf, and the order of the automorphism group. `None` only if the tree refuses every child of a node.
pub(super) fn least_leaf<T: Tree>(tree: &mut T) -> Option<(Map, BigUint)> {
    let root = tree.root();
    match (Search {
        tree,
        path: Vec::new(),
        found: Vec::new(),
    })
    .explore(root, Vec::new(), None)
    {
        Verdict::Better(leaf) => Some((leaf.order, leaf.automorphisms)),
        _ => None,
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

struct Search<'a, T> {
    tree: &'a mut T,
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
    fn new(generators: Vec<Automorphism>, search: &mut Search<impl Tree>) -> Self {
        search
            .tree
            .charge(generators.iter().map(|pairs| pairs.len()).sum());
        let mut orbits = Orbits::new(search.tree.size());
        generators
            .iter()
            .flat_map(|pairs| pairs.iter())
            .for_each(|&(x, y)| orbits.merge(x, y));
        Self {
            generators,
            orbits,
            seen: search.found.len(),
        }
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
        self.generators
            .iter()
            .filter(|pairs| pairs.binary_search_by_key(&x, |pair| pair.0).is_err())
            .cloned()
            .collect()
    }

    fn is_first(&mut self, x: Element) -> bool {
        self.orbits.least(x) == x
    }

    fn orbit_size(&mut self, x: Element, cell: &[Element]) -> usize {
        let least = self.orbits.least(x);
        cell.iter()
            .filter(|&&y| self.orbits.least(y) == least)
            .count()
    }
}

/// The children with the least trace: one element from each known orbit, and the partition of the first.
struct Candidates<Node> {
    elements: Vec<Element>,
    first: Node,
    trace: Trace,
}

impl<T: Tree> Search<'_, T> {
    /// `rival` is a leaf whose traces equal those on the path so far.
    fn explore(
        &mut self,
        mut node: T::Node,
        mut known: Vec<Automorphism>,
        mut rival: Option<&Leaf>,
    ) -> Verdict {
        let (depth, mut orbit_sizes) = (self.path.len(), Vec::new());
        // Most nodes have one candidate, and need no recursion.
        let mut verdict = loop {
            checkpoint();
            let Some(cell) = self.tree.target(&node) else {
                break self.judge(&node.borrow().order, rival);
            };
            let mut stabiliser = Stabiliser::new(known, self);
            let bound = rival.map(|leaf| &leaf.traces[self.path.len()]);
            let Some(candidates) = self.candidates(&node, cell, &mut stabiliser, bound) else {
                break Verdict::Worse;
            };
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
            orbit_sizes
                .into_iter()
                .for_each(|size| leaf.automorphisms *= size);
        }
        verdict
    }

    fn candidates(
        &mut self,
        node: &T::Node,
        cell: &[Element],
        stabiliser: &mut Stabiliser,
        bound: Option<&Trace>,
    ) -> Option<Candidates<T::Node>> {
        let mut cell: Vec<Element> = cell
            .iter()
            .copied()
            .filter(|&x| stabiliser.is_first(x))
            .collect();
        cell.sort_unstable();
        let (mut best, mut recent): (Option<Candidates<T::Node>>, Vec<T::Node>) =
            (None, Vec::new());
        for x in cell {
            checkpoint();
            let wanted = best
                .as_ref()
                .map(|best| &best.trace)
                .or(bound)
                .map_or(Wanted::Any, Wanted::AtMost);
            let child = if stabiliser.is_first(x) {
                self.tree.child(node, x, wanted)
            } else {
                None
            };
            let Some((child, trace)) = child else {
                continue;
            };
            let Some(tied) = best.as_mut().filter(|best| best.trace == trace) else {
                (recent, best) = (
                    vec![child.clone()],
                    Some(Candidates {
                        elements: vec![x],
                        first: child,
                        trace,
                    }),
                );
                continue;
            };
            // Matching with the latest child of a class, and not its first, gives generators that serve one level down.
            let matching =
                |(i, other)| Some((i, symmetry::automorphism(self.tree, other, &child)?));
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
        best.iter_mut()
            .for_each(|best| best.elements.retain(|&x| stabiliser.is_first(x)));
        best
    }

    fn branch(
        &mut self,
        node: &T::Node,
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
            if explored
                .iter()
                .any(|&y| stabiliser.orbits.least(y) == stabiliser.orbits.least(x))
            {
                continue;
            }
            explored.push(x);
            let Some((child, _)) = self.tree.child(node, x, Wanted::Any) else {
                continue;
            };
            match self.explore(
                child,
                stabiliser.fixing(x),
                best.as_ref().map(|(_, leaf)| leaf).or(rival),
            ) {
                Verdict::Better(leaf) => best = Some((x, leaf)),
                Verdict::Equal if best.is_none() => return Verdict::Equal,
                Verdict::Equal | Verdict::Worse => {}
            }
            stabiliser.update(&self.found);
        }
        let Some((x, mut leaf)) = best else {
            return Verdict::Worse;
        };
        let partition: &Partition = node.borrow();
        leaf.automorphisms *= stabiliser.orbit_size(x, partition.cell(at(&partition.cell_of, x)));
        Verdict::Better(leaf)
    }

    /// The least traces a few levels under a child. The child that looks best goes first, and cuts the others short.
    fn probe(&mut self, node: &T::Node, x: Element, mut known: Vec<Automorphism>) -> Vec<Trace> {
        let (mut node, mut traces) = (
            self.tree
                .child(node, x, Wanted::Any)
                .map(|(child, _)| child),
            Vec::new(),
        );
        while let Some(partition) = node.take().filter(|_| traces.len() < PROBE_DEPTH) {
            let mut stabiliser = Stabiliser::new(known, self);
            let Some(best) = self
                .tree
                .target(&partition)
                .and_then(|cell| self.candidates(&partition, cell, &mut stabiliser, None))
            else {
                break;
            };
            (node, known) = (Some(best.first), stabiliser.fixing(best.elements[0]));
            traces.push(best.trace);
        }
        traces
    }

    fn judge(&mut self, order: &[Element], rival: Option<&Leaf>) -> Verdict {
        if let Some(rival) = rival {
            match self.tree.compare(order, &rival.order) {
                Ordering::Less => {}
                Ordering::Greater => return Verdict::Worse,
                Ordering::Equal => {
                    self.record(&compose(order, &inverse(&rival.order)));
                    return Verdict::Equal;
                }
            }
        }
        Verdict::Better(Leaf {
            traces: self.path.clone(),
            order: order.to_vec(),
            automorphisms: 1u8.into(),
        })
    }

    fn record(&mut self, sigma: &[Element]) {
        self.found.push(
            (0..)
                .zip(sigma.iter().copied())
                .filter(|(x, y)| x != y)
                .collect(),
        );
    }
}
