//! A run that `medial-slurm` submitted, and its jobs in Slurm's queue.
//!
//! The script leaves a record in `ACCESS-FILE.slurm`. Its jobs neither start nor requeue while
//! `ACCESS-FILE.stop` exists.

use crate::error::{Error, Result};
use std::path::{Path, PathBuf};
use std::process::Command;

/// What the script calls the two files in a run's directory.
const ACCESS_FILE: &str = "access";
const DATABASE: &str = "run.db";

pub struct SlurmRun {
    /// The coordinator's job name. The workers have `-worker` after it.
    name: String,
    user: String,
    /// Empty for the local cluster.
    clusters: String,
    /// What submits the run again.
    pub command: String,
    pub access_file: PathBuf,
}

/// Which of a run's jobs are cancelled.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Jobs {
    Pending,
    All,
}

fn beside(access_file: &Path, suffix: &str) -> PathBuf {
    let mut name = access_file.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

impl SlurmRun {
    /// `None` unless the script has left its record beside the file.
    pub fn of(access_file: &Path) -> Option<Self> {
        let record = std::fs::read(beside(access_file, ".slurm")).ok()?;
        let record = String::from_utf8_lossy(&record);
        let field = |key: &str| {
            let value = record.lines().find_map(|line| line.strip_prefix(key));
            value.map(String::from)
        };
        Some(Self {
            // An empty name would match every job of the user.
            name: field("name=").filter(|name| name.starts_with("medial-"))?,
            user: field("user=")?,
            clusters: field("clusters=")?,
            command: field("command=")?,
            access_file: access_file.into(),
        })
    }

    pub fn of_database(database: &Path) -> Option<Self> {
        let run = Self::of(&database.with_file_name(ACCESS_FILE))?;
        (run.database() == database).then_some(run)
    }

    pub fn database(&self) -> PathBuf {
        self.access_file.with_file_name(DATABASE)
    }

    pub fn is_stopped(&self) -> bool {
        beside(&self.access_file, ".stop").exists()
    }

    pub fn mark_stopped(&self) -> Result<()> {
        let mark = beside(&self.access_file, ".stop");
        std::fs::write(&mark, "")
            .map_err(|error| Error::Failed(format!("cannot write {}: {error}", mark.display())))
    }

    /// The coordinator's job in words, if the queue holds it.
    pub fn coordinator_job(&self) -> Result<Option<String>> {
        // Without --all, the jobs of hidden partitions are left out.
        let flags = ["--noheader", "--all", "--format=job %i (%T, reason: %r)"];
        let listing = self.call("squeue", &self.name, &flags)?;
        // With several clusters, Slurm also prints a line that names each.
        let job = listing.lines().find(|line| line.starts_with("job "));
        Ok(job.map(|line| line.replace(", reason: None", "")))
    }

    pub fn cancel(&self, jobs: Jobs) -> Result<()> {
        let filter: &[&str] = match jobs {
            Jobs::Pending => &["--state=PENDING"],
            Jobs::All => &[],
        };
        self.call("scancel", &self.name, filter)?;
        self.call("scancel", &format!("{}-worker", self.name), filter)?;
        Ok(())
    }

    /// What one of Slurm's programs prints for the user's jobs of this name.
    fn call(&self, program: &str, job_name: &str, flags: &[&str]) -> Result<String> {
        let mut command = Command::new(program);
        command.arg(format!("--user={}", self.user));
        command.arg(format!("--name={job_name}"));
        command.args(flags);
        if !self.clusters.is_empty() {
            command.env("SLURM_CLUSTERS", &self.clusters);
        }
        // The user's own defaults could hide the jobs.
        for (variable, _) in std::env::vars_os() {
            let name = variable.to_string_lossy();
            if name.starts_with("SQUEUE_") || name.starts_with("SCANCEL_") {
                command.env_remove(&variable);
            }
        }
        let output = command
            .output()
            .map_err(|error| Error::Failed(format!("cannot run {program}: {error}")))?;
        if !output.status.success() {
            let cause = String::from_utf8_lossy(&output.stderr);
            return Err(Error::Failed(format!("{program} failed: {}", cause.trim())));
        }
        Ok(String::from_utf8_lossy(&output.stdout).into_owned())
    }
}
