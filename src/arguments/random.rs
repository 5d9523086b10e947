//! The arguments of `random`.

use super::choices::Choices;
use super::threads::ThreadsFlag;
use crate::output::quandles::RackFormat;
use clap::Args;
use medial_core::{Class, FibreTuple, MAX_DRAWN_FACTOR, MAX_SIZE};
use medial_library::parse;

#[derive(Args)]
pub struct Random {
    #[arg(value_parser = parse::size, help = format!(
        "Up to {MAX_DRAWN_FACTOR}; or up to {MAX_SIZE} where a latin factor \
         keeps the rest within that"
    ))]
    pub size: usize,
    /// How many to draw, each independently of the others
    #[arg(long, value_name = "N", default_value = "1")]
    pub count: usize,
    /// The same seed gives the same draws [default: from the clock, and printed]
    #[arg(long, value_name = "S")]
    pub seed: Option<u64>,
    /// One of the classes of 'medial count'
    #[arg(long, default_value = "medial", value_parser = parse::one_class)]
    pub class: Class,
    #[command(flatten)]
    pub choices: Choices,
    /// Only those with these orbit groups, such as Z4,Z2xZ2,Z1
    #[arg(long, value_name = "TUPLE")]
    pub fibres: Option<FibreTuple>,
    #[command(flatten)]
    pub threads: ThreadsFlag,
    /// How to print each one
    #[arg(long, default_value = "jsonl")]
    pub format: RackFormat,
}
