//! The fix count of a representative, and a job's weighted sum of them.
//!
//! By Proposition 10 of `docs/method.md`, `fix = Σ_K μ(0, K) · ∏_{cycles} columns(cycle, K)`.

use super::column::ColumnFormula;
use super::demand::{Demand, gather_demands};
use super::wire::read_representative;
use crate::algebra::group::Group;
use crate::algebra::tuple::FibreTuple;
use crate::counting::burnside::base::Base;
use crate::counting::burnside::representative::{Representative, weight};
use crate::counting::burnside::twist::Twist;
use crate::counting::variety::Variety;
use crate::integer::RunningProduct;
use crate::{Error, Result};
use num_bigint::BigUint;

/// `Σ weight · fix` over the representatives in `bytes`.
pub(crate) fn sum(
    base: &'static Base,
    tuple: &FibreTuple,
    variety: Variety,
    mut bytes: &[u8],
) -> Result<BigUint> {
    let (fibres, orbits): (Vec<Group>, Vec<usize>) = tuple.kinds().unzip();
    let most_generators = variety.rank(base, tuple.fibres().len());
    if fibres.iter().any(|fibre| fibre.rank() > most_generators) {
        return Ok(BigUint::ZERO);
    }
    let permutations = super::permutations(tuple);
    let mut total = BigUint::ZERO;
    // The representatives of one twist come together, and share a counter.
    let mut last_counter: Option<FixCounter> = None;
    let mut representative = Vec::new();
    while !bytes.is_empty() {
        let twist = read_representative(base, &orbits, &mut bytes, &mut representative)?;
        let counter = match &mut last_counter {
            Some(counter) if std::ptr::eq(counter.twist, twist) => counter,
            other => other.insert(FixCounter::new(twist, &fibres, &orbits, variety)),
        };
        let fix = counter.fix(&representative)?;
        if fix != BigUint::ZERO {
            total += fix * weight(twist, &representative, &permutations)?;
        }
    }
    Ok(total)
}

/// Computes the fix counts for one twist and one fibre tuple.
struct FixCounter {
    twist: &'static Twist,
    /// At `[kind][l − 1]`; `None` where the only column is the trivial one.
    formulas: Vec<Vec<Option<&'static ColumnFormula>>>,
    /// Room for the demands on one cycle.
    demands: Vec<Demand>,
    /// Room for the columns of one cycle, for each subgroup `K`.
    columns: Vec<i128>,
}

impl FixCounter {
    /// `orbits[kind]` orbits have the fibre `fibres[kind]`.
    fn new(twist: &'static Twist, fibres: &[Group], orbits: &[usize], variety: Variety) -> Self {
        let mut formulas = Vec::new();
        for (&fibre, &longest) in fibres.iter().zip(orbits) {
            let formula = |l| ColumnFormula::of(twist.base, twist.linear(l), fibre, variety);
            let by_length = (1..=longest).map(|l| (fibre.order() > 1).then(|| formula(l)));
            formulas.push(by_length.collect());
        }
        Self {
            twist,
            formulas,
            demands: Vec::new(),
            columns: vec![0; twist.kernels.len()],
        }
    }

    fn fix(&mut self, representative: &Representative) -> Result<BigUint> {
        let kernels = &self.twist.kernels;
        // For each `K`, the fixed families whose columns all contain it.
        let mut families: Vec<RunningProduct> =
            kernels.iter().map(|_| RunningProduct::one()).collect();
        let mut place = 0;
        for alike in representative.chunk_by(|(a, _), (b, _)| a.is_like(b)) {
            let (cycle, _) = alike[0];
            if let Some(formula) = self.formulas[cycle.kind][cycle.length - 1] {
                gather_demands(self.twist, representative, place, &mut self.demands);
                formula.count(&self.demands, kernels, &mut self.columns)?;
                // The first `K` is 0, which every column contains.
                if self.columns[0] == 0 {
                    return Ok(BigUint::ZERO);
                }
                let cycles = alike.iter().map(|(_, copies)| copies).sum();
                for (families, columns) in families.iter_mut().zip(&self.columns) {
                    families.times(columns.unsigned_abs(), cycles);
                }
            }
            place += alike.len();
        }

        let mut added = BigUint::ZERO;
        let mut subtracted = BigUint::ZERO;
        for (mut term, kernel) in families.into_iter().zip(kernels) {
            term.times(kernel.mu.unsigned_abs().into(), 1);
            if kernel.mu > 0 {
                added += term.value();
            } else {
                subtracted += term.value();
            }
        }
        if added < subtracted {
            return Err(Error::Arithmetic("a fix count is negative".into()));
        }
        Ok(added - subtracted)
    }
}

/// The number of the columns with this fibre that the cycle at `place` fixes, for each of the
/// twist's subgroups `K`, however large it is.
pub(crate) fn columns(
    twist: &'static Twist,
    variety: Variety,
    representative: &Representative,
    place: usize,
    fibre: Group,
) -> Result<Vec<BigUint>> {
    let (cycle, _) = representative[place];
    let formula = ColumnFormula::of(twist.base, twist.linear(cycle.length), fibre, variety);
    let mut demands = Vec::new();
    gather_demands(twist, representative, place, &mut demands);
    twist
        .kernels
        .iter()
        .map(|kernel| formula.count_big(&demands, kernel.subgroup))
        .collect()
}

#[cfg(test)]
#[path = "fix_tests.rs"]
mod tests;
