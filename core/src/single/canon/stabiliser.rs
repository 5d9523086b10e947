//! The automorphisms that are known to fix a node of the search, and their orbits.

use crate::algebra::cayley::Element;
use crate::algebra::orbits::Orbits;
use std::rc::Rc;

/// It is kept by the elements that it moves, which are mostly few.
#[derive(Clone)]
pub(super) struct Automorphism {
    /// By increasing `from`.
    moves: Rc<[Move]>,
}

struct Move {
    from: Element,
    to: Element,
}

impl Automorphism {
    pub fn of(sigma: &[Element]) -> Self {
        let all = sigma.iter().zip(0..).map(|(&to, from)| Move { from, to });
        Self {
            moves: all.filter(|step| step.from != step.to).collect(),
        }
    }

    /// The image of each of `size` elements.
    pub fn images(&self, size: usize) -> Vec<Element> {
        let mut images: Vec<Element> = (0..size as Element).collect();
        for step in self.moves.iter() {
            images[usize::from(step.from)] = step.to;
        }
        images
    }

    /// How many elements it moves.
    pub fn degree(&self) -> usize {
        self.moves.len()
    }

    fn fixes(&self, x: Element) -> bool {
        self.moves
            .binary_search_by_key(&x, |step| step.from)
            .is_err()
    }

    fn merge_orbits(&self, orbits: &mut Orbits) {
        for step in self.moves.iter() {
            orbits.merge(step.from, step.to);
        }
    }
}

pub(super) struct Stabiliser {
    generators: Vec<Automorphism>,
    orbits: Orbits,
    /// How many of the search's automorphisms it has seen.
    seen: usize,
}

impl Stabiliser {
    /// On `n` elements, when the search has found `seen` automorphisms.
    pub fn new(generators: Vec<Automorphism>, n: usize, seen: usize) -> Self {
        let mut orbits = Orbits::new(n);
        for generator in &generators {
            generator.merge_orbits(&mut orbits);
        }
        Self {
            generators,
            orbits,
            seen,
        }
    }

    /// Takes in the search's new automorphisms. They were found under the node, and so fix it.
    pub fn update(&mut self, found: &[Automorphism]) {
        for automorphism in &found[self.seen..] {
            automorphism.merge_orbits(&mut self.orbits);
            self.generators.push(automorphism.clone());
        }
        self.seen = found.len();
    }

    /// The generators that fix the child of `x` too.
    pub fn fixing(&self, x: Element) -> Vec<Automorphism> {
        self.generators
            .iter()
            .filter(|generator| generator.fixes(x))
            .cloned()
            .collect()
    }

    pub fn is_least_in_orbit(&mut self, x: Element) -> bool {
        self.orbits.least(x) == x
    }

    pub fn in_one_orbit(&mut self, x: Element, y: Element) -> bool {
        self.orbits.least(x) == self.orbits.least(y)
    }

    /// The orbit of `x` lies within its cell.
    pub fn orbit_size(&mut self, x: Element, cell: &[Element]) -> usize {
        let least = self.orbits.least(x);
        cell.iter()
            .filter(|&&y| self.orbits.least(y) == least)
            .count()
    }
}
