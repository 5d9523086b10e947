//! The commands as values, for a binding. Each takes a command's own arguments, so it has the same spellings and errors.

pub use crate::failure::{Failure, Result};
pub use crate::input::{Found, Given, Source};
pub use crate::output::report::{Report, Verdict, broken_law};

use crate::arguments::{Command, Reading};
use crate::commands::{count, make};
use crate::input::refusal;
use crate::output::remarks::{Audience, Gravity, Remarks};
use medial_coordinator::{Answer, Controls, Request, Run};
use medial_core::{Draws, Listing, Meshes, Shard, Structure};
use medial_formats::Reader;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, channel};
use tracing::level_filters::LevelFilter;

fn parse(command: &str, arguments: Vec<OsString>) -> Result<Command> {
    crate::parse(
        ["medial", command]
            .into_iter()
            .map(OsString::from)
            .chain(arguments)
            .collect(),
    )
}

/// `medial count`.
pub struct Count {
    pub request: Request,
    pub database: Option<PathBuf>,
    pub threads: usize,
}

impl Count {
    pub fn parse(arguments: Vec<OsString>) -> Result<Self> {
        let Command::Count(arguments) = parse("count", arguments)? else {
            unreachable!()
        };
        let request = count::request(
            &arguments.question,
            arguments.question.selection.choices.setting()?,
        )?;
        Ok(Self {
            request,
            threads: arguments.threads.count(),
            database: arguments.db,
        })
    }

    /// It fails unless every count is complete.
    pub fn run(&self, controls: &Controls) -> Result<Answer> {
        crate::start_logging(LevelFilter::WARN);
        let outcome = Run::open(&self.request, self.database.as_deref())?.locally(
            self.threads,
            controls,
            |_| {},
        )?;
        let answer = outcome.answer.filter(|answer| answer.unfinished.is_empty());
        answer.ok_or_else(|| {
            let (done, total) = (outcome.jobs_done, outcome.jobs_total);
            Failure::Other(format!(
                "ended with {done} of {total} jobs done. {}",
                outcome.set_aside.join(". ")
            ))
        })
    }
}

/// `medial list`.
#[derive(Clone)]
pub struct List {
    listing: Listing,
    structure: Structure,
    shard: Shard,
}

impl List {
    pub fn parse(arguments: Vec<OsString>) -> Result<Self> {
        let Command::List(arguments) = parse("list", arguments)? else {
            unreachable!()
        };
        let family = arguments
            .choices
            .setting()?
            .family
            .in_class(arguments.class);
        let listing = Listing::of(arguments.size, family, arguments.fibres)?;
        Ok(Self {
            listing,
            structure: family.structure(),
            shard: arguments.shard.unwrap_or(Shard::WHOLE),
        })
    }

    pub fn meshes(&self) -> Meshes {
        self.listing.meshes(self.shard)
    }

    /// Compares the length of the finished list with the Burnside count.
    pub fn check(&self, listed: u64) -> Result<()> {
        make::compare_with_count(
            listed,
            &self.listing.count()?,
            self.shard,
            &self.structure.to_string(),
        )
        .map(drop)
    }
}

/// `medial random`.
pub struct Random {
    pub draws: std::iter::Take<Draws>,
    pub seed: u64,
}

impl Random {
    /// It counts the class first, which can take a second.
    pub fn parse(arguments: Vec<OsString>) -> Result<Self> {
        let Command::Random(arguments) = parse("random", arguments)? else {
            unreachable!()
        };
        let (family, seed) = (
            arguments
                .choices
                .setting()?
                .family
                .in_class(arguments.class),
            arguments.seed_or_clock(),
        );
        Ok(Self {
            draws: Draws::new(arguments.size, family, arguments.fibres, seed)?
                .take(arguments.count),
            seed,
        })
    }
}

/// The tables of a file, one at a time.
pub struct Tables {
    pub name: String,
    reading: Reading,
    reader: Reader<'static>,
    remarks: Remarks,
    warnings: Receiver<String>,
    read: usize,
}

impl Tables {
    /// `flags` are those of `medial inspect` that say how to read.
    pub fn new(Source { name, bytes }: Source, mut flags: Vec<OsString>) -> Result<Self> {
        flags.push("-".into());
        let Command::Inspect(arguments) = parse("inspect", flags)? else {
            unreachable!()
        };
        let (reading, (sender, warnings)) = (arguments.reading, channel());
        let listener = move |gravity, text| {
            if gravity != Gravity::Note {
                let _ = sender.send(text);
            }
        };
        let remarks = Remarks::new(&name, &reading, Audience::Tables, Box::new(listener));
        let reader = Reader::new(bytes, reading.order()).map_err(|error| refusal(&name, error))?;
        Ok(Self {
            name,
            reading,
            reader,
            remarks,
            warnings,
            read: 0,
        })
    }

    /// What was guessed or passed over since the last call.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.try_iter().collect()
    }
}

impl Iterator for Tables {
    type Item = Result<Found>;

    fn next(&mut self) -> Option<Result<Found>> {
        loop {
            let item = match self.reader.next()? {
                Ok(item) => item,
                Err(error) => return Some(Err(refusal(&self.name, error))),
            };
            if let Some(written) = self.remarks.on_item(item) {
                self.read += 1;
                let found = Found::new(self.read, written, &self.reading);
                self.remarks.on_table(found.line, found.taken);
                return Some(Ok(found));
            }
        }
    }
}
