//! Work on other threads, while the caller lets go of the GIL and heeds Ctrl-C.

use crate::fork::ProcessLocal;
use medial_core::cancellation::Cancellation;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// How often a caller that waits looks for a signal.
pub const POLL_INTERVAL: Duration = Duration::from_millis(50);
/// That of the command's main thread.
const STACK_BYTES: usize = 8 << 20;
/// Up to this size, the work on a medial rack is about as long as handing it to another thread.
const LARGEST_LIGHT: usize = 16;

// Only Python's main thread is ever interrupted. It has a pool to itself, so that cancelling its
// work ends no other. These are locked only under the GIL, and so never at a fork. Rayon's global
// pool is not used, since a child of a fork could not make it again.
static POOL_OF_MAIN_THREAD: SharedPool = Mutex::new(None);
static POOL_OF_OTHER_THREADS: SharedPool = Mutex::new(None);

type SharedPool = Mutex<Option<ProcessLocal<Arc<Pool>>>>;

pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Threads that are cancelled together.
pub struct Pool {
    threads: ThreadPool,
    cancellation: Cancellation,
}

impl Pool {
    /// With 0 threads, it has one for each core.
    pub fn new(threads: usize) -> PyResult<Arc<Self>> {
        let cancellation = Cancellation::default();
        let governing = cancellation.clone();
        let threads = ThreadPoolBuilder::new()
            .num_threads(threads)
            .stack_size(STACK_BYTES)
            .start_handler(move |_| governing.govern_this_thread())
            // Work that unwinds drops its sender, which its caller notices.
            .panic_handler(drop)
            .build()
            .map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))?;
        Ok(Arc::new(Self {
            threads,
            cancellation,
        }))
    }

    /// The calling thread's pool. It is made again after a cancellation or a fork.
    fn shared(py: Python) -> PyResult<Arc<Self>> {
        let is_main_thread = py
            .import("medial._values")?
            .call_method0("is_main_thread")?;
        let mut shared = if is_main_thread.is_truthy()? {
            locked(&POOL_OF_MAIN_THREAD)
        } else {
            locked(&POOL_OF_OTHER_THREADS)
        };
        if let Some(pool) = shared.as_ref().and_then(ProcessLocal::get)
            && !pool.cancellation.is_cancelled()
        {
            return Ok(pool.clone());
        }
        let pool = Self::new(0)?;
        *shared = Some(ProcessLocal::new(pool.clone()));
        Ok(pool)
    }
}

/// How far a task is.
pub enum Poll<T> {
    Done(T),
    Running,
    /// It has ended without an outcome, as was asked.
    Cancelled,
}

/// Work that has been started.
pub struct Task<T> {
    outcome: Mutex<Receiver<T>>,
    pool: Arc<Pool>,
}

impl<T: Send + 'static> Task<T> {
    pub fn start(py: Python, work: impl FnOnce() -> T + Send + 'static) -> PyResult<Self> {
        Ok(Self::on(Pool::shared(py)?, work))
    }

    pub fn on(pool: Arc<Pool>, work: impl FnOnce() -> T + Send + 'static) -> Self {
        let (sender, outcome) = channel();
        pool.threads.spawn(move || {
            // The caller may have stopped waiting.
            let _ = sender.send(work());
        });
        Self {
            outcome: Mutex::new(outcome),
            pool,
        }
    }

    /// Waits at most this long.
    pub fn poll(&self, py: Python, patience: Duration) -> PyResult<Poll<T>> {
        match py.detach(|| locked(&self.outcome).recv_timeout(patience)) {
            Ok(outcome) => Ok(Poll::Done(outcome)),
            Err(RecvTimeoutError::Timeout) => Ok(Poll::Running),
            Err(RecvTimeoutError::Disconnected) if self.pool.cancellation.is_cancelled() => {
                Ok(Poll::Cancelled)
            }
            Err(RecvTimeoutError::Disconnected) => {
                Err(PyRuntimeError::new_err("the work panicked; this is a bug"))
            }
        }
    }

    /// Waits for its end, which has no outcome if it was cancelled. Ctrl-C cancels it, and raises.
    pub fn wait(&self, py: Python) -> PyResult<Option<T>> {
        loop {
            match self.poll(py, POLL_INTERVAL)? {
                Poll::Done(outcome) => return Ok(Some(outcome)),
                Poll::Cancelled => return Ok(None),
                Poll::Running => {}
            }
            if let Err(interruption) = py.check_signals() {
                self.pool.cancellation.cancel();
                return Err(interruption);
            }
        }
    }
}

/// How long some work may take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// It is done on the caller's thread, and must not use rayon.
    Light,
    Heavy,
}

impl Effort {
    pub fn at_size(size: usize) -> Self {
        if size <= LARGEST_LIGHT {
            Self::Light
        } else {
            Self::Heavy
        }
    }

    pub fn run<T: Send + 'static>(
        self,
        py: Python,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> PyResult<T> {
        if self == Self::Light {
            return Ok(work());
        }
        // It can have been cancelled only through a call in a signal handler.
        let outcome = Task::start(py, work)?.wait(py)?;
        outcome.ok_or_else(|| PyRuntimeError::new_err("the work was interrupted"))
    }
}
