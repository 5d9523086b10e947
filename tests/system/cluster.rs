//! A coordinator and worker processes.

use crate::LONG;
use crate::process::{Sandbox, wait_for};
use medial_proto::access::Access;
use std::os::unix::fs::PermissionsExt;

#[test]
fn two_workers_give_what_count_gives_and_a_late_one_leaves_at_once() {
    for request in [
        "1..17 --class all",
        "1..32 --class all --by orbits --format csv",
    ] {
        let sandbox = Sandbox::new();
        let mut workers = [sandbox.worker(), sandbox.worker()];
        let coordinator = sandbox.coordinator(request).finish().expect(0, "");
        assert_eq!(coordinator.out, sandbox.output(&format!("count {request}")));
        let mut logs = workers
            .each_mut()
            .map(|worker| worker.finish().expect(0, "").err)
            .concat()
            + &coordinator.err;
        logs += &sandbox.worker().finish().expect(0, "").err;
        assert_eq!(
            sandbox.status("--access-file access").unwrap()["state"],
            "finished"
        );
        assert_eq!(
            sandbox
                .path("access")
                .metadata()
                .unwrap()
                .permissions()
                .mode()
                & 0o777,
            0o600
        );
        logs += &String::from_utf8_lossy(&std::fs::read(sandbox.path("run.db")).unwrap());
        assert!(!logs.contains(&Access::read(&sandbox.path("access")).unwrap().token));
    }
}

#[test]
fn a_worker_follows_a_killed_coordinator_to_its_new_address() {
    let sandbox = Sandbox::new();
    let (mut first, mut worker) = (sandbox.coordinator(LONG), sandbox.worker());
    let done = sandbox.until_more_than(0);
    first.kill();
    assert!(sandbox.jobs_done() >= done);
    assert_eq!(
        sandbox.coordinator(LONG).finish().expect(0, "").out,
        sandbox.long_answer()
    );
    worker.finish().expect(0, "");
}

#[test]
fn a_worker_tries_every_address_and_names_them_when_it_gives_up() {
    let sandbox = Sandbox::new();
    // Held by this test, and never answered.
    let silent = [(); 2].map(|()| std::net::TcpListener::bind("127.0.0.1:0").unwrap());
    let [one, two] = silent
        .each_ref()
        .map(|listener| listener.local_addr().unwrap().to_string());
    let mut coordinator = sandbox.coordinator(&format!("1..10 --advertise {one},127.0.0.1"));
    let access = Access::read(&sandbox.path("access")).unwrap();
    Access {
        addresses: vec![one.clone(), two.clone()],
        ..access.clone()
    }
    .write(&sandbox.path("unrouted"))
    .unwrap();
    let lost = sandbox
        .run("worker --access-file unrouted --patience 1s")
        .expect(3, "--address");
    assert!(
        lost.err.contains(&one) && lost.err.contains(&two),
        "{}",
        lost.err
    );
    let redirected = format!("--access-file unrouted --address {}", access.addresses[1]);
    assert_eq!(sandbox.status(&redirected).unwrap()["state"], "running");
    sandbox.worker().finish().expect(0, "");
    coordinator.finish().expect(0, "");
}

#[test]
fn dead_and_hung_workers_do_not_hold_up_the_run() {
    let sandbox = Sandbox::new();
    let mut coordinator = sandbox.coordinator(&format!("{LONG} --lease-timeout 2s"));
    let mut workers = [sandbox.worker(), sandbox.worker()];
    let live = || sandbox.status("--access-file access").unwrap();
    let busy = |status: &serde_json::Value| {
        status["workers"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|w| w["jobs_done"] != 0)
            .count()
    };
    wait_for("both workers", || (busy(&live()) == 2).then_some(()));
    workers[0].kill();
    workers[1].signal(libc::SIGSTOP);
    wait_for("the leases to expire", || {
        Some(live()).filter(|status| status["leases_lost"] != 0 && status["jobs_leased"] == 0)
    });
    wait_for("the warning", || {
        sandbox
            .output("status --db run.db")
            .contains("no worker is connected")
            .then_some(())
    });
    let mut fresh = sandbox.worker();
    workers[1].signal(libc::SIGCONT);
    assert_eq!(
        coordinator.finish().expect(0, "").out,
        sandbox.long_answer()
    );
    fresh.finish().expect(0, "");
    workers[1].finish().expect(0, "");
}

#[test]
fn stops_signals_and_time_limits_end_cleanly() {
    let sandbox = Sandbox::new();
    let endless = "1..30 --class medial --method fibres";
    let (mut coordinator, mut worker) = (sandbox.coordinator(endless), sandbox.worker());
    sandbox.until_more_than(0);
    worker.signal(libc::SIGTERM);
    worker.finish().expect(143, "");
    let status = sandbox.status("--access-file access").unwrap();
    assert!(
        status["jobs_leased"] == 0 && status["workers"][0]["state"] == "left",
        "{status}"
    );
    sandbox
        .run("worker --access-file access --threads 1 --time-limit 1s")
        .expect(0, "");

    let (done, mut worker) = (sandbox.jobs_done(), sandbox.worker());
    let mut watch = sandbox.start("status --access-file access --watch");
    sandbox.until_more_than(done);
    sandbox.output("stop --access-file access");
    assert_eq!(
        coordinator
            .finish()
            .expect(3, "same command again to resume")
            .out,
        ""
    );
    worker.finish().expect(0, "");
    assert!(watch.finish().expect(0, "").out.contains("stopped: "));

    // This worker finds a stopped run, and waits for it to be resumed.
    let (done, mut worker) = (sandbox.jobs_done(), sandbox.worker());
    sandbox
        .coordinator(&format!("{endless} --time-limit 5s"))
        .finish()
        .expect(3, "time limit");
    worker.finish().expect(0, "");
    assert!(sandbox.jobs_done() > done);
    sandbox
        .run(&format!(
            "count {endless} --db run.db --threads 1 --time-limit 1s"
        ))
        .expect(3, "time limit");
}

#[test]
fn an_audit_has_every_job_computed_by_both_workers() {
    let sandbox = Sandbox::new();
    let mut workers = [sandbox.worker(), sandbox.worker()];
    let request = "1..20 --method fibres";
    assert_eq!(
        sandbox
            .coordinator(&format!("{request} --audit 1"))
            .finish()
            .expect(0, "")
            .out,
        sandbox.output(&format!("count {request}"))
    );
    workers
        .iter_mut()
        .for_each(|worker| _ = worker.finish().expect(0, ""));
    assert_eq!(
        sandbox.number("SELECT count(*) FROM results WHERE auditor IS NULL OR auditor = worker"),
        0
    );
}
