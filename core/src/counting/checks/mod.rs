//! Checks of a finished pass by cycles that share none of its formulas. Exact division would miss a whole lost term.

mod census;
mod direct;
mod frames;
mod lattices;
mod modules;
mod strata;
#[cfg(test)]
mod tests;

use super::burnside::base::Base;
use super::jobs::Totals;
use crate::integer::factorise;
use crate::{Method, Result};
use rayon::prelude::*;

#[derive(Default)]
pub struct Findings {
    /// What was checked, and what could not be.
    pub covered: Vec<String>,
    pub faults: Vec<String>,
}

/// Checks the plans, the Euler factors, and every stratum. A larger budget of CPU seconds lists more.
pub fn by_other_routes(all: &[Totals], seconds: f64) -> Result<Findings> {
    let mut findings = Findings::default();
    let passes: Vec<&Totals> = all
        .iter()
        .filter(|totals| totals.pass.method == Method::Cycles)
        .collect();
    let Some(most) = passes
        .iter()
        .flat_map(|totals| &totals.by_cell)
        .map(|(_, counts)| counts.len())
        .max()
    else {
        return Ok(findings);
    };
    for totals in &passes {
        census::check(totals, |order| Base::all(order).to_vec(), &mut findings);
    }
    if findings.faults.is_empty() {
        findings.covered.push(
            "plans: the bases stand for every nilpotent map, and the cycle types for all of S_k"
                .into(),
        );
    }
    let is_wrong = |&q: &usize| {
        factorise(q).len() == 1 && !modules::factors(q).iter().all(|f| modules::is_whole(q, f))
    };
    let wrong: Vec<usize> = (2..most + 1).into_par_iter().filter(is_wrong).collect();
    if wrong.is_empty() {
        findings.covered.push(format!(
            "modules: to the index {most}, they count the submodules of a free module rightly"
        ));
    }
    findings.faults.extend(
        wrong
            .iter()
            .map(|q| format!("the modules of order {q} miscount those of a free module")),
    );
    for totals in passes {
        strata::check(totals, seconds, &mut findings)?;
    }
    Ok(findings)
}
