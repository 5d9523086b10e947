//! Rows that are no table: plainly a damaged one, or other data?
//!
//! Damage changes the status, so it takes evidence: few labels, and the diagonal of a quandle or
//! the shape of a square. Whatever lacks that is only passed over.

use super::Interpreter;
use crate::read::Remark;
use crate::read::cell::TextCell;
use crate::read::row::{TextRow, all_differ, cells, distinct, occurrences, width};
use crate::read::setting::{Placement, Setting};
use crate::read::square::Square;
use rustc_hash::FxHashMap;

/// The measures of some rows.
struct Measures {
    height: usize,
    /// The commonest length of a row.
    width: usize,
    /// The size of the table, if they are one.
    size: usize,
    /// How many rows have the commonest length.
    regular: usize,
    entries: usize,
    /// How many of the entries differ.
    labels: usize,
}

impl Measures {
    fn of(rows: &[TextRow]) -> Self {
        let width = width(rows);
        Self {
            height: rows.len(),
            width,
            size: width.max(rows.len()),
            regular: rows.iter().filter(|row| row.len() == width).count(),
            entries: cells(rows).count(),
            labels: distinct(cells(rows)).len(),
        }
    }

    /// Whether it is an array in which entries repeat.
    fn is_array(&self) -> bool {
        // Long vectors of 0 and 1, such as cocycles, may start as a diagonal does.
        let is_few_long_vectors = 4 * self.labels.max(self.height) < self.width;
        self.labels < self.entries && 2 * self.regular >= self.height && !is_few_long_vectors
    }

    fn has_few_labels(&self) -> bool {
        self.labels <= self.size + (self.size / 4).max(1)
    }
}

impl Interpreter {
    /// Whether the rows were plainly meant as a table.
    pub(super) fn is_damaged_table(&self, rows: &[TextRow], setting: Setting) -> bool {
        if rows.len() < 2 || setting.placement == Placement::Formula {
            return false;
        }
        let shape = Measures::of(rows);
        if shape.width < 2 || !shape.is_array() || setting.names_other_data() {
            return false;
        }
        // So few entries fall on a diagonal by chance, unless such a table is expected.
        let is_expected = shape.size == self.last_size || setting.names_a_table(shape.size);
        let is_slight = shape.width == 2 || (shape.height == 2 && shape.width == 3);
        if (is_slight && !is_expected) || rows.iter().any(TextRow::is_ellipsis) {
            return false;
        }
        // Two rows show too little of a diagonal, so each must be a whole row of a table.
        if shape.height == 2
            && !is_expected
            && !rows
                .iter()
                .all(|row| is_permutation(&row.cells, shape.size))
        {
            return false;
        }
        if !rows.iter().any(TextRow::is_numeric) {
            let is_regular = |row: &TextRow| row.len().abs_diff(shape.width) <= 1;
            let has_few_names = shape.labels <= shape.size + 1 && 2 * shape.labels <= shape.entries;
            let is_square = shape.height == shape.width;
            return shape.width >= 3
                && has_few_names
                && rows[..rows.len() - 1].iter().all(is_regular)
                && self.is_array_of_names(rows)
                && (has_diagonal(rows) || (is_square && shape.labels > shape.size));
        }
        // In a rack every element occurs equally often, and in a diagonal matrix one entry does
        // most.
        if shape.width > 2
            && 2 * commonest_count(rows) > shape.entries
            && !setting.names_a_table(shape.size)
        {
            return false;
        }
        is_damaged_quandle(rows, &shape) || is_square_with_misprints(rows, &shape, is_expected)
    }

    /// Whether the rows are names that repeat as a table's do, and not as the lines of prose do.
    pub(super) fn is_array_of_names(&self, rows: &[TextRow]) -> bool {
        let shape = Measures::of(rows);
        if !shape.is_array() || shape.labels > 2 * shape.size {
            return false;
        }
        // One word may be a corner or a misprint.
        let words = cells(rows)
            .filter(|&cell| !self.names.is_symbol(cell))
            .count();
        let is_nearly_square = shape.height >= 3 && shape.height.abs_diff(shape.width) <= 1;
        words <= 1 || is_nearly_square && words_change_columns(rows)
    }

    /// For rows that were meant as a table: names the entry or the row that is at fault.
    pub(super) fn report_damage(&mut self, rows: &[TextRow]) {
        let misprint = Square::of(rows, 0).and_then(|square| self.unheaded(&square).err());
        self.report
            .damaged(misprint.unwrap_or_else(|| wrong_shape(rows)));
    }
}

/// The entries that would be `x*x`, if each row starts with `skipped` others.
fn diagonal(rows: &[TextRow], skipped: usize) -> Vec<Option<TextCell>> {
    let entry = |(x, row): (usize, &TextRow)| row.cells.get(x + skipped).copied();
    rows.iter().enumerate().map(entry).collect()
}

/// In how many places the diagonal counts up from 0, or else from 1.
fn counting_places(diagonal: &[Option<TextCell>]) -> usize {
    let agreeing = |first: u32| {
        let pairs = diagonal.iter().zip(first..);
        pairs
            .filter(|&(&cell, x)| cell == Some(TextCell::of(x)))
            .count()
    };
    agreeing(0).max(agreeing(1))
}

/// Whether three quarters of the rows have what `x*x = x` asks on the diagonal, with or without a
/// label before them.
fn has_diagonal(rows: &[TextRow]) -> bool {
    (0..=1).any(|skipped| {
        let diagonal = diagonal(rows, skipped);
        let present: Vec<TextCell> = diagonal.iter().flatten().copied().collect();
        let rises = present.len() >= rows.len().max(3) && present.is_sorted_by(|a, b| a < b);
        let named = distinct(present.into_iter().filter(|cell| !cell.is_number())).len();
        rises || 4 * counting_places(&diagonal).max(named) >= 3 * rows.len()
    })
}

/// Whether the numbers have the diagonal of a quandle, and few labels or mostly plausible ones.
fn is_damaged_quandle(rows: &[TextRow], shape: &Measures) -> bool {
    if !has_diagonal(rows) {
        return false;
    }
    if shape.labels <= shape.size {
        return true;
    }
    let diagonal = diagonal(rows, 0);
    let is_counted = shape.height >= 3 && counting_places(&diagonal) == rows.len();
    let labels = distinct(diagonal.into_iter().flatten());
    let is_plausible = |cell: &TextCell| !cell.exceeds(shape.size) || labels.contains(cell);
    let plausible = cells(rows).filter(is_plausible).count();
    (shape.has_few_labels() || is_counted) && 4 * plausible >= 3 * shape.entries
}

/// Whether the numbers are nearly a square and nearly all in range, and are not so by chance.
fn is_square_with_misprints(rows: &[TextRow], shape: &Measures, is_expected: bool) -> bool {
    let size = shape.size;
    let strays = |first: u32| {
        cells(rows)
            .filter(|cell| cell.place_from(first) >= size)
            .count()
    };
    let is_nearly_square =
        shape.height == shape.width && 4 * (shape.regular + 1) > 3 * shape.height;
    let is_nearly_in_range = strays(0).min(strays(1)) <= (shape.entries / 9).max(1);
    let is_large = size >= 4 && shape.labels >= size;
    is_nearly_square
        && is_nearly_in_range
        && shape.has_few_labels()
        && (is_expected || is_large || has_some_translations(rows, size))
}

/// Whether the entries are the `size` numbers from 0 or 1, in any order.
fn is_permutation(entries: &[TextCell], size: usize) -> bool {
    let is_from = |first: u32| entries.iter().all(|cell| cell.place_from(first) < size);
    entries.len() == size && (is_from(0) || is_from(1)) && all_differ(entries.iter().copied())
}

fn commonest_count(rows: &[TextRow]) -> usize {
    occurrences(cells(rows)).into_values().max().unwrap_or(0)
}

/// Whether at least half of the rows, or of the columns, are permutations of the `size` numbers
/// from 0 or 1.
pub(super) fn has_some_translations(rows: &[TextRow], size: usize) -> bool {
    let column = |y: usize| -> Vec<TextCell> {
        rows.iter()
            .filter_map(|row| row.cells.get(y).copied())
            .collect()
    };
    let in_rows = rows
        .iter()
        .filter(|row| is_permutation(&row.cells, size))
        .count();
    2 * in_rows >= size
        || 2 * (0..size)
            .filter(|&y| is_permutation(&column(y), size))
            .count()
            >= size
}

/// Whether half of the different entries turn up in more than one column. In lines of prose that
/// repeat, each word keeps its place.
fn words_change_columns(rows: &[TextRow]) -> bool {
    let mut first_columns: FxHashMap<TextCell, usize> = FxHashMap::default();
    let mut moved = Vec::new();
    for row in rows {
        for (column, &cell) in row.cells.iter().enumerate() {
            if *first_columns.entry(cell).or_insert(column) != column {
                moved.push(cell);
            }
        }
    }
    2 * distinct(moved).len() >= first_columns.len()
}

/// Whether the rows are the first ones of a table, of which the last may be cut short.
pub(super) fn starts_as_table(rows: &[TextRow]) -> bool {
    let [first, .., last] = rows else {
        return false;
    };
    let n = first.len();
    let whole_rows = &rows[..rows.len() - 1];
    if n < 3 || rows.len() > n || last.len() > n || whole_rows.iter().any(|row| row.len() != n) {
        return false;
    }
    let labels = distinct(cells(rows));
    let is_in_range = |first: u32| labels.iter().all(|label| label.place_from(first) < n);
    let are_names = labels.len() <= n && labels.iter().all(|label| !label.is_number());
    is_in_range(0) || is_in_range(1) || are_names
}

/// Where rows that were meant as a table fail to be a square.
fn wrong_shape(rows: &[TextRow]) -> Remark {
    let width = width(rows);
    let count = rows.len();
    if let Some(row) = rows.iter().find(|row| row.len() != width) {
        let length = row.len();
        let text =
            format!("the table is ragged: this row has {length} entries, and others have {width}");
        Remark {
            line: row.line,
            text,
        }
    } else if count < width {
        let text = format!(
            "the table is truncated: it has rows of {width} entries, but only {count} of them"
        );
        Remark {
            line: rows[count - 1].line,
            text,
        }
    } else {
        let text = format!("the table has too many rows: {count} of {width} entries");
        Remark {
            line: rows[width.min(count - 1)].line,
            text,
        }
    }
}

/// Why rows that were not meant as a table are none.
pub(super) fn unlikeness(rows: &[TextRow]) -> String {
    let width = width(rows);
    let count = rows.len();
    if rows.iter().any(|row| row.len() != width) {
        format!("{count} rows of unequal lengths are no table")
    } else if count == width {
        format!("the entries of a {count} × {count} array are not the {count} elements of a table")
    } else {
        format!("{count} rows of {width} entries are not a square")
    }
}
