//! Twists, and the colours of cycles.
//!
//! An element of `G` that fixes the points moves them by an affine map `T(b) = αb + z` of the base,
//! its twist. Conjugate twists give equal sums, so one is taken from each class. The cycles of a
//! representative take their colours from it (Proposition 9 of `docs/method.md`).

use super::base::Base;
use crate::MAX_SIZE;
use crate::algebra::cayley::{Element, Map, at, compose, inverse, powers};
use crate::algebra::subgroup::{MoebiusValue, Subgroup, moebius_from_zero};
use crate::memo::{Memo, Once};
use rustc_hash::FxHashSet;

/// The first point `β` of a cycle of length `l`, and its shift `δ`, with `T^l(β) = β + sδ`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Colour {
    pub beta: Element,
    pub delta: Element,
}

impl Colour {
    pub const ZERO: Self = Self { beta: 0, delta: 0 };
}

/// The colours that one cycle takes, as its first orbit and the point in that orbit vary.
pub(crate) struct ColourClass {
    pub least: Colour,
    pub size: usize,
}

/// A map `Θ(b) = κb + w` of the base, with `κ` in `Aut(B, s)`.
pub(crate) struct AffineMap {
    pub kappa: &'static Map,
    pub w: Element,
}

/// A conjugacy class in `B ⋊ Aut(B, s)`, by its first member.
pub(crate) struct Twist {
    pub base: &'static Base,
    pub class_size: usize,
    /// The `α`-invariant subgroups `K` that `s` kills, with `μ(0, K) ≠ 0`. The first is 0.
    pub kernels: Vec<MoebiusValue>,
    affine_powers: Vec<Map>,
    linear_powers: Vec<Map>,
    /// For each length, once it is needed.
    colour_classes: Vec<Once<Vec<ColourClass>>>,
}

impl Twist {
    /// One twist from each conjugacy class, in a fixed order that stored jobs rely on.
    pub fn all(base: &'static Base) -> &'static [Self] {
        static TWISTS: Memo<&Base, Vec<Twist>> = Memo::new();
        TWISTS.get(base, || {
            let mut twists = Vec::new();
            for (alpha, conjugates) in linear_classes(base) {
                for translations in translation_classes(base, alpha) {
                    let z = translations
                        .elements()
                        .next()
                        .expect("a class is not empty");
                    let t = compose(base.b.translation(z), alpha);
                    twists.push(Self::new(base, &t, conjugates * translations.order()));
                }
            }
            debug_assert_eq!(
                twists.iter().map(|twist| twist.class_size).sum::<usize>(),
                base.order() * base.automorphisms().len(),
                "the classes make up B ⋊ Aut(B, s)"
            );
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
            colour_classes: (0..=MAX_SIZE).map(|_| Once::new()).collect(),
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

    /// `β, Tβ, T²β, …` along a cycle.
    pub fn points(&self, length: usize, colour: Colour) -> impl Iterator<Item = Element> + '_ {
        let t = self.affine(1);
        std::iter::successors(Some(colour.beta), move |&point| Some(at(t, point))).take(length)
    }

    /// `Σ_{v < rounds} α^{lv} δ`: how far so many turns of a cycle of length `l` shift its first
    /// orbit.
    pub fn drift(&self, l: usize, rounds: usize, delta: Element) -> Element {
        if delta == 0 {
            return 0;
        }
        let turn = self.linear(l);
        let mut sum = 0;
        for _ in 0..rounds {
            sum = self.base.b.add(at(turn, sum), delta);
        }
        sum
    }

    /// Every colour of a cycle of length `l`, in increasing order.
    pub fn colours(&self, l: usize) -> impl Iterator<Item = Colour> + '_ {
        let Base { b, s, .. } = self.base;
        let t_to_the_l = self.affine(l);
        let closes_up = move |c: &Colour| at(t_to_the_l, c.beta) == b.add(c.beta, at(s, c.delta));
        b.elements()
            .flat_map(move |beta| b.elements().map(move |delta| Colour { beta, delta }))
            .filter(closes_up)
    }

    /// What shifting a cycle's first orbit by `y` adds to its colour: `(sy, α^l y − y)`.
    pub fn shift_of_colour(&self, l: usize, y: Element) -> Colour {
        Colour {
            beta: at(&self.base.s, y),
            delta: self.base.b.sub(at(self.linear(l), y), y),
        }
    }

    /// The conjugacy classes of the colours of length `l`, in the order of their least colours.
    pub fn colour_classes(&self, l: usize) -> &[ColourClass] {
        self.colour_classes[l].get_or_init(|| {
            let mut classes = Vec::new();
            let mut seen = FxHashSet::default();
            for colour in self.colours(l) {
                if seen.contains(&colour) {
                    continue;
                }
                let before = seen.len();
                // The cycle may start `n` places later, and be shifted by any `y`.
                for n in 0..self.order() {
                    let later = Colour {
                        beta: at(self.affine(n), colour.beta),
                        delta: at(self.linear(n), colour.delta),
                    };
                    for y in self.base.b.elements() {
                        seen.insert(self.add(later, self.shift_of_colour(l, y)));
                    }
                }
                classes.push(ColourClass {
                    least: colour,
                    size: seen.len() - before,
                });
            }
            classes
        })
    }

    /// The sum in `B × B`.
    pub fn add(&self, x: Colour, y: Colour) -> Colour {
        Colour {
            beta: self.base.b.add(x.beta, y.beta),
            delta: self.base.b.add(x.delta, y.delta),
        }
    }

    /// The affine maps that commute with `T`.
    pub fn centraliser(&self) -> Vec<AffineMap> {
        let b = self.base.b;
        let t = self.affine(1);
        let mut found = Vec::new();
        for kappa in commuting_with(self.base, self.linear(1)) {
            for w in b.elements() {
                // The linear parts commute, so `ΘT = TΘ` if that holds at 0.
                if b.add(at(kappa, t[0]), w) == at(t, w) {
                    found.push(AffineMap { kappa, w });
                }
            }
        }
        found
    }
}

/// The first member of each conjugacy class of `Aut(B, s)`, with the size of the class.
fn linear_classes(base: &'static Base) -> Vec<(&'static Map, usize)> {
    let b = base.b;
    let group = base.automorphisms();
    // An automorphism is known by its images of the basis, so only those are computed and kept.
    let inverses: Vec<Map> = group
        .iter()
        .map(|kappa| b.images(&inverse(kappa)))
        .collect();
    let mut seen: FxHashSet<Map> = FxHashSet::default();
    let mut classes = Vec::new();
    for alpha in group {
        if seen.contains(&b.images(alpha)) {
            continue;
        }
        let before = seen.len();
        for (kappa, kappa_inverse) in group.iter().zip(&inverses) {
            seen.insert(compose(kappa, &compose(alpha, kappa_inverse)));
        }
        classes.push((alpha, seen.len() - before));
    }
    classes
}

/// The classes of the `z` for which the maps `b ↦ αb + z` are conjugate, by their least members.
/// Each is a set of elements, and need not be a subgroup.
fn translation_classes(base: &'static Base, alpha: &[Element]) -> Vec<Subgroup> {
    // Conjugating by b ↦ κb + w keeps α if κ commutes with it, and turns z into κz + (1 − α)w.
    let b = base.b;
    let centraliser = commuting_with(base, alpha);
    let shifts = b.one_minus(alpha);
    let mut classes: Vec<Subgroup> = Vec::new();
    for z in b.elements() {
        if classes.iter().any(|class| class.has(z)) {
            continue;
        }
        let images = Subgroup::of(centraliser.iter().map(|kappa| at(kappa, z)));
        let shifted = |image| shifts.iter().map(move |&shift| b.add(image, shift));
        classes.push(Subgroup::of(images.elements().flat_map(shifted)));
    }
    classes
}

/// The members of `Aut(B, s)` that commute with `α`.
fn commuting_with(base: &'static Base, alpha: &[Element]) -> Vec<&'static Map> {
    base.automorphisms()
        .iter()
        .filter(|kappa| base.b.square_commutes(kappa, alpha, alpha, kappa))
        .collect()
}

/// `α = T − T(0)`.
fn linear_part(base: &Base, t: &[Element]) -> Map {
    t.iter().map(|&x| base.b.sub(x, t[0])).collect()
}
