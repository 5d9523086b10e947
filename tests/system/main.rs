//! Tests of the built program, as real processes on loopback.

mod all_racks;
mod cluster;
mod counting;
mod database;
mod laws;
mod limits;
mod naming;
mod output;
mod process;
mod progress;
mod protocol;
mod quandles;
mod reading;
mod released;
mod states;
mod stress;

use process::{Sandbox, wait_for};

/// A request that takes a few seconds, in thousands of jobs.
const LONG: &str = "1..24 --class medial --method fibres --format tsv";

impl Sandbox {
    /// What [`LONG`] must print, by the other sum.
    fn long_answer(&self) -> String {
        self.output(&format!("count {}", LONG.replace("fibres", "cycles")))
    }

    fn jobs_done(&self) -> u64 {
        self.status("--db run.db")
            .and_then(|status| status["jobs_done"].as_u64())
            .unwrap_or(0)
    }

    fn until_more_than(&self, jobs: u64) -> u64 {
        wait_for("progress", || {
            Some(self.jobs_done()).filter(|&done| done > jobs)
        })
    }

    fn sql(&self) -> rusqlite::Connection {
        let sql = rusqlite::Connection::open(self.path("run.db")).unwrap();
        sql.execute_batch("PRAGMA foreign_keys = OFF").unwrap();
        sql
    }

    fn number(&self, query: &str) -> i64 {
        self.sql().query_one(query, [], |row| row.get(0)).unwrap()
    }

    fn files(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.path("")).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }
}
