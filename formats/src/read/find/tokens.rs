//! The tokens that GAP, Magma, Sage, Python, Lean, Maple, Mace4 and JSON share.

use super::dialect::{Dialect, Language};
use crate::read::cell::{NumpyScalar, TextCell};

/// A number with more digits is a name, so it cannot overflow.
const MOST_DIGITS: usize = 9;
/// So many open brackets are remembered.
const MOST_OPEN: usize = 128;

pub(super) enum Token<'a> {
    Number(TextCell),
    /// Numbers that each have a comma after them, which is most of any table.
    Numbers(&'a [TextCell]),
    Word(&'a str),
    /// With the word that stands directly before it, as in `array(` or `tables[`.
    Open(u8, Option<&'a str>),
    Close(u8, Follower),
    /// `,`, `;` or `|`.
    Separator(u8),
    /// GAP's `..`.
    Range,
    EndOfLine,
}

/// What comes after a closing bracket on its line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Follower {
    /// As in `[[0]] * n` and `[[0]][0]`.
    Operator,
    Word,
    Other,
}

impl Follower {
    fn of(rest: &[u8]) -> Self {
        if rest.starts_with(b"[") {
            return Self::Operator;
        }
        match rest.trim_ascii_start() {
            // These end a comment, or bold text.
            [b'*', b'*' | b'/' | b')', ..] => Self::Other,
            [b'*' | b'+' | b'@', ..] => Self::Operator,
            [letter, ..] if letter.is_ascii_alphabetic() => Self::Word,
            _ => Self::Other,
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Within {
    #[default]
    Code,
    LineComment,
    /// With the mark that ends it.
    BlockComment(&'static str),
}

#[derive(Default)]
pub(super) struct Tokenizer {
    pub dialect: Dialect,
    within: Within,
    /// The open brackets, with `#` for Lean's `#[`.
    open: Vec<u8>,
    open_angles: usize,
    numbers: Vec<TextCell>,
}

/// Whether a `<` before this text starts one of Maple's matrices.
pub(super) fn opens_angles(rest: &[u8]) -> bool {
    let rest = rest.trim_ascii_start();
    if let Some(inner) = rest.strip_prefix(b"<") {
        let first = inner.trim_ascii_start().first();
        return first.is_none_or(|&byte| byte.is_ascii_alphanumeric() || byte == b'<');
    }
    let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    digits > 0 && matches!(rest[digits..].trim_ascii_start(), [b',' | b'|', ..])
}

/// Reads numbers for as long as the separator follows each, with any spaces after it, and says how
/// far they reach.
pub(super) fn leading_numbers(bytes: &[u8], separator: u8, numbers: &mut Vec<TextCell>) -> usize {
    let mut start = 0;
    let mut number = 0u32;
    numbers.clear();
    for (i, &byte) in bytes.iter().enumerate() {
        if byte.is_ascii_digit() && i - start < MOST_DIGITS {
            number = 10 * number + u32::from(byte - b'0');
        } else if byte == separator && i > start {
            numbers.push(TextCell::of(number));
            number = 0;
            start = i + 1;
        } else if byte == b' ' && i == start {
            start += 1;
        } else {
            break;
        }
    }
    start
}

fn ends_word(byte: u8) -> bool {
    byte.is_ascii_whitespace() || b",;|[](){}<>=:".contains(&byte)
}

/// Each function that reads from a text gives its token to `take`, and says how many bytes it read.
impl Tokenizer {
    pub fn is_in_comment(&self) -> bool {
        self.within != Within::Code
    }

    /// Prose leaves brackets open.
    pub fn forget_brackets(&mut self) {
        self.open.clear();
    }

    pub fn read(&mut self, text: &str, ends_line: bool, mut take: impl FnMut(Token)) {
        let mut start = 0;
        while start < text.len() {
            start += match self.within {
                Within::Code => self.token(text, start, &mut take),
                Within::LineComment => break,
                Within::BlockComment(end) => {
                    let Some(length) = text[start..].find(end) else {
                        break;
                    };
                    self.within = Within::Code;
                    length + end.len()
                }
            };
        }
        self.open.drain(..self.open.len().saturating_sub(MOST_OPEN));
        if ends_line {
            if self.within == Within::LineComment {
                self.within = Within::Code;
            }
            take(Token::EndOfLine);
        }
    }

    #[inline]
    fn token(&mut self, line: &str, start: usize, take: &mut impl FnMut(Token)) -> usize {
        let text = &line[start..];
        let bytes = text.as_bytes();
        match bytes[0] {
            b'0'..=b'9' => return self.number(text, take),
            byte @ (b',' | b';' | b'|') => take(Token::Separator(byte)),
            // Mathematica and Maple have `(* comments *)`.
            b'(' if text.starts_with("(* ") && text.contains("*)") => {
                self.within = Within::BlockComment("*)");
                return 2;
            }
            byte @ (b'[' | b'(' | b'{') => {
                self.open.push(byte);
                take(Token::Open(byte, None));
            }
            byte @ (b']' | b')' | b'}') => {
                self.open.pop();
                take(Token::Close(byte, Follower::of(&bytes[1..])));
            }
            b'<' if self.open_angles > 0 || opens_angles(&bytes[1..]) => {
                self.open_angles += 1;
                take(Token::Open(b'<', None));
            }
            b'>' if self.open_angles > 0 => {
                self.open_angles -= 1;
                take(Token::Close(b'>', Follower::of(&bytes[1..])));
            }
            b'.' if text.starts_with("..") && !text.starts_with("...") => {
                take(Token::Range);
                return 2;
            }
            b'#' | b'%' | b'/' | b'-' => return self.mark(&line[..start], text, take),
            b'"' | b'\'' => {
                let Some(length) = string_length(bytes) else {
                    return self.word(text, take);
                };
                take(Token::Word(&text[1..length - 1]));
                return length;
            }
            byte if ends_word(byte) => {}
            _ => return self.word(text, take),
        }
        1
    }

    /// Reads what starts with a digit.
    #[inline]
    fn number(&mut self, text: &str, take: &mut impl FnMut(Token)) -> usize {
        let bytes = text.as_bytes();
        let length = leading_numbers(bytes, b',', &mut self.numbers);
        if length > 0 {
            take(Token::Numbers(&self.numbers));
            return length;
        }
        let length = bytes
            .iter()
            .take(MOST_DIGITS)
            .take_while(|byte| byte.is_ascii_digit())
            .count();
        let (digits, rest) = bytes.split_at(length);
        if rest.first().is_some_and(|&byte| !ends_word(byte)) && !rest.starts_with(b"..") {
            return self.word(text, take);
        }
        let number = digits
            .iter()
            .fold(0, |number, digit| 10 * number + u32::from(digit - b'0'));
        take(Token::Number(TextCell::of(number)));
        length
    }

    /// Reads what starts with a mark that may open a comment.
    fn mark(&mut self, before: &str, text: &str, take: &mut impl FnMut(Token)) -> usize {
        let open = self.open.last().copied();
        let may_be_comment = ["#", "%", "//", "--"]
            .iter()
            .any(|mark| text.starts_with(mark));
        if text.starts_with("#[") && self.dialect.is_array(before, text, open) {
            self.open.push(b'#');
            take(Token::Open(b'[', None));
            2
        } else if text.starts_with("/*") {
            self.within = Within::BlockComment("*/");
            2
        } else if text.starts_with("/-") && self.dialect.language == Language::Lean {
            self.within = Within::BlockComment("-/");
            2
        } else if may_be_comment && self.dialect.is_comment(before, text, open) {
            self.within = Within::LineComment;
            1
        } else {
            self.word(text, take)
        }
    }

    /// Reads a word, with the bracket that it opens.
    fn word(&mut self, text: &str, take: &mut impl FnMut(Token)) -> usize {
        if let Some(scalar) = NumpyScalar::at_start_of(text) {
            take(Token::Word(scalar.value));
            return scalar.length;
        }
        let length = text.bytes().position(ends_word).unwrap_or(text.len());
        let word = &text[..length];
        let is_sized = word.ends_with("\\left") || word.ends_with("\\right");
        match text.as_bytes().get(length) {
            // LaTeX's own brackets need not pair up within a line.
            Some(b'[' | b']' | b'(' | b')') if is_sized => length + 1,
            Some(b'[' | b']' | b'{' | b'}') if word.ends_with('\\') => length + 1,
            Some(&opener @ (b'[' | b'(')) => {
                self.open.push(opener);
                take(Token::Open(opener, Some(word)));
                length + 1
            }
            _ => {
                take(Token::Word(word));
                length
            }
        }
    }
}

/// With both quotes. A string ends on its line, and is short: an apostrophe in prose opens none.
fn string_length(bytes: &[u8]) -> Option<usize> {
    const LONGEST: usize = 4096;
    let quote = bytes[0];
    let mut is_escaped = false;
    for (i, &byte) in bytes.iter().enumerate().skip(1).take(LONGEST) {
        if byte == quote && !is_escaped {
            return Some(i + 1);
        }
        is_escaped = byte == b'\\' && !is_escaped;
    }
    None
}
