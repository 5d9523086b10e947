//! What the second stage hands to the third: things that are shaped as a table might be.

use super::cell::Names;
use super::row::TextRow;
use super::setting::Setting;
use super::square::{Headed, Square};
use medial_core::Table;

pub(super) enum Candidate<'a> {
    /// The rows within one pair of brackets.
    List(List<'a>),
    /// A line that is just a list of rows, whose diagonal counts up from `first`.
    Compact {
        table: Table,
        first: u16,
        line: usize,
    },
    /// A list by itself, which may be a table written flat.
    Flat(&'a TextRow, Setting<'a>),
    /// Lines that make a square.
    Square(Square<'a>, Setting<'a>),
    /// Lines that make a square under a header, each after its label.
    Headed(Headed<'a>),
    /// Lines that belong together, and make no square.
    Lines(&'a [TextRow], Setting<'a>),
    /// Lines that are only part of a longer block.
    PartOfBlock(&'a [TextRow]),
    /// A line that comes directly after what would be a whole table, and is like its rows.
    Surplus(&'a TextRow),
    /// What Mace4 or UACalc declares to be a binary operation: its values, if they make a square.
    Operation {
        values: Option<Square<'a>>,
        line: usize,
    },
    /// A list whose closing bracket is missing, or is of the wrong kind.
    Unclosed(Unclosed<'a>),
    /// What the file itself declares to be something else.
    OtherData { line: usize, reason: &'static str },
    /// What breaks a limit, so that the reading cannot go on.
    PastLimit { line: usize, reason: String },
}

pub(super) struct List<'a> {
    pub rows: &'a [TextRow],
    /// Maple's `<1,3|2,4>` lists columns.
    pub by_columns: bool,
    /// It is the argument of a function such as `Group` or `Knot`.
    pub is_other_data: bool,
    pub round: Round,
    pub setting: Setting<'a>,
}

pub(super) struct Unclosed<'a> {
    pub opener: char,
    pub line: usize,
    /// The bracket that stands in the place of the right one.
    pub closer: Option<WrongCloser>,
    /// With the last one, which may have been cut short.
    pub rows: &'a [TextRow],
    /// The entries that are in no row.
    pub atoms: &'a TextRow,
}

#[derive(Clone, Copy)]
pub(super) struct WrongCloser {
    pub bracket: char,
    pub line: usize,
}

/// What the language of a file means by `(1,2,3)`, as far as it has shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Round {
    #[default]
    Unknown,
    /// As in GAP and Magma, whose points count from 1.
    Cycle,
    Tuple,
}

/// Whoever takes the candidates. It also keeps the names that their entries stand for.
pub(super) trait Sink {
    fn names(&mut self) -> &mut Names;

    fn offer(&mut self, candidate: Candidate);

    /// Hears that the file holds code or prose, and not only data.
    fn note_prose(&mut self);

    fn offer_each(&mut self, rows: &[TextRow], setting: Setting) {
        for row in rows {
            self.offer(Candidate::Flat(row, setting));
        }
    }
}
