//! The module `W / K` of a representative, by generators and relations, and its homomorphisms into a small module.
//!
//! `E = Z₀^I ⊕ B` is lifted to the free group on the generators of `B` and the `e_i − e_0`. There `ker ρ` has a
//! triangular basis, and a homomorphism is a solution of a linear system in its images.

use super::euler::Module;
use crate::algebra::cayley::{Element, at};
use crate::algebra::subgroup::Subgroup;
use crate::counting::burnside::representative::points;
use crate::counting::burnside::twist::{Colour, Twist};
use crate::integer::valuation;

/// Coordinates, in the lift of `E` or in the basis of `ker ρ`.
pub(super) type Vector = Vec<i64>;

pub(super) struct Presentation<'a> {
    twist: &'a Twist,
    /// For each orbit `i`: `πi` and `d_i`.
    steps: Vec<(usize, Element)>,
    /// Vector `i` ends at coordinate `i`.
    basis: Vec<Vector>,
    /// The orders of `B`'s generators and, for involutory quandles, each `2e − (0, ρe)`.
    relations: Vec<Vector>,
}

impl<'a> Presentation<'a> {
    pub fn new(twist: &'a Twist, cycles: &[(usize, Colour)], involutory: bool) -> Self {
        let b = twist.base.b;
        let (mut all_points, mut steps) = (Vec::new(), Vec::new());
        for &(length, colour) in cycles {
            let start = steps.len();
            all_points.extend(points(twist, length, colour));
            steps.extend((1..length).map(|t| (start + t, 0)).chain([(start, colour.delta)]));
        }
        let differences = all_points[1..].iter().map(|&point| b.sub(point, all_points[0]));
        let rho: Vec<Element> = b.images(&twist.base.s).into_iter().chain(differences).collect();

        // A preimage of each element that the generators so far reach.
        let mut preimages: Vec<Option<Vector>> = vec![None; b.order];
        preimages[0] = Some(vec![0; rho.len()]);
        let mut basis = Vec::new();
        for (i, &image) in rho.iter().enumerate() {
            let reached: Vec<Element> = b.elements().filter(|&x| preimages[usize::from(x)].is_some()).collect();
            let (mut order, mut multiple) = (1, image);
            while !reached.contains(&multiple) {
                for &x in &reached {
                    let mut preimage = preimages[usize::from(x)].clone();
                    preimage.iter_mut().for_each(|vector| vector[i] = order);
                    preimages[usize::from(b.add(x, multiple))] = preimage;
                }
                (order, multiple) = (order + 1, b.add(multiple, image));
            }
            let mut vector: Vector = preimages[usize::from(multiple)].iter().flatten().map(|x| -x).collect();
            vector[i] = order;
            basis.push(vector);
        }

        let mut presentation = Self { twist, steps, basis, relations: Vec::new() };
        let multiple = |i: usize, times: usize, minus: Element| {
            let mut vector: Vector = presentation.lift(minus).iter().map(|x| -x).collect();
            vector[i] += times as i64;
            presentation.in_basis(vector)
        };
        let orders = b.group.factors().enumerate().map(|(i, factor)| multiple(i, factor, 0));
        let involutions = rho.iter().enumerate().filter(|_| involutory).map(|(i, &image)| multiple(i, 2, image));
        presentation.relations = orders.chain(involutions).collect();
        presentation
    }

    fn lift(&self, y: Element) -> Vector {
        let mut vector: Vector = self.twist.base.b.coordinates(y).map(|x| x as i64).collect();
        vector.resize(self.basis.len(), 0);
        vector
    }

    fn in_basis(&self, mut vector: Vector) -> Vector {
        for (i, generator) in self.basis.iter().enumerate().rev() {
            assert!(vector[i] % generator[i] == 0, "the vector lies in the kernel of ρ");
            let times = vector[i] / generator[i];
            vector[i] = times;
            vector[..i].iter_mut().zip(generator).for_each(|(x, y)| *x -= times * y);
        }
        vector
    }

    /// The relations of `W / K`.
    pub fn relations(&self, kernel: Subgroup) -> Vec<Vector> {
        let (mut relations, mut span) = (self.relations.clone(), Subgroup::ZERO);
        for y in kernel.elements() {
            if !span.has(y) {
                span = span.with(self.twist.base.b, y);
                relations.push(self.in_basis(self.lift(y)));
            }
        }
        relations
    }

    /// The image of each basis vector under `g^l`.
    pub fn action(&self, l: usize) -> Vec<Vector> {
        let (b, alpha) = (self.twist.base.b, self.twist.linear(1));
        let step = |(i, y): (usize, Element), _| (self.steps[i].0, b.add(at(alpha, y), self.steps[i].1));
        let moved: Vec<(usize, Element)> = (0..self.steps.len()).map(|i| (0..l).fold((i, 0), step)).collect();
        let mut images: Vec<Vector> = b.images(self.twist.linear(l)).into_iter().map(|y| self.lift(y)).collect();
        for &(i, y) in &moved[1..] {
            let mut image = self.lift(b.sub(y, moved[0].1));
            for (orbit, sign) in [(i, 1), (moved[0].0, -1)].into_iter().filter(|&(orbit, _)| orbit > 0) {
                image[b.basis.len() + orbit - 1] += sign;
            }
            images.push(image);
        }
        let apply = |vector: &Vector| {
            let mut sum = vec![0; vector.len()];
            for (&times, image) in vector.iter().zip(&images).filter(|(times, _)| **times != 0) {
                sum.iter_mut().zip(image).for_each(|(x, y)| *x += times * y);
            }
            self.in_basis(sum)
        };
        self.basis.iter().map(apply).collect()
    }
}

/// `log_p` of the number of tuples in `S` that kill the relations and turn the action into `ψ`.
pub(super) fn log_homomorphisms(relations: &[Vector], action: &[Vector], module: &Module) -> i32 {
    let (a, p) = (module.group, module.p);
    let modulus = a.group.exponent();
    let width = (relations.len() + action.len()) * a.basis.len();
    // A embeds in a power of Z_modulus.
    let embed = |x: Element| a.coordinates(x).zip(a.group.factors()).map(|(c, f)| (c * (modulus / f)) as i64).collect();
    let mut rows: Vec<u8> = Vec::with_capacity(module.generators.len() * action.len() * width);
    for &x in &module.generators {
        let (plain, turned): (Vector, Vector) = (embed(x), embed(at(module.psi, x)));
        for i in 0..action.len() {
            for (j, equation) in action.iter().chain(relations).enumerate() {
                let entry = |(x, psi_x): (&i64, &i64)| equation[i] * x - if i == j { *psi_x } else { 0 };
                let zero = equation[i] == 0 && i != j;
                let reduced = |pair| if zero { 0 } else { entry(pair).rem_euclid(modulus as i64) as u8 };
                rows.extend(plain.iter().zip(&turned).map(reduced));
            }
        }
    }
    (action.len() as u32 * valuation(module.elements.order(), p) - log_row_span(&mut rows, width, p, modulus)) as i32
}

/// `log_p` of the order of the row span modulo a power of `p`, by elimination on pivots of least valuation.
fn log_row_span(entries: &mut [u8], width: usize, p: usize, modulus: usize) -> u32 {
    let mut rows: Vec<&mut [u8]> = entries.chunks_mut(width.max(1)).collect();
    let (mut log, modulus) = (0, modulus as u16);
    for level in 0..modulus.ilog(p as u16) {
        let scale = (p as u16).pow(level);
        let mut next = 0;
        while next < rows.len() {
            let is_pivot = |&x: &u8| x != 0 && !(u16::from(x) / scale).is_multiple_of(p as u16);
            let Some(column) = rows[next].iter().position(is_pivot) else {
                next += 1;
                continue;
            };
            let pivot = rows.swap_remove(next);
            let unit = u16::from(pivot[column]) / scale;
            for row in rows.iter_mut().filter(|row| row[column] != 0) {
                // Multiplying a row by a unit leaves the span as it is.
                let times = modulus - u16::from(row[column]) / scale;
                let combine =
                    |x: u8, y: u8| u16::from(x).wrapping_mul(unit).wrapping_add(u16::from(y).wrapping_mul(times));
                if p == 2 {
                    row.iter_mut().zip(&*pivot).for_each(|(x, &y)| *x = (combine(*x, y) & (modulus - 1)) as u8);
                } else {
                    row.iter_mut().zip(&*pivot).for_each(|(x, &y)| *x = (combine(*x, y) % modulus) as u8);
                }
            }
            log += modulus.ilog(p as u16) - level;
        }
    }
    log
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::prelude::*;
    use std::collections::HashSet;

    #[test]
    fn elimination_finds_the_order_of_the_row_span() {
        let mut rng = StdRng::seed_from_u64(2);
        for _ in 0..300 {
            let (p, modulus) = *[(2, 2), (2, 8), (3, 9), (5, 5), (2, 16)].choose(&mut rng).unwrap();
            let entry =
                |rng: &mut StdRng| (rng.random_range(0..modulus) * [1, p][rng.random_range(0..2)] % modulus) as u8;
            let mut entries: Vec<u8> = (0..3 * rng.random_range(1..5)).map(|_| entry(&mut rng)).collect();
            let mut span = HashSet::from([[0; 3]]);
            for row in entries.chunks(3) {
                let shifted = |v: [usize; 3]| {
                    (0..modulus).map(move |t| [0, 1, 2].map(|i| (v[i] + t * row[i] as usize) % modulus))
                };
                span = span.into_iter().flat_map(shifted).collect();
            }
            assert_eq!(p.pow(log_row_span(&mut entries, 3, p, modulus)), span.len());
        }
    }
}
