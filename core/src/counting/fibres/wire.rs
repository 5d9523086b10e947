//! The representatives of a job, as the bytes that travel with it.
//!
//! Each is the number of its twist, then five bytes for each distinct cycle: kind, length, `β`, `δ`
//! and multiplicity. Ranks run through the twists in turn. A representative whose points do not
//! generate has a rank, but is left out.

use crate::algebra::tuple::FibreTuple;
use crate::counting::burnside::base::Base;
use crate::counting::burnside::multiset::Pick;
use crate::counting::burnside::representative::{
    Cycle, Representative, generates, representatives,
};
use crate::counting::burnside::twist::{Colour, Twist};
use crate::error::refuse;
use crate::memo::Memo;
use crate::{MAX_SIZE_BY_FIBRES, Result};
use std::cmp::Reverse;
use std::convert::Infallible;
use std::ops::Range;

/// For each twist, the number of its representatives.
fn counts<'a>(base: &'static Base, tuple: &'a FibreTuple) -> impl Iterator<Item = u64> + 'a {
    // At `[twist][k]`: the representatives with `k` orbits, all of one kind.
    static OF_ONE_KIND: Memo<&Base, Vec<Vec<u64>>> = Memo::new();
    let of_one_kind = OF_ONE_KIND.get(base, || {
        let most_orbits = MAX_SIZE_BY_FIBRES / base.order();
        let mut by_twist = Vec::new();
        for twist in Twist::all(base) {
            let by_orbits = (0..=most_orbits).map(|k| representatives(twist, &[k]).count());
            by_twist.push(by_orbits.collect());
        }
        by_twist
    });
    // The cycles of each kind are chosen independently.
    of_one_kind
        .iter()
        .map(|by_orbits| tuple.kinds().map(|(_, copies)| by_orbits[copies]).product())
}

/// The number of ranks.
pub(crate) fn count_representatives(base: &'static Base, tuple: &FibreTuple) -> u64 {
    counts(base, tuple).sum()
}

/// The bytes of the representatives with these ranks.
pub(crate) fn list_representatives(
    base: &'static Base,
    tuple: &FibreTuple,
    mut ranks: Range<u64>,
) -> Vec<u8> {
    let orbits: Vec<usize> = tuple.kinds().map(|(_, copies)| copies).collect();
    let twists = Twist::all(base);
    let mut bytes = Vec::new();
    for (number, count) in counts(base, tuple).enumerate() {
        let twist = &twists[number];
        if ranks.start < count && !ranks.is_empty() {
            let Ok(()) =
                representatives(twist, &orbits).try_visit(ranks.clone(), |representative| {
                    if generates(twist, representative) {
                        write_representative(number, representative, &mut bytes);
                    }
                    Ok::<(), Infallible>(())
                });
        }
        // Count the ranks from the next twist's first representative.
        ranks = ranks.start.saturating_sub(count)..ranks.end.saturating_sub(count);
    }
    bytes
}

fn write_representative(twist: usize, representative: &Representative, bytes: &mut Vec<u8>) {
    bytes.push(u8::try_from(twist).expect("a base within the limit has fewer than 256 twists"));
    for &(cycle, copies) in representative {
        bytes.extend([
            cycle.kind as u8,
            cycle.length as u8,
            cycle.colour.beta as u8,
            cycle.colour.delta as u8,
            copies as u8,
        ]);
    }
}

/// Reads the next representative off `bytes` into `cycles`, and returns its twist. The bytes come
/// from the network, so all is checked.
pub(super) fn read_representative(
    base: &'static Base,
    orbits: &[usize],
    bytes: &mut &[u8],
    cycles: &mut Vec<Pick<Cycle>>,
) -> Result<&'static Twist> {
    match read_cycles(base, orbits, bytes, cycles) {
        Some(twist) if is_in_listed_order(cycles) && generates(twist, cycles) => Ok(twist),
        _ => refuse!("the job carries a malformed representative"),
    }
}

/// Reads a twist, and cycles until they hold `orbits[kind]` orbits of each kind.
fn read_cycles(
    base: &'static Base,
    orbits: &[usize],
    bytes: &mut &[u8],
    cycles: &mut Vec<Pick<Cycle>>,
) -> Option<&'static Twist> {
    let number = *bytes.split_off_first()?;
    let twist = Twist::all(base).get(usize::from(number))?;
    cycles.clear();
    for (kind, &total) in orbits.iter().enumerate() {
        let mut room = total;
        while room > 0 {
            let &[stated_kind, length, beta, delta, copies] = bytes.split_off(..5)? else {
                return None;
            };
            let length = usize::from(length);
            let copies = usize::from(copies);
            if usize::from(stated_kind) != kind || !(1..=room).contains(&(length * copies)) {
                return None;
            }
            room -= length * copies;
            let colour = Colour {
                beta: beta.into(),
                delta: delta.into(),
            };
            let classes = twist.colour_classes(length);
            let class = classes
                .binary_search_by_key(&colour, |class| class.least)
                .ok()?;
            let conjugates = classes[class].size;
            cycles.push((
                Cycle {
                    kind,
                    length,
                    colour,
                    conjugates,
                },
                copies,
            ));
        }
    }
    Some(twist)
}

/// Whether the cycles are distinct and sorted, as the weight and the fix count assume.
fn is_in_listed_order(cycles: &Representative) -> bool {
    let key = |cycle: &Cycle| (cycle.kind, Reverse(cycle.length), cycle.colour);
    cycles.is_sorted_by(|(a, _), (b, _)| key(a) < key(b))
}
