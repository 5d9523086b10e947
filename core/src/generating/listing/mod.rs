//! One medial rack or quandle from each isomorphism class: a latin quandle times a reductive mesh that is least in its class.

mod fibre;
pub(crate) mod iterator;
mod least;
mod orderly;
mod threads;

use super::product::LatinFactor;
use crate::counting::burnside::base::Base;
use crate::counting::jobs::{self, Cofactor, Pass};
use crate::counting::latin;
use crate::error::{quoted, refuse};
use crate::{Class, Error, Family, FibreTuple, MAX_LISTED_FACTOR, Mesh, Method, Result};
use num_bigint::BigUint;
use orderly::{Dealer, Flow, Receiver, Stop};

/// Part `I` of `M`, written `I/M` with `I` from 0. The parts of a list are disjoint, and together make the whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: u64,
    count: u64,
}

impl Shard {
    /// The whole list.
    pub const WHOLE: Self = Self { index: 0, count: 1 };
}

impl std::str::FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text
            .split_once('/')
            .map(|(index, count)| (index.trim().parse(), count.trim().parse()))
        {
            Some((Ok(index), Ok(count))) if index < count => Ok(Self { index, count }),
            _ => refuse!(
                "{} is not a shard: write I/M, with I from 0 to M − 1",
                quoted(text)
            ),
        }
    }
}

impl std::fmt::Display for Shard {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

/// The quandles of a size and class, one from each isomorphism class.
///
/// ```
/// use medial_core::{Class, Listing, Shard};
///
/// let (listing, mut tables) = (Listing::new(4, Class::MEDIAL, None)?, Vec::new());
/// listing.try_for_each(Shard::WHOLE, |mesh| Ok::<(), ()>(tables.push(mesh.table()))).unwrap();
/// assert_eq!((tables.len(), listing.count()?.to_string().as_str()), (6, "6"));
/// # Ok::<(), medial_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Listing {
    size: usize,
    family: Family,
    fibres: Option<FibreTuple>,
    /// Each with the fibres of its reductive factor, if they are given.
    products: Vec<(jobs::Product, Option<FibreTuple>)>,
}

impl Listing {
    /// With `fibres`, only the quandles that have them. The size is at most [`MAX_SIZE`](crate::MAX_SIZE), and a
    /// reductive factor other than a projection quandle has at most [`MAX_LISTED_FACTOR`] elements.
    pub fn new(size: usize, class: Class, fibres: Option<FibreTuple>) -> Result<Self> {
        Self::of(size, Family::new(class), fibres)
    }

    /// The same for any family of quandles or racks. In the mesh of a rack, `c[j][j]` is what `x ↦ x*x` adds.
    pub fn of(size: usize, family: Family, fibres: Option<FibreTuple>) -> Result<Self> {
        let products = super::products(size, family, fibres.as_ref(), MAX_LISTED_FACTOR)?;
        Ok(Self {
            size,
            family,
            fibres,
            products,
        })
    }

    /// The length of the whole list, by Burnside's lemma.
    pub fn count(&self) -> Result<BigUint> {
        match &self.fibres {
            Some(fibres) => self.family.count_tuple_unchecked(fibres),
            None => self.family.count(self.size),
        }
    }

    /// Visits an indecomposable mesh of each quandle in the shard, in a fixed order, until `visit` fails.
    pub fn try_for_each<E>(
        &self,
        shard: Shard,
        mut visit: impl FnMut(&Mesh) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        let mut outcome = Ok(());
        let _ = self.walk(
            shard,
            &mut Everything(|mesh: &Mesh| {
                outcome = visit(mesh);
                outcome.as_ref().copied().map_err(|_| Stop)
            }),
        );
        outcome
    }

    fn walk(&self, shard: Shard, receiver: &mut impl Receiver) -> Flow {
        let mut dealer = Dealer { shard, turn: 0 };
        for (
            jobs::Product {
                group,
                cofactor,
                rest,
                ..
            },
            fibres,
        ) in &self.products
        {
            let (cells, variety) = (
                cells(*cofactor, *rest, fibres.as_ref()),
                self.family.variety(),
            );
            for t in latin::automorphisms(*group, variety.ideal) {
                let mut product = Product {
                    latin: LatinFactor::new(*group, &t),
                    receiver,
                };
                for (base, tuple) in &cells {
                    orderly::generate(base, tuple, variety, &mut dealer, &mut product)?;
                }
            }
        }
        Ok(())
    }
}

/// The bases and fibre tuples of the reductive factors.
fn cells(
    cofactor: Cofactor,
    size: usize,
    fibres: Option<&FibreTuple>,
) -> Vec<(&'static Base, FibreTuple)> {
    let Cofactor::Any(scope) = cofactor else {
        let tuple = Some(jobs::projection_fibres(size))
            .filter(|tuple| fibres.is_none_or(|fibres| fibres == tuple));
        return tuple
            .map(|tuple| (Base::zero(), tuple))
            .into_iter()
            .collect();
    };
    let pass = Pass {
        method: Method::Fibres,
        size,
        scope,
    };
    let cells = fibres.map_or_else(|| pass.cells(), |tuple| pass.cells_of(tuple));
    cells
        .into_iter()
        .filter_map(|cell| Some((cell.base, cell.fibres?)))
        .collect()
}

struct Everything<F>(F);

impl<F: FnMut(&Mesh) -> Flow> Receiver for Everything<F> {
    fn claims(&mut self) -> Flow<bool> {
        Ok(true)
    }

    fn receive(&mut self, mesh: &Mesh) -> Flow {
        self.0(mesh)
    }
}

/// Multiplies each reductive mesh by a latin quandle.
struct Product<'a, R> {
    latin: LatinFactor,
    receiver: &'a mut R,
}

impl<R: Receiver> Receiver for Product<'_, R> {
    fn claims(&mut self) -> Flow<bool> {
        self.receiver.claims()
    }

    fn receive(&mut self, mesh: &Mesh) -> Flow {
        self.receiver.receive(&self.latin.times(mesh))
    }
}
