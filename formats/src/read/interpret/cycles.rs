//! Lists of translations in cycle notation, such as `[(2,3), (1,3), (1,2)]`.

use super::{Interpreted, Interpreter, LARGEST_DOUBTFUL, NEEDS_A_SIGN};
use crate::Labels;
use crate::read::candidate::{List, Round};
use crate::read::cell::TextCell;
use crate::read::report::{Doubtful, Otherwise};
use crate::read::row::{CyclePart, TextRow, all_differ, cells};
use crate::read::setting::Placement;
use crate::read::{Notation, Remark, Written};
use medial_core::{MAX_TABLE_SIZE, Table};

/// What the earlier lists of a file have shown of its cycles.
#[derive(Default)]
pub(super) struct CyclesSeen {
    /// Whether a list could only be cycles.
    any: bool,
    /// Whether the translations of a table named the point 0.
    zero: bool,
}

pub(super) struct Permutations<'a> {
    /// The cycles of each.
    each: Vec<&'a [TextRow]>,
}

impl<'a> Permutations<'a> {
    /// If each row could be a cycle.
    pub fn of(rows: &'a [TextRow]) -> Option<Self> {
        let is_cycle = |row: &TextRow| {
            row.cycle.is_some()
                && row.cells.iter().all(|x| x.is_number())
                && all_differ(row.cells.iter().copied())
        };
        if rows.is_empty() || !rows.iter().all(is_cycle) {
            return None;
        }
        let each = rows
            .chunk_by(|_, next| next.cycle == Some(CyclePart::Further))
            .collect();
        Some(Self { each })
    }

    fn line(&self) -> usize {
        self.each[0][0].line
    }

    fn points(&self) -> impl Iterator<Item = TextCell> + '_ {
        self.each.iter().flat_map(|cycles| cells(cycles))
    }

    fn names_zero(&self) -> bool {
        self.points().any(|x| x == TextCell::of(0))
    }

    /// Whether the rows can only be cycles: two are side by side, or one is empty.
    fn are_certain(&self) -> bool {
        self.each
            .iter()
            .any(|cycles| cycles.len() > 1 || cycles[0].is_empty())
    }

    /// The reason to pass them over.
    fn as_generators(&self) -> String {
        let permutations = match self.each.len() {
            1 => "1 permutation is".into(),
            n => format!("{n} permutations are"),
        };
        format!(
            "{permutations} not the list of all translations of a rack; \
             generators, or a group with chosen translations (an envelope), are not read"
        )
    }

    /// Whether they act on as many points as there are of them, counted from `first`.
    fn lie_within(&self, first: u32) -> bool {
        self.points().all(|x| x.place_from(first) < self.each.len())
    }

    fn each_fixes_its_own_point(&self, first: u32) -> bool {
        self.each.iter().zip(first..).all(|(cycles, x)| {
            !cycles
                .iter()
                .any(|cycle| cycle.len() > 1 && cycle.cells.contains(&TextCell::of(x)))
        })
    }

    /// The table, if they lie within the points from `first`, and each fixes its own point as in a
    /// quandle, or they make a rack.
    fn as_translations(&self, first: u32) -> Option<Interpreted> {
        if !self.lie_within(first) {
            return None;
        }
        let table = self.table(first);
        let is_table = self.each_fixes_its_own_point(first)
            || table.as_ref().is_ok_and(|written| written.table.is_rack());
        is_table.then_some(table)
    }

    /// They must lie within the points from `first`.
    fn table(&self, first: u32) -> Interpreted {
        let n = self.each.len();
        if let Some(cycles) = self.each.iter().find(|cycles| !all_differ(cells(cycles))) {
            let text = "the cycles of a permutation overlap".into();
            return Err(Remark {
                line: cycles[0].line,
                text,
            });
        }
        if n > MAX_TABLE_SIZE {
            let text = format!("{n} translations are past the limit of {MAX_TABLE_SIZE}");
            return Err(Remark {
                line: self.line(),
                text,
            });
        }
        let mut entries: Vec<u16> = Vec::with_capacity(n * n);
        for &cycles in &self.each {
            let start = entries.len();
            entries.extend(0..n as u16);
            for cycle in cycles {
                let images = cycle.cells.iter().cycle().skip(1);
                for (point, image) in cycle.cells.iter().zip(images) {
                    entries[start + point.place_from(first)] = image.place_from(first) as u16;
                }
            }
        }
        let table = Table::new(n, entries).expect("the points are in range");
        let mut written = Written::plain(table, Labels::From(first), self.line());
        written.notation = Notation::Cycles;
        Ok(written)
    }
}

impl Interpreter {
    /// Takes the list as cycles, and gives `None` when that has settled it: as a table, as damage,
    /// or as other data. Otherwise gives the notation in which its rows are still to be read.
    ///
    /// `is_square` says whether they would be a table as rows too, as they are if each is one cycle
    /// through all the points.
    pub(super) fn take_as_cycles(
        &mut self,
        list: &List,
        permutations: &Permutations,
        is_square: bool,
    ) -> Option<Notation> {
        let are_certain = permutations.are_certain();
        let is_cycles = !is_square || are_certain || list.is_other_data;
        let table = self.translations(list, permutations, is_cycles);
        self.cycles.any |= are_certain || is_cycles && table.is_some();
        let round = match list.round {
            Round::Unknown if self.cycles.any => Round::Cycle,
            round => round,
        };
        match table {
            Some(Ok(written)) if is_cycles || round == Round::Cycle => {
                self.cycles.zero |= permutations.names_zero();
                self.accept_translations(written, list);
            }
            Some(Ok(written)) if round == Round::Unknown && written.labels == Labels::From(1) => {
                return Some(Notation::RowsOrCycles);
            }
            Some(Err(damage)) => self.report.damaged(damage),
            None if is_cycles => {
                let may_be_tuples = !are_certain && !list.is_other_data && round != Round::Cycle;
                let shows_tuples =
                    round == Round::Tuple || list.rows.len() > 3 || permutations.names_zero();
                let is_damaged = may_be_tuples
                    && shows_tuples
                    && list.rows.len() >= 3
                    && self.is_damaged_table(list.rows, list.setting);
                if is_damaged {
                    self.report_damage(list.rows);
                } else {
                    self.pass_over(list.rows, permutations.as_generators());
                }
            }
            Some(Ok(_)) | None => return Some(Notation::Rows),
        }
        None
    }

    /// The table of which they are the translations. The points count from 1, as in GAP, unless the
    /// file names the point 0.
    fn translations(
        &self,
        list: &List,
        permutations: &Permutations,
        is_cycles: bool,
    ) -> Option<Interpreted> {
        if list.is_other_data {
            return None;
        }
        let is_gap = list.round == Round::Cycle;
        let names_zero = permutations.names_zero();
        let follows_zero = self.cycles.zero && permutations.lie_within(0);
        let first = u32::from(!names_zero && !follows_zero);
        if let Some(table) = permutations.as_translations(first) {
            return Some(table);
        }
        if !is_gap
            && first == 1
            && let Some(Ok(mut written)) = permutations.as_translations(0)
        {
            written.zero_guessed = true;
            return Some(Ok(written));
        }
        // What is called a rack, or is one of a series of tables, is read even if it is none.
        let size = permutations.each.len();
        let is_in_series = size == self.last_size && self.follows_its_series(list.setting);
        let is_meant = size > LARGEST_DOUBTFUL && (is_in_series || list.setting.names_a_rack());
        let are_cycles = is_cycles && (is_gap || permutations.are_certain());
        (is_meant && are_cycles && permutations.lie_within(first))
            .then(|| permutations.table(first))
    }

    fn accept_translations(&mut self, written: Written, list: &List) {
        let setting = list.setting;
        let size = written.table.size();
        if size == 1 && !setting.names_a_rack() {
            // [()] is more often the generators of a trivial group.
            let reason =
                "[()] may be the generators of a trivial group; write a table of size 1 as [[1]]";
            let series = setting.series();
            self.report.doubtful(Doubtful {
                written,
                series,
                otherwise: Otherwise::Alone,
                reason,
            });
        } else if size <= LARGEST_DOUBTFUL && setting.placement != Placement::Apart {
            self.accept_if_meant(written, setting, Otherwise::AmidData, NEEDS_A_SIGN);
        } else {
            self.accept(written, setting);
        }
    }
}
