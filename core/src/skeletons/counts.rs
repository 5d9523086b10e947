//! Numbers of racks by size and number of orbits.

use crate::error::{overflow, refuse};
use crate::{Error, MAX_SIZE_NON_MEDIAL, Result};
use std::collections::BTreeMap;
use std::fmt;

/// A size and a number of orbits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Grade {
    /// The number of elements.
    pub size: usize,
    /// The number of orbits.
    pub orbits: usize,
}

/// How many racks there are, and how many of them are medial.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RackCount {
    /// Medial or not.
    pub all: u128,
    /// At most `all`.
    pub medial: u128,
}

/// The racks that have some skeletons, up to isomorphism.
///
/// Its text has `size,orbits,all,medial` for each grade that has racks, in order and with spaces
/// between, or is `0` if there are none. Equal counts have equal texts.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct RackCounts(BTreeMap<Grade, RackCount>);

impl RackCounts {
    /// Adds some racks of one grade.
    pub fn add_racks(&mut self, grade: Grade, more: RackCount) -> Result<()> {
        if more != RackCount::default() {
            let count = self.0.entry(grade).or_default();
            let add = |a: u128, b: u128| {
                a.checked_add(b)
                    .ok_or_else(|| overflow("a number of racks"))
            };
            count.all = add(count.all, more.all)?;
            count.medial = add(count.medial, more.medial)?;
        }
        Ok(())
    }

    /// Adds the racks of other skeletons.
    pub fn add(&mut self, other: &Self) -> Result<()> {
        for (grade, count) in other.grades() {
            self.add_racks(grade, count)?;
        }
        Ok(())
    }

    /// The grades that have racks, in order.
    pub fn grades(&self) -> impl Iterator<Item = (Grade, RackCount)> + '_ {
        self.0.iter().map(|(&grade, &count)| (grade, count))
    }

    /// The part of one size.
    pub fn of_size(&self, size: usize) -> Self {
        Self(
            self.grades()
                .filter(|(grade, _)| grade.size == size)
                .collect(),
        )
    }

    /// The count of one grade.
    pub fn at(&self, grade: Grade) -> RackCount {
        self.0.get(&grade).copied().unwrap_or_default()
    }
}

impl fmt::Display for RackCounts {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut words = Vec::new();
        for (Grade { size, orbits }, RackCount { all, medial }) in self.grades() {
            words.push(format!("{size},{orbits},{all},{medial}"));
        }
        f.write_str(&if words.is_empty() {
            "0".to_owned()
        } else {
            words.join(" ")
        })
    }
}

impl std::str::FromStr for RackCounts {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut counts = Self::default();
        for (grade, count) in text.split(' ').filter_map(read_grade) {
            counts.add_racks(grade, count)?;
        }
        // This also refuses the words that could not be read.
        if counts.to_string() != text {
            refuse!("malformed counts of racks");
        }
        Ok(counts)
    }
}

fn read_grade(word: &str) -> Option<(Grade, RackCount)> {
    let [size, orbits, all, medial] = word.split(',').collect::<Vec<_>>().try_into().ok()?;
    let grade = Grade {
        size: size.parse().ok()?,
        orbits: orbits.parse().ok()?,
    };
    let count = RackCount {
        all: all.parse().ok()?,
        medial: medial.parse().ok()?,
    };
    let is_possible = (1..=grade.size).contains(&grade.orbits) && grade.size <= MAX_SIZE_NON_MEDIAL;
    (is_possible && count.medial <= count.all).then_some((grade, count))
}
