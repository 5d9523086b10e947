//! `verify`.

use crate::arguments::{self, VerifyFormat};
use crate::failure::{Failure, Result};
use crate::output;
use crate::threads::use_threads;
use medial_library::run::{Verification, Verify, verification_json};
use std::io::{self, Write};

/// The text names so many faults, and counts the rest.
const MOST_NAMED: usize = 40;

pub fn verify(arguments: &arguments::Verify) -> Result<()> {
    use_threads(arguments.threads.or_all_cores())?;
    let verify = Verify {
        sample: arguments.sample,
        budget: arguments.budget,
        reach: arguments.reach,
        seed: arguments.seed,
    };
    let verification = verify.run(&arguments.db)?;
    let printed = output::print(|out| match arguments.format {
        VerifyFormat::Text => write_text(out, &verification),
        VerifyFormat::Json => writeln!(out, "{}", verification_json(&verification)),
    });
    if verification.faults.is_empty() {
        printed
    } else {
        Err(Failure::Negative)
    }
}

fn write_text(out: &mut impl Write, verification: &Verification) -> io::Result<()> {
    for check in &verification.checked {
        writeln!(out, "{check}")?;
    }
    for fault in verification.faults.iter().take(MOST_NAMED) {
        writeln!(out, "FAULT: {fault}")?;
    }
    writeln!(out, "{}", verification.verdict())
}
