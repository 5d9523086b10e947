//! The passes of a run, with the smaller ones that go in front so that small sizes finish first.
//!
//! A pass by cycles, like a chain of stages, gives all its sizes at once, and only at its end. So a
//! long request is also answered for a few of its smaller sizes. Each such answer costs a small
//! share of the next, and the two are compared when the totals are added up.

use crate::store::{Count, Ledger};
use crate::{Request, Result};
use medial_core::jobs::{AnyJob, AnyPass, Planned, needs, theory_needed};
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

/// A run of fewer estimated CPU nanoseconds is over before anyone asks for a part of it.
pub(crate) const LONG_RUN: u64 = 2_000_000_000;
/// Nothing goes in front of passes that cost less than this.
const BRIEF: u64 = 50_000_000;
/// Passes in front cost at most the next ones divided by this, and so a nineteenth in all.
const GROWTH: u64 = 20;

/// The plan of one pass.
pub(crate) type Jobs = Vec<Planned<AnyJob>>;

/// What a run must finish.
pub(crate) struct Plan {
    /// Each pass, with the least size of the request that waits for it, if one does.
    pub passes: BTreeMap<AnyPass, Option<usize>>,
    /// The jobs of those that the database lacks.
    pub new: BTreeMap<AnyPass, Jobs>,
}

struct Planner<'a> {
    request: &'a Request,
    ledger: &'a Ledger,
    chosen: BTreeSet<AnyPass>,
    /// The passes that have been cut into jobs here, chosen or not.
    cut: BTreeMap<AnyPass, Jobs>,
}

impl Plan {
    /// Small sizes go first only if the results `are_kept`, since nobody could read them otherwise.
    pub fn new(request: &Request, ledger: &Ledger, are_kept: bool) -> Result<Self> {
        let mut planner = Planner {
            request,
            ledger,
            chosen: BTreeSet::new(),
            cut: BTreeMap::new(),
        };
        let whole = request.passes_up_to(usize::MAX, ledger);
        let cost = planner.cost(&whole)?;
        planner.chosen.extend(whole);
        if are_kept && cost >= LONG_RUN {
            planner.add_smaller_passes(cost)?;
        }
        let passes = planner.least_sizes();
        let mut new = planner.cut;
        new.retain(|pass, _| passes.contains_key(pass));
        Ok(Self { passes, new })
    }
}

impl Planner<'_> {
    /// Goes down the sizes, and takes the passes of each that is cheap enough beside the last.
    fn add_smaller_passes(&mut self, mut last_cost: u64) -> Result<()> {
        // A request that was begun keeps its plan, even that of a release which put nothing in front.
        let is_begun = self.cut.is_empty();
        let mut size = self.request.sizes.last().copied().unwrap_or(0);
        while last_cost >= BRIEF
            && let Some(smaller) = self.size_to_try_below(size)
        {
            size = smaller;
            let mut passes = self.request.passes_up_to(size, self.ledger);
            passes.retain(|pass| !self.chosen.contains(pass));
            let is_stored = passes.iter().all(|&pass| self.ledger.pass(pass).is_some());
            if passes.is_empty() || (is_begun && !is_stored) {
                continue;
            }
            let cost = self.cost(&passes)?;
            if cost <= last_cost / GROWTH || passes.iter().all(|&pass| self.is_finished(pass)) {
                self.chosen.extend(passes);
                last_cost = cost;
            }
        }
        Ok(())
    }

    /// The cost of the stages triples with each size. That of a medial sum grows slowly, and it
    /// takes time to work out, so most sizes are skipped.
    fn size_to_try_below(&self, size: usize) -> Option<usize> {
        let is_medial = self.request.classes.iter().all(|class| class.is_medial());
        let most = if is_medial {
            size * 5 / 6
        } else {
            size.checked_sub(1)?
        };
        self.request.sizes.iter().copied().rfind(|&it| it <= most)
    }

    /// The estimated CPU nanoseconds of some passes, done or not.
    fn cost(&mut self, passes: &[AnyPass]) -> Result<u64> {
        let is_known = |pass| self.ledger.pass(pass).is_some() || self.cut.contains_key(&pass);
        let unknown = passes.par_iter().filter(|&&pass| !is_known(pass));
        let cut: medial_core::Result<Vec<_>> =
            unknown.map(|&pass| Ok((pass, pass.plan()?))).collect();
        self.cut.extend(cut?);
        let mut total: u64 = 0;
        for &pass in passes {
            total = total.saturating_add(match self.ledger.pass(pass) {
                Some(stored) => stored.cost(),
                None => self.cut[&pass].iter().map(|planned| planned.cost).sum(),
            });
        }
        Ok(total)
    }

    fn is_finished(&self, pass: AnyPass) -> bool {
        self.ledger.pass(pass).is_some_and(|it| it.is_finished())
    }

    /// Each count is taken to wait for the chosen passes that will give it first.
    fn least_sizes(&self) -> BTreeMap<AnyPass, Option<usize>> {
        let mut soonest_first: Vec<AnyPass> = self.chosen.iter().copied().collect();
        soonest_first.sort_by_cached_key(|&pass| (!self.is_finished(pass), pass.size()));
        let sums = || soonest_first.iter().filter_map(|pass| pass.medial());
        let stages = || soonest_first.iter().filter_map(|pass| pass.stage());

        let mut least: BTreeMap<AnyPass, Option<usize>> =
            self.chosen.iter().map(|&pass| (pass, None)).collect();
        for Count { size, family } in self.request.counts() {
            let mut awaited = Vec::new();
            for (scope, factor) in needs(family, size) {
                let sum = sums().find(|pass| pass.covers(scope, factor));
                awaited.extend(sum.map(AnyPass::Medial));
            }
            if let Some(theory) = theory_needed(family, size)
                && let Some(stage) = stages().find(|stage| stage.counts(theory, size))
            {
                awaited.extend(stage.prerequisites().into_iter().map(AnyPass::Stage));
                awaited.push(AnyPass::Stage(stage));
            }
            for pass in awaited {
                // The sizes increase, so the first is kept.
                least.entry(pass).or_default().get_or_insert(size);
            }
        }
        least
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Setting;
    use medial_core::jobs::By;

    fn plan(largest: usize, class: &str, are_kept: bool) -> Plan {
        let request = Request {
            sizes: (1..=largest).collect(),
            setting: Setting::default(),
            classes: vec![class.parse().unwrap()],
            by: By::Size,
            method: None,
        };
        Plan::new(&request, &Ledger::default(), are_kept).unwrap()
    }

    /// Of the passes that the sizes up to this one wait for.
    fn cost_up_to(plan: &Plan, size: usize) -> u64 {
        let is_awaited = |pass: &AnyPass| plan.passes[pass].is_some_and(|least| least <= size);
        let passes = plan.new.iter().filter(|(pass, _)| is_awaited(pass));
        passes
            .flat_map(|(_, jobs)| jobs)
            .map(|planned| planned.cost)
            .sum()
    }

    #[test]
    fn small_sizes_come_soon_and_add_less_than_a_fifteenth() {
        for (largest, class, small) in [(76, "medial", 16), (88, "medial", 16), (17, "kei", 8)] {
            let stepwise = plan(largest, class, true);
            let at_once = cost_up_to(&plan(largest, class, false), largest);
            let added = cost_up_to(&stepwise, largest) - at_once;
            assert!(0 < added && added < at_once / 15, "{class}: {added}");
            assert!(cost_up_to(&stepwise, small) < LONG_RUN / 4, "{class}");
        }
    }

    #[test]
    fn a_short_run_has_nothing_in_front() {
        for (largest, class) in [(40, "medial"), (11, "kei")] {
            let kept = plan(largest, class, true);
            assert_eq!(kept.passes, plan(largest, class, false).passes);
        }
    }
}
