//! Whether a pass holds every base and every cycle type, by counts that are made in other ways.

use super::{Discrepancy, Findings, PlanFault};
use crate::algebra::automorphism;
use crate::algebra::cayley::Cayley;
use crate::algebra::group::Group;
use crate::counting::burnside::base::Base;
use crate::counting::cycles;
use crate::counting::jobs::{Bases, CellCounts, Totals};
use crate::integer::{factorise, gcd};
use num_traits::One;
use std::collections::BTreeSet;

/// Checks the plan of a pass by cycles. `bases` gives the bases of each order.
pub(super) fn check(
    totals: &Totals,
    bases: impl Fn(usize) -> Vec<&'static Base>,
    findings: &mut Findings,
) {
    let pass = totals.pass;
    let mut faults = Vec::new();
    check_cells(totals, &mut faults);
    let orders = match pass.scope.bases {
        Bases::Zero => 1..=1,
        // By Lemma 8, n ≥ |B| · (k + 1), and k ≥ 2.
        Bases::Nonzero => 2..=pass.size / 3,
    };
    for order in orders {
        if Base::least_size_of_order(order) <= pass.size {
            let of_order = bases(order);
            check_nilpotent_maps(order, &of_order, &mut faults);
            check_planned(totals, &of_order, &mut faults);
        }
    }
    for fault in faults {
        findings.faults.push(Discrepancy::Plan(pass, fault));
    }
}

/// Each cell must sum over all of its group: every cycle type, and every automorphism of the base.
fn check_cells(totals: &Totals, faults: &mut Vec<PlanFault>) {
    let partitions = partition_numbers(totals.pass.size);
    let mut miscounted = BTreeSet::new();
    for CellCounts { cell, by_excess } in &totals.by_cell {
        let base = cell.base;
        if cycles::cycle_types(cell.orbits) != partitions[cell.orbits].unsigned_abs() {
            faults.push(PlanFault::CycleTypes(cell.orbits));
        }
        let centraliser = base.automorphisms().len() as u64;
        if conjugates(base) * centraliser != automorphism::order(base.b.group) {
            faults.push(PlanFault::Centraliser(base.name.clone()));
        }
        // The one structure of excess 0 is the projection quandle. Every permutation fixes it, so
        // its count is the sum of the class sizes, divided by k!.
        if base.is_zero() && !by_excess[0].is_one() {
            miscounted.insert(cell.orbits);
        }
    }
    if !miscounted.is_empty() {
        faults.push(PlanFault::ClassSizes(miscounted));
    }
}

/// The bases on each group of this order must stand for all of its nilpotent maps.
fn check_nilpotent_maps(order: usize, bases: &[&Base], faults: &mut Vec<PlanFault>) {
    for &group in Group::all(order) {
        let on_group = bases.iter().filter(|base| base.b.group == group);
        let found: u64 = on_group.map(|base| conjugates(base)).sum();
        let expected = nilpotent_maps(group);
        if found != expected {
            faults.push(PlanFault::NilpotentMaps {
                group,
                found,
                expected,
            });
        }
    }
}

/// The pass must have a cell wherever one of these bases can carry a mesh.
fn check_planned(totals: &Totals, bases: &[&Base], faults: &mut Vec<PlanFault>) {
    let pass = totals.pass;
    for &base in bases {
        if !pass.scope.variety.admits(base) {
            continue;
        }
        let is_planned = |k: usize| {
            let mut cells = totals.by_cell.iter().map(|counts| &counts.cell);
            cells.any(|cell| cell.base == base && cell.orbits == k)
        };
        let mut wanted = pass.scope.orbits.up_to(pass.size);
        if let Some(orbits) = wanted.find(|&k| base.carries(k, pass.size) && !is_planned(k)) {
            let base = base.name.clone();
            faults.push(PlanFault::MissingBase { base, orbits });
        }
    }
}

/// `p(0), …, p(most)`, by Euler's `p(n) = Σ_{j ≥ 1} (−1)^{j+1} · p(n − j(3j ± 1)/2)`.
fn partition_numbers(most: usize) -> Vec<i64> {
    let mut numbers = vec![1];
    for n in 1..=most {
        let mut sum = 0;
        for j in 1..=n {
            let sign = if j % 2 == 1 { 1 } else { -1 };
            for pentagonal in [j * (3 * j - 1) / 2, j * (3 * j + 1) / 2] {
                if pentagonal <= n {
                    sum += sign * numbers[n - pentagonal];
                }
            }
        }
        numbers.push(sum);
    }
    numbers
}

/// `|End B| / ∏ p^{rank at p}`: of the `m × m` matrices modulo `p`, one in `p^m` is nilpotent
/// (Fine and Herstein).
fn nilpotent_maps(group: Group) -> u64 {
    // |Hom(Z_m, Z_n)| = gcd(m, n).
    let mut endomorphisms = 1;
    for m in group.factors() {
        for n in group.factors() {
            endomorphisms *= gcd(m, n);
        }
    }
    let one_in: usize = factorise(group.order())
        .iter()
        .map(|&(p, _)| p.pow(group.primary_part(p).rank() as u32))
        .product();
    (endomorphisms / one_in) as u64
}

/// The number of maps that are conjugate to the base's `s`, which is that of the unit `1 − s`.
fn conjugates(base: &Base) -> u64 {
    let t = Cayley::one_minus(base.b, &base.s);
    automorphism::classes(base.b.group)
        .iter()
        .find(|class| class.map == t)
        .map_or(0, |class| class.size)
}
