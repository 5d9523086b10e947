//! Matrices as R and Octave print them: with indices round them, and in blocks of columns if they are wide.

use super::grid::Grid;
use super::text;
use crate::read::Result;
use crate::read::candidate::Sink;
use crate::read::row::Row;
use medial_core::MAX_TABLE_SIZE;

#[derive(Default)]
pub(super) struct Printout {
    rows: Vec<Row>,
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
    let words = || {
        rest.split([' ', '[', ']', ',', ':'])
            .filter(|word| !word.is_empty())
    };
    words()
        .all(is_filler)
        .then(|| words().next()?.parse().ok())?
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
    ) -> Result<bool> {
        // knitr and reprex put a comment mark before output.
        let line = ["## ", "#> "]
            .iter()
            .find_map(|mark| line.strip_prefix(mark))
            .unwrap_or(line)
            .trim();
        if let Some(column) = first_column(line) {
            if column == 1 || self.rows.first().is_none_or(|row| row.len() + 1 != column) {
                self.finish(grid, sink)?;
            }
            self.next = Some(0);
            return Ok(true);
        }
        let entries = match (indexed(line), self.next) {
            (Some((1, entries)), next) if next != Some(0) => {
                self.finish(grid, sink)?;
                entries
            }
            (Some((_, entries)), _) => entries,
            (None, None) => return Ok(false),
            (None, Some(_)) if line.is_empty() => return Ok(true),
            (None, Some(_))
                if line
                    .bytes()
                    .all(|byte| byte.is_ascii_digit() || byte == b' ') =>
            {
                line
            }
            (None, Some(_)) => return self.finish(grid, sink).map(|()| false),
        };
        let (row, next) = (
            text::row(entries, number, sink.names()),
            self.next.unwrap_or(0),
        );
        match self.rows.get_mut(next) {
            Some(start) => row.cells.iter().for_each(|&cell| start.push(cell, number)),
            None => self.rows.push(row),
        }
        self.next = Some(next + 1);
        let (width, last) = (self.rows[0].len(), &self.rows[next]);
        if width.max(next) > MAX_TABLE_SIZE
            || next + 1 == width && self.rows.len() == width && last.line < number
        {
            self.finish(grid, sink)?;
        }
        Ok(true)
    }

    pub fn is_idle(&self) -> bool {
        self.next.is_none()
    }

    pub fn finish(&mut self, grid: &mut Grid, sink: &mut impl Sink) -> Result {
        self.next = None;
        if self.rows.is_empty() {
            return Ok(());
        }
        grid.flush(sink)?;
        self.rows
            .drain(..)
            .try_for_each(|row| grid.push(row, sink))?;
        grid.flush(sink)
    }

    pub fn rows_mut(&mut self) -> impl Iterator<Item = &mut Row> {
        self.rows.iter_mut()
    }
}
