//! What a request will cost on this machine.
//!
//! Jobs are drawn with chances in proportion to their estimated costs, and timed. The mean of `time / cost` over the
//! sample, times the sum of all costs, is then an unbiased estimate of the whole, however wrong the costs are.

use crate::store::Store;
use crate::{Request, Result};
use cpu_time::{ProcessTime, ThreadTime};
use medial_core::jobs::{Job, Pass};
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
/// Its multiples fall evenly on the unit interval, however many are taken.
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;

/// What is left to do for a request.
#[derive(Default)]
pub struct Estimate {
    pub jobs: u64,
    pub jobs_done: u64,
    pub cpu_seconds: f64,
}

/// A job that is not done, with its estimated seconds and those of all before it.
struct Open {
    job: Job,
    cost: f64,
    before: f64,
}

impl Request {
    /// Plans the request and times a few of its jobs. It writes nothing.
    pub fn estimate(&self, database: Option<&Path>) -> Result<Estimate> {
        self.check()?;
        let store = database
            .map(Store::for_reading_if_there)
            .transpose()?
            .flatten();
        let mut ledger = store
            .map(|store| store.ledger())
            .transpose()?
            .unwrap_or_default();
        let (mut new, mut plans, mut estimate) =
            (self.passes(&ledger), Vec::new(), Estimate::default());
        for stored in ledger
            .passes
            .drain(..)
            .filter(|stored| !stored.is_damaged())
        {
            if let Some(place) = new.iter().position(|&pass| pass == stored.pass) {
                new.remove(place);
                let (done, open): (Vec<_>, Vec<_>) =
                    stored.jobs.into_iter().partition(|job| job.stamp.is_some());
                estimate.jobs_done += done.len() as u64;
                plans.push(
                    open.into_iter()
                        .map(|stored| (stored.job, stored.cost))
                        .collect(),
                );
            }
        }
        let start = ProcessTime::now();
        plans.extend(
            new.par_iter()
                .map(Pass::plan)
                .collect::<medial_core::Result<Vec<_>>>()?,
        );
        // Adding up the results walks through the same cells as planning does.
        let overhead = 2.0 * start.elapsed().as_secs_f64();

        let (mut open, mut total) = (Vec::new(), 0.0);
        for (job, nanoseconds) in plans.into_iter().flatten() {
            let cost = nanoseconds.max(1) as f64 / 1e9;
            open.push(Open {
                job,
                cost,
                before: total,
            });
            total += cost;
        }
        estimate.jobs = estimate.jobs_done + open.len() as u64;
        if !open.is_empty() {
            estimate.cpu_seconds = overhead + total * slowness(&open, total)?;
        }
        Ok(estimate)
    }
}

/// The ratio of time to cost. Several threads sample at once, since they slow each other in a run too.
fn slowness(open: &[Open], total: f64) -> Result<f64> {
    let budget = (SHARE * total).clamp(LEAST_SECONDS, MOST_SECONDS);
    let threads = rayon::current_num_threads().min(MOST_THREADS);
    let sample = |thread: usize| -> Result<Vec<f64>> {
        let (start, mut ratios) = (ThreadTime::now(), Vec::new());
        let mut point = (thread as f64 + 0.5) / threads as f64;
        while ratios.is_empty() || start.elapsed().as_secs_f64() < budget {
            let Open { job, cost, before } =
                &open[open.partition_point(|open| open.before <= point * total) - 1];
            let (share, place) = (
                (budget / SAMPLES / cost).min(1.0),
                (point * total - before) / cost,
            );
            let measure =
                || extrapolate(job, share, place, budget / SAMPLES).map(|seconds| seconds / cost);
            let mut ratio = measure()?;
            // A stall in a short part is multiplied with it, and would outweigh all the other samples.
            if ratios.is_empty() || ratio > SUSPECT * mean(&ratios) {
                ratio = ratio.min(measure()?);
            }
            ratios.push(ratio);
            point = (point + GOLDEN_RATIO).fract();
        }
        Ok(ratios)
    };
    let ratios = (0..threads)
        .into_par_iter()
        .with_max_len(1)
        .map(sample)
        .collect::<Result<Vec<_>>>()?
        .concat();
    Ok(mean(&ratios))
}

fn mean(numbers: &[f64]) -> f64 {
    numbers.iter().sum::<f64>() / numbers.len() as f64
}

/// A job's seconds, from about `share` of its ranks near `place`, both from 0 to 1. Its set-up is counted once.
fn extrapolate(job: &Job, share: f64, place: f64, allowance: f64) -> Result<f64> {
    let time = |count: u64| -> Result<f64> {
        let skipped = ((job.count - count) as f64 * place) as u64;
        let part = Job {
            first: job.first + skipped.min(job.count - count),
            count,
            ..job.clone()
        };
        let start = ThreadTime::now();
        part.run(&part.representatives()?)?;
        Ok(start.elapsed().as_secs_f64())
    };
    // The first run also fills caches, which a real run pays for only once.
    let cold = time(1)?;
    let one = if cold < MOST_SECONDS / 4.0 {
        time(1)?
    } else {
        cold
    };
    if job.count == 1 {
        return Ok(one);
    }
    let mut count = ((job.count as f64 * share) as u64).clamp(2, job.count);
    loop {
        let several = time(count)?;
        // The slope is noise until the ranks outweigh the set-up.
        if count == job.count || several >= (2.0 * one).max(allowance / 4.0) {
            return Ok(one + (several - one) * (job.count - 1) as f64 / (count - 1) as f64);
        }
        count = count.saturating_mul(4).min(job.count);
    }
}
