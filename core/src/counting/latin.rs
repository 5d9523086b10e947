//! The latin factor: a finite medial quandle is, uniquely, a latin quandle times a reductive one.

use crate::algebra::automorphism;
use crate::algebra::cayley::{Cayley, Map, is_injective};
use crate::algebra::group::Group;
use crate::integer::factorise;
use crate::memo::Memo;

/// One `f` for each latin quandle `Aff(U, f)`: the conjugacy classes of automorphisms that fix only 0.
pub(crate) fn automorphisms(group: Group, involutory: bool) -> Vec<Map> {
    let u = Cayley::of(group);
    let candidates = if involutory {
        vec![u.elements().map(|x| u.sub(0, x)).collect()]
    } else {
        automorphism::classes(group).iter().map(|class| class.map.clone()).collect()
    };
    candidates.into_iter().filter(|f| is_injective(&u.one_minus(f))).collect()
}

/// The groups of an order that carry latin quandles, each with their number, which is multiplicative.
pub(crate) fn counts(order: usize, involutory: bool) -> &'static [(Group, usize)] {
    static COUNTS: Memo<(usize, bool), Vec<(Group, usize)>> = Memo::new();
    let count = |group: Group| {
        factorise(order).iter().map(|&(p, _)| automorphisms(group.primary_part(p), involutory).len()).product()
    };
    let all = || Group::all(order).iter().map(|&group| (group, count(group)));
    COUNTS.get((order, involutory), || all().filter(|&(_, count)| count > 0).collect())
}
