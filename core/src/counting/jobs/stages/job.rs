//! One job of a stage, and the skeletons that travel with it.

use super::result::{Found, StageResult};
use super::stage::{Stage, Step};
use crate::counting::jobs::Planned;
use crate::error::refuse;
use crate::skeletons::{Counter, JoinedLast, Joiner, Skeleton, find_seeds, seed_parts};
use crate::{Error, MAX_SIZE_NON_MEDIAL, Result};
use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;
use twox_hash::XxHash3_64;

/// Stands between the skeletons to extend and the orbits to join to them.
const ORBITS_FOLLOW: &str = "\norbits:\n";

/// Every `parts`-th item of a stage, from the item `part` on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StageJob {
    /// What it is a part of.
    pub stage: Stage,
    /// From 0.
    pub part: u64,
    /// The number of the stage's jobs.
    pub parts: u64,
}

/// The skeletons that some stages have found, in order and each once.
#[derive(Default)]
pub struct FoundSkeletons {
    all: Vec<Skeleton>,
    /// Those that can be an orbit of a larger one.
    homogeneous: Vec<Skeleton>,
}

impl FoundSkeletons {
    /// Gathers the results of the stages of a search.
    pub fn new<'a>(results: impl IntoIterator<Item = &'a StageResult>) -> Self {
        let all: BTreeSet<&Skeleton> = results
            .into_iter()
            .flat_map(StageResult::skeletons)
            .collect();
        let can_be_an_orbit =
            |found: &&Skeleton| 2 * found.size() <= MAX_SIZE_NON_MEDIAL && found.is_homogeneous();
        Self {
            homogeneous: all
                .iter()
                .copied()
                .filter(can_be_an_orbit)
                .cloned()
                .collect(),
            all: all.into_iter().cloned().collect(),
        }
    }

    /// Those that a stage extends or counts over.
    pub fn taken_by(&self, stage: Stage) -> impl Iterator<Item = &Skeleton> {
        let sizes = stage.skeleton_sizes();
        let is_taken = move |found: &&Skeleton| {
            stage.step != Step::Seeds
                && sizes.contains(&found.size())
                && found.least_rack_size() <= stage.size
        };
        self.all.iter().filter(is_taken)
    }
}

/// What a job needs of the earlier stages: skeletons, one on each line.
#[derive(Clone, Debug, Default)]
pub struct StageInput {
    text: Arc<str>,
    /// How many of them the job extends or counts over.
    skeletons: usize,
}

impl StageInput {
    /// What travels with the job.
    pub fn bytes(&self) -> &[u8] {
        self.text.as_bytes()
    }

    /// Whether this result was computed from it.
    pub fn gave(&self, result: &StageResult) -> bool {
        let has_every_count = match &result.found {
            Found::Skeletons(_) => true,
            Found::Counts(counts) => counts.len() == self.skeletons,
        };
        result.input_digest == XxHash3_64::oneshot(self.bytes()) && has_every_count
    }
}

impl Stage {
    /// The jobs, which share its cost equally.
    pub fn plan(self) -> Vec<Planned<StageJob>> {
        let parts = self.jobs();
        let cost = (self.cost() as u64 / parts).max(1);
        let mut plan = Vec::new();
        for part in 0..parts {
            let job = StageJob {
                stage: self,
                part,
                parts,
            };
            plan.push(Planned { job, cost });
        }
        plan
    }
}

impl StageJob {
    fn share<T>(self, items: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
        items
            .skip(self.part as usize)
            .step_by(self.parts.max(1) as usize)
    }

    /// The skeletons that it extends or counts over.
    pub fn skeletons(self, found: &FoundSkeletons) -> impl Iterator<Item = &Skeleton> {
        self.share(found.taken_by(self.stage))
    }

    /// Its input, given what the prerequisites of its stage have found.
    pub fn input(self, found: &FoundSkeletons) -> StageInput {
        let own: Vec<String> = self.skeletons(found).map(Skeleton::to_string).collect();
        let mut text = own.join("\n");
        if let Step::Join { .. } = self.stage.step {
            let largest = self.largest_orbit();
            let fits = |orbit: &&Skeleton| {
                orbit.size() <= largest && orbit.least_rack_size() <= self.stage.size
            };
            let orbits: Vec<String> = found
                .homogeneous
                .iter()
                .filter(fits)
                .map(Skeleton::to_string)
                .collect();
            text += ORBITS_FOLLOW;
            text += &orbits.join("\n");
        }
        StageInput {
            text: text.into(),
            skeletons: own.len(),
        }
    }

    fn largest_orbit(self) -> usize {
        let largest = |rest_size| JoinedLast::Smallest.largest_orbit(rest_size, self.stage.size);
        self.stage.skeleton_sizes().map(largest).max().unwrap_or(0)
    }

    /// Computes it from the bytes of its [`input`](Self::input), which are checked first.
    pub fn run(self, input: &[u8]) -> Result<StageResult> {
        if self.part >= self.parts {
            refuse!("impossible job: {self}");
        }
        let text = str::from_utf8(input)
            .map_err(|_| Error::Input("the skeletons of a job are no text".into()))?;
        let (own, orbits) = text.split_once(ORBITS_FOLLOW).unwrap_or((text, ""));
        let own = read_skeletons(own)?;
        let Stage { step, size } = self.stage;
        if !own
            .iter()
            .all(|skeleton| self.stage.skeleton_sizes().contains(&skeleton.size()))
        {
            refuse!("a skeleton does not belong to its job ({self})");
        }
        let found = match step {
            Step::Seeds => Found::Skeletons(find_seeds(size, self.share(0..seed_parts(size)))),
            Step::Join { .. } => {
                let joiner = Joiner::new(size, JoinedLast::Smallest, &read_skeletons(orbits)?);
                let joined: BTreeSet<Skeleton> =
                    own.iter().flat_map(|rest| joiner.extend(rest)).collect();
                Found::Skeletons(joined.into_iter().collect())
            }
            Step::Count { theory, .. } => {
                let mut counter = Counter::new(theory, size);
                Found::Counts(
                    own.iter()
                        .map(|skeleton| counter.count(skeleton))
                        .collect::<Result<_>>()?,
                )
            }
        };
        Ok(StageResult {
            input_digest: XxHash3_64::oneshot(input),
            found,
        })
    }
}

fn read_skeletons(text: &str) -> Result<Vec<Skeleton>> {
    text.lines().map(str::parse).collect()
}

impl fmt::Display for StageJob {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}, part {} of {}", self.stage, self.part, self.parts)
    }
}
