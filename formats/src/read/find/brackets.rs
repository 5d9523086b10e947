//! Candidates in brackets: lists of rows at any depth, flat lists, and Mace4's functions.
//!
//! Each open bracket is a [`BracketFrame`]. When it closes, it is a row of the bracket round it if
//! it holds only atoms, and a candidate if it holds rows.

use super::frame::{Atoms, BracketFrame, LONGEST_LIST, RowLayout};
use super::grid::Grid;
use super::mace4::Role;
use super::tokens::{Follower, Token};
use crate::read::candidate::{Candidate, List, Round, Sink, Unclosed, WrongCloser};
use crate::read::cell::Names;
use crate::read::row::TextRow;
use crate::read::setting::{Placement, Setting};
use crate::read::square::Square;
use medial_core::MAX_TABLE_SIZE;

/// The deepest nesting of brackets.
const MAX_NESTING: usize = 64;
/// Fewer numbers after a word are an index or arguments; more may be a flat table.
const MOST_ARGUMENTS: usize = 8;
/// The keys of a mesh, and of what `inspect` prints with one, whose values are lists of lists.
const MESH_KEYS: [&str; 3] = ["phi", "c", "elements"];

#[derive(Default)]
pub(super) struct Brackets {
    pub round: Round,
    /// The present line, outside all brackets.
    outside: BracketFrame,
    open: Vec<BracketFrame>,
    has_seen_mesh: bool,
}

impl Brackets {
    pub fn is_closed(&self) -> bool {
        self.open.is_empty()
    }

    pub fn is_in_angles(&self) -> bool {
        self.open.last().is_some_and(|frame| frame.opener == b'<')
    }

    pub fn rows_mut(&mut self) -> impl Iterator<Item = &mut TextRow> {
        let frames = self.open.iter_mut().chain([&mut self.outside]);
        frames.flat_map(|frame| frame.rows.iter_mut().chain([&mut frame.atoms]))
    }

    /// The innermost open bracket, or the line.
    fn top(&mut self) -> &mut BracketFrame {
        self.open.last_mut().unwrap_or(&mut self.outside)
    }

    #[inline]
    pub fn read(&mut self, token: Token, line: usize, grid: &mut Grid, sink: &mut impl Sink) {
        match token {
            Token::Number(cell) => self.top().add_atom(cell, line),
            Token::Numbers(cells) => self.top().add_numbers(cells, line),
            Token::Word(word) => self.add_word(word, line, sink),
            Token::Separator(separator) => self.top().separate(separator),
            Token::Range => self.top().start_range(),
            Token::Open(opener, callee) => self.start(opener, callee, line, sink),
            Token::Close(closer, follower) => self.close(closer, follower, line, grid, sink),
            Token::EndOfLine => self.end_line(grid, sink),
        }
    }

    pub fn check_length(&mut self, line: usize, sink: &mut impl Sink) {
        if self.top().atoms.len() > LONGEST_LIST {
            let reason = format!("a list is past the limit of {MAX_TABLE_SIZE}² entries");
            sink.offer(Candidate::PastLimit { line, reason });
        }
    }

    fn add_word(&mut self, word: &str, line: usize, sink: &mut impl Sink) {
        self.has_seen_mesh |= word == "fibres" && self.top().opener == b'{';
        if self.is_closed() && !self.outside.lead.is_empty() {
            sink.note_prose();
        }
        let cell = sink.names().cell(word);
        self.top().add_atom(cell, line);
        if !cell.is_number() {
            self.top().add_to_lead(word);
        }
    }

    fn start(&mut self, opener: u8, callee: Option<&str>, line: usize, sink: &mut impl Sink) {
        if self.open.len() == MAX_NESTING {
            if self
                .open
                .iter()
                .all(|frame| frame.atoms.is_empty() && frame.callee.is_none())
            {
                let reason = format!("brackets are nested past the limit of {MAX_NESTING}");
                return sink.offer(Candidate::PastLimit { line, reason });
            }
            // Text has left so many brackets open. The oldest will never be closed.
            let oldest = self.open.remove(0);
            sink.offer_each(&oldest.rows, Setting::AMID);
        }
        let room = self.top().rows.last().map_or(0, TextRow::len);
        let frame = BracketFrame::new(opener, line, callee, room);
        if opener == b'(' && frame.telling_callee().is_some() {
            sink.note_prose();
        }
        self.open.push(frame);
    }

    /// The setting of what stands next in the innermost bracket. Its name is the nearest one.
    fn setting(&self) -> Setting<'_> {
        for frame in self.open.iter().rev().chain([&self.outside]) {
            let name = match frame.lead.as_str() {
                "" => frame.telling_callee(),
                // In rig's records, this field holds the table of a rack.
                "matrix" if self.round == Round::Cycle => Some("table"),
                lead => Some(lead),
            };
            if let Some(name) = name {
                return Setting {
                    placement: Placement::Amid,
                    name,
                };
            }
        }
        Setting::APART
    }

    /// The setting of a bracket that has just closed.
    fn setting_of<'a>(&'a self, frame: &'a BracketFrame, follower: Follower) -> Setting<'a> {
        let mut setting = self.setting();
        let callee = frame.telling_callee();
        let is_index = callee.is_some() && frame.opener == b'[';
        let is_mixed = !frame.atoms.is_empty() || frame.has_calls;
        setting.name = callee.unwrap_or(setting.name);
        if is_index || is_mixed || follower == Follower::Operator {
            setting.placement = Placement::Fragment;
        } else if callee.is_some() || follower == Follower::Word {
            setting.placement = Placement::Amid;
        }
        setting
    }

    fn end_line(&mut self, grid: &mut Grid, sink: &mut impl Sink) {
        self.give_up_brackets_of_prose(grid, sink);
        if !self.is_closed() {
            return;
        }
        let mut line = std::mem::take(&mut self.outside);
        line.model.finish(sink);
        if line.rows.is_empty() && line.atoms.len() > MAX_TABLE_SIZE {
            return grid.push(line.atoms, sink);
        }
        let is_row_of_grid = match &line.rows[..] {
            // A list that has its line to itself, unless it is a remark in round brackets.
            [row] if line.atoms.is_empty() => {
                row.cycle.is_none() || line.has_commas || row.is_numeric()
            }
            [row] => !line.has_commas && is_displayed(row),
            _ => false,
        };
        if is_row_of_grid {
            grid.push(line.rows.remove(0), sink);
        } else if !line.rows.is_empty() {
            grid.flush(sink);
            let setting = if line.atoms.is_empty() {
                Setting::APART
            } else {
                Setting::AMID
            };
            sink.offer_each(&line.rows, setting);
        }
    }

    /// Prose need not close its brackets, and one left open would hide every later table that has
    /// none.
    fn give_up_brackets_of_prose(&mut self, grid: &mut Grid, sink: &mut impl Sink) {
        let has_run_into_text = self
            .open
            .last()
            .is_some_and(BracketFrame::has_run_into_text);
        if has_run_into_text && self.open.iter().all(|frame| frame.role.is_none()) {
            let rows = self.unfinished_rows();
            if rows.len() >= 2 && rows[0].len() >= 3 {
                grid.flush(sink);
                self.finish(sink);
            } else {
                sink.offer_each(&rows, Setting::AMID);
            }
            self.open.clear();
        }
        let count = self
            .open
            .iter()
            .take_while(|frame| frame.is_prose())
            .count();
        for frame in self.open.drain(..count) {
            sink.offer_each(&frame.rows, Setting::AMID);
            self.outside.lead = frame.lead;
        }
    }

    fn close(
        &mut self,
        closer: u8,
        follower: Follower,
        line: usize,
        grid: &mut Grid,
        sink: &mut impl Sink,
    ) {
        self.check_length(line, sink);
        let Some(mut frame) = self.open.pop() else {
            return;
        };
        let is_match = [b"()", b"[]", b"{}", b"<>"].contains(&&[frame.opener, closer]);
        if !is_match && frame.kind == Atoms::Numbers && frame.rows.len() > 1 {
            grid.flush(sink);
            return sink.offer(Candidate::Unclosed(Unclosed {
                opener: frame.opener.into(),
                line: frame.line,
                closer: Some(WrongCloser {
                    bracket: closer.into(),
                    line,
                }),
                rows: &frame.rows,
                atoms: &frame.atoms,
            }));
        }
        frame.model.finish(sink);
        frame.cut_atoms();
        let role = role_within(self.top(), sink.names());
        let holds_rows = !frame.rows.is_empty() && !frame.wraps_row();
        if frame.layout != RowLayout::Nested && !holds_rows {
            return self.close_row(frame, role, grid, sink);
        }
        self.top().layout = RowLayout::Nested;
        grid.flush(sink);
        match role {
            Some(role) => self.add_function(role, Square::of(&frame.rows, 0), frame.line, sink),
            None => self.offer_rows(&frame, follower, sink),
        }
    }

    /// For a bracket that holds only atoms, or wraps one that does.
    fn close_row(
        &mut self,
        mut frame: BracketFrame,
        role: Option<Role>,
        grid: &mut Grid,
        sink: &mut impl Sink,
    ) {
        let wraps_row = frame.wraps_row();
        let mut row = frame.rows.pop().unwrap_or(frame.atoms);
        let parent = self.top();
        // Magma writes permutations as Id(G) and G!(1,2).
        let is_call = |name: &str| !wraps_row && name != "Id" && !name.ends_with('!');
        match (frame.callee.as_deref(), role) {
            (Some(name), Some(_)) if parent.callee.as_deref() == Some("function") => {
                parent.role = Some(Role::of(name, row.len()));
            }
            (_, Some(role)) => {
                grid.flush(sink);
                self.add_function(role, Square::flat(&row), frame.line, sink);
            }
            (Some(name), _) if is_call(name) && row.len() <= MOST_ARGUMENTS => {
                parent.has_calls = true;
                parent.add_to_lead(name);
            }
            // Without the values of its calls it is no row, and `(f(x), f(y))` is no empty cycle.
            _ if frame.has_calls && row.is_empty() => parent.has_calls = true,
            (callee, _) => {
                if callee == Some("Id") {
                    row.cells.clear();
                }
                let may_be_cycle = frame.opener == b'(' && !wraps_row && !frame.has_calls;
                row.cycle = may_be_cycle.then_some(parent.next_cycle());
                parent.has_commas |= frame.has_commas;
                let is_named = !parent.lead.is_empty() && parent.opener != b'[';
                if is_named && (frame.has_commas || !is_displayed(&row)) {
                    grid.flush(sink);
                    sink.offer(Candidate::Flat(&row, self.setting()));
                } else {
                    self.add_row(row, sink);
                }
            }
        }
    }

    fn add_row(&mut self, row: TextRow, sink: &mut impl Sink) {
        self.top().add_row(row);
        if self.top().layout == RowLayout::Nested {
            let rows = std::mem::take(&mut self.top().rows);
            sink.offer_each(&rows, self.setting());
        }
    }

    fn offer_rows(&self, frame: &BracketFrame, follower: Follower, sink: &mut impl Sink) {
        let rows = frame.rows.as_slice();
        if rows.is_empty() {
            return;
        }
        if self.has_seen_mesh && MESH_KEYS.contains(&self.setting().name) {
            let reason =
                "this is part of a mesh, not a table; 'medial build' turns a mesh into one";
            return sink.offer(Candidate::OtherData {
                line: frame.line,
                reason,
            });
        }
        let is_record = frame.opener != b'[' && !frame.atoms.is_empty();
        if frame.layout == RowLayout::Nested || is_record {
            let mut setting = self.setting();
            setting.name = frame.telling_callee().unwrap_or(setting.name);
            return sink.offer_each(rows, setting);
        }
        let parent = self.open.last().unwrap_or(&self.outside);
        let is_tuple = frame.opener == b'(' && frame.callee.is_none();
        sink.offer(Candidate::List(List {
            rows,
            by_columns: frame.layout == RowLayout::Columns,
            is_other_data: frame.takes_other_data() || parent.takes_other_data(),
            round: if is_tuple { Round::Tuple } else { self.round },
            setting: self.setting_of(frame, follower),
        }));
    }

    /// The function is the innermost open bracket, and its model the one round that.
    fn add_function(
        &mut self,
        role: Role,
        values: Option<Square>,
        line: usize,
        sink: &mut impl Sink,
    ) {
        let owner = match self.open.len().checked_sub(2) {
            Some(index) => &mut self.open[index],
            None => &mut self.outside,
        };
        owner.model.add(role, values, line, sink);
    }

    /// The rows of the innermost open bracket that has some, with the start of the next row.
    fn unfinished_rows(&self) -> Vec<TextRow> {
        let Some(index) = self.open.iter().rposition(|frame| !frame.rows.is_empty()) else {
            return Vec::new();
        };
        let mut rows = self.open[index].rows.clone();
        if let Some(next) = self.open.get(index + 1) {
            let numbers = next
                .atoms
                .cells
                .iter()
                .copied()
                .take_while(|cell| cell.is_number());
            rows.push(TextRow::new(next.line, numbers.collect()));
        }
        rows
    }

    /// Offers the most telling of the brackets that are still open: a list of tables, or of rows,
    /// or else the innermost.
    pub fn finish(&mut self, sink: &mut impl Sink) {
        let is_list_of_lists = |frame: &&BracketFrame| {
            frame.opener == b'['
                && frame.layout == RowLayout::Nested
                && frame.kind == Atoms::Numbers
        };
        let frames = || self.open.iter();
        let frame = frames()
            .find(is_list_of_lists)
            .or_else(|| frames().rfind(|frame| !frame.rows.is_empty()))
            .or(self.open.last());
        if let Some(frame) = frame {
            sink.offer(Candidate::Unclosed(Unclosed {
                opener: frame.opener.into(),
                line: frame.line,
                closer: None,
                rows: &self.unfinished_rows(),
                atoms: &frame.atoms,
            }));
        }
    }
}

/// Whether the row, if it has no commas, may be a line of a printed matrix, as in Maple's
/// `m := [1 2]`.
fn is_displayed(row: &TextRow) -> bool {
    row.cycle.is_none() && row.is_numeric()
}

/// Mace4 writes `function(*(_,_), …)`, or in its portable form `["function", "*", 2, …]`.
fn role_within(frame: &BracketFrame, names: &Names) -> Option<Role> {
    if frame.role.is_none() && frame.opener == b'[' {
        Role::of_portable(&frame.atoms.cells, names)
    } else {
        frame.role
    }
}
