//! Reading the database into memory, with every checksum checked.

use super::Store;
use super::checksum::{fingerprint, pass_seed, plan_checksum, result_checksum};
use crate::ids::WorkerId;
use crate::{Error, Result};
use medial_core::jobs::{Job, Pass};
use medial_core::{Family, Method};
use medial_proto::{JobId, State};
use rusqlite::{Row, params};
use std::collections::BTreeMap;
use std::ops::Range;

/// Rows read in one transaction: a few milliseconds' worth, so that a reader never holds up the writer.
const CHUNK: u64 = 10_000;
/// The same for the results of the sum by cycles, which have up to 160 long numbers.
const CHUNK_BY_CYCLES: u64 = 250;

#[derive(Default)]
pub(crate) struct Ledger {
    pub requests: Vec<(usize, Family)>,
    /// For what a set of laws comes to: the laws as they were first written, one on each line.
    pub laws: BTreeMap<String, String>,
    pub passes: Vec<StoredPass>,
    pub workers: Vec<StoredWorker>,
    /// Jobs whose partial sums fail their checksums. They count as not done.
    pub altered: Vec<JobId>,
    pub last_record: Option<Record>,
    pub set_aside: Vec<(JobId, String)>,
}

/// What the column `runs.outcome` keeps of the state in which a run ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Record {
    Finished,
    /// The request is done, but other passes are not.
    Answered,
    Stopped,
    Failed,
}

impl Record {
    pub fn of(state: State, every_pass_done: bool) -> Self {
        match state {
            State::Finished if every_pass_done => Self::Finished,
            State::Finished => Self::Answered,
            State::Failed => Self::Failed,
            State::Queued
            | State::Running
            | State::Interrupted
            | State::Stopped
            | State::OutOfTime => Self::Stopped,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Finished => "finished",
            Self::Answered => "answered",
            Self::Stopped => "stopped",
            Self::Failed => "failed",
        }
    }

    fn named(name: &str) -> Option<Self> {
        [Self::Finished, Self::Answered, Self::Stopped, Self::Failed]
            .into_iter()
            .find(|record| record.name() == name)
    }
}

pub(crate) struct StoredPass {
    pub id: u64,
    pub pass: Pass,
    /// The ids of its jobs.
    pub ids: Range<u64>,
    /// Empty if the rows of the plan fail their checksum.
    pub jobs: Vec<StoredJob>,
    pub cpu_nanoseconds: u64,
    /// The checksum of its plan, as the database has it.
    pub(super) recorded_checksum: u64,
}

pub(crate) struct StoredJob {
    pub job: Job,
    pub cost: u64,
    pub fingerprint: u64,
    pub stamp: Option<Stamp>,
}

/// What is remembered of a stored result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stamp {
    pub checksum: u64,
    pub worker: WorkerId,
    pub audited: bool,
}

/// A worker's result for a job whose results differ.
#[derive(Clone, Copy)]
pub(crate) struct Claim {
    pub worker: WorkerId,
    pub checksum: u64,
}

pub(crate) struct StoredWorker {
    pub id: WorkerId,
    pub name: String,
    pub caught: bool,
}

impl StoredPass {
    pub(super) fn new(id: u64, pass: Pass, first_job: u64, plan: Vec<(Job, u64)>) -> Self {
        let seed = pass_seed(&pass);
        let stored = |(job, cost): (Job, u64)| StoredJob {
            fingerprint: fingerprint(seed, &job),
            job,
            cost,
            stamp: None,
        };
        let ids = first_job..first_job + plan.len() as u64;
        Self {
            id,
            pass,
            ids,
            jobs: plan.into_iter().map(stored).collect(),
            cpu_nanoseconds: 0,
            recorded_checksum: 0,
        }
    }

    pub(super) fn checksum(&self) -> u64 {
        plan_checksum(self.jobs.iter().map(|job| job.fingerprint))
    }

    fn chunk(&self) -> u64 {
        if self.pass.method == Method::Cycles {
            CHUNK_BY_CYCLES
        } else {
            CHUNK
        }
    }

    pub fn is_damaged(&self) -> bool {
        self.jobs.len() as u64 != self.ids.end - self.ids.start
    }

    pub fn is_finished(&self) -> bool {
        !self.is_damaged() && self.jobs.iter().all(|job| job.stamp.is_some())
    }

    /// Whether it would be finished but for some of these jobs, which are in order.
    pub fn lacks_only(&self, ids: &[JobId]) -> bool {
        !self.is_finished()
            && self
                .numbered()
                .all(|(id, job)| job.stamp.is_some() || ids.binary_search(&id).is_ok())
    }

    pub fn numbered(&self) -> impl Iterator<Item = (JobId, &StoredJob)> {
        self.ids.clone().map(JobId).zip(&self.jobs)
    }
}

impl Ledger {
    /// The job's id and what it computes.
    pub fn describe(&self, id: JobId) -> String {
        let pass = self.passes.iter().find(|pass| pass.ids.contains(&id.0));
        let job = pass.and_then(|pass| pass.jobs.get((id.0 - pass.ids.start) as usize));
        job.map_or_else(
            || format!("job {id}"),
            |stored| format!("job {id} ({})", stored.job),
        )
    }

    /// A line for each thing that fails its checksum.
    pub fn damage(&self) -> Vec<String> {
        const NAMED: usize = 20;
        let plans = self.passes.iter().filter(|pass| pass.is_damaged());
        let plans = plans.map(|pass| format!("the stored jobs for {} were altered", pass.pass));
        let sums = self
            .altered
            .iter()
            .take(NAMED)
            .map(|&id| format!("the partial sum of {} was altered", self.describe(id)));
        let more = (self.altered.len() > NAMED).then(|| {
            format!(
                "{} more partial sums were altered",
                self.altered.len() - NAMED
            )
        });
        plans.chain(sums).chain(more).collect()
    }
}

/// A column that should hold a natural number. Anything else comes out as 0, and fails a checksum.
fn natural(row: &Row, column: usize) -> u64 {
    bits(row, column).cast_signed().max(0).cast_unsigned()
}

fn bits(row: &Row, column: usize) -> u64 {
    row.get_ref_unwrap(column)
        .as_i64()
        .unwrap_or(0)
        .cast_unsigned()
}

fn text<'a>(row: &'a Row, column: usize) -> &'a str {
    row.get_ref_unwrap(column).as_str().unwrap_or("?")
}

impl Store {
    pub fn ledger(&self) -> Result<Ledger> {
        let damaged = |error: medial_core::Error| Error::Damaged {
            name: self.name.clone(),
            fault: error.to_string(),
        };
        let mut ledger = Ledger::default();
        // Requests are read first, and committed with their passes, so every request read has its passes.
        for (size, family) in self.rows("SELECT size, class FROM requests", |row| {
            (natural(row, 0) as usize, Family::parse(text(row, 1)))
        })? {
            Method::Cycles.check(size).map_err(damaged)?;
            ledger.requests.push((size, family.map_err(damaged)?));
        }
        let header = |row: &Row| {
            let pass = Pass {
                method: text(row, 1).parse()?,
                size: natural(row, 2) as usize,
                scope: text(row, 3).parse()?,
            };
            let ids = natural(row, 4)..natural(row, 4) + natural(row, 5).min(u32::MAX.into());
            pass.check()
                .map(|()| (natural(row, 0), pass, ids, bits(row, 6)))
        };
        for header in self.rows(
            "SELECT id, method, size, class, first_job, jobs, checksum FROM passes ORDER BY id",
            header,
        )? {
            let (id, pass, ids, checksum) = header.map_err(damaged)?;
            let mut stored = StoredPass {
                ids: ids.clone(),
                recorded_checksum: checksum,
                ..StoredPass::new(id, pass, ids.start, self.read_plan(pass, &ids)?)
            };
            if stored.is_damaged() || stored.checksum() != checksum {
                stored.jobs.clear();
            } else {
                self.stamp(&mut stored, &mut ledger.altered)?;
            }
            ledger.passes.push(stored);
        }
        if self.with(|sql| sql.table_exists(None, "laws"))? {
            let law = |row: &Row| (text(row, 0).to_owned(), text(row, 1).to_owned());
            ledger
                .laws
                .extend(self.rows("SELECT meaning, written FROM laws", law)?);
        }
        let worker = |row: &Row| StoredWorker {
            id: WorkerId(natural(row, 0) as u32),
            name: text(row, 1).into(),
            caught: bits(row, 2) != 0,
        };
        ledger.workers = self.rows("SELECT id, name, caught FROM workers", worker)?;
        ledger.set_aside = self.rows("SELECT job, reason FROM set_aside", |row| {
            (JobId(natural(row, 0)), text(row, 1).into())
        })?;
        let outcomes = self.rows("SELECT outcome FROM runs ORDER BY id DESC LIMIT 1", |row| {
            Record::named(text(row, 0))
        })?;
        ledger.last_record = outcomes.into_iter().next().flatten();
        Ok(ledger)
    }

    fn read_plan(&self, pass: Pass, ids: &Range<u64>) -> Result<Vec<(Job, u64)>> {
        let mut plan = Vec::new();
        self.scan(
            "SELECT orbits, fibres, base, first, count, cost FROM jobs WHERE id >= ?1 AND id < ?2",
            ids,
            CHUNK,
            |row| {
                let (orbits, first, count) =
                    (natural(row, 0) as usize, natural(row, 3), natural(row, 4));
                let job = Job {
                    pass,
                    orbits,
                    fibres: text(row, 1).into(),
                    base: text(row, 2).into(),
                    first,
                    count,
                };
                plan.push((job, natural(row, 5).clamp(1, 1 << 40)));
            },
        )?;
        Ok(plan)
    }

    fn stamp(&self, pass: &mut StoredPass, altered: &mut Vec<JobId>) -> Result<()> {
        let query = "SELECT job, partial_sum, checksum, worker, auditor, cpu_nanoseconds FROM results WHERE job >= ?1 AND job < ?2";
        self.scan(query, &pass.ids.clone(), pass.chunk(), |row| {
            let (id, checksum) = (natural(row, 0), bits(row, 2));
            let job = &mut pass.jobs[(id - pass.ids.start) as usize];
            if result_checksum(job.fingerprint, text(row, 1).as_bytes()) == checksum {
                job.stamp = Some(Stamp {
                    checksum,
                    worker: WorkerId(natural(row, 3) as u32),
                    audited: bits(row, 4) != 0,
                });
                pass.cpu_nanoseconds = pass.cpu_nanoseconds.saturating_add(natural(row, 5));
            } else {
                altered.push(JobId(id));
            }
        })
    }

    /// Hands over the partial sums of a finished pass in order, some at a time, each checked again as it is read.
    pub fn partial_sums(&self, pass: &StoredPass, mut take: impl FnMut(Vec<String>)) -> Result<()> {
        let query = "SELECT partial_sum, checksum FROM results WHERE job >= ?1 AND job < ?2";
        for (jobs, start) in pass
            .jobs
            .chunks(pass.chunk() as usize)
            .zip(pass.ids.clone().step_by(pass.chunk() as usize))
        {
            let mut sums = Vec::with_capacity(jobs.len());
            self.scan(
                query,
                &(start..start + jobs.len() as u64),
                pass.chunk(),
                |row| {
                    let sum = text(row, 0);
                    if result_checksum(jobs[sums.len()].fingerprint, sum.as_bytes()) == bits(row, 1)
                    {
                        sums.push(sum.to_owned());
                    }
                },
            )?;
            if sums.len() != jobs.len() {
                return Err(Error::Failed(format!(
                    "the partial sums for {} changed while in use; try again",
                    pass.pass
                )));
            }
            take(sums);
        }
        Ok(())
    }

    /// The results that contradict each other.
    pub fn disputes(&self) -> Result<Vec<(JobId, Claim)>> {
        self.rows("SELECT job, worker, checksum FROM disputes", |row| {
            (
                JobId(natural(row, 0)),
                Claim {
                    worker: WorkerId(natural(row, 1) as u32),
                    checksum: bits(row, 2),
                },
            )
        })
    }

    /// What SQLite finds wrong with the file, and the rows that belong to nothing.
    pub fn structural_faults(&self) -> Result<Vec<String>> {
        let mut faults = self.rows("PRAGMA integrity_check(10)", |row| text(row, 0).to_owned())?;
        faults.retain(|fault| fault != "ok");
        let strays = "SELECT 'job ' || id || ' belongs to no pass' FROM jobs WHERE NOT EXISTS (SELECT 1 FROM passes \
                          WHERE passes.id = jobs.pass AND jobs.id >= first_job AND jobs.id < first_job + passes.jobs) \
                      UNION ALL SELECT 'a result belongs to job ' || job || ', which does not exist' FROM results \
                          WHERE job NOT IN (SELECT id FROM jobs) LIMIT 10";
        faults.extend(self.rows(strays, |row| text(row, 0).to_owned())?);
        Ok(faults)
    }

    fn rows<T>(&self, query: &str, read: impl Fn(&Row) -> T) -> Result<Vec<T>> {
        self.with(|sql| {
            sql.prepare(query)?
                .query_map([], |row| Ok(read(row)))?
                .collect()
        })
    }

    fn scan(
        &self,
        query: &str,
        ids: &Range<u64>,
        chunk: u64,
        mut visit: impl FnMut(&Row),
    ) -> Result<()> {
        self.with(|sql| {
            let mut statement = sql.prepare_cached(query)?;
            for start in ids.clone().step_by(chunk as usize) {
                let mut rows =
                    statement.query(params![start as i64, ids.end.min(start + chunk) as i64])?;
                while let Some(row) = rows.next()? {
                    visit(row);
                }
            }
            Ok(())
        })
    }
}
