//! Wreath-class representatives: for a twist, the multisets of coloured cycles whose lengths add up to the orbits.

use super::multiset::{Multisets, Pick};
use super::twist::{Colour, Twist};
use crate::Result;
use crate::algebra::cayley::{Element, at};
use crate::integer::{Product, divide_exactly};
use num_bigint::BigUint;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cycle {
    /// Which of the tuple's distinct fibres it carries; 0 in the sum by cycles.
    pub kind: usize,
    pub length: usize,
    pub colour: Colour,
    /// The number of colours that this one stands for.
    pub conjugates: usize,
}

/// Distinct cycles, each with its multiplicity.
pub(crate) type Representative = [Pick<Cycle>];

/// The representatives with `orbits[kind]` orbits of each kind, whether or not their points generate.
pub(crate) fn representatives(twist: &Twist, orbits: &[usize]) -> Multisets<Cycle> {
    let bin = |(kind, &total): (usize, &usize)| {
        let of_length = |length: usize| {
            let classes = twist.colour_classes(length).iter();
            classes.map(move |&(colour, conjugates)| {
                (
                    Cycle {
                        kind,
                        length,
                        colour,
                        conjugates,
                    },
                    length,
                )
            })
        };
        (total, (1..=total).rev().flat_map(of_length).collect())
    };
    Multisets::new(orbits.iter().enumerate().map(bin).collect())
}

/// `β, Tβ, T²β, …` along a cycle.
pub(crate) fn points(
    twist: &Twist,
    length: usize,
    colour: Colour,
) -> impl Iterator<Item = Element> + '_ {
    let t = twist.affine(1);
    std::iter::successors(Some(colour.beta), move |&point| Some(at(t, point))).take(length)
}

pub(crate) fn generates(twist: &Twist, representative: &Representative) -> bool {
    let all = representative
        .iter()
        .flat_map(|(cycle, _)| points(twist, cycle.length, cycle.colour));
    twist.base.is_zero() || twist.base.is_generated_by(all)
}

/// The number of pairs (group element, points that it fixes) that a representative stands for:
/// `|class of T| · permutations · ∏ (conjugates · |B|^{l−1})^m / (m! · l^m)`.
pub(crate) fn weight(
    twist: &Twist,
    representative: &Representative,
    permutations: &BigUint,
) -> Result<BigUint> {
    let (mut shifts, mut centraliser) = (Product::one(), Product::one());
    shifts.times(twist.class_size as u128, 1);
    for &(cycle, copies) in representative {
        if !twist.base.is_zero() {
            shifts.times(cycle.conjugates as u128, copies);
            shifts.times(twist.base.order() as u128, (cycle.length - 1) * copies);
        }
        (1..=copies).for_each(|i| centraliser.times((i * cycle.length) as u128, 1));
    }
    Ok(divide_exactly(permutations, &centraliser.value(), || {
        "the weight of a class".into()
    })? * shifts.value())
}

#[cfg(test)]
mod tests {
    use super::*;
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
        let (b, s) = (twist.base.b, &twist.base.s);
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
