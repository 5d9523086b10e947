//! What a user asks for, and which passes answer it.

use crate::BadRequest;
use crate::store::{Count, Ledger, StoredPass};
use medial_core::jobs::{AnyPass, By, Pass, Scope, Stage, Step, needs, theory_needed};
use medial_core::skeletons::Theory;
use medial_core::{Class, Family, MAX_SIZE_NON_MEDIAL, Method};
use std::collections::{BTreeMap, BTreeSet};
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
        self.family.is_same_but_for_class(family)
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

    /// Refuses a breakdown or a law that one of its classes cannot have.
    pub(crate) fn check_classes(&self) -> Result<(), BadRequest> {
        for family in self.families() {
            if self.by == By::Fibres {
                family
                    .check_has_meshes("a count by fibres")
                    .map_err(BadRequest::NeedsMeshes)?;
            }
            family.check_non_medial_laws().map_err(BadRequest::Law)?;
        }
        Ok(())
    }

    /// Leaves out the sizes that are too large for one of its classes.
    pub(crate) fn drop_sizes_past_limits(&mut self) {
        if !self.classes.iter().all(|class| class.is_medial()) {
            self.sizes.retain(|&size| size <= MAX_SIZE_NON_MEDIAL);
        }
    }

    /// Refuses what no pass can answer.
    pub fn check(&self) -> Result<(), BadRequest> {
        self.check_classes()?;
        for Count { size, family } in self.counts().into_iter().rev() {
            family
                .check_non_medial_size(size)
                .map_err(BadRequest::Size)?;
        }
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

    fn counts_up_to(&self, largest: usize) -> impl Iterator<Item = Count> {
        let counts = self.counts().into_iter();
        counts.filter(move |count| count.size <= largest)
    }

    /// The scopes, each with a size, that its counts up to a size are made from.
    fn needs(&self, largest: usize) -> BTreeSet<(Scope, usize)> {
        let counts = self.counts_up_to(largest);
        counts.flat_map(|it| needs(it.family, it.size)).collect()
    }

    /// The theories whose racks those need over their skeletons, each with the largest size.
    fn theories(&self, largest: usize) -> BTreeMap<Theory, usize> {
        let needed = |Count { size, family }| Some((theory_needed(family, size)?, size));
        // The sizes increase, so the last of each is kept.
        self.counts_up_to(largest).filter_map(needed).collect()
    }

    /// The passes for its sizes up to `largest`: finished ones where they serve, and else the
    /// fewest new ones.
    pub(crate) fn passes_up_to(&self, largest: usize, ledger: &Ledger) -> Vec<AnyPass> {
        let mut stages = BTreeSet::new();
        for (theory, size) in self.theories(largest) {
            let counting = counting_stage(ledger, theory, size);
            stages.extend(counting.prerequisites());
            stages.insert(counting);
        }
        let medial = self
            .medial_passes(largest, ledger)
            .into_iter()
            .map(AnyPass::Medial);
        medial
            .chain(stages.into_iter().map(AnyPass::Stage))
            .collect()
    }

    fn medial_passes(&self, largest: usize, ledger: &Ledger) -> Vec<Pass> {
        let suits = |pass: &Pass| {
            pass.method.gives(self.by) && self.method.is_none_or(|method| method == pass.method)
        };
        let finished = ledger
            .finished_passes()
            .filter_map(|stored| stored.pass.medial());
        let finished: Vec<Pass> = finished.filter(suits).collect();
        let mut passes = Vec::new();
        let mut uncovered = Vec::new();
        for (scope, size) in self.needs(largest) {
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
        let needs = self.needs(usize::MAX);
        let mut stages = BTreeSet::new();
        let counts = self.counts();
        for stage in ledger
            .finished_passes()
            .filter_map(|stored| stored.pass.stage())
        {
            let gives = |&Count { size, family }: &Count| {
                theory_needed(family, size).is_some_and(|it| stage.counts(it, size))
            };
            if counts.iter().any(gives) {
                stages.extend(stage.prerequisites());
                stages.insert(stage);
            }
        }
        let bears = |pass: AnyPass| match pass {
            AnyPass::Medial(pass) => needs.iter().any(|&(scope, size)| pass.covers(scope, size)),
            AnyPass::Stage(stage) => stages.contains(&stage),
        };
        let finished = ledger.finished_passes();
        finished.filter(|stored| bears(stored.pass)).collect()
    }
}

/// The stage that is to count a theory to this size: a finished one that does, or else the one that
/// was begun for this size, or else a new one over the least finished search that is large enough.
fn counting_stage(ledger: &Ledger, theory: Theory, size: usize) -> Stage {
    let finished: Vec<Stage> = ledger
        .finished_passes()
        .filter_map(|stored| stored.pass.stage())
        .collect();
    let planned = ledger
        .passes
        .iter()
        .filter_map(|stored| stored.pass.stage());
    let begun = planned.filter(|stage| stage.size == size);
    if let Some(stage) = finished
        .iter()
        .copied()
        .chain(begun)
        .find(|stage| stage.counts(theory, size))
    {
        return stage;
    }
    let is_searched = |&search: &usize| {
        Stage::search(search)
            .iter()
            .all(|stage| finished.contains(stage))
    };
    let search = (size..=MAX_SIZE_NON_MEDIAL)
        .find(is_searched)
        .unwrap_or(size);
    Stage {
        step: Step::Count { theory, search },
        size,
    }
}
