//! Finding every skeleton that occurs in a rack of a given size (Theorem 14).
//!
//! A *seed* is a skeleton that is built from no smaller one: it is connected, or it is a pair of
//! cycles. Every other is a smaller skeleton with one more orbit or pair of cycles, and that
//! smaller one occurs too (Lemma 8). So the search goes up by size, and keeps only what occurs.
//! Read `removal` first, then `join`.

mod connected;
mod join;
pub(super) mod occurrence;
mod removal;

use super::Skeleton;
use super::crossed_set::CrossedSet;
use super::group::Quotient;
use super::permutation::MAX_POINTS;
use crate::integer::partitions;
use join::HomogeneousOrbit;
use occurrence::{least_rack_size, may_occur};
use rayon::prelude::*;
pub use removal::JoinedLast;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

/// The size of the smallest skeleton.
pub const LEAST_SKELETON_SIZE: usize = 3;

/// An orbit has at least this many elements.
const LEAST_ORBIT_SIZE: usize = 2;

/// The number of parts of the search for the seeds of one size: one for each cycle type of a row.
pub fn seed_parts(size: usize) -> usize {
    partitions(size - 1).len()
}

/// The seeds of one size that these parts of the search find, if they occur within the limit of
/// all counts. The pair of cycles belongs to the first part.
pub fn find_seeds(size: usize, parts: impl IntoIterator<Item = usize>) -> Vec<Skeleton> {
    assert!((LEAST_SKELETON_SIZE..=MAX_POINTS).contains(&size));
    let mut candidates = Candidates::new(MAX_POINTS);
    let cycle_types = partitions(size - 1);
    for part in parts {
        if part == 0 && size.is_multiple_of(2) {
            candidates.offer(&join::with_pair_of_cycles(&CrossedSet::EMPTY, size / 2));
        }
        connected::for_each_connected(&cycle_types[part], &mut |found| candidates.offer(&found));
    }
    candidates.into_skeletons()
}

/// The sizes of the skeletons that each round extends. A round needs all skeletons of its sizes,
/// and what it finds is larger than they are.
pub fn rounds(max_size: usize) -> impl Iterator<Item = RangeInclusive<usize>> {
    let largest = max_size.saturating_sub(LEAST_ORBIT_SIZE);
    let firsts = (LEAST_SKELETON_SIZE..=largest).step_by(LEAST_ORBIT_SIZE);
    firsts.map(move |first| first..=largest.min(first + LEAST_ORBIT_SIZE - 1))
}

/// Extends skeletons by one orbit, or by a pair of cycles.
pub struct Joiner {
    max_size: usize,
    last: JoinedLast,
    orbits: Vec<HomogeneousOrbit>,
}

impl JoinedLast {
    /// The size of the largest skeleton that can be joined, as one orbit, to one of `rest_size`.
    pub fn largest_orbit(self, rest_size: usize, max_size: usize) -> usize {
        let room = max_size.saturating_sub(rest_size);
        match self {
            Self::Smallest => room.min(rest_size),
            Self::Largest => room,
        }
    }
}

impl Joiner {
    /// `orbits` must hold the homogeneous skeletons that occur, up to the size that
    /// [`JoinedLast::largest_orbit`] gives. Any that is not homogeneous is passed over.
    pub fn new<'a>(
        max_size: usize,
        last: JoinedLast,
        orbits: impl IntoIterator<Item = &'a Skeleton>,
    ) -> Self {
        assert!(max_size <= MAX_POINTS);
        let orbits = orbits
            .into_iter()
            .filter_map(|skeleton| HomogeneousOrbit::new(&skeleton.set));
        Self {
            max_size,
            last,
            orbits: orbits.collect(),
        }
    }

    /// The skeletons that occur and that leave this one when their last part is taken away.
    pub fn extend(&self, rest: &Skeleton) -> Vec<Skeleton> {
        let rest = &rest.set;
        let room = self.max_size.saturating_sub(rest.size());
        let mut candidates = Candidates::new(self.max_size);
        for length in LEAST_ORBIT_SIZE..=room / 2 {
            candidates.offer(&join::with_pair_of_cycles(rest, length));
        }
        let mut offer = |joined: CrossedSet| {
            if self.last.allows(&joined, rest.size()) {
                candidates.offer(&joined);
            }
        };
        let largest_orbit = self.last.largest_orbit(rest.size(), self.max_size);
        let group = Quotient::new(&rest.automorphisms().generators, &[]);
        for class in group.classes() {
            join::join_trivial(rest, class.representative, self.max_size, room, &mut offer);
            for orbit in self
                .orbits
                .iter()
                .filter(|orbit| orbit.size() <= largest_orbit)
            {
                join::join_homogeneous(rest, &group, class, orbit, &mut offer);
            }
        }
        candidates.into_skeletons()
    }
}

/// Crossed sets that may occur, one of each isomorphism class.
struct Candidates {
    max_size: usize,
    forms: FxHashSet<CrossedSet>,
}

impl Candidates {
    fn new(max_size: usize) -> Self {
        Self {
            max_size,
            forms: FxHashSet::default(),
        }
    }

    fn offer(&mut self, candidate: &CrossedSet) {
        debug_assert!(candidate.obeys_the_axioms());
        if may_occur(candidate, self.max_size) {
            self.forms.insert(candidate.canonical());
        }
    }

    /// Those that do occur, in order.
    fn into_skeletons(self) -> Vec<Skeleton> {
        let mut skeletons = Vec::new();
        for form in self.forms {
            if let Some(least) = least_rack_size(&form, self.max_size) {
                skeletons.push(Skeleton::new(form, least));
            }
        }
        skeletons.sort_unstable();
        skeletons
    }
}

/// Where [`skeletons`] does its work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SearchThreads {
    /// On the calling thread alone.
    Caller,
    /// On rayon's current pool.
    Pool,
}

impl SearchThreads {
    fn gather<T: Sync>(
        self,
        items: &[T],
        find: impl Fn(&T) -> Vec<Skeleton> + Sync + Send,
    ) -> Vec<Skeleton> {
        match self {
            Self::Caller => items.iter().flat_map(find).collect(),
            Self::Pool => items
                .par_iter()
                .with_max_len(1)
                .flat_map_iter(find)
                .collect(),
        }
    }
}

/// The skeletons of the racks with at most `max_size` elements, in order. Each size is found when
/// it is reached.
pub fn skeletons(max_size: usize, threads: SearchThreads) -> impl Iterator<Item = Skeleton> {
    let mut known = BTreeSet::new();
    (LEAST_SKELETON_SIZE..=max_size).flat_map(move |size| {
        complete_size(&mut known, size, max_size, threads);
        known
            .iter()
            .filter(|found| found.size() == size)
            .cloned()
            .collect::<Vec<_>>()
    })
}

/// Adds the last skeletons of one size, when all smaller sizes have been completed.
fn complete_size(
    known: &mut BTreeSet<Skeleton>,
    size: usize,
    max_size: usize,
    threads: SearchThreads,
) {
    let parts: Vec<usize> = (0..seed_parts(size)).collect();
    let seeds = threads.gather(&parts, |&part| find_seeds(size, [part]));
    known.extend(
        seeds
            .into_iter()
            .filter(|seed| seed.least_rack_size() <= max_size),
    );

    let rest_size = size - LEAST_ORBIT_SIZE;
    let last = JoinedLast::Smallest;
    let largest_orbit = last.largest_orbit(rest_size, max_size);
    let joiner = Joiner::new(
        max_size,
        last,
        known.iter().filter(|orbit| orbit.size() <= largest_orbit),
    );
    let rests: Vec<&Skeleton> = known
        .iter()
        .filter(|rest| rest.size() == rest_size)
        .collect();
    let joined = threads.gather(&rests, |rest| joiner.extend(rest));
    known.extend(joined);
}
