//! Ideals of `Z[s]` in which `t = 1 − s` cancels, each by its reduced Gröbner basis.

use super::cayley::{Cayley, Element, Map};
use super::polynomial::{Polynomial, modulo};
use crate::memo::Memo;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use std::cmp::Ordering;
use std::fmt;

/// No law or class gives a generator of a higher degree.
const MOST_DEGREE: usize = crate::MAX_SIZE;

/// An ideal `J`. Equal ideals are one copy, and print alike: `(s - 2)`, `(4, s^2 + 2)` or `(0)`.
#[derive(Clone, Copy)]
pub(crate) struct Ideal(&'static Basis);

struct Basis {
    text: String,
    generators: Vec<Polynomial>,
    /// `a + s·h(s)`: a member whose constant `a ≥ 0` divides all the others'.
    pivot: Polynomial,
    /// Generators of `J : s`.
    colon: Vec<Polynomial>,
}

static IDEALS: Memo<String, Basis> = Memo::new();

impl Ideal {
    /// The ideal that polynomials in `s` generate, once `t` is invertible.
    pub fn new(generators: &[Polynomial]) -> Self {
        Self::of_saturated(&reflected(&saturated(&reflected(generators))))
    }

    fn of_saturated(generators: &[Polynomial]) -> Self {
        let generators = Echelon::of(generators).basis();
        let texts: Vec<String> = generators.iter().map(Polynomial::to_string).collect();
        let text = format!(
            "({})",
            if texts.is_empty() {
                "0".to_owned()
            } else {
                texts.join(", ")
            }
        );
        Self(IDEALS.get(text.clone(), || {
            let (pivot, colon) = divide_by_variable(&generators);
            Basis {
                text,
                generators,
                pivot,
                colon,
            }
        }))
    }

    pub fn zero() -> Self {
        Self::of_saturated(&[])
    }

    /// `(s^e)`.
    pub fn power_of_s(e: usize) -> Self {
        Self::of_saturated(&[Polynomial::new((0..=e).map(|degree| u8::from(degree == e)))])
    }

    /// `(1 + t + … + t^{n−1})`.
    pub fn cyclotomic(n: usize) -> Self {
        Self::of_saturated(&[Polynomial::new(vec![1; n]).reflected()])
    }

    /// Reads the text that an ideal prints as, and no other.
    pub fn parse(text: &str) -> Option<Self> {
        if let Some(known) = IDEALS.known(text) {
            return Some(Self(known));
        }
        let list = text.strip_prefix('(')?.strip_suffix(')')?.split(", ");
        let generators: Vec<Polynomial> = list
            .map(|f| Polynomial::parse(f, MOST_DEGREE))
            .collect::<Option<_>>()?;
        Some(Self::new(&generators)).filter(|ideal| ideal.0.text == text)
    }

    pub fn is_zero(self) -> bool {
        self.0.generators.is_empty()
    }

    pub fn plus(self, other: Self) -> Self {
        static SUMS: Memo<(Ideal, Ideal), Ideal> = Memo::new();
        *SUMS.get((self, other), || {
            Self::new(&[self.0.generators.as_slice(), &other.0.generators].concat())
        })
    }

    /// The ideal once `s` is invertible too, as on a latin quandle.
    pub fn cancelling_s(self) -> Self {
        Self::of_saturated(&saturated(&self.0.generators))
    }

    /// `a mod m`, where `a` generates the values of the ideal at `s = 0`.
    pub fn constant_modulo(self, m: usize) -> usize {
        modulo(self.0.pivot.coefficient(0), m)
    }

    /// `a`, if it is below `2^32`.
    pub fn small_constant(self) -> Option<usize> {
        u32::try_from(self.0.pivot.coefficient(0))
            .ok()
            .map(|a| a as usize)
    }

    /// Whether `a = 1`, so that it kills no group on which `s` is nilpotent, but 0.
    pub fn is_prime_to_s(self) -> bool {
        self.0.pivot.coefficient(0).is_one()
    }

    /// `h(s)` on a group, where `a + s·h(s)` lies in the ideal.
    pub fn slope(self, group: &Cayley, s: &[Element]) -> Map {
        self.0.pivot.over_variable().at(group, s)
    }

    pub fn kills(self, group: &Cayley, s: &[Element]) -> bool {
        all_vanish(&self.0.generators, group, s)
    }

    /// Whether `J : s` kills the group, as it must kill `D / ker s` if `J` kills `D`.
    pub fn colon_kills(self, group: &Cayley, s: &[Element]) -> bool {
        all_vanish(&self.0.colon, group, s)
    }

    /// Whether `J : s` can kill a group other than 0 on which `s` is nilpotent.
    pub fn colon_meets_s(self) -> bool {
        !self
            .0
            .colon
            .iter()
            .fold(BigInt::ZERO, |a, f| a.gcd(f.coefficient(0)))
            .is_one()
    }
}

fn all_vanish(polynomials: &[Polynomial], group: &Cayley, s: &[Element]) -> bool {
    polynomials
        .iter()
        .all(|f| f.at(group, s).iter().all(|&image| image == 0))
}

fn reflected(polynomials: &[Polynomial]) -> Vec<Polynomial> {
    polynomials.iter().map(Polynomial::reflected).collect()
}

/// Changes two polynomials, and not their span, so that the second has no term of this degree.
fn eliminate(pivot: &mut Polynomial, other: &mut Polynomial, degree: usize) {
    let (a, b) = (pivot.coefficient(degree), other.coefficient(degree));
    if b.is_zero() {
        return;
    }
    // x·a + y·b = gcd
    let bezout = a.extended_gcd(b);
    let mut combined = pivot.scaled(&bezout.x);
    combined.subtract(&-bezout.y, other);
    let (a, b) = (a / &bezout.gcd, b / &bezout.gcd);
    *other = other.scaled(&a);
    other.subtract(&b, pivot);
    *pivot = combined;
}

/// A member of the ideal with the least positive constant, or 0; and generators of `J : x`.
fn divide_by_variable(generators: &[Polynomial]) -> (Polynomial, Vec<Polynomial>) {
    let (mut pivot, mut colon) = (Polynomial::default(), generators.to_vec());
    for generator in generators {
        let mut rest = generator.clone();
        eliminate(&mut pivot, &mut rest, 0);
        colon.push(rest.over_variable());
    }
    (pivot, colon)
}

/// The basis of `J : x^∞`.
fn saturated(generators: &[Polynomial]) -> Vec<Polynomial> {
    let mut basis = Echelon::of(generators).basis();
    loop {
        let larger = Echelon::of(&divide_by_variable(&basis).1).basis();
        if larger == basis {
            return basis;
        }
        basis = larger;
    }
}

/// The members of an ideal up to some degree, as a lattice in Hermite form: at each degree, one with the least
/// positive leading coefficient, or 0.
struct Echelon(Vec<Polynomial>);

impl Echelon {
    fn of(generators: &[Polynomial]) -> Self {
        // A member of the least degree bounds every coefficient from the start.
        let nonzero = generators.iter().filter(|f| f.degree().is_some()).cloned();
        let lowest = nonzero.reduce(|f, g| f.last_subresultant(&g));
        Self::spanned_by(&[lowest.as_slice(), generators].concat())
    }

    fn spanned_by(generators: &[Polynomial]) -> Self {
        let degrees = generators
            .iter()
            .filter_map(Polynomial::degree)
            .max()
            .map_or(0, |top| top + 1);
        let mut echelon = Self(vec![Polynomial::default(); degrees]);
        let mut open = generators.to_vec();
        // The lowest goes first: it reduces all that follow, which keeps their coefficients short.
        while let Some(lowest) = (0..open.len()).min_by_key(|&i| open[i].degree()) {
            let mut f = open.swap_remove(lowest);
            echelon.reduce(&mut f, degrees);
            let Some(degree) = f.degree() else { continue };
            let mut row = std::mem::take(&mut echelon.0[degree]);
            eliminate(&mut row, &mut f, degree);
            echelon.reduce(&mut row, degree);
            debug_assert!(row.coefficient(degree).is_positive());
            if degree + 1 < degrees {
                open.push(row.times_variable());
            }
            echelon.0[degree] = row;
            open.push(f);
        }
        echelon
    }

    /// Brings each coefficient under the degree `below` within half of that row's leading one.
    fn reduce(&self, f: &mut Polynomial, below: usize) {
        for (degree, row) in self.0[..below].iter().enumerate().rev() {
            let leading = row.coefficient(degree);
            if !leading.is_zero() {
                let half = (leading - 1) / 2;
                let times = BigInt::div_floor(&(f.coefficient(degree) + half), leading);
                f.subtract(&times, row);
            }
        }
    }

    /// The rows where the leading coefficient falls, reduced.
    fn basis(&self) -> Vec<Polynomial> {
        let (mut basis, mut last) = (Vec::new(), &BigInt::ZERO);
        for (degree, row) in self.0.iter().enumerate() {
            if row.coefficient(degree) != last {
                last = row.coefficient(degree);
                let mut generator = row.clone();
                self.reduce(&mut generator, degree);
                basis.push(generator);
            }
        }
        basis
    }
}

impl PartialEq for Ideal {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Ideal {}

impl std::hash::Hash for Ideal {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

impl Ord for Ideal {
    fn cmp(&self, other: &Self) -> Ordering {
        (!self.is_zero(), &self.0.text).cmp(&(!other.is_zero(), &other.0.text))
    }
}

impl PartialOrd for Ideal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Ideal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0.text)
    }
}

impl fmt::Debug for Ideal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::group::Group;
    use rand::prelude::*;

    #[test]
    fn other_generators_of_an_ideal_give_the_same_text_and_kill_the_same_modules() {
        let (mut rng, mut killed, one) = (StdRng::seed_from_u64(1), 0, BigInt::one());
        for _ in 0..300 {
            let mut random =
                || Polynomial::new((0..rng.random_range(1..6)).map(|_| rng.random_range(-6..7)));
            let generators = [random(), random()];
            let ideal = Ideal::new(&generators);
            assert_eq!(
                Echelon::of(&generators).basis(),
                Echelon::spanned_by(&generators).basis()
            );
            let [mut f, mut g] = generators.clone();
            f.subtract(&3.into(), &g.times_variable());
            g.subtract(&(-2).into(), &f);
            g.subtract(&one, &g.times_variable());
            assert_eq!(Ideal::new(&[g, f]), ideal);
            let texts = ideal
                .0
                .generators
                .iter()
                .map(|f| Polynomial::parse(&f.to_string(), 9).unwrap());
            assert!(texts.eq(ideal.0.generators.iter().cloned()));
            for group in (2..=9).flat_map(Group::all).map(|&group| Cayley::of(group)) {
                for class in crate::algebra::automorphism::classes(group.group) {
                    let s = group.one_minus(&class.map);
                    assert_eq!(
                        ideal.kills(group, &s),
                        all_vanish(&generators, group, &s),
                        "{ideal}"
                    );
                    killed += usize::from(ideal.kills(group, &s));
                }
            }
        }
        assert!(killed > 300, "{killed}");
    }

    #[test]
    fn a_subresultant_adds_nothing_to_the_ideal_where_degrees_drop_by_several() {
        let mut rng = StdRng::seed_from_u64(2);
        for _ in 0..300 {
            let mut sparse = || {
                let length = rng.random_range(2..10);
                Polynomial::new(
                    (0..length).map(|_| rng.random_range(-4..5) * rng.random_range(0..2)),
                )
            };
            let generators = [sparse(), sparse(), sparse()];
            for some in [&generators[..2], &generators] {
                assert_eq!(Echelon::of(some).basis(), Echelon::spanned_by(some).basis());
            }
        }
    }

    #[test]
    fn only_a_reduced_basis_parses() {
        assert_eq!(Ideal::parse("(s - 2)"), Some(Ideal::cyclotomic(2)));
        assert_eq!(
            Ideal::cyclotomic(4).plus(Ideal::power_of_s(2)).to_string(),
            "(8, 2s + 4, s^2)"
        );
        for text in [
            "", "()", "(2 - s)", "(s - 1)", "(s^999)", "(s^)", "(s, s)", "(x)",
        ] {
            assert_eq!(Ideal::parse(text), None, "{text}");
        }
    }
}
