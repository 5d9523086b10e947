//! The latin factor: a finite medial rack is, uniquely, a latin quandle times a reductive rack.
//!
//! That is Theorem 3 of `docs/method.md`. The latin quandle is `Aff(U, t)`, for an abelian group
//! `U` and an automorphism `t` that fixes only 0. Two of them on `U` are isomorphic exactly when
//! their automorphisms are conjugate, so they are counted as conjugacy classes.

use crate::algebra::automorphism;
use crate::algebra::cayley::{Cayley, Map};
use crate::algebra::group::Group;
use crate::algebra::ideal::Ideal;
use crate::integer::factorise;
use crate::memo::Memo;

/// One `t` for each latin quandle `Aff(U, t)` on the group that the ideal kills.
pub(crate) fn automorphisms(group: Group, ideal: Ideal) -> Vec<Map> {
    let u = Cayley::of(group);
    let mut found = Vec::new();
    for class in automorphism::fixed_point_free(group) {
        let s = u.one_minus(&class.map);
        if ideal.kills(u, &s) {
            found.push(class.map.clone());
        }
    }
    found
}

/// The groups of an order that carry such quandles, each with their number.
pub(crate) fn counts(order: usize, ideal: Ideal) -> &'static [(Group, usize)] {
    static COUNTS: Memo<(usize, Ideal), Vec<(Group, usize)>> = Memo::new();
    COUNTS.get((order, ideal), || {
        // `s` is invertible on `U`, so an ideal that holds a power of `s` kills only `U = 0`.
        let whole_ring = Ideal::power_of_s(0);
        if order > 1 && ideal.cancelling_s() == whole_ring {
            return Vec::new();
        }
        Group::all(order)
            .iter()
            .map(|&group| (group, count_on(group, ideal)))
            .filter(|&(_, count)| count > 0)
            .collect()
    })
}

/// The number of such quandles on one group, which is the product over its primary parts.
fn count_on(group: Group, ideal: Ideal) -> usize {
    let mut count = 1;
    for (p, _) in factorise(group.order()) {
        count *= automorphisms(group.primary_part(p), ideal).len();
    }
    count
}
