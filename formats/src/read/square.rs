//! Squares of entries, however the file lays them out.

use super::cell::TextCell;
use super::row::{TextRow, all_differ, distinct};
use medial_core::Table;
use rustc_hash::FxHashMap;

pub(super) struct Square<'a> {
    parts: Vec<RowPart<'a>>,
}

/// A row of the square: the row of the file that holds it, and where it starts there.
#[derive(Clone, Copy)]
struct RowPart<'a> {
    row: &'a TextRow,
    start: usize,
}

impl<'a> Square<'a> {
    /// `n` rows that have `n` entries each, after `skipped` others.
    pub fn of(rows: &'a [TextRow], skipped: usize) -> Option<Self> {
        let fits = !rows.is_empty() && rows.iter().all(|row| row.len() == rows.len() + skipped);
        fits.then(|| Self::starting_at(rows, skipped))
    }

    /// Each row must have as many entries from `start` on as there are rows.
    fn starting_at(rows: impl IntoIterator<Item = &'a TextRow>, start: usize) -> Self {
        let parts = rows.into_iter().map(|row| RowPart { row, start }).collect();
        Self { parts }
    }

    /// A list of `n²` entries.
    pub fn flat(row: &'a TextRow) -> Option<Self> {
        let n = row.len().isqrt();
        if n == 0 || n * n != row.len() {
            return None;
        }
        let parts = (0..n).map(|x| RowPart { row, start: x * n }).collect();
        Some(Self { parts })
    }

    pub fn size(&self) -> usize {
        self.parts.len()
    }

    pub fn rows(&self) -> impl Iterator<Item = &[TextCell]> {
        self.parts
            .iter()
            .map(|part| &part.row.cells[part.start..][..self.size()])
    }

    pub fn cells(&self) -> impl Iterator<Item = TextCell> + '_ {
        self.rows().flatten().copied()
    }

    pub fn column(&self, y: usize) -> impl Iterator<Item = TextCell> + '_ {
        self.rows().map(move |row| row[y])
    }

    pub fn diagonal(&self) -> impl Iterator<Item = TextCell> + '_ {
        self.rows().enumerate().map(|(x, row)| row[x])
    }

    /// Whether each row comes after a label of its own.
    pub fn has_row_labels(&self) -> bool {
        self.parts.iter().all(|part| part.start == 1)
    }

    /// 0 or 1, if the diagonal counts up from it.
    pub fn counts_from(&self) -> Option<u32> {
        (0..=1).find(|&first| self.diagonal().eq(numbers_from(first, self.size())))
    }

    /// Whether the diagonal can be the labels, and holds every entry.
    pub fn is_idempotent(&self) -> bool {
        if let Some(first) = self.counts_from() {
            return self.lies_within(first);
        }
        if !all_differ(self.diagonal()) {
            return false;
        }
        let labels = distinct(self.diagonal());
        self.cells().all(|cell| labels.contains(&cell))
    }

    /// Whether every entry is among the `n` numbers from `first`.
    pub fn lies_within(&self, first: u32) -> bool {
        // A maximum, unlike a search, is taken of many entries at once.
        let greatest = |row: &[TextCell]| {
            row.iter()
                .fold(0, |most, cell| (cell.place_from(first) as u32).max(most))
        };
        self.rows()
            .all(|row| (greatest(row) as usize) < self.size())
    }

    /// How many entries are not among the `n` numbers from `first`.
    pub fn strays_from(&self, first: u32) -> usize {
        self.cells()
            .filter(|cell| cell.place_from(first) >= self.size())
            .count()
    }

    /// 0 or 1, if the entries are among the `n` numbers from there.
    pub fn first_label(&self) -> Option<u32> {
        let likelier = u32::from(self.diagonal().next() == Some(TextCell::of(1)));
        [likelier, 1 - likelier]
            .into_iter()
            .find(|&first| self.lies_within(first))
    }

    fn rows_have_no_repeats(&self) -> bool {
        self.rows().all(|row| all_differ(row.iter().copied()))
    }

    fn columns_have_no_repeats(&self) -> bool {
        (0..self.size()).all(|y| all_differ(self.column(y)))
    }

    /// Whether its rows, or its columns, can be the translations of a rack.
    pub fn has_translations(&self) -> bool {
        self.rows_have_no_repeats() || self.columns_have_no_repeats()
    }

    pub fn is_latin(&self) -> bool {
        self.rows_have_no_repeats() && self.columns_have_no_repeats()
    }

    /// Whether its entries can be the elements of a table of its size. Numbers that do not count
    /// from 0 or 1 must show that they are labels, since many a matrix has few different entries.
    pub fn is_closed(&self) -> bool {
        if self.first_label().is_some() {
            return true;
        }
        if self.size() == 1 || self.is_idempotent() {
            return self.size() > 1;
        }
        let labels = distinct(self.cells());
        let names = labels.iter().filter(|label| !label.is_number()).count();
        let may_be_labels = if self.size() == 2 {
            names == 2
        } else {
            names > 0 || self.has_translations()
        };
        labels.len() == self.size() && may_be_labels
    }

    /// Its table, if it lies within the numbers from `first` and is not past the limit on sizes.
    pub fn numbered(&self, first: u32) -> Option<Table> {
        let mut entries = Vec::with_capacity(self.size().pow(2));
        for row in self.rows() {
            entries.extend(row.iter().map(|cell| cell.place_from(first) as u16));
        }
        Table::new(self.size(), entries).ok()
    }

    /// Its table, if the rows and columns have these labels and every entry is one of them.
    pub fn labelled(&self, labels: &[TextCell]) -> Option<Table> {
        if let Some(first) = first_if_consecutive(labels) {
            return self.lies_within(first).then(|| self.numbered(first))?;
        }
        let elements: FxHashMap<TextCell, u16> = labels.iter().copied().zip(0..=u16::MAX).collect();
        let mut entries = Vec::with_capacity(self.size().pow(2));
        for cell in self.cells() {
            entries.push(*elements.get(&cell)?);
        }
        Table::new(self.size(), entries).ok()
    }

    /// Whether it is a rack in either convention, as it stands or in the order of its diagonal.
    pub fn is_rack(&self) -> bool {
        let plain = self.first_label().and_then(|first| self.numbered(first));
        let diagonal: Vec<TextCell> = self.diagonal().collect();
        plain.is_some_and(|table| is_rack_either_way(&table))
            || self
                .labelled(&diagonal)
                .is_some_and(|table| is_rack_either_way(&table))
    }

    pub fn line(&self) -> usize {
        self.parts
            .iter()
            .map(|part| part.row.line)
            .min()
            .unwrap_or(0)
    }

    /// The line of the entry with this index among [`cells`](Self::cells).
    pub fn line_of(&self, index: usize) -> usize {
        let part = self.parts[index / self.size()];
        part.row.line_of(part.start + index % self.size())
    }
}

pub(super) fn numbers_from(first: u32, count: usize) -> impl Iterator<Item = TextCell> {
    (first..).take(count).map(TextCell::of)
}

/// The code of the first label, if the others follow it. Numbers mostly do, and so do names that
/// were first met in a header. Then no entry need be looked up.
fn first_if_consecutive(labels: &[TextCell]) -> Option<u32> {
    let first = labels.first()?.code();
    let is_in_place = |(x, label): (usize, &TextCell)| label.place_from(first) == x;
    labels.iter().enumerate().all(is_in_place).then_some(first)
}

pub(super) fn is_rack_either_way(table: &Table) -> bool {
    table.is_rack() || table.transposed().is_rack()
}

/// A header and, below it, rows that start with the same labels in any order.
pub(super) struct Headed<'a> {
    /// The header and the rows.
    pub lines: &'a [TextRow],
    pub corner: Option<TextCell>,
    pub labels: &'a [TextCell],
    /// In the order of the header.
    pub body: Square<'a>,
}

impl<'a> Headed<'a> {
    /// At the start of the rows.
    pub fn of(rows: &'a [TextRow]) -> Option<Self> {
        let [header, first, ..] = rows else {
            return None;
        };
        let n = first.len().checked_sub(1)?;
        let corners = header.len().checked_sub(n).filter(|&extra| extra <= 1)?;
        // One label makes a header only after the sign of an operation.
        let is_large_enough = n >= 2 || n == 1 && corners == 1 && header.cells[0].is_operator();
        if !is_large_enough || rows.get(1..=n)?.iter().any(|row| row.len() != n + 1) {
            return None;
        }
        Self::of_size(rows, corners, n)
    }

    /// Likewise, if the rows have notes after their entries, as in a spreadsheet.
    pub fn with_notes(rows: &'a [TextRow]) -> Option<Self> {
        let header = &rows.first()?.cells;
        (0..=1).rev().find_map(|corners| {
            // The labels end at the first heading that starts none of the rows.
            let headings = header.get(corners..)?;
            let sides = distinct(
                rows.iter()
                    .skip(1)
                    .take(headings.len())
                    .map(|row| row.cells[0]),
            );
            let n = headings
                .iter()
                .take_while(|label| sides.contains(label))
                .count();
            if n < 2 || rows.get(1..=n)?.iter().any(|row| row.len() <= n) {
                return None;
            }
            let headed = Self::of_size(rows, corners, n)?;
            headed
                .has_only_notes_after(&headings[n..])
                .then_some(headed)
        })
    }

    /// Whether the further headings and entries are no part of a larger or a ragged table.
    fn has_only_notes_after(&self, further_headings: &[TextCell]) -> bool {
        let n = self.labels.len();
        let rows = &self.lines[1..];
        let is_word = |cell: &TextCell| !cell.is_number() && !self.labels.contains(cell);
        let is_heading =
            |cell: &TextCell| is_word(cell) && rows.iter().all(|row| !row.cells.contains(cell));
        let has_note_at_most = |row: &TextRow| {
            let notes = &row.cells[n + 1..];
            notes.len() <= further_headings.len() || is_word(&notes[0])
        };
        further_headings.first().is_none_or(is_heading)
            && rows.iter().all(has_note_at_most)
            && self.is_plausible()
    }

    /// The `n` rows below the header must have more than `n` entries each.
    fn of_size(rows: &'a [TextRow], corners: usize, n: usize) -> Option<Self> {
        let lines = &rows[..=n];
        let corner = lines[0].cells[..corners].first().copied();
        let labels = &lines[0].cells[corners..][..n];
        let mut by_label: FxHashMap<TextCell, &TextRow> =
            lines[1..].iter().map(|row| (row.cells[0], row)).collect();
        let mut ordered = Vec::new();
        for label in labels {
            ordered.push(by_label.remove(label)?);
        }
        let body = Square::starting_at(ordered, 1);
        // A latin table with no header also has the same entries along its top and down its side.
        if corner.is_some_and(|corner| body.cells().any(|cell| cell == corner)) {
            return None;
        }
        Some(Self {
            lines,
            corner,
            labels,
            body,
        })
    }

    /// Whether so few entries are no labels that they are misprints. With more it is a table of
    /// something else, such as distances. The sign of an operation in the corner allows for more.
    pub fn is_plausible(&self) -> bool {
        let entries = self.labels.len().pow(2);
        let has_operator = self.corner.is_some_and(TextCell::is_operator);
        self.strays()
            <= if has_operator {
                entries / 3
            } else {
                entries / 9
            }
    }

    pub fn has_notes(&self) -> bool {
        self.lines
            .iter()
            .any(|row| row.len() > self.labels.len() + 1)
    }

    /// How many entries are no labels.
    pub fn strays(&self) -> usize {
        if let Some(first) = first_if_consecutive(self.labels) {
            return self.body.strays_from(first);
        }
        let labels = distinct(self.labels.iter().copied());
        self.body
            .cells()
            .filter(|cell| !labels.contains(cell))
            .count()
    }
}

/// Whether the list has `n²` entries with a counting diagonal, and all in range but for a few
/// misprints.
pub(super) fn is_flat_table(row: &TextRow) -> bool {
    let Some(square) = Square::flat(row).filter(|square| square.size() >= 2) else {
        return false;
    };
    let most_misprints = (row.len() / 9).min(square.size());
    square
        .counts_from()
        .is_some_and(|first| square.strays_from(first) <= most_misprints)
}

/// Whether most of the rows are flat tables.
pub(super) fn are_flat_tables(rows: &[TextRow]) -> bool {
    2 * rows.iter().filter(|row| is_flat_table(row)).count() > rows.len()
}
