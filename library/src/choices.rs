//! What a question chooses beside its sizes and classes: a structure, laws and numbers of orbits.

use crate::error::{Argument, Error, Result};
use medial_coordinator::Setting;
use medial_core::{Class, Family, Laws, Structure};

/// An identity in `*` and `\`. A database keeps its text beside its meaning.
#[derive(Clone, Debug)]
pub struct Law {
    written: String,
    meaning: Laws,
}

impl std::str::FromStr for Law {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let meaning = text.parse().map_err(|error| Argument::Laws.blame(error))?;
        let words: Vec<&str> = text.split_whitespace().collect();
        Ok(Self {
            written: words.join(" "),
            meaning,
        })
    }
}

/// The default chooses nothing, which to a count or a list means all quandles.
#[derive(Clone, Debug, Default)]
pub struct Choices {
    /// Without one, quandles.
    pub structure: Option<Structure>,
    /// Only those that obey all of these.
    pub laws: Vec<Law>,
    /// Only those with one of these numbers of orbits.
    pub orbits: Option<Vec<usize>>,
}

impl Choices {
    /// Whether nothing at all is chosen.
    pub fn is_empty(&self) -> bool {
        self.structure.is_none() && self.laws.is_empty() && self.orbits.is_none()
    }

    /// What the laws come to together, for the chosen structure.
    pub fn meaning_of_laws(&self) -> Laws {
        self.lawful_family().laws()
    }

    /// The family that they choose, with the text of its laws.
    pub fn setting(&self) -> Result<Setting> {
        let mut family = self.lawful_family();
        if let Some(numbers) = &self.orbits {
            family = family
                .with_orbits(numbers.iter().copied())
                .map_err(|error| Argument::Orbits.blame(error))?;
        }
        let laws = self.laws.iter().map(|law| law.written.clone()).collect();
        Ok(Setting { family, laws })
    }

    fn lawful_family(&self) -> Family {
        let mut family = Family::new(Class::MEDIAL).of(self.structure.unwrap_or_default());
        for law in &self.laws {
            family = family.obeying(law.meaning);
        }
        family
    }
}
