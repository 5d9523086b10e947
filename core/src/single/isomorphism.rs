//! Whether two racks are isomorphic. Plain invariants are compared first, since they say more to
//! the user. Then the quick canonical forms of `docs/forms.md` decide.

use super::rack::Rack;
use crate::algebra::cayley::{compose, inverse};
use crate::{Error, Result};
use std::fmt::{self, Display};

/// What tells two racks or quandles apart. It prints as a clause, such as `the sizes are 6 and 8`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference(String);

impl Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl Difference {
    /// If the values differ.
    fn of_values<T: PartialEq + Display>(what: &str, [first, second]: [T; 2]) -> Option<Self> {
        (first != second).then(|| Self(format!("{what} are {first} and {second}")))
    }

    /// If only one has the property.
    fn of_property(property: &str, [first, second]: [bool; 2]) -> Option<Self> {
        let which = if first { "first" } else { "second" };
        (first != second).then(|| Self(format!("only the {which} is {property}")))
    }

    /// The first of the plain invariants that differs.
    fn plain(both: [&Rack; 2]) -> Option<Self> {
        let fibres = || {
            let [first, second] = both.map(Rack::mesh);
            Self::of_values("the fibres", [first?.fibres(), second?.fibres()])
        };
        let reductivity = || match both.map(Rack::reductivity) {
            [Some(first), Some(second)] => {
                Self::of_values("the degrees of reductivity", [first, second])
            }
            degrees => Self::of_property("reductive", degrees.map(|degree| degree.is_some())),
        };
        Self::of_values("the sizes", both.map(|rack| rack.table().size()))
            .or_else(|| Self::of_property("a quandle", both.map(Rack::is_quandle)))
            .or_else(|| Self::of_property("medial", both.map(|rack| rack.mesh().is_some())))
            .or_else(fibres)
            .or_else(|| Self::of_values("the sizes of the orbits", both.map(orbit_sizes)))
            .or_else(|| Self::of_property("involutory", both.map(Rack::is_involutory)))
            .or_else(reductivity)
    }
}

/// As a list, largest first.
fn orbit_sizes(rack: &Rack) -> String {
    let mut sizes: Vec<usize> = rack.orbits().iter().map(Vec::len).collect();
    sizes.sort_unstable_by(|a, b| b.cmp(a));
    format!("{sizes:?}")
}

impl Rack {
    /// The image of each element under an isomorphism, checked on every product; or what tells the
    /// two apart.
    pub fn isomorphism(&self, other: &Self) -> Result<std::result::Result<Vec<u16>, Difference>> {
        if let Some(difference) = Difference::plain([self, other]) {
            return Ok(Err(difference));
        }
        let (own, theirs) = rayon::join(|| self.quick_canonical(), || other.quick_canonical());
        if own.rack.table() != theirs.rack.table() {
            let orders = [own.automorphisms, theirs.automorphisms];
            let of_groups = Difference::of_values("the orders of the automorphism groups", orders);
            let of_forms = match self.mesh() {
                Some(_) => "the meshes are not homologous",
                None => "the canonical tables differ",
            };
            return Ok(Err(of_groups.unwrap_or(Difference(of_forms.into()))));
        }
        let map = compose(&theirs.elements, &inverse(&own.elements));
        if !self.table().is_carried_to(other.table(), &map) {
            return Err(Error::Arithmetic("an isomorphism failed its check".into()));
        }
        Ok(Ok(map))
    }
}
