//! A subgroup of a product of cyclic groups, as a triangular basis of the integer vectors above it.

use crate::algebra::cayley::{Cayley, Element};
use crate::cancellation::checkpoint;
use crate::integer::RunningProduct;
use num_bigint::BigUint;
use std::borrow::Cow;

pub(super) struct TriangularBasis<'a> {
    fibres: &'a [Cow<'static, Cayley>],
    /// The order of each cyclic factor of each fibre.
    moduli: Vec<u16>,
    /// Row `c` is 0 before column `c`, where it holds a divisor of the modulus.
    basis: Vec<u16>,
    /// The coordinates of the element that is being taken in.
    vector: Vec<u16>,
    /// Room for the multiples of a row.
    multiple: Vec<u16>,
}

impl<'a> TriangularBasis<'a> {
    /// The subgroup 0 of the product of the fibres.
    pub fn new(fibres: &'a [Cow<'static, Cayley>]) -> Self {
        let moduli: Vec<u16> = fibres
            .iter()
            .flat_map(|fibre| fibre.group.factors())
            .map(|m| m as u16)
            .collect();
        let width = moduli.len();
        let mut basis = vec![0; width * width];
        for (c, &modulus) in moduli.iter().enumerate() {
            basis[c * width + c] = modulus;
        }
        Self {
            fibres,
            moduli,
            basis,
            vector: Vec::with_capacity(width),
            multiple: Vec::new(),
        }
    }

    /// Takes in the element whose part in fibre `j` is `part(j)`.
    pub fn adjoin(&mut self, part: impl Fn(usize) -> Element) {
        checkpoint();
        self.vector.clear();
        for (j, fibre) in self.fibres.iter().enumerate() {
            match fibre.basis.len() {
                0 => {}
                1 => self.vector.push(part(j)),
                _ => self
                    .vector
                    .extend(fibre.coordinates(part(j)).map(|x| x as u16)),
            }
        }
        let width = self.moduli.len();
        for c in 0..width {
            let row = &mut self.basis[c * width + c..(c + 1) * width];
            let vector = &mut self.vector[c..];
            // Euclid's algorithm on the leading entries.
            while vector[0] != 0 {
                let quotient = vector[0] / row[0];
                vector[0] %= row[0];
                subtract_multiple(
                    &mut vector[1..],
                    quotient,
                    &row[1..],
                    &self.moduli[c + 1..],
                    &mut self.multiple,
                );
                if vector[0] != 0 {
                    row.swap_with_slice(vector);
                }
            }
        }
    }

    pub fn order(&self) -> BigUint {
        let mut order = RunningProduct::one();
        for (c, &modulus) in self.moduli.iter().enumerate() {
            let pivot = self.basis[c * self.moduli.len() + c];
            order.times((modulus / pivot).into(), 1);
        }
        order.value()
    }
}

/// Subtracts `times · row` from the vector, by doubling, so that no entry needs a division. Of two
/// values that differ by the modulus, the one out of range wraps round to the greater.
fn subtract_multiple(
    vector: &mut [u16],
    mut times: u16,
    row: &[u16],
    moduli: &[u16],
    multiple: &mut Vec<u16>,
) {
    multiple.clear();
    multiple.extend_from_slice(row);
    while times > 0 {
        if times % 2 == 1 {
            for ((x, &y), &modulus) in vector.iter_mut().zip(&*multiple).zip(moduli) {
                let difference = x.wrapping_sub(y);
                *x = difference.min(difference.wrapping_add(modulus));
            }
        }
        times /= 2;
        if times > 0 {
            for (y, &modulus) in multiple.iter_mut().zip(moduli) {
                let double = y.wrapping_mul(2);
                *y = double.min(double.wrapping_sub(modulus));
            }
        }
    }
}
