//! The translations of a rack: which are equal, and a few that generate the rest.

use super::table::Table;
use crate::algebra::cayley::{Element, Map, at};
use rustc_hash::FxHashMap;

#[derive(Clone, Debug)]
pub(super) struct Translations {
    /// For each element: the least one with the same translation.
    pub twin: Map,
    /// Elements that generate the rack, so that an automorphism is known by their images.
    pub base: Map,
    /// Elements with distinct translations, other than 1, that generate the multiplication group.
    pub generators: Map,
}

impl Translations {
    pub fn of(table: &Table) -> Self {
        let n = table.size();
        let mut first = FxHashMap::with_capacity_and_hasher(n, <_>::default());
        let twin: Map = table
            .rows()
            .zip(0..)
            .map(|(row, x)| *first.entry(row).or_insert(x))
            .collect();
        let (mut base, mut generators) = (Map::with_capacity(n), Map::with_capacity(n));
        // The subrack that a set generates is its orbit under its own translations.
        let (mut subrack, mut is_reached) = (Map::with_capacity(n), vec![false; n]);
        loop {
            // An element that the last generator moves keeps the orbits of the stabilisers short.
            let mut outside = table.elements().filter(|&x| !is_reached[usize::from(x)]);
            let moved = generators
                .last()
                .and_then(|&g| outside.clone().find(|&x| table.product(g, x) != x));
            let Some(x) = moved.or_else(|| outside.next()) else {
                return Self {
                    twin,
                    base,
                    generators,
                };
            };
            let (old_elements, old_generators) = (subrack.len(), generators.len());
            if !generators.contains(&at(&twin, x)) && !table.row(x).is_sorted() {
                generators.push(at(&twin, x));
            }
            base.push(x);
            subrack.push(x);
            is_reached[usize::from(x)] = true;
            let mut next = 0;
            while let Some(&y) = subrack.get(next) {
                for &g in &generators[if next < old_elements {
                    old_generators
                } else {
                    0
                }..]
                {
                    let image = table.product(g, y);
                    if !std::mem::replace(&mut is_reached[usize::from(image)], true) {
                        subrack.push(image);
                    }
                }
                next += 1;
            }
        }
    }

    /// Whether `x` is the least element with its translation.
    pub fn is_first(&self, x: Element) -> bool {
        at(&self.twin, x) == x
    }
}
