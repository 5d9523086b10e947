//! Congruences: the one that a pair generates, the least one above equality, and all of them in turn.
//!
//! `docs/properties.md` has the proofs.

use super::rack::Rack;
use super::table::Table;
use super::translations::Translations;
use crate::algebra::cayley::{Element, Map, at};
use crate::cancellation::checkpoint;
use std::ops::ControlFlow;

type Pair = [Element; 2];

/// An equivalence, in which each block is a tree under its least element.
#[derive(Clone, Debug)]
struct Blocks(Map);

impl Blocks {
    fn equality(n: usize) -> Self {
        Self((0..n as Element).collect())
    }

    #[inline]
    fn least(&mut self, mut x: Element) -> Element {
        while at(&self.0, x) != x {
            self.0[usize::from(x)] = at(&self.0, at(&self.0, x));
            x = at(&self.0, x);
        }
        x
    }

    fn relates(&mut self, [x, y]: Pair) -> bool {
        self.least(x) == self.least(y)
    }

    /// Makes this congruence the least one that also holds the pair: the least equivalence that the translations keep,
    /// and that relates `a` to `b` and each `a*x` to `b*x`.
    ///
    /// After each union, `watch` is given the element that is no longer least in its block, and may give the work up.
    fn join(
        &mut self,
        table: &Table,
        translations: &Translations,
        [a, b]: Pair,
        mut watch: impl FnMut(&mut Self, Element) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut united: Vec<Pair> = Vec::new();
        let mut unite = |x: Element, y: Element, united: &mut Vec<Pair>| {
            let (x, y) = (self.least(x), self.least(y));
            if x == y {
                return ControlFlow::Continue(());
            }
            self.0[usize::from(x.max(y))] = x.min(y);
            united.push([x, y]);
            watch(self, x.max(y))
        };
        unite(a, b, &mut united)?;
        if at(&translations.twin, a) != at(&translations.twin, b) {
            for (&x, &y) in table.row(a).iter().zip(table.row(b)) {
                unite(x, y, &mut united)?;
            }
        }
        while let Some([x, y]) = united.pop() {
            for &g in &translations.generators {
                unite(table.product(g, x), table.product(g, y), &mut united)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Two elements that both equivalences relate.
    fn shared_pair(&mut self, other: &mut Self) -> Option<Pair> {
        let mut keys: Vec<[Element; 3]> = (0..self.0.len() as Element)
            .map(|x| [self.least(x), other.least(x), x])
            .collect();
        keys.sort_unstable();
        keys.windows(2)
            .find(|two| two[0][..2] == two[1][..2])
            .map(|two| [two[0][2], two[1][2]])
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

/// Every congruence above equality relates the least element of some orbit to another in that orbit, or to one with the
/// same translation. So only those pairs are tried.
pub(super) fn monolith(
    table: &Table,
    translations: &Translations,
    least_in_orbits: &[Element],
) -> Monolith {
    let generated = |pair: Pair| {
        let mut blocks = Blocks::equality(table.size());
        let _ = blocks.join(table, translations, pair, |_, _| ControlFlow::Continue(()));
        (pair, blocks)
    };
    // It lies in the congruence of each pair so far.
    let mut lowest: Option<(Pair, Blocks)> = None;
    for a in table.elements().filter(|&a| at(least_in_orbits, a) == a) {
        for b in a + 1..table.size() as Element {
            checkpoint();
            if at(least_in_orbits, b) != a && at(&translations.twin, a) != at(&translations.twin, b)
            {
                continue;
            }
            let Some((pair, blocks)) = &mut lowest else {
                lowest = Some(generated([a, b]));
                continue;
            };
            let mut other = Blocks::equality(table.size());
            let until_above = |other: &mut Blocks, _| {
                if other.relates(*pair) {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            };
            if other
                .join(table, translations, [a, b], until_above)
                .is_continue()
            {
                let Some(shared) = blocks.shared_pair(&mut other) else {
                    return Monolith::Missing([*pair, [a, b]]);
                };
                lowest = Some(generated(shared));
            }
        }
    }
    let Some((pair, mut blocks)) = lowest else {
        return Monolith::Nothing;
    };
    if table.elements().all(|x| blocks.least(x) == 0) {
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
    path: Vec<Node>,
    /// Whether the last on the path has been given. A step that is cancelled leaves it as it was.
    is_given: bool,
}

/// The parent of a congruence agrees with it on the elements before some `x`, and its child joins `x` to an earlier `y`.
#[derive(Clone, Debug)]
struct Node {
    blocks: Blocks,
    /// The next pair to try.
    x: Element,
    y: Element,
}

impl Rack {
    /// Every congruence once, starting with equality. The time between two, and the memory, are polynomial in the size.
    pub fn congruences(&self) -> Congruences {
        let root = Node {
            blocks: Blocks::equality(self.table.size()),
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
            let (x, y) = (node.x, node.y);
            if usize::from(x) == self.table.size() {
                self.path.pop();
                continue;
            } else if y == x || node.blocks.least(x) != x {
                (node.x, node.y) = (x + 1, 0);
                continue;
            }
            node.y += 1;
            if node.blocks.least(y) != y {
                continue;
            }
            let mut blocks = node.blocks.clone();
            let keeps_earlier = |_: &mut Blocks, lost| {
                if lost < x {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            };
            if blocks
                .join(&self.table, &self.translations, [y, x], keeps_earlier)
                .is_continue()
            {
                self.path.push(Node {
                    blocks,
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
        let (equivalence, table) = (&mut self.path.last_mut()?.blocks, &self.table);
        let (mut blocks, mut block_of): (Vec<Map>, Map) =
            (Vec::new(), Map::with_capacity(table.size()));
        for x in table.elements() {
            let least = equivalence.least(x);
            if least == x {
                block_of.push(blocks.len() as Element);
                blocks.push(vec![x]);
            } else {
                block_of.push(at(&block_of, least));
                blocks[usize::from(at(&block_of, x))].push(x);
            }
        }
        let mut entries = Vec::with_capacity(blocks.len().pow(2));
        for left in &blocks {
            entries.extend(
                blocks
                    .iter()
                    .map(|right| at(&block_of, table.product(left[0], right[0]))),
            );
        }
        let quotient = Rack::new(Table::new_unchecked(blocks.len(), entries))
            .expect("a quotient of a rack is a rack");
        self.is_given = true;
        Some(Congruence { blocks, quotient })
    }
}
