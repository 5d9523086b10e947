//! The conjugacy classes of the symmetric groups that permute the central orbits.

use crate::integer::{gcd, partitions};
use crate::memo::Memo;
use crate::skeletons::permutation::MAX_POINTS;
use rustc_hash::FxHashMap;

/// The place of a cycle type in [`all`].
pub(super) type TypeNumber = usize;

pub(super) struct CycleType {
    /// The lengths of the cycles, the longest first.
    pub lengths: Vec<usize>,
    /// The number `t` of points.
    pub degree: usize,
    /// `t! / ∏ (m! · l^m)`, where `m` cycles have the length `l`.
    pub class_size: u64,
    /// At `j`: the type of the `j`-th power.
    pub powers: Vec<TypeNumber>,
    /// The type with one fixed point less, if it has one.
    pub less_a_fixed_point: Option<TypeNumber>,
}

/// The cycle types of every degree below [`MAX_POINTS`], by degree.
pub(super) fn all() -> &'static [CycleType] {
    static TYPES: Memo<(), Vec<CycleType>> = Memo::new();
    TYPES.get((), || {
        let types: Vec<Vec<usize>> = (0..MAX_POINTS).flat_map(partitions).collect();
        let numbers: FxHashMap<&[usize], TypeNumber> =
            types.iter().map(Vec::as_slice).zip(0..).collect();
        let describe = |lengths: &Vec<usize>| CycleType {
            lengths: lengths.clone(),
            degree: lengths.iter().sum(),
            class_size: class_size(lengths),
            powers: (0..=MAX_POINTS)
                .map(|j| numbers[power(lengths, j).as_slice()])
                .collect(),
            less_a_fixed_point: lengths.strip_suffix(&[1]).map(|rest| numbers[rest]),
        };
        types.iter().map(describe).collect()
    })
}

pub(super) fn factorial(n: usize) -> u64 {
    (1..=n as u64).product()
}

fn class_size(lengths: &[usize]) -> u64 {
    let mut centraliser = 1;
    for equal in lengths.chunk_by(|a, b| a == b) {
        centraliser *= factorial(equal.len()) * (equal[0] as u64).pow(equal.len() as u32);
    }
    factorial(lengths.iter().sum()) / centraliser
}

/// The `j`-th power cuts a cycle of length `l` into `gcd(l, j)` equal cycles.
fn power(lengths: &[usize], j: usize) -> Vec<usize> {
    let mut pieces = Vec::new();
    for &length in lengths {
        let count = gcd(length, j);
        pieces.extend(std::iter::repeat_n(length / count, count));
    }
    pieces.sort_unstable_by(|a, b| b.cmp(a));
    pieces
}
