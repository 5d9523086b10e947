//! Ideals of `Z[s]` in which `t = 1 − s` cancels.
//!
//! A set of laws comes to such an ideal `J` (Theorem 2 of `docs/method.md`). It is kept as its
//! reduced Gröbner basis, which `groebner` finds, so equivalent laws give one ideal. The sums need
//! two things of it (Lemma 7): a member `a + s·η(s)` with the least constant, and `J : s`.

use super::cayley::{Cayley, Element, Map};
use super::groebner::{divide_by_variable, reduced_basis, saturated};
use super::polynomial::{Polynomial, modulo};
use crate::memo::Memo;
use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::One;
use std::cmp::Ordering;
use std::fmt;

/// No law or class gives a generator of a higher degree.
const MOST_DEGREE: usize = crate::MAX_SIZE;

/// An ideal `J`. Equal ideals are one copy, and print alike: `(s - 2)`, `(4, s^2 + 2)` or `(0)`.
#[derive(Clone, Copy)]
pub(crate) struct Ideal {
    basis: &'static IdealBasis,
}

struct IdealBasis {
    text: String,
    generators: Vec<Polynomial>,
    /// `a + s·η(s)`: a member whose constant `a ≥ 0` divides all the others'.
    pivot: Polynomial,
    /// Generators of `J : s`.
    colon: Vec<Polynomial>,
}

/// By their texts.
static IDEALS: Memo<String, IdealBasis> = Memo::new();

impl Ideal {
    /// The ideal that polynomials in `s` generate, once `t` is invertible.
    pub fn new(generators: &[Polynomial]) -> Self {
        let in_t = reflected(generators);
        let in_s = reflected(&saturated(&in_t));
        Self::of_saturated(&in_s)
    }

    /// For generators of an ideal in which `t` already cancels.
    fn of_saturated(generators: &[Polynomial]) -> Self {
        let generators = reduced_basis(generators);
        let text = if generators.is_empty() {
            "(0)".to_owned()
        } else {
            format!("({})", generators.iter().format(", "))
        };
        let basis = IDEALS.get(text.clone(), || {
            let division = divide_by_variable(&generators);
            IdealBasis {
                text,
                generators,
                pivot: division.pivot,
                colon: division.colon,
            }
        });
        Self { basis }
    }

    pub fn zero() -> Self {
        Self::of_saturated(&[])
    }

    /// `(s^e)`.
    pub fn power_of_s(e: usize) -> Self {
        let coefficients = (0..=e).map(|degree| u8::from(degree == e));
        Self::of_saturated(&[Polynomial::new(coefficients)])
    }

    /// `(1 + t + … + t^{n−1})`.
    pub fn cyclotomic(n: usize) -> Self {
        Self::of_saturated(&[Polynomial::new(vec![1; n]).reflected()])
    }

    /// Reads the text that an ideal prints as, and no other.
    pub fn parse(text: &str) -> Option<Self> {
        if let Some(basis) = IDEALS.known(text) {
            return Some(Self { basis });
        }
        let list = text.strip_prefix('(')?.strip_suffix(')')?;
        let mut generators = Vec::new();
        for generator in list.split(", ") {
            generators.push(Polynomial::parse(generator, MOST_DEGREE)?);
        }
        let ideal = Self::new(&generators);
        (ideal.basis.text == text).then_some(ideal)
    }

    pub fn is_zero(self) -> bool {
        self.basis.generators.is_empty()
    }

    /// The ideal that the two generate.
    pub fn plus(self, other: Self) -> Self {
        static SUMS: Memo<(Ideal, Ideal), Ideal> = Memo::new();
        *SUMS.get((self, other), || {
            Self::new(&[self.basis.generators.as_slice(), &other.basis.generators].concat())
        })
    }

    /// The ideal once `s` is invertible too, as on a latin quandle.
    pub fn cancelling_s(self) -> Self {
        Self::of_saturated(&saturated(&self.basis.generators))
    }

    /// `a mod m`, where `a` generates the values of the ideal at `s = 0`.
    pub fn constant_modulo(self, m: usize) -> usize {
        modulo(self.basis.pivot.coefficient(0), m)
    }

    /// `a`, if it is below `2^32`.
    pub fn small_constant(self) -> Option<usize> {
        let a = u32::try_from(self.basis.pivot.coefficient(0)).ok()?;
        Some(a as usize)
    }

    /// Whether `a = 1`, so that it kills no group on which `s` is nilpotent, but 0.
    pub fn is_prime_to_s(self) -> bool {
        self.basis.pivot.coefficient(0).is_one()
    }

    /// `η(s)` on a group, where `a + s·η(s)` lies in the ideal.
    pub fn slope(self, group: &Cayley, s: &[Element]) -> Map {
        self.basis.pivot.over_variable().at(group, s)
    }

    pub fn kills(self, group: &Cayley, s: &[Element]) -> bool {
        all_vanish(&self.basis.generators, group, s)
    }

    /// Whether `J : s` kills the group, as it must kill `D / ker s` if `J` kills `D`.
    pub fn colon_kills(self, group: &Cayley, s: &[Element]) -> bool {
        all_vanish(&self.basis.colon, group, s)
    }

    /// Whether `J : s` can kill a group other than 0 on which `s` is nilpotent.
    pub fn colon_meets_s(self) -> bool {
        let constants = self.basis.colon.iter().map(|f| f.coefficient(0));
        let common_divisor = constants.fold(BigInt::ZERO, |gcd, constant| gcd.gcd(constant));
        !common_divisor.is_one()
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

impl PartialEq for Ideal {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.basis, other.basis)
    }
}

impl Eq for Ideal {}

impl std::hash::Hash for Ideal {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.basis, state);
    }
}

impl Ord for Ideal {
    fn cmp(&self, other: &Self) -> Ordering {
        let zero_first = other.is_zero().cmp(&self.is_zero());
        zero_first.then_with(|| self.basis.text.cmp(&other.basis.text))
    }
}

impl PartialOrd for Ideal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Ideal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.basis.text)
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
    use crate::algebra::groebner::Echelon;
    use crate::algebra::group::Group;
    use rand::prelude::*;

    #[test]
    fn other_generators_of_an_ideal_give_the_same_text_and_kill_the_same_modules() {
        let mut rng = StdRng::seed_from_u64(1);
        let mut killed = 0;
        let one = BigInt::one();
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
                .basis
                .generators
                .iter()
                .map(|f| Polynomial::parse(&f.to_string(), 9).unwrap());
            assert!(texts.eq(ideal.basis.generators.iter().cloned()));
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
