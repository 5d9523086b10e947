//! Telling the left convention from the right one, by which side is a permutation.

use crate::Written;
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

impl std::fmt::Display for Convention {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(match self {
            Self::Left => "left",
            Self::Right => "right",
            Self::Translations => "translations",
        })
    }
}

/// A table in the left convention.
pub struct Oriented {
    pub table: Table,
    /// The convention of the file.
    pub convention: Convention,
    /// Whether rows and columns are all permutations, so that the file cannot tell.
    pub latin: bool,
}

impl Written {
    /// `preferred` decides only where both readings work, or neither does.
    pub fn oriented(&self, preferred: Convention) -> Oriented {
        if self.in_cycles {
            return Oriented { table: self.table.clone(), convention: Convention::Translations, latin: false };
        }
        let transposed = self.table.transposed();
        let (left, right) = (self.table.rows_are_permutations(), transposed.rows_are_permutations());
        let convention = match (left, right) {
            (true, false) => Convention::Left,
            (false, true) => Convention::Right,
            _ => preferred,
        };
        let table = if convention == Convention::Right { transposed } else { self.table.clone() };
        Oriented { latin: left && right && table.size() > 1, table, convention }
    }
}
