//! The properties of a rack, and elements that refute those that it lacks. `docs/properties.md` has
//! the definitions and the proofs.

use super::affine::Affine;
use super::congruences::{Monolith, monolith};
use super::forms::{CanonicalRack, Factored};
use super::groups;
use super::label;
use super::laws;
use super::rack::Rack;
use super::translations::Translations;
use crate::algebra::cayley::{Element, at};
use num_bigint::BigUint;

/// The properties of a rack or quandle. All but the witnesses depend on its isomorphism class
/// alone.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Properties {
    /// Whether `x*x = x`.
    pub quandle: bool,
    /// Whether `(x*y)*(z*w) = (x*z)*(y*w)`, be it a quandle or not.
    pub medial_rack: bool,
    /// The sizes of the orbits of the multiplication group, largest first.
    pub orbit_sizes: Vec<usize>,
    /// Whether there is one orbit.
    pub connected: bool,
    /// Whether the columns are permutations too.
    pub latin: bool,
    /// Whether the translations `L_x` are distinct.
    pub faithful: bool,
    /// Whether `x*(x*y) = y`.
    pub involutory: bool,
    /// The least `n` with every `L_x^n = 1`.
    pub symmetry: BigUint,
    /// Whether there are exactly two congruences.
    pub simple: bool,
    /// Whether there is a least congruence above equality.
    pub subdirectly_irreducible: bool,
    /// The order of the automorphism group.
    pub automorphisms: BigUint,
    /// The order of the group that the `L_x` generate.
    pub multiplications: BigUint,
    /// The order of the group that the `L_x L_y⁻¹` generate.
    pub displacements: BigUint,
    /// Whether it is isomorphic to some `Aff(A, f)`. This and the next two are false if it is no
    /// quandle.
    pub affine: bool,
    /// Whether it embeds in an affine quandle.
    pub quasi_affine: bool,
    /// Whether it is a quotient of an affine quandle.
    pub image_of_affine: bool,
    /// Such a group and map, if it is affine.
    pub affine_form: Option<Affine>,
    /// Its [label](Rack::label), if it is medial.
    pub label: Option<String>,
    /// Elements that show why properties fail.
    pub witnesses: Vec<Witness>,
}

/// Elements that show why a property fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Witness {
    /// `x` and `y` lie in different orbits.
    NotConnected([u16; 2]),
    /// `x*z = y*z`, though `x ≠ y`.
    NotLatin([u16; 3]),
    /// `L_x = L_y`, though `x ≠ y`.
    NotFaithful([u16; 2]),
    /// `x*(x*y) ≠ y`.
    NotInvolutory([u16; 2]),
    /// `x ≠ y`, and the least congruence that relates them has more than one block.
    NotSimple([u16; 2]),
    /// The least congruences that relate `x` to `y`, and `z` to `w`, are above equality and meet in
    /// it.
    NotSubdirectlyIrreducible([u16; 4]),
    /// The orbit of `x` is smaller than the displacement group, so some displacement other than 1
    /// fixes `x`.
    NotQuasiAffine([u16; 1]),
    /// `L_x` and `L_y` are the translations of different numbers of elements.
    NotAffine([u16; 2]),
}

impl Witness {
    /// The field of [`Properties`] that it refutes, and its elements.
    pub fn parts(&self) -> (&'static str, &[u16]) {
        match self {
            Self::NotConnected(elements) => ("connected", elements),
            Self::NotLatin(elements) => ("latin", elements),
            Self::NotFaithful(elements) => ("faithful", elements),
            Self::NotInvolutory(elements) => ("involutory", elements),
            Self::NotSimple(elements) => ("simple", elements),
            Self::NotSubdirectlyIrreducible(elements) => ("subdirectly_irreducible", elements),
            Self::NotQuasiAffine(elements) => ("quasi_affine", elements),
            Self::NotAffine(elements) => ("affine", elements),
        }
    }
}

impl Rack {
    /// Its properties. The order of the automorphism group and the label take the search for the
    /// quick canonical form.
    pub fn properties(&self) -> Properties {
        self.properties_with(&self.quick_canonical())
    }

    /// Its properties and, if it is medial, its structure in the form that `inspect` gives.
    ///
    /// **Unstable.** It may change in any release.
    pub fn inspected(&self) -> (Properties, Option<Factored>) {
        let quick = self.quick_canonical();
        (self.properties_with(&quick), self.factored_with(|| quick))
    }

    fn properties_with(&self, quick: &CanonicalRack) -> Properties {
        let table = &self.table;
        let translations = Translations::of(table);
        let least_in_orbits = table.least_in_orbits();
        let orders = groups::orders(self, &translations);
        // The size of each orbit, at its least element.
        let sizes = occurrences(&least_in_orbits);
        let mut orbit_sizes: Vec<usize> = sizes.iter().copied().filter(|&size| size > 0).collect();
        orbit_sizes.sort_unstable_by(|a, b| b.cmp(a));
        // The translations of one orbit are conjugate, and so have one order.
        let one_per_orbit = table.elements().filter(|&x| at(&least_in_orbits, x) == x);
        let symmetry = groups::common_order(one_per_orbit.map(|x| table.row(x)), table.size());

        let outside_first_orbit = table.elements().find(|&x| at(&least_in_orbits, x) != 0);
        let not_connected = outside_first_orbit.map(|x| Witness::NotConnected([0, x]));
        let not_latin = laws::non_latin(table).map(Witness::NotLatin);
        let repeated_row = table.elements().find(|&x| !translations.is_first(x));
        let not_faithful =
            repeated_row.map(|x| Witness::NotFaithful([at(&translations.least_alike, x), x]));
        let not_involutory = laws::non_involutory(table).map(Witness::NotInvolutory);
        let refuted = [not_connected, not_latin, not_faithful, not_involutory];
        let mut witnesses: Vec<Witness> = refuted.into_iter().flatten().collect();

        let monolith = monolith(table, &translations, &least_in_orbits);
        match monolith {
            Monolith::Nothing | Monolith::Everything => {}
            Monolith::Proper(pair) => witnesses.push(Witness::NotSimple(pair)),
            Monolith::Missing([[x, y], [z, w]]) => {
                witnesses.push(Witness::NotSimple([x, y]));
                witnesses.push(Witness::NotSubdirectlyIrreducible([x, y, z, w]));
            }
        }

        let quandle = self.is_quandle();
        let medial_rack = self.mesh().is_some();
        let affinity = if quandle && medial_rack {
            Affinity::of(&orders.displacements, &sizes, &translations, &mut witnesses)
        } else {
            Affinity::default()
        };
        let quick_mesh = quick.rack.mesh();
        Properties {
            quandle,
            medial_rack,
            orbit_sizes,
            connected: not_connected.is_none(),
            latin: not_latin.is_none(),
            faithful: not_faithful.is_none(),
            involutory: not_involutory.is_none(),
            symmetry,
            simple: matches!(monolith, Monolith::Everything),
            subdirectly_irreducible: matches!(monolith, Monolith::Everything | Monolith::Proper(_)),
            automorphisms: quick.automorphisms.clone(),
            multiplications: orders.multiplications,
            displacements: orders.displacements,
            affine: affinity.affine,
            quasi_affine: affinity.quasi_affine,
            image_of_affine: affinity.image_of_affine,
            affine_form: quick_mesh.filter(|_| affinity.affine).map(Affine::of),
            label: quick_mesh.map(label::of_canonical),
            witnesses,
        }
    }
}

/// How near a quandle is to an affine one. See "Affine quandles" in `docs/properties.md`.
#[derive(Default)]
struct Affinity {
    quasi_affine: bool,
    image_of_affine: bool,
    affine: bool,
}

impl Affinity {
    /// For a medial quandle, with the size of each orbit at its least element and 0 elsewhere. It
    /// adds the witnesses of what fails.
    fn of(
        displacements: &BigUint,
        orbit_sizes: &[usize],
        translations: &Translations,
        witnesses: &mut Vec<Witness>,
    ) -> Self {
        let order_of_d = usize::try_from(displacements).ok();
        // Quasi-affine: every orbit has |D| elements.
        let small_orbit = orbit_sizes
            .iter()
            .position(|&size| size > 0 && Some(size) != order_of_d);
        witnesses.extend(small_orbit.map(|x| Witness::NotQuasiAffine([x as Element])));
        // An image of an affine quandle: there are |D| translations.
        let frequencies = occurrences(&translations.least_alike);
        let distinct = frequencies.iter().filter(|&&count| count > 0).count();
        // Affine: both, and the translations occur equally often.
        let uneven = frequencies
            .iter()
            .position(|&count| count > 0 && count != frequencies[0]);
        witnesses.extend(uneven.map(|x| Witness::NotAffine([0, x as Element])));
        let quasi_affine = small_orbit.is_none();
        let image_of_affine = Some(distinct) == order_of_d;
        Self {
            quasi_affine,
            image_of_affine,
            affine: quasi_affine && image_of_affine && uneven.is_none(),
        }
    }
}

/// How often each element is a value of the map.
fn occurrences(map: &[Element]) -> Vec<usize> {
    let mut counts = vec![0; map.len()];
    for &x in map {
        counts[usize::from(x)] += 1;
    }
    counts
}
