//! What `verify` found, as values. Each prints as a line for people.

use super::SizesChecked;
use crate::store::{Damage, NamedJob};
use medial_core::Method;
use medial_core::jobs::{Covered, Discrepancy, Pass, Unmet};
use medial_core::skeletons::{SkeletonFault, Theory};
use std::fmt;

/// The outcome of [`verify`](super::verify).
#[derive(Debug, Default)]
pub struct Verification {
    /// What each check reached, in the order in which they ran.
    pub checked: Vec<Check>,
    /// What is wrong.
    pub faults: Vec<Fault>,
    /// What could not be checked, which does not mean that it is wrong.
    pub unchecked: Vec<Unchecked>,
    /// Whether the database was asked for totals, and can give every one of them.
    pub has_every_total: bool,
    /// How far each size was confirmed.
    pub sizes: SizesChecked,
    /// The versions of the program that computed the stored results.
    pub versions: Vec<String>,
}

impl Verification {
    /// Whether every total that was asked for is there, and nothing is left unchecked.
    /// There may be faults all the same.
    pub fn is_complete(&self) -> bool {
        self.has_every_total && self.unchecked.is_empty()
    }

    /// Records a check as passed if it found no fault, and else its faults.
    pub(super) fn record(&mut self, check: Check, faults: Vec<Fault>) {
        if faults.is_empty() {
            self.checked.push(check);
        }
        self.faults.extend(faults);
    }
}

/// How far one check reached.
#[derive(Debug)]
pub enum Check {
    /// SQLite finds the file sound, and every row belongs to something.
    File,
    /// So many jobs and results fit their checksums.
    Checksums { jobs: usize, results: usize },
    /// Some passes were passed over.
    Unfinished(UnfinishedPasses),
    /// So many passes count each representative once, and divide exactly.
    Totals { passes: usize },
    /// The passes by the method `stored` agree with fresh ones by `other`, up to `size`.
    OtherSum {
        stored: Method,
        other: Method,
        size: usize,
    },
    /// A check of the passes by cycles that shares none of their formulas.
    SecondRoute(Covered),
    /// The medial part of the count of all these racks is what the sum by cycles gives.
    MedialPart { theory: Theory, size: usize },
    /// A second route to the skeletons or their racks.
    Skeletons(SkeletonCheck),
    /// So many `jobs`, out `of` all that are done, gave the same sums again.
    Recomputed { jobs: usize, of: usize, seed: u64 },
    /// The unfolded sum gave the stored sums of so many `jobs`, out `of` those beyond the reach.
    UnfoldedJobs { jobs: usize, of: usize },
    /// The unfolded sum equals the folded one on so many cycle types, from so many more jobs.
    UnfoldedParts { cycle_types: u64, jobs: usize },
}

/// How far a second route came, on the skeletons of the racks up to `size`.
#[derive(Clone, Copy, Debug)]
pub struct SkeletonCheck {
    pub route: SkeletonRoute,
    pub size: usize,
    pub checked: usize,
    pub cases: usize,
    /// It left out no case of at most this size.
    pub complete_to: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SkeletonRoute {
    /// Joining from a largest orbit. A case is a skeleton to extend.
    JoinedAgain,
    /// Picking the skeletons out of lists of quandles. A case is a size.
    FoundInLists,
    /// Listing these racks. A case is a skeleton and a size.
    Listed(Theory),
}

/// The passes that still lack results.
#[derive(Clone, Copy, Debug)]
pub struct UnfinishedPasses {
    pub passes: usize,
    pub missing_results: usize,
}

/// Something that no check reached.
#[derive(Debug)]
pub enum Unchecked {
    /// The totals of passes that are not finished.
    Unfinished(UnfinishedPasses),
    /// Parts of a pass that no second route met within the budget.
    Strata { pass: Pass, unmet: Unmet },
    /// The cases that a second route to the skeletons did not reach within the budget.
    Skeletons(SkeletonCheck),
    /// Every total, since a fault kept them from being assembled.
    Totals,
}

/// Something that is wrong with a database.
#[derive(Debug)]
pub enum Fault {
    /// The file cannot be read to its end. It is an [`Error::Damaged`](crate::Error::Damaged).
    Unreadable(crate::Error),
    /// SQLite's own description of a broken page or of a stray row.
    Structure(String),
    /// Rows fail their checksum.
    Altered(Damage),
    /// The last run finished this job, and its result is gone.
    MissingResult(NamedJob),
    /// A division leaves a remainder, jobs leave a gap, or two passes disagree.
    Arithmetic(medial_core::Error),
    /// A second route contradicts the sum by cycles.
    SecondRoute(Discrepancy),
    /// A second route contradicts the skeletons, or a count over one.
    Skeletons(SkeletonFault),
    /// Computing a job again gave another sum than the stored one.
    WrongSum { job: NamedJob, route: Route },
    /// The folded and the unfolded sum differ on this part of a job.
    FoldDiffers(NamedJob),
}

/// A way to compute a job again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Route {
    SameCode,
    UnfoldedSum,
}

impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::File => f.write_str("file: SQLite finds it sound"),
            Self::Checksums { jobs, results } => write!(
                f,
                "checksums: {jobs} jobs and {results} partial sums are as they were written"
            ),
            Self::Unfinished(unfinished) => write!(f, "unfinished: {unfinished}"),
            Self::Totals { passes } => write!(
                f,
                "totals: in {passes} passes every job is there exactly once, \
                 and every division is exact"
            ),
            Self::OtherSum {
                stored,
                other,
                size,
            } => write!(
                f,
                "other sum: the sum by {other} confirms the sum by {stored}, orbit by orbit, \
                 to size {size}"
            ),
            Self::SecondRoute(covered) => covered.fmt(f),
            Self::MedialPart { theory, size } => write!(
                f,
                "medial part: the sums by skeletons and by cycles agree on the medial {theory}, \
                 orbit by orbit, to size {size}"
            ),
            Self::Skeletons(SkeletonCheck {
                route,
                size,
                checked,
                cases,
                complete_to,
            }) => write!(
                f,
                "{route}, for size {size}: {checked} of {cases} cases agree, \
                 which are all to size {complete_to}"
            ),
            Self::Recomputed { jobs, of, seed } => write!(
                f,
                "recomputed: {jobs} of {of} jobs, by the same code (seed {seed})"
            ),
            Self::UnfoldedJobs { jobs, of } => write!(
                f,
                "unfolded sum: it confirms {jobs} of the {of} stored jobs by cycles"
            ),
            Self::UnfoldedParts { cycle_types, jobs } => write!(
                f,
                "unfolded sum: it equals the folded one on {cycle_types} cycle types \
                 from {jobs} more jobs"
            ),
        }
    }
}

impl fmt::Display for UnfinishedPasses {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "{} passes lack {} results, so their totals were not checked",
            self.passes, self.missing_results
        )
    }
}

impl fmt::Display for Unchecked {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Unfinished(unfinished) => unfinished.fmt(f),
            Self::Strata { pass, unmet } => {
                let remark = match unmet {
                    Unmet::Bases(_) => "",
                    Unmet::Indexes(_) => ", if they occur",
                    Unmet::ZeroBases(_) => ", over which the sum gives 0",
                };
                write!(f, "{pass}: no second route met {unmet}{remark}")
            }
            Self::Skeletons(SkeletonCheck {
                route,
                size,
                checked,
                cases,
                complete_to,
            }) => write!(
                f,
                "{route}, for size {size}: {} cases above size {complete_to} were not reached",
                cases - checked
            ),
            Self::Totals => f.write_str("a fault kept the totals from being checked"),
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Unreadable(error) => error.fmt(f),
            Self::Structure(description) => f.write_str(description),
            Self::Altered(damage) => damage.fmt(f),
            Self::MissingResult(job) => write!(f, "{job} has no result"),
            Self::Arithmetic(error) => error.fmt(f),
            Self::SecondRoute(discrepancy) => discrepancy.fmt(f),
            Self::Skeletons(fault) => fault.fmt(f),
            Self::WrongSum { job, route } => write!(
                f,
                "{route} contradicts the partial sum of {job}; \
                 delete it with \"DELETE FROM results WHERE job = {}\" and resume",
                job.id
            ),
            Self::FoldDiffers(part) => {
                write!(f, "the folded and unfolded sums differ within {part}")
            }
        }
    }
}

impl fmt::Display for SkeletonRoute {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::JoinedAgain => f.write_str("skeletons joined again from a largest orbit"),
            Self::FoundInLists => f.write_str("skeletons found again in lists of quandles"),
            Self::Listed(theory) => write!(f, "{theory} listed over each skeleton"),
        }
    }
}

impl fmt::Display for Route {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::SameCode => "the same code",
            Self::UnfoldedSum => "the unfolded sum",
        })
    }
}
