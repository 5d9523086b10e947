//! What a worker does while it has no coordinator: a plain state machine that is handed the time.

use medial_proto::State;
use medial_proto::access::Access;
use std::time::Duration;

const LONGEST_PAUSE: Duration = Duration::from_secs(2);
/// A coordinator that is only starting is not worth a warning.
const FIRST_WARNING: Duration = Duration::from_secs(1);
const BETWEEN_WARNINGS: Duration = Duration::from_secs(60);

/// What to do about an access file.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Step {
    Dial,
    Wait,
    Leave,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Retry {
    pub pause: Duration,
    pub warn: bool,
}

pub(crate) struct Search {
    patience: Duration,
    /// The token of a run that was not going when this worker started. It may be about to resume.
    ended_before: Option<String>,
    last_contact: Duration,
    next_warning: Duration,
    pause: Duration,
}

impl Search {
    /// `at_start` is the access file as the worker first found it.
    pub fn new(patience: Duration, at_start: Option<Access>) -> Self {
        let ended_before = at_start
            .filter(|access| access.state != State::Running)
            .map(|access| access.token);
        Self {
            patience,
            ended_before,
            last_contact: Duration::ZERO,
            next_warning: FIRST_WARNING,
            pause: Duration::ZERO,
        }
    }

    pub fn step(&self, access: &Access) -> Step {
        let ended_meanwhile =
            access.state.has_ended() && self.ended_before.as_ref() != Some(&access.token);
        match access.state {
            State::Running => Step::Dial,
            State::Finished => Step::Leave,
            _ if ended_meanwhile => Step::Leave,
            _ => Step::Wait,
        }
    }

    /// Its patience starts afresh.
    pub fn had_contact(&mut self, now: Duration) {
        self.last_contact = now;
        self.next_warning = now + FIRST_WARNING;
        self.pause = Duration::ZERO;
    }

    /// When to try again; `None` once its patience is spent.
    pub fn failed(&mut self, now: Duration) -> Option<Retry> {
        if now >= self.last_contact + self.patience {
            return None;
        }
        let warn = now >= self.next_warning;
        if warn {
            self.next_warning = now + BETWEEN_WARNINGS;
        }
        // The pauses start at a few milliseconds, so a coordinator that is starting is met at once.
        self.pause = (self.pause.mul_f64(1.3) + Duration::from_millis(5)).min(LONGEST_PAUSE);
        Some(Retry {
            pause: self.pause,
            warn,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PATIENCE: Duration = Duration::from_secs(900);

    fn access(state: State, token: &str) -> Access {
        Access {
            state,
            token: token.into(),
            ..Access::stopped(None)
        }
    }

    #[test]
    fn a_worker_waits_for_an_interrupted_run_and_leaves_when_that_is_stopped() {
        let search = Search::new(PATIENCE, Some(access(State::Interrupted, "old")));
        assert_eq!(search.step(&access(State::Interrupted, "old")), Step::Wait);
        assert_eq!(search.step(&access(State::Running, "new")), Step::Dial);
        assert_eq!(search.step(&Access::stopped(None)), Step::Leave);
    }

    #[test]
    fn only_a_run_that_had_stopped_before_the_worker_started_is_waited_for() {
        for (state, step) in [
            (State::Stopped, Step::Wait),
            (State::Failed, Step::Wait),
            (State::Finished, Step::Leave),
        ] {
            let search = Search::new(PATIENCE, Some(access(state, "old")));
            assert_eq!(
                (
                    search.step(&access(state, "old")),
                    search.step(&access(state, "new"))
                ),
                (step, Step::Leave)
            );
        }
    }

    #[test]
    fn patience_runs_from_the_last_contact_with_a_warning_each_minute() {
        let mut search = Search::new(PATIENCE, None);
        let mut now = Duration::from_secs(500);
        let mut warnings = 0;
        search.had_contact(now);
        while let Some(Retry { pause, warn }) = search.failed(now) {
            assert!(pause > Duration::ZERO && pause <= LONGEST_PAUSE);
            now += pause;
            warnings += u32::from(warn);
        }
        assert!(
            (1400..=1402).contains(&now.as_secs()) && warnings == 15,
            "{now:?}, {warnings}"
        );
    }
}
