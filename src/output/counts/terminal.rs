//! Counts as aligned text, within the width of the terminal.

use super::layout::{Block, LabelledCount, Line, Medium};
use crate::output::write_aligned;
use medial_library::Answer;
use std::io::{self, Write};

const WIDTH_OF_A_FILE: usize = 80;

/// The terminal's width or `$COLUMNS`, whichever is less.
fn width() -> Option<usize> {
    let columns = std::env::var("COLUMNS").ok();
    let asked = columns.and_then(|columns| columns.trim().parse().ok());
    let measured = terminal_size::terminal_size_of(io::stdout());
    let measured = measured.map(|(terminal_size::Width(width), _)| usize::from(width));
    let known = [measured, asked].into_iter().flatten();
    known.filter(|&width| width > 0).min()
}

pub fn write(out: &mut impl Write, answer: &Answer) -> io::Result<()> {
    let width = width();
    let medium = Medium {
        room: width.unwrap_or(WIDTH_OF_A_FILE),
        gap: 2,
        margins: 0,
        width_of: |text| text.chars().count(),
        // A file or a pipe has no edge, and keeps each count on one line.
        folds: width.is_some(),
    };
    for (i, block) in medium.blocks(answer).iter().enumerate() {
        if i > 0 {
            writeln!(out)?;
        }
        match block {
            Block::Grid { rows, text_columns } => write_aligned(out, rows, text_columns.clone())?,
            Block::Stack { heading, lines } => write_stack(out, heading, lines)?,
        }
    }
    Ok(())
}

fn write_stack(out: &mut impl Write, heading: &[String], lines: &[Line]) -> io::Result<()> {
    let mut label_width = 0;
    let mut count_width = 0;
    for line in lines {
        if let Line::Pair(pair) = line {
            label_width = label_width.max(pair.label.chars().count());
            count_width = count_width.max(pair.count.len());
        }
    }
    writeln!(out, "{}", heading.join("\n"))?;
    for line in lines {
        match line {
            Line::Pair(LabelledCount { label, count }) => {
                writeln!(out, "{label:<label_width$}  {count:>count_width$}")?;
            }
            Line::Part(part) => writeln!(out, "{part}")?,
        }
    }
    Ok(())
}
