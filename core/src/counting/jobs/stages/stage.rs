//! One stage of the count of all racks, what it waits for, and how it is cut into jobs.

use super::costs;
use crate::error::{quoted, refuse};
use crate::skeletons::{LEAST_SKELETON_SIZE, Theory, rounds, seed_parts};
use crate::{MAX_SIZE_NON_MEDIAL, Result};
use std::fmt;
use std::ops::RangeInclusive;

/// The rough CPU nanoseconds of a job, as long as its stage has the skeletons for so many.
const JOB_COST: f64 = 100e6;

/// What a stage does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Step {
    /// Finds the seeds of the stage's size. They serve every later request.
    Seeds,
    /// Extends the skeletons of one round to those that occur up to the stage's size.
    Join {
        /// The least size of the skeletons that it extends.
        from: usize,
    },
    /// Counts the racks of every size up to the stage's.
    Count {
        /// What it counts.
        theory: Theory,
        /// The size of the search whose skeletons it takes, which is at least its own.
        search: usize,
    },
}

/// A part of the count of all racks, which can start when all its prerequisites are done.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Stage {
    /// A stage sorts after its prerequisites.
    pub step: Step,
    /// The size of the seeds, or else the largest size of the racks.
    pub size: usize,
}

impl Stage {
    /// The stages that find every skeleton that occurs up to a size, in order.
    pub fn search(size: usize) -> Vec<Self> {
        let seeds = (LEAST_SKELETON_SIZE..=size).map(|size| Self {
            step: Step::Seeds,
            size,
        });
        let joins = rounds(size).map(|rests| Self {
            step: Step::Join {
                from: *rests.start(),
            },
            size,
        });
        seeds.chain(joins).collect()
    }

    /// All the stages whose skeletons it takes, in order. They include their own prerequisites.
    pub fn prerequisites(self) -> Vec<Self> {
        match self.step {
            Step::Seeds => Vec::new(),
            Step::Join { .. } => {
                let largest = *self.skeleton_sizes().end();
                let mut earlier = Self::search(self.size);
                earlier.retain(|stage| {
                    *stage < self && (stage.step != Step::Seeds || stage.size <= largest)
                });
                earlier
            }
            Step::Count { search, .. } => Self::search(search),
        }
    }

    /// Whether it counts the racks of this theory and size.
    pub fn counts(self, wanted: Theory, size: usize) -> bool {
        matches!(self.step, Step::Count { theory, .. } if theory == wanted && size <= self.size)
    }

    /// The sizes of the skeletons that its jobs find, extend or count over.
    pub(super) fn skeleton_sizes(self) -> RangeInclusive<usize> {
        match self.step {
            Step::Seeds => self.size..=self.size,
            Step::Join { from } => rounds(self.size)
                .find(|rests| *rests.start() == from)
                .expect("a stage is one of the rounds"),
            Step::Count { .. } => LEAST_SKELETON_SIZE..=self.size,
        }
    }

    /// The number of its jobs. It depends on the stage alone.
    pub(super) fn jobs(self) -> u64 {
        let most = match self.step {
            Step::Seeds => seed_parts(self.size) as f64,
            // The skeletons about double in number with each size.
            Step::Join { from } => 2f64.powi(from as i32 - 2),
            Step::Count { .. } => f64::INFINITY,
        };
        (self.cost() / JOB_COST).clamp(1.0, most) as u64
    }

    /// Its rough CPU nanoseconds.
    pub fn cost(self) -> f64 {
        match self.step {
            Step::Seeds => costs::of_seeds(self.size),
            Step::Join { from } => {
                let earlier = rounds(self.size).filter(|rests| *rests.start() < from);
                costs::of_joins(earlier.count(), self.size)
            }
            Step::Count { theory, .. } => costs::of_count(theory, self.size),
        }
    }

    /// Its name in the column `method` of a database, and in a job's message.
    pub fn method(self) -> &'static str {
        match self.step {
            Step::Seeds => "seeds",
            Step::Join { .. } => "joins",
            Step::Count { .. } => "skeletons",
        }
    }

    /// Its text in the column `class`: `seeds`, `skeletons of size 5..6`, or the likes of
    /// `racks; period 2; search 16`.
    pub fn class(self) -> String {
        match self.step {
            Step::Seeds => "seeds".to_owned(),
            Step::Join { .. } => {
                let rests = self.skeleton_sizes();
                format!("skeletons of size {}..{}", rests.start(), rests.end())
            }
            Step::Count {
                theory: Theory { structure, period },
                search,
            } => {
                format!("{structure}; period {period}; search {search}")
            }
        }
    }

    /// The stage with these texts. `None` if the method is that of no stage.
    pub(in crate::counting::jobs) fn parse(
        method: &str,
        size: usize,
        class: &str,
    ) -> Option<Result<Self>> {
        let step = match method {
            "seeds" | "joins" if size > MAX_SIZE_NON_MEDIAL => None,
            "seeds" | "joins" => {
                let is_named = |stage: &Self| {
                    stage.size == size && stage.method() == method && stage.class() == class
                };
                Self::search(size)
                    .into_iter()
                    .find(is_named)
                    .map(|stage| stage.step)
            }
            "skeletons" => read_count(size, class),
            _ => return None,
        };
        Some(checked(step, size, class))
    }
}

fn checked(step: Option<Step>, size: usize, class: &str) -> Result<Stage> {
    let Some(step) = step else {
        refuse!("there is no stage {} of size {size}", quoted(class))
    };
    Ok(Stage { step, size })
}

fn read_count(size: usize, class: &str) -> Option<Step> {
    let [structure, period, search] = class.split("; ").collect::<Vec<_>>().try_into().ok()?;
    let period = period.strip_prefix("period ")?.parse::<u16>().ok()?.into();
    let theory = Theory {
        structure: structure.parse().ok()?,
        period,
    };
    let search = search.strip_prefix("search ")?.parse().ok()?;
    let is_in_range =
        LEAST_SKELETON_SIZE <= size && size <= search && search <= MAX_SIZE_NON_MEDIAL;
    is_in_range.then_some(Step::Count { theory, search })
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let size = self.size;
        match self.step {
            Step::Seeds => write!(f, "the seeds of size {size}"),
            Step::Join { .. } => write!(f, "the joins to the {}, for size {size}", self.class()),
            Step::Count { theory, .. } => write!(f, "all {theory} of size 1..{size}"),
        }
    }
}
