//! Inside a job: one turn of the coordinator or of a worker, and what follows it.

use crate::call::user_name;
use crate::directory::{self, ACCESS_FILE, DATABASE};
use crate::plan::{Plan, Role};
use crate::policy::{self, Ending, MOST_IDLE_TURNS, Next, Signals, Turn, UNFINISHED};
use crate::queue::{Address, Jobs, Kind, QueuedJob, Scheduler};
use crate::{Error, Result};
use std::fs::File;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::thread::sleep;
use std::time::{Duration, Instant};

const POLL_INTERVAL: Duration = Duration::from_millis(50);
/// Workers that are running leave by themselves, and get this long for it.
const WORKERS_GRACE: Duration = Duration::from_secs(5);
const QUEUE_INTERVAL: Duration = Duration::from_secs(1);

struct Job<'a> {
    plan: &'a Plan,
    role: Role,
    scheduler: Box<dyn Scheduler>,
    start: Instant,
    warned: Arc<AtomicBool>,
    interruption: Arc<AtomicUsize>,
}

/// How the coordinator or the worker ended.
struct Exit {
    status: u8,
    ending: Ending,
}

/// Does the work of a job of the run `name`, and gives the job's exit status.
pub fn run_job(plan: &Plan, role: Role, kind: Kind, name: &str) -> Result<u8> {
    let start = Instant::now();
    let warned = Arc::default();
    let interruption = Arc::default();
    medial_platform::catch_warning(&warned).map_err(cannot_start)?;
    medial_platform::catch_interruptions(&interruption).map_err(cannot_start)?;
    let address = Address {
        kind,
        // A job runs on the cluster that holds it.
        cluster: String::new(),
        user: user_name()?,
        name: name.to_owned(),
    };
    let mut job = Job {
        plan,
        role,
        scheduler: address.scheduler(),
        start,
        warned,
        interruption,
    };
    // Outside a job it could cancel the workers of a run that is under way.
    job.scheduler.own_id()?;
    match role {
        Role::Coordinator => job.coordinate(),
        Role::Worker => job.work(),
    }
}

fn cannot_start(cause: std::io::Error) -> Error {
    Error::Failed(format!("cannot start: {cause}"))
}

/// A scheduler that is busy or restarting must not cost the run its job.
fn persistently<T>(mut attempt: impl FnMut() -> Result<T>) -> Result<T> {
    let start = Instant::now();
    loop {
        let error = match attempt() {
            Ok(value) => return Ok(value),
            Err(error) => error,
        };
        let Some(pause) = policy::pause_before_retry(start.elapsed()) else {
            return Err(error);
        };
        tracing::warn!("{error}; trying again");
        sleep(pause);
    }
}

impl Job<'_> {
    fn coordinate(&mut self) -> Result<u8> {
        let directory = &self.plan.directory;
        if directory.is_stopped() {
            self.dismiss_workers()?;
            return Ok(UNFINISHED);
        }
        let exit = self.run_coordinator()?;
        let mut progress = directory.progress();
        if exit.ending == Ending::TimeLimit {
            progress = progress.after_turn(directory.jobs_done());
            directory.write_progress(progress)?;
        }
        match exit.ending.next_for_coordinator(progress) {
            Next::Leave => Ok(exit.status),
            Next::DismissWorkers => {
                // The run has ended as it has, whatever becomes of the workers.
                if let Err(error) = self.dismiss_workers() {
                    tracing::warn!("the workers were not cancelled: {error}");
                }
                Ok(exit.status)
            }
            Next::Requeue => {
                tracing::info!("the time limit is near; returning to the queue");
                match self.requeue(None) {
                    Ok(()) => Ok(0),
                    Err(error) => self.give_up(&format!("{error}. Submit the run again")),
                }
            }
            Next::GiveUp => self.give_up(&format!(
                "no job was done in {MOST_IDLE_TURNS} turns. \
                 See the workers' logs, or ask for more --time"
            )),
        }
    }

    fn run_coordinator(&self) -> Result<Exit> {
        let directory = &self.plan.directory;
        let mut command = self.command();
        command.args(&self.plan.request);
        let is_listen = |word: &String| word == "--listen" || word.starts_with("--listen=");
        if !self.plan.request.iter().any(is_listen) {
            command.args(["--listen", "all"]);
        }
        command.args(["--db", DATABASE]);
        let draft = directory.partial_result();
        let output = File::create(&draft).map_err(|cause| Error::cannot("write", &draft, cause))?;
        let exit = self.supervise(command.stdout(output))?;
        if exit.status == 0 {
            directory::rename(&draft, &directory.result())?;
        } else if draft.metadata().is_ok_and(|file| file.len() == 0) {
            directory::remove(&draft)?;
        }
        Ok(exit)
    }

    fn give_up(&self, cause: &str) -> Result<u8> {
        tracing::error!("giving up, since {cause}");
        self.dismiss_workers()?;
        Ok(UNFINISHED)
    }

    fn dismiss_workers(&self) -> Result<()> {
        persistently(|| self.scheduler.cancel(Role::Worker, Jobs::Waiting))?;
        let start = Instant::now();
        while start.elapsed() < WORKERS_GRACE {
            let workers = self.scheduler.jobs(Role::Worker);
            if workers.is_ok_and(|workers| workers.is_empty()) {
                return Ok(());
            }
            sleep(QUEUE_INTERVAL);
        }
        persistently(|| self.scheduler.cancel(Role::Worker, Jobs::All))
    }

    fn work(&mut self) -> Result<u8> {
        // If the queue does not answer, the coordinator may well be there.
        if matches!(self.coordinator(), Ok(None)) {
            tracing::info!("the run has no coordinator");
            return Ok(0);
        }
        let threads = self.plan.options.cpus_of(Role::Worker).to_string();
        let exit = self.supervise(self.command().args(["--threads", &threads]))?;
        if !exit.ending.worker_may_return() {
            return Ok(exit.status);
        }
        let coordinator = persistently(|| self.coordinator())?;
        let state = coordinator.as_ref().map(|job| job.state);
        if exit.ending.next_for_worker(state) != Next::Requeue {
            return Ok(exit.status);
        }
        tracing::info!("returning to the queue");
        self.requeue(coordinator.as_ref())?;
        Ok(0)
    }

    /// The job of the coordinator that a worker would serve.
    fn coordinator(&self) -> Result<Option<QueuedJob>> {
        if self.plan.directory.is_stopped() {
            return Ok(None);
        }
        let jobs = self.scheduler.jobs(Role::Coordinator)?;
        Ok(policy::next_coordinator(&jobs).cloned())
    }

    fn requeue(&mut self, coordinator: Option<&QueuedJob>) -> Result<()> {
        let directory = &self.plan.directory;
        persistently(|| {
            if directory.is_stopped() {
                return Ok(());
            }
            self.scheduler.requeue(self.plan, self.role, coordinator)
        })?;
        // A stop that came meanwhile could not see the new job.
        if directory.is_stopped() {
            self.scheduler.cancel(self.role, Jobs::Waiting)?;
        }
        Ok(())
    }

    fn command(&self) -> Command {
        let mut command = Command::new(&self.plan.program[0]);
        command.args(&self.plan.program[1..]);
        command.args([self.role.word(), "--access-file", ACCESS_FILE]);
        command.current_dir(self.plan.directory.path());
        command
    }

    /// Runs the command, and has it deliver its work before the time limit.
    fn supervise(&self, command: &mut Command) -> Result<Exit> {
        let mut child = command.spawn().map_err(cannot_start)?;
        let mut turn = Turn::default();
        if !self.scheduler.sends_warning()
            && let Some(limit) = self.time_limit()
        {
            turn.set_limit(limit);
        }
        let status = loop {
            if let Some(status) = child.try_wait().map_err(cannot_start)? {
                break medial_platform::shell_status(status);
            }
            if turn.step(self.start.elapsed(), self.signals()) {
                medial_platform::terminate(&mut child);
            }
            sleep(POLL_INTERVAL);
        };
        // A cancellation reaches every process of the job, and may have ended the child first.
        turn.step(self.start.elapsed(), self.signals());
        let ending = turn.ending(status, self.plan.directory.is_stopped());
        // Slurm's requeue sends SIGTERM to the very commands that are still arranging it.
        medial_platform::ignore_termination();
        Ok(Exit { status, ending })
    }

    fn signals(&self) -> Signals {
        Signals {
            is_warned: self.warned.load(Ordering::Relaxed),
            is_cancelled: self.interruption.load(Ordering::Relaxed) != 0,
        }
    }

    fn time_limit(&self) -> Option<Duration> {
        if let Some(limit) = self.plan.time_limit() {
            return Some(limit);
        }
        let own_id = self.scheduler.own_id().ok()?;
        match persistently(|| self.scheduler.jobs(self.role)) {
            Ok(jobs) => jobs.iter().find(|job| job.id == own_id)?.time_limit,
            Err(error) => {
                tracing::warn!("this job does not know its time limit: {error}");
                None
            }
        }
    }
}
