//! Users' files of tables, read in batches and worked on in parallel.

use crate::failure::{Failure, Result, note};
use medial_core::Table;
use medial_formats::{Convention, Item, Labels, Oriented, Reader, Written};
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
    pub convention: Convention,
}

pub struct Source {
    /// For messages.
    pub name: String,
    bytes: Box<dyn Read + Send>,
}

pub fn refusal(name: &str, reason: impl Display) -> Failure {
    Failure::Input(format!("{name}: {reason}"))
}

impl Source {
    pub fn open(path: &Path) -> Result<Self> {
        if path == Path::new("-") {
            return Ok(Self { name: "standard input".into(), bytes: Box::new(std::io::stdin()) });
        }
        let name = path.display().to_string().replace(char::is_control, "?");
        let file = std::fs::File::open(path).map_err(|error| refusal(&name, format!("cannot open it: {error}")))?;
        Ok(Self { name, bytes: Box::new(file) })
    }

    pub fn text(self) -> Result<impl Read> {
        medial_formats::decoded(self.bytes).map_err(|error| refusal(&self.name, error))
    }

    /// Gives `finish` what `work` makes of each table, in order. The tables before an error are finished first.
    /// With `announce`, it says on standard error when a table is not read as `left`.
    pub fn for_each<T: Send>(
        self,
        asked: Option<Convention>,
        announce: bool,
        work: impl Fn(Found) -> T + Sync,
        mut finish: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        let mut reader = Reader::new(self.bytes).map_err(|error| refusal(&self.name, error))?;
        let mut remarks = Remarks { name: &self.name, asked, announce, said: Vec::new() };
        let (mut batch, mut before) = (Batch::read(&mut reader, &self.name), 0);
        loop {
            let Batch { tables, ending } = batch;
            let one = |(i, written): (usize, Written)| {
                let Oriented { table, convention, latin } = written.oriented(asked.unwrap_or(Convention::Left));
                let (number, Written { line, labels, .. }) = (before + i + 1, written);
                (line, convention, latin, work(Found { number, line, table, labels, convention }))
            };
            let (done, next): (Vec<_>, _) = rayon::join(
                || tables.into_par_iter().enumerate().map(one).collect(),
                || ending.is_none().then(|| Batch::read(&mut reader, &self.name)),
            );
            before += done.len();
            for (line, convention, latin, outcome) in done {
                remarks.on(line, convention, latin);
                finish(outcome)?;
            }
            match next {
                Some(next) => batch = next,
                None => return ending.unwrap_or(Ok(())),
            }
        }
    }
}

struct Batch {
    tables: Vec<Written>,
    ending: Option<Result<()>>,
}

impl Batch {
    fn read(reader: &mut Reader, name: &str) -> Self {
        let (mut batch, mut entries) = (Self { tables: Vec::new(), ending: None }, 0);
        while batch.ending.is_none() && entries < BATCH {
            match reader.next() {
                Some(Ok(Item::Table(written))) => {
                    entries += written.table.size().pow(2) + 32;
                    batch.tables.push(written);
                }
                Some(Ok(Item::Warning(warning))) => note(format!("warning: {name}: {warning}")),
                Some(Err(error)) => batch.ending = Some(Err(refusal(name, error))),
                None => batch.ending = Some(Ok(())),
            }
        }
        batch
    }
}

/// Says which convention was taken, once for each way of taking it.
struct Remarks<'a> {
    name: &'a str,
    asked: Option<Convention>,
    announce: bool,
    said: Vec<(Convention, bool)>,
}

impl Remarks<'_> {
    fn on(&mut self, line: usize, taken: Convention, latin: bool) {
        if self.said.contains(&(taken, latin)) {
            return;
        }
        self.said.push((taken, latin));
        let (kind, remark) = match (self.asked, taken) {
            (None, _) if latin => (
                "warning",
                "a latin table reads both ways; taking the left convention (--convention chooses)".to_owned(),
            ),
            (_, Convention::Translations) if self.announce => ("note", "read as a list of translations".into()),
            (Some(asked), Convention::Left | Convention::Right) if asked != taken => {
                ("warning", format!("read in the {taken} convention, since the {asked} one gives no permutations"))
            }
            (_, Convention::Right) if self.announce => ("note", "read in the right convention".into()),
            _ => return,
        };
        note(format!("{kind}: {}: line {line}, and any like it: {remark}", self.name));
    }
}
