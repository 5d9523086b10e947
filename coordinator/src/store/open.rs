//! Opening a database without harming a file that is not ours.
//!
//! The journal is a rollback journal, since SQLite's WAL mode needs memory that all users of the file share.

use super::Store;
use super::faults::{Patience, explain_latest};
use super::lock::{Holder, Lock, beside};
use crate::{Error, Result};
use rusqlite::{Connection, OpenFlags, ffi};
use std::fs::{self, File};
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// "MEDL".
const APPLICATION_ID: u32 = 0x4d45_444c;
const FORMAT: u32 = 2;
/// Format 2 adds a table, and more values in the columns `class`. No stored row changes.
pub(super) const MIGRATION: &str = "CREATE TABLE IF NOT EXISTS laws (meaning TEXT PRIMARY KEY, written TEXT NOT NULL) \
                                    WITHOUT ROWID; PRAGMA user_version = 2";

impl Store {
    fn new(connection: Connection, name: String) -> Self {
        Self {
            connection,
            name,
            run: None,
            lock: None,
            _copy: None,
        }
    }

    pub fn in_memory() -> Result<Self> {
        let name = "the database in memory";
        let store = Self::new(
            Connection::open_in_memory().map_err(|error| explain_latest(name, &error))?,
            name.into(),
        );
        store.with(|sql| {
            sql.execute_batch("PRAGMA temp_store = MEMORY; PRAGMA foreign_keys = OFF")
                .and_then(|()| create_tables(sql))
        })?;
        Ok(store)
    }

    /// Opens the file as its only writer, and creates it if need be.
    pub fn for_writing(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let path = resolve(path, &name)?;
        is_database(&path, &name)?;
        let lock = Lock::acquire(&path, &name)?;
        if !is_database(&path, &name)? {
            create(&path, &name)?;
        }
        let mut store = Self::connect(&path, name, Patience::Long)?;
        // EXTRA also syncs the directory after the journal is deleted, which is the moment of the commit.
        store.with(|sql| {
            sql.execute_batch("PRAGMA journal_mode = DELETE; PRAGMA synchronous = EXTRA; PRAGMA foreign_keys = OFF")
        })?;
        store.lock = Some(Arc::new(lock));
        Ok(store)
    }

    /// Opens the file without changing its contents. SQLite rolls back a commit that a crash cut short.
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
        let cannot_roll_back = [
            ffi::SQLITE_READONLY_ROLLBACK,
            ffi::SQLITE_IOERR_DELETE,
            ffi::SQLITE_CANTOPEN,
        ];
        match store.connection.execute_batch("PRAGMA schema_version") {
            Err(error)
                if error
                    .sqlite_extended_error_code()
                    .is_some_and(|code| cannot_roll_back.contains(&code)) =>
            {
                let (directory, copy) = private_copy(&path)
                    .map_err(|error| Error::Failed(format!("cannot read {name}: {error}")))?;
                store = Self {
                    _copy: Some(directory),
                    ..Self::connect(&copy, name, patience)?
                };
            }
            first_read => store.with(|_| first_read)?,
        }
        store.with(|sql| sql.execute_batch("PRAGMA query_only = ON"))?;
        Ok(Some(store))
    }

    fn connect(path: &Path, name: String, patience: Patience) -> Result<Self> {
        let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        let mut store = Self::new(
            Connection::open_with_flags(path, flags)
                .map_err(|error| explain_latest(&name, &error))?,
            name,
        );
        store.set_patience(patience)?;
        Ok(store)
    }
}

/// An absolute path without links. SQLite cannot take it for a URI or for `:memory:`.
fn resolve(path: &Path, name: &str) -> Result<PathBuf> {
    let in_directory = |_| {
        let path = std::path::absolute(
            fs::read_link(path).map_or_else(|_| path.into(), |target| path.with_file_name(target)),
        )?;
        let directory = path.parent().ok_or(ErrorKind::NotFound)?;
        Ok(dunce::canonicalize(directory)?.join(path.file_name().ok_or(ErrorKind::NotFound)?))
    };
    dunce::canonicalize(path)
        .or_else(in_directory)
        .map_err(|error: std::io::Error| Error::Input(format!("cannot open {name}: {error}")))
}

/// Reads the header without SQLite, which might recover or convert another program's file. False if missing or empty.
fn is_database(path: &Path, name: &str) -> Result<bool> {
    let refuse = |why: &str| Err(Error::Input(format!("{name} {why}")));
    let mut header = Vec::new();
    match fs::metadata(path).and_then(|metadata| {
        metadata
            .is_file()
            .then(|| File::open(path)?.take(100).read_to_end(&mut header))
            .transpose()
    }) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(false),
        Err(error) => return refuse(&format!("cannot be read: {error}")),
        Ok(None) => return refuse("is not a file"),
        Ok(Some(0)) => return Ok(false),
        Ok(Some(_)) => {}
    }
    let field = |at: usize| {
        header[at..at + 4]
            .iter()
            .fold(0, |value, &byte| value << 8 | u32::from(byte))
    };
    if header.len() < 100 || !header.starts_with(b"SQLite format 3\0") {
        refuse("is not a database of medial, nor any SQLite database")
    } else if field(68) != APPLICATION_ID {
        refuse("is another program's SQLite database")
    } else if !(1..=FORMAT).contains(&field(60)) {
        refuse(&format!(
            "has database format {}, and this medial reads formats 1 to {FORMAT}: use a newer medial",
            field(60)
        ))
    } else {
        Ok(true)
    }
}

/// Builds the empty database beside its place and moves it in, so that a crash leaves all of it or none.
fn create(path: &Path, name: &str) -> Result<()> {
    let draft = beside(path, "-creating");
    let _ = fs::remove_file(&draft);
    let built = Connection::open(&draft)
        .map_err(|error| explain_latest(name, &error))
        .and_then(|connection| {
            let mut store = Store::new(connection, name.into());
            store.set_patience(Patience::Long)?;
            store.with(|sql| {
                sql.execute_batch("PRAGMA journal_mode = MEMORY; PRAGMA synchronous = FULL")
            })?;
            store.with(create_tables)
        });
    // The journal of a deleted database must not be played into the new one.
    let _ = fs::remove_file(beside(path, "-journal"));
    let placed = built
        .and_then(|()| fs::rename(&draft, path).map_err(|error| Error::cannot_write(name, error)));
    placed.inspect_err(|_| drop(fs::remove_file(&draft)))
}

fn create_tables(sql: &Connection) -> rusqlite::Result<()> {
    let tables = include_str!("schema.sql");
    sql.execute_batch(&format!(
        "BEGIN; PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {FORMAT}; {tables} COMMIT"
    ))
}

fn private_copy(path: &Path) -> std::io::Result<(tempfile::TempDir, PathBuf)> {
    let directory = tempfile::tempdir()?;
    let copy = directory.path().join("copy.db");
    for suffix in ["-journal", ""] {
        std::io::copy(
            &mut File::open(beside(path, suffix))?,
            &mut File::create(beside(&copy, suffix))?,
        )?;
    }
    Ok((directory, copy))
}
