//! Reduced Gröbner bases of ideals of `Z[x]`, and division of an ideal by `x`.
//!
//! The members of an ideal, up to the highest degree of a generator, form a lattice that is closed
//! under multiplying by `x` as far as the degrees allow. Its Hermite form has one row for each
//! degree. The rows at which the leading coefficient falls are the Gröbner basis.

use super::polynomial::Polynomial;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

/// The reduced Gröbner basis, the lowest degree first. It depends only on the ideal.
pub(super) fn reduced_basis(generators: &[Polynomial]) -> Vec<Polynomial> {
    Echelon::of(generators).basis()
}

/// An ideal `J`, split at its constant terms.
pub(super) struct Division {
    /// A member whose constant divides all the others'; 0 if they are all 0.
    pub pivot: Polynomial,
    /// Generators of `J : x`, the `f` with `x·f` in `J`.
    pub colon: Vec<Polynomial>,
}

pub(super) fn divide_by_variable(generators: &[Polynomial]) -> Division {
    let mut pivot = Polynomial::default();
    // `J` lies in `J : x`. What is new comes from the combinations with no constant.
    let mut colon = generators.to_vec();
    for generator in generators {
        let mut without_constant = generator.clone();
        eliminate(&mut pivot, &mut without_constant, 0);
        colon.push(without_constant.over_variable());
    }
    Division { pivot, colon }
}

/// The basis of `J : x^∞`, in which `x` cancels.
pub(super) fn saturated(generators: &[Polynomial]) -> Vec<Polynomial> {
    let mut basis = reduced_basis(generators);
    // `Z[x]` is noetherian, so the ideal stops growing.
    loop {
        let larger = reduced_basis(&divide_by_variable(&basis).colon);
        if larger == basis {
            return basis;
        }
        basis = larger;
    }
}

/// Changes two polynomials, and not their span, so that the second has no term of this degree.
fn eliminate(pivot: &mut Polynomial, other: &mut Polynomial, degree: usize) {
    let a = pivot.coefficient(degree);
    let b = other.coefficient(degree);
    if b.is_zero() {
        return;
    }
    // With x·a + y·b = gcd, the matrix with the rows (x, y) and (−b/gcd, a/gcd) has determinant 1.
    let bezout = a.extended_gcd(b);
    let mut new_pivot = pivot.scaled(&bezout.x);
    new_pivot.subtract(&-bezout.y, other);
    let mut new_other = other.scaled(&(a / &bezout.gcd));
    new_other.subtract(&(b / &bezout.gcd), pivot);
    debug_assert!(new_other.coefficient(degree).is_zero());
    *pivot = new_pivot;
    *other = new_other;
}

/// The members of an ideal up to some degree, as a lattice in Hermite form.
pub(super) struct Echelon {
    /// At each degree, a member with the least positive leading coefficient, or 0.
    rows: Vec<Polynomial>,
}

impl Echelon {
    pub fn of(generators: &[Polynomial]) -> Self {
        // A member of the least degree bounds every coefficient from the start.
        let nonzero = generators.iter().filter(|f| !f.is_zero()).cloned();
        let lowest = nonzero.reduce(|f, g| f.last_subresultant(&g));
        Self::spanned_by(&[lowest.as_slice(), generators].concat())
    }

    /// The same without that help, so that its coefficients may grow long on the way.
    pub fn spanned_by(generators: &[Polynomial]) -> Self {
        let highest = generators.iter().filter_map(Polynomial::degree).max();
        let degrees = highest.map_or(0, |highest| highest + 1);
        let mut echelon = Self {
            rows: vec![Polynomial::default(); degrees],
        };
        // The members that the rows may not yet span.
        let mut open = generators.to_vec();
        // The lowest goes first: it reduces all that follow, which keeps their coefficients short.
        while let Some(lowest) = (0..open.len()).min_by_key(|&i| open[i].degree()) {
            let mut f = open.swap_remove(lowest);
            echelon.reduce(&mut f, degrees);
            let Some(degree) = f.degree() else { continue };
            // The row does not divide `f`, so together they give a row with a smaller leading
            // coefficient, and leave a member of a lower degree.
            let mut row = std::mem::take(&mut echelon.rows[degree]);
            eliminate(&mut row, &mut f, degree);
            echelon.reduce(&mut row, degree);
            debug_assert!(row.coefficient(degree).is_positive());
            if degree + 1 < degrees {
                open.push(row.times_variable());
            }
            echelon.rows[degree] = row;
            open.push(f);
        }
        echelon
    }

    /// Brings each coefficient under the degree `below` within half of that row's leading one.
    fn reduce(&self, f: &mut Polynomial, below: usize) {
        for (degree, row) in self.rows[..below].iter().enumerate().rev() {
            let leading = row.coefficient(degree);
            if !leading.is_zero() {
                let half = (leading - 1) / 2;
                let nearest_quotient = BigInt::div_floor(&(f.coefficient(degree) + half), leading);
                f.subtract(&nearest_quotient, row);
            }
        }
    }

    /// The rows where the leading coefficient falls, reduced.
    pub fn basis(&self) -> Vec<Polynomial> {
        let mut basis = Vec::new();
        let mut last_leading = &BigInt::ZERO;
        for (degree, row) in self.rows.iter().enumerate() {
            if row.coefficient(degree) != last_leading {
                last_leading = row.coefficient(degree);
                let mut generator = row.clone();
                self.reduce(&mut generator, degree);
                basis.push(generator);
            }
        }
        basis
    }
}
