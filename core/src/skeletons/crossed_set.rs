//! Crossed sets: the quandles in which `p*q = q` exactly when `q*p = p`.
//!
//! Every skeleton is one, since its elements are permutations under conjugation.

use super::group::Quotient;
use super::permutation::{MAX_POINTS, Permutation, Point, orbits, points};
use crate::Table;
use crate::algebra::cayley::Element;
use crate::single::symmetries;
use num_bigint::BigUint;

/// A quandle by its rows: `rows[p]` is `q ↦ p*q`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct CrossedSet {
    pub rows: Vec<Permutation>,
}

/// The automorphism group of a crossed set.
pub(super) struct Automorphisms {
    pub generators: Vec<Permutation>,
    /// As the canonical search found it, apart from the generators.
    pub order: BigUint,
}

impl CrossedSet {
    /// The quandle with no element, from which joining starts.
    pub const EMPTY: Self = Self { rows: Vec::new() };

    /// The rows of a small rack, which may yet break the axioms of a crossed set.
    pub fn of_table(table: &Table) -> Self {
        Self {
            rows: table.rows().map(permutation_of).collect(),
        }
    }

    pub fn size(&self) -> usize {
        self.rows.len()
    }

    pub fn elements(&self) -> std::ops::Range<Point> {
        points(self.size())
    }

    pub fn row(&self, p: Point) -> &Permutation {
        &self.rows[usize::from(p)]
    }

    pub fn product(&self, p: Point, q: Point) -> Point {
        self.row(p).apply(q)
    }

    pub fn orbits(&self) -> Vec<Vec<Point>> {
        orbits(&self.rows, self.size())
    }

    /// The most elements that have one row.
    pub fn largest_twin_class(&self) -> usize {
        let class_size = |row| self.rows.iter().filter(|&other| other == row).count();
        self.rows.iter().map(class_size).max().unwrap_or(1)
    }

    /// Whether the rows are those of a crossed set that has no orbit of one element.
    pub fn obeys_the_axioms(&self) -> bool {
        for p in self.elements() {
            if self.product(p, p) != p || *self.row(p) == Permutation::IDENTITY {
                return false;
            }
            for q in self.elements() {
                let product = self.product(p, q);
                let distributes = *self.row(product) == self.row(q).conjugated_by(self.row(p));
                let is_crossed = (product == q) == (self.product(q, p) == p);
                if !(distributes && is_crossed) {
                    return false;
                }
            }
        }
        true
    }

    /// The table that all isomorphic crossed sets share.
    pub fn canonical(&self) -> Self {
        let order = permutation_of(&symmetries(&self.table()).canonical_order);
        let names = order.inverse();
        let rows = self
            .elements()
            .map(|p| self.row(order.apply(p)).conjugated_by(&names));
        Self {
            rows: rows.collect(),
        }
    }

    pub fn automorphisms(&self) -> Automorphisms {
        let found = symmetries(&self.table());
        Automorphisms {
            generators: found
                .generators
                .iter()
                .map(|map| permutation_of(map))
                .collect(),
            order: found.group_order,
        }
    }

    /// `Aut(P) / Inn(P)`.
    pub fn outer(&self, automorphisms: &Automorphisms) -> Quotient {
        Quotient::new(&automorphisms.generators, &self.rows)
    }

    /// Whether its automorphisms are transitive.
    pub fn is_homogeneous(&self) -> bool {
        orbits(&self.automorphisms().generators, self.size()).len() == 1
    }

    pub fn table(&self) -> Table {
        let mut entries = Vec::with_capacity(self.size() * self.size());
        for row in &self.rows {
            entries.extend(row.images(self.size()).iter().map(|&q| Element::from(q)));
        }
        Table::new_unchecked(self.size(), entries)
    }
}

fn permutation_of(map: &[Element]) -> Permutation {
    assert!(map.len() <= MAX_POINTS);
    Permutation::from_images(map.iter().map(|&x| x as Point))
}

/// The permutation that is `first` on the points below `split`, and `second` on the `size` next.
pub(super) fn side_by_side(
    first: &Permutation,
    split: usize,
    second: &Permutation,
    size: usize,
) -> Permutation {
    let shifted = second.images(size).iter().map(|&x| x + split as Point);
    Permutation::from_images(first.images(split).iter().copied().chain(shifted))
}
