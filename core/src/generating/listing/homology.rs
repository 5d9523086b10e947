//! A change of frame that is only partly chosen. The paper calls a change of frame a *homology*.
//!
//! It has its `α`, but its permutation and its shifts are left open for as long as they make no
//! difference to the mesh so far. Orbits that nothing has told apart share a *cell*, which goes to
//! a run of places in any order. Each orbit keeps the set of the shifts `d_i` that are as good as
//! any. Sorting by a further row of values splits the cells, and narrows those sets.

use crate::MAX_LISTED_FACTOR;
use crate::algebra::cayley::{Element, at};
use crate::counting::burnside::base::Base;
use std::cmp::Ordering;

/// No mesh of a list has more orbits, and no fibre more elements.
pub(super) const MOST: usize = MAX_LISTED_FACTOR;

/// A set of orbits or of elements, a bit for each. The search is mostly operations on these.
pub(super) type Set = u32;

/// A set of elements of the base, which has at most a third as many as the mesh.
type ShiftSet = u16;

const _: () = assert!(MOST <= Set::BITS as usize && MOST / 3 <= ShiftSet::BITS as usize);

/// In increasing order.
#[inline]
pub(super) fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let least = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        least
    })
}

/// The numbers below `n`, for an `n` above 0.
#[inline]
pub(super) fn numbers_below(n: usize) -> Set {
    Set::MAX >> (Set::BITS as usize - n)
}

/// The size of a set that is not empty. Most have one member, which is quicker to see than to
/// count.
#[inline]
fn size(set: Set) -> usize {
    let has_one_member = set & (set - 1) == 0;
    if has_one_member {
        1
    } else {
        set.count_ones() as usize
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Homology {
    /// The number of `α` in `Aut(B, s)`.
    pub alpha: usize,
    cell_count: usize,
    /// In the order of their places. Once `p` columns are placed, the first `p` have one orbit
    /// each.
    pub cells: [Set; MOST],
    /// For each orbit.
    pub shifts: [ShiftSet; MOST],
}

impl Homology {
    /// The cells that the fibres alone give, from the number of orbits of each kind.
    pub fn new(kinds: impl Iterator<Item = usize>) -> Self {
        let mut homology = Self::default();
        let mut first = 0;
        for copies in kinds {
            homology.push(numbers_below(copies) << first);
            first += copies;
        }
        homology
    }

    #[inline]
    fn push(&mut self, cell: Set) {
        self.cells[self.cell_count] = cell;
        self.cell_count += 1;
    }

    /// The least orbit of each cell.
    pub fn firsts_of_cells(&self) -> Set {
        let mut firsts = 0;
        for cell in &self.cells[..self.cell_count] {
            let lowest_bit = cell & cell.wrapping_neg();
            firsts |= lowest_bit;
        }
        firsts
    }

    /// Sorts each cell by the values of its orbits, which gives the least row that this homology
    /// can make, and compares that row with `goal`. If they are equal, `next` has the finer cells.
    ///
    /// `holders` gives the orbits that have a value. `picked` is empty, or one orbit that goes to
    /// the front of its cell: that of the column itself, whose value is 0, as in `goal`.
    #[inline]
    pub fn sort(
        &self,
        picked: Set,
        holders: impl Fn(Element) -> Set,
        goal: &[Element],
        next: &mut Self,
    ) -> Ordering {
        let mut place = 0;
        next.cell_count = 0;
        for &cell in &self.cells[..self.cell_count] {
            if cell & picked != 0 {
                next.push(picked);
                place += 1;
            }
            let mut unsorted = cell & !picked;
            let mut value = 0;
            while unsorted != 0 {
                let part = unsorted & holders(value);
                if part != 0 {
                    // The part fills a run of places. `goal` does not decrease within a cell, so it
                    // is enough to compare the two ends, and at the far end it cannot be less.
                    if value != goal[place] {
                        return value.cmp(&goal[place]);
                    }
                    place += size(part);
                    if value != goal[place - 1] {
                        return Ordering::Less;
                    }
                    next.push(part);
                    unsorted ^= part;
                }
                value += 1;
            }
        }
        Ordering::Equal
    }

    /// The same where `value_of(i, d)` depends on the shift `d` of the orbit `i`. Each orbit takes
    /// its least value, and keeps in `next` the shifts that give it.
    pub fn sort_shifted(
        &self,
        picked: Set,
        value_of: impl Fn(usize, Element) -> Element,
        goal: &[Element],
        next: &mut Self,
    ) -> Ordering {
        let mut holders = [0; MOST];
        for i in 0..goal.len() {
            let mut least = Element::MAX;
            let mut best_shifts = 0;
            for d in members(self.shifts[i].into()) {
                let value = value_of(i, d as Element);
                if value < least {
                    least = value;
                    best_shifts = 1 << d;
                } else if value == least {
                    best_shifts |= 1 << d;
                }
            }
            holders[usize::from(least)] |= 1 << i;
            next.shifts[i] = best_shifts;
        }
        self.sort(picked, |value| holders[usize::from(value)], goal, next)
    }

    /// The homologies with these cells that keep the points, the identity first.
    /// `None` if one makes the points less.
    pub fn keeping(mut self, base: &Base, points: &[Element]) -> Option<Vec<Self>> {
        let b = base.b;
        self.shifts.fill(numbers_below(b.order) as ShiftSet);
        let mut kept = Vec::new();
        for (number, alpha) in base.automorphisms().iter().enumerate() {
            // Points count only up to a constant `z`.
            for z in b.elements() {
                let moved_point = |i: usize, d: Element| {
                    let shifted = b.add(points[i], at(&base.s, d));
                    b.add(at(alpha, shifted), z)
                };
                let mut next = Self {
                    alpha: number,
                    ..Self::default()
                };
                match self.sort_shifted(0, moved_point, points, &mut next) {
                    Ordering::Less => return None,
                    Ordering::Equal if z == 0 && *alpha == b.identity() => kept.insert(0, next),
                    Ordering::Equal => kept.push(next),
                    Ordering::Greater => {}
                }
            }
        }
        Some(kept)
    }
}
