//! Writing to the database. Each call is one durable transaction.

use super::Store;
use super::ledger::{Claim, Count, Ledger, RunOutcome, StoredPass};
use super::lock::Holder;
use crate::ids::WorkerId;
use crate::{Error, Request, Result, Setting};
use medial_core::jobs::Pass;
use medial_proto::JobId;
use rayon::prelude::*;
use rusqlite::{Connection, Transaction, TransactionBehavior, params};

pub(crate) enum Change {
    Worker {
        id: WorkerId,
        name: String,
        version: String,
    },
    Result {
        job: JobId,
        partial_sum: String,
        checksum: u64,
        worker: WorkerId,
        cpu_nanoseconds: u64,
    },
    Audited {
        job: JobId,
        auditor: WorkerId,
    },
    Forget {
        job: JobId,
    },
    Dispute {
        job: JobId,
        claim: Claim,
    },
    Settled {
        job: JobId,
    },
    Caught {
        worker: WorkerId,
    },
    SetAside {
        job: JobId,
        reason: String,
    },
    End(RunOutcome),
}

impl Store {
    /// Starts a run: records the request, plans the new passes, and clears away what failed its checksum.
    pub fn begin_run(
        &mut self,
        ledger: &mut Ledger,
        request: &Request,
        new: &[Pass],
    ) -> Result<()> {
        let plans = new
            .par_iter()
            .map(Pass::plan)
            .collect::<medial_core::Result<Vec<_>>>()?;
        let last = "SELECT max((SELECT ifnull(max(id), 0) FROM jobs), (SELECT ifnull(max(job), 0) FROM results))";
        let last: i64 = self.with(|sql| sql.query_one(last, [], |row| row.get(0)))?;
        let mut next_job = ledger
            .passes
            .iter()
            .map(|pass| pass.ids.end)
            .fold(last.unsigned_abs() + 1, u64::max);
        let known = ledger.passes.len();
        for (&pass, plan) in new.iter().zip(plans) {
            let stored = StoredPass::new(
                ledger.passes.last().map_or(1, |last| last.id + 1),
                pass,
                next_job,
                plan,
            );
            next_job = stored.ids.end;
            ledger.passes.push(stored);
        }
        self.run = Some(self.transact(|sql| {
            sql.execute_batch(super::open::MIGRATION)?;
            ledger.passes[known..]
                .iter()
                .try_for_each(|pass| write_pass(sql, pass))?;
            let mut insert = sql.prepare("INSERT OR IGNORE INTO requests VALUES (?, ?)")?;
            for Count { size, family } in request.counts() {
                insert.execute(params![size as i64, family.to_string()])?;
            }
            let Setting { family, laws } = &request.setting;
            if !laws.is_empty() {
                sql.execute(
                    "INSERT OR IGNORE INTO laws VALUES (?, ?)",
                    [family.laws().to_string(), laws.join("\n")],
                )?;
            }
            ledger
                .altered
                .iter()
                .try_for_each(|&job| apply(sql, &Change::Forget { job }))?;
            sql.execute("DELETE FROM set_aside", [])?;
            sql.execute(
                "INSERT INTO runs (owner) VALUES (?)",
                [Holder::me().to_string()],
            )?;
            Ok(sql.last_insert_rowid())
        })?);
        Ok(())
    }

    /// Plans a pass again over its altered rows. A result is kept if its checksum fits the job that takes its place.
    pub fn restore(&self, damaged: &StoredPass) -> Result<()> {
        let planned = |plan| StoredPass::new(damaged.id, damaged.pass, damaged.ids.start, plan);
        let in_first_format = damaged.pass.plan_in_first_format().map(planned);
        let restored =
            match in_first_format.filter(|pass| pass.checksum() == damaged.recorded_checksum) {
                Some(restored) => restored,
                None => planned(damaged.pass.plan()?),
            };
        if restored.ids != damaged.ids {
            let fault = format!("the jobs for {} cannot be restored", damaged.pass);
            return Err(Error::Damaged {
                name: self.name.clone(),
                fault,
            });
        }
        self.transact(|sql| write_pass(sql, &restored))
    }

    pub fn commit(&self, changes: &[Change]) -> Result<()> {
        self.transact(|sql| changes.iter().try_for_each(|change| apply(sql, change)))
    }

    fn transact<T>(&self, work: impl FnOnce(&Connection) -> rusqlite::Result<T>) -> Result<T> {
        self.with(|sql| {
            // Readers are waited for first, so that no work is done in vain.
            let transaction = Transaction::new_unchecked(sql, TransactionBehavior::Exclusive)?;
            // A writer that was frozen may wake to find that another has taken over.
            if let Some(run) = self.run {
                let mut later = transaction
                    .prepare_cached("SELECT owner FROM runs WHERE id > ? ORDER BY id DESC")?;
                if let Some(owner) = later
                    .query_map([run], |row| row.get::<_, String>(0))?
                    .next()
                {
                    let holder = owner?.escape_debug().to_string();
                    return Ok(Err(Error::TakenOver {
                        name: self.name.clone(),
                        holder,
                    }));
                }
            }
            let value = work(&transaction)?;
            transaction.commit().map(|()| Ok(value))
        })?
    }
}

fn write_pass(sql: &Connection, stored: &StoredPass) -> rusqlite::Result<()> {
    let (
        id,
        Pass {
            method,
            size,
            scope,
        },
    ) = (stored.id as i64, stored.pass);
    let (first, jobs, checksum) = (
        stored.ids.start as i64,
        stored.jobs.len() as i64,
        stored.checksum() as i64,
    );
    let row = params![
        id,
        method.to_string(),
        size as i64,
        scope.to_string(),
        first,
        jobs,
        checksum
    ];
    sql.execute(
        "INSERT OR REPLACE INTO passes VALUES (?, ?, ?, ?, ?, ?, ?)",
        row,
    )?;
    let mut insert =
        sql.prepare_cached("INSERT OR REPLACE INTO jobs VALUES (?, ?, ?, ?, ?, ?, ?, ?)")?;
    for (job_id, stored) in stored.numbered() {
        let (job, cost) = (&stored.job, stored.cost as i64);
        insert.execute(params![
            job_id.0 as i64,
            id,
            job.orbits as i64,
            job.fibres,
            job.base,
            job.first as i64,
            job.count as i64,
            cost
        ])?;
    }
    Ok(())
}

fn apply(sql: &Connection, change: &Change) -> rusqlite::Result<()> {
    let run = |statement: &str, values: &[&dyn rusqlite::ToSql]| {
        sql.prepare_cached(statement)?.execute(values).map(drop)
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
        Change::End(record) => run(
            "UPDATE runs SET outcome = ? WHERE id = (SELECT max(id) FROM runs)",
            params![record.name()],
        ),
    }
}
