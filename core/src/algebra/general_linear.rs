//! The conjugacy classes of `GL(m, p)`, by primary rational canonical forms.
//!
//! A class gives a partition `λ_f` to each monic irreducible `f ≠ x`, with `Σ deg f · |λ_f| = m`.
//! Its matrix has a companion block of `f^e` for each part `e` of each `λ_f`.

use crate::integer::{choices, partitions};

/// A polynomial modulo `p`, the constant first.
type Coefficients = Vec<usize>;

/// A square matrix modulo `p`, by its columns.
pub(super) type Matrix = Vec<Vec<usize>>;

/// A conjugacy class, with one matrix in it.
#[derive(Clone)]
pub(super) struct MatrixClass {
    pub matrix: Matrix,
    pub size: u64,
    /// Whether 1 is an eigenvalue.
    pub fixes_a_vector: bool,
}

/// A canonical form of a dimension up to `m`.
#[derive(Clone)]
struct CanonicalForm {
    /// The polynomials of its companion blocks.
    blocks: Vec<Coefficients>,
    dimension: usize,
    centraliser_order: u64,
}

impl CanonicalForm {
    /// With the blocks of a further irreducible `f`.
    fn with(&self, f: &[usize], lambda: &[usize], p: usize) -> Self {
        let degree = f.len() - 1;
        let mut form = self.clone();
        for &e in lambda {
            form.blocks.push(power(f, e, p));
            form.dimension += degree * e;
        }
        form.centraliser_order *= primary_centraliser(lambda, (p as u64).pow(degree as u32));
        form
    }
}

/// In an order that the names of bases, and so stored jobs, rely on.
pub(super) fn classes(m: usize, p: usize) -> Vec<MatrixClass> {
    // The forms from the irreducibles so far.
    let mut forms = vec![CanonicalForm {
        blocks: Vec::new(),
        dimension: 0,
        centraliser_order: 1,
    }];
    for f in irreducibles(m, p) {
        // The block of `x` is not invertible.
        if f[0] == 0 {
            continue;
        }
        let degree = f.len() - 1;
        let mut with_f = Vec::new();
        for form in &forms {
            let room = (m - form.dimension) / degree;
            for lambda in (1..=room).flat_map(partitions) {
                with_f.push(form.with(&f, &lambda, p));
            }
        }
        forms.extend(with_f);
    }

    let order = group_order(m as u32, p as u64);
    let has_root_one = |f: &Coefficients| f.iter().sum::<usize>().is_multiple_of(p);
    let mut classes = Vec::new();
    for form in forms.iter().filter(|form| form.dimension == m) {
        classes.push(MatrixClass {
            matrix: companions(&form.blocks, m, p),
            size: order / form.centraliser_order,
            fixes_a_vector: form.blocks.iter().any(has_root_one),
        });
    }
    debug_assert_eq!(classes.iter().map(|class| class.size).sum::<u64>(), order);
    classes
}

/// `|GL(m, p)|`.
fn group_order(m: u32, p: u64) -> u64 {
    (0..m).map(|i| p.pow(m) - p.pow(i)).product()
}

/// The order of the centraliser of the blocks of one `f`, where `q = p^{deg f}`:
/// `q^{Σ λ′_i²} · ∏_i ∏_{j ≤ m_i} (1 − q^{−j})`. Here `λ′` is the conjugate partition, and `m_i`
/// parts of `λ` equal `i`.
fn primary_centraliser(lambda: &[usize], q: u64) -> u64 {
    let mut order = 1;
    for i in 1..=lambda[0] {
        let conjugate_part = lambda.iter().filter(|&&part| part >= i).count() as u32;
        order *= q.pow(conjugate_part.pow(2));
    }
    for equal_parts in lambda.chunk_by(|a, b| a == b) {
        for j in 1..=equal_parts.len() as u32 {
            order = order / q.pow(j) * (q.pow(j) - 1);
        }
    }
    order
}

/// The block-diagonal matrix of companion matrices.
fn companions(blocks: &[Coefficients], m: usize, p: usize) -> Matrix {
    let mut columns = vec![vec![0; m]; m];
    let mut start = 0;
    for f in blocks {
        // Each basis vector of the block goes to the next, and the last to `−Σ f_i e_i`.
        let degree = f.len() - 1;
        let last = start + degree - 1;
        for i in start..last {
            columns[i][i + 1] = 1;
        }
        for (i, &coefficient) in f[..degree].iter().enumerate() {
            columns[last][start + i] = (p - coefficient) % p;
        }
        start += degree;
    }
    columns
}

/// The monic irreducible polynomials of degree at most `m`, by a sieve.
fn irreducibles(m: usize, p: usize) -> Vec<Coefficients> {
    let mut found: Vec<Coefficients> = Vec::new();
    for degree in 1..=m {
        let mut reducible = Vec::new();
        for f in &found {
            let degree_of_f = f.len() - 1;
            for g in monic(degree - degree_of_f, p) {
                reducible.push(multiply(f, &g, p));
            }
        }
        found.extend(
            monic(degree, p)
                .into_iter()
                .filter(|f| !reducible.contains(f)),
        );
    }
    found
}

/// Every monic polynomial of the degree.
fn monic(degree: usize, p: usize) -> Vec<Coefficients> {
    let mut candidates = vec![(0..p).collect::<Vec<usize>>(); degree];
    candidates.push(vec![1]);
    choices(candidates)
}

fn power(f: &[usize], exponent: usize, p: usize) -> Coefficients {
    (0..exponent).fold(vec![1], |power, _| multiply(&power, f, p))
}

fn multiply(f: &[usize], g: &[usize], p: usize) -> Coefficients {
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
