//! What a worker does on one connection: a plain state machine that is handed the time.

use medial_proto::State;
use std::time::Duration;

const HEARTBEAT: Duration = Duration::from_millis(500);
/// How long a worker that must leave waits for the jobs that have started.
const LAST_JOBS: Duration = Duration::from_millis(1500);
/// How long it spends on leaving in all.
const LONGEST_LEAVING: Duration = Duration::from_secs(4);

/// What the worker has in hand.
#[derive(Clone, Copy, Default)]
pub(crate) struct Load {
    /// A thread will soon lack a job.
    pub needs_jobs: bool,
    /// No job is queued or running.
    pub idle: bool,
    /// The results of a whole lease wait to be delivered.
    pub lease_done: bool,
}

/// At most one call of each kind is under way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Call {
    /// Asks for more jobs.
    Fetch,
    /// Reports the results in hand, which also keeps the leases alive.
    Deliver,
    /// Keeps the leases alive while a delivery waits for its commit.
    Beat,
    /// Reports the results in hand, and gives every lease back.
    HandBack,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Make(Call),
    /// Forget the calls under way, and skip the jobs that have not started.
    DropEverything,
    /// Until this time, unless a reply comes or the load changes.
    Wait(Duration),
    End,
    /// End, although the last results were not acknowledged.
    GiveUp,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// Results from an earlier connection go first, so that their jobs are not leased again.
    Opening,
    Working,
    /// It is to leave, and has not yet dropped what it was doing.
    MustLeave,
    Leaving {
        since: Duration,
    },
    Over,
}

pub(crate) struct Session {
    stage: Stage,
    under_way: Vec<Call>,
    next_report: Duration,
    /// The last delivery could not carry every result.
    backlog: bool,
}

impl Session {
    pub fn new() -> Self {
        Self {
            stage: Stage::Opening,
            under_way: Vec::new(),
            next_report: Duration::ZERO,
            backlog: false,
        }
    }

    pub fn is_leaving(&self) -> bool {
        matches!(self.stage, Stage::MustLeave | Stage::Leaving { .. })
    }

    /// Deliver what is done, and hand back the rest.
    pub fn leave(&mut self) {
        if matches!(self.stage, Stage::Opening | Stage::Working) {
            self.stage = Stage::MustLeave;
        }
    }

    /// Takes the reply to a call. `backlog` says that results are left over from it.
    pub fn answered(&mut self, call: Call, state: State, backlog: bool) {
        self.under_way.retain(|&other| other != call);
        match call {
            Call::Deliver => self.backlog = backlog,
            Call::HandBack if !backlog => self.stage = Stage::Over,
            _ => {}
        }
        if call == Call::Deliver && !backlog && self.stage == Stage::Opening {
            self.stage = Stage::Working;
        }
        match state {
            State::Failed | State::Finished => self.stage = Stage::Over,
            State::Stopped | State::OutOfTime => self.leave(),
            State::Queued | State::Running | State::Interrupted => {}
        }
    }

    /// What to do now. A call that it returns counts as under way until it is answered.
    pub fn next(&mut self, load: Load, now: Duration) -> Action {
        let action = match self.stage {
            Stage::Opening | Stage::Working => self.at_work(load, now),
            Stage::MustLeave => {
                self.stage = Stage::Leaving { since: now };
                self.under_way.clear();
                Action::DropEverything
            }
            Stage::Leaving { since } => self.on_leaving(load, since, now),
            Stage::Over => Action::End,
        };
        if let Action::Make(call) = action {
            self.under_way.push(call);
            if call != Call::Fetch {
                self.next_report = now + HEARTBEAT;
            }
        }
        action
    }

    fn at_work(&self, load: Load, now: Duration) -> Action {
        let due = now >= self.next_report;
        if self.is_free(Call::Deliver) && (due || load.lease_done || self.backlog) {
            Action::Make(Call::Deliver)
        } else if self.is_free(Call::Fetch) && load.needs_jobs && self.stage == Stage::Working {
            Action::Make(Call::Fetch)
        } else if self.is_free(Call::Beat) && due {
            Action::Make(Call::Beat)
        } else if due {
            // A report is due, but both kinds are under way.
            Action::Wait(now + HEARTBEAT)
        } else {
            Action::Wait(self.next_report)
        }
    }

    fn on_leaving(&self, load: Load, since: Duration, now: Duration) -> Action {
        let deadline = since + LONGEST_LEAVING;
        if now >= deadline {
            Action::GiveUp
        } else if !self.is_free(Call::HandBack) {
            Action::Wait(deadline)
        } else if !load.idle && now < since + LAST_JOBS {
            Action::Wait(since + LAST_JOBS)
        } else {
            Action::Make(Call::HandBack)
        }
    }

    fn is_free(&self, call: Call) -> bool {
        !self.under_way.contains(&call)
    }
}

#[cfg(test)]
mod tests {
    use super::{Action::*, Call::*, *};
    use rand::prelude::*;

    const BUSY: Load = Load {
        needs_jobs: false,
        idle: false,
        lease_done: false,
    };
    const IDLE: Load = Load {
        needs_jobs: true,
        idle: true,
        lease_done: false,
    };

    fn at(milliseconds: u64) -> Duration {
        Duration::from_millis(milliseconds)
    }

    fn working() -> Session {
        let mut session = Session::new();
        assert_eq!(session.next(IDLE, at(0)), Make(Deliver));
        session.answered(Deliver, State::Running, false);
        session
    }

    #[test]
    fn old_results_are_all_delivered_before_the_first_fetch() {
        let mut session = Session::new();
        assert_eq!(
            [session.next(IDLE, at(0)), session.next(IDLE, at(0))],
            [Make(Deliver), Wait(at(500))]
        );
        session.answered(Deliver, State::Running, true);
        assert_eq!(
            [session.next(IDLE, at(1)), session.next(IDLE, at(1))],
            [Make(Deliver), Wait(at(501))]
        );
        session.answered(Deliver, State::Running, false);
        assert_eq!(
            [session.next(IDLE, at(2)), session.next(IDLE, at(2))],
            [Make(Fetch), Wait(at(501))]
        );
    }

    #[test]
    fn a_long_job_is_kept_alive_and_a_finished_lease_is_delivered_at_once() {
        let mut session = working();
        for now in (500..=60_000).step_by(500) {
            assert_eq!(
                [session.next(BUSY, at(now - 1)), session.next(BUSY, at(now))],
                [Wait(at(now)), Make(Deliver)]
            );
            session.answered(Deliver, State::Running, false);
        }
        assert_eq!(
            session.next(
                Load {
                    lease_done: true,
                    ..BUSY
                },
                at(60_001)
            ),
            Make(Deliver)
        );
    }

    #[test]
    fn heartbeats_go_on_while_a_commit_is_held_up_and_bring_a_stop() {
        let mut session = working();
        assert_eq!(session.next(BUSY, at(500)), Make(Deliver));
        for (now, state) in [(1000, State::Running), (1500, State::Stopped)] {
            assert_eq!(session.next(BUSY, at(now)), Make(Beat));
            session.answered(Beat, state, false);
        }
        assert_eq!(
            [session.next(IDLE, at(1501)), session.next(IDLE, at(1501))],
            [DropEverything, Make(HandBack)]
        );
        session.answered(HandBack, State::Stopped, false);
        assert_eq!(session.next(IDLE, at(1502)), End);
    }

    #[test]
    fn leaving_waits_a_little_for_jobs_and_not_for_ever_for_the_coordinator() {
        let mut session = working();
        session.leave();
        let actions = [0, 0, 1500, 1500, 4000].map(|now| session.next(BUSY, at(now)));
        assert_eq!(
            actions,
            [
                DropEverything,
                Wait(at(1500)),
                Make(HandBack),
                Wait(at(4000)),
                GiveUp
            ]
        );
    }

    #[test]
    fn a_run_that_is_over_needs_no_handing_back() {
        let mut session = working();
        assert_eq!(session.next(IDLE, at(1)), Make(Fetch));
        session.answered(Fetch, State::Finished, false);
        assert_eq!(session.next(BUSY, at(2)), End);
    }

    #[test]
    fn whatever_happens_no_call_is_doubled_and_leaving_takes_a_bounded_time() {
        let mut endings = [0, 0];
        for seed in 0..300 {
            let mut rng = StdRng::seed_from_u64(seed);
            let mut session = Session::new();
            let mut calls = Vec::new();
            let mut now = at(0);
            let mut left = None;
            loop {
                let load = Load {
                    needs_jobs: rng.random(),
                    idle: rng.random_bool(0.1),
                    lease_done: rng.random_bool(0.2),
                };
                match session.next(load, now) {
                    Make(call) => {
                        assert!(
                            !calls.contains(&call) && (call == HandBack) == left.is_some(),
                            "seed {seed}"
                        );
                        calls.push(call);
                    }
                    DropEverything => {
                        calls.clear();
                        left = Some(now);
                    }
                    Wait(until) => {
                        assert!(
                            until > now && left.is_none_or(|left| until <= left + LONGEST_LEAVING),
                            "seed {seed}"
                        );
                        match rng.random_range(0..20) {
                            0 => session.leave(),
                            1..12 if !calls.is_empty() => {
                                let call = calls.remove(rng.random_range(0..calls.len()));
                                session.answered(call, State::Running, rng.random_bool(0.2));
                            }
                            _ => now = until,
                        }
                    }
                    ending => break endings[usize::from(ending == GiveUp)] += 1,
                }
            }
        }
        assert!(endings.iter().all(|&count| count > 50), "{endings:?}");
    }
}
