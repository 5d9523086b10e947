//! What a user asks for, and which passes answer it.

use crate::BadRequest;
use crate::store::{Count, Ledger, StoredPass};
use medial_core::jobs::{By, Pass, Scope, needs};
use medial_core::{Class, Family, Method};
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

/// The largest size for which `auto` takes the sum by fibres.
const AUTO_FIBRES: usize = 17;

/// What a request has chosen beside its classes: the structure, the laws and the numbers of orbits.
#[derive(Clone)]
pub struct Setting {
    /// Its class is `medial`.
    pub family: Family,
    /// The laws as they were written.
    pub laws: Vec<String>,
}

impl Default for Setting {
    fn default() -> Self {
        Self {
            family: Class::MEDIAL.into(),
            laws: Vec::new(),
        }
    }
}

impl Setting {
    /// The setting of a stored family, with its laws as they were first written.
    pub(crate) fn stored(ledger: &Ledger, family: Family) -> Self {
        let laws = match ledger.laws.get(&family.laws().to_string()) {
            Some(written) => written.lines().map(String::from).collect(),
            None => Vec::new(),
        };
        Self {
            family: family.in_class(Class::MEDIAL),
            laws,
        }
    }

    /// Whether it is all quandles, under no law.
    pub fn is_plain(&self) -> bool {
        self.holds(Class::MEDIAL.into())
    }

    /// Whether a family is one of its classes.
    pub(crate) fn holds(&self, family: Family) -> bool {
        self.family.structure() == family.structure()
            && self.family.laws() == family.laws()
            && self.family.orbit_list() == family.orbit_list()
    }
}

/// A count for each of some sizes and classes.
pub struct Request {
    /// In increasing order.
    pub sizes: Vec<usize>,
    pub setting: Setting,
    pub classes: Vec<Class>,
    pub by: By,
    /// `None` for `auto`, which takes a stored answer by either method.
    pub method: Option<Method>,
}

impl Request {
    /// The method of the passes that are planned for it.
    pub fn method(&self) -> Method {
        let is_small = self.sizes.iter().all(|&size| size <= AUTO_FIBRES);
        match self.method {
            Some(method) => method,
            None if is_small || self.by == By::Fibres => Method::Fibres,
            None => Method::Cycles,
        }
    }

    /// Refuses what no pass can answer.
    pub fn check(&self) -> Result<(), BadRequest> {
        let method = self.method();
        if !method.gives(self.by) {
            return Err(BadRequest::NeedsSumByFibres);
        }
        // The largest size is the one to name.
        for &size in self.sizes.iter().rev() {
            method.check(size).map_err(BadRequest::Size)?;
        }
        Ok(())
    }

    /// Its sizes, as the fewest ranges.
    pub fn size_ranges(&self) -> Vec<RangeInclusive<usize>> {
        let runs = self.sizes.chunk_by(|size, next| size + 1 == *next);
        runs.map(|run| run[0]..=run[run.len() - 1]).collect()
    }

    pub(crate) fn families(&self) -> impl Iterator<Item = Family> + '_ {
        let family = self.setting.family;
        self.classes
            .iter()
            .map(move |&class| family.in_class(class))
    }

    /// Each family at each size.
    pub(crate) fn counts(&self) -> Vec<Count> {
        let mut counts = Vec::new();
        for &size in &self.sizes {
            counts.extend(self.families().map(|family| Count { size, family }));
        }
        counts
    }

    /// The scopes, each with a size, that its counts are made from.
    fn needs(&self) -> BTreeSet<(Scope, usize)> {
        let counts = self.counts().into_iter();
        counts.flat_map(|it| needs(it.family, it.size)).collect()
    }

    /// The passes to use: finished ones where they serve, and else the fewest by its own method.
    pub(crate) fn passes(&self, ledger: &Ledger) -> Vec<Pass> {
        let suits = |pass: &Pass| {
            pass.method.gives(self.by) && self.method.is_none_or(|method| method == pass.method)
        };
        let finished = ledger.finished_passes().map(|stored| stored.pass);
        let finished: Vec<Pass> = finished.filter(suits).collect();
        let mut passes = Vec::new();
        let mut uncovered = Vec::new();
        for (scope, size) in self.needs() {
            match finished.iter().find(|pass| pass.covers(scope, size)) {
                Some(&pass) => passes.push(pass),
                None => uncovered.push((scope, size)),
            }
        }
        passes.extend(Pass::covering(uncovered, self.method()));
        passes.sort_unstable();
        passes.dedup();
        passes
    }

    /// Every finished pass that bears on its counts, even if another would do: they are compared.
    pub(crate) fn finished_passes<'a>(&self, ledger: &'a Ledger) -> Vec<&'a StoredPass> {
        let needs = self.needs();
        let bears = |pass: Pass| needs.iter().any(|&(scope, size)| pass.covers(scope, size));
        let finished = ledger.finished_passes();
        finished.filter(|stored| bears(stored.pass)).collect()
    }
}
