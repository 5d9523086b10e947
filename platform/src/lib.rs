//! What differs between Unix and Windows: locks, signals, private files and limits.
//! This crate is internal to the workspace.
//!
//! `unix.rs` and `windows.rs` have the same functions. Read the first, which documents them.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

pub use system::{
    catch_warning, ignore_termination, is_lack_of_descriptors, is_lack_of_locks, is_locked, lock,
    most_open_files, open_files, shell_status, terminate, unlock,
};

use signal_hook::consts::{SIGINT, SIGTERM};
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

/// Why a lock file was not had.
#[derive(Debug)]
pub enum LockError {
    /// Another process holds it, perhaps only for a moment.
    Held,
    CannotOpen(io::Error),
    /// The file system has none.
    NoLocks(io::Error),
}

/// From now on an interruption does not end the process, but puts its signal's number here.
pub fn catch_interruptions(signal: &Arc<AtomicUsize>) -> io::Result<()> {
    for number in [SIGINT, SIGTERM] {
        signal_hook::flag::register_usize(number, signal.clone(), number as usize)?;
    }
    system::catch_hangup(signal)?;
    system::survive_size_limit()
}

/// Replaces a file in one step, by one that only its owner could ever read.
pub fn write_privately(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let directory = path
        .parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    let mut file = tempfile::Builder::new().make_in(directory, system::create_private)?;
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    system::replace(file.into_temp_path(), path)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lock_file_has_one_holder_and_anyone_can_read_it() {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("run.db-lock");
        let mut file = lock(&path).unwrap();
        file.write_all(b"mine").unwrap();
        assert!(is_locked(&path) && matches!(lock(&path), Err(LockError::Held)));
        assert_eq!(std::fs::read(&path).unwrap(), b"mine");
        // As after a kill.
        drop(file);
        assert!(path.exists() && !is_locked(&path));
        unlock(lock(&path).unwrap(), &path);
        assert!(!path.exists() && !is_locked(&path));
    }

    #[test]
    fn a_private_file_replaces_another_and_leaves_no_draft() {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("access");
        std::fs::write(&path, "a longer text").unwrap();
        write_privately(&path, b"token").unwrap();
        assert_eq!(std::fs::read(&path).unwrap(), b"token");
        assert_eq!(directory.path().read_dir().unwrap().count(), 1);
    }
}
