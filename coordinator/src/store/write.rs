//! Writing to the database. Each call is one durable transaction.

use super::Store;
use super::ledger::{Claim, Count, LatestRequest, Ledger, RunOutcome, StoredPass};
use super::lock::Holder;
use super::open::MIGRATION;
use crate::ids::WorkerId;
use crate::{Error, Request, Result, Setting};
use medial_proto::JobId;
use rusqlite::{Connection, OptionalExtension, ToSql, Transaction, TransactionBehavior, params};

/// One change to a row.
pub(crate) enum Change {
    /// A worker has called for the first time.
    Worker {
        id: WorkerId,
        name: String,
        version: String,
    },
    /// A job is done.
    Result {
        job: JobId,
        partial_sum: String,
        checksum: u64,
        worker: WorkerId,
        cpu_nanoseconds: u64,
    },
    /// A second computation has confirmed its result.
    Audited { job: JobId, auditor: WorkerId },
    /// Its result is void.
    Forget { job: JobId },
    /// This is one of its results, which differ.
    Dispute { job: JobId, claim: Claim },
    /// The coordinator has ruled on those.
    Settled { job: JobId },
    /// A worker was wrong.
    Caught { worker: WorkerId },
    /// This run has given a job up.
    SetAside { job: JobId, reason: String },
    /// This run has ended.
    End(RunOutcome),
}

impl Store {
    /// Starts a run: records the request and its `new` passes, and clears away what failed its
    /// checksum.
    pub fn begin_run(
        &mut self,
        ledger: &Ledger,
        request: &Request,
        new: &[StoredPass],
    ) -> Result<()> {
        let run = self.transact(|sql| {
            sql.execute_batch(MIGRATION)?;
            for stored in new {
                write_pass(sql, stored)?;
            }
            write_request(sql, request)?;
            write_latest_request(sql, &ledger.latest)?;
            for &job in &ledger.altered {
                apply(sql, &Change::Forget { job })?;
            }
            // Each run tries them afresh.
            sql.execute("DELETE FROM set_aside", [])?;
            let owner = Holder::me().to_string();
            sql.execute("INSERT INTO runs (owner) VALUES (?)", [owner])?;
            Ok(sql.last_insert_rowid())
        })?;
        self.run = Some(run);
        Ok(())
    }

    /// It is past any stray row too, which could otherwise be taken for a part of a new pass.
    pub fn first_free_job(&self, ledger: &Ledger) -> Result<u64> {
        let query = "SELECT max((SELECT ifnull(max(id), 0) FROM jobs), \
                                (SELECT ifnull(max(job), 0) FROM results))";
        let last_row: i64 = self.with(|sql| sql.query_one(query, [], |row| row.get(0)))?;
        let ends = ledger.passes.iter().map(|pass| pass.ids.end);
        Ok(ends.fold(last_row.unsigned_abs() + 1, u64::max))
    }

    /// Plans a pass again over its altered rows. A result is kept if its checksum fits the job that
    /// takes its place.
    pub fn restore(&self, damaged: &StoredPass) -> Result<()> {
        let pass = damaged.pass;
        let in_its_place = |plan| StoredPass::new(damaged.id, pass, damaged.ids.start, plan);
        // A database of format 2 may hold passes that format 1 planned. Only the checksum tells.
        let restored = match pass.plan_in_first_format().map(in_its_place) {
            Some(old) if old.checksum() == damaged.recorded_checksum => old,
            _ => in_its_place(pass.plan()?),
        };
        if restored.ids != damaged.ids {
            return Err(self.damaged(format!("the jobs for {pass} cannot be restored")));
        }
        self.transact(|sql| write_pass(sql, &restored))
    }

    /// Stores all of the changes, in their order, or none.
    pub fn commit(&self, changes: &[Change]) -> Result<()> {
        self.transact(|sql| {
            for change in changes {
                apply(sql, change)?;
            }
            Ok(())
        })
    }

    fn transact<T>(&self, work: impl FnOnce(&Connection) -> rusqlite::Result<T>) -> Result<T> {
        // Readers are waited for first, so that no work is done in vain.
        let transaction =
            Transaction::new_unchecked(&self.connection, TransactionBehavior::Exclusive)
                .map_err(|error| self.explain(&error))?;
        self.check_is_newest_run()?;
        let value = self.with(work)?;
        transaction.commit().map_err(|error| self.explain(&error))?;
        Ok(value)
    }

    /// A writer that was frozen may wake to find that another has taken over.
    fn check_is_newest_run(&self) -> Result<()> {
        let Some(run) = self.run else {
            return Ok(());
        };
        let successor: Option<String> = self.with(|sql| {
            let query = "SELECT owner FROM runs WHERE id > ? ORDER BY id DESC";
            let mut statement = sql.prepare_cached(query)?;
            statement.query_row([run], |row| row.get(0)).optional()
        })?;
        match successor {
            None => Ok(()),
            Some(owner) => Err(Error::TakenOver {
                name: self.name.clone(),
                holder: owner.escape_debug().to_string(),
            }),
        }
    }
}

fn write_request(sql: &Connection, request: &Request) -> rusqlite::Result<()> {
    let mut insert = sql.prepare("INSERT OR IGNORE INTO requests VALUES (?, ?)")?;
    for Count { size, family } in request.counts() {
        insert.execute(params![size as i64, family.to_string()])?;
    }
    let Setting { family, laws } = &request.setting;
    if !laws.is_empty() {
        let row = [family.laws().to_string(), laws.join("\n")];
        // Two laws may come to the same for medial racks, and only one of them suit the others.
        let statement = if request.classes.iter().all(|class| class.is_medial()) {
            "INSERT OR IGNORE INTO laws VALUES (?, ?)"
        } else {
            "INSERT OR REPLACE INTO laws VALUES (?, ?)"
        };
        sql.execute(statement, row)?;
    }
    Ok(())
}

fn write_latest_request(sql: &Connection, latest: &LatestRequest) -> rusqlite::Result<()> {
    sql.execute("DELETE FROM latest_request", [])?;
    let mut insert = sql.prepare("INSERT INTO latest_request VALUES (?, ?)")?;
    for &size in &latest.sizes {
        insert.execute(params![size as i64, None::<i64>])?;
    }
    for (&pass, least_size) in &latest.passes {
        insert.execute(params![least_size.map(|size| size as i64), pass as i64])?;
    }
    Ok(())
}

fn write_pass(sql: &Connection, stored: &StoredPass) -> rusqlite::Result<()> {
    let pass_id = stored.id as i64;
    sql.execute(
        "INSERT OR REPLACE INTO passes VALUES (?, ?, ?, ?, ?, ?, ?)",
        params![
            pass_id,
            stored.pass.method(),
            stored.pass.size() as i64,
            stored.pass.class(),
            stored.ids.start as i64,
            stored.jobs.len() as i64,
            stored.checksum() as i64,
        ],
    )?;
    let mut insert =
        sql.prepare_cached("INSERT OR REPLACE INTO jobs VALUES (?, ?, ?, ?, ?, ?, ?, ?)")?;
    for (JobId(id), stored) in stored.numbered() {
        let job = stored.job.fields();
        insert.execute(params![
            id as i64,
            pass_id,
            job.orbits as i64,
            job.fibres,
            job.base,
            job.first as i64,
            job.count as i64,
            stored.cost as i64,
        ])?;
    }
    Ok(())
}

fn apply(sql: &Connection, change: &Change) -> rusqlite::Result<()> {
    let run = |statement: &str, values: &[&dyn ToSql]| {
        sql.prepare_cached(statement)?.execute(values)?;
        Ok(())
    };
    match change {
        Change::Worker { id, name, version } => run(
            "INSERT OR REPLACE INTO workers VALUES (?, ?, ?, 0)",
            params![id.0, name, version],
        ),
        Change::Result {
            job,
            partial_sum,
            checksum,
            worker,
            cpu_nanoseconds,
        } => run(
            "INSERT OR REPLACE INTO results VALUES (?, ?, ?, ?, ?, NULL)",
            params![
                job.0 as i64,
                partial_sum,
                *checksum as i64,
                worker.0,
                *cpu_nanoseconds as i64
            ],
        ),
        Change::Audited { job, auditor } => run(
            "UPDATE results SET auditor = ? WHERE job = ?",
            params![auditor.0, job.0 as i64],
        ),
        Change::Forget { job } => run("DELETE FROM results WHERE job = ?", params![job.0 as i64]),
        Change::Dispute { job, claim } => run(
            "INSERT INTO disputes VALUES (?, ?, ?)",
            params![job.0 as i64, claim.worker.0, claim.checksum as i64],
        ),
        Change::Settled { job } => run("DELETE FROM disputes WHERE job = ?", params![job.0 as i64]),
        Change::Caught { worker } => run(
            "UPDATE workers SET caught = 1 WHERE id = ?",
            params![worker.0],
        ),
        Change::SetAside { job, reason } => run(
            "INSERT OR REPLACE INTO set_aside VALUES (?, ?)",
            params![job.0 as i64, reason],
        ),
        Change::End(outcome) => run(
            "UPDATE runs SET outcome = ? WHERE id = (SELECT max(id) FROM runs)",
            params![outcome.name()],
        ),
    }
}
