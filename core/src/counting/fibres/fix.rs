//! The fix count of a representative, `fix = Σ_K μ(0, K) · ∏_{cycles} columns(cycle, K)`, and a job's weighted sum.

use super::column::{Columns, Demand, Pairs};
use super::wire::read_representative;
use crate::algebra::cayley::at;
use crate::algebra::group::Group;
use crate::algebra::tuple::FibreTuple;
use crate::counting::burnside::base::Base;
use crate::counting::burnside::representative::{Representative, weight};
use crate::counting::burnside::twist::Twist;
use crate::counting::variety::Variety;
use crate::integer::{Product, gcd};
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
    let mut total = BigUint::ZERO;
    if fibres
        .iter()
        .any(|fibre| fibre.rank() > variety.rank(base, tuple.fibres().len()))
    {
        return Ok(total);
    }
    let permutations = super::permutations(tuple);
    let mut counter: Option<FixCounter> = None;
    let mut cycles = Vec::new();
    while !bytes.is_empty() {
        let twist = read_representative(base, &orbits, &mut bytes, &mut cycles)?;
        counter.take_if(|counter| !std::ptr::eq(counter.twist, twist));
        let fix = counter
            .get_or_insert_with(|| FixCounter::new(twist, &fibres, &orbits, variety))
            .fix(&cycles)?;
        if fix != BigUint::ZERO {
            total += fix * weight(twist, &cycles, &permutations)?;
        }
    }
    Ok(total)
}

pub(super) struct FixCounter {
    twist: &'static Twist,
    /// For each kind of fibre and each length; `None` where the only column is the trivial one.
    columns: Vec<Vec<Option<&'static Columns>>>,
    demands: Vec<Demand>,
    counts: Vec<i128>,
}

impl FixCounter {
    pub fn new(
        twist: &'static Twist,
        fibres: &[Group],
        orbits: &[usize],
        variety: Variety,
    ) -> Self {
        let by_length = |(&fibre, &most): (&Group, &usize)| {
            let of = |l: usize| {
                (fibre.order() > 1)
                    .then(|| Columns::of(twist.base, twist.linear(l), fibre, variety))
            };
            (1..=most).map(of).collect()
        };
        let columns = fibres.iter().zip(orbits).map(by_length).collect();
        Self {
            twist,
            columns,
            demands: Vec::new(),
            counts: vec![0; twist.kernels.len()],
        }
    }

    pub fn fix(&mut self, representative: &Representative) -> Result<BigUint> {
        let kernels = &self.twist.kernels;
        let mut products: Vec<Product> = kernels.iter().map(|_| Product::one()).collect();
        // The columns depend on a cycle's length and fibre, and not on its colour.
        let mut j = 0;
        for run in
            representative.chunk_by(|(a, _), (b, _)| (a.kind, a.length) == (b.kind, b.length))
        {
            if let Some(columns) = self.columns[run[0].0.kind][run[0].0.length - 1] {
                gather_demands(self.twist, representative, j, &mut self.demands);
                columns.count(&self.demands, kernels, &mut self.counts)?;
                if self.counts[0] == 0 {
                    return Ok(BigUint::ZERO);
                }
                let cycles = run.iter().map(|(_, copies)| copies).sum();
                products
                    .iter_mut()
                    .zip(&self.counts)
                    .for_each(|(all, one)| all.times(one.unsigned_abs(), cycles));
            }
            j += run.len();
        }
        let (mut plus, mut minus) = (BigUint::ZERO, BigUint::ZERO);
        for (mut product, &(_, mu)) in products.into_iter().zip(kernels) {
            product.times(mu.unsigned_abs().into(), 1);
            *(if mu > 0 { &mut plus } else { &mut minus }) += product.value();
        }
        if plus < minus {
            Err(Error::Arithmetic("a fix count is negative".into()))
        } else {
            Ok(plus - minus)
        }
    }
}

/// The columns with this fibre that the cycle at `place` fixes, for each of the twist's subgroups `K`, however many.
pub(crate) fn columns(
    twist: &'static Twist,
    variety: Variety,
    representative: &Representative,
    place: usize,
    fibre: Group,
) -> Result<Vec<BigUint>> {
    let mut demands = Vec::new();
    gather_demands(twist, representative, place, &mut demands);
    let columns = Columns::of(
        twist.base,
        twist.linear(representative[place].0.length),
        fibre,
        variety,
    );
    twist
        .kernels
        .iter()
        .map(|&(kernel, _)| columns.count_exactly(&demands, kernel))
        .collect()
}

/// Lists the cycles of `π^l` off `j`, where `j` is the first orbit of the cycle at `place`, and `l` its length.
fn gather_demands(
    twist: &Twist,
    representative: &Representative,
    place: usize,
    demands: &mut Vec<Demand>,
) {
    let own = representative[place].0;
    let (base, l) = (twist.base, own.length);
    demands.clear();
    for (i, &(cycle, copies)) in representative.iter().enumerate() {
        let splits = gcd(l, cycle.length);
        let r = cycle.length / splits;
        let known = demands
            .iter()
            .position(|demand| demand.r == r)
            .unwrap_or_else(|| {
                demands.push(Demand {
                    r,
                    cycles: 0,
                    pairs: Pairs::default(),
                });
                demands.len() - 1
            });
        let demand = &mut demands[known];
        demand.cycles += (splits * copies - usize::from(i == place)) as u32;
        if !base.is_zero() {
            // The pair of j itself is (0, 0), which demands nothing.
            let drift = twist.drift(cycle.length, l / splits, cycle.colour.delta);
            let own_drift = twist.drift(l, r, own.colour.delta);
            for start in 0..splits {
                let difference = base
                    .b
                    .sub(at(twist.affine(start), cycle.colour.beta), own.colour.beta);
                demand.pairs.insert(
                    base,
                    difference,
                    base.b.sub(at(twist.linear(start), drift), own_drift),
                );
            }
        }
    }
}

#[cfg(test)]
#[path = "fix_tests.rs"]
mod tests;
