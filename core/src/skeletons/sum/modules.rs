//! The finite modules `(A, ψ)` through which the central generators act on a column (Lemma 6).

use super::small_group::SmallGroup;
use crate::Result;
use crate::algebra::automorphism;
use crate::algebra::cayley::{Cayley, Element, at};
use crate::algebra::group::Group;
use crate::algebra::subgroup::{MoebiusValue, Subgroup, moebius_to_top};
use crate::integer::inexact;
use crate::memo::Memo;
use crate::skeletons::Theory;
use crate::skeletons::permutation::{MAX_POINTS, Permutation, Point};

/// An abelian group with one automorphism from a conjugacy class.
pub(super) struct CentralModule {
    group: &'static Cayley,
    psi: Permutation,
    /// The order of the centraliser of `ψ`.
    automorphisms: u64,
    pub submodules: Vec<Subgroup>,
    /// The submodules `S` with `μ(S, A) ≠ 0`, and that value.
    moebius: Vec<MoebiusValue>,
}

impl CentralModule {
    /// One from each isomorphism class of this order.
    pub fn all(order: usize) -> &'static [Self] {
        static MODULES: Memo<usize, Vec<CentralModule>> = Memo::new();
        MODULES.get(order, || {
            let mut modules = Vec::new();
            for &group in Group::all(order) {
                for class in automorphism::classes(group) {
                    let subgroups = Subgroup::all(group).iter().copied();
                    modules.push(Self {
                        group: Cayley::of(group),
                        psi: Permutation::from_images(class.map.iter().map(|&x| x as Point)),
                        automorphisms: automorphism::order(group) / class.size,
                        submodules: subgroups
                            .filter(|subgroup| subgroup.is_invariant(&class.map))
                            .collect(),
                        moebius: moebius_to_top(group, &class.map),
                    });
                }
            }
            modules
        })
    }

    /// The number of subgroups of `Λ` with this quotient, where `Λ` has the central generators,
    /// permuted in cycles of these lengths, and those of the theory:
    ///
    /// `1 / |Aut(A, ψ)| · Σ_S μ(S, A) · |Hom(Λ, S)|`.
    pub fn quotient_count(&self, lengths: &[usize], theory: Theory) -> Result<u128> {
        // Below 18^20, so nothing here can overflow.
        let mut surjections: i128 = 0;
        for &MoebiusValue {
            subgroup: submodule,
            mu,
        } in &self.moebius
        {
            let mut homomorphisms = 1;
            for &length in lengths {
                homomorphisms *= self.possible_images(submodule, length, theory.period);
            }
            for period in theory.central_periods() {
                homomorphisms *= self.possible_images(submodule, 1, period);
            }
            surjections += i128::from(mu) * homomorphisms;
        }
        let automorphisms = i128::from(self.automorphisms);
        if surjections < 0 || surjections % automorphisms != 0 {
            return Err(inexact(&format!("the quotients {}", self.group.group)));
        }
        Ok((surjections / automorphisms).unsigned_abs())
    }

    /// The number of `x` in the submodule with `ψ^length x = x` and `period · x = 0`.
    fn possible_images(&self, submodule: Subgroup, length: usize, period: usize) -> i128 {
        let is_possible = |&x: &Element| {
            length.is_multiple_of(self.psi.cycle_length(x as Point))
                && self.group.times(period, x) == 0
        };
        submodule.elements().filter(is_possible).count() as i128
    }

    /// Visits the injective homomorphisms from a subgroup of `A` into `W`.
    pub fn for_each_embedding(
        &self,
        subgroup: Subgroup,
        target: &SmallGroup,
        visit: &mut dyn FnMut(&Embedding),
    ) {
        let zero = Embedding {
            domain: Subgroup::ZERO,
            images: [0; MAX_POINTS],
        };
        self.extend_embedding(&zero, subgroup, target, visit);
    }

    fn extend_embedding(
        &self,
        embedding: &Embedding,
        subgroup: Subgroup,
        target: &SmallGroup,
        visit: &mut dyn FnMut(&Embedding),
    ) {
        let Some(x) = subgroup.elements().find(|&x| !embedding.domain.has(x)) else {
            return visit(embedding);
        };
        for w in target.elements() {
            if let Some(larger) = embedding.with(self.group, x, target, w) {
                self.extend_embedding(&larger, subgroup, target, visit);
            }
        }
    }

    /// Whether `ι ∘ ψ = θ ∘ ι`.
    pub fn is_equivariant(&self, embedding: &Embedding, theta: &Permutation) -> bool {
        let commutes = |x: Element| {
            embedding.image(self.psi.apply(x as Point).into()) == theta.apply(embedding.image(x))
        };
        embedding.domain.elements().all(commutes)
    }
}

/// An injective homomorphism `ι` from a subgroup of `A`.
#[derive(Clone)]
pub(super) struct Embedding {
    domain: Subgroup,
    images: [Point; MAX_POINTS],
}

impl Embedding {
    fn image(&self, x: Element) -> Point {
        self.images[usize::from(x)]
    }

    /// The embedding that also takes `x` to `w`, if there is one.
    fn with(&self, group: &Cayley, x: Element, target: &SmallGroup, w: Point) -> Option<Self> {
        let commutes =
            |y: Element| target.product(w, self.image(y)) == target.product(self.image(y), w);
        if !self.domain.elements().all(commutes) {
            return None;
        }
        let mut larger = Self {
            domain: self.domain.with(group, x),
            images: self.images,
        };
        let mut multiple = x;
        let mut power = w;
        while !self.domain.has(multiple) {
            for y in self.domain.elements() {
                let image = target.product(power, self.image(y));
                if image == SmallGroup::IDENTITY {
                    return None;
                }
                larger.images[usize::from(at(group.translation(multiple), y))] = image;
            }
            multiple = group.add(multiple, x);
            power = target.product(power, w);
        }
        (power == self.image(multiple)).then_some(larger)
    }
}
