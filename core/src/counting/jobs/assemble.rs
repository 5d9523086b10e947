//! From reductive quandles to every class: `medial(n) = Σ_{d | n} latin(d) · reductive(n / d)`.

use super::Totals;
use crate::algebra::group::Group;
use crate::algebra::tuple::FibreTuple;
use crate::counting::class::Cofactor;
use crate::counting::latin;
use crate::integer::divisors;
use crate::{Class, Result};
use num_bigint::BigUint;
use std::collections::BTreeMap;

/// How finely a count is broken down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum By {
    Size,
    Orbits,
    Fibres,
}

/// A count within one size and class.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    pub orbits: Option<usize>,
    pub fibres: Option<FibreTuple>,
    pub count: BigUint,
}

/// The products that make up a class: the latin factor's group, how many latin quandles it carries, and the cofactor.
pub(crate) fn products(class: Class, size: usize) -> Vec<(Group, usize, Cofactor)> {
    let mut products = Vec::new();
    for d in divisors(size) {
        for cofactor in class.cofactors(d, size) {
            products.extend(latin::counts(d, class.involutory).iter().map(|&(group, count)| (group, count, cofactor)));
        }
    }
    products
}

/// The pairs (reductive class, size) that a count is made from.
pub fn needs(class: Class, size: usize) -> impl Iterator<Item = (Class, usize)> {
    products(class, size).into_iter().filter_map(move |(group, _, cofactor)| match cofactor {
        Cofactor::Any(reductive) => Some((reductive, size / group.order())),
        Cofactor::Projection => None,
    })
}

/// The count of one size and class: one row by size, or else the rows that are not zero.
/// `None` if a pass that it needs is missing.
pub fn rows(class: Class, size: usize, by: By, totals: &[Totals]) -> Option<Vec<Row>> {
    let mut counts: BTreeMap<(Option<usize>, Option<FibreTuple>), BigUint> = BTreeMap::new();
    if by == By::Size {
        counts.insert((None, None), BigUint::ZERO);
    }
    for (group, latin, cofactor) in products(class, size) {
        let rest = size / group.order();
        let projection = [Row { orbits: Some(rest), fibres: Some(projection_fibres(rest)), count: 1u8.into() }];
        let reductive: &[Row] = match cofactor {
            Cofactor::Projection => &projection,
            Cofactor::Any(reductive) => {
                let serves = |totals: &&Totals| totals.pass.covers(reductive, rest) && totals.pass.method.gives(by);
                totals.iter().find(serves)?.by_size.get(&rest).map_or(&[], Vec::as_slice)
            }
        };
        for row in reductive {
            let orbits = row.orbits.filter(|_| by == By::Orbits);
            let fibres = row.fibres.as_ref().filter(|_| by == By::Fibres).map(|fibres| fibres.times(&group));
            *counts.entry((orbits, fibres)).or_default() += &row.count * latin;
        }
    }
    Some(counts.into_iter().map(|((orbits, fibres), count)| Row { orbits, fibres, count }).collect())
}

/// The count of one fibre tuple, given a way to count the reductive quandles of one tuple.
pub(crate) fn tuple_count(
    class: Class,
    tuple: &FibreTuple,
    reductive: impl Fn(Class, &FibreTuple) -> Result<BigUint>,
) -> Result<BigUint> {
    let mut total = BigUint::ZERO;
    for (group, latin, cofactor) in products(class, tuple.size()) {
        match (tuple.without(&group), cofactor) {
            (Some(rest), Cofactor::Any(class)) => total += reductive(class, &rest)? * latin,
            (Some(rest), Cofactor::Projection) if rest == projection_fibres(rest.size()) => total += latin,
            _ => {}
        }
    }
    Ok(total)
}

pub(crate) fn projection_fibres(size: usize) -> FibreTuple {
    FibreTuple::new(vec![Group::TRIVIAL; size])
}
