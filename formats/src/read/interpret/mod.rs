//! The third stage: each candidate becomes a table, is called damaged if it is plainly a damaged
//! one, or gets a reason to be passed over. The convention is left to [`Written::oriented`], which
//! can run on another thread.
//!
//! [`list`], [`lines`] and [`flat`] each take one kind of candidate. [`order`] makes a table of a
//! square, [`cycles`] of a list of permutations, and [`damage`] judges what is neither.

mod cycles;
mod damage;
mod flat;
mod lines;
mod list;
mod order;

use super::candidate::{Candidate, Sink};
use super::cell::{Names, TextCell};
use super::report::{Doubtful, Otherwise, Report};
use super::row::{TextRow, cells};
use super::setting::{NameSeries, Placement, Setting};
use super::square::{Square, is_rack_either_way, numbers_from};
use super::{Order, Remark, Written};
use crate::Labels;

/// A table up to this size is easy to see where there is none.
const LARGEST_DOUBTFUL: usize = 2;

const NEEDS_A_SIGN: &str = "a square this small, amid other text, needs a sign that it is a table; \
    give it lines of its own, a header, or a name such as 'table'";

/// A table, or what is wrong with something that was meant as one.
type Interpreted = Result<Written, Remark>;

pub(super) struct Interpreter {
    pub report: Report,
    /// The order that the user asked for.
    order: Option<Order>,
    names: Names,
    /// The size of the last sure table, or 0.
    last_size: usize,
    last_series: Option<NameSeries>,
    last_line: usize,
    overlong: flat::OverlongRows,
    cycles: cycles::CyclesSeen,
}

impl Sink for Interpreter {
    fn names(&mut self) -> &mut Names {
        &mut self.names
    }

    fn note_prose(&mut self) {
        self.report.note_prose();
    }

    fn offer(&mut self, candidate: Candidate) {
        match candidate {
            Candidate::List(list) => self.list(&list),
            Candidate::Compact { table, first, line } => {
                let written = Written::plain(table, Labels::From(first.into()), line);
                self.accept(written, Setting::APART);
            }
            Candidate::Flat(row, setting) => self.flat(row, setting),
            Candidate::Square(square, setting) => self.square(&square, setting, |_| {}),
            Candidate::Headed(headed) => self.headed_lines(&headed),
            Candidate::Lines(lines, setting) => self.lines(lines, setting),
            Candidate::PartOfBlock(lines) => {
                self.pass_over(
                    lines,
                    "these rows are part of a longer table of numbers".into(),
                );
            }
            Candidate::Surplus(row) => self.report.damaged(Remark {
                line: row.line,
                text: "this row follows a whole table: one row too many, or a truncated table"
                    .into(),
            }),
            Candidate::Operation { values, line } => {
                let operation = self.operation(values, line);
                self.accept_or_report(operation, Setting::APART);
            }
            Candidate::Unclosed(unclosed) => self.unclosed(&unclosed),
            Candidate::OtherData { line, reason } => self.report.pass_over(4, line, reason.into()),
            Candidate::PastLimit { line, reason } => self.report.stop_at_limit(line, reason),
        }
    }
}

impl Interpreter {
    pub fn new(order: Option<Order>, report: Report) -> Self {
        Self {
            report,
            order,
            names: Names::default(),
            last_size: 0,
            last_series: None,
            last_line: 0,
            overlong: flat::OverlongRows::default(),
            cycles: cycles::CyclesSeen::default(),
        }
    }

    /// Takes a table that is surely meant.
    fn accept(&mut self, written: Written, setting: Setting) {
        self.last_size = written.table.size();
        self.last_series = setting.series();
        self.last_line = written.line;
        self.overlong = flat::OverlongRows::default();
        self.report.table(written, self.last_series);
    }

    fn accept_or_report(&mut self, table: Interpreted, setting: Setting) {
        match table {
            Ok(written) => self.accept(written, setting),
            Err(damage) => self.report.damaged(damage),
        }
    }

    fn follows_its_series(&self, setting: Setting) -> bool {
        self.last_series.is_some() && self.last_series == setting.series()
    }

    /// Takes a table that could be there by chance, if its name or its series shows it to be meant.
    /// Otherwise what follows it will decide.
    fn accept_if_meant(
        &mut self,
        written: Written,
        setting: Setting,
        otherwise: Otherwise,
        reason: &'static str,
    ) {
        let size = written.table.size();
        if setting.placement == Placement::Fragment || setting.names_other_data() {
            self.report
                .pass_over(size * size, written.line, reason.into());
        } else if setting.names_a_table(size) || self.follows_its_series(setting) {
            self.accept(written, setting);
        } else {
            let series = setting.series();
            self.report.doubtful(Doubtful {
                written,
                series,
                otherwise,
                reason,
            });
        }
    }

    fn pass_over(&mut self, rows: &[TextRow], reason: String) {
        self.report
            .pass_over(cells(rows).count(), rows[0].line, reason);
    }

    /// Takes a closed square with no header. `adjust` applies what its brackets say of it.
    fn square(&mut self, square: &Square, setting: Setting, adjust: impl FnOnce(&mut Written)) {
        let size = square.size();
        if self.is_made_of_words(square) {
            let reason =
                "these words repeat as a table's labels would; if they are one, add a header row";
            return self
                .report
                .pass_over(size * size, square.line(), reason.into());
        }
        if self.is_integer_matrix(square) {
            let reason = "this is a matrix of integers, and not the table of an operation";
            return self
                .report
                .pass_over(size * size, square.line(), reason.into());
        }
        if square.has_row_labels() {
            let guess = "there is no header row, and the first column is taken as the rows' labels";
            self.report.warn(square.line(), guess);
        }
        let mut written = match self.unheaded(square) {
            Ok(written) => written,
            Err(damage) => return self.report.damaged(damage),
        };
        adjust(&mut written);
        if setting.placement == Placement::Apart {
            self.accept(written, setting);
        } else if size <= LARGEST_DOUBTFUL {
            let is_telling = size == 2 && is_rack_either_way(&written.table);
            let otherwise = if is_telling {
                Otherwise::AmidData
            } else {
                Otherwise::AmidItsLike
            };
            self.accept_if_meant(written, setting, otherwise, NEEDS_A_SIGN);
        } else if (setting.placement == Placement::Formula || is_symbolic(square))
            && !square.has_translations()
        {
            let reason = "this matrix has neither a header nor the permutations of a rack";
            self.accept_if_meant(written, setting, Otherwise::AmidItsLike, reason);
        } else {
            self.accept(written, setting);
        }
    }

    /// Whether it has negative numbers, and neither the diagonal nor the permutations of a rack.
    fn is_integer_matrix(&self, square: &Square) -> bool {
        let is_negative = |cell: TextCell| !cell.is_number() && self.names.is_integer(cell);
        square.first_label().is_none()
            && square.cells().any(is_negative)
            && !square.is_idempotent()
            && !square.has_translations()
    }

    /// Two lines of two words, or one line said over and over, would be a table whatever the words.
    fn is_made_of_words(&self, square: &Square) -> bool {
        let n = square.size();
        if square.diagonal().all(|cell| self.names.is_integer(cell)) {
            return false;
        }
        // In so small a square, a number beside a name is as in "n 2".
        let is_label = |cell| self.names.is_symbol(cell) && (n > 2 || !cell.is_number());
        if square.cells().all(is_label) {
            return false;
        }
        n == 2
            || square
                .rows()
                .zip(square.rows().skip(1))
                .all(|(above, below)| above == below)
    }

    /// Mace4 and UACalc number the elements from 0, and list the rows in that order.
    fn operation(&mut self, values: Option<Square>, line: usize) -> Interpreted {
        let Some(square) = values else {
            return Err(Remark {
                line,
                text: "the values of the operation are not a whole table".into(),
            });
        };
        match square.first_label() {
            Some(_) if self.order == Some(Order::Diagonal) => self.unheaded(&square),
            Some(_) if square.lies_within(0) => order::numbered(&square, 0),
            Some(first) => order::numbered(&square, first),
            None => self.labelled(&square, &numbers_from(0, square.size()).collect::<Vec<_>>()),
        }
    }
}

/// Whether it mixes numbers and names, as a matrix with parameters does.
fn is_symbolic(square: &Square) -> bool {
    square.first_label().is_none()
        && square.cells().any(TextCell::is_number)
        && square.cells().any(|cell| !cell.is_number())
}
