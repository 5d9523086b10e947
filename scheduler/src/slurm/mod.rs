//! Slurm. It warns a job of its time limit by a signal, and a job can requeue itself.

pub mod options;

use crate::Result;
use crate::call::{call, call_with_script};
use crate::plan::{Plan, Role};
use crate::policy;
use crate::queue::{Address, Batch, JobState, Jobs, QueuedJob, Scheduler, clock, job_variable};
use std::process::Command;
use std::time::Duration;

pub struct Slurm {
    pub address: Address,
}

impl Slurm {
    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        // The user's own defaults could hide the jobs, or name another cluster.
        for (variable, _) in std::env::vars_os() {
            let name = variable.to_string_lossy();
            if name.starts_with("SQUEUE_") || name.starts_with("SCANCEL_") {
                command.env_remove(&variable);
            }
        }
        if self.address.cluster.is_empty() {
            command.env_remove("SLURM_CLUSTERS");
        } else {
            command.env("SLURM_CLUSTERS", &self.address.cluster);
        }
        command
    }

    /// A command on the user's jobs in this role.
    fn selecting(&self, program: &str, role: Role) -> Command {
        let mut command = self.command(program);
        command.arg(format!("--user={}", self.address.user));
        command.arg(format!("--name={}", self.address.job_name(role)));
        command
    }

    fn control(&self, arguments: &[&str]) -> Result<()> {
        call(self.command("scontrol").args(arguments))?.output()?;
        Ok(())
    }
}

impl Scheduler for Slurm {
    fn address(&self) -> &Address {
        &self.address
    }

    fn sends_warning(&self) -> bool {
        true
    }

    fn largest_batch(&self) -> usize {
        usize::MAX
    }

    fn arguments(&self, plan: &Plan, batch: Batch) -> Vec<String> {
        // Slurm rounds a limit up to whole minutes.
        let rounded = |limit: Duration| Duration::from_secs(limit.as_secs().next_multiple_of(60));
        let warning = policy::warning(plan.time_limit().map(rounded));
        let mut words = vec![
            "--parsable".to_owned(),
            "--requeue".to_owned(),
            "--open-mode=append".to_owned(),
            format!("--signal=B:USR1@{}", warning.as_secs()),
        ];
        words.extend_from_slice(&plan.options.passed_on);
        if let Some(time) = plan.options.time {
            words.push(format!("--time={}", clock(time)));
        }
        let role = batch.role();
        words.extend([
            "--nodes=1".to_owned(),
            "--ntasks=1".to_owned(),
            format!("--cpus-per-task={}", plan.options.cpus_of(role)),
            format!("--job-name={}", self.address.job_name(role)),
        ]);
        match batch {
            Batch::Coordinator { is_held } => {
                words.push("--output=coordinator.log".to_owned());
                if is_held {
                    words.push("--hold".to_owned());
                }
            }
            Batch::Workers { count, after } => {
                words.push("--output=worker-%A_%a.log".to_owned());
                words.push(format!("--array=1-{count}"));
                words.extend(after.map(|id| format!("--dependency=after:{id}")));
            }
        }
        words
    }

    fn redirection(&self, _: Role) -> &'static str {
        ""
    }

    fn submit(&mut self, plan: &Plan, batch: Batch) -> Result<String> {
        let mut command = self.command("sbatch");
        command.current_dir(plan.directory.path());
        command.args(self.arguments(plan, batch));
        let line = call_with_script(&mut command, &plan.script(self, batch.role()))?;
        // Of several clusters Slurm chooses one, and the whole run must stay there.
        let Some((id, cluster)) = line.split_once(';') else {
            return Ok(line);
        };
        self.address.cluster = cluster.to_owned();
        Ok(id.to_owned())
    }

    fn release(&self, id: &str) -> Result<()> {
        self.control(&["release", id])
    }

    fn jobs(&self, role: Role) -> Result<Vec<QueuedJob>> {
        let mut command = self.selecting("squeue", role);
        // Without --all, the jobs of hidden partitions are left out.
        command.args(["--noheader", "--all", "--array", "--format=%i %T %l %r"]);
        let listing = call(&mut command)?.output()?;
        Ok(listing.lines().filter_map(queued_job).collect())
    }

    fn cancel(&self, role: Role, jobs: Jobs) -> Result<()> {
        let mut command = self.selecting("scancel", role);
        if jobs == Jobs::Waiting {
            command.arg("--state=PENDING");
        }
        call(&mut command)?.output()?;
        Ok(())
    }

    fn cancel_ids(&self, ids: &[String]) -> Result<()> {
        if !ids.is_empty() {
            call(self.command("scancel").args(ids))?.output()?;
        }
        Ok(())
    }

    fn own_id(&self) -> Result<String> {
        // The last task has the array's own id, which alone would mean every task.
        match job_variable("SLURM_ARRAY_TASK_ID") {
            Ok(task) => Ok(format!("{}_{task}", job_variable("SLURM_ARRAY_JOB_ID")?)),
            Err(_) => job_variable("SLURM_JOB_ID"),
        }
    }

    fn requeue(&mut self, _: &Plan, role: Role, coordinator: Option<&QueuedJob>) -> Result<()> {
        let id = match role {
            // It may have inherited an array's variables from the shell that submitted it.
            Role::Coordinator => job_variable("SLURM_JOB_ID")?,
            Role::Worker => self.own_id()?,
        };
        self.control(&["requeue", &id])?;
        if let Some(coordinator) = coordinator {
            let job = format!("JobId={id}");
            let dependency = format!("Dependency=after:{}", coordinator.id);
            // It is in the queue either way. Without this it only comes back sooner.
            if let Err(error) = self.control(&["update", &job, &dependency]) {
                tracing::warn!("{error}");
            }
        }
        Ok(())
    }
}

/// A line of `squeue`. With several clusters it also prints a line that names each.
fn queued_job(line: &str) -> Option<QueuedJob> {
    let mut fields = line.trim().splitn(4, ' ');
    let id = fields.next()?;
    if !id.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let word = fields.next()?;
    let state = match word {
        "PENDING" | "REQUEUED" | "REQUEUE_HOLD" | "REQUEUE_FED" => JobState::Waiting,
        "COMPLETING" => JobState::Ending,
        _ => JobState::Running,
    };
    let time_limit = fields.next().and_then(options::time_limit);
    let remark = match fields.next() {
        None | Some("None") => word.to_owned(),
        Some(reason) => format!("{word}, reason: {reason}"),
    };
    Some(QueuedJob {
        id: id.to_owned(),
        state,
        time_limit,
        remark,
    })
}
