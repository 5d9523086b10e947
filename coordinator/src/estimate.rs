//! What a request will cost on this machine.
//!
//! Jobs are drawn with chances in proportion to their estimated costs, and timed. The mean of
//! `time / cost` over the sample, times the sum of all costs, is then an unbiased estimate of the
//! whole, however wrong the costs are.

use crate::plan::Plan;
use crate::store::{Ledger, Store};
use crate::{Request, Result};
use cpu_time::{ProcessTime, ThreadTime};
use medial_core::jobs::{AnyJob, FoundSkeletons, Job, Planned, Stage, Step};
use medial_core::skeletons::Theory;
use medial_core::{MAX_SIZE_NON_MEDIAL, Structure};
use rayon::prelude::*;
use std::path::Path;

/// Each thread samples for this share of the estimated CPU time, within these bounds in seconds.
const SHARE: f64 = 0.25;
const LEAST_SECONDS: f64 = 0.02;
const MOST_SECONDS: f64 = 3.0;
const MOST_THREADS: usize = 4;
/// Long jobs are shortened, so that a thread has time for about this many.
const SAMPLES: f64 = 50.0;
/// A sample this many times the mean so far is timed again.
const SUSPECT: f64 = 2.0;
/// The least size to which the stages are timed.
const LEAST_TRIAL: usize = 10;
/// Its multiples fall evenly on the unit interval, however many are taken.
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;

/// What is left to do for a request.
#[derive(Default)]
pub struct Estimate {
    /// All that it needs, done or not.
    pub jobs: u64,
    pub jobs_done: u64,
    /// For the jobs that are not done.
    pub cpu_seconds: f64,
    /// Whether some of the jobs find skeletons, or count over them.
    pub has_stages: bool,
}

/// The jobs that are not done, laid end to end on a line by their estimated seconds.
#[derive(Default)]
struct OpenJobs {
    jobs: Vec<OpenJob>,
    total: f64,
    /// The estimated seconds of the jobs of stages. They have no inputs yet, and are not on the line.
    in_stages: f64,
    stage_jobs: u64,
}

struct OpenJob {
    job: Job,
    start: f64,
    cost: f64,
}

impl Request {
    /// Plans the request and times a few of its jobs. It writes nothing.
    pub fn estimate(&self, database: Option<&Path>) -> Result<Estimate> {
        self.check()?;
        let mut ledger = Ledger::default();
        if let Some(path) = database
            && let Some(store) = Store::for_reading_if_there(path)?
        {
            ledger = store.ledger()?;
        }

        // A run would plan these again.
        ledger.passes.retain(|stored| !stored.is_damaged());
        let start = ProcessTime::now();
        let plan = Plan::new(self, &ledger, database.is_some())?;
        // Adding up the results walks through the same cells as planning does.
        let overhead = 2.0 * start.elapsed().as_secs_f64();

        let mut estimate = Estimate {
            has_stages: plan.passes.keys().any(|pass| pass.stage().is_some()),
            ..Estimate::default()
        };
        let mut open = OpenJobs::default();
        for stored in ledger.passes {
            if !plan.passes.contains_key(&stored.pass) {
                continue;
            }
            for job in stored.jobs {
                if job.is_done() {
                    estimate.jobs_done += 1;
                } else {
                    open.push(job.job, job.cost);
                }
            }
        }
        for planned in plan.new.into_values().flatten() {
            open.push(planned.job, planned.cost);
        }

        estimate.jobs = estimate.jobs_done + open.jobs.len() as u64 + open.stage_jobs;
        if !open.jobs.is_empty() {
            estimate.cpu_seconds = overhead + open.total * open.slowness()?;
        }
        if open.stage_jobs > 0 {
            estimate.cpu_seconds += open.in_stages * slowness_of_stages(open.in_stages)?;
        }
        Ok(estimate)
    }
}

impl OpenJobs {
    fn push(&mut self, job: AnyJob, nanoseconds: u64) {
        let cost = nanoseconds.max(1) as f64 / 1e9;
        let AnyJob::Medial(job) = job else {
            self.in_stages += cost;
            self.stage_jobs += 1;
            return;
        };
        let start = self.total;
        self.jobs.push(OpenJob { job, start, cost });
        self.total += cost;
    }

    /// The ratio of time to cost. Several threads sample at once, since they slow each other in a
    /// run too.
    fn slowness(&self) -> Result<f64> {
        let threads = rayon::current_num_threads().min(MOST_THREADS);
        let samples = (0..threads)
            .into_par_iter()
            .with_max_len(1)
            .map(|thread| self.sample((thread as f64 + 0.5) / threads as f64))
            .collect::<Result<Vec<Vec<f64>>>>()?;
        Ok(mean(&samples.concat()))
    }

    /// One thread's ratios, at points of the line from this share of its length on.
    fn sample(&self, mut share: f64) -> Result<Vec<f64>> {
        let budget = (SHARE * self.total).clamp(LEAST_SECONDS, MOST_SECONDS);
        let allowance = budget / SAMPLES;
        let start = ThreadTime::now();
        let mut ratios = Vec::new();
        while ratios.is_empty() || start.elapsed().as_secs_f64() < budget {
            let point = share * self.total;
            let open = &self.jobs[self.jobs.partition_point(|open| open.start <= point) - 1];
            let mut ratio = open.extrapolate(point, allowance)? / open.cost;
            // A stall in a short part is multiplied with it, and would outweigh the other samples.
            if ratios.is_empty() || ratio > SUSPECT * mean(&ratios) {
                ratio = ratio.min(open.extrapolate(point, allowance)? / open.cost);
            }
            ratios.push(ratio);
            share = (share + GOLDEN_RATIO).fract();
        }
        Ok(ratios)
    }
}

impl OpenJob {
    /// The job's seconds, from about `allowance` seconds of its ranks near a point of the line.
    ///
    /// The time of `n` ranks is taken to be `setup + each · n`. So the times of one rank and of
    /// several give `each`, and with it the time of them all.
    fn extrapolate(&self, point: f64, allowance: f64) -> Result<f64> {
        let ranks = self.job.count;
        // The first run also fills caches, which a real run pays for only once.
        let mut one = self.time(point, 1)?;
        if one < MOST_SECONDS / 4.0 {
            one = self.time(point, 1)?;
        }
        if ranks == 1 {
            return Ok(one);
        }
        let affordable = ranks as f64 * allowance / self.cost;
        let mut count = (affordable as u64).clamp(2, ranks);
        loop {
            let several = self.time(point, count)?;
            // The slope is noise until the ranks outweigh the set-up.
            let is_long_enough = several >= (2.0 * one).max(allowance / 4.0);
            if count == ranks || is_long_enough {
                let each = (several - one) / (count - 1) as f64;
                return Ok(one + each * (ranks - 1) as f64);
            }
            count = count.saturating_mul(4).min(ranks);
        }
    }

    /// The CPU seconds of so many of its ranks, which lie in the job as the point does in its cost.
    fn time(&self, point: f64, count: u64) -> Result<f64> {
        let others = self.job.count - count;
        let skipped = others as f64 * (point - self.start) / self.cost;
        let part = Job {
            first: self.job.first + others.min(skipped as u64),
            count,
            ..self.job.clone()
        };
        let start = ThreadTime::now();
        part.compute()?;
        Ok(start.elapsed().as_secs_f64())
    }
}

/// The ratio of time to cost for the stages, from a whole count of all quandles to a small size.
fn slowness_of_stages(seconds: f64) -> Result<f64> {
    let budget = (SHARE * seconds).clamp(LEAST_SECONDS, MOST_SECONDS);
    let cost = |size| {
        trial_stages(size)
            .iter()
            .map(|stage| stage.cost() / 1e9)
            .sum::<f64>()
    };
    let size = (LEAST_TRIAL..=MAX_SIZE_NON_MEDIAL)
        .rfind(|&size| cost(size) <= budget)
        .unwrap_or(LEAST_TRIAL);
    let start = ThreadTime::now();
    let mut results = Vec::new();
    for stage in trial_stages(size) {
        let found = FoundSkeletons::new(&results);
        for Planned { job, .. } in stage.plan() {
            results.push(job.run(job.input(&found).bytes())?);
        }
    }
    Ok(start.elapsed().as_secs_f64() / cost(size))
}

fn trial_stages(size: usize) -> Vec<Stage> {
    let theory = Theory {
        structure: Structure::Quandles,
        period: 0,
    };
    let mut stages = Stage::search(size);
    stages.push(Stage {
        step: Step::Count {
            theory,
            search: size,
        },
        size,
    });
    stages
}

fn mean(numbers: &[f64]) -> f64 {
    numbers.iter().sum::<f64>() / numbers.len() as f64
}
