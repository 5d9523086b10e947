//! One writer at a time.
//!
//! The writer holds an operating-system lock on `FILE-lock`, which dies with its process. It
//! rewrites that file every second, with its name and its status. Some network file systems lock
//! within one node only; there the changing file is what shows that the writer lives.

use crate::{Error, Result};
use medial_platform::LockError;
use medial_proto::Status;
use serde::{Deserialize, Serialize};
use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

const BEAT: Duration = Duration::from_secs(1);
/// `status` takes the lock for a moment, and a killed process needs one to release it.
const RETRIES: u32 = 25;
const RETRY_PAUSE: Duration = Duration::from_millis(20);
/// A read can meet a write half way.
const READ_TRIES: u32 = 3;
/// A writer on another node is taken for dead after so many looks, four to a beat.
const LOOKS: u32 = 12;

/// The contents of the lock file.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Holder {
    host: String,
    pid: u32,
    /// It grows with each write of the file.
    beat: u64,
    pub status: Option<Status>,
    /// Whether it waits for a lock on the database.
    #[serde(default)]
    pub held_up: bool,
    #[serde(default)]
    pub access_file: Option<PathBuf>,
    /// It lives, yet its lock does not reach this node. Nor then do SQLite's, so the database must
    /// not be opened here.
    #[serde(skip)]
    pub beyond_locks: bool,
}

/// A change to the contents of the lock file.
enum Update {
    Status { status: Box<Status>, held_up: bool },
    AccessFile(PathBuf),
}

/// The right to write a database, until it is dropped.
pub(crate) struct Lock {
    path: PathBuf,
    /// It is taken when the lock is dropped.
    writer: Option<LockFileWriter>,
}

/// The thread that rewrites the lock file. It returns the file once `updates` is dropped.
struct LockFileWriter {
    updates: mpsc::Sender<Update>,
    thread: JoinHandle<File>,
}

/// The path of a file whose name is the database's and a suffix.
pub(super) fn beside(database: &Path, suffix: &str) -> PathBuf {
    let mut name = database.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

impl Holder {
    pub(super) fn me() -> Self {
        Self {
            host: medial_worker::host(),
            pid: std::process::id(),
            ..Self::default()
        }
    }

    /// The live writer of a database, if there is one.
    pub fn of(database: &Path) -> Option<Self> {
        let path = beside(&database.canonicalize().ok()?, "-lock");
        if medial_platform::is_locked(&path) {
            Some(Self::read(&path).unwrap_or_default())
        } else {
            Self::on_another_node(&path)
        }
    }

    fn apply(&mut self, update: Update) {
        match update {
            Update::Status { status, held_up } => {
                self.status = Some(*status);
                self.held_up = held_up;
            }
            Update::AccessFile(path) => self.access_file = Some(path),
        }
    }

    fn read(path: &Path) -> Option<Self> {
        for attempt in 0..READ_TRIES {
            thread::sleep(RETRY_PAUSE * attempt);
            let Ok(bytes) = fs::read(path) else { continue };
            // The end of a longer, older text may still follow the first value.
            let mut values = serde_json::Deserializer::from_slice(&bytes).into_iter();
            if let Some(Ok(holder)) = values.next() {
                return Some(holder);
            }
        }
        None
    }

    /// A writer that lives although its lock is not felt here. It may take some beats to tell.
    fn on_another_node(path: &Path) -> Option<Self> {
        if fs::metadata(path).ok()?.len() == 0 {
            return None;
        }
        let first = Self::read(path)?;
        // On this host the lock alone decides.
        if first.host == medial_worker::host() {
            return None;
        }
        for _ in 0..LOOKS {
            thread::sleep(BEAT / 4);
            if let Some(mut holder) = Self::read(path)
                && holder.beat != first.beat
            {
                holder.beyond_locks = true;
                return Some(holder);
            }
        }
        None
    }
}

impl std::fmt::Display for Holder {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.pid {
            0 => write!(f, "another medial process"),
            pid => write!(f, "medial process {pid} on {}", self.host.escape_debug()),
        }
    }
}

impl Lock {
    /// `database` has its links resolved, so that every name of it leads to one lock.
    pub(super) fn acquire(database: &Path, name: &str) -> Result<Self> {
        let path = beside(database, "-lock");
        let in_use = |holder: Holder| Error::InUse {
            name: name.into(),
            holder: holder.to_string(),
        };
        let Some(file) = try_locking(&path, name)? else {
            return Err(in_use(Holder::read(&path).unwrap_or_default()));
        };
        if let Some(holder) = Holder::on_another_node(&path) {
            return Err(in_use(holder));
        }
        let holder = Holder::me();
        write(&file, &holder).map_err(|error| Error::cannot_write(name, error))?;
        let (updates, received) = mpsc::channel();
        let thread = thread::spawn(move || keep_writing(file, holder, &received));
        Ok(Self {
            path,
            writer: Some(LockFileWriter { updates, thread }),
        })
    }

    /// Shows the status to `status --db`. `held_up` says that a commit waits for a lock.
    pub fn publish(&self, status: Status, held_up: bool) {
        let status = Box::new(status);
        self.send(Update::Status { status, held_up });
    }

    /// Tells readers of the database where this coordinator's access file is.
    pub fn name_access_file(&self, path: &Path) {
        // JSON holds only Unicode.
        if let Ok(path) = std::path::absolute(path)
            && path.to_str().is_some()
        {
            self.send(Update::AccessFile(path));
        }
    }

    fn send(&self, update: Update) {
        if let Some(writer) = &self.writer {
            let _ = writer.updates.send(update);
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        let Some(writer) = self.writer.take() else {
            return;
        };
        drop(writer.updates);
        if let Ok(file) = writer.thread.join() {
            medial_platform::unlock(file, &self.path);
        }
    }
}

/// Rewrites the lock file after each update, and at least once in a beat.
fn keep_writing(file: File, mut holder: Holder, updates: &mpsc::Receiver<Update>) -> File {
    loop {
        match updates.recv_timeout(BEAT) {
            Ok(update) => holder.apply(update),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return file,
        }
        // More may have come during a slow write.
        for update in updates.try_iter() {
            holder.apply(update);
        }
        holder.beat += 1;
        // The sync shows the beat to other nodes. A full disk is for the next commit to report.
        let _ = write(&file, &holder).and_then(|()| file.sync_data());
    }
}

/// `None` if another process holds it.
fn try_locking(path: &Path, name: &str) -> Result<Option<File>> {
    for _ in 0..RETRIES {
        match medial_platform::lock(path) {
            Ok(file) => return Ok(Some(file)),
            Err(LockError::Held) => thread::sleep(RETRY_PAUSE),
            Err(LockError::CannotOpen(cause)) => return Err(Error::cannot_write(name, cause)),
            Err(LockError::NoLocks(cause)) => {
                return Err(Error::NoLocks {
                    name: name.into(),
                    cause,
                });
            }
        }
    }
    Ok(None)
}

/// It writes in place, since the lock belongs to this file and not to its name.
fn write(mut file: &File, holder: &Holder) -> io::Result<()> {
    let text = serde_json::to_vec(holder)?;
    file.rewind()?;
    file.write_all(&text)?;
    file.set_len(text.len() as u64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_writer_whose_lock_does_not_reach_this_node_is_seen_by_its_beat() {
        let directory = tempfile::tempdir().unwrap();
        let database = directory.path().join("run.db");
        fs::write(&database, "").unwrap();
        let file = File::create(beside(&database, "-lock")).unwrap();
        let beat = |beat| {
            write(
                &file,
                &Holder {
                    host: "elsewhere".into(),
                    pid: 7,
                    beat,
                    ..Holder::default()
                },
            )
            .unwrap()
        };
        let done = std::sync::atomic::AtomicBool::new(false);
        beat(0);
        let (seen, refusal) = thread::scope(|scope| {
            scope.spawn(|| {
                for n in (1..600).take_while(|_| !done.load(std::sync::atomic::Ordering::Relaxed)) {
                    beat(n);
                    thread::sleep(BEAT / 10);
                }
            });
            let outcome = (
                Holder::of(&database),
                Lock::acquire(&database, "run.db").err(),
            );
            done.store(true, std::sync::atomic::Ordering::Relaxed);
            outcome
        });
        assert!(seen.unwrap().beyond_locks);
        assert!(
            refusal
                .unwrap()
                .to_string()
                .contains("in use by medial process 7 on elsewhere")
        );
        assert!(
            Lock::acquire(&database, "run.db").is_ok(),
            "a dead writer's file must not stand in the way"
        );
    }
}
