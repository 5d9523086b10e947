//! The arguments of `submit`, and of the jobs that it queues.
//!
//! The scheduler's own options stand among ours, and clap cannot pass on options that it does not
//! know. So it hands over the words, and they are sorted here.

use super::duration::duration;
use crate::failure::{Failure, Result};
use clap::{Args, ValueEnum};
use medial_scheduler::{Kind, Options, Role};
use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

const USUAL_WORKERS: usize = 8;
const MOST_WORKERS: usize = 99_999;

const USAGE: &str =
    "medial submit DIRECTORY [OPTION]... [SCHEDULER-OPTION]... -- SIZES [COORDINATOR-OPTION]...";

const HELP: &str = "\
DIRECTORY, which every node must see, gets the database (run.db), the access file (access), the logs and, at the end,
the counts (result). Run the same command again to resume, or to replace workers that were cancelled.

After DIRECTORY:
  --scheduler NAME   slurm or pbs [default: the one whose commands are on the PATH]
  --workers N        How many workers [default: 8]
  --cpus N           Cores for each worker [default: 4]
  --time DURATION    The time limit of each job, such as 2h or 47:30:00; the run goes on across it
  --hold             Leave the coordinator held in the queue
  --dry-run          Print what the run will cost and the job scripts, and submit nothing
  SCHEDULER-OPTION   Goes to sbatch or qsub for every job

'medial coordinator --help' lists what may follow the sizes.

Examples:
  medial submit ~/run112 --workers 20 --time 2h --partition=long -- 1..112 --class all --format tsv
  medial submit ~/run112 --workers 20 --time 2h -q long -l mem=4gb -- 1..112 --class all";

#[derive(Args)]
#[command(override_usage = USAGE, after_help = HELP, arg_required_else_help = true)]
pub struct Submit {
    #[arg(hide = true, trailing_var_arg = true, allow_hyphen_values = true)]
    words: Vec<OsString>,
}

/// The words of `submit`, sorted.
pub struct SortedSubmit {
    pub directory: PathBuf,
    pub kind: Kind,
    pub workers: usize,
    pub options: Options,
    /// For the coordinator.
    pub request: Vec<String>,
    /// All the words after the directory.
    pub arguments: Vec<String>,
}

fn refusal(cause: impl Into<String>) -> Failure {
    Failure::Input(cause.into())
}

impl Submit {
    /// The command whose help is asked for among the words, if any.
    pub fn help_wanted(&self) -> Option<&'static str> {
        let mut command = "submit";
        for word in &self.words {
            match word.to_str() {
                Some("--") => command = "coordinator",
                Some("-h" | "--help" | "--usage") => return Some(command),
                _ => {}
            }
        }
        None
    }

    pub fn sorted(&self) -> Result<SortedSubmit> {
        let is_path = |word: &OsString| !matches!(word.as_encoded_bytes(), [] | [b'-', ..]);
        let Some(directory) = self.words.first().filter(|word| is_path(word)) else {
            return Err(refusal(format!("the directory comes first: {USAGE}")));
        };
        let mut arguments = Vec::new();
        for word in &self.words[1..] {
            let text = word.to_str();
            let text = text.ok_or_else(|| refusal(format!("{} is not UTF-8", word.display())))?;
            arguments.push(text.to_owned());
        }
        let divide = arguments.iter().position(|word| word == "--");
        let (before, after) = arguments.split_at(divide.unwrap_or(arguments.len()));
        let mut request: Vec<String> = after.iter().skip(1).cloned().collect();
        request.retain(|word| word != "--dry-run");
        if request.is_empty() {
            return Err(refusal("give the sizes after --; see --help"));
        }

        let mut own = OwnOptions::read(before)?;
        own.options.is_dry_run |= after.iter().any(|word| word == "--dry-run");
        let kind = own.kind.map_or_else(Kind::installed, Ok)?;
        if let Some(time) = own.time {
            match duration(time) {
                Ok(time) => own.options.time = Some(time),
                // It is one of Slurm's own options too, with more forms.
                Err(_) if kind == Kind::Slurm => own.others.push(format!("--time={time}")),
                Err(cause) => return Err(refusal(format!("--time {time}: {cause}"))),
            }
        }
        kind.read_options(&own.others, &mut own.options)?;
        Ok(SortedSubmit {
            directory: directory.into(),
            kind,
            workers: own.workers.unwrap_or(USUAL_WORKERS),
            options: own.options,
            request,
            arguments,
        })
    }
}

/// The options that are the same for every scheduler.
#[derive(Default)]
struct OwnOptions<'a> {
    kind: Option<Kind>,
    workers: Option<usize>,
    time: Option<&'a str>,
    options: Options,
    /// The words that are left for the scheduler.
    others: Vec<String>,
}

impl<'a> OwnOptions<'a> {
    fn read(words: &'a [String]) -> Result<Self> {
        let mut own = Self::default();
        let mut words = words.iter().map(String::as_str);
        while let Some(word) = words.next() {
            let (option, attached) = match word.split_once('=') {
                Some((option, value)) => (option, Some(value)),
                None => (word, None),
            };
            let mut value = || {
                let value = attached.or_else(|| words.next());
                value.ok_or_else(|| refusal(format!("{option} takes a value")))
            };
            match option {
                "--scheduler" => own.kind = Some(Kind::named(value()?)?),
                "--workers" => own.workers = Some(workers(value()?)?),
                "--cpus" => own.options.set_cpus(option, value()?)?,
                "--time" => own.time = Some(value()?),
                "--hold" => own.options.is_held = true,
                "--dry-run" => own.options.is_dry_run = true,
                _ => own.others.push(word.to_owned()),
            }
        }
        Ok(own)
    }
}

fn workers(text: &str) -> Result<usize> {
    match text.parse() {
        Ok(workers @ 1..=MOST_WORKERS) => Ok(workers),
        _ => Err(refusal(format!(
            "--workers takes a number from 1 to {MOST_WORKERS}"
        ))),
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum RoleName {
    Coordinator,
    Worker,
}

/// Jobs of an earlier release may still be queued, so these stay as they are.
#[derive(Args)]
pub struct SubmittedJob {
    role: RoleName,
    #[arg(long, value_parser = Kind::named)]
    pub scheduler: Kind,
    /// The job name of the run's coordinator
    #[arg(long)]
    pub name: String,
    /// The threads of a worker
    #[arg(long)]
    cpus: Option<usize>,
    /// The time limit of this job, if the scheduler gives no warning
    #[arg(long, value_parser = duration)]
    time: Option<Duration>,
    /// A word for qsub, when this job submits its successor
    #[arg(long, allow_hyphen_values = true)]
    option: Vec<String>,
    /// The coordinator's arguments
    #[arg(last = true)]
    pub request: Vec<String>,
}

impl SubmittedJob {
    pub fn role(&self) -> Role {
        match self.role {
            RoleName::Coordinator => Role::Coordinator,
            RoleName::Worker => Role::Worker,
        }
    }

    pub fn options(&self) -> Options {
        Options {
            cpus: self.cpus,
            time: self.time,
            passed_on: self.option.clone(),
            ..Options::default()
        }
    }
}
