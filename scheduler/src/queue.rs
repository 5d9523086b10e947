//! What is asked of a scheduler.

use crate::call::on_the_path;
use crate::pbs::{self, Pbs};
use crate::plan::{Options, Plan, Role};
use crate::slurm::{self, Slurm};
use crate::{Result, refuse};
use std::time::Duration;

/// The schedulers that are known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Slurm,
    /// OpenPBS or PBS Professional.
    Pbs,
}

impl Kind {
    pub(crate) const ALL: [Self; 2] = [Self::Slurm, Self::Pbs];

    /// Its word after `--scheduler`, and the extension of a run's record.
    pub fn word(self) -> &'static str {
        match self {
            Self::Slurm => "slurm",
            Self::Pbs => "pbs",
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Slurm => "Slurm",
            Self::Pbs => "PBS",
        }
    }

    pub(crate) fn submitter(self) -> &'static str {
        match self {
            Self::Slurm => "sbatch",
            Self::Pbs => "qsub",
        }
    }

    pub fn named(word: &str) -> Result<Self> {
        match Self::ALL.into_iter().find(|kind| kind.word() == word) {
            Some(kind) => Ok(kind),
            None => refuse(format!("--scheduler takes slurm or pbs, not '{word}'")),
        }
    }

    /// The one whose commands are on the `PATH`.
    pub fn installed() -> Result<Self> {
        let has = |program| on_the_path(program).is_some();
        match (has("sbatch"), has("qsub")) {
            // Slurm has an imitation of qsub, but none of qselect.
            (true, true) if has("qselect") => {
                refuse("both Slurm and PBS are on the PATH; choose one with --scheduler")
            }
            (true, _) => Ok(Self::Slurm),
            (false, true) => Ok(Self::Pbs),
            (false, false) => refuse(
                "neither sbatch nor qsub is on the PATH; for a dry run, give --scheduler slurm or pbs",
            ),
        }
    }

    /// Sorts the scheduler's own options into `options`, and refuses those that cannot work.
    pub fn read_options(self, words: &[String], options: &mut Options) -> Result<()> {
        match self {
            Self::Slurm => slurm::options::read(words, options),
            Self::Pbs => pbs::options::read(words, options),
        }
    }
}

/// How to find a run's jobs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Address {
    pub kind: Kind,
    /// Slurm's cluster or PBS's server. Empty for this machine's own.
    pub cluster: String,
    pub user: String,
    /// The coordinator's job name. The workers have `-worker` after it.
    pub name: String,
}

impl Address {
    pub fn job_name(&self, role: Role) -> String {
        match role {
            Role::Coordinator => self.name.clone(),
            Role::Worker => format!("{}-worker", self.name),
        }
    }

    pub fn scheduler(self) -> Box<dyn Scheduler> {
        match self.kind {
            Kind::Slurm => Box::new(Slurm { address: self }),
            Kind::Pbs => Box::new(Pbs { address: self }),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JobState {
    /// Queued or held.
    Waiting,
    Running,
    /// On its way out of its node.
    Ending,
}

/// A job that the queue holds. Each task of an array is one.
#[derive(Clone, Debug)]
pub struct QueuedJob {
    pub id: String,
    pub state: JobState,
    pub time_limit: Option<Duration>,
    /// The state, and the reason for it, in the scheduler's words.
    pub remark: String,
}

/// Which of a run's jobs are cancelled.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Jobs {
    Waiting,
    All,
}

/// What one call of `sbatch` or `qsub` submits.
#[derive(Clone, Copy)]
pub enum Batch<'a> {
    Coordinator {
        is_held: bool,
    },
    Workers {
        count: usize,
        /// They wait until this job has started.
        after: Option<&'a str>,
    },
}

impl Batch<'_> {
    pub fn role(self) -> Role {
        match self {
            Self::Coordinator { .. } => Role::Coordinator,
            Self::Workers { .. } => Role::Worker,
        }
    }
}

/// A scheduler, as far as it concerns the jobs of one run.
pub trait Scheduler {
    fn address(&self) -> &Address;

    /// Whether it sends SIGUSR1 before a time limit. If not, a job must watch the clock.
    fn sends_warning(&self) -> bool;

    /// The most workers in one [`Batch`].
    fn largest_batch(&self) -> usize;

    /// The arguments of `sbatch` or `qsub`.
    fn arguments(&self, plan: &Plan, batch: Batch) -> Vec<String>;

    /// The lines of a script that send its output to the log, if the scheduler cannot.
    fn redirection(&self, role: Role) -> &'static str;

    /// Gives the id of the new job.
    fn submit(&mut self, plan: &Plan, batch: Batch) -> Result<String>;

    fn release(&self, id: &str) -> Result<()>;

    fn jobs(&self, role: Role) -> Result<Vec<QueuedJob>>;

    fn cancel(&self, role: Role, jobs: Jobs) -> Result<()>;

    fn cancel_ids(&self, ids: &[String]) -> Result<()>;

    /// The id of the job in which this process runs.
    fn own_id(&self) -> Result<String>;

    /// Has the job in which this process runs come again. A worker waits for `coordinator`.
    fn requeue(&mut self, plan: &Plan, role: Role, coordinator: Option<&QueuedJob>) -> Result<()>;
}

/// A variable that the scheduler sets in a job.
pub fn job_variable(name: &str) -> Result<String> {
    std::env::var(name).or_else(|_| refuse(format!("this is not a job: {name} is not set")))
}

/// `H:MM:SS`, which both schedulers take.
pub fn clock(time: Duration) -> String {
    let seconds = time.as_secs();
    let minutes = seconds / 60;
    format!("{}:{:02}:{:02}", minutes / 60, minutes % 60, seconds % 60)
}

/// The numbers between the colons of a time. None is so large that its seconds could overflow.
pub fn clock_fields(text: &str) -> Option<Vec<u64>> {
    let number = |field: &str| field.parse::<u32>().ok().map(u64::from);
    text.split(':').map(number).collect()
}
