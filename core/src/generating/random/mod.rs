//! Drawing each isomorphism class with equal probability, by Dixon and Wilf's method: a group element in proportion to
//! what it fixes, and then one of the meshes that it fixes. See `docs/random.md`.

mod dice;
mod fixed;
mod stratum;
mod terms;

use super::product::LatinFactor;
use crate::algebra::group::Group;
use crate::counting::jobs::{self, Cell, Cofactor, Pass, Product, Totals};
use crate::counting::latin;
use crate::error::refuse;
use crate::{Family, FibreTuple, MAX_DRAWN_FACTOR, Mesh, Method, Result};
use dice::{Dice, Urn};
use num_bigint::BigUint;
use terms::Terms;

/// An endless sequence of independent draws, in which each isomorphism class is exactly as likely as any other.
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
    parts: Urn<Part>,
    seed: u64,
    drawn: u64,
}

/// The latin quandles on one group, each times some reductive structures.
struct Part {
    latin: Group,
    size: usize,
    reductive: Reductive,
}

enum Reductive {
    Projection,
    /// The terms are weighed when the first draw needs them.
    Counted {
        cell: Cell,
        count: BigUint,
        terms: Option<Box<Terms>>,
    },
}

impl Draws {
    /// For quandles or racks; with `fibres`, only those that have them. A seed gives the same draws on every platform.
    /// A reductive factor other than a projection quandle has at most [`MAX_DRAWN_FACTOR`] elements.
    pub fn new(size: usize, family: Family, fibres: Option<FibreTuple>, seed: u64) -> Result<Self> {
        let products = super::products(size, family, fibres.as_ref(), MAX_DRAWN_FACTOR)?;
        let needs = jobs::needs(family, size).filter(|_| fibres.is_none());
        let totals = Pass::covering(needs, Method::Cycles)
            .iter()
            .map(Pass::compute)
            .collect::<Result<Vec<Totals>>>()?;
        let mut parts = Urn::new();
        for (
            Product {
                group,
                latin,
                cofactor,
                rest,
            },
            fibres,
        ) in products
        {
            let mut add = |reductive, count: BigUint| {
                parts.add(
                    Part {
                        latin: group,
                        size: rest,
                        reductive,
                    },
                    count * latin,
                )
            };
            match (cofactor, fibres) {
                (Cofactor::Projection, fibres) => {
                    let fits = fibres.is_none_or(|fibres| fibres == jobs::projection_fibres(rest));
                    add(Reductive::Projection, u8::from(fits).into());
                }
                (Cofactor::Any(scope), Some(fibres)) => {
                    for cell in (Pass {
                        method: Method::Fibres,
                        size: rest,
                        scope,
                    })
                    .cells_of(&fibres)
                    {
                        let mut terms = Box::new(Terms::new(cell.clone(), family.variety(), rest));
                        let count = terms.count()?;
                        add(
                            Reductive::Counted {
                                cell,
                                count: count.clone(),
                                terms: Some(terms),
                            },
                            count,
                        );
                    }
                }
                (Cofactor::Any(scope), None) => {
                    let pass = totals.iter().find(|totals| totals.pass.covers(scope, rest));
                    for (cell, counts) in pass.into_iter().flat_map(|totals| &totals.by_cell) {
                        let sizes = (cell.orbits..).map(|k| k * cell.base.order());
                        if let Some((_, count)) = sizes.zip(counts).find(|&(size, _)| size == rest)
                        {
                            add(
                                Reductive::Counted {
                                    cell: cell.clone(),
                                    count: count.clone(),
                                    terms: None,
                                },
                                count.clone(),
                            );
                        }
                    }
                }
            }
        }
        if parts.items.is_empty() {
            let fibres = fibres
                .map(|fibres| format!(" with the fibres {fibres}"))
                .unwrap_or_default();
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

    fn draw(&mut self, dice: &mut Dice) -> Result<Mesh> {
        let (
            variety,
            Part {
                latin,
                size,
                reductive,
            },
        ) = (self.family.variety(), self.parts.draw(dice));
        let mesh = match reductive {
            Reductive::Projection => Mesh::zero(vec![Group::TRIVIAL; *size]),
            Reductive::Counted { cell, count, terms } => terms
                .get_or_insert_with(|| Box::new(Terms::new(cell.clone(), variety, *size)))
                .draw(count, dice)?,
        };
        let automorphisms = latin::automorphisms(*latin, variety.ideal);
        let latin = LatinFactor::new(*latin, dice.one_of(&automorphisms).as_slice());
        Ok(latin.times(&mesh).into_owned())
    }
}

impl Iterator for Draws {
    /// An indecomposable mesh. An error means that a check on the arithmetic has failed.
    type Item = Result<Mesh>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut dice = Dice::new(self.seed, self.drawn);
        let mesh = self.draw(&mut dice);
        // Only now, so that a draw that is cancelled is made again.
        self.drawn += 1;
        Some(mesh)
    }
}
