//! The columns with fibre `A` that a cycle of length `l` fixes:
//!
//! `columns = 1/|Aut A| · Σ_{ψ, ρ, φ} Σ_S μ(S, A) · ∏_{cycles of π^l} #{a ∈ S : ρ(a) = b_i − b_j, ψ^r(a) = a + φ(y)}`.

use crate::Result;
use crate::algebra::automorphism;
use crate::algebra::cayley::{Cayley, Element, Map, at, powers};
use crate::algebra::group::Group;
use crate::algebra::subgroup::{Subgroup, moebius_to_top};
use crate::counting::burnside::base::Base;
use crate::error::overflow;
use crate::integer::inexact;
use crate::memo::Memo;
use rustc_hash::FxHashMap;

/// A set of pairs `(b_i − b_j, y)` in `B × B`. The sum by fibres has `|B| ≤ 13`.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Pairs([u64; 3]);

impl Pairs {
    pub fn insert(&mut self, base: &Base, difference: Element, drift: Element) {
        let bit = usize::from(difference) * base.order() + usize::from(drift);
        self.0[bit / 64] |= 1 << (bit % 64);
    }

    fn contains(&self, other: &Self) -> bool {
        self.0.iter().zip(other.0).fold(0, |missing, (own, other)| missing | other & !own) == 0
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

pub(super) struct Columns {
    fibre: Group,
    automorphisms: i128,
    terms: Vec<(Choice, i128)>,
}

impl Columns {
    /// The table for the cycles whose power of `α` is `turn`.
    pub fn of(base: &'static Base, turn: &'static [Element], fibre: Group, involutory: bool) -> &'static Self {
        static TABLES: Memo<(&Base, &[Element], Group, bool), Columns> = Memo::new();
        TABLES.get((base, turn, fibre, involutory), || Self::new(base, turn, fibre, involutory))
    }

    fn new(base: &Base, turn: &[Element], fibre: Group, involutory: bool) -> Self {
        let (a, b) = (Cayley::of(fibre), base.b);
        let (one_a, one_b) = (a.identity(), b.identity());
        let two: Map = a.elements().map(|x| a.add(x, x)).collect();
        let onto: Vec<Map> = a.homomorphisms(b).filter(|rho| Subgroup::image(rho).order() == b.order).collect();
        let into: Vec<Map> = b.homomorphisms(a).collect();
        let mut terms: FxHashMap<Choice, i128> = FxHashMap::default();
        for class in automorphism::classes(fibre) {
            let psi = &class.map;
            let (psi_powers, submodules) = (powers(psi), moebius_to_top(fibre, psi));
            let phis: Vec<&Map> = into.iter().filter(|phi| b.square_commutes(psi, phi, phi, turn)).collect();
            for rho in onto.iter().filter(|rho| a.square_commutes(rho, psi, turn, rho)) {
                let fits = |phi: &&&Map| {
                    b.square_commutes(rho, phi, &base.s, &one_b)
                        && (!involutory || a.square_commutes(phi, rho, &two, &one_a))
                };
                for phi in phis.iter().filter(fits) {
                    let image = Subgroup::image(phi);
                    for &(s, mu) in submodules.iter().filter(|(s, _)| s.contains(image)) {
                        // The differences of the points generate, so ρ must map S onto B.
                        if s.order() == s.meet(Subgroup::kernel(rho)).order() * b.order {
                            let factors = psi_powers.iter().map(|power| factor(base, a, s, power, rho, phi)).collect();
                            let choice = Choice { kernel: Subgroup::kernel(phi), factors };
                            *terms.entry(choice).or_default() += i128::from(class.size) * i128::from(mu);
                        }
                    }
                }
            }
        }
        let terms = terms.into_iter().filter(|&(_, weight)| weight != 0).collect();
        Self { fibre, automorphisms: automorphism::order(fibre).into(), terms }
    }

    /// Writes `columns(cycle, K)` for each of the `kernels`.
    pub fn count(&self, demands: &[Demand], kernels: &[(Subgroup, i64)], counts: &mut [i128]) -> Result<()> {
        let too_large = || overflow("a number of columns");
        counts.fill(0);
        for (choice, weight) in &self.terms {
            let factor = |demand: &Demand| &choice.factors[demand.r % choice.factors.len()];
            if demands.iter().all(|demand| factor(demand).0.contains(&demand.pairs)) {
                let power = |demand: &Demand| u128::from(factor(demand).1).checked_pow(demand.cycles);
                let product = demands.iter().try_fold(1, |product: u128, demand| product.checked_mul(power(demand)?));
                let term = product.and_then(|product| weight.checked_mul(product.try_into().ok()?));
                for (count, _) in counts.iter_mut().zip(kernels).filter(|(_, (k, _))| choice.kernel.contains(*k)) {
                    *count = term.and_then(|term| count.checked_add(term)).ok_or_else(too_large)?;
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
}

/// The pairs `(ρ(a), y)` with `a ∈ S` and `ψ^r(a) = a + φ(y)`, and the number of `a` for each.
fn factor(base: &Base, a: &Cayley, s: Subgroup, power: &[Element], rho: &[Element], phi: &[Element]) -> (Pairs, u8) {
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
