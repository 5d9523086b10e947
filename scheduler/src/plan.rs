//! What a run's jobs ask for, and the script that each runs.

use crate::call::on_the_path;
use crate::directory::RunDirectory;
use crate::queue::Scheduler;
use crate::shell::script_words;
use crate::{Result, refuse};
use std::ffi::OsString;
use std::time::Duration;

/// The program's hidden command that calls [`crate::run_job`].
pub const JOB_COMMAND: &str = "submitted-job";

const USUAL_CPUS: usize = 4;
const MOST_CPUS: usize = 999;
/// One for the engine, and one for commits and the network.
const COORDINATOR_CPUS: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Coordinator,
    Worker,
}

impl Role {
    pub(crate) const ALL: [Self; 2] = [Self::Coordinator, Self::Worker];

    /// The program's command that does this work.
    pub fn word(self) -> &'static str {
        match self {
            Self::Coordinator => "coordinator",
            Self::Worker => "worker",
        }
    }
}

/// What is asked of the scheduler.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// Of each worker.
    pub cpus: Option<usize>,
    /// Without one, the queue's own limit holds.
    pub time: Option<Duration>,
    /// The coordinator stays held until the user releases it.
    pub is_held: bool,
    pub is_dry_run: bool,
    /// Slurm's cluster or PBS's server. Empty for this machine's own.
    pub cluster: String,
    /// The scheduler's own options, for every job.
    pub passed_on: Vec<String>,
}

impl Options {
    /// `option` is what the user called it.
    pub fn set_cpus(&mut self, option: &str, value: &str) -> Result<()> {
        let Ok(cpus @ 1..=MOST_CPUS) = value.parse() else {
            return refuse(format!("{option} takes a number from 1 to {MOST_CPUS}"));
        };
        if self.cpus.is_some_and(|earlier| earlier != cpus) {
            return refuse(format!(
                "{option} gives the cores of a worker a second time; give --cpus once"
            ));
        }
        self.cpus = Some(cpus);
        Ok(())
    }

    pub(crate) fn cpus_of(&self, role: Role) -> usize {
        match role {
            Role::Coordinator => COORDINATOR_CPUS,
            Role::Worker => self.cpus.unwrap_or(USUAL_CPUS),
        }
    }
}

/// All that is needed to submit a run's jobs, or to submit one of them again from within.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The words that start `medial` from any directory. Under Python there are several.
    pub program: Vec<OsString>,
    pub directory: RunDirectory,
    pub options: Options,
    /// The limit that the queue gave the jobs, where the options name none.
    pub queue_limit: Option<Duration>,
    /// The coordinator's arguments.
    pub request: Vec<String>,
}

impl Plan {
    pub(crate) fn time_limit(&self) -> Option<Duration> {
        self.options.time.or(self.queue_limit)
    }

    pub(crate) fn script(&self, scheduler: &dyn Scheduler, role: Role) -> Vec<u8> {
        let mut script = b"#!/bin/sh\ncd ".to_vec();
        script.extend(script_words(&[self.directory.path()]));
        script.extend(b" || exit\n");
        script.extend(scheduler.redirection(role).as_bytes());
        // The job calls the scheduler, and may not inherit the user's PATH.
        let submitter = on_the_path(scheduler.address().kind.submitter());
        if let Some(commands) = submitter.as_deref().and_then(|path| path.parent()) {
            script.extend(b"export PATH=");
            script.extend(script_words(&[commands]));
            script.extend(b":\"$PATH\"\n");
        }
        // With exec, the scheduler's signals reach the program and not the shell.
        script.extend(b"exec ");
        script.extend(script_words(&self.program));
        script.push(b' ');
        script.extend(script_words(&self.job_arguments(scheduler, role)));
        script.push(b'\n');
        script
    }

    fn job_arguments(&self, scheduler: &dyn Scheduler, role: Role) -> Vec<String> {
        let address = scheduler.address();
        let mut words = vec![
            JOB_COMMAND.to_owned(),
            role.word().to_owned(),
            format!("--scheduler={}", address.kind.word()),
            format!("--name={}", address.name),
        ];
        if role == Role::Worker {
            words.push(format!("--cpus={}", self.options.cpus_of(role)));
        }
        // A job that watches the clock also submits its own successor.
        if !scheduler.sends_warning() {
            if let Some(time) = self.options.time {
                words.push(format!("--time={}s", time.as_secs()));
            }
            for option in &self.options.passed_on {
                words.push(format!("--option={option}"));
            }
        }
        if role == Role::Coordinator {
            words.push("--".to_owned());
            words.extend_from_slice(&self.request);
        }
        words
    }
}
