//! The plans of database format 1, which are needed to mend one whose rows were altered. Nothing here may change.

use super::job::{Cell, Job};
use super::plan::{Cost, Pass};
use super::scope::Bases;
use crate::Method;
use crate::counting::burnside::base::Base;

/// The largest size that a worker of job format 1 takes.
pub(super) const MAX_SIZE: usize = 95;
const JOB_COST: u64 = 50_000_000;

impl Pass {
    /// The jobs that format 1 has for this pass, if it knows the pass and plans it in its own way.
    pub fn plan_in_first_format(&self) -> Option<Vec<(Job, u64)>> {
        if self.job_format() != 1 || self.method != Method::Cycles {
            return None;
        }
        let orders = if self.scope.bases == Bases::Zero {
            1..=1
        } else {
            2..=self.size / 3
        };
        let mut cells = Vec::new();
        for &base in orders
            .flat_map(Base::all)
            .filter(|base| self.scope.variety.admits(base))
        {
            for orbits in (1..=self.size).filter(|&orbits| base.fits(orbits, self.size)) {
                cells.push(Cell {
                    base,
                    orbits,
                    fibres: None,
                });
            }
        }
        Some(self.cut(
            &cells,
            cells.iter().map(|cell| cost(cell, self.size)).collect(),
            JOB_COST,
        ))
    }
}

fn cost(&Cell { base, orbits, .. }: &Cell, size: usize) -> Cost {
    let (k, d) = (orbits as u64, (size / base.order() - orbits) as u64);
    if base.is_zero() {
        return Cost {
            setup: 50_000 + 300 * d * d,
            each: 85 + (k + d) * d * (770 + 38 * d) / 1000,
        };
    }
    let (b, rank) = (base.order() as u64, base.b.group.rank() as u64);
    let setup = 160 * (b * rank).pow(2) * (k * (d + 1).pow(2) + b * rank);
    let flats = if base.s.iter().all(|&x| x == 0) { 6 } else { 1 };
    Cost {
        setup: setup * flats,
        each: b * (2600 + 50 * d * d) * if b == 2 { 1 } else { b },
    }
}
