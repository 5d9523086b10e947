//! Multiplication tables of any binary operation. The laws that they may obey are in
//! [`laws`](super::laws).

use crate::algebra::cayley::{Element, Map, at, inverse};
use crate::algebra::orbits::Orbits;
use crate::error::refuse;
use crate::{MAX_TABLE_SIZE, Result};

/// The most elements whose sets fit a word.
const FITS_A_WORD: usize = u32::BITS as usize;

/// A binary operation on `0..size`. Row `x` is `y ↦ x*y`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Table {
    size: usize,
    entries: Vec<Element>,
}

impl Table {
    /// Takes the rows, one after another. The size is from 1 to [`MAX_TABLE_SIZE`].
    pub fn new(size: usize, entries: Vec<u16>) -> Result<Self> {
        if !(1..=MAX_TABLE_SIZE).contains(&size) {
            refuse!("size {size} is outside the limits of a table, 1 to {MAX_TABLE_SIZE}");
        }
        // A maximum, unlike a search, is taken of many entries at once.
        let greatest = entries.iter().fold(0, |most, &entry| entry.max(most));
        if entries.len() != size * size || usize::from(greatest) >= size {
            refuse!(
                "a table of size {size} has {} entries, each below {size}",
                size * size
            );
        }
        Ok(Self { size, entries })
    }

    /// Takes a square of rows, with the elements numbered from 0.
    pub fn from_rows(rows: impl IntoIterator<Item = impl AsRef<[u16]>>) -> Result<Self> {
        let rows: Vec<_> = rows.into_iter().collect();
        if let Some(x) = rows.iter().position(|row| row.as_ref().len() != rows.len()) {
            refuse!(
                "the table has {} rows, but row {x} has {} entries",
                rows.len(),
                rows[x].as_ref().len()
            );
        }
        Self::new(
            rows.len(),
            rows.iter().flat_map(|row| row.as_ref()).copied().collect(),
        )
    }

    pub(crate) fn new_unchecked(size: usize, entries: Vec<Element>) -> Self {
        Self { size, entries }
    }

    /// The number of elements.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The rows, in order.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[u16]> {
        self.entries.chunks_exact(self.size)
    }

    /// `x*y`. Panics if either is not an element.
    #[inline]
    pub fn product(&self, x: u16, y: u16) -> u16 {
        at(self.row(x), y)
    }

    /// The table of `y*x`, which turns the left convention into the right one, and back.
    pub fn transposed(&self) -> Self {
        // Bands of rows stay in the cache while their columns are read.
        const BAND: usize = 32;
        let n = self.size;
        let mut entries = vec![0; n * n];
        for (band, rows) in self.entries.chunks(BAND * n).enumerate() {
            for (y, column) in entries.chunks_exact_mut(n).enumerate() {
                for (entry, row) in column[band * BAND..].iter_mut().zip(rows.chunks_exact(n)) {
                    *entry = row[y];
                }
            }
        }
        Self { size: n, entries }
    }

    #[inline]
    pub(crate) fn row(&self, x: Element) -> &[Element] {
        &self.entries[usize::from(x) * self.size..][..self.size]
    }

    pub(crate) fn elements(&self) -> std::ops::Range<Element> {
        0..self.size as Element
    }

    /// The table in which `elements[i]` is called `i`. They are distinct, and closed under the
    /// operation.
    pub(crate) fn restricted(&self, elements: &[Element]) -> Self {
        self.renamed(elements, elements)
    }

    /// The products of these elements, among which `values[i]` is called `i`.
    pub(crate) fn renamed(&self, elements: &[Element], values: &[Element]) -> Self {
        let mut names = vec![0; self.size];
        for (&x, name) in values.iter().zip(0..) {
            names[usize::from(x)] = name;
        }
        let mut entries = Vec::with_capacity(elements.len().pow(2));
        for row in elements.iter().map(|&x| self.row(x)) {
            entries.extend(elements.iter().map(|&y| at(&names, at(row, y))));
        }
        Self {
            size: elements.len(),
            entries,
        }
    }

    /// Whether the permutation carries this operation to the other.
    pub(crate) fn is_carried_to(&self, other: &Self, map: &[Element]) -> bool {
        map.len() == self.size
            && self.size == other.size
            && *other == self.restricted(&inverse(map))
    }

    /// A pair with `σ(x*y) ≠ σx * σy`, searching from `first_row` round. `σ` and the rows are
    /// permutations, so in a row that `σ` fixes it is enough to look where `σ` moves.
    pub(crate) fn broken_product(
        &self,
        sigma: &[Element],
        first_row: Element,
    ) -> Option<[Element; 2]> {
        let moved: Vec<Element> = self.elements().filter(|&y| at(sigma, y) != y).collect();
        for x in (first_row..self.size as Element).chain(0..first_row) {
            let row = self.row(x);
            let image_row = self.row(at(sigma, x));
            let is_broken = |&y: &Element| at(sigma, at(row, y)) != at(image_row, at(sigma, y));
            let broken = if at(sigma, x) == x {
                moved.iter().copied().find(is_broken)
            } else {
                self.elements().find(is_broken)
            };
            if let Some(y) = broken {
                return Some([x, y]);
            }
        }
        None
    }

    /// The direct product, in which `(u, x)` is `u · |other| + x`.
    pub(crate) fn times(&self, other: &Self) -> Self {
        let mut entries = Vec::with_capacity(self.entries.len() * other.entries.len());
        for outer in self.rows() {
            for inner in other.rows() {
                for &u in outer {
                    let first = u * other.size as Element;
                    entries.extend(inner.iter().map(|&x| first + x));
                }
            }
        }
        Self {
            size: self.size * other.size,
            entries,
        }
    }

    /// The orbits of the group that the rows generate.
    pub(crate) fn orbits(&self) -> Vec<Vec<Element>> {
        let mut orbits = Orbits::new(self.size);
        for (least, x) in self.least_in_orbits().into_iter().zip(0..) {
            orbits.merge(least, x);
        }
        orbits.listed()
    }

    /// The least element of each element's orbit. The rows are permutations.
    pub(crate) fn least_in_orbits(&self) -> Map {
        if self.size <= FITS_A_WORD {
            return self.least_in_small_orbits();
        }
        let mut least: Map = self.elements().collect();
        for row in self.rows() {
            for (y, &z) in row.iter().enumerate() {
                let a = least[y];
                let b = at(&least, z);
                // Two orbits merge fewer than `size` times, so each time may take a whole pass.
                if a != b {
                    for x in &mut least {
                        *x = if *x == a.max(b) { a.min(b) } else { *x };
                    }
                }
            }
        }
        least
    }

    /// Sets of elements are the bits of words, and Warshall's algorithm closes them. It runs on
    /// every table that is read, so it allocates no sets.
    fn least_in_small_orbits(&self) -> Map {
        // For each y: the elements that translations take it to.
        let reached = &mut [0u32; FITS_A_WORD][..self.size];
        for row in self.rows() {
            for (set, &z) in reached.iter_mut().zip(row) {
                *set |= 1u32.wrapping_shl(z.into());
            }
        }
        for y in 0..self.size {
            let beyond_y = reached[y];
            for set in reached.iter_mut() {
                let has_y = *set & (1 << y) != 0;
                *set |= if has_y { beyond_y } else { 0 };
            }
        }
        reached
            .iter()
            .map(|set| set.trailing_zeros() as Element)
            .collect()
    }
}
