//! A run whose terminal is lost, as when an ssh connection drops.

use crate::process::{MEDIAL, Process, Sandbox, wait_for};
use std::os::unix::process::CommandExt;
use std::process::Command;

/// A coordinator that was started with SIGHUP set to this, and has been sent one.
fn after_a_hangup(sandbox: &Sandbox, disposition: libc::sighandler_t) -> Process {
    let mut command = Command::new(MEDIAL);
    command.args("coordinator 1..9 --db run.db --access-file access".split(' '));
    // SAFETY: `signal` may be called between fork and exec.
    unsafe {
        command.pre_exec(move || {
            libc::signal(libc::SIGHUP, disposition);
            Ok(())
        })
    };
    let mut coordinator = sandbox.launch(&mut command);
    wait_for("the access file", || {
        sandbox.path("access").exists().then_some(())
    });
    coordinator.signal(libc::SIGHUP);
    coordinator
}

#[test]
fn a_hangup_interrupts_the_run() {
    let sandbox = Sandbox::new();
    let ended = after_a_hangup(&sandbox, libc::SIG_DFL).finish();
    ended.expect(129, "Interrupted by signal 1");
    let status = sandbox.status("--access-file access").unwrap();
    assert_eq!(status["phase"], "interrupted");
}

#[test]
fn under_nohup_the_run_goes_on() {
    let sandbox = Sandbox::new();
    let mut coordinator = after_a_hangup(&sandbox, libc::SIG_IGN);
    let _worker = sandbox.worker();
    assert!(coordinator.finish().expect(0, "").out.contains("10311"));
}
