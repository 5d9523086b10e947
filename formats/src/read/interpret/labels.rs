//! From a square of entries to a table: which labels, and in which order.

use super::Interpreter;
use crate::Labels;
use crate::read::row::{Cell, all_differ};
use crate::read::square::Square;
use crate::read::{Error, Notation, Order, Result, Written};
use medial_core::{Quandle, Table};
use rustc_hash::FxHashMap;

pub(super) fn is_rack_either_way(table: &Table) -> bool {
    table.is_rack() || table.transposed().is_rack()
}

fn written(square: &Square, entries: Vec<u16>, labels: Labels) -> Result<Written> {
    let line = square.line();
    let table =
        Table::new(square.size(), entries).map_err(|error| Error::At(line, error.to_string()))?;
    Ok(plain(table, labels, line))
}

pub(super) fn plain(table: Table, labels: Labels, line: usize) -> Written {
    Written {
        table,
        labels,
        line,
        order: Order::Plain,
        header_guessed: false,
        zero_guessed: false,
        plain_reading: None,
        notation: Notation::Rows,
    }
}

impl Interpreter {
    /// The table whose rows and columns have these labels.
    pub(super) fn labelled(&self, square: &Square, labels: &[Cell]) -> Result<Written> {
        let (n, mut entries) = (square.size(), Vec::with_capacity(square.size().pow(2)));
        let elements: FxHashMap<Cell, u16> = labels.iter().copied().zip(0..=u16::MAX).collect();
        for cell in square.cells() {
            let Some(&element) = elements.get(&cell) else {
                let ((row, start), y) = (square.0[entries.len() / n], entries.len() % n);
                let [entry, first, last] =
                    [cell, labels[0], labels[n - 1]].map(|cell| self.names.quoted(cell));
                let reason = format!(
                    "the entry {entry} is out of range: the table's {n} elements run from {first} to {last}"
                );
                return Err(Error::At(row.line_of(start + y), reason));
            };
            entries.push(element);
        }
        written(
            square,
            entries,
            Labels::Listed(labels.iter().map(|&label| self.names.text(label)).collect()),
        )
    }

    /// The table, when no header gives its labels.
    pub(super) fn unheaded(&mut self, square: &Square) -> Result<Written> {
        let Some(first) = square.first_label() else {
            return self.with_other_labels(square);
        };
        let mut entries = Vec::with_capacity(square.size().pow(2));
        square.rows().for_each(|row| {
            entries.extend(row.iter().map(|cell| cell.0.wrapping_sub(first) as u16))
        });
        let plain = written(square, entries, Labels::From(first))?;
        if square.counts_from().is_some()
            || self.order == Some(Order::Plain)
            || !all_differ(square.diagonal())
        {
            return Ok(plain);
        }
        // The diagonal is the right numbers in another order: either they are the labels, or this is no quandle.
        let reordered = self.in_diagonal_order(square)?;
        let both = |table: &Table| [table.clone(), table.transposed()];
        if self.order == Some(Order::Diagonal) {
            return Ok(reordered);
        } else if both(&reordered.table)
            .into_iter()
            .all(|table| Quandle::new(table).is_err())
        {
            return Ok(plain);
        }
        let has_unit = both(&plain.table)
            .iter()
            .all(|table| table.rows().next().is_some_and(<[u16]>::is_sorted));
        if has_unit || is_rack_either_way(&plain.table) {
            self.report.warn(
                plain.line,
                "read with its rows in increasing order; --order diagonal would give a quandle",
            );
            return Ok(plain);
        }
        let plain_reading = crate::PlainReading {
            table: plain.table,
            labels: plain.labels,
        };
        Ok(Written {
            plain_reading: Some(Box::new(plain_reading)),
            ..reordered
        })
    }

    fn in_diagonal_order(&self, square: &Square) -> Result<Written> {
        let diagonal: Vec<Cell> = square.diagonal().collect();
        Ok(Written {
            order: Order::Diagonal,
            ..self.labelled(square, &diagonal)?
        })
    }

    /// For entries that are not all the numbers from 0 or 1: they are other labels, or misprints.
    fn with_other_labels(&self, square: &Square) -> Result<Written> {
        let mut labels: Vec<Cell> = square.diagonal().collect();
        if !square.is_idempotent() {
            let agreement = |first: &u32| {
                labels
                    .iter()
                    .zip(*first..)
                    .filter(|&(&cell, x)| cell == Cell(x))
                    .count()
            };
            let first = [1, 0].into_iter().max_by_key(agreement).unwrap_or(0);
            if 2 * agreement(&first) >= square.size() || !all_differ(square.diagonal()) {
                labels = (first..).take(square.size()).map(Cell).collect();
            }
            return self.labelled(square, &labels);
        }
        labels.sort_by_cached_key(|&label| natural_key(&self.names.text(label)));
        if self.order == Some(Order::Plain) || square.diagonal().eq(labels.iter().copied()) {
            self.labelled(square, &labels)
        } else {
            self.in_diagonal_order(square)
        }
    }

    /// Two lines of two words, or one line said over and over, would be a quandle whatever the words.
    pub(super) fn is_made_of_words(&self, square: &Square) -> bool {
        let n = square.size();
        if square
            .diagonal()
            .all(|cell| cell.number().is_some() || self.is_negative(cell))
        {
            return false;
        }
        let is_symbol = |cell: Cell| self.names.name(cell).map_or(n > 2, is_symbol);
        let repeats_a_line = || {
            square
                .cells()
                .zip(square.cells().skip(n))
                .all(|(above, below)| above == below)
        };
        !square.diagonal().all(is_symbol) && (n == 2 || repeats_a_line())
    }

    fn is_negative(&self, cell: Cell) -> bool {
        self.names
            .name(cell)
            .is_some_and(|name| name.parse::<i64>().is_ok())
    }
}

/// Whether a name is such as `a`, `x_1`, `(0,1)` or `\alpha`, and not a word or an operator.
fn is_symbol(name: &str) -> bool {
    name.starts_with('\\')
        || name.contains(char::is_alphanumeric) && name.matches(char::is_alphabetic).count() <= 1
}

/// Numbers come first, by value; then names, with `x2` before `x10`.
fn natural_key(label: &str) -> (Option<String>, i64, String) {
    if let Ok(number) = label.parse() {
        return (None, number, label.into());
    }
    let stem = label.trim_end_matches(|c: char| c.is_ascii_digit());
    (
        Some(stem.into()),
        label[stem.len()..].parse().unwrap_or(-1),
        label.into(),
    )
}

#[cfg(test)]
mod tests {
    #[test]
    fn labels_have_their_natural_order() {
        assert!(
            ["-2", "-1", "9", "10", "a", "x", "x2", "x10"]
                .is_sorted_by_key(|label| super::natural_key(label))
        );
    }
}
