//! Printing results.

pub mod counts;
pub mod estimate;
pub mod quandles;
pub mod report;
pub mod status;

pub use medial_library::run::shell::size_list;

use crate::failure::Result;
use std::io::{self, BufWriter, StdoutLock, Write};
use std::ops::Range;

pub type Out = BufWriter<StdoutLock<'static>>;

pub fn stdout() -> Out {
    BufWriter::with_capacity(1 << 16, io::stdout().lock())
}

pub fn print(write: impl FnOnce(&mut Out) -> io::Result<()>) -> Result<()> {
    let mut out = stdout();
    write(&mut out)?;
    Ok(out.flush()?)
}

/// Lines up cells: those of the text columns on the left, and the others on the right.
pub fn write_aligned(
    out: &mut impl Write,
    rows: &[Vec<String>],
    text_columns: Range<usize>,
) -> io::Result<()> {
    let mut widths = vec![0; rows.first().map_or(0, Vec::len)];
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.chars().count().max(*width);
        }
    }
    for row in rows {
        let mut padded = Vec::new();
        for (column, (cell, &width)) in row.iter().zip(&widths).enumerate() {
            padded.push(if text_columns.contains(&column) {
                format!("{cell:<width$}")
            } else {
                format!("{cell:>width$}")
            });
        }
        writeln!(out, "{}", padded.join("  ").trim_end())?;
    }
    Ok(())
}

/// Two digits or so, in the largest unit of which there are at least two.
pub fn rough_time(seconds: f64) -> String {
    let units = [
        (365.25 * 86_400.0, "years"),
        (86_400.0, "days"),
        (3600.0, "h"),
        (60.0, "min"),
    ];
    let fitting = units
        .into_iter()
        .find(|(length, _)| seconds >= 2.0 * length);
    let (length, unit) = fitting.unwrap_or((1.0, "s"));
    let amount = seconds / length;
    let decimals = if amount < 0.1 {
        2
    } else if amount < 10.0 {
        1
    } else {
        0
    };
    format!("{amount:.decimals$} {unit}")
}
