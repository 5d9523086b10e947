//! What is counted, listed or drawn.

use super::law::Laws;
use super::orbit_counts::OrbitCounts;
use super::variety::{Structure, Variety};
use crate::algebra::ideal::Ideal;
use crate::error::{quoted, refuse};
use crate::memo::Memo;
use crate::{Class, MAX_SIZE, Result};
use std::fmt;

/// The medial structures of one kind and class that obey some laws, and have some numbers of
/// orbits.
///
/// ```
/// use medial_core::{Class, Family, Structure};
///
/// let racks = Family::new(Class::MEDIAL).of(Structure::Racks);
/// assert_eq!(racks.count(8)?.to_string(), "15455");
/// assert_eq!(racks.obeying("x*(x*y) = y".parse()?).count(8)?.to_string(), "6090");
/// # Ok::<(), medial_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Family {
    structure: Structure,
    laws: Laws,
    pub(crate) orbits: OrbitCounts,
    class: Class,
}

impl Family {
    /// All the quandles of a class.
    pub fn new(class: Class) -> Self {
        Self {
            structure: Structure::Quandles,
            laws: Laws::default(),
            orbits: OrbitCounts::ALL,
            class,
        }
    }

    /// The same for another kind of structure.
    #[must_use]
    pub fn of(self, structure: Structure) -> Self {
        Self { structure, ..self }
    }

    /// Those that also obey these laws.
    #[must_use]
    pub fn obeying(self, laws: Laws) -> Self {
        Self {
            laws: self.laws.and(laws),
            ..self
        }
    }

    /// Those with one of these numbers of orbits, each from 1 to [`MAX_SIZE`].
    pub fn with_orbits(self, numbers: impl IntoIterator<Item = usize>) -> Result<Self> {
        let Some(orbits) = OrbitCounts::new(numbers) else {
            refuse!("give one or more numbers of orbits, each from 1 to the limit of {MAX_SIZE}");
        };
        Ok(Self { orbits, ..self })
    }

    /// Its class.
    pub fn class(self) -> Class {
        self.class
    }

    /// Its kind of structure.
    pub fn structure(self) -> Structure {
        self.structure
    }

    #[doc(hidden)]
    pub fn in_class(self, class: Class) -> Self {
        Self { class, ..self }
    }

    /// The laws beside those of the class, without a period where `x*x = x` holds anyway.
    #[doc(hidden)]
    pub fn laws(self) -> Laws {
        // The laws of latin quandles keep their period of 1, so that equal laws stay equal.
        if self.structure.is_idempotent() && !self.laws.connected {
            return Laws::killing(self.laws.ideal, 0);
        }
        self.laws
    }

    /// The numbers of orbits, as in `2..4,7`, if some were chosen.
    #[doc(hidden)]
    pub fn orbit_list(self) -> Option<String> {
        (self.orbits != OrbitCounts::ALL).then(|| self.orbits.to_string())
    }

    /// What its structure, its laws and those of its class come to together.
    pub(crate) fn variety(self) -> Variety {
        static VARIETIES: Memo<Family, Variety> = Memo::new();
        *VARIETIES.get(self, || {
            Variety::new(self.structure, self.laws.and(self.class.laws()))
        })
    }

    /// Reads the text that it prints as, which a database holds.
    #[doc(hidden)]
    pub fn parse(text: &str) -> Result<Self> {
        let Some(family) = Self::from_clauses(text) else {
            refuse!("{} names nothing that can be counted", quoted(text))
        };
        Ok(family)
    }

    fn from_clauses(text: &str) -> Option<Self> {
        let mut clauses = text.split("; ");
        let class: Class = clauses.next()?.parse().ok()?;
        let mut family = Self::new(class);
        for clause in clauses {
            match clause.split_once(' ')? {
                ("of", structure) => family.structure = structure.parse().ok()?,
                ("J", ideal) => family.laws.ideal = Ideal::parse(ideal.strip_prefix("= ")?)?,
                ("period", period) => family.laws.period = period.parse::<u16>().ok()?.into(),
                ("one", "orbit") => family.laws = Laws::latin(family.laws.ideal),
                ("orbits", numbers) => family.orbits = OrbitCounts::parse(numbers)?,
                _ => return None,
            }
        }
        Some(family)
    }
}

impl From<Class> for Family {
    fn from(class: Class) -> Self {
        Self::new(class)
    }
}

/// The class, and then what else was chosen:
/// `medial; of racks; J = (s - 2); period 2; orbits 2..4`.
impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}", self.class)?;
        if self.structure != Structure::Quandles {
            write!(f, "; of {}", self.structure)?;
        }
        if self.laws() != Laws::default() {
            write!(f, "; {}", self.laws())?;
        }
        if self.orbits != OrbitCounts::ALL {
            write!(f, "; orbits {}", self.orbits)?;
        }
        Ok(())
    }
}
