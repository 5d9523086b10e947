//! The counts that answer a request, from the totals of its passes.

use crate::Request;
use medial_core::Class;
use medial_core::jobs::{AllTotals, By, Row};
use rayon::prelude::*;

/// One count of an answer.
pub struct Entry {
    pub size: usize,
    pub class: Class,
    pub row: Row,
}

/// The counts of a request, as far as they are finished.
pub struct Answer {
    pub classes: Vec<Class>,
    pub by: By,
    /// By size, then by class. A size is here for every class or for none.
    pub entries: Vec<Entry>,
    /// The sizes that were asked for and are not here.
    pub unfinished: Vec<usize>,
}

impl Answer {
    pub(crate) fn new(request: &Request, totals: &AllTotals) -> Self {
        let by_size: Vec<Option<Vec<Entry>>> = request
            .sizes
            .par_iter()
            .map(|&size| entries_of_size(request, size, totals))
            .collect();
        let mut answer = Self {
            classes: request.classes.clone(),
            by: request.by,
            entries: Vec::new(),
            unfinished: Vec::new(),
        };
        for (&size, entries) in request.sizes.iter().zip(by_size) {
            match entries {
                Some(entries) => answer.entries.extend(entries),
                None => answer.unfinished.push(size),
            }
        }
        answer
    }
}

/// `None` if one of the classes needs a pass that is not among the totals.
fn entries_of_size(request: &Request, size: usize, totals: &AllTotals) -> Option<Vec<Entry>> {
    let mut entries = Vec::new();
    for family in request.families() {
        let class = family.class();
        for row in totals.rows(family, size, request.by)? {
            entries.push(Entry { size, class, row });
        }
    }
    Some(entries)
}
