//! The named classes.

use super::law::Laws;
use crate::algebra::ideal::Ideal;
use crate::algebra::polynomial::Polynomial;
use crate::error::{quoted, refuse};
use crate::{Error, MAX_SIZE, Result};
use std::fmt;
use std::str::FromStr;

/// A class of medial quandles or racks. It parses from, and prints as, its name: `medial`, `2-reductive`,
/// `non-2-reductive`, `reductive-not-2-reductive`, `non-reductive`, `latin-orbits`, `latin`, `commutative`, a name such
/// as `3-reductive` or `5-symmetric`, or any of these after `involutory-`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Class {
    involutory: bool,
    kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Kind {
    Medial,
    Reductive(usize),
    NonTwoReductive,
    ReductiveNotTwoReductive,
    NonReductive,
    LatinOrbits,
    Latin,
    Symmetric(usize),
    Commutative,
}

/// The rows of the paper's tables.
const KINDS: [Kind; 7] = [
    Kind::Medial,
    Kind::Reductive(2),
    Kind::NonTwoReductive,
    Kind::ReductiveNotTwoReductive,
    Kind::NonReductive,
    Kind::LatinOrbits,
    Kind::Latin,
];

/// A kind of reductive factor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Factor {
    TwoReductive,
    NotTwoReductive,
    Projection,
}

impl Class {
    /// All medial quandles.
    pub const MEDIAL: Self = Self {
        involutory: false,
        kind: Kind::Medial,
    };

    /// The fourteen classes of the paper's tables.
    pub fn all() -> impl Iterator<Item = Self> {
        [false, true]
            .into_iter()
            .flat_map(|involutory| KINDS.map(|kind| Self { involutory, kind }))
    }

    /// The laws that its members obey.
    pub(crate) fn laws(self) -> Laws {
        let symmetric = |n: usize| Laws::killing(Ideal::cyclotomic(n), n);
        let laws = match self.kind {
            Kind::Reductive(m) => Laws::killing(Ideal::power_of_s(m - 1), 0),
            Kind::Symmetric(n) => symmetric(n),
            Kind::Latin => Laws::latin(Ideal::zero()),
            Kind::Commutative => Laws::latin(Ideal::new(&[Polynomial::new([-1, 2])])),
            _ => Laws::default(),
        };
        if self.involutory {
            laws.and(symmetric(2))
        } else {
            laws
        }
    }

    /// What no law can say: the reductive factors that may stand beside a latin factor of this size.
    pub(crate) fn factors_beside(self, latin: usize) -> &'static [Factor] {
        match (self.kind, latin) {
            (Kind::NonTwoReductive | Kind::ReductiveNotTwoReductive, 1) => {
                &[Factor::NotTwoReductive]
            }
            (Kind::NonReductive | Kind::LatinOrbits, 1) | (Kind::ReductiveNotTwoReductive, _) => {
                &[]
            }
            (Kind::LatinOrbits, _) => &[Factor::Projection],
            _ => &[Factor::TwoReductive, Factor::NotTwoReductive],
        }
    }
}

impl FromStr for Class {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let name = text.trim().to_ascii_lowercase();
        let (involutory, name) = name
            .strip_prefix("involutory-")
            .map_or((false, &*name), |rest| (true, rest));
        if let Some(kind) = KINDS
            .into_iter()
            .chain([Kind::Commutative])
            .find(|kind| kind.to_string() == name)
        {
            return Ok(Self { involutory, kind });
        }
        let is_number =
            |digits: &str| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
        let (digits, kind): (&str, fn(usize) -> Kind) = match name.split_once('-') {
            Some((digits, "reductive")) if is_number(digits) => (digits, Kind::Reductive),
            Some((digits, "symmetric")) if is_number(digits) => (digits, Kind::Symmetric),
            _ => refuse!(
                "unknown class {}: the classes are {}, commutative, M-reductive and N-symmetric, and each of these \
                 after 'involutory-'",
                quoted(text),
                KINDS.map(|kind| kind.to_string()).join(", ")
            ),
        };
        match digits.parse() {
            Ok(number @ 1..=MAX_SIZE) => Ok(Self {
                involutory,
                kind: kind(number),
            }),
            _ => refuse!(
                "the number in the class {} must be from 1 to the limit of {MAX_SIZE}",
                quoted(text)
            ),
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Reductive(m) => return write!(f, "{m}-reductive"),
            Self::Symmetric(n) => return write!(f, "{n}-symmetric"),
            Self::Medial => "medial",
            Self::NonTwoReductive => "non-2-reductive",
            Self::ReductiveNotTwoReductive => "reductive-not-2-reductive",
            Self::NonReductive => "non-reductive",
            Self::LatinOrbits => "latin-orbits",
            Self::Latin => "latin",
            Self::Commutative => "commutative",
        })
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "{}{}",
            if self.involutory { "involutory-" } else { "" },
            self.kind
        )
    }
}
