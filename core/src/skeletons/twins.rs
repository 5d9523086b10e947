//! Twins: elements of a skeleton that have equal rows.
//!
//! In a rack with that skeleton they must be different permutations, so some column must tell
//! them apart. If `p` and `q` act alike on a column, so do `r*p` and `r*q`. Hence it is enough to
//! follow one pair from each orbit of `Inn(P)` on the pairs of twins.

use super::crossed_set::CrossedSet;
use super::permutation::{MAX_POINTS, Permutation, Point, Points};

/// A set of orbits of pairs of twins, a bit for each. No element is fixed by `Inn(P)`, so a pair
/// that is an orbit by itself shares no element with another such. That leaves at most 81 orbits.
pub(super) type TwinSet = u128;

pub(super) struct Twins {
    /// One pair from each orbit.
    pairs: Vec<[Point; 2]>,
    /// For twins `p` and `q`, the number of the orbit of their pair.
    orbit_of: [[u8; MAX_POINTS]; MAX_POINTS],
}

const NO_ORBIT: u8 = u8::MAX;

impl Twins {
    pub fn of(skeleton: &CrossedSet) -> Self {
        let mut twins = Self {
            pairs: Vec::new(),
            orbit_of: [[NO_ORBIT; MAX_POINTS]; MAX_POINTS],
        };
        for p in skeleton.elements() {
            for q in 0..p {
                if skeleton.row(p) == skeleton.row(q) && twins.orbit([p, q]) == NO_ORBIT {
                    twins.add_orbit(skeleton, [p, q]);
                }
            }
        }
        assert!(twins.pairs.len() < TwinSet::BITS as usize);
        twins
    }

    fn add_orbit(&mut self, skeleton: &CrossedSet, pair: [Point; 2]) {
        let number = self.pairs.len() as u8;
        self.pairs.push(pair);
        let mut pending = vec![pair];
        while let Some([p, q]) = pending.pop() {
            if self.orbit([p, q]) == NO_ORBIT {
                self.orbit_of[usize::from(p)][usize::from(q)] = number;
                self.orbit_of[usize::from(q)][usize::from(p)] = number;
                pending.extend(skeleton.rows.iter().map(|row| [row.apply(p), row.apply(q)]));
            }
        }
    }

    fn orbit(&self, [p, q]: [Point; 2]) -> u8 {
        self.orbit_of[usize::from(p)][usize::from(q)]
    }

    pub fn all(&self) -> TwinSet {
        (1 << self.pairs.len()) - 1
    }

    /// The pairs for which this holds.
    pub fn such_that(&self, holds: impl Fn(usize, usize) -> bool) -> TwinSet {
        let mut set = 0;
        for (number, &[p, q]) in self.pairs.iter().enumerate() {
            if holds(p.into(), q.into()) {
                set |= 1 << number;
            }
        }
        set
    }

    /// The twins that act alike, where `actions[p]` is the action of `p`.
    pub fn alike(&self, actions: &[Permutation]) -> TwinSet {
        self.such_that(|p, q| actions[p] == actions[q])
    }

    /// For each element, those with which it makes a pair in this set.
    pub fn partners(&self, set: TwinSet) -> [Points; MAX_POINTS] {
        self.orbit_of.map(|orbits| {
            let mut partners = 0;
            for (q, &orbit) in orbits.iter().enumerate() {
                if orbit != NO_ORBIT && set >> orbit & 1 == 1 {
                    partners |= 1 << q;
                }
            }
            partners
        })
    }

    /// The largest subset that the automorphism keeps.
    pub fn invariant_part(&self, mut set: TwinSet, automorphism: &Permutation) -> TwinSet {
        loop {
            let mut image = 0;
            for (number, pair) in self.pairs.iter().enumerate() {
                if set >> number & 1 == 1 {
                    image |= 1 << self.orbit(pair.map(|p| automorphism.apply(p)));
                }
            }
            if image == set {
                return set;
            }
            set &= image;
        }
    }
}
