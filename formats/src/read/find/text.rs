//! Lines without brackets: CSV, TSV, Markdown, and entries with spaces between.

use super::dialect::{Dialect, Language};
use super::tokens::{leading_numbers, opens_angles};
use crate::read::cell::{Names, NumpyScalar, TextCell};
use crate::read::row::TextRow;
use medial_core::MAX_TABLE_SIZE;
use std::borrow::Cow;

/// `>>>` is no prompt if it can close three of Maple's brackets.
pub(super) fn without_prompt(line: &str, in_angles: bool) -> &str {
    const PROMPTS: [&str; 5] = ["gap>", "sage:", "....:", "... ", "> "];
    let line = line.trim_start_matches(' ');
    if !in_angles && let Some(rest) = line.strip_prefix(">>> ") {
        return rest;
    }
    PROMPTS
        .iter()
        .find_map(|prompt| line.strip_prefix(prompt))
        .unwrap_or(line)
}

/// The line without its comment. `None` if it is code, as a line is that opens a bracket which may
/// hold a table.
pub(super) fn plain(line: &str, dialect: Dialect) -> Option<&str> {
    if line.starts_with("#[") && dialect.is_array("", line, None) {
        return None;
    }
    let is_lean_comment = line.starts_with("--") && dialect.language == Language::Lean;
    if line.starts_with(['#', '%']) || line.starts_with("//") || is_lean_comment {
        return Some("");
    }
    let line = without_matrix_name(line);
    let bytes = line.as_bytes();
    let mut i = 0;
    while let Some(&byte) = bytes.get(i) {
        let rest = &bytes[i + 1..];
        let follows_space = || i == 0 || bytes[i - 1] == b' ';
        match byte {
            b'"' => {
                i += rest
                    .iter()
                    .position(|&byte| byte == b'"')
                    .map_or(0, |length| length + 1)
            }
            b'#' | b'%' if follows_space() && rest.starts_with(b" ") => {
                return before_comment(line, i, dialect);
            }
            b'/' if follows_space() && rest.starts_with(b"/") => {
                return before_comment(line, i, dialect);
            }
            b'/' if rest.starts_with(b"*") => return None,
            b'(' => i += harmless_brackets(&line[..i], &line[i + 1..])?,
            b'<' if opens_angles(rest) => return None,
            b'[' | b'{' => return None,
            _ => {}
        }
        i += 1;
    }
    Some(line)
}

/// Macaulay2 prints `o1 = | 0 1 |`.
fn without_matrix_name(line: &str) -> &str {
    if line.ends_with('|')
        && let Some(start) = line.find("= |")
    {
        &line[start + 2..]
    } else {
        line
    }
}

/// The line up to the mark at `start`, if that is a comment and not an operator.
fn before_comment(line: &str, start: usize, dialect: Dialect) -> Option<&str> {
    let (before, text) = line.split_at(start);
    dialect.is_comment(before, text, None).then_some(before)
}

/// The length of `after` up to its `)` and with it, if these round brackets do not make the line
/// code: they are in a label such as `f(x)`, or in a note that follows some fields.
fn harmless_brackets(before: &str, after: &str) -> Option<usize> {
    let length = after.find([')', '(', '[', '{', ','])?;
    let (inside, rest) = after.split_at(length);
    if !rest.starts_with(')') {
        return None;
    }
    let is_label = before.ends_with(|c: char| c.is_ascii_alphanumeric())
        && inside
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || byte == b'.');
    let is_note = || {
        inside.contains(char::is_alphabetic)
            && before.matches([',', ';', '\t', '|']).nth(2).is_some()
    };
    (is_label || is_note()).then_some(length + 1)
}

/// The entries of a line. Empty ones are dropped, and so is a line that only draws a rule.
pub(super) fn row(line: &str, number: usize, names: &mut Names) -> TextRow {
    let cells = only_numbers(line).unwrap_or_else(|| mixed_entries(line, names));
    TextRow::new(number, cells)
}

/// Most lines of a large table are numbers and nothing else, and mostly with spaces between.
fn only_numbers(line: &str) -> Option<Vec<TextCell>> {
    let mut cells = Vec::with_capacity(line.len().div_ceil(2).min(MAX_TABLE_SIZE));
    let length = leading_numbers(line.as_bytes(), b' ', &mut cells);
    if let Some(last) = TextCell::parse(&line[length..]) {
        cells.push(last);
        return Some(cells);
    }
    numbers_between(line, &[' ', '\t', ',', ';'])
}

fn numbers_between(text: &str, delimiters: &[char]) -> Option<Vec<TextCell>> {
    text.split(delimiters)
        .filter(|part| !part.is_empty())
        .map(TextCell::parse)
        .collect()
}

fn mixed_entries(line: &str, names: &mut Names) -> Vec<TextCell> {
    let is_in_rule = |c: char| " \t-+=|:_,;".contains(c) || ('\u{2500}'..='\u{257f}').contains(&c);
    if line.chars().all(is_in_rule) {
        return Vec::new();
    }
    let delimited = fields(line, delimiter(line));
    let entries = match &delimited[..] {
        // A spreadsheet may hold a whole row in one field.
        [only] if !only.is_quoted => &fields(&only.text, ' '),
        _ => &delimited,
    };
    let is_markdown = line.contains('|');
    let mut cells = Vec::new();
    for Field { text, is_quoted } in entries {
        let text = if is_markdown {
            without_emphasis(text)
        } else {
            text.trim()
        };
        if let Some(cell) = TextCell::parse(text) {
            cells.push(cell);
        } else if !is_quoted && let Some(numbers) = numbers_between(text, &[' ', ',', '|']) {
            cells.extend(numbers);
        } else if !text.is_empty() && (*is_quoted || !["&", ":"].contains(&text)) {
            let scalar =
                NumpyScalar::at_start_of(text).filter(|scalar| scalar.length == text.len());
            cells.push(names.cell(scalar.map_or(text, |scalar| scalar.value)));
        }
    }
    cells
}

fn delimiter(line: &str) -> char {
    let unquoted = || line.split('"').step_by(2);
    let count = |c: char| {
        unquoted()
            .map(|part| part.matches(c).count())
            .sum::<usize>()
    };
    if line.trim_start_matches(' ').starts_with('|') {
        '|'
    } else if count('\t') >= 1 {
        '\t'
    } else if count(';') >= 2 {
        ';'
    } else if count(',') >= 1 {
        ','
    } else if count(';') == 1 {
        ';'
    } else {
        ' '
    }
}

struct Field<'a> {
    text: Cow<'a, str>,
    is_quoted: bool,
}

/// The fields that are not empty. With spaces as the delimiter, `|` is one too.
fn fields(mut line: &str, delimiter: char) -> Vec<Field<'_>> {
    let is_delimiter = |c: char| c == delimiter || delimiter == ' ' && c == '|';
    let mut fields = Vec::new();
    loop {
        line = line.trim_start_matches(|c: char| c == ' ' || is_delimiter(c));
        if line.is_empty() {
            return fields;
        }
        if let Some((text, rest)) = quoted(line) {
            fields.push(Field {
                text: text.into(),
                is_quoted: true,
            });
            line = rest;
        } else {
            let (text, rest) = line.split_at(line.find(is_delimiter).unwrap_or(line.len()));
            fields.push(Field {
                text: text.trim_matches([' ', '|']).into(),
                is_quoted: false,
            });
            line = rest;
        }
    }
}

/// A field in double quotes, where `""` is one quote, and what follows it.
fn quoted(line: &str) -> Option<(String, &str)> {
    let inside = line.strip_prefix('"')?;
    let mut end = 0;
    loop {
        end += inside[end..].find('"')?;
        if !inside[end + 1..].starts_with('"') {
            return Some((inside[..end].replace("\"\"", "\""), &inside[end + 1..]));
        }
        end += 2;
    }
}

fn without_emphasis(mut text: &str) -> &str {
    for mark in ["**", "__", "*", "`", "$"] {
        let inner = text
            .trim()
            .strip_prefix(mark)
            .and_then(|text| text.strip_suffix(mark));
        text = inner.filter(|inner| !inner.is_empty()).unwrap_or(text);
    }
    text.trim()
}
