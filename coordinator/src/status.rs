//! A run's progress, from the lease state or from the database.

use crate::leases::Standing;
use crate::store::{Holder, Ledger, Patience, Record, Store, StoredPass};
use crate::{Error, Result};
use medial_core::Method;
use medial_proto::{JobId, SizeStatus, State, Status};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// Sums up the jobs, given how each stands, in the order of the passes.
pub(crate) fn summarise(
    state: State,
    passes: &[StoredPass],
    mut standings: impl Iterator<Item = Standing>,
) -> Status {
    // For each size: its status, and the estimated cost of its done and of its other jobs.
    let mut sizes: BTreeMap<(Method, usize), (SizeStatus, [u64; 2])> = BTreeMap::new();
    for stored in passes {
        let (size, costs) = sizes
            .entry((stored.pass.method, stored.pass.size))
            .or_default();
        (size.sizes, size.method) = (stored.pass.sizes(), stored.pass.method.to_string());
        size.passes.push(stored.pass.scope.to_string());
        size.jobs_total += stored.ids.end - stored.ids.start;
        for (job, standing) in stored.jobs.iter().zip(&mut standings) {
            size.jobs_done += u64::from(standing == Standing::Done);
            size.jobs_leased += u64::from(standing == Standing::Leased);
            size.jobs_set_aside += u64::from(standing == Standing::SetAside);
            costs[usize::from(standing != Standing::Done)] += job.cost;
        }
    }
    let [done, left] = [0, 1].map(|i| sizes.values().map(|(_, costs)| costs[i]).sum::<u64>());
    // The estimates are scaled to the CPU time that the jobs so far have taken, once that is more than warming up.
    let spent: f64 = passes
        .iter()
        .map(|stored| stored.cpu_nanoseconds as f64)
        .sum();
    let seconds = |cost: u64| cost as f64 / 1e9 * (spent + 1e9) / (done as f64 + 1e9);
    let share = |done: u64, left: u64| {
        if left == 0 {
            1.0
        } else {
            done as f64 / (done + left) as f64
        }
    };
    let mut status = Status {
        work_done: share(done, left),
        cpu_seconds_left: seconds(left),
        ..Status::default().in_state(state)
    };
    for (mut size, [done, left]) in sizes.into_values() {
        size.jobs_waiting =
            size.jobs_total - size.jobs_done - size.jobs_leased - size.jobs_set_aside;
        (size.work_done, size.cpu_seconds_left) = (share(done, left), seconds(left));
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
    let live = holder.as_ref().and_then(|holder| holder.status.clone());
    let out_of_reach = holder
        .as_ref()
        .is_some_and(|holder| holder.beyond_locks || holder.held_up);
    if let Some(status) = live.as_ref().filter(|_| out_of_reach) {
        return Ok(status.clone());
    }
    let patience = if live.is_some() {
        Patience::Short
    } else {
        Patience::Long
    };
    match Store::for_reading_with(database, patience).and_then(|store| store.ledger()) {
        Ok(ledger) => Ok(of(&ledger, holder)),
        Err(error @ Error::Busy { .. }) => Holder::of(database)
            .and_then(|holder| holder.status)
            .ok_or(error),
        Err(error) => Err(error),
    }
}

/// The access file of the coordinator that is writing a database, if one is.
pub fn live_access_file(database: &Path) -> Option<PathBuf> {
    Holder::of(database)?.access_file
}

pub(crate) fn of(ledger: &Ledger, holder: Option<Holder>) -> Status {
    let state = match ledger.last_record {
        _ if holder.is_some() => State::Running,
        Some(Record::Failed) => State::Failed,
        _ if !ledger.requests.is_empty() && ledger.passes.iter().all(StoredPass::is_finished) => {
            State::Finished
        }
        _ => State::Stopped,
    };
    let set_aside: BTreeMap<JobId, &str> = ledger
        .set_aside
        .iter()
        .map(|(job, reason)| (*job, reason.as_str()))
        .collect();
    let standings = ledger
        .passes
        .iter()
        .flat_map(StoredPass::numbered)
        .map(|(id, job)| match job.stamp {
            Some(_) => Standing::Done,
            None if set_aside.contains_key(&id) => Standing::SetAside,
            None => Standing::Waiting,
        });
    let mut status = summarise(state, &ledger.passes, standings);
    status.warnings = ledger.damage();
    if let Some(live) = holder.and_then(|holder| holder.status) {
        overlay(&mut status, live);
    } else {
        let named = |(&id, reason): (&JobId, &&str)| {
            format!(
                "{} was set aside: {}",
                ledger.describe(id),
                reason.escape_debug()
            )
        };
        status.warnings.extend(set_aside.iter().take(20).map(named));
    }
    status
}

/// Adds what only the coordinator knows. Its picture may be a second older than the database.
fn overlay(status: &mut Status, live: Status) {
    for size in &mut status.sizes {
        if let Some(live) = live.sizes.iter().find(|live| live.sizes == size.sizes) {
            size.jobs_leased = live.jobs_leased.min(size.jobs_waiting);
            size.jobs_waiting -= size.jobs_leased;
            size.seconds_left = live.seconds_left;
            status.jobs_leased += size.jobs_leased;
        }
    }
    status.jobs_waiting -= status.jobs_leased;
    (status.seconds_left, status.leases_lost, status.workers) =
        (live.seconds_left, live.leases_lost, live.workers);
    status.waiting_for = live.waiting_for;
    status.warnings.extend(live.warnings);
}
