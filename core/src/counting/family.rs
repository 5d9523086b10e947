//! What is counted, listed or drawn.

use super::law::Laws;
use super::orbit_counts::OrbitCounts;
use super::variety::{Structure, Variety};
use crate::algebra::ideal::Ideal;
use crate::error::{quoted, refuse};
use crate::integer::gcd;
use crate::memo::Memo;
use crate::skeletons::Theory;
use crate::{Class, MAX_SIZE, MAX_SIZE_NON_MEDIAL, Result};
use std::fmt;
use std::num::NonZeroU8;

/// The structures of one kind and class that obey some laws, and have some numbers of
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

    /// The same in another class. **Unstable.**
    pub fn in_class(self, class: Class) -> Self {
        Self { class, ..self }
    }

    /// The laws beside those of the class, without a period where `x*x = x` holds anyway.
    /// **Unstable.**
    pub fn laws(self) -> Laws {
        // The laws of latin quandles keep their period of 1, so that equal laws stay equal.
        if self.structure.is_idempotent() && !self.laws.connected {
            return Laws::killing(self.laws.ideal, 0);
        }
        self.laws
    }

    /// Whether the two differ at most in their classes. **Unstable.**
    pub fn is_same_but_for_class(self, other: Self) -> bool {
        self.structure == other.structure
            && self.laws() == other.laws()
            && self.orbits == other.orbits
    }

    /// The numbers of orbits, as in `2..4,7`, if some were chosen. **Unstable.**
    pub fn orbit_list(self) -> Option<String> {
        (self.orbits != OrbitCounts::ALL).then(|| self.orbits.to_string())
    }

    /// Refuses a size past the limit of a class whose members need not be medial. **Unstable.**
    pub fn check_non_medial_size(self, size: usize) -> Result<()> {
        let class = self.class;
        if !class.is_medial() && size > MAX_SIZE_NON_MEDIAL {
            refuse!("size {size} is past the limit of {MAX_SIZE_NON_MEDIAL} for the class {class}");
        }
        Ok(())
    }

    /// Refuses a law that such a class cannot have. **Unstable.**
    pub fn check_non_medial_laws(self) -> Result<()> {
        let class = self.class;
        if !class.is_medial() && self.theory().is_none() {
            refuse!(
                "the class {class} takes only laws that are written as L_x^N = 1, such as \
                 x*(x*y) = y: what another law comes to is known for medial racks alone"
            );
        }
        Ok(())
    }

    /// Refuses a class whose members need not be medial, for something that needs their meshes.
    /// **Unstable.**
    pub fn check_has_meshes(self, needed_by: &str) -> Result<()> {
        if !self.class.is_medial() {
            refuse!(
                "{needed_by} needs a mesh, which only a medial rack has, and so not the class {}",
                self.class
            );
        }
        Ok(())
    }

    /// What its members that are not medial obey. `None` if it has none, or has another law than
    /// `L_x^N = 1`.
    pub(crate) fn theory(self) -> Option<Theory> {
        let written = self
            .laws
            .written_period
            .filter(|_| !self.class.is_medial())?;
        let period = if self.class.is_involutory() {
            gcd(written, 2)
        } else {
            written
        };
        Some(Theory {
            structure: self.structure,
            period,
        })
    }

    /// The medial members of a theory that are not 2-reductive.
    pub(crate) fn medial_with_a_skeleton(theory: Theory) -> Self {
        let family = Self::new(Class::NON_TWO_REDUCTIVE).of(theory.structure);
        match theory.period {
            0 => family,
            period => family.obeying(Laws::symmetric(period)),
        }
    }

    /// What its structure, its laws and those of its class come to together.
    pub(crate) fn variety(self) -> Variety {
        static VARIETIES: Memo<Family, Variety> = Memo::new();
        *VARIETIES.get(self, || {
            Variety::new(self.structure, self.laws.and(self.class.laws()))
        })
    }

    /// Reads the text that it prints as, which a database holds. **Unstable.**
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
                ("J", ideal) => {
                    family.laws = Laws::killing(Ideal::parse(ideal.strip_prefix("= ")?)?, 0)
                }
                ("symmetric", period) => {
                    family.laws = Laws::symmetric(period.parse::<NonZeroU8>().ok()?.get().into())
                }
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
/// `medial; of racks; J = (s - 2); period 2; orbits 2..4`. A class that need not be medial has
/// its law as in `medial-or-not; symmetric 3`.
impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}", self.class)?;
        if self.structure != Structure::Quandles {
            write!(f, "; of {}", self.structure)?;
        }
        match self.laws.written_period {
            Some(period @ 1..) if !self.class.is_medial() => write!(f, "; symmetric {period}")?,
            _ if self.laws() != Laws::default() => write!(f, "; {}", self.laws())?,
            _ => {}
        }
        if self.orbits != OrbitCounts::ALL {
            write!(f, "; orbits {}", self.orbits)?;
        }
        Ok(())
    }
}
