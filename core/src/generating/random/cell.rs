//! Drawing a twist and a cycle type, by their term in Burnside's sum over one base and one number
//! of orbits, or one fibre tuple.
//!
//! The whole sum is known from the count. So a number below it is drawn first, and terms are
//! weighed only until they pass that number. The identity mostly outweighs all other cycle types,
//! and is weighed first.

use super::colouring::{Colourings, UncolouredCycle};
use super::families::TwistContext;
use super::stream::{RandomStream, WeightedList};
use crate::algebra::group::Group;
use crate::cancellation::checkpoint;
use crate::counting::burnside::multiset::{Bin, Multisets, Pick};
use crate::counting::burnside::representative::weight;
use crate::counting::burnside::twist::{Colour, Twist};
use crate::counting::cycles::flat::Flats;
use crate::counting::jobs::Cell;
use crate::counting::variety::Variety;
use crate::integer::{divide_exactly, factorial};
use crate::{Error, Mesh, Result};
use num_bigint::BigUint;
use std::convert::Infallible;

/// The terms of one cell's sum, as far as they have been weighed.
pub(super) struct CellTerms {
    cell: Cell,
    /// For each twist.
    contexts: Vec<TwistContext>,
    cycle_types: Multisets<UncolouredCycle>,
    /// The order of the group that permutes the orbits of each kind.
    permutations: BigUint,
    /// The cycle types are weighed from the last rank down. So many are left.
    unweighed: u64,
    terms: WeightedList<BurnsideTerm>,
}

/// The group elements with one twist and one cycle type.
struct BurnsideTerm {
    /// Its place in [`CellTerms::contexts`].
    twist: usize,
    colourings: Colourings,
}

/// Orbits that the group may permute.
struct OrbitKind {
    orbits: usize,
    /// The fibres that each may have.
    fibres: Vec<Group>,
}

/// One kind for each distinct fibre of a tuple. Without a tuple, one kind with any fibre.
fn orbit_kinds(cell: &Cell, variety: Variety, excess: usize) -> Vec<OrbitKind> {
    let base = cell.base;
    let mut kinds = Vec::new();
    if let Some(tuple) = &cell.fibres {
        for (fibre, orbits) in tuple.kinds() {
            kinds.push(OrbitKind {
                orbits,
                fibres: vec![fibre],
            });
        }
    } else {
        let groups = (1..=excess + 1).flat_map(|index| Group::all(index * base.order()));
        kinds.push(OrbitKind {
            orbits: cell.orbits,
            fibres: groups.copied().collect(),
        });
    }
    let may_occur = |&fibre: &Group| {
        fibre.has_quotient(&base.b.group)
            && fibre.rank() <= variety.rank(base, cell.orbits)
            && variety.has_room_for(fibre, base)
    };
    for kind in &mut kinds {
        kind.fibres.retain(may_occur);
    }
    kinds
}

impl CellTerms {
    pub fn new(cell: Cell, variety: Variety, size: usize) -> Self {
        let excess = size / cell.base.order() - cell.orbits;
        let kinds = orbit_kinds(&cell, variety, excess);
        let mut contexts = Vec::new();
        for twist in Twist::all(cell.base) {
            contexts.push(TwistContext {
                twist,
                variety,
                fibres: kinds.iter().map(|kind| kind.fibres.clone()).collect(),
                excess,
                flats: Flats::new(twist, cell.orbits),
            });
        }
        let mut bins = Vec::new();
        for (kind, &OrbitKind { orbits, .. }) in kinds.iter().enumerate() {
            let cycles = (1..=orbits)
                .rev()
                .map(|length| UncolouredCycle { kind, length });
            bins.push(Bin {
                total: orbits,
                items: cycles.collect(),
            });
        }
        let cycle_types = Multisets::filling(bins, |cycle| cycle.length);
        Self {
            cell,
            contexts,
            permutations: kinds.iter().map(|kind| factorial(kind.orbits)).product(),
            unweighed: cycle_types.count(),
            cycle_types,
            terms: WeightedList::new(),
        }
    }

    /// The number of structures, from all the terms.
    pub fn count(&mut self) -> Result<BigUint> {
        while self.unweighed > 0 {
            self.weigh_next_type()?;
        }
        divide_exactly(self.terms.total(), &self.cell.group_order(), || {
            "a draw".into()
        })
    }

    /// One of the `count` structures.
    pub fn draw(&mut self, count: &BigUint, stream: &mut RandomStream) -> Result<Mesh> {
        // By Burnside's lemma, this is the sum of all the terms.
        let whole = count * self.cell.group_order();
        let number = stream.below(&whole);
        while *self.terms.total() <= number {
            if self.unweighed == 0 {
                return Err(Error::Arithmetic(
                    "the terms of a draw add up to less than the count".into(),
                ));
            }
            self.weigh_next_type()?;
        }
        if *self.terms.total() > whole {
            return Err(Error::Arithmetic(
                "the terms of a draw add up to more than the count".into(),
            ));
        }
        let term = self.terms.at(&number);
        term.colourings.draw(&mut self.contexts[term.twist], stream)
    }

    /// Adds a term for each twist.
    fn weigh_next_type(&mut self) -> Result<()> {
        checkpoint();
        self.unweighed -= 1;
        let mut cycles = Vec::new();
        // Every cycle takes every colour, so a colouring has the weight of a representative in
        // which each cycle has one colour that stands only for itself.
        let mut representative = Vec::new();
        for (cycle, copies) in self.cycle_type(self.unweighed) {
            cycles.extend(std::iter::repeat_n(cycle, copies));
            representative.push((cycle.coloured(Colour::ZERO), copies));
        }
        for (twist, context) in self.contexts.iter_mut().enumerate() {
            let mut colourings = Colourings::new(cycles.clone());
            let fix_counts = colourings.total(context)?;
            let weight = weight(context.twist, &representative, &self.permutations)?;
            self.terms
                .add(BurnsideTerm { twist, colourings }, fix_counts * weight);
        }
        Ok(())
    }

    fn cycle_type(&self, rank: u64) -> Vec<Pick<UncolouredCycle>> {
        let mut found = Vec::new();
        let Ok(()) = self.cycle_types.try_visit(rank..rank + 1, |picks| {
            found.extend_from_slice(picks);
            Ok::<(), Infallible>(())
        });
        found
    }
}
