//! Gathers the lines of text that are rows, and offers them once enough of what follows is known.

use super::block::{self, Arrangement, LARGEST_ACCIDENT};
use crate::read::candidate::{Candidate, Sink};
use crate::read::cell::{Names, TextCell};
use crate::read::row::{TextRow, cells, distinct};
use crate::read::setting::{Placement, Setting, speaks_of_tables};
use crate::read::square::{are_flat_tables, is_flat_table};
use medial_core::MAX_TABLE_SIZE;

#[derive(Default)]
pub(super) struct Grid {
    rows: Vec<TextRow>,
    widest: usize,
    above: Option<Above>,
    /// The line of the latest rule, if it is under headings.
    rule_under_headings: Option<usize>,
    /// Whether the next table is one of Mace4's divisions.
    skips_next: bool,
    /// What leads up to the rows, if they are a matrix of LaTeX.
    lead: Option<Lead>,
}

pub(super) struct Lead {
    pub placement: Placement,
    pub words: String,
}

/// The last row that was offered.
#[derive(Clone, Copy)]
struct Above {
    kind: AboveKind,
    length: usize,
    line: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum AboveKind {
    /// It is part of a block of numbers that is no table.
    Data,
    /// It stands for rows that were left out.
    Ellipsis,
    /// It is the headings of two columns.
    Headings,
    FlatTable,
}

impl Grid {
    pub fn push(&mut self, mut row: TextRow, sink: &mut impl Sink) {
        if row.is_empty() {
            return;
        }
        row.is_joined |= self.rule_under_headings.take() == Some(row.line.saturating_sub(1));
        // Only a row that starts with its own label, or a header above one, has an entry more.
        let is_labelled =
            || self.widest <= MAX_TABLE_SIZE || row.cells[1..].contains(&row.cells[0]);
        if row.len() > MAX_TABLE_SIZE + 1 || row.len() > MAX_TABLE_SIZE && !is_labelled() {
            self.flush(sink);
            return sink.offer(Candidate::Flat(&row, Setting::APART));
        }
        self.widest = self.widest.max(row.len());
        self.rows.push(row);
        let lookahead = block::lookahead(self.widest);
        if self.rows.len() > 2 * lookahead {
            self.offer_all_but(lookahead, sink);
        }
    }

    /// Hears of a line that only draws a rule. One under headings joins them to the next row.
    pub fn note_rule(&mut self, line: usize) {
        let is_headings = |row: &TextRow| row.line + 1 == line && !row.is_numeric();
        self.rule_under_headings = self.rows.last().is_some_and(is_headings).then_some(line);
    }

    /// No later row belongs with those so far.
    pub fn flush(&mut self, sink: &mut impl Sink) {
        if !self.rows.is_empty() {
            self.offer_all_but(0, sink);
        }
        self.above = None;
    }

    /// Ends the rows so far, and says what leads up to the next ones.
    pub fn start_block(&mut self, lead: Option<Lead>, sink: &mut impl Sink) {
        self.flush(sink);
        self.lead = lead;
    }

    pub fn skip_next_table(&mut self, sink: &mut impl Sink) {
        self.flush(sink);
        self.skips_next = true;
    }

    pub fn rows_mut(&mut self) -> impl Iterator<Item = &mut TextRow> {
        self.rows.iter_mut()
    }

    fn setting(&self) -> Setting<'_> {
        match &self.lead {
            Some(lead) => Setting {
                placement: lead.placement,
                name: &lead.words,
            },
            None => Setting::APART,
        }
    }

    fn offer_all_but(&mut self, kept: usize, sink: &mut impl Sink) {
        let mut rows = std::mem::take(&mut self.rows);
        let mut start = 0;
        while rows.len() - start > kept {
            start += self.offer_first(&rows[start..], sink);
        }
        rows.drain(..start);
        self.widest = rows.iter().map(TextRow::len).max().unwrap_or(0);
        self.rows = rows;
    }

    /// What stands directly above the row, and bears on it.
    fn kind_above(&self, row: &TextRow) -> Option<AboveKind> {
        let above = self.above?;
        let is_adjacent = row.line <= above.line + 1 || row.is_joined;
        let is_aligned = above.length == row.len() || above.kind == AboveKind::Ellipsis;
        (is_adjacent && is_aligned).then_some(above.kind)
    }

    fn remember(&mut self, kind: Option<AboveKind>, row: &TextRow) {
        self.above = kind.map(|kind| Above {
            kind,
            length: row.len(),
            line: row.line,
        });
    }

    /// Offers the first few rows, and says how many.
    fn offer_first(&mut self, rows: &[TextRow], sink: &mut impl Sink) -> usize {
        let above = self.kind_above(&rows[0]);
        if block::is_bare_header(rows) {
            return 1;
        }
        if let Some(table) = block::evident_table(rows) {
            return self.offer_table(rows, table, above, sink);
        }
        if starts_with_flat_table(rows) {
            // The whole comes first, unless it is the end of a longer list of flat tables.
            if above != Some(AboveKind::FlatTable)
                && let Some(square) = block::whole_square(rows)
            {
                return self.offer_table(rows, Arrangement::Square(square), above, sink);
            }
            sink.offer(Candidate::Flat(&rows[0], self.setting()));
            self.remember(Some(AboveKind::FlatTable), &rows[0]);
            return 1;
        }
        let run = block::run(rows);
        let Some(found) = block::square_in(run) else {
            return self.offer_lines(rows, run.len(), above, sink);
        };
        let table = Arrangement::Square(found.square);
        found.titles + self.offer_table(&rows[found.titles..], table, above, sink)
    }

    /// Offers the table at the start of the rows, unless it is cut from a longer block.
    fn offer_table(
        &mut self,
        rows: &[TextRow],
        table: Arrangement,
        above: Option<AboveKind>,
        sink: &mut impl Sink,
    ) -> usize {
        let height = table.height();
        let below = block::continuation(rows, height);
        let block = &rows[..height + below.len()];
        if table.size() > 2 && is_surplus(&rows[..height], below) {
            sink.offer(Candidate::Surplus(&below[0]));
            self.above = None;
            return block.len();
        }
        if is_cut_from_block(&table, &rows[..height], above, below) {
            sink.offer(Candidate::PartOfBlock(block));
            let last = &block[block.len() - 1];
            let kind = if last.is_ellipsis() {
                AboveKind::Ellipsis
            } else {
                AboveKind::Data
            };
            self.remember(Some(kind), last);
            return block.len();
        }
        self.above = None;
        if std::mem::take(&mut self.skips_next) {
            return height;
        }
        let mut setting = self.setting();
        if above == Some(AboveKind::Headings) {
            setting.placement = Placement::Fragment;
        }
        sink.offer(match table {
            Arrangement::Headed(headed) => Candidate::Headed(headed),
            Arrangement::Square(square) => Candidate::Square(square, setting),
        });
        height
    }

    /// Offers the first `height` rows, which are no table.
    fn offer_lines(
        &mut self,
        rows: &[TextRow],
        height: usize,
        above: Option<AboveKind>,
        sink: &mut impl Sink,
    ) -> usize {
        let lines = &rows[..height];
        let last = &lines[height - 1];
        let is_above_ellipsis = rows
            .get(height)
            .is_some_and(|next| next.is_ellipsis() && block::is_directly_below(last, next));
        let is_below_data = matches!(above, Some(AboveKind::Data | AboveKind::Ellipsis));
        if height >= 2 && last.is_numeric() && (is_above_ellipsis || is_below_data) {
            sink.offer(Candidate::PartOfBlock(lines));
        } else {
            sink.offer(Candidate::Lines(lines, self.setting()));
        }
        // Only after a row of numbers is an ellipsis one; in a session it may be a prompt.
        let is_ellipsis_in_data = last.is_ellipsis() && (last.len() > 1 || self.above.is_some());
        let kind = if is_ellipsis_in_data {
            Some(AboveKind::Ellipsis)
        } else if ends_with_data(lines) || is_below_data && last.is_numeric() {
            Some(AboveKind::Data)
        } else {
            are_headings(last, sink.names()).then_some(AboveKind::Headings)
        };
        self.remember(kind, last);
        height
    }
}

/// A short one could as well be a row of a table, unless the rows below are flat tables too.
fn starts_with_flat_table(rows: &[TextRow]) -> bool {
    let length = rows[0].len();
    let alike = rows
        .iter()
        .take(5)
        .take_while(|row| row.len() == length)
        .count();
    is_flat_table(&rows[0]) && (length > 9 || are_flat_tables(&rows[..alike]))
}

/// Whether one more row follows the table, with at most one entry that is none of its labels.
fn is_surplus(table: &[TextRow], below: &[TextRow]) -> bool {
    let [row] = below else {
        return false;
    };
    let labels = distinct(cells(table));
    let strays = row
        .cells
        .iter()
        .filter(|cell| !labels.contains(cell))
        .count();
    let is_footer = row.is_numeric() && row.is_increasing();
    strays <= 1 && !is_footer && !row.is_ellipsis()
}

/// Whether what is laid out as a table is only some rows of a longer block. A rack seldom is, so it
/// takes other numbers beside it to show that: any at all if it is small, and else rows of them.
fn is_cut_from_block(
    table: &Arrangement,
    lines: &[TextRow],
    above: Option<AboveKind>,
    below: &[TextRow],
) -> bool {
    let is_headed = matches!(table, Arrangement::Headed(_));
    let is_below_data = !is_headed && matches!(above, Some(AboveKind::Data | AboveKind::Ellipsis));
    if !is_below_data && below.is_empty() {
        return false;
    }
    if table.size() <= 2 || !table.is_rack() {
        return true;
    }
    let labels = distinct(cells(lines));
    let strays = cells(below).filter(|cell| !labels.contains(cell)).count();
    if table.size() <= LARGEST_ACCIDENT {
        return is_below_data || strays > 0;
    }
    below.len() >= 2 && 2 * strays > cells(below).count()
}

/// Whether the last row is part of a block of numbers. One row by itself may be a size or a header,
/// but two numbers above a square of size 2 are those only if they end with 2, or are `0 1`.
fn ends_with_data(lines: &[TextRow]) -> bool {
    match lines {
        [.., above, last] if last.is_numeric() && block::continues(above, last) => true,
        [.., last] => {
            last.len() == 2
                && last.cells.iter().all(|cell| cell.is_number())
                && last.cells[1] != TextCell::of(2)
                && last.cells.iter().any(|cell| cell.exceeds(1))
        }
        [] => false,
    }
}

/// Whether the row is such as `n p(n)`, and neither a title nor the labels `a b`.
fn are_headings(row: &TextRow, names: &Names) -> bool {
    let [first, second] = row.cells[..] else {
        return false;
    };
    let is_title = |name: &str| speaks_of_tables(name) || name.ends_with([':', '.']);
    match (names.name(first), names.name(second)) {
        (Some("n" | "size" | "order" | "Size" | "Order"), Some(_)) => true,
        (Some(a), Some(b)) => {
            // A symbol comes second in labels, and in a title such as `Example A`.
            !names.is_symbol(second) && !is_title(a) && !is_title(b)
        }
        _ => false,
    }
}
