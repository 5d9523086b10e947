//! `--dry-run`: what a run will cost here, and what to ask a cluster for.

use crate::failure::Result;
use crate::output::counts::Format;
use crate::output::{self, rough_time};
use medial_coordinator::{Estimate, Request};
use std::io::Write;

/// What `medial-slurm` gives a worker unless it is told otherwise.
const CORES_OF_A_WORKER: u64 = 4;
const MOST_WORKERS: u64 = 64;
/// A worker is worth its wait in the queue if it has this many seconds of work.
const WORTH_A_WORKER: f64 = 1800.0;
/// A longer run requeues itself, and few partitions allow more.
const MOST_MINUTES: u64 = 24 * 60;

#[derive(Debug, PartialEq, Eq)]
struct Suggestion {
    workers: u64,
    minutes: u64,
}

impl Suggestion {
    /// The limit is half as much again as the estimate, and five minutes to start and end in, rounded up to ten.
    fn new(cpu_seconds: f64) -> Self {
        let workers = ((cpu_seconds / CORES_OF_A_WORKER as f64 / WORTH_A_WORKER) as u64)
            .clamp(1, MOST_WORKERS);
        let minutes = 1.5 * cpu_seconds / (workers * CORES_OF_A_WORKER) as f64 / 60.0 + 5.0;
        Self {
            workers,
            minutes: (minutes.ceil() as u64)
                .min(MOST_MINUTES)
                .next_multiple_of(10),
        }
    }
}

pub fn cost(cpu_seconds: f64, threads: usize) -> String {
    let on_threads = format!(
        ", or {} on {threads} threads",
        rough_time(cpu_seconds / threads as f64)
    );
    format!(
        "about {} of CPU time{}",
        rough_time(cpu_seconds),
        if threads > 1 { &on_threads } else { "" }
    )
}

pub fn print(request: &Request, estimate: &Estimate, format: Format, threads: usize) -> Result<()> {
    let (
        &Estimate {
            jobs,
            jobs_done,
            cpu_seconds,
        },
        method,
    ) = (estimate, request.method().to_string());
    let Suggestion { workers, minutes } = Suggestion::new(cpu_seconds);
    output::print(|out| {
        if format == Format::Json {
            let object = serde_json::json!({
                "method": method, "jobs_total": jobs, "jobs_done": jobs_done, "cpu_seconds": cpu_seconds,
                "workers": workers, "cpus": CORES_OF_A_WORKER, "time_limit_seconds": 60 * minutes,
            });
            return writeln!(out, "{object}");
        }
        let done = if jobs_done > 0 {
            format!(", {jobs_done} of them done")
        } else {
            String::new()
        };
        writeln!(
            out,
            "{jobs} jobs by {method}{done}: {}",
            cost(cpu_seconds, threads)
        )?;
        if jobs_done == jobs {
            return Ok(());
        }
        let flags = format!(
            "--workers {workers} --cpus {CORES_OF_A_WORKER} --time={}:{:02}:00",
            minutes / 60,
            minutes % 60
        );
        writeln!(
            out,
            "Suggested workers and time limit, on a cluster of such machines: {flags}"
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn longer_runs_get_more_workers_and_then_more_time() {
        let suggested = [1.0, 3600.0, 86_400.0, 1e9]
            .map(Suggestion::new)
            .map(|it| (it.workers, it.minutes));
        assert_eq!(suggested, [(1, 10), (1, 30), (12, 50), (64, 1440)]);
    }
}
