//! Telling the left convention from the right one, by the axioms.

use crate::Written;
use crate::read::Notation;
use medial_core::Table;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Convention {
    /// The rows are the translations.
    Left,
    /// The columns are.
    Right,
    /// The file lists the translations in cycle notation.
    Translations,
}

impl Convention {
    pub fn name(self) -> &'static str {
        match self {
            Self::Left => "left",
            Self::Right => "right",
            Self::Translations => "translations",
        }
    }
}

impl std::fmt::Display for Convention {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(self.name())
    }
}

/// A table in the left convention.
pub struct Oriented {
    pub table: Table,
    /// The convention of the file.
    pub convention: Convention,
    /// Whether another reading works too, and no flag chose.
    pub is_guess: bool,
}

impl Written {
    /// Whether its rows, in round brackets, would be a rack as cycles too.
    pub fn may_be_cycles(&self) -> bool {
        self.notation == Notation::RowsOrCycles
    }

    /// `asked` decides only where both readings work, or neither does.
    pub fn oriented(&self, asked: Option<Convention>) -> Oriented {
        if self.notation == Notation::Cycles {
            return Oriented {
                table: self.table.clone(),
                convention: Convention::Translations,
                is_guess: false,
            };
        }
        let table = &self.table;
        let has_left_translations = table.rows_are_permutations();
        // Most tables show in their first column that they need not be turned.
        let repeats_corner = || {
            table
                .rows()
                .skip(1)
                .any(|row| row[0] == table.product(0, 0))
        };
        if has_left_translations && repeats_corner() {
            return Oriented {
                table: table.clone(),
                convention: Convention::Left,
                is_guess: self.may_be_cycles() && asked.is_none(),
            };
        }
        let transposed = table.transposed();
        let has_right_translations = transposed.rows_are_permutations();
        // In a latin square both are permutations, and the distributive law decides.
        let is_latin = has_left_translations && has_right_translations;
        let left_works = if is_latin {
            table.is_rack()
        } else {
            has_left_translations
        };
        let right_works = if is_latin {
            transposed.is_rack()
        } else {
            has_right_translations
        };
        let convention = match (left_works, right_works) {
            (true, false) => Convention::Left,
            (false, true) => Convention::Right,
            _ => asked.unwrap_or(Convention::Left),
        };
        let has_choice = left_works && right_works && table.size() > 1 || self.may_be_cycles();
        Oriented {
            table: if convention == Convention::Right {
                transposed
            } else {
                table.clone()
            },
            convention,
            is_guess: has_choice && asked.is_none(),
        }
    }
}
