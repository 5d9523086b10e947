//! Work on another thread, while the caller lets go of the GIL and heeds Ctrl-C.

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// How often a caller that waits looks for a signal.
pub const GLANCES: Duration = Duration::from_millis(50);
/// That of the command's main thread.
const STACK_BYTES: usize = 8 << 20;

/// A child of `fork`, as in `multiprocessing` or Sage's `@parallel`, has none of its parent's threads. So rayon's global
/// pool is never used, and this one is made again in each process. It is only touched under the GIL.
static SHARED: Mutex<Option<SharedPool>> = Mutex::new(None);

struct SharedPool {
    process: u32,
    pool: Arc<ThreadPool>,
}

pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// With 0 threads, it has one for each core.
pub fn new_pool(threads: usize) -> PyResult<ThreadPool> {
    // A task that panics drops its sender, and its caller raises.
    let builder = ThreadPoolBuilder::new()
        .num_threads(threads)
        .stack_size(STACK_BYTES)
        .panic_handler(drop);
    builder
        .build()
        .map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))
}

fn shared_pool() -> PyResult<Arc<ThreadPool>> {
    let (mut shared, process) = (locked(&SHARED), std::process::id());
    if let Some(shared) = shared.as_ref().filter(|shared| shared.process == process) {
        return Ok(shared.pool.clone());
    }
    let pool = Arc::new(new_pool(0)?);
    // A parent's pool cannot be told to end.
    std::mem::forget(shared.replace(SharedPool {
        process,
        pool: pool.clone(),
    }));
    Ok(pool)
}

pub struct Task<T>(Mutex<Receiver<T>>);

impl<T: Send + 'static> Task<T> {
    pub fn on(pool: &ThreadPool, work: impl FnOnce() -> T + Send + 'static) -> Self {
        let (sender, outcome) = channel();
        pool.spawn(move || drop(sender.send(work())));
        Self(Mutex::new(outcome))
    }

    pub fn start(work: impl FnOnce() -> T + Send + 'static) -> PyResult<Self> {
        Ok(Self::on(&*shared_pool()?, work))
    }

    /// The outcome, if it comes within this time.
    pub fn poll(&self, py: Python, patience: Duration) -> PyResult<Option<T>> {
        match py.detach(|| locked(&self.0).recv_timeout(patience)) {
            Ok(outcome) => Ok(Some(outcome)),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(RecvTimeoutError::Disconnected) => {
                Err(PyRuntimeError::new_err("the work panicked; this is a bug"))
            }
        }
    }

    /// After Ctrl-C the work goes on, and can be waited for again.
    pub fn wait(&self, py: Python) -> PyResult<T> {
        loop {
            if let Some(outcome) = self.poll(py, GLANCES)? {
                return Ok(outcome);
            }
            // Later work must not queue behind this.
            py.check_signals()
                .inspect_err(|_| *locked(&SHARED) = None)?;
        }
    }
}

/// How long some work may take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// About as long as handing it to another thread. It must not use rayon.
    Light,
    Heavy,
}

impl Effort {
    pub fn at_size(size: usize) -> Self {
        if size <= 16 { Self::Light } else { Self::Heavy }
    }

    pub fn run<T: Send + 'static>(
        self,
        py: Python,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> PyResult<T> {
        if self == Self::Light {
            Ok(work())
        } else {
            Task::start(work)?.wait(py)
        }
    }
}

/// An iterator whose steps may be long. An interrupted step loses no item.
pub struct Steps<I: Iterator> {
    iterator: Arc<Mutex<I>>,
    effort: Effort,
    step: Option<Task<Option<I::Item>>>,
}

impl<I: Iterator<Item: Send> + Send + 'static> Steps<I> {
    pub fn new(iterator: I, effort: Effort) -> Self {
        Self {
            iterator: Arc::new(Mutex::new(iterator)),
            effort,
            step: None,
        }
    }

    pub fn next(&mut self, py: Python) -> PyResult<Option<I::Item>> {
        // A loop in C, such as that of `list`, does not look for signals itself.
        py.check_signals()?;
        if self.effort == Effort::Light {
            return Ok(locked(&self.iterator).next());
        }
        let iterator = self.iterator.clone();
        let step = self
            .step
            .take()
            .map_or_else(|| Task::start(move || locked(&iterator).next()), Ok)?;
        step.wait(py).inspect_err(|_| self.step = Some(step))
    }
}
