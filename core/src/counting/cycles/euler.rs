//! The number of submodules of prime-power index `q` in a module `M` over `Z[h, 1/h]`:
//!
//! `Σ_N |Epi(M, N)| / |Aut N| = Σ_{(A, ψ)} |class of ψ| / |Aut A| · Σ_S μ(S, A) · |Hom(M, S)|`.

use crate::algebra::automorphism;
use crate::algebra::cayley::{Cayley, Element, at, powers};
use crate::algebra::group::Group;
use crate::algebra::subgroup::{Subgroup, moebius_to_top};
use crate::integer::{divisors, factorise, valuation};
use crate::memo::Memo;
use num_integer::lcm;
use std::collections::BTreeMap;

/// A `ψ`-invariant subgroup `S` of a `p`-group.
#[derive(Clone)]
pub(super) struct Module {
    pub p: usize,
    pub group: &'static Cayley,
    pub psi: &'static [Element],
    pub elements: Subgroup,
    pub generators: Vec<Element>,
    /// The pairs `(d, f)` with `log_p |Fix ψ^r| = Σ_{d | r} f`.
    profile: Vec<(usize, i32)>,
}

impl Module {
    /// `log_p |Fix ψ^r|`, which is `log_p |Hom(Z[h] / (h^r − 1), S)|`.
    pub fn log_fixed(&self, r: usize) -> i32 {
        self.profile.iter().filter(|(d, _)| r.is_multiple_of(*d)).map(|(_, f)| f).sum()
    }
}

/// `Σ numerator · |Hom(M, S)| / denominator`.
pub(super) struct EulerFactor {
    pub denominator: u64,
    pub terms: Vec<(i128, &'static Module)>,
}

/// Which modules `S` become one term.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Merge {
    /// Those with one presentation, which serves any `M`.
    Isomorphic,
    /// Those with the same numbers of fixed points, which serves a permutation module.
    SameProfile,
}

impl EulerFactor {
    /// For a module with at most `rank` generators as a group; if `elementary`, for one that 2 kills.
    pub fn of(q: usize, rank: usize, elementary: bool, merge: Merge) -> &'static Self {
        static FACTORS: Memo<(usize, usize, bool, Merge), EulerFactor> = Memo::new();
        FACTORS.get((q, rank.min(q.ilog2() as usize), elementary, merge), || {
            let groups = || Group::all(q).iter().filter(|a| a.rank() <= rank && (!elementary || a.exponent() == 2));
            let denominator = groups().fold(1, |common, &a| lcm(common, automorphism::order(a)));
            let mut terms: BTreeMap<Vec<usize>, (i128, &Module)> = BTreeMap::new();
            for &a in groups() {
                for (presentation, (weight, module)) in submodules(a) {
                    let key = match merge {
                        Merge::Isomorphic => presentation.clone(),
                        Merge::SameProfile => module.profile.iter().flat_map(|&(d, f)| [d, f as usize]).collect(),
                    };
                    terms.entry(key).or_insert((0, module)).0 +=
                        weight * i128::from(denominator / automorphism::order(a));
                }
            }
            Self { denominator, terms: terms.into_values().filter(|&(numerator, _)| numerator != 0).collect() }
        })
    }
}

type Submodules = BTreeMap<Vec<usize>, (i128, Module)>;

/// The submodules of every `(A, ψ)`, by presentation, each with its `Σ |class of ψ| · μ(S, A)`.
fn submodules(group: Group) -> &'static Submodules {
    static SUBMODULES: Memo<Group, Submodules> = Memo::new();
    SUBMODULES.get(group, || {
        let (a, p) = (Cayley::of(group), factorise(group.order())[0].0);
        let mut found = Submodules::new();
        for class in automorphism::classes(group) {
            let psi = class.map.as_slice();
            let powers = powers(psi);
            let fixed = |d: usize| (d, Subgroup::kernel(&a.one_minus(&powers[d % powers.len()])));
            let fixed: Vec<(usize, Subgroup)> = divisors(powers.len()).map(fixed).collect();
            for (elements, mu) in moebius_to_top(group, psi) {
                let (generators, presentation) = present(a, psi, elements);
                let module = || {
                    let mut module = Module { p, group: a, psi, elements, generators, profile: Vec::new() };
                    for &(d, fixed) in &fixed {
                        let f = valuation(elements.meet(fixed).order(), p) as i32 - module.log_fixed(d);
                        module.profile.extend((f != 0).then_some((d, f)));
                    }
                    (0, module)
                };
                found.entry(presentation).or_insert_with(module).0 += i128::from(class.size) * i128::from(mu);
            }
        }
        found
    })
}

/// Generators of `S`, and in their terms its relations and `ψ`. Modules with equal presentations are isomorphic.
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
    presentation.extend(generators.iter().filter_map(|&x| labels[usize::from(at(psi, x))]));
    (generators, presentation)
}
