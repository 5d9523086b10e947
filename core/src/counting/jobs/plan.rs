//! Cutting a pass into jobs.

use super::job::{Cell, Job};
use crate::algebra::tuple::FibreTuple;
use crate::counting::burnside::base::Base;
use crate::counting::class::Kind;
use crate::counting::{cycles, fibres};
use crate::error::refuse;
use crate::{Class, Method, Result};
use std::cmp::Reverse;
use std::fmt;

/// The most representatives in one job of the sum by fibres, which keeps its message under 200 kB.
const MOST_REPRESENTATIVES: u64 = 2048;
/// The CPU nanoseconds that a job of the sum by cycles aims at.
const SLICE_COST: u64 = 50_000_000;

/// One Burnside sum: by fibres for exactly `size`, or by cycles for every size up to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pass {
    pub method: Method,
    pub size: usize,
    /// 2-reductive, or reductive and not 2-reductive; involutory or not.
    pub class: Class,
}

impl Pass {
    pub fn check(&self) -> Result<()> {
        if !matches!(self.class.kind, Kind::TwoReductive | Kind::ReductiveNotTwoReductive) {
            refuse!("no Burnside sum counts the class {} alone", self.class);
        }
        self.method.check(self.size)
    }

    pub fn covers(&self, class: Class, size: usize) -> bool {
        self.class == class && (self.size == size || self.method == Method::Cycles && size < self.size)
    }

    /// The fewest passes that cover these pairs (reductive class, size).
    pub fn covering(needs: impl IntoIterator<Item = (Class, usize)>, method: Method) -> Vec<Self> {
        let mut needs: Vec<(Class, usize)> = needs.into_iter().collect();
        needs.sort_by_key(|&(class, size)| (Reverse(size), class));
        let mut passes: Vec<Self> = Vec::new();
        for (class, size) in needs {
            if !passes.iter().any(|pass| pass.covers(class, size)) {
                passes.push(Self { method, size, class });
            }
        }
        passes
    }

    /// The jobs, each with its rough cost in CPU nanoseconds, the costliest first.
    pub fn plan(&self) -> Result<Vec<(Job, u64)>> {
        self.check()?;
        let mut jobs = Vec::new();
        for cell in self.cells() {
            self.cut(&cell, &mut jobs);
        }
        jobs.sort_by_key(|&(_, cost)| Reverse(cost));
        Ok(jobs)
    }

    pub(crate) fn cells(&self) -> Vec<Cell> {
        if self.method == Method::Fibres {
            return FibreTuple::all(self.size).into_iter().flat_map(|tuple| self.cells_of(&tuple)).collect();
        }
        let orders = if self.class.kind == Kind::TwoReductive { 1..=1 } else { 2..=self.size / 3 };
        let bases = orders.flat_map(Base::all).filter(|base| !self.class.involutory || base.is_involutory());
        let pairs = bases.flat_map(|&base| (1..=self.size).map(move |orbits| Cell { base, orbits, fibres: None }));
        pairs.filter(|cell| cell.base.fits(cell.orbits, self.size)).collect()
    }

    pub(crate) fn cells_of(&self, tuple: &FibreTuple) -> Vec<Cell> {
        let mut bases = if self.class.kind == Kind::TwoReductive {
            vec![Base::zero()]
        } else {
            fibres::nonzero_bases(tuple).collect()
        };
        if self.class.involutory {
            // φρ = 2 on each fibre, and φρ factors through B.
            let fits =
                |base: &Base| tuple.fibres().iter().all(|a| (2 * base.b.group.exponent()).is_multiple_of(a.exponent()));
            bases.retain(|base| base.is_involutory() && fits(base));
        }
        bases.into_iter().map(|base| Cell { base, orbits: tuple.fibres().len(), fibres: Some(tuple.clone()) }).collect()
    }

    pub(crate) fn cut(&self, cell: &Cell, jobs: &mut Vec<(Job, u64)>) {
        let ranks = cell.ranks();
        let (setup, each, most) = match &cell.fibres {
            Some(_) => {
                (5_000, if cell.base.is_zero() { 1_000 } else { 500 * cell.base.order() as u64 }, MOST_REPRESENTATIVES)
            }
            None => {
                let excess = self.size / cell.base.order() - cell.orbits;
                let (setup, each) = cycles::cost(cell.base, cell.orbits, excess);
                (setup, each, (SLICE_COST.max(2 * setup) / each).max(1))
            }
        };
        let fibres: Box<str> = cell.fibres.as_ref().map(FibreTuple::to_string).unwrap_or_default().into();
        let slices = ranks.div_ceil(most);
        for slice in 0..slices {
            let [first, end] = [slice, slice + 1].map(|slice| ranks * slice / slices);
            let (fibres, base) = (fibres.clone(), cell.base.name.as_str().into());
            let job = Job { pass: *self, orbits: cell.orbits, fibres, base, first, count: end - first };
            jobs.push((job, setup + each * (end - first)));
        }
    }

    /// `17`, or `1..40` for a pass by cycles.
    pub fn sizes(&self) -> String {
        format!("{}{}", if self.method == Method::Cycles { "1.." } else { "" }, self.size)
    }
}

impl fmt::Display for Pass {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} of size {} by {}", self.class, self.sizes(), self.method)
    }
}
