//! What the second routes found, as values. Each prints as a line for people.

use crate::algebra::group::Group;
use crate::counting::jobs::Pass;
use crate::counting::orbit_counts::OrbitCounts;
use std::collections::BTreeSet;
use std::fmt;

/// The outcome of [`by_other_routes`](super::by_other_routes).
#[derive(Debug, Default)]
pub struct Findings {
    /// The checks that were made, with how far each reached.
    pub covered: Vec<Covered>,
    /// What they found wrong.
    pub faults: Vec<Discrepancy>,
}

/// A check that was made.
#[derive(Clone, Debug)]
pub enum Covered {
    /// The plans hold every base and every cycle type.
    Plans,
    /// The Euler factors hold every module, with its right weight.
    Modules {
        /// The largest index of a column whose factor was checked.
        largest_index: usize,
    },
    /// The counts of one pass were met by a second route.
    Strata(Box<Strata>),
}

/// How much of one pass was counted again by a second route.
#[derive(Clone, Debug)]
pub struct Strata {
    /// The pass, which is by cycles.
    pub pass: Pass,
    /// The number of bases over which the listed columns gave a count that is not 0.
    pub listed_bases: usize,
    /// The number of further bases over which the unfolded sum gave a term that is not 0.
    pub unfolded_bases: usize,
    /// The number of pairs of a base and a number of orbits whose counts are not all 0.
    pub cells: usize,
    /// How many of those the listed columns gave at every size.
    pub whole_cells: usize,
    /// The indexes of the columns that were listed.
    pub met_indexes: BTreeSet<usize>,
    /// What no route reached. It is unchecked, which does not mean wrong.
    pub unmet: Vec<Unmet>,
}

/// Parts of a pass that no second route reached. No list in it is empty.
#[derive(Clone, Debug)]
pub enum Unmet {
    /// The names of bases over which some count is not 0.
    Bases(Vec<String>),
    /// Indexes that the size and the laws leave room for, though no column need have them.
    Indexes(BTreeSet<usize>),
    /// The names of bases over which the sum gave only 0.
    ZeroBases(Vec<String>),
}

/// A disagreement between the sum by cycles and a second route.
#[derive(Clone, Debug)]
pub enum Discrepancy {
    /// The Euler factor for this prime power lacks a module, or weighs one wrongly.
    Modules(usize),
    /// The plan of this pass is wrong.
    Plan(Pass, PlanFault),
    /// A count of this pass, over the base of this name, is wrong.
    Count(Pass, String, CountFault),
}

/// What is wrong with the bases or the cycle types of a pass.
#[derive(Clone, Debug)]
pub enum PlanFault {
    /// With so many orbits, the cycle types are not as many as the partitions.
    CycleTypes(usize),
    /// With these numbers of orbits, the class sizes of the cycle types do not add up to `k!`.
    ClassSizes(BTreeSet<usize>),
    /// The class and the centraliser of the base of this name do not multiply to `|Aut B|`.
    Centraliser(String),
    /// The classes of the bases on a group do not hold all of its nilpotent maps.
    NilpotentMaps {
        /// The group.
        group: Group,
        /// The number of maps that the classes hold.
        found: u64,
        /// The number of nilpotent maps.
        expected: u64,
    },
    /// The pass lacks a base that can carry a mesh.
    MissingBase {
        /// Its name.
        base: String,
        /// The fewest orbits at which it is missing.
        orbits: usize,
    },
}

/// How a second route contradicts a count over one base.
#[derive(Clone, Debug)]
pub enum CountFault {
    /// The listed columns give another count.
    ListedColumns {
        /// The least size at which they do.
        size: usize,
        /// The number of orbits.
        orbits: usize,
    },
    /// The folded and the unfolded sum differ on a cycle type.
    UnfoldedSum,
    /// Every stored count is 0, yet a cycle type has a term that is not.
    NotZero,
}

/// Numbers from 1 to `MAX_SIZE` in ranges, as in `2..4,7`.
fn in_ranges(numbers: &BTreeSet<usize>) -> String {
    match OrbitCounts::new(numbers.iter().copied()) {
        Some(ranges) => ranges.to_string(),
        None => String::new(),
    }
}

impl fmt::Display for Covered {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Plans => f.write_str(
                "plans: the bases stand for every nilpotent map, \
                 and the cycle types for all of S_k",
            ),
            Self::Modules { largest_index } => write!(
                f,
                "modules: to the index {largest_index}, \
                 they count the submodules of a free module rightly"
            ),
            Self::Strata(strata) => strata.fmt(f),
        }
    }
}

impl fmt::Display for Strata {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "second route for {}: listed columns meet {} bases and the unfolded sum {} more, \
             none in 0; they give every size of {} of the {} pairs of a base and a number of \
             orbits",
            self.pass, self.listed_bases, self.unfolded_bases, self.whole_cells, self.cells
        )?;
        if !self.met_indexes.is_empty() {
            write!(f, ", and meet the indexes {}", in_ranges(&self.met_indexes))?;
        }
        for unmet in &self.unmet {
            let label = match unmet {
                Unmet::Bases(_) => "NOT MET",
                Unmet::Indexes(_) => "NOT MET, if they occur",
                Unmet::ZeroBases(_) => "0 by the sum alone",
            };
            write!(f, "; {label}: {unmet}")?;
        }
        Ok(())
    }
}

impl fmt::Display for Unmet {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Bases(names) | Self::ZeroBases(names) => {
                write!(f, "the bases {}", names.join(", "))
            }
            Self::Indexes(indexes) => write!(f, "the indexes {}", in_ranges(indexes)),
        }
    }
}

impl fmt::Display for Discrepancy {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Modules(order) => write!(
                f,
                "the modules of order {order} miscount those of a free module"
            ),
            Self::Plan(pass, fault) => write!(f, "{pass}: {fault}"),
            Self::Count(pass, base, CountFault::ListedColumns { size, orbits }) => write!(
                f,
                "listing the columns contradicts {pass} at size {size}, \
                 with {orbits} orbits over the base {base}"
            ),
            Self::Count(pass, base, CountFault::UnfoldedSum) => {
                write!(f, "the unfolded sum contradicts {pass} over {base}")
            }
            Self::Count(pass, base, CountFault::NotZero) => {
                write!(f, "{pass} is not 0 over {base}")
            }
        }
    }
}

impl fmt::Display for PlanFault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::CycleTypes(orbits) => write!(
                f,
                "the cycle types of {orbits} orbits are not the partitions"
            ),
            Self::ClassSizes(orbits) => write!(
                f,
                "the classes of the cycle types of {} orbits do not make up the group",
                in_ranges(orbits)
            ),
            Self::Centraliser(base) => write!(
                f,
                "the class and the centraliser of the base {base} do not make up the group"
            ),
            Self::NilpotentMaps {
                group,
                found,
                expected,
            } => write!(
                f,
                "the bases on {group} stand for {found} of its {expected} nilpotent maps"
            ),
            Self::MissingBase { base, orbits } => {
                write!(f, "the base {base} with {orbits} orbits is missing")
            }
        }
    }
}
