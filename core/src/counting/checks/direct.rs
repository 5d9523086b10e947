//! Counting the orbits of meshes from their listed columns, by Burnside's lemma over each listed stabiliser.
//!
//! It uses no module, Euler factor, twist, colour, Möbius function or residue.

use super::frames::{Change, Frame, frames};
use super::lattices::{Column, MOST_COORDINATES, columns};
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

/// Numbers of families of columns, by `B ∩ ⋂ W_j` and excess.
type Families = BTreeMap<(Subgroup, usize), BigUint>;

/// The counts over the slice's base, whatever its ranks. `None` if more than about `most` things would be listed.
pub(super) fn count(slice: &Slice, most: usize) -> Result<Option<Direct>> {
    let fits = slice.variety.rank(slice.base, slice.orbits) <= MOST_COORDINATES;
    let Some(frames) = fits
        .then(|| frames(slice.base, slice.orbits, most))
        .flatten()
    else {
        return Ok(None);
    };
    let mut direct = Direct {
        counts: vec![BigUint::ZERO; slice.excess + 1],
        indexes: BTreeSet::new(),
    };
    let sets: usize = frames.iter().map(|frame| frame.stabiliser.len()).sum();
    for Frame { points, stabiliser } in frames {
        let Some(columns) = columns(slice, &points, most.min(TESTS_FOR_ONE * most / sets)) else {
            return Ok(None);
        };
        let mut sums = vec![BigUint::ZERO; slice.excess + 1];
        for (g, conjugates) in &stabiliser {
            for ((kernel, excess), families) in fixed(slice, &columns, g) {
                if kernel == Subgroup::ZERO {
                    sums[excess] += families * *conjugates;
                }
            }
        }
        let order = stabiliser
            .iter()
            .map(|(_, conjugates)| conjugates)
            .sum::<usize>()
            .into();
        for (count, sum) in direct.counts.iter_mut().zip(sums) {
            *count += divide_exactly(&sum, &order, || "the listed columns".into())?;
        }
        direct.indexes.extend(indexes_in_use(slice, &columns));
    }
    Ok(Some(direct))
}

/// The families that `g` fixes: a column for each cycle, which `g^l` keeps.
fn fixed(slice: &Slice, columns: &[Column], g: &Change) -> Families {
    let (b, mut families) = (slice.base.b, no_columns(slice.base.b));
    let mut power = g.clone();
    let mut closed = vec![false; slice.orbits];
    for l in 1..=slice.orbits {
        let closing: Vec<usize> = (0..slice.orbits)
            .filter(|&i| !closed[i] && usize::from(power.pi[i]) == i)
            .collect();
        if !closing.is_empty() {
            let matrix = power.matrix(b, slice.variety.rank(slice.base, slice.orbits));
            let kept = columns.iter().filter(|column| {
                l * (column.index - 1) <= slice.excess && column.is_kept_by(&matrix)
            });
            let mut on_cycle = Families::new();
            for ((kernel, excess), count) in census(kept) {
                let turned = |kernel: &Subgroup| {
                    Some(Subgroup::of(kernel.elements().map(|y| at(&g.alpha, y))))
                };
                let common = std::iter::successors(Some(kernel), turned)
                    .take(l)
                    .fold(kernel, Subgroup::meet);
                *on_cycle.entry((common, l * excess)).or_default() += count;
            }
            for _ in 0..closing.len() / l {
                families = side_by_side(&families, &on_cycle, slice.excess);
            }
        }
        for i in closing {
            closed[i] = true;
        }
        power = g.after(b, &power);
    }
    families
}

fn no_columns(b: &Cayley) -> Families {
    Families::from([((Subgroup::of(b.elements()), 0), 1u8.into())])
}

fn census<'a>(columns: impl Iterator<Item = &'a Column>) -> Families {
    let mut families = Families::new();
    for column in columns {
        *families
            .entry((column.kernel, column.index - 1))
            .or_default() += 1u8;
    }
    families
}

fn side_by_side(first: &Families, second: &Families, most_excess: usize) -> Families {
    let mut both = Families::new();
    for (&(kernel, excess), count) in first {
        for (&(other, more), ways) in second
            .iter()
            .filter(|((_, more), _)| excess + more <= most_excess)
        {
            *both.entry((kernel.meet(other), excess + more)).or_default() += count * ways;
        }
    }
    both
}

/// The indexes of the columns that some faithful family holds.
fn indexes_in_use(slice: &Slice, columns: &[Column]) -> Vec<usize> {
    let one = census(columns.iter());
    let others = (1..slice.orbits).fold(no_columns(slice.base.b), |all, _| {
        side_by_side(&all, &one, slice.excess)
    });
    let is_used = |&&(kernel, excess): &&(Subgroup, usize)| {
        others.keys().any(|&(other, more)| {
            excess + more <= slice.excess && kernel.meet(other) == Subgroup::ZERO
        })
    };
    one.keys()
        .filter(is_used)
        .map(|(_, excess)| excess + 1)
        .collect()
}
