//! Candidates in brackets: lists of rows at any depth, flat lists, and Mace4's models.

use super::frame::{Atoms, Frame, Layout, Model, Role};
use super::grid::Grid;
use super::tokens::Token;
use crate::read::candidate::{Candidate, List, Round, Sink};
use crate::read::row::{Row, cells};
use crate::read::square::{Square, are_flat_tables};
use crate::read::{Error, Result};
use medial_core::MAX_TABLE_SIZE;

/// The deepest nesting of brackets.
const MAX_NESTING: usize = 64;
/// Fewer numbers after a word are an index or arguments; more may be a flat table, of size 3 at least.
const MOST_ARGUMENTS: usize = 8;

#[derive(Default)]
pub(super) struct Brackets {
    pub round: Round,
    /// The present line, outside all brackets.
    outside: Frame,
    open: Vec<Frame>,
}

impl Brackets {
    pub fn is_closed(&self) -> bool {
        self.open.is_empty()
    }

    pub fn is_in_angles(&self) -> bool {
        self.open.last().is_some_and(|frame| frame.opener == b'<')
    }

    pub fn rows_mut(&mut self) -> impl Iterator<Item = &mut Row> {
        self.open
            .iter_mut()
            .chain([&mut self.outside])
            .flat_map(|frame| {
                let spare = if let Model::Spare(row) = &mut frame.model {
                    Some(row)
                } else {
                    None
                };
                frame.rows.iter_mut().chain([&mut frame.atoms]).chain(spare)
            })
    }

    fn top(&mut self) -> &mut Frame {
        self.open.last_mut().unwrap_or(&mut self.outside)
    }

    #[inline]
    pub fn read(
        &mut self,
        token: Token,
        line: usize,
        grid: &mut Grid,
        sink: &mut impl Sink,
    ) -> Result {
        match token {
            Token::Number(cell) => self.top().add_atom(cell, line)?,
            Token::Numbers(cells) => self.top().add_numbers(cells, line)?,
            Token::Word("fibres") if self.top().opener == b'{' => {
                return Err(Error::At(
                    line,
                    "this is a mesh, not a table; 'medial build' turns it into one".into(),
                ));
            }
            Token::Word(word) => self.top().add_atom(sink.names().cell(word), line)?,
            Token::Separator(separator) => self.top().separate(separator),
            Token::Range => self.top().start_range(),
            Token::Open(..) if self.open.len() == MAX_NESTING => {
                return Err(Error::At(
                    line,
                    format!("brackets are nested past the limit of {MAX_NESTING}"),
                ));
            }
            Token::Open(opener, callee) => {
                let room = self.top().rows.last().map_or(0, Row::len);
                self.open.push(Frame::new(opener, line, callee, room));
            }
            Token::Close(closer) => self.close(closer, line, grid, sink)?,
            Token::EndOfLine => self.end_line(grid, sink)?,
        }
        Ok(())
    }

    fn end_line(&mut self, grid: &mut Grid, sink: &mut impl Sink) -> Result {
        // Prose need not close its brackets, and one left open would hide every later table that has none.
        let prose = self
            .open
            .iter()
            .take_while(|frame| frame.kind == Atoms::Prose && frame.role.is_none())
            .count();
        self.open
            .drain(..prose)
            .try_for_each(|frame| sink.offer_each(&frame.rows))?;
        if !self.is_closed() {
            return Ok(());
        }
        let line = std::mem::take(&mut self.outside);
        end_model(&line, sink)?;
        // A list is a row of the grid if it has its line to itself, or is bare numbers as in Maple's `m := [1 2]`.
        let is_displayed = |row: &Row| !line.has_commas && row.cycle.is_none() && row.is_numeric();
        match <[Row; 1]>::try_from(line.rows) {
            Ok([row])
                if line.atoms.len() == 0
                    && (row.cycle.is_none() || line.has_commas || row.is_numeric()) =>
            {
                grid.push(row, sink)
            }
            Ok([row]) if is_displayed(&row) => grid.push(row, sink),
            Ok(rows) => grid.flush(sink).and_then(|()| sink.offer_each(&rows)),
            Err(rows) if rows.is_empty() && line.atoms.len() > MAX_TABLE_SIZE => {
                grid.push(line.atoms, sink)
            }
            Err(rows) => sink.offer_each(&rows),
        }
    }

    fn close(&mut self, closer: u8, line: usize, grid: &mut Grid, sink: &mut impl Sink) -> Result {
        let Some(mut frame) = self.open.pop() else {
            return Ok(());
        };
        let is_match = [b"()", b"[]", b"{}", b"<>"].contains(&&[frame.opener, closer]);
        if !is_match && frame.kind == Atoms::Numbers && frame.rows.len() > 1 {
            let [opener, closer] = [frame.opener, closer].map(char::from);
            return Err(Error::At(
                line,
                format!("'{closer}' closes a list of rows that starts with '{opener}'"),
            ));
        }
        end_model(&frame, sink)?;
        frame.cut_atoms();
        let role = self.top().role(sink.names());
        let wraps_row = frame.opener == b'('
            && frame.rows.len() == 1
            && frame.atoms.len() == 0
            && frame.rows[0].cycle.is_none();
        if frame.layout == Layout::Nested || !frame.rows.is_empty() && !wraps_row {
            self.top().layout = Layout::Nested;
            grid.flush(sink)?;
            let Some(role) = role else {
                return self.offer_rows(&frame, sink);
            };
            let square = Square::of(&frame.rows, 0);
            return self.take_function(role, square, frame.line, sink);
        }
        let parent = self.top();
        let mut row = frame.rows.pop().unwrap_or(frame.atoms);
        // Magma writes permutations as Id(G) and G!(1,2).
        let is_call = |name: &str| !wraps_row && name != "Id" && !name.ends_with('!');
        match (frame.callee.as_deref(), role) {
            (Some(name), Some(_)) if parent.callee.as_deref() == Some("function") => {
                parent.role = Some(Role::of(name, row.len()));
            }
            (_, Some(role)) => self.take_function(role, Square::flat(&row), frame.line, sink)?,
            (Some(name), _) if is_call(name) && row.len() <= MOST_ARGUMENTS => {}
            (callee, _) => {
                if callee == Some("Id") {
                    row.cells.clear();
                }
                row.cycle = (frame.opener == b'(' && !wraps_row).then_some(parent.next_cycle());
                parent.has_commas |= frame.has_commas;
                parent.add_row(row, sink)?;
            }
        }
        Ok(())
    }

    fn offer_rows(&mut self, frame: &Frame, sink: &mut impl Sink) -> Result {
        let rows = frame.rows.as_slice();
        let is_record = frame.opener != b'[' && frame.atoms.len() > 0;
        if frame.layout == Layout::Nested || is_record || are_flat_tables(rows) {
            return sink.offer_each(rows);
        }
        sink.offer(Candidate::List(List {
            rows,
            by_columns: frame.layout == Layout::Columns,
            is_other_data: frame.takes_other_data() || self.top().takes_other_data(),
            round: if frame.opener == b'(' && frame.callee.is_none() {
                Round::Tuple
            } else {
                self.round
            },
        }))
    }

    fn take_function(
        &mut self,
        role: Role,
        square: Option<Square>,
        line: usize,
        sink: &mut impl Sink,
    ) -> Result {
        let model = &mut self
            .open
            .len()
            .checked_sub(2)
            .map_or(&mut self.outside, |i| &mut self.open[i])
            .model;
        match (role, square, &*model) {
            (Role::Product, square, _) => {
                *model = Model::Product;
                sink.offer(Candidate::Operation(square, line))?;
            }
            (Role::Spare, Some(square), Model::Empty) if square.first_label().is_some() => {
                *model = Model::Spare(Row::new(square.line(), square.cells().collect()));
            }
            _ => {}
        }
        Ok(())
    }

    pub fn finish(&mut self, sink: &mut impl Sink) -> Result {
        let holds_data = |frame: &&Frame| {
            let has_numbers = cells(&frame.rows).all(|cell| cell.number().is_some());
            frame.kind == Atoms::Numbers
                && (frame.opener != b'(' || frame.atoms.len() > 0 || !frame.rows.is_empty())
                || frame.rows.len() > 1 && has_numbers
        };
        let data = || self.open.iter().filter(holds_data);
        let data = data()
            .find(|frame| !frame.rows.is_empty())
            .or(data().next_back());
        let Some(frame) = data.or(self.open.last()) else {
            return Ok(());
        };
        sink.offer(Candidate::Unclosed {
            opener: frame.opener.into(),
            line: frame.line,
            holds_data: data.is_some(),
        })
    }
}

fn end_model(frame: &Frame, sink: &mut impl Sink) -> Result {
    match &frame.model {
        Model::Spare(row) => sink.offer(Candidate::Operation(Square::flat(row), row.line)),
        _ => Ok(()),
    }
}
