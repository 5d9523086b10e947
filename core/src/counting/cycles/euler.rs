//! The number of submodules of prime-power index `q` in a module `M` over `Z[h, 1/h]`.
//!
//! By Lemma 11 of `docs/method.md` it is a sum over the groups `A` of order `q`:
//!
//! ```text
//! Σ_{(A, ψ)} |class of ψ| / |Aut A| · Σ_S μ(S, A) · |Hom(M, S)|.
//! ```
//!
//! For `M = W / R ⊕ C` the last factor is `|Hom(C, Fix_S ψ)| · |Hom(W / R, S[a])|`, since `a` kills
//! `W / R`. Only the last of these depends on the group element. An `EulerFactor` holds the rest:
//! each module `S[a]`, with its coefficient.

use crate::algebra::automorphism;
use crate::algebra::cayley::{Cayley, Element, at, powers};
use crate::algebra::group::Group;
use crate::algebra::subgroup::{Subgroup, moebius_to_top};
use crate::counting::variety::{Centre, Variety};
use crate::integer::{divisors, factorise, gcd, valuation};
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
    /// By increasing period.
    profile: Vec<PeriodicPart>,
}

/// What the powers `ψ^r` with `period | r` fix, beyond what the divisors of the period explain.
/// `log_p |Fix ψ^r|` is the sum of `log_order` over the parts whose period divides `r`.
#[derive(Clone)]
struct PeriodicPart {
    period: usize,
    log_order: i32,
}

impl Module {
    fn new(
        p: usize,
        group: &'static Cayley,
        action: &PsiPowers,
        elements: Subgroup,
        generators: Vec<Element>,
    ) -> Self {
        let mut module = Self {
            p,
            group,
            psi: action.psi,
            generators,
            profile: Vec::new(),
        };
        for fixed in &action.fixed_by_powers {
            let log_fixed = valuation(elements.meet(fixed.points).order(), p) as i32;
            // The profile so far holds all the proper divisors of this power.
            let log_order = log_fixed - module.log_fixed(fixed.power);
            if log_order != 0 {
                module.profile.push(PeriodicPart {
                    period: fixed.power,
                    log_order,
                });
            }
        }
        debug_assert_eq!(p.pow(module.log_order() as u32), elements.order());
        module
    }

    /// `log_p |S|`.
    pub fn log_order(&self) -> i32 {
        self.profile.iter().map(|part| part.log_order).sum()
    }

    /// `log_p |Fix ψ^r|`, which is `log_p |Hom(Z[h] / (h^r − 1), S)|`.
    pub fn log_fixed(&self, r: usize) -> i32 {
        self.profile
            .iter()
            .filter(|part| r.is_multiple_of(part.period))
            .map(|part| part.log_order)
            .sum()
    }

    /// `log_p |Hom_h(Z^length, S)|`, where `g` permutes the basis in one cycle, and `h = g^l`.
    pub fn log_maps_from_cycle(&self, length: usize, l: usize) -> i32 {
        let splits = gcd(l, length);
        splits as i32 * self.log_fixed(length / splits)
    }

    /// Numbers that two modules share when all powers of `ψ` fix equally many of their elements.
    fn profile_key(&self) -> Vec<usize> {
        self.profile
            .iter()
            .flat_map(|part| [part.period, part.log_order as usize])
            .collect()
    }
}

/// An automorphism `ψ` of `A`.
struct PsiPowers {
    psi: &'static [Element],
    /// For each divisor of the order of `ψ`, the least first.
    fixed_by_powers: Vec<FixedPoints>,
}

/// `Fix ψ^power`.
struct FixedPoints {
    power: usize,
    points: Subgroup,
}

impl PsiPowers {
    fn new(a: &Cayley, psi: &'static [Element]) -> Self {
        let powers = powers(psi);
        let order = powers.len();
        let mut fixed_by_powers = Vec::new();
        for power in divisors(order) {
            let points = Subgroup::kernel(&a.one_minus(&powers[power % order]));
            fixed_by_powers.push(FixedPoints { power, points });
        }
        Self {
            psi,
            fixed_by_powers,
        }
    }

    /// `Fix ψ`.
    fn fixed(&self) -> Subgroup {
        self.fixed_by_powers[0].points
    }
}

/// `Σ numerator · |Hom(W / R, S)| / denominator`.
pub(crate) struct EulerFactor {
    pub denominator: u64,
    /// Each numerator, with its `S`.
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
        // Only `M / qM` matters, and a group of order `q` has at most `log₂ q` generators. So many
        // ranks and varieties share one factor.
        let rank = rank.min(q.ilog2() as usize);
        let torsion = variety.torsion(q);
        let centre = variety.centre.modulo(q);
        FACTORS.get((q, rank, torsion, centre, merge), || {
            Self::new(q, rank, torsion, centre, merge)
        })
    }

    /// `torsion` is `gcd(a, q)`, and `centre` is `C / qC`.
    fn new(q: usize, rank: usize, torsion: usize, centre: Centre, merge: Merge) -> Self {
        let (p, _) = factorise(q)[0];
        // Only the quotients of `M / qM` contribute, and that is a quotient of these cyclic groups.
        let orders = std::iter::repeat_n(torsion, rank).chain(centre.factors());
        let groups = Group::quotients(q, orders.collect());
        let denominator = groups.iter().copied().map(automorphism::order).fold(1, lcm);

        let mut merged: BTreeMap<Vec<usize>, (i128, Module)> = BTreeMap::new();
        for group in groups {
            let a = Cayley::of(group);
            // `1 / |Aut A|`, over the common denominator.
            let share = i128::from(denominator / automorphism::order(group));
            let killed = Subgroup::of(a.elements().filter(|&x| a.times(torsion, x) == 0));
            for submodule in submodules(group) {
                let action = &submodule.action;
                let from_centre = centre.homomorphisms(a, submodule.elements.meet(action.fixed()));
                // `S[a]`
                let elements = submodule.elements.meet(killed);
                let description = describe(a, action.psi, elements);
                let module = Module::new(p, a, action, elements, description.generators);
                let key = match merge {
                    Merge::Isomorphic => description.presentation,
                    Merge::SameProfile => module.profile_key(),
                };
                let (numerator, _) = merged.entry(key).or_insert((0, module));
                *numerator += submodule.weight * share * from_centre as i128;
            }
        }
        let terms = merged
            .into_values()
            .filter(|&(numerator, _)| numerator != 0);
        Self {
            denominator,
            terms: terms.collect(),
        }
    }
}

struct Submodule {
    /// `Σ |class of ψ| · μ(S, A)`, over all with its presentation.
    weight: i128,
    action: Arc<PsiPowers>,
    elements: Subgroup,
}

/// The submodules of every `(A, ψ)`, one for each presentation.
fn submodules(group: Group) -> &'static [Submodule] {
    static SUBMODULES: Memo<Group, Vec<Submodule>> = Memo::new();
    SUBMODULES.get(group, || {
        let a = Cayley::of(group);
        let mut by_presentation = BTreeMap::new();
        for class in automorphism::classes(group) {
            let action = Arc::new(PsiPowers::new(a, &class.map));
            for value in moebius_to_top(group, action.psi) {
                let elements = value.subgroup;
                let presentation = describe(a, action.psi, elements).presentation;
                let submodule = by_presentation
                    .entry(presentation)
                    .or_insert_with(|| Submodule {
                        weight: 0,
                        action: action.clone(),
                        elements,
                    });
                submodule.weight += i128::from(class.size) * i128::from(value.mu);
            }
        }
        by_presentation.into_values().collect()
    })
}

/// A submodule, by some generators. Its elements are numbered in the order that these reach them.
struct Description {
    generators: Vec<Element>,
    /// For each generator, the order of the span so far, and the number of its least multiple in
    /// the span before. Then the number of each generator's image under `ψ`. Modules with equal
    /// presentations are isomorphic.
    presentation: Vec<usize>,
}

fn describe(a: &Cayley, psi: &[Element], elements: Subgroup) -> Description {
    let mut generators = Vec::new();
    let mut presentation = Vec::new();
    // The elements reached so far, and the place of each in that list.
    let mut span = vec![0];
    let mut numbers: Vec<Option<usize>> = vec![None; a.order];
    numbers[0] = Some(0);
    for x in elements.elements() {
        if numbers[usize::from(x)].is_some() {
            continue;
        }
        // Add the cosets of the multiples of `x`, until one is the old span again.
        let old_order = span.len();
        let mut multiple = x;
        let relation = loop {
            if let Some(number) = numbers[usize::from(multiple)] {
                break number;
            }
            for i in 0..old_order {
                let sum = a.add(span[i], multiple);
                numbers[usize::from(sum)] = Some(span.len());
                span.push(sum);
            }
            multiple = a.add(multiple, x);
        };
        generators.push(x);
        presentation.extend([span.len(), relation]);
    }
    for &x in &generators {
        let image = numbers[usize::from(at(psi, x))];
        presentation.push(image.expect("ψ keeps a submodule"));
    }
    Description {
        generators,
        presentation,
    }
}
