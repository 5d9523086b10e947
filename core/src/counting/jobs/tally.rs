//! Adding up the partial sums of a pass, and dividing by the groups' orders.
//!
//! This is Burnside's lemma for the groups of Corollary 6, one for each cell. Two checks come with
//! it: the jobs of a cell must hold each of its ranks once, and its division must be exact.

use super::cell::Cell;
use super::job::Job;
use super::partial_sum::PartialSum;
use super::pass::Pass;
use super::totals::{By, CellCounts, Row, Totals};
use crate::error::refuse;
use crate::integer::divide_exactly;
use crate::{Error, Method, Result};
use num_bigint::BigUint;
use num_traits::Zero;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// Partial sums that do not add up.
#[derive(Debug)]
pub struct Doubt {
    /// The check that failed.
    pub error: Error,
    /// The ids of some jobs of which one must be wrong. It is empty if none is known.
    pub suspects: Vec<u64>,
}

impl From<Error> for Doubt {
    fn from(error: Error) -> Self {
        let suspects = Vec::new();
        Self { error, suspects }
    }
}

type Checked<T> = std::result::Result<T, Doubt>;

/// The partial sums of one pass so far.
pub struct Tally {
    pass: Pass,
    cells: FxHashMap<Cell, CellSum>,
}

#[derive(Default)]
struct CellSum {
    /// One for each size of the cell.
    numbers: Vec<BigUint>,
    jobs: Vec<AddedJob>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct AddedJob {
    first: u64,
    count: u64,
    id: u64,
}

impl Tally {
    /// A tally with no job yet.
    pub fn new(pass: Pass) -> Self {
        Self {
            pass,
            cells: FxHashMap::default(),
        }
    }

    /// Adds a job's sum, in any order. `id` is the caller's name for the job, which comes back from
    /// [`finish`](Self::finish) if the job is under suspicion.
    pub fn add(&mut self, id: u64, job: &Job, sum: PartialSum) -> Result<()> {
        let PartialSum(numbers) = sum;
        let cell = job.cell()?;
        if job.pass != self.pass || numbers.len() != cell.sizes(&self.pass).len() {
            refuse!("a partial sum does not belong to its job ({job})");
        }
        let sum = self.cells.entry(cell).or_default();
        sum.numbers.resize(numbers.len(), BigUint::ZERO);
        for (total, number) in sum.numbers.iter_mut().zip(numbers) {
            *total += number;
        }
        sum.jobs.push(AddedJob {
            first: job.first,
            count: job.count,
            id,
        });
        Ok(())
    }

    /// Checks that every representative was counted exactly once, and divides.
    ///
    /// The totals are by orbits, and by fibres too if `by` asks for that.
    pub fn finish(self, by: By) -> Checked<Totals> {
        let mut expected = self.pass.cells();
        // A plan of format 1 also has cells that are too small to carry a mesh.
        for cell in self.cells.keys() {
            if cell.fibres.is_none() && !cell.base.carries(cell.orbits, self.pass.size) {
                expected.push(cell.clone());
            }
        }
        self.finish_cells(expected, by)
    }

    /// The same for a part of the pass, which must have exactly these cells.
    pub(crate) fn finish_cells(mut self, expected: Vec<Cell>, by: By) -> Checked<Totals> {
        let pass = self.pass;
        let mut totals = Totals {
            pass,
            by_size: BTreeMap::new(),
            by_cell: Vec::new(),
        };
        for cell in expected {
            let sum = self.cells.remove(&cell).unwrap_or_default();
            let counts = sum.divide(&pass, &cell)?;
            for (size, count) in cell.sizes(&pass).zip(&counts) {
                if !count.is_zero() {
                    add_to_rows(totals.by_size.entry(size).or_default(), &cell, count, by);
                }
            }
            if pass.method == Method::Cycles {
                totals.by_cell.push(CellCounts {
                    cell,
                    by_excess: counts,
                });
            }
        }
        if !self.cells.is_empty() {
            let message = format!("some jobs do not belong to {pass}");
            return Err(Error::Arithmetic(message).into());
        }
        Ok(totals)
    }
}

impl CellSum {
    /// The number of structures in the cell, for each of its sizes.
    fn divide(mut self, pass: &Pass, cell: &Cell) -> Checked<Vec<BigUint>> {
        let name = || format!("{pass}, {cell}");
        if !self.holds_each_rank_once(cell.ranks()) {
            let message = format!("the jobs for {} leave a gap or overlap", name());
            return Err(Error::Arithmetic(message).into());
        }
        let order = cell.group_order();
        let mut counts = Vec::with_capacity(self.numbers.len());
        for number in &self.numbers {
            match divide_exactly(number, &order, name) {
                Ok(count) => counts.push(count),
                Err(error) => {
                    // The remainder does not say which of the jobs is wrong.
                    let suspects = self.jobs.iter().map(|job| job.id).collect();
                    return Err(Doubt { error, suspects });
                }
            }
        }
        Ok(counts)
    }

    fn holds_each_rank_once(&mut self, ranks: u64) -> bool {
        self.jobs.sort_unstable();
        let mut next = 0;
        for job in &self.jobs {
            if job.first != next {
                return false;
            }
            next += job.count;
        }
        next == ranks
    }
}

/// Neighbouring cells share a row where they can, which keeps the totals by fibres small.
fn add_to_rows(rows: &mut Vec<Row>, cell: &Cell, count: &BigUint, by: By) {
    let orbits = Some(cell.orbits);
    let fibres = match by {
        By::Fibres => cell.fibres.clone(),
        By::Size | By::Orbits => None,
    };
    match rows.last_mut() {
        Some(last) if last.orbits == orbits && last.fibres == fibres => last.count += count,
        _ => rows.push(Row {
            orbits,
            fibres,
            count: count.clone(),
        }),
    }
}
