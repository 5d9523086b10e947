//! What the sums and the lists need to know of a structure and its laws.
//!
//! A structure (`structure`) and its laws come to an ideal `J` and a central factor `C` (`centre`).
//! By Lemma 7 of `docs/method.md`, `J` rules out the bases that `J : s` does not kill, and confines
//! the columns to `W / R ⊕ C`. There `R = {a·e + (0, η(s)ρe)}`, for the member `a + s·η(s)` of `J`.
//! Read `Variety` first.

mod centre;
mod structure;

pub(crate) use centre::Centre;
pub use structure::Structure;

use super::burnside::base::Base;
use super::law::Laws;
use crate::algebra::cayley::{Cayley, Element, Map, at};
use crate::algebra::group::Group;
use crate::algebra::ideal::Ideal;
use crate::algebra::subgroup::Subgroup;
use crate::integer::gcd;
use num_integer::lcm;

/// The structures whose `D` the ideal `J` kills, and whose columns are the subgroups of finite
/// index in `W ⊕ C`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Variety {
    pub ideal: Ideal,
    pub centre: Centre,
    /// Whether only latin quandles are left.
    pub connected: bool,
}

impl Variety {
    pub fn new(structure: Structure, laws: Laws) -> Self {
        let period_of_sigma = if structure.is_idempotent() {
            1
        } else {
            laws.period
        };
        // With one orbit, `C` acts trivially: the second case of Theorem 2.
        let centre = if laws.connected {
            Centre::TRIVIAL
        } else {
            Centre::new(period_of_sigma, structure.period_of_u())
        };
        Self {
            ideal: laws.ideal,
            centre,
            connected: laws.connected,
        }
    }

    /// Whether its reductive members are all projection quandles.
    pub fn has_only_projections(self) -> bool {
        let has_only_trivial_columns = self.ideal.is_prime_to_s() && self.centre == Centre::TRIVIAL;
        self.connected || has_only_trivial_columns
    }

    /// Whether `J : s` kills the base.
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
        // The fibre is an extension of `B`, so its kernel has an element of the order `m`.
        let m = fibre.exponent() / gcd(fibre.exponent(), base.b.group.exponent());
        let from_w = self.torsion(m);
        let from_centre = gcd(self.centre.exponent(), m);
        lcm(from_w, from_centre) == m
    }

    /// The laws as they bear on a fibre over the base.
    pub fn on_fibre(self, base: &Base, fibre: &'static Cayley) -> FibreLaws {
        FibreLaws {
            fibre,
            a: self.ideal.constant_modulo(fibre.order),
            eta: self.ideal.slope(base.b, &base.s),
            centre_exponent: self.centre.exponent(),
        }
    }
}

/// What the laws ask of a map from `E ⊕ C` to one fibre.
pub(crate) struct FibreLaws {
    fibre: &'static Cayley,
    /// `a`, modulo the order of the fibre.
    a: usize,
    /// `η(s)`, on the base.
    eta: Map,
    centre_exponent: usize,
}

impl FibreLaws {
    /// Where `E` may map: the `x` with `a·x + φ η(s) ρ(x) = 0`. This is `S′` in Proposition 12.
    pub fn lawful(&self, rho: &[Element], phi: &[Element]) -> Subgroup {
        let is_lawful = |&x: &Element| {
            let multiple = self.fibre.times(self.a, x);
            let through_base = at(phi, at(&self.eta, at(rho, x)));
            self.fibre.add(multiple, through_base) == 0
        };
        Subgroup::of(self.fibre.elements().filter(is_lawful))
    }

    /// Where `C` may map: the `x` that `ρ` and the exponent of `C` kill.
    pub fn central(&self, rho: &[Element]) -> Subgroup {
        let is_killed =
            |&x: &Element| at(rho, x) == 0 && self.fibre.times(self.centre_exponent, x) == 0;
        Subgroup::of(self.fibre.elements().filter(is_killed))
    }
}
