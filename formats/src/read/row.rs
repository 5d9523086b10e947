//! Rows of entries, and what can be said of a few rows together.

use super::cell::TextCell;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Default)]
pub(super) struct TextRow {
    pub cells: Vec<TextCell>,
    pub line: usize,
    /// For a row that runs over several lines: where each later line starts.
    breaks: Vec<LineBreak>,
    pub cycle: Option<CyclePart>,
    /// Whether it belongs with the row before it, however many lines lie between them, as
    /// in an environment of LaTeX.
    pub is_joined: bool,
}

#[derive(Clone, Copy)]
struct LineBreak {
    /// The index of the first entry on the line.
    start: usize,
    line: usize,
}

/// A row in round brackets may be a cycle: the first of its permutation, or a further one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CyclePart {
    First,
    Further,
}

impl TextRow {
    pub fn new(line: usize, cells: Vec<TextCell>) -> Self {
        Self {
            cells,
            line,
            ..Self::default()
        }
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    pub fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    #[inline]
    pub fn push(&mut self, cell: TextCell, line: usize) {
        if self.cells.is_empty() {
            self.line = line;
        } else if line != self.breaks.last().map_or(self.line, |last| last.line) {
            self.breaks.push(LineBreak {
                start: self.cells.len(),
                line,
            });
        }
        self.cells.push(cell);
    }

    /// The line on which this entry stands.
    pub fn line_of(&self, index: usize) -> usize {
        let passed = self.breaks.partition_point(|next| next.start <= index);
        self.breaks[..passed]
            .last()
            .map_or(self.line, |last| last.line)
    }

    /// Whether it is mostly numbers: a corner or a misprint does not make it prose.
    pub fn is_numeric(&self) -> bool {
        let numbers = self.cells.iter().filter(|cell| cell.is_number()).count();
        3 * numbers >= 2 * self.len() || self.len() == 2 && self.cells[0].is_number()
    }

    /// As a header is, after the name in its corner.
    pub fn is_increasing(&self) -> bool {
        let numbers = self.cells.iter().skip_while(|cell| !cell.is_number());
        numbers.is_sorted_by(|a, b| a < b)
    }

    /// Whether it stands for rows that were left out, as `⋮ ⋮ ⋮` does.
    pub fn is_ellipsis(&self) -> bool {
        self.cells.iter().all(|cell| cell.is_ellipsis())
    }
}

pub(super) fn cells(rows: &[TextRow]) -> impl Iterator<Item = TextCell> + '_ {
    rows.iter().flat_map(|row| row.cells.iter().copied())
}

/// The commonest length. A tie goes to the number of rows, and then to the longer.
pub(super) fn width(rows: &[TextRow]) -> usize {
    let mut lengths: Vec<usize> = rows.iter().map(TextRow::len).collect();
    lengths.sort_unstable();
    lengths
        .chunk_by(|a, b| a == b)
        .max_by_key(|equal| (equal.len(), equal[0] == rows.len()))
        .map_or(0, |equal| equal[0])
}

/// How many of the first rows may be a title, a size or a header.
pub(super) fn titles(rows: &[TextRow]) -> usize {
    let width = width(rows);
    let may_be_title =
        |row: &&TextRow| row.len() != width || row.is_increasing() || !row.is_numeric();
    rows.iter().take(2).take_while(may_be_title).count()
}

pub(super) fn distinct(cells: impl IntoIterator<Item = TextCell>) -> FxHashSet<TextCell> {
    cells.into_iter().collect()
}

/// How often each entry occurs.
pub(super) fn occurrences(cells: impl Iterator<Item = TextCell>) -> FxHashMap<TextCell, usize> {
    let mut counts = FxHashMap::default();
    for cell in cells {
        *counts.entry(cell).or_default() += 1;
    }
    counts
}

pub(super) fn all_differ(mut cells: impl Iterator<Item = TextCell>) -> bool {
    let mut seen = FxHashSet::default();
    cells.all(|cell| seen.insert(cell))
}
