//! What happens to a run in the queue.

use crate::mock::{Cluster, Fault, Kind, Queue, Role};
use crate::process::{MEDIAL, wait_for};
use crate::{SMALL, SMALL_RESULT, assert_has, on_both_schedulers};

on_both_schedulers!(
    a_run_goes_on_across_time_limits,
    a_run_that_gets_nowhere_gives_up,
    the_same_command_replaces_workers_and_resumes,
    a_stop_holds_while_queued_and_while_running,
    a_refused_submission_leaves_no_job,
    a_queue_that_does_not_answer_is_named,
    a_submission_whose_reply_is_lost_is_undone,
);

impl Cluster {
    fn submitter(&self) -> &'static str {
        match self.kind {
            Kind::Slurm => "sbatch",
            Kind::Pbs => "qsub",
        }
    }

    /// Under PBS a job must see that for itself.
    fn warn(&self, role: Role) {
        if self.kind == Kind::Slurm {
            self.queue().in_role(role)[0].warn();
        }
    }
}

fn is_one_waiting(queue: &Queue, role: Role) -> bool {
    matches!(queue.in_role(role)[..], [job] if !job.is_running())
}

fn a_run_goes_on_across_time_limits(cluster: &Cluster) {
    // The limit is the queue's own, which the first jobs must find out.
    cluster.queue().usual_limit = Some(if cluster.kind == Kind::Pbs { 2 } else { 60 });
    cluster.submit("--workers 1 --cpus 1").expect(0, "");
    if cluster.kind == Kind::Slurm {
        for job in &cluster.queue().jobs {
            assert_eq!(job.warning.as_deref(), Some("B:USR1@15"));
        }
    }
    let mut watch = cluster.start(&["status", "--access-file", "run/access", "--watch"]);
    watch.until_it_says("to start the coordinator, job 10");
    cluster.queue().usual_limit = None;

    // The first attempt to return to the queue fails.
    let program = match cluster.kind {
        Kind::Slurm => "scontrol",
        Kind::Pbs => "qsub",
    };
    let fault = (program, Some(Fault::Unreachable));
    cluster.queue().faults.push_back(fault);
    cluster.queue().coordinator_starts = 1;
    if cluster.kind == Kind::Slurm {
        cluster.until_coordinator_starts(1);
    }
    cluster.warn(Role::Coordinator);
    cluster.until("the coordinator to return", |queue| {
        queue.coordinator_starts == 0 && is_one_waiting(queue, Role::Coordinator)
    });
    assert_has(&cluster.read("coordinator.log"), "trying again");
    assert_eq!(cluster.read("turns"), "0 1\n");

    // A worker that has asked the queue is ready for a signal.
    let coordinator = cluster.ids(Role::Coordinator).remove(0);
    cluster.queue().calls.clear();
    cluster.queue().worker_starts = 1;
    cluster.until("the worker to start", |queue| {
        queue.calls.iter().any(|call| !call.caller.is_empty())
    });
    cluster.warn(Role::Worker);
    cluster.until("the worker to return", |queue| {
        is_one_waiting(queue, Role::Worker)
    });
    let after = cluster.queue().in_role(Role::Worker)[0].after.clone();
    assert_eq!(after, Some(coordinator));

    assert!(watch.is_running());
    cluster.finish_the_run();
    assert_has(&watch.finish().expect(0, "").out, "finished: ");
}

#[test]
fn work_is_delivered_when_slurm_warns_in_the_middle_of_it() {
    let cluster = Cluster::new(Kind::Slurm);
    let request = "1..24 --class medial --method fibres --listen 127.0.0.1";
    let submit = format!("submit run --workers 1 --cpus 1 -- {request}");
    cluster.run(&submit).expect(0, "");
    cluster.queue().coordinator_starts = 1;
    cluster.queue().worker_starts = 1;
    let jobs_done = || cluster.sandbox.status("--db run/run.db")?["jobs_done"].as_u64();
    let seen = wait_for("progress", || jobs_done().filter(|&done| done > 0));
    for role in [Role::Worker, Role::Coordinator] {
        cluster.warn(role);
        cluster.until("a requeue", |queue| is_one_waiting(queue, role));
    }
    let done = jobs_done().unwrap();
    assert!(done >= seen);
    assert_eq!(cluster.read("turns"), format!("{done} 0\n"));
    assert_has(&cluster.status(), "interrupted: ");
    assert_has(&cluster.read("coordinator.log"), " left");
}

fn a_run_that_gets_nowhere_gives_up(cluster: &Cluster) {
    cluster.submit("--workers 2 --time 1s").expect(0, "");
    cluster.queue().coordinator_starts = 4;
    if cluster.kind == Kind::Slurm {
        for turn in 1..=3 {
            cluster.until_coordinator_starts(turn);
            cluster.warn(Role::Coordinator);
        }
    }
    cluster.until_empty();
    assert_eq!(cluster.queue().coordinator_starts, 1);
    assert_has(&cluster.read("coordinator.log"), "no job was done in 3");
    assert_has(&cluster.status(), "was cancelled or gave up");
}

fn the_same_command_replaces_workers_and_resumes(cluster: &Cluster) {
    let submit = || cluster.submit("--workers 2 --cpus 1").expect(0, "").out;
    assert_has(&submit(), "2 workers are job");
    let cpus: Vec<u32> = cluster.queue().jobs.iter().map(|job| job.cpus).collect();
    assert_eq!(cpus, [2, 1, 1]);
    cluster.queue().coordinator_starts = 1;
    cluster.until_coordinator_starts(1);
    wait_for("the access file", || {
        cluster.read("access").contains("running").then_some(())
    });
    let access = cluster.read("access");

    let worker = cluster.ids(Role::Worker).remove(0);
    cluster.queue().cancel(&worker);
    let report = submit();
    assert_has(&report, "is already job");
    assert_has(&report, "1 worker is job");
    assert!(!submit().contains("1 worker is"));
    assert_eq!(cluster.ids(Role::Worker).len(), 2);
    assert_eq!(cluster.read("access"), access);

    // A coordinator that is cancelled does not come back by itself.
    let coordinator = cluster.ids(Role::Coordinator).remove(0);
    cluster.queue().cancel(&coordinator);
    cluster.until("the coordinator to go", |queue| queue.jobs.len() == 2);
    assert_has(&submit(), "The coordinator is job");
    cluster.finish_the_run();

    cluster.queue().coordinator_starts = 0;
    assert_has(&submit(), "earlier-result");
    assert_eq!(cluster.read("earlier-result"), SMALL_RESULT);
    assert_eq!(cluster.read("result"), "");
}

fn a_stop_holds_while_queued_and_while_running(cluster: &Cluster) {
    cluster.submit("--workers 2 --cpus 1").expect(0, "");
    // The shell's own default names another cluster, which has none of these jobs.
    let elsewhere = |verb| {
        let mut command = cluster.command(MEDIAL);
        match cluster.kind {
            Kind::Slurm => command.env("SLURM_CLUSTERS", "far"),
            Kind::Pbs => command.env("PBS_SERVER", "far"),
        };
        command.args([verb, "--access-file", "run/access"]);
        cluster.sandbox.launch(&mut command).finish()
    };
    assert_has(&elsewhere("status").expect(0, "").out, "queued");
    let stopped = elsewhere("stop").expect(0, "The run is stopped. To resume: ");
    assert!(cluster.queue().jobs.is_empty());
    assert_has(&cluster.status(), "stopped");

    let resume = || {
        let command = stopped.err.split_once("To resume: ").unwrap().1;
        let mut shell = cluster.command("bash");
        let mut process = cluster.sandbox.launch(shell.args(["-c", command]));
        assert_has(&process.finish().expect(0, "").out, "coordinator is job");
    };
    resume();
    cluster.queue().coordinator_starts = 1;
    wait_for("the access file", || {
        cluster.read("access").contains("running").then_some(())
    });
    cluster.stop().expect(0, "The run is stopping.");
    resume();
    cluster.finish_the_run();
}

fn a_refused_submission_leaves_no_job(cluster: &Cluster) {
    // The coordinator is taken, and the workers are not.
    let refused = cluster.submit("--cpus 17");
    let refused = refused.expect(3, "nothing was submitted");
    assert_has(&refused.err, &format!("{} failed: ", cluster.submitter()));
    assert!(cluster.queue().jobs.is_empty());
    assert_eq!(cluster.read("turns"), "");

    // The jobs of an earlier call are not cancelled with it.
    cluster.submit("--workers 1 --hold").expect(0, "");
    cluster.submit("--workers 2 --cpus 17").expect(3, "");
    assert_eq!(cluster.queue().jobs.len(), 2);
    assert!(cluster.queue().jobs[0].is_held);
}

fn a_queue_that_does_not_answer_is_named(cluster: &Cluster) {
    cluster.queue().is_down = true;
    cluster.submit("").expect(3, "connect");
    cluster.queue().is_down = false;
    cluster.submit("--workers 1").expect(0, "");

    // The run is not taken for cancelled, and a stop holds though its jobs stay in the queue.
    cluster.queue().is_down = true;
    assert_has(&cluster.status(), "queued");
    cluster.stop().expect(3, "The run is stopped.");
    cluster.queue().is_down = false;
    assert_eq!(cluster.queue().jobs.len(), 2);
    cluster.queue().open();
    cluster.until_empty();
    assert_eq!(cluster.coordinator_starts(), 0);
    assert_has(&cluster.status(), "stopped");
}

fn a_submission_whose_reply_is_lost_is_undone(cluster: &Cluster) {
    let submitter = cluster.submitter();
    let faults = [(submitter, None), (submitter, Some(Fault::ReplyIsLost))];
    cluster.queue().faults.extend(faults);
    let mut command = cluster.command(MEDIAL);
    command.args(format!("submit run --workers 3 -- {SMALL}").split(' '));
    command.env("MEDIAL_QUEUE_TIMEOUT", "8");
    let message = format!("{submitter} did not answer within 8 s; nothing was submitted");
    let failed = cluster.sandbox.launch(&mut command).finish();
    failed.expect(3, &message);
    assert!(cluster.queue().jobs.is_empty());
}
