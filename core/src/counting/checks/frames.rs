//! The changes of frame, one by one: their orbits on the points, and the stabiliser of each.

use super::lattices::{Vector, lift};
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
        let (alpha, pi) = (inverse(&self.alpha), inverse(&self.pi));
        let shifts: Map = pi
            .iter()
            .map(|&i| b.sub(0, at(&alpha, at(&self.shifts, i))))
            .collect();
        Self::new(b, alpha, pi, &shifts)
    }

    /// The images of the coordinates of `E ⊕ C`, of which there are so many.
    pub fn matrix(&self, b: &Cayley, coordinates: usize) -> Vec<Vector> {
        let mut images: Vec<Vector> = b
            .images(&self.alpha)
            .into_iter()
            .map(|y| lift(b, y))
            .collect();
        for (&i, &d) in self.pi.iter().zip(&self.shifts).skip(1) {
            let mut image = lift(b, d);
            for (orbit, sign) in [(i, 1), (self.pi[0], -1)] {
                if orbit > 0 {
                    image[b.basis.len() + usize::from(orbit) - 1] += sign;
                }
            }
            images.push(image);
        }
        for i in images.len()..coordinates {
            images.push(std::array::from_fn(|j| i64::from(i == j)));
        }
        images
    }
}

/// One choice of points from an orbit, and the changes that keep it, in sets of conjugates.
pub(super) struct Frame {
    pub points: Map,
    /// A member of each set, and the set's size.
    pub stabiliser: Vec<(Change, usize)>,
}

/// `None` if that takes more than about `most` changes.
pub(super) fn frames(base: &Base, orbits: usize, most: usize) -> Option<Vec<Frame>> {
    let (b, k) = (base.b, orbits);
    let shifts_of = |y: Element| {
        b.elements()
            .filter(|&d| at(&base.s, d) == y)
            .collect::<Map>()
    };
    let kernel = shifts_of(0)
        .len()
        .checked_pow(k as u32 - 1)
        .filter(|&shifts| shifts <= most)?;
    (1..=k).try_fold(base.automorphisms().len(), |order, i| {
        order.checked_mul(i).filter(|&order| order <= most)
    })?;
    // A shift moves a point within its coset of sB.
    let least: Map = b
        .elements()
        .map(|x| base.s.iter().map(|&y| b.add(x, y)).min().unwrap_or(x))
        .collect();
    let cosets: Map = b.elements().filter(|&x| at(&least, x) == x).collect();
    let (mut seen, mut frames, mut changes) = (FxHashSet::default(), Vec::new(), 0);
    for points in choices((0..k).map(|i| if i == 0 { &cosets[..1] } else { &cosets[..] })) {
        if seen.contains(&points) || !base.is_generated_by(points.iter().copied()) {
            continue;
        }
        let mut stabiliser = Vec::new();
        for (pi, alpha) in (0..k as Element)
            .permutations(k)
            .cartesian_product(base.automorphisms())
        {
            let moved = compose(alpha, &compose(&points, &inverse(&pi)));
            let moved: Map = moved
                .iter()
                .map(|&x| at(&least, b.sub(x, moved[0])))
                .collect();
            if moved == points {
                changes += kernel;
                if changes > most {
                    return None;
                }
                // s·d_i = α b_i + z − b_{πi}, where d_0 = 0 gives z.
                let gap = |i: usize| {
                    b.sub(
                        b.add(at(alpha, points[i]), at(&points, pi[0])),
                        at(&points, pi[i]),
                    )
                };
                for shifts in
                    choices((0..k).map(|i| if i == 0 { vec![0] } else { shifts_of(gap(i)) }))
                {
                    stabiliser.push(Change {
                        alpha: alpha.clone(),
                        pi: pi.clone(),
                        shifts,
                    });
                }
            }
            seen.insert(moved);
        }
        frames.push(Frame {
            points,
            stabiliser: conjugate_sets(b, &stabiliser),
        });
    }
    Some(frames)
}

fn conjugate_sets(b: &Cayley, group: &[Change]) -> Vec<(Change, usize)> {
    let spread =
        (1..=CONJUGATORS).map(|i| &group[(i * i * 1_000_003 + i * group.len() / 7) % group.len()]);
    let conjugators: Vec<(&Change, Change)> = spread.map(|c| (c, c.inverse(b))).collect();
    let (mut unseen, mut sets): (FxHashSet<&Change>, _) = (group.iter().collect(), Vec::new());
    for first in group {
        let (mut open, mut size) = (Vec::from_iter(unseen.take(first)), 0);
        while let Some(g) = open.pop() {
            size += 1;
            open.extend(
                conjugators
                    .iter()
                    .filter_map(|(c, back)| unseen.take(&c.after(b, &g.after(b, back)))),
            );
        }
        if size > 0 {
            sets.push((first.clone(), size));
        }
    }
    sets
}
