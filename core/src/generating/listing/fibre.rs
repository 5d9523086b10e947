//! What the listing needs to know of one fibre `A` over a base.

use crate::algebra::cayley::{Cayley, Element, Map, at, compose, inverse};
use crate::algebra::group::Group;
use crate::algebra::subgroup::Subgroup;
use crate::cancellation::checkpoint;
use crate::counting::burnside::base::Base;
use crate::counting::variety::Variety;
use crate::memo::Memo;
use rustc_hash::FxHashMap;

/// The maps `ρ: A → B` and `φ: B → A` of a column, and the element `σ` that `x ↦ x*x` adds.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Maps {
    pub rho: Map,
    pub phi: Map,
    pub sigma: Element,
}

impl Maps {
    fn moved(&self, [psi, back]: &[Map; 2]) -> Self {
        Self {
            rho: compose(&self.rho, back),
            phi: compose(psi, &self.phi),
            sigma: at(psi, self.sigma),
        }
    }
}

/// One choice of those from each orbit of `Aut A`.
pub(super) struct Head {
    pub maps: Maps,
    /// The constants that the laws allow.
    pub lawful: Subgroup,
    /// For each `α` in `Aut(B, s)`: the head that `(αρψ⁻¹, ψφα⁻¹, ψσ)` can be, and the `ψ` that make it so.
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
    pub fn of(base: &'static Base, group: Group, variety: Variety) -> &'static Self {
        static FIBRES: Memo<(&Base, Group, Variety), Fibre> = Memo::new();
        FIBRES.get((base, group, variety), || {
            let a = Cayley::of(group);
            let mut automorphisms: Vec<[Map; 2]> = a
                .centraliser(&a.identity())
                .into_iter()
                .map(|psi| [inverse(&psi), psi])
                .collect();
            automorphisms.sort();
            let lattice = Subgroup::all(group);
            let numbers: FxHashMap<Subgroup, usize> = lattice.iter().copied().zip(0..).collect();
            let joins = lattice
                .iter()
                .map(|s| a.elements().map(|x| numbers[&s.with(a, x)]).collect())
                .collect();
            Self {
                group: a,
                heads: heads(base, a, &automorphisms, variety),
                automorphisms,
                joins,
            }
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

fn heads(
    base: &Base,
    a: &'static Cayley,
    automorphisms: &[[Map; 2]],
    variety: Variety,
) -> Vec<Head> {
    let (b, laws) = (base.b, variety.on_fibre(base, a));
    let (mut heads, mut orbit_of) = (Vec::new(), FxHashMap::<Maps, usize>::default());
    let into: Vec<Map> = b.homomorphisms(a).collect();
    for rho in a
        .homomorphisms(b)
        .filter(|rho| Subgroup::image(rho).order() == b.order)
    {
        for phi in into.iter().filter(|phi| compose(&rho, phi) == base.s) {
            checkpoint();
            let lawful = laws.lawful(&rho, phi);
            for sigma in laws
                .central(&rho)
                .elements()
                .filter(|&sigma| lawful.with(a, sigma).order() == a.order)
            {
                let maps = Maps {
                    rho: rho.clone(),
                    phi: phi.clone(),
                    sigma,
                };
                if !orbit_of.contains_key(&maps) {
                    orbit_of.extend(
                        automorphisms
                            .iter()
                            .map(|psi| (maps.moved(psi), heads.len())),
                    );
                    heads.push(Head {
                        maps,
                        lawful,
                        moves: Vec::new(),
                    });
                }
            }
        }
    }
    for h in 0..heads.len() {
        for alpha in base.automorphisms() {
            checkpoint();
            let Maps { rho, phi, sigma } = &heads[h].maps;
            let turned = Maps {
                rho: compose(alpha, rho),
                phi: compose(phi, &inverse(alpha)),
                sigma: *sigma,
            };
            let image = orbit_of[&turned];
            let reaches = |&psi: &usize| turned.moved(&automorphisms[psi]) == heads[image].maps;
            let psis = (0..automorphisms.len()).filter(reaches).collect();
            heads[h].moves.push((image, psis));
        }
    }
    heads
}
