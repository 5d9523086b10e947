//! Lists that stand alone: a whole table written flat, or other data.

use super::{Interpreter, LARGEST_DOUBTFUL, NEEDS_A_SIGN, damage};
use crate::read::cell::TextCell;
use crate::read::report::{Doubtful, Otherwise};
use crate::read::row::{TextRow, all_differ, distinct};
use crate::read::setting::{Placement, Setting};
use crate::read::square::{Square, is_flat_table};
use crate::read::{Remark, Written};
use medial_core::MAX_TABLE_SIZE;

/// A shorter list of numbers is too common to mention.
const SHORTEST_MENTIONED: usize = 6;

const UNLIKE_A_QUANDLE: &str = "this list lacks the diagonal or the permutations of a quandle's \
    table; write a table as rows";

/// The latest rows that were too long for a table, and all of one length.
#[derive(Default)]
pub(super) struct OverlongRows {
    length: usize,
    count: usize,
}

impl Interpreter {
    pub(super) fn flat(&mut self, row: &TextRow, setting: Setting) {
        if row.is_empty() || !row.is_numeric() && row.len() <= MAX_TABLE_SIZE {
            return;
        }
        let square = Square::flat(row);
        let is_in_range = square
            .as_ref()
            .is_some_and(|square| square.first_label().is_some());
        let text = || format!("a list of {} entries is not a whole table", row.len());
        if let Some(square) = square.as_ref().filter(|_| is_in_range) {
            self.flat_square(square, setting);
        } else if is_damaged(row, self.last_size) && !setting.names_other_data() {
            let misprint = square.and_then(|square| self.unheaded(&square).err());
            let line = row.line_of(row.len() - 1);
            self.report
                .damaged(misprint.unwrap_or_else(|| Remark { line, text: text() }));
        } else if row.len() > MAX_TABLE_SIZE {
            self.overlong(row);
        } else if row.len() >= SHORTEST_MENTIONED && (square.is_some() || repeats_entries(row)) {
            self.report.pass_over(row.len(), row.line, text());
        } else if row.len() >= 4 {
            self.report.mention_if_no_table(row.len(), row.line, text);
        }
    }

    /// Many a list has `n²` entries in range, so the less it is like a quandle, the more of a sign
    /// it needs.
    fn flat_square(&mut self, square: &Square, setting: Setting) {
        let n = square.size();
        let has_diagonal = square.counts_from().is_some();
        if n == 2 && !has_diagonal {
            let reason = || UNLIKE_A_QUANDLE.to_owned();
            return self.report.mention_if_no_table(4, square.line(), reason);
        }
        let written = match self.unheaded(square) {
            Ok(written) => written,
            Err(damage) => return self.report.damaged(damage),
        };
        if n == 1 {
            return self.single_number(written, setting);
        }
        let is_apart = setting.placement == Placement::Apart;
        let has_translations = || {
            written.table.rows_are_permutations()
                || written.table.transposed().rows_are_permutations()
        };
        if n <= LARGEST_DOUBTFUL {
            self.accept_if_meant(written, setting, Otherwise::AmidItsLike, NEEDS_A_SIGN);
        } else if setting.names_other_data() {
            let reason = "this list is named as something other than a table";
            self.report.pass_over(n * n, written.line, reason.into());
        } else if has_diagonal && (n > 3 || is_apart) || has_translations() {
            self.accept(written, setting);
        } else if has_diagonal {
            self.accept_if_meant(written, setting, Otherwise::AmidItsLike, UNLIKE_A_QUANDLE);
        } else if setting.names_a_table(n)
            || n == self.last_size && self.follows_its_series(setting)
        {
            self.accept(written, setting);
        } else {
            let otherwise = Otherwise::Alone;
            self.report.doubtful(Doubtful {
                written,
                series: None,
                otherwise,
                reason: UNLIKE_A_QUANDLE,
            });
        }
    }

    /// A lone `0` or `[1]` is a table only as the whole of a file.
    fn single_number(&mut self, written: Written, setting: Setting) {
        if setting.placement == Placement::Apart || setting.names_a_table(1) {
            self.report.doubtful(Doubtful {
                written,
                series: None,
                otherwise: Otherwise::AloneOrUnmentioned,
                reason: "a single number may or may not be a table; write it as [[0]]",
            });
        }
    }

    /// For a row that is too long for a table, and is not a flat one. Only when there are enough
    /// of them for a square is it a table, which breaks the limit.
    fn overlong(&mut self, row: &TextRow) {
        let length = row.len();
        if self.overlong.length != length {
            self.overlong = OverlongRows { length, count: 0 };
        }
        self.overlong.count += 1;
        let reason = format!(
            "a row of {length} entries is past the limit of {MAX_TABLE_SIZE} on the size of a table"
        );
        if self.overlong.count == length {
            self.report.stop_at_limit(row.line, reason);
        } else {
            self.report.pass_over(length + 1, row.line, reason);
        }
    }
}

fn repeats_entries(row: &TextRow) -> bool {
    2 * distinct(row.cells.iter().copied()).len() <= row.len()
}

/// Whether the list is plainly a flat table with an entry wrong, lost or added, or its end cut off.
/// `last_size` is that of the table before it.
pub(super) fn is_damaged(row: &TextRow, last_size: usize) -> bool {
    let Some(first) = row.cells.first().and_then(|cell| cell.number()) else {
        return false;
    };
    if first > 1 || all_differ(row.cells.iter().copied()) {
        return false;
    }
    // A braid word has negative numbers, or is so short that it has a diagonal by chance.
    if row.cells.iter().any(|cell| !cell.is_number()) {
        return false;
    }
    if is_flat_table(row) {
        return row.len() > 9 || last_size == 3;
    }
    let largest = row
        .cells
        .iter()
        .filter_map(|cell| cell.number())
        .max()
        .unwrap_or(0);
    let by_labels = (largest + 1 - first) as usize;
    [by_labels, last_size].into_iter().any(|n| {
        let fits = n >= 3 && row.len() <= n * n + n;
        let is_expected = n == last_size;
        fits && (n > 3 || is_expected) && starts_as_flat_table(row, first, n, is_expected)
    })
}

/// Whether the list, cut into rows of `n`, has the start of a diagonal and some permutations.
fn starts_as_flat_table(row: &TextRow, first: u32, n: usize, is_expected: bool) -> bool {
    if row.cells.iter().any(|cell| cell.place_from(first) >= n) {
        return false;
    }
    let is_on_diagonal =
        |x: usize| row.cells.get(x * (n + 1)) == Some(&TextCell::of(first + x as u32));
    let diagonal_length = (0..n).take_while(|&x| is_on_diagonal(x)).count();
    let is_nearly_whole = row.len().abs_diff(n * n) <= n;
    let has_translations = || {
        let rows: Vec<TextRow> = row
            .cells
            .chunks(n)
            .map(|part| TextRow::new(row.line, part.into()))
            .collect();
        damage::has_some_translations(&rows, n)
    };
    diagonal_length >= 5
        || diagonal_length >= 3 && is_nearly_whole && n > 3
        || (diagonal_length >= 3 || is_expected && is_nearly_whole) && has_translations()
}
