//! The racks that are not 2-reductive, added up over their skeletons and checked.

use crate::counting::jobs::{By, Pass, Totals, needs, rows};
use crate::skeletons::{Grade, RackCounts, Theory};
use crate::{Error, Family, Method, Result};
use num_bigint::BigUint;
use std::collections::BTreeMap;

/// The racks of one theory that have a skeleton, at every size up to one.
#[derive(Clone, Debug)]
pub struct RackTotals {
    /// What it counts.
    pub theory: Theory,
    /// The largest size.
    pub size: usize,
    counts: RackCounts,
}

impl RackTotals {
    /// Adds up the counts over every skeleton that occurs. It fails unless their medial part is what
    /// the sum by cycles gives, at every size and number of orbits.
    pub fn new<'a>(
        theory: Theory,
        size: usize,
        parts: impl IntoIterator<Item = &'a RackCounts>,
    ) -> Result<Self> {
        let mut counts = RackCounts::default();
        for part in parts {
            counts.add(part)?;
        }
        let totals = Self {
            theory,
            size,
            counts,
        };
        totals.check_medial_part()?;
        Ok(totals)
    }

    fn check_medial_part(&self) -> Result<()> {
        let family = Family::medial_with_a_skeleton(self.theory);
        let needs = (1..=self.size).flat_map(|size| needs(family, size));
        let passes = Pass::covering(needs, Method::Cycles);
        let by_cycles: Vec<Totals> = passes.iter().map(Pass::compute).collect::<Result<_>>()?;
        for size in 1..=self.size {
            let rows =
                rows(family, size, By::Orbits, &by_cycles).expect("the passes cover the count");
            let expected: BTreeMap<_, _> = rows
                .into_iter()
                .map(|row| (row.orbits, row.count))
                .collect();
            for orbits in 1..=size {
                let medial = BigUint::from(self.counts.at(Grade { size, orbits }).medial);
                if medial != *expected.get(&Some(orbits)).unwrap_or(&BigUint::ZERO) {
                    return Err(Error::Arithmetic(format!(
                        "the sums by skeletons and by cycles disagree on the medial {} of size {size} with {orbits} orbits",
                        self.theory
                    )));
                }
            }
        }
        Ok(())
    }

    /// Compares two counts of one theory, at the sizes that both have.
    pub fn check_against(&self, other: &Self) -> Result<()> {
        for size in 1..=self.size.min(other.size) {
            if self.theory == other.theory
                && self.counts.of_size(size) != other.counts.of_size(size)
            {
                let theory = self.theory;
                return Err(Error::Arithmetic(format!(
                    "two counts of all {theory} disagree at size {size}"
                )));
            }
        }
        Ok(())
    }

    /// The number of those of one grade that are not medial.
    pub(in crate::counting::jobs) fn non_medial(&self, grade: Grade) -> u128 {
        let count = self.counts.at(grade);
        count.all - count.medial
    }
}
