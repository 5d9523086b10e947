//! Tables in brackets: lists of rows at any depth, flat lists, lists of permutations, and Mace4's models.

use super::findings::Findings;
use super::grid::Grid;
use super::row::{Cell, Cycle, Row};
use super::square::Square;
use super::tokens::Token;
use super::{Error, MAX_NESTING, Result, Written, cycles, flat, shape};
use medial_core::MAX_TABLE_SIZE;

/// What one of Mace4's functions is to its model.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Product,
    /// The model's table if it has no `*`.
    Spare,
    None,
}

/// An open bracket, and what it holds so far.
#[derive(Default)]
struct Frame {
    opener: u8,
    line: usize,
    /// The word before the bracket.
    callee: Option<Box<str>>,
    atoms: Row,
    /// Where `;` or `|` cuts the atoms into rows or columns.
    cuts: Vec<usize>,
    rows: Vec<Row>,
    by_columns: bool,
    has_commas: bool,
    /// It holds something deeper than rows, so its own rows stand alone.
    is_nested: bool,
    follows_cycle: bool,
    follows_atom: bool,
    /// It holds a word beside another with no separator between, as prose and records do.
    is_prose: bool,
    in_range: bool,
    role: Option<Role>,
    has_product: bool,
    spare: Option<Written>,
}

#[derive(Default)]
pub(super) struct Brackets {
    /// The present line, outside all brackets.
    outside: Frame,
    open: Vec<Frame>,
}

impl Brackets {
    pub fn is_closed(&self) -> bool {
        self.open.is_empty()
    }

    pub fn is_in_angles(&self) -> bool {
        self.open.last().is_some_and(|frame| frame.opener == b'<')
    }

    pub fn rows_mut(&mut self) -> impl Iterator<Item = &mut Row> {
        self.open
            .iter_mut()
            .chain([&mut self.outside])
            .flat_map(|frame| frame.rows.iter_mut().chain([&mut frame.atoms]))
    }

    fn top(&mut self) -> &mut Frame {
        self.open.last_mut().unwrap_or(&mut self.outside)
    }

    #[inline]
    pub fn read(&mut self, token: Token, line: usize, grid: &mut Grid, findings: &mut Findings) -> Result {
        match token {
            Token::Number(cell) => self.top().add_atom(cell, line)?,
            Token::Word("fibres") if self.top().opener == b'{' => {
                return Err(Error::At(line, "this is a mesh, not a table; 'medial build' turns it into one".into()));
            }
            Token::Word(word) => self.top().add_atom(findings.names.cell(word), line)?,
            Token::Separator(separator) => self.top().separate(separator),
            Token::Range => self.top().in_range = true,
            Token::Open(..) if self.open.len() == MAX_NESTING => {
                return Err(Error::At(line, format!("brackets are nested past the limit of {MAX_NESTING}")));
            }
            Token::Open(opener, callee) => {
                let atoms = Row::new(line, Vec::with_capacity(self.top().rows.last().map_or(0, Row::len)));
                let role = matches!(callee, Some("function" | "relation")).then_some(Role::None);
                self.open.push(Frame { opener, line, callee: callee.map(Box::from), atoms, role, ..Frame::default() });
            }
            Token::Close(closer) => self.close(closer, line, grid, findings)?,
            Token::EndOfLine => self.end_line(grid, findings)?,
        }
        Ok(())
    }

    /// Prose need not close its brackets, and one left open would hide every later table that has none.
    fn end_line(&mut self, grid: &mut Grid, findings: &mut Findings) -> Result {
        let prose = self.open.iter().take_while(|frame| frame.is_prose && frame.role.is_none()).count();
        self.open.drain(..prose).flat_map(|frame| frame.rows).try_for_each(|row| flat::read(&row, findings))?;
        if self.is_closed() { std::mem::take(&mut self.outside).end_line(grid, findings) } else { Ok(()) }
    }

    fn close(&mut self, closer: u8, line: usize, grid: &mut Grid, findings: &mut Findings) -> Result {
        let Some(mut frame) = self.open.pop() else { return Ok(()) };
        if ![b"()", b"[]", b"{}", b"<>"].contains(&&[frame.opener, closer]) && !frame.rows.is_empty() {
            let [opener, closer] = [frame.opener, closer].map(char::from);
            return Err(Error::At(line, format!("'{closer}' closes the '{opener}' from line {}", frame.line)));
        }
        frame.end_model(findings);
        frame.cut_atoms();
        let role = self.top().role(findings);
        let wraps_row =
            frame.opener == b'(' && frame.rows.len() == 1 && frame.atoms.len() == 0 && frame.rows[0].cycle.is_none();
        if frame.is_nested || !frame.rows.is_empty() && !wraps_row {
            self.top().is_nested = true;
            grid.flush(findings)?;
            return match (role, Square::of(&frame.rows, 0)) {
                (Some(role), square) => self.take_function(role, square, frame.line, findings),
                (None, _) => frame.read_rows(findings),
            };
        }
        let parent = self.top();
        let mut row = frame.rows.pop().unwrap_or(frame.atoms);
        match (frame.callee.as_deref(), role) {
            (Some(name), Some(_)) if parent.callee.as_deref() == Some("function") => {
                parent.role = Some(role_of(name, row.len()))
            }
            (_, Some(role)) => self.take_function(role, Square::flat(&row), frame.line, findings)?,
            // An index, or a function's arguments; but Magma writes permutations as Id(G) and G!(1,2).
            (Some(name), _) if !wraps_row && name != "Id" && !name.ends_with('!') && row.len() < 9 => {}
            (callee, _) => {
                row.cells.retain(|_| callee != Some("Id"));
                let place = if parent.follows_cycle { Cycle::Further } else { Cycle::First };
                row.cycle = (frame.opener == b'(' && !wraps_row).then_some(place);
                parent.has_commas |= frame.has_commas;
                parent.add_row(row, findings)?;
            }
        }
        Ok(())
    }

    fn take_function(&mut self, role: Role, square: Option<Square>, line: usize, findings: &mut Findings) -> Result {
        let model = self.open.len().checked_sub(2).map_or(&mut self.outside, |i| &mut self.open[i]);
        match (role, square) {
            (Role::Product, None) => return Err(Error::At(line, "the values of * are not a whole table".into())),
            (Role::Product, Some(square)) => {
                model.has_product = true;
                let written = square.read(findings)?;
                findings.table(written);
            }
            (Role::Spare, Some(square)) if model.spare.is_none() => model.spare = square.read(findings).ok(),
            _ => {}
        }
        Ok(())
    }

    pub fn finish(&mut self, findings: &mut Findings) -> Result {
        let Some(frame) = self.open.iter().find(|frame| !frame.rows.is_empty()).or(self.open.last()) else {
            return Ok(());
        };
        let reason = match findings.last_overlong {
            0 => format!("the file is truncated: the '{}' here is never closed", char::from(frame.opener)),
            length => shape::past_the_limit(length),
        };
        Err(Error::At(frame.line, reason))
    }
}

fn role_of(name: &str, arity: usize) -> Role {
    match (name.trim_start_matches('\\'), arity) {
        ("*", 2) => Role::Product,
        ("/" | "", _) => Role::None,
        (_, 2) => Role::Spare,
        _ => Role::None,
    }
}

impl Frame {
    #[inline]
    fn add_atom(&mut self, cell: Cell, line: usize) -> Result {
        let is_word = |cell: &Cell| cell.number().is_none();
        self.is_prose |= std::mem::replace(&mut self.follows_atom, true)
            && (is_word(&cell) || self.atoms.cells.last().is_some_and(is_word));
        if std::mem::take(&mut self.in_range) {
            self.fill_range(cell, line);
        }
        if self.atoms.len() >= MAX_TABLE_SIZE * MAX_TABLE_SIZE {
            return Err(Error::At(line, format!("a list is past the limit of {MAX_TABLE_SIZE}² entries")));
        } else if !self.is_nested || self.atoms.len() < 3 {
            self.atoms.push(cell, line);
        }
        Ok(())
    }

    /// The numbers before `last` in `[a .. last]` or `[a, b .. last]`, which is how GAP prints some rows.
    fn fill_range(&mut self, last: Cell, line: usize) {
        let (from, step) = match self.atoms.cells[..] {
            [a] => (i64::from(a.0), 1),
            [a, b] if a != b => (i64::from(b.0), i64::from(b.0) - i64::from(a.0)),
            _ => return,
        };
        let steps = (i64::from(last.0) - from) / step;
        if steps <= MAX_TABLE_SIZE as i64 && self.atoms.cells.iter().chain([&last]).all(|cell| cell.number().is_some())
        {
            (1..steps).for_each(|i| self.atoms.push(Cell((from + i * step) as u32), line));
        }
    }

    fn separate(&mut self, separator: u8) {
        (self.follows_cycle, self.follows_atom) = (false, false);
        match (separator, self.opener) {
            (b',', _) => self.has_commas = true,
            (b'|', b'<') | (b';', b'[' | b'<') if !self.is_nested => {
                self.by_columns = separator == b'|';
                self.cuts.push(self.atoms.len());
            }
            _ => {}
        }
    }

    /// `[1 2; 3 4]` and `<1,3|2,4>` are matrices, but `<1|2>` is a row.
    fn cut_atoms(&mut self) {
        let length = self.atoms.len();
        self.cuts.retain(|&cut| 0 < cut && cut < length);
        if !self.cuts.is_empty() && self.cuts.len() + 1 < length {
            let ends = [&[0], self.cuts.as_slice(), &[length]].concat();
            let part =
                |ends: &[usize]| Row::new(self.atoms.line_of(ends[0]), self.atoms.cells[ends[0]..ends[1]].to_vec());
            self.rows.extend(ends.windows(2).filter(|ends| ends[0] < ends[1]).map(part));
            self.atoms.cells.clear();
        }
    }

    fn add_row(&mut self, row: Row, findings: &mut Findings) -> Result {
        self.follows_cycle = row.cycle.is_some();
        let most = if row.cycle.is_some() { MAX_TABLE_SIZE * MAX_TABLE_SIZE / 2 } else { MAX_TABLE_SIZE + 1 };
        // A long list of flat tables streams, and so do long lists of other things.
        let streams = self.rows.len() == 64 && flat::are_tables(&self.rows);
        self.is_nested |= streams || self.rows.len() > most || row.len() > MAX_TABLE_SIZE;
        self.rows.push(row);
        if self.is_nested { self.rows.drain(..).try_for_each(|row| flat::read(&row, findings)) } else { Ok(()) }
    }

    /// Mace4 writes `function(*(_,_), …)`, or in its portable form `["function", "*", 2, …]`.
    fn role(&self, findings: &Findings) -> Option<Role> {
        let portable = || match (&self.atoms.cells[..], findings.names.name(*self.atoms.cells.first()?)?) {
            (&[_, name, arity], "function") => Some(role_of(findings.names.name(name)?, arity.0 as usize)),
            (&[_, _, _], "relation") => Some(Role::None),
            _ => None,
        };
        self.role.or_else(|| portable().filter(|_| self.opener == b'['))
    }

    fn end_model(&mut self, findings: &mut Findings) {
        if let Some(spare) = self.spare.take().filter(|_| !self.has_product) {
            findings.table(spare);
        }
    }

    fn read_rows(self, findings: &mut Findings) -> Result {
        let rows = self.rows.as_slice();
        let is_record = self.opener != b'[' && self.atoms.len() > 0;
        if self.is_nested || is_record || flat::are_tables(rows) {
            return rows.iter().try_for_each(|row| flat::read(row, findings));
        }
        let square = Square::of(rows, 0)
            .filter(|square| square.first_label().is_some() || square.size() > 1 && square.is_idempotent());
        if cycles::are_possible(rows) && (square.is_none() || cycles::are_certain(rows)) {
            let is_read = cycles::read(rows, findings)?;
            let is_nearly_square = rows.len() >= 3 && rows.iter().filter(|row| row.len() != rows.len()).count() <= 1;
            if is_read || cycles::are_certain(rows) || !(is_nearly_square || shape::has_diagonal(rows)) {
                return Ok(());
            } else if rows.len() >= 3 && shape::resembles_table(rows) {
                return Err(shape::damage(rows, findings));
            }
            shape::pass_over(rows, findings);
            return Ok(());
        }
        let mut written = match (Square::headed(rows).filter(|(body, _)| body.size() + 1 == rows.len()), square) {
            (Some((body, labels)), _) => body.labelled(labels, &findings.names)?,
            (None, Some(square)) => square.read(findings)?,
            _ if shape::resembles_table(rows) => return Err(shape::damage(rows, findings)),
            _ => {
                shape::pass_over(rows, findings);
                return rows.iter().filter(|row| row.len() > 1).try_for_each(|row| flat::read(row, findings));
            }
        };
        if self.by_columns {
            written.table = written.table.transposed();
        }
        findings.table(written);
        Ok(())
    }

    /// A list that has its line to itself, or has no commas as in Sage's and Maple's displays, is a row of the grid.
    fn end_line(mut self, grid: &mut Grid, findings: &mut Findings) -> Result {
        self.end_model(findings);
        match <[Row; 1]>::try_from(self.rows) {
            Ok([row]) if !self.has_commas || self.atoms.len() == 0 => grid.push(row, findings),
            Ok(rows) => grid.flush(findings).and_then(|()| flat::read(&rows[0], findings)),
            Err(rows) if rows.is_empty() && self.atoms.len() > MAX_TABLE_SIZE => grid.push(self.atoms, findings),
            Err(rows) => rows.iter().try_for_each(|row| flat::read(row, findings)),
        }
    }
}
