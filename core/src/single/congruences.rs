//! Congruences: the one that a pair generates, the least one above equality, and all of them in
//! turn.
//!
//! They all rest on [`Equivalence::join`], which carries out the lemma in "Congruences" of
//! `docs/properties.md`. Read that first.

use super::rack::Rack;
use super::table::Table;
use super::translations::Translations;
use crate::algebra::cayley::{Element, Map, at};
use crate::cancellation::checkpoint;
use std::ops::ControlFlow;

type Pair = [Element; 2];

/// A union-find forest, in which each block is a tree under its least element.
#[derive(Clone, Debug)]
struct Equivalence {
    parents: Map,
}

impl Equivalence {
    fn equality(n: usize) -> Self {
        Self {
            parents: (0..n as Element).collect(),
        }
    }

    #[inline]
    fn least(&mut self, mut x: Element) -> Element {
        while at(&self.parents, x) != x {
            // This halves the path for the next search.
            let grandparent = at(&self.parents, at(&self.parents, x));
            self.parents[usize::from(x)] = grandparent;
            x = grandparent;
        }
        x
    }

    fn relates(&mut self, [x, y]: Pair) -> bool {
        self.least(x) == self.least(y)
    }

    /// Makes this congruence the least one that also holds the pair: the least equivalence that the
    /// translations keep, and that relates `a` to `b` and each `a*x` to `b*x`.
    ///
    /// After each union, `should_stop` is given the element that is no longer least in its block.
    /// If it says so, the work is given up.
    fn join(
        &mut self,
        table: &Table,
        translations: &Translations,
        [a, b]: Pair,
        mut should_stop: impl FnMut(&mut Self, Element) -> bool,
    ) -> ControlFlow<()> {
        // The pairs whose images under the translations are still to be united.
        let mut pending: Vec<Pair> = Vec::new();
        let mut unite = |x: Element, y: Element, pending: &mut Vec<Pair>| {
            let x = self.least(x);
            let y = self.least(y);
            if x != y {
                self.parents[usize::from(x.max(y))] = x.min(y);
                pending.push([x, y]);
                if should_stop(self, x.max(y)) {
                    return ControlFlow::Break(());
                }
            }
            ControlFlow::Continue(())
        };
        unite(a, b, &mut pending)?;
        if !translations.are_equal(a, b) {
            for (&x, &y) in table.row(a).iter().zip(table.row(b)) {
                unite(x, y, &mut pending)?;
            }
        }
        while let Some([x, y]) = pending.pop() {
            for &g in &translations.generators {
                unite(table.product(g, x), table.product(g, y), &mut pending)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Two elements that both equivalences relate.
    fn shared_pair(&mut self, other: &mut Self) -> Option<Pair> {
        #[derive(PartialEq, Eq, PartialOrd, Ord)]
        struct InBoth {
            blocks: Pair,
            element: Element,
        }
        let size = self.parents.len();
        let in_both = |x| InBoth {
            blocks: [self.least(x), other.least(x)],
            element: x,
        };
        let mut sorted: Vec<InBoth> = (0..size as Element).map(in_both).collect();
        sorted.sort_unstable();
        let two = sorted
            .windows(2)
            .find(|two| two[0].blocks == two[1].blocks)?;
        Some([two[0].element, two[1].element])
    }

    /// The quotient by a congruence.
    fn quotient(&mut self, table: &Table) -> Congruence {
        let mut blocks: Vec<Map> = Vec::new();
        let mut block_of = Map::with_capacity(table.size());
        for x in table.elements() {
            let least = self.least(x);
            if least == x {
                block_of.push(blocks.len() as Element);
                blocks.push(vec![x]);
            } else {
                let block = at(&block_of, least);
                block_of.push(block);
                blocks[usize::from(block)].push(x);
            }
        }
        let mut entries = Vec::with_capacity(blocks.len().pow(2));
        for left in &blocks {
            let row = table.row(left[0]);
            entries.extend(blocks.iter().map(|right| at(&block_of, at(row, right[0]))));
        }
        let quotient = Rack::new(Table::new_unchecked(blocks.len(), entries))
            .expect("a quotient of a rack is a rack");
        Congruence { blocks, quotient }
    }
}

/// The least congruence that holds a pair.
struct Principal {
    pair: Pair,
    congruence: Equivalence,
}

impl Principal {
    fn of(pair: Pair, table: &Table, translations: &Translations) -> Self {
        let mut congruence = Equivalence::equality(table.size());
        let _never_stopped = congruence.join(table, translations, pair, |_, _| false);
        Self { pair, congruence }
    }
}

/// What lies just above equality.
pub(super) enum Monolith {
    /// The rack has one element.
    Nothing,
    /// The congruence with one block.
    Everything,
    /// A smaller congruence, which this pair generates, lies in all the others.
    Proper(Pair),
    /// The congruences that these pairs generate meet in equality.
    Missing([Pair; 2]),
}

/// Every congruence above equality relates the least element of some orbit to another in that
/// orbit, or to one with the same translation. So only those pairs are tried.
pub(super) fn monolith(
    table: &Table,
    translations: &Translations,
    least_in_orbits: &[Element],
) -> Monolith {
    // It lies in the congruence of each pair so far.
    let mut lowest: Option<Principal> = None;
    for a in table.elements().filter(|&a| at(least_in_orbits, a) == a) {
        for b in a + 1..table.size() as Element {
            checkpoint();
            if at(least_in_orbits, b) != a && !translations.are_equal(a, b) {
                continue;
            }
            let Some(Principal { pair, congruence }) = &mut lowest else {
                lowest = Some(Principal::of([a, b], table, translations));
                continue;
            };
            // Once the new congruence holds the lowest one's pair, it lies above all of that.
            let mut other = Equivalence::equality(table.size());
            let is_above = other
                .join(table, translations, [a, b], |other, _| other.relates(*pair))
                .is_break();
            if is_above {
                continue;
            }
            let Some(shared) = congruence.shared_pair(&mut other) else {
                return Monolith::Missing([*pair, [a, b]]);
            };
            lowest = Some(Principal::of(shared, table, translations));
        }
    }
    let Some(Principal {
        pair,
        mut congruence,
    }) = lowest
    else {
        return Monolith::Nothing;
    };
    if table.elements().all(|x| congruence.least(x) == 0) {
        Monolith::Everything
    } else {
        Monolith::Proper(pair)
    }
}

/// An equivalence that the operation respects.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Congruence {
    /// The blocks by their least elements, each in increasing order.
    pub blocks: Vec<Vec<u16>>,
    /// Its element `i` is block `i`.
    pub quotient: Rack,
}

/// The iterator of [`Rack::congruences`].
#[derive(Clone, Debug)]
pub struct Congruences {
    table: Table,
    translations: Translations,
    /// Each congruence on it is the parent of the next.
    path: Vec<CongruenceNode>,
    /// Whether the last on the path has been given. A step that is cancelled leaves it as it was.
    is_given: bool,
}

/// A node in the tree of all congruences. A child joins an element `x` to an earlier `y`, and
/// changes nothing before `x`. Its own children use only later `x`, so each congruence is met once.
#[derive(Clone, Debug)]
struct CongruenceNode {
    congruence: Equivalence,
    /// The next pair to try.
    x: Element,
    y: Element,
}

impl Rack {
    /// Every congruence once, starting with equality. The time between two, and the memory, are
    /// polynomial in the size.
    pub fn congruences(&self) -> Congruences {
        let root = CongruenceNode {
            congruence: Equivalence::equality(self.table.size()),
            x: 1,
            y: 0,
        };
        let translations = Translations::of(&self.table);
        Congruences {
            table: self.table.clone(),
            translations,
            path: vec![root],
            is_given: false,
        }
    }
}

impl Congruences {
    /// Moves on to the next node of the tree.
    fn advance(&mut self) -> Option<()> {
        loop {
            checkpoint();
            let node = self.path.last_mut()?;
            let CongruenceNode { x, y, .. } = *node;
            if usize::from(x) == self.table.size() {
                self.path.pop();
                continue;
            }
            // Only the least elements of two blocks are joined.
            if y == x || node.congruence.least(x) != x {
                node.x += 1;
                node.y = 0;
                continue;
            }
            node.y += 1;
            if node.congruence.least(y) != y {
                continue;
            }
            let mut congruence = node.congruence.clone();
            let changes_earlier = |_: &mut Equivalence, no_longer_least| no_longer_least < x;
            let joined = congruence.join(&self.table, &self.translations, [y, x], changes_earlier);
            if joined.is_continue() {
                self.path.push(CongruenceNode {
                    congruence,
                    x: x + 1,
                    y: 0,
                });
                return Some(());
            }
        }
    }
}

impl Iterator for Congruences {
    type Item = Congruence;

    fn next(&mut self) -> Option<Congruence> {
        if self.is_given {
            self.advance()?;
            self.is_given = false;
        }
        let congruence = self.path.last_mut()?.congruence.quotient(&self.table);
        self.is_given = true;
        Some(congruence)
    }
}
