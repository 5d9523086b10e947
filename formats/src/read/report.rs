//! The fourth stage: what became of each candidate, in the order of the file and at its line there.
//!
//! A doubtful table may get its sign only from what follows it. It waits for the next sure table
//! or the end of the file, and so does all that was found after it.

use super::container::Origins;
use super::setting::NameSeries;
use super::{Error, Written};
use std::collections::VecDeque;

/// So many outcomes may wait on a doubtful table, before it is decided on what is known.
const MOST_WAITING: usize = 64;

#[derive(Debug)]
pub enum Item {
    Table(Written),
    PassedOver(Remark),
    /// What is plainly a damaged table. The reading goes on, and ends with [`Error::Damaged`].
    Damaged(Remark),
    Warning(Remark),
    End(Totals),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remark {
    pub line: usize,
    pub text: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Totals {
    pub read: usize,
    pub passed_over: usize,
}

/// A table that could be there by chance. It is read if a sure table of its series follows.
pub(super) struct Doubtful {
    pub written: Written,
    pub series: Option<NameSeries>,
    pub otherwise: Otherwise,
    /// Why it is passed over, if it is.
    pub reason: &'static str,
}

/// When a doubtful table is read though no sure one of its series follows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Otherwise {
    /// If the file has shown no code or prose.
    AmidData,
    /// Likewise, unless a sure table of another series follows: then this is the data beside it.
    AmidItsLike,
    /// If the file holds nothing else.
    Alone,
    /// As with `Alone`; but it is too common to be mentioned if it is not read.
    AloneOrUnmentioned,
}

enum Outcome {
    Table(Written),
    Doubtful(Doubtful),
    PassedOver(Rejection),
    Damaged(Remark),
    Warning(Remark),
}

/// Why something with this many entries is no table.
struct Rejection {
    entries: usize,
    remark: Remark,
}

/// What ends the wait of the doubtful tables.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Deciding {
    SureTable(Option<NameSeries>),
    LongWait,
    EndOfFile,
}

#[derive(Default)]
pub(super) struct Report {
    origins: Origins,
    /// Empty, or a doubtful table and all that was found after it.
    waiting: Vec<Outcome>,
    ready: VecDeque<Item>,
    totals: Totals,
    has_prose: bool,
    /// A remark that the error at the end may give, until another item follows it. So a file with
    /// one fault gets one message.
    held: Option<Item>,
    /// The largest thing that was no table.
    likeliest: Option<Rejection>,
    first_damage: Option<Remark>,
    damaged: usize,
    /// What stops the reading.
    past_limit: Option<Remark>,
}

impl Report {
    pub fn new(origins: Origins) -> Self {
        Self {
            origins,
            ..Self::default()
        }
    }

    pub fn next(&mut self) -> Option<Item> {
        self.ready.pop_front()
    }

    pub fn note_prose(&mut self) {
        self.has_prose = true;
    }

    pub fn table(&mut self, mut written: Written, series: Option<NameSeries>) {
        self.decide(Deciding::SureTable(series));
        written.line = self.origins.line(written.line);
        self.hand_on(Outcome::Table(written));
    }

    pub fn doubtful(&mut self, mut doubtful: Doubtful) {
        doubtful.written.line = self.origins.line(doubtful.written.line);
        self.wait(Outcome::Doubtful(doubtful));
    }

    pub fn warn(&mut self, line: usize, text: &str) {
        self.add(Outcome::Warning(self.remark(line, text.into())));
    }

    pub fn pass_over(&mut self, entries: usize, line: usize, text: String) {
        let remark = self.remark(line, text);
        self.add(Outcome::PassedOver(Rejection { entries, remark }));
    }

    pub fn damaged(&mut self, damage: Remark) {
        self.add(Outcome::Damaged(self.remark(damage.line, damage.text)));
    }

    /// Notes something that is too unlike a table to mention, unless no table turns up.
    pub fn mention_if_no_table(
        &mut self,
        entries: usize,
        line: usize,
        text: impl FnOnce() -> String,
    ) {
        if self.would_be_likeliest(entries) {
            let remark = self.remark(line, text());
            self.likeliest = Some(Rejection { entries, remark });
        }
    }

    pub fn stop_at_limit(&mut self, line: usize, text: String) {
        self.past_limit.get_or_insert(Remark { line, text });
    }

    pub fn check_limits(&mut self) -> Result<(), Error> {
        match self.past_limit.take() {
            Some(Remark { line, text }) => Err(Error::At(line, text)),
            None => Ok(()),
        }
    }

    fn remark(&self, line: usize, text: String) -> Remark {
        Remark {
            line: self.origins.line(line),
            text,
        }
    }

    fn would_be_likeliest(&self, entries: usize) -> bool {
        let is_largest = self
            .likeliest
            .as_ref()
            .is_none_or(|other| entries > other.entries);
        self.totals.read == 0 && is_largest
    }

    fn add(&mut self, outcome: Outcome) {
        if self.waiting.is_empty() {
            self.hand_on(outcome);
        } else {
            self.wait(outcome);
        }
    }

    fn wait(&mut self, outcome: Outcome) {
        self.waiting.push(outcome);
        if self.waiting.len() == MOST_WAITING {
            self.decide(Deciding::LongWait);
        }
    }

    /// Reads or passes over each doubtful table, and hands on all that waited.
    fn decide(&mut self, deciding: Deciding) {
        if self.waiting.is_empty() {
            return;
        }
        let is_alone = deciding == Deciding::EndOfFile
            && self.waiting.len() == 1
            && self.totals.read + self.damaged == 0
            && self.likeliest.is_none();
        for outcome in std::mem::take(&mut self.waiting) {
            let Outcome::Doubtful(doubtful) = outcome else {
                self.hand_on(outcome);
                continue;
            };
            let has_sure_sibling =
                doubtful.series.is_some() && deciding == Deciding::SureTable(doubtful.series);
            let may_stand = match doubtful.otherwise {
                Otherwise::AmidData => true,
                Otherwise::AmidItsLike => !matches!(deciding, Deciding::SureTable(_)),
                Otherwise::Alone | Otherwise::AloneOrUnmentioned => is_alone,
            };
            if has_sure_sibling || may_stand && !self.has_prose {
                self.hand_on(Outcome::Table(doubtful.written));
            } else {
                self.hand_on(Outcome::Doubtful(doubtful));
            }
        }
    }

    /// A table that is still doubtful is passed over.
    fn hand_on(&mut self, outcome: Outcome) {
        match outcome {
            Outcome::Table(written) => {
                self.totals.read += 1;
                self.push(Item::Table(written));
            }
            Outcome::Doubtful(doubtful) => {
                let rejection = Rejection {
                    entries: doubtful.written.table.size().pow(2),
                    remark: Remark {
                        line: doubtful.written.line,
                        text: doubtful.reason.into(),
                    },
                };
                if doubtful.otherwise != Otherwise::AloneOrUnmentioned {
                    self.hand_on(Outcome::PassedOver(rejection));
                } else if self.would_be_likeliest(rejection.entries) {
                    self.likeliest = Some(rejection);
                }
            }
            Outcome::PassedOver(rejection) => {
                let item = Item::PassedOver(rejection.remark.clone());
                if self.totals == Totals::default() {
                    self.hold(item);
                } else {
                    self.push(item);
                }
                self.totals.passed_over += 1;
                if self.would_be_likeliest(rejection.entries) {
                    self.likeliest = Some(rejection);
                }
            }
            Outcome::Damaged(remark) => {
                self.damaged += 1;
                if self.first_damage.is_none() {
                    self.first_damage = Some(remark.clone());
                    self.hold(Item::Damaged(remark));
                } else {
                    self.push(Item::Damaged(remark));
                }
            }
            Outcome::Warning(remark) => self.push(Item::Warning(remark)),
        }
    }

    fn push(&mut self, item: Item) {
        self.release();
        self.ready.push_back(item);
    }

    fn hold(&mut self, item: Item) {
        self.release();
        self.held = Some(item);
    }

    fn release(&mut self) {
        if let Some(item) = self.held.take() {
            self.ready.push_back(item);
        }
    }

    /// Drops the held remark, if it is the one that the error gives.
    fn drop_held(&mut self, given: &Remark) {
        self.held.take_if(|item| {
            matches!(item, Item::PassedOver(remark) | Item::Damaged(remark) if remark == given)
        });
    }

    pub fn finish(&mut self) -> Result<(), Error> {
        self.decide(Deciding::EndOfFile);
        if let Some(first) = self.first_damage.take() {
            self.drop_held(&first);
            return Err(Error::Damaged {
                line: first.line,
                reason: first.text,
                count: self.damaged,
            });
        }
        if self.totals.read > 0 {
            self.push(Item::End(self.totals));
            return Ok(());
        }
        let Some(Rejection { remark, .. }) = self.likeliest.take() else {
            return Err(Error::NoTable(String::new()));
        };
        self.drop_held(&remark);
        let others = match self.totals.passed_over {
            0 | 1 => String::new(),
            count => format!(" ({count} passed over)"),
        };
        Err(Error::NoTable(format!(
            "{others}; line {}: {}",
            remark.line, remark.text
        )))
    }

    /// Hands on all that came before the error that ends the reading, and gives that its line in
    /// the file.
    pub fn fail(&mut self, error: Error) -> Error {
        self.decide(Deciding::LongWait);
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
    use crate::Labels;
    use medial_core::Table;

    #[test]
    fn every_outcome_is_handed_on_in_order_and_counted() {
        let mut report = Report::new(Origins::default());
        for line in 1..=30 {
            report.pass_over(4, line, "no".into());
        }
        let table = Table::new(1, vec![0]).unwrap();
        report.table(Written::plain(table, Labels::From(0), 31), None);
        report.finish().unwrap();
        for line in 1..=30 {
            assert!(matches!(report.next(), Some(Item::PassedOver(remark)) if remark.line == line));
        }
        assert!(matches!(report.next(), Some(Item::Table(_))));
        let totals = Totals {
            read: 1,
            passed_over: 30,
        };
        assert!(matches!(report.next(), Some(Item::End(found)) if found == totals));
    }
}
