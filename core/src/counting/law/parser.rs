//! Reads a law from text, by recursive descent.
//!
//! ```text
//! law     = term "=" term
//! term    = operand, or operand "*" operand, or operand "\" operand
//! operand = variable, or "(" term ")"
//! ```

use super::term::Term;
use crate::error::{quoted, refuse};
use crate::{MAX_LAW_LENGTH, MAX_LAW_NESTING, Result};

/// The left and the right side of a law.
pub(super) fn parse_sides(text: &str) -> Result<[Term; 2]> {
    let characters: Vec<char> = text.chars().take(MAX_LAW_LENGTH + 1).collect();
    if characters.len() > MAX_LAW_LENGTH {
        refuse!(
            "the law {} is past the limit of {MAX_LAW_LENGTH} characters",
            quoted(text)
        );
    }
    let mut parser = Parser {
        text,
        characters,
        position: 0,
    };
    let left = parser.term(0)?;
    parser.expect(Some('='))?;
    let right = parser.term(0)?;
    parser.expect(None)?;
    Ok([left, right])
}

struct Parser<'a> {
    text: &'a str,
    characters: Vec<char>,
    position: usize,
}

impl Parser<'_> {
    /// Passes over white space, and returns the character after it.
    fn peek(&mut self) -> Option<char> {
        loop {
            let character = *self.characters.get(self.position)?;
            if !character.is_whitespace() {
                return Some(character);
            }
            self.position += 1;
        }
    }

    fn fail<T>(&self, reason: &str) -> Result<T> {
        refuse!(
            "in the law {}, at position {}: {reason}",
            quoted(self.text),
            self.position + 1
        )
    }

    /// Passes over what must follow a term; `None` is the end of the text.
    fn expect(&mut self, wanted: Option<char>) -> Result<()> {
        let found = self.peek();
        if found == wanted {
            self.position += 1;
            return Ok(());
        }
        let reason = match (found, wanted) {
            (Some('*' | '\\'), _) => {
                "two operations in a row are ambiguous; write (x*y)*z or x*(y*z)"
            }
            (Some('/'), _) => r"there is no right division; x\y is the left one",
            (Some(c), _) if c == '(' || c.is_alphabetic() => {
                "a * is missing; a variable is one letter, as in x or x1"
            }
            (None | Some('='), Some(')')) => "a bracket is not closed",
            (Some(')'), _) => "this bracket closes nothing",
            (Some('='), _) => "a law has one '='; give each law by itself",
            (None, _) => "a law needs '=' and a second side",
            _ => r"this character is no part of a law, which has variables, *, \, brackets and =",
        };
        self.fail(reason)
    }

    /// `nesting` is the number of brackets that are open.
    fn term(&mut self, nesting: usize) -> Result<Term> {
        let x = self.operand(nesting)?;
        let power = match self.peek() {
            Some('*') => 1,
            Some('\\') => -1,
            _ => return Ok(x),
        };
        self.position += 1;
        let y = self.operand(nesting)?;
        Ok(Term::Translation {
            x: Box::new(x),
            power,
            y: Box::new(y),
        })
    }

    fn operand(&mut self, nesting: usize) -> Result<Term> {
        match self.peek() {
            Some('(') if nesting == MAX_LAW_NESTING => self.fail(&format!(
                "brackets are nested past the limit of {MAX_LAW_NESTING}"
            )),
            Some('(') => {
                self.position += 1;
                let term = self.term(nesting + 1)?;
                self.expect(Some(')'))?;
                Ok(term)
            }
            Some(letter) if letter.is_alphabetic() => Ok(self.variable(letter)),
            _ => self.fail("a variable or a '(' must come here"),
        }
    }

    /// The letter at the position, with the digits, underscores and primes after it.
    fn variable(&mut self, letter: char) -> Term {
        let mut name = String::from(letter);
        self.position += 1;
        while let Some(&suffix @ ('0'..='9' | '_' | '\'')) = self.characters.get(self.position) {
            name.push(suffix);
            self.position += 1;
        }
        Term::Variable(name)
    }
}
