//! The number of homomorphisms from a presented module into a small module `S`.
//!
//! A homomorphism is a choice of an image in `S` for each generator, the *unknowns*, that solves
//! some linear equations: it kills each relation, and turns the action into `ψ`. So the
//! homomorphisms are the kernel of a linear map on `S^unknowns`. Elimination finds the order of
//! that map's image, and the kernel has the rest.

use super::euler::Module;
use super::presentation::Vector;
use crate::algebra::cayley::{Cayley, Element, at};

// Over a base other than 0, an index, and so a modulus, is at most half the size.
const _: () = assert!(
    2 * (crate::MAX_SIZE / 2).pow(2) < 1 << 16,
    "no row operation may wrap"
);

/// `log_p` of the number of homomorphisms. `action` holds the image of each generator.
pub(super) fn log_homomorphisms(relations: &[Vector], action: &[Vector], module: &Module) -> i32 {
    let a = module.group;
    let modulus =
        usize::from(u8::try_from(a.group.exponent()).expect("an index is at most MAX_SIZE"));
    let unknowns = action.len();
    // A row holds what all the equations give, as elements of `A`, when one unknown is a generator
    // of `S` and the others are 0.
    let width = (unknowns + relations.len()) * a.basis.len();
    let mut rows = vec![0u8; module.generators.len() * unknowns * width];
    if unknowns > 0 {
        let mut multiples = vec![0u8; modulus * a.basis.len()];
        for (&x, rows) in module
            .generators
            .iter()
            .zip(rows.chunks_mut(unknowns * width))
        {
            for (times, entries) in multiples.chunks_mut(a.basis.len()).enumerate().skip(1) {
                embed(a, a.times(times, x), entries);
            }
            write_rows(relations, action, module, x, &multiples, rows);
        }
    }
    let log_choices = unknowns as u32 * module.log_order() as u32;
    (log_choices - log_row_span(&mut rows, width, module.p, modulus)) as i32
}

/// Writes a row for each unknown, with the value `x`. `multiples` holds each multiple of `x`,
/// embedded.
fn write_rows(
    relations: &[Vector],
    action: &[Vector],
    module: &Module,
    x: Element,
    multiples: &[u8],
    rows: &mut [u8],
) {
    let a = module.group;
    let rank = a.basis.len();
    let modulus = a.group.exponent() as i64;
    let width = (action.len() + relations.len()) * rank;
    // Equation `j` of the action is `Σ_i c_i x_i − ψ x_j = 0`, and a relation is `Σ_i c_i x_i = 0`.
    for (j, equation) in action.iter().chain(relations).enumerate() {
        for (i, &coefficient) in equation.iter().enumerate() {
            // The action has one equation for each unknown, so `i = j` never holds in a relation.
            let has_psi = i == j;
            if coefficient == 0 && !has_psi {
                continue;
            }
            // The mask spares a division at the commonest prime.
            let times = if module.p == 2 {
                (coefficient & (modulus - 1)) as usize
            } else {
                coefficient.rem_euclid(modulus) as usize
            };
            let entries = &mut rows[i * width + j * rank..][..rank];
            if has_psi {
                embed(a, a.sub(a.times(times, x), at(module.psi, x)), entries);
            } else {
                entries.copy_from_slice(&multiples[times * rank..][..rank]);
            }
        }
    }
}

/// Writes the image of `x` under an embedding of `A` in a power of `Z_m`, for its exponent `m`.
#[inline]
fn embed(a: &Cayley, x: Element, entries: &mut [u8]) {
    let modulus = a.group.exponent();
    let coordinates = a.coordinates(x).zip(a.group.factors());
    for (entry, (coordinate, order)) in entries.iter_mut().zip(coordinates) {
        *entry = (coordinate * (modulus / order)) as u8;
    }
}

/// `log_p` of the order of the row span modulo a power of `p`.
///
/// Pivots are taken in the order of their valuations. So a pivot divides every entry that is left,
/// and can clear its column. Its row then spans a direct summand, of the pivot's additive order.
fn log_row_span(entries: &mut [u8], width: usize, p: usize, modulus: usize) -> u32 {
    let p = p as u16;
    let modulus = modulus as u16;
    let log_modulus = modulus.ilog(p);
    let mut rows: Vec<&mut [u8]> = entries.chunks_mut(width.max(1)).collect();
    let mut log_order = 0;
    for valuation in 0..log_modulus {
        // This divides every entry that is left.
        let scale = p.pow(valuation);
        let is_pivot: Vec<bool> = (0..modulus)
            .map(|x| !(x / scale).is_multiple_of(p))
            .collect();
        // The rows before this one have no pivot, and clearing a column gives them none.
        let mut next = 0;
        while next < rows.len() {
            let Some(column) = rows[next].iter().position(|&x| is_pivot[usize::from(x)]) else {
                next += 1;
                continue;
            };
            let pivot_row = rows.swap_remove(next);
            for row in &mut rows {
                if row[column] != 0 {
                    clear_entry(row, pivot_row, column, scale, p, modulus);
                }
            }
            log_order += log_modulus - valuation;
        }
    }
    log_order
}

/// Makes `row[column]` 0. With the pivot `unit · scale`, the row is multiplied by that unit, which
/// leaves the span as it is, and a multiple of the pivot's row is added.
#[inline(always)]
fn clear_entry(row: &mut [u8], pivot_row: &[u8], column: usize, scale: u16, p: u16, modulus: u16) {
    if p == 2 && 2 * scale == modulus {
        // Every entry is 0 or `modulus / 2`.
        for (x, &y) in row.iter_mut().zip(pivot_row) {
            *x ^= y;
        }
        return;
    }
    let unit = u16::from(pivot_row[column]) / scale;
    let times = modulus - u16::from(row[column]) / scale;
    // Nothing wraps. Saying so keeps overflow checks out of the loops, which can then be
    // vectorised.
    let combine = |x: u8, y: u8| {
        let own = u16::from(x).wrapping_mul(unit);
        own.wrapping_add(u16::from(y).wrapping_mul(times))
    };
    if p == 2 {
        let mask = modulus - 1;
        for (x, &y) in row.iter_mut().zip(pivot_row) {
            *x = (combine(*x, y) & mask) as u8;
        }
    } else {
        for (x, &y) in row.iter_mut().zip(pivot_row) {
            *x = (combine(*x, y) % modulus) as u8;
        }
    }
    debug_assert_eq!(row[column], 0);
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
