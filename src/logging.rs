//! The log, on standard error.

use std::io::{IsTerminal, stderr};
use tracing_subscriber::filter::{LevelFilter, Targets};
use tracing_subscriber::prelude::*;

/// Logs the warnings of a count, for a caller that is not the command.
pub fn start_logging_warnings() {
    start(LevelFilter::WARN);
}

/// `MEDIAL_LOG` overrules the usual level. Only the first call in a process has an effect.
pub fn start(usual: LevelFilter) {
    let chosen = std::env::var("MEDIAL_LOG").ok();
    let level = chosen.and_then(|level| level.parse().ok()).unwrap_or(usual);
    let lines = tracing_subscriber::fmt::layer()
        .with_writer(stderr)
        .with_target(false)
        .with_ansi(stderr().is_terminal())
        .log_internal_errors(false);
    // Only our own crates log, since the network libraries could print the token.
    let own_crates = Targets::new().with_target("medial", level);
    let subscriber = tracing_subscriber::registry().with(lines).with(own_crates);
    let _ = subscriber.try_init();
}
