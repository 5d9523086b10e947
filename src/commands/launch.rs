//! A run that `medial-slurm` submitted, and its jobs in Slurm's queue.
//!
//! The script leaves a record in `ACCESS-FILE.slurm`. Its jobs neither start nor requeue while `ACCESS-FILE.stop` exists.

use crate::failure::{Failure, Result};
use std::path::{Path, PathBuf};
use std::process::Command;

pub struct SlurmRun {
    /// The coordinator's job name. The workers have `-worker` after it.
    name: String,
    user: String,
    /// Empty for the local cluster.
    clusters: String,
    /// What submits the run again.
    pub command: String,
    access_file: PathBuf,
}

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
    pub fn of(access_file: &Path) -> Option<Self> {
        let record = std::fs::read(beside(access_file, ".slurm")).ok()?;
        let record = String::from_utf8_lossy(&record);
        let field = |key: &str| {
            record
                .lines()
                .find_map(|line| Some(line.strip_prefix(key)?.to_owned()))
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
        Self::of(&database.with_file_name("access"))
            .filter(|slurm_run| slurm_run.database() == database)
    }

    pub fn access_file(&self) -> &Path {
        &self.access_file
    }

    pub fn database(&self) -> PathBuf {
        self.access_file.with_file_name("run.db")
    }

    pub fn is_stopped(&self) -> bool {
        beside(&self.access_file, ".stop").exists()
    }

    pub fn mark_stopped(&self) -> Result<()> {
        let mark = beside(&self.access_file, ".stop");
        std::fs::write(&mark, "")
            .map_err(|error| Failure::Other(format!("cannot write {}: {error}", mark.display())))
    }

    /// The coordinator's job in words, if the queue holds it.
    pub fn coordinator(&self) -> Result<Option<String>> {
        // Without --all, the jobs of hidden partitions are left out.
        let listing = self.call(
            "squeue",
            &self.name,
            &["--noheader", "--all", "--format=job %i (%T, reason: %r)"],
        )?;
        Ok(listing
            .lines()
            .find(|line| line.starts_with("job "))
            .map(|line| line.replace(", reason: None", "")))
    }

    pub fn cancel(&self, jobs: Jobs) -> Result<()> {
        let filter: &[&str] = if jobs == Jobs::Pending {
            &["--state=PENDING"]
        } else {
            &[]
        };
        self.call("scancel", &self.name, filter)?;
        self.call("scancel", &format!("{}-worker", self.name), filter)
            .map(drop)
    }

    fn call(&self, program: &str, name: &str, arguments: &[&str]) -> Result<String> {
        let mut command = Command::new(program);
        command
            .args([format!("--user={}", self.user), format!("--name={name}")])
            .args(arguments);
        if !self.clusters.is_empty() {
            command.env("SLURM_CLUSTERS", &self.clusters);
        }
        // The user's own defaults could hide the jobs.
        for (variable, _) in std::env::vars_os() {
            if ["SQUEUE_", "SCANCEL_"]
                .iter()
                .any(|start| variable.to_string_lossy().starts_with(start))
            {
                command.env_remove(variable);
            }
        }
        let output = command
            .output()
            .map_err(|error| Failure::Other(format!("cannot run {program}: {error}")))?;
        if !output.status.success() {
            return Err(Failure::Other(format!(
                "{program} failed: {}",
                String::from_utf8_lossy(&output.stderr).trim()
            )));
        }
        Ok(String::from_utf8_lossy(&output.stdout).into_owned())
    }
}
