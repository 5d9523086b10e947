//! What the two mocks share: jobs that wait, start as process groups, and leave.

use super::Call;
use std::collections::VecDeque;
use std::fs::{self, File};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

/// The cores of the one kind of node.
pub const MOST_CPUS: u32 = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Coordinator,
    Worker,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    /// The command says that it cannot reach the scheduler.
    Unreachable,
    /// The scheduler does as it is told, and the command hangs.
    ReplyIsLost,
}

#[derive(Default)]
pub struct Job {
    pub id: String,
    pub name: String,
    pub cpus: u32,
    /// In seconds. No job is killed at it, since on a loaded machine any job may be late.
    pub limit: Option<u64>,
    /// Slurm's `--signal`.
    pub warning: Option<String>,
    pub is_held: bool,
    /// The job that must start first.
    pub after: Option<String>,
    pub script: PathBuf,
    pub directory: PathBuf,
    pub output: PathBuf,
    pub variables: Vec<(&'static str, String)>,
    pub process: Option<Child>,
    /// It has been sent SIGTERM.
    pub is_ending: bool,
    /// It waits again once its process has ended.
    pub is_requeued: bool,
}

impl Job {
    pub fn role(&self) -> Role {
        if self.name.ends_with("-worker") {
            Role::Worker
        } else {
            Role::Coordinator
        }
    }

    pub fn is_running(&self) -> bool {
        self.process.is_some()
    }

    fn signal_all(&self, signal: i32) {
        if let Some(process) = &self.process {
            // SAFETY: a plain system call, on the group of a child that has not been reaped.
            unsafe { libc::killpg(process.id() as i32, signal) };
        }
    }

    /// Slurm's warning, which `B:` sends to the batch shell alone.
    pub fn warn(&self) {
        assert!(self.warning.as_ref().unwrap().starts_with("B:USR1@"));
        // SAFETY: as above.
        unsafe { libc::kill(self.process.as_ref().unwrap().id() as i32, libc::SIGUSR1) };
    }

    pub fn end(&mut self) {
        self.is_ending = self.is_running();
        self.signal_all(libc::SIGTERM);
    }

    fn start(&mut self) {
        let output = File::options().create(true).append(true).open(&self.output);
        let output = output.unwrap();
        let mut command = Command::new("/bin/sh");
        command.arg(&self.script).current_dir(&self.directory);
        command.env_clear().envs(self.variables.clone());
        command.stdin(Stdio::null());
        command.stdout(output.try_clone().unwrap()).stderr(output);
        self.process = Some(command.process_group(0).spawn().unwrap());
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.signal_all(libc::SIGKILL);
        if let Some(process) = &mut self.process {
            let _ = process.wait();
        }
    }
}

pub struct Queue {
    pub root: PathBuf,
    pub jobs: Vec<Job>,
    pub calls: Vec<Call>,
    /// The seconds that a job gets if it asks for no limit.
    pub usual_limit: Option<u64>,
    /// How many more coordinators may start.
    pub coordinator_starts: usize,
    pub worker_starts: usize,
    /// What happens to the next calls of these programs.
    pub faults: VecDeque<(&'static str, Option<Fault>)>,
    pub is_down: bool,
    last_number: u32,
}

impl Queue {
    pub fn new(root: &Path) -> Self {
        Self {
            root: root.into(),
            jobs: Vec::new(),
            calls: Vec::new(),
            usual_limit: None,
            coordinator_starts: 0,
            worker_starts: 0,
            faults: VecDeque::new(),
            is_down: false,
            last_number: 100,
        }
    }

    /// From now on every job may start.
    pub fn open(&mut self) {
        self.coordinator_starts = usize::MAX;
        self.worker_starts = usize::MAX;
    }

    pub fn in_role(&self, role: Role) -> Vec<&Job> {
        self.jobs.iter().filter(|job| job.role() == role).collect()
    }

    pub fn find(&mut self, id: &str) -> Option<&mut Job> {
        self.jobs.iter_mut().find(|job| job.id == id)
    }

    pub fn new_number(&mut self) -> u32 {
        self.last_number += 1;
        self.last_number
    }

    /// The scheduler's own copy of a script.
    pub fn spool(&self, script: &str, number: u32) -> PathBuf {
        let copy = self.root.join(format!("script-{number}"));
        fs::copy(script, &copy).unwrap();
        copy
    }

    pub fn cancel(&mut self, id: &str) {
        if let Some(job) = self.find(id) {
            job.is_requeued = false;
            job.end();
        }
        self.jobs.retain(|job| job.id != id || job.is_running());
    }

    pub(super) fn fault_for(&mut self, program: &str) -> Option<Fault> {
        if self.is_down {
            return Some(Fault::Unreachable);
        }
        let (next, _) = self.faults.front()?;
        if *next != program {
            return None;
        }
        self.faults.pop_front()?.1
    }

    pub(super) fn advance(&mut self) {
        self.jobs.retain_mut(|job| {
            let process = job.process.as_mut();
            if process.is_none_or(|process| process.try_wait().unwrap().is_none()) {
                return true;
            }
            job.process = None;
            job.is_ending = false;
            std::mem::take(&mut job.is_requeued)
        });
        let unstarted = self.jobs.iter().filter(|job| !job.is_running());
        let unstarted: Vec<String> = unstarted.map(|job| job.id.clone()).collect();
        for job in &mut self.jobs {
            job.after = job.after.take().filter(|id| unstarted.contains(id));
            let starts = match job.role() {
                Role::Coordinator => &mut self.coordinator_starts,
                Role::Worker => &mut self.worker_starts,
            };
            if !job.is_running() && !job.is_held && job.after.is_none() && *starts > 0 {
                *starts -= 1;
                job.start();
            }
        }
    }
}
