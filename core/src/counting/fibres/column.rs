//! The columns with fibre `A` that a cycle of length `l` fixes:
//!
//! `columns = 1/|Aut A| · Σ_{ψ, ρ, φ} Σ_S μ(S, A) · ∏_{cycles of π^l} #{a ∈ S : ρ(a) = b_i − b_j, ψ^r(a) = a + φ(y)}`,
//!
//! where each `a` obeys the laws, and each term has the factor `|Hom(C, S ∩ ker ρ ∩ Fix ψ)|`.

use super::heads::{Head, heads};
use crate::Result;
use crate::algebra::automorphism;
use crate::algebra::cayley::{Cayley, Element, at, powers};
use crate::algebra::group::Group;
use crate::algebra::subgroup::{Subgroup, moebius_to_top};
use crate::counting::burnside::base::Base;
use crate::counting::variety::Variety;
use crate::error::overflow;
use crate::integer::{divide_exactly, inexact};
use crate::memo::Memo;
use num_bigint::{BigInt, BigUint};
use rustc_hash::FxHashMap;

const _: () = assert!(
    (crate::MAX_DRAWN_FACTOR / 3).pow(2) <= 4 * 64
        && crate::MAX_SIZE_BY_FIBRES <= crate::MAX_DRAWN_FACTOR,
    "the pairs of a base must fit in their words"
);

/// A set of pairs `(b_i − b_j, y)` in `B × B`.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Pairs([u64; 4]);

impl Pairs {
    pub fn insert(&mut self, base: &Base, difference: Element, drift: Element) {
        let bit = usize::from(difference) * base.order() + usize::from(drift);
        self.0[bit / 64] |= 1 << (bit % 64);
    }

    fn contains(&self, other: &Self) -> bool {
        self.0
            .iter()
            .zip(other.0)
            .fold(0, |missing, (own, other)| missing | other & !own)
            == 0
    }
}

/// The cycles of `π^l` off `j` that have one length `r`.
pub(super) struct Demand {
    pub r: usize,
    pub cycles: u32,
    pub pairs: Pairs,
}

/// What a choice of `(ψ, ρ, φ, S)` contributes. Choices that agree in this are one term.
#[derive(PartialEq, Eq, Hash)]
struct Choice {
    kernel: Subgroup,
    /// At `r` modulo the order of `ψ`: the pairs for which some `a` exists, and how many then do.
    factors: Vec<(Pairs, u8)>,
}

impl Choice {
    fn factor(&self, demand: &Demand) -> &(Pairs, u8) {
        &self.factors[demand.r % self.factors.len()]
    }

    fn meets(&self, demands: &[Demand]) -> bool {
        demands
            .iter()
            .all(|demand| self.factor(demand).0.contains(&demand.pairs))
    }
}

pub(super) struct Columns {
    fibre: Group,
    automorphisms: i128,
    terms: Vec<(Choice, i128)>,
}

impl Columns {
    /// The table for the cycles whose power of `α` is `turn`.
    pub fn of(
        base: &'static Base,
        turn: &'static [Element],
        fibre: Group,
        variety: Variety,
    ) -> &'static Self {
        static TABLES: Memo<(&Base, &[Element], Group, Variety), Columns> = Memo::new();
        TABLES.get((base, turn, fibre, variety), || {
            Self::new(base, turn, fibre, variety)
        })
    }

    fn new(base: &'static Base, turn: &'static [Element], fibre: Group, variety: Variety) -> Self {
        let a = Cayley::of(fibre);
        let laws = variety.on_fibre(base, a);
        let mut terms: FxHashMap<Choice, i128> = FxHashMap::default();
        for heads in heads(base, turn, fibre).chunk_by(|x, y| std::ptr::eq(x.psi, y.psi)) {
            let psi = heads[0].psi;
            let (psi_powers, submodules) = (powers(psi), moebius_to_top(fibre, psi));
            let fixed = Subgroup::kernel(&a.one_minus(psi));
            for Head {
                rho, phi, copies, ..
            } in heads
            {
                let (image, lawful) = (Subgroup::image(phi), laws.lawful(rho, phi));
                let central = laws.central(rho).meet(fixed);
                if lawful.order_with(central) < a.order {
                    continue;
                }
                for &(s, mu) in submodules.iter().filter(|(s, _)| s.contains(image)) {
                    let centres = variety.centre.homomorphisms(a, s.meet(central)) as i128;
                    let s = s.meet(lawful);
                    // The differences of the points generate, so ρ must map S onto B.
                    if s.order() == s.meet(Subgroup::kernel(rho)).order() * base.order() {
                        let factors = psi_powers
                            .iter()
                            .map(|power| factor(base, a, s, power, rho, phi))
                            .collect();
                        let choice = Choice {
                            kernel: Subgroup::kernel(phi),
                            factors,
                        };
                        *terms.entry(choice).or_default() +=
                            i128::from(*copies) * i128::from(mu) * centres;
                    }
                }
            }
        }
        let terms = terms
            .into_iter()
            .filter(|&(_, weight)| weight != 0)
            .collect();
        Self {
            fibre,
            automorphisms: automorphism::order(fibre).into(),
            terms,
        }
    }

    /// Writes `columns(cycle, K)` for each of the `kernels`.
    pub fn count(
        &self,
        demands: &[Demand],
        kernels: &[(Subgroup, i64)],
        counts: &mut [i128],
    ) -> Result<()> {
        let too_large = || overflow("a number of columns");
        counts.fill(0);
        for (choice, weight) in &self.terms {
            if choice.meets(demands) {
                let power = |demand: &Demand| {
                    u128::from(choice.factor(demand).1).checked_pow(demand.cycles)
                };
                let product = demands.iter().try_fold(1, |product: u128, demand| {
                    product.checked_mul(power(demand)?)
                });
                let term = product.and_then(|product| weight.checked_mul(product.try_into().ok()?));
                for (count, _) in counts
                    .iter_mut()
                    .zip(kernels)
                    .filter(|(_, (k, _))| choice.kernel.contains(*k))
                {
                    *count = term
                        .and_then(|term| count.checked_add(term))
                        .ok_or_else(too_large)?;
                }
            }
        }
        for count in counts {
            if *count < 0 || *count % self.automorphisms != 0 {
                return Err(inexact(&format!("the columns with fibre {}", self.fibre)));
            }
            *count /= self.automorphisms;
        }
        Ok(())
    }

    /// The same for one subgroup `K`, in big integers.
    pub fn count_exactly(&self, demands: &[Demand], kernel: Subgroup) -> Result<BigUint> {
        let mut sum = BigInt::ZERO;
        for (choice, weight) in self
            .terms
            .iter()
            .filter(|(choice, _)| choice.kernel.contains(kernel) && choice.meets(demands))
        {
            let powers = demands
                .iter()
                .map(|demand| BigInt::from(choice.factor(demand).1).pow(demand.cycles));
            sum += powers.product::<BigInt>() * weight;
        }
        let what = || format!("the columns with fibre {}", self.fibre);
        divide_exactly(
            &sum.try_into().map_err(|_| inexact(&what()))?,
            &self.automorphisms.unsigned_abs().into(),
            what,
        )
    }
}

/// The pairs `(ρ(a), y)` with `a ∈ S` and `ψ^r(a) = a + φ(y)`, and the number of `a` for each.
fn factor(
    base: &Base,
    a: &Cayley,
    s: Subgroup,
    power: &[Element],
    rho: &[Element],
    phi: &[Element],
) -> (Pairs, u8) {
    let (mut pairs, mut solutions) = (Pairs::default(), 0);
    for x in s.elements() {
        let moved = a.sub(at(power, x), x);
        for y in base.b.elements().filter(|&y| at(phi, y) == moved) {
            pairs.insert(base, at(rho, x), y);
        }
        solutions += u8::from(moved == 0 && at(rho, x) == 0);
    }
    (pairs, solutions)
}
