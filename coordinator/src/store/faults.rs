//! Waiting for SQLite's locks, and finding the cause behind its errors.

use crate::Error;
use rusqlite::{Connection, ErrorCode, ffi};
use std::cell::Cell;
use std::io::{self, ErrorKind};
use std::time::Duration;

const STEP: Duration = Duration::from_millis(5);

thread_local! {
    /// Why the system last refused a lock. SQLite calls a dead lock service "busy" too, and keeps
    /// no record of it.
    static LOCK_ERRNO: Cell<Option<i32>> = const { Cell::new(None) };
}

/// How long to wait for someone else's transaction, such as one left open in `sqlite3`.
#[derive(Clone, Copy)]
pub(crate) enum Patience {
    /// A quarter of a second. A writer that waits shuts new readers out, so it does better to let
    /// go and try again.
    Brief,
    /// Half a second.
    Short,
    /// Five seconds.
    Long,
}

impl Patience {
    /// What SQLite calls straight after a lock was refused, with the number of tries so far. True
    /// means try again.
    pub(super) fn handler(self) -> impl Fn(i32) -> bool + Send {
        let steps = match self {
            Self::Brief => 50,
            Self::Short => 100,
            Self::Long => 1000,
        };
        move |tries| {
            LOCK_ERRNO.set(io::Error::last_os_error().raw_os_error());
            std::thread::sleep(STEP);
            tries < steps
        }
    }
}

/// The system's error behind the last failure on a connection; 0 if SQLite kept none.
pub(super) fn errno_of(connection: &Connection) -> i32 {
    // SAFETY: the handle is open for as long as the connection, and the call only reads from it.
    unsafe { ffi::sqlite3_system_errno(connection.handle()) }
}

/// Explains a failure on a connection that could not be opened, or is closed.
pub(super) fn explain_latest(name: &str, error: &rusqlite::Error) -> Error {
    let errno = io::Error::last_os_error().raw_os_error().unwrap_or(0);
    explain(name, error, errno)
}

/// SQLite's error in the user's terms. `errno` is the system's error behind it, or 0.
pub(super) fn explain(name: &str, error: &rusqlite::Error, errno: i32) -> Error {
    let name = name.to_owned();
    let text = error.to_string();
    let cause = match errno {
        0 => io::Error::other(text.clone()),
        errno => io::Error::from_raw_os_error(errno),
    };
    if is_failure_of_locks(error) {
        return Error::NoLocks { name, cause };
    }
    match error.sqlite_error_code() {
        Some(ErrorCode::DatabaseBusy) => {
            match LOCK_ERRNO.take().map(io::Error::from_raw_os_error) {
                Some(cause) if medial_platform::is_lack_of_locks(&cause) => {
                    Error::NoLocks { name, cause }
                }
                _ => Error::Busy { name },
            }
        }
        Some(ErrorCode::DiskFull) => {
            let cause = io::Error::new(ErrorKind::StorageFull, "the disk is full");
            Error::cannot_write(&name, cause)
        }
        Some(ErrorCode::ReadOnly) => {
            Error::cannot_write(&name, io::Error::new(ErrorKind::PermissionDenied, text))
        }
        Some(ErrorCode::CannotOpen | ErrorCode::SystemIoFailure) => Error::Storage {
            verb: "use",
            name,
            cause,
        },
        Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase) => {
            Error::Damaged { name, fault: text }
        }
        _ if shows_altered_tables(error) => Error::Damaged { name, fault: text },
        _ => Error::Failed(format!("cannot use {name}: {text}")),
    }
}

fn is_failure_of_locks(error: &rusqlite::Error) -> bool {
    let codes = [
        ffi::SQLITE_IOERR_LOCK,
        ffi::SQLITE_IOERR_RDLOCK,
        ffi::SQLITE_IOERR_UNLOCK,
        ffi::SQLITE_IOERR_CHECKRESERVEDLOCK,
    ];
    error
        .sqlite_error()
        .is_some_and(|error| codes.contains(&error.extended_code.get()))
}

/// Whether a table or a column is missing, or a value has the wrong type.
fn shows_altered_tables(error: &rusqlite::Error) -> bool {
    use rusqlite::Error::{FromSqlConversionFailure, IntegralValueOutOfRange, InvalidColumnType};
    if matches!(
        error,
        FromSqlConversionFailure(..) | IntegralValueOutOfRange(..) | InvalidColumnType(..)
    ) {
        return true;
    }
    // SQLite gives all of these one general code, so only its message tells them from others.
    let text = error.to_string();
    let starts = ["no such table", "no such column", "table "];
    starts.iter().any(|start| text.starts_with(start))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn failure(code: i32, errno: i32) -> Error {
        explain(
            "run.db",
            &rusqlite::Error::SqliteFailure(ffi::Error::new(code), None),
            errno,
        )
    }

    #[test]
    fn only_damage_is_called_damage() {
        let is_damage = |code| matches!(failure(code, 0), Error::Damaged { .. });
        assert_eq!(
            (1..=26).filter(|&code| is_damage(code)).collect::<Vec<_>>(),
            [11, 26]
        );
        let dropped = Connection::open_in_memory()
            .unwrap()
            .execute("DELETE FROM results", [])
            .unwrap_err();
        assert!(matches!(
            explain("run.db", &dropped, 0),
            Error::Damaged { .. }
        ));
    }

    #[test]
    #[cfg(unix)]
    fn a_lack_of_descriptors_is_not_blamed_on_the_disk() {
        const EMFILE: i32 = 24;
        let message = failure(ffi::SQLITE_CANTOPEN, EMFILE).to_string();
        assert!(
            message.contains("os error 24")
                && message.contains("ulimit -n")
                && !message.contains("disk")
        );
    }
}
