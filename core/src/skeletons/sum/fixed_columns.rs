//! The columns that the powers of one automorphism `α` fix, sorted into kinds that count alike.

use super::extensions::{Extension, ExtensionNumber, Extensions, GroupNumber};
use super::small_group::{ColumnAutomorphisms, SmallGroup};
use crate::skeletons::columns::{Column, ColumnFinder, Over};
use crate::skeletons::permutation::{Permutation, part_numbers};
use crate::skeletons::twins::TwinSet;
use rustc_hash::FxHashMap;

/// A column, with its automorphisms if a central generator can act on it.
pub(super) struct ExtensibleColumn<'a> {
    column: &'a Column,
    automorphisms: Option<ColumnAutomorphisms>,
    group: GroupNumber,
}

impl<'a> ExtensibleColumn<'a> {
    pub fn new(column: &'a Column, has_central_action: bool, extensions: &mut Extensions) -> Self {
        let automorphisms = has_central_action.then(|| ColumnAutomorphisms::of(&column.action));
        let group = automorphisms
            .as_ref()
            .map_or_else(SmallGroup::trivial, ColumnAutomorphisms::group);
        Self {
            column,
            automorphisms,
            group: extensions.group_number(group),
        }
    }

    /// The automorphism `θ` of its group, if `power` fixes the column. `power` keeps its place.
    fn twist(&self, power: &Permutation) -> Option<Permutation> {
        let action = &self.column.action;
        if *power == Permutation::IDENTITY {
            return Some(Permutation::IDENTITY);
        }
        let label = match self.column.over {
            Over::Orbit(_) => power.apply(action.label(0)),
            Over::Centre => action.label(0),
        };
        let f = action
            .points_labelled(label)
            .find_map(|start| action.twisted_automorphism(power, start))?;
        Some(
            self.automorphisms
                .as_ref()
                .map_or(Permutation::IDENTITY, |group| group.conjugation(&f)),
        )
    }
}

/// A cycle of `α` on the orbits of the skeleton.
#[derive(Clone, Copy)]
pub(super) struct OrbitCycle {
    /// The number of its first orbit, whose columns determine those of the others.
    pub first: usize,
    pub length: usize,
    pub orbit_size: usize,
}

impl OrbitCycle {
    /// The elements of the skeleton in it.
    pub fn elements(self) -> usize {
        self.length * self.orbit_size
    }
}

/// All that the sum needs to know of a fixed column, but for its twins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ColumnKind {
    /// It is fixed by this power of `α`.
    pub exponent: usize,
    pub over: Over,
    /// The size of all its copies together.
    pub size: usize,
    pub extension: ExtensionNumber,
}

pub(super) struct FixedColumns {
    pub cycles: Vec<OrbitCycle>,
    /// How many there are of each kind, by the twins that act alike on all their images under `α`.
    pub counts: FxHashMap<TwinSet, FxHashMap<ColumnKind, u64>>,
}

impl FixedColumns {
    /// `columns` has the smallest first. Those that need more than `spare` points, with their
    /// images under `α`, are left out.
    pub fn new(
        finder: &ColumnFinder,
        columns: &[ExtensibleColumn],
        alpha: &Permutation,
        spare: usize,
        extensions: &mut Extensions,
    ) -> Self {
        let mut fixed = Self {
            cycles: orbit_cycles(finder, alpha),
            counts: FxHashMap::default(),
        };
        let mut invariant_parts: FxHashMap<TwinSet, TwinSet> = FxHashMap::default();
        let mut power = Permutation::IDENTITY;
        for exponent in 1..=finder.skeleton.size() + spare {
            power = alpha.after(&power);
            let largest = |over| fixed.largest_size(over, exponent, spare);
            let largest_over_orbits: Vec<usize> = (0..finder.orbits.len())
                .map(Over::Orbit)
                .map(largest)
                .collect();
            let largest_central = largest(Over::Centre);
            let largest_of_all = largest_over_orbits
                .iter()
                .fold(largest_central, |a, &b| a.max(b));
            for extensible in columns
                .iter()
                .take_while(|next| next.column.action.size <= largest_of_all)
            {
                let Column {
                    over,
                    ref action,
                    alike,
                } = *extensible.column;
                let most_copies = match over {
                    Over::Orbit(number) => largest_over_orbits[number] / action.size,
                    Over::Centre => largest_central / action.size,
                };
                if most_copies == 0 {
                    continue;
                }
                let Some(theta) = extensible.twist(&power) else {
                    continue;
                };
                let alike = *invariant_parts
                    .entry(alike)
                    .or_insert_with(|| finder.twins.invariant_part(alike, alpha));
                let counts = fixed.counts.entry(alike).or_default();
                for copies in 1..=most_copies {
                    let extension = extensions.number(Extension {
                        group: extensible.group,
                        theta,
                        copies,
                    });
                    let kind = ColumnKind {
                        exponent,
                        over,
                        size: copies * action.size,
                        extension,
                    };
                    *counts.entry(kind).or_default() += 1;
                }
            }
        }
        fixed
    }

    /// The largest column over this place of which `exponent` copies fit. It is 0 where the sum
    /// does not ask for the columns that this power fixes.
    fn largest_size(&self, over: Over, exponent: usize, spare: usize) -> usize {
        let Over::Orbit(number) = over else {
            return spare / exponent;
        };
        match self.cycles.iter().find(|cycle| cycle.first == number) {
            Some(cycle) if exponent.is_multiple_of(cycle.length) => {
                (spare + cycle.elements()) / exponent
            }
            _ => 0,
        }
    }
}

fn orbit_cycles(finder: &ColumnFinder, alpha: &Permutation) -> Vec<OrbitCycle> {
    let orbit_of = part_numbers(&finder.orbits);
    let images = finder
        .orbits
        .iter()
        .map(|orbit| orbit_of[usize::from(alpha.apply(orbit[0]))]);
    let on_orbits = Permutation::from_images(images);
    let cycles = crate::skeletons::permutation::orbits(&[on_orbits], finder.orbits.len());
    let describe = |cycle: &Vec<_>| {
        let first = usize::from(cycle[0]);
        OrbitCycle {
            first,
            length: cycle.len(),
            orbit_size: finder.orbits[first].len(),
        }
    };
    cycles.iter().map(describe).collect()
}
