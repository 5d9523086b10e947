//! Whether a pass holds every base and every cycle type, by counts that are made in other ways.

use super::Findings;
use crate::algebra::automorphism;
use crate::algebra::cayley::Cayley;
use crate::algebra::group::Group;
use crate::counting::burnside::base::Base;
use crate::counting::cycles;
use crate::counting::jobs::{Bases, Totals};
use crate::counting::orbit_counts::OrbitCounts;
use crate::integer::{factorise, gcd};
use num_traits::One;

/// `p(0), …, p(most)`, by Euler's pentagonal numbers.
fn partition_numbers(most: usize) -> Vec<i64> {
    let mut numbers = vec![1];
    for n in 1..=most {
        let mut sum = 0;
        for j in 1..=n {
            for step in [j * (3 * j - 1) / 2, j * (3 * j + 1) / 2]
                .into_iter()
                .filter(|&step| step <= n)
            {
                sum += if j % 2 == 1 {
                    numbers[n - step]
                } else {
                    -numbers[n - step]
                };
            }
        }
        numbers.push(sum);
    }
    numbers
}

/// `|End B| / ∏ p^{rank at p}`: of the `m × m` matrices modulo `p`, one in `p^m` is nilpotent (Fine and Herstein).
fn nilpotent_maps(group: Group) -> u64 {
    let endomorphisms: usize = group
        .factors()
        .flat_map(|m| group.factors().map(move |n| gcd(m, n)))
        .product();
    let share: usize = factorise(group.order())
        .iter()
        .map(|&(p, _)| p.pow(group.primary_part(p).rank() as u32))
        .product();
    (endomorphisms / share) as u64
}

/// The number of maps that are conjugate to the base's `s`.
fn conjugates(base: &Base) -> u64 {
    let t = Cayley::one_minus(base.b, &base.s);
    automorphism::classes(base.b.group)
        .iter()
        .find(|class| class.map == t)
        .map_or(0, |class| class.size)
}

/// `bases` gives the bases of each order.
pub(super) fn check(
    totals: &Totals,
    bases: impl Fn(usize) -> Vec<&'static Base>,
    findings: &mut Findings,
) {
    let (pass, scope) = (totals.pass, totals.pass.scope);
    let mut fault = |what: String| findings.faults.push(format!("{pass}: {what}"));
    let partitions = partition_numbers(pass.size);
    for (cell, _) in &totals.by_cell {
        let (base, k) = (cell.base, cell.orbits);
        if cycles::cycle_types(k) != partitions[k].unsigned_abs() {
            fault(format!(
                "the cycle types of {k} orbits are not the partitions"
            ));
        }
        if conjugates(base) * base.automorphisms().len() as u64 != automorphism::order(base.b.group)
        {
            fault(format!(
                "the class and the centraliser of the base {} do not make up the group",
                base.name
            ));
        }
    }
    // Each cycle type adds the size of its class to the count of the projection quandle.
    let miscounted = totals
        .by_cell
        .iter()
        .filter(|(cell, counts)| cell.base.is_zero() && !counts[0].is_one());
    if let Some(orbits) = OrbitCounts::new(miscounted.map(|(cell, _)| cell.orbits)) {
        fault(format!(
            "the classes of the cycle types of {orbits} orbits do not make up the group"
        ));
    }
    let orders = if scope.bases == Bases::Zero {
        1..=1
    } else {
        2..=pass.size / 3
    };
    for order in orders.filter(|&order| Base::least_size_of_order(order) <= pass.size) {
        let all = bases(order);
        for &group in Group::all(order) {
            let found: u64 = all
                .iter()
                .filter(|base| base.b.group == group)
                .map(|base| conjugates(base))
                .sum();
            if found != nilpotent_maps(group) {
                fault(format!(
                    "the bases on {group} stand for {found} of its {} nilpotent maps",
                    nilpotent_maps(group)
                ));
            }
        }
        for base in all.into_iter().filter(|base| scope.variety.admits(base)) {
            let is_planned = |k: usize| {
                totals
                    .by_cell
                    .iter()
                    .any(|(cell, _)| cell.base == base && cell.orbits == k)
            };
            if let Some(k) = scope
                .orbits
                .up_to(pass.size)
                .find(|&k| base.carries(k, pass.size) && !is_planned(k))
            {
                fault(format!("the base {} with {k} orbits is missing", base.name));
            }
        }
    }
}
