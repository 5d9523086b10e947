//! Rows that are no table: a damaged one, or other data?

use super::findings::Findings;
use super::row::{Cell, Row, all_differ, distinct};
use super::square::Square;
use super::{Error, Result};
use medial_core::MAX_TABLE_SIZE;

fn cells(rows: &[Row]) -> impl Iterator<Item = Cell> + '_ {
    rows.iter().flat_map(|row| row.cells.iter().copied())
}

/// The commonest length. A tie goes to the number of rows, and then to the longer.
pub(super) fn width(rows: &[Row]) -> usize {
    let mut lengths: Vec<usize> = rows.iter().map(Row::len).collect();
    lengths.sort_unstable();
    lengths.chunk_by(|a, b| a == b).max_by_key(|run| (run.len(), run[0] == rows.len())).map_or(0, |run| run[0])
}

/// Whether three quarters of the rows have what `x*x = x` asks on the diagonal, with or without a label before them.
pub(super) fn has_diagonal(rows: &[Row]) -> bool {
    (0..=1).any(|skipped| {
        let diagonal =
            || rows.iter().zip(0u32..).filter_map(|(row, x)| Some((*row.cells.get(x as usize + skipped)?, x)));
        let counting = |first: u32| diagonal().filter(|&(cell, x)| cell == Cell(x + first)).count();
        let named = distinct(diagonal().map(|(cell, _)| cell).filter(|cell| cell.number().is_none())).len();
        let rises = diagonal().count() >= rows.len().max(3) && diagonal().is_sorted_by(|a, b| a.0 < b.0);
        rises || 4 * counting(0).max(counting(1)).max(named) >= 3 * rows.len()
    })
}

/// Whether the rows were meant as a table: few labels that repeat, and the right shape or the right diagonal.
pub(super) fn resembles_table(rows: &[Row]) -> bool {
    let (width, total, labels) = (width(rows), cells(rows).count(), distinct(cells(rows)).len());
    if rows.len() < 2 || width < 2 || labels == total {
        return false;
    }
    let (size, regular) = (width.max(rows.len()), rows.iter().filter(|row| row.len() == width).count());
    // Long vectors of 0 and 1, such as cocycles, may start as a diagonal does.
    if 2 * regular < rows.len() || 4 * labels.max(rows.len()) < width {
        return false;
    }
    let has_few_labels = if rows.iter().any(Row::is_numeric) {
        let diagonal = distinct(rows.iter().enumerate().filter_map(|(x, row)| row.cells.get(x).copied()));
        let plausible = cells(rows).filter(|cell| cell.0 as usize <= size || diagonal.contains(cell)).count();
        labels <= size || 4 * plausible >= 3 * total
    } else {
        width >= 3 && labels <= size + 2 && 2 * labels <= total
    };
    has_few_labels && (rows.len() == width || has_diagonal(rows))
}

/// The line where rows that are not a square go wrong, and how.
pub(super) fn defect(rows: &[Row]) -> (usize, String) {
    let (width, count, first) = (width(rows), rows.len(), rows[0].line);
    match rows.iter().find(|row| row.len() != width) {
        Some(row) => {
            (row.line, format!("the table is ragged: this row has {} entries, and others have {width}", row.len()))
        }
        None if count < width => {
            let reason = format!(
                "the table from line {first} is truncated: it has rows of {width} entries, but only {count} of them"
            );
            (rows[count - 1].line, reason)
        }
        None if count > width => {
            (rows[width].line, format!("the table from line {first} has {count} rows of {width} entries"))
        }
        None => (first, format!("the {count} × {count} array has entries that are not its elements")),
    }
}

/// The error for rows that resemble a table.
pub(super) fn damage(rows: &[Row], findings: &mut Findings) -> Error {
    let out_of_range = Square::of(rows, 0).and_then(|square| square.read(findings).err());
    out_of_range.unwrap_or_else(|| {
        let (line, reason) = defect(rows);
        Error::At(line, reason)
    })
}

/// Passes over rows that do not. An array of numbers that repeat gets a warning, but a partition does not.
pub(super) fn pass_over(rows: &[Row], findings: &mut Findings) {
    if rows.len() >= 2 && width(rows) >= 2 && rows.iter().all(Row::is_numeric) {
        let (line, reason) = defect(rows);
        findings.doubt(cells(rows).count(), line, || reason);
        if !all_differ(cells(rows)) {
            findings.warn(rows[0].line, &format!("passed over {} rows of numbers that are no table", rows.len()));
        }
    }
}

pub(super) fn past_the_limit(length: usize) -> String {
    format!("a row of {length} entries is past the limit of {MAX_TABLE_SIZE} on the size of a table")
}

/// For a row that is too long for a table, and is not a flat one. The second in a row ends the reading.
pub(super) fn overlong(row: &Row, findings: &mut Findings) -> Result {
    let reason = past_the_limit(row.len());
    if std::mem::replace(&mut findings.last_overlong, row.len()) == row.len() {
        return Err(Error::At(row.line, reason));
    }
    findings.doubt(row.len() + 1, row.line, || reason);
    Ok(())
}
