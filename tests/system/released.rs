//! This program and an earlier release, which `MEDIAL_RELEASED` names, in one run.

use crate::LONG;
use crate::process::{MEDIAL, Sandbox, wait_for};
use std::process::Command;

#[test]
#[ignore = "needs MEDIAL_RELEASED"]
fn each_release_serves_the_workers_and_reads_the_files_of_the_other() {
    let released = std::env::var("MEDIAL_RELEASED").unwrap();
    for (serving, calling) in [(MEDIAL, released.as_str()), (released.as_str(), MEDIAL)] {
        let sandbox = Sandbox::new();
        let start = |program: &str, arguments: &str| {
            sandbox.launch(Command::new(program).args(arguments.split(' ')))
        };
        let coordinator = || {
            start(
                serving,
                &format!("coordinator {LONG} --db run.db --access-file access --lease-timeout 2s"),
            )
        };
        let status = |source: &str| -> serde_json::Value {
            serde_json::from_str(
                &start(calling, &format!("status {source} --format json"))
                    .finish()
                    .out,
            )
            .unwrap_or_default()
        };
        let worker = || start(calling, "worker --access-file access --threads 1");

        let (mut first, mut faithful) = (coordinator(), worker());
        sandbox.until_more_than(0);
        // A reader holds up a commit for longer than a lease lasts.
        let sql = sandbox.sql();
        sql.execute_batch("BEGIN").unwrap();
        sql.query_one("SELECT count(*) FROM jobs", [], |_| Ok(()))
            .unwrap();
        std::thread::sleep(std::time::Duration::from_secs(4));
        drop(sql);
        assert!(status("--access-file access")["leases_lost"] == 0);
        assert_eq!(sandbox.status("--db run.db").unwrap()["state"], "running");
        first.signal(libc::SIGTERM);
        first.finish().expect(143, "");
        assert_eq!(status("--access-file access")["state"], "stopped");
        sandbox.output("stop --access-file access");
        faithful.finish().expect(0, "");

        let mut second = coordinator();
        wait_for("the coordinator", || {
            (status("--access-file access")["state"] == "running").then_some(())
        });
        start(calling, "stop --access-file access")
            .finish()
            .expect(0, "stopping");
        second.finish().expect(3, "stopped on request");
        let (mut last, mut worker) = (coordinator(), worker());
        assert_eq!(last.finish().expect(0, "").out, sandbox.long_answer());
        worker.finish().expect(0, "");
        assert_eq!(status("--access-file access")["state"], "finished");
    }
}

#[test]
#[ignore = "needs MEDIAL_RELEASED"]
fn a_released_run_is_mended_and_finished_here_with_the_help_of_a_released_worker() {
    let (released, sandbox) = (std::env::var("MEDIAL_RELEASED").unwrap(), Sandbox::new());
    let start =
        |arguments: &str| sandbox.launch(Command::new(&released).args(arguments.split(' ')));
    let request = "1..54 --class all --format tsv";
    let mut first = start(&format!("count {request} --db run.db --threads 1"));
    sandbox.until_more_than(20);
    first.kill();
    let results = sandbox.number("SELECT count(*) FROM results");
    sandbox
        .sql()
        .execute_batch("DELETE FROM jobs WHERE id = 3")
        .unwrap();
    let mut coordinator = sandbox.coordinator(request);
    assert_eq!(sandbox.jobs_done(), results as u64);
    start("worker --access-file access").finish().expect(0, "");
    assert_eq!(
        coordinator.finish().expect(0, "").out,
        start(&format!("count {request}")).finish().out
    );

    // Each release serves the jobs of its own formats. Only the first lacks format 2.
    let is_first_release = start("count 3 --of racks").finish().code != 0;
    let (request, format) = if is_first_release {
        ("1..56 --class medial,3-symmetric", 2)
    } else {
        ("1..13 --class medial-or-not,3-symmetric --method fibres", 3)
    };
    let mut coordinator = sandbox.coordinator(request);
    let done = sandbox.jobs_done();
    start("worker --access-file access").finish().expect(
        3,
        &format!("the jobs that are left need job format {format}"),
    );
    assert!(sandbox.jobs_done() > done + 20);
    sandbox.worker().finish().expect(0, "");
    assert_eq!(
        coordinator.finish().expect(0, "").out,
        sandbox.output(&format!("count {request}"))
    );
}
