//! The counts that a finished pass gives, and how two passes check each other.

use super::cell::Cell;
use super::pass::Pass;
use crate::algebra::tuple::FibreTuple;
use crate::{Error, Result};
use num_bigint::BigUint;
use std::collections::BTreeMap;

/// How finely a count is broken down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum By {
    /// One number for each size.
    Size,
    /// One for each size and number of orbits.
    Orbits,
    /// One for each fibre tuple.
    Fibres,
}

/// A count within one size and family.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    /// The number of orbits, if the count is broken down by that.
    pub orbits: Option<usize>,
    /// The fibre tuple, if the count is broken down by that.
    pub fibres: Option<FibreTuple>,
    /// The number of structures, up to isomorphism.
    pub count: BigUint,
}

/// The numbers of reductive structures that a finished pass gives.
#[derive(Clone, Debug)]
pub struct Totals {
    /// The pass.
    pub pass: Pass,
    /// Every row has its orbits, and none is 0. Several may have the same orbits and fibres.
    pub(crate) by_size: BTreeMap<usize, Vec<Row>>,
    /// Only a pass by cycles keeps these.
    pub(crate) by_cell: Vec<CellCounts>,
}

/// The numbers of structures over one base, with one number of orbits.
#[derive(Clone, Debug)]
pub(crate) struct CellCounts {
    pub cell: Cell,
    /// One for each excess from 0, where `size = |B| · (orbits + excess)`.
    pub by_excess: Vec<BigUint>,
}

impl Totals {
    /// Compares two passes, orbit by orbit, wherever both count the same structures.
    pub fn check_against(&self, other: &Self) -> Result<()> {
        if !self.pass.scope.is_like(other.pass.scope) {
            return Ok(());
        }
        for size in 1..=self.pass.size {
            let is_shared = self.pass.has_size(size) && other.pass.has_size(size);
            if is_shared && self.by_orbits(size, other.pass) != other.by_orbits(size, self.pass) {
                return Err(Error::Arithmetic(format!(
                    "two passes disagree at size {size}: {}, and {}",
                    self.pass, other.pass
                )));
            }
        }
        Ok(())
    }

    pub(super) fn rows_of_size(&self, size: usize) -> &[Row] {
        self.by_size.get(&size).map_or(&[], Vec::as_slice)
    }

    /// Its counts of one size, for the numbers of orbits that the other pass has too.
    fn by_orbits(&self, size: usize, other: Pass) -> BTreeMap<usize, BigUint> {
        let mut counts: BTreeMap<usize, BigUint> = BTreeMap::new();
        for row in self.rows_of_size(size) {
            let k = row.orbits.expect("a row of a pass has its orbits");
            if self.pass.scope.orbits.has(k) && other.scope.orbits.has(k) {
                *counts.entry(k).or_default() += &row.count;
            }
        }
        counts
    }
}
