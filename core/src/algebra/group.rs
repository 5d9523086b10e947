//! Finite abelian groups up to isomorphism.

use crate::error::{quoted, refuse};
use crate::integer::{choices, factorise, partitions, valuation};
use crate::memo::Memo;
use crate::{Error, Result};
use std::cmp::{Ordering, Reverse};
use std::fmt;
use std::str::FromStr;

/// The largest order of a [`Group`].
pub(crate) const MAX_ORDER: usize = 4096;
const MAX_RANK: usize = MAX_ORDER.ilog2() as usize;

/// A finite abelian group of order at most 4,096, up to isomorphism.
///
/// It prints as its invariant factors, largest first (`Z6xZ2`), and parses from any factorisation
/// (`z2xZ3xZ2`). Larger groups sort first, and groups of one order by their factors.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Group {
    order: u16,
    rank: u8,
    /// Those past the rank are 1.
    factors: [u16; MAX_RANK],
}

impl Group {
    pub(crate) const TRIVIAL: Self = Self {
        order: 1,
        rank: 0,
        factors: [1; MAX_RANK],
    };

    /// The product of cyclic groups, whose order must be within the limit.
    pub(crate) fn product(orders: impl IntoIterator<Item = usize>) -> Self {
        let mut group = Self::TRIVIAL;
        for order in orders {
            let mut carry = order as u16;
            group.order *= carry;
            // Z_a × Z_b = Z_lcm × Z_gcd. The lcm stays, and the gcd goes on to the next factor.
            for factor in &mut group.factors {
                if carry == 1 {
                    break;
                }
                let (gcd, lcm) = num_integer::Integer::gcd_lcm(factor, &carry);
                *factor = lcm;
                carry = gcd;
            }
        }
        let nontrivial = group.factors.iter().take_while(|&&factor| factor > 1);
        group.rank = nontrivial.count() as u8;
        group
    }

    /// The product of cyclic groups with its factors kept as they are, so that a user's coordinates
    /// hold. Only its [`Cayley`](super::cayley::Cayley) table and its name mean anything.
    pub(crate) fn as_written(name: &str) -> Result<Self> {
        let orders = cyclic_factors(name)?;
        Ok(Self::unsorted(
            orders.into_iter().filter(|&order| order > 1),
        ))
    }

    /// The product with both groups' factors kept as they are, like
    /// [`as_written`](Self::as_written).
    pub(crate) fn followed_by(&self, other: &Self) -> Self {
        Self::unsorted(self.factors().chain(other.factors()))
    }

    fn unsorted(orders: impl Iterator<Item = usize>) -> Self {
        let mut group = Self::TRIVIAL;
        for order in orders {
            group.factors[group.rank()] = order as u16;
            group.order *= order as u16;
            group.rank += 1;
        }
        group
    }

    /// The number of elements.
    pub fn order(&self) -> usize {
        self.order.into()
    }

    /// The invariant factors: each is above 1, and divides the one before it.
    pub fn factors(&self) -> impl ExactSizeIterator<Item = usize> + Clone + '_ {
        self.factors[..self.rank()]
            .iter()
            .map(|&factor| factor.into())
    }

    /// The order of a cyclic factor; 1 past the rank.
    pub(crate) fn factor(&self, i: usize) -> usize {
        self.factors[i].into()
    }

    pub(crate) fn rank(&self) -> usize {
        self.rank.into()
    }

    pub(crate) fn exponent(&self) -> usize {
        self.factor(0)
    }

    /// The direct product.
    pub(crate) fn times(&self, other: &Self) -> Self {
        Self::product(self.factors().chain(other.factors()))
    }

    /// Whether it maps onto the other: each invariant factor is a multiple of the other's.
    pub(crate) fn has_quotient(&self, other: &Self) -> bool {
        (0..other.rank()).all(|i| self.factor(i).is_multiple_of(other.factor(i)))
    }

    /// The Sylow `p`-subgroup.
    pub(crate) fn primary_part(&self, p: usize) -> Self {
        Self::product(self.factors().map(|factor| p.pow(valuation(factor, p))))
    }

    /// The groups of a prime-power order `q` that are quotients of a product of cyclic groups,
    /// whose orders divide `q`.
    pub(crate) fn quotients(q: usize, mut orders: Vec<usize>) -> Vec<Self> {
        orders.sort_unstable_by_key(|&order| Reverse(order));
        let is_quotient = |a: &Self| {
            a.rank() <= orders.len() && a.factors().zip(&orders).all(|(own, &most)| own <= most)
        };
        Self::all(q).iter().copied().filter(is_quotient).collect()
    }

    /// Every group of the order, sorted.
    pub(crate) fn all(order: usize) -> &'static [Self] {
        static GROUPS: Memo<usize, Vec<Group>> = Memo::new();
        GROUPS.get(order, || {
            let by_prime = factorise(order)
                .into_iter()
                .map(|(p, e)| Self::all_primary(p, e));
            let mut groups = Vec::new();
            for primary_parts in choices(by_prime) {
                groups.push(Self::product(primary_parts.iter().flat_map(Self::factors)));
            }
            groups.sort();
            groups
        })
    }

    /// The groups of the order `p^e`: one for each partition of `e`.
    fn all_primary(p: usize, e: u32) -> Vec<Self> {
        let of_type = |parts: Vec<usize>| Self::product(parts.iter().map(|&a| p.pow(a as u32)));
        partitions(e as usize).into_iter().map(of_type).collect()
    }
}

/// The orders of the cyclic factors in a name such as `Z2xZ3`, as written.
fn cyclic_factors(name: &str) -> Result<Vec<usize>> {
    let mut order: usize = 1;
    let mut factors = Vec::new();
    for part in name.split(['x', 'X', '×']) {
        let Some(factor) = cyclic_order(part) else {
            refuse!(
                "{} is not an abelian group: write one as Z4 or Z6xZ2",
                quoted(name)
            );
        };
        order = order.saturating_mul(factor);
        if order > MAX_ORDER {
            refuse!(
                "the group {} is past the limit of {MAX_ORDER} elements",
                quoted(name)
            );
        }
        factors.push(factor);
    }
    Ok(factors)
}

/// The order of the group that is written `Z4`, `z4` or `Z_4`.
fn cyclic_order(name: &str) -> Option<usize> {
    let subscript = name.trim().strip_prefix(['Z', 'z'])?;
    let digits = subscript.strip_prefix('_').unwrap_or(subscript);
    digits.parse().ok().filter(|&order| order > 0)
}

impl FromStr for Group {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        cyclic_factors(name).map(Self::product)
    }
}

impl fmt::Display for Group {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Z{}", self.exponent())?;
        for factor in self.factors().skip(1) {
            write!(f, "xZ{factor}")?;
        }
        Ok(())
    }
}

impl fmt::Debug for Group {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Ord for Group {
    fn cmp(&self, other: &Self) -> Ordering {
        let larger_first = other.order.cmp(&self.order);
        larger_first.then_with(|| self.factors.cmp(&other.factors))
    }
}

impl PartialOrd for Group {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn group_numbers_are_a000688() {
        let counts: Vec<_> = [1, 2, 4, 8, 12, 16, 36, 64, 72]
            .map(|n| Group::all(n).len())
            .into();
        assert_eq!(counts, [1, 1, 2, 3, 2, 5, 4, 11, 6]);
    }

    #[test]
    fn any_factorisation_gives_the_invariant_factors() {
        for (name, normal) in [
            ("z2 X Z3xZ2", "Z6xZ2"),
            ("Z1xZ1", "Z1"),
            ("Z2xZ4xZ9xZ3", "Z36xZ6"),
        ] {
            assert_eq!(name.parse::<Group>().unwrap().to_string(), normal);
        }
        for name in ["", "Z0", "S3", "Z2x", "Z4097", "Z99999999999xZ99999999999"] {
            assert!(name.parse::<Group>().is_err(), "{name}");
        }
    }
}
