//! The second routes to the skeletons, and to the counts over them.

use super::{Check, Fault, SkeletonCheck, SkeletonRoute, Unchecked, Verification};
use crate::Result;
use crate::stages::{CountsBySkeleton, FinishedStages};
use medial_core::jobs::{Stage, Step};
use medial_core::skeletons::{RouteReport, find_in_lists, join_again, list_again};
use std::time::Duration;

/// Each of the three routes gets `budget` CPU seconds. Each search is checked once, at the largest
/// size that was counted from it, and the stages that count share the time for listing.
pub(super) fn by_second_routes(
    stages: &FinishedStages,
    budget: f64,
    report: &mut Verification,
) -> Result<()> {
    // A count that a larger one repeats was found to agree with it.
    let is_repeated = |stage: &Stage| match stage.step {
        Step::Count { theory, .. } => stages
            .counting()
            .any(|it| it.counts(theory, stage.size + 1)),
        _ => false,
    };
    let counting: Vec<Stage> = stages.counting().filter(|it| !is_repeated(it)).collect();
    // The routes take all of rayon's threads, and no run outlasts this bound.
    let seconds = (budget / rayon::current_num_threads() as f64).min(u32::MAX.into());
    let mut searches_checked: Vec<Stage> = Vec::new();
    let mut largest_first = counting.clone();
    largest_first.sort_by_key(|stage| std::cmp::Reverse(stage.size));
    for stage in largest_first {
        let Step::Count { theory, .. } = stage.step else {
            continue;
        };
        let CountsBySkeleton { skeletons, counts } = stages.by_skeleton(stage);
        let size = stage.size;
        if !searches_checked
            .iter()
            .any(|larger| larger.prerequisites() == stage.prerequisites())
        {
            // Each smaller search costs a fraction of the one before.
            let time =
                Duration::from_secs_f64(seconds / (1 + searches_checked.len()).pow(2) as f64);
            record(
                SkeletonRoute::JoinedAgain,
                size,
                join_again(&skeletons, size, time),
                report,
            );
            record(
                SkeletonRoute::FoundInLists,
                size,
                find_in_lists(&skeletons, size, time)?,
                report,
            );
            searches_checked.push(stage);
        }
        let time = Duration::from_secs_f64(seconds / counting.len() as f64);
        record(
            SkeletonRoute::Listed(theory),
            size,
            list_again(&skeletons, &counts, theory, size, time),
            report,
        );
    }
    Ok(())
}

fn record(route: SkeletonRoute, size: usize, found: RouteReport, report: &mut Verification) {
    let RouteReport {
        faults,
        checked,
        cases,
        complete_to,
    } = found;
    let check = SkeletonCheck {
        route,
        size,
        checked,
        cases,
        complete_to,
    };
    if checked < cases {
        report.unchecked.push(Unchecked::Skeletons(check));
    }
    let named = faults.into_iter().take(crate::store::MOST_NAMED);
    report.record(
        Check::Skeletons(check),
        named.map(Fault::Skeletons).collect(),
    );
}
