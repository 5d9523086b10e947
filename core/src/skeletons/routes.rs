//! Second routes to the skeletons and to their counts.
//!
//! A missing skeleton or column leaves every division exact, so each is looked for in another way:
//!
//! | Route | Checks |
//! |---|---|
//! | Listing the racks, with their canonical forms told apart | The Burnside sum over a skeleton |
//! | Joining again, from a largest orbit | That no skeleton with several orbits is missing |
//! | Picking the skeletons out of the lists of quandles | The joining, without its code |
//!
//! The comparison of the medial part with the sum by cycles is made whenever a count is assembled.

use super::crossed_set::CrossedSet;
use super::listing::{Flow, OutlineFacts, TableSink, list_racks};
use super::search::occurrence::least_rack_size;
use super::{
    Grade, JoinedLast, Joiner, LEAST_SKELETON_SIZE, RackCount, RackCounts, Skeleton, Theory,
};
use crate::single::symmetries;
use crate::{Family, FibreTuple, Listing, Rack, Result, Shard, Structure, Table};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
use std::fmt;
use std::time::{Duration, Instant};

/// The most racks whose canonical forms are held at once by one thread.
const MOST_FORMS: u128 = 500_000;

/// Something that a second route contradicts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SkeletonFault {
    /// This skeleton occurs, and is not among the stored ones, or has another least size there.
    Missing(Skeleton),
    /// This skeleton is stored, and does not occur.
    Surplus(Skeleton),
    /// A list does not have the stored numbers of racks.
    WrongCount {
        /// Their skeleton.
        skeleton: Skeleton,
        /// Their size.
        size: usize,
    },
    /// A list has two isomorphic racks, or a table that is no rack.
    WrongList {
        /// Its skeleton.
        skeleton: Skeleton,
        /// The size of its racks.
        size: usize,
    },
}

impl fmt::Display for SkeletonFault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Missing(skeleton) => write!(f, "the skeleton {skeleton} is missing"),
            Self::Surplus(skeleton) => write!(f, "the skeleton {skeleton} does not occur"),
            Self::WrongCount { skeleton, size } => {
                write!(
                    f,
                    "the list of size {size} over the skeleton {skeleton} differs from its count"
                )
            }
            Self::WrongList { skeleton, size } => {
                write!(
                    f,
                    "the list of size {size} over the skeleton {skeleton} is itself wrong"
                )
            }
        }
    }
}

/// What one route found, and how far it came in its time.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct RouteReport {
    /// What it contradicts.
    pub faults: Vec<SkeletonFault>,
    /// How many of its cases it went through.
    pub checked: usize,
    /// How many cases it has.
    pub cases: usize,
    /// It went through every case of at most this size.
    pub complete_to: usize,
}

/// Extends each skeleton by a largest orbit. A case is a skeleton that can be extended, and a
/// smallest missing skeleton with several orbits is found in one of them.
///
/// `skeletons` claims to be all that occur to `max_size`, in order.
pub fn join_again(skeletons: &[Skeleton], max_size: usize, budget: Duration) -> RouteReport {
    let deadline = Instant::now() + budget;
    let last = JoinedLast::Largest;
    let largest_orbit = last.largest_orbit(LEAST_SKELETON_SIZE, max_size);
    let joiner = Joiner::new(
        max_size,
        last,
        skeletons
            .iter()
            .filter(|orbit| orbit.size() <= largest_orbit),
    );
    let rests: Vec<&Skeleton> = skeletons
        .iter()
        .filter(|rest| rest.size() + 2 <= max_size)
        .collect();
    // What a skeleton is extended to has at least two more elements.
    run_cases(
        &rests,
        max_size,
        |rest| rest.size() + 2,
        |rest| {
            (Instant::now() < deadline).then(|| {
                let missing = joiner
                    .extend(rest)
                    .into_iter()
                    .filter(|found| skeletons.binary_search(found).is_err());
                missing.map(SkeletonFault::Missing).collect()
            })
        },
    )
}

/// Lists the quandles without fixed points, and picks out those that are skeletons. A case is a
/// size. A skeleton with twins is found as a rack over a smaller one, or as a 2-reductive rack.
pub fn find_in_lists(
    skeletons: &[Skeleton],
    max_size: usize,
    budget: Duration,
) -> Result<RouteReport> {
    let deadline = Instant::now() + budget;
    let sizes = LEAST_SKELETON_SIZE..=max_size;
    let mut report = RouteReport {
        cases: sizes.clone().count(),
        complete_to: max_size,
        ..RouteReport::default()
    };
    for size in sizes {
        let mut picker = SkeletonPicker {
            max_size,
            deadline,
            found: BTreeSet::new(),
        };
        if picker.pick_from_lists(skeletons, size)?.is_break() {
            report.complete_to = size - 1;
            break;
        }
        let stored: BTreeSet<Skeleton> = skeletons
            .iter()
            .filter(|stored| stored.size() == size)
            .cloned()
            .collect();
        report.faults.extend(
            picker
                .found
                .difference(&stored)
                .cloned()
                .map(SkeletonFault::Missing),
        );
        report.faults.extend(
            stored
                .difference(&picker.found)
                .cloned()
                .map(SkeletonFault::Surplus),
        );
        report.checked += 1;
    }
    Ok(report)
}

struct SkeletonPicker {
    max_size: usize,
    deadline: Instant,
    found: BTreeSet<Skeleton>,
}

impl SkeletonPicker {
    fn pick(&mut self, table: &Table) -> Flow {
        let set = CrossedSet::of_table(table);
        if set.obeys_the_axioms()
            && let Some(least) = least_rack_size(&set, self.max_size)
        {
            self.found.insert(Skeleton::new(set.canonical(), least));
        }
        until(self.deadline)
    }

    fn pick_from_lists(&mut self, skeletons: &[Skeleton], size: usize) -> Result<Flow> {
        let two_reductive = Family::new("2-reductive".parse()?);
        for fibres in FibreTuple::all(size) {
            if fibres.fibres().iter().all(|fibre| fibre.order() > 1) {
                let listing = Listing::of(size, two_reductive, Some(fibres))?;
                let visit =
                    |mesh: &crate::Mesh| self.pick(&mesh.table()).continue_value().ok_or(());
                if listing.try_for_each(Shard::WHOLE, visit).is_err() {
                    return Ok(Flow::Break(()));
                }
            }
        }
        let quandles = Theory {
            structure: Structure::Quandles,
            period: 0,
        };
        Ok(skeletons
            .iter()
            .try_for_each(|skeleton| list_racks(skeleton, quandles, size, self)))
    }
}

impl TableSink for SkeletonPicker {
    fn wants(&self, outline: &OutlineFacts) -> bool {
        outline.smallest_orbit > 1
    }

    fn receive(&mut self, table: &Table, _: &OutlineFacts) -> Flow {
        self.pick(table)
    }
}

/// The racks of one size over one skeleton, and what is stored for them.
struct ListCase<'a> {
    skeleton: &'a Skeleton,
    size: usize,
    stored: RackCounts,
}

impl ListCase<'_> {
    fn racks(&self) -> u128 {
        self.stored
            .grades()
            .fold(0, |sum: u128, (_, count)| sum.saturating_add(count.all))
    }

    /// In units of one listed rack. Finding the shapes takes about twice as long with each size.
    fn cost(&self) -> u128 {
        self.racks()
            .saturating_add(1 << self.size.saturating_sub(8))
    }

    /// `None` if the time ran out.
    fn check(&self, theory: Theory, deadline: Instant) -> Option<Vec<SkeletonFault>> {
        let mut tally = ListTally {
            listed: RackCounts::default(),
            forms: (theory.structure.period_of_u() == 1 && self.racks() <= MOST_FORMS)
                .then(FxHashSet::default),
            is_wrong: false,
            deadline,
        };
        if Instant::now() >= deadline
            || list_racks(self.skeleton, theory, self.size, &mut tally).is_break()
        {
            return None;
        }
        let skeleton = self.skeleton.clone();
        Some(if tally.is_wrong {
            vec![SkeletonFault::WrongList {
                skeleton,
                size: self.size,
            }]
        } else if tally.listed != self.stored {
            vec![SkeletonFault::WrongCount {
                skeleton,
                size: self.size,
            }]
        } else {
            Vec::new()
        })
    }
}

/// Lists the racks over each skeleton, the shortest lists first, and compares their numbers by
/// orbits with the stored ones. A case is a skeleton and a size. `counts` has one entry for each
/// skeleton.
pub fn list_again(
    skeletons: &[Skeleton],
    counts: &[RackCounts],
    theory: Theory,
    max_size: usize,
    budget: Duration,
) -> RouteReport {
    let deadline = Instant::now() + budget;
    let mut cases = Vec::new();
    for (skeleton, counts) in skeletons
        .iter()
        .zip(counts)
        .filter(|(skeleton, _)| skeleton.obeys(theory))
    {
        for size in skeleton.least_rack_size()..=max_size {
            cases.push(ListCase {
                skeleton,
                size,
                stored: counts.of_size(size),
            });
        }
    }
    cases.sort_by_key(ListCase::cost);
    run_cases(
        &cases,
        max_size,
        |case| case.size,
        |case| case.check(theory, deadline),
    )
}

struct ListTally {
    listed: RackCounts,
    /// The canonical tables so far, if they are compared. The map `u` has no part in them.
    forms: Option<FxHashSet<Table>>,
    is_wrong: bool,
    deadline: Instant,
}

impl TableSink for ListTally {
    fn receive(&mut self, table: &Table, outline: &OutlineFacts) -> Flow {
        let grade = Grade {
            size: table.size(),
            orbits: outline.orbits,
        };
        let count = RackCount {
            all: 1,
            medial: outline.is_medial.into(),
        };
        self.is_wrong |= self.listed.add_racks(grade, count).is_err();
        if let Some(forms) = &mut self.forms {
            let is_as_outlined = Rack::new(table.clone()).is_ok_and(|rack| {
                rack.mesh().is_some() == outline.is_medial && table.orbits().len() == outline.orbits
            });
            let is_new = is_as_outlined
                && forms.insert(table.restricted(&symmetries(table).canonical_order));
            self.is_wrong |= !is_new;
        }
        until(self.deadline)
    }
}

fn until(deadline: Instant) -> Flow {
    if Instant::now() < deadline {
        Flow::Continue(())
    } else {
        Flow::Break(())
    }
}

/// Runs the cases on rayon's threads, in their order. One that gives `None` was not checked.
fn run_cases<Case: Sync>(
    cases: &[Case],
    max_size: usize,
    size: impl Fn(&Case) -> usize,
    check: impl Fn(&Case) -> Option<Vec<SkeletonFault>> + Sync,
) -> RouteReport {
    let numbered = cases.iter().enumerate().par_bridge();
    let mut outcomes: Vec<_> = numbered
        .map(|(number, case)| (number, check(case)))
        .collect();
    outcomes.sort_unstable_by_key(|&(number, _)| number);
    let mut report = RouteReport {
        cases: cases.len(),
        complete_to: max_size,
        ..RouteReport::default()
    };
    for (number, outcome) in outcomes {
        match outcome {
            Some(faults) => {
                report.checked += 1;
                report.faults.extend(faults);
            }
            None => report.complete_to = report.complete_to.min(size(&cases[number]) - 1),
        }
    }
    report
}
