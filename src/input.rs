//! Users' files of tables, read in batches and worked on in parallel.

use crate::arguments::Reading;
use crate::failure::{Failure, Result};
use crate::output::remarks::{Audience, Remarks, Summary, on_standard_error};
use crate::output::report::broken_law;
use medial_core::{Rack, Table, Violation};
use medial_formats::{Convention, Labels, Order, Oriented, PlainReading, Reader, Written};
use rayon::prelude::*;
use std::fmt::Display;
use std::io::Read;
use std::path::Path;

/// A batch ends after about this many entries, each table counting for some more.
const BATCH: usize = 1 << 17;

/// A table from a file, in the left convention.
pub struct Found {
    /// Its place in the file, from 1.
    pub number: usize,
    pub line: usize,
    pub table: Table,
    pub labels: Labels,
    pub taken: Taken,
    /// The other reading, if the diagonal's order was guessed.
    pub as_written: Option<Box<AsWritten>>,
}

/// Why a table is no rack with its rows and columns in the order of their labels.
pub struct AsWritten {
    pub violation: Violation,
    pub convention: Convention,
    pub labels: Labels,
}

impl AsWritten {
    fn of(plain: PlainReading, convention: Convention) -> Option<Self> {
        let table = match convention {
            Convention::Right => plain.table.transposed(),
            Convention::Left | Convention::Translations => plain.table,
        };
        Some(Self {
            violation: Rack::new(table).err()?,
            convention,
            labels: plain.labels,
        })
    }
}

/// How a table was read.
#[derive(Clone, Copy)]
pub struct Taken {
    pub convention: Convention,
    pub convention_guessed: bool,
    pub may_be_cycles: bool,
    pub order: Order,
    pub order_guessed: bool,
    pub header_guessed: bool,
    pub zero_guessed: bool,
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

/// A table from a file that is a rack, and may be a quandle.
pub struct Given {
    pub rack: Rack,
    pub labels: Labels,
    pub taken: Taken,
}

impl Found {
    /// Refuses any other table of the file that has this name.
    pub fn rack(self, name: &str) -> Result<Given> {
        let Self {
            line,
            table,
            labels,
            taken,
            ..
        } = self;
        match Rack::new(table) {
            Ok(rack) => Ok(Given {
                rack,
                labels,
                taken,
            }),
            Err(violation) => {
                let (_, _, how) = broken_law(violation, taken.convention, &labels);
                let guesses = taken.guesses();
                Err(refusal(
                    name,
                    format!("line {line}: the table is not a quandle, nor a rack: {how}{guesses}"),
                ))
            }
        }
    }

    /// A table that comes from no file.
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

    pub(crate) fn new(number: usize, written: Written, reading: &Reading) -> Self {
        let Oriented {
            table,
            convention,
            is_guess,
        } = written.oriented(reading.convention());
        let taken = Taken {
            convention,
            convention_guessed: is_guess,
            may_be_cycles: written.may_be_cycles(),
            order: written.order,
            order_guessed: written.order == Order::Diagonal && reading.order().is_none(),
            header_guessed: written.header_guessed,
            zero_guessed: written.zero_guessed,
        };
        let as_written = written
            .plain_reading
            .and_then(|plain| AsWritten::of(*plain, convention));
        Self {
            number,
            line: written.line,
            table,
            labels: written.labels,
            taken,
            as_written: as_written.map(Box::new),
        }
    }
}

pub struct Source {
    /// For messages.
    pub name: String,
    pub bytes: Box<dyn Read + Send>,
}

pub fn refusal(name: &str, reason: impl Display) -> Failure {
    Failure::Input(format!("{name}: {reason}"))
}

impl Source {
    pub fn open(path: &Path) -> Result<Self> {
        if path == Path::new("-") {
            return Ok(Self {
                name: "standard input".into(),
                bytes: Box::new(std::io::stdin()),
            });
        }
        let name = path.display().to_string().replace(char::is_control, "?");
        let file = std::fs::File::open(path)
            .map_err(|error| refusal(&name, format!("cannot open it: {error}")))?;
        Ok(Self {
            name,
            bytes: Box::new(file),
        })
    }

    pub fn text(self) -> Result<impl Read> {
        medial_formats::decoded(self.bytes).map_err(|error| refusal(&self.name, error))
    }

    /// Gives `finish` what `work` makes of each table, in order. The tables before an error are finished first.
    pub fn for_each<T: Send>(
        self,
        reading: &Reading,
        audience: Audience,
        work: impl Fn(Found) -> T + Sync,
        mut finish: impl FnMut(T) -> Result<()>,
    ) -> Result<Summary> {
        let mut reader =
            Reader::new(self.bytes, reading.order()).map_err(|error| refusal(&self.name, error))?;
        let mut remarks = Remarks::new(&self.name, reading, audience, Box::new(on_standard_error));
        let (mut batch, mut before) = (Batch::read(&mut reader, &mut remarks), 0);
        loop {
            let Batch { tables, ending } = batch;
            let one = |(i, written): (usize, Written)| {
                let found = Found::new(before + i + 1, written, reading);
                (found.line, found.taken, work(found))
            };
            let (done, next): (Vec<_>, _) = rayon::join(
                || tables.into_par_iter().enumerate().map(one).collect(),
                || {
                    ending
                        .is_none()
                        .then(|| Batch::read(&mut reader, &mut remarks))
                },
            );
            before += done.len();
            for (line, taken, outcome) in done {
                remarks.on_table(line, taken);
                finish(outcome)?;
            }
            match (next, ending) {
                (Some(next), _) => batch = next,
                (None, Some(Err(error))) => return Err(refusal(&self.name, error)),
                (None, _) => return Ok(remarks.summary()),
            }
        }
    }
}

struct Batch {
    tables: Vec<Written>,
    ending: Option<std::result::Result<(), medial_formats::Error>>,
}

impl Batch {
    fn read(reader: &mut Reader, remarks: &mut Remarks) -> Self {
        let (mut batch, mut entries) = (
            Self {
                tables: Vec::new(),
                ending: None,
            },
            0,
        );
        while batch.ending.is_none() && entries < BATCH {
            match reader.next() {
                Some(Ok(item)) => {
                    if let Some(written) = remarks.on_item(item) {
                        entries += written.table.size().pow(2) + 32;
                        batch.tables.push(written);
                    }
                }
                Some(Err(error)) => batch.ending = Some(Err(error)),
                None => batch.ending = Some(Ok(())),
            }
        }
        batch
    }
}
