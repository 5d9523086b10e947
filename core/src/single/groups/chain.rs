//! A chain of stabilisers, by the deterministic Schreier–Sims algorithm in Knuth's form.
//!
//! The base is known beforehand, so a permutation is sifted by its images of the base alone.

use crate::algebra::cayley::{Element, Map, at, compose, inverse};
use crate::cancellation::checkpoint;
use num_bigint::BigUint;
use std::rc::Rc;

const NONE: Element = Element::MAX;

pub(super) struct Chain {
    /// Only the identity fixes all these points.
    base: Map,
    levels: Vec<Level>,
}

/// The stabiliser of the base points before this level's own.
struct Level {
    generators: Vec<Rc<Map>>,
    /// The first is that of the identity.
    cosets: Vec<Coset>,
    /// For each point of the orbit: the coset that takes this level's base point there.
    coset_of: Map,
}

/// A representative `u`.
struct Coset {
    inverse: Map,
    /// What `u` makes of the base, from this level on.
    images: Map,
}

impl Chain {
    /// The trivial group on `n` points.
    pub fn new(n: usize, base: Map) -> Self {
        let level = |depth: usize| {
            let mut coset_of = vec![NONE; n];
            coset_of[usize::from(base[depth])] = 0;
            let identity = Coset {
                inverse: (0..n as Element).collect(),
                images: base[depth..].to_vec(),
            };
            Level {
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

/// Whether the group at the first of these levels has the permutation with these images of their base points.
fn holds(levels: &[Level], images: &mut [Element]) -> bool {
    for (depth, level) in levels.iter().enumerate() {
        match at(&level.coset_of, images[depth]) {
            NONE => return false,
            0 => {}
            coset => {
                let back = &level.cosets[usize::from(coset)].inverse;
                images[depth + 1..]
                    .iter_mut()
                    .for_each(|x| *x = at(back, *x));
            }
        }
    }
    true
}

/// Adds a generator that the first level does not hold, and the Schreier generators `v⁻¹su` that it brings to the next.
fn extend(levels: &mut [Level], generator: Rc<Map>) {
    let Some((level, deeper)) = levels.split_first_mut() else {
        return;
    };
    let (old_cosets, old_generators) = (level.cosets.len(), level.generators.len());
    level.generators.push(generator);
    let (mut next, mut images) = (0, Map::new());
    while next < level.cosets.len() {
        checkpoint();
        for s in &level.generators[if next < old_cosets { old_generators } else { 0 }..] {
            let u = &level.cosets[next];
            let point = usize::from(at(s, u.images[0]));
            let Some(v) = level.cosets.get(usize::from(level.coset_of[point])) else {
                let coset = Coset {
                    inverse: compose(&u.inverse, &inverse(s)),
                    images: compose(s, &u.images),
                };
                level.coset_of[point] = level.cosets.len() as Element;
                level.cosets.push(coset);
                continue;
            };
            images.clear();
            images.extend(u.images[1..].iter().map(|&x| at(&v.inverse, at(s, x))));
            if !holds(deeper, &mut images) {
                let is_plain = next == 0 && level.coset_of[point] == 0;
                let schreier = || Rc::new(compose(&v.inverse, &compose(s, &inverse(&u.inverse))));
                extend(deeper, if is_plain { s.clone() } else { schreier() });
            }
        }
        next += 1;
    }
}
