//! Fibre tuples: the orbit groups of a medial quandle, in no order.

use super::group::Group;
use crate::integer::partitions;
use crate::{Error, Result};
use std::fmt;
use std::str::FromStr;

/// The fibres of a medial quandle, written `Z6xZ2,Z4,Z1`. It parses from any order, case or factorisation.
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
        let complement = |fibre: &Group| {
            let order = fibre
                .has_quotient(latin)
                .then(|| fibre.order() / latin.order())?;
            Group::all(order)
                .iter()
                .copied()
                .find(|rest| rest.times(latin) == *fibre)
        };
        self.0
            .iter()
            .map(complement)
            .collect::<Option<_>>()
            .map(Self::new)
    }

    /// Every tuple of the size, partition by partition.
    pub(crate) fn all(size: usize) -> Vec<Self> {
        fn extend(orders: &[usize], fibres: &mut Vec<Group>, all: &mut Vec<FibreTuple>) {
            let Some((&order, rest)) = orders.split_first() else {
                return all.push(FibreTuple(fibres.clone()));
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
        let mut last = ("Z1", Group::TRIVIAL);
        let mut fibres = Vec::new();
        for name in text.split(',') {
            if name != last.0 {
                last = (name, name.parse()?);
            }
            fibres.push(last.1);
        }
        Ok(Self::new(fibres))
    }
}

impl fmt::Display for FibreTuple {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0
            .iter()
            .enumerate()
            .try_for_each(|(i, fibre)| write!(f, "{}{fibre}", if i == 0 { "" } else { "," }))
    }
}
