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
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

/// A run that will take longer than this many seconds says so first.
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
    conclude(&outcome?, &controls, format, is_stored)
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
    let outcome = coordinator.open()?.serve(&controls, log_start);
    bar.finish_and_clear();
    let outcome = outcome.inspect_err(|_| tracing::error!("the run has failed"))?;
    tracing::info!(
        "the run ends: {}, with {} of {} jobs done",
        outcome.state.name(),
        outcome.jobs_done,
        outcome.jobs_total
    );
    conclude(&outcome, &controls, format, true)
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
    if start.cpu_seconds_left / threads.count() as f64 > WORTH_ANNOUNCING {
        let cost = estimate::cost(start.cpu_seconds_left, threads.count());
        let hint = if is_stored {
            ""
        } else {
            "; with --db FILE it could be resumed"
        };
        note(format!("At a guess, this needs {cost}{hint}."));
    }
}

fn log_start(start: &Start) {
    if start.jobs_done > 0 {
        tracing::info!("{}", resuming(start));
    }
    let cost = rough_time(start.cpu_seconds_left);
    tracing::info!("the jobs left need about {cost} of CPU time");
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
    if !status.waiting_for.is_empty() {
        line += &format!("; waiting for {}", status.waiting_for);
    }
    tracing::info!("{line}");
}

/// Catches signals, starts the clock, and makes a progress bar that shows on a terminal.
fn controls(question: &Question) -> Result<(Controls, ProgressBar)> {
    let start = Instant::now();
    let template = "{wide_bar} {percent:>3}%  {elapsed} gone, about {eta} left";
    let style = ProgressStyle::with_template(template).map_err(Failure::cannot_start)?;
    let bar = ProgressBar::with_draw_target(Some(STEPS_OF_THE_BAR), ProgressDrawTarget::stderr());
    bar.set_style(style);
    let shown = bar.clone();
    let progress = move |share: f64| {
        if start.elapsed() <= BEFORE_THE_BAR {
            return;
        }
        let is_first = shown.position() == 0;
        shown.set_position((share * STEPS_OF_THE_BAR as f64) as u64);
        // The work of earlier runs says nothing about the rate.
        if is_first {
            shown.reset_eta();
        }
    };
    let controls = Controls {
        deadline: question.time_limit.map(|limit| start + limit),
        progress: Some(Box::new(progress)),
        ..Controls::default()
    };
    medial_platform::catch_interruptions(&controls.signal).map_err(Failure::cannot_start)?;
    Ok((controls, bar))
}

/// Prints the counts that there are, and fails unless they are all.
fn conclude(
    outcome: &Outcome,
    controls: &Controls,
    format: CountFormat,
    is_stored: bool,
) -> Result<()> {
    let progress = format!(
        "with {} of {} jobs done",
        outcome.jobs_done, outcome.jobs_total
    );
    let advice = if is_stored {
        "Run the same command again to resume."
    } else {
        "With --db FILE a run can be resumed."
    };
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
