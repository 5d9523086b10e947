//! The central factor `C`: the abelian group on `σ: x ↦ x*x` and `u`, with only the relations that
//! a structure and its laws impose.

use crate::algebra::cayley::Cayley;
use crate::algebra::subgroup::Subgroup;
use crate::integer::gcd;
use num_integer::lcm;
use std::fmt;

/// `C`, by the orders of two cyclic groups, the second dividing the first. `Z` has the order 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Centre([usize; 2]);

impl Centre {
    pub const TRIVIAL: Self = Self([1, 1]);

    /// `Z_m ⊕ Z_n`, which is `Z_lcm ⊕ Z_gcd`.
    pub(super) fn new(m: usize, n: usize) -> Self {
        Self([lcm(m, n), gcd(m, n)])
    }

    /// The orders of the factors that are not trivial.
    pub fn factors(self) -> impl Iterator<Item = usize> {
        self.0.into_iter().filter(|&order| order != 1)
    }

    pub fn rank(self) -> usize {
        self.factors().count()
    }

    /// 0 if it is infinite.
    pub fn exponent(self) -> usize {
        self.0[0]
    }

    /// `C / mC`.
    pub fn modulo(self, m: usize) -> Self {
        Self(self.0.map(|order| gcd(order, m)))
    }

    /// `|Hom(C, S)|`: the generator of each factor may go to any element that its order kills.
    pub fn homomorphisms(self, group: &Cayley, target: Subgroup) -> usize {
        let mut count = 1;
        for order in self.factors() {
            let images = target.elements().filter(|&x| group.times(order, x) == 0);
            count *= images.count();
        }
        count
    }

    /// Reads `ZxZ2`.
    pub fn parse(text: &str) -> Option<Self> {
        let (first, second) = text.split_once('x').unwrap_or((text, "Z1"));
        Some(Self::new(parse_cyclic(first)?, parse_cyclic(second)?))
    }
}

/// The order of the group that is written `Z` or `Z2`.
fn parse_cyclic(name: &str) -> Option<usize> {
    match name.strip_prefix('Z')? {
        "" => Some(0),
        digits => digits.parse::<u16>().ok().map(usize::from),
    }
}

fn write_cyclic(f: &mut fmt::Formatter, order: usize) -> fmt::Result {
    match order {
        0 => f.write_str("Z"),
        _ => write!(f, "Z{order}"),
    }
}

impl fmt::Display for Centre {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [first, second] = self.0;
        write_cyclic(f, first)?;
        if second != 1 {
            f.write_str("x")?;
            write_cyclic(f, second)?;
        }
        Ok(())
    }
}
