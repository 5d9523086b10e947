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
        let mut left = self.table.rows_are_permutations();
        // Most tables show in their first column that they need not be turned.
        if left
            && self
                .table
                .rows()
                .skip(1)
                .any(|row| row[0] == self.table.product(0, 0))
        {
            let is_guess = self.may_be_cycles() && asked.is_none();
            return Oriented {
                table: self.table.clone(),
                convention: Convention::Left,
                is_guess,
            };
        }
        let transposed = self.table.transposed();
        let mut right = transposed.rows_are_permutations();
        if left && right {
            (left, right) = (self.table.is_rack(), transposed.is_rack());
        }
        let convention = match (left, right) {
            (true, false) => Convention::Left,
            (false, true) => Convention::Right,
            _ => asked.unwrap_or(Convention::Left),
        };
        let table = if convention == Convention::Right {
            transposed
        } else {
            self.table.clone()
        };
        let has_choice = left && right && table.size() > 1 || self.may_be_cycles();
        Oriented {
            is_guess: has_choice && asked.is_none(),
            table,
            convention,
        }
    }
}
