//! From a square of entries to a table: which labels, and in which order.

use super::findings::Findings;
use super::row::{Cell, Names, Row, all_differ, distinct};
use super::{Error, Result, Written};
use crate::Labels;
use medial_core::{Quandle, Table};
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
        let [header, first, ..] = rows else { return None };
        let n = first.len().checked_sub(1).filter(|&n| n >= 2)?;
        let (corner, labels) = header.cells.split_at(header.len().checked_sub(n).filter(|&extra| extra <= 1)?);
        let body = Self::of(rows.get(1..=n)?, 1)?;
        let mut by_label: FxHashMap<Cell, &Row> = body.0.iter().map(|&(row, _)| (row.cells[0], row)).collect();
        let ordered = Self(labels.iter().map(|label| Some((by_label.remove(label)?, 1))).collect::<Option<_>>()?);
        // A latin table with no header also has the same entries along its top and down its side.
        let is_headed = corner.first().is_none_or(|corner| body.cells().all(|cell| cell != *corner));
        is_headed.then_some((ordered, labels))
    }

    pub fn size(&self) -> usize {
        self.0.len()
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell> + '_ {
        self.0.iter().flat_map(|&(row, start)| row.cells[start..][..self.size()].iter().copied())
    }

    pub fn diagonal(&self) -> impl Iterator<Item = Cell> + '_ {
        self.0.iter().enumerate().map(|(x, &(row, start))| row.cells[start + x])
    }

    /// 0 or 1, if the diagonal counts up from it.
    pub fn counts_from(&self) -> Option<u32> {
        (0..=1).find(|&first| self.diagonal().zip(first..).all(|(cell, x)| cell == Cell(x)))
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

    fn lies_within(&self, first: u32) -> bool {
        self.cells().all(|cell| cell.0.wrapping_sub(first) < self.size() as u32)
    }

    /// 0 or 1, if the entries are the numbers from there.
    pub fn first_label(&self) -> Option<u32> {
        let likelier = u32::from(self.diagonal().next() == Some(Cell(1)));
        [likelier, 1 - likelier].into_iter().find(|&first| self.lies_within(first))
    }

    fn written(&self, entries: Vec<u16>, labels: Labels) -> Result<Written> {
        let line = self.0.iter().map(|(row, _)| row.line).min().unwrap_or(0);
        let table = Table::new(self.size(), entries).map_err(|error| Error::At(line, error.to_string()))?;
        Ok(Written { table, labels, line, in_cycles: false })
    }

    /// The table whose rows and columns have these labels.
    pub fn labelled(&self, labels: &[Cell], names: &Names) -> Result<Written> {
        let (n, mut entries) = (self.size(), Vec::with_capacity(self.size().pow(2)));
        let elements: FxHashMap<Cell, u16> = labels.iter().copied().zip(0..).collect();
        for cell in self.cells() {
            let Some(&element) = elements.get(&cell) else {
                let ((row, start), y) = (self.0[entries.len() / n], entries.len() % n);
                let [entry, first, last] = [cell, labels[0], labels[n - 1]].map(|cell| names.quoted(cell));
                let reason =
                    format!("the entry {entry} is out of range: the table's {n} elements run from {first} to {last}");
                return Err(Error::At(row.line_of(start + y), reason));
            };
            entries.push(element);
        }
        self.written(entries, Labels::Listed(labels.iter().map(|&label| names.text(label)).collect()))
    }

    /// The table, when no header gives its labels.
    pub fn read(&self, findings: &mut Findings) -> Result<Written> {
        let diagonal = || self.diagonal().collect::<Vec<Cell>>();
        let Some(first) = self.first_label() else {
            let agreement = |first: &u32| self.diagonal().zip(*first..).filter(|&(cell, x)| cell == Cell(x)).count();
            let first = [1, 0].into_iter().max_by_key(agreement).unwrap_or(0);
            let counted =
                !self.is_idempotent() && (2 * agreement(&first) >= self.size() || !all_differ(self.diagonal()));
            let labels = if counted { (first..).take(self.size()).map(Cell).collect() } else { diagonal() };
            return self.labelled(&labels, &findings.names);
        };
        let plain = self.written(self.cells().map(|cell| (cell.0 - first) as u16).collect(), Labels::From(first))?;
        if self.counts_from().is_some() || !all_differ(self.diagonal()) {
            return Ok(plain);
        }
        // The diagonal is the right numbers in another order: either they are the labels, or this is no quandle.
        let reordered = self.labelled(&diagonal(), &findings.names)?;
        let both = |table: &Table| [table.clone(), table.transposed()];
        if both(&reordered.table).into_iter().all(|table| Quandle::new(table).is_err()) {
            return Ok(plain);
        }
        let has_unit = both(&plain.table).iter().all(|table| table.rows().next().is_some_and(<[u16]>::is_sorted));
        if has_unit || both(&plain.table).iter().any(Table::is_rack) {
            let advice = "read with its rows in increasing order; if the diagonal gives their order, add a header row";
            findings.warn(plain.line, advice);
            return Ok(plain);
        }
        findings.warn(plain.line, "the diagonal is out of order, and is taken as the order of the rows and columns");
        Ok(reordered)
    }
}
