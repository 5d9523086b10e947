//! The number of submodules of prime-power index `q` in a module `M` over `Z[h, 1/h]`:
//!
//! `Σ_N |Epi(M, N)| / |Aut N| = Σ_{(A, ψ)} |class of ψ| / |Aut A| · Σ_S μ(S, A) · |Hom(M, S)|`.
//!
//! For `M = W / R ⊕ C` the last factor is `|Hom(C, Fix_S ψ)| · |Hom(W / R, S[a])|`, since `a` kills `W / R`.

use crate::algebra::automorphism;
use crate::algebra::cayley::{Cayley, Element, at, powers};
use crate::algebra::group::Group;
use crate::algebra::subgroup::{Subgroup, moebius_to_top};
use crate::counting::variety::{Centre, Variety};
use crate::integer::{divisors, factorise, valuation};
use crate::memo::Memo;
use num_integer::lcm;
use std::collections::BTreeMap;
use std::sync::Arc;

/// A `ψ`-invariant subgroup `S` of a `p`-group.
#[derive(Clone)]
pub(crate) struct Module {
    pub p: usize,
    pub group: &'static Cayley,
    pub psi: &'static [Element],
    pub generators: Vec<Element>,
    /// The pairs `(d, f)` with `log_p |Fix ψ^r| = Σ_{d | r} f`.
    profile: Vec<(usize, i32)>,
}

impl Module {
    /// The submodule with these elements, and its presentation. Modules with equal presentations are isomorphic.
    fn new(
        p: usize,
        group: &'static Cayley,
        action: &Action,
        elements: Subgroup,
    ) -> (Vec<usize>, Self) {
        let (generators, presentation) = present(group, action.psi, elements);
        let mut module = Self {
            p,
            group,
            psi: action.psi,
            generators,
            profile: Vec::new(),
        };
        for &(d, fixed) in &action.fixed {
            let f = valuation(elements.meet(fixed).order(), p) as i32 - module.log_fixed(d);
            if f != 0 {
                module.profile.push((d, f));
            }
        }
        (presentation, module)
    }

    /// `log_p |S|`.
    pub fn log_order(&self) -> i32 {
        self.profile.iter().map(|(_, f)| f).sum()
    }

    /// `log_p |Fix ψ^r|`, which is `log_p |Hom(Z[h] / (h^r − 1), S)|`.
    pub fn log_fixed(&self, r: usize) -> i32 {
        self.profile
            .iter()
            .filter(|(d, _)| r.is_multiple_of(*d))
            .map(|(_, f)| f)
            .sum()
    }
}

/// An automorphism `ψ`, with the fixed points of `ψ^d` for each divisor `d` of its order.
struct Action {
    psi: &'static [Element],
    fixed: Vec<(usize, Subgroup)>,
}

impl Action {
    fn new(a: &Cayley, psi: &'static [Element]) -> Self {
        let powers = powers(psi);
        let fixed = |d: usize| (d, Subgroup::kernel(&a.one_minus(&powers[d % powers.len()])));
        Self {
            psi,
            fixed: divisors(powers.len()).map(fixed).collect(),
        }
    }
}

/// `Σ numerator · |Hom(W / R, S)| / denominator`.
pub(crate) struct EulerFactor {
    pub denominator: u64,
    pub terms: Vec<(i128, Module)>,
}

/// Which modules `S` become one term.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Merge {
    /// Those with one presentation, which serves any `M`.
    Isomorphic,
    /// Those with the same numbers of fixed points, which serves a permutation module.
    SameProfile,
}

impl EulerFactor {
    /// For a `W` with at most `rank` generators as a group.
    pub fn of(q: usize, rank: usize, variety: Variety, merge: Merge) -> &'static Self {
        static FACTORS: Memo<(usize, usize, usize, Centre, Merge), EulerFactor> = Memo::new();
        let (rank, torsion, centre) = (
            rank.min(q.ilog2() as usize),
            variety.torsion(q),
            variety.centre.modulo(q),
        );
        FACTORS.get((q, rank, torsion, centre, merge), || {
            let orders = std::iter::repeat_n(torsion, rank).chain(centre.factors());
            let groups = Group::quotients(q, orders.collect());
            let denominator = groups
                .iter()
                .fold(1, |common, &a| lcm(common, automorphism::order(a)));
            let mut terms: BTreeMap<Vec<usize>, (i128, Module)> = BTreeMap::new();
            for group in groups {
                let (a, share) = (
                    Cayley::of(group),
                    i128::from(denominator / automorphism::order(group)),
                );
                let killed = Subgroup::of(a.elements().filter(|&x| a.times(torsion, x) == 0));
                for Submodule {
                    weight,
                    action,
                    elements,
                } in submodules(group)
                {
                    let centres = centre.homomorphisms(a, elements.meet(action.fixed[0].1)) as i128;
                    let (presentation, module) =
                        Module::new(factorise(q)[0].0, a, action, elements.meet(killed));
                    let key = match merge {
                        Merge::Isomorphic => presentation,
                        Merge::SameProfile => module
                            .profile
                            .iter()
                            .flat_map(|&(d, f)| [d, f as usize])
                            .collect(),
                    };
                    terms.entry(key).or_insert((0, module)).0 += weight * share * centres;
                }
            }
            Self {
                denominator,
                terms: terms
                    .into_values()
                    .filter(|&(numerator, _)| numerator != 0)
                    .collect(),
            }
        })
    }
}

struct Submodule {
    /// `Σ |class of ψ| · μ(S, A)`, over all with its presentation.
    weight: i128,
    action: Arc<Action>,
    elements: Subgroup,
}

/// The submodules of every `(A, ψ)`, one for each presentation.
fn submodules(group: Group) -> &'static [Submodule] {
    static SUBMODULES: Memo<Group, Vec<Submodule>> = Memo::new();
    SUBMODULES.get(group, || {
        let (a, mut found) = (Cayley::of(group), BTreeMap::new());
        for class in automorphism::classes(group) {
            let action = Arc::new(Action::new(a, &class.map));
            for (elements, mu) in moebius_to_top(group, action.psi) {
                let new = || Submodule {
                    weight: 0,
                    action: action.clone(),
                    elements,
                };
                found
                    .entry(present(a, action.psi, elements).1)
                    .or_insert_with(new)
                    .weight += i128::from(class.size) * i128::from(mu);
            }
        }
        found.into_values().collect()
    })
}

/// Generators of `S`, and in their terms its relations and `ψ`.
fn present(a: &Cayley, psi: &[Element], s: Subgroup) -> (Vec<Element>, Vec<usize>) {
    let mut labels: Vec<Option<usize>> = vec![None; a.order];
    labels[0] = Some(0);
    let (mut span, mut generators, mut presentation) = (vec![0], Vec::new(), Vec::new());
    for x in s.elements() {
        let (before, mut multiple) = (span.len(), x);
        while labels[usize::from(multiple)].is_none() {
            for i in 0..before {
                let sum = a.add(span[i], multiple);
                labels[usize::from(sum)] = Some(span.len());
                span.push(sum);
            }
            multiple = a.add(multiple, x);
        }
        if span.len() > before {
            generators.push(x);
            presentation.push(span.len());
            presentation.extend(labels[usize::from(multiple)]);
        }
    }
    presentation.extend(
        generators
            .iter()
            .filter_map(|&x| labels[usize::from(at(psi, x))]),
    );
    (generators, presentation)
}
