//! From bytes to lines: old code pages, line ends, and lines that are continued or very long.

use super::Bytes;
use crate::read::{Error, Result};
use encoding_rs::WINDOWS_1252;
use std::borrow::Cow;
use std::io::{BufRead, BufReader};

/// A longer line comes in pieces, cut between entries.
const LONGEST_PIECE: usize = 1 << 20;
/// Of an entry that is longer than a piece, such as a picture, only this much is kept.
const KEPT_OF_ENTRY: usize = 64;
/// An entry may be this long, so that input which never ends is refused.
const LONGEST_ENTRY: usize = 1 << 27;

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
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        if let Some((_code, rest)) = part.split_once(|c: char| c.is_ascii_alphabetic()) {
            plain += rest;
        }
    }
    plain
}

/// The text, with plain spaces and bars for their fancy forms, and without colours.
fn simplified(bytes: &[u8]) -> Cow<'_, str> {
    // Windows-1252 keeps different bytes different, so labels in any old code page stay distinct.
    let mut text = match str::from_utf8(bytes) {
        Ok(text) => Cow::from(text),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    };
    if !text.is_ascii() {
        let is_odd_space =
            |c: char| !c.is_ascii() && c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}');
        let bars = ['│', '┃', '║', '⎡', '⎢', '⎣', '⎤', '⎥', '⎦'];
        text = text.replace(is_odd_space, " ").replace(bars, "|").into();
    }
    if text.contains('\u{1b}') {
        text = without_colours(&text).into();
    }
    text
}

/// How far the bytes that were just added reach.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    WithinLine,
    EndOfLine,
    EndOfFile,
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
        self.taken = 0;
        let line = self.line;
        let starts_line = self.starts_line;
        let mut dropped = 0;
        // Where the piece ends, if that is before the end of the line.
        let cut = loop {
            let old_length = self.buffer.len();
            let reach = self.fill()?;
            if reach == Reach::EndOfFile {
                if self.buffer.is_empty() && starts_line {
                    return Ok(None);
                }
                break None;
            }
            let is_wrapped = reach == Reach::EndOfLine && self.drop_backslash(old_length);
            if reach == Reach::EndOfLine && !is_wrapped {
                break None;
            }
            // A wrapped list is handed on as it comes, so that each row gets its own line.
            let added = &self.buffer[old_length.min(self.buffer.len())..];
            let is_wrapped_list = is_wrapped && (!starts_line || added.contains(&b'['));
            let is_long = self.buffer.len() > LONGEST_PIECE;
            if !is_long && !is_wrapped_list {
                continue;
            }
            if let Some(separator) = self.buffer.iter().rposition(|byte| b", \t;".contains(byte)) {
                break Some(separator + 1);
            }
            if is_long {
                dropped += self.buffer.len() - KEPT_OF_ENTRY;
                self.buffer.truncate(KEPT_OF_ENTRY);
                if dropped > LONGEST_ENTRY {
                    let reason =
                        format!("an entry is past the limit of {} MiB", LONGEST_ENTRY >> 20);
                    return Err(Error::At(line, reason));
                }
            }
        };
        self.taken = cut.unwrap_or(self.buffer.len());
        self.starts_line = cut.is_none();
        Ok(Some(Piece {
            text: simplified(&self.buffer[..self.taken]),
            line,
            starts_line,
            ends_line: cut.is_none(),
        }))
    }

    /// Drops the backslash with which GAP wraps a line, even inside a number, and says whether
    /// there was one. LaTeX ends a row with two. The line starts in the buffer at `start`, or just
    /// before.
    fn drop_backslash(&mut self, start: usize) -> bool {
        let is_wrapped = self.buffer[start.saturating_sub(1)..].ends_with(b"\\")
            && !self.buffer.ends_with(b"\\\\");
        if is_wrapped {
            self.buffer.pop();
        }
        is_wrapped
    }

    /// Adds bytes to the buffer, up to the end of a line at most.
    fn fill(&mut self) -> Result<Reach> {
        if self.after_carriage_return && self.source.fill_buf()?.starts_with(b"\n") {
            self.source.consume(1);
        }
        self.after_carriage_return = false;
        let bytes = self.source.fill_buf()?;
        let Some(end) = memchr::memchr3(b'\n', b'\r', 0, bytes) else {
            let length = bytes.len();
            self.buffer.extend_from_slice(bytes);
            self.source.consume(length);
            return Ok(if length == 0 {
                Reach::EndOfFile
            } else {
                Reach::WithinLine
            });
        };
        if bytes[end] == 0 {
            let reason =
                "this is not a text file; save a spreadsheet as CSV, and unpack an archive";
            return Err(Error::At(self.line, reason.into()));
        }
        self.buffer.extend_from_slice(&bytes[..end]);
        self.after_carriage_return = bytes[end] == b'\r';
        self.source.consume(end + 1);
        self.line += 1;
        Ok(Reach::EndOfLine)
    }
}
