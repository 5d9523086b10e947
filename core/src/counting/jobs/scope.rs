//! What one pass counts.

use crate::algebra::ideal::Ideal;
use crate::counting::law::Laws;
use crate::counting::orbit_counts::OrbitCounts;
use crate::counting::variety::{Centre, Structure, Variety};
use crate::error::{quoted, refuse};
use crate::memo::Once;
use crate::{Error, Result};
use std::fmt;

/// The 2-reductive members of a variety lie over the base 0, and the other reductive ones over all
/// other bases.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Bases {
    Zero,
    Nonzero,
}

/// The reductive members of a variety over some bases, with some numbers of orbits.
///
/// Its text is stored and sent: `2-reductive` or `reductive-not-2-reductive`, and then what applies
/// of `; J = (3, s)`, `; C = Z` and `; orbits 2..4`. The ideal of the involutory law is written as
/// `involutory-` in front.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Scope {
    pub(crate) variety: Variety,
    pub(crate) bases: Bases,
    pub(crate) orbits: OrbitCounts,
}

impl Bases {
    fn name(self) -> &'static str {
        match self {
            Self::Zero => "2-reductive",
            Self::Nonzero => "reductive-not-2-reductive",
        }
    }
}

struct NamedScope {
    name: String,
    scope: Scope,
}

/// Each name that stands for a whole scope of quandles. They are all that job format 1 knows.
fn named_scopes() -> &'static [NamedScope] {
    static NAMED: Once<Vec<NamedScope>> = Once::new();
    NAMED.get_or_init(name_scopes)
}

fn name_scopes() -> Vec<NamedScope> {
    let mut named = Vec::new();
    for (prefix, ideal) in [("", Ideal::zero()), ("involutory-", Ideal::cyclotomic(2))] {
        let variety = Variety::new(Structure::Quandles, Laws::killing(ideal, 0));
        for bases in [Bases::Zero, Bases::Nonzero] {
            named.push(NamedScope {
                name: format!("{prefix}{}", bases.name()),
                scope: Scope::new(variety, bases, OrbitCounts::ALL),
            });
        }
    }
    named
}

impl Scope {
    /// Over the base 0 only `J + (s)` matters (Lemma 7), so more laws share that pass.
    pub(crate) fn new(variety: Variety, bases: Bases, orbits: OrbitCounts) -> Self {
        static S: Once<Ideal> = Once::new();
        let ideal = if bases == Bases::Zero {
            variety.ideal.plus(*S.get_or_init(|| Ideal::power_of_s(1)))
        } else {
            variety.ideal
        };
        Self {
            variety: Variety { ideal, ..variety },
            bases,
            orbits,
        }
    }

    /// Whether the two differ at most in their numbers of orbits.
    pub(crate) fn is_like(self, other: Self) -> bool {
        self.variety == other.variety && self.bases == other.bases
    }

    /// Whether it holds all the other's members of this size.
    pub(crate) fn includes(self, other: Self, size: usize) -> bool {
        self.is_like(other) && other.orbits.up_to(size).all(|k| self.orbits.has(k))
    }

    /// The same with every number of orbits, which is all that one job needs to know.
    pub fn whole(self) -> Self {
        Self {
            orbits: OrbitCounts::ALL,
            ..self
        }
    }

    pub(crate) fn is_in_first_format(self) -> bool {
        named_scopes().iter().any(|named| named.scope.is_like(self))
    }

    fn parse(text: &str) -> Option<Self> {
        let mut clauses = text.split("; ");
        let name = clauses.next()?;
        let mut scope = named_scopes()
            .iter()
            .find(|named| named.name == name)?
            .scope;
        for clause in clauses {
            match clause.split_once(" = ") {
                Some(("J", ideal)) => scope.variety.ideal = Ideal::parse(ideal)?,
                Some(("C", centre)) => scope.variety.centre = Centre::parse(centre)?,
                _ => scope.orbits = OrbitCounts::parse(clause.strip_prefix("orbits ")?)?,
            }
        }
        Some(Self::new(scope.variety, scope.bases, scope.orbits))
    }
}

impl fmt::Display for Scope {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Variety { ideal, centre, .. } = self.variety;
        let has_the_ideal = |named: &&NamedScope| {
            named.scope.bases == self.bases && named.scope.variety.ideal == ideal
        };
        match named_scopes().iter().find(has_the_ideal) {
            Some(named) => f.write_str(&named.name)?,
            None => write!(f, "{}; J = {ideal}", self.bases.name())?,
        }
        if centre != Centre::TRIVIAL {
            write!(f, "; C = {centre}")?;
        }
        if self.orbits != OrbitCounts::ALL {
            write!(f, "; orbits {}", self.orbits)?;
        }
        Ok(())
    }
}

impl std::str::FromStr for Scope {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some(scope) = Self::parse(text) else {
            refuse!("no Burnside sum counts {}", quoted(text))
        };
        Ok(scope)
    }
}
