//! Checking a database: its structure, its arithmetic, and its numbers by a second route.

use crate::answer;
use crate::store::{Record, Store, StoredJob, StoredPass, result_checksum};
use crate::{Error, Result};
use medial_core::Method;
use medial_core::jobs::{By, Findings, Job, PartialSum, Pass, Totals, by_other_routes};
use medial_proto::JobId;
use rand::prelude::*;
use rayon::prelude::*;
use std::path::Path;

pub struct VerifyOptions {
    /// The share of the jobs to compute again. With `None`, as many as fit in the budget.
    pub sample: Option<f64>,
    /// Estimated CPU seconds for each of the two kinds of recomputation.
    pub budget: f64,
    /// The sum by fibres checks a pass by cycles up to this size.
    pub reach: usize,
    pub seed: u64,
}

#[derive(Default)]
pub struct Verdict {
    /// What was checked and found right.
    pub checked: Vec<String>,
    pub faults: Vec<String>,
}

impl Verdict {
    fn record(&mut self, faults: Vec<String>, checked: impl FnOnce() -> String) {
        self.checked.extend(faults.is_empty().then(checked));
        self.faults.extend(faults);
    }
}

pub fn verify(database: &Path, options: &VerifyOptions) -> Result<Verdict> {
    let mut verdict = Verdict::default();
    match Store::for_reading(database).and_then(|store| examine(&store, options, &mut verdict)) {
        Err(fault @ Error::Damaged { .. }) => verdict.faults.push(fault.to_string()),
        outcome => outcome?,
    }
    Ok(verdict)
}

fn examine(store: &Store, options: &VerifyOptions, verdict: &mut Verdict) -> Result<()> {
    verdict.record(store.structural_faults()?, || {
        "file: SQLite finds it sound".into()
    });
    let ledger = store.ledger()?;
    let numbered = || ledger.passes.iter().flat_map(StoredPass::numbered);
    let mut done: Vec<(JobId, &StoredJob)> =
        numbered().filter(|(_, job)| job.stamp.is_some()).collect();
    let jobs = numbered().count();
    verdict.record(ledger.damage(), || {
        format!(
            "checksums: {jobs} jobs and {} partial sums are as they were written",
            done.len()
        )
    });

    // Results go missing only by accident, so an unfinished pass is a fault if the last run had finished them all.
    let (finished, unfinished): (Vec<&StoredPass>, Vec<&StoredPass>) =
        ledger.passes.iter().partition(|pass| pass.is_finished());
    if !unfinished.is_empty() {
        let (passes, missing) = (unfinished.len(), jobs - done.len());
        if ledger.last_record == Some(Record::Finished) && ledger.altered.is_empty() {
            verdict.faults.extend(
                numbered()
                    .filter(|(_, job)| job.stamp.is_none())
                    .take(20)
                    .map(|(id, _)| format!("{} has no result", ledger.describe(id))),
            );
        } else {
            verdict
                .checked
                .push(format!("unfinished: {passes} passes lack {missing} results, so their totals were not checked"));
        }
    }
    match answer::totals(store, &finished, By::Orbits)? {
        Err((error, _)) => verdict.faults.push(error.to_string()),
        Ok(totals) => {
            let passes = totals.len();
            verdict.checked.push(format!(
                "totals: in {passes} passes every job is there exactly once, and every division is exact"
            ));
            by_the_other_sum(&totals, options.reach, verdict)?;
            let Findings { covered, faults } = by_other_routes(&totals, options.budget)?;
            verdict.checked.extend(covered);
            verdict.faults.extend(faults);
        }
    }

    done.shuffle(&mut StdRng::seed_from_u64(options.seed));
    let mut budget = options.budget * 1e9;
    let mut affordable = |cost: u64| {
        (cost as f64 <= budget)
            .then(|| budget -= cost as f64)
            .is_some()
    };
    let sample: Vec<(JobId, &StoredJob)> = match options.sample {
        Some(share) => done[..(share * done.len() as f64).ceil() as usize].to_vec(),
        None => done
            .iter()
            .copied()
            .filter(|(_, job)| affordable(job.cost))
            .collect(),
    };
    let faults = recompute(&sample, "the same code", |job| {
        job.run(&job.representatives()?)
    });
    verdict.record(faults, || {
        format!(
            "recomputed: {} of {} jobs, by the same code (seed {})",
            sample.len(),
            done.len(),
            options.seed
        )
    });

    done.retain(|(_, stored)| {
        stored.job.pass.method == Method::Cycles && stored.job.pass.size > options.reach
    });
    if !done.is_empty() {
        by_the_unfolded_sum(&done, options, verdict)?;
    }
    Ok(())
}

/// Compares every pass, orbit by orbit, with fresh ones by the other method.
fn by_the_other_sum(stored: &[Totals], reach: usize, verdict: &mut Verdict) -> Result<()> {
    for (method, other) in [
        (Method::Fibres, Method::Cycles),
        (Method::Cycles, Method::Fibres),
    ] {
        let own = || stored.iter().filter(|totals| totals.pass.method == method);
        let sizes = |pass: Pass| {
            if method == Method::Fibres {
                pass.size..=pass.size
            } else {
                1..=pass.size.min(reach)
            }
        };
        let needs =
            own().flat_map(|totals| sizes(totals.pass).map(|size| (totals.pass.scope, size)));
        let fresh = Pass::covering(needs, other)
            .iter()
            .map(Pass::compute)
            .collect::<medial_core::Result<Vec<Totals>>>()?;
        if let Some(most) = fresh.iter().map(|totals| totals.pass.size).max() {
            let faults = own().flat_map(|own| {
                fresh
                    .iter()
                    .filter_map(|fresh| own.check_against(fresh).err())
            });
            let checked = || {
                format!(
                    "other sum: the sum by {other} confirms the sum by {method}, orbit by orbit, to size {most}"
                )
            };
            verdict.record(faults.map(|fault| fault.to_string()).collect(), checked);
        }
    }
    Ok(())
}

/// Whole jobs that fit in half the budget are compared with the stored sums. In the other half, a short run of cycle
/// types from each other job is computed both ways.
fn by_the_unfolded_sum(
    done: &[(JobId, &StoredJob)],
    options: &VerifyOptions,
    verdict: &mut Verdict,
) -> Result<()> {
    let mut rng = StdRng::seed_from_u64(options.seed);
    let half = options.budget * 1e9 / 2.0;
    let (mut budget, mut whole, mut rest) = (half, Vec::new(), Vec::new());
    for &(id, stored) in done {
        let cost = stored.job.unfolded_cost()? as f64;
        if cost <= budget.min(half / 10.0) {
            budget -= cost;
            whole.push((id, stored));
        } else {
            rest.push((id, &stored.job));
        }
    }
    let faults = recompute(&whole, "the unfolded sum", Job::run_unfolded);
    verdict.record(faults, || {
        format!(
            "unfolded sum: it confirms {} of the {} stored jobs by cycles",
            whole.len(),
            done.len()
        )
    });

    let (mut budget, mut parts) = (budget + half, Vec::new());
    let share = (budget / rest.len() as f64).max(half / 500.0);
    for (id, job) in rest {
        let mut part = Job {
            first: job.first + rng.random_range(0..job.count),
            count: 1,
            ..job.clone()
        };
        part.count = (share as u64 / part.unfolded_cost()?.max(1))
            .clamp(1, job.first + job.count - part.first);
        let cost = part.unfolded_cost()? as f64;
        if cost <= budget.min(10.0 * share) {
            budget -= cost;
            parts.push((id, part));
        }
    }
    let differs = |(_, part): &&(JobId, Job)| {
        part.run(&[])
            .ok()
            .is_none_or(|folded| Ok(folded) != part.run_unfolded())
    };
    let faults = parts
        .par_iter()
        .filter(differs)
        .map(|(id, part)| format!("the folded and unfolded sums differ within job {id} ({part})"));
    if !parts.is_empty() {
        let types: u64 = parts.iter().map(|(_, part)| part.count).sum();
        verdict.record(faults.collect(), || {
            format!(
                "unfolded sum: it equals the folded one on {types} cycle types from {} more jobs",
                parts.len()
            )
        });
    }
    Ok(())
}

fn recompute(
    jobs: &[(JobId, &StoredJob)],
    route: &str,
    run: impl Fn(&Job) -> medial_core::Result<PartialSum> + Sync,
) -> Vec<String> {
    let fault = |&(id, stored): &(JobId, &StoredJob)| {
        let checksum = run(&stored.job)
            .map(|sum| result_checksum(stored.fingerprint, sum.to_string().as_bytes()));
        (checksum.ok() != stored.stamp.map(|stamp| stamp.checksum)).then(|| {
            let mend =
                format!("delete it with \"DELETE FROM results WHERE job = {id}\" and resume");
            format!(
                "{route} contradicts the partial sum of job {id} ({}); {mend}",
                stored.job
            )
        })
    };
    jobs.par_iter().with_max_len(1).filter_map(fault).collect()
}
