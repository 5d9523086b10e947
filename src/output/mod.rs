//! Printing results.

pub mod counts;
mod latex;
mod layout;
pub mod object;
pub mod quandles;
pub mod remarks;
pub mod report;
pub mod status;
mod terminal;

use crate::failure::Result;
use std::io::{self, BufWriter, StdoutLock, Write};

pub type Out = BufWriter<StdoutLock<'static>>;

pub fn stdout() -> Out {
    BufWriter::with_capacity(1 << 16, io::stdout().lock())
}

pub fn print(write: impl FnOnce(&mut Out) -> io::Result<()>) -> Result<()> {
    let mut out = stdout();
    write(&mut out)?;
    Ok(out.flush()?)
}

/// Lines up cells. `left` says which columns are text.
pub fn write_aligned(
    out: &mut impl Write,
    rows: &[Vec<String>],
    left: impl Fn(usize) -> bool,
) -> io::Result<()> {
    let width = |column: usize| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    for row in rows {
        let pad = |(i, cell): (usize, &String)| {
            if left(i) {
                format!("{cell:<0$}", widths[i])
            } else {
                format!("{cell:>0$}", widths[i])
            }
        };
        writeln!(
            out,
            "{}",
            row.iter()
                .enumerate()
                .map(pad)
                .collect::<Vec<String>>()
                .join("  ")
                .trim_end()
        )?;
    }
    Ok(())
}

/// Two digits or so, in a fitting unit.
pub fn rough_time(seconds: f64) -> String {
    let units = [
        (365.25 * 86_400.0, "years"),
        (86_400.0, "days"),
        (3600.0, "h"),
        (60.0, "min"),
    ];
    let (length, unit) = units
        .into_iter()
        .find(|(length, _)| seconds >= 2.0 * length)
        .unwrap_or((1.0, "s"));
    let amount = seconds / length;
    format!(
        "{amount:.0$} {unit}",
        usize::from(amount < 10.0) + usize::from(amount < 0.1)
    )
}

/// `size 4`, or `sizes 1..3,7`.
pub fn size_list(sizes: &[usize]) -> String {
    let range = |run: &[usize]| {
        if run.len() == 1 {
            run[0].to_string()
        } else {
            format!("{}..{}", run[0], run[run.len() - 1])
        }
    };
    let ranges: Vec<String> = sizes.chunk_by(|a, b| a + 1 == *b).map(range).collect();
    format!(
        "size{} {}",
        if sizes.len() == 1 { "" } else { "s" },
        ranges.join(",")
    )
}
