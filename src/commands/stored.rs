//! `results` and `verify`, which read a database.

use super::use_threads;
use crate::arguments::{Results, Verify};
use crate::failure::{Failure, Result, note};
use crate::output::{self, counts, size_list};
use crate::values::usual_classes;
use medial_coordinator::{StoredAnswer, VerifyOptions, stored_answer};
use std::io::Write;
use std::time::UNIX_EPOCH;

pub fn results(Results { db, selection }: &Results) -> Result<()> {
    let classes = selection.class.as_ref().map(|classes| classes.0.as_slice());
    let StoredAnswer { answer, damage } = stored_answer(db, classes, &usual_classes(), selection.by())?;
    selection.format.check(answer.classes.len(), answer.by)?;
    damage.iter().for_each(|damage| note(format!("warning: {damage}; resume the run to compute it again")));
    if !answer.unfinished.is_empty() {
        note(format!("Unfinished: {}.", size_list(&answer.unfinished)));
    }
    output::print(|out| counts::write(out, &answer, selection.format))
}

pub fn verify(arguments: &Verify) -> Result<()> {
    const NAMED: usize = 40;
    use_threads(arguments.threads.count())?;
    medial_core::Method::Fibres.check(arguments.reach)?;
    let seed = arguments.seed.unwrap_or_else(|| UNIX_EPOCH.elapsed().unwrap_or_default().as_secs());
    let options = VerifyOptions {
        sample: arguments.sample,
        budget: arguments.budget.as_secs_f64(),
        reach: arguments.reach,
        seed,
    };
    let verdict = medial_coordinator::verify(&arguments.db, &options)?;
    let printed = output::print(|out| {
        verdict.checked.iter().try_for_each(|line| writeln!(out, "{line}"))?;
        verdict.faults.iter().take(NAMED).try_for_each(|fault| writeln!(out, "FAULT: {fault}"))?;
        match verdict.faults.len() {
            0 => writeln!(out, "No fault found."),
            faults => writeln!(out, "Faults found: {faults}."),
        }
    });
    if verdict.faults.is_empty() { printed } else { Err(Failure::Negative) }
}
