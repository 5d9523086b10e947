//! The columns over given points, listed one by one as lattices.
//!
//! `E ⊕ C` is a quotient of the free group on the generators of `B`, the `e_i − e_0`, and the
//! generators of `C`. A column is a sublattice that holds the relations and that `ρ` kills. Each
//! has one basis in Hermite form: row `i` ends at coordinate `i`, and each earlier entry is less
//! than the diagonal entry of its coordinate. The search chooses those rows in turn.

use crate::algebra::cayley::{Cayley, Element, at};
use crate::algebra::subgroup::Subgroup;
use crate::counting::cycles::Slice;

/// No list is made in more coordinates than this.
pub(super) const MOST_COORDINATES: usize = 12;

pub(super) type LatticeVector = [i64; MOST_COORDINATES];

pub(super) struct LatticeColumn {
    /// The rows of its Hermite form, one after another.
    basis: Vec<u8>,
    /// `[W ⊕ C : W_j]`.
    pub index: usize,
    /// `B ∩ W_j`.
    pub kernel: Subgroup,
}

fn row(basis: &[u8], i: usize) -> &[u8] {
    &basis[i * (i + 1) / 2..][..=i]
}

/// Whether the rows generate a vector that lies within the first so many coordinates. Only row `i`
/// can clear coordinate `i`, so they are taken off from the last one down.
fn lies_in(basis: &[u8], coordinates: usize, mut vector: LatticeVector) -> bool {
    for i in (0..coordinates).rev() {
        if vector[i] != 0 {
            let row = row(basis, i);
            if vector[i] % i64::from(row[i]) != 0 {
                return false;
            }
            let times = vector[i] / i64::from(row[i]);
            for (x, &y) in vector.iter_mut().zip(row) {
                *x -= times * i64::from(y);
            }
        }
    }
    true
}

impl LatticeColumn {
    /// Whether the map with these images of the coordinates keeps it.
    pub fn is_kept_by(&self, images: &[LatticeVector]) -> bool {
        (0..images.len()).all(|i| {
            let mut moved = [0; MOST_COORDINATES];
            for (&times, image) in row(&self.basis, i).iter().zip(images) {
                if times == 0 {
                    continue;
                }
                for (x, y) in moved.iter_mut().zip(&image[..images.len()]) {
                    *x += i64::from(times) * y;
                }
            }
            lies_in(&self.basis, images.len(), moved)
        })
    }
}

/// An element of `B` as a vector.
pub(super) fn lift(b: &Cayley, y: Element) -> LatticeVector {
    let mut vector = [0; MOST_COORDINATES];
    for (x, coordinate) in vector.iter_mut().zip(b.coordinates(y)) {
        *x = coordinate as i64;
    }
    vector
}

/// A generator `x` of the free group, with the relation `multiple · x + correction = 0`.
#[derive(Clone, Copy)]
struct Coordinate {
    /// `ρx`.
    rho: Element,
    /// The order of the image under `ρ` of the coordinates up to this one.
    reach: usize,
    /// 0 if it has no relation.
    multiple: usize,
    /// An element of `B`.
    correction: Element,
}

/// There are more columns than may be listed.
struct TooMany;

struct LatticeSearch<'a> {
    b: &'a Cayley,
    coordinates: Vec<Coordinate>,
    most_index: usize,
    most_columns: usize,
    /// The rows chosen so far.
    basis: Vec<u8>,
    columns: Vec<LatticeColumn>,
}

/// Every column that the slice has room for, over points with `b_0 = 0`. `None` if there are more
/// than `most`.
pub(super) fn columns(
    slice: &Slice,
    points: &[Element],
    most: usize,
) -> Option<Vec<LatticeColumn>> {
    debug_assert_eq!(points[0], 0);
    let mut search = LatticeSearch {
        b: slice.base.b,
        coordinates: coordinates(slice, points)?,
        most_index: slice.excess + 1,
        most_columns: most,
        basis: Vec::new(),
        columns: Vec::new(),
    };
    search.add_rows(0, 1).ok()?;
    Some(search.columns)
}

/// `None` for a law whose `a` is too large for these words. That is left to the other checks.
fn coordinates(slice: &Slice, points: &[Element]) -> Option<Vec<Coordinate>> {
    let b = slice.base.b;
    let s = &slice.base.s;
    let a = slice.variety.ideal.small_constant()?;
    let eta = slice.variety.ideal.slope(b, s);

    let mut coordinates = Vec::new();
    let mut image = Subgroup::ZERO;
    let mut add = |rho: Element, multiple: usize, correction: Element| {
        image = image.with(b, rho);
        coordinates.push(Coordinate {
            rho,
            reach: image.order(),
            multiple,
            correction,
        });
    };
    for (&y, order) in b.basis.iter().zip(b.group.factors()) {
        add(at(s, y), order, 0);
    }
    // The laws add the relations a·e + η(s)ρe, by Lemma 7.
    for &point in &points[1..] {
        add(point, a, at(&eta, point));
    }
    for order in slice.variety.centre.factors() {
        add(0, order, 0);
    }
    Some(coordinates)
}

impl LatticeSearch<'_> {
    /// The rows before `i` are chosen, and their diagonal entries have this product.
    fn add_rows(&mut self, i: usize, product: usize) -> Result<(), TooMany> {
        let Some(&coordinate) = self.coordinates.get(i) else {
            return self.add_column(product);
        };
        let mut relation = lift(self.b, coordinate.correction);
        relation[i] = coordinate.multiple as i64;
        // The rows lie in the kernel of ρ, of index `reach`, and their index in it only grows.
        let largest_diagonal = self.most_index * coordinate.reach / product;
        let start = self.basis.len();
        for diagonal in 1..=largest_diagonal {
            if !coordinate.multiple.is_multiple_of(diagonal) {
                continue;
            }
            for choice in 0..product {
                let image = self.push_row(i, diagonal, choice);
                if image == 0 && lies_in(&self.basis, i + 1, relation) {
                    self.add_rows(i + 1, product * diagonal)?;
                }
                self.basis.truncate(start);
            }
        }
        Ok(())
    }

    /// Appends row `i`, and returns its image under `ρ`. The entries before the diagonal are the
    /// digits of `choice`, with the earlier diagonal entries as radixes.
    fn push_row(&mut self, i: usize, diagonal: usize, mut choice: usize) -> Element {
        let b = self.b;
        let mut image = b.times(diagonal, self.coordinates[i].rho);
        for j in 0..i {
            let radix = usize::from(row(&self.basis, j)[j]);
            let entry = choice % radix;
            choice /= radix;
            self.basis.push(entry as u8);
            image = b.add(image, b.times(entry, self.coordinates[j].rho));
        }
        let diagonal = u8::try_from(diagonal).expect("a fibre is no larger than MAX_SIZE");
        self.basis.push(diagonal);
        image
    }

    /// Every row is chosen. The product of the diagonal is the order of the fibre.
    fn add_column(&mut self, fibre_order: usize) -> Result<(), TooMany> {
        let b = self.b;
        debug_assert!(fibre_order.is_multiple_of(b.order), "ρ maps a fibre onto B");
        let is_in_column = |&y: &Element| lies_in(&self.basis, b.basis.len(), lift(b, y));
        self.columns.push(LatticeColumn {
            basis: self.basis.clone(),
            index: fibre_order / b.order,
            kernel: Subgroup::of(b.elements().filter(is_in_column)),
        });
        if self.columns.len() > self.most_columns {
            return Err(TooMany);
        }
        Ok(())
    }
}
