//! Opening a database without harming a file that is not ours.
//!
//! The journal is a rollback journal, since SQLite's WAL mode needs memory that all users of the
//! file share.

use super::Store;
use super::faults::{Patience, explain_latest};
use super::lock::{Holder, Lock, beside};
use crate::{Error, Result};
use rusqlite::{Connection, OpenFlags, ffi};
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// "MEDL".
const APPLICATION_ID: u32 = 0x4d45_444c;
const FORMAT: u32 = 3;
/// Formats 2 and 3 each add a table, and values of the columns `class` and `method`. No stored row
/// changes.
pub(super) const MIGRATION: &str = "
    CREATE TABLE IF NOT EXISTS laws (meaning TEXT PRIMARY KEY, written TEXT NOT NULL) WITHOUT ROWID;
    CREATE TABLE IF NOT EXISTS latest_request (size INTEGER, pass INTEGER REFERENCES passes);
    PRAGMA user_version = 3";
/// Without it, a commit on macOS may stay in the drive's cache. Other systems ignore it.
const FULL_SYNC: &str = "PRAGMA fullfsync = ON";

/// The length of SQLite's header, and where it has `user_version` and `application_id`.
const HEADER_BYTES: usize = 100;
const FORMAT_OFFSET: usize = 60;
const APPLICATION_ID_OFFSET: usize = 68;

impl Store {
    fn new(connection: Connection, name: String) -> Self {
        Self {
            connection,
            name,
            path: PathBuf::new(),
            run: None,
            lock: None,
            _copy: None,
        }
    }

    pub fn in_memory() -> Result<Self> {
        let name = "the database in memory";
        let connection =
            Connection::open_in_memory().map_err(|error| explain_latest(name, &error))?;
        let store = Self::new(connection, name.into());
        store.execute("PRAGMA temp_store = MEMORY; PRAGMA foreign_keys = OFF")?;
        store.create_tables()?;
        Ok(store)
    }

    /// Opens the file as its only writer, and creates it if need be. Call
    /// [`prepare_to_write`](Self::prepare_to_write) next.
    pub fn for_writing(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let path = resolve(path, &name)?;
        // A file of another kind is refused before a lock file appears beside it. Whether ours is
        // missing is known only under the lock.
        is_database(&path, &name)?;
        let lock = Lock::acquire(&path, &name)?;
        if !is_database(&path, &name)? {
            create(&path, &name)?;
        }
        let mut store = Self::connect(&path, name, Patience::Long)?;
        store.lock = Some(Arc::new(lock));
        Ok(store)
    }

    /// It reads the file, and so may have to wait for another program.
    pub fn prepare_to_write(&self) -> Result<()> {
        self.execute("PRAGMA journal_mode = DELETE; PRAGMA foreign_keys = OFF")?;
        // EXTRA also syncs the directory once the journal is deleted, which is the commit itself.
        self.execute("PRAGMA synchronous = EXTRA")
    }

    /// Opens the file without changing its contents. SQLite rolls back a commit that a crash cut
    /// short.
    pub fn for_reading(path: &Path) -> Result<Self> {
        Self::for_reading_with(path, Patience::Long)
    }

    pub fn for_reading_with(path: &Path, patience: Patience) -> Result<Self> {
        let name = path.display().to_string();
        let Some(store) = Self::read_if_there(path, patience)? else {
            let why = if path.exists() {
                "is empty"
            } else {
                "does not exist"
            };
            return Err(Error::Input(format!("the database {name} {why}")));
        };
        Ok(store)
    }

    /// `None` if the file is missing or empty.
    pub fn for_reading_if_there(path: &Path) -> Result<Option<Self>> {
        Self::read_if_there(path, Patience::Long)
    }

    fn read_if_there(path: &Path, patience: Patience) -> Result<Option<Self>> {
        let name = path.display().to_string();
        let path = resolve(path, &name)?;
        if !is_database(&path, &name)? {
            return Ok(None);
        }
        if let Some(holder) = Holder::of(&path).filter(|holder| holder.beyond_locks) {
            let why =
                "whose locks do not reach this node. Run this command there, or after it has ended";
            return Err(Error::Failed(format!(
                "{name} is being written by {holder}, {why}"
            )));
        }
        let mut store = Self::connect(&path, name.clone(), patience)?;
        // The first read rolls a hot journal back, which needs leave to write.
        match store.connection.execute_batch("PRAGMA schema_version") {
            Ok(()) => {}
            Err(error) if cannot_roll_back(&error) => {
                let (directory, copy) = private_copy(&path)
                    .map_err(|error| Error::Failed(format!("cannot read {name}: {error}")))?;
                store = Self::connect(&copy, name, patience)?;
                store.path = path;
                store._copy = Some(directory);
            }
            Err(error) => return Err(store.explain(&error)),
        }
        store.execute("PRAGMA query_only = ON")?;
        Ok(Some(store))
    }

    fn connect(path: &Path, name: String, patience: Patience) -> Result<Self> {
        let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        let connection = Connection::open_with_flags(path, flags)
            .map_err(|error| explain_latest(&name, &error))?;
        let mut store = Self::new(connection, name);
        store.path = path.to_owned();
        store.set_patience(patience)?;
        store.execute(FULL_SYNC)?;
        Ok(store)
    }

    fn execute(&self, statements: &str) -> Result<()> {
        self.with(|sql| sql.execute_batch(statements))
    }

    fn create_tables(&self) -> Result<()> {
        let tables = include_str!("schema.sql");
        self.execute(&format!(
            "BEGIN; PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {FORMAT}; \
             {tables} COMMIT"
        ))
    }
}

fn cannot_roll_back(error: &rusqlite::Error) -> bool {
    let codes = [
        ffi::SQLITE_READONLY_ROLLBACK,
        ffi::SQLITE_IOERR_DELETE,
        ffi::SQLITE_CANTOPEN,
    ];
    error
        .sqlite_extended_error_code()
        .is_some_and(|code| codes.contains(&code))
}

/// An absolute path without links. SQLite cannot take it for a URI or for `:memory:`.
fn resolve(path: &Path, name: &str) -> Result<PathBuf> {
    dunce::canonicalize(path)
        .or_else(|_| resolve_missing(path))
        .map_err(|error| Error::Input(format!("cannot open {name}: {error}")))
}

/// The same for a file that does not exist yet, or for a link to one.
fn resolve_missing(path: &Path) -> io::Result<PathBuf> {
    let path = match fs::read_link(path) {
        Ok(target) => path.with_file_name(target),
        Err(_) => path.to_owned(),
    };
    let path = std::path::absolute(path)?;
    let directory = dunce::canonicalize(path.parent().ok_or(ErrorKind::NotFound)?)?;
    Ok(directory.join(path.file_name().ok_or(ErrorKind::NotFound)?))
}

/// False if the file is missing or empty, and an error if it is of another kind. It is read without
/// SQLite, which might recover or convert another program's file.
fn is_database(path: &Path, name: &str) -> Result<bool> {
    let refuse = |why: &str| Err(Error::Input(format!("{name} {why}")));
    let header = match read_header(path) {
        Ok(Some(header)) if header.is_empty() => return Ok(false),
        Ok(Some(header)) => header,
        Ok(None) => return refuse("is not a file"),
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(false),
        Err(error) => return refuse(&format!("cannot be read: {error}")),
    };
    if header.len() < HEADER_BYTES || !header.starts_with(b"SQLite format 3\0") {
        return refuse("is not a database of medial, nor any SQLite database");
    }
    let field = |offset: usize| u32::from_be_bytes(std::array::from_fn(|i| header[offset + i]));
    if field(APPLICATION_ID_OFFSET) != APPLICATION_ID {
        return refuse("is another program's SQLite database");
    }
    let format = field(FORMAT_OFFSET);
    if !(1..=FORMAT).contains(&format) {
        return refuse(&format!(
            "has database format {format}, and this medial reads formats 1 to {FORMAT}: \
             use a newer medial"
        ));
    }
    Ok(true)
}

/// `None` for what is not a plain file. Opening a pipe could wait for ever.
fn read_header(path: &Path) -> io::Result<Option<Vec<u8>>> {
    if !fs::metadata(path)?.is_file() {
        return Ok(None);
    }
    let mut header = Vec::new();
    File::open(path)?
        .take(HEADER_BYTES as u64)
        .read_to_end(&mut header)?;
    Ok(Some(header))
}

/// Builds the empty database under another name and moves it in, so that a crash leaves all of it
/// or none.
fn create(path: &Path, name: &str) -> Result<()> {
    let draft = beside(path, "-creating");
    let _ = fs::remove_file(&draft);
    // The journal of a deleted database must not be played into the new one.
    let _ = fs::remove_file(beside(path, "-journal"));
    let move_in = |()| fs::rename(&draft, path).map_err(|error| Error::cannot_write(name, error));
    let outcome = build_draft(&draft, name).and_then(move_in);
    if outcome.is_err() {
        let _ = fs::remove_file(&draft);
    }
    outcome
}

fn build_draft(draft: &Path, name: &str) -> Result<()> {
    let connection = Connection::open(draft).map_err(|error| explain_latest(name, &error))?;
    let mut store = Store::new(connection, name.into());
    store.set_patience(Patience::Long)?;
    store.execute("PRAGMA journal_mode = MEMORY; PRAGMA synchronous = FULL")?;
    store.execute(FULL_SYNC)?;
    store.create_tables()
}

/// Copies the database and its journal to where they can be written.
fn private_copy(path: &Path) -> io::Result<(tempfile::TempDir, PathBuf)> {
    let directory = tempfile::tempdir()?;
    let copy = directory.path().join("copy.db");
    for suffix in ["-journal", ""] {
        // `fs::copy` would copy the permissions too.
        let mut original = File::open(beside(path, suffix))?;
        io::copy(&mut original, &mut File::create(beside(&copy, suffix))?)?;
    }
    Ok((directory, copy))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_commit_is_synced_in_full() {
        let directory = tempfile::tempdir().unwrap();
        let store = Store::for_writing(&directory.path().join("run.db")).unwrap();
        store.prepare_to_write().unwrap();
        let setting = |name: &str| -> i64 {
            let query = format!("PRAGMA {name}");
            let value = store.with(|sql| sql.query_one(&query, [], |row| row.get(0)));
            value.unwrap()
        };
        assert_eq!(setting("fullfsync"), 1);
        assert_eq!(setting("synchronous"), 3);
    }
}
