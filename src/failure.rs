//! How a command can end other than well, and the exit status of each way.

use std::io::{self, Write};
use std::process::ExitCode;

pub enum Failure {
    /// The answer, already printed, is no.
    Negative,
    Input(String),
    Other(String),
    Signal(u8, String),
    ClosedPipe,
}

pub type Result<T> = std::result::Result<T, Failure>;

/// A line on standard error, which may be closed.
pub fn note(message: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

impl Failure {
    pub fn report(self) -> ExitCode {
        let (status, message) = match self {
            Self::ClosedPipe => (0, None),
            Self::Negative => (1, None),
            Self::Input(message) => (2, Some(format!("error: {message}"))),
            Self::Other(message) => (3, Some(format!("error: {message}"))),
            Self::Signal(signal, message) => (128 + signal, Some(message)),
        };
        message.into_iter().for_each(note);
        ExitCode::from(status)
    }
}

/// For writes to standard output. Other I/O errors name their file where they happen.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Other(format!("cannot write the output: {error}")),
        }
    }
}

impl From<medial_coordinator::Error> for Failure {
    fn from(error: medial_coordinator::Error) -> Self {
        match error {
            medial_coordinator::Error::Input(message) => Self::Input(message),
            other => Self::Other(other.to_string()),
        }
    }
}

impl From<medial_worker::Error> for Failure {
    fn from(error: medial_worker::Error) -> Self {
        match error {
            medial_worker::Error::AccessFile { .. } => Self::Input(error.to_string()),
            other => Self::Other(other.to_string()),
        }
    }
}

impl From<medial_core::Error> for Failure {
    fn from(error: medial_core::Error) -> Self {
        medial_coordinator::Error::from(error).into()
    }
}
