//! Telling what this process has made from what it has inherited.
//!
//! A child of `fork`, as in `multiprocessing` or Sage's `@parallel`, has none of its parent's
//! threads. It must neither wait for one of them, nor tell one to end.

use pyo3::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering};

/// How many forks lie between this process and the one that loaded the module.
static GENERATION: AtomicUsize = AtomicUsize::new(0);

/// Python calls this in the child of every fork.
#[pyfunction]
pub fn note_fork() {
    GENERATION.fetch_add(1, Ordering::Relaxed);
}

/// A value that belongs with threads of the process that made it. A child sees nothing in it.
pub struct ProcessLocal<T> {
    generation: usize,
    /// It is `None` only while it is dropped.
    value: Option<T>,
}

impl<T> ProcessLocal<T> {
    pub fn new(value: T) -> Self {
        Self {
            generation: GENERATION.load(Ordering::Relaxed),
            value: Some(value),
        }
    }

    fn is_inherited(&self) -> bool {
        self.generation != GENERATION.load(Ordering::Relaxed)
    }

    pub fn get(&self) -> Option<&T> {
        self.value.as_ref().filter(|_| !self.is_inherited())
    }

    /// The value, if it is a parent's. It is as the fork found it.
    pub fn inherited(&self) -> Option<&T> {
        self.value.as_ref().filter(|_| self.is_inherited())
    }

    pub fn get_mut(&mut self) -> Option<&mut T> {
        if self.is_inherited() {
            return None;
        }
        self.value.as_mut()
    }
}

impl<T> Drop for ProcessLocal<T> {
    fn drop(&mut self) {
        if self.is_inherited() {
            // Dropping it could take a lock that was held at the fork.
            std::mem::forget(self.value.take());
        }
    }
}
