//! LaTeX's `tabular`, `array` and matrices.

use super::grid::Grid;
use crate::read::Result;
use crate::read::candidate::Sink;
use crate::read::row::Row;

/// Commands that only affect the look, each with the number of its arguments that are no part of an entry.
const LOOKS: [(&[&str], usize); 3] = [
    (
        &[
            "hline",
            "hdashline",
            "toprule",
            "midrule",
            "bottomrule",
            "bf",
            "it",
            "emph",
            "text",
            "textbf",
            "textit",
        ],
        0,
    ),
    (
        &[
            "cline",
            "cmidrule",
            "hhline",
            "noalign",
            "hspace",
            "color",
            "textcolor",
            "cellcolor",
            "rowcolor",
        ],
        1,
    ),
    (&["multicolumn", "rule"], 2),
];

#[derive(Default)]
pub(super) struct Latex {
    pub is_inside: bool,
    /// The row so far, and the line where it starts.
    row: String,
    line: usize,
}

/// What follows the first `\begin{…}` of a table, and its column specification.
fn after_begin(text: &str) -> Option<&str> {
    text.split("\\begin{").skip(1).find_map(|part| {
        let (name, _) = part.split_once('}')?;
        let arguments = match name {
            "tabularx" | "tabular*" => 2,
            "tabular" | "array" | "longtable" => 1,
            _ if name.ends_with("matrix") => 0,
            _ => return None,
        };
        let start = part.as_ptr().addr() - text.as_ptr().addr() + name.len() + 1;
        Some(after_arguments(&text[start..], arguments))
    })
}

/// Skips this many groups in braces, and optional arguments before them.
fn after_arguments(mut text: &str, count: usize) -> &str {
    for _ in 0..count {
        let mut depth = 0;
        let end = text.find(|c: char| {
            depth += i32::from(c == '{') - i32::from(c == '}');
            c == '}' && depth <= 0
        });
        text = end.map_or("", |end| &text[end + 1..]);
    }
    text
}

/// An entry without its fonts, rules, braces and dollars.
fn bare(mut text: &str) -> String {
    let mut entry = String::new();
    while let Some((before, command)) = text.split_once('\\') {
        let (name, rest) = command.split_at(
            command
                .find(|c: char| !c.is_ascii_alphabetic())
                .unwrap_or(command.len()),
        );
        let is_font = name.starts_with("math") || ["boldsymbol", "bm", "texttt"].contains(&name);
        entry += before;
        text = match LOOKS.iter().find(|(names, _)| names.contains(&name)) {
            Some(&(_, arguments)) => after_arguments(rest, arguments),
            None if name.is_empty() || is_font => {
                rest.strip_prefix([',', ';', '!']).unwrap_or(rest)
            }
            None => {
                entry.extend(["\\", name]);
                rest
            }
        };
    }
    (entry + text)
        .replace(['{', '}', '$', '~'], "")
        .trim()
        .into()
}

impl Latex {
    pub fn claims(&self, line: &str) -> bool {
        let is_markup = || {
            line.starts_with('\\')
                && line[1..].starts_with(|c: char| c.is_ascii_alphabetic() || "[]".contains(c))
        };
        let is_row = || line.contains('&') && (line.contains("\\\\") || self.line > 0);
        self.is_inside
            || line.contains('\\')
                && (after_begin(line).is_some() || is_markup() && !line.contains([',', ';', '\t']))
            || is_row()
    }

    pub fn read(
        &mut self,
        line: &str,
        number: usize,
        grid: &mut Grid,
        sink: &mut impl Sink,
    ) -> Result {
        let comment = line
            .match_indices('%')
            .find(|&(at, _)| !line[..at].ends_with('\\'));
        let mut text = &line[..comment.map_or(line.len(), |(at, _)| at)];
        loop {
            if !self.is_inside {
                let Some(rest) = after_begin(text) else {
                    // Rows that were copied without their environment.
                    self.add(
                        if text.contains('&') { text } else { "" },
                        number,
                        grid,
                        sink,
                    )?;
                    return self.end_row(grid, sink);
                };
                grid.flush(sink)?;
                (self.is_inside, text) = (true, rest);
            }
            let Some((inside, rest)) = text.split_once("\\end{") else {
                return self.add(text, number, grid, sink);
            };
            self.add(inside, number, grid, sink)?;
            self.finish(grid, sink)?;
            text = rest;
        }
    }

    pub fn finish(&mut self, grid: &mut Grid, sink: &mut impl Sink) -> Result {
        self.is_inside = false;
        self.end_row(grid, sink)?;
        grid.flush(sink)
    }

    fn add(&mut self, text: &str, number: usize, grid: &mut Grid, sink: &mut impl Sink) -> Result {
        let text = text
            .replace("\\tabularnewline", "\\\\")
            .replace("\\cr", "\\\\");
        for (i, mut part) in text.split("\\\\").enumerate() {
            if i > 0 {
                self.end_row(grid, sink)?;
                part = part
                    .strip_prefix('[')
                    .and_then(|spacing| spacing.split_once(']'))
                    .map_or(part, |(_, rest)| rest);
            }
            if self.row.is_empty() && bare(part).is_empty() {
                continue;
            } else if self.row.is_empty() {
                self.line = number;
            }
            self.row.extend([part, " "]);
        }
        Ok(())
    }

    fn end_row(&mut self, grid: &mut Grid, sink: &mut impl Sink) -> Result {
        let row = std::mem::take(&mut self.row);
        let entries = row.split('&').map(bare).filter(|entry| !entry.is_empty());
        grid.push(
            Row::new(
                self.line,
                entries.map(|entry| sink.names().cell(&entry)).collect(),
            ),
            sink,
        )
    }
}
