//! What the listing needs to know of one fibre `A` over a base.
//!
//! A column with the fibre `A` is its maps `(ρ, φ, σ)` and its constants, up to `Aut A`. The maps
//! are fixed as one from each orbit, a *head*. That leaves only their stabiliser to act on the
//! constants.

use crate::algebra::cayley::{Cayley, Element, Map, at, compose, inverse};
use crate::algebra::group::Group;
use crate::algebra::subgroup::Subgroup;
use crate::cancellation::checkpoint;
use crate::counting::burnside::base::Base;
use crate::counting::variety::Variety;
use crate::memo::Memo;
use rustc_hash::FxHashMap;

/// An element of `Aut A`.
pub(super) struct FibreAutomorphism {
    pub map: Map,
    pub inverse: Map,
}

/// The maps `ρ: A → B` and `φ: B → A` of a column, and the element `σ` that `x ↦ x*x` adds.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct ColumnMaps {
    pub rho: Map,
    pub phi: Map,
    pub sigma: Element,
}

impl ColumnMaps {
    /// `(ρψ⁻¹, ψφ, ψσ)`.
    fn moved_in_fibre(&self, psi: &FibreAutomorphism) -> Self {
        Self {
            rho: compose(&self.rho, &psi.inverse),
            phi: compose(&psi.map, &self.phi),
            sigma: at(&psi.map, self.sigma),
        }
    }

    /// `(αρ, φα⁻¹, σ)`.
    fn moved_in_base(&self, alpha: &[Element]) -> Self {
        Self {
            rho: compose(alpha, &self.rho),
            phi: compose(&self.phi, &inverse(alpha)),
            sigma: self.sigma,
        }
    }
}

/// The first maps of one orbit of `Aut A`.
pub(super) struct ListedHead {
    pub maps: ColumnMaps,
    /// The constants that the laws allow.
    pub lawful: Subgroup,
    /// For each `α` in `Aut(B, s)`.
    pub images: Vec<HeadImage>,
}

/// What an automorphism `α` of the base makes of a head.
pub(super) struct HeadImage {
    /// The number of the one head that `(αρψ⁻¹, ψφα⁻¹, ψσ)` can be.
    pub head: usize,
    /// The numbers of the `ψ` that make it so.
    pub psis: Vec<usize>,
}

pub(super) struct Fibre {
    pub group: &'static Cayley,
    /// Sorted, so the identity is first.
    pub automorphisms: Vec<FibreAutomorphism>,
    pub heads: Vec<ListedHead>,
    /// For each subgroup, by its number, and each element: the subgroup that they generate.
    joins: Vec<Vec<usize>>,
}

impl Fibre {
    /// Subgroups are numbered by their size.
    pub const ZERO_SUBGROUP: usize = 0;

    pub fn of(base: &'static Base, group: Group, variety: Variety) -> &'static Self {
        static FIBRES: Memo<(&Base, Group, Variety), Fibre> = Memo::new();
        FIBRES.get((base, group, variety), || {
            let a = Cayley::of(group);
            let automorphisms = automorphisms(a);
            let heads = heads(base, a, &automorphisms, variety);
            Self {
                group: a,
                automorphisms,
                heads,
                joins: joins(a),
            }
        })
    }

    /// The number of the subgroup that one generates with `x`.
    #[inline]
    pub fn join(&self, subgroup: usize, x: Element) -> usize {
        self.joins[subgroup][usize::from(x)]
    }

    pub fn is_whole(&self, subgroup: usize) -> bool {
        subgroup + 1 == self.joins.len()
    }
}

fn automorphisms(a: &Cayley) -> Vec<FibreAutomorphism> {
    let mut maps = a.centraliser(&a.identity());
    maps.sort();
    maps.into_iter()
        .map(|map| FibreAutomorphism {
            inverse: inverse(&map),
            map,
        })
        .collect()
}

fn joins(a: &Cayley) -> Vec<Vec<usize>> {
    let lattice = Subgroup::all(a.group);
    let numbers: FxHashMap<Subgroup, usize> = lattice.iter().copied().zip(0..).collect();
    let joins_of = |subgroup: &Subgroup| {
        a.elements()
            .map(|x| numbers[&subgroup.with(a, x)])
            .collect()
    };
    lattice.iter().map(joins_of).collect()
}

/// One head from each orbit of `Aut A` on the lawful maps `(ρ, φ, σ)`, with the head that each
/// automorphism of the base takes it to.
fn heads(
    base: &Base,
    a: &'static Cayley,
    automorphisms: &[FibreAutomorphism],
    variety: Variety,
) -> Vec<ListedHead> {
    let b = base.b;
    let laws = variety.on_fibre(base, a);
    let into_fibre: Vec<Map> = b.homomorphisms(a).collect();
    let surjections = a
        .homomorphisms(b)
        .filter(|rho| Subgroup::image(rho).order() == b.order);
    let mut heads = Vec::new();
    // The number of the head in the orbit of any maps.
    let mut head_of: FxHashMap<ColumnMaps, usize> = FxHashMap::default();
    for rho in surjections {
        for phi in into_fibre.iter().filter(|phi| compose(&rho, phi) == base.s) {
            checkpoint();
            let lawful = laws.lawful(&rho, phi);
            for sigma in laws.central(&rho).elements() {
                // The constants must be able to generate the fibre, with `σ`.
                if lawful.with(a, sigma).order() < a.order {
                    continue;
                }
                let maps = ColumnMaps {
                    rho: rho.clone(),
                    phi: phi.clone(),
                    sigma,
                };
                if head_of.contains_key(&maps) {
                    continue;
                }
                for psi in automorphisms {
                    head_of.insert(maps.moved_in_fibre(psi), heads.len());
                }
                heads.push(ListedHead {
                    maps,
                    lawful,
                    images: Vec::new(),
                });
            }
        }
    }

    for number in 0..heads.len() {
        for alpha in base.automorphisms() {
            checkpoint();
            let moved = heads[number].maps.moved_in_base(alpha);
            let head = head_of[&moved];
            let gives_head =
                |&psi: &usize| moved.moved_in_fibre(&automorphisms[psi]) == heads[head].maps;
            let psis = (0..automorphisms.len()).filter(gives_head).collect();
            heads[number].images.push(HeadImage { head, psis });
        }
    }
    heads
}
