//! What the cycles of `π^l` demand of a column at the orbit `j` that `h = g^l` keeps.
//!
//! Each cycle of `π^l` off `j` has a length `r`, a first orbit `i` and a drift `y`. It asks for one
//! `x` in the fibre with `ρ_A x = b_i − b_j` and `ψ^r x = x + φy` (Proposition 12 of
//! `docs/method.md`). The solutions are none or a coset of a group that depends only on `r`. So it
//! is enough to know, for each `r`, how many cycles there are and which pairs `(b_i − b_j, y)`.

use crate::algebra::cayley::{Element, at};
use crate::counting::burnside::base::Base;
use crate::counting::burnside::representative::Representative;
use crate::counting::burnside::twist::Twist;
use crate::integer::gcd;
use crate::{MAX_DRAWN_FACTOR, MAX_SIZE_BY_FIBRES};

const WORDS: usize = 4;

// A base has at most a third as many elements as the rack.
const _: () = assert!(
    (MAX_DRAWN_FACTOR / 3).pow(2) <= WORDS * 64 && MAX_SIZE_BY_FIBRES <= MAX_DRAWN_FACTOR,
    "the pairs of a base must fit in their words"
);

/// A set of pairs `(b_i − b_j, y)` in `B × B`, a bit for each.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Pairs([u64; WORDS]);

impl Pairs {
    pub fn insert(&mut self, base: &Base, difference: Element, drift: Element) {
        let bit = usize::from(difference) * base.order() + usize::from(drift);
        self.0[bit / 64] |= 1 << (bit % 64);
    }

    /// The innermost test of the sum by fibres, so it has no branch.
    #[inline]
    pub fn contains(&self, other: &Self) -> bool {
        let mut missing = 0;
        for (own, theirs) in self.0.iter().zip(other.0) {
            missing |= theirs & !own;
        }
        missing == 0
    }
}

/// The cycles of `π^l` off `j` that have one length `r`.
pub(super) struct Demand {
    pub r: usize,
    pub cycles: u32,
    pub pairs: Pairs,
}

/// Makes `demands` those on the first orbit `j` of the cycle at `place`, whose length is `l`.
pub(super) fn gather_demands(
    twist: &Twist,
    representative: &Representative,
    place: usize,
    demands: &mut Vec<Demand>,
) {
    let base = twist.base;
    let (own, _) = representative[place];
    let l = own.length;
    demands.clear();
    for (index, &(cycle, copies)) in representative.iter().enumerate() {
        // Under `π^l` this cycle splits into cycles of length `r`, from each of its first orbits.
        let splits = gcd(l, cycle.length);
        let r = cycle.length / splits;
        let demand = demand_of_length(demands, r);
        demand.cycles += (splits * copies) as u32;
        if index == place {
            // `j` itself is left out. Its pair is (0, 0), which demands nothing, and so may stay.
            demand.cycles -= 1;
        }
        if base.is_zero() {
            continue;
        }
        // `h^r` goes `l / splits` times round this cycle, and `r` times round that of `j`.
        let drift_of_first = twist.drift(cycle.length, l / splits, cycle.colour.delta);
        let drift_of_j = twist.drift(l, r, own.colour.delta);
        for start in 0..splits {
            let point = at(twist.affine(start), cycle.colour.beta);
            let drift = at(twist.linear(start), drift_of_first);
            let difference = base.b.sub(point, own.colour.beta);
            demand
                .pairs
                .insert(base, difference, base.b.sub(drift, drift_of_j));
        }
    }
}

/// The demand for the length `r`, which is added if it is not yet there.
fn demand_of_length(demands: &mut Vec<Demand>, r: usize) -> &mut Demand {
    let known = demands.iter().position(|demand| demand.r == r);
    let index = known.unwrap_or(demands.len());
    if known.is_none() {
        demands.push(Demand {
            r,
            cycles: 0,
            pairs: Pairs::default(),
        });
    }
    &mut demands[index]
}
