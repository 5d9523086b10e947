//! Cutting a table of counts into blocks that fit a width, on a terminal or on paper.

use super::counts::records;
use medial_coordinator::{Answer, Entry};
use medial_core::jobs::By;

/// Where a table is to stand. Its lengths are in any one unit.
pub struct Medium {
    pub room: usize,
    /// What lies between two columns, and what lies outside the first and the last together.
    pub gap: usize,
    pub margins: usize,
    pub width_of: fn(&str) -> usize,
    /// Whether a count may be continued on further lines.
    pub folds: bool,
}

pub enum Block {
    /// A header and rows. The columns in `text` are not numbers.
    Grid {
        rows: Vec<Vec<String>>,
        text: std::ops::Range<usize>,
    },
    /// Counts under a heading, for when they are too long for a grid.
    Stack {
        heading: Vec<String>,
        lines: Vec<Line>,
    },
}

pub enum Line {
    /// A label and its count, side by side.
    Pair(String, String),
    /// Part of a label, or of the count below it.
    Part(String),
}

/// The digits on each line of a long count are a multiple of this, to make them easy to count.
const DIGIT_GROUP: usize = 10;

impl Medium {
    fn widest<'a>(&self, cells: impl IntoIterator<Item = &'a String>) -> usize {
        cells
            .into_iter()
            .map(|cell| (self.width_of)(cell))
            .max()
            .unwrap_or(0)
    }

    pub fn grid_width(&self, rows: &[Vec<String>]) -> usize {
        let columns = (0..rows[0].len())
            .map(|column| self.widest(rows.iter().map(|row| &row[column])) + self.gap);
        columns.sum::<usize>() - self.gap + self.margins
    }

    /// Counts by size have a row for each class and a column for each size, as in the paper. Breakdowns are records.
    pub fn blocks(&self, answer: &Answer) -> Vec<Block> {
        if answer.by == By::Size {
            self.by_size(answer)
        } else {
            self.breakdown(answer)
        }
    }

    fn by_size(&self, answer: &Answer) -> Vec<Block> {
        let names: Vec<String> = std::iter::once("size".into())
            .chain(answer.classes.iter().map(ToString::to_string))
            .collect();
        let (mut blocks, mut used, start) = (Vec::new(), 0, self.margins + self.widest(&names));
        for entries in answer.entries.chunk_by(|a, b| a.size == b.size) {
            let counts = entries.iter().map(|entry| entry.row.count.to_string());
            let column: Vec<String> = std::iter::once(entries[0].size.to_string())
                .chain(counts)
                .collect();
            let width = self.gap + self.widest(&column);
            match blocks.last_mut() {
                Some(Block::Grid { rows, .. }) if used + width <= self.room => {
                    rows.iter_mut()
                        .zip(column)
                        .for_each(|(row, cell)| row.push(cell));
                    used += width;
                }
                _ if start + width <= self.room || !self.folds => {
                    let rows = names
                        .iter()
                        .zip(column)
                        .map(|(name, cell)| vec![name.clone(), cell])
                        .collect();
                    blocks.push(Block::Grid { rows, text: 0..1 });
                    used = start + width;
                }
                _ => {
                    let pairs = names.iter().cloned().zip(column).skip(1).collect();
                    blocks.push(self.stack(&format!("size {}", entries[0].size), pairs));
                }
            }
        }
        blocks
    }

    fn breakdown(&self, answer: &Answer) -> Vec<Block> {
        let rows: Vec<Vec<String>> = records(answer).collect();
        if self.grid_width(&rows) <= self.room || !self.folds {
            return vec![Block::Grid {
                rows,
                text: 1..if answer.by == By::Fibres { 3 } else { 2 },
            }];
        }
        let pair = |Entry { row, .. }: &Entry| {
            let orbits = || {
                row.orbits
                    .map(|orbits| format!("{orbits} orbit{}", if orbits == 1 { "" } else { "s" }))
            };
            (
                row.fibres
                    .as_ref()
                    .map(ToString::to_string)
                    .or_else(orbits)
                    .unwrap_or_default(),
                row.count.to_string(),
            )
        };
        let stack = |entries: &[Entry]| {
            self.stack(
                &format!("size {}, {}", entries[0].size, entries[0].class),
                entries.iter().map(pair).collect(),
            )
        };
        answer
            .entries
            .chunk_by(|a, b| a.size == b.size && a.class == b.class)
            .map(stack)
            .collect()
    }

    fn stack(&self, heading: &str, pairs: Vec<(String, String)>) -> Block {
        let room = self.room.saturating_sub(self.margins);
        let for_labels = self
            .widest(pairs.iter().map(|(label, _)| label))
            .min(room * 2 / 3);
        let digits = (room / (self.width_of)("0")).max(1);
        let digits = if digits < DIGIT_GROUP {
            digits
        } else {
            digits - digits % DIGIT_GROUP
        };
        let mut lines = Vec::new();
        for (label, count) in pairs {
            if (self.width_of)(&label) <= for_labels
                && for_labels + self.gap + (self.width_of)(&count) <= room
            {
                lines.push(Line::Pair(label, count));
                continue;
            }
            lines.extend(self.wrapped(&label).into_iter().map(Line::Part));
            let starts = (0..count.len()).step_by(digits);
            lines.extend(
                starts
                    .map(|start| Line::Part(count[start..count.len().min(start + digits)].into())),
            );
        }
        Block::Stack {
            heading: self.wrapped(heading),
            lines,
        }
    }

    /// Breaks text after a comma, a space or a hyphen, and elsewhere only if it must.
    fn wrapped(&self, text: &str) -> Vec<String> {
        let fits = |text: &str| (self.width_of)(text) + self.margins <= self.room;
        let mut lines: Vec<String> = Vec::new();
        for word in text.split_inclusive([',', ' ', '-']) {
            let is_whole = fits(word);
            for piece in word.split_inclusive(|_| !is_whole) {
                match lines.last_mut() {
                    Some(line) if fits(&format!("{line}{piece}")) => *line += piece,
                    _ => lines.push(piece.into()),
                }
            }
        }
        lines
    }
}
