//! Cutting a pass into jobs.

use super::job::{Cell, Job};
use super::scope::{Bases, Scope};
use crate::algebra::tuple::FibreTuple;
use crate::counting::burnside::base::Base;
use crate::counting::{cycles, fibres};
use crate::{Method, Result};
use std::cmp::Reverse;
use std::fmt;
use std::ops::RangeInclusive;

/// The most representatives in one job of the sum by fibres, which keeps its message under 200 kB.
const MOST_REPRESENTATIVES: u64 = 2048;
/// Jobs by cycles grow with their pass, so that it has about this many: enough for a few thousand cores.
const JOBS_IN_A_PASS: u64 = 10_000;
/// Their CPU nanoseconds. The shortest repay their set-up, and the longest are little to lose.
const JOB_COST: RangeInclusive<u64> = 50_000_000..=60_000_000_000;

/// One Burnside sum: by fibres for exactly `size`, or by cycles for every size up to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pass {
    pub method: Method,
    pub size: usize,
    pub scope: Scope,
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
}

impl Pass {
    pub fn check(&self) -> Result<()> {
        self.method.check(self.size)
    }

    pub fn covers(&self, scope: Scope, size: usize) -> bool {
        (self.size == size || self.method == Method::Cycles && size < self.size)
            && self.scope.includes(scope, size)
    }

    /// The fewest passes that cover these scopes, each at its size.
    pub fn covering(needs: impl IntoIterator<Item = (Scope, usize)>, method: Method) -> Vec<Self> {
        let mut needs: Vec<(Scope, usize)> = needs.into_iter().collect();
        needs.sort_by_key(|&(scope, size)| (Reverse(size), scope));
        needs.dedup();
        let mut passes: Vec<Self> = Vec::new();
        for (scope, size) in needs {
            if !passes.iter().any(|pass| pass.covers(scope, size)) {
                passes.push(Self {
                    method,
                    size,
                    scope,
                });
            }
        }
        passes
    }

    /// The oldest job format in which a worker can serve this pass.
    pub fn job_format(&self) -> u32 {
        if self.scope.is_in_first_format() && self.size <= super::first_format::MAX_SIZE {
            1
        } else {
            2
        }
    }

    /// The jobs, each with its rough cost in CPU nanoseconds, the costliest first.
    pub fn plan(&self) -> Result<Vec<(Job, u64)>> {
        self.check()?;
        Ok(self.plan_cells(&self.cells()))
    }

    pub(crate) fn plan_cells(&self, cells: &[Cell]) -> Vec<(Job, u64)> {
        let costs: Vec<Cost> = cells.iter().map(|cell| self.cost(cell)).collect();
        let total = || {
            cells
                .iter()
                .zip(&costs)
                .map(|(cell, cost)| cost.total(cell.ranks()))
                .sum::<u64>()
        };
        let aim = if self.method == Method::Cycles {
            total() / JOBS_IN_A_PASS
        } else {
            0
        };
        self.cut(cells, costs, aim.clamp(*JOB_COST.start(), *JOB_COST.end()))
    }

    pub(crate) fn cells(&self) -> Vec<Cell> {
        if self.method == Method::Fibres {
            return FibreTuple::all(self.size)
                .into_iter()
                .flat_map(|tuple| self.cells_of(&tuple))
                .collect();
        }
        let orders = (1..=self.size).filter(|&order| {
            (order == 1) == (self.scope.bases == Bases::Zero)
                && Base::least_size_of_order(order) <= self.size
        });
        let mut cells = Vec::new();
        for &base in orders
            .flat_map(Base::all)
            .filter(|base| self.scope.variety.admits(base))
        {
            for orbits in self
                .scope
                .orbits
                .up_to(self.size)
                .filter(|&orbits| base.carries(orbits, self.size))
            {
                cells.push(Cell {
                    base,
                    orbits,
                    fibres: None,
                });
            }
        }
        cells
    }

    pub(crate) fn cells_of(&self, tuple: &FibreTuple) -> Vec<Cell> {
        let (
            Scope {
                variety,
                bases,
                orbits,
            },
            k,
        ) = (self.scope, tuple.fibres().len());
        let mut bases = match bases {
            _ if !orbits.has(k) => Vec::new(),
            Bases::Zero => vec![Base::zero()],
            Bases::Nonzero => fibres::nonzero_bases(tuple).collect(),
        };
        bases.retain(|base| {
            variety.admits(base)
                && tuple
                    .kinds()
                    .all(|(fibre, _)| variety.has_room_for(fibre, base))
        });
        bases
            .into_iter()
            .map(|base| Cell {
                base,
                orbits: k,
                fibres: Some(tuple.clone()),
            })
            .collect()
    }

    fn cost(&self, cell: &Cell) -> Cost {
        match cell.fibres {
            Some(_) if cell.base.is_zero() => Cost {
                setup: 5_000,
                each: 1_000,
            },
            Some(_) => Cost {
                setup: 5_000,
                each: 500 * cell.base.order() as u64,
            },
            None => cycles::cost(&cell.slice(self, 0..0), *JOB_COST.end()),
        }
    }

    /// Cuts each cell into equal ranges; by cycles, of about the cost `aim`.
    pub(super) fn cut(&self, cells: &[Cell], costs: Vec<Cost>, aim: u64) -> Vec<(Job, u64)> {
        let mut jobs = Vec::new();
        for (cell, cost) in cells.iter().zip(costs) {
            let ranks = cell.ranks();
            let most = match cell.fibres {
                Some(_) => MOST_REPRESENTATIVES,
                None => aim
                    .max(2 * cost.setup)
                    .checked_div(cost.each)
                    .unwrap_or(ranks)
                    .max(1),
            };
            let fibres: Box<str> = cell
                .fibres
                .as_ref()
                .map(FibreTuple::to_string)
                .unwrap_or_default()
                .into();
            let slices = ranks.div_ceil(most);
            let start =
                |slice: u64| (u128::from(ranks) * u128::from(slice) / u128::from(slices)) as u64;
            for slice in 0..slices {
                let (first, count) = (start(slice), start(slice + 1) - start(slice));
                let (fibres, base) = (fibres.clone(), cell.base.name.as_str().into());
                jobs.push((
                    Job {
                        pass: *self,
                        orbits: cell.orbits,
                        fibres,
                        base,
                        first,
                        count,
                    },
                    cost.total(count),
                ));
            }
        }
        jobs.sort_by_key(|&(_, cost)| Reverse(cost));
        jobs
    }

    /// `17`, or `1..40` for a pass by cycles.
    pub fn sizes(&self) -> String {
        format!(
            "{}{}",
            if self.method == Method::Cycles {
                "1.."
            } else {
                ""
            },
            self.size
        )
    }
}

impl fmt::Display for Pass {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "{} of size {} by {}",
            self.scope,
            self.sizes(),
            self.method
        )
    }
}
