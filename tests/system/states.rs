//! What a run says of itself, and whether it obeys, while it waits, is interrupted or is held up.

use crate::LONG;
use crate::process::{MEDIAL, Sandbox, wait_for};
use medial_proto::State;
use medial_proto::access::Access;
use std::process::Command;

const ENDLESS: &str = "1..30 --class medial --method fibres";

#[test]
fn a_watch_waits_for_the_run_and_follows_it_through_a_signal_and_a_kill() {
    let sandbox = Sandbox::new();
    let mut watches = ["--access-file access", "--db run.db"]
        .map(|source| sandbox.start(&format!("status {source} --watch")));
    watches[0].until_it_says("waiting for the access file access");
    watches[1].until_it_says("waiting for the database");
    for (signal, said) in [
        (libc::SIGTERM, "interrupted: 0 of"),
        (libc::SIGKILL, "cannot reach the coordinator"),
    ] {
        let mut coordinator = sandbox.coordinator("1..10");
        watches
            .iter_mut()
            .for_each(|watch| watch.until_it_prints_again("waiting for a worker"));
        coordinator.signal(signal);
        coordinator.finish();
        watches[0].until_it_says(said);
        watches[1].until_it_says("interrupted: 0 of");
    }
    let _run = (sandbox.coordinator("1..10"), sandbox.worker());
    for watch in &mut watches {
        let watched = watch.finish().expect(0, "");
        assert!(
            watched.out.contains("finished: ") && !(watched.out + &watched.err).contains("stopped")
        );
    }
}

#[test]
fn a_stop_ends_an_interrupted_run_for_its_workers_until_it_is_started_again() {
    let sandbox = Sandbox::new();
    let mut coordinator = sandbox.coordinator("1..10");
    coordinator.signal(libc::SIGTERM);
    coordinator
        .finish()
        .expect(143, "the run ends: interrupted");
    let state = || {
        sandbox
            .status("--access-file access")
            .map(|status| (status["state"].clone(), status["phase"].clone()))
    };
    assert_eq!(state(), Some(("stopped".into(), "interrupted".into())));
    let (mut worker, mut watch) = (
        sandbox.worker(),
        sandbox.start("status --access-file access --watch"),
    );
    worker.until_it_says("waiting for the run to be resumed");
    sandbox
        .run("stop --access-file access")
        .expect(0, "The run is stopped.");
    worker.finish().expect(0, "");
    assert!(watch.finish().expect(0, "").out.contains("stopped: 0 of"));
    assert_eq!(state(), Some(("stopped".into(), "stopped".into())));
    let _worker = sandbox.worker();
    assert_eq!(
        sandbox.coordinator("1..10").finish().expect(0, "").out,
        sandbox.output("count 1..10")
    );
}

#[test]
fn a_coordinator_restores_its_access_file_and_obeys_a_stop_that_crossed_its_start() {
    let sandbox = Sandbox::new();
    let mut coordinator = sandbox.coordinator("1..10");
    std::fs::remove_file(sandbox.path("access")).unwrap();
    coordinator.until_it_says("is written again");
    assert_eq!(
        sandbox.status("--access-file access").unwrap()["state"],
        "running"
    );
    Access::stopped(None)
        .write(&sandbox.path("access"))
        .unwrap();
    coordinator.finish().expect(3, "stopped on request");
    assert_eq!(
        Access::read(&sandbox.path("access")).unwrap().state,
        State::Stopped
    );
}

#[test]
fn a_reader_holds_up_the_commits_but_not_status_stop_or_the_leases() {
    let sandbox = Sandbox::new();
    let (mut coordinator, mut worker) = (
        sandbox.coordinator(&format!("{ENDLESS} --lease-timeout 2s")),
        sandbox.worker(),
    );
    let (sql, live) = (sandbox.sql(), || {
        sandbox.status("--access-file access").unwrap()
    });
    let hold = || {
        sql.execute_batch("BEGIN").unwrap();
        let stored: i64 = sql
            .query_one("SELECT count(*) FROM results", [], |row| row.get(0))
            .unwrap();
        for source in ["--access-file access", "--db run.db"] {
            let says_why = || {
                sandbox
                    .output(&format!("status {source}"))
                    .contains("waiting for another program")
            };
            wait_for("the reason", || says_why().then_some(()));
        }
        stored as u64
    };
    sandbox.until_more_than(0);
    let stored = hold();
    std::thread::sleep(std::time::Duration::from_secs(3));
    assert!(
        live()["leases_lost"] == 0 && live()["workers"][0]["state"] == "connected",
        "{}",
        live()
    );
    sql.execute_batch("COMMIT").unwrap();
    coordinator.until_it_says("the database is free again");
    sandbox.until_more_than(stored);

    let stored = hold();
    sandbox
        .run("stop --access-file access")
        .expect(0, "is stopping");
    coordinator
        .finish()
        .expect(3, &format!("stopped on request, with {stored} of"));
    worker.finish().expect(0, "");
    assert_eq!(live()["jobs_done"], stored);
}

#[test]
fn an_unfinished_run_says_how_far_it_is_and_how_to_go_on_and_then_that_it_resumes() {
    let sandbox = Sandbox::new();
    let (mut coordinator, mut worker) = (sandbox.coordinator(LONG), sandbox.worker());
    sandbox.until_more_than(0);
    worker.signal(libc::SIGTERM);
    for line in ["joined, with 1 threads", "left, after", "of the work"] {
        coordinator.until_it_says(line);
    }
    sandbox
        .run("results --db run.db")
        .expect(0, "The run is running: ");
    sandbox.output("stop --access-file access");
    coordinator.finish().expect(3, "the run ends: stopped");

    let (done, planned) = (
        sandbox.jobs_done(),
        sandbox.number("SELECT count(*) FROM jobs"),
    );
    sandbox
        .coordinator(LONG)
        .until_it_says(&format!("Resuming: {done} of {planned} jobs are done"));
    std::fs::rename(sandbox.path("run.db"), sandbox.path("Ann's run.db")).unwrap();
    let results = || {
        sandbox
            .launch(Command::new(MEDIAL).args(["results", "--db", "Ann's run.db"]))
            .finish()
    };
    let advice = results()
        .expect(
            0,
            &format!("The run is stopped: {done} of {planned} jobs done"),
        )
        .err;
    let command = advice.split_once("To go on: medial ").unwrap().1;
    let resumed = sandbox
        .launch(Command::new("sh").args(["-c", &format!("\"$0\" {command}"), MEDIAL]))
        .finish();
    let resumed = resumed.expect(0, &format!("Resuming: {done} of {planned} jobs are done"));
    assert_eq!(resumed.out, sandbox.output("count 1..24 --class medial"));
    assert_eq!(results().expect(0, "").err, "");
}

#[test]
fn a_dry_run_suggests_workers_and_a_time_limit_and_counts_only_what_is_left() {
    let sandbox = Sandbox::new();
    assert!(
        sandbox
            .output("count 1..30 --dry-run")
            .ends_with("--workers 1 --cpus 4 --time=0:10:00\n")
    );
    let seconds = || {
        let estimate = sandbox.output("count 1..30 --db run.db --dry-run --format json");
        serde_json::from_str::<serde_json::Value>(&estimate).unwrap()["cpu_seconds"]
            .as_f64()
            .unwrap()
    };
    assert!(seconds() > 0.0);
    sandbox.output("count 1..30 --db run.db");
    assert_eq!(seconds(), 0.0);
}
