//! The checks agree with the sum by cycles, and notice planted faults.

use super::*;
use crate::Family;
use crate::counting::cycles::euler::EulerFactor;
use crate::counting::jobs::{By, CellCounts, Job, Pass, Planned, Tally, needs};
use num_bigint::BigUint;

fn totals(family: &str, size: usize) -> Vec<Totals> {
    let passes = Pass::covering(needs(Family::parse(family).unwrap(), size), Method::Cycles);
    passes.iter().map(|pass| pass.compute().unwrap()).collect()
}

#[test]
fn every_stratum_is_met_and_confirmed() {
    for (family, size) in [
        ("medial", 50),
        ("involutory-medial", 40),
        ("medial; of racks", 32),
        ("4-symmetric; of gl-racks", 24),
        ("6-symmetric", 40),
        ("3-reductive; of legendrian-quandles", 32),
    ] {
        let Findings { covered, faults } = by_other_routes(&totals(family, size), 0.0).unwrap();
        assert!(
            faults.is_empty() && covered.len() == 4,
            "{family}: {faults:?}"
        );
        assert!(
            covered
                .iter()
                .all(|line| !line.to_string().contains("NOT MET")),
            "{covered:#?}"
        );
    }
}

#[test]
fn two_orbits_are_the_listed_lattices_to_the_limit() {
    let mut nonzero = 0;
    for totals in totals("medial; orbits 2", crate::MAX_SIZE) {
        for CellCounts {
            cell,
            by_excess: counts,
        } in &totals.by_cell
        {
            let listed = direct::count(&cell.slice(&totals.pass, 0..0), 1_000_000)
                .unwrap()
                .unwrap();
            assert_eq!(listed.counts, *counts, "{:?}", cell.base);
            nonzero += counts
                .iter()
                .filter(|count| **count != BigUint::ZERO)
                .count();
        }
    }
    assert!(nonzero > 400, "{nonzero}");
}

#[test]
fn a_dropped_base_is_caught() {
    let whole = totals("reductive-not-2-reductive", 28).remove(0);
    for dropped in whole.by_cell.iter().map(|it| it.cell.base) {
        let mut planned = whole.clone();
        let mut findings = Findings::default();
        planned.by_cell.retain(|it| it.cell.base != dropped);
        census::check(&planned, |order| Base::all(order).to_vec(), &mut findings);
        let others = |order| {
            Base::all(order)
                .iter()
                .copied()
                .filter(|&base| base != dropped)
                .collect()
        };
        census::check(&planned, others, &mut findings);
        let [from_the_plan, from_the_list] = &findings.faults[..] else {
            panic!("{:?}", findings.faults)
        };
        assert!(from_the_plan.to_string().contains("is missing"));
        assert!(from_the_list.to_string().contains("nilpotent maps"));
    }
}

#[test]
fn a_dropped_module_or_a_wrong_weight_is_caught() {
    let mut planted = 0;
    for q in [2, 8, 27, 32, 49] {
        for whole in modules::factors(q) {
            assert!(modules::is_whole(q, whole));
            for i in 0..whole.terms.len() {
                for numerator in [0, whole.terms[i].0 + 1] {
                    let mut faulty = EulerFactor {
                        denominator: whole.denominator,
                        terms: whole.terms.clone(),
                    };
                    faulty.terms[i].0 = numerator;
                    assert!(!modules::is_whole(q, &faulty));
                    planted += 1;
                }
            }
        }
    }
    assert!(planted > 1000, "{planted}");
}

/// The totals of a pass in which one cycle type of `job` has its class size `1 + extra` times.
fn with_a_wrong_class_size(job: &Job, rank: u64, extra: u64) -> Option<Totals> {
    let mut tally = Tally::new(job.pass);
    for Planned { job: planned, .. } in job.pass.plan().unwrap() {
        let mut sum = planned.run(&[]).unwrap();
        if planned == *job {
            let terms = Job {
                first: rank,
                count: 1,
                ..planned.clone()
            }
            .run(&[])
            .unwrap();
            for (number, term) in sum.0.iter_mut().zip(terms.0) {
                *number += term * extra;
            }
        }
        tally.add(0, &planned, sum).unwrap();
    }
    tally.finish(By::Orbits).ok()
}

#[test]
fn a_wrong_class_size_is_caught_even_if_the_division_stays_exact() {
    let plan = totals("2-reductive", 12).remove(0).pass.plan().unwrap();
    let job = &plan.iter().find(|it| it.job.orbits == 6).unwrap().job;
    assert_eq!(job.count, 11);
    for rank in 0..job.count {
        assert!(with_a_wrong_class_size(job, rank, 1).is_none());
        let faults = by_other_routes(&[with_a_wrong_class_size(job, rank, 720).unwrap()], 0.0)
            .unwrap()
            .faults;
        assert!(
            faults[0]
                .to_string()
                .contains("cycle types of 6 orbits do not make up the group"),
            "{faults:?}"
        );
    }
}

#[test]
fn a_wrong_count_is_caught_over_every_base() {
    let whole = totals("reductive-not-2-reductive", 28).remove(0);
    let firsts = (0..whole.by_cell.len())
        .filter(|&i| whole.by_cell[i].cell.orbits == whole.by_cell[i].cell.base.least_orbits);
    let mut planted = 0;
    for i in firsts {
        let mut faulty = whole.clone();
        let mut findings = Findings::default();
        *faulty.by_cell[i].by_excess.last_mut().unwrap() += 1u8;
        strata::check(&faulty, 0.0, &mut findings).unwrap();
        assert!(
            findings.faults.len() == 1
                && findings.faults[0]
                    .to_string()
                    .contains("listing the columns contradicts")
        );
        planted += 1;
    }
    assert!(planted >= 8, "{planted}");
}

#[test]
fn a_base_that_came_out_as_0_is_caught() {
    let whole = totals("reductive-not-2-reductive", 20).remove(0);
    let counted = whole
        .by_cell
        .iter()
        .filter(|it| it.by_excess.iter().any(|count| count.bits() > 0));
    let bases: std::collections::BTreeSet<_> = counted.map(|it| &it.cell.base.name).collect();
    assert!(bases.len() >= 5, "{}", bases.len());
    for base in bases {
        let mut faulty = whole.clone();
        let mut findings = Findings::default();
        for counts in faulty
            .by_cell
            .iter_mut()
            .filter(|it| it.cell.base.name == *base)
        {
            counts.by_excess.fill(0u8.into());
        }
        strata::check(&faulty, 0.0, &mut findings).unwrap();
        assert_eq!(findings.faults.len(), 1, "{base}");
    }
}
