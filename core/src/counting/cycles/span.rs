//! The colours of one length `l` that some coloured cycles cover.
//!
//! They cover a colour `(β, δ)` when some `e` in their module `Ê` has `deg e = 1`, `ρe = β` and
//! `g^l e = e + (0, δ)`, which is formula (3) of `docs/method.md`. The triples
//! `(deg e, ρe, g^l e − e)` form a subgroup of `Z × B × B`, as the page shows after Lemma 14. A
//! `Span` is that subgroup, and the covered colours are its elements of degree 1.

use crate::algebra::cayley::{Element, at};
use crate::counting::burnside::base::{Base, MAX_ORDER};
use crate::counting::burnside::frame_change::ColouredCycle;
use crate::counting::burnside::twist::{Colour, Twist};
use crate::integer::gcd;

const _: () = assert!(
    MAX_ORDER <= u32::BITS as usize,
    "a base must fit in the bits of a row"
);

/// A set of colours.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct ColourSet {
    /// At `β`: a bit for each `δ`.
    rows: Vec<u32>,
}

impl ColourSet {
    pub fn empty(base: &Base) -> Self {
        Self {
            rows: vec![0; base.order()],
        }
    }

    pub fn has(&self, colour: Colour) -> bool {
        self.rows[usize::from(colour.beta)] & (1 << colour.delta) != 0
    }

    /// Adds `colour + x`, for each `x` in the subgroup.
    pub fn insert_coset(&mut self, twist: &Twist, colour: Colour, subgroup: &[Colour]) {
        for &x in subgroup {
            let sum = twist.add(colour, x);
            self.rows[usize::from(sum.beta)] |= 1 << sum.delta;
        }
    }

    /// The `δ` that occur, a bit for each.
    fn deltas(&self) -> u32 {
        self.rows.iter().fold(0, |all, row| all | row)
    }
}

/// Numbers that no map `(β, δ) ↦ (Θβ, κδ)` changes, if it is applied to all the sets at once.
pub(super) fn invariants(sets: &[ColourSet]) -> Vec<u32> {
    let mut invariants = Vec::new();
    for (i, set) in sets.iter().enumerate() {
        let colours = set.rows.iter().map(|row| row.count_ones()).sum();
        let betas = set.rows.iter().filter(|&&row| row != 0).count() as u32;
        let colours_with_delta_zero = set.rows.iter().map(|row| row & 1).sum();
        invariants.extend([colours, betas, colours_with_delta_zero]);
        let deltas = set.deltas();
        for other in &sets[..=i] {
            let shared_deltas = deltas & other.deltas();
            invariants.push(shared_deltas.count_ones());
        }
    }
    invariants
}

/// `(deg e, ρe, g^l e − e)`, for an `e` that `g^l` fixes modulo `B`.
#[derive(Clone, Copy)]
struct Triple {
    degree: usize,
    colour: Colour,
}

impl Triple {
    /// `self` less as many times `divisor` as its degree allows.
    fn remainder(self, base: &Base, divisor: Self) -> Self {
        let quotient = self.degree / divisor.degree;
        let less = |x: Element, y: Element| base.b.sub(x, base.b.times(quotient, y));
        Self {
            degree: self.degree % divisor.degree,
            colour: Colour {
                beta: less(self.colour.beta, divisor.colour.beta),
                delta: less(self.colour.delta, divisor.colour.delta),
            },
        }
    }
}

/// The subgroup of all the triples, which `pivot` and `degree_zero` generate.
#[derive(Clone)]
pub(super) struct Span {
    l: usize,
    /// A triple of the least positive degree; 0 if there is none.
    pivot: Triple,
    /// Every triple of degree 0.
    pub degree_zero: Vec<Colour>,
}

impl Span {
    /// The span of no cycle, which has only the triples of the `(0, y)`.
    pub fn new(twist: &Twist, l: usize) -> Self {
        let mut span = Self {
            l,
            pivot: Triple {
                degree: 0,
                colour: Colour::ZERO,
            },
            degree_zero: vec![Colour::ZERO],
        };
        for &y in &twist.base.b.basis {
            span.insert_of_degree_zero(twist, twist.shift_of_colour(l, y));
        }
        span
    }

    /// Each cycle of `π^l` within the new cycle adds the triple of the sum of its orbits.
    pub fn add_cycle(&mut self, twist: &Twist, cycle: ColouredCycle) {
        let splits = gcd(self.l, cycle.length);
        let degree = cycle.length / splits;
        let drift = twist.drift(cycle.length, self.l / splits, cycle.colour.delta);
        for start in 0..splits {
            let mut beta = 0;
            for v in 0..degree {
                let point = at(twist.affine(start + self.l * v), cycle.colour.beta);
                beta = twist.base.b.add(beta, point);
            }
            let delta = at(twist.linear(start), drift);
            self.insert(
                twist,
                Triple {
                    degree,
                    colour: Colour { beta, delta },
                },
            );
        }
    }

    fn insert(&mut self, twist: &Twist, triple: Triple) {
        // Euclid's algorithm on the degrees leaves a new pivot, and one triple of degree 0.
        let mut rest = triple;
        while rest.degree > 0 {
            let remainder = self.pivot.remainder(twist.base, rest);
            self.pivot = rest;
            rest = remainder;
        }
        self.insert_of_degree_zero(twist, rest.colour);
    }

    fn insert_of_degree_zero(&mut self, twist: &Twist, colour: Colour) {
        // Add the cosets of its multiples, until one lies in the old subgroup.
        let old_order = self.degree_zero.len();
        let mut multiple = colour;
        while !self.degree_zero[..old_order].contains(&multiple) {
            for i in 0..old_order {
                self.degree_zero
                    .push(twist.add(self.degree_zero[i], multiple));
            }
            multiple = twist.add(multiple, colour);
        }
    }

    /// The colours of degree 1.
    pub fn covered(&self, twist: &Twist) -> ColourSet {
        let mut colours = ColourSet::empty(twist.base);
        if self.pivot.degree == 1 {
            colours.insert_coset(twist, self.pivot.colour, &self.degree_zero);
        }
        colours
    }
}
