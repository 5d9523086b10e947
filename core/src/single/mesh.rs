//! Affine meshes and their sums: `a*b = c_ij + φ_ij(a) + (1 − φ_jj)(b)`, for `a ∈ A_i` and `b ∈ A_j`.

use super::table::Table;
use crate::FibreTuple;
use crate::algebra::cayley::{Cayley, Element, Map, at};
use crate::algebra::group::Group;
use crate::memo::Once;
use std::borrow::Cow;

/// Most fibres are cyclic of at most this order.
const SMALL_CYCLIC: usize = 8;

/// An affine mesh `(A_i; φ_ij; c_ij)` that satisfies the axioms (M1) to (M4). That of a rack, which comes from
/// [`Mesh::of_rack`], a [`Rack`](crate::Rack) or a list of racks, need not satisfy (M2): `c_jj` is what `x ↦ x*x` adds.
///
/// It prints as, and parses from, the JSON that `docs/quandles.md` describes.
#[derive(Clone)]
pub struct Mesh {
    pub(crate) fibres: Vec<Cow<'static, Cayley>>,
    /// Where the homomorphisms from each fibre start in `images`.
    starts: Vec<usize>,
    /// For each `i` and `j`: the images of the generators of `A_i` under `φ_ij`.
    images: Vec<Element>,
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
        let (k, mut starts, mut end) = (fibres.len(), Vec::with_capacity(fibres.len()), 0);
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

    /// Whether its sum is a quandle, by axiom (M2).
    pub fn is_idempotent(&self) -> bool {
        (0..self.fibres.len()).all(|j| self.constant(j, j) == 0)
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
        let (mut entries, mut first_column) = (vec![0; n * n], 0);
        let (mut shifts, mut phi) = (Map::with_capacity(n), Map::with_capacity(n));
        for (j, target) in self.fibres.iter().enumerate() {
            let mut blocks = entries
                .chunks_exact_mut(n)
                .map(move |row| &mut row[first_column..][..target.order]);
            let origin = first_column as Element;
            first_column += target.order;
            if target.order == 1 {
                blocks.for_each(|block| block[0] = origin);
                continue;
            }
            target.extend_affine(target, self.images(j, j), 0, &mut phi);
            phi.iter_mut()
                .zip(0..)
                .for_each(|(image, b)| *image = target.sub(b, *image));
            for (i, source) in self.fibres.iter().enumerate() {
                source.extend_affine(target, self.images(i, j), self.constant(i, j), &mut shifts);
                for (&shift, block) in shifts.iter().zip(&mut blocks) {
                    let plus = target.translation(shift);
                    block
                        .iter_mut()
                        .zip(&phi)
                        .for_each(|(entry, &b)| *entry = origin + at(plus, b));
                }
            }
        }
        Table::new_unchecked(n, entries)
    }

    /// For what `decompose` makes of a table: whether the table is the sum, with its elements in this order.
    pub(super) fn sums_to(&self, table: &Table, elements: &[Element]) -> bool {
        if !self.is_two_reductive() {
            return self.table() == table.restricted(elements);
        }
        // A fibre has one translation, which adds `c_ij` to fibre `j`.
        let (mut rest, mut errors) = (elements, 0);
        for (source, constants) in self
            .fibres
            .iter()
            .zip(self.constants.chunks_exact(self.fibres.len()))
        {
            let (row, mut targets) = (table.row(rest[0]), elements);
            if rest[1..source.order].iter().any(|&x| table.row(x) != row) {
                return false;
            }
            // The fibres are orbits, largest first, so that every row fixes the last ones that have one element.
            for (fibre, &constant) in self
                .fibres
                .iter()
                .zip(constants)
                .take_while(|(fibre, _)| fibre.order > 1)
            {
                for (&y, &sum) in targets.iter().zip(fibre.translation(constant)) {
                    errors |= at(row, y) ^ at(targets, sum);
                }
                targets = &targets[fibre.order..];
            }
            rest = &rest[source.order..];
        }
        errors == 0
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
