//! The representatives of a job, as the bytes that travel with it.
//!
//! Each is the number of its twist, then five bytes for each distinct cycle: kind, length, `β`, `δ` and multiplicity.
//! Ranks run through the twists in turn, and count the representatives whose points do not generate, which are left out.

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
    static BY_ORBITS: Memo<&Base, Vec<Vec<u64>>> = Memo::new();
    let by_orbits = BY_ORBITS.get(base, || {
        let of = |twist| {
            (0..=MAX_SIZE_BY_FIBRES / base.order())
                .map(|k| representatives(twist, &[k]).count())
                .collect()
        };
        Twist::all(base).iter().map(of).collect()
    });
    by_orbits
        .iter()
        .map(|counts| tuple.kinds().map(|(_, copies)| counts[copies]).product())
}

pub(crate) fn count_representatives(base: &'static Base, tuple: &FibreTuple) -> u64 {
    counts(base, tuple).sum()
}

pub(crate) fn list_representatives(
    base: &'static Base,
    tuple: &FibreTuple,
    mut ranks: Range<u64>,
) -> Vec<u8> {
    let orbits: Vec<usize> = tuple.kinds().map(|(_, copies)| copies).collect();
    let mut bytes = Vec::new();
    for (number, (twist, count)) in Twist::all(base).iter().zip(counts(base, tuple)).enumerate() {
        if ranks.start < count && !ranks.is_empty() {
            let write = |representative: &Representative| {
                if generates(twist, representative) {
                    bytes.push(
                        u8::try_from(number)
                            .expect("a base within the limit has fewer than 256 twists"),
                    );
                    for &(
                        Cycle {
                            kind,
                            length,
                            colour,
                            ..
                        },
                        copies,
                    ) in representative
                    {
                        bytes.extend([
                            kind as u8,
                            length as u8,
                            colour.beta as u8,
                            colour.delta as u8,
                            copies as u8,
                        ]);
                    }
                }
                Ok::<(), Infallible>(())
            };
            let Ok(()) = representatives(twist, &orbits).try_visit(ranks.clone(), write);
        }
        ranks = ranks.start.saturating_sub(count)..ranks.end.saturating_sub(count);
    }
    bytes
}

/// Reads the next representative off `bytes`, which come from the network, and returns its twist.
pub(super) fn read_representative(
    base: &'static Base,
    orbits: &[usize],
    bytes: &mut &[u8],
    cycles: &mut Vec<Pick<Cycle>>,
) -> Result<&'static Twist> {
    let mut read = || {
        let twist = Twist::all(base).get(usize::from(*bytes.split_off_first()?))?;
        cycles.clear();
        for (kind, &total) in orbits.iter().enumerate() {
            let mut room = total;
            while room > 0 {
                let record: [u8; 5] = bytes.split_off(..5)?.try_into().ok()?;
                let [named, length, _, _, copies] = record.map(usize::from);
                room = room
                    .checked_sub(length * copies)
                    .filter(|_| named == kind && length * copies > 0)?;
                let colour = Colour {
                    beta: record[2].into(),
                    delta: record[3].into(),
                };
                let classes = twist.colour_classes(length);
                let conjugates = classes[classes
                    .binary_search_by_key(&colour, |class| class.0)
                    .ok()?]
                .1;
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
        let place = |(cycle, _): &Pick<Cycle>| (cycle.kind, Reverse(cycle.length), cycle.colour);
        (cycles.is_sorted_by(|a, b| place(a) < place(b)) && generates(twist, cycles))
            .then_some(twist)
    };
    let Some(twist) = read() else {
        refuse!("the job carries a malformed representative")
    };
    Ok(twist)
}
