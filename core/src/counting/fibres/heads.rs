//! The triples `(ψ, ρ_A, φ)` with `ρ_A φ = s`, `ρ_A ψ = α^l ρ_A` and `ψφ = φα^l`, up to some automorphisms of `A`.

use crate::algebra::automorphism;
use crate::algebra::cayley::{Cayley, Element, Map, at, compose, is_injective};
use crate::algebra::group::Group;
use crate::algebra::subgroup::Subgroup;
use crate::counting::burnside::base::Base;
use crate::integer::choices;
use crate::memo::Memo;
use rustc_hash::FxHashSet;

pub(crate) struct Head {
    pub psi: &'static [Element],
    pub rho: Map,
    pub phi: Map,
    /// The number of triples that it stands for.
    pub copies: u64,
}

/// For the cycles whose power of `α` is `turn`. Those with one `ψ` stand together, in an order that seeds rely on.
pub(crate) fn heads(
    base: &'static Base,
    turn: &'static [Element],
    fibre: Group,
) -> &'static [Head] {
    static HEADS: Memo<(&Base, &[Element], Group), Vec<Head>> = Memo::new();
    HEADS.get((base, turn, fibre), || {
        let (a, b, mut heads) = (Cayley::of(fibre), base.b, Vec::new());
        let onto: Vec<Map> = a
            .homomorphisms(b)
            .filter(|rho| Subgroup::image(rho).order() == b.order)
            .collect();
        let elementary = if base.is_zero() {
            Vec::new()
        } else {
            elementary_automorphisms(a)
        };
        for class in automorphism::classes(fibre) {
            let psi = class.map.as_slice();
            let commuting: Vec<&Map> = elementary
                .iter()
                .filter(|c| a.square_commutes(c, psi, psi, c))
                .collect();
            let mut seen = FxHashSet::default();
            for rho in onto
                .iter()
                .filter(|rho| a.square_commutes(rho, psi, turn, rho))
            {
                let orbit = mark_orbit(a, b, rho, &commuting, &mut seen);
                for phi in if orbit > 0 {
                    lifts(base, a, rho)
                } else {
                    Vec::new()
                } {
                    if b.square_commutes(psi, &phi, &phi, turn) {
                        heads.push(Head {
                            psi,
                            rho: rho.clone(),
                            phi,
                            copies: class.size * orbit,
                        });
                    }
                }
            }
        }
        heads
    })
}

/// The automorphisms that add a multiple of one generator to another, or to itself.
fn elementary_automorphisms(a: &Cayley) -> Vec<Map> {
    let mut found = Vec::new();
    for i in 0..a.basis.len() {
        for x in a
            .elements()
            .filter(|&x| a.coordinates(x).filter(|&c| c != 0).count() == 1)
        {
            let mut images = a.basis.clone();
            images[i] = a.add(images[i], x);
            if a.extends(a, &images) {
                found.extend(Some(a.extend(a, &images)).filter(|map| is_injective(map)));
            }
        }
    }
    found
}

/// Adds the orbit of `ρ` to those that have been seen, each by its images of the basis. Returns how many were new.
fn mark_orbit(
    a: &Cayley,
    b: &Cayley,
    rho: &Map,
    automorphisms: &[&Map],
    seen: &mut FxHashSet<Map>,
) -> u64 {
    let (mut open, mut size) = (vec![a.images(rho)], 0);
    if !seen.insert(open[0].clone()) {
        return 0;
    }
    let columns: Vec<Map> = automorphisms.iter().map(|c| a.images(c)).collect();
    while let Some(images) = open.pop() {
        size += 1;
        let rho = a.extend(b, &images);
        for moved in columns.iter().map(|c| compose(&rho, c)) {
            if !seen.contains(&moved) {
                seen.insert(moved.clone());
                open.push(moved);
            }
        }
    }
    size
}

/// Every `φ` with `ρφ = s`.
fn lifts(base: &Base, a: &Cayley, rho: &[Element]) -> Vec<Map> {
    let over = |(&y, order): (&Element, usize)| -> Map {
        a.elements()
            .filter(|&x| at(rho, x) == at(&base.s, y) && a.times(order, x) == 0)
            .collect()
    };
    let images = choices(base.b.basis.iter().zip(base.b.group.factors()).map(over));
    images
        .iter()
        .map(|images| base.b.extend(a, images))
        .collect()
}
