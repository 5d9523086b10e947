//! Computing a sample of the stored jobs again: by the same code, which finds a faulty machine,
//! and by the unfolded sum, which finds a faulty formula. Costs are estimated CPU nanoseconds.

use super::{Check, Fault, Route, Verification, VerifyOptions};
use crate::Result;
use crate::stages::FinishedStages;
use crate::store::{Ledger, NamedJob, StoredJob, result_checksum};
use medial_core::Method;
use medial_core::jobs::{AnyJob, FoundSkeletons, Job, Stage};
use medial_proto::JobId;
use rand::prelude::*;
use rayon::prelude::*;
use std::collections::BTreeMap;

/// So that no one job uses up the budget, at least so many whole ones must fit in it.
const FEWEST_WHOLE_JOBS: f64 = 10.0;
/// The budget for parts of jobs is spread over about so many at most.
const MOST_PARTS: f64 = 500.0;
/// A single cycle type may cost so many times the share of a part.
const LARGEST_OVERRUN: f64 = 10.0;

/// A job that has a result.
#[derive(Clone, Copy)]
struct DoneJob<'a> {
    id: JobId,
    stored: &'a StoredJob,
}

pub(super) fn check_samples(
    ledger: &Ledger,
    stages: &FinishedStages,
    options: &VerifyOptions,
    report: &mut Verification,
) -> Result<()> {
    // The job of a stage can be computed again once its skeletons are known to be the stored ones.
    let has_input = |stored: &StoredJob| {
        stored
            .job
            .pass()
            .stage()
            .is_none_or(|stage| stages.has(stage))
    };
    let mut done: Vec<DoneJob> = ledger
        .jobs()
        .filter(|(_, stored)| stored.is_done() && has_input(stored))
        .map(|(id, stored)| DoneJob { id, stored })
        .collect();
    done.shuffle(&mut StdRng::seed_from_u64(options.seed));

    let budget = options.budget * 1e9;
    let sample = match options.sample {
        Some(share) => {
            let wanted = (share * done.len() as f64).ceil() as usize;
            done.iter().copied().take(wanted).collect()
        }
        None => within_budget(&done, budget),
    };
    let check = Check::Recomputed {
        jobs: sample.len(),
        of: done.len(),
        seed: options.seed,
    };
    let mut found: BTreeMap<Stage, FoundSkeletons> = BTreeMap::new();
    for stage in sample
        .iter()
        .filter_map(|done| done.stored.job.pass().stage())
    {
        found
            .entry(stage)
            .or_insert_with(|| stages.found_before(stage));
    }
    let by_the_same_code = |job: &AnyJob| match job {
        AnyJob::Medial(job) => Ok(job.compute()?.to_string()),
        AnyJob::Stage(job) => Ok(job.run(job.input(&found[&job.stage]).bytes())?.to_string()),
    };
    report.record(check, recompute(&sample, Route::SameCode, by_the_same_code));

    // Within the reach, the sum by fibres has checked the totals in full.
    done.retain(|done| {
        let pass = done.stored.job.pass().medial();
        pass.is_some_and(|pass| pass.method == Method::Cycles && pass.size > options.reach)
    });
    if !done.is_empty() {
        by_the_unfolded_sum(&done, budget, options.seed, report)?;
    }
    Ok(())
}

/// Takes each job in turn that the rest of the budget can pay for.
fn within_budget<'a>(jobs: &[DoneJob<'a>], mut budget: f64) -> Vec<DoneJob<'a>> {
    let mut sample = Vec::new();
    for &job in jobs {
        let cost = job.stored.cost as f64;
        if cost <= budget {
            budget -= cost;
            sample.push(job);
        }
    }
    sample
}

/// Whole jobs that fit in half the budget are compared with the stored sums. With the rest of it,
/// a short run of cycle types from each other job is computed both ways.
fn by_the_unfolded_sum(
    done: &[DoneJob],
    budget: f64,
    seed: u64,
    report: &mut Verification,
) -> Result<()> {
    let half = budget / 2.0;
    let mut unspent = half;
    let mut whole = Vec::new();
    let mut too_costly = Vec::new();
    for &job in done {
        let cost = slice(&job.stored.job).unfolded_cost()? as f64;
        if cost <= unspent.min(half / FEWEST_WHOLE_JOBS) {
            unspent -= cost;
            whole.push(job);
        } else {
            too_costly.push(job);
        }
    }
    let check = Check::UnfoldedJobs {
        jobs: whole.len(),
        of: done.len(),
    };
    let unfolded = |job: &AnyJob| Ok(slice(job).run_unfolded()?.to_string());
    report.record(check, recompute(&whole, Route::UnfoldedSum, unfolded));

    unspent += half;
    let share = (unspent / too_costly.len() as f64).max(half / MOST_PARTS);
    let mut rng = StdRng::seed_from_u64(seed);
    let mut parts = Vec::new();
    for DoneJob { id, stored } in too_costly {
        let part = random_part(slice(&stored.job), share, &mut rng)?;
        let cost = part.unfolded_cost()? as f64;
        if cost <= unspent.min(LARGEST_OVERRUN * share) {
            unspent -= cost;
            parts.push(NamedJob {
                id,
                job: AnyJob::Medial(part),
            });
        }
    }
    if !parts.is_empty() {
        let check = Check::UnfoldedParts {
            cycle_types: parts.iter().map(|part| slice(&part.job).count).sum(),
            jobs: parts.len(),
        };
        let differing = parts
            .into_par_iter()
            .filter(|part| !sums_agree(slice(&part.job)));
        report.record(check, differing.map(Fault::FoldDiffers).collect());
    }
    Ok(())
}

fn slice(job: &AnyJob) -> &Job {
    match job {
        AnyJob::Medial(job) => job,
        AnyJob::Stage(_) => unreachable!("only jobs by cycles go to the unfolded sum"),
    }
}

/// A run of at least one of the job's cycle types, whose unfolded sum has about this cost.
fn random_part(job: &Job, cost: f64, rng: &mut StdRng) -> Result<Job> {
    let skipped = rng.random_range(0..job.count);
    let mut part = Job {
        first: job.first + skipped,
        count: 1,
        ..job.clone()
    };
    let affordable = cost as u64 / part.unfolded_cost()?.max(1);
    part.count = affordable.clamp(1, job.count - skipped);
    Ok(part)
}

fn sums_agree(job: &Job) -> bool {
    match (job.run(&[]), job.run_unfolded()) {
        (Ok(folded), Ok(unfolded)) => folded == unfolded,
        _ => false,
    }
}

/// A fault for each of the jobs whose stored sum this route does not give.
fn recompute(
    jobs: &[DoneJob],
    route: Route,
    compute: impl Fn(&AnyJob) -> medial_core::Result<String> + Sync,
) -> Vec<Fault> {
    jobs.par_iter()
        .with_max_len(1)
        .filter(|done| !compute(&done.stored.job).is_ok_and(|sum| is_stored(done.stored, &sum)))
        .map(|done| Fault::WrongSum {
            job: done.stored.named(done.id),
            route,
        })
        .collect()
}

fn is_stored(stored: &StoredJob, sum: &str) -> bool {
    // The stored sum is not in memory, but it was found to fit its checksum.
    let checksum = result_checksum(stored.fingerprint, sum.as_bytes());
    stored.stamp.is_some_and(|stamp| stamp.checksum == checksum)
}
