//! Adding up the partial sums of a pass, and dividing by the groups' orders.

use super::job::{Cell, Job, PartialSum};
use super::{By, Pass, Row};
use crate::error::refuse;
use crate::integer::divide_exactly;
use crate::{Error, Result};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// The partial sums of one pass so far.
pub struct Tally {
    pass: Pass,
    cells: FxHashMap<Cell, Sums>,
}

#[derive(Default)]
struct Sums {
    numbers: Vec<BigUint>,
    /// Each job's first rank, its count, and the caller's name for it.
    slices: Vec<(u64, u64, u64)>,
}

/// The numbers of reductive quandles that a finished pass gives: rows by orbits, or by fibres, with no zero among them.
#[derive(Clone, Debug)]
pub struct Totals {
    pub pass: Pass,
    pub(crate) by_size: BTreeMap<usize, Vec<Row>>,
}

impl Tally {
    pub fn new(pass: Pass) -> Self {
        Self { pass, cells: FxHashMap::default() }
    }

    /// `id` comes back from [`finish`](Self::finish) if the job is under suspicion.
    pub fn add(&mut self, id: u64, job: &Job, sum: PartialSum) -> Result<()> {
        let cell = job.cell()?;
        if job.pass != self.pass || sum.0.len() != cell.sizes(&self.pass).len() {
            refuse!("a partial sum does not belong to its job ({job})");
        }
        let sums = self.cells.entry(cell).or_default();
        sums.numbers.resize(sum.0.len(), BigUint::ZERO);
        sums.numbers.iter_mut().zip(sum.0).for_each(|(total, number)| *total += number);
        sums.slices.push((job.first, job.count, id));
        Ok(())
    }

    /// Checks that every representative was counted exactly once, and divides.
    /// The totals serve breakdowns no finer than `by`, or by orbits. A failure comes with the jobs whose sums are in doubt.
    pub fn finish(self, by: By) -> std::result::Result<Totals, (Error, Vec<u64>)> {
        let expected = self.pass.cells();
        self.finish_cells(expected, by)
    }

    pub(crate) fn finish_cells(
        mut self,
        expected: Vec<Cell>,
        by: By,
    ) -> std::result::Result<Totals, (Error, Vec<u64>)> {
        let pass = self.pass;
        let mut by_size: BTreeMap<usize, Vec<Row>> = BTreeMap::new();
        for cell in expected {
            let name = || {
                let fibres =
                    cell.fibres.as_ref().map_or_else(|| format!("{} orbits", cell.orbits), |f| format!("fibres {f}"));
                format!("{pass}, {fibres}, base {}", cell.base.name)
            };
            let mut sums = self.cells.remove(&cell).unwrap_or_default();
            sums.slices.sort_unstable();
            let end =
                sums.slices.iter().try_fold(0, |next, &(first, count, _)| (first == next).then_some(next + count));
            if end != Some(cell.ranks()) {
                return Err((Error::Arithmetic(format!("the jobs for {} leave a gap or overlap", name())), Vec::new()));
            }
            let order = cell.group_order();
            for (size, number) in cell.sizes(&pass).zip(&sums.numbers) {
                let suspects = |error| (error, sums.slices.iter().map(|&(_, _, id)| id).collect());
                let count = divide_exactly(number, &order, name).map_err(suspects)?;
                if count != BigUint::ZERO {
                    let fibres = cell.fibres.as_ref().filter(|_| by == By::Fibres).cloned();
                    let row = Row { orbits: Some(cell.orbits), fibres, count };
                    by_size.entry(size).or_default().push(row);
                }
            }
        }
        if !self.cells.is_empty() {
            return Err((Error::Arithmetic(format!("some jobs do not belong to {pass}")), Vec::new()));
        }
        Ok(Totals { pass, by_size })
    }
}

impl Totals {
    /// Compares two passes, orbit by orbit, on every size that both cover.
    pub fn check_against(&self, other: &Self) -> Result<()> {
        let class = self.pass.class;
        for size in (1..=self.pass.size).filter(|&n| self.pass.covers(class, n) && other.pass.covers(class, n)) {
            if self.by_orbits(size) != other.by_orbits(size) {
                let message = format!("two passes disagree at size {size}: {}, and {}", self.pass, other.pass);
                return Err(Error::Arithmetic(message));
            }
        }
        Ok(())
    }

    fn by_orbits(&self, size: usize) -> BTreeMap<Option<usize>, BigUint> {
        let mut counts: BTreeMap<Option<usize>, BigUint> = BTreeMap::new();
        for row in self.by_size.get(&size).into_iter().flatten() {
            *counts.entry(row.orbits).or_default() += &row.count;
        }
        counts
    }
}
