//! What a user can say about how a file is to be read.

use medial_formats::{Convention, Order};

/// The default leaves every choice to the reader, which reports its guesses.
#[derive(Clone, Copy, Debug, Default)]
pub struct ReadOptions {
    /// How to read a latin table, where both conventions give a rack.
    pub convention: Option<Convention>,
    /// The order of the rows and columns where there is no header.
    pub order: Option<Order>,
    /// Whether to make every remark, however many there are.
    pub verbose: bool,
}
