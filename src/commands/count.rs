//! `count` and `coordinator`.

use super::{cannot_start, dry_run, use_threads};
use crate::arguments::{Coordinator, Count, Question};
use crate::failure::{Failure, Result, note};
use crate::output::counts::{self, Format};
use crate::output::status::percent;
use crate::output::{self, rough_time, size_list};
use crate::values::usual_classes;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use medial_coordinator::{Controls, Error, Network, Outcome, Request, Run, Setting, Start};
use medial_core::Class;
use medial_proto::access::Access;
use medial_proto::{State, Status};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

/// A run that will take longer than this many seconds says so first.
const WORTH_ANNOUNCING: f64 = 45.0;

pub fn count(arguments: &Count) -> Result<()> {
    let (question, threads, database) = (
        &arguments.question,
        arguments.threads.count(),
        arguments.db.as_deref(),
    );
    let request = request(question, question.selection.choices.announced()?)?;
    use_threads(threads)?;
    if question.dry_run {
        return dry_run::print(
            &request,
            &request.estimate(database)?,
            question.selection.format,
            threads,
        );
    }
    let (controls, bar) = controls(question)?;
    let outcome = Run::open(&request, database)?.locally(threads, &controls, |start| {
        if let Some(line) = resuming(start).filter(|_| start.jobs_done < start.jobs_total) {
            note(line);
        }
        if start.cpu_seconds_left / threads as f64 > WORTH_ANNOUNCING {
            let hint = if database.is_none() {
                "; with --db FILE it could be resumed"
            } else {
                ""
            };
            note(format!(
                "At a guess, this needs {}{hint}.",
                dry_run::cost(start.cpu_seconds_left, threads)
            ));
        }
    });
    bar.finish_and_clear();
    conclude(
        &outcome?,
        &controls,
        question.selection.format,
        database.is_some(),
    )
}

pub fn coordinator(arguments: &Coordinator) -> Result<()> {
    let request = request(
        &arguments.question,
        arguments.question.selection.choices.announced()?,
    )?;
    let network = Network {
        access_file: arguments.access_file.clone(),
        listen: arguments.listen,
        advertise: arguments.advertise.clone(),
        lease_timeout: arguments.lease_timeout,
        audit: arguments.audit,
        earlier_token: Access::read(&arguments.access_file)
            .ok()
            .map(|access| access.token),
    };
    network.check(&arguments.db).map_err(Error::from)?;
    if arguments.question.dry_run {
        let mut estimate = request.estimate(Some(&arguments.db))?;
        estimate.cpu_seconds *= 1.0 + arguments.audit;
        return dry_run::print(&request, &estimate, arguments.question.selection.format, 1);
    }
    let (mut controls, bar) = controls(&arguments.question)?;
    // On a terminal the bar shows the progress.
    if bar.is_hidden() {
        controls.report = Some(log_progress);
    }
    let outcome =
        Run::open(&request, Some(&arguments.db))?.serve_workers(&network, &controls, |start| {
            if let Some(line) = resuming(start) {
                tracing::info!("{line}");
            }
            tracing::info!(
                "the jobs left need about {} of CPU time",
                rough_time(start.cpu_seconds_left)
            );
        });
    bar.finish_and_clear();
    let outcome = outcome.inspect_err(|_| tracing::error!("the run has failed"))?;
    tracing::info!(
        "the run ends: {}, with {} of {} jobs done",
        outcome.state.name(),
        outcome.jobs_done,
        outcome.jobs_total
    );
    conclude(
        &outcome,
        &controls,
        arguments.question.selection.format,
        true,
    )
}

pub fn request(question: &Question, setting: Setting) -> Result<Request> {
    let selection = &question.selection;
    let classes = match &selection.class {
        Some(classes) => classes.0.clone(),
        None if setting.laws.is_empty() => usual_classes(),
        None => vec![Class::MEDIAL],
    };
    selection.format.check(classes.len(), selection.by())?;
    let (sizes, method) = (question.sizes.0.clone(), question.method());
    let request = Request {
        sizes,
        setting,
        classes,
        by: selection.by(),
        method,
    };
    request.check().map_err(Error::from)?;
    Ok(request)
}

/// What a run says if it does not start from nothing.
fn resuming(start: &Start) -> Option<String> {
    let (done, total, work) = (start.jobs_done, start.jobs_total, percent(start.work_done));
    (done > 0).then(|| format!("Resuming: {done} of {total} jobs are done, {work} of the work."))
}

fn log_progress(status: &Status) {
    let connected = status
        .workers
        .iter()
        .filter(|worker| worker.is_connected())
        .count();
    let waiting = if status.waiting_for.is_empty() {
        String::new()
    } else {
        format!("; waiting for {}", status.waiting_for)
    };
    tracing::info!(
        "{}; workers connected: {connected}{waiting}",
        output::status::progress(status)
    );
}

/// Catches signals, starts the clock, and makes a progress bar that shows on a terminal after a second.
fn controls(question: &Question) -> Result<(Controls, ProgressBar)> {
    let start = Instant::now();
    let style =
        ProgressStyle::with_template("{wide_bar} {percent:>3}%  {elapsed} gone, about {eta} left")
            .map_err(cannot_start)?;
    let bar =
        ProgressBar::with_draw_target(Some(10_000), ProgressDrawTarget::stderr()).with_style(style);
    let shown = bar.clone();
    let progress = move |done: f64| {
        if start.elapsed() > Duration::from_secs(1) {
            let is_first = shown.position() == 0;
            shown.set_position((done * 10_000.0) as u64);
            // The work of earlier runs says nothing about the rate.
            if is_first {
                shown.reset_eta();
            }
        }
    };
    let deadline = question.time_limit.map(|limit| start + limit);
    let controls = Controls {
        deadline,
        progress: Some(Box::new(progress)),
        ..Controls::default()
    };
    medial_platform::catch_interruptions(&controls.signal).map_err(cannot_start)?;
    Ok((controls, bar))
}

fn conclude(outcome: &Outcome, controls: &Controls, format: Format, stored: bool) -> Result<()> {
    let progress = format!(
        "with {} of {} jobs done",
        outcome.jobs_done, outcome.jobs_total
    );
    let advice = if stored {
        "Run the same command again to resume."
    } else {
        "With --db FILE a run can be resumed."
    };
    let Some(answer) = &outcome.answer else {
        return Err(match outcome.state {
            State::Interrupted => {
                let signal = controls.signal.load(Ordering::Relaxed) as u8;
                Failure::Signal(
                    signal,
                    format!("Interrupted by signal {signal}, {progress}. {advice}"),
                )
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
    let lacking = if answer.unfinished.is_empty() {
        String::new()
    } else {
        format!("; no total for {}", size_list(&answer.unfinished))
    };
    Err(Failure::Other(format!(
        "ended {progress}{lacking}. {advice}"
    )))
}
