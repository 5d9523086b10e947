//! The fourteen classes of medial quandles.

use crate::error::{quoted, refuse};
use crate::{Error, Result};
use std::fmt;
use std::str::FromStr;

/// A class of medial quandles. It parses from, and prints as, its name: `medial`, `2-reductive`, `non-2-reductive`,
/// `reductive-not-2-reductive`, `non-reductive`, `latin-orbits` or `latin`, or any of these after `involutory-`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Class {
    pub(crate) involutory: bool,
    pub(crate) kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Kind {
    Medial,
    TwoReductive,
    NonTwoReductive,
    ReductiveNotTwoReductive,
    NonReductive,
    LatinOrbits,
    Latin,
}

const KINDS: [(Kind, &str); 7] = [
    (Kind::Medial, "medial"),
    (Kind::TwoReductive, "2-reductive"),
    (Kind::NonTwoReductive, "non-2-reductive"),
    (Kind::ReductiveNotTwoReductive, "reductive-not-2-reductive"),
    (Kind::NonReductive, "non-reductive"),
    (Kind::LatinOrbits, "latin-orbits"),
    (Kind::Latin, "latin"),
];

/// The reductive factors that a class allows beside a latin factor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cofactor {
    /// Every quandle of a reductive class, which a Burnside sum counts.
    Any(Class),
    /// Only the projection quandle.
    Projection,
}

impl Class {
    /// All medial quandles.
    pub const MEDIAL: Self = Self { involutory: false, kind: Kind::Medial };

    /// The fourteen classes.
    pub fn all() -> impl Iterator<Item = Self> {
        [false, true].into_iter().flat_map(|involutory| KINDS.map(|(kind, _)| Self { involutory, kind }))
    }

    /// What may stand beside a latin factor of size `latin`, to make a quandle of this class and of size `size`.
    pub(crate) fn cofactors(self, latin: usize, size: usize) -> Vec<Cofactor> {
        let [two, higher] =
            [Kind::TwoReductive, Kind::ReductiveNotTwoReductive].map(|kind| Cofactor::Any(Self { kind, ..self }));
        match (self.kind, latin) {
            (Kind::Medial, _) | (Kind::NonTwoReductive | Kind::NonReductive, 2..) => vec![two, higher],
            (Kind::TwoReductive, 1) => vec![two],
            (Kind::NonTwoReductive | Kind::ReductiveNotTwoReductive, 1) => vec![higher],
            (Kind::LatinOrbits, 2..) => vec![Cofactor::Projection],
            (Kind::Latin, _) if latin == size => vec![Cofactor::Projection],
            _ => Vec::new(),
        }
    }
}

impl FromStr for Class {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let Some(class) = Self::all().find(|class| class.to_string().eq_ignore_ascii_case(name.trim())) else {
            let known = KINDS.map(|(_, name)| name).join(", ");
            refuse!("unknown class {}: the classes are {known}, and each of these after 'involutory-'", quoted(name));
        };
        Ok(class)
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}{}", if self.involutory { "involutory-" } else { "" }, KINDS[self.kind as usize].1)
    }
}
