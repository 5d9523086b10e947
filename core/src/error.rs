//! What can go wrong.

/// Why a request was refused, or a computation abandoned.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is malformed, or past a stated limit.
    #[error("{0}")]
    Input(String),
    /// A check on the arithmetic failed, such as a Burnside division that left a remainder.
    #[error("{0}")]
    Arithmetic(String),
}

/// A result whose error is [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

/// Returns [`Error::Input`] with a formatted message.
macro_rules! refuse {
    ($($message:tt)*) => { return Err($crate::Error::Input(format!($($message)*))) };
}
pub(crate) use refuse;

/// The start of a user's text, quoted and escaped so that a message stays one short line.
pub(crate) fn quoted(text: &str) -> String {
    const MOST_CHARACTERS: usize = 40;
    let start: String = text.chars().take(MOST_CHARACTERS).collect();
    let ellipsis = if start.len() < text.len() { "…" } else { "" };
    format!("'{}{ellipsis}'", start.escape_debug())
}

/// The error for a number that does not fit its type.
pub(crate) fn overflow(what: &str) -> Error {
    Error::Arithmetic(format!("{what} is too large for its fixed width"))
}
