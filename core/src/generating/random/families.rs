//! The families of columns that one group element fixes, counted by the fibres of its cycles.
//!
//! This is the fix count of Proposition 10 in `docs/method.md`, with the fibres left open. It is
//! kept as a table, from which a fibre can be drawn for each cycle in turn.

use super::stream::{RandomStream, WeightedList};
use crate::algebra::group::Group;
use crate::counting::burnside::representative::{Representative, generates};
use crate::counting::burnside::twist::Twist;
use crate::counting::cycles::flat::Flats;
use crate::counting::fibres;
use crate::counting::variety::Variety;
use crate::{Error, Result};
use num_bigint::{BigInt, BigUint};
use std::sync::Arc;

/// What all the cycle types of one twist share.
pub(super) struct TwistContext {
    pub twist: &'static Twist,
    pub variety: Variety,
    /// For each kind of orbit, the fibres that it may have.
    pub fibres: Vec<Vec<Group>>,
    /// `n / |B| − k`.
    pub excess: usize,
    pub flats: Flats,
}

/// A fibre that a cycle may have.
struct FibreOption {
    fibre: Group,
    /// What the cycle then adds to the excess.
    excess: usize,
    /// The columns that the cycle's power fixes, for each of the twist's subgroups `K`.
    columns: Vec<BigUint>,
}

/// The place of `K = 0`, which every column contains, among the twist's subgroups.
const ZERO_KERNEL: usize = 0;

/// The fixed families, faithful or not, of a representative that lists each cycle by itself.
pub(super) struct FixedFamilies {
    excess: usize,
    /// For each cycle.
    options: Vec<Arc<[FibreOption]>>,
    /// As [`count_ways`] gives them, for `K = 0`.
    ways: Vec<Vec<BigUint>>,
}

impl FixedFamilies {
    pub fn new(context: &TwistContext, representative: &Representative) -> Result<Self> {
        let options = fibre_options(context, representative)?;
        let ways = count_ways(&options, ZERO_KERNEL, context.excess);
        Ok(Self {
            excess: context.excess,
            options,
            ways,
        })
    }

    /// A fibre for each cycle, in proportion to the families that have them.
    pub fn draw_fibres(&self, stream: &mut RandomStream) -> Vec<Group> {
        let mut fibres = Vec::new();
        let mut excess_left = self.excess;
        for (options, later_ways) in self.options.iter().zip(&self.ways[1..]) {
            let mut weighted = WeightedList::new();
            for option in options.iter() {
                if let Some(rest) = excess_left.checked_sub(option.excess) {
                    weighted.add(option, &option.columns[ZERO_KERNEL] * &later_ways[rest]);
                }
            }
            let option = weighted.draw(stream);
            excess_left -= option.excess;
            fibres.push(option.fibre);
        }
        debug_assert_eq!(excess_left, 0, "the fibres make up the size");
        fibres
    }
}

/// `Σ_K μ(0, K) · (families that contain K)`, or 0 if the points do not generate.
pub(super) fn fix(context: &TwistContext, representative: &Representative) -> Result<BigUint> {
    if !generates(context.twist, representative) {
        return Ok(BigUint::ZERO);
    }
    let options = fibre_options(context, representative)?;
    let mut fix = BigInt::ZERO;
    for (place, kernel) in context.twist.kernels.iter().enumerate() {
        let mut ways = count_ways(&options, place, context.excess);
        let families = std::mem::take(&mut ways[0][context.excess]);
        fix += BigInt::from(families) * kernel.mu;
    }
    fix.try_into()
        .map_err(|_| Error::Arithmetic("a fix count is negative".into()))
}

/// For each cycle, the fibres that it may have.
fn fibre_options(
    context: &TwistContext,
    representative: &Representative,
) -> Result<Vec<Arc<[FibreOption]>>> {
    let mut by_cycle: Vec<Arc<[FibreOption]>> = Vec::new();
    for alike in representative.chunk_by(|(a, _), (b, _)| a.is_like(b)) {
        let place = by_cycle.len();
        let (cycle, _) = alike[0];
        let mut options = Vec::new();
        for &fibre in &context.fibres[cycle.kind] {
            let index = fibre.order() / context.twist.base.order();
            let excess = cycle.length * (index - 1);
            if excess <= context.excess {
                let columns =
                    fibres::columns(context.twist, context.variety, representative, place, fibre)?;
                options.push(FibreOption {
                    fibre,
                    excess,
                    columns,
                });
            }
        }
        by_cycle.extend(std::iter::repeat_n(Arc::from(options), alike.len()));
    }
    Ok(by_cycle)
}

/// At `[c][e]`: the ways to give the cycles from `c` on fixed columns that add `e` to the excess,
/// and all contain the twist's subgroup number `kernel`.
fn count_ways(options: &[Arc<[FibreOption]>], kernel: usize, excess: usize) -> Vec<Vec<BigUint>> {
    let cycles = options.len();
    let mut ways = vec![vec![BigUint::ZERO; excess + 1]; cycles + 1];
    ways[cycles][0] = BigUint::from(1u8);
    for c in (0..cycles).rev() {
        for option in options[c].iter() {
            let columns = &option.columns[kernel];
            if *columns == BigUint::ZERO {
                continue;
            }
            for e in option.excess..=excess {
                let more = columns * &ways[c + 1][e - option.excess];
                ways[c][e] += more;
            }
        }
    }
    ways
}
