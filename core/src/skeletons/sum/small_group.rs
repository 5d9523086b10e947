//! The automorphism group `W` of a column, as an abstract group.

use crate::skeletons::columns::action::Action;
use crate::skeletons::permutation::{MAX_POINTS, Permutation, Point, points};
use std::cmp::Reverse;

/// A group by its multiplication table.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct SmallGroup {
    /// `rows[v]` is `w ↦ vw`.
    rows: Vec<Permutation>,
}

impl SmallGroup {
    pub const IDENTITY: Point = 0;

    pub fn trivial() -> Self {
        Self {
            rows: vec![Permutation::IDENTITY],
        }
    }

    pub fn order(&self) -> usize {
        self.rows.len()
    }

    pub fn elements(&self) -> std::ops::Range<Point> {
        points(self.order())
    }

    pub fn product(&self, v: Point, w: Point) -> Point {
        self.rows[usize::from(v)].apply(w)
    }

    /// The inner automorphism `w ↦ v w v⁻¹`.
    pub fn conjugation(&self, v: Point) -> Permutation {
        let inverse = self.rows[usize::from(v)].inverse().apply(Self::IDENTITY);
        Permutation::from_images(
            self.elements()
                .map(|w| self.product(self.product(v, w), inverse)),
        )
    }
}

/// The automorphisms of a column. Each is known by what it makes of the point 0.
pub(super) struct ColumnAutomorphisms {
    members: Vec<Permutation>,
    /// For each image of the point 0, the place of its member.
    numbers: [Point; MAX_POINTS],
}

impl ColumnAutomorphisms {
    /// The members are numbered by their products, from one of the largest order on. So isomorphic
    /// groups mostly get the same table, and share the work that is done for it.
    pub fn of(action: &Action) -> Self {
        let mut by_order = action.automorphisms();
        by_order.sort_by_key(|member| Reverse(member.cycle_length(0)));
        let mut members = vec![Permutation::IDENTITY];
        let mut is_numbered = [false; MAX_POINTS];
        is_numbered[0] = true;
        for generator in &by_order {
            if is_numbered[usize::from(generator.apply(0))] {
                continue;
            }
            let mut next = 0;
            while let Some(member) = members.get(next) {
                let product = generator.after(member);
                if !std::mem::replace(&mut is_numbered[usize::from(product.apply(0))], true) {
                    members.push(product);
                }
                next += 1;
            }
        }
        let mut numbers = [0; MAX_POINTS];
        for (number, member) in members.iter().enumerate() {
            numbers[usize::from(member.apply(0))] = number as Point;
        }
        Self { members, numbers }
    }

    pub fn group(&self) -> SmallGroup {
        let row = |v: &Permutation| {
            Permutation::from_images(
                self.members
                    .iter()
                    .map(|w| self.numbers[usize::from(v.apply(w.apply(0)))]),
            )
        };
        SmallGroup {
            rows: self.members.iter().map(row).collect(),
        }
    }

    /// `θ: w ↦ f w f⁻¹`, for a twisted automorphism `f` of the column.
    pub fn conjugation(&self, f: &Permutation) -> Permutation {
        let start = f.inverse().apply(0);
        Permutation::from_images(
            self.members
                .iter()
                .map(|w| self.numbers[usize::from(f.apply(w.apply(start)))]),
        )
    }
}
