//! The conjugacy classes of `GL(m, p)`, by primary rational canonical forms.
//!
//! A class gives a partition `λ_f` to each monic irreducible `f ≠ x`, with `Σ deg f · |λ_f| = m`.

use crate::integer::{choices, partitions};

/// Coefficients, the constant first.
type Polynomial = Vec<usize>;

/// A conjugacy class: the columns of one matrix in it, and its size.
#[derive(Clone)]
pub(super) struct MatrixClass {
    pub columns: Vec<Vec<usize>>,
    pub size: u64,
    /// Whether 1 is an eigenvalue.
    pub fixes_a_vector: bool,
}

pub(super) fn classes(m: usize, p: usize) -> Vec<MatrixClass> {
    let order: u64 = (0..m as u32)
        .map(|i| (p as u64).pow(m as u32) - (p as u64).pow(i))
        .product();
    // A partial form: the polynomials of its companion blocks, their total degree, and its centraliser's order.
    let mut forms: Vec<(Vec<Polynomial>, usize, u64)> = vec![(Vec::new(), 0, 1)];
    for f in irreducibles(m, p).iter().filter(|f| f[0] != 0) {
        let degree = f.len() - 1;
        for i in 0..forms.len() {
            for lambda in (1..=(m - forms[i].1) / degree).flat_map(partitions) {
                let (mut blocks, used, centraliser) = forms[i].clone();
                blocks.extend(
                    lambda
                        .iter()
                        .map(|&e| (0..e).fold(vec![1], |power, _| multiply(&power, f, p))),
                );
                let own = primary_centraliser(&lambda, (p as u64).pow(degree as u32));
                forms.push((
                    blocks,
                    used + degree * lambda.iter().sum::<usize>(),
                    centraliser * own,
                ));
            }
        }
    }
    let complete = forms.into_iter().filter(|(_, used, _)| *used == m);
    let class = |(blocks, _, centraliser): (Vec<Polynomial>, usize, u64)| MatrixClass {
        columns: companions(&blocks, m, p),
        size: order / centraliser,
        fixes_a_vector: blocks
            .iter()
            .any(|f| f.iter().sum::<usize>().is_multiple_of(p)),
    };
    complete.map(class).collect()
}

/// `q^{Σ λ'_i²} · ∏_i ∏_{j ≤ m_i} (1 − q^{−j})`, where `m_i` parts of `λ` equal `i`.
fn primary_centraliser(lambda: &[usize], q: u64) -> u64 {
    let squares: usize = (1..=lambda[0])
        .map(|i| lambda.iter().filter(|&&part| part >= i).count().pow(2))
        .sum();
    let places = lambda
        .chunk_by(|a, b| a == b)
        .flat_map(|run| 1..=run.len() as u32);
    places.fold(q.pow(squares as u32), |order, j| {
        order / q.pow(j) * (q.pow(j) - 1)
    })
}

/// The columns of the block-diagonal matrix of companion matrices.
fn companions(blocks: &[Polynomial], m: usize, p: usize) -> Vec<Vec<usize>> {
    let mut columns = vec![vec![0; m]; m];
    let mut start = 0;
    for f in blocks {
        let end = start + f.len() - 1;
        for i in start..end {
            if i + 1 < end {
                columns[i][i + 1] = 1;
            }
            columns[end - 1][i] = (p - f[i - start]) % p;
        }
        start = end;
    }
    columns
}

/// The monic irreducible polynomials of degree at most `m`, by a sieve.
fn irreducibles(m: usize, p: usize) -> Vec<Polynomial> {
    let monic = |degree: usize| {
        choices(
            (0..degree)
                .map(|_| (0..p).collect::<Vec<usize>>())
                .chain([vec![1]]),
        )
    };
    let mut found: Vec<Polynomial> = Vec::new();
    for degree in 1..=m {
        let multiples = |f: &Polynomial| {
            monic(degree + 1 - f.len())
                .iter()
                .map(|g| multiply(f, g, p))
                .collect()
        };
        let reducible: Vec<Polynomial> = found
            .iter()
            .flat_map::<Vec<Polynomial>, _>(multiples)
            .collect();
        found.extend(monic(degree).into_iter().filter(|f| !reducible.contains(f)));
    }
    found
}

fn multiply(f: &[usize], g: &[usize], p: usize) -> Polynomial {
    let mut product = vec![0; f.len() + g.len() - 1];
    for (i, a) in f.iter().enumerate() {
        for (j, b) in g.iter().enumerate() {
            product[i + j] = (product[i + j] + a * b) % p;
        }
    }
    product
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn class_numbers_over_two_elements_are_a006951() {
        let counts: Vec<_> = (1..=6).map(|m| classes(m, 2).len()).collect();
        assert_eq!(counts, [1, 3, 6, 14, 27, 60]);
    }
}
