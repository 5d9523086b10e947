//! One writer at a time.
//!
//! The writer holds an operating-system lock on `FILE-lock`, which dies with its process. It rewrites that file every
//! second, with its name and its status. Some network file systems lock within one node only; there the changing file is
//! what shows that the writer lives.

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

/// The contents of the lock file.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Holder {
    host: String,
    pid: u32,
    beat: u64,
    pub status: Option<Status>,
    /// Whether it waits for a lock on the database.
    #[serde(default)]
    pub held_up: bool,
    #[serde(default)]
    pub access_file: Option<PathBuf>,
    /// It lives, yet its lock does not reach this node. Nor then do SQLite's, so the database must not be opened here.
    #[serde(skip)]
    pub beyond_locks: bool,
}

enum News {
    Status { status: Box<Status>, held_up: bool },
    AccessFile(PathBuf),
}

pub(crate) struct Lock {
    path: PathBuf,
    heart: Option<(mpsc::Sender<News>, JoinHandle<File>)>,
}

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

    fn take(&mut self, news: News) {
        match news {
            News::Status { status, held_up } => {
                (self.status, self.held_up) = (Some(*status), held_up)
            }
            News::AccessFile(path) => self.access_file = Some(path),
        }
    }

    fn read(path: &Path) -> Option<Self> {
        // A read can meet a write half way.
        (0..3).find_map(|attempt| {
            thread::sleep(RETRY_PAUSE * attempt);
            serde_json::Deserializer::from_slice(&fs::read(path).ok()?)
                .into_iter()
                .next()?
                .ok()
        })
    }

    fn on_another_node(path: &Path) -> Option<Self> {
        fs::metadata(path)
            .ok()
            .filter(|metadata| metadata.len() > 0)?;
        let first = Self::read(path).filter(|holder| holder.host != medial_worker::host())?;
        let changed = (0..12).find_map(|_| {
            thread::sleep(BEAT / 4);
            Self::read(path).filter(|holder| holder.beat != first.beat)
        });
        changed.map(|holder| Self {
            beyond_locks: true,
            ..holder
        })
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
        let mut holder = Holder::me();
        write(&file, &holder).map_err(|error| Error::cannot_write(name, error))?;
        let (sender, news) = mpsc::channel();
        let heart = thread::spawn(move || {
            loop {
                match news.recv_timeout(BEAT) {
                    Ok(first) => std::iter::once(first)
                        .chain(news.try_iter())
                        .for_each(|news| holder.take(news)),
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => return file,
                }
                holder.beat += 1;
                // The sync shows the beat to other nodes. A full disk is for the next commit to report.
                let _ = write(&file, &holder).and_then(|()| file.sync_data());
            }
        });
        Ok(Self {
            path,
            heart: Some((sender, heart)),
        })
    }

    pub fn publish(&self, status: Status, held_up: bool) {
        self.send(News::Status {
            status: status.into(),
            held_up,
        });
    }

    pub fn name_access_file(&self, path: &Path) {
        // JSON holds only Unicode.
        if let Some(path) = std::path::absolute(path)
            .ok()
            .filter(|path| path.to_str().is_some())
        {
            self.send(News::AccessFile(path));
        }
    }

    fn send(&self, news: News) {
        if let Some((sender, _)) = &self.heart {
            let _ = sender.send(news);
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        if let Some((sender, heart)) = self.heart.take() {
            drop(sender);
            if let Ok(file) = heart.join() {
                medial_platform::unlock(file, &self.path);
            }
        }
    }
}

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
