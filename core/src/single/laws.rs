//! The laws of racks and quandles, and elements that break them.

use super::table::Table;
use crate::algebra::cayley::{Element, at, compose, inverse};
use crate::algebra::orbits::Orbits;
use crate::cancellation::checkpoint;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

/// A law that a table breaks, with elements that break it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Violation {
    /// `x*x ≠ x`.
    Idempotence([u16; 1]),
    /// `x*y = x*z`, though `y ≠ z`.
    Cancellation([u16; 3]),
    /// `x*(y*z) ≠ (x*y)*(x*z)`.
    Distributivity([u16; 3]),
    /// `(x*y)*(z*w) ≠ (x*z)*(y*w)`.
    Mediality([u16; 4]),
}

impl std::fmt::Display for Violation {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Idempotence([x]) => write!(f, "{x}*{x} ≠ {x}"),
            Self::Cancellation([x, y, z]) => write!(f, "{x}*{y} = {x}*{z}"),
            Self::Distributivity([x, y, z]) => write!(f, "{x}*({y}*{z}) ≠ ({x}*{y})*({x}*{z})"),
            Self::Mediality([x, y, z, w]) => write!(f, "({x}*{y})*({z}*{w}) ≠ ({x}*{z})*({y}*{w})"),
        }
    }
}

impl std::error::Error for Violation {}

impl Table {
    /// Whether the rows are automorphisms, as in a rack. A quandle is an idempotent rack.
    pub fn is_rack(&self) -> bool {
        collision(self).or_else(|| non_distributive(self)).is_none()
    }
}

pub(super) fn non_idempotent(table: &Table) -> Option<Violation> {
    table
        .elements()
        .find(|&x| table.product(x, x) != x)
        .map(|x| Violation::Idempotence([x]))
}

pub(super) fn collision(table: &Table) -> Option<Violation> {
    if table.size() <= u64::BITS as usize {
        let all = u64::MAX >> (u64::BITS as usize - table.size());
        if table.rows().all(|row| {
            row.iter()
                .fold(0, |set, &value| set | 1u64.wrapping_shl(value.into()))
                == all
        }) {
            return None;
        }
    }
    // For each value, the row and column where it was last seen.
    let mut seen = vec![(Element::MAX, 0); table.size()];
    for (row, x) in table.rows().zip(0..) {
        for (&value, z) in row.iter().zip(0..) {
            let (last, y) = std::mem::replace(&mut seen[usize::from(value)], (x, z));
            if last == x {
                return Some(Violation::Cancellation([x, y, z]));
            }
        }
    }
    None
}

/// For a rack: `x ≠ y` and `z` with `x*z = y*z`. Column 0 tells: a column that is a permutation leaves one orbit.
pub(super) fn non_latin(table: &Table) -> Option<[Element; 3]> {
    let mut row_with: Vec<Option<Element>> = vec![None; table.size()];
    table
        .rows()
        .zip(0..)
        .find_map(|(row, y)| Some([row_with[usize::from(row[0])].replace(y)?, y, 0]))
}

/// `x` and `y` with `x*(x*y) ≠ y`.
pub(super) fn non_involutory(table: &Table) -> Option<[Element; 2]> {
    table
        .rows()
        .zip(0..)
        .find_map(|(row, x)| Some([x, table.elements().find(|&y| at(row, at(row, y)) != y)?]))
}

/// For a table whose rows are permutations. If `L_x` is an automorphism, `L_{x*y}` is one exactly when `L_y` is, so
/// one row is tested in each orbit of those that have passed.
pub(super) fn non_distributive(table: &Table) -> Option<Violation> {
    let (mut orbits, mut passed) = (Orbits::new(table.size()), FxHashSet::default());
    for (row, x) in table.rows().zip(0..) {
        if orbits.least(x) == x && passed.insert(row) {
            checkpoint();
            if let Some([y, z]) = table.broken_product(row, 0) {
                return Some(Violation::Distributivity([x, y, z]));
            }
            row.iter().zip(0..).for_each(|(&z, y)| orbits.merge(y, z));
        }
    }
    None
}

/// For a rack, which is medial exactly when the maps `L_0⁻¹ L_y` commute.
pub(super) fn non_medial(table: &Table) -> Option<Violation> {
    let (back, mut seen) = (inverse(table.row(0)), FxHashSet::default());
    let distinct = table.rows().zip(0..).filter(|&(row, _)| seen.insert(row));
    let displacements: Vec<(Element, Vec<Element>)> =
        distinct.map(|(row, y)| (y, compose(&back, row))).collect();
    displacements
        .par_iter()
        .enumerate()
        .find_map_first(|(i, (y, f))| {
            checkpoint();
            let moved: Vec<Element> = table.elements().filter(|&w| at(f, w) != w).collect();
            displacements[i + 1..].iter().find_map(|(z, g)| {
                let w = moved
                    .iter()
                    .find(|&&w| at(f, at(g, w)) != at(g, at(f, w)))?;
                Some(Violation::Mediality([0, *y, *z, *w]))
            })
        })
}
