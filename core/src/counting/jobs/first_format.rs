//! What format 1 knows, and how it planned. No number here may change.
//!
//! A worker of job format 1 is given only the passes that it knows. The plans of database format 1
//! are needed to mend one whose rows were altered.

use super::cell::Cell;
use super::job::Job;
use super::pass::Pass;
use super::plan::{Cost, Planned};
use super::scope::Bases;
use crate::Method;
use crate::counting::burnside::base::Base;

/// The largest size that a worker of job format 1 takes.
const MAX_SIZE: usize = 95;
/// The CPU nanoseconds of each job, however large its pass.
const JOB_COST: u64 = 50_000_000;

impl Pass {
    /// The oldest job format in which a worker can serve this pass.
    pub fn job_format(&self) -> u32 {
        let is_known = self.scope.is_in_first_format() && self.size <= MAX_SIZE;
        if is_known { 1 } else { 2 }
    }

    /// The jobs that format 1 has for this pass, if it knows the pass and plans it in its own way.
    pub fn plan_in_first_format(&self) -> Option<Vec<Planned<Job>>> {
        if self.job_format() != 1 || self.method != Method::Cycles {
            return None;
        }
        let orders = match self.scope.bases {
            Bases::Zero => 1..=1,
            Bases::Nonzero => 2..=self.size / 3,
        };
        let mut cells = Vec::new();
        for &base in orders.flat_map(Base::all) {
            if !self.scope.variety.admits(base) {
                continue;
            }
            // `fits` is weaker than `carries`, so some of these cells are empty.
            for orbits in (1..=self.size).filter(|&orbits| base.fits(orbits, self.size)) {
                cells.push(Cell {
                    base,
                    orbits,
                    fibres: None,
                });
            }
        }
        let costs: Vec<Cost> = cells.iter().map(|cell| cost(cell, self.size)).collect();
        Some(self.cut(&cells, &costs, JOB_COST))
    }
}

/// Format 1's estimate, for `k` orbits and the largest excess `d`. It decides where jobs are cut.
fn cost(cell: &Cell, size: usize) -> Cost {
    let base = cell.base;
    let k = cell.orbits as u64;
    let d = (size / base.order() - cell.orbits) as u64;
    if base.is_zero() {
        return Cost {
            setup: 50_000 + 300 * d * d,
            each: 85 + (k + d) * d * (770 + 38 * d) / 1000,
        };
    }
    let b = base.order() as u64;
    let rank = base.b.group.rank() as u64;
    let s_is_zero = base.s.iter().all(|&x| x == 0);
    let flats = if s_is_zero { 6 } else { 1 };
    let colours = if b == 2 { 2 } else { b * b };
    Cost {
        setup: flats * 160 * (b * rank).pow(2) * (k * (d + 1).pow(2) + b * rank),
        each: colours * (2600 + 50 * d * d),
    }
}
