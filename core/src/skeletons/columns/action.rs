//! A transitive action with labels, and its isomorphisms.

use crate::skeletons::permutation::{MAX_POINTS, Permutation, Point, points};
use std::cmp::Ordering;

const UNSEEN: Point = Point::MAX;

/// A transitive action of some generators, with a label on each point.
///
/// Its numbering is *standard*: going through the points in order, and through some or all of the
/// generators at each, one meets the points in order. So the point 0 fixes all numbers.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::skeletons) struct Action {
    pub size: usize,
    /// What each generator does.
    pub generators: Vec<Permutation>,
    pub labels: [Point; MAX_POINTS],
}

impl Action {
    pub fn label(&self, x: Point) -> Point {
        self.labels[usize::from(x)]
    }

    pub fn points_labelled(&self, label: Point) -> impl Iterator<Item = Point> + '_ {
        points(self.size).filter(move |&x| self.label(x) == label)
    }

    /// The bijection `f` with `f(0) = start` and `f ∘ e_g = e_{αg} ∘ f` for each generator `g`, if
    /// there is one. It moves all labels by `α`, if it does so at 0.
    pub fn twisted_automorphism(&self, alpha: &Permutation, start: Point) -> Option<Permutation> {
        let mut images = [UNSEEN; MAX_POINTS];
        images[0] = start;
        for x in points(self.size) {
            // In a standard numbering, x has been met by now.
            let image = images[usize::from(x)];
            for (g, generator) in self.generators.iter().enumerate() {
                let renamed = &self.generators[usize::from(alpha.apply(g as Point))];
                let wanted = renamed.apply(image);
                let found = &mut images[usize::from(generator.apply(x))];
                if *found == UNSEEN {
                    *found = wanted;
                } else if *found != wanted {
                    return None;
                }
            }
        }
        // A map of transitive sets is onto, and so a bijection.
        Some(Permutation::from_images(
            images[..self.size].iter().copied(),
        ))
    }

    /// The permutations that commute with the generators and keep the labels, the identity first.
    pub fn automorphisms(&self) -> Vec<Permutation> {
        let starts = self.points_labelled(self.label(0));
        starts
            .filter_map(|start| self.twisted_automorphism(&Permutation::IDENTITY, start))
            .collect()
    }

    /// Whether no other point with the label of 0 gives a lesser standard numbering, where only the
    /// generators in `basis` are gone through.
    pub fn is_least(&self, basis: &[Point]) -> bool {
        let mut others = self.points_labelled(self.label(0)).skip(1);
        others.all(|start| self.compare_from(start, basis) != Ordering::Less)
    }

    /// How the standard numbering from `start` compares with the present one.
    fn compare_from(&self, start: Point, basis: &[Point]) -> Ordering {
        let mut numbering = Numbering::from(start);
        for x in points(self.size) {
            let old = numbering.order[usize::from(x)];
            for generator in basis.iter().map(|&g| &self.generators[usize::from(g)]) {
                let comparison = numbering
                    .number(generator.apply(old))
                    .cmp(&generator.apply(x));
                if comparison != Ordering::Equal {
                    return comparison;
                }
            }
        }
        Ordering::Equal
    }

    /// The table that all isomorphic actions share, whose point 0 has the least label. The present
    /// numbering need not be standard.
    pub fn canonical(&self) -> Self {
        let least_label = self.labels[..self.size].iter().min();
        let starts = self.points_labelled(*least_label.expect("an action has a point"));
        starts
            .map(|start| self.numbered_from(start))
            .min()
            .expect("some point has the least label")
    }

    fn numbered_from(&self, start: Point) -> Self {
        let mut numbering = Numbering::from(start);
        let mut labels = [0; MAX_POINTS];
        for (x, label) in labels.iter_mut().enumerate().take(self.size) {
            let old = numbering.order[x];
            *label = self.label(old);
            for generator in &self.generators {
                numbering.number(generator.apply(old));
            }
        }
        let numbers = Permutation::from_images(numbering.numbers[..self.size].iter().copied());
        let generators = self
            .generators
            .iter()
            .map(|generator| generator.conjugated_by(&numbers));
        Self {
            size: self.size,
            generators: generators.collect(),
            labels,
        }
    }
}

/// New numbers for points, in the order in which they are met.
struct Numbering {
    numbers: [Point; MAX_POINTS],
    order: [Point; MAX_POINTS],
    met: Point,
}

impl Numbering {
    fn from(start: Point) -> Self {
        let mut numbering = Self {
            numbers: [UNSEEN; MAX_POINTS],
            order: [UNSEEN; MAX_POINTS],
            met: 0,
        };
        numbering.number(start);
        numbering
    }

    fn number(&mut self, x: Point) -> Point {
        if self.numbers[usize::from(x)] == UNSEEN {
            self.numbers[usize::from(x)] = self.met;
            self.order[usize::from(self.met)] = x;
            self.met += 1;
        }
        self.numbers[usize::from(x)]
    }
}
