//! A twist is an affine map `T(b) = αb + z` of a base. The cycles of a representative take their colours from it.

use super::base::Base;
use crate::MAX_SIZE;
use crate::algebra::cayley::{Element, Map, at, compose, inverse, powers};
use crate::algebra::subgroup::{Subgroup, moebius_from_zero};
use crate::memo::Memo;
use rustc_hash::FxHashSet;
use std::sync::OnceLock;

/// The first point `β` of a cycle of length `l`, and its shift `δ`, with `T^l(β) = β + sδ`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Colour {
    pub beta: Element,
    pub delta: Element,
}

/// A conjugacy class in `B ⋊ Aut(B, s)`, by its first member.
pub(crate) struct Twist {
    pub base: &'static Base,
    pub class_size: usize,
    /// The `α`-invariant subgroups `K` that `s` kills, with `μ(0, K) ≠ 0`.
    pub kernels: Vec<(Subgroup, i64)>,
    affine_powers: Vec<Map>,
    linear_powers: Vec<Map>,
    colour_classes: Vec<OnceLock<Vec<(Colour, usize)>>>,
}

impl Twist {
    /// One twist from each conjugacy class, in a fixed order that stored jobs rely on.
    pub fn all(base: &'static Base) -> &'static [Self] {
        static TWISTS: Memo<&Base, Vec<Twist>> = Memo::new();
        TWISTS.get(base, || {
            let group: Vec<Map> = affine_maps(base).collect();
            let inverses: Vec<Map> = group.iter().map(|c| inverse(c)).collect();
            let mut seen: FxHashSet<Map> = FxHashSet::default();
            let mut twists = Vec::new();
            for t in &group {
                if !seen.contains(t) {
                    let conjugates = group.iter().zip(&inverses).map(|(c, back)| compose(c, &compose(t, back)));
                    let class_size = conjugates.filter(|conjugate| seen.insert(conjugate.clone())).count();
                    twists.push(Self::new(base, t, class_size));
                }
            }
            twists
        })
    }

    fn new(base: &'static Base, t: &[Element], class_size: usize) -> Self {
        let alpha = linear_part(base, t);
        Self {
            base,
            class_size,
            kernels: moebius_from_zero(base.b.group, &alpha, Subgroup::kernel(&base.s)),
            affine_powers: powers(t),
            linear_powers: powers(&alpha),
            colour_classes: (0..=MAX_SIZE).map(|_| OnceLock::new()).collect(),
        }
    }

    /// The order of `T`.
    pub fn order(&self) -> usize {
        self.affine_powers.len()
    }

    /// `T^n`.
    pub fn affine(&self, n: usize) -> &[Element] {
        &self.affine_powers[n % self.affine_powers.len()]
    }

    /// `α^n`.
    pub fn linear(&self, n: usize) -> &[Element] {
        &self.linear_powers[n % self.linear_powers.len()]
    }

    /// `Σ_{v < rounds} α^{lv} δ`: how far `rounds` turns of a cycle of length `l` shift its first orbit.
    pub fn drift(&self, l: usize, rounds: usize, delta: Element) -> Element {
        let turn = self.linear(l);
        if delta == 0 { 0 } else { (0..rounds).fold(0, |sum, _| self.base.b.add(at(turn, sum), delta)) }
    }

    /// Every colour of a cycle of length `l`.
    pub fn colours(&self, l: usize) -> impl Iterator<Item = Colour> + '_ {
        let (b, t) = (self.base.b, self.affine(l));
        let pairs = b.elements().flat_map(move |beta| b.elements().map(move |delta| Colour { beta, delta }));
        pairs.filter(move |c| at(t, c.beta) == b.add(c.beta, at(&self.base.s, c.delta)))
    }

    /// What moving a cycle's origin by `u` adds to its colour: `(su, α^l u − u)`.
    pub fn gauge(&self, l: usize, u: Element) -> Colour {
        Colour { beta: at(&self.base.s, u), delta: self.base.b.sub(at(self.linear(l), u), u) }
    }

    /// The least colour of each conjugacy class, with the size of the class.
    pub fn colour_classes(&self, l: usize) -> &[(Colour, usize)] {
        self.colour_classes[l].get_or_init(|| {
            let b = self.base.b;
            let mut seen = FxHashSet::default();
            let mut class_size = |c: Colour| {
                let turned = |n: usize| Colour { beta: at(self.affine(n), c.beta), delta: at(self.linear(n), c.delta) };
                let class = (0..self.order()).flat_map(|n| b.elements().map(move |u| (n, u)));
                class.filter(|&(n, u)| seen.insert(self.add(turned(n), self.gauge(l, u)))).count()
            };
            self.colours(l).map(|colour| (colour, class_size(colour))).filter(|&(_, size)| size > 0).collect()
        })
    }

    pub fn add(&self, x: Colour, y: Colour) -> Colour {
        Colour { beta: self.base.b.add(x.beta, y.beta), delta: self.base.b.add(x.delta, y.delta) }
    }

    /// The affine maps of the base that commute with `T`, each with its linear part.
    pub fn centraliser(&self) -> Vec<(Map, Map)> {
        let t = self.affine(1);
        let commuting = affine_maps(self.base).filter(|c| compose(c, t) == compose(t, c));
        commuting.map(|c| (linear_part(self.base, &c), c)).map(|(linear, affine)| (affine, linear)).collect()
    }
}

/// `B ⋊ Aut(B, s)`, as permutations of `B`.
fn affine_maps(base: &Base) -> impl Iterator<Item = Map> + '_ {
    let b = base.b;
    let shifts = move |alpha: &Map| b.elements().map(|z| alpha.iter().map(|&x| b.add(x, z)).collect()).collect();
    base.automorphisms().iter().flat_map::<Vec<Map>, _>(shifts)
}

fn linear_part(base: &Base, t: &[Element]) -> Map {
    t.iter().map(|&x| base.b.sub(x, t[0])).collect()
}
