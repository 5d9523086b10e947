//! Whether the columns so far are the least in their class of homologous meshes.
//!
//! Meshes are compared by their points, and then column by column: first the head, then the constants from the top.
//! A homology is built in the same order. Orbits that nothing has told apart yet share a cell, and each keeps the set
//! of shifts `d_i` that are still as good as any.

use super::fibre::Fibre;
use crate::MAX_LISTED_FACTOR as MOST;
use crate::algebra::cayley::{Element, at};
use crate::counting::burnside::base::Base;
use std::cmp::Ordering;

/// A set of orbits or of elements, a bit for each.
pub(super) type Set = u32;

const _: () = assert!(MOST <= Set::BITS as usize);

#[inline]
pub(super) fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        member
    })
}

pub(super) struct Column {
    pub fibre: &'static Fibre,
    pub head: usize,
    /// `c_ij`, for each orbit `i`.
    pub constants: [Element; MOST],
    /// For each element, the orbits that have it as their constant.
    pub holders: [Set; MOST],
}

/// The start of a homology: `α`, and the orbits that may go to each run of places.
#[derive(Clone, Copy, Default)]
pub(super) struct Homology {
    alpha: usize,
    length: usize,
    cells: [Set; MOST],
    pub shifts: [u16; MOST],
}

impl Homology {
    /// The cells that the fibres alone give.
    pub fn new(kinds: impl Iterator<Item = usize>) -> Self {
        let (mut homology, mut first) = (Self::default(), 0);
        for copies in kinds {
            homology.push(Set::MAX >> (Set::BITS as usize - copies) << first);
            first += copies;
        }
        homology
    }

    #[inline]
    fn push(&mut self, cell: Set) {
        self.cells[self.length] = cell;
        self.length += 1;
    }

    /// The orbits that come first in their cells.
    pub fn leaders(&self) -> Set {
        self.cells[..self.length]
            .iter()
            .fold(0, |leaders, cell| leaders | cell & cell.wrapping_neg())
    }

    /// Sorts each cell by value, and compares the values with `goal`. If they are equal, `next` has the finer cells.
    /// `pick` moves one orbit, of value 0, to the front of its cell.
    #[inline]
    fn sort(
        &self,
        pick: Set,
        holders: impl Fn(Element) -> Set,
        goal: &[Element],
        next: &mut Self,
    ) -> Ordering {
        let mut place = 0;
        next.length = 0;
        for &cell in &self.cells[..self.length] {
            if cell & pick != 0 {
                next.push(pick);
                place += 1;
            }
            let (mut rest, mut value) = (cell & !pick, 0);
            while rest != 0 {
                let part = rest & holders(value);
                if part != 0 {
                    if value != goal[place] {
                        return value.cmp(&goal[place]);
                    }
                    place += if part & (part - 1) == 0 {
                        1
                    } else {
                        part.count_ones() as usize
                    };
                    if value != goal[place - 1] {
                        return Ordering::Less;
                    }
                    next.push(part);
                    rest ^= part;
                }
                value += 1;
            }
        }
        Ordering::Equal
    }

    /// Sorts by the least value that each orbit can reach with its shifts, and keeps the shifts that reach it.
    fn sort_shifted(
        &self,
        pick: Set,
        value: impl Fn(usize, Element) -> Element,
        goal: &[Element],
        next: &mut Self,
    ) -> Ordering {
        let mut holders = [0; MOST];
        for i in 0..goal.len() {
            let mut least = (Element::MAX, 0);
            for d in members(self.shifts[i].into()) {
                match value(i, d as Element) {
                    value if value < least.0 => least = (value, 1 << d),
                    value if value == least.0 => least.1 |= 1 << d,
                    _ => {}
                }
            }
            holders[usize::from(least.0)] |= 1 << i;
            next.shifts[i] = least.1;
        }
        self.sort(pick, |value| holders[usize::from(value)], goal, next)
    }

    /// The homologies that keep the points, the identity first; `None` if one makes them less.
    pub fn keeping(mut self, base: &Base, points: &[Element]) -> Option<Vec<Self>> {
        let (b, mut kept) = (base.b, Vec::new());
        self.shifts.fill(u16::MAX >> (u16::BITS as usize - b.order));
        for (alpha, linear) in base.automorphisms().iter().enumerate() {
            for z in b.elements() {
                let mut next = Self {
                    alpha,
                    ..Self::default()
                };
                let point =
                    |i: usize, d: Element| b.add(at(linear, b.add(points[i], at(&base.s, d))), z);
                match self.sort_shifted(0, point, points, &mut next) {
                    Ordering::Less => return None,
                    Ordering::Equal if z == 0 && *linear == b.identity() => kept.insert(0, next),
                    Ordering::Equal => kept.push(next),
                    Ordering::Greater => {}
                }
            }
        }
        Some(kept)
    }
}

/// Why a search ends early.
enum Found {
    Less,
    /// Then the branch holds nothing that the identity's does not.
    Automorphism,
}

/// The first columns of a mesh.
pub(super) struct Prefix<'a> {
    pub base: &'static Base,
    pub orbits: usize,
    pub columns: &'a [Column],
}

impl Prefix<'_> {
    /// `identity[p]` is the identity after `p` columns, and `others` are the other homologies that keep the points.
    pub fn is_least(&self, identity: &[Homology], others: &[Homology]) -> bool {
        let mut next = Homology::default();
        let holds = |outcome| !matches!(outcome, Err(Found::Less));
        identity[..self.columns.len()]
            .iter()
            .enumerate()
            .all(|(place, homology)| {
                self.try_choices(homology, place, |j, shift, psi| {
                    let is_identity = j == place && shift == 0 && psi == 0;
                    if is_identity
                        || holds(self.follow(homology, place, (j, shift, psi), &mut next))
                    {
                        Ok(())
                    } else {
                        Err(Found::Less)
                    }
                })
                .is_ok()
            })
            && others
                .iter()
                .all(|homology| holds(self.extend(homology, 0)))
    }

    /// The identity after the last column.
    pub fn advance(&self, identity: &Homology) -> Homology {
        let (place, mut next) = (self.columns.len() - 1, Homology::default());
        self.compare(identity, place, (place, 0, 0), &mut next);
        next
    }

    fn extend(&self, homology: &Homology, place: usize) -> Result<(), Found> {
        if place == self.columns.len() {
            return Err(Found::Automorphism);
        }
        let mut next = Homology::default();
        self.try_choices(homology, place, |j, shift, psi| {
            self.follow(homology, place, (j, shift, psi), &mut next)
        })
    }

    /// Visits each column `j` that may move to the place, with each `d_j` and `ψ_j` that give the head there.
    #[inline]
    fn try_choices(
        &self,
        homology: &Homology,
        place: usize,
        mut visit: impl FnMut(usize, Element, usize) -> Result<(), Found>,
    ) -> Result<(), Found> {
        for j in members(homology.cells[place] & !(Set::MAX << self.columns.len())) {
            let column = &self.columns[j];
            let (head, psis) = &column.fibre.heads[column.head].moves[homology.alpha];
            if *head < self.columns[place].head {
                return Err(Found::Less);
            } else if *head == self.columns[place].head {
                for shift in members(homology.shifts[j].into()) {
                    psis.iter()
                        .try_for_each(|&psi| visit(j, shift as Element, psi))?;
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn follow(
        &self,
        homology: &Homology,
        place: usize,
        choice: (usize, Element, usize),
        next: &mut Homology,
    ) -> Result<(), Found> {
        match self.compare(homology, place, choice, next) {
            Ordering::Less => Err(Found::Less),
            Ordering::Equal => self.extend(next, place + 1),
            Ordering::Greater => Ok(()),
        }
    }

    /// Compares the `ψ(c_ij + φ(d_i − d_j))` with the column at the place.
    #[inline]
    fn compare(
        &self,
        homology: &Homology,
        place: usize,
        (j, shift, psi): (usize, Element, usize),
        next: &mut Homology,
    ) -> Ordering {
        let (column, goal) = (
            &self.columns[j],
            &self.columns[place].constants[..self.orbits],
        );
        let [psi, back] = &column.fibre.automorphisms[psi];
        next.alpha = homology.alpha;
        if self.base.is_zero() {
            next.shifts = homology.shifts;
            return homology.sort(
                1 << j,
                |value| column.holders[usize::from(at(back, value))],
                goal,
                next,
            );
        }
        let (a, b, phi) = (
            column.fibre.group,
            self.base.b,
            &column.fibre.heads[column.head].maps.phi,
        );
        let constant =
            |i: usize, d: Element| at(psi, a.add(column.constants[i], at(phi, b.sub(d, shift))));
        let order = homology.sort_shifted(1 << j, constant, goal, next);
        next.shifts[j] = 1 << shift;
        order
    }
}
