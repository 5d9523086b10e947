//! One slice of a Burnside sum.

use super::Pass;
use super::scope::Bases;
use crate::algebra::tuple::FibreTuple;
use crate::counting::burnside::base::Base;
use crate::counting::{cycles, fibres};
use crate::error::refuse;
use crate::integer::factorial;
use crate::{Error, Method, Result};
use num_bigint::BigUint;
use std::fmt;
use std::ops::Range;

/// The meaning of a job's fields, of its representatives' bytes and of its partial sum. Each format extends the last.
pub const JOB_FORMAT: u32 = 2;

/// A range of the representatives over one base. It is plain data from a file or the network, checked before each use.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Job {
    pub pass: Pass,
    pub orbits: usize,
    /// The fibre tuple; empty in the sum by cycles.
    pub fibres: Box<str>,
    pub base: Box<str>,
    /// The rank of the first representative or, in the sum by cycles, of the first cycle type.
    pub first: u64,
    pub count: u64,
}

/// `Σ weight · fix`, not yet divided by the group's order: one number by fibres, and one for each size by cycles.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PartialSum(pub(crate) Vec<BigUint>);

/// What the jobs that share one Burnside division have in common.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Cell {
    pub base: &'static Base,
    pub orbits: usize,
    pub fibres: Option<FibreTuple>,
}

impl Cell {
    /// The number of ranks to share out.
    pub fn ranks(&self) -> u64 {
        match &self.fibres {
            Some(tuple) => fibres::count_representatives(self.base, tuple),
            None => cycles::cycle_types(self.orbits),
        }
    }

    /// The sizes that the numbers of a partial sum belong to.
    pub fn sizes(&self, pass: &Pass) -> impl ExactSizeIterator<Item = usize> + use<> {
        let least = if self.fibres.is_some() {
            pass.size
        } else {
            self.orbits * self.base.order()
        };
        (least..pass.size + 1).step_by(self.base.order())
    }

    pub fn slice(&self, pass: &Pass, ranks: Range<u64>) -> cycles::Slice {
        let excess = pass.size / self.base.order() - self.orbits;
        cycles::Slice {
            base: self.base,
            orbits: self.orbits,
            excess,
            variety: pass.scope.variety,
            ranks,
        }
    }

    /// `|B|^{k+1} · |Aut(B, s)| · permutations`.
    pub fn group_order(&self) -> BigUint {
        let permutations = self
            .fibres
            .as_ref()
            .map_or_else(|| factorial(self.orbits), fibres::permutations);
        permutations
            * BigUint::from(self.base.order()).pow(self.orbits as u32 + 1)
            * self.base.automorphisms().len()
    }
}

impl Job {
    pub(crate) fn cell(&self) -> Result<Cell> {
        let checked = || {
            self.pass.check()?;
            let (base, Pass { scope, size, .. }) = (Base::parse(&self.base)?, self.pass);
            let tuple: Option<FibreTuple> = (self.pass.method == Method::Fibres)
                .then(|| self.fibres.parse())
                .transpose()?;
            let fibres_fit = tuple.as_ref().map_or(self.fibres.is_empty(), |tuple| {
                (tuple.size(), tuple.fibres().len()) == (size, self.orbits)
                    && fibres::may_lie_over(tuple, base)
            });
            let scope_fits =
                base.is_zero() == (scope.bases == Bases::Zero) && scope.orbits.has(self.orbits);
            if !(fibres_fit
                && scope_fits
                && base.fits(self.orbits, size)
                && scope.variety.admits(base))
            {
                refuse!("its class, size, orbits, fibres and base do not fit together");
            }
            let cell = Cell {
                base,
                orbits: self.orbits,
                fibres: tuple,
            };
            if self.count == 0
                || self
                    .first
                    .checked_add(self.count)
                    .is_none_or(|end| end > cell.ranks())
            {
                refuse!("there are only {} ranks", cell.ranks());
            }
            Ok(cell)
        };
        checked().map_err(|error: Error| Error::Input(format!("impossible job: {error}")))
    }

    fn ranks(&self) -> Range<u64> {
        self.first..self.first + self.count
    }

    /// The wreath-class representatives that travel with a job of the sum by fibres.
    pub fn representatives(&self) -> Result<Vec<u8>> {
        let cell = self.cell()?;
        Ok(cell.fibres.map_or_else(Vec::new, |tuple| {
            fibres::list_representatives(cell.base, &tuple, self.ranks())
        }))
    }

    /// Computes the job's fix counts.
    pub fn run(&self, representatives: &[u8]) -> Result<PartialSum> {
        let cell = self.cell()?;
        Ok(PartialSum(match &cell.fibres {
            Some(tuple) => vec![fibres::sum(
                cell.base,
                tuple,
                self.pass.scope.variety,
                representatives,
            )?],
            None => cycles::sum(&self.slice(&cell))?,
        }))
    }

    /// Lists the representatives, and runs the job on them.
    pub fn compute(&self) -> Result<PartialSum> {
        self.run(&self.representatives()?)
    }

    /// Computes a job of the sum by cycles one representative at a time, in big integers, with no fold.
    pub fn run_unfolded(&self) -> Result<PartialSum> {
        match self.cell()? {
            Cell {
                fibres: Some(_), ..
            } => self.run(&self.representatives()?),
            cell => cycles::unfolded::sum(&self.slice(&cell)).map(PartialSum),
        }
    }

    /// The rough CPU nanoseconds that [`run_unfolded`](Self::run_unfolded) takes on a job of the sum by cycles.
    pub fn unfolded_cost(&self) -> Result<u64> {
        Ok(cycles::unfolded::cost(&self.slice(&self.cell()?)))
    }

    fn slice(&self, cell: &Cell) -> cycles::Slice {
        cell.slice(&self.pass, self.ranks())
    }

    /// Refuses text that cannot be a partial sum of this job. It is quick, and does not check the job itself.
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
}

impl fmt::Display for Job {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}, ", self.pass)?;
        match self.pass.method {
            Method::Fibres => write!(f, "fibres {}", self.fibres.escape_debug())?,
            Method::Cycles => write!(f, "{} orbits", self.orbits)?,
        }
        write!(
            f,
            ", base {}, {} ranks from {}",
            self.base.escape_debug(),
            self.count,
            self.first
        )
    }
}

/// Decimal numbers with single spaces between them and no leading zero, so that equal sums are equal as text.
fn decimals(text: &str) -> Result<impl Iterator<Item = &str>> {
    const MOST_DIGITS: usize = 4000;
    let well_formed = |digits: &str| {
        let plain = digits.bytes().all(|byte| byte.is_ascii_digit())
            && (digits == "0" || !digits.starts_with('0'));
        plain && (1..=MOST_DIGITS).contains(&digits.len())
    };
    if !text.split(' ').all(well_formed) {
        refuse!("malformed number in a partial sum");
    }
    Ok(text.split(' '))
}

impl std::str::FromStr for PartialSum {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let numbers = decimals(text)?.map(|digits| {
            digits
                .parse()
                .map_err(|error| Error::Input(format!("{error}")))
        });
        numbers.collect::<Result<_>>().map(Self)
    }
}

impl fmt::Display for PartialSum {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0
            .iter()
            .enumerate()
            .try_for_each(|(i, number)| write!(f, "{}{number}", if i == 0 { "" } else { " " }))
    }
}
