//! UACalc's `.ua` files, which are XML. Each binary operation that is no division is a table.

use crate::read::candidate::{Candidate, Sink};
use crate::read::row::TextRow;
use crate::read::square::Square;
use medial_core::MAX_TABLE_SIZE;

/// So many bytes are kept of a tag, or of the text after one. A row of the largest table fits.
const LONGEST_TEXT: usize = 1 << 16;

#[derive(Default)]
pub(super) struct Uacalc {
    pub is_inside: bool,
    /// What has been read since the last `<`: a tag, and perhaps its `>` and the text after that.
    markup: String,
    markup_line: usize,
    cardinality: Option<usize>,
    operation: Option<Operation>,
}

#[derive(Default)]
struct Operation {
    line: usize,
    is_division: bool,
    is_binary: bool,
    rows: Vec<IndexedRow>,
}

struct IndexedRow {
    /// The `x` of `<row r="[x]">`.
    index: Option<usize>,
    row: TextRow,
}

impl Uacalc {
    pub fn claims(&self, line: &str) -> bool {
        self.is_inside || line.trim_start().starts_with('<') && line.contains("<basicAlgebra")
    }

    pub fn read(&mut self, text: &str, line: usize, sink: &mut impl Sink) {
        self.is_inside = true;
        for (i, part) in text.split('<').enumerate() {
            let is_in_comment = self.markup.starts_with("!--") && !self.markup.contains("-->");
            if i > 0 && !is_in_comment {
                self.end_markup(sink);
                self.markup_line = line;
            }
            if self.markup.len() < LONGEST_TEXT {
                self.markup += part;
            }
        }
        self.markup.push(' ');
        if self.markup.starts_with("/basicAlgebra>") || self.markup.starts_with("/algebra>") {
            self.finish(sink);
        }
    }

    fn end_markup(&mut self, sink: &mut impl Sink) {
        let markup = std::mem::take(&mut self.markup);
        let Some((tag, text)) = markup.split_once('>') else {
            return;
        };
        let text = text.trim();
        let line = self.markup_line;
        match (
            tag.split_whitespace().next().unwrap_or_default(),
            &mut self.operation,
        ) {
            ("cardinality", _) => self.cardinality = text.parse().ok(),
            ("op", _) => {
                self.end_operation(sink);
                self.operation = Some(Operation {
                    line,
                    ..Operation::default()
                });
            }
            ("/op", _) => self.end_operation(sink),
            ("opName", Some(operation)) => {
                operation.is_division =
                    ["/", "\\"].contains(&text) || text.to_lowercase().ends_with("div");
            }
            ("arity", Some(operation)) => operation.is_binary = text == "2",
            ("row", Some(operation))
                if operation.is_binary && operation.rows.len() <= MAX_TABLE_SIZE =>
            {
                let entries = text
                    .split([',', ' ', '\t'])
                    .filter(|entry| !entry.is_empty());
                let cells = entries.map(|entry| sink.names().cell(entry)).collect();
                let index = tag
                    .split(['[', ']'])
                    .nth(1)
                    .and_then(|index| index.trim().parse().ok());
                operation.rows.push(IndexedRow {
                    index,
                    row: TextRow::new(line, cells),
                });
            }
            _ => {}
        }
    }

    fn end_operation(&mut self, sink: &mut impl Sink) {
        let Some(mut operation) = self.operation.take() else {
            return;
        };
        let line = operation.line;
        if !operation.is_binary {
            return sink.offer(Candidate::OtherData {
                line,
                reason: "this operation is not binary",
            });
        }
        if operation.is_division {
            return sink.offer(Candidate::OtherData {
                line,
                reason: "this operation is a division",
            });
        }
        operation.rows.sort_by_key(|row| row.index);
        let has_each_row = operation
            .rows
            .iter()
            .enumerate()
            .all(|(x, row)| row.index.is_none_or(|index| index == x));
        let rows: Vec<TextRow> = operation
            .rows
            .into_iter()
            .map(|indexed| indexed.row)
            .collect();
        let size = self.cardinality.unwrap_or(rows.len());
        let ragged = rows.iter().find(|row| row.len() != size);
        sink.offer(Candidate::Operation {
            values: Square::of(&rows, 0).filter(|square| has_each_row && square.size() == size),
            line: ragged.map_or(line, |row| row.line),
        });
    }

    pub fn finish(&mut self, sink: &mut impl Sink) {
        self.end_markup(sink);
        self.end_operation(sink);
        *self = Self::default();
    }

    pub fn rows_mut(&mut self) -> impl Iterator<Item = &mut TextRow> {
        let rows = self
            .operation
            .iter_mut()
            .flat_map(|operation| &mut operation.rows);
        rows.map(|indexed| &mut indexed.row)
    }
}
