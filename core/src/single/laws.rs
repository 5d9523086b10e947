//! The laws of racks and quandles, and elements that break them.

use super::table::Table;
use crate::algebra::cayley::{Element, Map, at, compose, inverse};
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
    /// Whether every row is a permutation, as in a quandle in the left convention.
    pub fn rows_are_permutations(&self) -> bool {
        collision(self).is_none()
    }

    /// Whether the rows are automorphisms, as in a rack. A quandle is an idempotent rack.
    pub fn is_rack(&self) -> bool {
        self.rows_are_permutations() && non_distributive(self).is_none()
    }
}

pub(super) fn non_idempotent(table: &Table) -> Option<Violation> {
    table
        .elements()
        .find(|&x| table.product(x, x) != x)
        .map(|x| Violation::Idempotence([x]))
}

/// Two equal entries in one row.
pub(super) fn collision(table: &Table) -> Option<Violation> {
    // The entries of a short row are the bits of a word. That settles most tables with no branch.
    if table.size() <= u64::BITS as usize {
        let every_element = u64::MAX >> (u64::BITS as usize - table.size());
        let entries = |row: &[Element]| {
            row.iter()
                .fold(0, |set, &z| set | 1u64.wrapping_shl(z.into()))
        };
        if table.rows().all(|row| entries(row) == every_element) {
            return None;
        }
    }
    #[derive(Clone, Copy)]
    struct Position {
        row: Element,
        column: Element,
    }
    let mut last_seen = vec![
        Position {
            row: Element::MAX,
            column: 0
        };
        table.size()
    ];
    for (row, x) in table.rows().zip(0..) {
        for (&value, z) in row.iter().zip(0..) {
            let last = &mut last_seen[usize::from(value)];
            if last.row == x {
                return Some(Violation::Cancellation([x, last.column, z]));
            }
            *last = Position { row: x, column: z };
        }
    }
    None
}

/// For a rack: `x ≠ y` and `z` with `x*z = y*z`. Column 0 tells: a column that is a permutation
/// leaves one orbit.
pub(super) fn non_latin(table: &Table) -> Option<[Element; 3]> {
    let mut row_starting_with: Vec<Option<Element>> = vec![None; table.size()];
    for (row, y) in table.rows().zip(0..) {
        let earlier = &mut row_starting_with[usize::from(row[0])];
        if let Some(x) = *earlier {
            return Some([x, y, 0]);
        }
        *earlier = Some(y);
    }
    None
}

/// `x` and `y` with `x*(x*y) ≠ y`.
pub(super) fn non_involutory(table: &Table) -> Option<[Element; 2]> {
    for (row, x) in table.rows().zip(0..) {
        if let Some(y) = table.elements().find(|&y| at(row, at(row, y)) != y) {
            return Some([x, y]);
        }
    }
    None
}

/// For a table whose rows are permutations. If `L_x` is an automorphism, `L_{x*y}` is one exactly
/// when `L_y` is, so one row is tested in each orbit of those that have passed.
pub(super) fn non_distributive(table: &Table) -> Option<Violation> {
    let mut orbits = Orbits::new(table.size());
    let mut tested = FxHashSet::default();
    for (row, x) in table.rows().zip(0..) {
        if orbits.least(x) != x || !tested.insert(row) {
            continue;
        }
        checkpoint();
        if let Some([y, z]) = table.broken_product(row, 0) {
            return Some(Violation::Distributivity([x, y, z]));
        }
        for (&z, y) in row.iter().zip(0..) {
            orbits.merge(y, z);
        }
    }
    None
}

/// For a rack, which is medial exactly when the maps `L_0⁻¹ L_y` commute.
pub(super) fn non_medial(table: &Table) -> Option<Violation> {
    struct Displacement {
        y: Element,
        map: Map,
    }
    let inverse_of_first = inverse(table.row(0));
    let mut seen = FxHashSet::default();
    let mut displacements = Vec::new();
    for (row, y) in table.rows().zip(0..) {
        if seen.insert(row) {
            displacements.push(Displacement {
                y,
                map: compose(&inverse_of_first, row),
            });
        }
    }
    let against_later_ones = |(i, f): (usize, &Displacement)| {
        checkpoint();
        // If f and g commute wherever f moves, g permutes those elements, and so the rest too.
        let moved: Map = table.elements().filter(|&w| at(&f.map, w) != w).collect();
        displacements[i + 1..].iter().find_map(|g| {
            let differ_at = |&&w: &&Element| at(&f.map, at(&g.map, w)) != at(&g.map, at(&f.map, w));
            let &w = moved.iter().find(differ_at)?;
            Some(Violation::Mediality([0, f.y, g.y, w]))
        })
    };
    displacements
        .par_iter()
        .enumerate()
        .find_map_first(against_later_ones)
}
