//! The flags that choose a structure, laws and numbers of orbits.

use crate::failure::{Result, note};
use crate::values::{self, Sizes};
use clap::Args;
use medial_coordinator::Setting;
use medial_core::{Class, Family, Laws, MAX_SIZE, Structure};

#[derive(Clone)]
struct Law {
    written: String,
    meaning: Laws,
}

fn law(text: &str) -> medial_core::Result<Law> {
    Ok(Law {
        meaning: text.parse()?,
        written: text.split_whitespace().collect::<Vec<_>>().join(" "),
    })
}

fn orbits(text: &str) -> std::result::Result<Sizes, String> {
    values::sizes(text).map_err(|_| {
        format!("write numbers of orbits from 1 to the limit of {MAX_SIZE}, as 3, 2..4 or 2,5")
    })
}

#[derive(Args)]
pub struct Choices {
    /// quandles, racks, gl-racks or legendrian-quandles [default: quandles]
    #[arg(long, value_name = "STRUCTURE")]
    of: Option<Structure>,
    /// Only those that obey this identity in * and \, such as 'x*(x*(x*y)) = y'; it may be repeated
    #[arg(long, value_name = "LAW", value_parser = law)]
    law: Vec<Law>,
    /// Only these numbers of orbits: 3, 2..4 or a list of these
    #[arg(long, value_name = "NUMBERS", value_parser = orbits)]
    orbits: Option<Sizes>,
}

impl Choices {
    pub fn is_empty(&self) -> bool {
        self.of.is_none() && self.law.is_empty() && self.orbits.is_none()
    }

    /// The setting, after saying what its laws come to.
    pub fn announced(&self) -> Result<Setting> {
        let setting = self.setting()?;
        if !self.law.is_empty() {
            let subject = if self.law.len() == 1 {
                "law comes"
            } else {
                "laws come"
            };
            note(format!("The {subject} to {}.", setting.family.laws()));
        }
        Ok(setting)
    }

    pub fn setting(&self) -> Result<Setting> {
        let mut family = Family::new(Class::MEDIAL).of(self.of.unwrap_or_default());
        for law in &self.law {
            family = family.obeying(law.meaning);
        }
        if let Some(Sizes(numbers)) = &self.orbits {
            family = family.with_orbits(numbers.iter().copied())?;
        }
        Ok(Setting {
            family,
            laws: self.law.iter().map(|law| law.written.clone()).collect(),
        })
    }
}
