//! Counts, in the six formats.

mod data;
mod latex;
mod layout;
mod records;
mod terminal;

use crate::failure::{Failure, Result};
use medial_library::{Answer, By};
use std::io::{self, Write};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum CountFormat {
    Table,
    Tsv,
    Csv,
    Json,
    Latex,
    Bfile,
}

impl CountFormat {
    /// Refuses counts that it cannot hold.
    pub fn check(self, classes: usize, by: By) -> Result<()> {
        if self == Self::Bfile && (classes > 1 || by != By::Size) {
            let message =
                "a b-file holds one class by size: name one with --class, and leave out --by";
            return Err(Failure::Input(message.into()));
        }
        Ok(())
    }
}

pub fn write(out: &mut impl Write, answer: &Answer, format: CountFormat) -> io::Result<()> {
    match format {
        CountFormat::Table => terminal::write(out, answer),
        CountFormat::Tsv => data::write_tsv(out, answer),
        CountFormat::Csv => data::write_csv(out, answer),
        CountFormat::Json => data::write_json(out, answer),
        CountFormat::Latex => latex::write(out, answer),
        CountFormat::Bfile => data::write_bfile(out, answer),
    }
}
