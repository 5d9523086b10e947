//! From a square of entries to a table: which labels, and in which order.
//!
//! The plain reading has the rows and columns in the order of their labels. The diagonal offers
//! another, since `x*x = x` in a quandle. That is guessed only if the plain one makes no sense.

use super::{Interpreted, Interpreter};
use crate::Labels;
use crate::read::cell::TextCell;
use crate::read::row::{all_differ, distinct, occurrences};
use crate::read::square::{Square, is_rack_either_way, numbers_from};
use crate::read::{Order, PlainReading, Remark, Written};
use medial_core::{MAX_TABLE_SIZE, Table};
use std::cmp::Reverse;

/// What people call the unit of a group, in small letters.
const UNIT_NAMES: [&str; 9] = ["0", "1", "e", "id", "identity", "unit", "zero", "one", "()"];

fn too_large(square: &Square) -> Remark {
    Remark {
        line: square.line(),
        text: format!(
            "size {} is past the limit of {MAX_TABLE_SIZE}",
            square.size()
        ),
    }
}

/// For a square that lies within the numbers from `first`.
pub(super) fn numbered(square: &Square, first: u32) -> Interpreted {
    let table = square.numbered(first).ok_or_else(|| too_large(square))?;
    Ok(Written::plain(table, Labels::From(first), square.line()))
}

/// Whether some `u` has `u*x = x = x*u` for every `x`.
fn has_unit(table: &Table) -> bool {
    let elements = 0..table.size() as u16;
    elements.clone().any(|u| {
        elements
            .clone()
            .all(|x| table.product(u, x) == x && table.product(x, u) == x)
    })
}

fn makes_sense(table: &Table) -> bool {
    has_unit(table) || is_rack_either_way(table)
}

impl Interpreter {
    /// The table whose rows and columns have these labels.
    pub(super) fn labelled(&self, square: &Square, labels: &[TextCell]) -> Interpreted {
        let Some(table) = square.labelled(labels) else {
            return Err(self
                .stray_entry(square, labels)
                .unwrap_or_else(|| too_large(square)));
        };
        let texts = labels.iter().map(|&label| self.names.text(label)).collect();
        Ok(Written::plain(table, Labels::Listed(texts), square.line()))
    }

    /// Blames the first entry that is none of the labels.
    fn stray_entry(&self, square: &Square, labels: &[TextCell]) -> Option<Remark> {
        let known = distinct(labels.iter().copied());
        let (index, stray) = square
            .cells()
            .enumerate()
            .find(|(_, cell)| !known.contains(cell))?;
        let text = format!(
            "the entry {} is out of range: the table's {} elements run from {} to {}",
            self.names.quoted(stray),
            labels.len(),
            self.names.quoted(*labels.first()?),
            self.names.quoted(*labels.last()?),
        );
        Some(Remark {
            line: square.line_of(index),
            text,
        })
    }

    /// The table, when no header gives its labels.
    pub(super) fn unheaded(&mut self, square: &Square) -> Interpreted {
        let first = square.first_label();
        let plain = match first {
            Some(first) => numbered(square, first)?,
            None => self.with_other_labels(square)?,
        };
        let is_in_diagonal_order =
            (0..square.size() as u16).all(|x| plain.table.product(x, x) == x);
        if is_in_diagonal_order
            || self.order == Some(Order::Plain)
            || !all_differ(square.diagonal())
        {
            return Ok(plain);
        }
        let diagonal: Vec<TextCell> = square.diagonal().collect();
        let mut reordered = self.labelled(square, &diagonal)?;
        reordered.order = Order::Diagonal;
        if self.order == Some(Order::Diagonal) {
            return Ok(reordered);
        }
        // It is idempotent, so it is a quandle if it is a rack.
        let is_quandle = is_rack_either_way(&reordered.table);
        if !is_quandle {
            return Ok(plain);
        }
        if self.is_meant_as_written(&plain) {
            let warning = "read as it is written; --order diagonal would give a quandle";
            self.report.warn(plain.line, warning);
            return Ok(plain);
        }
        reordered.plain_reading = Some(Box::new(PlainReading {
            table: plain.table,
            labels: plain.labels,
        }));
        Ok(reordered)
    }

    /// Words such as `red`, `green` and `blue` have no order of their own, and in some order every
    /// commutative quandle has a unit. So among words, a unit counts only if it is named as one.
    fn is_meant_as_written(&self, plain: &Written) -> bool {
        if let Labels::Listed(labels) = &plain.labels {
            let is_word = |label: &String| {
                !label.starts_with('\\') && label.matches(char::is_alphabetic).count() > 1
            };
            if labels.iter().all(is_word) && !labels.iter().any(|label| is_unit_name(label)) {
                return is_rack_either_way(&plain.table);
            }
        }
        makes_sense(&plain.table)
    }

    /// The plain reading, for entries that are not all among the numbers from 0 or 1. Its order is
    /// the natural one of the labels, unless that makes no sense and a unit's row shows another.
    fn with_other_labels(&self, square: &Square) -> Interpreted {
        let mut labels = self.likeliest_labels(square);
        labels.sort_by_cached_key(|&label| NaturalKey::of(self.names.text(label)));
        let sorted = self.labelled(square, &labels)?;
        if self.order == Some(Order::Plain)
            || square.diagonal().eq(labels)
            || makes_sense(&sorted.table)
        {
            return Ok(sorted);
        }
        match self.row_of_unit(square) {
            Some(labels) => self.labelled(square, labels),
            None => Ok(sorted),
        }
    }

    /// A row that lists every label, as its column does. In that order, its element is a unit.
    fn row_of_unit<'a>(&self, square: &'a Square) -> Option<&'a [TextCell]> {
        // Without a unit named as one, only a loop is evidence enough.
        let is_latin = square.is_latin();
        let mut first = None;
        for (u, row) in square.rows().enumerate() {
            if !square.column(u).eq(row.iter().copied()) || !all_differ(row.iter().copied()) {
                continue;
            }
            if is_unit_name(&self.names.text(row[u])) {
                return Some(row);
            }
            // Numbers have an order of their own, which only a unit named as one can overrule.
            if first.is_none() && !row[u].is_number() && is_latin {
                first = Some(row);
            }
        }
        first
    }

    /// The `n` labels that leave the fewest entries out, so that a misprint is what gets blamed.
    fn likeliest_labels(&self, square: &Square) -> Vec<TextCell> {
        let n = square.size();
        let counts = occurrences(square.cells());
        let diagonal = distinct(square.diagonal());
        let mut commonest: Vec<TextCell> = counts.keys().copied().collect();
        commonest.sort_by_key(|cell| (Reverse(counts[cell]), !diagonal.contains(cell), *cell));
        if commonest.len() == n && square.is_closed() {
            return commonest;
        }
        commonest.truncate(n);
        // A tie between counting from 0 and from 1 goes to the one that the diagonal follows.
        let fit = |first: u32| {
            let agreeing = square
                .diagonal()
                .zip(numbers_from(first, n))
                .filter(|(a, b)| a == b);
            (square.strays_from(first), Reverse(agreeing.count()))
        };
        let first = u32::from(fit(1) < fit(0));
        let is_mostly_in_range = 4 * square.strays_from(first) <= n * n;
        if is_mostly_in_range || commonest.len() < n {
            return numbers_from(first, n).collect();
        }
        commonest
    }
}

fn is_unit_name(label: &str) -> bool {
    UNIT_NAMES
        .iter()
        .any(|name| name.eq_ignore_ascii_case(label))
}

/// Numbers come first, by value; then names, with `x2` before `x10`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum NaturalKey {
    Number(i64),
    Name {
        stem: String,
        index: Option<u64>,
        whole: String,
    },
}

impl NaturalKey {
    fn of(label: String) -> Self {
        if let Ok(number) = label.parse() {
            return Self::Number(number);
        }
        let stem = label.trim_end_matches(|c: char| c.is_ascii_digit());
        Self::Name {
            stem: stem.into(),
            index: label[stem.len()..].parse().ok(),
            whole: label,
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn labels_have_their_natural_order() {
        let labels = ["-2", "-1", "9", "10", "a", "x", "x2", "x10"];
        assert!(labels.is_sorted_by_key(|&label| super::NaturalKey::of(label.into())));
    }
}
