//! Sims's search for the transitive actions of low degree, for the enveloping group of a quandle.
//!
//! The table of the action is filled in its standard order. The first empty place takes an old
//! point or the next new one, and then all that the relations `e_a e_b = e_{a*b} e_a` force. So
//! each action is met once for each choice of its point 0, and only the least of these is kept.

use super::action::Action;
use crate::cancellation::checkpoint;
use crate::skeletons::permutation::{MAX_POINTS, Permutation, Point, members, points};

/// A generator `g` is the letter `2g`, and its inverse is the letter `2g + 1`.
type Letter = u8;

/// A set of generators, a bit for each.
pub(in crate::skeletons) type Generators = u32;

const LETTERS: usize = 2 * Generators::BITS as usize;
const EMPTY: Point = Point::MAX;

/// A relation, seen from one of its edges `x → y`: the letter `opposite` takes `at_source(x)` to
/// `at_target(y)`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct RelationSquare {
    at_source: Letter,
    at_target: Letter,
    opposite: Letter,
}

/// The enveloping group of a quandle, with some more generators that are central.
pub(in crate::skeletons) struct Relations {
    /// For each generator, the relations in which it takes part.
    squares: Vec<Vec<RelationSquare>>,
    /// A few generators, from which the relations give the others. Only their places are chosen.
    basis: Vec<Point>,
}

impl Relations {
    /// `rows[a]` is `b ↦ a*b`. The central generators come after those of the quandle.
    pub fn new(rows: &[Permutation], central: usize) -> Self {
        let count = rows.len() + central;
        assert!(count <= Generators::BITS as usize);
        let is_central = |g: Point| usize::from(g) >= rows.len();
        let mut squares = vec![Vec::new(); count];
        for a in points(count) {
            for b in points(count).filter(|&b| b != a) {
                let c = if is_central(a) || is_central(b) {
                    b
                } else {
                    rows[usize::from(a)].apply(b)
                };
                // The four edges of e_a e_b = e_c e_a, each with its square.
                let [e_a, e_b, e_c] = [a, b, c].map(|g| 2 * g);
                let mut add = |g: Point, [at_source, at_target, opposite]: [Letter; 3]| {
                    squares[usize::from(g)].push(RelationSquare {
                        at_source,
                        at_target,
                        opposite,
                    });
                };
                add(b, [e_a, e_a, e_c]);
                add(c, [inverse(e_a), inverse(e_a), e_b]);
                add(a, [e_b, e_c, e_a]);
                add(a, [inverse(e_b), inverse(e_c), e_a]);
            }
        }
        // Commuting generators give each square twice.
        for list in &mut squares {
            list.sort_unstable();
            list.dedup();
        }
        let mut basis = quandle_generators(rows);
        basis.extend(points(count).filter(|&g| is_central(g)));
        Self { squares, basis }
    }

    fn generators(&self) -> usize {
        self.squares.len()
    }
}

/// Elements that generate the quandle, each of which adds as many more as it can.
fn quandle_generators(rows: &[Permutation]) -> Vec<Point> {
    let mut generators = Vec::new();
    let mut generated: Generators = 0;
    while (generated.count_ones() as usize) < rows.len() {
        let mut best = 0;
        let mut most = generated;
        for g in points(rows.len()).filter(|&g| generated >> g & 1 == 0) {
            let larger = subquandle(rows, generated | 1 << g);
            if larger.count_ones() > most.count_ones() {
                best = g;
                most = larger;
            }
        }
        generators.push(best);
        generated = most;
    }
    generators
}

fn subquandle(rows: &[Permutation], mut set: Generators) -> Generators {
    loop {
        let before = set;
        for a in members(before) {
            for b in members(before) {
                set |= 1 << rows[usize::from(a)].apply(b);
            }
        }
        if set == before {
            return set;
        }
    }
}

fn inverse(letter: Letter) -> Letter {
    letter ^ 1
}

/// What is asked of the labels. They are one orbit of the group, onto which the action maps.
pub(in crate::skeletons) struct LabelRules<'a> {
    /// How each generator permutes them. Those past the end fix them.
    pub moved_by: &'a [Permutation],
    /// The label of the point 0.
    pub first: Point,
    /// The most points that may have one label.
    pub most_of_each: usize,
    /// For each label, the generators that must fix its points.
    pub must_fix: [Generators; MAX_POINTS],
    /// For each label, the generators that must move its points.
    pub must_move: [Generators; MAX_POINTS],
    /// For each generator, the others that must differ from it at every point.
    pub must_differ: [Generators; MAX_POINTS],
}

/// Visits one action from each isomorphism class.
pub(in crate::skeletons) fn for_each_action(
    relations: &Relations,
    labels: &LabelRules,
    visit: &mut dyn FnMut(&Action),
) {
    let action = Action {
        size: 0,
        generators: vec![Permutation::IDENTITY; relations.generators()],
        labels: [0; MAX_POINTS],
    };
    let mut search = ActionSearch {
        relations,
        labels,
        images: [[EMPTY; LETTERS]; MAX_POINTS],
        edges: Vec::new(),
        labelled: [0; MAX_POINTS],
        action,
        visit,
    };
    if labels.most_of_each > 0 && search.add_point(labels.first) && search.deduce_from(0) {
        search.fill(0, 0);
    }
}

/// An entry of the table: the generator `letter` takes `source` to `target`.
#[derive(Clone, Copy)]
struct Edge {
    letter: Letter,
    source: Point,
    target: Point,
}

struct ActionSearch<'a> {
    relations: &'a Relations,
    labels: &'a LabelRules<'a>,
    /// `images[x][letter]`.
    images: [[Point; LETTERS]; MAX_POINTS],
    /// The entries in the order in which they were made: a queue to deduce from, and a stack to
    /// undo.
    edges: Vec<Edge>,
    /// How many points have each label.
    labelled: [usize; MAX_POINTS],
    /// Its size and labels are kept up to date. Its generators are written at each leaf.
    action: Action,
    visit: &'a mut dyn FnMut(&Action),
}

impl ActionSearch<'_> {
    #[inline]
    fn image(&self, letter: Letter, x: Point) -> Point {
        self.images[usize::from(x)][usize::from(letter) % LETTERS]
    }

    /// Tries every value in the first empty place. The points before `x` have none, nor has `x`
    /// before the generator `basis[place]`.
    fn fill(&mut self, mut x: Point, mut place: usize) {
        let basis = &self.relations.basis;
        while self.image(2 * basis[place], x) != EMPTY {
            place += 1;
            if place == basis.len() {
                place = 0;
                x += 1;
            }
            if usize::from(x) == self.action.size {
                return self.leaf();
            }
        }
        let g = basis[place];
        let moves = self
            .labels
            .moved_by
            .get(usize::from(g))
            .unwrap_or(&Permutation::IDENTITY);
        let label = moves.apply(self.action.label(x));
        let known = self.edges.len();
        for y in points(self.action.size) {
            if self.action.label(y) == label && self.image(inverse(2 * g), y) == EMPTY {
                if self.set(2 * g, x, y) && self.deduce_from(known) {
                    self.fill(x, place);
                }
                self.undo_to(known);
            }
        }
        if self.labelled[usize::from(label)] < self.labels.most_of_each {
            let new = self.action.size as Point;
            if self.add_point(label) && self.set(2 * g, x, new) && self.deduce_from(known) {
                self.fill(x, place);
            }
            self.undo_to(known);
            self.labelled[usize::from(label)] -= 1;
            self.action.size -= 1;
            self.action.labels[self.action.size] = 0;
        }
    }

    fn leaf(&mut self) {
        checkpoint();
        let rows = &self.images[..self.action.size];
        for (g, generator) in self.action.generators.iter_mut().enumerate() {
            *generator = Permutation::from_images(rows.iter().map(|row| row[2 * g]));
        }
        if self.action.is_least(&self.relations.basis) {
            (self.visit)(&self.action);
        }
    }

    fn add_point(&mut self, label: Point) -> bool {
        let x = self.action.size as Point;
        self.action.size += 1;
        self.action.labels[usize::from(x)] = label;
        self.labelled[usize::from(label)] += 1;
        members(self.labels.must_fix[usize::from(label)]).all(|g| self.set(2 * g, x, x))
    }

    /// Makes the letter take `x` to `y`. False if that contradicts the table or the labels.
    #[inline]
    fn set(&mut self, letter: Letter, x: Point, y: Point) -> bool {
        let present = self.image(letter, x);
        if present != EMPTY {
            return present == y;
        }
        if self.image(inverse(letter), y) != EMPTY {
            return false;
        }
        if x == y
            && self.labels.must_move[usize::from(self.action.label(x))] >> (letter / 2) & 1 == 1
        {
            return false;
        }
        let others = self
            .labels
            .must_differ
            .get(usize::from(letter / 2))
            .copied()
            .unwrap_or(0);
        if members(others).any(|g| self.image(2 * g + letter % 2, x) == y) {
            return false;
        }
        self.images[usize::from(x)][usize::from(letter)] = y;
        self.images[usize::from(y)][usize::from(inverse(letter))] = x;
        let is_generator = letter.is_multiple_of(2);
        self.edges.push(if is_generator {
            Edge {
                letter,
                source: x,
                target: y,
            }
        } else {
            Edge {
                letter: inverse(letter),
                source: y,
                target: x,
            }
        });
        true
    }

    /// Completes every square that lacks one edge, beginning with those at the edge number `next`.
    fn deduce_from(&mut self, mut next: usize) -> bool {
        let relations = self.relations;
        while let Some(&Edge {
            letter,
            source,
            target,
        }) = self.edges.get(next)
        {
            for square in &relations.squares[usize::from(letter / 2)] {
                if !self.complete(*square, source, target) {
                    return false;
                }
            }
            next += 1;
        }
        true
    }

    #[inline]
    fn complete(&mut self, square: RelationSquare, source: Point, target: Point) -> bool {
        let from = self.image(square.at_source, source);
        let to = self.image(square.at_target, target);
        match (from, to) {
            (EMPTY, EMPTY) => true,
            (_, EMPTY) => {
                let to = self.image(square.opposite, from);
                to == EMPTY || self.set(square.at_target, target, to)
            }
            (EMPTY, _) => {
                let from = self.image(inverse(square.opposite), to);
                from == EMPTY || self.set(square.at_source, source, from)
            }
            _ => self.set(square.opposite, from, to),
        }
    }

    fn undo_to(&mut self, length: usize) {
        for Edge {
            letter,
            source,
            target,
        } in self.edges.drain(length..)
        {
            self.images[usize::from(source)][usize::from(letter)] = EMPTY;
            self.images[usize::from(target)][usize::from(inverse(letter))] = EMPTY;
        }
    }
}
