//! The terms of Burnside's sum for one twist: the multisets of coloured cycles whose lengths add up
//! to the number of orbits. Proposition 9 of `docs/method.md` gives their weights.

use super::multiset::{Bin, Multisets, Pick};
use super::twist::{Colour, Twist};
use crate::Result;
use crate::integer::{RunningProduct, divide_exactly};
use num_bigint::BigUint;

/// A cycle of a representative, which stands for all those with conjugate colours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cycle {
    /// Which of the tuple's distinct fibres it carries; 0 in the sum by cycles.
    pub kind: usize,
    pub length: usize,
    pub colour: Colour,
    /// The number of colours that this one stands for.
    pub conjugates: usize,
}

impl Cycle {
    /// One for each class of colours, in the order of the colours.
    pub fn all(twist: &Twist, kind: usize, length: usize) -> impl Iterator<Item = Self> + '_ {
        twist.colour_classes(length).iter().map(move |class| Self {
            kind,
            length,
            colour: class.least,
            conjugates: class.size,
        })
    }

    /// Whether the two differ at most in colour. In one representative they then fix equally many
    /// columns, as those depend only on `g^l`.
    pub fn is_like(&self, other: &Self) -> bool {
        self.kind == other.kind && self.length == other.length
    }
}

/// Distinct cycles, each with its multiplicity.
pub(crate) type Representative = [Pick<Cycle>];

/// The representatives with `orbits[kind]` orbits of each kind, whether or not their points
/// generate.
pub(crate) fn representatives(twist: &Twist, orbits: &[usize]) -> Multisets<Cycle> {
    let mut bins = Vec::new();
    for (kind, &total) in orbits.iter().enumerate() {
        let lengths = (1..=total).rev();
        let items = lengths
            .flat_map(|length| Cycle::all(twist, kind, length))
            .collect();
        bins.push(Bin { total, items });
    }
    Multisets::filling(bins, |cycle| cycle.length)
}

/// Whether `ρ` is onto, as it must be in a mesh.
pub(crate) fn generates(twist: &Twist, representative: &Representative) -> bool {
    let points = representative
        .iter()
        .flat_map(|(cycle, _)| twist.points(cycle.length, cycle.colour));
    twist.base.is_zero() || twist.base.is_generated_by(points)
}

/// The number of pairs (group element, points that it fixes) that a representative stands for:
/// `|class of T| · permutations · ∏ (conjugates · |B|^{l−1})^m / (m! · l^m)`.
pub(crate) fn weight(
    twist: &Twist,
    representative: &Representative,
    permutations: &BigUint,
) -> Result<BigUint> {
    // The twists, points and shifts for one permutation: |class of T| · ∏ (c · |B|^{l−1})^m.
    let mut per_permutation = RunningProduct::one();
    per_permutation.times(twist.class_size as u128, 1);
    // ∏ m! · l^m
    let mut centraliser = RunningProduct::one();
    for &(cycle, copies) in representative {
        if !twist.base.is_zero() {
            per_permutation.times(cycle.conjugates as u128, copies);
            per_permutation.times(twist.base.order() as u128, (cycle.length - 1) * copies);
        }
        for i in 1..=copies {
            centraliser.times((i * cycle.length) as u128, 1);
        }
    }
    let what = || "the weight of a class".into();
    let conjugate_permutations = divide_exactly(permutations, &centraliser.value(), what)?;
    Ok(conjugate_permutations * per_permutation.value())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::cayley::at;
    use crate::counting::burnside::base::Base;
    use crate::integer::factorial;

    #[test]
    fn weights_count_the_pairs_of_an_element_and_its_fixed_points() {
        for base in (1..=8).flat_map(Base::all) {
            for k in 1..=3 {
                let mut sum = BigUint::ZERO;
                for twist in Twist::all(base) {
                    let add =
                        |r: &Representative| weight(twist, r, &factorial(k)).map(|w| sum += w);
                    representatives(twist, &[k])
                        .try_visit(0..u64::MAX, add)
                        .unwrap();
                }
                let direct: BigUint = Twist::all(base)
                    .iter()
                    .map(|t| t.class_size * fixed_pairs(t, k))
                    .sum();
                assert_eq!(sum, direct, "{base:?}");
            }
        }
    }

    /// Counts the triples (points, d, π) with `b_{πi} + s d_i = T b_i`, one by one.
    fn fixed_pairs(twist: &Twist, k: usize) -> BigUint {
        let Base { b, s, .. } = twist.base;
        let mut permutations = crate::integer::choices(vec![(0..k).collect::<Vec<_>>(); k]);
        permutations.retain(|pi| (0..k).all(|i| pi.contains(&i)));
        let mut count = 0;
        for points in crate::integer::choices(vec![b.identity(); k]) {
            for pi in &permutations {
                let shifts = |i: usize| {
                    b.elements()
                        .filter(|&d| {
                            b.add(points[pi[i]], at(s, d)) == at(twist.affine(1), points[i])
                        })
                        .count()
                };
                count += (0..k).map(shifts).product::<usize>();
            }
        }
        count.into()
    }
}
