//! Comparing racks up to isomorphism: two with each other, or many with many.

use crate::error::Result;
use medial_core::{Difference, Form, Rack, Table};
use std::collections::{HashMap, HashSet};

/// How two racks are related.
pub enum Comparison {
    /// The image of each element under an isomorphism, which has been checked on every product.
    Isomorphic(Vec<u16>),
    /// What tells them apart.
    Different(Difference),
}

/// It takes the search for a canonical form, unless something simpler tells them apart.
pub fn compare(first: &Rack, second: &Rack) -> Result<Comparison> {
    Ok(match first.isomorphism(second)? {
        Ok(images) => Comparison::Isomorphic(images),
        Err(difference) => Comparison::Different(difference),
    })
}

/// The copy that all isomorphic racks share. Only copies in the same form can be compared.
pub fn canonical(rack: &Rack, form: Form) -> Rack {
    match form {
        Form::First => rack.canonical().rack,
        Form::Quick => rack.quick_canonical().rack,
    }
}

/// What is quick to see of a rack, and spares most of a library the search for a canonical form.
#[derive(PartialEq, Eq, Hash)]
struct Outline {
    is_medial: bool,
    /// One for each element, in increasing order.
    translations: Vec<FixedPoints>,
}

/// What the translation by `x` fixes.
#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
struct FixedPoints {
    count: usize,
    include_x: bool,
}

impl Outline {
    fn of(rack: &Rack) -> Self {
        let mut translations = Vec::with_capacity(rack.table().size());
        for (row, x) in rack.table().rows().zip(0u16..) {
            let fixed = row.iter().zip(0..).filter(|&(&image, y)| image == y);
            translations.push(FixedPoints {
                count: fixed.count(),
                include_x: row[usize::from(x)] == x,
            });
        }
        translations.sort_unstable();
        Self {
            is_medial: rack.mesh().is_some(),
            translations,
        }
    }
}

/// What stands for an isomorphism class among [`SoughtClasses`].
pub struct ClassKey {
    outline: Outline,
    canonical: Table,
}

impl ClassKey {
    /// It takes the search for a canonical form.
    pub fn of(rack: &Rack) -> Self {
        Self {
            outline: Outline::of(rack),
            canonical: quick_table(rack),
        }
    }
}

fn quick_table(rack: &Rack) -> Table {
    canonical(rack, Form::Quick).table().clone()
}

/// Isomorphism classes to look for in a library. They are numbered from 0, as they first come.
#[derive(Default)]
pub struct SoughtClasses {
    outlines: HashSet<Outline>,
    numbers: HashMap<Table, usize>,
}

impl SoughtClasses {
    /// Adds a class, unless it is there, and gives its number.
    pub fn add(&mut self, key: ClassKey) -> usize {
        let next = self.numbers.len();
        self.outlines.insert(key.outline);
        *self.numbers.entry(key.canonical).or_insert(next)
    }

    /// How many different classes have been added.
    pub fn count(&self) -> usize {
        self.numbers.len()
    }

    /// The number of the rack's class, if that is sought.
    pub fn number_of(&self, rack: &Rack) -> Option<usize> {
        if !self.outlines.contains(&Outline::of(rack)) {
            return None;
        }
        self.numbers.get(&quick_table(rack)).copied()
    }
}
