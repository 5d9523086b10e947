//! Subgroup lattices of groups with at most `MAX_SIZE` elements, and their Möbius functions.
//!
//! The method inverts over two of them: the subgroups `K` of a base, to keep the faithful families
//! (Proposition 10 of `docs/method.md`), and the submodules `S` of a fibre, to keep the surjections
//! (Lemma 11).

use super::cayley::{Cayley, Element, at};
use super::group::Group;
use crate::memo::Memo;
use rustc_hash::FxHashSet;

const WORDS: usize = crate::MAX_SIZE.div_ceil(64);

/// A set of elements, a bit for each.
///
/// It is copied in inner loops, so it has a fixed size. Subgroups sort by these words.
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
        self.0[usize::from(x / 64)] & (1 << (x % 64)) != 0
    }

    pub fn contains(self, other: Self) -> bool {
        self.meet(other) == other
    }

    /// The intersection.
    pub fn meet(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] & other.0[i]))
    }

    /// The order of the subgroup that the two generate.
    pub fn order_with(self, other: Self) -> usize {
        self.order() * other.order() / self.meet(other).order()
    }

    /// In increasing order.
    pub fn elements(self) -> impl Iterator<Item = Element> {
        let mut words = self.0;
        std::iter::from_fn(move || {
            let i = words.iter().position(|&word| word != 0)?;
            let bit = words[i].trailing_zeros() as usize;
            // Clear that lowest bit.
            words[i] &= words[i] - 1;
            Some((64 * i + bit) as Element)
        })
    }

    fn insert_coset(&mut self, group: &Cayley, x: Element, subgroup: Self) {
        for y in subgroup.elements() {
            self.insert(group.add(y, x));
        }
    }

    /// The subgroup that this one generates with `x`.
    pub fn with(self, group: &Cayley, x: Element) -> Self {
        let mut larger = self;
        let mut multiple = x;
        while !self.has(multiple) {
            larger.insert_coset(group, multiple, self);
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
        LATTICES.get(group, || Self::list(Cayley::of(group)))
    }

    /// Every subgroup but 0 is a smaller one with one more generator.
    fn list(group: &Cayley) -> Vec<Self> {
        let mut all = vec![Self::ZERO];
        let mut seen = FxHashSet::default();
        let mut next = 0;
        while let Some(&subgroup) = all.get(next) {
            // An element of a coset that has been tried gives nothing new.
            let mut tried = subgroup;
            for x in group.elements() {
                if tried.has(x) {
                    continue;
                }
                tried.insert_coset(group, x, subgroup);
                let larger = subgroup.with(group, x);
                if seen.insert(larger) {
                    all.push(larger);
                }
            }
            next += 1;
        }
        all.sort_by_key(|&subgroup| (subgroup.order(), subgroup));
        all
    }
}

/// A subgroup at which a Möbius function is not 0.
#[derive(Clone, Copy)]
pub(crate) struct MoebiusValue {
    pub subgroup: Subgroup,
    pub mu: i64,
}

/// The `ψ`-invariant subgroups `S` with `μ(S, A) ≠ 0` in their lattice, and that value.
pub(crate) fn moebius_to_top(group: Group, psi: &[Element]) -> Vec<MoebiusValue> {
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
) -> Vec<MoebiusValue> {
    let lattice = Subgroup::all(group)
        .iter()
        .filter(|&&k| within.contains(k) && k.is_invariant(alpha));
    moebius(lattice, |earlier, later| later.contains(earlier))
}

/// The Möbius function from the first entry of a lattice that is listed along its order.
fn moebius<'a>(
    lattice: impl Iterator<Item = &'a Subgroup>,
    precedes: impl Fn(Subgroup, Subgroup) -> bool,
) -> Vec<MoebiusValue> {
    let mut values: Vec<MoebiusValue> = Vec::new();
    for &subgroup in lattice {
        // The values up to any later entry add up to 0.
        let mut mu = if values.is_empty() { 1 } else { 0 };
        for earlier in &values {
            if precedes(earlier.subgroup, subgroup) {
                mu -= earlier.mu;
            }
        }
        if mu != 0 {
            values.push(MoebiusValue { subgroup, mu });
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
                .map(|value| value.mu * value.subgroup.order().pow(2) as i64)
                .sum();
            assert_eq!(inverted, direct as i64, "{group}");
        }
    }
}
