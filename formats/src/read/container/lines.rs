//! From bytes to lines: old code pages, line ends, and lines that are continued or too long to hold.

use super::Bytes;
use crate::read::{Error, Result};
use encoding_rs::WINDOWS_1252;
use std::borrow::Cow;
use std::io::{BufRead, BufReader};

/// A longer line comes in pieces, cut between entries.
const LONGEST_PIECE: usize = 1 << 20;

pub(in crate::read) struct Piece<'a> {
    pub text: Cow<'a, str>,
    pub line: usize,
    pub starts_line: bool,
    pub ends_line: bool,
}

pub(in crate::read) struct Lines<'a> {
    source: BufReader<Bytes<'a>>,
    buffer: Vec<u8>,
    /// How much of the buffer the last piece took.
    taken: usize,
    line: usize,
    starts_line: bool,
    after_carriage_return: bool,
}

/// A session that was saved from a terminal has codes such as `ESC[1;31m` in it.
fn without_colours(text: &str) -> String {
    let mut parts = text.split("\u{1b}[");
    let start = parts.next().unwrap_or_default().to_owned();
    parts.fold(start, |plain, part| {
        plain
            + part
                .split_once(|c: char| c.is_ascii_alphabetic())
                .map_or("", |(_, rest)| rest)
    })
}

impl<'a> Lines<'a> {
    pub fn new(source: Bytes<'a>) -> Self {
        let source = BufReader::with_capacity(1 << 16, source);
        Self {
            source,
            buffer: Vec::new(),
            taken: 0,
            line: 1,
            starts_line: true,
            after_carriage_return: false,
        }
    }

    pub fn next(&mut self) -> Result<Option<Piece<'_>>> {
        self.buffer.drain(..self.taken);
        let (line, starts_line) = (self.line, self.starts_line);
        let cut = loop {
            let before = self.buffer.len();
            let Some(ended) = self.fill()? else {
                if self.buffer.is_empty() && starts_line {
                    self.taken = 0;
                    return Ok(None);
                }
                break None;
            };
            // GAP wraps with one backslash, even inside a number; LaTeX ends a row with two.
            let wrapped = ended
                && self.buffer[before.saturating_sub(1)..].ends_with(b"\\")
                && !self.buffer.ends_with(b"\\\\");
            self.buffer
                .truncate(self.buffer.len() - usize::from(wrapped));
            let is_long = self.buffer.len() > LONGEST_PIECE;
            if ended && !wrapped {
                break None;
            } else if is_long
                || wrapped
                    && (!starts_line
                        || self.buffer[before.min(self.buffer.len())..].contains(&b'['))
            {
                match self.buffer.iter().rposition(|byte| b", \t;".contains(byte)) {
                    Some(separator) => break Some(separator + 1),
                    None if is_long => {
                        return Err(Error::At(line, "an entry is longer than a megabyte".into()));
                    }
                    None => {}
                }
            }
        };
        (self.taken, self.starts_line) = (cut.unwrap_or(self.buffer.len()), cut.is_none());
        let bytes = &self.buffer[..self.taken];
        // Windows-1252 keeps different bytes different, so labels in any old code page stay distinct.
        let text = str::from_utf8(bytes).map_or_else(
            |_| WINDOWS_1252.decode_without_bom_handling(bytes).0,
            Cow::from,
        );
        let is_odd =
            |c: char| !c.is_ascii() && c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}');
        let text = if text.is_ascii() {
            text
        } else {
            text.replace(is_odd, " ")
                .replace(['│', '┃', '║', '⎡', '⎢', '⎣', '⎤', '⎥', '⎦'], "|")
                .into()
        };
        let text = if text.contains('\u{1b}') {
            without_colours(&text).into()
        } else {
            text
        };
        Ok(Some(Piece {
            text,
            line,
            starts_line,
            ends_line: cut.is_none(),
        }))
    }

    /// Adds bytes to the buffer, and says whether they reach the end of a line. `None` at the end of the file.
    fn fill(&mut self) -> Result<Option<bool>> {
        if std::mem::take(&mut self.after_carriage_return)
            && self.source.fill_buf()?.starts_with(b"\n")
        {
            self.source.consume(1);
        }
        let bytes = self.source.fill_buf()?;
        let end = memchr::memchr3(b'\n', b'\r', 0, bytes);
        let length = end.unwrap_or(bytes.len());
        if bytes.is_empty() {
            return Ok(None);
        } else if bytes.get(length) == Some(&0) {
            return Err(Error::At(
                self.line,
                "this is not a text file; save a spreadsheet as CSV, and unpack an archive".into(),
            ));
        }
        self.buffer.extend_from_slice(&bytes[..length]);
        self.after_carriage_return = bytes.get(length) == Some(&b'\r');
        self.source.consume(length + usize::from(end.is_some()));
        self.line += usize::from(end.is_some());
        Ok(Some(end.is_some()))
    }
}
