//! The sum by fibres: Burnside's lemma for one base and one fibre tuple at a time.
//!
//! A mesh that a group element fixes is given by one column for each cycle, and Möbius inversion
//! keeps the faithful families. The columns with a given fibre are surjections on it, up to its
//! automorphisms, and a closed formula counts them.
//!
//! | Step | Module | Statement of `docs/method.md` |
//! |---|---|---|
//! | The fix count of a representative, and a job's sum | `fix` | Proposition 10 |
//! | The columns that one cycle fixes | `column` | Lemma 11, Proposition 12 |
//! | What the other cycles demand of such a column | `demand` | Proposition 12 |
//! | The triples `(ψ, ρ_A, φ)` that the formula sums over | `heads` | Proposition 12 |
//! | The representatives of a job, as bytes | `wire` | |
//!
//! Read `fix` first. `fix_tests` counts the same fixed meshes one by one.

mod column;
mod demand;
mod fix;
pub(crate) mod heads;
mod wire;

pub(crate) use fix::{columns, sum};
pub(crate) use wire::{count_representatives, list_representatives};

use crate::algebra::group::Group;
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
    // `B` is a quotient of every fibre.
    let fibre_orders = tuple.fibres().iter().map(Group::order);
    let common_order = fibre_orders.fold(0, gcd);
    // There are at least two fibres, and one of them is larger than `B`.
    let orders = divisors(common_order).filter(|&order| order > 1 && 3 * order <= tuple.size());
    orders
        .flat_map(Base::all)
        .copied()
        .filter(|base| may_lie_over(tuple, base))
}
