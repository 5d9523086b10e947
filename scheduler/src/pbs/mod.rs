//! OpenPBS and PBS Professional.
//!
//! PBS gives no warning of a time limit, and only an operator may requeue a job. So a job watches
//! the clock, and submits its own successor under the same name. Each worker is a job of its own,
//! since an array needs two members and cannot be submitted again in part.

pub mod options;

use crate::Result;
use crate::call::{Reply, call, call_with_script};
use crate::plan::{Plan, Role};
use crate::queue::{Address, Batch, JobState, Jobs, QueuedJob, Scheduler, clock, job_variable};
use std::process::Command;

/// A job may leave between `qselect` and `qstat`, and its successor is then in neither.
const LISTING_TRIES: usize = 3;

pub struct Pbs {
    pub address: Address,
}

impl Pbs {
    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        if self.address.cluster.is_empty() {
            command.env_remove(options::SERVER_VARIABLE);
        } else {
            command.env(options::SERVER_VARIABLE, &self.address.cluster);
        }
        command
    }

    fn ids(&self, role: Role) -> Result<Vec<String>> {
        let mut command = self.command("qselect");
        command.args(["-u", &self.address.user]);
        command.args(["-N", &self.address.job_name(role)]);
        // A pbs.conf that names a primary server or a host overrules the variable.
        if !self.address.cluster.is_empty() {
            command.args(["-q", &format!("@{}", self.address.cluster)]);
        }
        let listing = call(&mut command)?.output()?;
        Ok(listing.split_whitespace().map(String::from).collect())
    }
}

/// Whether a command failed only because some of its jobs had left.
fn has_missed_jobs(reply: &Reply) -> bool {
    let has_left = |line: &str| {
        let causes = ["Unknown Job Id", "Job has finished", "invalid for state"];
        causes.iter().any(|cause| line.contains(cause))
    };
    let errors = reply.errors.trim();
    !reply.is_success && !errors.is_empty() && errors.lines().all(has_left)
}

impl Scheduler for Pbs {
    fn address(&self) -> &Address {
        &self.address
    }

    fn sends_warning(&self) -> bool {
        false
    }

    fn largest_batch(&self) -> usize {
        1
    }

    fn arguments(&self, plan: &Plan, batch: Batch) -> Vec<String> {
        let role = batch.role();
        let mut words = options::with_cpus(&plan.options.passed_on, plan.options.cpus_of(role));
        let mut add = |option: &str, value: &str| words.extend([option, value].map(String::from));
        if let Some(time) = plan.options.time {
            add("-l", &format!("walltime={}", clock(time)));
        }
        add("-N", &self.address.job_name(role));
        add("-S", "/bin/sh");
        // PBS would deliver the output only at the end, over that of the last turn.
        add("-j", "oe");
        add("-o", "/dev/null");
        match batch {
            Batch::Coordinator { is_held: true } => words.push("-h".to_owned()),
            Batch::Workers {
                after: Some(id), ..
            } => add("-W", &format!("depend=after:{id}")),
            _ => {}
        }
        words
    }

    fn redirection(&self, role: Role) -> &'static str {
        match role {
            Role::Coordinator => "exec >>coordinator.log 2>&1\n",
            Role::Worker => "exec >>\"worker-${PBS_JOBID%%.*}.log\" 2>&1\n",
        }
    }

    fn submit(&mut self, plan: &Plan, batch: Batch) -> Result<String> {
        let mut command = self.command("qsub");
        command.current_dir(plan.directory.path());
        command.args(self.arguments(plan, batch));
        call_with_script(&mut command, &plan.script(self, batch.role()))
    }

    fn release(&self, id: &str) -> Result<()> {
        call(self.command("qrls").arg(id))?.output()?;
        Ok(())
    }

    fn jobs(&self, role: Role) -> Result<Vec<QueuedJob>> {
        let mut jobs = Vec::new();
        for _ in 0..LISTING_TRIES {
            let ids = self.ids(role)?;
            if ids.is_empty() {
                return Ok(Vec::new());
            }
            let reply = call(self.command("qstat").arg("-f").args(&ids))?;
            if !has_missed_jobs(&reply) {
                return Ok(queued_jobs(&reply.output()?));
            }
            jobs = queued_jobs(&reply.output);
        }
        Ok(jobs)
    }

    fn cancel(&self, role: Role, jobs: Jobs) -> Result<()> {
        let mut ids = Vec::new();
        for job in self.jobs(role)? {
            if jobs == Jobs::All || job.state == JobState::Waiting {
                ids.push(job.id);
            }
        }
        self.cancel_ids(&ids)
    }

    fn cancel_ids(&self, ids: &[String]) -> Result<()> {
        if ids.is_empty() {
            return Ok(());
        }
        // PBS itself deletes the jobs that wait for one that is deleted.
        let reply = call(self.command("qdel").args(ids))?;
        if !has_missed_jobs(&reply) {
            reply.output()?;
        }
        Ok(())
    }

    fn own_id(&self) -> Result<String> {
        job_variable("PBS_JOBID")
    }

    fn requeue(&mut self, plan: &Plan, role: Role, coordinator: Option<&QueuedJob>) -> Result<()> {
        let batch = match role {
            Role::Coordinator => {
                // An earlier try that got no answer may have queued the successor all the same.
                let own_id = self.own_id()?;
                let is_successor =
                    |job: &QueuedJob| job.id != own_id && job.state != JobState::Ending;
                if self.jobs(role)?.iter().any(is_successor) {
                    return Ok(());
                }
                Batch::Coordinator { is_held: false }
            }
            Role::Worker => {
                // One that runs may end now, and PBS drops a job that waits for an unknown one.
                let waiting = coordinator.filter(|job| job.state == JobState::Waiting);
                let after = waiting.map(|job| job.id.as_str());
                Batch::Workers { count: 1, after }
            }
        };
        self.submit(plan, batch)?;
        Ok(())
    }
}

/// The jobs in the output of `qstat -f`.
fn queued_jobs(listing: &str) -> Vec<QueuedJob> {
    // A long value goes on after a tab on the next line.
    let listing = format!("\n{}", listing.replace("\n\t", ""));
    let paragraphs = listing.split("\nJob Id: ").skip(1);
    paragraphs.filter_map(queued_job).collect()
}

fn queued_job(paragraph: &str) -> Option<QueuedJob> {
    let attribute = |name: &str| {
        let mut lines = paragraph.lines();
        lines.find_map(|line| line.trim().strip_prefix(name)?.strip_prefix(" = "))
    };
    let (state, word) = match attribute("job_state")? {
        "Q" | "T" => (JobState::Waiting, "queued"),
        "H" => (JobState::Waiting, "held"),
        "W" => (JobState::Waiting, "waiting"),
        "S" | "U" => (JobState::Running, "suspended"),
        "E" => (JobState::Ending, "exiting"),
        "F" | "X" => return None,
        _ => (JobState::Running, "running"),
    };
    let remark = match attribute("comment") {
        Some(comment) if state == JobState::Waiting => format!("{word}, reason: {comment}"),
        _ => word.to_owned(),
    };
    Some(QueuedJob {
        id: paragraph.lines().next()?.trim().to_owned(),
        state,
        time_limit: attribute("Resource_List.walltime").and_then(options::walltime),
        remark,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_listing_is_read_across_wrapped_lines() {
        let listing = "Job Id: 7.head\n    job_state = Q\n    Resource_List.walltime = 48:00:30\n    \
            comment = Not Running: Insufficient amou\n\tnt of resource: ncpus\n\n\
            Job Id: 8.head\n    job_state = F\n\nJob Id: 9.head\n    job_state = E\n\n";
        let [queued, ending] = &queued_jobs(listing)[..] else {
            panic!("two jobs are in the queue");
        };
        assert_eq!(queued.id, "7.head");
        assert_eq!(queued.time_limit.unwrap().as_secs(), 172_830);
        assert!(queued.remark.ends_with("amount of resource: ncpus"));
        assert_eq!((ending.state, ending.time_limit), (JobState::Ending, None));
    }
}
