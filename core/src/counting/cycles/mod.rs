//! The sum by cycles: Burnside's lemma for one base and one number of orbits, for all sizes at
//! once.
//!
//! Each cycle of length `l` gets a polynomial `P_l` that counts its columns by their index, and the
//! fix count is a product of these (Proposition 13 of `docs/method.md`). A coefficient of `P_l` is
//! a sum of terms `|Hom_h(W / (R + K), S)|` over small modules `S`. Each term is a factor that
//! depends only on the cycle type, times a *defect* that takes few values. So all the colourings of
//! a cycle type fold into a few products of series, which are evaluated modulo many primes.
//!
//! Read `unfolded` first: it is the same sum with none of these devices.
//!
//! | Step | Module | Statement |
//! |---|---|---|
//! | The plain sum, one representative at a time | `unfolded` | Propositions 9 and 13 |
//! | The modules `S` of each index, and their coefficients | `euler` | Lemma 11 |
//! | `W / (R + K)` by generators and relations | `presentation` | Lemma 7 |
//! | The number of its homomorphisms into `S` | `homomorphisms` | |
//! | The terms of all the `P_l`, in one list | `layout` | Proposition 13 |
//! | The colours that some cycles cover | `span` | Formula (3) |
//! | The colourings that lead to each flat | `flat` | Lemmas 14, 15 and 16 |
//! | The weight of each defect in a cycle type | `fold` | Lemma 14 |
//! | Adding up cycle types, exactly | `batch`, `centraliser` | "Exact arithmetic" |
//! | How many primes that takes | `bound` | Lemma 19 |
//! | The products of series, modulo those primes | `series`, `exponents` | Proposition 13 |
//! | Residues, and the integers that they give | `residue`, `primes` | Lemma 18 |
//! | All cycle types at once, for a small excess | `marks`, `mark_search` | Proposition 17 |
//! | Which of the two ways is quicker | `costs` | |

mod batch;
mod bound;
mod centraliser;
mod costs;
pub(crate) mod euler;
mod exponents;
pub(crate) mod flat;
mod fold;
mod homomorphisms;
mod layout;
mod mark_search;
mod marks;
mod presentation;
mod primes;
mod residue;
mod series;
mod span;
pub(crate) mod unfolded;

pub(crate) use costs::cost;

use crate::Result;
use crate::counting::burnside::base::Base;
use crate::counting::burnside::multiset::{Multisets, Pick};
use crate::counting::variety::Variety;
use crate::integer::inexact;
use crate::memo::Memo;
use num_bigint::{BigInt, BigUint};
use std::ops::Range;

/// Distinct lengths, longest first, each with its number of cycles.
type CycleCounts = [Pick<usize>];

/// A range of the cycle types of `orbits` points, with all their twists and colours.
pub(crate) struct Slice {
    pub base: &'static Base,
    pub orbits: usize,
    /// The sizes wanted are `|B| · (orbits + e)`, for `e` up to this.
    pub excess: usize,
    pub variety: Variety,
    pub ranks: Range<u64>,
}

impl Slice {
    /// A bound on the number of generators of `W`.
    fn rank(&self) -> usize {
        self.orbits - 1 + self.base.b.group.rank()
    }

    /// Visits its cycle types, until `visit` fails.
    fn try_visit<E>(
        &self,
        visit: impl FnMut(&CycleCounts) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        all_cycle_types(self.orbits).try_visit(self.ranks.clone(), visit)
    }
}

fn all_cycle_types(orbits: usize) -> &'static Multisets<usize> {
    static TYPES: Memo<usize, Multisets<usize>> = Memo::new();
    TYPES.get(orbits, || Multisets::cycle_types(orbits))
}

/// The number of cycle types, which are the ranks that jobs share out.
pub(crate) fn cycle_types(orbits: usize) -> u64 {
    all_cycle_types(orbits).count()
}

/// `Σ weight · fix` over the slice, for each excess.
pub(crate) fn sum(slice: &Slice) -> Result<Vec<BigUint>> {
    // By Lemma 8, no family is faithful.
    if slice.excess < slice.base.least_excess {
        return Ok(vec![BigUint::ZERO; slice.excess + 1]);
    }
    let layout = layout::Layout::new(slice);
    let has_all_types = slice.ranks == (0..cycle_types(slice.orbits));
    if has_all_types && costs::may_take_marks(slice) {
        let marks = marks::Marks::new(slice, &layout);
        if marks.cost() < costs::of_all_types(slice) as f64 {
            return marks.sum();
        }
    }
    sum_by_types(slice, &layout)
}

/// The same, one cycle type at a time.
fn sum_by_types(slice: &Slice, layout: &layout::Layout) -> Result<Vec<BigUint>> {
    let mut fold = fold::Fold::new(slice, layout);
    let mut sum = batch::BatchedSum::new(slice, layout);
    slice.try_visit(|cycle_type| {
        fold.gather(cycle_type)?;
        sum.add(cycle_type, &fold)
    })?;
    sum.finish(&fold)
}

/// A count that was found as a sum with signs.
fn natural(count: BigInt) -> Result<BigUint> {
    count
        .try_into()
        .map_err(|_| inexact("a count that came out negative"))
}

#[cfg(test)]
mod tests;
