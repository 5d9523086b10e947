//! From the reductive structures to every family.
//!
//! By Theorem 3 a medial rack is a latin quandle times a reductive rack, each unique, so
//! `medial(n) = Σ_{d | n} latin(d) · reductive(n / d)`. A class keeps only some of these products.
//! The latin factor is connected, so a product has the orbits of its reductive factor, and each of
//! its fibres is the latin factor's group times a fibre of that one.

use super::scope::{Bases, Scope};
use super::totals::{By, Row, Totals};
use crate::algebra::group::Group;
use crate::algebra::tuple::FibreTuple;
use crate::counting::class::Factor;
use crate::counting::latin;
use crate::integer::divisors;
use crate::{Family, Result};
use num_bigint::BigUint;
use std::collections::BTreeMap;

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
    /// The number of the latin quandles.
    pub latin: usize,
    pub cofactor: Cofactor,
    /// The size of the reductive factors.
    pub rest: usize,
}

/// What tells the rows of one count apart. The default is the one row by size.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct RowKey {
    orbits: Option<usize>,
    fibres: Option<FibreTuple>,
}

/// The products that make up the members of one size.
pub(crate) fn products(family: Family, size: usize) -> Vec<Product> {
    let mut products = Vec::new();
    for d in divisors(size) {
        let rest = size / d;
        for &factor in family.class().factors_beside(d) {
            let Some(cofactor) = cofactor(family, factor, rest) else {
                continue;
            };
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

/// The family's reductive factors of one kind and size. `None` if it plainly has none.
fn cofactor(family: Family, factor: Factor, size: usize) -> Option<Cofactor> {
    let variety = family.variety();
    // The one reductive factor of a latin quandle is the point.
    if variety.connected && size > 1 {
        return None;
    }
    let bases = match factor {
        Factor::NotTwoReductive => {
            // By Lemma 7, J : s kills the base.
            let has_nonzero_base = !variety.connected && variety.ideal.colon_meets_s();
            has_nonzero_base.then_some(Bases::Nonzero)?
        }
        Factor::TwoReductive if !variety.has_only_projections() => Bases::Zero,
        Factor::TwoReductive | Factor::Projection => {
            // Each element of a projection quandle is an orbit.
            return family.orbits.has(size).then_some(Cofactor::Projection);
        }
    };
    let has_room_for_orbits = family.orbits.up_to(size).next().is_some();
    has_room_for_orbits.then(|| Cofactor::Any(Scope::new(variety, bases, family.orbits)))
}

/// The scopes, each with a size, that a count is made from. One may come more than once.
pub fn needs(family: Family, size: usize) -> impl Iterator<Item = (Scope, usize)> {
    products(family, size)
        .into_iter()
        .filter_map(|product| match product.cofactor {
            Cofactor::Any(scope) => Some((scope, product.rest)),
            Cofactor::Projection => None,
        })
}

/// The count of a family's medial members of one size: one row by size, or else the rows that are
/// not zero.
/// `None` if a pass that it needs is missing.
pub fn rows(family: Family, size: usize, by: By, totals: &[Totals]) -> Option<Vec<Row>> {
    let mut counts: BTreeMap<RowKey, BigUint> = BTreeMap::new();
    if by == By::Size {
        counts.insert(RowKey::default(), BigUint::ZERO);
    }
    for product in products(family, size) {
        let reductive: &[Row] = match product.cofactor {
            Cofactor::Projection => &[projection_row(product.rest)],
            Cofactor::Any(scope) => {
                let serves = |totals: &&Totals| {
                    totals.pass.covers(scope, product.rest) && totals.pass.method.gives(by)
                };
                totals.iter().find(serves)?.rows_of_size(product.rest)
            }
        };
        for row in reductive {
            // The pass may have more numbers of orbits than the family.
            if !row.orbits.is_some_and(|k| family.orbits.has(k)) {
                continue;
            }
            let mut key = RowKey::default();
            match by {
                By::Size => {}
                By::Orbits => key.orbits = row.orbits,
                By::Fibres => key.fibres = row.fibres.as_ref().map(|it| it.times(&product.group)),
            }
            *counts.entry(key).or_default() += &row.count * product.latin;
        }
    }
    let row = |(RowKey { orbits, fibres }, count)| Row {
        orbits,
        fibres,
        count,
    };
    Some(counts.into_iter().map(row).collect())
}

/// The count of one fibre tuple, given a way to count the reductive structures of one tuple.
pub(crate) fn tuple_count(
    family: Family,
    tuple: &FibreTuple,
    reductive: impl Fn(Scope, &FibreTuple) -> Result<BigUint>,
) -> Result<BigUint> {
    let mut total = BigUint::ZERO;
    for product in products(family, tuple.size()) {
        // The latin factor's group must be a direct factor of every fibre.
        let Some(rest) = tuple.without(&product.group) else {
            continue;
        };
        match product.cofactor {
            Cofactor::Any(scope) => total += reductive(scope, &rest)? * product.latin,
            Cofactor::Projection if rest == projection_fibres(rest.size()) => {
                total += product.latin;
            }
            Cofactor::Projection => {}
        }
    }
    Ok(total)
}

pub(crate) fn projection_fibres(size: usize) -> FibreTuple {
    FibreTuple::new(vec![Group::TRIVIAL; size])
}

fn projection_row(size: usize) -> Row {
    Row {
        orbits: Some(size),
        fibres: Some(projection_fibres(size)),
        count: 1u8.into(),
    }
}
