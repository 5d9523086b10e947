//! The columns with the fibre `A` that a cycle of length `l` fixes: Proposition 12 of
//! `docs/method.md`.
//!
//! ```text
//! columns = 1/|Aut A| · Σ_{ψ, ρ, φ} Σ_S μ(S, A) · |Hom(C, S ∩ ker ρ ∩ Fix ψ)|
//!           · ∏_{cycles of π^l off j} #{x ∈ S′ : ρx = b_i − b_j, ψ^r x = x + φy}
//! ```
//!
//! Only the last product depends on the representative. So the rest is worked out once for each
//! fibre and `α^l`, as a `ColumnFormula`, which is then evaluated on many demands.

use super::demand::{Demand, Pairs};
use super::heads::{Head, heads};
use crate::Result;
use crate::algebra::automorphism;
use crate::algebra::cayley::{Cayley, Element, at, powers};
use crate::algebra::group::Group;
use crate::algebra::subgroup::{MoebiusValue, Subgroup, moebius_to_top};
use crate::counting::burnside::base::Base;
use crate::counting::variety::Variety;
use crate::error::overflow;
use crate::integer::{divide_exactly, inexact};
use crate::memo::Memo;
use num_bigint::{BigInt, BigUint};
use rustc_hash::FxHashMap;

/// The solutions `x ∈ S′` of `ρx = b` and `ψ^r x = x + φy`, for one `r`.
#[derive(PartialEq, Eq, Hash)]
struct Solutions {
    /// The pairs `(b, y)` that have any.
    solvable: Pairs,
    /// How many each of those has: they are a coset of the solutions for (0, 0).
    count: u8,
}

impl Solutions {
    /// `psi_power` is `ψ^r`, and `values` is `S′`.
    fn new(base: &Base, a: &Cayley, head: &Head, values: Subgroup, psi_power: &[Element]) -> Self {
        let mut solvable = Pairs::default();
        let mut count = 0;
        for x in values.elements() {
            let below = at(&head.rho, x);
            let moved_by = a.sub(at(psi_power, x), x);
            for y in base.b.elements() {
                if at(&head.phi, y) == moved_by {
                    solvable.insert(base, below, y);
                }
            }
            if below == 0 && moved_by == 0 {
                count += 1;
            }
        }
        Self { solvable, count }
    }
}

/// All that the formula needs of a choice of `(ψ, ρ, φ, S)`. Choices that agree in it are one term.
#[derive(PartialEq, Eq, Hash)]
struct Choice {
    /// `ker φ`, which must contain `K`.
    kernel: Subgroup,
    /// At `r` modulo the order of `ψ`.
    solutions: Vec<Solutions>,
}

impl Choice {
    fn solutions_for(&self, demand: &Demand) -> &Solutions {
        &self.solutions[demand.r % self.solutions.len()]
    }

    /// Whether no factor of the product over the cycles is 0.
    fn meets(&self, demands: &[Demand]) -> bool {
        demands
            .iter()
            .all(|demand| self.solutions_for(demand).solvable.contains(&demand.pairs))
    }
}

struct WeightedChoice {
    choice: Choice,
    /// `Σ μ(S, A) · |Hom(C, S ∩ ker ρ ∩ Fix ψ)|`, over all that it stands for.
    weight: i128,
}

impl WeightedChoice {
    /// The term, for demands that it meets. `None` if it overflows.
    fn value(&self, demands: &[Demand]) -> Option<i128> {
        let mut product: u128 = 1;
        for demand in demands {
            let solutions = u128::from(self.choice.solutions_for(demand).count);
            product = product.checked_mul(solutions.checked_pow(demand.cycles)?)?;
        }
        self.weight.checked_mul(product.try_into().ok()?)
    }

    /// The same in big integers.
    fn big_value(&self, demands: &[Demand]) -> BigInt {
        let mut product = BigInt::from(self.weight);
        for demand in demands {
            let solutions = BigInt::from(self.choice.solutions_for(demand).count);
            product *= solutions.pow(demand.cycles);
        }
        product
    }
}

/// The formula for one fibre and one `α^l`.
pub(super) struct ColumnFormula {
    fibre: Group,
    /// `|Aut A|`.
    automorphisms: i128,
    terms: Vec<WeightedChoice>,
}

impl ColumnFormula {
    /// `turn` is `α^l`.
    pub fn of(
        base: &'static Base,
        turn: &'static [Element],
        fibre: Group,
        variety: Variety,
    ) -> &'static Self {
        static FORMULAS: Memo<(&Base, &[Element], Group, Variety), ColumnFormula> = Memo::new();
        FORMULAS.get((base, turn, fibre, variety), || {
            Self::new(base, turn, fibre, variety)
        })
    }

    fn new(base: &'static Base, turn: &'static [Element], fibre: Group, variety: Variety) -> Self {
        let a = Cayley::of(fibre);
        let laws = variety.on_fibre(base, a);
        let mut weights: FxHashMap<Choice, i128> = FxHashMap::default();
        for same_psi in heads(base, turn, fibre).chunk_by(|x, y| std::ptr::eq(x.psi, y.psi)) {
            let psi = same_psi[0].psi;
            let psi_powers = powers(psi);
            let submodules = moebius_to_top(fibre, psi);
            let fixed = Subgroup::kernel(&a.one_minus(psi));
            for head in same_psi {
                // Where `E` may map, and where `C` may. Together they must fill the fibre.
                let lawful = laws.lawful(&head.rho, &head.phi);
                let central = laws.central(&head.rho).meet(fixed);
                if lawful.order_with(central) < a.order {
                    continue;
                }
                let image_of_phi = Subgroup::image(&head.phi);
                let kernel_of_rho = Subgroup::kernel(&head.rho);
                for &MoebiusValue {
                    subgroup: submodule,
                    mu,
                } in &submodules
                {
                    if !submodule.contains(image_of_phi) {
                        continue;
                    }
                    // The differences of the points generate, so `ρ` must map `S′` onto `B`.
                    let values = submodule.meet(lawful);
                    if values.order() != values.meet(kernel_of_rho).order() * base.order() {
                        continue;
                    }
                    let solutions = psi_powers
                        .iter()
                        .map(|power| Solutions::new(base, a, head, values, power))
                        .collect();
                    let choice = Choice {
                        kernel: Subgroup::kernel(&head.phi),
                        solutions,
                    };
                    let from_centre = variety.centre.homomorphisms(a, submodule.meet(central));
                    let weight = i128::from(head.copies) * i128::from(mu) * from_centre as i128;
                    *weights.entry(choice).or_default() += weight;
                }
            }
        }
        let terms = weights
            .into_iter()
            .map(|(choice, weight)| WeightedChoice { choice, weight })
            .filter(|term| term.weight != 0)
            .collect();
        Self {
            fibre,
            automorphisms: automorphism::order(fibre).into(),
            terms,
        }
    }

    /// Writes `columns(cycle, K)` into `counts`, for each of the `kernels`.
    pub fn count(
        &self,
        demands: &[Demand],
        kernels: &[MoebiusValue],
        counts: &mut [i128],
    ) -> Result<()> {
        let too_large = || overflow("a number of columns");
        counts.fill(0);
        for term in &self.terms {
            if !term.choice.meets(demands) {
                continue;
            }
            let value = term.value(demands).ok_or_else(too_large)?;
            for (count, kernel) in counts.iter_mut().zip(kernels) {
                if term.choice.kernel.contains(kernel.subgroup) {
                    *count = count.checked_add(value).ok_or_else(too_large)?;
                }
            }
        }
        for count in counts {
            if *count < 0 || *count % self.automorphisms != 0 {
                return Err(inexact(&self.name()));
            }
            *count /= self.automorphisms;
        }
        Ok(())
    }

    /// The same for one subgroup `K`, in big integers.
    pub fn count_big(&self, demands: &[Demand], kernel: Subgroup) -> Result<BigUint> {
        let mut sum = BigInt::ZERO;
        for term in &self.terms {
            if term.choice.kernel.contains(kernel) && term.choice.meets(demands) {
                sum += term.big_value(demands);
            }
        }
        let sum = BigUint::try_from(sum).map_err(|_| inexact(&self.name()))?;
        let automorphisms = BigUint::from(self.automorphisms.unsigned_abs());
        divide_exactly(&sum, &automorphisms, || self.name())
    }

    /// What an error calls it.
    fn name(&self) -> String {
        format!("the columns with fibre {}", self.fibre)
    }
}
