//! The number of racks with one skeleton `P`, by Burnside's lemma (Theorem 4).
//!
//! With `t` central orbits they are the orbits of `Out(P) × S_t` on the choices of columns. Only
//! the columns without central generators are listed, and `extensions` counts the others from them.
//! Read `fix` first: it is the term of one group element, and this file adds the terms up.

mod cycle_types;
mod extensions;
mod faithful;
mod fix;
mod fixed_columns;
mod modules;
mod series;
mod small_group;
#[cfg(test)]
mod tests;

use super::columns::{Column, ColumnFinder, Over, is_medial};
use super::counts::{Grade, RackCount, RackCounts};
use super::group::PermutationClass;
use super::{Skeleton, Theory};
use crate::cancellation::checkpoint;
use crate::integer::inexact;
use crate::{Error, MAX_SIZE_NON_MEDIAL, Result};
use extensions::Extensions;
use fix::AllowedColumns;
use fixed_columns::{ExtensibleColumn, FixedColumns};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use series::Series;

/// Counts the racks of one theory over one skeleton after another, and remembers what they share.
pub struct Counter {
    theory: Theory,
    max_size: usize,
    extensions: Extensions,
}

/// What the sum over one skeleton runs through.
pub(super) struct SkeletonSummands<'a> {
    pub finder: ColumnFinder<'a>,
    /// The smallest first.
    pub columns: Vec<Column>,
    /// The conjugacy classes of `Out(P)`.
    pub classes: Vec<PermutationClass>,
}

impl<'a> SkeletonSummands<'a> {
    pub fn new(skeleton: &'a Skeleton, theory: Theory, max_size: usize) -> Result<Self> {
        let automorphisms = skeleton.set.automorphisms();
        let outer = skeleton.set.outer(&automorphisms);
        let classes = outer.classes();
        // The canonical search found the order of Aut(P) in another way.
        let outer_order: u64 = classes.iter().map(|class| class.size).sum();
        if BigUint::from(outer_order) * outer.kernel_order() != automorphisms.order {
            return Err(Error::Arithmetic(format!(
                "the classes of Aut({skeleton}) do not add up to its order"
            )));
        }
        let finder = ColumnFinder::new(&skeleton.set, 0);
        let columns = finder.list(max_size - skeleton.size(), theory.period);
        Ok(Self {
            finder,
            columns,
            classes,
        })
    }
}

impl Counter {
    /// It counts to `max_size`, which is at most [`MAX_SIZE_NON_MEDIAL`].
    pub fn new(theory: Theory, max_size: usize) -> Self {
        assert!(max_size <= MAX_SIZE_NON_MEDIAL);
        Self {
            theory,
            max_size,
            extensions: Extensions::new(theory),
        }
    }

    /// The racks with this skeleton, at every size.
    pub fn count(&mut self, skeleton: &Skeleton) -> Result<RackCounts> {
        if skeleton.least_rack_size() > self.max_size || !skeleton.obeys(self.theory) {
            return Ok(RackCounts::default());
        }
        let counts = self.count_from(&SkeletonSummands::new(
            skeleton,
            self.theory,
            self.max_size,
        )?)?;
        // The search found that size without Burnside's lemma. A law can only make it larger.
        let first_size = counts.grades().next().map(|(grade, _)| grade.size);
        let is_as_found = match first_size {
            _ if self.theory.period == 0 => first_size == Some(skeleton.least_rack_size()),
            Some(size) => size >= skeleton.least_rack_size(),
            None => true,
        };
        if !is_as_found {
            return Err(Error::Arithmetic(format!(
                "the skeleton {skeleton} does not first occur where it says"
            )));
        }
        Ok(counts)
    }

    pub(super) fn count_from(&mut self, summands: &SkeletonSummands) -> Result<RackCounts> {
        let spare = self.max_size - summands.finder.skeleton.size();
        let mut counts = RackCounts::default();
        let columns: Vec<&Column> = summands.columns.iter().collect();
        for (grade, all) in self.orbit_counts(summands, &columns, spare)? {
            counts.add_racks(grade, RackCount { all, medial: 0 })?;
        }
        // A medial rack that has a central orbit is 2-reductive (Lemma 3).
        if is_medial(&summands.finder.skeleton.rows) {
            let is_on_medial = |column: &&Column| {
                column.over != Over::Centre && is_medial(&column.action.generators)
            };
            let columns: Vec<&Column> = summands.columns.iter().filter(is_on_medial).collect();
            for (grade, medial) in self.orbit_counts(summands, &columns, 0)? {
                counts.add_racks(grade, RackCount { all: 0, medial })?;
            }
        }
        Ok(counts)
    }

    /// The orbits of `Out(P) × S_t` on the choices among these columns, for `t` up to
    /// `most_central`.
    fn orbit_counts(
        &mut self,
        summands: &SkeletonSummands,
        columns: &[&Column],
        most_central: usize,
    ) -> Result<Vec<(Grade, u128)>> {
        let finder = &summands.finder;
        let spare = self.max_size - finder.skeleton.size();
        let mut extensible = Vec::new();
        for column in columns {
            // A central generator that acts on this column needs a point outside it.
            let fills_the_rack = column.action.size - finder.least_points(column.over) == spare;
            let has_central_action = !fills_the_rack || !self.theory.central_periods().is_empty();
            extensible.push(ExtensibleColumn::new(
                column,
                has_central_action,
                &mut self.extensions,
            ));
        }
        // sums[t] is Σ_g fix(g), over Out(P) × S_t.
        let mut sums: Vec<Series> = (0..=most_central)
            .map(|t| Series::zero(spare - t))
            .collect();
        for class in &summands.classes {
            checkpoint();
            let fixed = FixedColumns::new(
                finder,
                &extensible,
                &class.representative,
                spare,
                &mut self.extensions,
            );
            self.add_class(&mut sums, finder, &fixed, class.size)?;
        }
        let outer_order: u64 = summands.classes.iter().map(|class| class.size).sum();
        let mut counts = Vec::new();
        for (t, sum) in sums.iter().enumerate() {
            let order = i128::from(outer_order) * i128::from(cycle_types::factorial(t));
            for term in sum.terms() {
                let grade = Grade {
                    size: finder.skeleton.size() + t + term.excess,
                    orbits: finder.orbits.len() + t + term.orbits,
                };
                if term.coefficient < 0 || term.coefficient % order != 0 {
                    return Err(inexact(&format!(
                        "the racks of size {} over a skeleton",
                        grade.size
                    )));
                }
                counts.push((grade, (term.coefficient / order).unsigned_abs()));
            }
        }
        Ok(counts)
    }

    /// Adds the fix counts of one class of `Out(P)`, with every cycle type of the central orbits.
    fn add_class(
        &mut self,
        sums: &mut [Series],
        finder: &ColumnFinder,
        fixed: &FixedColumns,
        class_size: u64,
    ) -> Result<()> {
        let spare = self.max_size - finder.skeleton.size();
        // Many sets of twins allow equally many columns of each kind.
        let mut signs: FxHashMap<AllowedColumns, i128> = FxHashMap::default();
        for term in faithful::moebius_terms(fixed.counts.keys().copied(), finder.twins.all()) {
            *signs
                .entry(AllowedColumns::new(fixed, term.twins))
                .or_default() += term.sign;
        }
        let most_central = sums.len() - 1;
        for pi in cycle_types::all()
            .iter()
            .take_while(|pi| pi.degree <= most_central)
        {
            let most_excess = spare - pi.degree;
            let mut faithful = Series::zero(most_excess);
            for (allowed, &sign) in &signs {
                faithful.add_multiple(
                    sign,
                    &allowed.fix(&fixed.cycles, pi, most_excess, &mut self.extensions)?,
                )?;
            }
            let weight = i128::from(class_size) * i128::from(pi.class_size);
            sums[pi.degree].add_multiple(weight, &faithful)?;
        }
        Ok(())
    }
}
