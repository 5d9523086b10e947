//! The states of a run and of a worker, and the words for them in the status, the access file and
//! the gRPC replies.

use crate::{RunState, Status, WorkerStatus};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// A scheduler holds it, and no coordinator has started yet.
    Queued,
    Running,
    /// By a signal, as when a scheduler requeues the coordinator. Workers wait for the next one.
    Interrupted,
    /// On request.
    Stopped,
    /// At the coordinator's own time limit.
    OutOfTime,
    Failed,
    Finished,
}

impl State {
    const ALL: [Self; 7] = [
        Self::Queued,
        Self::Running,
        Self::Interrupted,
        Self::Stopped,
        Self::OutOfTime,
        Self::Failed,
        Self::Finished,
    ];

    /// Whether nothing more happens until the user starts the run again.
    pub fn has_ended(self) -> bool {
        !matches!(self, Self::Queued | Self::Running | Self::Interrupted)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Queued => "queued",
            Self::Running => "running",
            Self::Interrupted => "interrupted",
            Self::Stopped => "stopped",
            Self::OutOfTime => "out-of-time",
            Self::Failed => "failed",
            Self::Finished => "finished",
        }
    }

    fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|state| state.name() == name)
    }

    /// The nearest of the four values that scripts expect in `Status::state`.
    fn in_status(self) -> Self {
        match self {
            Self::Queued | Self::Interrupted | Self::OutOfTime => Self::Stopped,
            state => state,
        }
    }

    /// The nearest of the five values that every worker can read in an access file.
    fn in_access_file(self) -> Self {
        match self {
            Self::Queued => Self::Interrupted,
            Self::OutOfTime => Self::Stopped,
            state => state,
        }
    }
}

impl Serialize for State {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.in_access_file().name())
    }
}

impl<'de> Deserialize<'de> for State {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::named(&String::deserialize(deserializer)?)
            .ok_or_else(|| serde::de::Error::custom("unknown state"))
    }
}

/// What a worker is told.
impl From<State> for RunState {
    fn from(state: State) -> Self {
        match state {
            State::Queued | State::Running | State::Interrupted => Self::Running,
            State::Stopped | State::OutOfTime => Self::Stopped,
            State::Failed | State::Finished => Self::Over,
        }
    }
}

/// What a worker takes it to mean.
impl From<RunState> for State {
    fn from(state: RunState) -> Self {
        match state {
            RunState::Running => Self::Running,
            RunState::Stopped => Self::Stopped,
            RunState::Over => Self::Finished,
        }
    }
}

impl Status {
    /// A coordinator of the first release gives no `phase`.
    pub fn run_state(&self) -> State {
        State::named(&self.phase)
            .or_else(|| State::named(&self.state))
            .unwrap_or(State::Stopped)
    }

    pub fn in_state(self, state: State) -> Self {
        Self {
            state: state.in_status().name().into(),
            phase: state.name().into(),
            ..self
        }
    }
}

/// How a worker stands with its coordinator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WorkerState {
    Connected,
    /// It has fallen silent.
    Lost,
    /// It has handed its jobs back.
    Left,
    /// It has delivered a wrong result, and is barred.
    Caught,
}

impl WorkerState {
    const ALL: [Self; 4] = [Self::Connected, Self::Lost, Self::Left, Self::Caught];

    /// Its word in `WorkerStatus::state`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Connected => "connected",
            Self::Lost => "lost",
            Self::Left => "left",
            Self::Caught => "caught",
        }
    }
}

impl WorkerStatus {
    /// `None` for a state that only a later release knows.
    pub fn worker_state(&self) -> Option<WorkerState> {
        let mut states = WorkerState::ALL.into_iter();
        states.find(|state| state.name() == self.state)
    }

    pub fn is_connected(&self) -> bool {
        self.worker_state() == Some(WorkerState::Connected)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_state_of_a_worker_survives_the_status_in_its_old_word() {
        let read = |word: &str| {
            let status = WorkerStatus {
                state: word.into(),
                ..WorkerStatus::default()
            };
            status.worker_state()
        };
        let words = ["connected", "lost", "left", "caught"];
        assert_eq!(words.map(read), WorkerState::ALL.map(Some));
        assert_eq!(read("asleep"), None);
    }

    #[test]
    fn every_state_survives_the_status_and_the_old_words_stay() {
        let statuses = State::ALL.map(|state| Status::default().in_state(state));
        assert_eq!(statuses.each_ref().map(Status::run_state), State::ALL);
        assert_eq!(
            statuses.map(|status| status.state),
            [
                "stopped", "running", "stopped", "stopped", "stopped", "failed", "finished"
            ]
        );
        assert_eq!(
            serde_json::to_string(&State::ALL).unwrap(),
            r#"["interrupted","running","interrupted","stopped","stopped","failed","finished"]"#
        );
    }
}
