//! Which sizes `verify` has confirmed, and the sentences that say so.

use super::{Check, SkeletonRoute, Verification};
use crate::shell::size_list;
use crate::store::Ledger;
use medial_core::Method;
use medial_core::jobs::{AnyPass, Pass, Stage, Step};
use std::collections::BTreeMap;

/// The sizes that a database was asked for. Each is in one list, by the weakest of its counts.
#[derive(Debug, Default)]
pub struct SizesChecked {
    /// A second method has computed all their sums again, and agrees.
    pub confirmed: Vec<usize>,
    /// Their sums are whole and add up, but a second method has not computed them all.
    pub consistent: Vec<usize>,
    /// One of their counts is not finished.
    pub unfinished: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Assurance {
    Unfinished,
    Consistent,
    Confirmed,
    /// The count comes from a formula, and has no stored sum to check.
    NoSum,
}

impl SizesChecked {
    /// After a fault no size is confirmed or consistent.
    pub(super) fn new(ledger: &Ledger, report: &Verification, reach: usize) -> Self {
        let finished: Vec<AnyPass> = ledger.finished_passes().map(|stored| stored.pass).collect();
        let confirmed_part = |&pass: &AnyPass| confirmed_part(pass, report, reach);
        let confirmed: Vec<AnyPass> = finished.iter().map(confirmed_part).collect();
        let mut weakest: BTreeMap<usize, Assurance> = BTreeMap::new();
        for count in &ledger.requests {
            let assurance = if count.is_covered_by(&[]) {
                Assurance::NoSum
            } else if count.is_covered_by(&confirmed) {
                Assurance::Confirmed
            } else if count.is_covered_by(&finished) {
                Assurance::Consistent
            } else {
                Assurance::Unfinished
            };
            let so_far = weakest.entry(count.size).or_insert(assurance);
            *so_far = assurance.min(*so_far);
        }
        let mut sizes = Self::default();
        for (size, assurance) in weakest {
            match assurance {
                Assurance::Unfinished => sizes.unfinished.push(size),
                _ if !report.faults.is_empty() => {}
                Assurance::Consistent | Assurance::NoSum => sizes.consistent.push(size),
                Assurance::Confirmed => sizes.confirmed.push(size),
            }
        }
        sizes
    }
}

/// A finished pass, cut down to the sizes that second methods have reached in full.
fn confirmed_part(pass: AnyPass, report: &Verification, reach: usize) -> AnyPass {
    let complete_to = |route: SkeletonRoute| {
        let sizes = report.checked.iter().filter_map(|check| match check {
            Check::Skeletons(check) if check.route == route => Some(check.complete_to),
            _ => None,
        });
        sizes.max().unwrap_or(0)
    };
    match pass {
        AnyPass::Medial(sum) if sum.method == Method::Cycles => AnyPass::Medial(Pass {
            size: sum.size.min(reach),
            ..sum
        }),
        AnyPass::Stage(Stage {
            step: step @ Step::Count { theory, .. },
            size,
        }) => {
            let size = size
                .min(complete_to(SkeletonRoute::JoinedAgain))
                .min(complete_to(SkeletonRoute::FoundInLists))
                .min(complete_to(SkeletonRoute::Listed(theory)));
            AnyPass::Stage(Stage { step, size })
        }
        _ => pass,
    }
}

impl Verification {
    /// One line that says what was confirmed and what was not.
    pub fn verdict(&self) -> String {
        if !self.faults.is_empty() {
            let faults = self.faults.len();
            return format!("Faults found: {faults}. No count is confirmed.");
        }
        let SizesChecked {
            confirmed,
            consistent,
            unfinished,
        } = &self.sizes;
        let mut sentences = Vec::new();
        if confirmed.is_empty() && consistent.is_empty() {
            sentences.push("No size is finished, so no count is confirmed.".to_owned());
        } else {
            sentences.push("No fault found.".to_owned());
        }
        if !self.versions.is_empty() {
            let versions = self.versions.join(" and ");
            sentences.push(format!("The sums were computed by medial {versions}."));
        }
        if !confirmed.is_empty() {
            sentences.push(format!(
                "For {}, every sum was computed again by a second method, and the two agree.",
                size_list(confirmed)
            ));
        }
        if !consistent.is_empty() {
            sentences.push(format!(
                "For {}, the stored sums are complete and consistent, \
                 but a second method has not confirmed the counts in full.",
                size_list(consistent)
            ));
        }
        if !unfinished.is_empty() {
            let sizes = size_list(unfinished);
            sentences.push(format!("Unfinished, and so not checked: {sizes}."));
        }
        sentences.join(" ")
    }
}
