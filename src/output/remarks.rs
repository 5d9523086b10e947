//! What is said about the reading of a file.

use crate::arguments::Reading;
use crate::failure::note;
use crate::input::Taken;
use medial_formats::{Convention, Item, Remark, Totals, Written};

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

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gravity {
    /// The reading is certain.
    Note,
    /// Something in the file gave no table.
    Omission,
    Warning,
}

/// A remark that is made once, for all the tables that it concerns.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Advice {
    DiagonalOrder,
    RowsOrCycles,
    LatinTable,
    Translations,
    RightAgainstFlag,
    LeftAgainstFlag,
    RightConvention,
}

impl Advice {
    fn gravity(self) -> Gravity {
        match self {
            Self::Translations | Self::RightConvention => Gravity::Note,
            _ => Gravity::Warning,
        }
    }

    fn text(self) -> &'static str {
        match self {
            Self::DiagonalOrder => {
                "the diagonal is taken as the order of the rows and columns (--order chooses)"
            }
            Self::RowsOrCycles => {
                "taken as rows, though they could be cycles; \
                 GAP's := before the list would make them so"
            }
            Self::LatinTable => {
                "a latin table reads both ways; taking the left convention (--convention chooses)"
            }
            Self::Translations => "read as a list of translations",
            Self::RightAgainstFlag => {
                "read in the right convention, since the left one breaks the axioms"
            }
            Self::LeftAgainstFlag => {
                "read in the left convention, since the right one breaks the axioms"
            }
            Self::RightConvention => "read in the right convention",
        }
    }
}

pub type Listener = Box<dyn Fn(Gravity, String) + Send>;

pub fn on_standard_error(gravity: Gravity, text: String) {
    note(format!(
        "{}: {text}",
        if gravity == Gravity::Warning {
            "warning"
        } else {
            "note"
        }
    ));
}

pub struct Remarks {
    name: String,
    reading: Reading,
    listener: Listener,
    audience: Audience,
    /// The remarks that are made once for all tables, and have been.
    said: Vec<Advice>,
    totals: Totals,
    reasons: usize,
    damaged: usize,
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

impl Remarks {
    pub fn new(name: &str, reading: &Reading, audience: Audience, listener: Listener) -> Self {
        let (name, reading, totals) = (name.to_owned(), reading.clone(), Totals::default());
        Self {
            name,
            reading,
            listener,
            audience,
            said: Vec::new(),
            totals,
            reasons: 0,
            damaged: 0,
            warnings: 0,
            guesses: 0,
        }
    }

    fn say(&self, gravity: Gravity, text: impl std::fmt::Display) {
        (self.listener)(gravity, format!("{}: {text}", self.name));
    }

    /// Takes the next item of a file, and gives its table if it is one.
    pub fn on_item(&mut self, item: Item) -> Option<Written> {
        match item {
            Item::Table(written) => return Some(written),
            Item::PassedOver(remark) => self.on_passed_over(&remark),
            Item::Damaged(remark) => self.on_damaged(&remark),
            Item::Warning(remark) => self.on_warning(&remark),
            Item::End(totals) => self.totals = totals,
        }
        None
    }

    /// Whether the remark with this number, among those of its kind, is printed.
    fn shows(&self, number: usize) -> bool {
        if number == MOST_SHOWN + 1 && !self.reading.verbose {
            self.say(
                Gravity::Note,
                "there are more like these; --verbose shows them all",
            );
        }
        number <= MOST_SHOWN || self.reading.verbose
    }

    fn on_passed_over(&mut self, Remark { line, text }: &Remark) {
        self.reasons += 1;
        if self.shows(self.reasons) {
            self.say(
                Gravity::Omission,
                format!("line {line}: passed over: {text}"),
            );
        }
    }

    fn on_damaged(&mut self, Remark { line, text }: &Remark) {
        self.damaged += 1;
        if self.shows(self.damaged) {
            self.say(
                Gravity::Warning,
                format!("line {line}: a damaged table: {text}"),
            );
        }
    }

    fn on_warning(&mut self, Remark { line, text }: &Remark) {
        self.warnings += 1;
        if self.shows(self.warnings) {
            self.say(Gravity::Warning, format!("line {line}: {text}"));
        }
    }

    pub fn on_table(&mut self, line: usize, taken: Taken) {
        let is_silent = self.audience == Audience::Tables;
        let guesses = taken.guess_clauses();
        if !guesses.is_empty() {
            self.guesses += 1;
            if is_silent {
                self.say(
                    Gravity::Warning,
                    format!("line {line}: {}", guesses.join("; ")),
                );
            }
        }
        if taken.order_guessed {
            self.once(line, Advice::DiagonalOrder);
        }
        let advice = match (self.reading.convention(), taken.convention) {
            _ if taken.convention_guessed && taken.may_be_cycles => Advice::RowsOrCycles,
            _ if taken.convention_guessed => Advice::LatinTable,
            (_, Convention::Translations) if is_silent => Advice::Translations,
            (Some(Convention::Left), Convention::Right) => Advice::RightAgainstFlag,
            (Some(Convention::Right), Convention::Left) => Advice::LeftAgainstFlag,
            (_, Convention::Right) if is_silent => Advice::RightConvention,
            _ => return,
        };
        self.once(line, advice);
    }

    fn once(&mut self, line: usize, advice: Advice) {
        if !self.said.contains(&advice) {
            self.said.push(advice);
            let text = advice.text();
            self.say(
                advice.gravity(),
                format!("line {line}, and any like it: {text}"),
            );
        }
    }

    pub fn summary(&self) -> Summary {
        let Totals { read, passed_over } = self.totals;
        let guesses = if self.guesses == 0 {
            String::new()
        } else {
            format!(" ({} with a guess)", self.guesses)
        };
        let tables = if read == 1 { "table" } else { "tables" };
        let text = format!(
            "{}: {read} {tables} read{guesses}, {passed_over} passed over.",
            self.name
        );
        Summary {
            totals: self.totals,
            text,
        }
    }
}
