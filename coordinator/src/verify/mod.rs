//! Checking a database: its structure, its arithmetic, and its numbers by a second route.
//!
//! This file checks the rows and the totals, `recompute` a sample of the jobs, and `skeletons` the
//! count of all racks. `report` has what they return, and `verdict` sums it up. Read `examine`
//! first: it is the list of the checks.

mod recompute;
mod report;
mod skeletons;
mod verdict;

pub use report::{
    Check, Fault, Route, SkeletonCheck, SkeletonRoute, Unchecked, UnfinishedPasses, Verification,
};

pub use verdict::SizesChecked;

use crate::stages::FinishedStages;
use crate::store::{Ledger, MOST_NAMED, RunOutcome, Store, StoredPass};
use crate::{Error, Result, totals};
use medial_core::Method;
use medial_core::jobs::{AnyPass, By, Covered, Pass, Totals, by_other_routes};
use std::collections::BTreeSet;
use std::path::Path;

/// How much [`verify`] computes again.
pub struct VerifyOptions {
    /// The share of the jobs to compute again, from 0 to 1. With `None`, as many as fit in the
    /// budget.
    pub sample: Option<f64>,
    /// Estimated CPU seconds for each of the two kinds of recomputation.
    pub budget: f64,
    /// The sum by fibres checks a pass by cycles up to this size.
    pub reach: usize,
    /// Chooses the sample.
    pub seed: u64,
}

/// Checks a database without changing it. Damage is a fault in the report, and no error.
pub fn verify(database: &Path, options: &VerifyOptions) -> Result<Verification> {
    let mut report = Verification::default();
    match examine(database, options, &mut report) {
        Ok(()) => {}
        Err(damage @ Error::Damaged { .. }) => {
            report.faults.push(Fault::Unreadable(damage));
            report.unchecked.push(Unchecked::Totals);
        }
        Err(error) => return Err(error),
    }
    Ok(report)
}

fn examine(database: &Path, options: &VerifyOptions, report: &mut Verification) -> Result<()> {
    let store = Store::for_reading(database)?;
    let structure = store.structural_faults()?.into_iter().map(Fault::Structure);
    report.record(Check::File, structure.collect());

    let ledger = store.ledger()?;
    report.versions = versions(&ledger);
    check_rows(&ledger, report);

    let finished: Vec<&StoredPass> = ledger.finished_passes().collect();
    match totals::add_up(&store, &finished, By::Orbits)? {
        Ok(totals) => {
            let passes = finished.len();
            if passes > 0 {
                report.checked.push(Check::Totals { passes });
            }
            for racks in &totals.racks {
                report.checked.push(Check::MedialPart {
                    theory: racks.theory,
                    size: racks.size,
                });
            }
            let totals = totals.medial;
            report.has_every_total = has_every_total(&ledger);
            by_the_other_sum(&totals, Method::Fibres, options.reach, report)?;
            by_the_other_sum(&totals, Method::Cycles, options.reach, report)?;
            by_second_routes(&without_smaller(&totals), options.budget, report)?;
        }
        Err(doubt) => {
            report.faults.push(Fault::Arithmetic(doubt.error));
            report.unchecked.push(Unchecked::Totals);
        }
    }
    // A doubt about the stages has been reported with the totals.
    let stages = FinishedStages::read(&store, &finished)?.unwrap_or_default();
    skeletons::by_second_routes(&stages, options.budget, report)?;
    recompute::check_samples(&ledger, &stages, options, report)?;
    report.sizes = SizesChecked::new(&ledger, report, options.reach);
    Ok(())
}

/// Those of the programs whose results are stored. Each is a worker's own text, so it is escaped.
fn versions(ledger: &Ledger) -> Vec<String> {
    let stamps = ledger.jobs().filter_map(|(_, job)| job.stamp);
    let authors: BTreeSet<_> = stamps.map(|stamp| stamp.worker).collect();
    let workers = ledger.workers.iter().filter(|it| authors.contains(&it.id));
    let versions: BTreeSet<String> = workers
        .map(|worker| worker.version.escape_debug().to_string())
        .collect();
    versions.into_iter().collect()
}

/// Leaves out each pass by cycles that a larger one repeats. The two were found to agree, so the
/// budget is better spent on the larger.
fn without_smaller(all: &[Totals]) -> Vec<Totals> {
    let is_repeated = |pass: Pass| {
        let mut others = all.iter().map(|totals| totals.pass);
        let repeats = |other: Pass| {
            other.method == pass.method && other.scope == pass.scope && other.size > pass.size
        };
        pass.method == Method::Cycles && others.any(repeats)
    };
    let kept = all.iter().filter(|totals| !is_repeated(totals.pass));
    kept.cloned().collect()
}

/// Reports the rows that fail their checksums, and the results that are missing.
fn check_rows(ledger: &Ledger, report: &mut Verification) {
    let jobs = ledger.jobs().count();
    let results = ledger.jobs().filter(|(_, job)| job.is_done()).count();
    let altered = ledger.damage().into_iter().map(Fault::Altered);
    report.record(Check::Checksums { jobs, results }, altered.collect());

    let unfinished = UnfinishedPasses {
        passes: ledger.passes.len() - ledger.finished_passes().count(),
        missing_results: jobs - results,
    };
    if unfinished.passes == 0 {
        return;
    }
    report.unchecked.push(Unchecked::Unfinished(unfinished));
    // Results go missing only by accident, so that is a fault if the last run had them all.
    if ledger.last_outcome == Some(RunOutcome::Finished) && ledger.altered.is_empty() {
        let missing = ledger.jobs().filter(|(_, job)| !job.is_done());
        for (id, job) in missing.take(MOST_NAMED) {
            report.faults.push(Fault::MissingResult(job.named(id)));
        }
    } else {
        report.checked.push(Check::Unfinished(unfinished));
    }
}

/// A run that was killed before it stored its request has left none, and no total either.
fn has_every_total(ledger: &Ledger) -> bool {
    let finished: Vec<AnyPass> = ledger.finished_passes().map(|stored| stored.pass).collect();
    let mut requests = ledger.requests.iter();
    !ledger.requests.is_empty() && requests.all(|count| count.is_covered_by(&finished))
}

/// Compares every pass by `method`, orbit by orbit, with fresh ones by the other method.
fn by_the_other_sum(
    all: &[Totals],
    method: Method,
    reach: usize,
    report: &mut Verification,
) -> Result<()> {
    let stored: Vec<&Totals> = all.iter().filter(|it| it.pass.method == method).collect();
    let mut needs = Vec::new();
    for &&Totals { pass, .. } in &stored {
        let sizes = match method {
            Method::Fibres => pass.size..=pass.size,
            Method::Cycles => 1..=pass.size.min(reach),
        };
        needs.extend(sizes.map(|size| (pass.scope, size)));
    }
    let other = match method {
        Method::Fibres => Method::Cycles,
        Method::Cycles => Method::Fibres,
    };
    let mut fresh = Vec::new();
    for pass in Pass::covering(needs, other) {
        fresh.push(pass.compute()?);
    }
    let Some(size) = fresh.iter().map(|totals| totals.pass.size).max() else {
        return Ok(());
    };

    let mut faults = Vec::new();
    for stored in stored {
        for fresh in &fresh {
            if let Err(disagreement) = stored.check_against(fresh) {
                faults.push(Fault::Arithmetic(disagreement));
            }
        }
    }
    let check = Check::OtherSum {
        stored: method,
        other,
        size,
    };
    report.record(check, faults);
    Ok(())
}

fn by_second_routes(totals: &[Totals], budget: f64, report: &mut Verification) -> Result<()> {
    let findings = by_other_routes(totals, budget)?;
    for covered in findings.covered {
        if let Covered::Strata(strata) = &covered {
            for unmet in &strata.unmet {
                report.unchecked.push(Unchecked::Strata {
                    pass: strata.pass,
                    unmet: unmet.clone(),
                });
            }
        }
        report.checked.push(Check::SecondRoute(covered));
    }
    for discrepancy in findings.faults {
        report.faults.push(Fault::SecondRoute(discrepancy));
    }
    Ok(())
}
