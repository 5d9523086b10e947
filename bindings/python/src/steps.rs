//! An iterator whose steps may be long.

use crate::fork::ProcessLocal;
use crate::task::{Effort, Task, locked};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use std::sync::{Arc, Mutex};

/// It loses no item to Ctrl-C, provided that a cancelled step of the iterator loses none.
pub struct Steps<I: Iterator> {
    iterator: Arc<Mutex<I>>,
    effort: Effort,
    /// A step that was interrupted. It may have found its item before it could be cancelled.
    interrupted: Option<ProcessLocal<Task<Option<I::Item>>>>,
}

impl<I: Iterator<Item: Send> + Send + 'static> Steps<I> {
    pub fn new(iterator: I, effort: Effort) -> Self {
        Self {
            iterator: Arc::new(Mutex::new(iterator)),
            effort,
            interrupted: None,
        }
    }

    pub fn next(&mut self, py: Python) -> PyResult<Option<I::Item>> {
        // A loop in C, such as that of `list`, does not look for signals itself.
        py.check_signals()?;
        if self.effort == Effort::Light {
            return Ok(locked(&self.iterator).next());
        }
        loop {
            let step = match self.interrupted.take() {
                Some(step) => step,
                None => {
                    let iterator = self.iterator.clone();
                    ProcessLocal::new(Task::start(py, move || locked(&iterator).next())?)
                }
            };
            let outcome = match step.get() {
                Some(task) => task.wait(py),
                None => Err(PyRuntimeError::new_err(
                    "this iterator was interrupted in the parent process; make a new one",
                )),
            };
            match outcome {
                Ok(Some(item)) => return Ok(item),
                // The step was cancelled, and is taken again.
                Ok(None) => {}
                Err(error) => {
                    self.interrupted = Some(step);
                    return Err(error);
                }
            }
        }
    }
}
