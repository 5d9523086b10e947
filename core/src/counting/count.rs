//! Counting in the caller's process, on rayon's threads.
//!
//! A count takes three steps: find the Burnside sums, or passes, that the family needs; run the
//! jobs of each and divide (Corollary 6 of `docs/method.md`); and multiply the latin factor in
//! (Theorem 3). `Family::rows` takes them in that order.

use crate::counting::jobs::{
    self, AllTotals, By, Job, Pass, Planned, RackTotals, Row, Scope, Tally, Totals,
};
use crate::error::{quoted, refuse};
use crate::skeletons::{Counter, SearchThreads, Skeleton, Theory, skeletons};
use crate::{Class, Error, Family, FibreTuple, MAX_SIZE, MAX_SIZE_BY_FIBRES, Result};
use num_bigint::BigUint;
use rayon::prelude::*;
use std::fmt;

/// The two ways to add up Burnside's lemma.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Method {
    /// One fibre tuple at a time, for one size.
    Fibres,
    /// One cycle type of the orbits at a time, for all sizes up to one.
    Cycles,
}

impl Method {
    /// Refuses a size that this method does not reach.
    pub fn check(self, size: usize) -> Result<()> {
        if size == 0 {
            refuse!("size 0 has no quandles: sizes start at 1");
        }
        if size > MAX_SIZE {
            refuse!("size {size} is past the limit of {MAX_SIZE}");
        }
        if self == Self::Fibres && size > MAX_SIZE_BY_FIBRES {
            refuse!("size {size} is past the limit of {MAX_SIZE_BY_FIBRES} for the sum by fibres");
        }
        Ok(())
    }

    /// Whether this method can break a count down so.
    pub fn gives(self, by: By) -> bool {
        self == Self::Fibres || by != By::Fibres
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Fibres => f.write_str("fibres"),
            Self::Cycles => f.write_str("cycles"),
        }
    }
}

impl std::str::FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "fibres" => Ok(Self::Fibres),
            "cycles" => Ok(Self::Cycles),
            _ => refuse!("unknown method {}", quoted(name)),
        }
    }
}

impl Pass {
    /// Plans the pass and runs all of it.
    pub fn compute(&self) -> Result<Totals> {
        let tally = self.run_plan(&self.plan()?)?;
        tally.finish(By::Fibres).map_err(|doubt| doubt.error)
    }

    fn run_plan(&self, plan: &[Planned<Job>]) -> Result<Tally> {
        // Jobs differ much in cost, so each is a task of its own.
        let sums = plan
            .par_iter()
            .with_max_len(1)
            .map(|Planned { job, .. }| job.run(&job.representatives()?))
            .collect::<Result<Vec<_>>>()?;
        let mut tally = Tally::new(*self);
        for (planned, sum) in plan.iter().zip(sums) {
            // A job's id serves to blame a worker, and here there is none.
            tally.add(0, &planned.job, sum)?;
        }
        Ok(tally)
    }
}

/// The number of the reductive structures in a scope that have these fibres.
fn count_reductive(scope: Scope, fibres: &FibreTuple) -> Result<BigUint> {
    let pass = Pass {
        method: Method::Fibres,
        size: fibres.size(),
        scope,
    };
    let cells = pass.cells_of(fibres);
    let tally = pass.run_plan(&pass.plan_cells(&cells))?;
    let totals = tally
        .finish_cells(cells, By::Size)
        .map_err(|doubt| doubt.error)?;
    let rows = totals.by_size.into_values().flatten();
    Ok(rows.map(|row| row.count).sum())
}

/// Finds the skeletons, and counts the racks over each.
fn count_over_skeletons(theory: Theory, size: usize) -> Result<RackTotals> {
    let skeletons: Vec<Skeleton> = skeletons(size, SearchThreads::Pool).collect();
    let counts = skeletons
        .par_iter()
        .map_init(|| Counter::new(theory, size), Counter::count);
    RackTotals::new(theory, size, &counts.collect::<Result<Vec<_>>>()?)
}

impl Family {
    /// The count of one size, broken down as asked.
    fn rows(self, size: usize, by: By) -> Result<Vec<Row>> {
        // The sum by cycles is the quicker, but it does not see the fibres.
        let method = if by == By::Fibres {
            Method::Fibres
        } else {
            Method::Cycles
        };
        self.check_non_medial_laws()?;
        self.check_non_medial_size(size)?;
        method.check(size)?;
        let mut totals = AllTotals::default();
        for pass in Pass::covering(jobs::needs(self, size), method) {
            totals.medial.push(pass.compute()?);
        }
        if let Some(theory) = jobs::theory_needed(self, size) {
            totals.racks.push(count_over_skeletons(theory, size)?);
        }
        Ok(totals
            .rows(self, size, by)
            .expect("the passes cover what the count needs"))
    }

    /// The number of its members of a size, up to isomorphism. The size is from 1 to [`MAX_SIZE`],
    /// or to [`MAX_SIZE_NON_MEDIAL`](crate::MAX_SIZE_NON_MEDIAL) if they need not be medial.
    pub fn count(self, size: usize) -> Result<BigUint> {
        let rows = self.rows(size, By::Size)?;
        Ok(rows.into_iter().map(|row| row.count).sum())
    }

    /// The same count for each number of orbits, without the zeros.
    pub fn count_by_orbits(self, size: usize) -> Result<Vec<(usize, BigUint)>> {
        let rows = self.rows(size, By::Orbits)?;
        let counts = rows
            .into_iter()
            .filter_map(|row| Some((row.orbits?, row.count)));
        Ok(counts.collect())
    }

    /// The same count for each fibre tuple, without the zeros.
    /// The size is at most [`MAX_SIZE_BY_FIBRES`].
    pub fn count_by_fibres(self, size: usize) -> Result<Vec<(FibreTuple, BigUint)>> {
        self.check_has_meshes("a count by fibres")?;
        let rows = self.rows(size, By::Fibres)?;
        let counts = rows
            .into_iter()
            .filter_map(|row| Some((row.fibres?, row.count)));
        Ok(counts.collect())
    }

    /// The number of its members that have these fibres, whose size is at most
    /// [`MAX_SIZE_BY_FIBRES`].
    pub fn count_tuple(self, fibres: &FibreTuple) -> Result<BigUint> {
        self.check_has_meshes("a count by fibres")?;
        Method::Fibres.check(fibres.size())?;
        self.count_tuple_unchecked(fibres)
    }

    /// The caller sees to it that the reductive factors are within the limit of the sum by fibres.
    pub(crate) fn count_tuple_unchecked(self, fibres: &FibreTuple) -> Result<BigUint> {
        jobs::tuple_count(self, fibres, count_reductive)
    }
}

/// The number of quandles of a size and class, up to isomorphism.
/// The size is from 1 to [`MAX_SIZE`].
pub fn count(size: usize, class: Class) -> Result<BigUint> {
    Family::new(class).count(size)
}

/// The same count for each number of orbits, without the zeros.
pub fn count_by_orbits(size: usize, class: Class) -> Result<Vec<(usize, BigUint)>> {
    Family::new(class).count_by_orbits(size)
}

/// The same count for each fibre tuple, without the zeros.
/// The size is at most [`MAX_SIZE_BY_FIBRES`].
pub fn count_by_fibres(size: usize, class: Class) -> Result<Vec<(FibreTuple, BigUint)>> {
    Family::new(class).count_by_fibres(size)
}

/// The number of quandles of a class that have these fibres, whose size is at most
/// [`MAX_SIZE_BY_FIBRES`].
pub fn count_tuple(fibres: &FibreTuple, class: Class) -> Result<BigUint> {
    Family::new(class).count_tuple(fibres)
}
