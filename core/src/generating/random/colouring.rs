//! Drawing the colours of the cycles, for one twist and one cycle type.
//!
//! Colours are chosen one cycle at a time, each in proportion to what all its completions fix. By
//! Lemmas 14 to 16 of `docs/method.md` that depends only on the flat so far, so few sums are
//! needed.

use super::families::{FixedFamilies, TwistContext, fix};
use super::fixed::draw_fixed_mesh;
use super::stream::{RandomStream, WeightedList};
use crate::counting::burnside::frame_change::ColouredCycle;
use crate::counting::burnside::multiset::Pick;
use crate::counting::burnside::representative::Cycle;
use crate::counting::burnside::twist::Colour;
use crate::{Mesh, Result};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

#[derive(Clone, Copy)]
pub(super) struct UncolouredCycle {
    pub kind: usize,
    pub length: usize,
}

impl UncolouredCycle {
    /// With a colour that stands only for itself.
    pub fn coloured(self, colour: Colour) -> Cycle {
        Cycle {
            kind: self.kind,
            length: self.length,
            colour,
            conjugates: 1,
        }
    }
}

/// The first cycles, with their colours.
#[derive(Default)]
struct PartialColouring {
    /// Each is there once.
    cycles: Vec<Pick<Cycle>>,
    /// The same, each shortened to its pool.
    pooled: Vec<ColouredCycle>,
}

impl PartialColouring {
    /// Adds a cycle, with the colour that Lemma 15 matches with this colour of its pool.
    fn push(&mut self, context: &TwistContext, cycle: UncolouredCycle, of_pool: Colour) {
        let pool = context.flats.pool_length(cycle.length);
        let colour = Colour {
            beta: of_pool.beta,
            delta: context
                .twist
                .drift(pool, cycle.length / pool, of_pool.delta),
        };
        self.cycles.push((cycle.coloured(colour), 1));
        self.pooled.push(ColouredCycle {
            length: pool,
            colour: of_pool,
        });
    }

    fn pop(&mut self) {
        self.cycles.pop();
        self.pooled.pop();
    }

    fn flat(&self, context: &mut TwistContext) -> usize {
        // Over the base 0 there is only one colouring, so any number will do.
        if context.twist.base.is_zero() {
            0
        } else {
            context.flats.closure(&self.pooled)
        }
    }
}

/// All that the completions of a partial colouring depend on.
#[derive(PartialEq, Eq, Hash)]
struct ColouringState {
    coloured_cycles: usize,
    flat: usize,
}

/// The colourings of some cycles, with the sums that have been found so far.
pub(super) struct Colourings {
    cycles: Vec<UncolouredCycle>,
    /// The sum of the fix counts over the colours of the remaining cycles.
    sums: FxHashMap<ColouringState, BigUint>,
    /// By the flat of all the cycles, once it has been drawn.
    families: FxHashMap<usize, FixedFamilies>,
}

impl Colourings {
    pub fn new(cycles: Vec<UncolouredCycle>) -> Self {
        Self {
            cycles,
            sums: FxHashMap::default(),
            families: FxHashMap::default(),
        }
    }

    /// The sum of the fix counts over all the colourings.
    pub fn total(&mut self, context: &mut TwistContext) -> Result<BigUint> {
        self.sum_over_completions(context, &mut PartialColouring::default())
    }

    fn sum_over_completions(
        &mut self,
        context: &mut TwistContext,
        colouring: &mut PartialColouring,
    ) -> Result<BigUint> {
        let state = ColouringState {
            coloured_cycles: colouring.cycles.len(),
            flat: colouring.flat(context),
        };
        if let Some(known) = self.sums.get(&state) {
            return Ok(known.clone());
        }
        let sum = if state.coloured_cycles < self.cycles.len() {
            self.next_colours(context, colouring)?.total().clone()
        } else {
            fix(context, &colouring.cycles)?
        };
        self.sums.insert(state, sum.clone());
        Ok(sum)
    }

    /// The colours of the next cycle's pool, each weighted by what its completions fix.
    fn next_colours(
        &mut self,
        context: &mut TwistContext,
        colouring: &mut PartialColouring,
    ) -> Result<WeightedList<Colour>> {
        let cycle = self.cycles[colouring.cycles.len()];
        let twist = context.twist;
        let mut colours = WeightedList::new();
        for colour in twist.colours(context.flats.pool_length(cycle.length)) {
            colouring.push(context, cycle, colour);
            colours.add(colour, self.sum_over_completions(context, colouring)?);
            colouring.pop();
        }
        Ok(colours)
    }

    /// Draws a colouring in proportion to its fix count, and then a mesh that it fixes.
    pub fn draw(&mut self, context: &mut TwistContext, stream: &mut RandomStream) -> Result<Mesh> {
        let mut colouring = PartialColouring::default();
        for place in 0..self.cycles.len() {
            let colour = *self.next_colours(context, &mut colouring)?.draw(stream);
            colouring.push(context, self.cycles[place], colour);
        }
        let families = match self.families.entry(colouring.flat(context)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => place.insert(FixedFamilies::new(context, &colouring.cycles)?),
        };
        let cycles: Vec<ColouredCycle> = colouring
            .cycles
            .iter()
            .map(|&(Cycle { length, colour, .. }, _)| ColouredCycle { length, colour })
            .collect();
        // Every fixed family is equally likely, and one that is not faithful is drawn again. The
        // fix count is not 0, so some family is faithful.
        loop {
            let fibres = families.draw_fibres(stream);
            if let Some(mesh) = draw_fixed_mesh(context, &cycles, &fibres, stream) {
                return Ok(mesh);
            }
        }
    }
}
