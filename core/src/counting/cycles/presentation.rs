//! The module `W / K` of a representative, by generators and relations, and its homomorphisms into a small module.
//!
//! `E = Z₀^I ⊕ B` is lifted to the free group on the generators of `B` and the `e_i − e_0`. There `ker ρ` has a
//! triangular basis, and a homomorphism is a solution of a linear system in its images.

use super::euler::Module;
use crate::algebra::cayley::{Element, at};
use crate::algebra::subgroup::Subgroup;
use crate::counting::burnside::representative::points;
use crate::counting::burnside::twist::{Colour, Twist};
use crate::counting::variety::Variety;
use crate::integer::factorise;

/// Coordinates, in the lift of `E` or in the basis of `ker ρ`.
pub(super) type Vector = Vec<i64>;

pub(super) struct Presentation<'a> {
    twist: &'a Twist,
    /// For each orbit `i`: `πi` and `d_i`.
    steps: Vec<(usize, Element)>,
    /// Vector `i` ends at coordinate `i`.
    basis: Vec<Vector>,
    /// The orders of `B`'s generators and, for the laws, each `a·e + (0, h(s)ρe)`.
    relations: Vec<Vector>,
}

impl<'a> Presentation<'a> {
    pub fn new(twist: &'a Twist, cycles: &[(usize, Colour)], variety: Variety) -> Self {
        let b = twist.base.b;
        let (mut all_points, mut steps) = (Vec::new(), Vec::new());
        for &(length, colour) in cycles {
            let start = steps.len();
            all_points.extend(points(twist, length, colour));
            steps.extend(
                (1..length)
                    .map(|t| (start + t, 0))
                    .chain([(start, colour.delta)]),
            );
        }
        let differences = all_points[1..]
            .iter()
            .map(|&point| b.sub(point, all_points[0]));
        let rho: Vec<Element> = b
            .images(&twist.base.s)
            .into_iter()
            .chain(differences)
            .collect();

        // A preimage of each element that the generators so far reach.
        let mut preimages: Vec<Option<Vector>> = vec![None; b.order];
        preimages[0] = Some(vec![0; rho.len()]);
        let mut basis = Vec::new();
        for (i, &image) in rho.iter().enumerate() {
            let reached: Vec<Element> = b
                .elements()
                .filter(|&x| preimages[usize::from(x)].is_some())
                .collect();
            let (mut order, mut multiple) = (1, image);
            while !reached.contains(&multiple) {
                for &x in &reached {
                    let mut preimage = preimages[usize::from(x)].clone();
                    preimage.iter_mut().for_each(|vector| vector[i] = order);
                    preimages[usize::from(b.add(x, multiple))] = preimage;
                }
                (order, multiple) = (order + 1, b.add(multiple, image));
            }
            let mut vector: Vector = preimages[usize::from(multiple)]
                .iter()
                .flatten()
                .map(|x| -x)
                .collect();
            vector[i] = order;
            basis.push(vector);
        }

        let mut presentation = Self {
            twist,
            steps,
            basis,
            relations: Vec::new(),
        };
        let multiple = |i: usize, times: usize, plus: Element| {
            let mut vector = presentation.lift(plus);
            vector[i] += times as i64;
            presentation.in_basis(vector)
        };
        let mut relations: Vec<Vector> = b
            .group
            .factors()
            .enumerate()
            .map(|(i, order)| multiple(i, order, 0))
            .collect();
        // A multiple of this modulus lies in q·W for each index q at a prime of |B|, and so dies in every S.
        let indices: usize = factorise(b.order)
            .iter()
            .map(|&(p, _)| p.pow(crate::MAX_SIZE.ilog(p)))
            .product();
        let (a, slope) = (
            variety.ideal.constant_modulo(b.order * indices),
            variety.ideal.slope(b, &twist.base.s),
        );
        for (i, &image) in rho.iter().enumerate().skip(b.basis.len()) {
            relations.push(multiple(i, a, at(&slope, image)));
        }
        relations.retain(|relation| relation.iter().any(|&x| x != 0));
        presentation.relations = relations;
        presentation
    }

    fn lift(&self, y: Element) -> Vector {
        let mut vector: Vector = self.twist.base.b.coordinates(y).map(|x| x as i64).collect();
        vector.resize(self.basis.len(), 0);
        vector
    }

    fn in_basis(&self, mut vector: Vector) -> Vector {
        for (i, generator) in self.basis.iter().enumerate().rev() {
            assert!(
                vector[i] % generator[i] == 0,
                "the vector lies in the kernel of ρ"
            );
            let times = vector[i] / generator[i];
            vector[i] = times;
            vector[..i]
                .iter_mut()
                .zip(generator)
                .for_each(|(x, y)| *x -= times * y);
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
        let step =
            |(i, y): (usize, Element), _| (self.steps[i].0, b.add(at(alpha, y), self.steps[i].1));
        let moved: Vec<(usize, Element)> = (0..self.steps.len())
            .map(|i| (0..l).fold((i, 0), step))
            .collect();
        let mut images: Vec<Vector> = b
            .images(self.twist.linear(l))
            .into_iter()
            .map(|y| self.lift(y))
            .collect();
        for &(i, y) in &moved[1..] {
            let mut image = self.lift(b.sub(y, moved[0].1));
            for (orbit, sign) in [(i, 1), (moved[0].0, -1)]
                .into_iter()
                .filter(|&(orbit, _)| orbit > 0)
            {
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
    let modulus =
        usize::from(u8::try_from(a.group.exponent()).expect("an index is at most MAX_SIZE"));
    let (rank, unknowns) = (a.basis.len(), action.len());
    let width = (relations.len() + unknowns) * rank;
    // A embeds in a power of Z_modulus.
    let embed = |x: Element, entries: &mut [u8]| {
        for ((entry, coordinate), factor) in entries
            .iter_mut()
            .zip(a.coordinates(x))
            .zip(a.group.factors())
        {
            *entry = (coordinate * (modulus / factor)) as u8;
        }
    };
    // A row is what the equations make of one generator of S, as the image of one unknown.
    let mut rows = vec![0u8; module.generators.len() * unknowns * width];
    let mut multiples = vec![0u8; modulus * rank];
    for (&x, rows) in module
        .generators
        .iter()
        .zip(rows.chunks_mut((unknowns * width).max(1)))
    {
        for (times, entries) in multiples.chunks_mut(rank).enumerate().skip(1) {
            embed(a.times(times, x), entries);
        }
        for (j, equation) in action.iter().chain(relations).enumerate() {
            for (i, &coefficient) in equation
                .iter()
                .enumerate()
                .filter(|&(i, &c)| c != 0 || i == j)
            {
                let times = if p == 2 {
                    coefficient & (modulus as i64 - 1)
                } else {
                    coefficient.rem_euclid(modulus as i64)
                };
                let entries = &mut rows[i * width + j * rank..][..rank];
                if i == j {
                    embed(
                        a.sub(a.times(times as usize, x), at(module.psi, x)),
                        entries,
                    );
                } else {
                    entries.copy_from_slice(&multiples[times as usize * rank..][..rank]);
                }
            }
        }
    }
    (action.len() as u32 * module.log_order() as u32 - log_row_span(&mut rows, width, p, modulus))
        as i32
}

const _: () = assert!(
    2 * (crate::MAX_SIZE / 2).pow(2) < 1 << 16,
    "over a base other than 0, no row operation wraps"
);

/// `log_p` of the order of the row span modulo a power of `p`, by elimination on pivots of least valuation.
fn log_row_span(entries: &mut [u8], width: usize, p: usize, modulus: usize) -> u32 {
    let mut rows: Vec<&mut [u8]> = entries.chunks_mut(width.max(1)).collect();
    let (mut log, modulus) = (0, modulus as u16);
    for level in 0..modulus.ilog(p as u16) {
        let scale = (p as u16).pow(level);
        let is_pivot: Vec<bool> = (0..modulus)
            .map(|x| !(x / scale).is_multiple_of(p as u16))
            .collect();
        let mut next = 0;
        while next < rows.len() {
            let Some(column) = rows[next].iter().position(|&x| is_pivot[usize::from(x)]) else {
                next += 1;
                continue;
            };
            let pivot = rows.swap_remove(next);
            let unit = u16::from(pivot[column]) / scale;
            for row in rows.iter_mut().filter(|row| row[column] != 0) {
                // Multiplying a row by a unit leaves the span as it is.
                let times = modulus - u16::from(row[column]) / scale;
                let combine = |x: u8, y: u8| {
                    u16::from(x)
                        .wrapping_mul(unit)
                        .wrapping_add(u16::from(y).wrapping_mul(times))
                };
                if p == 2 && 2 * scale == modulus {
                    row.iter_mut().zip(&*pivot).for_each(|(x, &y)| *x ^= y);
                } else if p == 2 {
                    row.iter_mut()
                        .zip(&*pivot)
                        .for_each(|(x, &y)| *x = (combine(*x, y) & (modulus - 1)) as u8);
                } else {
                    row.iter_mut()
                        .zip(&*pivot)
                        .for_each(|(x, &y)| *x = (combine(*x, y) % modulus) as u8);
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
            let (p, modulus) = *[(2, 2), (2, 8), (3, 9), (5, 5), (2, 16)]
                .choose(&mut rng)
                .unwrap();
            let entry = |rng: &mut StdRng| {
                (rng.random_range(0..modulus) * [1, p][rng.random_range(0..2)] % modulus) as u8
            };
            let mut entries: Vec<u8> = (0..3 * rng.random_range(1..5))
                .map(|_| entry(&mut rng))
                .collect();
            let mut span = HashSet::from([[0; 3]]);
            for row in entries.chunks(3) {
                let shifted = |v: [usize; 3]| {
                    (0..modulus)
                        .map(move |t| [0, 1, 2].map(|i| (v[i] + t * row[i] as usize) % modulus))
                };
                span = span.into_iter().flat_map(shifted).collect();
            }
            assert_eq!(p.pow(log_row_span(&mut entries, 3, p, modulus)), span.len());
        }
    }
}
