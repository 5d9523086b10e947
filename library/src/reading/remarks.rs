//! What is said about the reading of a file.

use super::found::Taken;
use super::options::ReadOptions;
use super::source::SourceName;
use crate::error::Argument;
use medial_formats::{Convention, Item, Totals, Written};
use std::fmt::{self, Display};

/// Unless all are asked for, so many remarks of each kind are made.
const MOST_SHOWN: usize = 100;

/// What the caller's own output says of how each table was read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Audience {
    /// It has a verdict, which says all.
    Verdicts,
    /// It is only tables, so every guess needs a remark.
    Tables,
}

/// How much a remark matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gravity {
    /// The reading is certain.
    Note,
    /// Something in the file gave no table.
    Omission,
    /// Something was guessed, or is damaged.
    Warning,
}

/// What the user can do about a remark. The front end says it in its own words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hint {
    /// Give this argument, and there is no guess.
    Choose(Argument),
    /// Ask for [all remarks](ReadOptions::verbose).
    ShowAll,
}

/// Something that the user should know about a file.
#[derive(Clone, Debug)]
pub struct Remark {
    /// How much it matters.
    pub gravity: Gravity,
    /// It starts with the name of the source.
    pub text: String,
    /// What can be done about it.
    pub hint: Option<Hint>,
}

/// The last word on a file. It prints as a sentence.
#[derive(Clone, Debug)]
#[must_use]
pub struct Summary {
    /// How many tables were read, and how many candidates passed over.
    pub totals: Totals,
    name: SourceName,
    guessed: usize,
}

impl Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let read = self.totals.read;
        let tables = if read == 1 { "table" } else { "tables" };
        write!(f, "{}: {read} {tables} read", self.name)?;
        if self.guessed > 0 {
            write!(f, " ({} with a guess)", self.guessed)?;
        }
        write!(f, ", {} passed over.", self.totals.passed_over)
    }
}

/// A remark that is made once, for all the tables that it concerns.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Advice {
    DiagonalOrder,
    RowsOrCycles,
    LatinTable,
    Translations,
    RightAgainstChoice,
    LeftAgainstChoice,
    RightConvention,
}

impl Advice {
    fn gravity(self) -> Gravity {
        match self {
            Self::Translations | Self::RightConvention => Gravity::Note,
            _ => Gravity::Warning,
        }
    }

    fn hint(self) -> Option<Hint> {
        match self {
            Self::DiagonalOrder => Some(Hint::Choose(Argument::Order)),
            Self::LatinTable => Some(Hint::Choose(Argument::Convention)),
            _ => None,
        }
    }

    fn text(self) -> &'static str {
        match self {
            Self::DiagonalOrder => "the diagonal is taken as the order of the rows and columns",
            Self::RowsOrCycles => {
                "taken as rows, though they could be cycles; \
                 GAP's := before the list would make them so"
            }
            Self::LatinTable => "a latin table reads both ways; taking the left convention",
            Self::Translations => "read as a list of translations",
            Self::RightAgainstChoice => {
                "read in the right convention, since the left one breaks the axioms"
            }
            Self::LeftAgainstChoice => {
                "read in the left convention, since the right one breaks the axioms"
            }
            Self::RightConvention => "read in the right convention",
        }
    }
}

pub(super) type Listener = Box<dyn Fn(Remark) + Send>;

/// Decides what is said, and tells the listener.
pub(super) struct Remarks {
    name: SourceName,
    options: ReadOptions,
    audience: Audience,
    listener: Listener,
    given: Vec<Advice>,
    totals: Totals,
    passed_over: usize,
    damaged: usize,
    warnings: usize,
    guessed: usize,
}

impl Remarks {
    pub fn new(
        name: SourceName,
        options: ReadOptions,
        audience: Audience,
        listener: Listener,
    ) -> Self {
        Self {
            name,
            options,
            audience,
            listener,
            given: Vec::new(),
            totals: Totals::default(),
            passed_over: 0,
            damaged: 0,
            warnings: 0,
            guessed: 0,
        }
    }

    /// Takes the next item of a file, and gives its table if it is one.
    pub fn on_item(&mut self, item: Item) -> Option<Written> {
        match item {
            Item::Table(written) => return Some(written),
            Item::PassedOver(remark) => {
                self.passed_over += 1;
                self.say_numbered(
                    self.passed_over,
                    Gravity::Omission,
                    "passed over: ",
                    &remark,
                );
            }
            Item::Damaged(remark) => {
                self.damaged += 1;
                self.say_numbered(self.damaged, Gravity::Warning, "a damaged table: ", &remark);
            }
            Item::Warning(remark) => {
                self.warnings += 1;
                self.say_numbered(self.warnings, Gravity::Warning, "", &remark);
            }
            Item::End(totals) => self.totals = totals,
        }
        None
    }

    pub fn on_table(&mut self, line: usize, taken: Taken) {
        let has_no_verdict = self.audience == Audience::Tables;
        let guesses = taken.guess_clauses();
        if !guesses.is_empty() {
            self.guessed += 1;
            if has_no_verdict {
                let text = format!("line {line}: {}", guesses.join("; "));
                self.say(Gravity::Warning, text, None);
            }
        }
        if taken.order_guessed {
            self.advise(line, Advice::DiagonalOrder);
        }
        let advice = match (self.options.convention, taken.convention) {
            _ if taken.convention_guessed && taken.may_be_cycles => Advice::RowsOrCycles,
            _ if taken.convention_guessed => Advice::LatinTable,
            (_, Convention::Translations) if has_no_verdict => Advice::Translations,
            (Some(Convention::Left), Convention::Right) => Advice::RightAgainstChoice,
            (Some(Convention::Right), Convention::Left) => Advice::LeftAgainstChoice,
            (_, Convention::Right) if has_no_verdict => Advice::RightConvention,
            _ => return,
        };
        self.advise(line, advice);
    }

    pub fn summary(&self) -> Summary {
        Summary {
            totals: self.totals,
            name: self.name.clone(),
            guessed: self.guessed,
        }
    }

    /// Makes the remark with this number among those of its kind, unless they have become too many.
    fn say_numbered(
        &self,
        number: usize,
        gravity: Gravity,
        kind: &str,
        remark: &medial_formats::Remark,
    ) {
        if number <= MOST_SHOWN || self.options.verbose {
            let text = format!("line {}: {kind}{}", remark.line, remark.text);
            self.say(gravity, text, None);
        } else if number == MOST_SHOWN + 1 {
            let text = "there are more like these";
            self.say(Gravity::Omission, text, Some(Hint::ShowAll));
        }
    }

    fn advise(&mut self, line: usize, advice: Advice) {
        if !self.given.contains(&advice) {
            self.given.push(advice);
            let text = format!("line {line}, and any like it: {}", advice.text());
            self.say(advice.gravity(), text, advice.hint());
        }
    }

    fn say(&self, gravity: Gravity, text: impl Display, hint: Option<Hint>) {
        (self.listener)(Remark {
            gravity,
            text: format!("{}: {text}", self.name),
            hint,
        });
    }
}
