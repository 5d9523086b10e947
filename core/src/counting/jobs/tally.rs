//! Adding up the partial sums of a pass, and dividing by the groups' orders.

use super::job::{Cell, Job, PartialSum};
use super::{By, Pass, Row};
use crate::error::refuse;
use crate::integer::divide_exactly;
use crate::{Error, Method, Result};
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

/// The numbers of reductive structures that a finished pass gives: rows by orbits, or by fibres, with no zero among them.
#[derive(Clone, Debug)]
pub struct Totals {
    pub pass: Pass,
    pub(crate) by_size: BTreeMap<usize, Vec<Row>>,
    /// By cycles only: the counts over each base and number of orbits, for each excess.
    pub(crate) by_cell: Vec<(Cell, Vec<BigUint>)>,
}

impl Tally {
    pub fn new(pass: Pass) -> Self {
        Self {
            pass,
            cells: FxHashMap::default(),
        }
    }

    /// `id` comes back from [`finish`](Self::finish) if the job is under suspicion.
    pub fn add(&mut self, id: u64, job: &Job, sum: PartialSum) -> Result<()> {
        let cell = job.cell()?;
        if job.pass != self.pass || sum.0.len() != cell.sizes(&self.pass).len() {
            refuse!("a partial sum does not belong to its job ({job})");
        }
        let sums = self.cells.entry(cell).or_default();
        sums.numbers.resize(sum.0.len(), BigUint::ZERO);
        sums.numbers
            .iter_mut()
            .zip(sum.0)
            .for_each(|(total, number)| *total += number);
        sums.slices.push((job.first, job.count, id));
        Ok(())
    }

    /// Checks that every representative was counted exactly once, and divides.
    /// The totals serve breakdowns no finer than `by`, or by orbits. A failure comes with the jobs whose sums are in doubt.
    pub fn finish(self, by: By) -> std::result::Result<Totals, (Error, Vec<u64>)> {
        let mut expected = self.pass.cells();
        // A plan of format 1 also has cells that are too small to carry a mesh.
        let is_barren =
            |cell: &&Cell| cell.fibres.is_none() && !cell.base.carries(cell.orbits, self.pass.size);
        expected.extend(self.cells.keys().filter(is_barren).cloned());
        self.finish_cells(expected, by)
    }

    pub(crate) fn finish_cells(
        mut self,
        expected: Vec<Cell>,
        by: By,
    ) -> std::result::Result<Totals, (Error, Vec<u64>)> {
        let pass = self.pass;
        let mut by_size: BTreeMap<usize, Vec<Row>> = BTreeMap::new();
        let mut by_cell = Vec::new();
        for cell in expected {
            let name = || {
                let fibres = cell.fibres.as_ref().map_or_else(
                    || format!("{} orbits", cell.orbits),
                    |f| format!("fibres {f}"),
                );
                format!("{pass}, {fibres}, base {}", cell.base.name)
            };
            let mut sums = self.cells.remove(&cell).unwrap_or_default();
            sums.slices.sort_unstable();
            let end = sums.slices.iter().try_fold(0, |next, &(first, count, _)| {
                (first == next).then_some(next + count)
            });
            if end != Some(cell.ranks()) {
                return Err((
                    Error::Arithmetic(format!("the jobs for {} leave a gap or overlap", name())),
                    Vec::new(),
                ));
            }
            let order = cell.group_order();
            let counts = sums
                .numbers
                .iter()
                .map(|number| divide_exactly(number, &order, name));
            let suspects = |error| (error, sums.slices.iter().map(|&(_, _, id)| id).collect());
            let counts = counts.collect::<Result<Vec<BigUint>>>().map_err(suspects)?;
            if pass.method == Method::Cycles {
                by_cell.push((cell.clone(), counts.clone()));
            }
            for (size, count) in cell.sizes(&pass).zip(counts) {
                if count != BigUint::ZERO {
                    let fibres = cell.fibres.as_ref().filter(|_| by == By::Fibres).cloned();
                    let rows = by_size.entry(size).or_default();
                    match rows
                        .last_mut()
                        .filter(|row| row.orbits == Some(cell.orbits) && row.fibres == fibres)
                    {
                        Some(row) => row.count += count,
                        None => rows.push(Row {
                            orbits: Some(cell.orbits),
                            fibres,
                            count,
                        }),
                    }
                }
            }
        }
        if !self.cells.is_empty() {
            return Err((
                Error::Arithmetic(format!("some jobs do not belong to {pass}")),
                Vec::new(),
            ));
        }
        Ok(Totals {
            pass,
            by_size,
            by_cell,
        })
    }
}

impl Totals {
    /// Compares two passes, orbit by orbit, on every size that both cover.
    pub fn check_against(&self, other: &Self) -> Result<()> {
        let (own, theirs) = (self.pass, other.pass);
        let is_in = |pass: Pass, size: usize| pass.covers(pass.scope, size);
        let shared = |&(k, _): &(Option<usize>, BigUint)| {
            k.is_some_and(|k| own.scope.orbits.has(k) && theirs.scope.orbits.has(k))
        };
        for size in (1..=own.size)
            .filter(|&n| own.scope.is_like(theirs.scope) && is_in(own, n) && is_in(theirs, n))
        {
            if self
                .by_orbits(size)
                .into_iter()
                .filter(shared)
                .ne(other.by_orbits(size).into_iter().filter(shared))
            {
                let message = format!(
                    "two passes disagree at size {size}: {}, and {}",
                    self.pass, other.pass
                );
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
