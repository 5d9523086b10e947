//! What a file has shown of its language, and so which marks start comments in it.

use crate::read::candidate::Round;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Language {
    #[default]
    Unknown,
    /// `%` and `//` are operators.
    Python,
    /// `#` starts an array, and `--` a comment.
    Lean,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Dialect {
    pub language: Language,
    pub round: Round,
}

/// The signs of a language are looked for in this much of each line.
const START: usize = 200;

impl Dialect {
    pub fn observe(&mut self, line: &str) {
        let line = line.trim_start();
        let mut end = line.len().min(START);
        while !line.is_char_boundary(end) {
            end -= 1;
        }
        let line = &line[..end];
        if self.round == Round::Unknown && is_spaced_as_by_gap(line) {
            self.round = Round::Cycle;
        }
        if !line.starts_with(|c: char| c.is_ascii_alphabetic() || c == '>') {
            return;
        }
        let (word, rest) = line.split_once(' ').unwrap_or_default();
        let assigns = line.contains(":=");
        match word {
            "def" | "theorem" | "lemma" | "example" | "instance" | "abbrev" if assigns => {
                self.language = Language::Lean
            }
            "import" if rest.starts_with("Mathlib") => self.language = Language::Lean,
            "def" if rest.trim_end().ends_with(':') => self.language = Language::Python,
            "from" if rest.split(' ').nth(1) == Some("import") => self.language = Language::Python,
            "import"
                if rest.starts_with(|c: char| c.is_ascii_lowercase()) && !rest.contains(';') =>
            {
                self.language = Language::Python;
            }
            ">>>" | "sage:" => self.language = Language::Python,
            // GAP and Magma have no tuples in round brackets.
            _ if assigns || word == "gap>" => self.round = Round::Cycle,
            _ => {}
        }
        if self.language != Language::Unknown && self.round == Round::Unknown {
            self.round = Round::Tuple;
        }
    }

    /// Whether the text, which starts with `#`, `%`, `//` or `--`, is a comment to the end of the
    /// line. `before` is the line up to it, and `open` the innermost open bracket.
    pub fn is_comment(self, before: &str, text: &str, open: Option<u8>) -> bool {
        let before = before.trim_end();
        let mark_length = if text.starts_with(['#', '%']) { 1 } else { 2 };
        let rest = &text[mark_length..];
        let follows_operand =
            before.ends_with(|c: char| c.is_alphanumeric() || ")]\"'_".contains(c));
        match (text.as_bytes()[0], self.language) {
            (b'-', language) => {
                rest.starts_with(' ') && (language == Language::Lean || open.is_some())
            }
            (b'#', Language::Python) => true,
            (_, Language::Lean) => false,
            // Magma's `#G` is an order.
            (b'#', _) => !(rest.starts_with(char::is_alphabetic) && closes(rest, open)),
            (_, Language::Python) => !follows_operand && !closes(rest, open),
            // Maxima's `(%o1)` is a name.
            _ if follows_operand || before.ends_with('(') => {
                !closes(rest, open) && !ends_statement(rest)
            }
            _ => true,
        }
    }

    /// Whether the text, which starts with `#[`, is one of Lean's arrays and not a comment.
    pub fn is_array(self, before: &str, text: &str, open: Option<u8>) -> bool {
        let inside = text[2..].trim_start();
        let is_value = before
            .trim_end()
            .ends_with(|c: char| c == '=' || c.is_alphabetic());
        self.language == Language::Lean
            || open == Some(b'#')
            || inside.starts_with("#[")
            || inside.is_empty() && is_value
    }
}

/// GAP prints `[ (1,2,3), …`, with a space after the bracket and none within the cycle.
fn is_spaced_as_by_gap(line: &str) -> bool {
    let Some((before, after)) = line.split_once('(') else {
        return false;
    };
    let cycle = after.split(')').next().unwrap_or_default();
    before.ends_with("[ ")
        && cycle
            .bytes()
            .all(|byte| byte.is_ascii_digit() || byte == b',')
}

/// Whether the text closes the open bracket, which a comment would not.
fn closes(text: &str, open: Option<u8>) -> bool {
    let mut depth = 0;
    for byte in text.bytes() {
        match byte {
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' if depth > 0 => depth -= 1,
            b')' | b']' | b'}' => {
                return open.is_some_and(|open| [b"()", b"[]", b"{}"].contains(&&[open, byte]));
            }
            _ => {}
        }
    }
    false
}

/// As in `a % n;`.
fn ends_statement(text: &str) -> bool {
    text.trim_start()
        .trim_start_matches(|c: char| c.is_ascii_alphanumeric())
        .starts_with(';')
}
