//! Cutting a pass into jobs.
//!
//! Each cell is cut into equal ranges of its ranks. The plan depends on the pass alone, never on
//! the machine, so a stored plan whose rows were altered can be made again.

use super::cell::Cell;
use super::job::Job;
use super::pass::Pass;
use crate::counting::cycles;
use crate::{Method, Result};
use std::cmp::Reverse;

/// The most representatives in one job of the sum by fibres, which keeps its message under 200 kB.
const MOST_REPRESENTATIVES: u64 = 2048;
/// Jobs by cycles grow with their pass, so that it has about this many: enough for a few thousand
/// cores.
const JOBS_IN_A_PASS: u64 = 10_000;
/// Their CPU nanoseconds. The shortest repay their set-up, and the longest are little to lose.
const LEAST_JOB_COST: u64 = 50_000_000;
const LARGEST_JOB_COST: u64 = 60_000_000_000;

/// A job in a plan.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Planned<J> {
    /// What is to be computed.
    pub job: J,
    /// Its rough CPU nanoseconds.
    pub cost: u64,
}

/// Rough CPU nanoseconds: for a job's set-up, and for each of its ranks.
#[derive(Clone, Copy)]
pub(crate) struct Cost {
    pub setup: u64,
    pub each: u64,
}

impl Cost {
    pub fn total(self, ranks: u64) -> u64 {
        self.setup + self.each * ranks
    }

    /// The ranks of a job that costs about `aim`, or more if the set-up would outweigh them.
    /// `None` if ranks cost nothing.
    fn ranks_for(self, aim: u64) -> Option<u64> {
        let ranks = aim.max(2 * self.setup).checked_div(self.each)?;
        Some(ranks.max(1))
    }
}

impl Pass {
    /// The jobs, the costliest first.
    pub fn plan(&self) -> Result<Vec<Planned<Job>>> {
        self.check()?;
        Ok(self.plan_cells(&self.cells()))
    }

    pub(crate) fn plan_cells(&self, cells: &[Cell]) -> Vec<Planned<Job>> {
        let costs: Vec<Cost> = cells.iter().map(|cell| self.cost(cell)).collect();
        let mut aim = LEAST_JOB_COST;
        if self.method == Method::Cycles {
            let mut total = 0;
            for (cell, cost) in cells.iter().zip(&costs) {
                total += cost.total(cell.ranks());
            }
            aim = (total / JOBS_IN_A_PASS).clamp(LEAST_JOB_COST, LARGEST_JOB_COST);
        }
        self.cut(cells, &costs, aim)
    }

    fn cost(&self, cell: &Cell) -> Cost {
        if cell.fibres.is_none() {
            return cycles::cost(&cell.slice(self, 0..0), LARGEST_JOB_COST);
        }
        let each = if cell.base.is_zero() {
            1_000
        } else {
            500 * cell.base.order() as u64
        };
        Cost { setup: 5_000, each }
    }

    /// Cuts each cell into equal ranges; by cycles, of about the cost `aim`.
    pub(super) fn cut(&self, cells: &[Cell], costs: &[Cost], aim: u64) -> Vec<Planned<Job>> {
        assert_eq!(cells.len(), costs.len());
        let mut jobs = Vec::new();
        for (cell, cost) in cells.iter().zip(costs) {
            let ranks = cell.ranks();
            let most_in_a_job = match cell.fibres {
                Some(_) => MOST_REPRESENTATIVES,
                None => cost.ranks_for(aim).unwrap_or(ranks.max(1)),
            };
            let fibres = match &cell.fibres {
                Some(tuple) => tuple.to_string(),
                None => String::new(),
            };
            let parts = ranks.div_ceil(most_in_a_job);
            // ranks · part / parts, whose product may pass 64 bits.
            let start = |part| (u128::from(ranks) * u128::from(part) / u128::from(parts)) as u64;
            for part in 0..parts {
                let first = start(part);
                let count = start(part + 1) - first;
                debug_assert!((1..=most_in_a_job).contains(&count));
                let job = Job {
                    pass: *self,
                    orbits: cell.orbits,
                    fibres: fibres.as_str().into(),
                    base: cell.base.name.as_str().into(),
                    first,
                    count,
                };
                let cost = cost.total(count);
                jobs.push(Planned { job, cost });
            }
        }
        jobs.sort_by_key(|planned| Reverse(planned.cost));
        jobs
    }
}
