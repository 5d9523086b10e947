//! Passes, jobs and totals of either method: those of the medial sums, and the stages that count
//! all racks. A database and a message hold both in the same fields.

use super::assemble::{needs, rows};
use super::stages::{RackTotals, Stage, StageJob};
use super::{By, Job, Pass, Planned, Row, Totals};
use crate::skeletons::{Grade, LEAST_SKELETON_SIZE, Theory};
use crate::{Family, Result};
use num_bigint::BigUint;
use std::collections::BTreeMap;
use std::fmt;

/// The job format that has the stages.
const FORMAT_OF_STAGES: u32 = 3;

/// A set of jobs that is planned and finished as a whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum AnyPass {
    /// A Burnside sum over medial racks.
    Medial(Pass),
    /// A stage of the count of all racks.
    Stage(Stage),
}

/// A job of an [`AnyPass`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum AnyJob {
    /// A slice of a Burnside sum.
    Medial(Job),
    /// A part of a stage.
    Stage(StageJob),
}

/// What tells a job from the others of its pass. The job of a stage has only `first`, which is its
/// part, and `count`, which is the number of parts.
#[derive(Clone, Copy, Debug, Default)]
pub struct JobFields<'a> {
    /// As in [`Job::orbits`].
    pub orbits: usize,
    /// As in [`Job::fibres`].
    pub fibres: &'a str,
    /// As in [`Job::base`].
    pub base: &'a str,
    /// As in [`Job::first`].
    pub first: u64,
    /// As in [`Job::count`].
    pub count: u64,
}

impl AnyPass {
    /// Reads its [`method`](Self::method), [`size`](Self::size) and [`class`](Self::class).
    pub fn parse(method: &str, size: usize, class: &str) -> Result<Self> {
        if let Some(stage) = Stage::parse(method, size, class) {
            return stage.map(Self::Stage);
        }
        let pass = Pass {
            method: method.parse()?,
            size,
            scope: class.parse()?,
        };
        pass.check()?;
        Ok(Self::Medial(pass))
    }

    /// `fibres`, `cycles`, `seeds`, `joins` or `skeletons`.
    pub fn method(&self) -> String {
        match self {
            Self::Medial(pass) => pass.method.to_string(),
            Self::Stage(stage) => stage.method().to_owned(),
        }
    }

    /// Its size, or its largest size.
    pub fn size(&self) -> usize {
        match self {
            Self::Medial(pass) => pass.size,
            Self::Stage(stage) => stage.size,
        }
    }

    /// What it counts or finds.
    pub fn class(&self) -> String {
        match self {
            Self::Medial(pass) => pass.scope.to_string(),
            Self::Stage(stage) => stage.class(),
        }
    }

    /// The sum, if it is one over medial racks.
    pub fn medial(self) -> Option<Pass> {
        match self {
            Self::Medial(pass) => Some(pass),
            Self::Stage(_) => None,
        }
    }

    /// The stage, if it is one.
    pub fn stage(self) -> Option<Stage> {
        match self {
            Self::Medial(_) => None,
            Self::Stage(stage) => Some(stage),
        }
    }

    /// The oldest job format in which a worker can serve it.
    pub fn job_format(&self) -> u32 {
        self.medial()
            .map_or(FORMAT_OF_STAGES, |pass| pass.job_format())
    }

    /// Its jobs.
    pub fn plan(&self) -> Result<Vec<Planned<AnyJob>>> {
        match self {
            Self::Medial(pass) => Ok(AnyJob::of_plan(pass.plan()?, AnyJob::Medial)),
            Self::Stage(stage) => Ok(AnyJob::of_plan(stage.plan(), AnyJob::Stage)),
        }
    }

    /// The jobs that format 1 has for it, if that format plans it in its own way.
    pub fn plan_in_first_format(&self) -> Option<Vec<Planned<AnyJob>>> {
        let plan = self.medial()?.plan_in_first_format()?;
        Some(AnyJob::of_plan(plan, AnyJob::Medial))
    }

    /// Its job with these fields, which are checked when the job is run.
    pub fn job(self, fields: JobFields) -> AnyJob {
        match self {
            Self::Medial(pass) => AnyJob::Medial(Job {
                pass,
                orbits: fields.orbits,
                fibres: fields.fibres.into(),
                base: fields.base.into(),
                first: fields.first,
                count: fields.count,
            }),
            Self::Stage(stage) => AnyJob::Stage(StageJob {
                stage,
                part: fields.first,
                parts: fields.count,
            }),
        }
    }
}

impl AnyJob {
    /// The same plan, with its jobs as values of this type.
    fn of_plan<J>(plan: Vec<Planned<J>>, variant: fn(J) -> Self) -> Vec<Planned<Self>> {
        let convert = |planned: Planned<J>| Planned {
            job: variant(planned.job),
            cost: planned.cost,
        };
        plan.into_iter().map(convert).collect()
    }

    /// What it is a part of.
    pub fn pass(&self) -> AnyPass {
        match self {
            Self::Medial(job) => AnyPass::Medial(job.pass),
            Self::Stage(job) => AnyPass::Stage(job.stage),
        }
    }

    /// What is stored and sent of it, beside its pass.
    pub fn fields(&self) -> JobFields<'_> {
        match self {
            Self::Medial(job) => JobFields {
                orbits: job.orbits,
                fibres: &job.fibres,
                base: &job.base,
                first: job.first,
                count: job.count,
            },
            Self::Stage(job) => JobFields {
                first: job.part,
                count: job.parts,
                ..JobFields::default()
            },
        }
    }

    /// The text of its result, given the representatives or the skeletons that travel with it.
    pub fn run(&self, input: &[u8]) -> Result<String> {
        Ok(match self {
            Self::Medial(job) => job.run(input)?.to_string(),
            Self::Stage(job) => job.run(input)?.to_string(),
        })
    }
}

impl fmt::Display for AnyPass {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Medial(pass) => pass.fmt(f),
            Self::Stage(stage) => stage.fmt(f),
        }
    }
}

impl fmt::Display for AnyJob {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Medial(job) => job.fmt(f),
            Self::Stage(job) => job.fmt(f),
        }
    }
}

/// The theory whose racks must be counted over their skeletons for one size of a family, if any.
pub fn theory_needed(family: Family, size: usize) -> Option<Theory> {
    family.theory().filter(|_| size >= LEAST_SKELETON_SIZE)
}

/// Whether these passes, once finished, give one size of a family.
pub fn is_covered(family: Family, size: usize, passes: &[AnyPass]) -> bool {
    let mut scopes = needs(family, size);
    let has_sums = scopes.all(|(scope, size)| {
        passes
            .iter()
            .filter_map(|pass| pass.medial())
            .any(|pass| pass.covers(scope, size))
    });
    let has_stage = |theory| {
        passes
            .iter()
            .filter_map(|pass| pass.stage())
            .any(|stage| stage.counts(theory, size))
    };
    has_sums && theory_needed(family, size).is_none_or(has_stage)
}

/// What some finished passes give.
#[derive(Clone, Debug, Default)]
pub struct AllTotals {
    /// Those of the medial sums.
    pub medial: Vec<Totals>,
    /// Those of the stages that count.
    pub racks: Vec<RackTotals>,
}

impl AllTotals {
    /// The count of one size and family: its medial members, and then the others. There is one row
    /// by size, or else the rows that are not zero. `None` if a pass that it needs is missing.
    pub fn rows(&self, family: Family, size: usize, by: By) -> Option<Vec<Row>> {
        let medial = rows(family, size, by, &self.medial)?;
        let Some(theory) = theory_needed(family, size) else {
            return Some(medial);
        };
        assert!(by != By::Fibres, "only medial racks have fibres");
        let racks = self
            .racks
            .iter()
            .find(|racks| racks.theory == theory && size <= racks.size)?;
        let mut counts: BTreeMap<Option<usize>, BigUint> = medial
            .into_iter()
            .map(|row| (row.orbits, row.count))
            .collect();
        for orbits in family.orbits.up_to(size) {
            let count = racks.non_medial(Grade { size, orbits });
            if count > 0 {
                let key = (by == By::Orbits).then_some(orbits);
                *counts.entry(key).or_default() += count;
            }
        }
        let row = |(orbits, count)| Row {
            orbits,
            fibres: None,
            count,
        };
        Some(counts.into_iter().map(row).collect())
    }
}
