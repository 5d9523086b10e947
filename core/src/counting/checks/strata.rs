//! Meeting every base, and every index of a column, by a second route in a case that is not 0.
//!
//! The sum by cycles has formulas of its own for each base and for each index, so one count that
//! uses a base or an index, and is found again, tests those. This module chooses the cheapest such
//! counts, and records what stayed out of reach.

use super::{CountFault, Covered, Discrepancy, Findings, Strata, Unmet, direct};
use crate::Result;
use crate::algebra::group::Group;
use crate::algebra::subgroup::Subgroup;
use crate::counting::cycles::{self, Slice, unfolded};
use crate::counting::jobs::{Cell, Pass, Totals};
use crate::integer::{factorise, gcd};
use num_bigint::BigUint;
use num_traits::Zero;
use rayon::prelude::*;
use std::collections::BTreeSet;

/// Whatever the budget, so many lattices or changes of frame may be listed for a stratum.
const LEAST_EFFORT: usize = 400_000;
/// And so many more for each second of the budget, up to `MOST_SECONDS`.
const EFFORT_FOR_A_SECOND: f64 = 10_000.0;
const MOST_SECONDS: f64 = 3600.0;
/// The CPU nanoseconds that the unfolded sum may take on a cycle type, for each unit of effort.
const UNFOLDED_COST: u64 = 100_000;
/// The unfolded sum looks at so many cycle types for one whose term is not 0.
const MOST_CYCLE_TYPES: u64 = 100;
/// Every cell with so few orbits, over a base so small, is listed too if the effort allows.
const FEW_ORBITS: usize = 4;
const SMALL_BASE: usize = 4;

/// The stored counts over one base with one number of orbits.
#[derive(Clone, Copy)]
struct StoredCell<'a> {
    pass: &'a Pass,
    cell: &'a Cell,
    /// One for each excess, from 0.
    counts: &'a [BigUint],
}

/// What came of counting a cell again.
enum Recount {
    /// The listed columns gave the stored counts.
    Listed {
        /// The indexes that those columns have.
        indexes: BTreeSet<usize>,
        /// Whether they were listed for every size.
        whole: bool,
    },
    /// The folded and the unfolded sum agree on a cycle type whose term is not 0.
    Unfolded,
    OutOfReach,
    Contradicted(CountFault),
}

/// Counts parts of a pass again. A larger budget of CPU `seconds` lists more.
pub(super) fn check(totals: &Totals, seconds: f64, findings: &mut Findings) -> Result<()> {
    let effort = LEAST_EFFORT + (EFFORT_FOR_A_SECOND * seconds.min(MOST_SECONDS)) as usize;
    let pass = &totals.pass;
    let all: Vec<StoredCell> = totals
        .by_cell
        .iter()
        .map(|stored| StoredCell {
            pass,
            cell: &stored.cell,
            counts: &stored.by_excess,
        })
        .collect();

    let mut nonzero: Vec<StoredCell> = all.iter().copied().filter(|it| !it.is_zero()).collect();
    nonzero.sort_by_key(|stored| (stored.cell.orbits, stored.cell.base.order()));
    let mut strata = recount_nonzero(*pass, &nonzero, effort, &mut findings.faults)?;

    let zero_bases = recount_zero_bases(&all, effort, &mut findings.faults)?;
    if !zero_bases.is_empty() {
        strata.unmet.push(Unmet::ZeroBases(zero_bases));
    }
    findings.covered.push(Covered::Strata(Box::new(strata)));
    Ok(())
}

/// `cells` has the fewest orbits first, so the first cell over each base is its cheapest.
fn recount_nonzero(
    pass: Pass,
    cells: &[StoredCell],
    effort: usize,
    faults: &mut Vec<Discrepancy>,
) -> Result<Strata> {
    let is_first_over_base = |i: usize| {
        let base = cells[i].cell.base;
        cells[..i].iter().all(|earlier| earlier.cell.base != base)
    };
    let recount = |i: usize| {
        let stored = cells[i];
        if is_first_over_base(i) {
            stored.by_the_best_route(effort)
        } else if stored.is_small() {
            stored.by_listing(stored.largest_excess(), effort)
        } else {
            Ok(Recount::OutOfReach)
        }
    };
    let recounts = (0..cells.len())
        .into_par_iter()
        .with_max_len(1)
        .map(recount)
        .collect::<Result<Vec<Recount>>>()?;

    let mut strata = Strata {
        pass,
        listed_bases: 0,
        unfolded_bases: 0,
        cells: cells.len(),
        whole_cells: 0,
        met_indexes: BTreeSet::new(),
        unmet: Vec::new(),
    };
    // These are gathered first, so that nothing more is listed for an index that a later cell met.
    for recount in &recounts {
        if let Recount::Listed { indexes, .. } = recount {
            strata.met_indexes.extend(indexes);
        }
    }
    let mut possible_indexes = BTreeSet::new();
    let mut unmet_bases = Vec::new();
    for (i, mut recount) in recounts.into_iter().enumerate() {
        let stored = cells[i];
        let possible = stored.possible_indexes();
        // Under laws, a large index may need more than a few orbits.
        if matches!(recount, Recount::OutOfReach)
            && let Some(&index) = possible.difference(&strata.met_indexes).last()
        {
            let excess = index - 1 + stored.cell.base.least_excess;
            recount = stored.by_listing(excess.min(stored.largest_excess()), effort)?;
        }
        possible_indexes.extend(possible);
        match recount {
            Recount::Listed { indexes, whole } => {
                strata.met_indexes.extend(indexes);
                strata.listed_bases += usize::from(is_first_over_base(i));
                strata.whole_cells += usize::from(whole);
            }
            Recount::Unfolded => strata.unfolded_bases += 1,
            Recount::OutOfReach if is_first_over_base(i) => unmet_bases.push(stored.base_name()),
            Recount::OutOfReach => {}
            Recount::Contradicted(fault) => faults.push(stored.discrepancy(fault)),
        }
    }

    if !unmet_bases.is_empty() {
        strata.unmet.push(Unmet::Bases(unmet_bases));
    }
    let unmet_indexes = &possible_indexes - &strata.met_indexes;
    if !unmet_indexes.is_empty() {
        strata.unmet.push(Unmet::Indexes(unmet_indexes));
    }
    Ok(strata)
}

/// Recounts each base whose counts are all 0, at its fewest orbits. Returns the names of those
/// that were out of reach.
fn recount_zero_bases(
    cells: &[StoredCell],
    effort: usize,
    faults: &mut Vec<Discrepancy>,
) -> Result<Vec<String>> {
    let mut unmet = Vec::new();
    for stored in cells {
        let cell = stored.cell;
        let over_base = || cells.iter().filter(|other| other.cell.base == cell.base);
        let is_zero_base = over_base().all(|other| other.is_zero());
        let has_fewest_orbits = over_base().all(|other| other.cell.orbits >= cell.orbits);
        if !(is_zero_base && has_fewest_orbits) {
            continue;
        }
        match stored.by_the_best_route(effort)? {
            Recount::Listed { whole: true, .. } => {}
            // A 0 at the least size says nothing of the others.
            Recount::Listed { .. } | Recount::OutOfReach => unmet.push(stored.base_name()),
            // No term is negative, so one that is not 0 contradicts the stored counts.
            Recount::Unfolded => faults.push(stored.discrepancy(CountFault::NotZero)),
            Recount::Contradicted(fault) => faults.push(stored.discrepancy(fault)),
        }
    }
    Ok(unmet)
}

impl StoredCell<'_> {
    fn is_zero(&self) -> bool {
        self.counts.iter().all(BigUint::is_zero)
    }

    fn is_small(&self) -> bool {
        self.cell.orbits <= FEW_ORBITS && self.cell.base.order() <= SMALL_BASE
    }

    fn largest_excess(&self) -> usize {
        self.counts.len() - 1
    }

    fn base_name(&self) -> String {
        self.cell.base.name.clone()
    }

    fn discrepancy(&self, fault: CountFault) -> Discrepancy {
        Discrepancy::Count(*self.pass, self.base_name(), fault)
    }

    /// The best that the effort allows: all the cell's sizes, its least one, or a cycle type.
    fn by_the_best_route(&self, effort: usize) -> Result<Recount> {
        let first_nonzero = self.counts.iter().position(|count| !count.is_zero());
        let mut excesses = vec![self.largest_excess(), first_nonzero.unwrap_or(0)];
        excesses.dedup();
        for excess in excesses {
            match self.by_listing(excess, effort)? {
                Recount::OutOfReach => {}
                recount => return Ok(recount),
            }
        }
        self.by_the_unfolded_sum(effort)
    }

    /// Lists the columns up to this excess, and compares the counts.
    fn by_listing(&self, excess: usize, effort: usize) -> Result<Recount> {
        let slice = Slice {
            excess,
            ..self.cell.slice(self.pass, 0..0)
        };
        let Some(listed) = direct::count(&slice, effort)? else {
            return Ok(Recount::OutOfReach);
        };
        for (e, (found, stored)) in listed.counts.iter().zip(self.counts).enumerate() {
            if found != stored {
                let orbits = self.cell.orbits;
                let size = self.cell.base.order() * (orbits + e);
                let fault = CountFault::ListedColumns { size, orbits };
                return Ok(Recount::Contradicted(fault));
            }
        }
        Ok(Recount::Listed {
            indexes: listed.indexes,
            whole: excess == self.largest_excess(),
        })
    }

    /// Computes cheap cycle types by both sums, until one has a term that is not 0.
    fn by_the_unfolded_sum(&self, effort: usize) -> Result<Recount> {
        for rank in 0..self.cell.ranks().min(MOST_CYCLE_TYPES) {
            let slice = self.cell.slice(self.pass, rank..rank + 1);
            if unfolded::cost(&slice) > UNFOLDED_COST * effort as u64 {
                continue;
            }
            let sums = unfolded::sum(&slice)?;
            if sums != cycles::sum(&slice)? {
                return Ok(Recount::Contradicted(CountFault::UnfoldedSum));
            }
            if !sums.iter().all(BigUint::is_zero) {
                return Ok(Recount::Unfolded);
            }
        }
        Ok(Recount::OutOfReach)
    }

    /// The indexes of columns that the size, the rank and the laws leave room for.
    fn possible_indexes(&self) -> BTreeSet<usize> {
        let largest = self.largest_excess();
        (2..=largest + 1)
            .filter(|&m| self.least_excess_with_index(m) <= largest && self.has_quotient(m))
            .collect()
    }

    /// As in Lemma 8: `|ker s|` divides the product of the indexes, so the other columns
    /// need `Σ e(p − 1)` for the part `∏ p^e` of it that `m` lacks.
    fn least_excess_with_index(&self, m: usize) -> usize {
        let kernel = Subgroup::kernel(&self.cell.base.s).order();
        let for_the_others: usize = factorise(kernel / gcd(kernel, m))
            .iter()
            .map(|&(p, e)| e as usize * (p - 1))
            .sum();
        m - 1 + for_the_others
    }

    /// Whether the rank and the exponent of `W / R ⊕ C` allow a quotient of order `m`.
    fn has_quotient(&self, m: usize) -> bool {
        let variety = self.pass.scope.variety;
        let rank = variety.rank(self.cell.base, self.cell.orbits) - variety.centre.rank();
        let mut orders = vec![variety.torsion(m); rank];
        orders.extend(variety.centre.modulo(m).factors());
        factorise(m).iter().all(|&(p, e)| {
            let q = p.pow(e);
            let primary_parts = orders.iter().map(|&order| gcd(order, q)).collect();
            !Group::quotients(q, primary_parts).is_empty()
        })
    }
}
