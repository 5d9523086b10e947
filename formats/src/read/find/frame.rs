//! An open bracket, and what it holds so far.

use super::mace4::{Model, Role};
use crate::read::cell::TextCell;
use crate::read::row::{CyclePart, TextRow};
use crate::read::square::are_flat_tables;
use medial_core::MAX_TABLE_SIZE;

/// The most entries that a list may have.
pub(super) const LONGEST_LIST: usize = MAX_TABLE_SIZE * MAX_TABLE_SIZE;
/// After this many flat tables, a list is taken to hold nothing else, and is no longer kept.
const FLAT_TABLES_KEPT: usize = 64;
/// So many bytes are kept of the words before a list.
const LONGEST_LEAD: usize = 200;

/// What was read last.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Last {
    #[default]
    Separator,
    Atom,
    /// GAP's `..`.
    Range,
    Cycle,
}

/// What the bracket's atoms show it to be. Each kind overrides those before it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Atoms {
    #[default]
    Numbers,
    Words,
    /// A word stands beside another atom with no separator between, as in prose and records.
    Prose,
}

/// How the rows of a bracket belong together.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum RowLayout {
    #[default]
    Rows,
    Columns,
    /// It holds something deeper than rows, or too many, so each of its rows stands alone.
    Nested,
}

#[derive(Default)]
pub(super) struct BracketFrame {
    pub opener: u8,
    pub line: usize,
    /// The word before the bracket.
    pub callee: Option<Box<str>>,
    /// The numbers and words that are directly within it.
    pub atoms: TextRow,
    pub kind: Atoms,
    pub rows: Vec<TextRow>,
    pub layout: RowLayout,
    pub has_commas: bool,
    /// Whether it holds something such as `f(x)`, whose value is unknown.
    pub has_calls: bool,
    /// The words since the last separator, which name the next list.
    pub lead: String,
    pub role: Option<Role>,
    pub model: Model,
    /// Where `;` or `|` cuts the atoms into rows or columns.
    cuts: Vec<usize>,
    last: Last,
}

impl BracketFrame {
    /// `room` is the likely number of atoms.
    pub fn new(opener: u8, line: usize, callee: Option<&str>, room: usize) -> Self {
        Self {
            opener,
            line,
            callee: callee.map(Box::from),
            atoms: TextRow::new(line, Vec::with_capacity(room)),
            role: matches!(callee, Some("function" | "relation")).then_some(Role::Other),
            ..Self::default()
        }
    }

    #[inline]
    pub fn add_atom(&mut self, cell: TextCell, line: usize) {
        let is_word = !cell.is_number();
        let follows_word = || {
            self.atoms
                .cells
                .last()
                .is_some_and(|last| !last.is_number())
        };
        match self.last {
            Last::Atom if is_word || follows_word() => self.kind = Atoms::Prose,
            Last::Range => self.fill_range(cell, line),
            _ if is_word => self.kind = self.kind.max(Atoms::Words),
            _ => {}
        }
        self.last = Last::Atom;
        // A nested bracket keeps only the three atoms that name one of Mace4's functions.
        if self.layout != RowLayout::Nested || self.atoms.len() < 3 {
            self.atoms.push(cell, line);
        }
    }

    /// Each has a comma after it. Only the first can end a range, or start a line.
    pub fn add_numbers(&mut self, cells: &[TextCell], line: usize) {
        let one_by_one = if self.layout == RowLayout::Nested {
            cells.len()
        } else {
            1
        };
        for &cell in &cells[..one_by_one] {
            self.add_atom(cell, line);
            self.separate(b',');
        }
        self.atoms.cells.extend_from_slice(&cells[one_by_one..]);
    }

    pub fn add_to_lead(&mut self, word: &str) {
        if !word.contains(char::is_alphabetic) {
            return;
        }
        if self.lead.len() > LONGEST_LEAD || self.lead.ends_with('.') {
            self.lead.clear();
        }
        if !self.lead.is_empty() {
            self.lead.push(' ');
        }
        self.lead += word;
    }

    pub fn start_range(&mut self) {
        self.last = Last::Range;
    }

    /// Adds the numbers before `end` in `[a .. end]` or `[a, b .. end]`, which is how GAP prints
    /// some rows.
    fn fill_range(&mut self, end: TextCell, line: usize) {
        let given = &self.atoms.cells;
        if given.len() > 2 || !given.iter().chain([&end]).all(|cell| cell.is_number()) {
            return;
        }
        let value = |cell: TextCell| i64::from(cell.code());
        let step = match given[..] {
            [_] => 1,
            [a, b] if a != b => value(b) - value(a),
            _ => return,
        };
        let from = value(given[given.len() - 1]);
        let steps = (value(end) - from) / step;
        if steps <= MAX_TABLE_SIZE as i64 {
            for i in 1..steps {
                self.atoms
                    .push(TextCell::of((from + i * step) as u32), line);
            }
        }
    }

    pub fn separate(&mut self, separator: u8) {
        self.last = Last::Separator;
        self.lead.clear();
        let layout = match (separator, self.opener) {
            (b',', _) => {
                self.has_commas = true;
                return;
            }
            (b'|', b'<') => RowLayout::Columns,
            (b';', b'[' | b'<') => RowLayout::Rows,
            _ => return,
        };
        if self.layout != RowLayout::Nested {
            self.layout = layout;
            self.cuts.push(self.atoms.len());
        }
    }

    /// `[1 2; 3 4]` and `<1,3|2,4>` are matrices, but `<1|2>` is a row.
    pub fn cut_atoms(&mut self) {
        let length = self.atoms.len();
        self.cuts.retain(|&cut| 0 < cut && cut < length);
        if self.cuts.is_empty() || self.cuts.len() + 1 >= length {
            return;
        }
        let mut start = 0;
        for &end in self.cuts.iter().chain([&length]) {
            if start < end {
                let cells = self.atoms.cells[start..end].to_vec();
                self.rows
                    .push(TextRow::new(self.atoms.line_of(start), cells));
            }
            start = end;
        }
        self.atoms.cells.clear();
    }

    /// The place that a row in round brackets would have in a permutation.
    pub fn next_cycle(&self) -> CyclePart {
        if self.last == Last::Cycle {
            CyclePart::Further
        } else {
            CyclePart::First
        }
    }

    /// The bracket becomes nested once its rows can no longer be one table.
    pub fn add_row(&mut self, row: TextRow) {
        if row.cycle.is_some() {
            self.last = Last::Cycle;
        } else if self.last == Last::Cycle {
            self.last = Last::Separator;
        }
        let most_rows = if row.cycle.is_some() {
            LONGEST_LIST / 2
        } else {
            MAX_TABLE_SIZE + 1
        };
        let is_past_a_square = self.rows.len() == FLAT_TABLES_KEPT.max(row.len());
        let is_list_of_tables = is_past_a_square && are_flat_tables(&self.rows);
        if is_list_of_tables || self.rows.len() > most_rows || row.len() > MAX_TABLE_SIZE {
            self.layout = RowLayout::Nested;
        }
        self.rows.push(row);
    }

    /// Whether it is round brackets about one row, as in `array([1, 2])`.
    pub fn wraps_row(&self) -> bool {
        self.opener == b'('
            && self.atoms.is_empty()
            && matches!(&self.rows[..], [row] if row.cycle.is_none())
    }

    /// Whether it is part of a sentence or a record, which a line may leave open.
    pub fn is_prose(&self) -> bool {
        let starts_remark = self.opener == b'('
            && self.kind == Atoms::Words
            && !self.has_commas
            && self.callee.is_none();
        self.role.is_none() && (self.kind == Atoms::Prose || starts_remark)
    }

    /// Whether it started as a list of numbers or of rows, and text has run into it.
    pub fn has_run_into_text(&self) -> bool {
        let starts_with_number = self
            .atoms
            .cells
            .first()
            .is_some_and(|cell| cell.is_number());
        let starts_with_row = self
            .rows
            .first()
            .is_some_and(|row| !row.is_empty() && row.is_numeric());
        self.opener == b'['
            && (self.kind == Atoms::Prose && starts_with_number
                || self.kind >= Atoms::Words && starts_with_row)
    }

    /// Its callee, unless that only makes a list into a matrix.
    pub fn telling_callee(&self) -> Option<&str> {
        const WRAPPERS: [&str; 8] = [
            "array", "asarray", "matrix", "Matrix", "tensor", "vec!", "!", "!!",
        ];
        let callee = self.callee.as_deref()?;
        (!WRAPPERS.contains(&last_part(callee))).then_some(callee)
    }

    /// Whether it is a call such as `Group(`, `PD[` or `Link(`, whose lists are generators or
    /// crossings.
    pub fn takes_other_data(&self) -> bool {
        let name = last_part(self.callee.as_deref().unwrap_or_default());
        name.ends_with("Group")
            || ["Subgroup", "GroupWithGenerators", "PD", "Knot", "Link"].contains(&name)
    }
}

/// `array` of `np.array`.
fn last_part(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}
