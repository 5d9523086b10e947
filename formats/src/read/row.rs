//! Rows of entries, each a number or a name.

use crate::labels::printable;
use rustc_hash::FxHashSet;
use std::collections::HashMap;
use std::sync::Arc;

/// A number, or above [`FIRST_NAME`] the index of a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Cell(pub u32);

const FIRST_NAME: u32 = 1 << 30;

impl Cell {
    pub fn number(self) -> Option<u32> {
        (self.0 < FIRST_NAME).then_some(self.0)
    }

    /// Reads `3`, and also `3.`, `3.0` and `3.000e+00` as NumPy writes them.
    pub fn parse(text: &str) -> Option<Self> {
        let whole = || {
            let value: f64 = text
                .starts_with(|c: char| c.is_ascii_digit())
                .then(|| text.parse().ok())??;
            (text.contains(['.', '+']) && value.fract() == 0.0).then_some(value as u32)
        };
        text.parse()
            .ok()
            .or_else(whole)
            .filter(|&number| number < FIRST_NAME)
            .map(Self)
    }
}

#[derive(Default)]
pub(super) struct Names {
    texts: Vec<Arc<str>>,
    cells: HashMap<Arc<str>, Cell>,
    kept: usize,
}

impl Names {
    pub fn cell(&mut self, text: &str) -> Cell {
        Cell::parse(text)
            .or_else(|| self.cells.get(text).copied())
            .unwrap_or_else(|| {
                let (cell, text) = (
                    Cell(FIRST_NAME + self.texts.len() as u32),
                    Arc::<str>::from(text),
                );
                self.texts.push(text.clone());
                self.cells.insert(text, cell);
                cell
            })
    }

    pub fn name(&self, cell: Cell) -> Option<&str> {
        Some(&self.texts[cell.0.checked_sub(FIRST_NAME)? as usize])
    }

    pub fn text(&self, cell: Cell) -> String {
        self.name(cell)
            .map_or_else(|| cell.0.to_string(), str::to_owned)
    }

    /// For a message.
    pub fn quoted(&self, cell: Cell) -> String {
        format!(
            "'{}'",
            printable(&self.text(cell).chars().take(40).collect::<String>())
        )
    }

    /// Keeps memory bounded in a file that gives each of a million tables a title.
    pub fn forget_all_but<'a>(&mut self, rows: impl Iterator<Item = &'a mut Row>) {
        if self.texts.len() > 2 * self.kept + (1 << 16) {
            let old = std::mem::take(self);
            for cell in rows.flat_map(|row| &mut row.cells) {
                *cell = old.name(*cell).map_or(*cell, |name| self.cell(name));
            }
            self.kept = self.texts.len();
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Row {
    pub cells: Vec<Cell>,
    pub line: usize,
    /// For a row that runs over several lines: where each later line starts, and its number.
    breaks: Vec<(usize, usize)>,
    pub cycle: Option<Cycle>,
}

/// A row in round brackets may be a cycle of a permutation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cycle {
    First,
    Further,
}

impl Row {
    pub fn new(line: usize, cells: Vec<Cell>) -> Self {
        Self {
            cells,
            line,
            ..Self::default()
        }
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    #[inline]
    pub fn push(&mut self, cell: Cell, line: usize) {
        if self.cells.is_empty() {
            self.line = line;
        } else if line != self.breaks.last().map_or(self.line, |&(_, line)| line) {
            self.breaks.push((self.cells.len(), line));
        }
        self.cells.push(cell);
    }

    pub fn line_of(&self, index: usize) -> usize {
        self.breaks[..self.breaks.partition_point(|&(start, _)| start <= index)]
            .last()
            .map_or(self.line, |&(_, line)| line)
    }

    /// Whether it is mostly numbers: a corner or a misprint does not make it prose.
    pub fn is_numeric(&self) -> bool {
        let numbers = self
            .cells
            .iter()
            .filter(|cell| cell.number().is_some())
            .count();
        3 * numbers >= 2 * self.len() || self.len() == 2 && self.cells[0].number().is_some()
    }

    /// As a header is, after the name in its corner.
    pub fn is_increasing(&self) -> bool {
        self.cells
            .iter()
            .skip_while(|cell| cell.number().is_none())
            .is_sorted_by(|a, b| a < b)
    }
}

pub(super) fn cells(rows: &[Row]) -> impl Iterator<Item = Cell> + '_ {
    rows.iter().flat_map(|row| row.cells.iter().copied())
}

/// The commonest length. A tie goes to the number of rows, and then to the longer.
pub(super) fn width(rows: &[Row]) -> usize {
    let mut lengths: Vec<usize> = rows.iter().map(Row::len).collect();
    lengths.sort_unstable();
    lengths
        .chunk_by(|a, b| a == b)
        .max_by_key(|run| (run.len(), run[0] == rows.len()))
        .map_or(0, |run| run[0])
}

/// How many of the first rows may be a title, a size or a header.
pub(super) fn titles(rows: &[Row]) -> usize {
    let width = width(rows);
    rows.iter()
        .take(2)
        .take_while(|row| row.len() != width || row.is_increasing() || !row.is_numeric())
        .count()
}

pub(super) fn distinct(cells: impl IntoIterator<Item = Cell>) -> FxHashSet<Cell> {
    cells.into_iter().collect()
}

pub(super) fn all_differ(mut cells: impl Iterator<Item = Cell>) -> bool {
    let mut seen = FxHashSet::default();
    cells.all(|cell| seen.insert(cell))
}
