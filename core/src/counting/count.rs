//! Counting in the caller's process, on rayon's threads.

use crate::counting::jobs::{self, By, Job, Pass, Row, Tally, Totals};
use crate::error::{quoted, refuse};
use crate::{Class, Error, Family, FibreTuple, MAX_SIZE, MAX_SIZE_BY_FIBRES, Result};
use num_bigint::BigUint;
use rayon::prelude::*;
use std::fmt;

/// The two ways to add up Burnside's lemma.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(missing_docs)]
pub enum Method {
    Fibres,
    Cycles,
}

impl Method {
    /// Refuses a size that this method does not reach.
    pub fn check(self, size: usize) -> Result<()> {
        match size {
            0 => refuse!("size 0 has no quandles: sizes start at 1"),
            _ if size > MAX_SIZE => refuse!("size {size} is past the limit of {MAX_SIZE}"),
            _ if size > MAX_SIZE_BY_FIBRES && self == Self::Fibres => {
                refuse!(
                    "size {size} is past the limit of {MAX_SIZE_BY_FIBRES} for the sum by fibres"
                )
            }
            _ => Ok(()),
        }
    }

    /// Whether this method can break a count down so.
    pub fn gives(self, by: By) -> bool {
        self == Self::Fibres || by != By::Fibres
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(if *self == Self::Fibres {
            "fibres"
        } else {
            "cycles"
        })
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
        self.tally(&self.plan()?)?
            .finish(By::Fibres)
            .map_err(|(error, _)| error)
    }

    fn tally(&self, plan: &[(Job, u64)]) -> Result<Tally> {
        let run = |(job, _): &(Job, u64)| job.run(&job.representatives()?);
        let sums = plan
            .par_iter()
            .with_max_len(1)
            .map(run)
            .collect::<Result<Vec<_>>>()?;
        let mut tally = Tally::new(*self);
        plan.iter()
            .zip(sums)
            .try_for_each(|((job, _), sum)| tally.add(0, job, sum))?;
        Ok(tally)
    }
}

impl Family {
    fn rows(self, size: usize, by: By) -> Result<Vec<Row>> {
        let method = if by == By::Fibres {
            Method::Fibres
        } else {
            Method::Cycles
        };
        method.check(size)?;
        let passes = Pass::covering(jobs::needs(self, size), method);
        let totals = passes
            .iter()
            .map(Pass::compute)
            .collect::<Result<Vec<Totals>>>()?;
        Ok(jobs::rows(self, size, by, &totals).expect("the passes cover what the count needs"))
    }

    /// The number of its members of a size, up to isomorphism. The size is from 1 to [`MAX_SIZE`].
    pub fn count(self, size: usize) -> Result<BigUint> {
        Ok(self
            .rows(size, By::Size)?
            .into_iter()
            .map(|row| row.count)
            .sum())
    }

    /// The same count for each number of orbits, without the zeros.
    pub fn count_by_orbits(self, size: usize) -> Result<Vec<(usize, BigUint)>> {
        Ok(self
            .rows(size, By::Orbits)?
            .into_iter()
            .filter_map(|row| Some((row.orbits?, row.count)))
            .collect())
    }

    /// The same count for each fibre tuple, without the zeros. The size is at most [`MAX_SIZE_BY_FIBRES`].
    pub fn count_by_fibres(self, size: usize) -> Result<Vec<(FibreTuple, BigUint)>> {
        Ok(self
            .rows(size, By::Fibres)?
            .into_iter()
            .filter_map(|row| Some((row.fibres?, row.count)))
            .collect())
    }

    /// The number of its members that have these fibres, whose size is at most [`MAX_SIZE_BY_FIBRES`].
    pub fn count_tuple(self, fibres: &FibreTuple) -> Result<BigUint> {
        Method::Fibres.check(fibres.size())?;
        self.count_tuple_unchecked(fibres)
    }

    /// The caller sees to it that the reductive factors are within the limit of the sum by fibres.
    pub(crate) fn count_tuple_unchecked(self, fibres: &FibreTuple) -> Result<BigUint> {
        jobs::tuple_count(self, fibres, |scope, tuple| {
            let pass = Pass {
                method: Method::Fibres,
                size: tuple.size(),
                scope,
            };
            let cells = pass.cells_of(tuple);
            let totals = pass
                .tally(&pass.plan_cells(&cells))?
                .finish_cells(cells, By::Size);
            Ok(totals
                .map_err(|(error, _)| error)?
                .by_size
                .into_values()
                .flatten()
                .map(|row| row.count)
                .sum())
        })
    }
}

/// The number of quandles of a size and class, up to isomorphism. The size is from 1 to [`MAX_SIZE`].
pub fn count(size: usize, class: Class) -> Result<BigUint> {
    Family::new(class).count(size)
}

/// The same count for each number of orbits, without the zeros.
pub fn count_by_orbits(size: usize, class: Class) -> Result<Vec<(usize, BigUint)>> {
    Family::new(class).count_by_orbits(size)
}

/// The same count for each fibre tuple, without the zeros. The size is at most [`MAX_SIZE_BY_FIBRES`].
pub fn count_by_fibres(size: usize, class: Class) -> Result<Vec<(FibreTuple, BigUint)>> {
    Family::new(class).count_by_fibres(size)
}

/// The number of quandles of a class that have these fibres, whose size is at most [`MAX_SIZE_BY_FIBRES`].
pub fn count_tuple(fibres: &FibreTuple, class: Class) -> Result<BigUint> {
    Family::new(class).count_tuple(fibres)
}
