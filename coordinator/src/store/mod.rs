//! The SQLite database of a run.
//!
//! `schema.sql` has its tables, and `ledger` the same in memory: read those first. `open` checks
//! that a file is ours, `lock` that it has one writer, and `read` and `write` move the rows.
//! `checksum` ties each result to its job, and `faults` explains SQLite's errors.

mod checksum;
mod faults;
mod ledger;
mod lock;
mod open;
mod read;
mod write;

pub use ledger::{Damage, NamedJob};

pub(crate) use checksum::result_checksum;
pub(crate) use faults::Patience;
pub(crate) use ledger::{
    Claim, Count, Ledger, MOST_NAMED, RunOutcome, Stamp, StoredJob, StoredPass,
};
pub(crate) use lock::{Holder, Lock};
pub(crate) use write::Change;

use crate::{Error, Result};
use rusqlite::Connection;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// An open database. The fields are dropped in this order, so the lock outlasts the connection.
pub(crate) struct Store {
    connection: Connection,
    /// How messages name the file.
    name: String,
    /// Absolute, and without links. It is empty for a database in memory.
    path: PathBuf,
    /// This process's row in `runs`, if it writes.
    run: Option<i64>,
    lock: Option<Arc<Lock>>,
    /// Holds the private copy of a database whose hot journal cannot be rolled back in place.
    _copy: Option<tempfile::TempDir>,
}

impl Store {
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// `None` for a reader, and for a database in memory.
    pub fn lock(&self) -> Option<Arc<Lock>> {
        self.lock.clone()
    }

    pub fn set_patience(&mut self, patience: Patience) -> Result<()> {
        let outcome = self.connection.busy_handler(Some(patience.handler()));
        outcome.map_err(|error| self.explain(&error))
    }

    /// Runs SQL, and explains a failure in the user's terms.
    fn with<T>(&self, work: impl FnOnce(&Connection) -> rusqlite::Result<T>) -> Result<T> {
        work(&self.connection).map_err(|error| self.explain(&error))
    }

    /// For the latest failure on the connection.
    fn explain(&self, error: &rusqlite::Error) -> Error {
        faults::explain(&self.name, error, faults::errno_of(&self.connection))
    }

    fn damaged(&self, fault: impl Display) -> Error {
        Error::Damaged {
            name: self.name.clone(),
            fault: fault.to_string(),
        }
    }
}
