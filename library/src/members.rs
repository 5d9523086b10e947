//! The members of a family themselves: all of them in a list, or some of them drawn at random.

use crate::choices::Choices;
use crate::error::{Argument, Error, Result};
use medial_core::{
    AnyListing, BigUint, Class, Draws, Family, FibreTuple, Member, Mesh, Shard, Structure, Table,
    WalkAhead,
};
use std::io::{self, Write};
use std::time::UNIX_EPOCH;

/// Up to this size a class that need not be medial is counted within about a second.
const LARGEST_QUICK_NON_MEDIAL: usize = 14;

/// The racks or quandles of one size and class.
#[derive(Clone, Debug)]
pub struct Members {
    /// The number of their elements.
    pub size: usize,
    /// Their class.
    pub class: Class,
    /// The structure, the laws and the numbers of orbits.
    pub choices: Choices,
    /// Only those with these orbit groups.
    pub fibres: Option<FibreTuple>,
}

impl Members {
    /// One from each isomorphism class, or a shard of that list. Nothing is made yet.
    pub fn list(&self, shard: Shard) -> Result<List> {
        let family = self.family()?;
        family
            .check_non_medial_laws()
            .map_err(|error| Argument::Laws.blame(error))?;
        let listing = AnyListing::of(self.size, family, self.fibres.clone())
            .map_err(|error| self.at_fault().blame(error))?;
        Ok(List {
            listing,
            is_quick_to_count: self.class.is_medial() || self.size <= LARGEST_QUICK_NON_MEDIAL,
            structure: family.structure(),
            shard,
        })
    }

    /// So many independent draws, in which each isomorphism class is as likely as any other.
    ///
    /// It counts the class first, which can take a second. Without a seed it takes the clock's.
    pub fn draw(&self, count: usize, seed: Option<u64>) -> Result<Drawing> {
        self.check_has_meshes("a random draw")?;
        let seed = seed.unwrap_or_else(|| {
            let now = UNIX_EPOCH.elapsed().unwrap_or_default();
            now.as_nanos() as u64
        });
        let draws = Draws::new(self.size, self.family()?, self.fibres.clone(), seed)
            .map_err(|error| self.at_fault().blame(error))?;
        Ok(Drawing {
            draws,
            seed,
            left: count,
        })
    }

    /// Refuses a class whose members need not be medial, for something that needs their meshes.
    pub fn check_has_meshes(&self, needed_by: &str) -> Result<()> {
        let checked = self.family()?.check_has_meshes(needed_by);
        checked.map_err(|error| Argument::Class.blame(error))
    }

    fn family(&self) -> Result<Family> {
        Ok(self.choices.setting()?.family.in_class(self.class))
    }

    /// The argument to blame if they cannot be listed or drawn.
    fn at_fault(&self) -> Argument {
        let structure = self.choices.structure.unwrap_or_default();
        let fibres_size = self.fibres.as_ref().map(FibreTuple::size);
        if !(1..=medial_core::MAX_SIZE).contains(&self.size) {
            Argument::Size
        } else if !matches!(structure, Structure::Quandles | Structure::Racks) {
            Argument::Structure
        } else if fibres_size.is_some_and(|size| size != self.size || !self.class.is_medial()) {
            Argument::Fibres
        } else {
            Argument::Size
        }
    }
}

/// A list, or one shard of it, in a fixed order.
#[derive(Clone, Debug)]
pub struct List {
    listing: AnyListing,
    is_quick_to_count: bool,
    structure: Structure,
    shard: Shard,
}

impl List {
    /// Whether it holds quandles or racks.
    pub fn structure(&self) -> Structure {
        self.structure
    }

    /// The length of the whole list, by Burnside's lemma.
    pub fn burnside_count(&self) -> Result<BigUint> {
        Ok(self.listing.count()?)
    }

    /// Whether that count is worth waiting for before the list starts.
    pub fn is_quick_to_count(&self) -> bool {
        self.is_quick_to_count
    }

    /// The members, lazily. They are made on a thread of their own.
    pub fn members(&self) -> WalkAhead<Member> {
        self.listing.members(self.shard)
    }

    /// Renders the members on several threads, writes them in order, and says how many there were.
    pub fn write(
        &self,
        threads: crate::Threads,
        render_mesh: impl Fn(&Mesh, &mut Vec<u8>) + Sync,
        render_table: impl Fn(&Table, &mut Vec<u8>),
        out: &mut impl Write,
    ) -> io::Result<u64> {
        self.listing
            .write(self.shard, threads.count(), render_mesh, render_table, out)
    }

    /// Fails if a finished list of this length cannot be right. A shard may be shorter.
    pub fn check_length(&self, listed: u64, burnside_count: &BigUint) -> Result<()> {
        let length = BigUint::from(listed);
        let is_possible = if self.shard == Shard::WHOLE {
            length == *burnside_count
        } else {
            length <= *burnside_count
        };
        if is_possible {
            return Ok(());
        }
        Err(Error::Failed(format!(
            "listed {listed} {}, but the Burnside count is {burnside_count}; this is a bug",
            self.structure
        )))
    }
}

/// An iterator over random draws. A step that is cancelled loses none of them.
pub struct Drawing {
    draws: Draws,
    seed: u64,
    left: usize,
}

impl Drawing {
    /// The seed that gives these draws again.
    pub fn seed(&self) -> u64 {
        self.seed
    }
}

impl Iterator for Drawing {
    type Item = Result<Mesh>;

    fn next(&mut self) -> Option<Result<Mesh>> {
        if self.left == 0 {
            return None;
        }
        let mesh = self.draws.next()?;
        self.left -= 1;
        Some(mesh.map_err(Error::from))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn medial(size: usize) -> Members {
        Members {
            size,
            class: Class::MEDIAL,
            choices: Choices::default(),
            fibres: None,
        }
    }

    #[test]
    fn a_refusal_says_which_argument_is_at_fault() {
        let at_fault = |members: Members| members.list(Shard::WHOLE).unwrap_err().argument();
        assert_eq!(at_fault(medial(40)), Some(Argument::Size));
        let mut with_a_map = medial(4);
        with_a_map.choices.structure = Some("gl-racks".parse().unwrap());
        assert_eq!(at_fault(with_a_map), Some(Argument::Structure));
    }

    #[test]
    fn only_a_shard_may_be_shorter_than_the_count() {
        let accepted = |shard: Shard| {
            let list = medial(4).list(shard).unwrap();
            let count = list.burnside_count().unwrap();
            [5, 6, 7].map(|listed| list.check_length(listed, &count).is_ok())
        };
        assert_eq!(accepted(Shard::WHOLE), [false, true, false]);
        assert_eq!(accepted("0/2".parse().unwrap()), [true, true, false]);
    }
}
