//! The search for the least leaf of a [`Tree`].
//!
//! The canonical leaf has the least sequence of traces and, among those, the least table. So at
//! each node only the children with the least trace are explored, and only one from each orbit of
//! the automorphisms that are known to fix the node. By the orbit-stabiliser theorem, the order of
//! the group is the product of the sizes of the orbits of the choices on the way to that leaf.

use super::Labelling;
use super::stabiliser::{Automorphism, Stabiliser};
use super::symmetry;
use super::tree::{Child, Trace, Tree, Wanted};
use crate::algebra::cayley::{Element, Map, compose, inverse};
use crate::cancellation::checkpoint;
use num_bigint::BigUint;
use std::cmp::Ordering;

// These bound the effort spent on saving work. Neither form depends on them, but the work that the
// first is charged does, and so which form `inspect` gives.

/// With so many earlier children is a new one matched, in the hope of an automorphism.
const RECENT_CLASSES: usize = 2;
/// If no more children than this tie, each is probed to choose which goes first.
const MOST_PROBED: usize = 4;
const PROBE_DEPTH: usize = 2;

/// The least leaf, and the order of the group of automorphisms of the tree. `None` only if the
/// tree refuses every child of a node.
pub(super) fn least_leaf<T: Tree>(tree: &mut T) -> Option<Labelling> {
    least_leaf_and_generators(tree).map(|(labelling, _)| labelling)
}

/// The same, with automorphisms that generate that group.
pub(super) fn least_leaf_and_generators<T: Tree>(
    tree: &mut T,
) -> Option<(Labelling, Vec<Automorphism>)> {
    let root = tree.root();
    let mut search = TreeSearch {
        tree,
        path: Vec::new(),
        found: Vec::new(),
    };
    let AgainstRival::Better(leaf) = search.explore(root, Vec::new(), None) else {
        return None;
    };
    let labelling = Labelling {
        elements: leaf.order,
        automorphisms: leaf.automorphisms,
    };
    Some((labelling, search.found))
}

struct Leaf {
    /// From the root down.
    traces: Vec<Trace>,
    order: Map,
    /// The order of the stabiliser of the node that returned it.
    automorphisms: BigUint,
}

/// How the least leaf under a node compares with the least one so far, its *rival*.
enum AgainstRival {
    /// Or there is no rival.
    Better(Leaf),
    /// The automorphism between them has been recorded.
    Equal,
    Worse,
}

/// The children with the least trace.
struct LeastChildren<Node> {
    /// One from each known orbit.
    elements: Vec<Element>,
    /// The child of the first of them.
    first: Node,
    trace: Trace,
}

/// The least leaf under the children of a node, and the element that leads to it.
struct BestChoice {
    element: Element,
    leaf: Leaf,
}

struct TreeSearch<'a, T> {
    tree: &'a mut T,
    /// The traces from the root to the present node.
    path: Vec<Trace>,
    found: Vec<Automorphism>,
}

impl<T: Tree> TreeSearch<'_, T> {
    /// `known` fix the node, and `rival` is a leaf whose traces equal those on the path so far.
    fn explore(
        &mut self,
        mut node: T::Node,
        mut known: Vec<Automorphism>,
        mut rival: Option<&Leaf>,
    ) -> AgainstRival {
        let depth = self.path.len();
        let mut orbit_sizes = Vec::new();
        // Most nodes have one least child, and need no recursion.
        let mut outcome = loop {
            checkpoint();
            let Some(cell) = self.tree.target(&node) else {
                break self.compare_leaf(&node.as_ref().order, rival);
            };
            let mut stabiliser = self.stabiliser(known);
            let rival_trace = rival.map(|leaf| &leaf.traces[self.path.len()]);
            let Some(least) = self.least_children(&node, cell, &mut stabiliser, rival_trace) else {
                break AgainstRival::Worse;
            };
            if rival_trace != Some(&least.trace) {
                // The trace is less than the rival's, so every leaf from here on beats it.
                rival = None;
            }
            self.path.push(least.trace);
            let [x] = least.elements[..] else {
                break self.explore_each(&node, least.elements, stabiliser, rival);
            };
            orbit_sizes.push(stabiliser.orbit_size(x, cell));
            known = stabiliser.fixing(x);
            node = least.first;
        };
        self.path.truncate(depth);
        if let AgainstRival::Better(leaf) = &mut outcome {
            for size in orbit_sizes {
                leaf.automorphisms *= size;
            }
        }
        outcome
    }

    fn stabiliser(&mut self, generators: Vec<Automorphism>) -> Stabiliser {
        self.tree
            .charge(generators.iter().map(Automorphism::degree).sum());
        Stabiliser::new(generators, self.tree.size(), self.found.len())
    }

    /// `None` if every child's trace is above the bound. Children that tie are often images of one
    /// another, and the automorphisms that show it go into the stabiliser.
    fn least_children(
        &mut self,
        node: &T::Node,
        cell: &[Element],
        stabiliser: &mut Stabiliser,
        bound: Option<&Trace>,
    ) -> Option<LeastChildren<T::Node>> {
        let mut elements = cell.to_vec();
        elements.retain(|&x| stabiliser.is_least_in_orbit(x));
        elements.sort_unstable();
        let mut least: Option<LeastChildren<T::Node>> = None;
        // The latest child of each of the latest orbits that tie, newest first. Matching with the
        // latest, and not the first, gives generators that serve one level down.
        let mut recent: Vec<T::Node> = Vec::new();
        for x in elements {
            checkpoint();
            // The orbits grow during this loop.
            if !stabiliser.is_least_in_orbit(x) {
                continue;
            }
            let least_trace = least.as_ref().map(|least| &least.trace).or(bound);
            let wanted = least_trace.map_or(Wanted::Any, Wanted::AtMost);
            let Some(Child { node: child, trace }) = self.tree.child(node, x, wanted) else {
                continue;
            };
            let Some(tied) = least.as_mut().filter(|least| least.trace == trace) else {
                recent = vec![child.clone()];
                least = Some(LeastChildren {
                    elements: vec![x],
                    first: child,
                    trace,
                });
                continue;
            };
            if let Some(matched) = self.match_with_one_of(&recent, &child) {
                recent.remove(matched);
                stabiliser.update(&self.found);
            } else {
                recent.truncate(RECENT_CLASSES - 1);
                tied.elements.push(x);
            }
            recent.insert(0, child);
        }
        let mut least = least?;
        least.elements.retain(|&x| stabiliser.is_least_in_orbit(x));
        Some(least)
    }

    /// Records an automorphism from one of the nodes to the child, if it can guess one, and says
    /// from which.
    fn match_with_one_of(&mut self, nodes: &[T::Node], child: &T::Node) -> Option<usize> {
        for (index, node) in nodes.iter().enumerate() {
            if let Some(sigma) = symmetry::automorphism(self.tree, node, child) {
                self.found.push(Automorphism::of(&sigma));
                return Some(index);
            }
        }
        None
    }

    /// Explores the children of these elements, whose traces tie.
    fn explore_each(
        &mut self,
        node: &T::Node,
        mut elements: Vec<Element>,
        mut stabiliser: Stabiliser,
        rival: Option<&Leaf>,
    ) -> AgainstRival {
        if elements.len() <= MOST_PROBED {
            // The child that looks best goes first, and cuts the others short.
            elements.sort_by_cached_key(|&x| self.probe(node, x, stabiliser.fixing(x)));
            stabiliser.update(&self.found);
        }
        let mut best: Option<BestChoice> = None;
        let mut explored: Vec<Element> = Vec::new();
        for x in elements {
            if explored.iter().any(|&y| stabiliser.in_one_orbit(y, x)) {
                continue;
            }
            explored.push(x);
            let Some(child) = self.tree.child(node, x, Wanted::Any) else {
                continue;
            };
            let least_so_far = best.as_ref().map(|best| &best.leaf).or(rival);
            match self.explore(child.node, stabiliser.fixing(x), least_so_far) {
                AgainstRival::Better(leaf) => best = Some(BestChoice { element: x, leaf }),
                // This node is the image of one above the rival, which has been explored whole.
                AgainstRival::Equal if best.is_none() => return AgainstRival::Equal,
                AgainstRival::Equal | AgainstRival::Worse => {}
            }
            stabiliser.update(&self.found);
        }
        let Some(BestChoice { element, mut leaf }) = best else {
            return AgainstRival::Worse;
        };
        leaf.automorphisms *= stabiliser.orbit_size(element, node.as_ref().cell_with(element));
        AgainstRival::Better(leaf)
    }

    /// The least traces on one path of a few levels under the child of `x`, which `known` fix.
    fn probe(&mut self, parent: &T::Node, x: Element, mut known: Vec<Automorphism>) -> Vec<Trace> {
        let mut traces = Vec::new();
        let Some(Child { mut node, .. }) = self.tree.child(parent, x, Wanted::Any) else {
            return traces;
        };
        while traces.len() < PROBE_DEPTH {
            let mut stabiliser = self.stabiliser(known);
            let Some(cell) = self.tree.target(&node) else {
                break;
            };
            let Some(least) = self.least_children(&node, cell, &mut stabiliser, None) else {
                break;
            };
            known = stabiliser.fixing(least.elements[0]);
            node = least.first;
            traces.push(least.trace);
        }
        traces
    }

    fn compare_leaf(&mut self, order: &[Element], rival: Option<&Leaf>) -> AgainstRival {
        if let Some(rival) = rival {
            match self.tree.compare(order, &rival.order) {
                Ordering::Less => {}
                Ordering::Greater => return AgainstRival::Worse,
                Ordering::Equal => {
                    let sigma = compose(order, &inverse(&rival.order));
                    self.found.push(Automorphism::of(&sigma));
                    return AgainstRival::Equal;
                }
            }
        }
        AgainstRival::Better(Leaf {
            traces: self.path.clone(),
            order: order.to_vec(),
            automorphisms: 1u8.into(),
        })
    }
}
