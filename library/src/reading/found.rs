//! One table of a file, from the way it is written to the rack that it may be.

use super::options::ReadOptions;
use super::source::SourceName;
use crate::broken_law::BrokenLaw;
use crate::error::Result;
use medial_core::{Rack, Table};
use medial_formats::{Convention, Labels, Order, PlainReading, Written};

/// A table whose convention is not yet known. Finding that takes a check of the axioms.
pub struct Unoriented {
    pub(super) number: usize,
    pub(super) written: Written,
    pub(super) options: ReadOptions,
}

/// A table from a file, in the left convention.
pub struct Found {
    /// Its place in the file, from 1.
    pub number: usize,
    /// The line on which it starts.
    pub line: usize,
    /// Row `x` is `y ↦ x*y`.
    pub table: Table,
    /// What the file calls its elements.
    pub labels: Labels,
    /// How it was read.
    pub taken: Taken,
    /// If the diagonal's order was guessed: the law that it breaks in the order of its labels.
    pub as_written: Option<Box<BrokenLaw>>,
}

/// How a table was read.
#[derive(Clone, Copy, Debug)]
pub struct Taken {
    /// The convention that the file is taken to use.
    pub convention: Convention,
    /// Whether the other convention gives a rack too, and none was chosen.
    pub convention_guessed: bool,
    /// Whether its rows would be a rack as cycles too.
    pub may_be_cycles: bool,
    /// The order of its rows and columns.
    pub order: Order,
    /// Whether that is the diagonal's, and was not chosen.
    pub order_guessed: bool,
    /// Whether the first row and column were taken as a header, though they could be entries.
    pub header_guessed: bool,
    /// Whether cycles that do not name the point 0 were taken to count from it.
    pub zero_guessed: bool,
}

/// A table from a file that is a rack, and may be a quandle.
pub struct FoundRack {
    /// The rack, in the left convention.
    pub rack: Rack,
    /// What the file calls its elements.
    pub labels: Labels,
    /// How it was read.
    pub taken: Taken,
}

impl Unoriented {
    /// The number of its elements.
    pub fn size(&self) -> usize {
        self.written.table.size()
    }

    /// Finds its convention, and turns it into the left one.
    pub fn oriented(self) -> Found {
        let written = self.written;
        let oriented = written.oriented(self.options.convention);
        let taken = Taken {
            convention: oriented.convention,
            convention_guessed: oriented.is_guess,
            may_be_cycles: written.may_be_cycles(),
            order: written.order,
            order_guessed: written.order == Order::Diagonal && self.options.order.is_none(),
            header_guessed: written.header_guessed,
            zero_guessed: written.zero_guessed,
        };
        let as_written = written
            .plain_reading
            .and_then(|plain| broken_as_written(*plain, taken.convention));
        Found {
            number: self.number,
            line: written.line,
            table: oriented.table,
            labels: written.labels,
            taken,
            as_written: as_written.map(Box::new),
        }
    }
}

fn broken_as_written(plain: PlainReading, convention: Convention) -> Option<BrokenLaw> {
    let table = match convention {
        Convention::Right => plain.table.transposed(),
        Convention::Left | Convention::Translations => plain.table,
    };
    let violation = Rack::new(table).err()?;
    Some(BrokenLaw::new(violation, convention, &plain.labels))
}

impl Taken {
    /// What was guessed, a clause for each.
    pub fn guess_clauses(&self) -> Vec<&'static str> {
        let mut clauses = Vec::new();
        if self.convention_guessed {
            clauses.push("the convention was guessed");
        }
        if self.order_guessed {
            clauses.push("the order was guessed from the diagonal (as written, it is no rack)");
        }
        if self.header_guessed {
            clauses.push("the first row and column were guessed to be a header");
        }
        if self.zero_guessed {
            clauses.push("the points were guessed to count from 0");
        }
        clauses
    }

    /// What a verdict must say of each guess, with a semicolon before each.
    pub fn guesses(&self) -> String {
        let clauses = self.guess_clauses();
        clauses.iter().flat_map(|clause| ["; ", clause]).collect()
    }
}

impl Found {
    /// A table in the left convention that comes from no file.
    pub fn plain(table: Table) -> Self {
        let taken = Taken {
            convention: Convention::Left,
            convention_guessed: false,
            may_be_cycles: false,
            order: Order::Plain,
            order_guessed: false,
            header_guessed: false,
            zero_guessed: false,
        };
        Self {
            number: 1,
            line: 1,
            table,
            labels: Labels::From(0),
            taken,
            as_written: None,
        }
    }

    /// Refuses a table that is no rack, as a fault of the source with this name.
    pub fn rack(self, name: &SourceName) -> Result<FoundRack> {
        match Rack::new(self.table) {
            Ok(rack) => Ok(FoundRack {
                rack,
                labels: self.labels,
                taken: self.taken,
            }),
            Err(violation) => Err(name.refusal(format!(
                "line {}: the table is not a quandle, nor a rack: {}{}",
                self.line,
                BrokenLaw::new(violation, self.taken.convention, &self.labels).text,
                self.taken.guesses()
            ))),
        }
    }
}
