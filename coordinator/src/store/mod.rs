//! The SQLite database of a run.

mod checksum;
mod faults;
mod ledger;
mod lock;
mod open;
mod write;

pub(crate) use checksum::result_checksum;
pub(crate) use faults::Patience;
pub(crate) use ledger::{Claim, Ledger, Record, Stamp, StoredJob, StoredPass};
pub(crate) use lock::{Holder, Lock};
pub(crate) use write::Change;

use rusqlite::Connection;
use std::sync::Arc;

pub(crate) struct Store {
    connection: Connection,
    /// How messages name the file.
    name: String,
    /// This process's row in `runs`, if it writes.
    run: Option<i64>,
    /// Dropped after the connection.
    lock: Option<Arc<Lock>>,
    /// Holds the private copy of a database whose hot journal cannot be rolled back in place.
    _copy: Option<tempfile::TempDir>,
}

impl Store {
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn lock(&self) -> Option<Arc<Lock>> {
        self.lock.clone()
    }

    pub fn set_patience(&mut self, patience: Patience) -> crate::Result<()> {
        let set = self.connection.busy_handler(Some(patience.handler()));
        self.with(|_| set)
    }

    /// Runs SQL, and explains a failure in the user's terms.
    fn with<T>(&self, work: impl FnOnce(&Connection) -> rusqlite::Result<T>) -> crate::Result<T> {
        work(&self.connection).map_err(|error| {
            faults::explain(&self.name, &error, faults::errno_of(&self.connection))
        })
    }
}
