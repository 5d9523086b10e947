//! A run's progress, from the lease state or from the database.

use crate::forecast::{Forecast, Magnitude};
use crate::leases::Standing;
use crate::results::older_work;
use crate::store::{Holder, Ledger, MOST_NAMED, Patience, RunOutcome, Store, StoredPass};
use crate::{Error, Result};
use medial_core::Method;
use medial_core::jobs::{AnyPass, Step};
use medial_proto::{JobId, SizeStatus, State, Status};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// The time left is not foretold from a smaller share of the work, which is mostly small sizes.
const LEAST_SHARE_FOR_AN_ESTIMATE: f64 = 0.06;

/// The estimated CPU nanoseconds of some jobs.
#[derive(Clone, Copy, Default)]
struct Work {
    done: u64,
    left: u64,
}

impl Work {
    fn share_done(self) -> f64 {
        if self.left == 0 {
            return 1.0;
        }
        self.done as f64 / (self.done + self.left) as f64
    }
}

/// Which passes share a line of the status: those of one method and size, or all the seeds.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Line {
    Medial(Method, usize),
    Seeds,
    Joins(usize),
    Skeletons(usize),
}

impl Line {
    fn of(pass: AnyPass) -> Self {
        match pass {
            AnyPass::Medial(pass) => Self::Medial(pass.method, pass.size),
            AnyPass::Stage(stage) => match stage.step {
                Step::Seeds => Self::Seeds,
                Step::Join { .. } => Self::Joins(stage.size),
                Step::Count { .. } => Self::Skeletons(stage.size),
            },
        }
    }
}

/// The passes of one line.
#[derive(Default)]
struct SizeSummary {
    status: SizeStatus,
    work: Work,
}

impl SizeSummary {
    /// Takes one of the `standings` for each job of the pass.
    fn add(
        &mut self,
        stored: &StoredPass,
        standings: impl Iterator<Item = Standing>,
        forecast: &Forecast,
    ) {
        let status = &mut self.status;
        // The seeds are planned in the order of their sizes, so the last is the largest.
        status.sizes = match stored.pass {
            AnyPass::Medial(pass) => pass.sizes(),
            AnyPass::Stage(stage) => format!("1..{}", stage.size),
        };
        status.method = stored.pass.method();
        let class = stored.pass.class();
        if !status.passes.contains(&class) {
            status.passes.push(class);
        }
        status.jobs_total += stored.planned_jobs();
        let mut costs_left: BTreeMap<Magnitude, u64> = BTreeMap::new();
        for (job, standing) in stored.jobs.iter().zip(standings) {
            match standing {
                Standing::Done => status.jobs_done += 1,
                Standing::Leased => status.jobs_leased += 1,
                Standing::SetAside => status.jobs_set_aside += 1,
                Standing::Waiting => {}
            }
            if standing == Standing::Done {
                self.work.done += job.cost;
            } else {
                self.work.left += job.cost;
                *costs_left.entry(Magnitude::of(job.cost)).or_default() += job.cost;
            }
        }
        status.cpu_seconds_left += forecast.cpu_seconds(stored.pass, &costs_left);
        // The jobs of a damaged plan have no standing, and count as waiting.
        status.jobs_waiting =
            status.jobs_total - status.jobs_done - status.jobs_leased - status.jobs_set_aside;
    }
}

/// Sums up the jobs of the latest request, given how each job of the ledger stands.
pub(crate) fn summarise(
    state: State,
    ledger: &Ledger,
    mut standings: impl Iterator<Item = Standing>,
) -> Status {
    let mut forecast = Forecast::default();
    for stored in ledger.wanted_passes() {
        forecast.add(stored.pass, stored.planned_jobs(), &stored.timings);
    }
    let mut sizes: BTreeMap<Line, SizeSummary> = BTreeMap::new();
    let mut least_unfinished = usize::MAX;
    for stored in &ledger.passes {
        if !ledger.wants(stored) {
            for _ in standings.by_ref().take(stored.jobs.len()) {}
            continue;
        }
        let summary = sizes.entry(Line::of(stored.pass)).or_default();
        let done_before = summary.status.jobs_done;
        summary.add(stored, &mut standings, &forecast);
        if summary.status.jobs_done - done_before < stored.planned_jobs()
            && let Some(size) = ledger.least_size_awaiting(stored)
        {
            least_unfinished = least_unfinished.min(size);
        }
    }
    let work = Work {
        done: sizes.values().map(|size| size.work.done).sum(),
        left: sizes.values().map(|size| size.work.left).sum(),
    };

    let mut status = Status::default().in_state(state);
    status.work_done = work.share_done();
    status.has_estimate = forecast.is_steady() && status.work_done >= LEAST_SHARE_FOR_AN_ESTIMATE;
    let known = ledger.latest.sizes.range(..least_unfinished).next_back();
    status.counts_known_to = known.map_or(0, |&size| size as u32);
    for summary in sizes.into_values() {
        let mut size = summary.status;
        size.work_done = summary.work.share_done();
        status.cpu_seconds_left += size.cpu_seconds_left;
        status.jobs_total += size.jobs_total;
        status.jobs_done += size.jobs_done;
        status.jobs_leased += size.jobs_leased;
        status.jobs_waiting += size.jobs_waiting;
        status.jobs_set_aside += size.jobs_set_aside;
        status.sizes.push(size);
    }
    status
}

/// The status of a database. The workers of a live run come from its lock file.
pub fn stored_status(database: &Path) -> Result<Status> {
    let holder = Holder::of(database);
    let mut patience = Patience::Long;
    if let Some(holder) = &holder
        && let Some(published) = &holder.status
    {
        // Reading the database would be unsafe in the one case, and add to the wait in the other.
        if holder.beyond_locks || holder.held_up {
            return Ok(published.clone());
        }
        // There is no need to wait long, with that status to fall back on.
        patience = Patience::Short;
    }
    let read = |store: Store| Ok(of_ledger(&store.ledger()?, store.path(), holder));
    match Store::for_reading_with(database, patience).and_then(read) {
        Ok(status) => Ok(status),
        Err(error @ Error::Busy { .. }) => {
            let published = Holder::of(database).and_then(|holder| holder.status);
            published.ok_or(error)
        }
        Err(error) => Err(error),
    }
}

/// The access file of the coordinator that is writing a database, if one is.
pub fn live_access_file(database: &Path) -> Option<PathBuf> {
    Holder::of(database)?.access_file
}

/// `holder` is the database's live writer, if it has one.
pub(crate) fn of_ledger(ledger: &Ledger, database: &Path, holder: Option<Holder>) -> Status {
    let is_finished =
        !ledger.requests.is_empty() && ledger.wanted_passes().all(StoredPass::is_finished);
    let state = if holder.is_some() {
        State::Running
    } else if ledger.last_outcome == Some(RunOutcome::Failed) {
        State::Failed
    } else if is_finished {
        State::Finished
    } else {
        State::Stopped
    };
    let standings = ledger.jobs().map(|(id, job)| match job.stamp {
        Some(_) => Standing::Done,
        None if ledger.set_aside.contains_key(&id) => Standing::SetAside,
        None => Standing::Waiting,
    });
    let mut status = summarise(state, ledger, standings);
    status.older_work = older_work(ledger, database);
    status.warnings = ledger.damage().iter().map(ToString::to_string).collect();
    match holder.and_then(|holder| holder.status) {
        Some(live) => overlay(&mut status, live),
        None => {
            for (&id, reason) in ledger.set_aside.iter().take(MOST_NAMED) {
                status.warnings.push(set_aside_warning(ledger, id, reason));
            }
        }
    }
    status
}

/// The reason is a worker's own text, so it is escaped.
pub(crate) fn set_aside_warning(ledger: &Ledger, id: JobId, reason: &str) -> String {
    let reason = reason.escape_debug();
    match ledger.named(id) {
        Some(job) => format!("{job} was set aside: {reason}"),
        None => format!("job {id} was set aside: {reason}"),
    }
}

/// Adds what only the coordinator knows. Its picture may be a second older than the database.
fn overlay(status: &mut Status, live: Status) {
    for size in &mut status.sizes {
        if let Some(live) = live
            .sizes
            .iter()
            .find(|live| live.sizes == size.sizes && live.method == size.method)
        {
            size.jobs_leased = live.jobs_leased.min(size.jobs_waiting);
            size.jobs_waiting -= size.jobs_leased;
            size.seconds_left = live.seconds_left;
            status.jobs_leased += size.jobs_leased;
        }
    }
    status.jobs_waiting -= status.jobs_leased;
    status.seconds_left = live.seconds_left;
    status.leases_lost = live.leases_lost;
    status.workers = live.workers;
    status.waiting_for = live.waiting_for;
    status.warnings.extend(live.warnings);
}
