//! A coordinator that is short of descriptors, and a file system whose lock service is dead.

use crate::process::{MEDIAL, Process, Sandbox, wait_for};
use medial_proto::access::Access;
use std::net::TcpStream;
use std::process::Command;

fn coordinator_under(sandbox: &Sandbox, limit: &str, request: &str) -> Process {
    let script = format!(
        "ulimit {limit}; exec \"$0\" coordinator {request} --db run.db --access-file access"
    );
    let mut coordinator = sandbox.launch(Command::new("sh").args(["-c", &script, MEDIAL]));
    wait_for("the access file", || {
        (sandbox.path("access").exists() || !coordinator.is_running()).then_some(())
    });
    coordinator
}

#[test]
fn workers_past_the_limit_on_open_files_are_turned_away_and_the_run_ends_well() {
    let (sandbox, request) = (Sandbox::new(), "1..16 --class all");
    let mut coordinator = coordinator_under(&sandbox, "-n 32", request);
    // A reader keeps the run from ending before every worker has called.
    let sql = sandbox.sql();
    sql.execute_batch("BEGIN").unwrap();
    sql.query_one("SELECT count(*) FROM jobs", [], |_| Ok(()))
        .unwrap();
    let mut workers: Vec<Process> = (0..30).map(|_| sandbox.worker()).collect();
    coordinator.until_it_says("turning workers away: the coordinator's limit of 32 open files");
    wait_for("the warning", || {
        sandbox
            .run("status --access-file access")
            .out
            .contains("ulimit -n")
            .then_some(())
    });
    drop(sql);
    assert_eq!(
        coordinator.finish().expect(0, "").out,
        sandbox.output(&format!("count {request}"))
    );
    workers
        .iter_mut()
        .for_each(|worker| _ = worker.finish().expect(0, ""));
}

#[test]
fn idle_connections_cannot_take_the_descriptors_of_the_database() {
    let sandbox = Sandbox::new();
    let mut coordinator = coordinator_under(&sandbox, "-n 32", "1..10");
    let address = Access::read(&sandbox.path("access"))
        .unwrap()
        .addresses
        .remove(0);
    let _idle: Vec<TcpStream> = (0..40)
        .map(|_| TcpStream::connect(&address).unwrap())
        .collect();
    coordinator.until_it_says("turning connections away: the coordinator's limit of 32 open files");
    coordinator.signal(libc::SIGTERM);
    coordinator.finish().expect(143, "");
    assert_eq!(
        sandbox.number("SELECT count(*) FROM runs WHERE outcome = 'stopped'"),
        1
    );
}

#[test]
fn a_soft_limit_is_raised_and_a_hard_one_that_leaves_no_room_is_named() {
    coordinator_under(&Sandbox::new(), "-n 20", "1..10")
        .finish()
        .expect(3, "limit of 20 open files");
    let sandbox = Sandbox::new();
    let mut coordinator = coordinator_under(&sandbox, "-S -n 20", "1..10");
    sandbox.worker().finish().expect(0, "");
    coordinator.finish().expect(0, "");
}

/// Refuses every record lock as NFS does when its lock service is down.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
const DEAD_LOCK_SERVICE: &str = r#"
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <sys/syscall.h>
#include <unistd.h>
int fcntl(int file, int command, ...) {
    va_list rest;
    va_start(rest, command);
    long argument = va_arg(rest, long);
    va_end(rest);
    if (command != F_SETLK) return syscall(SYS_fcntl, file, command, argument);
    errno = ENOLCK;
    return -1;
}
int fcntl64(int, int, ...) __attribute__((alias("fcntl")));
"#;

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[test]
fn a_dead_lock_service_is_named_and_not_taken_for_another_program_or_for_damage() {
    let sandbox = Sandbox::new();
    sandbox.output("count 1..8 --db run.db");
    sandbox.write("dead.c", DEAD_LOCK_SERVICE);
    sandbox
        .launch(Command::new("cc").args(["-shared", "-fPIC", "-o", "dead.so", "dead.c"]))
        .finish()
        .expect(0, "");
    let commands = [
        "count 1..9 --db run.db",
        "count 1..9 --db new.db",
        "status --db run.db",
        "verify --db run.db",
    ];
    let start = |command: &str| {
        sandbox.launch(
            Command::new(MEDIAL)
                .args(command.split(' '))
                .env("LD_PRELOAD", "./dead.so"),
        )
    };
    for mut process in commands.map(start) {
        let refusal = process.finish().expect(
            3,
            &std::io::Error::from_raw_os_error(libc::ENOLCK).to_string(),
        );
        assert!(
            refusal.err.contains("lock service") && !refusal.err.contains("another program"),
            "{}",
            refusal.err
        );
    }
}
