//! What a rack is, and why it is not more. `docs/properties.md` has the definitions and the proofs.

use super::affine::Affine;
use super::congruences::{Monolith, monolith};
use super::forms::{CanonicalRack, Factored};
use super::groups::{self, Orders};
use super::label;
use super::laws;
use super::rack::Rack;
use super::translations::Translations;
use crate::algebra::cayley::{Element, at};
use num_bigint::BigUint;

/// The properties of a rack or quandle. All but the witnesses depend on its isomorphism class alone.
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
    /// Whether it is isomorphic to some `Aff(A, f)`. This and the next two are false if it is no quandle.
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
    /// The least congruences that relate `x` to `y`, and `z` to `w`, are above equality and meet in it.
    NotSubdirectlyIrreducible([u16; 4]),
    /// The orbit of `x` is smaller than the displacement group, so some displacement other than 1 fixes `x`.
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
    /// Its properties. The order of the automorphism group and the label take the search for the quick canonical form.
    pub fn properties(&self) -> Properties {
        self.properties_with(&self.quick_canonical())
    }

    /// Its properties and, if it is medial, its structure in the form that `inspect` gives.
    #[doc(hidden)]
    pub fn inspected(&self) -> (Properties, Option<Factored>) {
        let quick = self.quick_canonical();
        (self.properties_with(&quick), self.factored_with(|| quick))
    }

    fn properties_with(&self, quick: &CanonicalRack) -> Properties {
        let (table, translations, least) = (
            &self.table,
            Translations::of(&self.table),
            self.table.least_in_orbits(),
        );
        let Orders {
            displacements,
            multiplications,
        } = groups::orders(self, &translations);
        let (in_orbit, with_translation) = (occurrences(&least), occurrences(&translations.twin));
        let mut orbit_sizes: Vec<usize> =
            in_orbit.iter().copied().filter(|&size| size > 0).collect();
        orbit_sizes.sort_unstable_by(|a, b| b.cmp(a));
        // The translations of one orbit are conjugate.
        let one_per_orbit = table.elements().filter(|&x| at(&least, x) == x);

        let apart = table
            .elements()
            .find(|&x| at(&least, x) != 0)
            .map(|x| [0, x]);
        let twins = table
            .elements()
            .find(|&x| !translations.is_first(x))
            .map(|x| [at(&translations.twin, x), x]);
        let (collision, unreturned) = (laws::non_latin(table), laws::non_involutory(table));
        let monolith = monolith(table, &translations, &least);
        let (proper, disjoint) = match monolith {
            Monolith::Nothing | Monolith::Everything => (None, None),
            Monolith::Proper(pair) => (Some(pair), None),
            Monolith::Missing([[x, y], [z, w]]) => (Some([x, y]), Some([x, y, z, w])),
        };

        let quandle = self.is_quandle();
        let mesh = self.mesh().filter(|_| quandle);
        let order_of_d = usize::try_from(&displacements).ok();
        let unfree = mesh.and_then(|_| {
            one_per_orbit
                .clone()
                .find(|&x| Some(in_orbit[usize::from(x)]) != order_of_d)
        });
        let uneven = mesh.and_then(|_| {
            with_translation
                .iter()
                .position(|&n| n != 0 && n != with_translation[0])
        });
        let quasi_affine = mesh.is_some() && unfree.is_none();
        let distinct_translations = with_translation.iter().filter(|&&n| n > 0).count();
        let image_of_affine = mesh.is_some() && Some(distinct_translations) == order_of_d;
        let affine = quasi_affine && image_of_affine && uneven.is_none();

        let witnesses = [
            apart.map(Witness::NotConnected),
            collision.map(Witness::NotLatin),
            twins.map(Witness::NotFaithful),
            unreturned.map(Witness::NotInvolutory),
            proper.map(Witness::NotSimple),
            disjoint.map(Witness::NotSubdirectlyIrreducible),
            unfree.map(|x| Witness::NotQuasiAffine([x])),
            uneven.map(|x| Witness::NotAffine([0, x as Element])),
        ];
        Properties {
            quandle,
            medial_rack: self.mesh.is_some(),
            orbit_sizes,
            connected: apart.is_none(),
            latin: collision.is_none(),
            faithful: twins.is_none(),
            involutory: unreturned.is_none(),
            symmetry: groups::common_order(one_per_orbit.map(|x| table.row(x)), table.size()),
            simple: matches!(monolith, Monolith::Everything),
            subdirectly_irreducible: matches!(monolith, Monolith::Everything | Monolith::Proper(_)),
            automorphisms: quick.automorphisms.clone(),
            multiplications,
            displacements,
            affine,
            quasi_affine,
            image_of_affine,
            affine_form: quick.rack.mesh().filter(|_| affine).map(Affine::of),
            label: quick.rack.mesh().map(label::of_canonical),
            witnesses: witnesses.into_iter().flatten().collect(),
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
