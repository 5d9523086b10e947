//! What is said on standard error about the reading of a file.

use crate::arguments::Reading;
use crate::failure::note;
use crate::input::Taken;
use medial_formats::{Convention, Remark, Totals};

/// Without `--verbose`, so many reasons are shown, and so many warnings.
const MOST_SHOWN: usize = 100;

/// What the command's own output says of how each table was read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Audience {
    /// It has a verdict, which says all.
    Verdicts,
    /// It is only tables.
    Tables,
}

pub struct Remarks<'a> {
    name: &'a str,
    reading: &'a Reading,
    audience: Audience,
    /// The remarks that are made once for all tables, and have been.
    said: Vec<&'static str>,
    totals: Totals,
    reasons: usize,
    warnings: usize,
    guesses: usize,
}

/// The last word on a file.
#[must_use]
pub struct Summary {
    pub totals: Totals,
    text: String,
}

impl Summary {
    pub fn print(&self) {
        note(&self.text);
    }
}

impl<'a> Remarks<'a> {
    pub fn new(name: &'a str, reading: &'a Reading, audience: Audience) -> Self {
        let totals = Totals::default();
        Self { name, reading, audience, said: Vec::new(), totals, reasons: 0, warnings: 0, guesses: 0 }
    }

    /// Whether the remark with this number, among those of its kind, is printed.
    fn shows(&self, number: usize) -> bool {
        if number == MOST_SHOWN + 1 && !self.reading.verbose {
            note(format!("note: {}: there are more like these; --verbose shows them all", self.name));
        }
        number <= MOST_SHOWN || self.reading.verbose
    }

    pub fn on_passed_over(&mut self, Remark { line, text }: &Remark) {
        self.reasons += 1;
        if self.shows(self.reasons) {
            note(format!("note: {}: line {line}: passed over: {text}", self.name));
        }
    }

    pub fn on_warning(&mut self, Remark { line, text }: &Remark) {
        self.warnings += 1;
        if self.shows(self.warnings) {
            note(format!("warning: {}: line {line}: {text}", self.name));
        }
    }

    pub fn on_end(&mut self, totals: Totals) {
        self.totals = totals;
    }

    pub fn on_table(&mut self, line: usize, taken: Taken) {
        let is_silent = self.audience == Audience::Tables;
        if let Some(guesses) = taken.guesses().strip_prefix("; ") {
            self.guesses += 1;
            if is_silent {
                note(format!("warning: {}: line {line}: {guesses}", self.name));
            }
        }
        if taken.order_guessed {
            self.once("warning", line, "the diagonal is taken as the order of the rows and columns (--order chooses)");
        }
        let (kind, remark) = match (self.reading.convention(), taken.convention) {
            _ if taken.convention_guessed && taken.may_be_cycles => {
                ("warning", "taken as rows, though they could be cycles; GAP's := before the list would make them so")
            }
            _ if taken.convention_guessed => {
                ("warning", "a latin table reads both ways; taking the left convention (--convention chooses)")
            }
            (_, Convention::Translations) if is_silent => ("note", "read as a list of translations"),
            (Some(Convention::Left), Convention::Right) => {
                ("warning", "read in the right convention, since the left one breaks the axioms")
            }
            (Some(Convention::Right), Convention::Left) => {
                ("warning", "read in the left convention, since the right one breaks the axioms")
            }
            (_, Convention::Right) if is_silent => ("note", "read in the right convention"),
            _ => return,
        };
        self.once(kind, line, remark);
    }

    fn once(&mut self, kind: &str, line: usize, remark: &'static str) {
        if !self.said.contains(&remark) {
            self.said.push(remark);
            note(format!("{kind}: {}: line {line}, and any like it: {remark}", self.name));
        }
    }

    pub fn summary(&self) -> Summary {
        let Totals { read, passed_over } = self.totals;
        let guesses = if self.guesses == 0 { String::new() } else { format!(" ({} with a guess)", self.guesses) };
        let tables = if read == 1 { "table" } else { "tables" };
        let text = format!("{}: {read} {tables} read{guesses}, {passed_over} passed over.", self.name);
        Summary { totals: self.totals, text }
    }
}
