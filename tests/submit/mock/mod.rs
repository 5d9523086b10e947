//! A scheduler that lives in a thread of the test, and really runs its jobs.
//!
//! Its commands are links to the script `command`. The `PATH` of every process holds only those and
//! a few tools, so that no test can reach a real scheduler.

mod pbs;
mod queue;
mod slurm;

pub use queue::{Fault, Queue, Role};

use crate::process::{Finished, MEDIAL, Process, Sandbox, wait_for};
use std::ffi::OsStr;
use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

const TOOLS: [&str; 4] = ["id", "bash", "cat", "realpath"];
const TICK: Duration = Duration::from_millis(10);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Slurm,
    Pbs,
}

/// One call of a command.
pub struct Call {
    pub directory: PathBuf,
    /// `SLURM_CLUSTERS` or `PBS_SERVER`.
    pub cluster: String,
    /// The job that called, if any.
    pub caller: String,
    pub program: String,
    pub arguments: Vec<String>,
}

#[derive(Default)]
pub struct Reply {
    pub status: u8,
    pub output: String,
    pub errors: String,
}

impl Reply {
    fn of(output: String) -> Self {
        Self {
            output,
            ..Self::default()
        }
    }

    fn failure(status: u8, message: String) -> Self {
        Self {
            status,
            output: String::new(),
            errors: message + "\n",
        }
    }
}

pub struct Cluster {
    pub kind: Kind,
    pub sandbox: Sandbox,
    queue: Arc<Mutex<Queue>>,
    is_closed: Arc<AtomicBool>,
    server: Option<JoinHandle<()>>,
    root: tempfile::TempDir,
}

impl Cluster {
    pub fn new(kind: Kind) -> Self {
        let root = tempfile::tempdir().unwrap();
        let place = |name: &str| root.path().join(name);
        for name in ["bin", "tools", "calls"] {
            fs::create_dir(place(name)).unwrap();
        }
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/submit/mock/command");
        let commands: &[&str] = match kind {
            Kind::Slurm => &["sbatch", "squeue", "scancel", "scontrol"],
            Kind::Pbs => &["qsub", "qselect", "qstat", "qdel", "qrls"],
        };
        for command in commands {
            symlink(script, place("bin").join(command)).unwrap();
        }
        for tool in TOOLS {
            let path = medial_scheduler::on_the_path(tool).unwrap();
            symlink(path, place("tools").join(tool)).unwrap();
        }

        let queue = Arc::new(Mutex::new(Queue::new(root.path())));
        let is_closed = Arc::new(AtomicBool::new(false));
        let server = std::thread::spawn({
            let queue = queue.clone();
            let is_closed = is_closed.clone();
            let calls = place("calls");
            move || {
                while !is_closed.load(Ordering::Relaxed) {
                    serve(kind, &calls, &mut lock(&queue));
                    std::thread::sleep(TICK);
                }
            }
        });
        Self {
            kind,
            sandbox: Sandbox::new(),
            queue,
            is_closed,
            server: Some(server),
            root,
        }
    }

    pub fn queue(&self) -> MutexGuard<'_, Queue> {
        lock(&self.queue)
    }

    pub fn until(&self, what: &str, holds: impl Fn(&Queue) -> bool) {
        wait_for(what, || holds(&self.queue()).then_some(()));
    }

    pub fn until_empty(&self) {
        self.until("the queue to empty", |queue| queue.jobs.is_empty());
    }

    /// A program as the user of this cluster runs it.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let places = ["bin", "tools"].map(|name| self.root.path().join(name));
        let mut command = Command::new(program);
        command.env_clear();
        command.env("PATH", std::env::join_paths(places).unwrap());
        command
    }

    pub fn start(&self, arguments: &[&str]) -> Process {
        self.sandbox.launch(self.command(MEDIAL).args(arguments))
    }

    /// The arguments are split at spaces.
    pub fn run(&self, arguments: &str) -> Finished {
        let words: Vec<&str> = arguments.split_whitespace().collect();
        self.start(&words).finish()
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        self.is_closed.store(true, Ordering::Relaxed);
        let _ = self.server.take().map(JoinHandle::join);
        self.queue().jobs.clear();
    }
}

fn lock(queue: &Mutex<Queue>) -> MutexGuard<'_, Queue> {
    queue.lock().unwrap_or_else(PoisonError::into_inner)
}

fn serve(kind: Kind, calls: &Path, queue: &mut Queue) {
    queue.advance();
    for entry in fs::read_dir(calls).unwrap() {
        let place = entry.unwrap().path();
        let Ok(words) = fs::read_to_string(place.join("words")) else {
            continue;
        };
        fs::remove_file(place.join("words")).unwrap();
        let mut words = words.split_terminator('\0').map(String::from);
        let call = Call {
            directory: words.next().unwrap().into(),
            cluster: words.next().unwrap(),
            caller: words.next().unwrap(),
            program: words.next().unwrap(),
            arguments: words.collect(),
        };
        let fault = queue.fault_for(&call.program);
        let reply = match (kind, fault) {
            (Kind::Slurm, Some(Fault::Unreachable)) => slurm::unreachable(&call),
            (Kind::Pbs, Some(Fault::Unreachable)) => pbs::unreachable(&call),
            (Kind::Slurm, _) => slurm::answer(&call, queue),
            (Kind::Pbs, _) => pbs::answer(&call, queue),
        };
        queue.calls.push(call);
        if fault == Some(Fault::ReplyIsLost) {
            continue;
        }
        fs::write(place.join("output"), reply.output).unwrap();
        fs::write(place.join("errors"), reply.errors).unwrap();
        fs::write(place.join("draft"), reply.status.to_string()).unwrap();
        fs::rename(place.join("draft"), place.join("status")).unwrap();
    }
}
