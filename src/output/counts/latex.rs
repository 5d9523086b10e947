//! Counts as LaTeX that fits the pages of a plain `article`. Lengths are in hundredths of a point,
//! in its 10 pt font.

use super::layout::{Block, Line, Medium};
use medial_library::{Answer, By};
use std::io::{self, Write};
use std::ops::Range;

/// The room is `\textwidth`. The gap and the margins are each twice `\tabcolsep`.
const PAGE: Medium = Medium {
    room: 34_500,
    gap: 1200,
    margins: 1200,
    width_of,
    folds: true,
};
const PARAGRAPH_INDENT: usize = 1500;
/// `\textheight` is 550 pt, and a row 12 pt.
const ROWS_ON_A_PAGE: usize = 45;

/// The widths of `a` to `z` in Computer Modern.
const LETTERS: [usize; 26] = [
    500, 556, 445, 556, 445, 306, 500, 556, 278, 306, 528, 278, 834, 556, 500, 556, 528, 392, 395,
    389, 556, 528, 723, 528, 528, 445,
];

/// Whether the text is a fibre tuple, or part of one.
fn is_fibres(text: &str) -> bool {
    text.starts_with('Z')
        && text
            .chars()
            .all(|c| c.is_ascii_digit() || "Zx,".contains(c))
}

fn width_of(text: &str) -> usize {
    if is_fibres(text) {
        text.chars().map(width_in_fibres).sum()
    } else {
        text.chars().map(width_in_text).sum()
    }
}

/// As [`typeset_fibres`] sets it: an `x` is a times sign with its spaces, and a digit a subscript.
fn width_in_fibres(c: char) -> usize {
    match c {
        'Z' => 717,
        'x' => 1223,
        ',' => 445,
        _ => 399,
    }
}

fn width_in_text(c: char) -> usize {
    match c {
        'a'..='z' => LETTERS[c as usize - 'a' as usize],
        '0'..='9' => 500,
        '-' | ' ' | ',' => 334,
        _ => 1030,
    }
}

/// A tuple that is continued on the next line ends with a comma.
fn typeset_fibres(text: &str) -> String {
    let tuple = text.strip_suffix(',').unwrap_or(text);
    let comma = &text[tuple.len()..];
    let groups = tuple
        .replace('Z', "\\mathbb{Z}_{")
        .replace('x', "}\\times")
        .replace(',', "},");
    format!("${groups}}}{comma}$")
}

fn typeset(text: &str) -> String {
    if is_fibres(text) {
        return typeset_fibres(text);
    }
    let mut escaped = String::new();
    for c in text.chars() {
        match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => escaped.extend(['\\', c]),
            '\\' => escaped += "$\\backslash$",
            '^' | '~' => escaped.extend(['\\', c, '{', '}']),
            // The text font has other signs in these places; and `\\` would take a `*` or `[` after
            // it as its own.
            '<' | '>' | '|' | '*' | '[' | ']' => escaped.extend(['$', c, '$']),
            _ => escaped.push(c),
        }
    }
    escaped
}

fn is_long(block: &Block) -> bool {
    match block {
        Block::Grid { rows, .. } => rows.len() > ROWS_ON_A_PAGE,
        Block::Stack { .. } => true,
    }
}

pub fn write(out: &mut impl Write, answer: &Answer) -> io::Result<()> {
    let blocks = PAGE.blocks(answer);
    if answer.by == By::Fibres {
        writeln!(out, "% \\usepackage{{amsfonts}}")?;
    }
    if blocks.iter().any(is_long) {
        writeln!(out, "% \\usepackage{{longtable}}")?;
    }
    for (i, block) in blocks.iter().enumerate() {
        if i > 0 {
            writeln!(out, "\n\\medskip")?;
        }
        match block {
            Block::Grid { rows, text_columns } => {
                write_grid(out, rows, text_columns, is_long(block))?
            }
            Block::Stack { heading, lines } => write_stack(out, heading, lines)?,
        }
    }
    Ok(())
}

fn write_grid(
    out: &mut impl Write,
    rows: &[Vec<String>],
    text_columns: &Range<usize>,
    is_long: bool,
) -> io::Result<()> {
    let environment = if is_long { "longtable" } else { "tabular" };
    let alignment = |column| {
        if text_columns.contains(&column) {
            'l'
        } else {
            'r'
        }
    };
    let alignments: String = (0..rows[0].len()).map(alignment).collect();
    if !is_long && PAGE.grid_width(rows) + PARAGRAPH_INDENT > PAGE.room {
        writeln!(out, "\\noindent")?;
    }
    writeln!(out, "\\begin{{{environment}}}{{{alignments}}}\n\\hline")?;
    write_row(out, &rows[0])?;
    writeln!(out, "\\hline")?;
    if is_long {
        writeln!(out, "\\endhead")?;
    }
    for row in &rows[1..] {
        write_row(out, row)?;
    }
    writeln!(out, "\\hline\n\\end{{{environment}}}")
}

fn write_row(out: &mut impl Write, row: &[String]) -> io::Result<()> {
    let cells: Vec<String> = row.iter().map(|cell| typeset(cell)).collect();
    writeln!(out, "{} \\\\", cells.join(" & "))
}

/// Each line of a long count is a row, so that a page may end within it. The heading is repeated on
/// the next.
fn write_stack(out: &mut impl Write, heading: &[String], lines: &[Line]) -> io::Result<()> {
    // A row across both columns has no width of its own, or `longtable` would need a second run to
    // place it.
    let across = |text: &str| format!("\\makebox[0pt][l]{{{}}} & \\\\", typeset(text));
    writeln!(
        out,
        "{{\\setlength{{\\LTleft}}{{0pt}}\\setlength{{\\LTright}}{{0pt}}"
    )?;
    writeln!(
        out,
        "\\begin{{longtable}}{{l@{{\\extracolsep{{\\fill}}}}r}}\n\\hline"
    )?;
    for part in heading {
        writeln!(out, "{}", across(part))?;
    }
    writeln!(out, "\\hline\n\\endhead")?;
    for line in lines {
        match line {
            Line::Pair(pair) => writeln!(out, "{} & {} \\\\", typeset(&pair.label), pair.count)?,
            Line::Part(part) => writeln!(out, "{}", across(part))?,
        }
    }
    writeln!(out, "\\hline\n\\end{{longtable}}}}")
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_name_stays_text() {
        assert_eq!(
            super::typeset(r"x*(x\y_1) #%&{^"),
            r"x$*$(x$\backslash$y\_1) \#\%\&\{\^{}"
        );
    }
}
