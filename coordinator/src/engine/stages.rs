//! Holding a stage back until its prerequisites are done, and then giving its jobs their skeletons.
//!
//! Nothing of this is stored: the inputs follow from the stored results, at any moment. So if a
//! result is voided, the later stages wait again, and whatever they computed from other skeletons
//! is voided in turn.

use super::Engine;
use super::job_table::JobTable;
use crate::Result;
use crate::ids::JobIndex;
use crate::leases::{Readiness, Standing};
use crate::store::{Change, Store};
use medial_core::jobs::{FoundSkeletons, Stage, StageInput, StageJob, StageResult};
use std::collections::BTreeMap;

/// The stages that the run wants.
#[derive(Default)]
pub(super) struct Stages {
    /// Each comes after its prerequisites.
    list: Vec<WantedStage>,
    inputs: BTreeMap<JobIndex, StageInput>,
    /// The latest result of each job. It counts only while the job has a stamp.
    results: BTreeMap<JobIndex, StageResult>,
}

struct WantedStage {
    jobs: Vec<(JobIndex, StageJob)>,
    /// Their places in the list.
    prerequisites: Vec<usize>,
    /// How they stood when its jobs were last held back or given their inputs.
    seen: Option<Progress>,
}

/// How some stages stand. A later variant overrules an earlier one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Progress {
    /// The number changes with any of their results.
    Done(u64),
    UnderWay,
    /// One of their jobs was set aside.
    GivenUp,
}

impl Progress {
    fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Done(a), Self::Done(b)) => Self::Done(a.wrapping_add(b)),
            _ => self.max(other),
        }
    }
}

impl Stages {
    /// The stages of the latest request, with their stored results.
    pub fn read(store: &Store, table: &JobTable) -> Result<Self> {
        let passes = table.ledger().wanted_passes();
        let passes: BTreeMap<Stage, _> = passes
            .filter_map(|stored| Some((stored.pass.stage()?, stored)))
            .collect();
        let index = |id| {
            table
                .index(id)
                .expect("the table has the jobs of its ledger")
        };
        let mut stages = Self::default();
        for (&stage, stored) in &passes {
            let earlier = stage.prerequisites();
            let places = passes
                .keys()
                .enumerate()
                .filter(|(_, other)| earlier.contains(other));
            let mut jobs = Vec::new();
            for (id, job) in stored.stage_jobs() {
                jobs.push((index(id), job));
            }
            // Neighbouring parts take alike, so only a shuffled order tells the time left.
            jobs.sort_by_key(|&(job, _)| table.stored(job).fingerprint);
            stages.list.push(WantedStage {
                jobs,
                prerequisites: places.map(|(place, _)| place).collect(),
                seen: None,
            });
            for (id, text) in store.results_so_far(stored)? {
                // One that cannot be read is voided when its stage gets its inputs.
                if let Ok(result) = StageResult::read(stage, &text) {
                    stages.results.insert(index(id), result);
                }
            }
        }
        Ok(stages)
    }

    /// `None` while the job is held back, and for a job of no wanted stage.
    pub fn input(&self, job: JobIndex) -> Option<&StageInput> {
        self.inputs.get(&job)
    }

    /// Whether a result was computed from the input that the job has now.
    pub fn is_current(&self, job: JobIndex, result: &StageResult) -> bool {
        self.input(job).is_some_and(|input| input.gave(result))
    }

    pub fn record(&mut self, job: JobIndex, result: StageResult) {
        self.results.insert(job, result);
    }
}

impl Engine {
    /// Brings every stage into line with how its prerequisites stand.
    pub(super) fn follow_stages(&mut self) {
        let mut progress: Vec<Progress> = Vec::new();
        for place in 0..self.stages.list.len() {
            let stage = &mut self.stages.list[place];
            let earlier = stage.prerequisites.iter().map(|&earlier| progress[earlier]);
            let before = earlier.fold(Progress::Done(0), Progress::and);
            if stage.seen.replace(before) != Some(before) {
                match before {
                    Progress::Done(_) => self.give_inputs(place),
                    Progress::UnderWay => self.hold_back(place, Readiness::Waiting),
                    Progress::GivenUp => self.hold_back(place, Readiness::Unreachable),
                }
            }
            progress.push(before.and(self.progress_of(place)));
        }
    }

    fn progress_of(&self, place: usize) -> Progress {
        let mut progress = Progress::Done(0);
        for &(JobIndex(job), _) in &self.stages.list[place].jobs {
            let slot = &self.leases.slots()[job as usize];
            progress = progress.and(match (slot.standing(), slot.stamp) {
                (Standing::Done, Some(stamp)) => Progress::Done(stamp.checksum),
                (Standing::SetAside, _) => Progress::GivenUp,
                _ => Progress::UnderWay,
            });
        }
        progress
    }

    fn hold_back(&mut self, place: usize, readiness: Readiness) {
        for (job, _) in self.stages.list[place].jobs.clone() {
            self.stages.inputs.remove(&job);
            self.drop_dispute(job);
            self.leases.set_readiness(job, readiness);
        }
    }

    fn give_inputs(&mut self, place: usize) {
        let Stages { list, results, .. } = &self.stages;
        let earlier = list[place]
            .prerequisites
            .iter()
            .flat_map(|&earlier| &list[earlier].jobs);
        let found = FoundSkeletons::new(earlier.map(|(job, _)| &results[job]));
        for (index, job) in list[place].jobs.clone() {
            self.stages.inputs.insert(index, job.input(&found));
            self.drop_dispute(index);
            self.leases.set_readiness(index, Readiness::Ready);
            let is_current = self
                .stages
                .results
                .get(&index)
                .is_some_and(|it| self.stages.is_current(index, it));
            if self.leases.has_result(index) && !is_current {
                self.leases.forget(index);
                self.changes.push(Change::Forget {
                    job: self.jobs.id(index),
                });
            }
        }
    }
}
