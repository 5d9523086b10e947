//! Matrices as R and Octave print them: with indices round them, and in blocks of columns if they
//! are wide.

use super::grid::Grid;
use super::text;
use crate::read::candidate::Sink;
use crate::read::row::TextRow;
use medial_core::MAX_TABLE_SIZE;

#[derive(Default)]
pub(super) struct Printout {
    rows: Vec<TextRow>,
    /// Within a block of columns: the row that comes next.
    next: Option<usize>,
}

/// The number in `[,7]`, `Columns 7 through 9:` or `Column 7`.
fn first_column(line: &str) -> Option<usize> {
    let rest = ["[,", "Columns ", "Column "]
        .iter()
        .find_map(|start| line.strip_prefix(start))?;
    let is_filler = |word: &str| {
        ["through", "and"].contains(&word) || word.bytes().all(|byte| byte.is_ascii_digit())
    };
    let mut words = rest
        .split([' ', '[', ']', ',', ':'])
        .filter(|word| !word.is_empty());
    let first = words.next()?.parse().ok()?;
    words.all(is_filler).then_some(first)
}

/// The index and the entries of `[2,] 1 2 3`.
fn indexed(line: &str) -> Option<(usize, &str)> {
    let rest = line.strip_prefix('[')?.trim_start();
    let (index, rest) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit())?);
    let entries = rest
        .strip_prefix(",] ")
        .filter(|entries| !entries.contains(['[', ']']))?;
    Some((index.parse().ok()?, entries))
}

impl Printout {
    /// Says whether the line is part of a printout.
    pub fn read(
        &mut self,
        line: &str,
        number: usize,
        grid: &mut Grid,
        sink: &mut impl Sink,
    ) -> bool {
        // knitr and reprex put a comment mark before output.
        let line = ["## ", "#> "]
            .iter()
            .find_map(|mark| line.strip_prefix(mark))
            .unwrap_or(line)
            .trim();
        if let Some(column) = first_column(line) {
            let continues_rows =
                column > 1 && self.rows.first().is_some_and(|row| row.len() + 1 == column);
            if !continues_rows {
                self.finish(grid, sink);
            }
            self.next = Some(0);
            return true;
        }
        let entries = if let Some((index, entries)) = indexed(line) {
            if index == 1 && self.next != Some(0) {
                self.finish(grid, sink);
            }
            entries
        } else if self.is_idle() {
            return false;
        } else if line.is_empty() {
            return true;
        } else if line
            .bytes()
            .all(|byte| byte.is_ascii_digit() || byte == b' ')
        {
            line
        } else {
            self.finish(grid, sink);
            return false;
        };
        self.add(text::row(entries, number, sink.names()), grid, sink);
        true
    }

    /// Adds the part of a row that is in the present block of columns.
    fn add(&mut self, part: TextRow, grid: &mut Grid, sink: &mut impl Sink) {
        let index = self.next.unwrap_or(0);
        self.next = Some(index + 1);
        let is_later_block = index < self.rows.len();
        if is_later_block {
            for &cell in &part.cells {
                self.rows[index].push(cell, part.line);
            }
        } else {
            self.rows.push(part);
        }
        let width = self.rows[0].len();
        let completes_square = is_later_block && index + 1 == width && self.rows.len() == width;
        if completes_square || width.max(index) > MAX_TABLE_SIZE {
            self.finish(grid, sink);
        }
    }

    pub fn is_idle(&self) -> bool {
        self.next.is_none()
    }

    pub fn finish(&mut self, grid: &mut Grid, sink: &mut impl Sink) {
        self.next = None;
        if self.rows.is_empty() {
            return;
        }
        grid.flush(sink);
        for row in self.rows.drain(..) {
            grid.push(row, sink);
        }
        grid.flush(sink);
    }

    pub fn rows_mut(&mut self) -> impl Iterator<Item = &mut TextRow> {
        self.rows.iter_mut()
    }
}
