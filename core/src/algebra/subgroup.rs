//! Subgroup lattices of groups with at most `MAX_SIZE` elements, and their Möbius functions.

use super::cayley::{Cayley, Element, at};
use super::group::Group;
use crate::memo::Memo;
use rustc_hash::FxHashSet;

const WORDS: usize = crate::MAX_SIZE.div_ceil(64);

/// A set of elements, a bit for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Subgroup([u64; WORDS]);

impl Subgroup {
    pub const ZERO: Self = {
        let mut words = [0; WORDS];
        words[0] = 1;
        Self(words)
    };

    /// The subgroup with just these elements.
    pub fn of(elements: impl IntoIterator<Item = Element>) -> Self {
        let mut subgroup = Self([0; WORDS]);
        for x in elements {
            subgroup.insert(x);
        }
        subgroup
    }

    fn insert(&mut self, x: Element) {
        self.0[usize::from(x / 64)] |= 1 << (x % 64);
    }

    pub fn image(map: &[Element]) -> Self {
        Self::of(map.iter().copied())
    }

    pub fn kernel(map: &[Element]) -> Self {
        Self::of((0..map.len() as Element).filter(|&x| at(map, x) == 0))
    }

    pub fn order(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn has(self, x: Element) -> bool {
        self.0[usize::from(x / 64)] >> (x % 64) & 1 == 1
    }

    pub fn contains(self, other: Self) -> bool {
        self.meet(other) == other
    }

    pub fn meet(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] & other.0[i]))
    }

    /// The order of the subgroup that the two generate.
    pub fn order_with(self, other: Self) -> usize {
        self.order() * other.order() / self.meet(other).order()
    }

    pub fn elements(mut self) -> impl Iterator<Item = Element> {
        std::iter::from_fn(move || {
            let (i, word) = self
                .0
                .iter_mut()
                .enumerate()
                .find(|(_, word)| **word != 0)?;
            let bit = word.trailing_zeros() as usize;
            *word &= *word - 1;
            Some((64 * i + bit) as Element)
        })
    }

    /// The subgroup that this one generates with `x`.
    pub fn with(self, group: &Cayley, x: Element) -> Self {
        let (mut larger, mut multiple) = (self, x);
        while !self.has(multiple) {
            for y in self.elements() {
                larger.insert(group.add(y, multiple));
            }
            multiple = group.add(multiple, x);
        }
        larger
    }

    /// The subgroup that this one generates with some elements.
    pub fn with_all(self, group: &Cayley, elements: impl IntoIterator<Item = Element>) -> Self {
        elements
            .into_iter()
            .fold(self, |span, x| span.with(group, x))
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
                // An element of a coset that has been tried gives nothing new.
                let mut tried = subgroup;
                for x in table.elements() {
                    if !tried.has(x) {
                        subgroup
                            .elements()
                            .for_each(|y| tried.insert(table.add(x, y)));
                        let larger = subgroup.with(table, x);
                        if seen.insert(larger) {
                            all.push(larger);
                        }
                    }
                }
                next += 1;
            }
            all.sort_by_key(|&subgroup| (subgroup.order(), subgroup));
            all
        })
    }
}

/// The `ψ`-invariant subgroups `S` with `μ(S, A) ≠ 0` in their lattice, and that value.
pub(crate) fn moebius_to_top(group: Group, psi: &[Element]) -> Vec<(Subgroup, i64)> {
    let lattice = Subgroup::all(group)
        .iter()
        .rev()
        .filter(|s| s.is_invariant(psi));
    moebius(lattice, |earlier, later| earlier.contains(later))
}

/// The `α`-invariant subgroups `K` of `within` with `μ(0, K) ≠ 0` in their lattice, and that value.
pub(crate) fn moebius_from_zero(
    group: Group,
    alpha: &[Element],
    within: Subgroup,
) -> Vec<(Subgroup, i64)> {
    let lattice = Subgroup::all(group)
        .iter()
        .filter(|&&k| within.contains(k) && k.is_invariant(alpha));
    moebius(lattice, |earlier, later| later.contains(earlier))
}

/// The Möbius function from the first entry of a lattice that is listed along its order.
fn moebius<'a>(
    lattice: impl Iterator<Item = &'a Subgroup>,
    precedes: impl Fn(Subgroup, Subgroup) -> bool,
) -> Vec<(Subgroup, i64)> {
    let mut values: Vec<(Subgroup, i64)> = Vec::new();
    for &subgroup in lattice {
        let before: i64 = values
            .iter()
            .filter(|(other, _)| precedes(*other, subgroup))
            .map(|(_, mu)| mu)
            .sum();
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
        let counts: Vec<_> = (0..=6)
            .map(|rank| Subgroup::all(Group::product(vec![2; rank])).len())
            .collect();
        assert_eq!(counts, [1, 2, 5, 16, 67, 374, 2825]);
    }

    #[test]
    fn moebius_inversion_counts_generating_pairs() {
        for &group in (1..=24).flat_map(Group::all) {
            let a = Cayley::of(group);
            let pairs = a.elements().flat_map(|x| a.elements().map(move |y| (x, y)));
            let direct = pairs
                .filter(|&(x, y)| Subgroup::ZERO.with(a, x).with(a, y).order() == a.order)
                .count();
            let inverted: i64 = moebius_to_top(group, &a.identity())
                .iter()
                .map(|(s, mu)| mu * s.order().pow(2) as i64)
                .sum();
            assert_eq!(inverted, direct as i64, "{group}");
        }
    }
}
