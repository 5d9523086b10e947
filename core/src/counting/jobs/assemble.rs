//! From the reductive structures to every family: `medial(n) = Σ_{d | n} latin(d) · reductive(n / d)`.

use super::Totals;
use super::scope::{Bases, Scope};
use crate::algebra::group::Group;
use crate::algebra::tuple::FibreTuple;
use crate::counting::class::Factor;
use crate::counting::latin;
use crate::integer::divisors;
use crate::{Family, Result};
use num_bigint::BigUint;
use std::collections::BTreeMap;

/// How finely a count is broken down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum By {
    Size,
    Orbits,
    Fibres,
}

/// A count within one size and family.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    pub orbits: Option<usize>,
    pub fibres: Option<FibreTuple>,
    pub count: BigUint,
}

/// The reductive factors that stand beside a latin factor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cofactor {
    /// All that a Burnside sum counts.
    Any(Scope),
    /// Only the projection quandle.
    Projection,
}

/// Some latin quandles on one group, each times some reductive factors.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Product {
    pub group: Group,
    pub latin: usize,
    pub cofactor: Cofactor,
    /// The size of the reductive factors.
    pub rest: usize,
}

fn cofactor(family: Family, factor: Factor, size: usize) -> Option<Cofactor> {
    let variety = family.variety();
    let any = |bases| {
        family
            .orbits
            .up_to(size)
            .next()
            .map(|_| Cofactor::Any(Scope::new(variety, bases, family.orbits)))
    };
    match factor {
        _ if variety.connected && size > 1 => None,
        Factor::NotTwoReductive if variety.connected || !variety.ideal.colon_meets_s() => None,
        Factor::NotTwoReductive => any(Bases::Nonzero),
        Factor::TwoReductive if !variety.has_only_projections() => any(Bases::Zero),
        Factor::TwoReductive | Factor::Projection => {
            family.orbits.has(size).then_some(Cofactor::Projection)
        }
    }
}

/// The products that make up the members of one size.
pub(crate) fn products(family: Family, size: usize) -> Vec<Product> {
    let mut products = Vec::new();
    for d in divisors(size) {
        let rest = size / d;
        for cofactor in family
            .class()
            .factors_beside(d)
            .iter()
            .filter_map(|&factor| cofactor(family, factor, rest))
        {
            for &(group, latin) in latin::counts(d, family.variety().ideal) {
                products.push(Product {
                    group,
                    latin,
                    cofactor,
                    rest,
                });
            }
        }
    }
    products
}

/// The scopes, each with a size, that a count is made from.
pub fn needs(family: Family, size: usize) -> impl Iterator<Item = (Scope, usize)> {
    products(family, size)
        .into_iter()
        .filter_map(|product| match product.cofactor {
            Cofactor::Any(scope) => Some((scope, product.rest)),
            Cofactor::Projection => None,
        })
}

/// The count of one size and family: one row by size, or else the rows that are not zero.
/// `None` if a pass that it needs is missing.
pub fn rows(family: Family, size: usize, by: By, totals: &[Totals]) -> Option<Vec<Row>> {
    let mut counts: BTreeMap<(Option<usize>, Option<FibreTuple>), BigUint> = BTreeMap::new();
    if by == By::Size {
        counts.insert((None, None), BigUint::ZERO);
    }
    for Product {
        group,
        latin,
        cofactor,
        rest,
    } in products(family, size)
    {
        let projection = [Row {
            orbits: Some(rest),
            fibres: Some(projection_fibres(rest)),
            count: 1u8.into(),
        }];
        let reductive: &[Row] = match cofactor {
            Cofactor::Projection => &projection,
            Cofactor::Any(scope) => {
                let serves = |totals: &&Totals| {
                    totals.pass.covers(scope, rest) && totals.pass.method.gives(by)
                };
                totals
                    .iter()
                    .find(serves)?
                    .by_size
                    .get(&rest)
                    .map_or(&[], Vec::as_slice)
            }
        };
        for row in reductive
            .iter()
            .filter(|row| row.orbits.is_some_and(|k| family.orbits.has(k)))
        {
            let orbits = row.orbits.filter(|_| by == By::Orbits);
            let fibres = row
                .fibres
                .as_ref()
                .filter(|_| by == By::Fibres)
                .map(|fibres| fibres.times(&group));
            *counts.entry((orbits, fibres)).or_default() += &row.count * latin;
        }
    }
    Some(
        counts
            .into_iter()
            .map(|((orbits, fibres), count)| Row {
                orbits,
                fibres,
                count,
            })
            .collect(),
    )
}

/// The count of one fibre tuple, given a way to count the reductive structures of one tuple.
pub(crate) fn tuple_count(
    family: Family,
    tuple: &FibreTuple,
    reductive: impl Fn(Scope, &FibreTuple) -> Result<BigUint>,
) -> Result<BigUint> {
    let mut total = BigUint::ZERO;
    for Product {
        group,
        latin,
        cofactor,
        ..
    } in products(family, tuple.size())
    {
        match (tuple.without(&group), cofactor) {
            (Some(rest), Cofactor::Any(scope)) => total += reductive(scope, &rest)? * latin,
            (Some(rest), Cofactor::Projection) if rest == projection_fibres(rest.size()) => {
                total += latin
            }
            _ => {}
        }
    }
    Ok(total)
}

pub(crate) fn projection_fibres(size: usize) -> FibreTuple {
    FibreTuple::new(vec![Group::TRIVIAL; size])
}
