//! The columns over given points, listed one by one as lattices.
//!
//! `E ⊕ C` is a quotient of the free group on the generators of `B`, the `e_i − e_0`, and the generators of `C`. A column
//! is a sublattice that holds the relations and that `ρ` kills. Each has one basis in Hermite form.

use crate::algebra::cayley::{Cayley, Element, at};
use crate::algebra::subgroup::Subgroup;
use crate::counting::cycles::Slice;

/// No list is made in more coordinates than this.
pub(super) const MOST_COORDINATES: usize = 12;

pub(super) type Vector = [i64; MOST_COORDINATES];

pub(super) struct Column {
    /// Row `i` ends at coordinate `i`, and follows row `i − 1`.
    basis: Vec<u8>,
    /// `[W ⊕ C : W_j]`.
    pub index: usize,
    /// `B ∩ W_j`.
    pub kernel: Subgroup,
}

fn row(basis: &[u8], i: usize) -> &[u8] {
    &basis[i * (i + 1) / 2..][..=i]
}

/// For a vector within the first so many coordinates.
fn lies_in(basis: &[u8], coordinates: usize, mut vector: Vector) -> bool {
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

impl Column {
    /// Whether the map with these images of the coordinates keeps it.
    pub fn is_kept_by(&self, images: &[Vector]) -> bool {
        (0..images.len()).all(|i| {
            let mut moved = [0; MOST_COORDINATES];
            for (&times, image) in row(&self.basis, i)
                .iter()
                .zip(images)
                .filter(|(times, _)| **times != 0)
            {
                for (x, y) in moved.iter_mut().zip(&image[..images.len()]) {
                    *x += i64::from(times) * y;
                }
            }
            lies_in(&self.basis, images.len(), moved)
        })
    }
}

pub(super) fn lift(b: &Cayley, y: Element) -> Vector {
    let mut vector = [0; MOST_COORDINATES];
    for (x, coordinate) in vector.iter_mut().zip(b.coordinates(y)) {
        *x = coordinate as i64;
    }
    vector
}

struct Coordinate {
    rho: Element,
    /// The order of the image of the coordinates up to this one.
    reach: usize,
    /// The relation that ends here, as its last entry and its part in `B`. That entry is 0 if there is none.
    relation: (usize, Element),
}

struct Lister<'a> {
    b: &'a Cayley,
    coordinates: Vec<Coordinate>,
    most_index: usize,
    most_columns: usize,
    basis: Vec<u8>,
    columns: Vec<Column>,
}

/// Every column that the slice has room for, over points with `b_0 = 0`; `None` if there are more than `most`.
pub(super) fn columns(slice: &Slice, points: &[Element], most: usize) -> Option<Vec<Column>> {
    let (b, s, ideal) = (slice.base.b, &slice.base.s, slice.variety.ideal);
    // A law whose `a` is too large for these words is left to the other checks.
    let a = ideal.small_constant()?;
    let slope = ideal.slope(b, s);
    let of_base = b
        .basis
        .iter()
        .zip(b.group.factors())
        .map(|(&y, order)| (at(s, y), (order, 0)));
    let of_points = points[1..]
        .iter()
        .map(|&point| (point, (a, at(&slope, point))));
    let of_centre = slice.variety.centre.factors().map(|order| (0, (order, 0)));
    let (mut coordinates, mut image) = (Vec::new(), Subgroup::ZERO);
    for (rho, relation) in of_base.chain(of_points).chain(of_centre) {
        image = image.with(b, rho);
        coordinates.push(Coordinate {
            rho,
            reach: image.order(),
            relation,
        });
    }
    let most_index = slice.excess + 1;
    let mut lister = Lister {
        b,
        coordinates,
        most_index,
        most_columns: most,
        basis: Vec::new(),
        columns: Vec::new(),
    };
    lister.add_rows(0, 1)?;
    Some(lister.columns)
}

impl Lister<'_> {
    /// The rows before `i` are chosen, and their last entries have this product.
    fn add_rows(&mut self, i: usize, product: usize) -> Option<()> {
        let (b, start) = (self.b, self.basis.len());
        let Some(&Coordinate {
            rho,
            reach,
            relation: (multiple, correction),
        }) = self.coordinates.get(i)
        else {
            let kernel = Subgroup::of(
                b.elements()
                    .filter(|&y| lies_in(&self.basis, b.basis.len(), lift(b, y))),
            );
            self.columns.push(Column {
                basis: self.basis.clone(),
                index: product / b.order,
                kernel,
            });
            return (self.columns.len() <= self.most_columns).then_some(());
        };
        let mut relation = lift(b, correction);
        relation[i] = multiple as i64;
        for last in
            (1..=self.most_index * reach / product).filter(|&last| multiple.is_multiple_of(last))
        {
            for mut digits in 0..product {
                let mut image = b.times(last, rho);
                for j in 0..i {
                    let radix = usize::from(row(&self.basis, j)[j]);
                    self.basis.push((digits % radix) as u8);
                    image = b.add(image, b.times(digits % radix, self.coordinates[j].rho));
                    digits /= radix;
                }
                self.basis
                    .push(u8::try_from(last).expect("a fibre is no larger than MAX_SIZE"));
                if image == 0 && lies_in(&self.basis, i + 1, relation) {
                    self.add_rows(i + 1, product * last)?;
                }
                self.basis.truncate(start);
            }
        }
        Some(())
    }
}
