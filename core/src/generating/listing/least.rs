//! Whether the first columns of a mesh are the least that any homology makes of them.
//!
//! Meshes are compared by their points, and then column by column: first the head, then the
//! constants from the top. A homology is built in the same order. At each place it chooses the
//! column that goes there, with its shift and an automorphism of its fibre. If the result is less,
//! the search is over. If it is greater, the branch is dropped. If it is equal, the search goes on
//! to the next place.

use super::fibre::{ColumnMaps, Fibre};
use super::homology::{Homology, MOST, Set, members, numbers_below};
use crate::algebra::cayley::{Element, at};
use crate::counting::burnside::base::Base;
use std::cmp::Ordering;

/// The column of one orbit `j`.
pub(super) struct MeshColumn {
    pub fibre: &'static Fibre,
    /// Its number among the fibre's heads.
    pub head: usize,
    /// `c_ij − σ`, for each orbit `i`.
    pub constants: [Element; MOST],
    /// For each element, the orbits that have it as their constant.
    pub holders: [Set; MOST],
}

impl MeshColumn {
    pub fn new(fibre: &'static Fibre) -> Self {
        Self {
            fibre,
            head: 0,
            constants: [0; MOST],
            holders: [0; MOST],
        }
    }

    #[inline]
    pub fn maps(&self) -> &'static ColumnMaps {
        &self.fibre.heads[self.head].maps
    }
}

/// What a homology chooses at one place.
#[derive(Clone, Copy, PartialEq, Eq)]
struct ColumnPlacement {
    /// The orbit whose column goes there.
    j: usize,
    /// `d_j`.
    shift: Element,
    /// The number of an automorphism of its fibre.
    psi: usize,
}

impl ColumnPlacement {
    fn identity(place: usize) -> Self {
        Self {
            j: place,
            shift: 0,
            psi: 0,
        }
    }
}

/// Why a branch of the search ends early.
#[derive(PartialEq, Eq)]
enum EarlyEnd {
    /// A homology makes the columns less.
    Less,
    /// A homology keeps all the columns. Then it takes the identity's branch to the one in which
    /// it left the identity, so that one holds nothing new.
    Automorphism,
}

/// The first columns of a mesh.
pub(super) struct Prefix<'a> {
    pub base: &'static Base,
    pub orbits: usize,
    pub columns: &'a [MeshColumn],
}

impl Prefix<'_> {
    /// `identity[p]` is the identity after `p` columns, and `others` are the other homologies that
    /// keep the points.
    pub fn is_least(&self, identity: &[Homology], others: &[Homology]) -> bool {
        let mut next = Homology::default();
        // The homologies that agree with the identity up to one place, and differ there.
        for (place, homology) in identity[..self.columns.len()].iter().enumerate() {
            let outcome = self.try_placements(homology, place, |placement| {
                if placement == ColumnPlacement::identity(place) {
                    return Ok(());
                }
                // An automorphism ends only this placement's branch. It makes that branch a copy
                // of the identity's, which the later turns of the loop search.
                match self.follow(homology, place, placement, &mut next) {
                    Err(EarlyEnd::Less) => Err(EarlyEnd::Less),
                    Err(EarlyEnd::Automorphism) | Ok(()) => Ok(()),
                }
            });
            if outcome == Err(EarlyEnd::Less) {
                return false;
            }
        }
        // One of these that leads to an automorphism only repeats the search above.
        others
            .iter()
            .all(|homology| self.extend(homology, 0) != Err(EarlyEnd::Less))
    }

    /// The identity after the last column, from the identity before it.
    pub fn advance(&self, identity: &Homology) -> Homology {
        let place = self.columns.len() - 1;
        let mut next = Homology::default();
        let order = self.compare(identity, place, ColumnPlacement::identity(place), &mut next);
        debug_assert_eq!(order, Ordering::Equal, "the prefix is least");
        next
    }

    /// Searches on from a homology that keeps the columns before the place.
    fn extend(&self, homology: &Homology, place: usize) -> Result<(), EarlyEnd> {
        if place == self.columns.len() {
            return Err(EarlyEnd::Automorphism);
        }
        let mut next = Homology::default();
        self.try_placements(homology, place, |placement| {
            self.follow(homology, place, placement, &mut next)
        })
    }

    /// Visits each placement that gives the same head as the column at the place has.
    #[inline]
    fn try_placements(
        &self,
        homology: &Homology,
        place: usize,
        mut visit: impl FnMut(ColumnPlacement) -> Result<(), EarlyEnd>,
    ) -> Result<(), EarlyEnd> {
        let goal = self.columns[place].head;
        // Only an orbit whose column has been chosen can be compared.
        let candidates = homology.cells[place] & numbers_below(self.columns.len());
        for j in members(candidates) {
            let column = &self.columns[j];
            let image = &column.fibre.heads[column.head].images[homology.alpha];
            if image.head < goal {
                return Err(EarlyEnd::Less);
            }
            if image.head > goal {
                continue;
            }
            for shift in members(homology.shifts[j].into()) {
                for &psi in &image.psis {
                    visit(ColumnPlacement {
                        j,
                        shift: shift as Element,
                        psi,
                    })?;
                }
            }
        }
        Ok(())
    }

    /// Searches the branch of one placement. `next` is only room.
    #[inline]
    fn follow(
        &self,
        homology: &Homology,
        place: usize,
        placement: ColumnPlacement,
        next: &mut Homology,
    ) -> Result<(), EarlyEnd> {
        match self.compare(homology, place, placement, next) {
            Ordering::Less => Err(EarlyEnd::Less),
            Ordering::Equal => self.extend(next, place + 1),
            Ordering::Greater => Ok(()),
        }
    }

    /// Compares the least arrangement of the `ψ(c_ij + φ(d_i − d_j))` with the constants at the
    /// place. If they are equal, `next` is the homology with this placement made.
    #[inline]
    fn compare(
        &self,
        homology: &Homology,
        place: usize,
        placement: ColumnPlacement,
        next: &mut Homology,
    ) -> Ordering {
        let ColumnPlacement { j, shift, psi } = placement;
        let column = &self.columns[j];
        let psi = &column.fibre.automorphisms[psi];
        let goal = &self.columns[place].constants[..self.orbits];
        next.alpha = homology.alpha;
        if self.base.is_zero() {
            // With no shifts, the column already knows which orbits have each value.
            next.shifts = homology.shifts;
            let holders = |value| column.holders[usize::from(at(&psi.inverse, value))];
            return homology.sort(1 << j, holders, goal, next);
        }
        let a = column.fibre.group;
        let b = self.base.b;
        let phi = &column.maps().phi;
        let moved_constant = |i: usize, d: Element| {
            let shifted = a.add(column.constants[i], at(phi, b.sub(d, shift)));
            at(&psi.map, shifted)
        };
        let order = homology.sort_shifted(1 << j, moved_constant, goal, next);
        next.shifts[j] = 1 << shift;
        order
    }
}
