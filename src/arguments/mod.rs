//! The command line.

mod choices;
mod counting;
mod duration;
mod misspelt;
mod parsing;
mod quandles;
mod random;
mod submit;
mod threads;
mod values;

pub use counting::*;
pub use parsing::parse;
pub use quandles::*;
pub use random::Random;
pub use submit::{Submit, SubmittedJob};

use clap::{Parser, Subcommand};
use medial_library::Argument;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  medial count 1..17 --class all                  the published tables, with their blanks filled
  medial count 12 --class medial --by fibres      one size, for each tuple of orbit groups
  medial count 1..80 --db run.db                  checkpointed: run it again to resume
  medial coordinator 1..112 --db run.db --access-file run.access --listen all
  medial worker --access-file run.access          on each node
  medial status --access-file run.access --watch
  medial submit run --time 2h -- 1..128           the same as jobs of Slurm or PBS
  medial list 8 --class non-2-reductive           the quandles themselves
  medial inspect table.txt --svg table.svg        is it a medial quandle, and what is its mesh?

Exit status: 0 done, 1 a negative answer, 2 bad arguments or input, 3 another failure, 128 + N after signal N.
MEDIAL_LOG sets the level of the log: off, error, warn, info or debug.";

const COUNT_EXAMPLES: &str = "\
Examples:
  medial count 1..17 --class all
  medial count 1..14 --class medial-or-not,kei
  medial count 1..48 --class medial --format bfile
  medial count 16 --class non-2-reductive --by fibres --format tsv
  medial count 1..112 --dry-run";

const LIST_EXAMPLES: &str = "\
Examples:
  medial list 6 --format gap > six.g
  medial list 12 --fibres Z4,Z4,Z2,Z2 --class non-2-reductive --format mesh
  medial list 13 --shard 7/100";

const BUILD_EXAMPLES: &str = r#"Examples:
  medial build 6.j9c8m-j2pg
  medial build --affine Z127 3
  medial build --affine Z2xZ2 '[[0,1],[1,1]]'
  echo '{"fibres": ["Z4", "Z2"], "phi": [[2, 0], [2, 0]], "c": [[0, 1], [1, 0]]}' | medial build -

In a mesh, phi[i][j] maps fibre i to fibre j, and c[i][j] lies in fibre j."#;

/// Counts, lists and compares quandles and racks, medial or not, up to isomorphism
#[derive(Parser)]
#[command(name = "medial", bin_name = "medial", version = env!("MEDIAL_VERSION"))]
#[command(after_help = EXAMPLES, max_term_width = 120)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Count on this machine
    #[command(after_help = COUNT_EXAMPLES)]
    Count(Count),
    /// Count by handing jobs to workers
    Coordinator(Coordinator),
    /// Run a coordinator's jobs
    Worker(Worker),
    /// Count on a cluster: queue a coordinator and its workers in Slurm or PBS
    Submit(Submit),
    /// Be one of the jobs that submit queues
    #[command(name = medial_scheduler::JOB_COMMAND, hide = true)]
    SubmittedJob(SubmittedJob),
    /// Show how far a run is
    Status(Status),
    /// End a coordinator's run, ready to resume
    Stop {
        #[command(flatten)]
        access: Access,
    },
    /// Print the finished sizes of a database
    Results(Results),
    /// Check a database, and compute its numbers again by other routes
    Verify(Verify),
    /// Print one quandle from each isomorphism class
    #[command(after_help = LIST_EXAMPLES)]
    List(List),
    /// Draw quandles or racks, each isomorphism class with equal probability
    Random(Random),
    /// Say whether each table in a file is a rack or a quandle, and give its properties and
    /// structure
    Inspect(Inspect),
    /// Print an isomorphism between two racks or quandles, or what tells them apart
    Iso(Iso),
    /// Print the canonical table of each rack or quandle in a file, or its label
    Canon(Canon),
    /// Look each table of a file up in a library, up to isomorphism
    Find(Find),
    /// Print every congruence of each table in a file, with its quotient
    Congruences(Congruences),
    /// Turn labels, affine meshes or Aff(A, f), into tables
    #[command(after_help = BUILD_EXAMPLES)]
    Build(Build),
    /// Write the man pages and the shell completions, for a release archive
    #[command(hide = true)]
    Manual { directory: PathBuf },
}

/// What the command line calls an argument of the library.
pub fn flag(argument: Argument) -> &'static str {
    match argument {
        Argument::Size => "SIZE",
        Argument::Class => "--class",
        Argument::Structure => "--of",
        Argument::Laws => "--law",
        Argument::Orbits => "--orbits",
        Argument::Fibres => "--fibres",
        Argument::Breakdown => "--by",
        Argument::Method => "--method",
        Argument::Shard => "--shard",
        Argument::Draws => "--count",
        Argument::Seed => "--seed",
        Argument::Threads => "--threads",
        Argument::Database => "--db",
        Argument::AccessFile => "--access-file",
        Argument::Sample => "--sample",
        Argument::Budget => "--budget",
        Argument::Reach => "--reach",
        Argument::Convention => "--convention",
        Argument::Order => "--order",
    }
}
