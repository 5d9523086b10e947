//! What the coordinator costs, with TLS and durable commits: for each job, with many workers, and with many jobs.

use crate::process::{Process, Sandbox};
use crate::{Usage, time};
use std::time::Instant;

/// Runs a request to its end, and prints the coordinator's CPU time for each job, planning and assembling included.
fn serve(sandbox: &Sandbox, request: &str, workers: usize) {
    let _workers: Vec<Process> = (0..workers).map(|_| sandbox.worker()).collect();
    let mut coordinator = sandbox.coordinator(request);
    coordinator.outlast();
    coordinator.finish().expect(0, "");
    let (usage, status) = (
        Usage::of(&mut coordinator),
        sandbox.status("--access-file access").unwrap(),
    );
    let jobs = status["jobs_total"].as_f64().unwrap();
    let sql = rusqlite::Connection::open(sandbox.path("run.db")).unwrap();
    let query = "SELECT count(DISTINCT worker), total(cpu_nanoseconds) / 1e9 FROM results";
    let (served, work): (i64, f64) = sql
        .query_one(query, [], |row| Ok((row.get(0)?, row.get(1)?)))
        .unwrap();
    println!(
        "coordinator {request}: {jobs} jobs, {served} workers, {:.1} s, {:.0} MB",
        usage.seconds, usage.megabytes
    );
    let (each, lost, fed) = (
        usage.cpu_seconds * 1e3 / jobs,
        &status["leases_lost"],
        work / usage.cpu_seconds,
    );
    println!(
        "  {each:.4} ms of its CPU for each job; {lost} leases lost; the workers' CPU time is {fed:.1} times its own"
    );
}

/// Finishes most of a run, and then times taking it up again.
fn resume(finished: usize, planned: usize) {
    let sandbox = Sandbox::new();
    let done = format!("1..{finished} --class 2-reductive --method fibres");
    serve(&sandbox, &done, 2);
    let request = format!("1..{planned} --class all --method fibres");
    sandbox.coordinator(&request).kill();
    let status = sandbox.status("--db run.db").unwrap();
    println!(
        "with {request} added: {} jobs, {} done",
        status["jobs_total"], status["jobs_done"]
    );
    Usage::median(
        "  open, resume and answer status through the access file",
        || {
            let start = Instant::now();
            let mut coordinator = sandbox.coordinator(&request);
            assert_eq!(
                sandbox.status("--access-file access").unwrap()["state"],
                "running"
            );
            let seconds = start.elapsed().as_secs_f64();
            coordinator.kill();
            Usage {
                seconds,
                ..Usage::of(&mut coordinator)
            }
        },
    );
    time(&sandbox, "status --db run.db", 0);
}

/// Compares what `--dry-run` says with the CPU time of the run.
fn foretell(request: &str) {
    let sandbox = Sandbox::new();
    let estimate: serde_json::Value =
        serde_json::from_str(&sandbox.output(&format!("count {request} --dry-run --format json")))
            .unwrap();
    let (said, took) = (
        estimate["cpu_seconds"].as_f64().unwrap(),
        time(&sandbox, &format!("count {request}"), 0),
    );
    println!(
        "  its dry run said {said:.1} s of CPU time: {:.2} times as much",
        said / took.cpu_seconds
    );
}

pub fn run() {
    foretell("1..64 --class all");
    foretell("1..26 --class all --method fibres");
    serve(&Sandbox::new(), "1..28 --class all --method fibres", 200);
    serve(&Sandbox::new(), "1..72 --class all", 32);
    resume(31, 27);
    resume(40, 37);
}
