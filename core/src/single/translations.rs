//! The translations of a rack: which are equal, and a few that generate the rest.

use super::table::Table;
use crate::algebra::cayley::{Element, Map, at};
use rustc_hash::{FxBuildHasher, FxHashMap};

#[derive(Clone, Debug)]
pub(super) struct Translations {
    /// For each element: the least one with the same translation.
    pub least_alike: Map,
    /// Elements that generate the rack, so that an automorphism is known by their images.
    pub base: Map,
    /// Elements with distinct translations, other than 1, that generate the multiplication group.
    pub generators: Map,
}

impl Translations {
    pub fn of(table: &Table) -> Self {
        let n = table.size();
        let mut least_with_row = FxHashMap::with_capacity_and_hasher(n, FxBuildHasher);
        let mut translations = Self {
            least_alike: Map::with_capacity(n),
            base: Map::with_capacity(n),
            generators: Map::with_capacity(n),
        };
        for (row, x) in table.rows().zip(0..) {
            translations
                .least_alike
                .push(*least_with_row.entry(row).or_insert(x));
        }
        translations.find_generators(table);
        translations
    }

    /// Adds elements to the base until they generate the rack. The subrack that a set generates is
    /// its orbit under its own translations.
    fn find_generators(&mut self, table: &Table) {
        let mut subrack = Map::with_capacity(table.size());
        let mut is_reached = vec![false; table.size()];
        while let Some(x) = self.next_base_element(table, &is_reached) {
            let old_elements = subrack.len();
            let old_generators = self.generators.len();
            let alike = at(&self.least_alike, x);
            let is_identity = || table.row(x).is_sorted();
            if !self.generators.contains(&alike) && !is_identity() {
                self.generators.push(alike);
            }
            self.base.push(x);
            subrack.push(x);
            is_reached[usize::from(x)] = true;

            let mut next = 0;
            while let Some(&y) = subrack.get(next) {
                // The old elements are closed under the old generators.
                let first_generator = if next < old_elements {
                    old_generators
                } else {
                    0
                };
                for &g in &self.generators[first_generator..] {
                    let image = table.product(g, y);
                    if !is_reached[usize::from(image)] {
                        is_reached[usize::from(image)] = true;
                        subrack.push(image);
                    }
                }
                next += 1;
            }
        }
    }

    /// An element that is not yet reached. One that the last generator moves keeps the orbits of
    /// the stabilisers short.
    fn next_base_element(&self, table: &Table, is_reached: &[bool]) -> Option<Element> {
        let mut outside = table.elements().filter(|&x| !is_reached[usize::from(x)]);
        if let Some(&g) = self.generators.last()
            && let Some(x) = outside.clone().find(|&x| table.product(g, x) != x)
        {
            return Some(x);
        }
        outside.next()
    }

    /// Whether `x` is the least element with its translation.
    pub fn is_first(&self, x: Element) -> bool {
        at(&self.least_alike, x) == x
    }

    pub fn are_equal(&self, x: Element, y: Element) -> bool {
        at(&self.least_alike, x) == at(&self.least_alike, y)
    }
}
