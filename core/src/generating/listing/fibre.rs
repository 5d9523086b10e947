//! What the listing needs to know of one fibre `A` over a base.

use crate::algebra::cayley::{Cayley, Element, Map, at, compose, inverse};
use crate::algebra::group::Group;
use crate::algebra::subgroup::Subgroup;
use crate::counting::burnside::base::Base;
use crate::memo::Memo;
use rustc_hash::FxHashMap;

/// The maps `ρ: A → B` and `φ: B → A` of a column: one pair from each orbit of `Aut A`.
pub(super) struct Head {
    pub rho: Map,
    pub phi: Map,
    /// For each `α` in `Aut(B, s)`: the head that `(αρψ⁻¹, ψφα⁻¹)` can be, and the `ψ` that make it so.
    pub moves: Vec<(usize, Vec<usize>)>,
}

pub(super) struct Fibre {
    pub group: &'static Cayley,
    /// Each `ψ` with its inverse, the identity first.
    pub automorphisms: Vec<[Map; 2]>,
    pub heads: Vec<Head>,
    /// For each subgroup, by its number, and each element: the subgroup that they generate.
    joins: Vec<Vec<usize>>,
}

impl Fibre {
    pub fn of(base: &'static Base, group: Group, involutory: bool) -> &'static Self {
        static FIBRES: Memo<(&Base, Group, bool), Fibre> = Memo::new();
        FIBRES.get((base, group, involutory), || {
            let a = Cayley::of(group);
            let mut automorphisms: Vec<[Map; 2]> =
                a.centraliser(&a.identity()).into_iter().map(|psi| [inverse(&psi), psi]).collect();
            automorphisms.sort();
            let lattice = Subgroup::all(group);
            let numbers: FxHashMap<Subgroup, usize> = lattice.iter().copied().zip(0..).collect();
            let joins = lattice.iter().map(|s| a.elements().map(|x| numbers[&s.with(a, x)]).collect()).collect();
            Self { group: a, heads: heads(base, a, &automorphisms, involutory), automorphisms, joins }
        })
    }

    /// Subgroups are numbered from 0, which is the trivial one.
    #[inline]
    pub fn join(&self, subgroup: usize, x: Element) -> usize {
        self.joins[subgroup][usize::from(x)]
    }

    pub fn is_whole(&self, subgroup: usize) -> bool {
        subgroup + 1 == self.joins.len()
    }
}

fn heads(base: &Base, a: &Cayley, automorphisms: &[[Map; 2]], involutory: bool) -> Vec<Head> {
    let b = base.b;
    let moved = |head: &Head, [psi, back]: &[Map; 2]| [compose(&head.rho, back), compose(psi, &head.phi)];
    let (mut heads, mut orbit_of) = (Vec::new(), FxHashMap::<[Map; 2], usize>::default());
    let into: Vec<Map> = b.homomorphisms(a).collect();
    for rho in a.homomorphisms(b).filter(|rho| Subgroup::image(rho).order() == b.order) {
        let doubles = |phi: &Map| a.elements().all(|x| at(phi, at(&rho, x)) == a.add(x, x));
        for phi in into.iter().filter(|phi| compose(&rho, phi) == base.s && (!involutory || doubles(phi))) {
            if !orbit_of.contains_key(&[rho.clone(), phi.clone()]) {
                let head = Head { rho: rho.clone(), phi: phi.clone(), moves: Vec::new() };
                orbit_of.extend(automorphisms.iter().map(|psi| (moved(&head, psi), heads.len())));
                heads.push(head);
            }
        }
    }
    for h in 0..heads.len() {
        for alpha in base.automorphisms() {
            let (rho, phi) = (compose(alpha, &heads[h].rho), compose(&heads[h].phi, &inverse(alpha)));
            let image = orbit_of[&[rho.clone(), phi.clone()]];
            let (turned, goal) =
                (Head { rho, phi, moves: Vec::new() }, [heads[image].rho.clone(), heads[image].phi.clone()]);
            let psis = (0..automorphisms.len()).filter(|&psi| moved(&turned, &automorphisms[psi]) == goal).collect();
            heads[h].moves.push((image, psis));
        }
    }
    heads
}
