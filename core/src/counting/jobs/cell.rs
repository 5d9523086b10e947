//! The parts of a pass that each have a group, and so a Burnside division, of their own.
//!
//! By Corollary 6 the group is `B^I ⋊ (Aut(B, s) × S_I)`. So a cell is a base and a number of
//! orbits and, in the sum by fibres, a tuple of fibres too.

use super::pass::Pass;
use super::scope::Bases;
use crate::Method;
use crate::algebra::tuple::FibreTuple;
use crate::counting::burnside::base::Base;
use crate::counting::{cycles, fibres};
use crate::integer::factorial;
use num_bigint::BigUint;
use std::fmt;
use std::ops::Range;

/// What the jobs that share one Burnside division have in common.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Cell {
    pub base: &'static Base,
    pub orbits: usize,
    /// `None` in the sum by cycles, which leaves the fibres open.
    pub fibres: Option<FibreTuple>,
}

impl Cell {
    /// The number of terms to share out: representatives by fibres, and cycle types by cycles.
    pub fn ranks(&self) -> u64 {
        match &self.fibres {
            Some(tuple) => fibres::count_representatives(self.base, tuple),
            None => cycles::cycle_types(self.orbits),
        }
    }

    /// The sizes that the numbers of a partial sum belong to: by cycles `|B| · (k + excess)`.
    pub fn sizes(&self, pass: &Pass) -> impl ExactSizeIterator<Item = usize> + use<> {
        let least = match self.fibres {
            Some(_) => pass.size,
            None => self.orbits * self.base.order(),
        };
        (least..pass.size + 1).step_by(self.base.order())
    }

    /// These cycle types of it, as the sum by cycles takes them.
    pub fn slice(&self, pass: &Pass, ranks: Range<u64>) -> cycles::Slice {
        cycles::Slice {
            base: self.base,
            orbits: self.orbits,
            excess: pass.size / self.base.order() - self.orbits,
            variety: pass.scope.variety,
            ranks,
        }
    }

    /// The divisor, `|B|^{k+1} · |Aut(B, s)| · permutations`. One factor `|B|` is there because the
    /// sums count actual points, and not their classes up to adding a constant.
    pub fn group_order(&self) -> BigUint {
        let permutations = match &self.fibres {
            Some(tuple) => fibres::permutations(tuple),
            None => factorial(self.orbits),
        };
        let shifts = BigUint::from(self.base.order()).pow(self.orbits as u32 + 1);
        permutations * shifts * self.base.automorphisms().len()
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.fibres {
            Some(tuple) => write!(f, "fibres {tuple}")?,
            None => write!(f, "{} orbits", self.orbits)?,
        }
        write!(f, ", base {}", self.base.name)
    }
}

impl Pass {
    /// Every cell that may hold a member. Their order is part of the database format.
    pub(crate) fn cells(&self) -> Vec<Cell> {
        match self.method {
            Method::Fibres => FibreTuple::all(self.size)
                .into_iter()
                .flat_map(|tuple| self.cells_of(&tuple))
                .collect(),
            Method::Cycles => self.cells_by_cycles(),
        }
    }

    fn cells_by_cycles(&self) -> Vec<Cell> {
        let orders = match self.scope.bases {
            Bases::Zero => 1..=1,
            Bases::Nonzero => 2..=self.size,
        };
        // By Lemma 8 few orders fit, and the bases of the others are never listed.
        let orders = orders.filter(|&order| Base::least_size_of_order(order) <= self.size);
        let mut cells = Vec::new();
        for &base in orders.flat_map(Base::all) {
            if !self.scope.variety.admits(base) {
                continue;
            }
            for orbits in self.scope.orbits.up_to(self.size) {
                if base.carries(orbits, self.size) {
                    cells.push(Cell {
                        base,
                        orbits,
                        fibres: None,
                    });
                }
            }
        }
        cells
    }

    /// The cells of one fibre tuple: one for each base that it can lie over.
    pub(crate) fn cells_of(&self, tuple: &FibreTuple) -> Vec<Cell> {
        let variety = self.scope.variety;
        let orbits = tuple.fibres().len();
        if !self.scope.orbits.has(orbits) {
            return Vec::new();
        }
        let bases = match self.scope.bases {
            Bases::Zero => vec![Base::zero()],
            Bases::Nonzero => fibres::nonzero_bases(tuple).collect(),
        };
        let mut cells = Vec::new();
        for base in bases {
            let mut kinds = tuple.kinds();
            if variety.admits(base) && kinds.all(|(fibre, _)| variety.has_room_for(fibre, base)) {
                cells.push(Cell {
                    base,
                    orbits,
                    fibres: Some(tuple.clone()),
                });
            }
        }
        cells
    }
}
