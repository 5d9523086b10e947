//! The SQLite database of a run.

mod checksum;
mod ledger;
mod lock;
mod open;
mod write;

pub(crate) use checksum::result_checksum;
pub(crate) use ledger::{Ledger, Stamp, StoredJob, StoredPass};
pub(crate) use lock::{Holder, Lock};
pub(crate) use write::Change;

use crate::Error;
use rusqlite::{Connection, ErrorCode, ffi};

pub(crate) struct Store {
    connection: Connection,
    /// How messages name the file.
    name: String,
    /// This process's row in `runs`, if it writes.
    run: Option<i64>,
    /// Dropped after the connection.
    lock: Option<Lock>,
    /// Holds the private copy of a database whose hot journal cannot be rolled back in place.
    _copy: Option<tempfile::TempDir>,
}

impl Store {
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn lock(&self) -> Option<&Lock> {
        self.lock.as_ref()
    }

    /// Runs SQL, and explains a failure in the user's terms.
    fn with<T>(&self, work: impl FnOnce(&Connection) -> rusqlite::Result<T>) -> crate::Result<T> {
        work(&self.connection).map_err(|error| explain(&self.name, &error))
    }
}

const NO_LOCKS: &str = "its file system has no working locks. On Lustre ask for the mount option 'flock', and on NFS for \
                        the lock service; or put the database on another file system. Only the coordinator needs to see it";
const NO_ROOM: &str = "What was committed is safe: make room, or allow writing, and run the same command again";

fn explain(name: &str, error: &rusqlite::Error) -> Error {
    let lock_errors = [ffi::SQLITE_IOERR_LOCK, ffi::SQLITE_IOERR_RDLOCK, ffi::SQLITE_IOERR_CHECKRESERVEDLOCK];
    Error::Failed(match error.sqlite_error().map(|error| (error.code, error.extended_code)) {
        Some((_, code)) if lock_errors.contains(&code.get()) => format!("cannot use {name}: {NO_LOCKS}"),
        Some((ErrorCode::DiskFull, _)) => format!("cannot write {name}: the disk is full. {NO_ROOM}"),
        Some((ErrorCode::ReadOnly | ErrorCode::CannotOpen, _)) => {
            format!("cannot write {name}: the file or its directory is read-only or full ({error}). {NO_ROOM}")
        }
        Some((ErrorCode::SystemIoFailure, _)) => {
            format!("cannot use {name}: {error}, as when a disk or a quota is full. {NO_ROOM}")
        }
        Some((ErrorCode::DatabaseBusy, _)) => {
            format!("{name} stays locked by another program; close that, and try again")
        }
        _ => format!("{name} is damaged ({error}); restore a copy, or start a new database"),
    })
}
