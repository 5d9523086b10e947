//! The four kinds of structure: the table in the first section of `docs/method.md`.

use crate::error::{quoted, refuse};
use crate::{Error, Result};
use std::fmt;

/// A kind of medial structure.
///
/// It parses from, and prints as, `quandles`, `racks`, `gl-racks` or `legendrian-quandles`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Structure {
    /// Racks with `x*x = x`.
    #[default]
    Quandles,
    /// Every `y ↦ x*y` is an automorphism.
    Racks,
    /// Racks with an automorphism `u` that commutes with every translation.
    GlRacks,
    /// Quandles with such a `u`, and `u² = 1`.
    LegendrianQuandles,
}

impl Structure {
    const ALL: [Self; 4] = [
        Self::Quandles,
        Self::Racks,
        Self::GlRacks,
        Self::LegendrianQuandles,
    ];

    fn name(self) -> &'static str {
        match self {
            Self::Quandles => "quandles",
            Self::Racks => "racks",
            Self::GlRacks => "gl-racks",
            Self::LegendrianQuandles => "legendrian-quandles",
        }
    }

    /// Whether `x*x = x`.
    pub(crate) fn is_idempotent(self) -> bool {
        matches!(self, Self::Quandles | Self::LegendrianQuandles)
    }

    /// `u^period = 1`. It is 0 if `u` may have any order.
    pub(crate) fn period_of_u(self) -> usize {
        match self {
            Self::Quandles | Self::Racks => 1,
            Self::GlRacks => 0,
            Self::LegendrianQuandles => 2,
        }
    }
}

/// A name without what may vary in its spelling: case, separators and the plural.
fn normalised(name: &str) -> String {
    let letters = name.to_lowercase().replace(['-', '_', ' '], "");
    letters.trim_end_matches('s').to_owned()
}

impl std::str::FromStr for Structure {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        for structure in Self::ALL {
            if normalised(structure.name()) == normalised(name) {
                return Ok(structure);
            }
        }
        let known = Self::ALL.map(Self::name).join(", ");
        refuse!(
            "unknown structure {}: the structures are {known}",
            quoted(name)
        )
    }
}

impl fmt::Display for Structure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}
