//! What the second stage hands to the third: things that are shaped as a table might be.

use super::Result;
use super::row::{Cell, Names, Row};
use super::square::Square;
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
    Flat(&'a Row),
    /// Lines that make a square.
    Square(Square<'a>),
    /// Lines that make a square under a header, each after its label.
    Headed {
        lines: &'a [Row],
        body: Square<'a>,
        labels: &'a [Cell],
    },
    /// Lines that belong together, and make no square.
    Lines(&'a [Row]),
    /// Lines in which a small square is only part of a longer table of numbers.
    Amid(&'a [Row]),
    /// A line that comes directly after a whole table, and is like its rows.
    Surplus(&'a Row),
    /// The values of a Mace4 model's operation.
    Operation(Option<Square<'a>>, usize),
    /// A bracket that is never closed.
    Unclosed {
        opener: char,
        line: usize,
        holds_data: bool,
    },
}

pub(super) struct List<'a> {
    pub rows: &'a [Row],
    /// Maple's `<1,3|2,4>` lists columns.
    pub by_columns: bool,
    /// It is the argument of a function such as `Group` or `Knot`.
    pub is_other_data: bool,
    pub round: Round,
}

/// What the language of a file means by `(1,2,3)`, as far as it has shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Round {
    #[default]
    Unknown,
    Cycle,
    Tuple,
}

/// Whoever takes the candidates. It also keeps the names that their entries stand for.
pub(super) trait Sink {
    fn names(&mut self) -> &mut Names;

    fn offer(&mut self, candidate: Candidate) -> Result;

    fn offer_each(&mut self, rows: &[Row]) -> Result {
        rows.iter()
            .try_for_each(|row| self.offer(Candidate::Flat(row)))
    }
}
