//! Counts, in the six formats.

use super::write_aligned;
use crate::failure::{Failure, Result};
use medial_coordinator::{Answer, Entry};
use medial_core::jobs::By;
use std::io::{self, Write};

/// A table with more sizes than fit in this many characters goes on in another block.
const TABLE_WIDTH: usize = 110;
const LATEX_WIDTH: usize = 90;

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
                "a b-file holds one class by size: name one with --class, and leave out --by".into(),
            ));
        }
        Ok(())
    }
}

type Grid = Vec<Vec<String>>;

pub fn write(out: &mut impl Write, answer: &Answer, format: Format) -> io::Result<()> {
    let is_text = |column: usize| {
        if answer.by == By::Size { column == 0 } else { column == 1 || column == 2 && answer.by == By::Fibres }
    };
    match format {
        Format::Tsv => records(answer).try_for_each(|record| writeln!(out, "{}", record.join("\t"))),
        Format::Csv => records(answer).try_for_each(|record| {
            let quoted = |cell: &String| if cell.contains(',') { format!("\"{cell}\"") } else { cell.clone() };
            writeln!(out, "{}", record.iter().map(quoted).collect::<Vec<String>>().join(","))
        }),
        Format::Bfile => {
            answer.entries.iter().try_for_each(|entry| writeln!(out, "{} {}", entry.size, entry.row.count))
        }
        Format::Json => write_json(out, answer),
        Format::Table | Format::Latex => {
            for (i, grid) in
                grids(answer, if format == Format::Table { TABLE_WIDTH } else { LATEX_WIDTH }).iter().enumerate()
            {
                write!(out, "{}", if i == 0 { "" } else { "\n" })?;
                if format == Format::Table {
                    write_aligned(out, grid, is_text)?
                } else {
                    write_latex(out, grid, is_text)?
                }
            }
            Ok(())
        }
    }
}

/// The header, then a record for each count.
fn records(answer: &Answer) -> impl Iterator<Item = Vec<String>> {
    let part = [(By::Orbits, "orbits"), (By::Fibres, "fibres")]
        .into_iter()
        .find(|(by, _)| *by == answer.by)
        .map(|(_, name)| name);
    let header = ["size", "class"].into_iter().chain(part).chain(["count"]).map(String::from).collect();
    let record = |Entry { size, class, row }: &Entry| {
        let part = row.orbits.map(|orbits| orbits.to_string()).or(row.fibres.as_ref().map(ToString::to_string));
        [size.to_string(), class.to_string()].into_iter().chain(part).chain([row.count.to_string()]).collect()
    };
    std::iter::once(header).chain(answer.entries.iter().map(record))
}

/// Counts by size have a row for each class and a column for each size, as in the paper. Breakdowns are records.
fn grids(answer: &Answer, width: usize) -> Vec<Grid> {
    if answer.by != By::Size {
        return vec![records(answer).collect()];
    }
    let widest = |cells: &[String]| cells.iter().map(String::len).max().unwrap_or(0);
    let names: Vec<String> =
        std::iter::once("size".into()).chain(answer.classes.iter().map(ToString::to_string)).collect();
    let (mut grids, mut used): (Vec<Grid>, usize) = (Vec::new(), width);
    for entries in answer.entries.chunk_by(|a, b| a.size == b.size) {
        let counts = entries.iter().map(|entry| entry.row.count.to_string());
        let column: Vec<String> = std::iter::once(entries[0].size.to_string()).chain(counts).collect();
        used += 2 + widest(&column);
        if used > width {
            grids.push(names.iter().map(|name| vec![name.clone()]).collect());
            used = widest(&names) + 2 + widest(&column);
        }
        grids.last_mut().into_iter().flatten().zip(column).for_each(|(row, cell)| row.push(cell));
    }
    grids
}

/// No cell can hold a character that LaTeX treats specially.
fn write_latex(out: &mut impl Write, grid: &Grid, is_text: impl Fn(usize) -> bool) -> io::Result<()> {
    let columns: String = (0..grid[0].len()).map(|column| if is_text(column) { 'l' } else { 'r' }).collect();
    writeln!(out, "\\begin{{tabular}}{{{columns}}}\n\\hline")?;
    for (i, row) in grid.iter().enumerate() {
        let typeset = |cell: &String| {
            if !cell.starts_with('Z') {
                return cell.clone();
            }
            format!("${}}}$", cell.replace('Z', "\\mathbb{Z}_{").replace('x', "}\\times").replace(',', "},"))
        };
        writeln!(
            out,
            "{} \\\\{}",
            row.iter().map(typeset).collect::<Vec<String>>().join(" & "),
            if i == 0 { "\n\\hline" } else { "" }
        )?;
    }
    writeln!(out, "\\hline\n\\end{{tabular}}")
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
        let record =
            Record { size: *size, class: class.to_string(), orbits: row.orbits, fibres, count: row.count.to_string() };
        write!(out, "{}\n  {}", if i == 0 { "" } else { "," }, serde_json::to_string(&record)?)?;
    }
    writeln!(out, "\n]")
}
