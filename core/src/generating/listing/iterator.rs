//! A list of meshes as an iterator.

use super::ahead::WalkAhead;
use super::{EveryMesh, Listing, Shard};
use crate::error::refuse;
use crate::{Mesh, Quandle, Rack, Result, Structure};

/// The iterator of [`Listing::meshes`]. Dropping it ends its work.
#[derive(Debug)]
pub struct Meshes(WalkAhead<Mesh>);

impl Listing {
    /// The meshes of a shard, lazily, in the order of [`Listing::try_for_each`].
    pub fn meshes(&self, shard: Shard) -> Meshes {
        let listing = self.clone();
        Meshes(WalkAhead::start(move |batcher| {
            listing.walk(
                shard,
                &mut EveryMesh(|mesh: &Mesh| batcher.push(mesh.clone())),
            )
        }))
    }

    /// The whole list, lazily.
    pub fn racks(&self) -> impl Iterator<Item = Rack> + Send + use<> {
        self.meshes(Shard::WHOLE).map(|mesh| Rack::from(&mesh))
    }

    /// The same as quandles; a list of racks is refused.
    pub fn quandles(&self) -> Result<impl Iterator<Item = Quandle> + Send + use<>> {
        if self.family.structure() != Structure::Quandles {
            refuse!(
                "this is a list of {}, and not of quandles",
                self.family.structure()
            );
        }
        let as_quandle = |rack| Quandle::try_from(rack).expect("a listed quandle is idempotent");
        Ok(self.racks().map(as_quandle))
    }
}

impl Iterator for Meshes {
    type Item = Mesh;

    fn next(&mut self) -> Option<Mesh> {
        let Self(walk) = self;
        walk.next()
    }
}
