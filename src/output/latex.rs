//! Counts as LaTeX that fits the pages of a plain `article`. Lengths are in hundredths of a point, in its 10 pt font.

use super::layout::{Block, Line, Medium};
use medial_coordinator::Answer;
use medial_core::jobs::By;
use std::io::{self, Write};

/// `\textwidth`, and twice `\tabcolsep`.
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
    let in_fibres = |c: char| match c {
        'Z' => 717,
        'x' => 1223,
        ',' => 445,
        _ => 399,
    };
    let in_text = |c: char| match c {
        'a'..='z' => LETTERS[c as usize - 'a' as usize],
        '0'..='9' => 500,
        '-' | ' ' | ',' => 334,
        _ => 1030,
    };
    text.chars()
        .map(if is_fibres(text) { in_fibres } else { in_text })
        .sum()
}

fn typeset(text: &str) -> String {
    if is_fibres(text) {
        let (tuple, comma) = text
            .strip_suffix(',')
            .map_or((text, ""), |tuple| (tuple, ","));
        let groups = tuple
            .replace('Z', "\\mathbb{Z}_{")
            .replace('x', "}\\times")
            .replace(',', "},");
        return format!("${groups}}}{comma}$");
    }
    let mut escaped = String::new();
    for c in text.chars() {
        match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => escaped.extend(['\\', c]),
            '\\' => escaped += "$\\backslash$",
            '^' | '~' => escaped.extend(['\\', c, '{', '}']),
            // The text font has other signs in these places; and `\\` would take a `*` or `[` after it as its own.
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
            Block::Grid { rows, text } => {
                let columns: String = (0..rows[0].len())
                    .map(|i| if text.contains(&i) { 'l' } else { 'r' })
                    .collect();
                write_grid(out, rows, &columns, is_long(block))?;
            }
            Block::Stack { heading, lines } => write_stack(out, heading, lines)?,
        }
    }
    Ok(())
}

fn write_grid(
    out: &mut impl Write,
    rows: &[Vec<String>],
    columns: &str,
    is_long: bool,
) -> io::Result<()> {
    let (environment, end_head) = if is_long {
        ("longtable", "\n\\endhead")
    } else {
        ("tabular", "")
    };
    if !is_long && PAGE.grid_width(rows) + PARAGRAPH_INDENT > PAGE.room {
        writeln!(out, "\\noindent")?;
    }
    let line = |row: &[String]| {
        row.iter()
            .map(|cell| typeset(cell))
            .collect::<Vec<String>>()
            .join(" & ")
    };
    writeln!(
        out,
        "\\begin{{{environment}}}{{{columns}}}\n\\hline\n{} \\\\\n\\hline{end_head}",
        line(&rows[0])
    )?;
    rows[1..]
        .iter()
        .try_for_each(|row| writeln!(out, "{} \\\\", line(row)))?;
    writeln!(out, "\\hline\n\\end{{{environment}}}")
}

/// Each line of a long count is a row, so that a page may end within it. The heading is repeated on the next.
fn write_stack(out: &mut impl Write, heading: &[String], lines: &[Line]) -> io::Result<()> {
    // A row across both columns has no width of its own, or `longtable` would need a second run to place it.
    let across = |text: &str| format!("\\makebox[0pt][l]{{{}}} & \\\\", typeset(text));
    writeln!(
        out,
        "{{\\setlength{{\\LTleft}}{{0pt}}\\setlength{{\\LTright}}{{0pt}}"
    )?;
    writeln!(
        out,
        "\\begin{{longtable}}{{l@{{\\extracolsep{{\\fill}}}}r}}\n\\hline"
    )?;
    heading
        .iter()
        .try_for_each(|part| writeln!(out, "{}", across(part)))?;
    writeln!(out, "\\hline\n\\endhead")?;
    for line in lines {
        match line {
            Line::Pair(label, count) => writeln!(out, "{} & {count} \\\\", typeset(label))?,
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
