//! `submit`, and the jobs that it queues.

use crate::arguments::{self, Arguments, Command, Submit, SubmittedJob};
use crate::failure::{Failure, Result};
use crate::output::{self, counts::CountFormat};
use medial_scheduler::{
    JOB_COMMAND, Plan, RunDirectory, Submission, Submitted, command_line, on_the_path,
};
use std::ffi::{OsStr, OsString};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub fn submit(arguments: &Submit) -> Result<()> {
    if let Some(command) = arguments.help_wanted() {
        let words = ["medial", command, "--help"].map(OsString::from);
        return arguments::parse::<Arguments>(words.into()).map(drop);
    }
    let sorted = arguments.sorted()?;
    let plan = Plan {
        program: own_program("submit")?,
        directory: RunDirectory::at(&sorted.directory)?,
        options: sorted.options,
        queue_limit: None,
        request: sorted.request,
    };
    let format = estimate(&plan)?;
    let program = plan.program.clone();
    let submission = Submission {
        kind: sorted.kind,
        plan,
        workers: sorted.workers,
        arguments: sorted.arguments,
    };
    if submission.plan.options.is_dry_run {
        let scripts = medial_scheduler::scripts(&submission);
        // The estimate must stay one JSON object.
        if matches!(format, CountFormat::Json) {
            return Ok(io::stderr().write_all(&scripts)?);
        }
        return output::print(|out| out.write_all(&scripts));
    }
    let on_wait = || {
        let _ = output::print(|out| writeln!(out, "Waiting for the last jobs to leave the queue."));
    };
    let submitted = medial_scheduler::submit(submission, on_wait)?;
    output::print(|out| write_report(out, &submitted, &program))
}

/// The coordinator's own dry run, so that bad arguments are refused before a wait in the queue.
/// It gives the format that they ask for.
fn estimate(plan: &Plan) -> Result<CountFormat> {
    let scratch;
    let mut directory = plan.directory.clone();
    // The coordinator checks that it could write there, and a dry run makes no directory.
    if !directory.path().exists() {
        scratch = tempfile::tempdir().map_err(Failure::cannot_start)?;
        directory = RunDirectory::at(scratch.path())?;
    } else if !directory.path().is_dir() {
        let path = directory.path().display();
        return Err(Failure::Input(format!("{path} is not a directory")));
    }
    let mut words: Vec<OsString> = vec!["medial".into(), "coordinator".into()];
    for word in &plan.request {
        if let Some(flag @ ("--db" | "--access-file")) = word.split('=').next() {
            let cause = format!("leave out {flag}: the run's files go to DIRECTORY");
            return Err(Failure::Input(cause));
        }
        words.push(word.into());
    }
    words.extend(["--db".into(), directory.database().into()]);
    words.extend(["--access-file".into(), directory.access_file().into()]);
    words.push("--dry-run".into());
    let Command::Coordinator(coordinator) = arguments::parse::<Arguments>(words)?.command else {
        unreachable!("the second word names the command");
    };
    match super::count::coordinator(&coordinator) {
        // A reader that wants no more output still wants the run.
        Ok(()) | Err(Failure::ClosedPipe) => Ok(coordinator.question.selection.format),
        Err(failure) => Err(failure),
    }
}

fn write_report(out: &mut impl Write, run: &Submitted, program: &[OsString]) -> io::Result<()> {
    if run.has_moved_result {
        let path = run.directory.earlier_result();
        writeln!(out, "The last run's counts are now in {}.", path.display())?;
    }
    let id = &run.coordinator;
    if run.was_queued {
        writeln!(
            out,
            "The coordinator is already job {id}; it keeps the arguments that it was given."
        )?;
    } else {
        writeln!(out, "The coordinator is job {id}.")?;
    }
    let count = run.new_workers;
    match &run.worker_jobs[..] {
        [] => {}
        [id] if count == 1 => writeln!(out, "1 worker is job {id}.")?,
        [id] => writeln!(out, "{count} workers are job {id}.")?,
        [first, .., last] => writeln!(out, "{count} workers are jobs, from {first} to {last}.")?,
    }
    let program = command_line(program);
    let access = command_line(&[run.directory.access_file()]);
    writeln!(out, "To stop: {program} stop --access-file {access}")?;
    writeln!(
        out,
        "To watch: {program} status --access-file {access} --watch"
    )
}

pub fn submitted_job(arguments: &SubmittedJob) -> Result<()> {
    let plan = Plan {
        program: own_program(JOB_COMMAND)?,
        directory: RunDirectory::at(Path::new("."))?,
        options: arguments.options(),
        queue_limit: None,
        request: arguments.request.clone(),
    };
    let role = arguments.role();
    let status = medial_scheduler::run_job(&plan, role, arguments.scheduler, &arguments.name)?;
    let message = format!("the {}'s job ends with status {status}", role.word());
    match status {
        0 => Ok(()),
        2 => Err(Failure::Input(message)),
        129.. => Err(Failure::Signal {
            number: status - 128,
            message,
        }),
        _ => Err(Failure::Other(message)),
    }
}

/// The words that start this program from any directory: those before `command` on the process's
/// own command line. Under Python they are the interpreter, and a script or `-m medial`.
fn own_program(command: &str) -> Result<Vec<OsString>> {
    let lost = || Failure::Other("cannot tell how a job would start this program".into());
    let mut words: Vec<OsString> = std::env::args_os().collect();
    let after_first = words.iter().skip(1).position(|word| word == command);
    words.truncate(1 + after_first.ok_or_else(lost)?);
    words.retain(|word| word != "--framed");
    if words.len() == 1 {
        let program = std::env::current_exe().map_err(Failure::cannot_start)?;
        return Ok(vec![program.into()]);
    }
    words[0] = interpreter(&words[0]).ok_or_else(lost)?.into();
    if let [.., before, script] = &mut words[..]
        && before != "-m"
        && Path::new(script).is_file()
    {
        *script = std::path::absolute(&script).map_err(|_| lost())?.into();
    }
    Ok(words)
}

/// Links are not followed, since a virtual environment's Python is one.
fn interpreter(word: &OsStr) -> Option<PathBuf> {
    if Path::new(word).components().count() > 1 {
        std::path::absolute(word).ok()
    } else {
        on_the_path(word)
    }
}
