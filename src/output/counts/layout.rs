//! Cutting a table of counts into blocks that fit a width, on a terminal or on paper.

use super::records::records;
use medial_library::{Answer, By, Entry};
use std::ops::Range;

/// The digits on each line of a long count are a multiple of this, to make them easy to count.
const DIGIT_GROUP: usize = 10;

/// Where a table is to stand. Its lengths are in any one unit.
pub struct Medium {
    pub room: usize,
    /// What lies between two columns.
    pub gap: usize,
    /// What lies outside the first and the last column, together.
    pub margins: usize,
    pub width_of: fn(&str) -> usize,
    /// Whether a count may be continued on further lines.
    pub folds: bool,
}

pub enum Block {
    /// A header and rows.
    Grid {
        rows: Vec<Vec<String>>,
        /// The columns that are not numbers.
        text_columns: Range<usize>,
    },
    /// Counts under a heading, for when they are too long for a grid.
    Stack {
        heading: Vec<String>,
        lines: Vec<Line>,
    },
}

pub enum Line {
    /// A label and its count, side by side.
    Pair(LabelledCount),
    /// Part of a label, or of the count below it.
    Part(String),
}

pub struct LabelledCount {
    pub label: String,
    pub count: String,
}

impl LabelledCount {
    /// The label is the entry's part of its breakdown, or its class if there is none.
    fn of(entry: &Entry) -> Self {
        let label = match (&entry.row.fibres, entry.row.orbits) {
            (Some(fibres), _) => fibres.to_string(),
            (None, Some(1)) => "1 orbit".to_owned(),
            (None, Some(orbits)) => format!("{orbits} orbits"),
            (None, None) => entry.class.to_string(),
        };
        Self {
            label,
            count: entry.row.count.to_string(),
        }
    }
}

impl Medium {
    /// Counts by size have a row for each class and a column for each size, as in the paper.
    /// Breakdowns are records.
    pub fn blocks(&self, answer: &Answer) -> Vec<Block> {
        match answer.by {
            By::Size => self.by_size(answer),
            By::Orbits => self.breakdown(answer, 1..2),
            By::Fibres => self.breakdown(answer, 1..3),
        }
    }

    pub fn grid_width(&self, rows: &[Vec<String>]) -> usize {
        let columns = rows[0].len();
        let mut width = self.margins + (columns - 1) * self.gap;
        for column in 0..columns {
            width += self.widest(rows.iter().map(|row| &row[column]));
        }
        width
    }

    fn width(&self, text: &str) -> usize {
        (self.width_of)(text)
    }

    fn widest<'a>(&self, cells: impl IntoIterator<Item = &'a String>) -> usize {
        let widths = cells.into_iter().map(|cell| self.width(cell));
        widths.max().unwrap_or(0)
    }

    fn by_size(&self, answer: &Answer) -> Vec<Block> {
        let mut names = vec!["size".to_owned()];
        names.extend(answer.classes.iter().map(ToString::to_string));
        let width_of_names = self.margins + self.widest(&names);

        let mut blocks = Vec::new();
        // The width of the last block, if that is a grid.
        let mut used = 0;
        for entries in answer.entries.chunk_by(|a, b| a.size == b.size) {
            let size = entries[0].size;
            let mut column = vec![size.to_string()];
            column.extend(entries.iter().map(|entry| entry.row.count.to_string()));
            let width = self.gap + self.widest(&column);
            if let Some(Block::Grid { rows, .. }) = blocks.last_mut()
                && used + width <= self.room
            {
                for (row, cell) in rows.iter_mut().zip(column) {
                    row.push(cell);
                }
                used += width;
            } else if width_of_names + width <= self.room || !self.folds {
                let cells = names.iter().cloned().zip(column);
                blocks.push(Block::Grid {
                    rows: cells.map(|(name, cell)| vec![name, cell]).collect(),
                    text_columns: 0..1,
                });
                used = width_of_names + width;
            } else {
                blocks.push(self.stack(&format!("size {size}"), entries));
            }
        }
        blocks
    }

    fn breakdown(&self, answer: &Answer, text_columns: Range<usize>) -> Vec<Block> {
        let rows: Vec<Vec<String>> = records(answer).collect();
        if self.grid_width(&rows) <= self.room || !self.folds {
            return vec![Block::Grid { rows, text_columns }];
        }
        let mut blocks = Vec::new();
        let is_same_count = |a: &Entry, b: &Entry| a.size == b.size && a.class == b.class;
        for entries in answer.entries.chunk_by(is_same_count) {
            let heading = format!("size {}, {}", entries[0].size, entries[0].class);
            blocks.push(self.stack(&heading, entries));
        }
        blocks
    }

    fn stack(&self, heading: &str, entries: &[Entry]) -> Block {
        let pairs: Vec<LabelledCount> = entries.iter().map(LabelledCount::of).collect();
        let room = self.room.saturating_sub(self.margins);
        // A very long label must not push every count on to a line of its own.
        let widest_label = self.widest(pairs.iter().map(|pair| &pair.label));
        let room_for_labels = widest_label.min(room * 2 / 3);
        let mut digits_in_a_line = (room / self.width("0")).max(1);
        if digits_in_a_line >= DIGIT_GROUP {
            digits_in_a_line -= digits_in_a_line % DIGIT_GROUP;
        }

        let mut lines = Vec::new();
        for pair in pairs {
            let label_fits = self.width(&pair.label) <= room_for_labels;
            let count_fits = room_for_labels + self.gap + self.width(&pair.count) <= room;
            if label_fits && count_fits {
                lines.push(Line::Pair(pair));
                continue;
            }
            lines.extend(self.wrapped(&pair.label).into_iter().map(Line::Part));
            for start in (0..pair.count.len()).step_by(digits_in_a_line) {
                let end = pair.count.len().min(start + digits_in_a_line);
                lines.push(Line::Part(pair.count[start..end].to_owned()));
            }
        }
        Block::Stack {
            heading: self.wrapped(heading),
            lines,
        }
    }

    /// Breaks text after a comma, a space or a hyphen, and elsewhere only if it must.
    fn wrapped(&self, text: &str) -> Vec<String> {
        let fits = |text: &str| self.width(text) + self.margins <= self.room;
        let mut lines: Vec<String> = Vec::new();
        for word in text.split_inclusive([',', ' ', '-']) {
            let pieces: Vec<String> = if fits(word) {
                vec![word.to_owned()]
            } else {
                word.chars().map(String::from).collect()
            };
            for piece in pieces {
                match lines.last_mut() {
                    Some(line) if fits(&format!("{line}{piece}")) => *line += &piece,
                    _ => lines.push(piece),
                }
            }
        }
        lines
    }
}
