//! What a file has yielded so far.

use super::row::Names;
use super::{Error, Item, Result, Written};
use std::collections::VecDeque;

const MOST_WARNINGS: usize = 10;

#[derive(Default)]
pub(super) struct Findings {
    pub names: Names,
    pub ready: VecDeque<Item>,
    /// The size of the last table, or 0.
    pub last_size: usize,
    /// The length of the last row that was too long for a table.
    pub last_overlong: usize,
    warnings: usize,
    /// Why the largest thing that was passed over is no table, with its size and line.
    doubt: Option<(usize, usize, String)>,
    /// What is a table only if the file holds nothing else, such as a lone `0`.
    fallback: Option<Written>,
}

impl Findings {
    pub fn table(&mut self, written: Written) {
        self.last_size = written.table.size();
        self.ready.push_back(Item::Table(written));
    }

    pub fn warn(&mut self, line: usize, message: &str) {
        self.warnings += 1;
        if self.warnings <= MOST_WARNINGS {
            self.ready.push_back(Item::Warning(format!("line {line}: {message}")));
        }
    }

    /// Notes something with this many entries that was passed over, in case no table turns up.
    pub fn doubt(&mut self, entries: usize, line: usize, reason: impl FnOnce() -> String) {
        if self.last_size == 0 && self.doubt.as_ref().is_none_or(|&(most, ..)| entries > most) {
            self.doubt = Some((entries, line, reason()));
        }
    }

    pub fn fall_back_on(&mut self, written: Written) {
        let (entries, line) = (written.table.size().pow(2), written.line);
        if self.fallback.replace(written).is_some() {
            self.doubt(entries, line, || "this list may or may not be a table; write it as a list of rows".into());
        }
    }

    pub fn finish(&mut self) -> Result {
        if self.warnings > MOST_WARNINGS {
            self.ready.push_back(Item::Warning(format!("{} more warnings", self.warnings - MOST_WARNINGS)));
        }
        match (self.last_size, self.doubt.take(), self.fallback.take()) {
            (0, Some((_, line, reason)), _) => return Err(Error::NoTable(format!("; line {line}: {reason}"))),
            (0, None, None) => return Err(Error::NoTable(String::new())),
            (0, None, Some(written)) => self.table(written),
            _ => {}
        }
        Ok(())
    }
}
