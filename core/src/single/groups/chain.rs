//! A chain of stabilisers, by the deterministic Schreier–Sims algorithm in Knuth's form.
//!
//! The base is known beforehand, so a permutation is sifted by its images of the base alone.

use crate::algebra::cayley::{Element, Map, at, compose, inverse};
use crate::cancellation::checkpoint;
use num_bigint::BigUint;
use std::rc::Rc;

const OUTSIDE_ORBIT: Element = Element::MAX;

pub(super) struct StabiliserChain {
    /// Only the identity fixes all these points.
    base: Map,
    levels: Vec<ChainLevel>,
}

/// The stabiliser of the base points before this level's own.
struct ChainLevel {
    generators: Vec<Rc<Map>>,
    /// The first is that of the identity.
    cosets: Vec<Coset>,
    /// For each point of the orbit: the coset that takes this level's base point there.
    coset_of: Map,
}

/// A coset of the next stabiliser, by a representative `u`.
struct Coset {
    inverse: Map,
    /// What `u` makes of the base, from this level on.
    images: Map,
}

impl StabiliserChain {
    /// The trivial group on `n` points.
    pub fn new(n: usize, base: Map) -> Self {
        let level = |depth: usize| {
            let mut coset_of = vec![OUTSIDE_ORBIT; n];
            coset_of[usize::from(base[depth])] = 0;
            let identity = Coset {
                inverse: (0..n as Element).collect(),
                images: base[depth..].to_vec(),
            };
            ChainLevel {
                generators: Vec::new(),
                cosets: vec![identity],
                coset_of,
            }
        };
        Self {
            levels: (0..base.len()).map(level).collect(),
            base,
        }
    }

    pub fn order(&self) -> BigUint {
        self.levels.iter().map(|level| level.cosets.len()).product()
    }

    pub fn adjoin(&mut self, permutation: Map) {
        if !holds(&self.levels, &mut compose(&permutation, &self.base)) {
            extend(&mut self.levels, Rc::new(permutation));
        }
    }
}

/// Whether the group at the first of these levels has the permutation with these images of their
/// base points. It sifts `images` on the way.
fn holds(levels: &[ChainLevel], images: &mut [Element]) -> bool {
    for (depth, level) in levels.iter().enumerate() {
        match at(&level.coset_of, images[depth]) {
            OUTSIDE_ORBIT => return false,
            // The representative is the identity.
            0 => {}
            coset => {
                let inverse = &level.cosets[usize::from(coset)].inverse;
                for x in &mut images[depth + 1..] {
                    *x = at(inverse, *x);
                }
            }
        }
    }
    true
}

/// Adds a generator that the first level does not hold, and the Schreier generators `v⁻¹su` that it
/// brings to the next. Here `s` is a generator, and `v` represents the coset of `su`.
fn extend(levels: &mut [ChainLevel], generator: Rc<Map>) {
    let Some((level, deeper)) = levels.split_first_mut() else {
        return;
    };
    let old_cosets = level.cosets.len();
    let old_generators = level.generators.len();
    level.generators.push(generator);
    let mut images = Map::new();
    // The cosets grow during this loop.
    let mut next = 0;
    while next < level.cosets.len() {
        checkpoint();
        // The old cosets have met the old generators.
        let first_generator = if next < old_cosets { old_generators } else { 0 };
        for s in &level.generators[first_generator..] {
            let u = &level.cosets[next];
            let point = usize::from(at(s, u.images[0]));
            if level.coset_of[point] == OUTSIDE_ORBIT {
                let su = Coset {
                    inverse: compose(&u.inverse, &inverse(s)),
                    images: compose(s, &u.images),
                };
                level.coset_of[point] = level.cosets.len() as Element;
                level.cosets.push(su);
                continue;
            }
            let v = &level.cosets[usize::from(level.coset_of[point])];
            images.clear();
            images.extend(u.images[1..].iter().map(|&x| at(&v.inverse, at(s, x))));
            if holds(deeper, &mut images) {
                continue;
            }
            let are_both_identity = next == 0 && level.coset_of[point] == 0;
            let schreier_generator = if are_both_identity {
                s.clone()
            } else {
                Rc::new(compose(&v.inverse, &compose(s, &inverse(&u.inverse))))
            };
            extend(deeper, schreier_generator);
        }
        next += 1;
    }
}
