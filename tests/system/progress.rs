//! Counts as a long run goes, and what it says of itself.

use crate::process::{Sandbox, wait_for};
use serde_json::{Value, json};

fn status(sandbox: &Sandbox) -> Value {
    sandbox.status("--db run.db").unwrap_or_default()
}

#[test]
fn small_sizes_finish_first_and_a_stopped_run_says_how_to_print_them() {
    for (largest, class, small) in [(88, "medial", 16), (17, "kei", 8)] {
        let sandbox = Sandbox::new();
        let request = format!("1..{largest} --class {class}");
        let mut run = sandbox.start(&format!("count {request} --db run.db --threads 1"));
        wait_for("small sizes", || {
            (status(&sandbox)["counts_known_to"].as_u64()? >= small).then_some(())
        });
        run.signal(libc::SIGTERM);
        let said = run.finish().expect(143, "The counts of sizes 1..").err;
        let command = said.split_once("To print them: medial ").unwrap().1;
        let stopped = status(&sandbox);
        let known = &stopped["counts_known_to"];
        let expected = sandbox.output(&format!("count 1..{known} --class {class}"));
        assert_eq!(sandbox.output(command), expected);

        let _resumed = sandbox.coordinator(&request);
        assert_eq!(status(&sandbox)["jobs_total"], stopped["jobs_total"]);
    }
}

#[test]
fn progress_measures_the_latest_request_and_older_work_is_named_apart() {
    let sandbox = Sandbox::new();
    let mut stopped = sandbox.coordinator("1..80 --class medial");
    let opening = sandbox.output("status --db run.db");
    assert!(opening.contains("0.0% of the work\n"), "{opening}");
    sandbox.output("stop --access-file access");
    stopped.finish().expect(3, "No size is finished yet.");
    let verified = sandbox.output("verify --db run.db");
    let verdict = "No size is finished, so no count is confirmed. \
                   Unfinished, and so not checked: sizes 1..80.\n";
    assert!(verified.ends_with(verdict), "{verified}");

    let mut smaller = sandbox.coordinator("1..20 --class medial");
    let _worker = sandbox.worker();
    smaller.finish().expect(0, "");
    let stored = status(&sandbox);
    assert_eq!(stored["state"], "finished");
    assert_eq!(stored["jobs_done"], stored["jobs_total"]);
    assert_eq!(stored["counts_known_to"], 20);
    let command = stored["older_work"][0].as_str().unwrap();
    assert!(command.starts_with("medial count 1..80 --class medial "));
    let announced = sandbox.status("--access-file access").unwrap();
    for key in ["state", "jobs_total", "work_done", "older_work"] {
        assert_eq!(announced[key], stored[key], "{key}");
    }

    let verified = sandbox.output("verify --db run.db --reach 12 --budget 1s --format json");
    let verified: Value = serde_json::from_str(&verified).unwrap();
    let sizes = |first: u64, last: u64| Value::from_iter(first..=last);
    assert_eq!(verified["sizes_confirmed"], sizes(1, 12));
    assert_eq!(verified["sizes_consistent"], sizes(13, 20));
    assert_eq!(verified["sizes_unfinished"], sizes(21, 80));
    assert_eq!(verified["versions"], json!([env!("CARGO_PKG_VERSION")]));
}

#[test]
fn no_untimed_guess_is_printed_before_a_run() {
    let run = Sandbox::new().run("count 1..80 --class medial --threads 1 --time-limit 1s");
    let said = run.expect(3, "--dry-run estimates").err;
    assert!(!said.contains("CPU time"), "{said}");
}

#[test]
fn a_run_that_starts_beside_a_reader_waits_and_says_for_what() {
    let sandbox = Sandbox::new();
    sandbox.output("count 5 --db run.db");
    let sql = sandbox.sql();
    sql.execute_batch("BEGIN").unwrap();
    sql.query_one("SELECT count(*) FROM jobs", [], |_| Ok(()))
        .unwrap();
    let waiting = || {
        let mut run = sandbox.start("count 1..9 --db run.db");
        run.until_it_says("waiting for another program");
        run
    };
    let mut interrupted = waiting();
    interrupted.signal(libc::SIGTERM);
    interrupted
        .finish()
        .expect(143, "locked by another program");

    let mut patient = waiting();
    wait_for("the reason", || {
        let says_why = status(&sandbox)["waiting_for"]
            .as_str()?
            .contains("another program");
        says_why.then_some(())
    });
    drop(sql);
    assert_eq!(
        patient.finish().expect(0, "").out,
        sandbox.output("count 1..9")
    );
}
