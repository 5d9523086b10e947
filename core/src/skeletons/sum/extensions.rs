//! Counting the columns with central generators from those without (Lemma 6).
//!
//! Without its central generators a column falls into `d` copies of one column `Y`. It is given by
//! the subgroup `L` of index `d` in `Λ` that keeps a copy, and a homomorphism `χ: L → W = Aut(Y)`
//! up to conjugacy. How many of these `(α, π)` fixes depends on `Y` only through `W` and the
//! automorphism `θ` that `α` induces on it:
//!
//! ```text
//! 1 / |W| · Σ_θ Σ_{(A, ψ)} #{subgroups of Λ with quotient (A, ψ)}
//!                          · Σ_S #{embeddings (S, ψ) → (W, θ)},
//! ```
//!
//! where `S` has the index `d` in `A`. Few pairs `(W, θ)` occur, so everything here is remembered.

use super::cycle_types::{self, TypeNumber};
use super::modules::CentralModule;
use super::small_group::SmallGroup;
use crate::Result;
use crate::integer::inexact;
use crate::skeletons::Theory;
use crate::skeletons::permutation::Permutation;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// Names a group `W`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct GroupNumber(usize);

/// Names the [`Weights`] of some `W`, `θ` and `d`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ExtensionNumber(usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Extension {
    pub group: GroupNumber,
    /// One of the automorphisms `θ`. The others differ from it by inner ones.
    pub theta: Permutation,
    /// The number `d` of copies.
    pub copies: usize,
}

/// The part of the formula that does not depend on `π`.
#[derive(PartialEq, Eq, Hash)]
struct Weights {
    group_order: usize,
    terms: Vec<ModuleTerm>,
}

#[derive(PartialEq, Eq, Hash)]
struct ModuleTerm {
    module: ModuleNumber,
    /// Summed over `θ` and `S`.
    embeddings: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct ModuleNumber {
    order: usize,
    place: usize,
}

pub(super) struct Extensions {
    theory: Theory,
    groups: IndexSet<SmallGroup, FxBuildHasher>,
    weights: IndexSet<Weights, FxBuildHasher>,
    numbers: FxHashMap<Extension, ExtensionNumber>,
    quotient_counts: FxHashMap<(ModuleNumber, TypeNumber), u128>,
    /// By [`ExtensionNumber`], and then by cycle type.
    fixed_counts: Vec<Vec<Option<u128>>>,
}

impl Extensions {
    pub fn new(theory: Theory) -> Self {
        Self {
            theory,
            groups: IndexSet::default(),
            weights: IndexSet::default(),
            numbers: FxHashMap::default(),
            quotient_counts: FxHashMap::default(),
            fixed_counts: Vec::new(),
        }
    }

    pub fn group_number(&mut self, group: SmallGroup) -> GroupNumber {
        let (number, _) = self.groups.insert_full(group);
        GroupNumber(number)
    }

    pub fn number(&mut self, extension: Extension) -> ExtensionNumber {
        if let Some(&number) = self.numbers.get(&extension) {
            return number;
        }
        let (place, is_new) = self.weights.insert_full(self.weigh(extension));
        if is_new {
            self.fixed_counts.push(Vec::new());
        }
        self.numbers.insert(extension, ExtensionNumber(place));
        ExtensionNumber(place)
    }

    /// For each module `(A, ψ)`, the embeddings of its submodules of index `copies` into `W`, each
    /// counted once for every `θ` that it respects.
    fn weigh(
        &self,
        Extension {
            group: GroupNumber(number),
            theta,
            copies,
        }: Extension,
    ) -> Weights {
        let group = &self.groups[number];
        let thetas: Vec<Permutation> = group
            .elements()
            .map(|v| theta.after(&group.conjugation(v)))
            .collect();
        let mut terms = Vec::new();
        for image_order in crate::integer::divisors(group.order()) {
            let order = copies * image_order;
            for (place, module) in CentralModule::all(order).iter().enumerate() {
                let mut embeddings = 0;
                for &submodule in module
                    .submodules
                    .iter()
                    .filter(|submodule| submodule.order() == image_order)
                {
                    module.for_each_embedding(submodule, group, &mut |embedding| {
                        let fitting = thetas
                            .iter()
                            .filter(|theta| module.is_equivariant(embedding, theta));
                        embeddings += fitting.count() as u64;
                    });
                }
                if embeddings > 0 {
                    terms.push(ModuleTerm {
                        module: ModuleNumber { order, place },
                        embeddings,
                    });
                }
            }
        }
        Weights {
            group_order: group.order(),
            terms,
        }
    }

    /// The number of fixed columns, when the central generators that act have this cycle type.
    #[inline]
    pub fn fixed_count(
        &mut self,
        ExtensionNumber(number): ExtensionNumber,
        cycle_type: TypeNumber,
    ) -> Result<u128> {
        if let Some(&Some(count)) = self.fixed_counts[number].get(cycle_type) {
            return Ok(count);
        }
        let count = self.evaluate(number, cycle_type)?;
        let counts = &mut self.fixed_counts[number];
        if counts.len() <= cycle_type {
            counts.resize(cycle_type + 1, None);
        }
        counts[cycle_type] = Some(count);
        Ok(count)
    }

    fn evaluate(&mut self, number: usize, cycle_type: TypeNumber) -> Result<u128> {
        let weights = &self.weights[number];
        let mut sum = 0;
        for &ModuleTerm { module, embeddings } in &weights.terms {
            let key = (module, cycle_type);
            if !self.quotient_counts.contains_key(&key) {
                let lengths = &cycle_types::all()[cycle_type].lengths;
                let count = CentralModule::all(module.order)[module.place]
                    .quotient_count(lengths, self.theory)?;
                self.quotient_counts.insert(key, count);
            }
            sum += self.quotient_counts[&key] * u128::from(embeddings);
        }
        if !sum.is_multiple_of(weights.group_order as u128) {
            return Err(inexact("the automorphisms of a column"));
        }
        Ok(sum / weights.group_order as u128)
    }
}
