//! `--dry-run`: what a run will cost here, and what to ask a cluster for.

use crate::failure::Result;
use crate::output::counts::CountFormat;
use crate::output::{self, rough_time};
use medial_core::Method;
use medial_library::Estimate;
use std::io::{self, Write};

/// What `submit` gives a worker unless it is told otherwise.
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
    /// The limit is half as much again as the estimate, and five minutes to start and end in,
    /// rounded up to ten.
    fn new(cpu_seconds: f64) -> Self {
        let seconds_on_one_worker = cpu_seconds / CORES_OF_A_WORKER as f64;
        let workers_worth_waiting_for = (seconds_on_one_worker / WORTH_A_WORKER) as u64;
        let workers = workers_worth_waiting_for.clamp(1, MOST_WORKERS);
        let cores = workers * CORES_OF_A_WORKER;
        let wanted = 1.5 * cpu_seconds / cores as f64 / 60.0 + 5.0;
        let minutes = MOST_MINUTES.min(wanted.ceil() as u64);
        Self {
            workers,
            minutes: minutes.next_multiple_of(10),
        }
    }
}

fn cost(cpu_seconds: f64, threads: usize) -> String {
    let mut text = format!("about {} of CPU time", rough_time(cpu_seconds));
    if threads > 1 {
        let shared = rough_time(cpu_seconds / threads as f64);
        text += &format!(", or {shared} on {threads} threads");
    }
    text
}

pub fn print(
    estimate: &Estimate,
    method: Method,
    format: CountFormat,
    threads: usize,
) -> Result<()> {
    output::print(|out| match format {
        CountFormat::Json => write_json(out, estimate, method),
        _ => write_text(out, estimate, method, threads),
    })
}

fn write_json(out: &mut impl Write, estimate: &Estimate, method: Method) -> io::Result<()> {
    let suggestion = Suggestion::new(estimate.cpu_seconds);
    let object = serde_json::json!({
        "method": method.to_string(),
        "jobs_total": estimate.jobs,
        "jobs_done": estimate.jobs_done,
        "cpu_seconds": estimate.cpu_seconds,
        "workers": suggestion.workers,
        "cpus": CORES_OF_A_WORKER,
        "time_limit_seconds": 60 * suggestion.minutes,
    });
    writeln!(out, "{object}")
}

fn write_text(
    out: &mut impl Write,
    estimate: &Estimate,
    method: Method,
    threads: usize,
) -> io::Result<()> {
    write!(out, "{} jobs by {method}", estimate.jobs)?;
    if estimate.has_stages {
        write!(out, " and by skeletons")?;
    }
    if estimate.jobs_done > 0 {
        write!(out, ", {} of them done", estimate.jobs_done)?;
    }
    writeln!(out, ": {}", cost(estimate.cpu_seconds, threads))?;
    if estimate.jobs_done == estimate.jobs {
        return Ok(());
    }
    let Suggestion { workers, minutes } = Suggestion::new(estimate.cpu_seconds);
    writeln!(
        out,
        "Suggested workers and time limit, on a cluster of such machines: \
         --workers {workers} --cpus {CORES_OF_A_WORKER} --time={}:{:02}:00",
        minutes / 60,
        minutes % 60
    )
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
