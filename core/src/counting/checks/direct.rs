//! Counting the orbits of meshes from their listed columns.
//!
//! By Corollary 6 the racks over a base are the orbits of the changes of frame on the meshes. A
//! mesh is points and a family of columns. So take one choice of points from each orbit (`frames`),
//! list the columns over it (`lattices`), and apply Burnside's lemma to its stabiliser. This uses
//! no module, Euler factor, twist, colour, Möbius function or residue.

use super::frames::{Change, Frame, frames};
use super::lattices::{LatticeColumn, MOST_COORDINATES, columns};
use crate::Result;
use crate::algebra::cayley::{Cayley, at};
use crate::algebra::subgroup::Subgroup;
use crate::counting::cycles::Slice;
use crate::integer::divide_exactly;
use num_bigint::BigUint;
use std::collections::{BTreeMap, BTreeSet};

/// Testing a column costs about this much less than listing it, or a change of frame.
const TESTS_FOR_ONE: usize = 40;

pub(super) struct Direct {
    /// The number of structures, for each excess.
    pub counts: Vec<BigUint>,
    /// The indexes that their columns have.
    pub indexes: BTreeSet<usize>,
}

/// All that matters about a family of columns when more are added to it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct FamilySummary {
    /// `B ∩ ⋂ W_j`. The family is faithful when this is 0.
    kernel: Subgroup,
    /// `Σ (index − 1)`.
    excess: usize,
}

impl FamilySummary {
    /// The shape of two families together.
    fn join(self, other: Self) -> Self {
        Self {
            kernel: self.kernel.meet(other.kernel),
            excess: self.excess + other.excess,
        }
    }
}

/// The number of families of each shape.
type Families = BTreeMap<FamilySummary, BigUint>;

/// The counts over the slice's base, whatever its ranks. `None` if more than about `most` columns
/// or changes of frame would be listed.
pub(super) fn count(slice: &Slice, most: usize) -> Result<Option<Direct>> {
    if slice.variety.rank(slice.base, slice.orbits) > MOST_COORDINATES {
        return Ok(None);
    }
    let Some(frames) = frames(slice.base, slice.orbits, most) else {
        return Ok(None);
    };
    let mut direct = Direct {
        counts: vec![BigUint::ZERO; slice.excess + 1],
        indexes: BTreeSet::new(),
    };
    // Each column is tested against one member of each set of conjugates.
    let tests: usize = frames.iter().map(|frame| frame.stabiliser.len()).sum();
    for frame in frames {
        let most_columns = most.min(TESTS_FOR_ONE * most / tests);
        let Some(columns) = columns(slice, &frame.points, most_columns) else {
            return Ok(None);
        };
        let orbits = orbits_of_stabiliser(slice, &frame, &columns)?;
        for (count, more) in direct.counts.iter_mut().zip(orbits) {
            *count += more;
        }
        direct.indexes.extend(indexes_in_use(slice, &columns));
    }
    Ok(Some(direct))
}

/// Burnside's lemma: the number of orbits on the faithful families, for each excess.
fn orbits_of_stabiliser(
    slice: &Slice,
    frame: &Frame,
    columns: &[LatticeColumn],
) -> Result<Vec<BigUint>> {
    let mut sums = vec![BigUint::ZERO; slice.excess + 1];
    let mut order = BigUint::ZERO;
    for conjugates in &frame.stabiliser {
        order += conjugates.size;
        for (shape, families) in fixed(slice, columns, &conjugates.member) {
            if shape.kernel == Subgroup::ZERO {
                sums[shape.excess] += families * conjugates.size;
            }
        }
    }
    let divide = |sum| divide_exactly(sum, &order, || "the listed columns".into());
    sums.iter().map(divide).collect()
}

/// The families that `g` fixes: for each of its cycles on the orbits, a column that `g^l` keeps.
fn fixed(slice: &Slice, columns: &[LatticeColumn], g: &Change) -> Families {
    let b = slice.base.b;
    let mut families = empty_family(b);
    let mut power = g.clone();
    // The orbits whose cycles are not shorter than l.
    let mut open: Vec<usize> = (0..slice.orbits).collect();
    for l in 1..=slice.orbits {
        let before = open.len();
        open.retain(|&i| usize::from(power.pi[i]) != i);
        let on_cycles_of_length = before - open.len();
        assert!(on_cycles_of_length.is_multiple_of(l));
        if on_cycles_of_length > 0 {
            let on_cycle = fixed_on_cycle(slice, columns, g, &power, l);
            for _ in 0..on_cycles_of_length / l {
                families = side_by_side(&families, &on_cycle, slice.excess);
            }
        }
        power = g.after(b, &power);
    }
    assert!(open.is_empty(), "every orbit lies on a cycle");
    families
}

/// The families `W, gW, …, g^{l−1} W` on one cycle of length `l`, where `power` is `g^l`.
fn fixed_on_cycle(
    slice: &Slice,
    columns: &[LatticeColumn],
    g: &Change,
    power: &Change,
    l: usize,
) -> Families {
    let matrix = power.matrix(slice.base.b, slice.variety.rank(slice.base, slice.orbits));
    let kept = columns
        .iter()
        .filter(|column| l * (column.index - 1) <= slice.excess && column.is_kept_by(&matrix));
    let mut on_cycle = Families::new();
    for (first, count) in single_columns(kept) {
        let mut shape = first;
        let mut next = first;
        for _ in 1..l {
            // g acts on B by α, and keeps the index.
            next.kernel = Subgroup::of(next.kernel.elements().map(|y| at(&g.alpha, y)));
            shape = shape.join(next);
        }
        *on_cycle.entry(shape).or_default() += count;
    }
    on_cycle
}

/// The one family of no columns.
fn empty_family(b: &Cayley) -> Families {
    let shape = FamilySummary {
        kernel: Subgroup::of(b.elements()),
        excess: 0,
    };
    Families::from([(shape, 1u8.into())])
}

/// The families of one column each.
fn single_columns<'a>(columns: impl Iterator<Item = &'a LatticeColumn>) -> Families {
    let mut families = Families::new();
    for column in columns {
        let shape = FamilySummary {
            kernel: column.kernel,
            excess: column.index - 1,
        };
        *families.entry(shape).or_default() += 1u8;
    }
    families
}

/// Each of the first families together with each of the second, up to an excess.
fn side_by_side(first: &Families, second: &Families, most_excess: usize) -> Families {
    let mut both = Families::new();
    for (shape, count) in first {
        for (&other, ways) in second {
            if shape.excess + other.excess <= most_excess {
                *both.entry(shape.join(other)).or_default() += count * ways;
            }
        }
    }
    both
}

/// The indexes of the columns that some faithful family holds.
fn indexes_in_use(slice: &Slice, columns: &[LatticeColumn]) -> Vec<usize> {
    let one_orbit = single_columns(columns.iter());
    let mut other_orbits = empty_family(slice.base.b);
    for _ in 1..slice.orbits {
        other_orbits = side_by_side(&other_orbits, &one_orbit, slice.excess);
    }
    let is_mesh =
        |shape: FamilySummary| shape.excess <= slice.excess && shape.kernel == Subgroup::ZERO;
    one_orbit
        .keys()
        .filter(|column| other_orbits.keys().any(|&rest| is_mesh(column.join(rest))))
        .map(|column| column.excess + 1)
        .collect()
}
