//! Möbius inversion, which leaves the choices of columns on which no twins act alike (Lemma 7).

use crate::skeletons::twins::TwinSet;
use rustc_hash::FxHashSet;

/// A set `K` of twins, and `μ(∅, K)`.
pub(super) struct MoebiusTerm {
    pub twins: TwinSet,
    pub sign: i128,
}

/// The terms that are not 0, in the lattice of the intersections of these sets. There are none if
/// some twins are in all of them.
pub(super) fn moebius_terms(
    sets: impl IntoIterator<Item = TwinSet>,
    all: TwinSet,
) -> Vec<MoebiusTerm> {
    let mut lattice = vec![all];
    let mut seen = FxHashSet::from_iter([all]);
    for set in sets {
        if seen.contains(&set) {
            continue;
        }
        for place in 0..lattice.len() {
            let meet = lattice[place] & set;
            if seen.insert(meet) {
                lattice.push(meet);
            }
        }
    }
    if !seen.contains(&0) {
        return Vec::new();
    }
    // A subset is less as a number, so this lists the lattice along its order.
    lattice.sort_unstable();
    let mut terms = vec![MoebiusTerm { twins: 0, sign: 1 }];
    for &twins in &lattice[1..] {
        let below = terms.iter().filter(|term| term.twins & !twins == 0);
        let sign = -below.map(|term| term.sign).sum::<i128>();
        if sign != 0 {
            terms.push(MoebiusTerm { twins, sign });
        }
    }
    terms
}
