//! Affine meshes and their sums. For `a ∈ A_i` and `b ∈ A_j`,
//!
//! `a*b = c_ij + φ_ij(a) + (1 − φ_jj)(b)`.
//!
//! This is formula (1) of `docs/method.md`, in coordinates. By Proposition 1 there, the sums are
//! exactly the medial racks.

use super::table::Table;
use crate::FibreTuple;
use crate::algebra::cayley::{Cayley, Element, Map, at};
use crate::algebra::group::Group;
use crate::memo::Once;
use std::borrow::Cow;

/// Most fibres are cyclic of at most this order.
const SMALL_CYCLIC: usize = 8;

/// An affine mesh `(A_i; φ_ij; c_ij)` that satisfies the axioms (M1) to (M4). That of a rack, which
/// comes from [`Mesh::of_rack`], a [`Rack`](crate::Rack) or a list of racks, need not satisfy (M2):
/// `c_jj` is what `x ↦ x*x` adds.
///
/// It prints as, and parses from, the JSON that `docs/quandles.md` describes.
#[derive(Clone)]
pub struct Mesh {
    pub(crate) fibres: Vec<Cow<'static, Cayley>>,
    /// Where the homomorphisms from each fibre start in `images`.
    starts: Vec<usize>,
    /// For each `i` and `j`: the images of the generators of `A_i` under `φ_ij`.
    images: Vec<Element>,
    /// The `c_ij`, by rows.
    constants: Vec<Element>,
}

impl Mesh {
    /// The mesh in which every `φ_ij` and `c_ij` is 0.
    pub(crate) fn zero(groups: impl IntoIterator<Item = Group>) -> Self {
        let fibre = |group: Group| {
            let is_small = group.rank() <= 1 && group.order() <= SMALL_CYCLIC;
            if is_small {
                Cow::Borrowed(Self::small_cyclic(group.order()))
            } else {
                Cayley::of_any(group)
            }
        };
        let fibres: Vec<Cow<'static, Cayley>> = groups.into_iter().map(fibre).collect();
        let k = fibres.len();
        let mut starts = Vec::with_capacity(k);
        let mut end = 0;
        for fibre in &fibres {
            starts.push(end);
            end += k * fibre.basis.len();
        }
        Self {
            fibres,
            starts,
            images: vec![0; end],
            constants: vec![0; k * k],
        }
    }

    /// It takes no lock, which threads that work on many small tables would fight over.
    pub(super) fn small_cyclic(order: usize) -> &'static Cayley {
        static GROUPS: Once<[&'static Cayley; SMALL_CYCLIC]> = Once::new();
        let all = || std::array::from_fn(|i| Cayley::of(Group::product([i + 1])));
        GROUPS.get_or_init(all)[order - 1]
    }

    /// Of the fibres.
    pub(super) fn indices(&self) -> std::ops::Range<usize> {
        0..self.fibres.len()
    }

    /// Whether its sum is a quandle, by axiom (M2).
    pub fn is_idempotent(&self) -> bool {
        self.indices().all(|j| self.constant(j, j) == 0)
    }

    /// The number of elements in the sum.
    pub fn size(&self) -> usize {
        self.fibres.iter().map(|fibre| fibre.order).sum()
    }

    /// The fibres, up to isomorphism and order.
    pub fn fibres(&self) -> FibreTuple {
        FibreTuple::new(
            self.fibres
                .iter()
                .map(|fibre| Group::product(fibre.group.factors()))
                .collect(),
        )
    }

    /// The sum. Its elements run through the fibres in turn, the first coordinate changing fastest.
    pub fn table(&self) -> Table {
        let n = self.size();
        let mut entries = vec![0; n * n];
        // (1 − φ_jj)(b) for each b of the target, and c_ij + φ_ij(a) for each a of the source.
        let mut from_right = Map::with_capacity(n);
        let mut from_left = Map::with_capacity(n);
        let mut next_column = 0;
        for (j, target) in self.fibres.iter().enumerate() {
            let columns = next_column..next_column + target.order;
            next_column = columns.end;
            let zero = columns.start as Element;
            // The part of each row, in turn, that lies in these columns.
            let mut row_parts = entries
                .chunks_exact_mut(n)
                .map(|row| &mut row[columns.clone()]);
            if target.order == 1 {
                for part in row_parts {
                    part[0] = zero;
                }
                continue;
            }
            target.extend_affine(target, self.images(j, j), 0, &mut from_right);
            for (image, b) in from_right.iter_mut().zip(0..) {
                *image = target.sub(b, *image);
            }
            for (i, source) in self.fibres.iter().enumerate() {
                source.extend_affine(
                    target,
                    self.images(i, j),
                    self.constant(i, j),
                    &mut from_left,
                );
                for (&shift, part) in from_left.iter().zip(&mut row_parts) {
                    let plus_shift = target.translation(shift);
                    for (entry, &b) in part.iter_mut().zip(&from_right) {
                        *entry = zero + at(plus_shift, b);
                    }
                }
            }
        }
        Table::new_unchecked(n, entries)
    }

    /// For what `decompose` makes of a table: whether the table is the sum, with its elements in
    /// this order.
    pub(super) fn sums_to(&self, table: &Table, elements: &[Element]) -> bool {
        if !self.is_two_reductive() {
            return self.table() == table.restricted(elements);
        }
        // A fibre has one translation, which adds `c_ij` to fibre `j`.
        let rows_of_constants = self.constants.chunks_exact(self.fibres.len());
        let mut sources = elements;
        // The bits in which any entry is wrong. Gathering them is quicker than a test of each.
        let mut wrong_bits = 0;
        for (source, constants) in self.fibres.iter().zip(rows_of_constants) {
            let row = table.row(sources[0]);
            if sources[1..source.order]
                .iter()
                .any(|&x| table.row(x) != row)
            {
                return false;
            }
            let mut targets = elements;
            for (target, &constant) in self.fibres.iter().zip(constants) {
                // The fibres are orbits, largest first, so every row fixes all that is left.
                if target.order == 1 {
                    break;
                }
                for (&y, &sum) in targets.iter().zip(target.translation(constant)) {
                    wrong_bits |= at(row, y) ^ at(targets, sum);
                }
                targets = &targets[target.order..];
            }
            sources = &sources[source.order..];
        }
        wrong_bits == 0
    }

    /// For a 2-reductive mesh: whether all elements have the same translation.
    pub(super) fn has_one_translation(&self) -> bool {
        self.constants
            .chunks_exact(self.fibres.len())
            .all(|row| *row == self.constants[..row.len()])
    }

    /// The images of the generators of `A_i` under `φ_ij`.
    #[inline]
    pub(crate) fn images(&self, i: usize, j: usize) -> &[Element] {
        let rank = self.fibres[i].basis.len();
        &self.images[self.starts[i] + j * rank..][..rank]
    }

    pub(crate) fn images_mut(&mut self, i: usize, j: usize) -> &mut [Element] {
        let rank = self.fibres[i].basis.len();
        &mut self.images[self.starts[i] + j * rank..][..rank]
    }

    pub(crate) fn phi(&self, i: usize, j: usize) -> Map {
        self.fibres[i].extend(&self.fibres[j], self.images(i, j))
    }

    pub(crate) fn is_two_reductive(&self) -> bool {
        self.images.iter().all(|&image| image == 0)
    }

    #[inline]
    pub(crate) fn constant(&self, i: usize, j: usize) -> Element {
        self.constants[i * self.fibres.len() + j]
    }

    #[inline]
    pub(crate) fn set_constant(&mut self, i: usize, j: usize, constant: Element) {
        self.constants[i * self.fibres.len() + j] = constant;
    }
}
