//! Checks of a finished pass by cycles that share none of its formulas.
//!
//! An exact division shows that the terms of a Burnside sum fit together, but it would miss a
//! whole lost term: a base, a cycle type or a module. So each of those lists is compared with a
//! count that is made in another way, and small cases are counted again from the definition.
//! This is the section "Second routes" of `docs/method.md`.
//!
//! | Paragraph | Module | Checks |
//! |---|---|---|
//! | The plan | `census` | Every base and every cycle type is there |
//! | The modules | `modules` | Every Euler factor holds each module, with its weight |
//! | Listed columns | `direct`, on `lattices` and `frames` | Counts, by listing the meshes |
//! | | `strata` | Chooses those counts so that they meet every base and index |
//!
//! Read `direct` first: it is Theorem 5, Corollary 6 and Burnside's lemma, and no more.

mod census;
mod direct;
mod findings;
mod frames;
mod lattices;
mod modules;
mod strata;
#[cfg(test)]
mod tests;

pub use findings::{CountFault, Covered, Discrepancy, Findings, PlanFault, Strata, Unmet};

use super::burnside::base::Base;
use super::jobs::Totals;
use crate::{Method, Result};

/// Checks the passes by cycles among `all`: their plans, the Euler factors, and a count over
/// every base and index. A larger budget of CPU `seconds` lists more.
pub fn by_other_routes(all: &[Totals], seconds: f64) -> Result<Findings> {
    let mut findings = Findings::default();
    let passes: Vec<&Totals> = all
        .iter()
        .filter(|totals| totals.pass.method == Method::Cycles)
        .collect();
    // A cell has a count for each excess from 0, and a column of index m adds m − 1 to the excess.
    let cells = passes.iter().flat_map(|totals| &totals.by_cell);
    let Some(largest_index) = cells.map(|counts| counts.by_excess.len()).max() else {
        return Ok(findings);
    };

    for totals in &passes {
        census::check(totals, |order| Base::all(order).to_vec(), &mut findings);
    }
    if findings.faults.is_empty() {
        findings.covered.push(Covered::Plans);
    }
    modules::check(largest_index, &mut findings);
    for totals in passes {
        strata::check(totals, seconds, &mut findings)?;
    }
    Ok(findings)
}
