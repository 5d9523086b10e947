//! The list of any family: its medial members, and then the others, skeleton by skeleton.

use super::ahead::WalkAhead;
use super::shard::ShardTurns;
use super::sink::{OrStop, Stop};
use super::{EveryMesh, Listing, Shard};
use crate::counting::orbit_counts::OrbitCounts;
use crate::skeletons::listing::{OutlineFacts, TableSink, list_racks};
use crate::skeletons::{SearchThreads, skeletons};
use crate::{Family, FibreTuple, Mesh, Result, Table};
use num_bigint::BigUint;
use std::io::{self, Write};
use std::ops::ControlFlow;

/// One rack of an [`AnyListing`].
#[derive(Clone, Debug)]
pub enum Member {
    /// An indecomposable mesh.
    Medial(Mesh),
    /// A table in the left convention.
    NonMedial(Table),
}

/// Like [`Listing`], for a class whose members need not be medial too.
#[derive(Clone, Debug)]
pub struct AnyListing {
    /// Its walk gives the medial members alone, and its count is that of all.
    medial: Listing,
}

impl AnyListing {
    /// Only a medial class can be listed by `fibres`.
    pub fn of(size: usize, family: Family, fibres: Option<FibreTuple>) -> Result<Self> {
        if fibres.is_some() {
            family.check_has_meshes("a list by fibres")?;
        }
        family.check_non_medial_laws()?;
        family.check_non_medial_size(size)?;
        Ok(Self {
            medial: Listing::of_medial_members(size, family, fibres)?,
        })
    }

    /// The length of the whole list, by Burnside's lemma.
    pub fn count(&self) -> Result<BigUint> {
        self.medial.count()
    }

    /// The members of a shard, lazily.
    pub fn members(&self, shard: Shard) -> WalkAhead<Member> {
        let listing = self.clone();
        WalkAhead::start(move |batcher| {
            let mut medial = EveryMesh(|mesh: &Mesh| batcher.push(Member::Medial(mesh.clone())));
            listing.medial.walk(shard, &mut medial)?;
            listing.walk_non_medial(shard, |table| {
                batcher.push(Member::NonMedial(table.clone()))
            })
        })
    }

    /// Renders the members of a shard, the medial ones on several threads, and writes them in the
    /// order of [`members`](Self::members). Returns how many there were.
    pub fn write(
        &self,
        shard: Shard,
        threads: usize,
        render_mesh: impl Fn(&Mesh, &mut Vec<u8>) + Sync,
        render_table: impl Fn(&Table, &mut Vec<u8>),
        out: &mut impl Write,
    ) -> io::Result<u64> {
        let mut listed = self.medial.write(shard, threads, render_mesh, out)?;
        let mut written = Ok(());
        let mut bytes = Vec::new();
        // If the walk stops early, `written` says why.
        let _ = self.walk_non_medial(shard, |table| {
            bytes.clear();
            render_table(table, &mut bytes);
            listed += 1;
            written = out.write_all(&bytes);
            if written.is_ok() { Ok(()) } else { Err(Stop) }
        });
        written.map(|()| listed)
    }

    fn walk_non_medial(&self, shard: Shard, visit: impl FnMut(&Table) -> OrStop) -> OrStop {
        let Listing { size, family, .. } = self.medial;
        let Some(theory) = family.theory() else {
            return Ok(());
        };
        let mut sink = NonMedialSink {
            orbits: family.orbits,
            turns: ShardTurns::new(shard),
            visit,
        };
        for skeleton in skeletons(size, SearchThreads::Caller) {
            if list_racks(&skeleton, theory, size, &mut sink).is_break() {
                return Err(Stop);
            }
        }
        Ok(())
    }
}

struct NonMedialSink<F> {
    orbits: OrbitCounts,
    turns: ShardTurns,
    visit: F,
}

impl<F: FnMut(&Table) -> OrStop> TableSink for NonMedialSink<F> {
    fn wants(&self, outline: &OutlineFacts) -> bool {
        !outline.is_medial && self.orbits.has(outline.orbits)
    }

    fn takes_branch(&mut self) -> bool {
        self.turns.take_next()
    }

    fn receive(&mut self, table: &Table, _: &OutlineFacts) -> ControlFlow<()> {
        match (self.visit)(table) {
            Ok(()) => ControlFlow::Continue(()),
            Err(Stop) => ControlFlow::Break(()),
        }
    }
}
