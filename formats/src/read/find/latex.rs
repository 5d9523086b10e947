//! LaTeX's `tabular`, `array` and matrices.

use super::grid::{Grid, Lead};
use crate::read::candidate::Sink;
use crate::read::row::TextRow;
use crate::read::setting::Placement;

/// So many bytes before an environment are looked at for its name.
const LONGEST_LEAD: usize = 80;

#[derive(Default)]
pub(super) struct Latex {
    pub is_inside: bool,
    /// Whether the present environment has had a row.
    has_rows: bool,
    /// The row so far, and the line where it starts.
    row: String,
    line: usize,
}

/// The `\begin{…}` of a table or a matrix.
struct Begin<'a> {
    before: &'a str,
    environment: &'a str,
    /// What follows it and its column specification.
    after: &'a str,
}

impl<'a> Begin<'a> {
    fn first_in(text: &'a str) -> Option<Self> {
        text.match_indices("\\begin{").find_map(|(start, command)| {
            let (environment, rest) = text[start + command.len()..].split_once('}')?;
            let arguments = match environment {
                "tabularx" | "tabular*" => 2,
                "tabular" | "array" | "longtable" => 1,
                _ if environment.ends_with("matrix") => 0,
                _ => return None,
            };
            Some(Self {
                before: &text[..start],
                environment,
                after: after_arguments(rest, arguments),
            })
        })
    }

    /// A `tabular` stands apart. A matrix may be any matrix, the more so if it is set small or is
    /// an entry of a tuple.
    fn lead(&self) -> Option<Lead> {
        if self.environment.contains("tab") {
            return None;
        }
        let start = (self.before.len().saturating_sub(LONGEST_LEAD)..)
            .find(|&start| self.before.is_char_boundary(start))?;
        let before = &self.before[start..];
        let is_in_tuple = before.matches('(').count() >= before.matches(')').count() + 2;
        let is_formula = self.environment.contains("small") || is_in_tuple;
        let clause = before.rsplit(['.', ',', ';']).next().unwrap_or_default();
        let words: Vec<&str> = clause
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .filter(|word| !["", "left", "right", "quad", "qquad"].contains(word))
            .collect();
        Some(if is_formula {
            Lead {
                placement: Placement::Formula,
                words: String::new(),
            }
        } else {
            Lead {
                placement: Placement::Amid,
                words: words.join(" "),
            }
        })
    }
}

/// For a command that only affects the look: how many of its arguments are no part of an entry.
fn arguments_of_look(command: &str) -> Option<usize> {
    match command {
        "hline" | "hdashline" | "toprule" | "midrule" | "bottomrule" => Some(0),
        "bf" | "it" | "emph" | "text" | "textbf" | "textit" => Some(0),
        "cline" | "cmidrule" | "hhline" | "noalign" | "hspace" => Some(1),
        "color" | "textcolor" | "cellcolor" | "rowcolor" => Some(1),
        "multicolumn" | "rule" => Some(2),
        _ => None,
    }
}

/// Skips this many groups in braces, and optional arguments before them.
fn after_arguments(text: &str, count: usize) -> &str {
    if count == 0 {
        return text;
    }
    let mut depth = 0usize;
    let mut skipped = 0;
    for (i, byte) in text.bytes().enumerate() {
        if byte == b'{' {
            depth += 1;
        } else if byte == b'}' {
            depth = depth.saturating_sub(1);
            skipped += usize::from(depth == 0);
            if skipped == count {
                return &text[i + 1..];
            }
        }
    }
    ""
}

/// An entry without its fonts, rules, braces and dollars.
fn bare(mut text: &str) -> String {
    let mut entry = String::new();
    while let Some((before, command)) = text.split_once('\\') {
        let rest = command.trim_start_matches(|c: char| c.is_ascii_alphabetic());
        let name = &command[..command.len() - rest.len()];
        let is_font = name.starts_with("math") || ["boldsymbol", "bm", "texttt"].contains(&name);
        entry += before;
        if let Some(arguments) = arguments_of_look(name) {
            text = after_arguments(rest, arguments);
        } else if name.is_empty() || is_font {
            text = rest.strip_prefix([',', ';', '!']).unwrap_or(rest);
        } else {
            entry.extend(["\\", name]);
            text = rest;
        }
    }
    entry += text;
    entry.replace(['{', '}', '$', '~'], "").trim().into()
}

fn without_comment(line: &str) -> &str {
    let mut marks = line.match_indices('%').map(|(start, _)| &line[..start]);
    marks.find(|before| !before.ends_with('\\')).unwrap_or(line)
}

impl Latex {
    pub fn claims(&self, line: &str) -> bool {
        let starts_with_command = || {
            let is_name = |c: char| c.is_ascii_alphabetic() || "[]".contains(c);
            line.strip_prefix('\\')
                .is_some_and(|rest| rest.starts_with(is_name))
        };
        let is_markup = || starts_with_command() && !line.contains([',', ';', '\t']);
        // The last of some rows need not end with `\\`.
        let is_row = || line.contains('&') && (line.contains("\\\\") || self.line > 0);
        self.is_inside
            || line.contains('\\') && (Begin::first_in(line).is_some() || is_markup())
            || is_row()
    }

    pub fn read(&mut self, line: &str, number: usize, grid: &mut Grid, sink: &mut impl Sink) {
        let mut text = without_comment(line);
        loop {
            if !self.is_inside {
                let Some(begin) = Begin::first_in(text) else {
                    return self.read_outside(text, number, grid, sink);
                };
                if begin.before.split_whitespace().nth(3).is_some() {
                    sink.note_prose();
                }
                grid.start_block(begin.lead(), sink);
                self.is_inside = true;
                text = begin.after;
            }
            let Some((inside, rest)) = text.split_once("\\end{") else {
                return self.add(text, number, grid, sink);
            };
            self.add(inside, number, grid, sink);
            self.finish(grid, sink);
            text = rest;
        }
    }

    /// Rows may have been copied without their environment.
    fn read_outside(&mut self, text: &str, number: usize, grid: &mut Grid, sink: &mut impl Sink) {
        if text.contains('&') {
            self.add(text, number, grid, sink);
            self.end_row(grid, sink);
        }
    }

    pub fn finish(&mut self, grid: &mut Grid, sink: &mut impl Sink) {
        self.end_row(grid, sink);
        self.is_inside = false;
        self.has_rows = false;
        grid.start_block(None, sink);
    }

    fn add(&mut self, text: &str, number: usize, grid: &mut Grid, sink: &mut impl Sink) {
        let text = text
            .replace("\\tabularnewline", "\\\\")
            .replace("\\cr", "\\\\");
        for (i, mut part) in text.split("\\\\").enumerate() {
            if i > 0 {
                self.end_row(grid, sink);
                // As in `\\[2pt]`.
                if let Some((_, rest)) = part
                    .strip_prefix('[')
                    .and_then(|spacing| spacing.split_once(']'))
                {
                    part = rest;
                }
            }
            if self.row.is_empty() {
                if bare(part).is_empty() {
                    continue;
                }
                self.line = number;
            }
            self.row.extend([part, " "]);
        }
    }

    fn end_row(&mut self, grid: &mut Grid, sink: &mut impl Sink) {
        let text = std::mem::take(&mut self.row);
        let entries = text.split('&').map(bare).filter(|entry| !entry.is_empty());
        let mut row = TextRow::new(
            self.line,
            entries.map(|entry| sink.names().cell(&entry)).collect(),
        );
        row.is_joined = self.has_rows;
        self.has_rows |= self.is_inside && !row.is_empty();
        grid.push(row, sink);
    }
}
