//! Whether to requeue, give up, wait or replace workers, for every scheduler.
//!
//! Nothing here reads a clock, a file or a queue: each is handed in. A *turn* is one stay of a job
//! on a node, and times are measured from its start.

use crate::queue::{JobState, QueuedJob};
use medial_proto::State;
use std::time::Duration;

/// The coordinator gives up when this many time limits in a row pass with no job done.
pub const MOST_IDLE_TURNS: u64 = 3;
const LONGEST_WARNING: Duration = Duration::from_secs(120);

/// The exit status of a run that has not finished, and of a worker that has lost patience.
pub const UNFINISHED: u8 = 3;
/// A higher exit status means that a signal ended the program.
const SIGNALLED: u8 = 128;

/// After a stop, the jobs get this long to store their work.
const GRACE_AFTER_STOP: Duration = Duration::from_secs(10);
/// A job whose coordinator was interrupted has left or restarted by then.
const LONGEST_HANDOVER: Duration = Duration::from_secs(30);
const LONGEST_SETTLING: Duration = Duration::from_secs(300);

/// How long before its time limit a job delivers its work.
pub fn warning(limit: Option<Duration>) -> Duration {
    limit.map_or(LONGEST_WARNING, |limit| LONGEST_WARNING.min(limit / 4))
}

/// The pause before a scheduler that has failed is asked again. `None` once it is too late.
pub fn pause_before_retry(since_first_try: Duration) -> Option<Duration> {
    let pause = (since_first_try / 2).max(Duration::from_secs(1));
    (since_first_try + pause < LONGEST_WARNING).then_some(pause)
}

/// While one coordinator's job hands over to the next, the queue holds both.
pub fn next_coordinator(jobs: &[QueuedJob]) -> Option<&QueuedJob> {
    let in_state = |state| jobs.iter().find(|job| job.state == state);
    in_state(JobState::Waiting)
        .or_else(|| in_state(JobState::Running))
        .or(jobs.first())
}

pub fn missing_workers(wanted: usize, present: &[QueuedJob]) -> usize {
    let staying = present.iter().filter(|job| job.state != JobState::Ending);
    wanted.saturating_sub(staying.count())
}

/// How far the run was at the end of the coordinator's last turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    pub jobs_done: u64,
    /// The turns in a row that got it no further.
    pub idle_turns: u64,
}

impl Progress {
    /// A database that cannot be read shows no progress.
    pub fn after_turn(self, jobs_done: Option<u64>) -> Self {
        let jobs_done = jobs_done.unwrap_or(self.jobs_done);
        let idle_turns = if jobs_done > self.jobs_done {
            0
        } else {
            self.idle_turns + 1
        };
        Self {
            jobs_done,
            idle_turns,
        }
    }
}

/// What the scheduler has sent so far.
#[derive(Clone, Copy, Default)]
pub struct Signals {
    pub is_warned: bool,
    /// It has cancelled or requeued the job itself.
    pub is_cancelled: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Phase {
    #[default]
    Working,
    /// The time limit is near.
    Delivering,
    Cancelled,
}

/// One turn of a job, while its coordinator or worker runs.
#[derive(Default)]
pub struct Turn {
    phase: Phase,
    /// When to deliver, under a scheduler that sends no warning.
    deadline: Option<Duration>,
}

/// How a turn's coordinator or worker ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// It was ended because the time limit is near.
    TimeLimit,
    /// It gave this exit status for reasons of its own, or after `stop`.
    Exited(u8),
    /// A signal from elsewhere ended it. The scheduler decides whether the job comes again.
    Killed,
}

/// What a job does last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next {
    Leave,
    Requeue,
    DismissWorkers,
    /// It also dismisses the workers.
    GiveUp,
}

impl Turn {
    pub fn set_limit(&mut self, limit: Duration) {
        self.deadline = Some(limit - warning(Some(limit)));
    }

    /// Says, once, that the coordinator or worker must now be told to end.
    pub fn step(&mut self, now: Duration, signals: Signals) -> bool {
        let was_working = self.phase == Phase::Working;
        let is_late = self.deadline.is_some_and(|deadline| now >= deadline);
        if signals.is_cancelled {
            self.phase = Phase::Cancelled;
        } else if was_working && (signals.is_warned || is_late) {
            self.phase = Phase::Delivering;
        }
        was_working && self.phase != Phase::Working
    }

    pub fn ending(&self, status: u8, is_stopped: bool) -> Ending {
        if status <= SIGNALLED {
            Ending::Exited(status)
        } else if self.phase == Phase::Delivering && !is_stopped {
            Ending::TimeLimit
        } else {
            Ending::Killed
        }
    }
}

impl Ending {
    /// `progress` includes this turn.
    pub fn next_for_coordinator(self, progress: Progress) -> Next {
        match self {
            Self::TimeLimit if progress.idle_turns < MOST_IDLE_TURNS => Next::Requeue,
            Self::TimeLimit => Next::GiveUp,
            Self::Exited(_) => Next::DismissWorkers,
            // The scheduler may requeue it, and then it needs its workers.
            Self::Killed => Next::Leave,
        }
    }

    /// If not, the queue need not be asked.
    pub fn worker_may_return(self) -> bool {
        matches!(self, Self::TimeLimit | Self::Exited(UNFINISHED))
    }

    /// `coordinator` is the state of its job, if it has one and the run is not stopped.
    pub fn next_for_worker(self, coordinator: Option<JobState>) -> Next {
        match (self, coordinator) {
            (Self::TimeLimit, Some(_)) => Next::Requeue,
            // It lost patience with a coordinator that is still queued, so it frees its node.
            (Self::Exited(UNFINISHED), Some(JobState::Waiting)) => Next::Requeue,
            _ => Next::Leave,
        }
    }
}

/// A new submission waits for jobs that are on their way out, or it would take them for the run.
#[derive(Default)]
pub struct Settling {
    has_cancelled: bool,
}

/// What a new submission finds.
pub struct Remains<'a> {
    pub coordinators: &'a [QueuedJob],
    pub workers: &'a [QueuedJob],
    pub is_stopped: bool,
    /// The state in the access file.
    pub announced: Option<State>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Settled {
    Yes,
    NotYet,
    /// The jobs must be cancelled first.
    AfterCancelling,
    Never,
}

impl Settling {
    pub fn step(&mut self, now: Duration, remains: &Remains) -> Settled {
        let jobs = || remains.coordinators.iter().chain(remains.workers);
        let any_is = |state| jobs().any(|job| job.state == state);
        let has_ended = remains.announced.is_some_and(State::has_ended);
        // PBS shows a job that it is deleting as running.
        let may_be_leaving = remains.announced == Some(State::Interrupted)
            && next_coordinator(remains.coordinators)
                .is_some_and(|job| job.state == JobState::Running);
        let must_wait = (remains.is_stopped && jobs().next().is_some())
            || any_is(JobState::Ending)
            || (has_ended && any_is(JobState::Running))
            || (may_be_leaving && now < LONGEST_HANDOVER);
        if !must_wait {
            Settled::Yes
        } else if now >= LONGEST_SETTLING {
            Settled::Never
        } else if remains.is_stopped && now >= GRACE_AFTER_STOP && !self.has_cancelled {
            self.has_cancelled = true;
            Settled::AfterCancelling
        } else {
            Settled::NotYet
        }
    }
}

#[cfg(test)]
mod tests;
