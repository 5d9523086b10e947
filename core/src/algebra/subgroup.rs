//! Subgroup lattices of groups with at most 128 elements, and their Möbius functions.

use super::cayley::{Cayley, Element, at};
use super::group::Group;
use crate::memo::Memo;
use rustc_hash::FxHashSet;

/// A set of elements, a bit for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Subgroup(u128);

impl Subgroup {
    pub const ZERO: Self = Self(1);

    pub fn image(map: &[Element]) -> Self {
        Self(map.iter().fold(0, |bits, &y| bits | 1 << y))
    }

    pub fn kernel(map: &[Element]) -> Self {
        Self(map.iter().enumerate().fold(0, |bits, (x, &y)| bits | u128::from(y == 0) << x))
    }

    pub fn order(self) -> usize {
        self.0.count_ones() as usize
    }

    pub fn has(self, x: Element) -> bool {
        self.0 >> x & 1 == 1
    }

    pub fn contains(self, other: Self) -> bool {
        other.0 & !self.0 == 0
    }

    pub fn meet(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub fn elements(self) -> impl Iterator<Item = Element> {
        let rest = |bits: &u128| Some(bits & (bits - 1)).filter(|&rest| rest != 0);
        std::iter::successors(Some(self.0), rest).map(|bits| bits.trailing_zeros() as Element)
    }

    /// The subgroup that this one generates with `x`.
    pub fn with(self, group: &Cayley, x: Element) -> Self {
        let mut bits = self.0;
        let mut multiple = x;
        while !self.has(multiple) {
            bits = self.elements().fold(bits, |bits, y| bits | 1 << group.add(y, multiple));
            multiple = group.add(multiple, x);
        }
        Self(bits)
    }

    pub fn is_invariant(self, map: &[Element]) -> bool {
        self.elements().all(|x| self.has(at(map, x)))
    }

    /// Every subgroup, smallest first.
    pub fn all(group: Group) -> &'static [Self] {
        static LATTICES: Memo<Group, Vec<Subgroup>> = Memo::new();
        LATTICES.get(group, || {
            let table = Cayley::of(group);
            let mut all = vec![Self::ZERO];
            let mut seen = FxHashSet::default();
            let mut next = 0;
            while let Some(&subgroup) = all.get(next) {
                let larger = table.elements().filter(|&x| !subgroup.has(x)).map(|x| subgroup.with(table, x));
                all.extend(larger.filter(|&larger| seen.insert(larger)));
                next += 1;
            }
            all.sort_by_key(|&subgroup| (subgroup.order(), subgroup));
            all
        })
    }
}

/// The `ψ`-invariant subgroups `S` with `μ(S, A) ≠ 0` in their lattice, and that value.
pub(crate) fn moebius_to_top(group: Group, psi: &[Element]) -> Vec<(Subgroup, i64)> {
    let lattice = Subgroup::all(group).iter().rev().filter(|s| s.is_invariant(psi));
    moebius(lattice, |earlier, later| earlier.contains(later))
}

/// The `α`-invariant subgroups `K` of `within` with `μ(0, K) ≠ 0` in their lattice, and that value.
pub(crate) fn moebius_from_zero(group: Group, alpha: &[Element], within: Subgroup) -> Vec<(Subgroup, i64)> {
    let lattice = Subgroup::all(group).iter().filter(|&&k| within.contains(k) && k.is_invariant(alpha));
    moebius(lattice, |earlier, later| later.contains(earlier))
}

/// The Möbius function from the first entry of a lattice that is listed along its order.
fn moebius<'a>(
    lattice: impl Iterator<Item = &'a Subgroup>,
    precedes: impl Fn(Subgroup, Subgroup) -> bool,
) -> Vec<(Subgroup, i64)> {
    let mut values: Vec<(Subgroup, i64)> = Vec::new();
    for &subgroup in lattice {
        let before: i64 = values.iter().filter(|(other, _)| precedes(*other, subgroup)).map(|(_, mu)| mu).sum();
        let mu = if values.is_empty() { 1 } else { -before };
        if mu != 0 {
            values.push((subgroup, mu));
        }
    }
    values
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn elementary_groups_have_a006116_subgroups() {
        let counts: Vec<_> = (0..=6).map(|rank| Subgroup::all(Group::product(vec![2; rank])).len()).collect();
        assert_eq!(counts, [1, 2, 5, 16, 67, 374, 2825]);
    }

    #[test]
    fn moebius_inversion_counts_generating_pairs() {
        for &group in (1..=24).flat_map(Group::all) {
            let a = Cayley::of(group);
            let pairs = a.elements().flat_map(|x| a.elements().map(move |y| (x, y)));
            let direct = pairs.filter(|&(x, y)| Subgroup::ZERO.with(a, x).with(a, y).order() == a.order).count();
            let inverted: i64 =
                moebius_to_top(group, &a.identity()).iter().map(|(s, mu)| mu * s.order().pow(2) as i64).sum();
            assert_eq!(inverted, direct as i64, "{group}");
        }
    }
}
