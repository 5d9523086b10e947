//! The stored results of the stages that count all racks, and the inputs that they give.

use crate::Result;
use crate::store::{Store, StoredPass};
use crate::totals::{Checked, Doubt};
use medial_core::jobs::{FoundSkeletons, RackTotals, Stage, StageJob, StageResult, Step};
use medial_core::skeletons::{RackCounts, Skeleton};
use medial_proto::JobId;
use std::collections::BTreeMap;

/// Some finished stages, each of whose results was computed from what its prerequisites found.
#[derive(Default)]
pub(crate) struct FinishedStages(BTreeMap<Stage, Vec<FinishedJob>>);

struct FinishedJob {
    job: StageJob,
    result: StageResult,
}

/// The skeletons that a stage has counted over, in order, and the counts over each.
#[derive(Default)]
pub(crate) struct CountsBySkeleton {
    pub skeletons: Vec<Skeleton>,
    pub counts: Vec<RackCounts>,
}

impl FinishedStages {
    /// Reads the stages among these finished passes, which include their prerequisites.
    pub fn read(store: &Store, passes: &[&StoredPass]) -> Result<Checked<Self>> {
        let stages: BTreeMap<Stage, &StoredPass> = passes
            .iter()
            .filter_map(|&stored| Some((stored.pass.stage()?, stored)))
            .collect();
        let mut finished = Self::default();
        for (stage, stored) in stages {
            let mut texts = Vec::new();
            store.partial_sums(stored, |chunk| texts.extend(chunk))?;
            if let Err(doubt) = finished.add(stage, stored, &texts) {
                return Ok(Err(doubt));
            }
        }
        Ok(Ok(finished))
    }

    fn add(&mut self, stage: Stage, stored: &StoredPass, texts: &[String]) -> Checked<()> {
        let found = self.found_before(stage);
        let mut jobs = Vec::new();
        let mut outdated: Vec<JobId> = Vec::new();
        for ((id, job), text) in stored.stage_jobs().zip(texts) {
            let result = StageResult::read(stage, text).map_err(|error| Doubt {
                error,
                suspects: vec![id],
            })?;
            if !job.input(&found).gave(&result) {
                outdated.push(id);
            }
            jobs.push(FinishedJob { job, result });
        }
        let doubt = |why: &str, suspects| Doubt {
            error: medial_core::Error::Arithmetic(format!("the jobs for {stage} {why}")),
            suspects,
        };
        if !outdated.is_empty() {
            return Err(doubt(
                "were given other skeletons than are stored",
                outdated,
            ));
        }
        let parts = jobs.len() as u64;
        let expected = (0..parts).map(|part| StageJob { stage, part, parts });
        if parts == 0 || !expected.eq(jobs.iter().map(|finished| finished.job)) {
            return Err(doubt("leave a gap or overlap", Vec::new()));
        }
        self.0.insert(stage, jobs);
        Ok(())
    }

    /// What the prerequisites of a stage have found, as far as they are here.
    pub fn found_before(&self, stage: Stage) -> FoundSkeletons {
        let earlier = stage.prerequisites();
        let jobs = earlier
            .iter()
            .filter_map(|earlier| self.0.get(earlier))
            .flatten();
        FoundSkeletons::new(jobs.map(|finished| &finished.result))
    }

    pub fn has(&self, stage: Stage) -> bool {
        self.0.contains_key(&stage)
    }

    /// The stages that count.
    pub fn counting(&self) -> impl Iterator<Item = Stage> {
        self.0
            .keys()
            .copied()
            .filter(|stage| matches!(stage.step, Step::Count { .. }))
    }

    /// For one of the stages that count.
    pub fn by_skeleton(&self, stage: Stage) -> CountsBySkeleton {
        let found = self.found_before(stage);
        let mut sorted: BTreeMap<&Skeleton, &RackCounts> = BTreeMap::new();
        for FinishedJob { job, result } in &self.0[&stage] {
            sorted.extend(job.skeletons(&found).zip(result.counts()));
        }
        CountsBySkeleton {
            skeletons: sorted.keys().copied().cloned().collect(),
            counts: sorted.into_values().cloned().collect(),
        }
    }

    /// The totals of the stages that count. Each is compared with the others, and its medial part
    /// with the sum by cycles.
    pub fn totals(&self) -> medial_core::Result<Vec<RackTotals>> {
        let mut all: Vec<RackTotals> = Vec::new();
        for (stage, jobs) in &self.0 {
            let Step::Count { theory, .. } = stage.step else {
                continue;
            };
            let parts = jobs.iter().flat_map(|finished| finished.result.counts());
            let totals = RackTotals::new(theory, stage.size, parts)?;
            for earlier in &all {
                totals.check_against(earlier)?;
            }
            all.push(totals);
        }
        Ok(all)
    }
}
