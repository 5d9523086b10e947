//! The two canonical forms of `docs/forms.md`, and its rule for which of them `inspect` gives.
//!
//! The searches in [`canon`](super::canon) give an order of the elements. Here that order becomes
//! a rack, sorted by orbits so that a medial one is the sum of its mesh.

use super::canon::first::{self, StepBudget};
use super::canon::{Labelling, quick};
use super::decompose::Decomposition;
use super::mesh::Mesh;
use super::rack::{FactorElements, Rack};
use crate::algebra::cayley::compose;
use crate::algebra::group::Group;
use num_bigint::BigUint;

// These constants decide what `inspect` prints, and so stay as they are.

/// Up to this size the first form is always taken.
const ALWAYS_FIRST: usize = 16;
/// Above it, the first form is taken if its search ends within this many steps.
const FIRST_FORM_STEPS: u64 = 100_000_000;
/// The steps of a second search, on the table as it was given. It is tried if the first took fewer
/// than half as many.
const DIRECT_STEPS: u64 = FIRST_FORM_STEPS / 4;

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
    /// Its first canonical form. The search can take very long on a medial rack with few large
    /// fibres.
    pub fn canonical(&self) -> CanonicalRack {
        let mut budget = StepBudget::UNLIMITED;
        self.first_within(&mut budget)
            .expect("an unlimited search finds a leaf")
    }

    /// Its quick canonical form, which is found on the mesh. For a rack that is not medial, it is
    /// the first form.
    pub fn quick_canonical(&self) -> CanonicalRack {
        match self.quick_labelling() {
            Some(labelling) => self.relabelled(labelling),
            None => self.canonical(),
        }
    }

    /// The mesh of the quick form alone.
    pub(super) fn quick_mesh(&self) -> Option<Mesh> {
        let table = self.table.restricted(&self.quick_labelling()?.elements);
        Some(Decomposition::of(&table)?.mesh)
    }

    /// If it is medial.
    fn quick_labelling(&self) -> Option<Labelling> {
        let Decomposition { mesh, elements } = self.decomposition.as_ref()?;
        if !mesh.is_two_reductive() {
            let factors = self.factor_elements();
            if factors.latin.len() > 1 && factors.reductive.len() > 1 {
                return self.quick_labelling_of_product(&factors);
            }
        }
        Some(quick::labelling(&self.table, mesh, elements))
    }

    /// The two factors are labelled apart, and the pairs ordered by their reductive part first.
    fn quick_labelling_of_product(&self, copies: &FactorElements) -> Option<Labelling> {
        let [latin, reductive] = self.factors_on(copies);
        let latin = latin.quick_labelling()?;
        let reductive = reductive.quick_labelling()?;
        let latin_order = compose(&copies.latin, &latin.elements);
        // (u, r) ↦ (…(u*r)…)*r is an isomorphism from the product, if it has at least as many
        // factors as the degree of reductivity. Each degree doubles the size.
        let power = self.table.size().ilog2() as usize + 1;
        let mut elements = Vec::with_capacity(self.table.size());
        for r in compose(&copies.reductive, &reductive.elements) {
            elements.extend(latin_order.iter().map(|&u| self.right_power(u, r, power)));
        }
        Some(Labelling {
            elements,
            automorphisms: latin.automorphisms * reductive.automorphisms,
        })
    }

    /// If it is medial: the first form where that is quick to find, and else the quick form.
    ///
    /// **Unstable.** It may change in any release.
    pub fn factored(&self) -> Option<Factored> {
        self.factored_with(|| self.quick_canonical())
    }

    /// `quick` gives the quick form, which the caller may have already.
    pub(super) fn factored_with(&self, quick: impl FnOnce() -> CanonicalRack) -> Option<Factored> {
        self.mesh()?;
        if self.table.size() <= ALWAYS_FIRST {
            return Factored::new(Form::First, self.canonical(), |factor| {
                Some(factor.canonical())
            });
        }
        // The search's work depends on the labels, so it is counted on a table that depends on the
        // class alone.
        let quick = quick();
        let mut budget = StepBudget {
            steps_left: FIRST_FORM_STEPS,
        };
        let Some(mut factored) = quick.rack.first_factored_within(&mut budget) else {
            return Factored::new(Form::Quick, quick, |factor| Some(factor.quick_canonical()));
        };
        // Any isomorphism would do. Where it is cheap, take the one that `canonical` gives.
        let is_cheap = FIRST_FORM_STEPS - budget.steps_left < DIRECT_STEPS / 2;
        let mut budget = StepBudget {
            steps_left: DIRECT_STEPS,
        };
        factored.canonical.elements =
            if is_cheap && let Some(direct) = self.first_within(&mut budget) {
                direct.elements
            } else {
                compose(&quick.elements, &factored.canonical.elements)
            };
        Some(factored)
    }

    /// The first form of a medial rack and of its factors, unless the budget runs out.
    fn first_factored_within(&self, budget: &mut StepBudget) -> Option<Factored> {
        let whole = self.first_within(budget)?;
        Factored::new(Form::First, whole, |factor| factor.first_within(budget))
    }

    fn first_within(&self, budget: &mut StepBudget) -> Option<CanonicalRack> {
        let labelling = first::labelling(&self.table, budget)?;
        Some(self.relabelled(labelling))
    }

    /// Takes the elements in the labelling's order, and then orbit by orbit.
    fn relabelled(&self, labelling: Labelling) -> CanonicalRack {
        let mut table = self.table.restricted(&labelling.elements);
        let mut decomposition = self.mesh().and_then(|_| Decomposition::of(&table));
        let by_orbits = match &mut decomposition {
            // Once the table is in this order, it is the mesh's sum as it stands.
            Some(sum) => std::mem::replace(&mut sum.elements, table.elements().collect()),
            None => table.orbits().concat(),
        };
        if !by_orbits.is_sorted() {
            table = table.restricted(&by_orbits);
        }
        CanonicalRack {
            rack: Self {
                table,
                decomposition,
            },
            elements: compose(&labelling.elements, &by_orbits),
            automorphisms: labelling.automorphisms,
        }
    }
}

impl Factored {
    /// `form_of` gives a proper factor the form that `canonical` has, or else fails.
    fn new(
        form: Form,
        canonical: CanonicalRack,
        mut form_of: impl FnMut(&Rack) -> Option<CanonicalRack>,
    ) -> Option<Self> {
        let whole = &canonical.rack;
        let mesh = whole.mesh()?;
        if mesh.is_two_reductive() {
            let factors = [Mesh::zero([Group::TRIVIAL]), mesh.clone()];
            return Some(Self {
                form,
                canonical,
                factors,
            });
        }
        let mut mesh_of = |factor: Rack| match factor.table.size() {
            1 => factor.mesh().cloned(),
            size if size == mesh.size() => Some(mesh.clone()),
            _ => form_of(&factor)?.rack.mesh().cloned(),
        };
        let [latin, reductive] = whole.factors()?;
        let factors = [mesh_of(latin)?, mesh_of(reductive)?];
        Some(Self {
            form,
            canonical,
            factors,
        })
    }
}
