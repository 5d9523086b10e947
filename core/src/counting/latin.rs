//! The latin factor: a finite medial rack is, uniquely, a latin quandle times a reductive rack.

use crate::algebra::automorphism;
use crate::algebra::cayley::{Cayley, Map};
use crate::algebra::group::Group;
use crate::algebra::ideal::Ideal;
use crate::integer::factorise;
use crate::memo::Memo;

/// One `t` for each latin quandle `Aff(U, t)` that the ideal kills: the classes of automorphisms that fix only 0.
pub(crate) fn automorphisms(group: Group, ideal: Ideal) -> Vec<Map> {
    let u = Cayley::of(group);
    let all = automorphism::fixed_point_free(group)
        .iter()
        .map(|class| &class.map);
    all.filter(|t| ideal.kills(u, &u.one_minus(t)))
        .cloned()
        .collect()
}

/// The groups of an order that carry such quandles, each with their number, which is multiplicative.
pub(crate) fn counts(order: usize, ideal: Ideal) -> &'static [(Group, usize)] {
    static COUNTS: Memo<(usize, Ideal), Vec<(Group, usize)>> = Memo::new();
    COUNTS.get((order, ideal), || {
        // If a power of s lies in the ideal, no group but 0 needs a look.
        if order > 1 && ideal.cancelling_s() == Ideal::power_of_s(0) {
            return Vec::new();
        }
        let count = |group: Group| {
            factorise(order)
                .iter()
                .map(|&(p, _)| automorphisms(group.primary_part(p), ideal).len())
                .product()
        };
        Group::all(order)
            .iter()
            .map(|&group| (group, count(group)))
            .filter(|&(_, count)| count > 0)
            .collect()
    })
}
