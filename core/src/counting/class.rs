//! The named classes.
//!
//! A class is a set of laws, and a choice of the kinds of reductive factor that may stand beside
//! each latin factor (Theorem 3 of `docs/method.md`).

use super::law::Laws;
use crate::algebra::ideal::Ideal;
use crate::algebra::polynomial::Polynomial;
use crate::error::{quoted, refuse};
use crate::{Error, MAX_SIZE, Result};
use std::fmt;
use std::str::FromStr;

/// A class of medial quandles or racks.
///
/// It parses from, and prints as, its name: `medial`, `2-reductive`, `non-2-reductive`,
/// `reductive-not-2-reductive`, `non-reductive`, `latin-orbits`, `latin`, `commutative`, a name
/// such as `3-reductive` or `5-symmetric`, or any of these after `involutory-`. The members of
/// `medial-or-not`, `non-medial` and `kei` need not be medial.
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
    MedialOrNot,
    NonMedial,
    /// `involutory-medial-or-not`, under the name that was asked for.
    Kei,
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

/// The other kinds that have no number in their names.
const FURTHER_KINDS: [Kind; 4] = [
    Kind::Commutative,
    Kind::MedialOrNot,
    Kind::NonMedial,
    Kind::Kei,
];

const INVOLUTORY_PREFIX: &str = "involutory-";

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

    /// The medial racks whose skeleton is not empty.
    pub(crate) const NON_TWO_REDUCTIVE: Self = Self {
        involutory: false,
        kind: Kind::NonTwoReductive,
    };

    /// The fourteen classes of the paper's tables.
    pub fn all() -> impl Iterator<Item = Self> {
        [false, true]
            .into_iter()
            .flat_map(|involutory| KINDS.map(|kind| Self { involutory, kind }))
    }

    /// Whether all its members are medial. It is false for `medial-or-not`, `non-medial` and `kei`.
    pub fn is_medial(self) -> bool {
        !matches!(self.kind, Kind::MedialOrNot | Kind::NonMedial | Kind::Kei)
    }

    pub(crate) fn is_involutory(self) -> bool {
        self.involutory || self.kind == Kind::Kei
    }

    /// The laws that its members obey: the table under "Laws" in `docs/method.md`.
    pub(crate) fn laws(self) -> Laws {
        let laws = match self.kind {
            Kind::Reductive(m) => Laws::killing(Ideal::power_of_s(m - 1), 0),
            Kind::Symmetric(n) => Laws::symmetric(n),
            Kind::Latin => Laws::latin(Ideal::zero()),
            Kind::Commutative => {
                let two_s_minus_one = Polynomial::new([-1, 2]);
                Laws::latin(Ideal::new(&[two_s_minus_one]))
            }
            _ => Laws::default(),
        };
        if self.is_involutory() {
            laws.and(Laws::symmetric(2))
        } else {
            laws
        }
    }

    /// What no law can say: the reductive factors that may stand beside a latin factor of a size.
    pub(crate) fn factors_beside(self, latin_size: usize) -> &'static [Factor] {
        let is_reductive = latin_size == 1;
        match self.kind {
            Kind::NonMedial => &[],
            Kind::NonTwoReductive if is_reductive => &[Factor::NotTwoReductive],
            Kind::ReductiveNotTwoReductive if is_reductive => &[Factor::NotTwoReductive],
            Kind::ReductiveNotTwoReductive => &[],
            Kind::NonReductive | Kind::LatinOrbits if is_reductive => &[],
            Kind::LatinOrbits => &[Factor::Projection],
            _ => &[Factor::TwoReductive, Factor::NotTwoReductive],
        }
    }
}

impl FromStr for Class {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let lowercase = text.trim().to_ascii_lowercase();
        let after_prefix = lowercase.strip_prefix(INVOLUTORY_PREFIX);
        Ok(Self {
            involutory: after_prefix.is_some(),
            kind: Kind::parse(after_prefix.unwrap_or(&lowercase), text)?,
        })
    }
}

impl Kind {
    /// Reads a name in lower case. An error quotes the class as it was `written`.
    fn parse(name: &str, written: &str) -> Result<Self> {
        for kind in KINDS.into_iter().chain(FURTHER_KINDS) {
            if kind.to_string() == name {
                return Ok(kind);
            }
        }
        let number = |digits: &str| match digits.parse() {
            Ok(number @ 1..=MAX_SIZE) => Ok(number),
            _ => refuse!(
                "the number in the class {} must be from 1 to the limit of {MAX_SIZE}",
                quoted(written)
            ),
        };
        match name.split_once('-') {
            Some((digits, "reductive")) if is_number(digits) => number(digits).map(Self::Reductive),
            Some((digits, "symmetric")) if is_number(digits) => number(digits).map(Self::Symmetric),
            _ => refuse!(
                "unknown class {}: the classes are {}, commutative, M-reductive, N-symmetric, \
                 medial-or-not, non-medial and kei, and each of these after '{INVOLUTORY_PREFIX}'",
                quoted(written),
                KINDS.map(|kind| kind.to_string()).join(", ")
            ),
        }
    }
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Medial => f.write_str("medial"),
            Self::Reductive(m) => write!(f, "{m}-reductive"),
            Self::NonTwoReductive => f.write_str("non-2-reductive"),
            Self::ReductiveNotTwoReductive => f.write_str("reductive-not-2-reductive"),
            Self::NonReductive => f.write_str("non-reductive"),
            Self::LatinOrbits => f.write_str("latin-orbits"),
            Self::Latin => f.write_str("latin"),
            Self::Symmetric(n) => write!(f, "{n}-symmetric"),
            Self::Commutative => f.write_str("commutative"),
            Self::MedialOrNot => f.write_str("medial-or-not"),
            Self::NonMedial => f.write_str("non-medial"),
            Self::Kei => f.write_str("kei"),
        }
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.involutory {
            f.write_str(INVOLUTORY_PREFIX)?;
        }
        write!(f, "{}", self.kind)
    }
}
