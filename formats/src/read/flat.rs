//! Lists that stand alone: a whole table written flat, or other data.

use super::findings::Findings;
use super::row::{Cell, Row, all_differ, distinct};
use super::square::Square;
use super::{Error, Result, shape};
use medial_core::MAX_TABLE_SIZE;

/// Whether the list has `n²` entries with a counting diagonal, and all in range but for a few misprints.
pub(super) fn is_table(row: &Row) -> bool {
    Square::flat(row).filter(|square| square.size() >= 2).is_some_and(|square| {
        let strays =
            |first: u32| square.cells().filter(|cell| cell.0.wrapping_sub(first) >= square.size() as u32).count();
        square.counts_from().is_some_and(|first| strays(first) <= (row.len() / 9).min(square.size()))
    })
}

pub(super) fn are_tables(rows: &[Row]) -> bool {
    2 * rows.iter().filter(|row| is_table(row)).count() > rows.len()
}

pub(super) fn read(row: &Row, findings: &mut Findings) -> Result {
    if row.len() == 0 || !row.is_numeric() {
        return Ok(());
    }
    let is_table = is_table(row);
    if let Some(square) =
        Square::flat(row).filter(|square| is_table || square.size() != 2 && square.first_label().is_some())
    {
        let written = square.read(findings)?;
        let (table, n) = (&written.table, square.size());
        let has_translations = || table.rows_are_permutations() || table.transposed().rows_are_permutations();
        if is_table || n > 1 && (n == findings.last_size || has_translations()) {
            findings.table(written);
        } else {
            if n > 1 {
                findings.warn(row.line, "this list has neither the diagonal nor the permutations of a quandle's table");
            }
            findings.fall_back_on(written);
        }
        return Ok(());
    }
    let reason = || format!("a list of {} entries is not a whole table", row.len());
    if is_damaged(row, findings.last_size) {
        return Err(Error::At(row.line_of(row.len() - 1), reason()));
    } else if row.len() > MAX_TABLE_SIZE {
        return shape::overlong(row, findings);
    }
    if row.len() >= 6 && 2 * distinct(row.cells.iter().copied()).len() <= row.len() {
        findings.warn(row.line, &format!("passed over a list of {} numbers that is no table", row.len()));
    }
    if row.len() >= 4 {
        findings.doubt(row.len(), row.line, reason);
    }
    Ok(())
}

/// Whether the list starts as a flat table of its labels would, or is nearly as long as the table before it.
fn is_damaged(row: &Row, last_size: usize) -> bool {
    let first = row.cells[0].0;
    if first > 1 || all_differ(row.cells.iter().copied()) {
        return false;
    }
    let largest = row.cells.iter().filter_map(|cell| cell.number()).max().unwrap_or(0);
    let n = (largest + 1).saturating_sub(first) as usize;
    let starts_well = |n: usize| (0..3).all(|x| row.cells.get(x * (n + 1)) == Some(&Cell(first + x as u32)));
    let is_near = last_size >= 3 && n <= last_size + 1 && row.len().abs_diff(last_size.pow(2)) <= last_size;
    n >= 3 && (starts_well(n) || is_near) || last_size >= 3 && starts_well(last_size)
}
