//! One medial rack or quandle from each isomorphism class.
//!
//! Each is a latin quandle times a reductive mesh that is the least in its orbit. A mesh is built a
//! column at a time, and only a start that is least is continued, which by Lemma 21 of
//! `docs/method.md` loses none. So nothing is stored, and no two meshes are ever compared.
//!
//! | Step | Module |
//! |---|---|
//! | The maps that a column with one fibre can have | `fibre` |
//! | Building the meshes of one base and one fibre tuple | `orderly` |
//! | Whether some first columns are least | `least`, `homology` |
//! | Where the meshes go | `sink`, `iterator`, `ahead`, `threads` |
//! | Splitting a list into parts | `shard` |
//! | Adding the racks that are not medial | `any` |
//!
//! Read `orderly` first.

pub(crate) mod ahead;
pub(crate) mod any;
mod fibre;
mod homology;
pub(crate) mod iterator;
mod least;
mod orderly;
mod shard;
mod sink;
mod threads;

pub use shard::Shard;

use super::WantedProduct;
use super::product::LatinFactor;
use crate::cancellation::checkpoint;
use crate::counting::burnside::base::Base;
use crate::counting::jobs::{self, Cofactor, Pass};
use crate::counting::latin;
use crate::{Class, Family, FibreTuple, MAX_LISTED_FACTOR, Mesh, Method, Result};
use num_bigint::BigUint;
use shard::ShardTurns;
use sink::{MeshSink, OrStop, Stop};

/// The quandles of a size and class, one from each isomorphism class.
///
/// ```
/// use medial_core::{Class, Listing, Shard};
///
/// let listing = Listing::new(4, Class::MEDIAL, None)?;
/// let mut tables = Vec::new();
/// listing.try_for_each(Shard::WHOLE, |mesh| Ok::<(), ()>(tables.push(mesh.table()))).unwrap();
/// assert_eq!((tables.len(), listing.count()?.to_string().as_str()), (6, "6"));
/// # Ok::<(), medial_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Listing {
    size: usize,
    family: Family,
    fibres: Option<FibreTuple>,
    products: Vec<WantedProduct>,
}

impl Listing {
    /// With `fibres`, only the quandles that have them. The size is at most
    /// [`MAX_SIZE`](crate::MAX_SIZE), and a reductive factor other than a projection quandle has at
    /// most [`MAX_LISTED_FACTOR`] elements.
    pub fn new(size: usize, class: Class, fibres: Option<FibreTuple>) -> Result<Self> {
        Self::of(size, Family::new(class), fibres)
    }

    /// The same for any family of medial quandles or racks.
    /// In the mesh of a rack, `c[j][j]` is what `x ↦ x*x` adds.
    pub fn of(size: usize, family: Family, fibres: Option<FibreTuple>) -> Result<Self> {
        family.check_has_meshes("this kind of list")?;
        Self::of_medial_members(size, family, fibres)
    }

    fn of_medial_members(size: usize, family: Family, fibres: Option<FibreTuple>) -> Result<Self> {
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

    /// Visits an indecomposable mesh of each quandle in the shard, in a fixed order, until `visit`
    /// fails.
    pub fn try_for_each<E>(
        &self,
        shard: Shard,
        mut visit: impl FnMut(&Mesh) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        let mut outcome = Ok(());
        let mut sink = EveryMesh(|mesh: &Mesh| {
            outcome = visit(mesh);
            if outcome.is_ok() { Ok(()) } else { Err(Stop) }
        });
        // If the walk stops early, `outcome` says why.
        let _ = self.walk(shard, &mut sink);
        outcome
    }

    /// Offers the sink each mesh of the shard.
    fn walk(&self, shard: Shard, sink: &mut impl MeshSink) -> OrStop {
        let variety = self.family.variety();
        let mut turns = ShardTurns::new(shard);
        for wanted in &self.products {
            let group = wanted.product.group;
            let shapes = reductive_shapes(wanted);
            for t in latin::automorphisms(group, variety.ideal) {
                let mut sink = TimesLatin {
                    latin: LatinFactor::new(group, &t),
                    sink,
                };
                for shape in &shapes {
                    orderly::generate(shape.base, &shape.fibres, variety, &mut turns, &mut sink)?;
                }
            }
        }
        Ok(())
    }
}

/// What the meshes of one orderly generation have in common.
struct MeshShape {
    base: &'static Base,
    fibres: FibreTuple,
}

/// The bases and fibre tuples of the reductive factors: those that the sum by fibres runs over.
fn reductive_shapes(wanted: &WantedProduct) -> Vec<MeshShape> {
    let size = wanted.product.rest;
    let scope = match wanted.product.cofactor {
        Cofactor::Any(scope) => scope,
        Cofactor::Projection if wanted.allows_projection() => {
            return vec![MeshShape {
                base: Base::zero(),
                fibres: jobs::projection_fibres(size),
            }];
        }
        Cofactor::Projection => return Vec::new(),
    };
    let pass = Pass {
        method: Method::Fibres,
        size,
        scope,
    };
    let cells = match &wanted.reductive_fibres {
        Some(fibres) => pass.cells_of(fibres),
        None => pass.cells(),
    };
    let mut shapes = Vec::new();
    for cell in cells {
        let fibres = cell.fibres.expect("a cell of the sum by fibres has fibres");
        shapes.push(MeshShape {
            base: cell.base,
            fibres,
        });
    }
    shapes
}

/// Hands every mesh to a function.
struct EveryMesh<F>(F);

impl<F: FnMut(&Mesh) -> OrStop> MeshSink for EveryMesh<F> {
    fn wants_next(&mut self) -> OrStop<bool> {
        checkpoint();
        Ok(true)
    }

    fn receive(&mut self, mesh: &Mesh) -> OrStop {
        self.0(mesh)
    }
}

/// Multiplies each reductive mesh by a latin quandle, and passes it on.
struct TimesLatin<'a, S> {
    latin: LatinFactor,
    sink: &'a mut S,
}

impl<S: MeshSink> MeshSink for TimesLatin<'_, S> {
    fn wants_next(&mut self) -> OrStop<bool> {
        self.sink.wants_next()
    }

    fn receive(&mut self, mesh: &Mesh) -> OrStop {
        self.sink.receive(&self.latin.times(mesh))
    }
}
