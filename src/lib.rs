//! The `medial` program: arguments and output. It is a library only so that the Python module can hold it too, and is
//! internal to the workspace.

mod arguments;
mod commands;
pub mod embedding;
mod failure;
mod input;
mod output;
mod progress;
mod spelling;
mod values;

use arguments::{Arguments, Command};
use clap::Parser;
use clap::error::ErrorKind;
use failure::{Failure, Result};
use spelling::Misspelt;
use std::ffi::OsString;
use std::io::IsTerminal;
use tracing_subscriber::filter::{LevelFilter, Targets};
use tracing_subscriber::prelude::*;

/// Runs a command line, whose first word is the program's name, and gives the exit status.
pub fn main(mut words: Vec<OsString>) -> u8 {
    if words.get(1).is_some_and(|word| word == "--framed") {
        words.remove(1);
        failure::frame_output();
    }
    failure::report(parse(words).and_then(run))
}

fn parse(mut words: Vec<OsString>) -> Result<Command> {
    loop {
        let error = match Arguments::try_parse_from(&words) {
            Ok(arguments) => return Ok(arguments.command),
            Err(error) => error,
        };
        let misspelt = Misspelt::of(&error).ok_or_else(|| refusal(&error))?;
        if !misspelt.mend(&mut words) {
            return Err(Failure::Input(misspelt.message()));
        }
    }
}

fn refusal(error: &clap::Error) -> Failure {
    match error.kind() {
        ErrorKind::DisplayHelp
        | ErrorKind::DisplayVersion
        | ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => error.exit(),
        _ => {
            // One line: the cause and any tip, without clap's usage text.
            let text = error.to_string();
            let lines = text
                .lines()
                .take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more"));
            let words: Vec<&str> = lines.flat_map(str::split_whitespace).skip(1).collect();
            Failure::Input(words.join(" "))
        }
    }
}

fn run(command: Command) -> Result<()> {
    start_logging(LevelFilter::INFO);
    match command {
        Command::Count(arguments) => commands::count::count(&arguments),
        Command::Coordinator(arguments) => commands::count::coordinator(&arguments),
        Command::Worker(arguments) => commands::worker::worker(arguments),
        Command::Status(arguments) => commands::status::status(&arguments),
        Command::Stop { access } => commands::remote::stop(&access),
        Command::Results(arguments) => commands::stored::results(&arguments),
        Command::Verify(arguments) => commands::stored::verify(&arguments),
        Command::Random(arguments) => commands::random::random(&arguments),
        Command::List(arguments) => commands::make::list(&arguments),
        Command::Build(arguments) => commands::build::build(&arguments),
        Command::Inspect(arguments) => commands::inspect::inspect(&arguments),
        Command::Iso(arguments) => commands::compare::iso(&arguments),
        Command::Canon(arguments) => commands::compare::canon(&arguments),
        Command::Find(arguments) => commands::find::find(&arguments),
        Command::Congruences(arguments) => commands::congruences::congruences(&arguments),
        Command::Manual { directory } => commands::manual::write(&directory),
    }
}

/// Only our own crates log, since the network libraries could print the token.
fn start_logging(usual: LevelFilter) {
    let level = std::env::var("MEDIAL_LOG")
        .ok()
        .and_then(|level| level.parse().ok())
        .unwrap_or(usual);
    let lines = tracing_subscriber::fmt::layer()
        .with_writer(std::io::stderr)
        .with_target(false)
        .log_internal_errors(false);
    let lines = lines.with_ansi(std::io::stderr().is_terminal());
    let _ = tracing_subscriber::registry()
        .with(lines)
        .with(Targets::new().with_target("medial", level))
        .try_init();
}
