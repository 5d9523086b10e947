//! The two canonical forms, and the rule that chooses between them.

use super::canon::first::{self, Budget};
use super::canon::{Labelling, quick};
use super::decompose;
use super::mesh::Mesh;
use super::rack::Rack;
use crate::algebra::cayley::compose;
use crate::algebra::group::Group;
use num_bigint::BigUint;

// These two constants decide which mesh `inspect` prints, and so stay as they are.
/// Up to this size the first form is always taken.
const ALWAYS_FIRST: usize = 16;
/// Above it, the first form is taken if its search ends within this many steps.
const FIRST_FORM_STEPS: u64 = 100_000_000;

/// A form that all isomorphic racks share, on every platform and in every release.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CanonicalRack {
    /// Its elements are ordered by orbits. If it is medial, its table is the sum of its mesh.
    pub rack: Rack,
    /// For each of its elements, the one that it stands for in the given rack.
    pub elements: Vec<u16>,
    /// The order of the automorphism group.
    pub automorphisms: BigUint,
}

/// One of the two canonical forms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// That of [`Rack::canonical`].
    First,
    /// That of [`Rack::quick_canonical`].
    Quick,
}

/// A medial rack and its two factors, all in one form.
pub struct Factored {
    /// Which form it is. This depends on the isomorphism class alone.
    pub form: Form,
    /// The whole rack.
    pub canonical: CanonicalRack,
    /// The meshes of the latin and the reductive factor.
    pub factors: [Mesh; 2],
}

impl Rack {
    /// Its first canonical form. The search can take very long on a medial rack with few large fibres.
    pub fn canonical(&self) -> CanonicalRack {
        let mut budget = Budget::UNLIMITED;
        self.first_within(&mut budget)
            .expect("an unlimited search finds a leaf")
    }

    /// Its quick canonical form, which is found on the mesh. For a rack that is not medial, it is the first form.
    pub fn quick_canonical(&self) -> CanonicalRack {
        self.quick_labelling()
            .map_or_else(|| self.canonical(), |labelling| self.relabelled(labelling))
    }

    /// The mesh of the quick form alone.
    pub(super) fn quick_mesh(&self) -> Option<Mesh> {
        decompose(&self.table.restricted(&self.quick_labelling()?.elements)).map(|(mesh, _)| mesh)
    }

    /// The two factors are labelled apart, and the pairs ordered by their reductive part first.
    fn quick_labelling(&self) -> Option<Labelling> {
        let (mesh, elements) = self.mesh.as_ref()?;
        let parts = if mesh.is_two_reductive() {
            None
        } else {
            Some(self.factor_elements())
        };
        let Some(parts) = parts.filter(|parts| parts.iter().all(|part| part.len() > 1)) else {
            return Some(quick::labelling(&self.table, mesh, elements));
        };
        let factors = self.factors_on(&parts);
        let [latin, reductive] = [0, 1].map(|i| {
            let Labelling {
                elements,
                automorphisms,
            } = factors[i].quick_labelling()?;
            Some(Labelling {
                elements: compose(&parts[i], &elements),
                automorphisms,
            })
        });
        let (latin, reductive, mut elements) =
            (latin?, reductive?, Vec::with_capacity(self.table.size()));
        // (u, r) ↦ (…(u*r)…)*r is an isomorphism from the product, with as many factors as the degree of reductivity.
        let steps = self.table.size().ilog2() + 1;
        for &r in &reductive.elements {
            elements.extend(
                latin
                    .elements
                    .iter()
                    .map(|&u| (0..steps).fold(u, |x, _| self.table.product(x, r))),
            );
        }
        Some(Labelling {
            elements,
            automorphisms: latin.automorphisms * reductive.automorphisms,
        })
    }

    /// If it is medial: the first form where that is quick to find, and else the quick form.
    #[doc(hidden)]
    pub fn factored(&self) -> Option<Factored> {
        self.factored_with(|| self.quick_canonical())
    }

    pub(super) fn factored_with(&self, quick: impl FnOnce() -> CanonicalRack) -> Option<Factored> {
        self.mesh.as_ref()?;
        if self.table.size() <= ALWAYS_FIRST {
            return Factored::new(Form::First, self.canonical(), |factor| {
                Some(factor.canonical())
            });
        }
        // The search's work depends on the labels, so it is counted on a table that depends on the class alone.
        let (quick, mut budget) = (quick(), Budget(FIRST_FORM_STEPS));
        let first = quick.rack.first_within(&mut budget);
        let Some(mut factored) = first.and_then(|first| {
            Factored::new(Form::First, first, |factor| {
                factor.first_within(&mut budget)
            })
        }) else {
            return Factored::new(Form::Quick, quick, |factor| Some(factor.quick_canonical()));
        };
        // Any isomorphism would do. Where it is cheap, take the one that `canonical` gives.
        let mut spare = Budget(FIRST_FORM_STEPS / 4);
        let direct = if FIRST_FORM_STEPS - budget.0 < spare.0 / 2 {
            self.first_within(&mut spare)
        } else {
            None
        };
        factored.canonical.elements = direct.map_or_else(
            || compose(&quick.elements, &factored.canonical.elements),
            |direct| direct.elements,
        );
        Some(factored)
    }

    fn first_within(&self, budget: &mut Budget) -> Option<CanonicalRack> {
        first::labelling(&self.table, budget).map(|labelling| self.relabelled(labelling))
    }

    /// Takes the elements in the labelling's order, and then orbit by orbit.
    fn relabelled(
        &self,
        Labelling {
            elements,
            automorphisms,
        }: Labelling,
    ) -> CanonicalRack {
        let table = self.table.restricted(&elements);
        let (mesh, order) = match self.mesh.as_ref().and_then(|_| decompose(&table)) {
            Some((mesh, order)) => (Some((mesh, table.elements().collect())), order),
            None => (None, table.orbits().concat()),
        };
        let rack = Self {
            table: if order.is_sorted() {
                table
            } else {
                table.restricted(&order)
            },
            mesh,
        };
        CanonicalRack {
            rack,
            elements: compose(&elements, &order),
            automorphisms,
        }
    }
}

impl Factored {
    fn new(
        form: Form,
        canonical: CanonicalRack,
        mut form_of: impl FnMut(&Rack) -> Option<CanonicalRack>,
    ) -> Option<Self> {
        let whole = &canonical.rack;
        if let Some(mesh) = whole.mesh().filter(|mesh| mesh.is_two_reductive()) {
            return Some(Self {
                form,
                factors: [Mesh::zero([Group::TRIVIAL]), mesh.clone()],
                canonical,
            });
        }
        let [latin, reductive] = whole.factors()?.map(|factor| match factor.table.size() {
            1 => factor.mesh().cloned(),
            size if size == whole.table.size() => whole.mesh().cloned(),
            _ => form_of(&factor)?.rack.mesh().cloned(),
        });
        Some(Self {
            form,
            factors: [latin?, reductive?],
            canonical,
        })
    }
}
