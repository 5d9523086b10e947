//! How a command can end other than well, and the exit status of each way.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

pub enum Failure {
    /// The answer, already printed, is no.
    Negative,
    /// Bad arguments or input.
    Input(String),
    Other(String),
    Signal {
        number: u8,
        message: String,
    },
    /// Whoever read the output wants no more, which is no failure of ours.
    ClosedPipe,
}

pub type Result<T> = std::result::Result<T, Failure>;

impl Failure {
    /// The system refused threads or signals.
    pub fn cannot_start(cause: impl std::fmt::Display) -> Self {
        Self::Other(format!("cannot start: {cause}"))
    }
}

static IS_FRAMED: AtomicBool = AtomicBool::new(false);

/// For a caller that sees neither standard error nor the exit status, as GAP with a stream.
/// There are then no notes, and the output ends with a line `#STATUS MESSAGE`.
pub fn frame_output() {
    IS_FRAMED.store(true, Ordering::Relaxed);
}

/// A line on standard error, which may be closed.
pub fn note(message: impl std::fmt::Display) {
    if !IS_FRAMED.load(Ordering::Relaxed) {
        let _ = writeln!(io::stderr(), "{message}");
    }
}

/// The outcome of a command whose answer has been printed. A closed pipe must not turn a no into a
/// yes.
pub fn yes_or_no(is_yes: bool, printed: Result<()>) -> Result<()> {
    if !is_yes && matches!(printed, Ok(()) | Err(Failure::ClosedPipe)) {
        Err(Failure::Negative)
    } else {
        printed
    }
}

/// Says how a command ended, and gives its exit status.
pub fn report(outcome: Result<()>) -> u8 {
    let (status, message) = match outcome {
        Ok(()) | Err(Failure::ClosedPipe) => (0, String::new()),
        Err(Failure::Negative) => (1, String::new()),
        Err(Failure::Input(message)) => (2, message),
        Err(Failure::Other(message)) => (3, message),
        Err(Failure::Signal { number, message }) => (128 + number, message),
    };
    if IS_FRAMED.load(Ordering::Relaxed) {
        let _ = writeln!(io::stdout(), "#{status} {}", message.replace('\n', " "));
    }
    let _ = io::stdout().flush();
    match status {
        0 | 1 => {}
        2 | 3 => note(format!("error: {message}")),
        _ => note(message),
    }
    status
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

impl From<medial_library::Error> for Failure {
    fn from(error: medial_library::Error) -> Self {
        use medial_library::Error;
        match error {
            // A value that is wrong in itself is refused by clap, which names its flag. One that is
            // wrong only beside the others has a cause that says which it is.
            Error::Argument { cause, .. } => Self::Input(cause),
            Error::FibresByCycles => {
                Self::Input("--by fibres needs the sum by fibres: leave out --method cycles".into())
            }
            Error::NoSumByFibres { .. } => {
                Self::Input(format!("{error}: run count with --by fibres"))
            }
            Error::AccessFileIsDatabase => {
                Self::Input("--db and --access-file name the same file".into())
            }
            Error::Input(message) => Self::Input(message),
            Error::Failed(message) => Self::Other(message),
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
        medial_library::Error::from(error).into()
    }
}

impl From<medial_scheduler::Error> for Failure {
    fn from(error: medial_scheduler::Error) -> Self {
        match error {
            medial_scheduler::Error::Interrupted(number) => Self::Signal {
                number,
                message: error.to_string(),
            },
            other => medial_library::Error::from(other).into(),
        }
    }
}
