//! Counts for other programs: TSV, CSV, JSON and the b-files of the OEIS.

use super::records::records;
use crate::failure::note;
use crate::output::size_list;
use medial_core::BigUint;
use medial_library::Answer;
use std::io::{self, Write};

/// A spreadsheet keeps this many digits of a number.
const SPREADSHEET_DIGITS: u32 = 15;

pub fn write_tsv(out: &mut impl Write, answer: &Answer) -> io::Result<()> {
    for record in records(answer) {
        writeln!(out, "{}", record.join("\t"))?;
    }
    Ok(())
}

pub fn write_csv(out: &mut impl Write, answer: &Answer) -> io::Result<()> {
    for mut record in records(answer) {
        // Only a fibre tuple has commas, and no cell has a quotation mark.
        for cell in record.iter_mut().filter(|cell| cell.contains(',')) {
            *cell = format!("\"{cell}\"");
        }
        writeln!(out, "{}", record.join(","))?;
    }
    out.flush()?;
    let least_rounded = BigUint::from(10u64.pow(SPREADSHEET_DIGITS));
    let mut counts = answer.entries.iter().map(|entry| &entry.row.count);
    if counts.any(|count| *count >= least_rounded) {
        note(format!(
            "note: a spreadsheet rounds past {SPREADSHEET_DIGITS} digits; \
             import the count column as text"
        ));
    }
    Ok(())
}

pub fn write_bfile(out: &mut impl Write, answer: &Answer) -> io::Result<()> {
    for entry in &answer.entries {
        writeln!(out, "{} {}", entry.size, entry.row.count)?;
    }
    out.flush()?;
    let mut missing = Vec::new();
    for pair in answer.entries.windows(2) {
        missing.extend(pair[0].size + 1..pair[1].size);
    }
    if !missing.is_empty() {
        note(format!(
            "warning: a b-file must have no gaps, and this one lacks {}",
            size_list(&missing)
        ));
    }
    Ok(())
}

#[derive(serde::Serialize)]
struct JsonRecord {
    size: usize,
    class: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    orbits: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fibres: Option<String>,
    /// A string, since many readers round a large number.
    count: String,
}

pub fn write_json(out: &mut impl Write, answer: &Answer) -> io::Result<()> {
    write!(out, "[")?;
    for (i, entry) in answer.entries.iter().enumerate() {
        let record = JsonRecord {
            size: entry.size,
            class: entry.class.to_string(),
            orbits: entry.row.orbits,
            fibres: entry.row.fibres.as_ref().map(ToString::to_string),
            count: entry.row.count.to_string(),
        };
        let comma = if i == 0 { "" } else { "," };
        write!(out, "{comma}\n  {}", serde_json::to_string(&record)?)?;
    }
    writeln!(out, "\n]")
}
