//! The text of a web page. Each row of a `<table>` becomes a line of quoted fields.

use super::extract::{Extract, LineCounter};
use super::source::SharedSource;
use html5gum::{DefaultEmitter, Token, Tokenizer};

/// The tags that start a new line.
const BLOCKS: [&str; 27] = [
    "html",
    "head",
    "body",
    "title",
    "meta",
    "div",
    "p",
    "pre",
    "table",
    "ul",
    "ol",
    "li",
    "dl",
    "dt",
    "dd",
    "h1",
    "h2",
    "h3",
    "h4",
    "h5",
    "h6",
    "hr",
    "blockquote",
    "section",
    "article",
    "center",
    "caption",
];

/// Whether some line starts with a tag that only a page would have, or breaks as a page does. Code
/// has `<` too.
pub(super) fn is_html(start: &str) -> bool {
    const OTHER_STARTS: [&str; 5] = ["!doctype", "tr", "code", "span", "tt"];
    const ENDS: [&str; 6] = ["<br>", "<br/>", "<br />", "</table>", "</pre>", "</p>"];
    let is_of_page = |line: &str| {
        let tag = line
            .strip_prefix('<')
            .and_then(|rest| rest.split_once(['>', ' ']));
        tag.is_some_and(|(name, _)| BLOCKS.contains(&name) || OTHER_STARTS.contains(&name))
            || ENDS.iter().any(|end| line.ends_with(end))
    };
    start
        .to_ascii_lowercase()
        .split(['\n', '\r'])
        .map(str::trim)
        .any(is_of_page)
}

/// The row of a `<table>` that is being gathered.
struct TableRow {
    line: usize,
    cells: Vec<String>,
}

struct Page<'a> {
    out: &'a mut Extract,
    row: Option<TableRow>,
    is_in_style: bool,
    /// A line end in the source, straight after a `<br>`, is the same break.
    follows_break: bool,
}

/// A page inside a notebook stands on that file's line `within`.
pub(super) fn extract(
    document: &str,
    within: Option<usize>,
    out: &mut Extract,
    source: &mut SharedSource,
) -> std::io::Result<()> {
    let mut emitter = DefaultEmitter::<usize>::new_with_span();
    emitter.naively_switch_states(true);
    let mut counter = LineCounter::new(document);
    let mut page = Page {
        out,
        row: None,
        is_in_style: false,
        follows_break: false,
    };
    for token in Tokenizer::new_with_emitter(document, emitter).flatten() {
        let mut line_at = |offset: usize| within.unwrap_or_else(|| counter.at(offset));
        match token {
            Token::StartTag(tag) => {
                source.check_after(tag.span.end.saturating_sub(tag.span.start))?;
                page.tag(
                    &String::from_utf8_lossy(&tag.name),
                    true,
                    line_at(tag.span.start),
                );
            }
            Token::EndTag(tag) => {
                page.tag(
                    &String::from_utf8_lossy(&tag.name),
                    false,
                    line_at(tag.span.start),
                );
            }
            Token::String(text) if !page.is_in_style => {
                let first_line = line_at(text.span.start);
                let text = String::from_utf8_lossy(&text.value);
                for (part, line) in text.split_inclusive('\n').zip(first_line..) {
                    source.check_after(part.len())?;
                    page.text(part, within.unwrap_or(line));
                }
            }
            _ => {}
        }
    }
    page.end_row();
    Ok(())
}

impl Page<'_> {
    fn text(&mut self, text: &str, line: usize) {
        if let Some(row) = &mut self.row {
            if let Some(cell) = row.cells.last_mut() {
                *cell += text;
            }
            return;
        }
        let repeats_break = self.follows_break && text.trim().is_empty();
        self.follows_break = false;
        if !repeats_break {
            self.out.push(text, line);
        }
    }

    fn tag(&mut self, name: &str, opens: bool, line: usize) {
        match name {
            "style" => self.is_in_style = opens,
            "td" | "th" if opens => {
                let row = self.row.get_or_insert(TableRow {
                    line,
                    cells: Vec::new(),
                });
                row.cells.push(String::new());
            }
            "tr" | "table" | "script" => {
                self.end_row();
                if name != "tr" {
                    self.out.end_section(line);
                }
                self.follows_break = true;
            }
            "thead" | "tbody" | "tfoot" => self.follows_break = true,
            _ if name != "br" && !BLOCKS.contains(&name) => {}
            _ if self.row.is_some() => self.text("\n", line),
            _ => {
                if name == "br" {
                    self.out.push("\n", line);
                }
                self.out.end_line();
                self.follows_break = true;
            }
        }
    }

    fn end_row(&mut self) {
        let Some(TableRow { line, cells }) = self.row.take() else {
            return;
        };
        self.out.end_line();
        // Pages also use a table as a frame round text or code.
        let is_frame =
            |cell: &String| cell.trim().contains('\n') || cell.matches(['[', '(', '{']).count() > 1;
        if cells.len() == 1 || cells.iter().any(is_frame) {
            for cell in &cells {
                self.out.push(cell, line);
                self.out.end_line();
            }
            return;
        }
        let filled = cells
            .iter()
            .map(|cell| cell.trim().trim_matches('$'))
            .filter(|cell| !cell.is_empty());
        let fields: Vec<String> = filled
            .map(|cell| format!("\"{}\"", cell.replace('"', "\"\"")))
            .collect();
        self.out.push(&(fields.join("\t") + "\n"), line);
    }
}
