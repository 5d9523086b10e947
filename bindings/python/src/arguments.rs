//! Python's arguments as the library's values. `medial/_arguments.py` has made them plain.

use medial_library::{Argument, By, Choices, Result, Selection, Sizes, parse};
use pyo3::prelude::*;
use pyo3::types::PyInt;

/// An `int` of any size or sign.
pub type Integer<'py> = Bound<'py, PyInt>;

/// The number, if it is from 0 to the most that `T` holds.
pub fn natural<T: TryFrom<u64>>(argument: Argument, integer: &Integer) -> Result<T> {
    let Ok(number) = integer.extract::<u64>() else {
        let is_negative = integer.lt(0).unwrap_or(false);
        return Err(argument.refusal(if is_negative {
            "it must not be negative"
        } else {
            "it must be less than 2**64"
        }));
    };
    T::try_from(number).map_err(|_| argument.refusal("it is too large for this platform"))
}

/// Some integers, or text such as `1..17`.
#[derive(FromPyObject)]
pub enum Numbers<'py> {
    Text(String),
    Integers(Vec<Integer<'py>>),
}

fn naturals(argument: Argument, integers: &[Integer]) -> Result<Vec<usize>> {
    let numbers = integers.iter().map(|integer| natural(argument, integer));
    numbers.collect()
}

impl Numbers<'_> {
    pub fn sizes(&self) -> Result<Sizes> {
        match self {
            Self::Text(text) => parse::sizes(text),
            Self::Integers(integers) => Sizes::new(naturals(Argument::Size, integers)?),
        }
    }

    fn orbits(&self) -> Result<Vec<usize>> {
        match self {
            Self::Text(text) => parse::orbits(text),
            Self::Integers(integers) => naturals(Argument::Orbits, integers),
        }
    }
}

/// The arguments that choose a family, as the dict `Family` has them.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct FamilyArguments<'py> {
    /// Names with commas between.
    pub classes: Option<String>,
    of: Option<String>,
    laws: Vec<String>,
    orbits: Option<Numbers<'py>>,
}

impl FamilyArguments<'_> {
    pub fn choices(&self) -> Result<Choices> {
        let laws = self.laws.iter().map(|law| law.parse());
        Ok(Choices {
            structure: self.of.as_deref().map(parse::structure).transpose()?,
            laws: laws.collect::<Result<_>>()?,
            orbits: self.orbits.as_ref().map(Numbers::orbits).transpose()?,
        })
    }

    pub fn selection(&self, by: Option<&str>) -> Result<Selection> {
        let breakdowns = [
            ("size", By::Size),
            ("orbits", By::Orbits),
            ("fibres", By::Fibres),
        ];
        Ok(Selection {
            classes: self.classes.as_deref().map(parse::classes).transpose()?,
            choices: self.choices()?,
            by: parse::word(Argument::Breakdown, by.unwrap_or("size"), &breakdowns)?,
        })
    }
}
