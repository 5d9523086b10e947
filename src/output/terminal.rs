//! Counts as aligned text, within the width of the terminal.

use super::layout::{Block, Line, Medium};
use super::write_aligned;
use medial_coordinator::Answer;
use std::io::{self, Write};

const WIDTH_OF_A_FILE: usize = 80;

fn width() -> Option<usize> {
    let asked = std::env::var("COLUMNS")
        .ok()
        .and_then(|columns| columns.trim().parse().ok());
    let measured =
        terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| usize::from(width.0));
    measured
        .into_iter()
        .chain(asked)
        .filter(|&width| width > 0)
        .min()
}

pub fn write(out: &mut impl Write, answer: &Answer) -> io::Result<()> {
    // A file or a pipe has no edge, and keeps each count on one line.
    let (width, width_of) = (width(), |text: &str| text.chars().count());
    let medium = Medium {
        room: width.unwrap_or(WIDTH_OF_A_FILE),
        gap: 2,
        margins: 0,
        width_of,
        folds: width.is_some(),
    };
    for (i, block) in medium.blocks(answer).iter().enumerate() {
        if i > 0 {
            writeln!(out)?;
        }
        match block {
            Block::Grid { rows, text } => {
                write_aligned(out, rows, |column| text.contains(&column))?
            }
            Block::Stack { heading, lines } => write_stack(out, heading, lines)?,
        }
    }
    Ok(())
}

fn write_stack(out: &mut impl Write, heading: &[String], lines: &[Line]) -> io::Result<()> {
    let (mut labels, mut counts) = (0, 0);
    for line in lines {
        if let Line::Pair(label, count) = line {
            (labels, counts) = (labels.max(label.chars().count()), counts.max(count.len()));
        }
    }
    writeln!(out, "{}", heading.join("\n"))?;
    lines.iter().try_for_each(|line| match line {
        Line::Pair(label, count) => writeln!(out, "{label:<labels$}  {count:>counts$}"),
        Line::Part(part) => writeln!(out, "{part}"),
    })
}
