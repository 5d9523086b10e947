//! The sum by fibres: Burnside's lemma for one base and one fibre tuple at a time.

mod column;
mod fix;
pub(crate) mod heads;
mod wire;

pub(crate) use fix::{columns, sum};
pub(crate) use wire::{count_representatives, list_representatives};

use crate::algebra::tuple::FibreTuple;
use crate::counting::burnside::base::Base;
use crate::integer::{divisors, factorial, gcd};
use num_bigint::BigUint;

/// The order of the group that permutes equal fibres.
pub(crate) fn permutations(tuple: &FibreTuple) -> BigUint {
    tuple.kinds().map(|(_, copies)| factorial(copies)).product()
}

/// Whether a mesh with these fibres could lie over the base.
pub(crate) fn may_lie_over(tuple: &FibreTuple, base: &Base) -> bool {
    let fibres = tuple.fibres();
    base.fits(fibres.len(), tuple.size())
        && fibres.iter().all(|fibre| fibre.has_quotient(&base.b.group))
}

/// The nilpotent bases `B ≠ 0` to try for a tuple.
pub(crate) fn nonzero_bases(tuple: &FibreTuple) -> impl Iterator<Item = &'static Base> + '_ {
    let common = tuple
        .fibres()
        .iter()
        .fold(0, |common, fibre| gcd(common, fibre.order()));
    let orders = divisors(common)
        .skip(1)
        .filter(|order| 3 * order <= tuple.size());
    orders
        .flat_map(Base::all)
        .copied()
        .filter(|base| may_lie_over(tuple, base))
}
