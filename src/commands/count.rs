//! `count` and `coordinator`.

use super::{cannot_start, use_threads};
use crate::arguments::{Coordinator, Count, Question};
use crate::failure::{Failure, Result, note};
use crate::output::counts::{self, Format};
use crate::output::{self, rough_time, size_list};
use crate::values::usual_classes;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use medial_coordinator::{Controls, Ending, Network, Outcome, Request, Run};
use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
use std::io::Write;
use std::path::Path;
use std::time::{Duration, Instant};

/// A run that will take longer than this many seconds says so first.
const WORTH_ANNOUNCING: f64 = 45.0;

pub fn count(arguments: &Count) -> Result<()> {
    let (question, threads, database) = (&arguments.question, arguments.threads.count(), arguments.db.as_deref());
    let request = request(question)?;
    use_threads(threads)?;
    if question.dry_run {
        return dry_run(&request, database, question.selection.format, threads);
    }
    let (controls, bar) = controls(question)?;
    let outcome = Run::open(&request, database)?.locally(threads, &controls, |seconds| {
        if seconds / threads as f64 > WORTH_ANNOUNCING {
            let hint = if database.is_none() { "; with --db FILE it could be resumed" } else { "" };
            note(format!("This needs {}{hint}.", cost(seconds, threads)));
        }
    });
    bar.finish_and_clear();
    conclude(&outcome?, question.selection.format, database.is_some())
}

pub fn coordinator(arguments: &Coordinator) -> Result<()> {
    let request = request(&arguments.question)?;
    let network = Network {
        access_file: arguments.access_file.clone(),
        listen: arguments.listen,
        advertise: arguments.advertise.clone(),
        lease_timeout: arguments.lease_timeout,
        audit: arguments.audit,
    };
    network.check(&arguments.db)?;
    if arguments.question.dry_run {
        return dry_run(&request, Some(&arguments.db), arguments.question.selection.format, 1);
    }
    let (controls, bar) = controls(&arguments.question)?;
    let announce = |seconds| tracing::info!("the jobs left need about {} of CPU time", rough_time(seconds));
    let outcome = Run::open(&request, Some(&arguments.db))?.over(&network, &controls, announce);
    bar.finish_and_clear();
    conclude(&outcome?, arguments.question.selection.format, true)
}

fn request(question: &Question) -> Result<Request> {
    let selection = &question.selection;
    let classes = selection.class.as_ref().map_or_else(usual_classes, |classes| classes.0.clone());
    selection.format.check(classes.len(), selection.by())?;
    let request = Request { sizes: question.sizes.0.clone(), classes, by: selection.by(), method: question.method() };
    request.check()?;
    Ok(request)
}

fn cost(cpu_seconds: f64, threads: usize) -> String {
    let on_threads = format!(", or {} on {threads} threads", rough_time(cpu_seconds / threads as f64));
    format!("about {} of CPU time{}", rough_time(cpu_seconds), if threads > 1 { &on_threads } else { "" })
}

fn dry_run(request: &Request, database: Option<&Path>, format: Format, threads: usize) -> Result<()> {
    let estimate = request.estimate(database)?;
    let (jobs, done, seconds, method) =
        (estimate.jobs, estimate.jobs_done, estimate.cpu_seconds, request.method().to_string());
    output::print(|out| {
        if format == Format::Json {
            writeln!(
                out,
                "{}",
                serde_json::json!({"method": method, "jobs_total": jobs, "jobs_done": done, "cpu_seconds": seconds})
            )
        } else {
            let done = if done > 0 { format!(", {done} of them done") } else { String::new() };
            writeln!(out, "{jobs} jobs by {method}{done}: {}", cost(seconds, threads))
        }
    })
}

/// Catches signals, starts the clock, and makes a progress bar that shows on a terminal after a second.
fn controls(question: &Question) -> Result<(Controls, ProgressBar)> {
    let start = Instant::now();
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%  {elapsed} gone, about {eta} left")
        .map_err(cannot_start)?;
    let bar = ProgressBar::with_draw_target(Some(10_000), ProgressDrawTarget::stderr()).with_style(style);
    let shown = bar.clone();
    let progress = move |done: f64| {
        if start.elapsed() > Duration::from_secs(1) {
            shown.set_position((done * 10_000.0) as u64);
        }
    };
    let deadline = question.time_limit.map(|limit| start + limit);
    let controls = Controls { deadline, progress: Some(Box::new(progress)), ..Controls::default() };
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register_usize(signal, controls.signal.clone(), signal as usize).map_err(cannot_start)?;
    }
    // A file past the size limit must give a write error, and not end the process.
    signal_hook::flag::register(SIGXFSZ, Default::default()).map_err(cannot_start)?;
    Ok((controls, bar))
}

fn conclude(outcome: &Outcome, format: Format, stored: bool) -> Result<()> {
    let progress = format!("with {} of {} jobs done", outcome.jobs_done, outcome.jobs_total);
    let advice = if stored { "Run the same command again to resume." } else { "With --db FILE a run can be resumed." };
    let Some(answer) = &outcome.answer else {
        return Err(match outcome.ending {
            Ending::Signal(signal) => Failure::Signal(signal, format!("Interrupted {progress}. {advice}")),
            Ending::TimeLimit => Failure::Other(format!("stopped at the time limit, {progress}. {advice}")),
            _ => Failure::Other(format!("stopped on request, {progress}. {advice}")),
        });
    };
    output::print(|out| counts::write(out, answer, format))?;
    if outcome.set_aside.is_empty() {
        return Ok(());
    }
    outcome.set_aside.iter().for_each(note);
    let lacking = if answer.unfinished.is_empty() {
        String::new()
    } else {
        format!("; no total for {}", size_list(&answer.unfinished))
    };
    Err(Failure::Other(format!("ended {progress}{lacking}. {advice}")))
}
