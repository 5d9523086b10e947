//! The group elements with one twist and one cycle type: their colours, and then the fibre of each cycle.
//!
//! Colours are chosen one cycle at a time, each in proportion to what its completions fix. That depends only on the flat
//! so far, so few sums are needed.

use super::dice::{Dice, Urn};
use super::fixed::Symmetry;
use crate::algebra::group::Group;
use crate::counting::burnside::multiset::Pick;
use crate::counting::burnside::representative::{Cycle, generates};
use crate::counting::burnside::twist::{Colour, Twist};
use crate::counting::cycles::flat::Flats;
use crate::counting::fibres;
use crate::counting::variety::Variety;
use crate::{Error, Mesh, Result};
use num_bigint::{BigInt, BigUint};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

/// What the strata of one twist share.
pub(super) struct Context {
    pub twist: &'static Twist,
    pub variety: Variety,
    /// For each kind of orbit, the fibres that it may have.
    pub fibres: Vec<Vec<Group>>,
    /// `n / |B| − k`.
    pub excess: usize,
    pub flats: Flats,
}

/// A cycle before it has a colour.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Plain {
    pub kind: usize,
    pub length: usize,
}

pub(super) struct Stratum {
    cycles: Vec<Plain>,
    /// By the number of coloured cycles and their flat: the sum of the fix counts over the colours of the others.
    sums: FxHashMap<(usize, usize), BigUint>,
    /// By the flat of all the cycles, once it has been drawn.
    families: FxHashMap<usize, Families>,
}

/// A fibre that a cycle may have.
struct Candidate {
    fibre: Group,
    excess: usize,
    /// The columns that the cycle's power fixes, for each of the twist's subgroups `K`.
    columns: Vec<BigUint>,
}

/// The fixed families of columns that contain one subgroup `K`.
struct Families {
    options: Vec<Arc<[Candidate]>>,
    /// At `[c][e]`: the ways for the cycles from `c` on to have the excess `e`.
    ways: Vec<Vec<BigUint>>,
}

impl Families {
    fn options(context: &Context, representative: &[Pick<Cycle>]) -> Result<Vec<Arc<[Candidate]>>> {
        let mut all: Vec<Arc<[Candidate]>> = Vec::new();
        for (place, &(Cycle { kind, length, .. }, _)) in representative.iter().enumerate() {
            // The columns depend on a cycle's length and kind, and not on its colour.
            if place > 0
                && (
                    representative[place - 1].0.kind,
                    representative[place - 1].0.length,
                ) == (kind, length)
            {
                all.push(all[place - 1].clone());
                continue;
            }
            let mut options = Vec::new();
            for &fibre in &context.fibres[kind] {
                let excess = length * (fibre.order() / context.twist.base.order() - 1);
                if excess <= context.excess {
                    let columns = fibres::columns(
                        context.twist,
                        context.variety,
                        representative,
                        place,
                        fibre,
                    )?;
                    options.push(Candidate {
                        fibre,
                        excess,
                        columns,
                    });
                }
            }
            all.push(options.into());
        }
        Ok(all)
    }

    fn new(options: Vec<Arc<[Candidate]>>, kernel: usize, excess: usize) -> Self {
        let mut ways = vec![vec![BigUint::ZERO; excess + 1]; options.len() + 1];
        ways[options.len()][0] = 1u8.into();
        for (c, own) in options.iter().enumerate().rev() {
            for option in own
                .iter()
                .filter(|option| option.columns[kernel] != BigUint::ZERO)
            {
                for e in option.excess..=excess {
                    let more = &option.columns[kernel] * &ways[c + 1][e - option.excess];
                    ways[c][e] += more;
                }
            }
        }
        Self { options, ways }
    }

    /// For `K = 0`.
    fn draw_fibres(&self, mut excess: usize, dice: &mut Dice) -> Vec<Group> {
        let mut fibres = Vec::new();
        for (options, later) in self.options.iter().zip(&self.ways[1..]) {
            let mut urn = Urn::new();
            for option in options.iter().filter(|option| option.excess <= excess) {
                urn.add(option, &option.columns[0] * &later[excess - option.excess]);
            }
            let option = urn.draw(dice);
            excess -= option.excess;
            fibres.push(option.fibre);
        }
        fibres
    }
}

/// Some cycles with their colours, both as they are and as their pools have them.
#[derive(Default)]
struct Colouring {
    cycles: Vec<Pick<Cycle>>,
    pooled: Vec<(usize, Colour)>,
}

impl Colouring {
    fn push(&mut self, context: &Context, Plain { kind, length }: Plain, pooled: Colour) {
        let pool = context.flats.pool_length(length);
        let colour = Colour {
            delta: context.twist.drift(pool, length / pool, pooled.delta),
            ..pooled
        };
        self.cycles.push((
            Cycle {
                kind,
                length,
                colour,
                conjugates: 1,
            },
            1,
        ));
        self.pooled.push((pool, pooled));
    }

    fn pop(&mut self) {
        self.cycles.pop();
        self.pooled.pop();
    }

    fn flat(&self, context: &mut Context) -> usize {
        if context.twist.base.is_zero() {
            0
        } else {
            context.flats.closure(&self.pooled)
        }
    }
}

impl Stratum {
    /// It comes with the sum of the fix counts over all its colourings.
    pub fn new(cycles: Vec<Plain>, context: &mut Context) -> Result<(Self, BigUint)> {
        let mut stratum = Self {
            cycles,
            sums: FxHashMap::default(),
            families: FxHashMap::default(),
        };
        let sum = stratum.sum(context, &mut Colouring::default())?;
        Ok((stratum, sum))
    }

    fn sum(&mut self, context: &mut Context, colouring: &mut Colouring) -> Result<BigUint> {
        let key = (colouring.cycles.len(), colouring.flat(context));
        if let Some(known) = self.sums.get(&key) {
            return Ok(known.clone());
        }
        let sum = if key.0 < self.cycles.len() {
            self.next_colours(context, colouring)?.total().clone()
        } else {
            fix(context, &colouring.cycles)?
        };
        self.sums.insert(key, sum.clone());
        Ok(sum)
    }

    fn next_colours(
        &mut self,
        context: &mut Context,
        colouring: &mut Colouring,
    ) -> Result<Urn<Colour>> {
        let (cycle, twist, mut urn) = (
            self.cycles[colouring.cycles.len()],
            context.twist,
            Urn::new(),
        );
        for colour in twist.colours(context.flats.pool_length(cycle.length)) {
            colouring.push(context, cycle, colour);
            urn.add(colour, self.sum(context, colouring)?);
            colouring.pop();
        }
        Ok(urn)
    }

    pub fn draw(&mut self, context: &mut Context, dice: &mut Dice) -> Result<Mesh> {
        let mut colouring = Colouring::default();
        for cycle in self.cycles.clone() {
            let colour = *self.next_colours(context, &mut colouring)?.draw(dice);
            colouring.push(context, cycle, colour);
        }
        let families = match self.families.entry(colouring.flat(context)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(Families::new(
                Families::options(context, &colouring.cycles)?,
                0,
                context.excess,
            )),
        };
        let symmetry = Symmetry::new(context.twist, context.variety, &colouring.cycles);
        // Its fix count is not 0, so some family is faithful.
        loop {
            let lengths = self.cycles.iter().map(|cycle| cycle.length);
            let cycles: Vec<(usize, Group)> = lengths
                .zip(families.draw_fibres(context.excess, dice))
                .collect();
            if let Some(mesh) = symmetry.draw(&cycles, dice) {
                return Ok(mesh);
            }
        }
    }
}

/// `Σ_K μ(0, K) · families`, or 0 if the points do not generate.
fn fix(context: &Context, representative: &[Pick<Cycle>]) -> Result<BigUint> {
    let mut fix = BigInt::ZERO;
    if generates(context.twist, representative) {
        let options = Families::options(context, representative)?;
        for (kernel, &(_, mu)) in context.twist.kernels.iter().enumerate() {
            let mut families = Families::new(options.clone(), kernel, context.excess);
            fix += BigInt::from(families.ways[0].swap_remove(context.excess)) * mu;
        }
    }
    fix.try_into()
        .map_err(|_| Error::Arithmetic("a fix count is negative".into()))
}
