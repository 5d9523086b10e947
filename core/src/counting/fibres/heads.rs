//! The triples `(ψ, ρ_A, φ)` that Proposition 12 of `docs/method.md` sums over.
//!
//! They satisfy `ρ_A φ = s`, `ρ_A ψ = α^l ρ_A` and `ψφ = φα^l`. Triples that differ by an
//! automorphism of `A` give equal terms. So `ψ` is taken up to conjugacy, and `ρ_A` up to some
//! automorphisms that commute with `ψ`. Any group of those will do, since each orbit is counted.

use crate::algebra::automorphism;
use crate::algebra::cayley::{Cayley, Element, Map, at, compose, is_injective};
use crate::algebra::group::Group;
use crate::algebra::subgroup::Subgroup;
use crate::counting::burnside::base::Base;
use crate::integer::choices;
use crate::memo::Memo;
use rustc_hash::FxHashSet;

/// What a column is apart from its constants.
pub(crate) struct Head {
    /// How `g^l` acts on the fibre.
    pub psi: &'static [Element],
    pub rho: Map,
    pub phi: Map,
    /// The number of triples that it stands for.
    pub copies: u64,
}

/// The heads for the cycles whose `α^l` is `turn`. Those with one `ψ` stand together, in an order
/// that seeds rely on.
pub(crate) fn heads(
    base: &'static Base,
    turn: &'static [Element],
    fibre: Group,
) -> &'static [Head] {
    static HEADS: Memo<(&Base, &[Element], Group), Vec<Head>> = Memo::new();
    HEADS.get((base, turn, fibre), || find_heads(base, turn, fibre))
}

fn find_heads(base: &Base, turn: &[Element], fibre: Group) -> Vec<Head> {
    let a = Cayley::of(fibre);
    let b = base.b;
    let surjections: Vec<Map> = a
        .homomorphisms(b)
        .filter(|rho| Subgroup::image(rho).order() == b.order)
        .collect();
    // Over the base 0 there is only one `ρ`.
    let elementary = if base.is_zero() {
        Vec::new()
    } else {
        elementary_automorphisms(a)
    };
    let mut heads = Vec::new();
    for class in automorphism::classes(fibre) {
        let psi = class.map.as_slice();
        let commuting: Vec<&Map> = elementary
            .iter()
            .filter(|c| a.square_commutes(c, psi, psi, c))
            .collect();
        let mut seen = FxHashSet::default();
        for rho in &surjections {
            if !a.square_commutes(rho, psi, turn, rho) || seen.contains(&a.images(rho)) {
                continue;
            }
            let orbit_size = insert_orbit(a, b, rho, &commuting, &mut seen);
            for phi in lifts(base, a, rho) {
                if b.square_commutes(psi, &phi, &phi, turn) {
                    heads.push(Head {
                        psi,
                        rho: rho.clone(),
                        phi,
                        copies: class.size * orbit_size,
                    });
                }
            }
        }
    }
    heads
}

/// The automorphisms that add a multiple of one generator to another, or to itself.
fn elementary_automorphisms(a: &Cayley) -> Vec<Map> {
    let mut found = Vec::new();
    for i in 0..a.basis.len() {
        for x in a.elements().filter(|&x| a.has_one_coordinate(x)) {
            let mut images = a.basis.clone();
            images[i] = a.add(images[i], x);
            if !a.extends(a, &images) {
                continue;
            }
            let map = a.extend(a, &images);
            if is_injective(&map) {
                found.push(map);
            }
        }
    }
    found
}

/// Adds the orbit of a new `ρ` to the maps that have been seen, each by its images of the basis.
/// Returns the size of the orbit.
fn insert_orbit(
    a: &Cayley,
    b: &Cayley,
    rho: &Map,
    automorphisms: &[&Map],
    seen: &mut FxHashSet<Map>,
) -> u64 {
    let moved_bases: Vec<Map> = automorphisms.iter().map(|c| a.images(c)).collect();
    seen.insert(a.images(rho));
    let mut open = vec![a.images(rho)];
    let mut size = 0;
    while let Some(images) = open.pop() {
        size += 1;
        let rho = a.extend(b, &images);
        for moved_basis in &moved_bases {
            let moved = compose(&rho, moved_basis);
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
    let b = base.b;
    // A generator `y` may go to any element over `sy` that its order kills.
    let mut candidates: Vec<Map> = Vec::new();
    for (&y, order) in b.basis.iter().zip(b.group.factors()) {
        let is_candidate = |&x: &Element| at(rho, x) == at(&base.s, y) && a.times(order, x) == 0;
        candidates.push(a.elements().filter(is_candidate).collect());
    }
    choices(candidates)
        .iter()
        .map(|images| b.extend(a, images))
        .collect()
}
