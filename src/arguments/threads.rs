//! The flag `--threads`, which several commands take.

use clap::Args;
use medial_library::Threads;

#[derive(Args)]
pub struct ThreadsFlag {
    /// How many threads to compute on [default: every core that this process may use]
    #[arg(long, value_name = "N", value_parser = threads)]
    threads: Option<Threads>,
}

impl ThreadsFlag {
    pub fn or_all_cores(&self) -> Threads {
        self.threads.unwrap_or_default()
    }
}

fn threads(text: &str) -> medial_library::Result<Threads> {
    // What is no number is refused as 0 is, with the range.
    Threads::new(text.parse().unwrap_or(0))
}
