//! The tables of a file: one at a time, or in batches that are worked on in parallel.

use super::found::{Found, Taken, Unoriented};
use super::options::ReadOptions;
use super::remarks::{Audience, Remark, Remarks, Summary};
use super::source::{Source, SourceName};
use crate::error::{Error, Result};
use medial_formats::Reader;
use rayon::prelude::*;

/// A batch ends after about this many entries.
const ENTRIES_IN_A_BATCH: usize = 1 << 17;
/// A table costs as much as this many entries beside its own.
const ENTRIES_FOR_A_TABLE: usize = 32;

/// A file that is being read.
pub struct Tables {
    name: SourceName,
    options: ReadOptions,
    reader: Reader<'static>,
    remarks: Remarks,
    tables_read: usize,
}

struct Batch {
    tables: Vec<Unoriented>,
    /// How the file ended, if this is its last batch.
    ending: Option<Result<()>>,
}

/// What was made of a table, with what the remarks on it need.
struct Worked<T> {
    line: usize,
    taken: Taken,
    outcome: T,
}

impl Tables {
    /// Starts to read. The listener hears each remark when it is made.
    pub fn open(
        source: Source,
        options: ReadOptions,
        audience: Audience,
        listener: impl Fn(Remark) + Send + 'static,
    ) -> Result<Self> {
        let name = source.name;
        let reader =
            Reader::new(source.bytes, options.order).map_err(|error| name.refusal(error))?;
        Ok(Self {
            remarks: Remarks::new(name.clone(), options, audience, Box::new(listener)),
            name,
            options,
            reader,
            tables_read: 0,
        })
    }

    /// What messages call the file.
    pub fn name(&self) -> &SourceName {
        &self.name
    }

    /// The next table. The caller orients it, on any thread, and then calls [`Tables::remark_on`].
    pub fn next_unoriented(&mut self) -> Result<Option<Unoriented>> {
        for item in &mut self.reader {
            let item = item.map_err(|error| self.name.refusal(error))?;
            if let Some(written) = self.remarks.on_item(item) {
                self.tables_read += 1;
                return Ok(Some(Unoriented {
                    number: self.tables_read,
                    written,
                    options: self.options,
                }));
            }
        }
        Ok(None)
    }

    /// Makes the remarks on how a table was read.
    pub fn remark_on(&mut self, found: &Found) {
        self.remarks.on_table(found.line, found.taken);
    }

    /// Does `work` on every table, on rayon's threads, and gives `finish` the outcomes in order.
    /// The tables before an error are finished first.
    pub fn process<T: Send, E: From<Error>>(
        mut self,
        work: impl Fn(Found) -> T + Sync,
        mut finish: impl FnMut(T) -> std::result::Result<(), E>,
    ) -> std::result::Result<Summary, E> {
        let work_on = |table: Unoriented| {
            let found = table.oriented();
            Worked {
                line: found.line,
                taken: found.taken,
                outcome: work(found),
            }
        };
        let mut upcoming = Some(self.next_batch());
        while let Some(Batch { tables, ending }) = upcoming {
            // The next batch is read while this one is worked on.
            let (done, next): (Vec<Worked<T>>, _) = rayon::join(
                || tables.into_par_iter().map(work_on).collect(),
                || ending.is_none().then(|| self.next_batch()),
            );
            for worked in done {
                self.remarks.on_table(worked.line, worked.taken);
                finish(worked.outcome)?;
            }
            ending.transpose()?;
            upcoming = next;
        }
        Ok(self.remarks.summary())
    }

    fn next_batch(&mut self) -> Batch {
        let mut batch = Batch {
            tables: Vec::new(),
            ending: None,
        };
        let mut entries = 0;
        while batch.ending.is_none() && entries < ENTRIES_IN_A_BATCH {
            match self.next_unoriented() {
                Ok(Some(table)) => {
                    entries += table.size().pow(2) + ENTRIES_FOR_A_TABLE;
                    batch.tables.push(table);
                }
                Ok(None) => batch.ending = Some(Ok(())),
                Err(error) => batch.ending = Some(Err(error)),
            }
        }
        batch
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Argument;
    use crate::reading::Hint;

    #[test]
    fn a_guess_says_which_argument_would_settle_it() {
        let tetrahedral = "[[0,2,3,1],[3,1,0,2],[1,3,2,0],[2,0,1,3]]";
        let source = Source::new("text", tetrahedral.as_bytes());
        let (sender, remarks) = std::sync::mpsc::channel();
        let listener = move |remark| sender.send(remark).unwrap();
        let tables = Tables::open(source, ReadOptions::default(), Audience::Verdicts, listener);
        let summary = tables.unwrap().process(drop, Result::Ok).unwrap();
        assert_eq!(
            summary.to_string(),
            "text: 1 table read (1 with a guess), 0 passed over."
        );
        let hints: Vec<_> = remarks.iter().map(|remark| remark.hint).collect();
        assert_eq!(hints, [Some(Hint::Choose(Argument::Convention))]);
    }
}
