//! An open bracket, and what it holds so far.

use crate::read::candidate::Sink;
use crate::read::row::{Cell, Cycle, Names, Row};
use crate::read::{Error, Result};
use medial_core::MAX_TABLE_SIZE;

/// After this many flat tables, a list is taken to hold nothing else, and is no longer kept.
const FLAT_TABLES_KEPT: usize = 64;

/// What one of Mace4's functions is to its model.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Product,
    /// The model's table if it has no `*`.
    Spare,
    None,
}

impl Role {
    pub fn of(name: &str, arity: usize) -> Self {
        match (name.trim_start_matches('\\'), arity) {
            ("*", 2) => Self::Product,
            ("/" | "", _) => Self::None,
            (_, 2) => Self::Spare,
            _ => Self::None,
        }
    }
}

/// The operation that a Mace4 model has shown so far.
#[derive(Default)]
pub(super) enum Model {
    #[default]
    Empty,
    Spare(Row),
    Product,
}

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
pub(super) enum Layout {
    #[default]
    Rows,
    Columns,
    /// It holds something deeper than rows, or too many, so each of its rows stands alone.
    Nested,
}

#[derive(Default)]
pub(super) struct Frame {
    pub opener: u8,
    pub line: usize,
    /// The word before the bracket.
    pub callee: Option<Box<str>>,
    pub atoms: Row,
    pub kind: Atoms,
    pub rows: Vec<Row>,
    pub layout: Layout,
    pub has_commas: bool,
    pub role: Option<Role>,
    pub model: Model,
    /// Where `;` or `|` cuts the atoms into rows or columns.
    cuts: Vec<usize>,
    last: Last,
}

impl Frame {
    /// `room` is the likely number of atoms.
    pub fn new(opener: u8, line: usize, callee: Option<&str>, room: usize) -> Self {
        let role = matches!(callee, Some("function" | "relation")).then_some(Role::None);
        let atoms = Row::new(line, Vec::with_capacity(room));
        Self {
            opener,
            line,
            callee: callee.map(Box::from),
            atoms,
            role,
            ..Self::default()
        }
    }

    #[inline]
    pub fn add_atom(&mut self, cell: Cell, line: usize) -> Result {
        let is_word = |cell: &Cell| cell.number().is_none();
        match std::mem::replace(&mut self.last, Last::Atom) {
            Last::Atom if is_word(&cell) || self.atoms.cells.last().is_some_and(is_word) => {
                self.kind = Atoms::Prose
            }
            Last::Range => self.fill_range(cell, line),
            _ if is_word(&cell) => self.kind = self.kind.max(Atoms::Words),
            _ => {}
        }
        // A nested bracket keeps only the three atoms that name one of Mace4's functions.
        if self.atoms.len() >= MAX_TABLE_SIZE * MAX_TABLE_SIZE {
            return Err(Error::At(
                line,
                format!("a list is past the limit of {MAX_TABLE_SIZE}² entries"),
            ));
        } else if self.layout != Layout::Nested || self.atoms.len() < 3 {
            self.atoms.push(cell, line);
        }
        Ok(())
    }

    /// Each has a comma after it. Only the first can end a range, or start a line.
    pub fn add_numbers(&mut self, cells: &[Cell], line: usize) -> Result {
        let is_plain =
            self.layout != Layout::Nested && self.atoms.len() + cells.len() <= MAX_TABLE_SIZE;
        let (careful, rest) = cells.split_at(if is_plain { 1 } else { cells.len() });
        for &cell in careful {
            self.add_atom(cell, line)?;
            self.separate(b',');
        }
        self.atoms.cells.extend_from_slice(rest);
        Ok(())
    }

    pub fn start_range(&mut self) {
        self.last = Last::Range;
    }

    /// The numbers before `last` in `[a .. last]` or `[a, b .. last]`, which is how GAP prints some rows.
    fn fill_range(&mut self, last: Cell, line: usize) {
        let (from, step) = match self.atoms.cells[..] {
            [a] => (i64::from(a.0), 1),
            [a, b] if a != b => (i64::from(b.0), i64::from(b.0) - i64::from(a.0)),
            _ => return,
        };
        let steps = (i64::from(last.0) - from) / step;
        if steps <= MAX_TABLE_SIZE as i64
            && self
                .atoms
                .cells
                .iter()
                .chain([&last])
                .all(|cell| cell.number().is_some())
        {
            (1..steps).for_each(|i| self.atoms.push(Cell((from + i * step) as u32), line));
        }
    }

    pub fn separate(&mut self, separator: u8) {
        self.last = Last::Separator;
        match (separator, self.opener) {
            (b',', _) => self.has_commas = true,
            (b'|', b'<') | (b';', b'[' | b'<') if self.layout != Layout::Nested => {
                self.layout = if separator == b'|' {
                    Layout::Columns
                } else {
                    Layout::Rows
                };
                self.cuts.push(self.atoms.len());
            }
            _ => {}
        }
    }

    /// `[1 2; 3 4]` and `<1,3|2,4>` are matrices, but `<1|2>` is a row.
    pub fn cut_atoms(&mut self) {
        let length = self.atoms.len();
        self.cuts.retain(|&cut| 0 < cut && cut < length);
        if !self.cuts.is_empty() && self.cuts.len() + 1 < length {
            let ends = [&[0], self.cuts.as_slice(), &[length]].concat();
            let part = |ends: &[usize]| {
                Row::new(
                    self.atoms.line_of(ends[0]),
                    self.atoms.cells[ends[0]..ends[1]].to_vec(),
                )
            };
            self.rows
                .extend(ends.windows(2).filter(|ends| ends[0] < ends[1]).map(part));
            self.atoms.cells.clear();
        }
    }

    /// The place that a row in round brackets would have in a permutation.
    pub fn next_cycle(&self) -> Cycle {
        if self.last == Last::Cycle {
            Cycle::Further
        } else {
            Cycle::First
        }
    }

    pub fn add_row(&mut self, row: Row, sink: &mut impl Sink) -> Result {
        if row.cycle.is_some() {
            self.last = Last::Cycle;
        } else if self.last == Last::Cycle {
            self.last = Last::Separator;
        }
        let most = if row.cycle.is_some() {
            MAX_TABLE_SIZE * MAX_TABLE_SIZE / 2
        } else {
            MAX_TABLE_SIZE + 1
        };
        let streams =
            self.rows.len() == FLAT_TABLES_KEPT && crate::read::square::are_flat_tables(&self.rows);
        if streams || self.rows.len() > most || row.len() > MAX_TABLE_SIZE {
            self.layout = Layout::Nested;
        }
        self.rows.push(row);
        if self.layout == Layout::Nested {
            sink.offer_each(&self.rows)?;
            self.rows.clear();
        }
        Ok(())
    }

    /// Mace4 writes `function(*(_,_), …)`, or in its portable form `["function", "*", 2, …]`.
    pub fn role(&self, names: &Names) -> Option<Role> {
        let portable = || match (
            &self.atoms.cells[..],
            names.name(*self.atoms.cells.first()?)?,
        ) {
            (&[_, name, arity], "function") => Some(Role::of(names.name(name)?, arity.0 as usize)),
            (&[_, _, _], "relation") => Some(Role::None),
            _ => None,
        };
        self.role
            .or_else(|| portable().filter(|_| self.opener == b'['))
    }

    /// Whether it is a call such as `Group(`, `PD[` or `Link(`, whose lists are generators or crossings.
    pub fn takes_other_data(&self) -> bool {
        let name = self.callee.as_deref().unwrap_or_default();
        let name = name.rsplit('.').next().unwrap_or(name);
        name.ends_with("Group")
            || ["Subgroup", "GroupWithGenerators", "PD", "Knot", "Link"].contains(&name)
    }
}
