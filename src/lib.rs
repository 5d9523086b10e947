//! The `medial` program: a front end on `medial_library`, with arguments and output. It is a
//! library only so that the Python module can hold it too, and is internal to the workspace.

mod arguments;
mod commands;
mod failure;
mod input;
mod logging;
mod output;
mod slow_work;
mod threads;

pub use logging::start_logging_warnings;

use arguments::{Arguments, Command};
use failure::Result;
use std::ffi::OsString;
use tracing::level_filters::LevelFilter;

/// Runs a command line, whose first word is the program's name, and gives the exit status.
pub fn main(mut words: Vec<OsString>) -> u8 {
    if words.get(1).is_some_and(|word| word == "--framed") {
        words.remove(1);
        failure::frame_output();
    }
    failure::report(run(words))
}

fn run(words: Vec<OsString>) -> Result<()> {
    let Arguments { command } = arguments::parse(words)?;
    logging::start(LevelFilter::INFO);
    match command {
        Command::Count(arguments) => commands::count::count(&arguments),
        Command::Coordinator(arguments) => commands::count::coordinator(&arguments),
        Command::Worker(arguments) => commands::worker::worker(arguments),
        Command::Submit(arguments) => commands::submit::submit(&arguments),
        Command::SubmittedJob(arguments) => commands::submit::submitted_job(&arguments),
        Command::Status(arguments) => commands::status::status(&arguments),
        Command::Stop { access } => commands::stop::stop(&access),
        Command::Results(arguments) => commands::results::results(&arguments),
        Command::Verify(arguments) => commands::verify::verify(&arguments),
        Command::Random(arguments) => commands::random::random(&arguments),
        Command::List(arguments) => commands::list::list(&arguments),
        Command::Build(arguments) => commands::build::build(&arguments),
        Command::Inspect(arguments) => commands::inspect::inspect(&arguments),
        Command::Iso(arguments) => commands::iso::iso(&arguments),
        Command::Canon(arguments) => commands::canon::canon(&arguments),
        Command::Find(arguments) => commands::find::find(&arguments),
        Command::Congruences(arguments) => commands::congruences::congruences(&arguments),
        Command::Manual { directory } => commands::manual::write(&directory),
    }
}
