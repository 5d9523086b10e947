//! Counts, in the six formats.

use super::{latex, size_list, terminal};
use crate::failure::{Failure, Result, note};
use medial_coordinator::{Answer, Entry};
use medial_core::jobs::By;
use std::io::{self, Write};

/// A spreadsheet keeps this many digits of a number.
const SPREADSHEET_DIGITS: u32 = 15;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Table,
    Tsv,
    Csv,
    Json,
    Latex,
    Bfile,
}

impl Format {
    pub fn check(self, classes: usize, by: By) -> Result<()> {
        if self == Self::Bfile && (classes > 1 || by != By::Size) {
            return Err(Failure::Input(
                "a b-file holds one class by size: name one with --class, and leave out --by"
                    .into(),
            ));
        }
        Ok(())
    }
}

pub fn write(out: &mut impl Write, answer: &Answer, format: Format) -> io::Result<()> {
    match format {
        Format::Table => terminal::write(out, answer),
        Format::Tsv => {
            records(answer).try_for_each(|record| writeln!(out, "{}", record.join("\t")))
        }
        Format::Csv => write_csv(out, answer),
        Format::Json => write_json(out, answer),
        Format::Latex => latex::write(out, answer),
        Format::Bfile => write_bfile(out, answer),
    }
}

/// The header, then a record for each count.
pub(super) fn records(answer: &Answer) -> impl Iterator<Item = Vec<String>> {
    let part = [(By::Orbits, "orbits"), (By::Fibres, "fibres")]
        .into_iter()
        .find(|(by, _)| *by == answer.by)
        .map(|(_, name)| name);
    let header = ["size", "class"]
        .into_iter()
        .chain(part)
        .chain(["count"])
        .map(String::from)
        .collect();
    let record = |Entry { size, class, row }: &Entry| {
        let part = row
            .orbits
            .map(|orbits| orbits.to_string())
            .or(row.fibres.as_ref().map(ToString::to_string));
        [size.to_string(), class.to_string()]
            .into_iter()
            .chain(part)
            .chain([row.count.to_string()])
            .collect()
    };
    std::iter::once(header).chain(answer.entries.iter().map(record))
}

fn write_csv(out: &mut impl Write, answer: &Answer) -> io::Result<()> {
    let quoted = |cell: &String| {
        if cell.contains(',') {
            format!("\"{cell}\"")
        } else {
            cell.clone()
        }
    };
    for record in records(answer) {
        writeln!(
            out,
            "{}",
            record.iter().map(quoted).collect::<Vec<String>>().join(",")
        )?;
    }
    out.flush()?;
    let least_rounded = 10u64.pow(SPREADSHEET_DIGITS).into();
    if answer
        .entries
        .iter()
        .any(|entry| entry.row.count >= least_rounded)
    {
        note(format!(
            "note: a spreadsheet rounds past {SPREADSHEET_DIGITS} digits; import the count column as text"
        ));
    }
    Ok(())
}

fn write_bfile(out: &mut impl Write, answer: &Answer) -> io::Result<()> {
    answer
        .entries
        .iter()
        .try_for_each(|entry| writeln!(out, "{} {}", entry.size, entry.row.count))?;
    out.flush()?;
    let missing: Vec<usize> = answer
        .entries
        .windows(2)
        .flat_map(|pair| pair[0].size + 1..pair[1].size)
        .collect();
    if !missing.is_empty() {
        note(format!(
            "warning: a b-file must have no gaps, and this one lacks {}",
            size_list(&missing)
        ));
    }
    Ok(())
}

#[derive(serde::Serialize)]
struct Record {
    size: usize,
    class: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    orbits: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fibres: Option<String>,
    count: String,
}

fn write_json(out: &mut impl Write, answer: &Answer) -> io::Result<()> {
    write!(out, "[")?;
    for (i, Entry { size, class, row }) in answer.entries.iter().enumerate() {
        let fibres = row.fibres.as_ref().map(ToString::to_string);
        let record = Record {
            size: *size,
            class: class.to_string(),
            orbits: row.orbits,
            fibres,
            count: row.count.to_string(),
        };
        write!(
            out,
            "{}\n  {}",
            if i == 0 { "" } else { "," },
            serde_json::to_string(&record)?
        )?;
    }
    writeln!(out, "\n]")
}
