//! `count` and `coordinator`.

use crate::arguments::{self, Question};
use crate::failure::{Failure, Result, note};
use crate::output::counts::{self, CountFormat};
use crate::output::status::percent;
use crate::output::{self, estimate, rough_time, size_list};
use crate::threads::use_threads;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use medial_library::run::{State, Status};
use medial_library::{CheckedCount, Controls, Coordinator, Count, Outcome, Start, Threads};
use std::path::Path;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

/// A run that is planned to take longer than this many seconds says so first.
const WORTH_ANNOUNCING: f64 = 45.0;
/// A shorter run shows no progress bar.
const BEFORE_THE_BAR: Duration = Duration::from_secs(1);
const STEPS_OF_THE_BAR: u64 = 10_000;

pub fn count(arguments: &arguments::Count) -> Result<()> {
    let question = &arguments.question;
    let format = question.selection.format;
    let threads = arguments.threads.or_all_cores();
    let database = arguments.db.as_deref();
    let count = checked(question)?;
    use_threads(threads)?;
    if question.dry_run {
        let estimate = count.estimate(database)?;
        return estimate::print(&estimate, count.method(), format, threads.count());
    }
    let (controls, bar) = controls(question)?;
    let is_stored = database.is_some();
    let announce = |start: &Start| announce_count(start, threads, is_stored);
    let outcome = count.run(database, threads, &controls, announce);
    bar.finish_and_clear();
    let outcome = outcome.map_err(|error| failure_of_run(error, &controls))?;
    conclude(&outcome, &controls, &count, format, database)
}

pub fn coordinator(arguments: &arguments::Coordinator) -> Result<()> {
    let question = &arguments.question;
    let format = question.selection.format;
    let count = checked(question)?;
    let coordinator = Coordinator::new(&count, &arguments.db, arguments.serving())?;
    if question.dry_run {
        return estimate::print(&coordinator.estimate()?, count.method(), format, 1);
    }
    let (mut controls, bar) = controls(question)?;
    // On a terminal the bar shows the progress.
    if bar.is_hidden() {
        controls.report = Some(log_progress);
    }
    let opened = coordinator.open(&controls);
    let opened = opened.map_err(|error| failure_of_run(error, &controls))?;
    let outcome = opened.serve(&controls, log_start);
    bar.finish_and_clear();
    let outcome = outcome.inspect_err(|_| tracing::error!("the run has failed"))?;
    tracing::info!(
        "the run ends: {}, with {} of {} jobs done",
        outcome.state.name(),
        outcome.jobs_done,
        outcome.jobs_total
    );
    conclude(&outcome, &controls, &count, format, Some(&arguments.db))
}

fn checked(question: &Question) -> Result<CheckedCount> {
    let selection = question.selection.announced();
    let by = selection.by;
    let count = Count {
        sizes: question.sizes.clone(),
        selection,
        method: question.method(),
    };
    let count = count.checked()?;
    question.selection.format.check(count.classes().len(), by)?;
    Ok(count)
}

fn announce_count(start: &Start, threads: Threads, is_stored: bool) {
    if start.jobs_done > 0 && start.jobs_done < start.jobs_total {
        note(resuming(start));
    }
    if start.planned_seconds_left / threads.count() as f64 > WORTH_ANNOUNCING {
        let hint = if is_stored {
            "medial status and medial results show how far it is"
        } else {
            "with --db FILE it could be resumed, and would give small sizes first"
        };
        note(format!(
            "This may take a while, which --dry-run estimates; {hint}."
        ));
    }
}

fn log_start(start: &Start) {
    if start.jobs_done > 0 {
        tracing::info!("{}", resuming(start));
    }
    tracing::info!("{} jobs are left", start.jobs_total - start.jobs_done);
}

fn resuming(start: &Start) -> String {
    format!(
        "Resuming: {} of {} jobs are done, {} of the work.",
        start.jobs_done,
        start.jobs_total,
        percent(start.work_done)
    )
}

fn log_progress(status: &Status) {
    let connected = status.workers.iter().filter(|worker| worker.is_connected());
    let mut line = output::status::progress(status);
    line += &format!("; workers connected: {}", connected.count());
    if status.counts_known_to > 0 {
        line += &format!("; counts known up to size {}", status.counts_known_to);
    }
    if !status.waiting_for.is_empty() {
        line += &format!("; waiting for {}", status.waiting_for);
    }
    tracing::info!("{line}");
}

/// Catches signals, starts the clock, and makes a progress bar that shows on a terminal.
fn controls(question: &Question) -> Result<(Controls, ProgressBar)> {
    let start = Instant::now();
    let template = "{wide_bar} {percent:>3}%  {elapsed} gone{msg}";
    let style = ProgressStyle::with_template(template).map_err(Failure::cannot_start)?;
    let bar = ProgressBar::with_draw_target(Some(STEPS_OF_THE_BAR), ProgressDrawTarget::stderr());
    bar.set_style(style);
    let shown = bar.clone();
    let watch = move |status: &Status| {
        if start.elapsed() <= BEFORE_THE_BAR {
            return;
        }
        shown.set_position((status.work_done * STEPS_OF_THE_BAR as f64) as u64);
        shown.set_message(match status.seconds_left {
            Some(seconds) => format!(", about {} left", rough_time(seconds)),
            None => String::new(),
        });
    };
    let mut controls = Controls {
        deadline: question.time_limit.map(|limit| start + limit),
        ..Controls::default()
    };
    if !bar.is_hidden() {
        controls.watch = Some(Box::new(watch));
    }
    medial_platform::catch_interruptions(&controls.signal).map_err(Failure::cannot_start)?;
    Ok((controls, bar))
}

/// A signal ends the wait for a database with the error that it is locked.
fn failure_of_run(error: medial_library::Error, controls: &Controls) -> Failure {
    match controls.signal.load(Ordering::Relaxed) as u8 {
        0 => error.into(),
        number => {
            let message = format!("Interrupted by signal {number}: {error}");
            Failure::Signal { number, message }
        }
    }
}

/// What an unfinished run has stored, and how to go on.
fn advice(outcome: &Outcome, count: &CheckedCount, database: Option<&Path>) -> String {
    let Some(database) = database else {
        return "With --db FILE a run can be resumed.".to_owned();
    };
    let resume = "Run the same command again to resume.";
    // The sizes of an answer have just been printed.
    if outcome.answer.is_some() {
        return resume.to_owned();
    }
    let mut known = count.sizes().to_vec();
    known.retain(|&size| size <= outcome.counts_known_to);
    if known.is_empty() {
        return format!("No size is finished yet. {resume}");
    }
    format!(
        "{resume}\nThe counts of {} are known. To print them: {}",
        size_list(&known),
        count.results_command(database)
    )
}

/// Prints the counts that there are, and fails unless they are all.
fn conclude(
    outcome: &Outcome,
    controls: &Controls,
    count: &CheckedCount,
    format: CountFormat,
    database: Option<&Path>,
) -> Result<()> {
    let progress = format!(
        "with {} of {} jobs done",
        outcome.jobs_done, outcome.jobs_total
    );
    let advice = advice(outcome, count, database);
    let Some(answer) = &outcome.answer else {
        return Err(match outcome.state {
            State::Interrupted => {
                let number = controls.signal.load(Ordering::Relaxed) as u8;
                let message = format!("Interrupted by signal {number}, {progress}. {advice}");
                Failure::Signal { number, message }
            }
            State::OutOfTime => {
                Failure::Other(format!("stopped at the time limit, {progress}. {advice}"))
            }
            _ => Failure::Other(format!("stopped on request, {progress}. {advice}")),
        });
    };
    output::print(|out| counts::write(out, answer, format))?;
    if outcome.set_aside.is_empty() {
        return Ok(());
    }
    for warning in &outcome.set_aside {
        note(warning);
    }
    let mut message = format!("ended {progress}");
    if !answer.unfinished.is_empty() {
        message += &format!("; no total for {}", size_list(&answer.unfinished));
    }
    Err(Failure::Other(format!("{message}. {advice}")))
}
