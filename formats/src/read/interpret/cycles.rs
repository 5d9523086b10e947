//! Lists of translations in cycle notation, such as `[(2,3), (1,3), (1,2)]`.

use crate::Labels;
use crate::read::row::{Cycle, Row, all_differ, cells};
use crate::read::{Error, Notation, Order, Result, Written};
use medial_core::{MAX_TABLE_SIZE, Table};

/// Each permutation is its cycles.
pub(super) struct Permutations<'a>(Vec<&'a [Row]>);

impl<'a> Permutations<'a> {
    /// If each row could be a cycle.
    pub fn of(rows: &'a [Row]) -> Option<Self> {
        let is_cycle = |row: &Row| {
            row.cycle.is_some()
                && row.cells.iter().all(|x| x.number().is_some())
                && all_differ(row.cells.iter().copied())
        };
        let permutations = || {
            rows.chunk_by(|_, next| next.cycle == Some(Cycle::Further))
                .collect()
        };
        (!rows.is_empty() && rows.iter().all(is_cycle)).then(|| Self(permutations()))
    }

    /// Whether the rows can only be cycles: two are side by side, or one is empty.
    pub fn are_certain(&self) -> bool {
        self.0
            .iter()
            .any(|cycles| cycles.len() > 1 || cycles[0].len() == 0)
    }

    /// The reason to pass them over.
    pub fn as_generators(&self) -> String {
        let permutations = match self.0.len() {
            1 => "1 permutation is".into(),
            n => format!("{n} permutations are"),
        };
        format!(
            "{permutations} not the list of all translations of a rack; \
             generators, or a group with chosen translations (an envelope), are not read"
        )
    }

    /// The table, if there are `n` on `n` points, and they each fix their own or make a rack. Or the reason why not.
    pub fn table(&self) -> Result<std::result::Result<Written, String>> {
        let (n, line) = (self.0.len(), self.0[0][0].line);
        let is_within = |&first: &u32| {
            self.0
                .iter()
                .flat_map(|cycles| cells(cycles))
                .all(|x| x.0.wrapping_sub(first) < n as u32)
        };
        let fixes_own = |&first: &u32| {
            let moves = |cycles: &[Row], x: u32| {
                cycles
                    .iter()
                    .any(|row| row.len() > 1 && row.cells.iter().any(|y| y.0 == x))
            };
            self.0
                .iter()
                .zip(first..)
                .all(|(cycles, x)| !moves(cycles, x))
        };
        let firsts = || [1, 0].into_iter().filter(is_within);
        let idempotent = firsts().find(fixes_own);
        let overlapping = self.0.iter().find(|cycles| !all_differ(cells(cycles)));
        let first = match (idempotent, overlapping) {
            (Some(_), Some(cycles)) => {
                return Err(Error::At(
                    cycles[0].line,
                    "the cycles of a permutation overlap".into(),
                ));
            }
            (Some(_), None) if n > MAX_TABLE_SIZE => {
                return Err(Error::At(
                    line,
                    format!("{n} translations are past the limit of {MAX_TABLE_SIZE}"),
                ));
            }
            (Some(first), None) => Some(first),
            (None, None) if n <= MAX_TABLE_SIZE => {
                firsts().find(|&first| self.rows(first).is_rack())
            }
            (None, _) => None,
        };
        let written = |first: u32| Written {
            table: self.rows(first),
            labels: Labels::From(first),
            line,
            order: Order::Plain,
            header_guessed: false,
            zero_guessed: false,
            plain_reading: None,
            notation: Notation::Cycles,
        };
        Ok(first.map(written).ok_or_else(|| self.as_generators()))
    }

    /// For points from `first`, as many as the permutations and within the limit.
    fn rows(&self, first: u32) -> Table {
        let (n, mut entries) = (self.0.len(), Vec::new());
        for cycles in &self.0 {
            let start = entries.len();
            entries.extend(0..n as u16);
            for cycle in cycles.iter().map(|row| &row.cells) {
                for (from, to) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
                    entries[start + (from.0 - first) as usize] = (to.0 - first) as u16;
                }
            }
        }
        Table::new(n, entries).expect("the points are in range")
    }
}
