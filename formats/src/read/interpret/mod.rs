//! The third stage: each candidate becomes a table, an error if it is plainly a damaged one, or a reason to pass it
//! over. The convention is left to [`Written::oriented`], which can run on another thread.

mod cycles;
mod flat;
mod labels;
mod shape;

use super::candidate::{Candidate, List, Round, Sink};
use super::report::Report;
use super::row::{Cell, Names, Row, cells, titles, width};
use super::square::Square;
use super::{Error, Notation, Order, Result, Written};
use cycles::Permutations;

pub(super) struct Interpreter {
    pub report: Report,
    /// The order that the user asked for.
    order: Option<Order>,
    names: Names,
    /// The size of the last table, or 0.
    last_size: usize,
    /// The length of the last row that was too long for a table.
    last_overlong: Option<usize>,
    /// Whether an earlier list could only be cycles.
    has_seen_cycles: bool,
}

impl Sink for Interpreter {
    fn names(&mut self) -> &mut Names {
        &mut self.names
    }

    fn offer(&mut self, candidate: Candidate) -> Result {
        match candidate {
            Candidate::List(list) => self.list(&list)?,
            Candidate::Compact { table, first, line } => {
                self.accept(labels::plain(
                    table,
                    crate::Labels::From(first.into()),
                    line,
                ));
            }
            Candidate::Flat(row) => self.flat(row)?,
            Candidate::Square(square) => self.square(&square, |_| {})?,
            Candidate::Headed {
                lines,
                body,
                labels,
            } => self.headed_lines(lines, &body, labels)?,
            Candidate::Lines(lines) => self.lines(lines)?,
            Candidate::Amid(lines) => self.pass_over(
                lines,
                "these rows are part of a longer table of numbers".into(),
            ),
            Candidate::Surplus(row) => {
                let reason =
                    "this row follows a whole table: one row too many, or a truncated table";
                return Err(Error::At(row.line, reason.into()));
            }
            Candidate::Operation(Some(square), _) => {
                let written = self.unheaded(&square)?;
                self.accept(written);
            }
            Candidate::Operation(None, line) => {
                return Err(Error::At(
                    line,
                    "the values of * are not a whole table".into(),
                ));
            }
            Candidate::Unclosed {
                opener,
                line,
                holds_data,
            } => {
                let reason = format!("the '{opener}' here is never closed");
                match (holds_data, self.last_overlong) {
                    (true, Some(length)) => {
                        return Err(Error::At(line, flat::past_the_limit(length)));
                    }
                    (true, None) => {
                        return Err(Error::At(line, format!("the file is truncated: {reason}")));
                    }
                    (false, _) => self.report.pass_over(
                        0,
                        line,
                        format!("{reason}, so the file may be truncated"),
                    ),
                }
            }
        }
        Ok(())
    }
}

impl Interpreter {
    pub fn new(order: Option<Order>, report: Report) -> Self {
        Self {
            report,
            order,
            names: Names::default(),
            last_size: 0,
            last_overlong: None,
            has_seen_cycles: false,
        }
    }

    fn accept(&mut self, written: Written) {
        self.last_size = written.table.size();
        self.report.table(written);
    }

    fn pass_over(&mut self, rows: &[Row], reason: String) {
        self.report
            .pass_over(cells(rows).count(), rows[0].line, reason);
    }

    /// Takes a square with no header, unless it is only words that repeat.
    fn square(&mut self, square: &Square, adjust: impl FnOnce(&mut Written)) -> Result {
        if self.is_made_of_words(square) {
            let reason =
                "these words repeat as a table's labels would; if they are one, add a header row";
            self.report
                .pass_over(square.size().pow(2), square.line(), reason.into());
            return Ok(());
        } else if square.0.iter().all(|&(_, start)| start == 1) {
            self.report.warn(
                square.line(),
                "there is no header row, and the first column is taken as the rows' labels",
            );
        }
        let mut written = self.unheaded(square)?;
        adjust(&mut written);
        self.accept(written);
        Ok(())
    }

    fn list(&mut self, list: &List) -> Result {
        let rows = list.rows;
        let is_closed = |square: &Square| {
            square.first_label().is_some() || square.size() > 1 && square.is_idempotent()
        };
        let square = Square::of(rows, 0).filter(is_closed);
        let mut notation = Notation::Rows;
        if let Some(permutations) = Permutations::of(rows) {
            let table = if list.is_other_data {
                Err(permutations.as_generators())
            } else {
                permutations.table()?
            };
            // Rows that are permutations can be a rack's cycles too, if they are all one cycle.
            let is_cycles = square.is_none() || permutations.are_certain() || list.is_other_data;
            self.has_seen_cycles |= permutations.are_certain() || is_cycles && table.is_ok();
            let round = if list.round == Round::Unknown && self.has_seen_cycles {
                Round::Cycle
            } else {
                list.round
            };
            match table {
                Ok(written) if is_cycles || round == Round::Cycle => {
                    // [()] is more often the generators of a trivial group.
                    if written.table.size() == 1 {
                        self.report.fall_back_on(written)
                    } else {
                        self.accept(written)
                    }
                    return Ok(());
                }
                Ok(written)
                    if round == Round::Unknown && written.labels == crate::Labels::From(1) =>
                {
                    notation = Notation::RowsOrCycles;
                }
                Err(reason) if is_cycles => {
                    let may_be_tuples =
                        !permutations.are_certain() && !list.is_other_data && round != Round::Cycle;
                    let shows_tuples = round == Round::Tuple
                        || rows.len() > 3
                        || cells(rows).any(|x| x == Cell(0));
                    if may_be_tuples
                        && shows_tuples
                        && rows.len() >= 3
                        && shape::is_damaged_table(rows, self.last_size)
                    {
                        return Err(self.damage(rows));
                    }
                    self.pass_over(rows, reason);
                    return Ok(());
                }
                _ => {}
            }
        }
        let adjust = |written: &mut Written| {
            written.notation = notation;
            if list.by_columns {
                written.table = written.table.transposed();
            }
        };
        // A whole square in brackets is a table as it stands, even if its first row and column could be a header.
        if let Some(square) = square {
            return self.square(&square, adjust);
        } else if let Some((body, labels)) =
            Square::headed(rows).filter(|(body, _)| body.size() + 1 == rows.len())
            && (rows[0].cells[0].number().is_none()
                || rows[0].len() < rows.len()
                || body.cells().all(|x| labels.contains(&x)))
        {
            let mut written = self.labelled(&body, labels)?;
            adjust(&mut written);
            self.accept(written);
            return Ok(());
        } else if !list.is_other_data && shape::is_damaged_table(rows, self.last_size) {
            return Err(self.damage(rows));
        }
        self.other_rows(rows, 2)
    }

    /// If the corner is a number, the header and the labels may instead be a row and a column of a larger table.
    fn headed_lines(&mut self, lines: &[Row], body: &Square, labels: &[Cell]) -> Result {
        let headed = self.labelled(body, labels);
        let written = match (
            Square::of(lines, 0).filter(|whole| whole.first_label().is_some()),
            headed,
        ) {
            (None, headed) => headed?,
            (Some(_), Ok(headed))
                if self.order != Some(Order::Plain)
                    && labels::is_rack_either_way(&headed.table) =>
            {
                Written {
                    header_guessed: true,
                    ..headed
                }
            }
            (Some(whole), _) => self.unheaded(&whole)?,
        };
        self.accept(written);
        Ok(())
    }

    fn lines(&mut self, lines: &[Row]) -> Result {
        let mut bodies = (0..=titles(lines)).map(|skipped| &lines[skipped..]);
        match bodies.find(|body| shape::is_damaged_table(body, self.last_size)) {
            Some(body) => Err(self.damage(body)),
            None if lines.len() == 1
                && lines[0].len() == self.last_size
                && lines[0].is_numeric() =>
            {
                if !lines[0].is_increasing() {
                    self.pass_over(lines, "this row of numbers belongs to no table".into());
                }
                Ok(())
            }
            None => self.other_rows(lines, 1),
        }
    }

    /// Passes over rows that are no table together. Each with at least `shortest` entries may be a flat one.
    fn other_rows(&mut self, rows: &[Row], shortest: usize) -> Result {
        let is_array = rows.len() >= 2 && width(rows) >= 2 && rows.iter().all(Row::is_numeric);
        if is_array {
            self.pass_over(rows, shape::unlikeness(rows));
        }
        let may_be_flat = |row: &&Row| {
            row.len() >= shortest
                && (!is_array
                    || row.len() >= 9 && Square::flat(row).is_some()
                    || super::square::is_flat_table(row))
        };
        rows.iter()
            .filter(may_be_flat)
            .try_for_each(|row| self.flat(row))
    }

    /// The error for rows that were meant as a table.
    fn damage(&mut self, rows: &[Row]) -> Error {
        let out_of_range = Square::of(rows, 0).and_then(|square| self.unheaded(&square).err());
        out_of_range.unwrap_or_else(|| {
            let (line, reason) = shape::defect(rows);
            Error::At(line, reason)
        })
    }
}
