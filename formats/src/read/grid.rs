//! Tables that are written a row to a line, among titles, headers and other lines.

use super::findings::Findings;
use super::row::{Cell, Row, distinct};
use super::square::Square;
use super::{Error, Result, Written, flat, shape};
use medial_core::MAX_TABLE_SIZE;

#[derive(Default)]
pub(super) struct Grid {
    rows: Vec<Row>,
    widest: usize,
    /// The width of the last table's last row, and its line.
    last_row: (usize, usize),
    skips_next: bool,
}

/// A table at the start of some rows that can be nothing else.
enum Certain<'a> {
    Headed(Square<'a>, &'a [Cell]),
    Idempotent(Square<'a>),
}

fn certain(rows: &[Row]) -> Option<Certain<'_>> {
    let width = rows[0].len();
    let idempotent = |n: usize, skipped: usize| {
        let square = Square::of(rows.get(..n).filter(|_| n >= 2)?, skipped)?;
        let has_own_labels = square.diagonal().zip(rows).all(|(label, row)| skipped == 0 || label == row.cells[0]);
        (has_own_labels && square.is_idempotent()).then_some(Certain::Idempotent(square))
    };
    let headed = Square::headed(rows).map(|(square, labels)| Certain::Headed(square, labels));
    headed.or_else(|| idempotent(width, 0)).or_else(|| idempotent(width - 1, 1))
}

/// Whether the first row gives the labels of the table below it, whose last row would otherwise be left over.
fn is_bare_header(rows: &[Row]) -> bool {
    let (labels, n) = (&rows[0].cells, rows[0].len());
    let square = rows.get(1..=n).and_then(|body| Square::of(body, 0));
    square.is_some_and(|square| n >= 2 && square.diagonal().eq(labels.iter().copied()) && square.is_idempotent())
        && rows[n].line + rows[n - 2].line <= 2 * rows[n - 1].line
        && certain(&rows[n..]).is_none()
}

/// Whether a row of a table's names follows directly below it, as it does when the last column is missing.
fn has_row_too_many(rows: &[Row], length: usize) -> bool {
    let (last, rest) = (&rows[length - 1], &rows[length..]);
    let is_like = |next: &&Row| next.len() == last.len() && next.line <= last.line + 1 && !next.is_numeric();
    rest.first().filter(is_like).is_some_and(|next| {
        let labels = distinct(rows[..length].iter().flat_map(|row| row.cells.iter().copied()));
        let known = next.cells.iter().filter(|cell| labels.contains(cell)).count();
        known + 2 >= next.len().max(4) && certain(rest).is_none() && !is_bare_header(rest)
    })
}

fn one_too_many(row: &Row) -> Error {
    Error::At(row.line, "this row follows a whole table: one row too many, or a truncated table".into())
}

/// The rows at the start that belong together: of one kind, evenly spaced, and no part of a later table.
fn run(rows: &[Row]) -> &[Row] {
    let most = 2 * rows.iter().take(3).map(Row::len).max().unwrap_or(0);
    let gap = |i: usize| rows[i].line.saturating_sub(rows[i - 1].line);
    let (numeric, width) = (rows[0].is_numeric(), rows[0].len());
    let ends = |&i: &usize| {
        let starts_table = certain(&rows[i..]).is_some() || rows[i].len() != width && flat::is_table(&rows[i]);
        i == most || rows[i].is_numeric() != numeric || gap(i) > gap(1).max(1) || starts_table
    };
    &rows[..(1..rows.len()).find(ends).unwrap_or(rows.len())]
}

impl Grid {
    pub fn push(&mut self, row: Row, findings: &mut Findings) -> Result {
        // Only a row that starts with its own label, or a header above one, has room for one entry more.
        let is_labelled = || self.widest <= MAX_TABLE_SIZE || row.cells[1..].contains(&row.cells[0]);
        if row.len() > MAX_TABLE_SIZE + 1 || row.len() > MAX_TABLE_SIZE && !is_labelled() {
            self.flush(findings)?;
            return if row.is_numeric() { flat::read(&row, findings) } else { shape::overlong(&row, findings) };
        } else if row.len() > 0 {
            self.widest = self.widest.max(row.len());
            self.rows.push(row);
        }
        // Each decision looks at most three widths ahead.
        let ahead = 3 * self.widest + 2;
        if self.rows.len() > 2 * ahead { self.settle(ahead, findings) } else { Ok(()) }
    }

    /// No later row belongs with those so far.
    pub fn flush(&mut self, findings: &mut Findings) -> Result {
        if self.rows.is_empty() { Ok(()) } else { self.settle(0, findings) }
    }

    pub fn skip_next_table(&mut self, findings: &mut Findings) -> Result {
        self.flush(findings)?;
        self.skips_next = true;
        Ok(())
    }

    pub fn rows_mut(&mut self) -> impl Iterator<Item = &mut Row> {
        self.rows.iter_mut()
    }

    fn settle(&mut self, keep: usize, findings: &mut Findings) -> Result {
        let (mut rows, mut start) = (std::mem::take(&mut self.rows), 0);
        while rows.len() - start > keep {
            start += self.take_some(&rows[start..], findings)?;
        }
        rows.drain(..start);
        self.widest = rows.iter().map(Row::len).max().unwrap_or(0);
        self.rows = rows;
        Ok(())
    }

    /// Deals with the first few rows, and says how many.
    fn take_some(&mut self, rows: &[Row], findings: &mut Findings) -> Result<usize> {
        if is_bare_header(rows) {
            return Ok(1);
        } else if let Some(table) = certain(rows) {
            let (length, written) = match table {
                Certain::Headed(square, labels) => (square.size() + 1, square.labelled(labels, &findings.names)?),
                Certain::Idempotent(square) => (square.size(), square.read(findings)?),
            };
            if rows[0].len() > length {
                findings
                    .warn(rows[0].line, "there is no header row, and the first column is taken as the rows' labels");
            }
            if has_row_too_many(rows, length) {
                return Err(one_too_many(&rows[length]));
            }
            return Ok(self.accept(&rows[..length], written, findings));
        }
        let alike = rows.iter().take(5).take_while(|row| row.len() == rows[0].len()).count();
        if flat::is_table(&rows[0]) && (rows[0].len() > 9 || flat::are_tables(&rows[..alike])) {
            return flat::read(&rows[0], findings).map(|()| 1);
        }
        let run = run(rows);
        // A title, a size or a header may stand first.
        let bodies = || {
            let width = shape::width(run);
            let titles =
                run.iter().take(2).take_while(|row| row.len() != width || row.is_increasing() || !row.is_numeric());
            (0..=titles.count()).map(|skipped| (skipped, &run[skipped..])).filter(|(_, body)| body.len() >= 2)
        };
        for (skipped, body) in
            bodies().filter(|(_, body)| body[0].len() >= 2 && body.len().is_multiple_of(body[0].len()))
        {
            if let Some(square) = Square::of(&body[..body[0].len()], 0).filter(|square| square.first_label().is_some())
            {
                return Ok(self.accept(&run[..skipped + square.size()], square.read(findings)?, findings));
            }
        }
        if let Some((_, body)) = bodies().find(|(_, body)| shape::resembles_table(body)) {
            return Err(shape::damage(body, findings));
        }
        self.pass_over(run, rows.get(run.len()), findings).map(|()| run.len())
    }

    fn accept(&mut self, rows: &[Row], written: Written, findings: &mut Findings) -> usize {
        self.last_row = rows.last().map_or((0, 0), |row| (row.len(), row.line));
        if !std::mem::take(&mut self.skips_next) {
            findings.table(written);
        }
        rows.len()
    }

    fn pass_over(&self, run: &[Row], next: Option<&Row>, findings: &mut Findings) -> Result {
        let (row, (width, line)) = (&run[0], self.last_row);
        if row.is_numeric() && !row.is_increasing() {
            if row.len() == width && row.line == line + 1 {
                return Err(one_too_many(row));
            } else if run.len() == 1
                && (row.len() == width || next.is_some_and(|next| next.len() == row.len() && next.is_numeric()))
            {
                findings.warn(row.line, "passed over a row of numbers that belongs to no table");
            }
        }
        shape::pass_over(run, findings);
        run.iter().try_for_each(|row| flat::read(row, findings))
    }
}
