//! Reading the database, with every checksum checked.
//!
//! Anyone can edit the file, so a value of the wrong type is no error here. It is read as 0 or as
//! `?`, and then fails the checksum that covers it.

use super::Store;
use super::checksum::result_checksum;
use super::ledger::{
    Claim, Count, LatestRequest, Ledger, RunOutcome, Stamp, StoredPass, StoredWorker,
};
use crate::ids::WorkerId;
use crate::plan::Jobs;
use crate::{Error, Result};
use medial_core::jobs::{AnyPass, JobFields, Planned};
use medial_core::{Family, Method};
use medial_proto::JobId;
use rusqlite::{Row, params};
use std::ops::Range;

/// Rows read in one transaction: a few milliseconds' worth, so that no reader holds up the writer.
const CHUNK: usize = 10_000;
/// The same for the results of the sum by cycles, which have up to 160 long numbers, and for
/// those of the stages.
const CHUNK_OF_LONG_RESULTS: usize = 250;
/// No checksum covers a job's cost, so it is kept small enough to add up without overflow.
const LARGEST_COST: u64 = 1 << 40;

/// A row of the table `passes`.
struct PassRow {
    id: u64,
    pass: AnyPass,
    ids: Range<u64>,
    checksum: u64,
}

impl Store {
    /// Reads all but the partial sums into memory.
    pub fn ledger(&self) -> Result<Ledger> {
        let mut ledger = Ledger::default();
        // A request is committed with its passes, so each that is read first has its passes.
        for count in self.rows("SELECT size, class FROM requests", read_count)? {
            ledger
                .requests
                .push(count.map_err(|error| self.damaged(error))?);
        }
        ledger.latest = self.latest_request()?;
        let query = "SELECT id, method, size, class, first_job, jobs, checksum FROM passes \
                     ORDER BY id";
        for row in self.rows(query, read_pass_row)? {
            let row = row.map_err(|error| self.damaged(error))?;
            let stored = self.read_pass(row, &mut ledger.altered)?;
            ledger.passes.push(stored);
        }
        // Format 1 has no such table.
        if self.with(|sql| sql.table_exists(None, "laws"))? {
            let law = |row: &Row| (text(row, 0).to_owned(), text(row, 1).to_owned());
            let laws = self.rows("SELECT meaning, written FROM laws", law)?;
            ledger.laws.extend(laws);
        }
        let worker = |row: &Row| StoredWorker {
            id: worker_id(row, 0),
            name: text(row, 1).into(),
            version: text(row, 2).into(),
            caught: bits(row, 3) != 0,
        };
        ledger.workers = self.rows("SELECT id, name, version, caught FROM workers", worker)?;
        let reason = |row: &Row| (JobId(natural(row, 0)), text(row, 1).to_owned());
        let set_aside = self.rows("SELECT job, reason FROM set_aside", reason)?;
        ledger.set_aside.extend(set_aside);
        let query = "SELECT outcome FROM runs ORDER BY id DESC LIMIT 1";
        let outcomes = self.rows(query, |row| RunOutcome::named(text(row, 0)))?;
        ledger.last_outcome = outcomes.into_iter().next().flatten();
        if ledger.latest.sizes.is_empty() {
            ledger.latest = ledger.infer_latest_request();
        }
        Ok(ledger)
    }

    /// It is empty in formats 1 and 2.
    fn latest_request(&self) -> Result<LatestRequest> {
        let mut latest = LatestRequest::default();
        if !self.with(|sql| sql.table_exists(None, "latest_request"))? {
            return Ok(latest);
        }
        // Sizes and ids start at 1, and a null is read as 0.
        let read = |row: &Row| (natural(row, 0) as usize, natural(row, 1));
        for (size, pass) in self.rows("SELECT size, pass FROM latest_request", read)? {
            if pass == 0 {
                latest.sizes.insert(size);
            } else {
                latest.passes.insert(pass, (size > 0).then_some(size));
            }
        }
        Ok(latest)
    }

    fn read_pass(&self, row: PassRow, altered: &mut Vec<JobId>) -> Result<StoredPass> {
        let plan = self.read_plan(row.pass, &row.ids)?;
        let mut stored = StoredPass::new(row.id, row.pass, row.ids.start, plan);
        // If rows are missing, there are now fewer jobs than ids.
        stored.ids = row.ids;
        stored.recorded_checksum = row.checksum;
        if stored.is_damaged() || stored.checksum() != row.checksum {
            stored.jobs.clear();
        } else {
            self.read_stamps(&mut stored, altered)?;
        }
        Ok(stored)
    }

    fn read_plan(&self, pass: AnyPass, ids: &Range<u64>) -> Result<Jobs> {
        let query =
            "SELECT orbits, fibres, base, first, count, cost FROM jobs WHERE id >= ?1 AND id < ?2";
        let mut plan = Vec::new();
        self.scan(query, ids, CHUNK, |row| {
            let job = pass.job(JobFields {
                orbits: natural(row, 0) as usize,
                fibres: text(row, 1),
                base: text(row, 2),
                first: natural(row, 3),
                count: natural(row, 4),
            });
            let cost = natural(row, 5).clamp(1, LARGEST_COST);
            plan.push(Planned { job, cost });
        })?;
        Ok(plan)
    }

    /// Marks the jobs whose results fit their checksums as done, and adds the others to `altered`.
    fn read_stamps(&self, pass: &mut StoredPass, altered: &mut Vec<JobId>) -> Result<()> {
        let query = "SELECT job, partial_sum, checksum, worker, auditor, cpu_nanoseconds \
                     FROM results WHERE job >= ?1 AND job < ?2";
        let ids = pass.ids.clone();
        self.scan(query, &ids, results_in_a_chunk(pass.pass), |row| {
            let id = natural(row, 0);
            let checksum = bits(row, 2);
            let job = &mut pass.jobs[(id - ids.start) as usize];
            if result_checksum(job.fingerprint, text(row, 1).as_bytes()) != checksum {
                altered.push(JobId(id));
                return;
            }
            job.stamp = Some(Stamp {
                checksum,
                worker: worker_id(row, 3),
                audited: bits(row, 4) != 0,
            });
            pass.timings.record(job.cost, natural(row, 5));
        })
    }

    /// Hands over the partial sums of a finished pass in order, a chunk at a time. Each is checked
    /// again, since the file may have changed after the ledger was read.
    pub fn partial_sums(&self, pass: &StoredPass, mut take: impl FnMut(Vec<String>)) -> Result<()> {
        let query = "SELECT partial_sum, checksum FROM results WHERE job >= ?1 AND job < ?2";
        let chunk = results_in_a_chunk(pass.pass);
        let mut first = pass.ids.start;
        for jobs in pass.jobs.chunks(chunk) {
            let ids = first..first + jobs.len() as u64;
            let mut sums = Vec::with_capacity(jobs.len());
            self.scan(query, &ids, chunk, |row| {
                let sum = text(row, 0);
                let next_job = &jobs[sums.len()];
                if result_checksum(next_job.fingerprint, sum.as_bytes()) == bits(row, 1) {
                    sums.push(sum.to_owned());
                }
            })?;
            if sums.len() != jobs.len() {
                return Err(Error::Failed(format!(
                    "the partial sums for {} changed while in use; try again",
                    pass.pass
                )));
            }
            take(sums);
            first = ids.end;
        }
        Ok(())
    }

    /// The results of a pass that fit their checksums, in order.
    pub fn results_so_far(&self, pass: &StoredPass) -> Result<Vec<(JobId, String)>> {
        let query = "SELECT job, partial_sum, checksum FROM results WHERE job >= ?1 AND job < ?2";
        let mut results = Vec::new();
        self.scan(query, &pass.ids, results_in_a_chunk(pass.pass), |row| {
            let id = natural(row, 0);
            let job = &pass.jobs[(id - pass.ids.start) as usize];
            if result_checksum(job.fingerprint, text(row, 1).as_bytes()) == bits(row, 2) {
                results.push((JobId(id), text(row, 1).to_owned()));
            }
        })?;
        Ok(results)
    }

    /// The results that contradict each other.
    pub fn disputes(&self) -> Result<Vec<(JobId, Claim)>> {
        self.rows("SELECT job, worker, checksum FROM disputes", |row| {
            let claim = Claim {
                worker: worker_id(row, 1),
                checksum: bits(row, 2),
            };
            (JobId(natural(row, 0)), claim)
        })
    }

    /// What SQLite finds wrong with the file, and the rows that belong to nothing.
    pub fn structural_faults(&self) -> Result<Vec<String>> {
        const STRAY_ROWS: &str = "
            SELECT 'job ' || id || ' belongs to no pass' FROM jobs WHERE NOT EXISTS (
                SELECT 1 FROM passes WHERE passes.id = jobs.pass
                    AND jobs.id >= first_job AND jobs.id < first_job + passes.jobs)
            UNION ALL
            SELECT 'a result belongs to job ' || job || ', which does not exist' FROM results
                WHERE job NOT IN (SELECT id FROM jobs)
            LIMIT 10";
        let description = |row: &Row| text(row, 0).to_owned();
        let mut faults = self.rows("PRAGMA integrity_check(10)", description)?;
        // That is SQLite's one row for a sound file.
        faults.retain(|fault| fault != "ok");
        faults.extend(self.rows(STRAY_ROWS, description)?);
        Ok(faults)
    }

    fn rows<T>(&self, query: &str, read: impl Fn(&Row) -> T) -> Result<Vec<T>> {
        self.with(|sql| {
            let mut statement = sql.prepare(query)?;
            statement.query_map([], |row| Ok(read(row)))?.collect()
        })
    }

    /// Visits the rows of these ids in order, with a transaction for each `chunk` of them.
    /// The query takes the start and the end of a range.
    fn scan(
        &self,
        query: &str,
        ids: &Range<u64>,
        chunk: usize,
        mut visit: impl FnMut(&Row),
    ) -> Result<()> {
        self.with(|sql| {
            let mut statement = sql.prepare_cached(query)?;
            for start in ids.clone().step_by(chunk) {
                let end = ids.end.min(start + chunk as u64);
                let mut rows = statement.query(params![start as i64, end as i64])?;
                while let Some(row) = rows.next()? {
                    visit(row);
                }
            }
            Ok(())
        })
    }
}

fn results_in_a_chunk(pass: AnyPass) -> usize {
    match pass.medial().map(|pass| pass.method) {
        Some(Method::Fibres) => CHUNK,
        Some(Method::Cycles) | None => CHUNK_OF_LONG_RESULTS,
    }
}

fn read_count(row: &Row) -> medial_core::Result<Count> {
    let size = natural(row, 0) as usize;
    Method::Cycles.check(size)?;
    let family = Family::parse(text(row, 1))?;
    Ok(Count { size, family })
}

fn read_pass_row(row: &Row) -> medial_core::Result<PassRow> {
    let pass = AnyPass::parse(text(row, 1), natural(row, 2) as usize, text(row, 3))?;
    let first_job = natural(row, 4);
    let jobs = natural(row, 5).min(u32::MAX.into());
    Ok(PassRow {
        id: natural(row, 0),
        pass,
        ids: first_job..first_job + jobs,
        checksum: bits(row, 6),
    })
}

/// A column that should hold a natural number.
fn natural(row: &Row, column: usize) -> u64 {
    bits(row, column).cast_signed().max(0).cast_unsigned()
}

/// A column that should hold 64 bits, which SQLite keeps as a signed integer.
fn bits(row: &Row, column: usize) -> u64 {
    let value = row.get_ref_unwrap(column);
    value.as_i64().unwrap_or(0).cast_unsigned()
}

fn text<'a>(row: &'a Row, column: usize) -> &'a str {
    row.get_ref_unwrap(column).as_str().unwrap_or("?")
}

fn worker_id(row: &Row, column: usize) -> WorkerId {
    WorkerId(natural(row, column) as u32)
}
