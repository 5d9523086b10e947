//! Lines without brackets: CSV, TSV, Markdown, and entries with spaces between.

use super::dialect::{Dialect, Language};
use crate::read::row::{Cell, Names, Row};
use medial_core::MAX_TABLE_SIZE;
use std::borrow::Cow;

/// `>>>` closes three of Maple's brackets if those are open.
pub(super) fn without_prompt(line: &str, in_angles: bool) -> &str {
    let line = line.trim_start_matches(' ');
    let prompts = ["gap>", "sage:", "....:", "... ", "> ", ">>> "];
    prompts[..prompts.len() - usize::from(in_angles)]
        .iter()
        .find_map(|prompt| line.strip_prefix(prompt))
        .unwrap_or(line)
}

/// Mace4 puts `/ :` or `% Function / / 2 :` above the table of a division.
pub(super) fn is_division_title(line: &str) -> bool {
    let title = line
        .trim()
        .trim_start_matches("% Function ")
        .strip_suffix(':');
    title.is_some_and(|title| ["/", "\\", "/ / 2", "\\ / 2"].contains(&title.trim()))
}

/// The line without its comment, unless it is code. A label such as `f(x)` does not make it code.
pub(super) fn plain(line: &str, dialect: Dialect) -> Option<&str> {
    if line.starts_with("#[") && dialect.is_array("", line, None) {
        return None;
    } else if line.starts_with(['#', '%'])
        || line.starts_with("//")
        || line.starts_with("--") && dialect.language == Language::Lean
    {
        return Some("");
    }
    // Macaulay2 prints `o1 = | 0 1 |`.
    let framed = line
        .ends_with('|')
        .then(|| line.split_once("= |"))
        .flatten();
    let line = framed.map_or(line, |(name, _)| &line[name.len() + 2..]);
    let (bytes, mut i) = (line.as_bytes(), 0);
    while let Some(&byte) = bytes.get(i) {
        let before = if i == 0 { b' ' } else { bytes[i - 1] };
        let rest = &bytes[i + 1..];
        match byte {
            b'"' => {
                i += rest
                    .iter()
                    .position(|&byte| byte == b'"')
                    .map_or(0, |length| length + 1)
            }
            b'#' | b'%' | b'/'
                if before == b' ' && rest.starts_with(if byte == b'/' { b"/" } else { b" " }) =>
            {
                return dialect
                    .is_comment(&line[..i], &line[i..], None)
                    .then_some(&line[..i]);
            }
            b'/' if rest.starts_with(b"*") => return None,
            b'(' if before.is_ascii_alphanumeric() => {
                let length = rest.iter().position(|byte| !byte.is_ascii_alphanumeric())?;
                i += (rest[length] == b')').then_some(length + 1)?;
            }
            b'<' if super::tokens::opens_angles(rest) => return None,
            b'[' | b'(' | b'{' => return None,
            _ => {}
        }
        i += 1;
    }
    Some(line)
}

/// The entries of a line. Empty ones are dropped, and so is a line that only draws a rule.
pub(super) fn row(line: &str, number: usize, names: &mut Names) -> Row {
    // Most lines of a large table are numbers and nothing else, and mostly with spaces between.
    let mut cells = Vec::with_capacity(line.len().div_ceil(2).min(MAX_TABLE_SIZE));
    let length = super::tokens::leading_numbers(line.as_bytes(), b' ', &mut cells);
    if let Some(last) = Cell::parse(&line[length..]) {
        cells.push(last);
        return Row::new(number, cells);
    }
    let numbers = line
        .split([' ', '\t', ',', ';'])
        .filter(|part| !part.is_empty())
        .map(Cell::parse);
    if let Some(cells) = numbers.collect() {
        return Row::new(number, cells);
    }
    let mut cells = Vec::new();
    let is_rule = line
        .chars()
        .all(|c| " \t-+=|:_,;".contains(c) || ('\u{2500}'..='\u{257f}').contains(&c));
    let unquoted = || line.split('"').step_by(2);
    let count = |delimiter: char| {
        unquoted()
            .map(|part| part.matches(delimiter).count())
            .sum::<usize>()
    };
    let delimiter = match line.trim_start_matches(' ').starts_with('|') {
        true => '|',
        false => [('\t', 1), (';', 2), (',', 1), (';', 1)]
            .into_iter()
            .find(|&(c, least)| count(c) >= least)
            .map_or(' ', |d| d.0),
    };
    let mut entries = if is_rule {
        Vec::new()
    } else {
        fields(line, delimiter)
    };
    if let [(only, false)] = &entries[..] {
        entries = fields(only, ' ')
            .into_iter()
            .map(|(text, quoted)| (text.into_owned().into(), quoted))
            .collect();
    }
    for (text, quoted) in &entries {
        let text = if line.contains('|') {
            without_emphasis(text)
        } else {
            text.trim()
        };
        let parts = || {
            text.split([' ', ',', '|'])
                .filter(|part| !part.is_empty())
                .map(Cell::parse)
        };
        if let Some(cell) = Cell::parse(text) {
            cells.push(cell);
        } else if !quoted && parts().all(|part| part.is_some()) {
            cells.extend(parts().flatten());
        } else if !text.is_empty() && (*quoted || !["&", ":"].contains(&text)) {
            cells.push(names.cell(text));
        }
    }
    Row::new(number, cells)
}

/// The fields that are not empty, and whether each was quoted. With spaces as the delimiter, `|` is one too.
fn fields(mut line: &str, delimiter: char) -> Vec<(Cow<'_, str>, bool)> {
    let is_delimiter = |c: char| c == delimiter || delimiter == ' ' && c == '|';
    let mut fields = Vec::new();
    loop {
        line = line.trim_start_matches(|c: char| c == ' ' || is_delimiter(c));
        if line.is_empty() {
            return fields;
        } else if let Some((text, rest)) = quoted(line) {
            fields.push((text, true));
            line = rest;
        } else {
            let (text, rest) = line.split_at(line.find(is_delimiter).unwrap_or(line.len()));
            fields.push((text.trim_matches([' ', '|']).into(), false));
            line = rest;
        }
    }
}

/// A field in double quotes, where `""` is one quote, and what follows it.
fn quoted(line: &str) -> Option<(Cow<'_, str>, &str)> {
    let (inside, mut end) = (line.strip_prefix('"')?, 0);
    loop {
        end += inside[end..].find('"')?;
        if !inside[end + 1..].starts_with('"') {
            return Some((
                inside[..end].replace("\"\"", "\"").into(),
                &inside[end + 1..],
            ));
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
