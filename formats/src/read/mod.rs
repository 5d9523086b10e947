//! Finding the tables in a file by its structure, as a stream.
//!
//! A line is LaTeX, a row of plain text, or code with brackets. Rows of text gather in a [`grid::Grid`], and bracketed
//! ones in [`brackets::Brackets`]. What resembles a table and is not one is an error; other data is passed over.

mod brackets;
mod cycles;
mod findings;
mod flat;
mod grid;
mod latex;
mod lines;
mod row;
mod shape;
mod square;
mod text;
mod tokens;

pub use lines::decoded;

use crate::Labels;
use findings::Findings;
use medial_core::Table;
use std::io::Read;

/// The deepest nesting of brackets.
const MAX_NESTING: usize = 64;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("line {0}: {1}")]
    At(usize, String),
    #[error("no table found{0}")]
    NoTable(String),
    #[error("cannot read it: {0}")]
    Io(#[from] std::io::Error),
}

type Result<T = ()> = std::result::Result<T, Error>;

/// A table as the file has it, in either convention.
#[derive(Clone, Debug)]
pub struct Written {
    pub table: Table,
    pub labels: Labels,
    pub line: usize,
    pub(crate) in_cycles: bool,
}

#[derive(Debug)]
pub enum Item {
    Table(Written),
    Warning(String),
}

/// Yields the tables of a file, in order. An error is the last item.
pub struct Reader<'a> {
    lines: lines::Lines<'a>,
    latex: latex::Latex,
    tokens: tokens::Tokens,
    brackets: brackets::Brackets,
    grid: grid::Grid,
    findings: Findings,
    /// Once the file has ended: the error that is still to be given.
    ending: Option<Option<Error>>,
}

impl<'a> Reader<'a> {
    pub fn new(source: impl Read + Send + 'a) -> Result<Self> {
        Ok(Self {
            lines: lines::Lines::new(source)?,
            latex: <_>::default(),
            tokens: <_>::default(),
            brackets: <_>::default(),
            grid: <_>::default(),
            findings: <_>::default(),
            ending: None,
        })
    }

    /// Reads a line, or a piece of a long one. False at the end of the file.
    fn advance(&mut self) -> Result<bool> {
        let Self { lines, latex, tokens, brackets, grid, findings, .. } = self;
        let Some(piece) = lines.next()? else {
            latex.finish(grid, findings)?;
            grid.flush(findings)?;
            brackets.finish(findings)?;
            return findings.finish().map(|()| false);
        };
        let line =
            if piece.starts_line { text::without_prompt(&piece.text, brackets.is_in_angles()) } else { &piece.text };
        let is_free = piece.starts_line && piece.ends_line && !tokens.is_in_comment();
        if is_free && latex.claims(line) {
            latex.read(line, piece.line, grid, findings)?;
        } else if is_free && brackets.is_closed() && text::is_division_title(line) {
            grid.skip_next_table(findings)?;
        } else if let Some(plain) = (is_free && brackets.is_closed()).then(|| text::plain(line)).flatten() {
            grid.push(text::row(plain, piece.line, &mut findings.names), findings)?;
        } else {
            tokens.read(line, piece.ends_line, |token| brackets.read(token, piece.line, grid, findings))?;
        }
        findings.names.forget_all_but(grid.rows_mut().chain(brackets.rows_mut()));
        Ok(true)
    }
}

impl Iterator for Reader<'_> {
    type Item = Result<Item>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(item) = self.findings.ready.pop_front() {
                return Some(Ok(item));
            } else if let Some(ending) = &mut self.ending {
                return ending.take().map(Err);
            }
            self.ending = match self.advance() {
                Ok(true) => None,
                outcome => Some(outcome.err()),
            };
        }
    }
}
