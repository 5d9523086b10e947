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
            let (b, group) = (base.b, base.automorphisms());
            let preimages: Vec<Map> = group.iter().map(|a| b.images(&inverse(a))).collect();
            let (mut seen, mut twists) = (FxHashSet::<Map>::default(), Vec::new());
            for alpha in group {
                if seen.contains(&b.images(alpha)) {
                    continue;
                }
                let conjugates = group
                    .iter()
                    .zip(&preimages)
                    .map(|(a, back)| compose(a, &compose(alpha, back)));
                let before = seen.len();
                seen.extend(conjugates);
                // Conjugating by b ↦ ab + w keeps α if a commutes with it, and turns z into az + (1 − α)w.
                let (centraliser, shifts) = (commuting_with(base, alpha), b.one_minus(alpha));
                let mut met = vec![false; b.order];
                for z in b.elements() {
                    if !met[usize::from(z)] {
                        let turned = Subgroup::of(centraliser.iter().map(|a| at(a, z)));
                        let class = Subgroup::of(
                            turned
                                .elements()
                                .flat_map(|y| shifts.iter().map(move |&w| b.add(y, w))),
                        );
                        class.elements().for_each(|y| met[usize::from(y)] = true);
                        let t: Map = alpha.iter().map(|&x| b.add(x, z)).collect();
                        twists.push(Self::new(base, &t, (seen.len() - before) * class.order()));
                    }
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
        if delta == 0 {
            0
        } else {
            (0..rounds).fold(0, |sum, _| self.base.b.add(at(turn, sum), delta))
        }
    }

    /// Every colour of a cycle of length `l`.
    pub fn colours(&self, l: usize) -> impl Iterator<Item = Colour> + '_ {
        let (b, t) = (self.base.b, self.affine(l));
        let pairs = b
            .elements()
            .flat_map(move |beta| b.elements().map(move |delta| Colour { beta, delta }));
        pairs.filter(move |c| at(t, c.beta) == b.add(c.beta, at(&self.base.s, c.delta)))
    }

    /// What moving a cycle's origin by `u` adds to its colour: `(su, α^l u − u)`.
    pub fn gauge(&self, l: usize, u: Element) -> Colour {
        Colour {
            beta: at(&self.base.s, u),
            delta: self.base.b.sub(at(self.linear(l), u), u),
        }
    }

    /// The least colour of each conjugacy class, with the size of the class.
    pub fn colour_classes(&self, l: usize) -> &[(Colour, usize)] {
        self.colour_classes[l].get_or_init(|| {
            let b = self.base.b;
            let mut seen = FxHashSet::default();
            let mut class_size = |c: Colour| {
                let turned = |n: usize| Colour {
                    beta: at(self.affine(n), c.beta),
                    delta: at(self.linear(n), c.delta),
                };
                let class = (0..self.order()).flat_map(|n| b.elements().map(move |u| (n, u)));
                class
                    .filter(|&(n, u)| seen.insert(self.add(turned(n), self.gauge(l, u))))
                    .count()
            };
            self.colours(l)
                .map(|colour| (colour, class_size(colour)))
                .filter(|&(_, size)| size > 0)
                .collect()
        })
    }

    pub fn add(&self, x: Colour, y: Colour) -> Colour {
        Colour {
            beta: self.base.b.add(x.beta, y.beta),
            delta: self.base.b.add(x.delta, y.delta),
        }
    }

    /// The maps `b ↦ ab + w` of the base that commute with `T`, as the pairs `(a, w)`.
    pub fn centraliser(&self) -> Vec<(&'static Map, Element)> {
        let (b, t, mut found) = (self.base.b, self.affine(1), Vec::new());
        for a in commuting_with(self.base, self.linear(1)) {
            found.extend(
                b.elements()
                    .filter(|&w| b.add(at(a, t[0]), w) == at(t, w))
                    .map(|w| (a, w)),
            );
        }
        found
    }
}

fn commuting_with(base: &'static Base, alpha: &[Element]) -> Vec<&'static Map> {
    base.automorphisms()
        .iter()
        .filter(|a| base.b.square_commutes(a, alpha, alpha, a))
        .collect()
}

fn linear_part(base: &Base, t: &[Element]) -> Map {
    t.iter().map(|&x| base.b.sub(x, t[0])).collect()
}
