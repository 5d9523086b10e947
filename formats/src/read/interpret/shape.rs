//! Rows that are no table: a damaged one, or other data?

use crate::read::row::{Cell, Row, all_differ, cells, distinct, width};

/// Whether three quarters of the rows have what `x*x = x` asks on the diagonal, with or without a label before them.
pub(super) fn has_diagonal(rows: &[Row]) -> bool {
    (0..=1).any(|skipped| {
        let diagonal = || {
            rows.iter()
                .zip(0u32..)
                .filter_map(|(row, x)| Some((*row.cells.get(x as usize + skipped)?, x)))
        };
        let counting = |first: u32| {
            diagonal()
                .filter(|&(cell, x)| cell == Cell(x + first))
                .count()
        };
        let named = distinct(
            diagonal()
                .map(|(cell, _)| cell)
                .filter(|cell| cell.number().is_none()),
        )
        .len();
        let rises =
            diagonal().count() >= rows.len().max(3) && diagonal().is_sorted_by(|a, b| a.0 < b.0);
        rises || 4 * counting(0).max(counting(1)).max(named) >= 3 * rows.len()
    })
}

/// Whether at least half of the rows, or of the columns, are permutations of `size` numbers from 0 or 1.
fn has_translations(rows: &[Row], size: usize) -> bool {
    let is_permutation = |line: &[Cell]| {
        let is_from = |first: u32| {
            line.iter()
                .all(|cell| cell.0.wrapping_sub(first) < size as u32)
        };
        line.len() == size && (is_from(0) || is_from(1)) && all_differ(line.iter().copied())
    };
    let column = |y: usize| {
        rows.iter()
            .filter_map(|row| row.cells.get(y).copied())
            .collect::<Vec<Cell>>()
    };
    2 * rows.iter().filter(|row| is_permutation(&row.cells)).count() >= size
        || 2 * (0..size).filter(|&y| is_permutation(&column(y))).count() >= size
}

/// Whether the rows were plainly meant as a table. `last_size` is that of the table before them.
///
/// They must have few labels, and the diagonal of a quandle. Or they must be nearly a square with nearly all its
/// entries in range, which has the permutations of a rack or is too large to be so by chance.
pub(super) fn is_damaged_table(rows: &[Row], last_size: usize) -> bool {
    let (width, total, labels) = (
        width(rows),
        cells(rows).count(),
        distinct(cells(rows)).len(),
    );
    let (size, regular) = (
        width.max(rows.len()),
        rows.iter().filter(|row| row.len() == width).count(),
    );
    // Long vectors of 0 and 1, such as cocycles, may start as a diagonal does.
    if rows.len() < 2
        || width < 2
        || labels == total
        || 2 * regular < rows.len()
        || 4 * labels.max(rows.len()) < width
    {
        return false;
    }
    if !rows.iter().any(Row::is_numeric) {
        return width >= 3 && labels <= size + 1 && 2 * labels <= total && has_diagonal(rows);
    }
    let counts_from = |first: u32| {
        rows.iter()
            .zip(0u32..)
            .all(|(row, x)| row.cells.get(x as usize) == Some(&Cell(first + x)))
    };
    let strays = |first: u32| {
        cells(rows)
            .filter(|cell| cell.0.wrapping_sub(first) >= size as u32)
            .count()
    };
    let strays = strays(0).min(strays(1));
    let has_few_labels = labels <= size + (size / 4).max(1);
    if has_diagonal(rows) {
        let diagonal = distinct(
            rows.iter()
                .enumerate()
                .filter_map(|(x, row)| row.cells.get(x).copied()),
        );
        let plausible = cells(rows)
            .filter(|cell| cell.0 as usize <= size || diagonal.contains(cell))
            .count();
        let is_counted = size >= 3 && (counts_from(0) || counts_from(1));
        if labels <= size || (has_few_labels || is_counted) && 4 * plausible >= 3 * total {
            return true;
        }
    }
    let is_nearly_square =
        rows.len() == width && 4 * regular + 4 > 3 * rows.len() && strays <= (total / 9).max(1);
    is_nearly_square
        && has_few_labels
        && (size == last_size || size >= 4 || size == 3 && has_translations(rows, size))
}

/// The line where rows that are not a table go wrong, and how.
pub(super) fn defect(rows: &[Row]) -> (usize, String) {
    let (width, count) = (width(rows), rows.len());
    match rows.iter().find(|row| row.len() != width) {
        Some(row) => (
            row.line,
            format!(
                "the table is ragged: this row has {} entries, and others have {width}",
                row.len()
            ),
        ),
        None if count < width => (
            rows[count - 1].line,
            format!(
                "the table is truncated: it has rows of {width} entries, but only {count} of them"
            ),
        ),
        None => (
            rows[width.min(count - 1)].line,
            format!("the table has {count} rows of {width} entries"),
        ),
    }
}

/// Why rows that were not meant as a table are none.
pub(super) fn unlikeness(rows: &[Row]) -> String {
    let (width, count) = (width(rows), rows.len());
    if rows.iter().any(|row| row.len() != width) {
        format!("{count} rows of unequal lengths are no table")
    } else if count == width {
        format!("a {count} × {count} array has entries out of range for a table")
    } else {
        format!("{count} rows of {width} entries are not a square")
    }
}
