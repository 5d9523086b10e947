//! Fibre tuples: the orbit groups of a medial quandle, in no order.

use super::group::Group;
use crate::integer::partitions;
use crate::{Error, Result};
use itertools::Itertools;
use std::fmt;
use std::str::FromStr;

/// The fibres of a medial quandle, written `Z6xZ2,Z4,Z1`.
/// It parses from any order, case or factorisation.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FibreTuple(Vec<Group>);

impl FibreTuple {
    pub(crate) fn new(mut fibres: Vec<Group>) -> Self {
        fibres.sort();
        Self(fibres)
    }

    /// The fibres, largest first.
    pub fn fibres(&self) -> &[Group] {
        &self.0
    }

    /// The size of a quandle with these fibres.
    pub fn size(&self) -> usize {
        self.0.iter().map(Group::order).sum()
    }

    /// Each distinct fibre, and how often it occurs.
    pub(crate) fn kinds(&self) -> impl Iterator<Item = (Group, usize)> + '_ {
        self.0
            .chunk_by(|a, b| a == b)
            .map(|run| (run[0], run.len()))
    }

    /// The fibres after a direct product with a latin quandle on `latin`.
    pub(crate) fn times(&self, latin: &Group) -> Self {
        Self::new(self.0.iter().map(|fibre| fibre.times(latin)).collect())
    }

    /// The tuple that [`times`](Self::times) takes to this one, if there is one.
    pub(crate) fn without(&self, latin: &Group) -> Option<Self> {
        let mut complements = Vec::new();
        for fibre in &self.0 {
            if !fibre.has_quotient(latin) {
                return None;
            }
            // Finite groups cancel, so at most one fits.
            let candidates = Group::all(fibre.order() / latin.order());
            let complement = candidates.iter().find(|rest| rest.times(latin) == *fibre)?;
            complements.push(*complement);
        }
        Some(Self::new(complements))
    }

    /// Every tuple of the size, partition by partition.
    pub(crate) fn all(size: usize) -> Vec<Self> {
        /// Adds every way to continue `fibres`, in sorted order, by groups of these orders.
        fn extend(orders: &[usize], fibres: &mut Vec<Group>, all: &mut Vec<FibreTuple>) {
            let Some((&order, rest)) = orders.split_first() else {
                all.push(FibreTuple(fibres.clone()));
                return;
            };
            for &fibre in Group::all(order) {
                if fibres.last().is_none_or(|&last| last <= fibre) {
                    fibres.push(fibre);
                    extend(rest, fibres, all);
                    fibres.pop();
                }
            }
        }
        let mut all = Vec::new();
        for orders in partitions(size) {
            extend(&orders, &mut Vec::new(), &mut all);
        }
        all
    }
}

impl FromStr for FibreTuple {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        // Long runs of one fibre are the rule, so each run is parsed once.
        let mut last_name = "Z1";
        let mut last_fibre = Group::TRIVIAL;
        let mut fibres = Vec::new();
        for name in text.split(',') {
            if name != last_name {
                last_name = name;
                last_fibre = name.parse()?;
            }
            fibres.push(last_fibre);
        }
        Ok(Self::new(fibres))
    }
}

impl fmt::Display for FibreTuple {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}", self.0.iter().format(","))
    }
}
