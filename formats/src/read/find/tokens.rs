//! The tokens that GAP, Magma, Sage, Python, Lean, Maple, Mace4 and JSON share.

use super::dialect::{Dialect, Language};
use crate::read::Result;
use crate::read::row::Cell;

pub(super) enum Token<'a> {
    Number(Cell),
    /// Numbers that each have a comma after them, which is most of any table.
    Numbers(&'a [Cell]),
    Word(&'a str),
    /// With the word that stands directly before it, as in `array(` or `tables[`.
    Open(u8, Option<&'a str>),
    Close(u8),
    /// `,`, `;` or `|`.
    Separator(u8),
    /// GAP's `..`.
    Range,
    EndOfLine,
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
pub(super) struct Tokens {
    pub dialect: Dialect,
    within: Within,
    /// The open brackets, with `#` for Lean's `#[`.
    open: Vec<u8>,
    open_angles: usize,
    numbers: Vec<Cell>,
}

/// Whether a `<` before this text starts one of Maple's matrices.
pub(super) fn opens_angles(rest: &[u8]) -> bool {
    let rest = rest.trim_ascii_start();
    let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let inner = rest.strip_prefix(b"<").map(<[u8]>::trim_ascii_start);
    inner.is_some_and(|inner| {
        inner
            .first()
            .is_none_or(|&byte| byte.is_ascii_alphanumeric() || byte == b'<')
    }) || digits > 0
        && rest[digits..]
            .trim_ascii_start()
            .first()
            .is_some_and(|byte| b",|".contains(byte))
}

/// Reads numbers for as long as the separator follows each, with any spaces after it, and says how far they reach.
pub(super) fn leading_numbers(bytes: &[u8], separator: u8, numbers: &mut Vec<Cell>) -> usize {
    const MOST_DIGITS: usize = 9;
    let (mut start, mut number) = (0, 0u32);
    numbers.clear();
    for (i, &byte) in bytes.iter().enumerate() {
        if byte.is_ascii_digit() && i - start < MOST_DIGITS {
            number = 10 * number + u32::from(byte - b'0');
        } else if byte == separator && i > start {
            numbers.push(Cell(number));
            (start, number) = (i + 1, 0);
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

impl Tokens {
    pub fn is_in_comment(&self) -> bool {
        self.within != Within::Code
    }

    /// Prose leaves brackets open.
    pub fn forget_brackets(&mut self) {
        self.open.clear();
    }

    pub fn read(
        &mut self,
        text: &str,
        ends_line: bool,
        mut take: impl FnMut(Token) -> Result,
    ) -> Result {
        let mut start = 0;
        while start < text.len() {
            start += match self.within {
                Within::Code => self.next(text, start, &mut take)?,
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
        if ends_line && self.within == Within::LineComment {
            self.within = Within::Code;
        }
        if ends_line {
            take(Token::EndOfLine)
        } else {
            Ok(())
        }
    }

    /// Reads what starts with a mark that may open a comment, and says how far.
    fn mark(
        &mut self,
        before: &str,
        text: &str,
        take: &mut impl FnMut(Token) -> Result,
    ) -> Result<usize> {
        let open = self.open.last().copied();
        if text.starts_with("#[") && self.dialect.is_array(before, text, open) {
            self.open.push(b'#');
            return take(Token::Open(b'[', None)).map(|()| 2);
        } else if text.starts_with("/*") {
            self.within = Within::BlockComment("*/");
            return Ok(2);
        } else if text.starts_with("/-") && self.dialect.language == Language::Lean {
            self.within = Within::BlockComment("-/");
            return Ok(2);
        } else if ["#", "%", "//", "--"]
            .iter()
            .any(|mark| text.starts_with(mark))
            && self.dialect.is_comment(before, text, open)
        {
            self.within = Within::LineComment;
            return Ok(1);
        }
        self.word(text, take)
    }

    fn word(&mut self, text: &str, take: &mut impl FnMut(Token) -> Result) -> Result<usize> {
        let length = text.bytes().position(ends_word).unwrap_or(text.len());
        let (word, next) = (&text[..length], text.as_bytes().get(length).copied());
        // LaTeX's own brackets need not pair up within a line.
        let is_sized = word.ends_with("\\left") || word.ends_with("\\right");
        if next.is_some_and(|byte| {
            is_sized && b"[]()".contains(&byte) || word.ends_with('\\') && b"[]{}".contains(&byte)
        }) {
            return Ok(length + 1);
        }
        match next {
            Some(opener @ (b'[' | b'(')) => {
                self.open.push(opener);
                take(Token::Open(opener, Some(word))).map(|()| length + 1)
            }
            _ => take(Token::Word(word)).map(|()| length),
        }
    }

    /// Reads a token from `start`, and says how long it is.
    #[inline]
    fn next(
        &mut self,
        line: &str,
        start: usize,
        take: &mut impl FnMut(Token) -> Result,
    ) -> Result<usize> {
        let text = &line[start..];
        let bytes = text.as_bytes();
        let (token, length) = match bytes[0] {
            b'0'..=b'9' => {
                let length = leading_numbers(bytes, b',', &mut self.numbers);
                if length > 0 {
                    return take(Token::Numbers(&self.numbers)).map(|()| length);
                }
                let digits = bytes
                    .iter()
                    .take(9)
                    .take_while(|byte| byte.is_ascii_digit())
                    .count();
                if bytes.get(digits).is_some_and(|&byte| !ends_word(byte))
                    && !bytes[digits..].starts_with(b"..")
                {
                    return self.word(text, take);
                }
                (
                    Token::Number(Cell(
                        bytes[..digits]
                            .iter()
                            .fold(0, |n, digit| 10 * n + u32::from(digit - b'0')),
                    )),
                    digits,
                )
            }
            byte @ (b',' | b';' | b'|') => (Token::Separator(byte), 1),
            // Mathematica and Maple have `(* comments *)`.
            b'(' if text.starts_with("(* ") && text.contains("*)") => {
                self.within = Within::BlockComment("*)");
                return Ok(2);
            }
            byte @ (b'[' | b'(' | b'{') => {
                self.open.push(byte);
                (Token::Open(byte, None), 1)
            }
            byte @ (b']' | b')' | b'}') => {
                self.open.pop();
                (Token::Close(byte), 1)
            }
            b'<' if self.open_angles > 0 || opens_angles(&bytes[1..]) => {
                self.open_angles += 1;
                (Token::Open(b'<', None), 1)
            }
            b'>' if self.open_angles > 0 => {
                self.open_angles -= 1;
                (Token::Close(b'>'), 1)
            }
            b'.' if text.starts_with("..") && !text.starts_with("...") => (Token::Range, 2),
            b'#' | b'%' | b'/' | b'-' => return self.mark(&line[..start], text, take),
            b'"' | b'\'' => match string_length(bytes) {
                Some(length) => (Token::Word(&text[1..length - 1]), length),
                None => return self.word(text, take),
            },
            byte if ends_word(byte) => return Ok(1),
            _ => return self.word(text, take),
        };
        take(token).map(|()| length)
    }
}

/// With both quotes. A string ends on its line, and is short: an apostrophe in prose opens none.
fn string_length(bytes: &[u8]) -> Option<usize> {
    const LONGEST: usize = 4096;
    let mut escaped = false;
    let closes = |&byte: &u8| {
        let closes = byte == bytes[0] && !escaped;
        escaped = byte == b'\\' && !escaped;
        closes
    };
    bytes[1..]
        .iter()
        .take(LONGEST)
        .position(closes)
        .map(|length| length + 2)
}
