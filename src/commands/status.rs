//! `status`.

use crate::arguments::{self, StatusFormat};
use crate::failure::{Result, note};
use crate::output;
use medial_library::run::{Observation, Observer, State, Status};
use std::io::{IsTerminal, Write};
use std::time::{Duration, Instant};

const REFRESH: Duration = Duration::from_secs(1);
/// A watch rests this many times as long as a look took, so a large database is read less often.
const RESTS_PER_LOOK: u32 = 4;
const CLEAR_SCREEN: &str = "\x1b[H\x1b[2J";

pub fn status(arguments: &arguments::Status) -> Result<()> {
    if arguments.watch {
        return watch(arguments);
    }
    let observation = Observer::default().look(&arguments.location())?;
    show(&observation.status()?, arguments)
}

/// Shows a running run again and again. While it waits, it says for what, and only once.
fn watch(arguments: &arguments::Status) -> Result<()> {
    let location = arguments.location();
    let mut observer = Observer::default();
    let mut last_wait = None;
    loop {
        let started = Instant::now();
        let wait = match observer.look(&location)? {
            Observation::Seen(status) if status.run_state().has_ended() => {
                return show(&status, arguments);
            }
            Observation::Seen(status) if status.run_state() == State::Running => {
                show(&status, arguments)?;
                None
            }
            Observation::Seen(status) => {
                let headline = output::status::headline(&status);
                Some(format!("{headline}; waiting for {}", status.waiting_for))
            }
            Observation::Hidden { awaited, .. } => Some(format!("waiting for {awaited}")),
        };
        if let Some(line) = &wait
            && wait != last_wait
        {
            note(line);
        }
        last_wait = wait;
        std::thread::sleep(REFRESH.max(RESTS_PER_LOOK * started.elapsed()));
    }
}

fn show(status: &Status, arguments: &arguments::Status) -> Result<()> {
    output::print(|out| {
        if arguments.format == StatusFormat::Json {
            return writeln!(out, "{}", serde_json::to_string(status)?);
        }
        if arguments.watch && std::io::stdout().is_terminal() {
            write!(out, "{CLEAR_SCREEN}")?;
        } else if arguments.watch {
            writeln!(out)?;
        }
        output::status::write(out, status)
    })
}
