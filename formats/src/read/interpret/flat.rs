//! Lists that stand alone: a whole table written flat, or other data.

use super::Interpreter;
use crate::read::row::{Cell, Row, all_differ, distinct};
use crate::read::square::{Square, is_flat_table};
use crate::read::{Error, Result};
use medial_core::MAX_TABLE_SIZE;

/// A shorter list of numbers is too common to mention.
const SHORTEST_MENTIONED: usize = 6;

pub(super) fn past_the_limit(length: usize) -> String {
    format!(
        "a row of {length} entries is past the limit of {MAX_TABLE_SIZE} on the size of a table"
    )
}

impl Interpreter {
    pub(super) fn flat(&mut self, row: &Row) -> Result {
        if row.len() == 0 || !row.is_numeric() {
            return if row.len() > MAX_TABLE_SIZE {
                self.overlong(row)
            } else {
                Ok(())
            };
        }
        let is_table = is_flat_table(row);
        let is_possible =
            |square: &Square| is_table || square.size() != 2 && square.first_label().is_some();
        if let Some(square) = Square::flat(row).filter(is_possible) {
            let written = self.unheaded(&square)?;
            let (table, n) = (&written.table, square.size());
            let has_translations =
                || table.rows_are_permutations() || table.transposed().rows_are_permutations();
            if is_table || n > 1 && (n == self.last_size || has_translations()) {
                self.accept(written);
            } else {
                self.report.fall_back_on(written);
            }
            return Ok(());
        }
        let reason = || format!("a list of {} entries is not a whole table", row.len());
        if is_damaged(row, self.last_size) {
            return Err(Error::At(row.line_of(row.len() - 1), reason()));
        } else if row.len() > MAX_TABLE_SIZE {
            return self.overlong(row);
        } else if row.len() >= SHORTEST_MENTIONED
            && 2 * distinct(row.cells.iter().copied()).len() <= row.len()
        {
            self.report.pass_over(row.len(), row.line, reason());
        } else if row.len() >= 4 {
            self.report.doubt(row.len(), row.line, reason);
        }
        Ok(())
    }

    /// For a row that is too long for a table, and is not a flat one. A second of its length ends the reading.
    fn overlong(&mut self, row: &Row) -> Result {
        if self.last_overlong.replace(row.len()) == Some(row.len()) {
            return Err(Error::At(row.line, past_the_limit(row.len())));
        }
        self.report
            .pass_over(row.len() + 1, row.line, past_the_limit(row.len()));
        Ok(())
    }
}

/// Whether the list starts as a flat table of its labels would, or is nearly as long as the table before it.
fn is_damaged(row: &Row, last_size: usize) -> bool {
    let first = row.cells[0].0;
    if first > 1 || all_differ(row.cells.iter().copied()) {
        return false;
    }
    let largest = row
        .cells
        .iter()
        .filter_map(|cell| cell.number())
        .max()
        .unwrap_or(0);
    let n = (largest + 1).saturating_sub(first) as usize;
    let starts_well =
        |n: usize| (0..3).all(|x| row.cells.get(x * (n + 1)) == Some(&Cell(first + x as u32)));
    let is_near =
        last_size >= 3 && n <= last_size + 1 && row.len().abs_diff(last_size.pow(2)) <= last_size;
    n >= 3 && (starts_well(n) || is_near) || last_size >= 3 && starts_well(last_size)
}
