//! Meeting every base, and every index of a column, by a second route in a case that is not 0.

use super::{Findings, direct};
use crate::Result;
use crate::algebra::group::Group;
use crate::algebra::subgroup::Subgroup;
use crate::counting::cycles::{self, Slice, unfolded};
use crate::counting::jobs::{Cell, Pass, Totals};
use crate::counting::orbit_counts::OrbitCounts;
use crate::integer::{factorise, gcd};
use num_bigint::BigUint;
use rayon::prelude::*;
use std::collections::BTreeSet;

/// Whatever the budget, so many lattices or changes of frame may be listed for a stratum.
const LEAST_EFFORT: usize = 400_000;
/// And so many more for each second of it.
const EFFORT_FOR_A_SECOND: f64 = 10_000.0;
/// The CPU nanoseconds that the unfolded sum may take on a cycle type, for each of those.
const UNFOLDED_COST: u64 = 100_000;
/// Every count with so few orbits is listed too, if the effort allows.
const FEW_ORBITS: usize = 4;

enum Route {
    /// The stored counts were found again, with columns of these indexes among them.
    Lattices {
        indexes: BTreeSet<usize>,
        whole: bool,
    },
    /// The folded and the unfolded sum agree on a cycle type.
    Unfolded,
    Unmet,
    Contradicted(String),
}

type Counted = (Cell, Vec<BigUint>);

/// Lists the columns up to this excess, and compares.
fn by_lattices(
    pass: &Pass,
    (cell, stored): &Counted,
    excess: usize,
    effort: usize,
) -> Result<Route> {
    let Some(found) = direct::count(
        &Slice {
            excess,
            ..cell.slice(pass, 0..0)
        },
        effort,
    )?
    else {
        return Ok(Route::Unmet);
    };
    Ok(
        match found
            .counts
            .iter()
            .zip(stored)
            .position(|(found, stored)| found != stored)
        {
            Some(e) => Route::Contradicted(format!(
                "listing the columns contradicts {pass} at size {}, with {} orbits over the base {}",
                cell.base.order() * (cell.orbits + e),
                cell.orbits,
                cell.base.name
            )),
            None => Route::Lattices {
                indexes: found.indexes,
                whole: excess + 1 == stored.len(),
            },
        },
    )
}

/// The best route that the effort allows: all the cell's sizes, its least one, or a cycle type.
fn meet(pass: &Pass, counted: &Counted, effort: usize) -> Result<Route> {
    let (cell, stored) = counted;
    let least = stored
        .iter()
        .position(|count| *count != BigUint::ZERO)
        .unwrap_or(0);
    for excess in BTreeSet::from([least, stored.len() - 1]).into_iter().rev() {
        match by_lattices(pass, counted, excess, effort)? {
            Route::Unmet => {}
            route => return Ok(route),
        }
    }
    for rank in 0..cell.ranks().min(100) {
        let slice = cell.slice(pass, rank..rank + 1);
        if unfolded::cost(&slice) <= UNFOLDED_COST * effort as u64 {
            let sums = unfolded::sum(&slice)?;
            if sums != cycles::sum(&slice)? {
                return Ok(Route::Contradicted(format!(
                    "the unfolded sum contradicts {pass} over {}",
                    cell.base.name
                )));
            } else if sums.iter().any(|sum| *sum != BigUint::ZERO) {
                return Ok(Route::Unfolded);
            }
        }
    }
    Ok(Route::Unmet)
}

/// The indexes that the size, the rank and the laws leave room for in a cell.
fn possible_indexes<'a>(
    pass: &'a Pass,
    (cell, stored): &'a Counted,
) -> impl Iterator<Item = usize> + 'a {
    let (variety, kernel) = (pass.scope.variety, Subgroup::kernel(&cell.base.s).order());
    let others_need = move |m: usize| {
        factorise(kernel / gcd(kernel, m))
            .iter()
            .map(|&(p, e)| e as usize * (p - 1))
            .sum::<usize>()
    };
    let has_group = move |m: usize| {
        let rank = variety.rank(cell.base, cell.orbits) - variety.centre.rank();
        let orders =
            std::iter::repeat_n(variety.torsion(m), rank).chain(variety.centre.modulo(m).factors());
        let orders: Vec<usize> = orders.collect();
        factorise(m).iter().all(|&(p, e)| {
            let parts = orders.iter().map(|&order| gcd(order, p.pow(e))).collect();
            !Group::quotients(p.pow(e), parts).is_empty()
        })
    };
    (2..=stored.len()).filter(move |&m| m + others_need(m) <= stored.len() && has_group(m))
}

fn is_zero((_, counts): &Counted) -> bool {
    counts.iter().all(|count| *count == BigUint::ZERO)
}

/// Recounts each base whose counts are all 0, at its fewest orbits, and returns those that it could not.
fn recount_zeros<'a>(
    totals: &'a Totals,
    effort: usize,
    findings: &mut Findings,
) -> Result<Vec<&'a str>> {
    let mut unmet = Vec::new();
    for counted @ (cell, _) in &totals.by_cell {
        let mut over_base = totals
            .by_cell
            .iter()
            .filter(|(other, _)| other.base == cell.base);
        if !over_base.all(|other| is_zero(other) && other.0.orbits >= cell.orbits) {
            continue;
        }
        match meet(&totals.pass, counted, effort)? {
            Route::Lattices { whole: true, .. } => {}
            Route::Lattices { .. } | Route::Unmet => unmet.push(cell.base.name.as_str()),
            Route::Unfolded => findings
                .faults
                .push(format!("{} is not 0 over {}", totals.pass, cell.base.name)),
            Route::Contradicted(fault) => findings.faults.push(fault),
        }
    }
    Ok(unmet)
}

pub(super) fn check(totals: &Totals, seconds: f64, findings: &mut Findings) -> Result<()> {
    let (pass, effort) = (
        &totals.pass,
        LEAST_EFFORT + (EFFORT_FOR_A_SECOND * seconds.min(3600.0)) as usize,
    );
    let mut cells: Vec<&Counted> = totals
        .by_cell
        .iter()
        .filter(|counted| !is_zero(counted))
        .collect();
    cells.sort_by_key(|(cell, _)| (cell.orbits, cell.base.order()));
    let is_first = |i: usize| {
        cells[..i]
            .iter()
            .all(|(earlier, _)| earlier.base != cells[i].0.base)
    };
    let route = |i: usize| match cells[i] {
        counted if is_first(i) => meet(pass, counted, effort),
        counted @ (cell, stored)
            if cell.orbits <= FEW_ORBITS && cell.base.order() <= FEW_ORBITS =>
        {
            by_lattices(pass, counted, stored.len() - 1, effort)
        }
        _ => Ok(Route::Unmet),
    };
    let routes = (0..cells.len())
        .into_par_iter()
        .with_max_len(1)
        .map(route)
        .collect::<Result<Vec<Route>>>()?;

    let (mut wanted, mut met) = (BTreeSet::new(), BTreeSet::new());
    let (mut listed, mut unfolded, mut unmet, mut whole_cells) = (0, 0, Vec::new(), 0);
    for route in &routes {
        if let Route::Lattices { indexes, .. } = route {
            met.extend(indexes);
        }
    }
    for (i, mut route) in routes.into_iter().enumerate() {
        let possible: BTreeSet<usize> = possible_indexes(pass, cells[i]).collect();
        // Under laws, a large index may need more than a few orbits.
        if let (Route::Unmet, Some(&largest)) = (&route, possible.difference(&met).last()) {
            let excess = (largest - 1 + cells[i].0.base.least_excess).min(cells[i].1.len() - 1);
            route = by_lattices(pass, cells[i], excess, effort)?;
        }
        wanted.extend(possible);
        match route {
            Route::Lattices { indexes, whole } => {
                met.extend(indexes);
                listed += usize::from(is_first(i));
                whole_cells += usize::from(whole);
            }
            Route::Unfolded => unfolded += 1,
            Route::Unmet if is_first(i) => unmet.push(cells[i].0.base.name.as_str()),
            Route::Unmet => {}
            Route::Contradicted(fault) => findings.faults.push(fault),
        }
    }
    let mut line = format!(
        "second route for {pass}: listed columns meet {listed} bases and the unfolded sum {unfolded} more, none in 0; \
         they give every size of {whole_cells} of the {} pairs of a base and a number of orbits",
        cells.len()
    );
    if let Some(indexes) = OrbitCounts::new(met.iter().copied()) {
        line += &format!(", and meet the indexes {indexes}");
    }
    if !unmet.is_empty() {
        line += &format!("; NOT MET: the bases {}", unmet.join(", "));
    }
    if let Some(indexes) = OrbitCounts::new(wanted.difference(&met).copied()) {
        line += &format!("; NOT MET, if they occur: the indexes {indexes}");
    }
    let zeros = recount_zeros(totals, effort, findings)?;
    if !zeros.is_empty() {
        line += &format!("; 0 by the sum alone: the bases {}", zeros.join(", "));
    }
    findings.covered.push(line);
    Ok(())
}
