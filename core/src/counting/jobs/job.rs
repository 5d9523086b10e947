//! One slice of a Burnside sum.

use super::cell::Cell;
use super::partial_sum::{PartialSum, decimals};
use super::pass::Pass;
use super::scope::Bases;
use crate::algebra::tuple::FibreTuple;
use crate::counting::burnside::base::Base;
use crate::counting::{cycles, fibres};
use crate::error::refuse;
use crate::{Error, Method, Result};
use std::fmt;
use std::ops::Range;

/// The newest job format: the meaning of a job's fields, of its representatives' bytes and of its
/// partial sum. Each format extends the last.
pub const JOB_FORMAT: u32 = 3;

/// A range of the representatives over one base.
///
/// It is plain data from a file or the network, and is checked before each use.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Job {
    /// The sum that it is a part of.
    pub pass: Pass,
    /// The number of orbits.
    pub orbits: usize,
    /// The fibre tuple, as in `Z4,Z2`; empty in the sum by cycles.
    pub fibres: Box<str>,
    /// `0`, or a group and the images of its generators under `s`, as in `Z2xZ2:2.0`.
    pub base: Box<str>,
    /// The rank of the first representative or, in the sum by cycles, of the first cycle type.
    pub first: u64,
    /// The number of ranks.
    pub count: u64,
}

impl Job {
    /// The wreath-class representatives that travel with a job of the sum by fibres.
    pub fn representatives(&self) -> Result<Vec<u8>> {
        let cell = self.cell()?;
        Ok(match &cell.fibres {
            Some(tuple) => fibres::list_representatives(cell.base, tuple, self.ranks()),
            None => Vec::new(),
        })
    }

    /// Computes the job's fix counts, given its [`representatives`](Self::representatives).
    pub fn run(&self, representatives: &[u8]) -> Result<PartialSum> {
        let cell = self.cell()?;
        let variety = self.pass.scope.variety;
        let numbers = match &cell.fibres {
            Some(tuple) => vec![fibres::sum(cell.base, tuple, variety, representatives)?],
            None => cycles::sum(&self.slice(&cell))?,
        };
        debug_assert_eq!(numbers.len(), cell.sizes(&self.pass).len());
        Ok(PartialSum(numbers))
    }

    /// Lists the representatives, and runs the job on them.
    pub fn compute(&self) -> Result<PartialSum> {
        self.run(&self.representatives()?)
    }

    /// Computes a job of the sum by cycles one representative at a time, in big integers, with no
    /// fold. A job by fibres has no fold, and is computed as usual.
    pub fn run_unfolded(&self) -> Result<PartialSum> {
        let cell = self.cell()?;
        match cell.fibres {
            Some(_) => self.compute(),
            None => cycles::unfolded::sum(&self.slice(&cell)).map(PartialSum),
        }
    }

    /// The rough CPU nanoseconds of [`run_unfolded`](Self::run_unfolded), for a job by cycles.
    pub fn unfolded_cost(&self) -> Result<u64> {
        let slice = self.slice(&self.cell()?);
        Ok(cycles::unfolded::cost(&slice))
    }

    /// Refuses text that cannot be a partial sum of this job. It is quick, since it parses no
    /// number.
    pub fn check_shape(&self, text: &str) -> Result<()> {
        let numbers = match self.pass.method {
            Method::Fibres => 1,
            Method::Cycles => self.cell()?.sizes(&self.pass).len(),
        };
        if decimals(text)?.count() != numbers {
            refuse!("malformed partial sum: the job has {numbers} numbers");
        }
        Ok(())
    }

    /// Its cell, if its fields are possible. The sums trust what this has checked.
    pub(crate) fn cell(&self) -> Result<Cell> {
        self.parse_cell()
            .map_err(|error| Error::Input(format!("impossible job: {error}")))
    }

    fn parse_cell(&self) -> Result<Cell> {
        self.pass.check()?;
        let base = Base::parse(&self.base)?;
        let fibres: Option<FibreTuple> = match self.pass.method {
            Method::Fibres => Some(self.fibres.parse()?),
            Method::Cycles => None,
        };
        let cell = Cell {
            base,
            orbits: self.orbits,
            fibres,
        };
        if !self.fits(&cell) {
            refuse!("its class, size, orbits, fibres and base do not fit together");
        }
        let ranks = cell.ranks();
        let end = self.first.checked_add(self.count);
        if self.count == 0 || end.is_none_or(|end| end > ranks) {
            refuse!("there are only {ranks} ranks");
        }
        Ok(cell)
    }

    /// Whether some plan of its pass could have this cell.
    fn fits(&self, cell: &Cell) -> bool {
        let Pass { scope, size, .. } = self.pass;
        let fibres_fit = match &cell.fibres {
            Some(tuple) => {
                tuple.size() == size
                    && tuple.fibres().len() == cell.orbits
                    && fibres::may_lie_over(tuple, cell.base)
            }
            None => self.fibres.is_empty(),
        };
        let wants_zero_base = scope.bases == Bases::Zero;
        fibres_fit
            && cell.base.is_zero() == wants_zero_base
            && scope.orbits.has(cell.orbits)
            && cell.base.fits(cell.orbits, size)
            && scope.variety.admits(cell.base)
    }

    fn ranks(&self) -> Range<u64> {
        self.first..self.first + self.count
    }

    fn slice(&self, cell: &Cell) -> cycles::Slice {
        cell.slice(&self.pass, self.ranks())
    }
}

/// The fields may be anything, so they are escaped.
impl fmt::Display for Job {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}, ", self.pass)?;
        match self.pass.method {
            Method::Fibres => write!(f, "fibres {}", self.fibres.escape_debug())?,
            Method::Cycles => write!(f, "{} orbits", self.orbits)?,
        }
        write!(f, ", base {}", self.base.escape_debug())?;
        write!(f, ", {} ranks from {}", self.count, self.first)
    }
}
