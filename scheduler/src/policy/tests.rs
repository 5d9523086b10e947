use super::*;
use JobState::{Running, Waiting};

const TERMINATED: u8 = 143;
const SILENCE: Signals = Signals {
    is_warned: false,
    is_cancelled: false,
};
const WARNED: Signals = Signals {
    is_warned: true,
    ..SILENCE
};

fn seconds(count: u64) -> Duration {
    Duration::from_secs(count)
}

fn jobs(states: &[JobState]) -> Vec<QueuedJob> {
    let job = |&state| QueuedJob {
        id: String::new(),
        state,
        time_limit: None,
        remark: String::new(),
    };
    states.iter().map(job).collect()
}

#[test]
fn a_job_delivers_two_minutes_early_or_a_quarter_of_a_shorter_limit() {
    for (limit, deadline) in [(3600, 3480), (480, 360), (60, 45)] {
        let mut turn = Turn::default();
        turn.set_limit(seconds(limit));
        let times: Vec<u64> = (0..limit)
            .filter(|&now| turn.step(seconds(now), SILENCE))
            .collect();
        assert_eq!(times, [deadline]);
        assert_eq!(turn.ending(TERMINATED, false), Ending::TimeLimit);
    }
}

#[test]
fn a_stop_a_cancellation_or_the_end_of_the_run_overrules_a_warning() {
    let mut turn = Turn::default();
    assert!(!turn.step(seconds(1_000_000), SILENCE));
    assert_eq!(turn.ending(TERMINATED, false), Ending::Killed);
    assert!(turn.step(seconds(1_000_001), WARNED));
    assert_eq!(turn.ending(TERMINATED, false), Ending::TimeLimit);
    assert_eq!(turn.ending(TERMINATED, true), Ending::Killed);
    assert_eq!(turn.ending(0, false), Ending::Exited(0));
    let cancelled = Signals {
        is_cancelled: true,
        ..WARNED
    };
    assert!(!turn.step(seconds(1_000_002), cancelled));
    assert_eq!(turn.ending(TERMINATED, false), Ending::Killed);
}

#[test]
fn the_coordinator_gives_up_at_the_third_idle_turn_in_a_row() {
    let mut progress = Progress {
        jobs_done: 5,
        idle_turns: 0,
    };
    let mut decisions = Vec::new();
    for jobs_done in [Some(5), Some(5), Some(6), None, Some(6), Some(6)] {
        progress = progress.after_turn(jobs_done);
        decisions.push(Ending::TimeLimit.next_for_coordinator(progress));
    }
    assert_eq!(decisions[..5], [Next::Requeue; 5]);
    assert_eq!(decisions[5], Next::GiveUp);
    assert_eq!(Ending::Killed.next_for_coordinator(progress), Next::Leave);
    let finished = Ending::Exited(0);
    assert_eq!(
        finished.next_for_coordinator(progress),
        Next::DismissWorkers
    );
}

#[test]
fn a_worker_returns_only_to_a_coordinator() {
    use Next::{Leave, Requeue};
    for (ending, expected) in [
        (Ending::TimeLimit, [Leave, Requeue, Requeue]),
        (Ending::Exited(UNFINISHED), [Leave, Requeue, Leave]),
        (Ending::Exited(0), [Leave; 3]),
        (Ending::Killed, [Leave; 3]),
    ] {
        let states = [None, Some(Waiting), Some(Running)];
        assert_eq!(states.map(|it| ending.next_for_worker(it)), expected);
        assert_eq!(ending.worker_may_return(), expected.contains(&Requeue));
    }
    assert_eq!(missing_workers(3, &jobs(&[Waiting, JobState::Ending])), 2);
    assert_eq!(missing_workers(1, &jobs(&[Waiting, Running])), 0);
}

#[test]
fn a_submission_waits_only_for_jobs_that_are_leaving() {
    use Settled::{AfterCancelling, Never, NotYet, Yes};
    let course = |states: &[JobState], is_stopped, announced| {
        let remains = Remains {
            coordinators: &jobs(states),
            workers: &[],
            is_stopped,
            announced: Some(announced),
        };
        let mut settling = Settling::default();
        [0, 10, 30, 300].map(|now| settling.step(seconds(now), &remains))
    };
    assert_eq!(course(&[], true, State::Stopped), [Yes; 4]);
    assert_eq!(course(&[Running], false, State::Running), [Yes; 4]);
    let handing_over = course(&[Running, Waiting], false, State::Interrupted);
    assert_eq!(handing_over, [Yes; 4]);
    let deleted = course(&[Running], false, State::Interrupted);
    assert_eq!(deleted, [NotYet, NotYet, Yes, Yes]);
    let finished = course(&[Running], false, State::Finished);
    assert_eq!(finished, [NotYet, NotYet, NotYet, Never]);
    let stopped = course(&[Waiting], true, State::Stopped);
    assert_eq!(stopped, [NotYet, AfterCancelling, NotYet, Never]);
}

#[test]
fn a_failing_scheduler_is_asked_a_dozen_times_within_the_warning() {
    let mut now = Duration::ZERO;
    let mut retries = 0;
    while let Some(pause) = pause_before_retry(now) {
        now += pause;
        retries += 1;
    }
    assert_eq!(retries, 12);
    assert!(now < LONGEST_WARNING);
}
