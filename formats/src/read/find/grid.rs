//! Tables that are written a row to a line, among titles, headers and other lines.

use crate::read::Result;
use crate::read::candidate::{Candidate, Sink};
use crate::read::row::{Cell, Row, cells, distinct, titles};
use crate::read::square::{Square, are_flat_tables, is_flat_table};
use medial_core::MAX_TABLE_SIZE;

/// A square up to this size can turn up by chance among other numbers.
const LARGEST_ACCIDENT: usize = 3;

#[derive(Default)]
pub(super) struct Grid {
    rows: Vec<Row>,
    widest: usize,
    previous: Previous,
    skips_next: bool,
}

/// What the rows before the present ones were, with the length and the line of the last.
#[derive(Clone, Copy, Default)]
enum Previous {
    #[default]
    Nothing,
    Table {
        length: usize,
        line: usize,
    },
    Numbers {
        length: usize,
        line: usize,
    },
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
        let has_own_labels = square
            .diagonal()
            .zip(rows)
            .all(|(label, row)| skipped == 0 || label == row.cells[0]);
        (has_own_labels && square.is_idempotent()).then_some(Certain::Idempotent(square))
    };
    let headed = Square::headed(rows).map(|(square, labels)| Certain::Headed(square, labels));
    headed
        .or_else(|| idempotent(width, 0))
        .or_else(|| idempotent(width - 1, 1))
}

/// Whether the first row gives the labels of the table below it, whose last row would otherwise be left over.
fn is_bare_header(rows: &[Row]) -> bool {
    let (labels, n) = (&rows[0].cells, rows[0].len());
    let square = rows.get(1..=n).and_then(|body| Square::of(body, 0));
    square.is_some_and(|square| {
        n >= 2 && square.diagonal().eq(labels.iter().copied()) && square.is_idempotent()
    }) && rows[n].line + rows[n - 2].line <= 2 * rows[n - 1].line
        && certain(&rows[n..]).is_none()
}

/// Whether the row is set as the one before it is: as long, of the same kind, and directly below.
fn continues(last: &Row, next: &Row) -> bool {
    next.len() == last.len() && next.line <= last.line + 1 && next.is_numeric() == last.is_numeric()
}

/// The rows that go on below the first `length`, and start no other table.
fn continuation(rows: &[Row], length: usize) -> &[Row] {
    let rest = &rows[length..];
    let goes_on = rest
        .first()
        .is_some_and(|next| continues(&rows[length - 1], next));
    if goes_on && !is_bare_header(rest) && certain(rest).is_none() {
        run(rest)
    } else {
        &[]
    }
}

/// Whether a small square is only the top of a longer table of other numbers.
fn is_top_of_data(rows: &[Row], length: usize) -> bool {
    let below = if length <= LARGEST_ACCIDENT {
        continuation(rows, length)
    } else {
        &[]
    };
    if below.is_empty() || !below[0].is_numeric() {
        return false;
    }
    let (height, width) = (length + below.len(), rows[0].len());
    let above = |bound: usize| cells(below).filter(|cell| cell.0 as usize > bound).count();
    if height == width {
        // It may be a table with one misprint,
        above(height) > 1
    } else if height == width + 1 {
        // or one that has lost its last column.
        above(height) > 0
    } else {
        above(
            cells(&rows[..length])
                .filter_map(Cell::number)
                .max()
                .unwrap_or(0) as usize,
        ) > 0
    }
}

/// Whether a row of a table's names follows directly below it, as it does when the last column is missing.
fn has_row_too_many(rows: &[Row], length: usize) -> bool {
    continuation(rows, length)
        .first()
        .filter(|next| !next.is_numeric())
        .is_some_and(|next| {
            let labels = distinct(cells(&rows[..length]));
            next.cells
                .iter()
                .filter(|cell| labels.contains(cell))
                .count()
                + 2
                >= next.len().max(4)
        })
}

/// The rows at the start that belong together: of one kind, evenly spaced, and no part of a later table.
fn run(rows: &[Row]) -> &[Row] {
    let most = 2 * rows.iter().take(3).map(Row::len).max().unwrap_or(0);
    let gap = |i: usize| rows[i].line.saturating_sub(rows[i - 1].line);
    let (numeric, width) = (rows[0].is_numeric(), rows[0].len());
    let ends = |&i: &usize| {
        let starts_table =
            certain(&rows[i..]).is_some() || rows[i].len() != width && is_flat_table(&rows[i]);
        i == most || rows[i].is_numeric() != numeric || gap(i) > gap(1).max(1) || starts_table
    };
    &rows[..(1..rows.len()).find(ends).unwrap_or(rows.len())]
}

impl Grid {
    pub fn push(&mut self, row: Row, sink: &mut impl Sink) -> Result {
        // Only a row that starts with its own label, or a header above one, has room for one entry more.
        let is_labelled =
            || self.widest <= MAX_TABLE_SIZE || row.cells[1..].contains(&row.cells[0]);
        if row.len() > MAX_TABLE_SIZE + 1 || row.len() > MAX_TABLE_SIZE && !is_labelled() {
            self.flush(sink)?;
            return sink.offer(Candidate::Flat(&row));
        } else if row.len() > 0 {
            self.widest = self.widest.max(row.len());
            self.rows.push(row);
        }
        // Each decision looks at most three widths ahead.
        let ahead = 3 * self.widest + 2;
        if self.rows.len() > 2 * ahead {
            self.settle(ahead, sink)
        } else {
            Ok(())
        }
    }

    /// No later row belongs with those so far.
    pub fn flush(&mut self, sink: &mut impl Sink) -> Result {
        if !self.rows.is_empty() {
            self.settle(0, sink)?;
        }
        self.previous = Previous::Nothing;
        Ok(())
    }

    pub fn skip_next_table(&mut self, sink: &mut impl Sink) -> Result {
        self.flush(sink)?;
        self.skips_next = true;
        Ok(())
    }

    pub fn rows_mut(&mut self) -> impl Iterator<Item = &mut Row> {
        self.rows.iter_mut()
    }

    fn settle(&mut self, keep: usize, sink: &mut impl Sink) -> Result {
        let (mut rows, mut start) = (std::mem::take(&mut self.rows), 0);
        while rows.len() - start > keep {
            start += self.take_some(&rows[start..], sink)?;
        }
        rows.drain(..start);
        self.widest = rows.iter().map(Row::len).max().unwrap_or(0);
        self.rows = rows;
        Ok(())
    }

    /// Offers the first few rows, and says how many.
    fn take_some(&mut self, rows: &[Row], sink: &mut impl Sink) -> Result<usize> {
        if is_bare_header(rows) {
            return Ok(1);
        }
        match certain(rows) {
            Some(Certain::Headed(body, labels)) => {
                let lines = &rows[..=body.size()];
                return self.accept(
                    rows,
                    lines.len(),
                    Candidate::Headed {
                        lines,
                        body,
                        labels,
                    },
                    sink,
                );
            }
            Some(Certain::Idempotent(square)) => return self.accept_square(rows, 0, square, sink),
            None => {}
        }
        let alike = rows
            .iter()
            .take(5)
            .take_while(|row| row.len() == rows[0].len())
            .count();
        if is_flat_table(&rows[0]) && (rows[0].len() > 9 || are_flat_tables(&rows[..alike])) {
            return sink.offer(Candidate::Flat(&rows[0])).map(|()| 1);
        }
        let run = run(rows);
        for skipped in 0..=titles(run) {
            let (body, n) = (&run[skipped..], run.get(skipped).map_or(0, Row::len));
            if n >= 2
                && body.len().is_multiple_of(n)
                && let Some(square) =
                    Square::of(&body[..n], 0).filter(|square| square.first_label().is_some())
            {
                return self.accept_square(rows, skipped, square, sink);
            }
        }
        self.offer_lines(run, sink)
    }

    /// The square starts after `skipped` titles.
    fn accept_square(
        &mut self,
        rows: &[Row],
        skipped: usize,
        square: Square,
        sink: &mut impl Sink,
    ) -> Result<usize> {
        let (body, n) = (&rows[skipped..], square.size());
        let follows_data = matches!(self.previous, Previous::Numbers { length, line }
            if n <= LARGEST_ACCIDENT && length == rows[0].len() && rows[0].line <= line + 1);
        if follows_data || is_top_of_data(body, n) {
            let data = &rows[..skipped + n + continuation(body, n).len()];
            self.note_lines(data);
            return sink.offer(Candidate::Amid(data)).map(|()| data.len());
        }
        Ok(skipped + self.accept(body, n, Candidate::Square(square), sink)?)
    }

    fn accept(
        &mut self,
        rows: &[Row],
        length: usize,
        table: Candidate,
        sink: &mut impl Sink,
    ) -> Result<usize> {
        if has_row_too_many(rows, length) {
            sink.offer(Candidate::Surplus(&rows[length]))?;
        }
        self.previous = Previous::Table {
            length: rows[length - 1].len(),
            line: rows[length - 1].line,
        };
        if !std::mem::take(&mut self.skips_next) {
            sink.offer(table)?;
        }
        Ok(length)
    }

    fn offer_lines(&mut self, run: &[Row], sink: &mut impl Sink) -> Result<usize> {
        let first = &run[0];
        sink.offer(Candidate::Lines(run))?;
        if let Previous::Table { length, line } = self.previous
            && (first.len(), first.line) == (length, line + 1)
            && first.is_numeric()
            && !first.is_increasing()
            && first
                .cells
                .iter()
                .filter(|cell| cell.0 as usize > length + 1)
                .count()
                <= usize::from(run.len() == 1)
        {
            sink.offer(Candidate::Surplus(first))?;
        }
        self.note_lines(run);
        Ok(run.len())
    }

    fn note_lines(&mut self, run: &[Row]) {
        self.previous = match run {
            [.., above, last] if last.is_numeric() && continues(above, last) => Previous::Numbers {
                length: last.len(),
                line: last.line,
            },
            _ => Previous::Nothing,
        };
    }
}
