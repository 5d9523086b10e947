//! Rows within one pair of brackets.

use super::cycles::Permutations;
use super::{Interpreter, damage, flat};
use crate::read::candidate::{List, Unclosed};
use crate::read::row::TextRow;
use crate::read::setting::{Placement, Setting};
use crate::read::square::{Headed, Square, are_flat_tables};
use crate::read::{Notation, Remark, Written};

impl Interpreter {
    /// The whole is tried first: as cycles, as a square, and as a square with a header. Only then
    /// are its rows tried as flat tables.
    pub(super) fn list(&mut self, list: &List) {
        let rows = list.rows;
        let square = Square::of(rows, 0).filter(Square::is_closed);
        let mut notation = Notation::Rows;
        if let Some(permutations) = Permutations::of(rows) {
            match self.take_as_cycles(list, &permutations, square.is_some()) {
                Some(as_rows) => notation = as_rows,
                None => return,
            }
        }
        let adjust = |written: &mut Written| {
            written.notation = notation;
            if list.by_columns {
                written.table = written.table.transposed();
                if let Some(plain) = &mut written.plain_reading {
                    plain.table = plain.table.transposed();
                }
            }
        };
        // A square in brackets is taken whole, even if its first row and column could be a header.
        if let Some(square) = square {
            let mut setting = list.setting;
            // Two pairs in round brackets are common, even on a line of their own.
            if rows.len() == 2 && rows[0].cycle.is_some() && setting.placement == Placement::Apart {
                setting.placement = Placement::Amid;
            }
            self.square(&square, setting, adjust);
        } else if let Some(headed) = whole_headed(rows) {
            self.headed(&headed, list.setting, adjust);
        } else if are_flat_tables(rows) {
            self.flat_tables(rows, list.setting);
        } else if !list.is_other_data && self.is_damaged_table(rows, list.setting) {
            self.report_damage(rows);
        } else {
            self.other_rows(rows, list.setting);
        }
    }

    fn flat_tables(&mut self, rows: &[TextRow], setting: Setting) {
        for row in rows {
            self.flat(row, setting);
        }
    }

    /// A list that is never closed is damaged if it starts as a table does, or has held tables.
    pub(super) fn unclosed(&mut self, list: &Unclosed) {
        let Unclosed { opener, line, .. } = *list;
        let is_table = damage::starts_as_table(list.rows)
            || list.rows.is_empty() && flat::is_damaged(list.atoms, self.last_size);
        if let Some(closer) = list.closer {
            let bracket = closer.bracket;
            let text = format!("'{bracket}' closes a list of rows that starts with '{opener}'");
            if is_table {
                self.report.damaged(Remark {
                    line: closer.line,
                    text,
                });
            } else {
                self.pass_over(list.rows, text);
            }
            return;
        }
        let fault = format!("the '{opener}' here is never closed");
        let has_held_tables = opener == '[' && list.atoms.is_empty() && self.last_line >= line;
        if is_table || has_held_tables {
            self.report.damaged(Remark {
                line,
                text: format!("the list is truncated: {fault}"),
            });
        } else {
            self.report
                .pass_over(0, line, format!("{fault}, so the file may be truncated"));
        }
    }
}

/// A header and its rows, if they are the whole list. A corner that is a number is as likely to be
/// an entry of a damaged table, so then all the rest must be in order.
fn whole_headed(rows: &[TextRow]) -> Option<Headed<'_>> {
    let headed = Headed::of(rows).filter(|headed| headed.lines.len() == rows.len())?;
    let has_numeric_corner = headed.corner.is_some_and(|corner| corner.is_number());
    let is_table = if has_numeric_corner {
        headed.strays() == 0
    } else {
        headed.is_plausible()
    };
    is_table.then_some(headed)
}
