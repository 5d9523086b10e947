//! Counting, with progress and Ctrl-C.

use crate::answer::{Record, records};
use crate::arguments::{FamilyArguments, Integer, Numbers, natural};
use crate::errors::{Arity, exception, exception_of};
use crate::fork::ProcessLocal;
use crate::task::{Effort, POLL_INTERVAL, Poll, Pool, Task, locked};
use medial_core::{Method, Structure};
use medial_library::{
    Answer, Argument, CheckedCount, Choices, Controls, Count, Error, Result, Threads, parse,
};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

const SIGINT: usize = 2;
/// After Ctrl-C, how long the caller waits for the last commit.
const LAST_COMMIT: Duration = Duration::from_millis(700);

/// Each count that runs holds a clone. It is locked only under the GIL, and so never at a fork.
static RUNNING: Mutex<Option<ProcessLocal<Arc<()>>>> = Mutex::new(None);

/// What a count holds while it runs. There is none in a process that was forked during a count,
/// since that count may hold one of SQLite's mutexes for ever.
fn permit() -> Option<Arc<()>> {
    let mut running = locked(&RUNNING);
    if let Some(token) = running.as_ref() {
        if let Some(own) = token.get() {
            return Some(own.clone());
        }
        if token
            .inherited()
            .is_some_and(|it| Arc::strong_count(it) > 1)
        {
            return None;
        }
    }
    let token = Arc::new(());
    *running = Some(ProcessLocal::new(token.clone()));
    Some(token)
}

/// The arguments of `count` and `counts`, as the dict `CountArguments` has them.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct CountArguments<'py> {
    sizes: Numbers<'py>,
    family: FamilyArguments<'py>,
    by: Option<String>,
    method: Option<String>,
    db: Option<PathBuf>,
    threads: Option<Integer<'py>>,
    /// Whether the caller is `counts`.
    several: bool,
}

/// A count whose arguments have been checked.
struct LocalCount {
    count: CheckedCount,
    database: Option<PathBuf>,
    threads: Threads,
}

impl CountArguments<'_> {
    fn arity(&self) -> Arity {
        if self.several {
            Arity::Several
        } else {
            Arity::One
        }
    }

    fn checked(&self) -> PyResult<LocalCount> {
        let local = self
            .converted()
            .map_err(|error| exception_of(error, self.arity()))?;
        if !self.several && local.count.classes().len() > 1 {
            let message = "count takes one class; counts takes several";
            return Err(PyValueError::new_err(message));
        }
        Ok(local)
    }

    fn converted(&self) -> Result<LocalCount> {
        let methods = [
            ("auto", None),
            ("fibres", Some(Method::Fibres)),
            ("cycles", Some(Method::Cycles)),
        ];
        let method = self.method.as_deref().unwrap_or("auto");
        let count = Count {
            sizes: self.sizes.sizes()?,
            selection: self.family.selection(self.by.as_deref())?,
            method: parse::word(Argument::Method, method, &methods)?,
        };
        let threads = match &self.threads {
            Some(threads) => Threads::new(natural(Argument::Threads, threads)?)?,
            None => Threads::default(),
        };
        Ok(LocalCount {
            count: count.checked()?,
            database: self.db.clone(),
            threads,
        })
    }
}

impl LocalCount {
    /// It fails unless every count is complete.
    fn run(&self, controls: &Controls) -> Result<Answer> {
        let database = self.database.as_deref();
        let outcome = self.count.run(database, self.threads, controls, |_| {})?;
        match outcome.answer {
            Some(answer) if answer.unfinished.is_empty() => Ok(answer),
            _ => Err(Error::Failed(format!(
                "ended with {} of {} jobs done. {}",
                outcome.jobs_done,
                outcome.jobs_total,
                outcome.set_aside.join(". ")
            ))),
        }
    }
}

/// Checks the arguments, and says whether the count must run in a process of its own.
#[pyfunction]
pub fn needs_child(arguments: CountArguments) -> PyResult<bool> {
    let local = arguments.checked()?;
    Ok(local.database.is_some() || !local.count.stops_promptly() || permit().is_none())
}

/// Counts in this process. `progress` is called now and then with the share that is done.
#[pyfunction]
pub fn count(
    py: Python,
    arguments: CountArguments,
    progress: Bound<PyAny>,
) -> PyResult<Vec<Record>> {
    let local = arguments.checked()?;
    let sizes = local.count.sizes().to_vec();
    medial_program::start_logging_warnings();

    let signal = Arc::new(AtomicUsize::new(0));
    let share = Arc::new(Mutex::new(0.0));
    // The engine waits for the threads that add up, and so needs one of its own.
    let pool = Pool::new(local.threads.count() + 1)?;
    let task = Task::on(pool, {
        let permit = permit();
        let signal = signal.clone();
        let share = share.clone();
        move || {
            let _held = permit;
            local.run(&Controls {
                signal,
                progress: Some(Box::new(move |done| *locked(&share) = done)),
                is_hurried: true,
                ..Controls::default()
            })
        }
    });
    loop {
        if let Poll::Done(answer) = task.poll(py, POLL_INTERVAL)? {
            let answer = answer.map_err(|error| exception_of(error, arguments.arity()))?;
            return Ok(records(&answer, &sizes));
        }
        let done = *locked(&share);
        if let Err(interruption) = py.check_signals().and_then(|()| progress.call1((done,))) {
            signal.store(SIGINT, Ordering::Relaxed);
            task.poll(py, LAST_COMMIT)?;
            return Err(interruption);
        }
    }
}

/// What some laws come to, for racks.
#[pyfunction]
pub fn meaning(py: Python, laws: Vec<String>) -> PyResult<String> {
    let work = move || -> Result<String> {
        let choices = Choices {
            structure: Some(Structure::Racks),
            laws: laws.iter().map(|law| law.parse()).collect::<Result<_>>()?,
            orbits: None,
        };
        Ok(choices.meaning_of_laws().to_string())
    };
    Effort::Heavy.run(py, work)?.map_err(exception)
}
