//! The flags that choose a structure, laws and numbers of orbits.

use crate::failure::note;
use clap::Args;
use medial_core::Structure;
use medial_library::{Law, parse};

/// One value of `--orbits`. Clap would take a `Vec` for a flag that is repeated.
type Numbers = Vec<usize>;

#[derive(Args)]
pub struct Choices {
    /// quandles, racks, gl-racks or legendrian-quandles [default: quandles]
    #[arg(long, value_name = "STRUCTURE")]
    of: Option<Structure>,
    /// Only those that obey this identity in * and \, such as 'x*(x*(x*y)) = y'; it may be repeated
    #[arg(long, value_name = "LAW")]
    law: Vec<Law>,
    /// Only these numbers of orbits: 3, 2..4 or a list of these
    #[arg(long, value_name = "NUMBERS", value_parser = parse::orbits)]
    orbits: Option<Numbers>,
}

impl Choices {
    /// The library's value, after a note on what the laws come to.
    pub fn announced(&self) -> medial_library::Choices {
        let choices = medial_library::Choices {
            structure: self.of,
            laws: self.law.clone(),
            orbits: self.orbits.clone(),
        };
        match choices.laws.len() {
            0 => {}
            1 => note(format!("The law comes to {}.", choices.meaning_of_laws())),
            _ => note(format!("The laws come to {}.", choices.meaning_of_laws())),
        }
        choices
    }
}
