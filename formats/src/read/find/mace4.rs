//! Mace4's models. Each is one table: its `*`, or else its first binary operation that is no
//! division.

use crate::read::candidate::{Candidate, Sink};
use crate::read::cell::{Names, TextCell};
use crate::read::row::TextRow;
use crate::read::square::Square;

/// What one of Mace4's functions is to its model.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Product,
    /// The model's table if it has no `*`.
    Spare,
    Other,
}

impl Role {
    pub fn of(name: &str, arity: usize) -> Self {
        match (name.trim_start_matches('\\'), arity) {
            ("*", 2) => Self::Product,
            ("/" | "", _) => Self::Other,
            (_, 2) => Self::Spare,
            _ => Self::Other,
        }
    }

    /// In the portable form, `["function", "*", 2, …]`.
    pub fn of_portable(atoms: &[TextCell], names: &Names) -> Option<Self> {
        let &[kind, name, arity] = atoms else {
            return None;
        };
        match names.name(kind)? {
            "function" => Some(Self::of(names.name(name)?, arity.place_from(0))),
            "relation" => Some(Self::Other),
            _ => None,
        }
    }
}

/// The operation that a model has shown so far.
#[derive(Default)]
pub(super) enum Model {
    #[default]
    Empty,
    /// The values of its first binary operation. They are all numbers.
    Spare(TextRow),
    Product,
}

impl Model {
    pub fn add(&mut self, role: Role, values: Option<Square>, line: usize, sink: &mut impl Sink) {
        if role == Role::Product {
            if let Self::Spare(row) = std::mem::replace(self, Self::Product) {
                pass_over(row.line, sink);
            }
            sink.offer(Candidate::Operation { values, line });
        } else if role == Role::Spare {
            match values.filter(|square| square.first_label().is_some()) {
                Some(square) if matches!(self, Self::Empty) => {
                    *self = Self::Spare(TextRow::new(square.line(), square.cells().collect()));
                }
                _ => pass_over(line, sink),
            }
        }
    }

    pub fn finish(&self, sink: &mut impl Sink) {
        if let Self::Spare(row) = self {
            sink.offer(Candidate::Operation {
                values: Square::flat(row),
                line: row.line,
            });
        }
    }
}

fn pass_over(line: usize, sink: &mut impl Sink) {
    let reason = "of a model of Mace4, only * is read, or else the first binary operation";
    sink.offer(Candidate::OtherData { line, reason });
}

/// Mace4 puts `/ :` or `% Function / / 2 :` above the table of a division.
pub(super) fn is_division_title(line: &str) -> bool {
    let title = line
        .trim()
        .trim_start_matches("% Function ")
        .strip_suffix(':');
    title.is_some_and(|title| ["/", "\\", "/ / 2", "\\ / 2"].contains(&title.trim()))
}
