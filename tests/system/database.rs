//! Resuming, and databases that are damaged, foreign, full or in use.

use crate::LONG;
use crate::process::{MEDIAL, Sandbox};
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::process::Command;

#[test]
fn later_requests_reuse_what_is_stored() {
    let sandbox = Sandbox::new();
    let jobs_after = |request: &str| {
        assert_eq!(
            sandbox.output(&format!("count {request} --db run.db")),
            sandbox.output(&format!("count {request}"))
        );
        sandbox.number("SELECT count(*) FROM results")
    };
    let small = jobs_after("1..10 --class 2-reductive");
    assert_eq!(
        sandbox.output("results --db run.db"),
        sandbox.output("count 1..10 --class 2-reductive")
    );
    let fibres = jobs_after("1..12 --class all");
    assert!(fibres > small);
    assert_eq!(
        sandbox.number("SELECT count(*) FROM results WHERE worker IN (SELECT id FROM workers) AND cpu_nanoseconds > 0"),
        fibres
    );
    assert_eq!(jobs_after("3,9 --by fibres"), fibres);
    let cycles = jobs_after("1..30");
    assert_eq!(jobs_after("14..22 --class all --by orbits"), cycles);
    assert_eq!(jobs_after("15"), cycles);
    assert!(jobs_after("31") > cycles);
    assert!(
        sandbox
            .output("status --db run.db")
            .contains("\n1..31  cycles")
    );
    assert_eq!(
        sandbox.output("results --db run.db"),
        sandbox.output("count 1..31")
    );
    assert_eq!(sandbox.files(), ["run.db"]);
}

#[test]
fn count_and_coordinator_finish_each_others_runs_after_kills_and_signals() {
    let sandbox = Sandbox::new();
    let count = || sandbox.start(&format!("count {LONG} --db run.db --threads 1"));
    let mut first = count();
    let done = sandbox.until_more_than(0);
    first.kill();
    let status = sandbox.status("--db run.db").unwrap();
    assert!(
        status["state"] == "stopped" && status["jobs_done"].as_u64().unwrap() >= done,
        "{status}"
    );
    sandbox
        .run("results --db run.db")
        .expect(0, "Unfinished: size");

    let (mut coordinator, worker) = (sandbox.coordinator(LONG), sandbox.worker());
    sandbox.until_more_than(sandbox.jobs_done());
    coordinator.signal(libc::SIGTERM);
    coordinator
        .finish()
        .expect(143, "same command again to resume");
    drop(worker);

    let (done, mut second) = (sandbox.jobs_done(), count());
    sandbox.until_more_than(done);
    second.signal(libc::SIGINT);
    second.finish().expect(130, "same command again to resume");
    assert_eq!(count().finish().expect(0, "").out, sandbox.long_answer());
}

/// Leaves `run.db` as a crash in mid-commit does: half written, with the journal that undoes it.
fn leave_a_hot_journal(sandbox: &Sandbox) {
    let sql = sandbox.sql();
    sql.execute_batch(
        "PRAGMA cache_size = 1; BEGIN; UPDATE results SET partial_sum = printf('%.999c', '7')",
    )
    .unwrap();
    let files =
        ["run.db", "run.db-journal"].map(|name| (name, fs::read(sandbox.path(name)).unwrap()));
    drop(sql);
    assert_ne!(fs::read(sandbox.path("run.db")).unwrap(), files[0].1);
    files
        .iter()
        .for_each(|(name, contents)| sandbox.write(name, contents));
}

#[test]
fn a_hot_journal_is_rolled_back_by_a_reader() {
    let sandbox = Sandbox::new();
    let expected = sandbox.output("count 1..14 --db run.db");
    leave_a_hot_journal(&sandbox);
    assert_eq!(sandbox.output("results --db run.db"), expected);
    leave_a_hot_journal(&sandbox);
    assert_eq!(sandbox.status("--db run.db").unwrap()["state"], "finished");
}

#[test]
fn a_read_only_directory_can_be_read_and_gives_a_writer_a_clear_error() {
    let sandbox = Sandbox::new();
    let expected = sandbox.output("count 1..14 --db run.db");
    leave_a_hot_journal(&sandbox);
    // Permissions do not bind root, so root runs a copy of the program as nobody.
    let copied = sandbox
        .launch(Command::new("cp").args([MEDIAL, "medial"]))
        .finish();
    copied.expect(0, "");
    let set_modes = |directory, file| {
        for (name, mode) in [("", directory), ("run.db", file), ("run.db-journal", file)] {
            fs::set_permissions(sandbox.path(name), fs::Permissions::from_mode(mode)).unwrap();
        }
    };
    let unprivileged = |arguments: &str| {
        let mut command = Command::new(sandbox.path("medial"));
        // SAFETY: a system call with no arguments.
        if unsafe { libc::geteuid() } == 0 {
            command.uid(65534).gid(65534);
        }
        sandbox.launch(command.args(arguments.split(' '))).finish()
    };
    set_modes(0o555, 0o444);
    let (read, written) = (
        unprivileged("results --db run.db"),
        unprivileged("count 1..15 --db run.db"),
    );
    set_modes(0o755, 0o644);
    assert_eq!(read.expect(0, "").out, expected);
    written.expect(3, "cannot write run.db");
    assert_eq!(
        sandbox.output("count 1..15 --db run.db"),
        sandbox.output("count 1..15")
    );
}

#[test]
fn a_full_disk_is_an_error_and_the_run_resumes_once_there_is_room() {
    let sandbox = Sandbox::new();
    let request = "count 1..19 --method fibres";
    // In blocks of 512 bytes: too few for the tables, for the plan, and for the results.
    for blocks in [8, 100, 560] {
        let script = format!("ulimit -f {blocks}; exec \"$0\" {request} --db run.db");
        let full = sandbox
            .launch(Command::new("sh").args(["-c", &script, MEDIAL]))
            .finish();
        assert_eq!(full.expect(3, "run the same command again").out, "");
    }
    assert!(
        sandbox.number("SELECT count(*) FROM jobs") > 0,
        "the last try must fail after planning"
    );
    assert_eq!(
        sandbox.output(&format!("{request} --db run.db")),
        sandbox.output(request)
    );
}

#[test]
fn a_second_writer_is_refused_by_name_and_a_dead_one_leaves_no_obstacle() {
    let sandbox = Sandbox::new();
    let mut first = sandbox.coordinator("1..10");
    let access = fs::read(sandbox.path("access")).unwrap();
    std::os::unix::fs::symlink("run.db", sandbox.path("link.db")).unwrap();
    let owner: String = sandbox
        .sql()
        .query_one("SELECT owner FROM runs", [], |row| row.get(0))
        .unwrap();
    sandbox
        .run("count 1..10 --db link.db")
        .expect(3, &format!("in use by {owner}"));
    sandbox
        .run("coordinator 1..10 --db run.db --access-file access")
        .expect(3, &format!("in use by {owner}"));
    assert_eq!(fs::read(sandbox.path("access")).unwrap(), access);
    first.kill();
    assert_eq!(
        sandbox.output("count 1..10 --db run.db"),
        sandbox.output("count 1..10")
    );
}

#[test]
fn a_writer_that_was_taken_over_stops() {
    let sandbox = Sandbox::new();
    let mut coordinator = sandbox.coordinator("1..10");
    sandbox
        .sql()
        .execute("INSERT INTO runs (owner) VALUES ('another node')", [])
        .unwrap();
    let _worker = sandbox.worker();
    coordinator.finish().expect(3, "taken over by another node");
    assert_eq!(sandbox.jobs_done(), 0);
}

#[test]
fn files_of_other_kinds_are_refused_and_left_as_they_were() {
    let sandbox = Sandbox::new();
    sandbox.write("notes.txt", "my thesis\n".repeat(30));
    rusqlite::Connection::open(sandbox.path("other.db"))
        .unwrap()
        .execute_batch("CREATE TABLE t (x)")
        .unwrap();
    sandbox.output("count 3 --db run.db");
    sandbox
        .sql()
        .execute_batch("PRAGMA user_version = 99")
        .unwrap();
    for (name, cause) in [
        ("notes.txt", "not a database"),
        ("other.db", "another program"),
        ("run.db", "format 99"),
    ] {
        let before = fs::read(sandbox.path(name)).unwrap();
        for command in [
            "count 3",
            "coordinator 3 --access-file access",
            "status",
            "results",
            "verify",
        ] {
            sandbox
                .run(&format!("{command} --db {name}"))
                .expect(2, cause);
        }
        assert_eq!(fs::read(sandbox.path(name)).unwrap(), before);
    }
    for command in ["status", "results", "verify"] {
        sandbox
            .run(&format!("{command} --db absent.db"))
            .expect(2, "does not exist");
    }
    sandbox
        .run("coordinator 3 --db new.db --access-file notes.txt")
        .expect(2, "not an access file");
    assert_eq!(sandbox.files(), ["notes.txt", "other.db", "run.db"]);
}

#[test]
fn altered_rows_are_named_and_computed_again() {
    for request in ["1..12", "1..20"] {
        let sandbox = Sandbox::new();
        let count = || sandbox.run(&format!("count {request} --db run.db"));
        let expected = count().out;
        assert!(
            sandbox
                .output("verify --db run.db")
                .contains("other sum: the sum by")
        );
        for (change, complaint) in [
            (
                "UPDATE results SET partial_sum = partial_sum || '0' WHERE job = 9",
                "partial sum of job 9 (",
            ),
            (
                "UPDATE results SET partial_sum = x'ff' WHERE job = 9",
                "partial sum of job 9 (",
            ),
            (
                "UPDATE results SET (partial_sum, checksum) = (SELECT partial_sum, checksum FROM results WHERE job = 8) WHERE job = 9",
                "job 9 (",
            ),
            (
                "UPDATE jobs SET count = count + 1 WHERE id = 9",
                "stored jobs for",
            ),
            ("DELETE FROM jobs WHERE id = 9", "stored jobs for"),
        ] {
            sandbox.sql().execute_batch(change).unwrap();
            let before = fs::read(sandbox.path("run.db")).unwrap();
            assert_ne!(
                sandbox.run("results --db run.db").expect(0, complaint).out,
                expected
            );
            assert!(
                sandbox
                    .run("verify --db run.db")
                    .expect(1, "")
                    .out
                    .contains(complaint)
            );
            assert!(sandbox.output("status --db run.db").contains(complaint));
            assert_eq!(fs::read(sandbox.path("run.db")).unwrap(), before);
            assert_eq!(count().expect(0, complaint).out, expected);
        }
        sandbox
            .sql()
            .execute_batch("DELETE FROM results WHERE job = 9")
            .unwrap();
        assert!(
            sandbox
                .run("verify --db run.db")
                .expect(1, "")
                .out
                .contains("has no result")
        );
        assert_eq!(count().out, expected);
    }
}

#[test]
fn a_truncated_database_is_called_damaged() {
    let sandbox = Sandbox::new();
    sandbox.output("count 1..16 --db run.db");
    sandbox.write(
        "run.db",
        &fs::read(sandbox.path("run.db")).unwrap()[..60_000],
    );
    sandbox.run("count 1..16 --db run.db").expect(3, "damaged");
    assert!(
        sandbox
            .run("verify --db run.db")
            .expect(1, "")
            .out
            .contains("damaged")
    );
}

/// `format-1.sql` is a dump of an unfinished run in database format 1, with jobs of both sums. It must never change.
#[test]
fn an_unfinished_run_in_format_1_can_be_finished() {
    let sandbox = Sandbox::new();
    sandbox
        .sql()
        .execute_batch(include_str!("format-1.sql"))
        .unwrap();
    let before = sandbox.status("--db run.db").unwrap();
    assert!(
        before["jobs_done"] != before["jobs_total"] && before["warnings"] == serde_json::json!([]),
        "{before}"
    );
    for request in [
        "20 --class reductive-not-2-reductive --by fibres",
        "1..56 --class 2-reductive",
        "1..24 --class all",
    ] {
        let request = format!(
            "count {request} --method {}",
            if request.contains("fibres") {
                "fibres"
            } else {
                "cycles"
            }
        );
        assert_eq!(
            sandbox.output(&format!("{request} --db run.db")),
            sandbox.output(&request)
        );
    }
    assert_eq!(
        sandbox.number("SELECT count(*) FROM results"),
        before["jobs_total"]
    );
    assert_eq!(sandbox.number("PRAGMA user_version"), 3);
    // Its plans differ from today's, and must still be mended without losing a result.
    sandbox
        .sql()
        .execute_batch("DELETE FROM jobs WHERE id IN (SELECT first_job FROM passes)")
        .unwrap();
    let workers = sandbox.number("SELECT max(worker) FROM results");
    sandbox
        .run("count 1..24 --class all --db run.db")
        .expect(0, "planning them again");
    assert_eq!(sandbox.number("SELECT max(worker) FROM results"), workers);
    assert_eq!(
        sandbox.number("SELECT count(*) FROM results"),
        before["jobs_total"]
    );
    assert!(
        sandbox
            .output("verify --db run.db --sample 1 --budget 2s --reach 20")
            .contains("unfolded sum: it confirms")
    );
}
