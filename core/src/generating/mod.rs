//! Generating racks and quandles: lists, and random draws.

pub(crate) mod listing;
mod product;
pub(crate) mod random;

use crate::counting::jobs::{self, Cofactor, Product};
use crate::error::refuse;
use crate::{Family, FibreTuple, Method, Result};

/// The products that can have these fibres, each with the fibres of its reductive factor, which is at most `limit`.
fn products(
    size: usize,
    family: Family,
    fibres: Option<&FibreTuple>,
    limit: usize,
) -> Result<Vec<(Product, Option<FibreTuple>)>> {
    Method::Cycles.check(size)?;
    if family.structure().period_of_u() != 1 {
        refuse!(
            "{} are counted but not listed or drawn, since a table does not show their map u",
            family.structure()
        );
    }
    if let Some(other) = fibres.map(FibreTuple::size).filter(|&other| other != size) {
        refuse!("the fibres have {other} elements, not {size}");
    }
    let mut products = Vec::new();
    for product in jobs::products(family, size) {
        let rest = fibres.map(|fibres| fibres.without(&product.group));
        if rest == Some(None) {
            continue;
        } else if product.cofactor != Cofactor::Projection && product.rest > limit {
            refuse!(
                "this needs reductive factors of size {}, past the limit of {limit}",
                product.rest
            );
        }
        products.push((product, rest.flatten()));
    }
    Ok(products)
}
