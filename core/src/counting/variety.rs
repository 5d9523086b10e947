//! What the sums and the lists need to know of a structure and its laws.

use super::burnside::base::Base;
use super::law::Laws;
use crate::algebra::cayley::{Cayley, Element, Map, at};
use crate::algebra::group::Group;
use crate::algebra::ideal::Ideal;
use crate::algebra::subgroup::Subgroup;
use crate::error::{quoted, refuse};
use crate::integer::gcd;
use crate::{Error, Result};
use num_integer::lcm;
use std::fmt;

/// A kind of medial structure. It parses from, and prints as, `quandles`, `racks`, `gl-racks` or `legendrian-quandles`.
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

const STRUCTURES: [(Structure, &str); 4] = [
    (Structure::Quandles, "quandles"),
    (Structure::Racks, "racks"),
    (Structure::GlRacks, "gl-racks"),
    (Structure::LegendrianQuandles, "legendrian-quandles"),
];

impl Structure {
    pub(crate) fn is_idempotent(self) -> bool {
        matches!(self, Self::Quandles | Self::LegendrianQuandles)
    }

    /// `u^period = 1`.
    pub(crate) fn period_of_u(self) -> usize {
        match self {
            Self::Quandles | Self::Racks => 1,
            Self::GlRacks => 0,
            Self::LegendrianQuandles => 2,
        }
    }
}

impl std::str::FromStr for Structure {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let letters = |name: &str| {
            name.to_lowercase()
                .replace(['-', '_', ' '], "")
                .trim_end_matches('s')
                .to_owned()
        };
        let Some(&(structure, _)) = STRUCTURES
            .iter()
            .find(|(_, known)| letters(known) == letters(name))
        else {
            let known = STRUCTURES.map(|(_, name)| name).join(", ");
            refuse!(
                "unknown structure {}: the structures are {known}",
                quoted(name)
            );
        };
        Ok(structure)
    }
}

impl fmt::Display for Structure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(STRUCTURES[*self as usize].1)
    }
}

/// The central factor `C`, by the orders of two cyclic groups, the second dividing the first. `Z` has the order 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Centre([usize; 2]);

impl Centre {
    pub const TRIVIAL: Self = Self([1, 1]);

    fn new(m: usize, n: usize) -> Self {
        Self([lcm(m, n), gcd(m, n)])
    }

    /// The orders of the factors that are not trivial.
    pub fn factors(self) -> impl Iterator<Item = usize> {
        self.0.into_iter().filter(|&order| order != 1)
    }

    pub fn rank(self) -> usize {
        self.factors().count()
    }

    /// 0 if it is infinite.
    pub fn exponent(self) -> usize {
        self.0[0]
    }

    /// `C / mC`.
    pub fn modulo(self, m: usize) -> Self {
        Self(self.0.map(|order| gcd(order, m)))
    }

    /// `|Hom(C, S)|`.
    pub fn homomorphisms(self, group: &Cayley, target: Subgroup) -> usize {
        self.factors()
            .map(|order| {
                target
                    .elements()
                    .filter(|&x| group.times(order, x) == 0)
                    .count()
            })
            .product()
    }

    /// Reads `ZxZ2`.
    pub fn parse(text: &str) -> Option<Self> {
        let order = |factor: &str| match factor.strip_prefix('Z')? {
            "" => Some(0),
            digits => digits.parse::<u16>().ok().map(usize::from),
        };
        let (first, second) = text.split_once('x').unwrap_or((text, "Z1"));
        Some(Self::new(order(first)?, order(second)?))
    }
}

impl fmt::Display for Centre {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let name = |order: usize| {
            if order == 0 {
                "Z".to_owned()
            } else {
                format!("Z{order}")
            }
        };
        f.write_str(
            &self.0[..self.rank().max(1)]
                .iter()
                .map(|&order| name(order))
                .collect::<Vec<_>>()
                .join("x"),
        )
    }
}

/// The structures whose `D` the ideal `J` kills, and whose columns are the subgroups of finite index in `W ⊕ C`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Variety {
    pub ideal: Ideal,
    pub centre: Centre,
    /// Whether only latin quandles are left.
    pub connected: bool,
}

impl Variety {
    pub fn new(
        structure: Structure,
        Laws {
            ideal,
            period,
            connected,
        }: Laws,
    ) -> Self {
        let period = if structure.is_idempotent() { 1 } else { period };
        let centre = if connected {
            Centre::TRIVIAL
        } else {
            Centre::new(period, structure.period_of_u())
        };
        Self {
            ideal,
            centre,
            connected,
        }
    }

    /// Whether its reductive members are all projection quandles.
    pub fn has_only_projections(self) -> bool {
        self.connected || self.ideal.is_prime_to_s() && self.centre == Centre::TRIVIAL
    }

    pub fn admits(self, base: &Base) -> bool {
        self.ideal.colon_kills(base.b, &base.s)
    }

    /// A bound on the number of generators of `E ⊕ C`, and so of a fibre.
    pub fn rank(self, base: &Base, orbits: usize) -> usize {
        orbits - 1 + base.b.group.rank() + self.centre.rank()
    }

    /// The largest divisor of `m` that divides `a`, which kills `W / R`.
    pub fn torsion(self, m: usize) -> usize {
        gcd(self.ideal.constant_modulo(m), m)
    }

    /// Whether the exponent of `W / R ⊕ C` leaves room for this fibre over the base.
    pub fn has_room_for(self, fibre: Group, base: &Base) -> bool {
        let m = fibre.exponent() / gcd(fibre.exponent(), base.b.group.exponent());
        lcm(self.torsion(m), gcd(self.centre.exponent(), m)) == m
    }

    /// The laws as they bear on a fibre over the base.
    pub fn on_fibre(self, base: &Base, fibre: &'static Cayley) -> FibreLaws {
        FibreLaws {
            fibre,
            a: self.ideal.constant_modulo(fibre.order),
            slope: self.ideal.slope(base.b, &base.s),
            exponent: self.centre.exponent(),
        }
    }
}

pub(crate) struct FibreLaws {
    fibre: &'static Cayley,
    a: usize,
    slope: Map,
    exponent: usize,
}

impl FibreLaws {
    /// Where `E` may map: the `x` with `a·x + φ h(s) ρ(x) = 0`.
    pub fn lawful(&self, rho: &[Element], phi: &[Element]) -> Subgroup {
        let value = |x: Element| {
            self.fibre.add(
                self.fibre.times(self.a, x),
                at(phi, at(&self.slope, at(rho, x))),
            )
        };
        Subgroup::of(self.fibre.elements().filter(|&x| value(x) == 0))
    }

    /// Where `C` may map: the `x` that `ρ` and the exponent of `C` kill.
    pub fn central(&self, rho: &[Element]) -> Subgroup {
        Subgroup::of(
            self.fibre
                .elements()
                .filter(|&x| at(rho, x) == 0 && self.fibre.times(self.exponent, x) == 0),
        )
    }
}
