//! Why a question got no answer.

use std::fmt::Display;

/// Something that a user gives. Each front end has its own name for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Argument {
    /// The size or sizes.
    Size,
    /// The class or classes.
    Class,
    /// Quandles, racks, or another structure.
    Structure,
    /// The laws to obey.
    Laws,
    /// The numbers of orbits.
    Orbits,
    /// The tuple of orbit groups.
    Fibres,
    /// How a count is broken down.
    Breakdown,
    /// Which sum is taken.
    Method,
    /// The part of a list.
    Shard,
    /// The number of draws.
    Draws,
    /// The seed of a random choice.
    Seed,
    /// The number of threads.
    Threads,
    /// A run's database.
    Database,
    /// A coordinator's access file.
    AccessFile,
    /// The share of the jobs that a verification computes again.
    Sample,
    /// The time that a verification may take.
    Budget,
    /// The size up to which a verification takes the other sum.
    Reach,
    /// Whether rows or columns are the translations.
    Convention,
    /// The order of a table's rows and columns.
    Order,
}

/// A refusal or a failure. Its text names no argument: the front end adds that.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// An argument has a value that cannot be taken.
    #[error("{cause}")]
    Argument {
        /// The one at fault.
        argument: Argument,
        /// What is wrong with its value.
        cause: String,
    },
    /// A breakdown by fibres was asked of the sum by cycles.
    #[error("a breakdown by fibres needs the sum by fibres")]
    FibresByCycles,
    /// A breakdown by fibres was asked of a database that has only sums by cycles.
    #[error("{database} has no sum by fibres")]
    NoSumByFibres {
        /// What messages call it.
        database: String,
    },
    /// A coordinator would write its access file over its database.
    #[error("the access file is the database")]
    AccessFileIsDatabase,
    /// What a file or a table holds cannot be taken. The text says where.
    #[error("{0}")]
    Input(String),
    /// The question was sound, but the answer could not be had.
    #[error("{0}")]
    Failed(String),
}

/// A result whose error is [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// The argument at fault, if there is one.
    pub fn argument(&self) -> Option<Argument> {
        match self {
            Self::Argument { argument, .. } => Some(*argument),
            Self::FibresByCycles => Some(Argument::Method),
            Self::NoSumByFibres { .. } => Some(Argument::Breakdown),
            Self::AccessFileIsDatabase => Some(Argument::AccessFile),
            Self::Input(_) | Self::Failed(_) => None,
        }
    }
}

impl Argument {
    /// The error of a value that this argument cannot have.
    pub fn refusal(self, cause: impl Display) -> Error {
        Error::Argument {
            argument: self,
            cause: cause.to_string(),
        }
    }

    /// Lays a lower crate's refusal at this argument. A failure stays a failure.
    pub(crate) fn blame(self, error: impl Into<Error>) -> Error {
        match error.into() {
            Error::Input(cause) => self.refusal(cause),
            other => other,
        }
    }
}

impl From<medial_core::Error> for Error {
    fn from(error: medial_core::Error) -> Self {
        match error {
            medial_core::Error::Input(cause) => Self::Input(cause),
            other => Self::Failed(other.to_string()),
        }
    }
}

impl From<medial_coordinator::Error> for Error {
    fn from(error: medial_coordinator::Error) -> Self {
        match error {
            medial_coordinator::Error::Input(cause) => Self::Input(cause),
            medial_coordinator::Error::NoSumByFibres { name } => {
                Self::NoSumByFibres { database: name }
            }
            other => Self::Failed(other.to_string()),
        }
    }
}

impl From<medial_scheduler::Error> for Error {
    fn from(error: medial_scheduler::Error) -> Self {
        match error {
            medial_scheduler::Error::Refused(cause) => Self::Input(cause),
            other => Self::Failed(other.to_string()),
        }
    }
}
