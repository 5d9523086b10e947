//! A run's status, for people.

use super::{rough_time, write_aligned};
use medial_proto::{SizeStatus, State, Status, WorkerStatus};
use std::io::{self, Write};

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
    let (done, total) = (status.jobs_done, status.jobs_total);
    let left = format!(
        ", about {} left",
        time_left(status.seconds_left, status.cpu_seconds_left)
    );
    format!(
        "{done} of {total} jobs done, {} of the work{}",
        percent(status.work_done),
        if done < total { &left } else { "" }
    )
}

pub fn write(out: &mut impl Write, status: &Status) -> io::Result<()> {
    writeln!(out, "{}", headline(status))?;
    if !status.waiting_for.is_empty() {
        writeln!(out, "waiting for {}", status.waiting_for)?;
    }
    let size = |size: &SizeStatus| {
        let left = if size.jobs_done < size.jobs_total {
            time_left(size.seconds_left, size.cpu_seconds_left)
        } else {
            "-".into()
        };
        let jobs = [
            size.jobs_total,
            size.jobs_done,
            size.jobs_leased,
            size.jobs_waiting,
        ]
        .map(|jobs| jobs.to_string());
        [size.sizes.clone(), size.method.clone()]
            .into_iter()
            .chain(jobs)
            .chain([percent(size.work_done), left])
            .collect()
    };
    let header = [
        "size",
        "method",
        "jobs",
        "done",
        "leased",
        "waiting",
        "work done",
        "time left",
    ];
    if !status.sizes.is_empty() {
        writeln!(out)?;
        write_table(out, &header, status.sizes.iter().map(size))?;
    }
    // Passes by fibres are many, and mostly alike.
    let mut passes: Vec<&String> = status.sizes.iter().flat_map(|size| &size.passes).collect();
    passes.sort_unstable();
    passes.dedup();
    for (i, pass) in passes.into_iter().enumerate() {
        writeln!(
            out,
            "{} {pass}",
            if i == 0 {
                "\nthe passes count"
            } else {
                "                "
            }
        )?;
    }
    if !status.workers.is_empty() {
        let worker = |worker: &WorkerStatus| {
            let (rate, heard) = (
                format!("{:.1}", worker.jobs_per_second),
                format!("{} ago", rough_time(worker.seconds_since_heard)),
            );
            vec![
                worker.name.clone(),
                worker.state.clone(),
                worker.threads.to_string(),
                worker.jobs_done.to_string(),
                rate,
                heard,
            ]
        };
        writeln!(out)?;
        write_table(
            out,
            &[
                "worker",
                "state",
                "threads",
                "jobs done",
                "jobs/s",
                "last heard",
            ],
            status.workers.iter().map(worker),
        )?;
    }
    status
        .warnings
        .iter()
        .try_for_each(|warning| writeln!(out, "warning: {warning}"))
}

fn write_table(
    out: &mut impl Write,
    header: &[&str],
    rows: impl Iterator<Item = Vec<String>>,
) -> io::Result<()> {
    let rows: Vec<Vec<String>> = std::iter::once(header.iter().map(|&name| name.into()).collect())
        .chain(rows)
        .collect();
    write_aligned(out, &rows, |column| column < 2)
}

/// Rounded down, so that 100% means done.
pub fn percent(share: f64) -> String {
    format!("{:.1}%", (share * 1000.0).floor() / 10.0)
}

fn time_left(seconds: Option<f64>, cpu_seconds: f64) -> String {
    seconds.map_or_else(
        || format!("{} of CPU time", rough_time(cpu_seconds)),
        rough_time,
    )
}
