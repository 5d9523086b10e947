//! Reading the tables of a file, as a stream, in four stages:
//!
//! 1. [`container`] unwraps the bytes into lines of text;
//! 2. [`find`] picks out each [`candidate::Candidate`] by its structure;
//! 3. [`interpret`] makes it a table, or calls it damaged, or gives a reason to pass it over;
//! 4. [`report`] hands on the outcomes, and counts them.
//!
//! They carry out the four rules at the top of `docs/reading.md`:
//!
//! | Rule | Where |
//! |---|---|
//! | The whole comes before its parts | `find::block`, `interpret::list`, [`setting`] |
//! | A bad candidate never ends the reading | `interpret::damage`, [`report`] |
//! | Nothing vanishes | [`interpret`], in which every candidate gets an outcome |
//! | The plain reading comes first | `interpret::order`, `interpret::cycles` |
//!
//! Read [`candidate`] first: it is what the second stage hands to the third.

mod candidate;
mod cell;
mod container;
mod find;
mod interpret;
mod report;
mod row;
mod setting;
mod square;

pub use container::decoded;
pub use report::{Item, Remark, Totals};

use crate::Labels;
use medial_core::Table;
use std::io::Read;

/// Why a file was not read whole.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The file was read to its end, and this is the first of its `count` damaged tables.
    #[error("line {line}: {reason}{}", more_damaged(*count))]
    Damaged {
        line: usize,
        reason: String,
        count: usize,
    },
    /// The reading cannot go on past this line: the file is no text, or breaks a limit.
    #[error("line {0}: {1}")]
    At(usize, String),
    /// With the reason why the likeliest candidate is none.
    #[error("no table found{0}")]
    NoTable(String),
    /// A notebook or a web page cannot be opened.
    #[error("{0}")]
    Container(String),
    #[error("cannot read it: {0}")]
    Io(#[from] std::io::Error),
}

fn more_damaged(count: usize) -> String {
    if count > 1 {
        format!(" (the first of {count} damaged tables)")
    } else {
        String::new()
    }
}

type Result<T = ()> = std::result::Result<T, Error>;

/// The order of the rows and columns of a table that has no header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// That of their labels.
    Plain,
    /// That of the diagonal, since `x*x = x`.
    Diagonal,
}

/// How a table's entries were laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    Rows,
    Cycles,
    /// Rows in round brackets, which would be a rack as cycles too.
    RowsOrCycles,
}

/// A table as the file has it, in either convention.
#[derive(Clone, Debug)]
pub struct Written {
    pub table: Table,
    pub labels: Labels,
    pub line: usize,
    pub order: Order,
    /// Whether the first row and column were taken as a header, though they could be entries.
    pub header_guessed: bool,
    /// Whether cycles that do not name the point 0 were taken to count from it.
    pub zero_guessed: bool,
    /// The other reading, if the diagonal's order was guessed.
    pub plain_reading: Option<Box<PlainReading>>,
    pub(crate) notation: Notation,
}

impl Written {
    /// Rows in the order of their labels, with nothing guessed.
    fn plain(table: Table, labels: Labels, line: usize) -> Self {
        Self {
            table,
            labels,
            line,
            order: Order::Plain,
            header_guessed: false,
            zero_guessed: false,
            plain_reading: None,
            notation: Notation::Rows,
        }
    }
}

/// A table with its rows and columns in the order of their labels. It is no rack in either
/// convention.
#[derive(Clone, Debug)]
pub struct PlainReading {
    pub table: Table,
    pub labels: Labels,
}

/// Yields what a file holds, in order. The last item is an error, or the totals.
///
/// An error of the source ends the reading at once, unless its kind is `Interrupted`. During long
/// work on text that is already in memory, the source is asked for 0 bytes now and then, so that
/// it can end that too.
pub struct Reader<'a> {
    lines: container::Lines<'a>,
    finder: find::Finder,
    interpreter: interpret::Interpreter,
    progress: Progress,
}

enum Progress {
    Reading,
    /// The error is given after all that came before it.
    Failed(Error),
    Ended,
}

impl<'a> Reader<'a> {
    /// With no `order`, the diagonal's is taken where only that gives a quandle.
    pub fn new(source: impl Read + Send + 'a, order: Option<Order>) -> Result<Self> {
        let (lines, origins) = container::unwrap(source)?;
        let interpreter = interpret::Interpreter::new(order, report::Report::new(origins));
        Ok(Self {
            lines,
            finder: find::Finder::default(),
            interpreter,
            progress: Progress::Reading,
        })
    }

    /// Reads a line, or a piece of a long one.
    fn advance(&mut self) -> Result<Progress> {
        if let Some(piece) = self.lines.next()? {
            self.finder.read(&piece, &mut self.interpreter);
            self.interpreter.report.check_limits()?;
            return Ok(Progress::Reading);
        }
        self.finder.finish(&mut self.interpreter);
        self.interpreter.report.check_limits()?;
        self.interpreter.report.finish()?;
        Ok(Progress::Ended)
    }
}

impl Iterator for Reader<'_> {
    type Item = Result<Item>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(item) = self.interpreter.report.next() {
                return Some(Ok(item));
            }
            self.progress = match std::mem::replace(&mut self.progress, Progress::Ended) {
                Progress::Reading => match self.advance() {
                    Ok(progress) => progress,
                    Err(error) => Progress::Failed(self.interpreter.report.fail(error)),
                },
                Progress::Failed(error) => return Some(Err(error)),
                Progress::Ended => return None,
            };
        }
    }
}
