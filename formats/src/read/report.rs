//! The fourth stage: what became of each candidate, at its line in the file, and how many were read.

use super::container::Origins;
use super::{Error, Result, Written};
use std::collections::VecDeque;

#[derive(Debug)]
pub enum Item {
    Table(Written),
    PassedOver(Remark),
    /// What is plainly a damaged table. The reading goes on, and ends with [`Error::Damaged`].
    Damaged(Remark),
    Warning(Remark),
    End(Totals),
}

#[derive(Debug)]
pub struct Remark {
    pub line: usize,
    pub text: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Totals {
    pub read: usize,
    pub passed_over: usize,
}

/// Why something with this many entries is no table.
struct Doubt {
    entries: usize,
    remark: Remark,
}

pub(super) struct Report {
    origins: Origins,
    ready: VecDeque<Item>,
    totals: Totals,
    /// The first thing passed over, until another item follows it. If none does, the error will give its reason.
    held: Option<Remark>,
    /// The largest thing that was no table.
    doubt: Option<Doubt>,
    /// What is a table only if the file holds nothing else, such as a lone `0`.
    fallback: Option<Written>,
}

impl Report {
    pub fn new(origins: Origins) -> Self {
        Self {
            origins,
            ready: VecDeque::new(),
            totals: Totals::default(),
            held: None,
            doubt: None,
            fallback: None,
        }
    }

    pub fn next(&mut self) -> Option<Item> {
        self.ready.pop_front()
    }

    fn push(&mut self, item: Item) {
        self.release();
        self.ready.push_back(item);
    }

    fn release(&mut self) {
        if let Some(remark) = self.held.take() {
            self.ready.push_back(Item::PassedOver(remark));
        }
    }

    pub fn table(&mut self, mut written: Written) {
        written.line = self.origins.line(written.line);
        self.totals.read += 1;
        self.push(Item::Table(written));
    }

    pub fn warn(&mut self, line: usize, text: &str) {
        self.push(Item::Warning(Remark {
            line: self.origins.line(line),
            text: text.into(),
        }));
    }

    pub fn pass_over(&mut self, entries: usize, line: usize, text: String) {
        self.doubt(entries, line, || text.clone());
        let remark = Remark {
            line: self.origins.line(line),
            text,
        };
        if self.totals == Totals::default() {
            self.held = Some(remark);
        } else {
            self.push(Item::PassedOver(remark));
        }
        self.totals.passed_over += 1;
    }

    /// Notes something that is too unlike a table to mention, unless no table turns up.
    pub fn doubt(&mut self, entries: usize, line: usize, text: impl FnOnce() -> String) {
        if self.totals.read == 0
            && self
                .doubt
                .as_ref()
                .is_none_or(|doubt| entries > doubt.entries)
        {
            self.doubt = Some(Doubt {
                entries,
                remark: Remark {
                    line: self.origins.line(line),
                    text: text(),
                },
            });
        }
    }

    /// Keeps a table in case the file has nothing else. A second one makes both doubtful.
    pub fn fall_back_on(&mut self, written: Written) {
        if let Some(earlier) = self.fallback.replace(written) {
            self.give_up(&earlier);
        }
    }

    fn give_up(&mut self, Written { table, line, .. }: &Written) {
        let text = "this list has neither the diagonal nor the permutations of a quandle's table; write a table as rows";
        match table.size() {
            1 => self.doubt(1, *line, || {
                "a single number may or may not be a table; write it as [[0]]".into()
            }),
            n => self.pass_over(n * n, *line, text.into()),
        }
    }

    pub fn finish(&mut self) -> Result {
        match self.fallback.take() {
            Some(written) if self.totals.read == 0 && self.doubt.is_none() => self.table(written),
            Some(written) => self.give_up(&written),
            None => {}
        }
        if self.totals.read > 0 {
            self.push(Item::End(self.totals));
            return Ok(());
        }
        let Some(Doubt { remark, .. }) = self.doubt.take() else {
            return Err(Error::NoTable(String::new()));
        };
        self.held
            .take_if(|held| held.line == remark.line && held.text == remark.text);
        let others = match self.totals.passed_over {
            0 | 1 => String::new(),
            count => format!(" ({count} passed over)"),
        };
        Err(Error::NoTable(format!(
            "{others}; line {}: {}",
            remark.line, remark.text
        )))
    }

    /// The error that ends the reading, at its line in the file.
    pub fn fail(&mut self, error: Error) -> Error {
        self.release();
        match error {
            Error::At(line, reason) => Error::At(self.origins.line(line), reason),
            other => other,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::{Notation, Order};

    #[test]
    fn every_outcome_is_handed_on_in_order_and_counted() {
        let mut report = Report::new(Origins::default());
        (1..=30).for_each(|line| report.pass_over(4, line, "no".into()));
        let (table, labels) = (
            medial_core::Table::new(1, vec![0]).unwrap(),
            crate::Labels::From(0),
        );
        let (order, notation) = (Order::Plain, Notation::Rows);
        report.table(Written {
            table,
            labels,
            line: 31,
            order,
            header_guessed: false,
            zero_guessed: false,
            plain_reading: None,
            notation,
        });
        report.finish().unwrap();
        assert!((1..=30).all(
            |line| matches!(report.next(), Some(Item::PassedOver(remark)) if remark.line == line)
        ));
        assert!(matches!(report.next(), Some(Item::Table(_))));
        assert!(matches!(
            report.next(),
            Some(Item::End(Totals {
                read: 1,
                passed_over: 30
            }))
        ));
    }
}
