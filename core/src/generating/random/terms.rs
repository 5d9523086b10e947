//! The terms of Burnside's sum over one base and one number of orbits, or one fibre tuple, as weights.

use super::dice::{Dice, Urn};
use super::stratum::{Context, Plain, Stratum};
use crate::algebra::group::Group;
use crate::cancellation::checkpoint;
use crate::counting::burnside::multiset::{Multisets, Pick};
use crate::counting::burnside::representative::{Cycle, weight};
use crate::counting::burnside::twist::{Colour, Twist};
use crate::counting::cycles::flat::Flats;
use crate::counting::jobs::Cell;
use crate::counting::variety::Variety;
use crate::integer::{divide_exactly, factorial};
use crate::{Error, Mesh, Result};
use num_bigint::BigUint;

pub(super) struct Terms {
    cell: Cell,
    contexts: Vec<Context>,
    types: Multisets<Plain>,
    permutations: BigUint,
    /// The cycle types from this rank on have been weighed. The identity comes last, and mostly outweighs all others.
    weighed: u64,
    /// Each with the number of its twist.
    strata: Urn<(usize, Stratum)>,
}

impl Terms {
    pub fn new(cell: Cell, variety: Variety, size: usize) -> Self {
        let (base, k) = (cell.base, cell.orbits);
        let excess = size / base.order() - k;
        let (fibres, orbits): (Vec<Vec<Group>>, Vec<usize>) = match &cell.fibres {
            Some(tuple) => tuple
                .kinds()
                .map(|(fibre, copies)| (vec![fibre], copies))
                .unzip(),
            None => (
                vec![
                    (1..=excess + 1)
                        .flat_map(|m| Group::all(m * base.order()))
                        .copied()
                        .collect(),
                ],
                vec![k],
            ),
        };
        let may_occur = |&fibre: &Group| {
            fibre.has_quotient(&base.b.group)
                && fibre.rank() <= variety.rank(base, k)
                && variety.has_room_for(fibre, base)
        };
        let fibres: Vec<Vec<Group>> = fibres
            .into_iter()
            .map(|all| all.into_iter().filter(may_occur).collect())
            .collect();
        let context = |twist| Context {
            twist,
            variety,
            fibres: fibres.clone(),
            excess,
            flats: Flats::new(twist, k),
        };
        let bin = |(kind, &total): (usize, &usize)| {
            (
                total,
                (1..=total)
                    .rev()
                    .map(|length| (Plain { kind, length }, length))
                    .collect(),
            )
        };
        let types = Multisets::new(orbits.iter().enumerate().map(bin).collect());
        Self {
            contexts: Twist::all(base).iter().map(context).collect(),
            permutations: orbits.iter().copied().map(factorial).product(),
            weighed: types.count(),
            types,
            strata: Urn::new(),
            cell,
        }
    }

    fn weigh_next_type(&mut self) -> Result<()> {
        checkpoint();
        let Some(rank) = self.weighed.checked_sub(1) else {
            return Err(Error::Arithmetic(
                "the terms of a draw add up to less than the count".into(),
            ));
        };
        self.weighed = rank;
        self.types
            .try_visit(rank..rank + 1, |picks: &[Pick<Plain>]| {
                // Every cycle takes every colour, so the weight is that of one colour that stands for itself.
                let colour = Colour { beta: 0, delta: 0 };
                let uniform = |&(Plain { kind, length }, copies): &Pick<Plain>| {
                    (
                        Cycle {
                            kind,
                            length,
                            colour,
                            conjugates: 1,
                        },
                        copies,
                    )
                };
                let representative: Vec<Pick<Cycle>> = picks.iter().map(uniform).collect();
                let cycles: Vec<Plain> = picks
                    .iter()
                    .flat_map(|&(cycle, copies)| vec![cycle; copies])
                    .collect();
                for (number, context) in self.contexts.iter_mut().enumerate() {
                    let (stratum, sum) = Stratum::new(cycles.clone(), context)?;
                    self.strata.add(
                        (number, stratum),
                        sum * weight(context.twist, &representative, &self.permutations)?,
                    );
                }
                Ok(())
            })
    }

    /// The number of structures, from all the terms.
    pub fn count(&mut self) -> Result<BigUint> {
        while self.weighed > 0 {
            self.weigh_next_type()?;
        }
        divide_exactly(self.strata.total(), &self.cell.group_order(), || {
            "a draw".into()
        })
    }

    /// One of the `count` structures.
    pub fn draw(&mut self, count: &BigUint, dice: &mut Dice) -> Result<Mesh> {
        let whole = count * self.cell.group_order();
        let number = dice.below(&whole);
        while *self.strata.total() <= number {
            self.weigh_next_type()?;
        }
        if *self.strata.total() > whole {
            return Err(Error::Arithmetic(
                "the terms of a draw add up to more than the count".into(),
            ));
        }
        let (twist, stratum) = self.strata.at(&number);
        stratum.draw(&mut self.contexts[*twist], dice)
    }
}
