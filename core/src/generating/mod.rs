//! Generating racks and quandles: lists, and random draws.
//!
//! Both follow the count. A medial rack is a latin quandle times a reductive rack (Theorem 3 of
//! `docs/method.md`), and the reductive racks are the orbits of a group on meshes (Corollary 6).
//! `listing` takes the least mesh of each orbit (Lemma 21). `random` draws an orbit by the terms of
//! Burnside's sum (`docs/random.md`). `product` multiplies the latin factor in.
//!
//! Read `listing` first. The order of a list, and the draws of a seed, never change.

pub(crate) mod listing;
mod product;
pub(crate) mod random;

use crate::counting::jobs::{self, Cofactor, Product};
use crate::error::refuse;
use crate::{Family, FibreTuple, Method, Result};

/// The latin quandles on one group, each times some reductive factors.
#[derive(Clone, Debug)]
struct WantedProduct {
    product: Product,
    /// The fibres of the reductive factors, if only some are wanted.
    reductive_fibres: Option<FibreTuple>,
}

impl WantedProduct {
    /// Whether the projection quandle has the fibres that are wanted of the reductive factor.
    fn allows_projection(&self) -> bool {
        match &self.reductive_fibres {
            Some(fibres) => *fibres == jobs::projection_fibres(self.product.rest),
            None => true,
        }
    }
}

/// The products of a size and family that can have these fibres. A reductive factor larger than
/// `limit` is refused, unless it is a projection quandle.
fn products(
    size: usize,
    family: Family,
    fibres: Option<&FibreTuple>,
    limit: usize,
) -> Result<Vec<WantedProduct>> {
    Method::Cycles.check(size)?;
    if family.structure().period_of_u() != 1 {
        refuse!(
            "{} are counted but not listed or drawn, since a table does not show their map u",
            family.structure()
        );
    }
    if let Some(fibres) = fibres
        && fibres.size() != size
    {
        refuse!("the fibres have {} elements, not {size}", fibres.size());
    }
    let mut products = Vec::new();
    for product in jobs::products(family, size) {
        let reductive_fibres = match fibres {
            None => None,
            Some(fibres) => match fibres.without(&product.group) {
                Some(rest) => Some(rest),
                // The latin factor's group is no summand of some fibre.
                None => continue,
            },
        };
        if product.cofactor != Cofactor::Projection && product.rest > limit {
            refuse!(
                "this needs reductive factors of size {}, past the limit of {limit}",
                product.rest
            );
        }
        products.push(WantedProduct {
            product,
            reductive_fibres,
        });
    }
    Ok(products)
}
