//! Queueing a coordinator and its workers: both, or neither.

use crate::call::{on_the_path, user_name};
use crate::directory::{RunDirectory, SubmittedRun};
use crate::plan::{Plan, Role};
use crate::policy::{self, Remains, Settled, Settling};
use crate::queue::{Address, Batch, Jobs, Kind, QueuedJob, Scheduler};
use crate::shell::script_words;
use crate::{Error, Result, refuse};
use std::fs::File;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

const QUEUE_INTERVAL: Duration = Duration::from_secs(1);

/// What the user asks for.
pub struct Submission {
    pub kind: Kind,
    pub plan: Plan,
    pub workers: usize,
    /// The words after the directory, for the command that resumes the run.
    pub arguments: Vec<String>,
}

/// What came of a submission.
pub struct Submitted {
    pub directory: RunDirectory,
    pub coordinator: String,
    /// The coordinator was in the queue before, and keeps the arguments that it was given.
    pub was_queued: bool,
    pub new_workers: usize,
    /// The ids of the jobs or arrays that hold the new workers.
    pub worker_jobs: Vec<String>,
    /// An earlier run's counts were moved aside.
    pub has_moved_result: bool,
}

/// The run's jobs in the queue.
struct Listing {
    coordinators: Vec<QueuedJob>,
    workers: Vec<QueuedJob>,
}

impl Listing {
    fn of(scheduler: &dyn Scheduler) -> Result<Self> {
        Ok(Self {
            coordinators: scheduler.jobs(Role::Coordinator)?,
            workers: scheduler.jobs(Role::Worker)?,
        })
    }

    fn ids(&self) -> Vec<String> {
        let jobs = self.coordinators.iter().chain(&self.workers);
        jobs.map(|job| job.id.clone()).collect()
    }
}

impl Submission {
    fn address(&self, user: String) -> Address {
        Address {
            kind: self.kind,
            cluster: self.plan.options.cluster.clone(),
            user,
            name: self.plan.directory.job_name(),
        }
    }

    /// A run stays on the cluster that has its coordinator, whatever this shell's default is.
    fn scheduler(&self) -> Result<Box<dyn Scheduler>> {
        let address = self.address(user_name()?);
        if let Some(earlier) = SubmittedRun::of(&self.plan.directory.access_file())
            && earlier.address != address
            && earlier.address.name == address.name
            && let Ok(Some(job)) = earlier.coordinator_job()
        {
            if earlier.kind() != self.kind || earlier.address.user != address.user {
                return refuse(format!(
                    "{} still holds this run for {}, as {job}; stop it first",
                    earlier.kind().name(),
                    earlier.address.user
                ));
            }
            if !earlier.is_stopped() {
                return Ok(earlier.address.scheduler());
            }
        }
        Ok(address.scheduler())
    }

    fn command(&self) -> String {
        let mut words = self.plan.program.clone();
        words.push("submit".into());
        words.push(self.plan.directory.path().into());
        words.extend(self.arguments.iter().map(Into::into));
        crate::command_line(&words)
    }
}

/// The job scripts, each as a shell command that submits it.
pub fn scripts(submission: &Submission) -> Vec<u8> {
    let plan = &submission.plan;
    let scheduler = submission.address(String::new()).scheduler();
    let count = submission.workers.min(scheduler.largest_batch());
    let workers = Batch::Workers {
        count,
        after: Some("COORDINATOR"),
    };
    let mut heading = "The workers. COORDINATOR is the id of the job above.".to_owned();
    if count < submission.workers {
        heading += &format!(" This is submitted {} times.", submission.workers);
    }
    let coordinator = Batch::Coordinator {
        is_held: plan.options.is_held,
    };
    let mut text = Vec::new();
    for (heading, batch) in [("The coordinator.", coordinator), (&heading, workers)] {
        text.extend(format!("\n# {heading}\n{} ", submission.kind.submitter()).bytes());
        text.extend(script_words(&scheduler.arguments(plan, batch)));
        text.extend(b" <<'SCRIPT'\n");
        text.extend(plan.script(&*scheduler, batch.role()));
        text.extend(b"SCRIPT\n");
    }
    text
}

/// Submits what the queue lacks of the run. `on_wait` is called if earlier jobs must leave first.
pub fn submit(mut submission: Submission, on_wait: impl FnOnce()) -> Result<Submitted> {
    let submitter = submission.kind.submitter();
    if on_the_path(submitter).is_none() {
        return refuse(format!("{submitter} is not on the PATH"));
    }
    let directory = submission.plan.directory.create()?;
    submission.plan.directory = directory.clone();
    // Two calls at once take turns, where the file system allows it.
    let _lock = File::open(directory.path()).and_then(|file| file.lock().map(|()| file));

    let scheduler = submission.scheduler()?;
    let before = settle(&*scheduler, &directory, on_wait)?;
    if before.coordinators.is_empty() && directory.has_a_writer() {
        return refuse(format!(
            "{} is being written by a process that is not one of your jobs; wait for it, or stop it",
            directory.database().display()
        ));
    }

    let interruption = Arc::default();
    medial_platform::catch_interruptions(&interruption)
        .map_err(|cause| Error::Failed(format!("cannot start: {cause}")))?;
    let mut attempt = Attempt {
        submission,
        scheduler,
        before,
        new_jobs: Vec::new(),
        interruption,
    };
    attempt.complete().map_err(|error| attempt.undo(error))
}

fn settle(
    scheduler: &dyn Scheduler,
    directory: &RunDirectory,
    on_wait: impl FnOnce(),
) -> Result<Listing> {
    let start = Instant::now();
    let mut settling = Settling::default();
    let mut on_wait = Some(on_wait);
    loop {
        let listing = Listing::of(scheduler)?;
        let remains = Remains {
            coordinators: &listing.coordinators,
            workers: &listing.workers,
            is_stopped: directory.is_stopped(),
            announced: directory.announced_state(),
        };
        match settling.step(start.elapsed(), &remains) {
            Settled::Yes => return Ok(listing),
            Settled::NotYet => {}
            Settled::AfterCancelling => {
                for role in Role::ALL {
                    scheduler.cancel(role, Jobs::All)?;
                }
            }
            Settled::Never => {
                return refuse(format!(
                    "these jobs are still ending; try again when they have gone: {}",
                    listing.ids().join(" ")
                ));
            }
        }
        if let Some(on_wait) = on_wait.take() {
            on_wait();
        }
        std::thread::sleep(QUEUE_INTERVAL);
    }
}

/// A submission under way, which can be undone.
struct Attempt {
    submission: Submission,
    scheduler: Box<dyn Scheduler>,
    before: Listing,
    new_jobs: Vec<String>,
    interruption: Arc<AtomicUsize>,
}

impl Attempt {
    fn complete(&mut self) -> Result<Submitted> {
        let queued = policy::next_coordinator(&self.before.coordinators).cloned();
        let coordinator = match &queued {
            Some(job) => {
                self.submission.plan.queue_limit = job.time_limit;
                job.id.clone()
            }
            None => self.enqueue_coordinator()?,
        };

        let new_workers = policy::missing_workers(self.submission.workers, &self.before.workers);
        let count = new_workers.min(self.scheduler.largest_batch());
        let mut worker_jobs = Vec::new();
        while worker_jobs.len() * count < new_workers {
            let after = Some(coordinator.as_str());
            worker_jobs.push(self.enqueue(Batch::Workers { count, after })?);
        }
        self.check_for_signal()?;

        let plan = &self.submission.plan;
        let is_new = queued.is_none();
        let has_moved_result = is_new && plan.directory.start_afresh()?;
        if is_new || SubmittedRun::of(&plan.directory.access_file()).is_none() {
            let command = self.submission.command();
            plan.directory
                .write_record(self.scheduler.address(), &command)?;
        }
        if is_new && !plan.options.is_held {
            self.scheduler.release(&coordinator)?;
        }
        Ok(Submitted {
            directory: plan.directory.clone(),
            coordinator,
            was_queued: !is_new,
            new_workers,
            worker_jobs,
            has_moved_result,
        })
    }

    /// It is held until its workers are in the queue too.
    fn enqueue_coordinator(&mut self) -> Result<String> {
        let batch = Batch::Coordinator { is_held: true };
        let id = self.enqueue(batch)?;
        if self.submission.plan.options.time.is_some() || !self.scheduler.sends_warning() {
            return Ok(id);
        }
        // The warning depends on the partition's limit, which only the queue can tell.
        let jobs = self.scheduler.jobs(Role::Coordinator)?;
        let job = jobs.iter().find(|job| job.id == id);
        let limit = job.and_then(|job| job.time_limit);
        self.submission.plan.queue_limit = limit;
        if policy::warning(limit) == policy::warning(None) {
            return Ok(id);
        }
        self.scheduler.cancel_ids(&self.new_jobs)?;
        self.new_jobs.clear();
        self.enqueue(batch)
    }

    fn enqueue(&mut self, batch: Batch) -> Result<String> {
        self.check_for_signal()?;
        let id = self.scheduler.submit(&self.submission.plan, batch)?;
        self.new_jobs.push(id.clone());
        Ok(id)
    }

    fn check_for_signal(&self) -> Result<()> {
        match self.interruption.load(Ordering::Relaxed) {
            0 => Ok(()),
            number => Err(Error::Interrupted(number as u8)),
        }
    }

    /// Cancels the new jobs, and gives the error to report.
    fn undo(&self, error: Error) -> Error {
        let Err(cause) = self.cancel_new_jobs() else {
            return match self.check_for_signal() {
                Ok(()) => Error::Failed(format!("{error}; nothing was submitted")),
                Err(interrupted) => interrupted,
            };
        };
        // Or else the next submission would take a coordinator that is held for the run.
        if self.before.coordinators.is_empty() {
            let _ = self.submission.plan.directory.mark_stopped();
        }
        Error::Failed(format!(
            "{error}. Jobs named {} may be left in the queue, since {cause}. \
             Run the same command again when the queue answers",
            self.scheduler.address().name
        ))
    }

    fn cancel_new_jobs(&self) -> Result<()> {
        self.scheduler.cancel_ids(&self.new_jobs)?;
        // A call that got no answer may have queued a job all the same. Beside a coordinator that
        // was there before, that is a worker which was wanted.
        if self.before.coordinators.is_empty() {
            let earlier = self.before.ids();
            let mut unknown = Listing::of(&*self.scheduler)?.ids();
            unknown.retain(|id| !earlier.contains(id));
            self.scheduler.cancel_ids(&unknown)?;
        }
        Ok(())
    }
}
