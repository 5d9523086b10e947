//! The changes of frame, one by one: their orbits on the points, and the stabiliser of each.
//!
//! They make up the group `B^I ⋊ (Aut(B, s) × S_I)` of Corollary 6. A shift `d_i` moves the point
//! `b_i` within its coset of `sB`. So the orbits are found on those cosets, under `(α, π)` alone,
//! and the shifts that bring the points back are solved for afterwards.

use super::lattices::{LatticeVector, lift};
use crate::algebra::cayley::{Cayley, Element, Map, at, compose, inverse};
use crate::counting::burnside::base::Base;
use crate::integer::choices;
use itertools::Itertools;
use rustc_hash::FxHashSet;

/// A few conjugators merge most of a class. Any choice is right, and only saves work.
const CONJUGATORS: usize = 6;

/// `g(x, y) = (πx, αy + Σ x_i d_i)`. Only the differences of the `d_i` matter, so `d_0 = 0`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Change {
    pub alpha: Map,
    pub pi: Map,
    /// The `d_i`.
    shifts: Map,
}

impl Change {
    fn new(b: &Cayley, alpha: Map, pi: Map, shifts: &[Element]) -> Self {
        Self {
            alpha,
            pi,
            shifts: shifts.iter().map(|&d| b.sub(d, shifts[0])).collect(),
        }
    }

    /// `self ∘ first`.
    pub fn after(&self, b: &Cayley, first: &Self) -> Self {
        let shift = |(&d, &i): (&Element, &Element)| b.add(at(&self.alpha, d), at(&self.shifts, i));
        let shifts: Map = first.shifts.iter().zip(&first.pi).map(shift).collect();
        Self::new(
            b,
            compose(&self.alpha, &first.alpha),
            compose(&self.pi, &first.pi),
            &shifts,
        )
    }

    fn inverse(&self, b: &Cayley) -> Self {
        let alpha = inverse(&self.alpha);
        let pi = inverse(&self.pi);
        let shifts: Map = pi
            .iter()
            .map(|&i| b.sub(0, at(&alpha, at(&self.shifts, i))))
            .collect();
        Self::new(b, alpha, pi, &shifts)
    }

    /// The images of the coordinates of `E ⊕ C`, of which there are so many.
    pub fn matrix(&self, b: &Cayley, coordinates: usize) -> Vec<LatticeVector> {
        let mut images: Vec<LatticeVector> = b
            .images(&self.alpha)
            .into_iter()
            .map(|y| lift(b, y))
            .collect();
        // e_j − e_0 goes to (e_{πj} − e_0) − (e_{π0} − e_0) + d_j, and e_0 − e_0 is no coordinate.
        for (&i, &d) in self.pi.iter().zip(&self.shifts).skip(1) {
            let mut image = lift(b, d);
            for (orbit, sign) in [(i, 1), (self.pi[0], -1)] {
                if orbit > 0 {
                    image[b.basis.len() + usize::from(orbit) - 1] += sign;
                }
            }
            images.push(image);
        }
        // It acts trivially on C.
        for i in images.len()..coordinates {
            images.push(std::array::from_fn(|j| i64::from(i == j)));
        }
        images
    }
}

/// One choice of points from an orbit, and the changes that keep it, in sets of conjugates.
pub(super) struct Frame {
    pub points: Map,
    pub stabiliser: Vec<Conjugates>,
}

/// Changes that are conjugate in their stabiliser, and so fix equally many families of each size.
pub(super) struct Conjugates {
    pub member: Change,
    pub size: usize,
}

/// One frame for each orbit on the points. `None` if that takes more than about `most` changes.
pub(super) fn frames(base: &Base, orbits: usize, most: usize) -> Option<Vec<Frame>> {
    let b = base.b;
    let k = orbits;
    // An (α, π) that keeps the cosets of the points is completed by so many shifts.
    let completions = preimages(base, 0).len().checked_pow(k as u32 - 1)?;
    let pairs = (1..=k).try_fold(base.automorphisms().len(), usize::checked_mul)?;
    if completions > most || pairs > most {
        return None;
    }
    // least[x] stands for the coset x + sB.
    let least: Map = b
        .elements()
        .map(|x| base.s.iter().map(|&y| b.add(x, y)).min().unwrap_or(x))
        .collect();
    let cosets: Map = b.elements().filter(|&x| at(&least, x) == x).collect();
    // The points matter only up to a constant, so b_0 = 0.
    let candidates = (0..k).map(|i| if i == 0 { &cosets[..1] } else { &cosets[..] });

    let mut frames = Vec::new();
    let mut seen = FxHashSet::default();
    let mut changes = 0;
    for points in choices(candidates) {
        if seen.contains(&points) || !base.is_generated_by(points.iter().copied()) {
            continue;
        }
        let mut stabiliser = Vec::new();
        for pi in (0..k as Element).permutations(k) {
            let permuted = compose(&points, &inverse(&pi));
            for alpha in base.automorphisms() {
                let moved = compose(alpha, &permuted);
                let coset = |&x: &Element| at(&least, b.sub(x, moved[0]));
                let image: Map = moved.iter().map(coset).collect();
                if image == points {
                    changes += completions;
                    if changes > most {
                        return None;
                    }
                    stabiliser.extend(complete(base, &points, alpha, &pi));
                }
                seen.insert(image);
            }
        }
        let stabiliser = conjugate_sets(b, &stabiliser);
        frames.push(Frame { points, stabiliser });
    }
    Some(frames)
}

/// Every `d` with `sd = y`.
fn preimages(base: &Base, y: Element) -> Map {
    base.b.elements().filter(|&d| at(&base.s, d) == y).collect()
}

/// The changes with this `α` and `π` that fix the points: `s·d_i = α b_i + z − b_{πi}`.
fn complete(base: &Base, points: &[Element], alpha: &Map, pi: &Map) -> Vec<Change> {
    let b = base.b;
    // At i = 0, both d_0 and b_0 are 0.
    let z = at(points, pi[0]);
    let mut candidates = vec![vec![0]];
    for i in 1..points.len() {
        let twisted = b.add(at(alpha, points[i]), z);
        candidates.push(preimages(base, b.sub(twisted, at(points, pi[i]))));
    }
    let change = |shifts| Change {
        alpha: alpha.clone(),
        pi: pi.clone(),
        shifts,
    };
    choices(candidates).into_iter().map(change).collect()
}

/// Splits a group into its orbits under conjugation by a few members. These refine its classes.
fn conjugate_sets(b: &Cayley, group: &[Change]) -> Vec<Conjugates> {
    let mut conjugators = Vec::new();
    for i in 1..=CONJUGATORS {
        // The numbers only scatter the choice, since neighbours in the list are much alike.
        let c = &group[(i * i * 1_000_003 + i * group.len() / 7) % group.len()];
        conjugators.push((c, c.inverse(b)));
    }
    let mut unseen: FxHashSet<&Change> = group.iter().collect();
    let mut sets = Vec::new();
    for member in group {
        if !unseen.remove(member) {
            continue;
        }
        let mut open = vec![member];
        let mut size = 0;
        while let Some(g) = open.pop() {
            size += 1;
            for (c, c_inverse) in &conjugators {
                let conjugate = c.after(b, &g.after(b, c_inverse));
                open.extend(unseen.take(&conjugate));
            }
        }
        let member = member.clone();
        sets.push(Conjugates { member, size });
    }
    debug_assert_eq!(sets.iter().map(|set| set.size).sum::<usize>(), group.len());
    sets
}
