//! A run's status, for people.

use super::{rough_time, write_aligned};
use medial_library::run::{SizeStatus, State, Status, WorkerStatus};
use std::collections::BTreeSet;
use std::io::{self, Write};

const SIZE_HEADER: [&str; 8] = [
    "size",
    "method",
    "jobs",
    "done",
    "leased",
    "waiting",
    "work done",
    "time left",
];
const WORKER_HEADER: [&str; 6] = [
    "worker",
    "state",
    "threads",
    "jobs done",
    "jobs/s",
    "last heard",
];

/// The state, and how far the run is.
pub fn headline(status: &Status) -> String {
    let state = match status.run_state() {
        State::OutOfTime => "stopped at its time limit",
        state => state.name(),
    };
    if status.jobs_total == 0 {
        state.into()
    } else {
        format!("{state}: {}", progress(status))
    }
}

pub fn progress(status: &Status) -> String {
    let mut text = format!(
        "{} of {} jobs done, {} of the work",
        status.jobs_done,
        status.jobs_total,
        percent(status.work_done)
    );
    if status.has_estimate && status.jobs_done < status.jobs_total {
        let left = time_left(status.seconds_left, status.cpu_seconds_left);
        text += &format!(", about {left} left");
    }
    text
}

pub fn write(out: &mut impl Write, status: &Status) -> io::Result<()> {
    writeln!(out, "{}", headline(status))?;
    if !status.waiting_for.is_empty() {
        writeln!(out, "waiting for {}", status.waiting_for)?;
    }
    if status.counts_known_to > 0 {
        let size = status.counts_known_to;
        writeln!(out, "the counts are known up to size {size}")?;
    }
    for command in &status.older_work {
        writeln!(out, "older work is unfinished; to go on with it: {command}")?;
    }
    if !status.sizes.is_empty() {
        let row = |size| size_row(size, status.has_estimate);
        write_table(out, &SIZE_HEADER, status.sizes.iter().map(row))?;
    }
    write_passes(out, &status.sizes)?;
    if !status.workers.is_empty() {
        write_table(out, &WORKER_HEADER, status.workers.iter().map(worker_row))?;
    }
    for warning in &status.warnings {
        writeln!(out, "warning: {warning}")?;
    }
    Ok(())
}

fn size_row(size: &SizeStatus, has_estimate: bool) -> Vec<String> {
    let left = if has_estimate && size.jobs_done < size.jobs_total {
        time_left(size.seconds_left, size.cpu_seconds_left)
    } else {
        "-".into()
    };
    vec![
        size.sizes.clone(),
        size.method.clone(),
        size.jobs_total.to_string(),
        size.jobs_done.to_string(),
        size.jobs_leased.to_string(),
        size.jobs_waiting.to_string(),
        percent(size.work_done),
        left,
    ]
}

fn worker_row(worker: &WorkerStatus) -> Vec<String> {
    vec![
        worker.name.clone(),
        worker.state.clone(),
        worker.threads.to_string(),
        worker.jobs_done.to_string(),
        format!("{:.1}", worker.jobs_per_second),
        format!("{} ago", rough_time(worker.seconds_since_heard)),
    ]
}

/// Passes by fibres are many and mostly alike, so each description comes once.
fn write_passes(out: &mut impl Write, sizes: &[SizeStatus]) -> io::Result<()> {
    const HEADING: &str = "the passes count";
    let passes: BTreeSet<&String> = sizes.iter().flat_map(|size| &size.passes).collect();
    for (i, pass) in passes.into_iter().enumerate() {
        if i == 0 {
            writeln!(out, "\n{HEADING} {pass}")?;
        } else {
            writeln!(out, "{} {pass}", " ".repeat(HEADING.len()))?;
        }
    }
    Ok(())
}

/// After a blank line. The first two columns are text.
fn write_table(
    out: &mut impl Write,
    header: &[&str],
    body: impl Iterator<Item = Vec<String>>,
) -> io::Result<()> {
    let mut rows = vec![header.iter().map(|&name| name.to_owned()).collect()];
    rows.extend(body);
    writeln!(out)?;
    write_aligned(out, &rows, 0..2)
}

/// Rounded down, so that 100% means done.
pub fn percent(share: f64) -> String {
    format!("{:.1}%", (share * 1000.0).floor() / 10.0)
}

/// By the clock if the rate is known, and else in CPU time.
fn time_left(seconds: Option<f64>, cpu_seconds: f64) -> String {
    match seconds {
        Some(seconds) => rough_time(seconds),
        None => format!("{} of CPU time", rough_time(cpu_seconds)),
    }
}
