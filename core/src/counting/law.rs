//! Laws, and what they come to: an ideal that must kill `Dis(Q)`, a period of `x ↦ x*x`, and perhaps a single orbit.
//!
//! Read `x*y` as `sx + ty`, and `x\y` as `(1 − 1/t)x + y/t`. See "Laws" in `docs/method.md`.

use crate::algebra::ideal::Ideal;
use crate::algebra::polynomial::Polynomial;
use crate::error::{quoted, refuse};
use crate::integer::gcd;
use crate::{Error, MAX_LAW_LENGTH, MAX_LAW_NESTING, Result};
use std::collections::BTreeMap;
use std::fmt;

/// A set of identities, as far as medial racks and quandles can tell it from another.
///
/// One parses from text such as `x*(x\y) = y`: variables (a letter, perhaps with digits after it), `*`, the left
/// division `\` and round brackets. It prints as what it comes to.
///
/// ```
/// use medial_core::Laws;
///
/// let involutory: Laws = "x*(x*y) = y".parse()?;
/// assert_eq!(involutory, r"a*b = a\b".parse()?);
/// assert_eq!(involutory.to_string(), "J = (s - 2); period 2");
/// # Ok::<(), medial_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Laws {
    pub(crate) ideal: Ideal,
    /// `L_x^period` fixes `x`. It is 0 if the laws ask nothing of the kind.
    pub(crate) period: usize,
    /// Whether they allow only latin quandles.
    pub(crate) connected: bool,
}

impl Default for Laws {
    /// No law.
    fn default() -> Self {
        Self::killing(Ideal::zero(), 0)
    }
}

impl Laws {
    pub(crate) fn killing(ideal: Ideal, period: usize) -> Self {
        Self {
            ideal,
            period,
            connected: false,
        }
    }

    pub(crate) fn latin(ideal: Ideal) -> Self {
        Self {
            ideal: ideal.cancelling_s(),
            period: 1,
            connected: true,
        }
    }

    /// Both sets together.
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        let ideal = self.ideal.plus(other.ideal);
        if self.connected || other.connected {
            Self::latin(ideal)
        } else {
            Self::killing(ideal, gcd(self.period, other.period))
        }
    }

    fn equating(left: &Term, right: &Term) -> Self {
        let mut differences = BTreeMap::new();
        for (term, sign) in [(left, 1), (right, -1)] {
            let mut weight = [0; DEGREES];
            weight[DEGREES / 2] = sign;
            term.add_coefficients(&weight, &mut differences);
        }
        let [(last, steps), (other_last, other_steps)] = [left, right].map(Term::spine);
        let in_s = |weight: &Laurent| {
            Polynomial::new(
                weight
                    .iter()
                    .copied()
                    .skip_while(|&coefficient| coefficient == 0),
            )
            .reflected()
        };
        if last != other_last {
            return Self::latin(Ideal::new(
                &differences.values().map(in_s).collect::<Vec<_>>(),
            ));
        }
        differences.remove(last);
        let generators: Vec<Polynomial> = differences
            .values()
            .map(|weight| in_s(weight).over_variable())
            .collect();
        Self::killing(Ideal::new(&generators), steps.abs_diff(other_steps))
    }
}

impl fmt::Display for Laws {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "J = {}", self.ideal)?;
        match self.period {
            _ if self.connected => f.write_str("; one orbit"),
            0 => Ok(()),
            period => write!(f, "; period {period}"),
        }
    }
}

/// A term inside the deepest brackets has one operation more than there are brackets.
const DEGREES: usize = 2 * (MAX_LAW_NESTING + 1) + 1;

/// The coefficients of the powers of `t`, with that of `t^0` in the middle. Each step down a term at most doubles them.
type Laurent = [i128; DEGREES];

enum Term {
    Variable(String),
    /// `L_x^power (y)`, where the power is 1 for `x*y` and −1 for `x\y`.
    Translation {
        x: Box<Term>,
        power: isize,
        y: Box<Term>,
    },
}

impl Term {
    /// The last variable, and the number of translations that are applied to it, less that of the divisions.
    fn spine(&self) -> (&str, isize) {
        match self {
            Self::Variable(name) => (name, 0),
            Self::Translation { power, y, .. } => {
                let (last, steps) = y.spine();
                (last, steps + power)
            }
        }
    }

    /// Adds `weight` times each variable's coefficient in this term.
    fn add_coefficients<'a>(&'a self, weight: &Laurent, sums: &mut BTreeMap<&'a str, Laurent>) {
        match self {
            Self::Variable(name) => {
                for (sum, more) in sums
                    .entry(name)
                    .or_insert([0; DEGREES])
                    .iter_mut()
                    .zip(weight)
                {
                    *sum += more;
                }
            }
            Self::Translation { x, power, y } => {
                let mut turned = *weight;
                turned.rotate_right(power.rem_euclid(DEGREES as isize) as usize);
                x.add_coefficients(&std::array::from_fn(|i| weight[i] - turned[i]), sums);
                y.add_coefficients(&turned, sums);
            }
        }
    }
}

struct Parser<'a> {
    text: &'a str,
    characters: Vec<char>,
    position: usize,
}

impl Parser<'_> {
    fn peek(&mut self) -> Option<char> {
        while self
            .characters
            .get(self.position)
            .is_some_and(|c| c.is_whitespace())
        {
            self.position += 1;
        }
        self.characters.get(self.position).copied()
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
        let reason = match (self.peek(), wanted) {
            (found, _) if found == wanted => {
                self.position += 1;
                return Ok(());
            }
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

    fn term(&mut self, nesting: usize) -> Result<Term> {
        let x = self.operand(nesting)?;
        let power = match self.peek() {
            Some('*') => 1,
            Some('\\') => -1,
            _ => return Ok(x),
        };
        self.position += 1;
        Ok(Term::Translation {
            x: Box::new(x),
            power,
            y: Box::new(self.operand(nesting)?),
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
            Some(letter) if letter.is_alphabetic() => {
                let rest = self.characters[self.position + 1..].iter().copied();
                let index = rest.take_while(|&c| c.is_ascii_digit() || c == '_' || c == '\'');
                let name: String = std::iter::once(letter).chain(index).collect();
                self.position += name.chars().count();
                Ok(Term::Variable(name))
            }
            _ => self.fail("a variable or a '(' must come here"),
        }
    }
}

impl std::str::FromStr for Laws {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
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
        Ok(Self::equating(&left, &right))
    }
}
