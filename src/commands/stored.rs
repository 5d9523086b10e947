//! `results` and `verify`, which read a database.

use super::launch::SlurmRun;
use super::use_threads;
use crate::arguments::{Results, Verify};
use crate::failure::{Failure, Result, note};
use crate::output::{self, counts, size_list};
use crate::values::usual_classes;
use medial_coordinator::{Error, Request, Setting, StoredAnswer, VerifyOptions, stored_answer};
use medial_core::jobs::By;
use medial_core::{Class, Structure};
use medial_proto::State;
use std::io::Write;
use std::ops::RangeInclusive;
use std::path::Path;
use std::time::UNIX_EPOCH;

pub fn results(Results { db, selection }: &Results) -> Result<()> {
    let classes = selection.class.as_ref().map(|classes| classes.0.as_slice());
    let chosen = if selection.choices.is_empty() {
        None
    } else {
        Some(selection.choices.announced()?)
    };
    let StoredAnswer {
        answer,
        setting,
        other_settings,
        damage,
        status,
        to_resume,
    } = stored_answer(db, chosen, classes, &usual_classes(), selection.by()).map_err(|error| {
        match error {
            Error::NoSumByFibres { .. } => Failure::Input(error.to_string()),
            other => other.into(),
        }
    })?;
    if !setting.is_plain() {
        note(format!("These are the counts for {}.", flags(&setting)));
    }
    for other in &other_settings {
        note(format!("The database was also asked for {}.", flags(other)));
    }
    selection.format.check(answer.classes.len(), answer.by)?;
    for damage in &damage {
        note(format!(
            "warning: {damage}; resume the run to compute it again"
        ));
    }
    if !answer.unfinished.is_empty() {
        note(format!("Unfinished: {}.", size_list(&answer.unfinished)));
        note(format!("The run is {}.", output::status::headline(&status)));
        match SlurmRun::of_database(db) {
            _ if status.run_state() == State::Running => {
                note(format!("To watch: medial status --db {} --watch", word(db)))
            }
            Some(slurm_run) if status.run_state() != State::Finished => {
                note(format!("To go on: {}", slurm_run.command))
            }
            _ => {
                for request in &to_resume {
                    note(format!("To go on: {}", command(request, db)));
                }
            }
        }
    }
    output::print(|out| counts::write(out, &answer, selection.format))
}

/// The `count` command that makes a request.
fn command(request: &Request, database: &Path) -> String {
    let ranges: Vec<String> = request.size_ranges().into_iter().map(range).collect();
    let sizes = ranges.join(",");
    let is_all = Class::all().count() == request.classes.len()
        && Class::all().all(|class| request.classes.contains(&class));
    let classes: Vec<String> = if is_all {
        vec!["all".into()]
    } else {
        request.classes.iter().map(Class::to_string).collect()
    };
    let by = match request.by {
        By::Size => "",
        By::Orbits => " --by orbits",
        By::Fibres => " --by fibres",
    };
    let method = request
        .method
        .map(|method| format!(" --method {method}"))
        .unwrap_or_default();
    let setting = if request.setting.is_plain() {
        String::new()
    } else {
        format!(" {}", flags(&request.setting))
    };
    format!(
        "medial count {sizes}{setting} --class {}{by}{method} --db {}",
        classes.join(","),
        word(database)
    )
}

/// Sizes as the command takes them.
fn range(sizes: RangeInclusive<usize>) -> String {
    if sizes.start() == sizes.end() {
        sizes.start().to_string()
    } else {
        format!("{}..{}", sizes.start(), sizes.end())
    }
}

/// The flags that choose a setting.
fn flags(Setting { family, laws }: &Setting) -> String {
    let mut flags: Vec<String> = laws
        .iter()
        .map(|law| format!("--law {}", quoted(law)))
        .collect();
    if let Some(orbits) = family.orbit_list() {
        flags.push(format!("--orbits {orbits}"));
    }
    if family.structure() != Structure::Quandles || flags.is_empty() {
        flags.insert(0, format!("--of {}", family.structure()));
    }
    flags.join(" ")
}

fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}

/// A path as one word for the shell, which cannot be taken for a flag.
fn word(path: &Path) -> String {
    let text = path.to_string_lossy();
    let text = format!("{}{text}", if text.starts_with('-') { "./" } else { "" });
    let is_plain = text
        .chars()
        .all(|c| c.is_ascii_alphanumeric() || "/._-".contains(c));
    if is_plain { text } else { quoted(&text) }
}

pub fn verify(arguments: &Verify) -> Result<()> {
    const NAMED: usize = 40;
    use_threads(arguments.threads.count())?;
    medial_core::Method::Fibres.check(arguments.reach)?;
    let seed = arguments
        .seed
        .unwrap_or_else(|| UNIX_EPOCH.elapsed().unwrap_or_default().as_secs());
    let options = VerifyOptions {
        sample: arguments.sample,
        budget: arguments.budget.as_secs_f64(),
        reach: arguments.reach,
        seed,
    };
    let report = medial_coordinator::verify(&arguments.db, &options)?;
    let printed = output::print(|out| {
        for check in &report.checked {
            writeln!(out, "{check}")?;
        }
        for fault in report.faults.iter().take(NAMED) {
            writeln!(out, "FAULT: {fault}")?;
        }
        match report.faults.len() {
            0 => writeln!(out, "No fault found."),
            faults => writeln!(out, "Faults found: {faults}."),
        }
    });
    if report.faults.is_empty() {
        printed
    } else {
        Err(Failure::Negative)
    }
}
