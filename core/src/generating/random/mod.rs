//! Drawing each isomorphism class with equal probability, by Dixon and Wilf's method.
//!
//! Draw a group element in proportion to what it fixes, and then one of the meshes that it fixes.
//! Each orbit of the group has equally many such pairs, and the orbits are the classes (Corollary 6
//! of `docs/method.md`). Every weight is an exact integer. `docs/random.md` has the four steps.
//!
//! | What is drawn | Module | Weighed by |
//! |---|---|---|
//! | The latin factor, the base and the number of orbits | this one | Theorem 3 |
//! | The twist and the cycle type | `cell` | Proposition 9 |
//! | The colour of each cycle | `colouring` | Lemmas 14 to 16 |
//! | The fibre of each cycle | `families` | Proposition 10 |
//! | The column of each cycle | `fixed` | Proposition 12 |
//!
//! Read them in that order. `stream` makes the choices. A seed's draws depend on the order of every
//! choice, and on the order of the items in it.

mod cell;
mod colouring;
mod families;
mod fixed;
mod stream;

use super::WantedProduct;
use super::product::LatinFactor;
use crate::algebra::group::Group;
use crate::counting::jobs::{self, Cell, CellCounts, Cofactor, Pass, Scope, Totals};
use crate::counting::latin;
use crate::counting::variety::Variety;
use crate::error::refuse;
use crate::{Family, FibreTuple, MAX_DRAWN_FACTOR, Mesh, Method, Result};
use cell::CellTerms;
use num_bigint::BigUint;
use stream::{RandomStream, WeightedList};

/// An endless sequence of independent draws, in which each isomorphism class is exactly as likely
/// as any other.
///
/// ```
/// use medial_core::{Class, Draws};
///
/// for mesh in Draws::new(30, Class::MEDIAL.into(), None, 7)?.take(3) {
///     assert_eq!(mesh?.table().size(), 30);
/// }
/// # Ok::<(), medial_core::Error>(())
/// ```
pub struct Draws {
    family: Family,
    /// Each by its number of classes.
    parts: WeightedList<DrawnPart>,
    seed: u64,
    drawn: u64,
}

/// The latin quandles on one group, each times some reductive structures.
struct DrawnPart {
    latin: Group,
    reductive_size: usize,
    reductive: ReductiveFactors,
}

enum ReductiveFactors {
    Projection,
    /// Those of one Burnside sum.
    Counted {
        cell: Cell,
        count: BigUint,
        /// They may wait for the first draw that needs them.
        terms: Option<Box<CellTerms>>,
    },
}

impl ReductiveFactors {
    fn count(&self) -> BigUint {
        match self {
            Self::Projection => BigUint::from(1u8),
            Self::Counted { count, .. } => count.clone(),
        }
    }
}

impl Draws {
    /// For quandles or racks; with `fibres`, only those that have them.
    ///
    /// A seed gives the same draws on every platform. A reductive factor other than a projection
    /// quandle has at most [`MAX_DRAWN_FACTOR`] elements.
    pub fn new(size: usize, family: Family, fibres: Option<FibreTuple>, seed: u64) -> Result<Self> {
        family.check_has_meshes("a random draw")?;
        let products = super::products(size, family, fibres.as_ref(), MAX_DRAWN_FACTOR)?;
        // The sum by cycles does not see the fibres, so it is of use only if none are given.
        let mut totals = Vec::new();
        if fibres.is_none() {
            for pass in Pass::covering(jobs::needs(family, size), Method::Cycles) {
                totals.push(pass.compute()?);
            }
        }
        let mut parts = WeightedList::new();
        for wanted in &products {
            let product = wanted.product;
            for reductive in reductive_factors(wanted, family.variety(), &totals)? {
                let classes = reductive.count() * product.latin;
                let part = DrawnPart {
                    latin: product.group,
                    reductive_size: product.rest,
                    reductive,
                };
                parts.add(part, classes);
            }
        }
        if parts.is_empty() {
            let fibres = match fibres {
                Some(fibres) => format!(" with the fibres {fibres}"),
                None => String::new(),
            };
            refuse!(
                "there is nothing to draw: the class is empty at size {size}{fibres} ({family})"
            );
        }
        Ok(Self {
            family,
            parts,
            seed,
            drawn: 0,
        })
    }

    /// The number of isomorphism classes that it draws from.
    pub fn classes(&self) -> &BigUint {
        self.parts.total()
    }

    fn draw(&mut self, stream: &mut RandomStream) -> Result<Mesh> {
        let variety = self.family.variety();
        let part = self.parts.draw(stream);
        let size = part.reductive_size;
        let reductive = match &mut part.reductive {
            ReductiveFactors::Projection => Mesh::zero(vec![Group::TRIVIAL; size]),
            ReductiveFactors::Counted { cell, count, terms } => {
                let new_terms = || Box::new(CellTerms::new(cell.clone(), variety, size));
                terms.get_or_insert_with(new_terms).draw(count, stream)?
            }
        };
        let automorphisms = latin::automorphisms(part.latin, variety.ideal);
        let t = stream.one_of(&automorphisms);
        let latin = LatinFactor::new(part.latin, t);
        Ok(latin.times(&reductive).into_owned())
    }
}

/// The reductive factors of a product, one Burnside sum at a time.
fn reductive_factors(
    wanted: &WantedProduct,
    variety: Variety,
    totals: &[Totals],
) -> Result<Vec<ReductiveFactors>> {
    let size = wanted.product.rest;
    match (wanted.product.cofactor, &wanted.reductive_fibres) {
        (Cofactor::Projection, _) if wanted.allows_projection() => {
            Ok(vec![ReductiveFactors::Projection])
        }
        (Cofactor::Projection, _) => Ok(Vec::new()),
        (Cofactor::Any(scope), Some(fibres)) => factors_with_fibres(scope, fibres, variety),
        (Cofactor::Any(scope), None) => Ok(factors_of_size(scope, size, totals)),
    }
}

/// For each base. They are counted by weighing all their terms.
fn factors_with_fibres(
    scope: Scope,
    fibres: &FibreTuple,
    variety: Variety,
) -> Result<Vec<ReductiveFactors>> {
    let size = fibres.size();
    let pass = Pass {
        method: Method::Fibres,
        size,
        scope,
    };
    let mut factors = Vec::new();
    for cell in pass.cells_of(fibres) {
        let mut terms = Box::new(CellTerms::new(cell.clone(), variety, size));
        let count = terms.count()?;
        factors.push(ReductiveFactors::Counted {
            cell,
            count,
            terms: Some(terms),
        });
    }
    Ok(factors)
}

/// For each base and number of orbits. Their counts come from a sum by cycles.
fn factors_of_size(scope: Scope, size: usize, totals: &[Totals]) -> Vec<ReductiveFactors> {
    let covering = totals.iter().find(|totals| totals.pass.covers(scope, size));
    let covering = covering.expect("the passes cover what the count needs");
    let mut factors = Vec::new();
    for CellCounts { cell, by_excess } in &covering.by_cell {
        // size = |B| · (orbits + excess)
        let order = cell.base.order();
        if !size.is_multiple_of(order) || size / order < cell.orbits {
            continue;
        }
        if let Some(count) = by_excess.get(size / order - cell.orbits) {
            factors.push(ReductiveFactors::Counted {
                cell: cell.clone(),
                count: count.clone(),
                terms: None,
            });
        }
    }
    factors
}

impl Iterator for Draws {
    /// An indecomposable mesh. An error means that a check on the arithmetic has failed.
    type Item = Result<Mesh>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut stream = RandomStream::new(self.seed, self.drawn);
        let mesh = self.draw(&mut stream);
        // Only now, so that a draw that is cancelled is made again.
        self.drawn += 1;
        Some(mesh)
    }
}
