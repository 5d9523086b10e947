//! Squares of entries, however the file lays them out.

use super::row::{Cell, Row, all_differ, distinct};
use rustc_hash::FxHashMap;

/// For each row of the square: the row of the file that holds it, and where it starts there.
pub(super) struct Square<'a>(pub Vec<(&'a Row, usize)>);

impl<'a> Square<'a> {
    /// `n` rows that have `n` entries each, after `skipped` others.
    pub fn of(rows: &'a [Row], skipped: usize) -> Option<Self> {
        let fits = !rows.is_empty() && rows.iter().all(|row| row.len() == rows.len() + skipped);
        fits.then(|| Self(rows.iter().map(|row| (row, skipped)).collect()))
    }

    /// A list of `n²` entries.
    pub fn flat(row: &'a Row) -> Option<Self> {
        let n = row.len().isqrt();
        (n > 0 && n * n == row.len()).then(|| Self((0..n).map(|x| (row, x * n)).collect()))
    }

    /// A header and, below it, rows that start with the same labels in any order. Returns the labels too.
    pub fn headed(rows: &'a [Row]) -> Option<(Self, &'a [Cell])> {
        let [header, first, ..] = rows else {
            return None;
        };
        let n = first.len().checked_sub(1).filter(|&n| n >= 2)?;
        let (corner, labels) = header
            .cells
            .split_at(header.len().checked_sub(n).filter(|&extra| extra <= 1)?);
        let body = Self::of(rows.get(1..=n)?, 1)?;
        let mut by_label: FxHashMap<Cell, &Row> =
            body.0.iter().map(|&(row, _)| (row.cells[0], row)).collect();
        let ordered = Self(
            labels
                .iter()
                .map(|label| Some((by_label.remove(label)?, 1)))
                .collect::<Option<_>>()?,
        );
        // A latin table with no header also has the same entries along its top and down its side.
        let is_headed = corner
            .first()
            .is_none_or(|corner| body.cells().all(|cell| cell != *corner));
        is_headed.then_some((ordered, labels))
    }

    pub fn size(&self) -> usize {
        self.0.len()
    }

    pub fn rows(&self) -> impl Iterator<Item = &[Cell]> {
        self.0
            .iter()
            .map(|&(row, start)| &row.cells[start..][..self.size()])
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell> + '_ {
        self.rows().flatten().copied()
    }

    pub fn diagonal(&self) -> impl Iterator<Item = Cell> + '_ {
        self.0
            .iter()
            .enumerate()
            .map(|(x, &(row, start))| row.cells[start + x])
    }

    /// 0 or 1, if the diagonal counts up from it.
    pub fn counts_from(&self) -> Option<u32> {
        (0..=1).find(|&first| {
            self.diagonal()
                .zip(first..)
                .all(|(cell, x)| cell == Cell(x))
        })
    }

    /// Whether the diagonal can be the labels, and holds every entry.
    pub fn is_idempotent(&self) -> bool {
        if let Some(first) = self.counts_from() {
            return self.lies_within(first);
        }
        all_differ(self.diagonal()) && {
            let labels = distinct(self.diagonal());
            self.cells().all(|cell| labels.contains(&cell))
        }
    }

    pub fn lies_within(&self, first: u32) -> bool {
        let greatest = |row: &[Cell]| {
            row.iter()
                .fold(0, |most, cell| cell.0.wrapping_sub(first).max(most))
        };
        self.rows().all(|row| greatest(row) < self.size() as u32)
    }

    /// 0 or 1, if the entries are the numbers from there.
    pub fn first_label(&self) -> Option<u32> {
        let likelier = u32::from(self.diagonal().next() == Some(Cell(1)));
        [likelier, 1 - likelier]
            .into_iter()
            .find(|&first| self.lies_within(first))
    }

    pub fn line(&self) -> usize {
        self.0.iter().map(|(row, _)| row.line).min().unwrap_or(0)
    }
}

/// Whether the list has `n²` entries with a counting diagonal, and all in range but for a few misprints.
pub(super) fn is_flat_table(row: &Row) -> bool {
    Square::flat(row)
        .filter(|square| square.size() >= 2)
        .is_some_and(|square| {
            let strays = |first: u32| {
                square
                    .cells()
                    .filter(|cell| cell.0.wrapping_sub(first) >= square.size() as u32)
                    .count()
            };
            square
                .counts_from()
                .is_some_and(|first| strays(first) <= (row.len() / 9).min(square.size()))
        })
}

pub(super) fn are_flat_tables(rows: &[Row]) -> bool {
    2 * rows.iter().filter(|row| is_flat_table(row)).count() > rows.len()
}
