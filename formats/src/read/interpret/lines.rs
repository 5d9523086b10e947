//! Lines of text under a header, and rows that make no table together.

use super::{Interpreter, damage};
use crate::read::row::{TextRow, titles, width};
use crate::read::setting::Setting;
use crate::read::square::{Headed, Square, is_rack_either_way};
use crate::read::{Order, Written};

/// The length of a flat table of size 3. A shorter row of an array is not tried as a table.
const SHORTEST_FLAT_ROW: usize = 9;

impl Interpreter {
    /// If the corner is a number, the header and the labels may instead be a row and a column of a
    /// larger table. The header is then a guess, and is made only if it leaves a rack.
    pub(super) fn headed_lines(&mut self, headed: &Headed) {
        let whole = Square::of(headed.lines, 0).filter(|whole| whole.first_label().is_some());
        let Some(whole) = whole else {
            return self.headed(headed, Setting::APART, |_| {});
        };
        let table = match self.labelled(&headed.body, headed.labels) {
            Ok(mut body) if self.order != Some(Order::Plain) && is_rack_either_way(&body.table) => {
                body.header_guessed = true;
                Ok(body)
            }
            _ => self.unheaded(&whole),
        };
        self.accept_or_report(table, Setting::APART);
    }

    pub(super) fn headed(
        &mut self,
        headed: &Headed,
        setting: Setting,
        adjust: impl FnOnce(&mut Written),
    ) {
        match self.labelled(&headed.body, headed.labels) {
            Ok(mut written) => {
                if headed.has_notes() {
                    let guess = "what follows the labelled columns is taken as notes, and left out";
                    self.report.warn(headed.lines[0].line, guess);
                }
                adjust(&mut written);
                self.accept(written, setting);
            }
            Err(damage) => self.report.damaged(damage),
        }
    }

    pub(super) fn lines(&mut self, lines: &[TextRow], setting: Setting) {
        for skipped in 0..=titles(lines) {
            if self.is_damaged_table(&lines[skipped..], setting) {
                return self.report_damage(&lines[skipped..]);
            }
        }
        let is_sentence = |row: &TextRow| row.len() >= 3 && !row.is_numeric();
        if lines.iter().any(is_sentence) {
            self.report.note_prose();
        }
        match lines {
            [row] if row.len() == self.last_size && row.is_numeric() => {
                if !row.is_increasing() {
                    self.pass_over(lines, "this row of numbers belongs to no table".into());
                }
            }
            [row] => self.flat(row, setting),
            _ => self.other_rows(lines, setting),
        }
    }

    /// Passes over rows that are no table together, and tries each as a flat one.
    pub(super) fn other_rows(&mut self, rows: &[TextRow], setting: Setting) {
        let is_shaped = rows.len() >= 2 && width(rows) >= 2;
        let is_array = is_shaped && rows.iter().all(TextRow::is_numeric);
        if is_array || is_shaped && self.is_array_of_names(rows) {
            self.pass_over(rows, damage::unlikeness(rows));
        }
        for row in rows {
            let may_be_flat = if is_array {
                row.len() >= SHORTEST_FLAT_ROW && Square::flat(row).is_some()
            } else {
                row.len() >= 2
            };
            if may_be_flat {
                self.flat(row, setting);
            }
        }
    }
}
