//! Linux and macOS.

use crate::LockError;
use std::fs::{self, File, TryLockError};
use std::io;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Child, ExitStatus};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use tempfile::TempPath;

/// Opens or creates a file, and holds it until it is closed or the process dies. Others can still
/// read it.
pub fn lock(path: &Path) -> Result<File, LockError> {
    let file = File::options()
        .read(true)
        .write(true)
        .create(true)
        .truncate(false)
        .open(path)
        .map_err(LockError::CannotOpen)?;
    let inode = file.metadata().map_err(LockError::CannotOpen)?.ino();
    match file.try_lock() {
        // The last holder may have removed the file since it was opened.
        Ok(()) if fs::metadata(path).is_ok_and(|named| named.ino() == inode) => Ok(file),
        Ok(()) | Err(TryLockError::WouldBlock) => Err(LockError::Held),
        Err(TryLockError::Error(cause)) => Err(LockError::NoLocks(cause)),
    }
}

/// Whether some process holds a lock file. Asking takes the lock for a moment.
pub fn is_locked(path: &Path) -> bool {
    File::open(path)
        .is_ok_and(|file| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)))
}

/// Lets go of a lock file, and removes it.
pub fn unlock(file: File, path: &Path) {
    // It is removed while it is still held, so that it cannot be another holder's file by then.
    let _ = fs::remove_file(path);
    drop(file);
}

/// Creates a file that only its owner can read.
pub fn create_private(path: &Path) -> io::Result<File> {
    File::options()
        .write(true)
        .create_new(true)
        .mode(0o600)
        .open(path)
}

/// Moves the draft over the file in one step.
pub fn replace(draft: TempPath, path: &Path) -> io::Result<()> {
    Ok(draft.persist(path)?)
}

/// A file past the size limit must give a write error, and not end the process.
pub fn survive_size_limit() -> io::Result<()> {
    signal_hook::flag::register(libc::SIGXFSZ, Default::default()).map(drop)
}

/// A lost terminal is an interruption too, unless `nohup` has had its signal ignored.
pub fn catch_hangup(signal: &Arc<AtomicUsize>) -> io::Result<()> {
    // SAFETY: all zeros are a valid `sigaction`, and with no new action the call only fills it in.
    let is_ignored = unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(libc::SIGHUP, std::ptr::null(), &mut action);
        action.sa_sigaction == libc::SIG_IGN
    };
    if !is_ignored {
        signal_hook::flag::register_usize(libc::SIGHUP, signal.clone(), libc::SIGHUP as usize)?;
    }
    Ok(())
}

/// From now on SIGUSR1, a scheduler's warning of the time limit, sets this flag.
pub fn catch_warning(is_warned: &Arc<AtomicBool>) -> io::Result<()> {
    signal_hook::flag::register(libc::SIGUSR1, is_warned.clone()).map(drop)
}

/// From now on SIGTERM ends neither this process nor those that it starts.
pub fn ignore_termination() {
    // SAFETY: no handler is installed.
    unsafe { libc::signal(libc::SIGTERM, libc::SIG_IGN) };
}

/// Asks a child to end, unless it has.
pub fn terminate(child: &mut Child) {
    if matches!(child.try_wait(), Ok(None)) {
        // SAFETY: a plain system call. The child has not been reaped, so the id is still its own.
        unsafe { libc::kill(child.id() as libc::pid_t, libc::SIGTERM) };
    }
}

/// An exit status as a shell gives it: 128 + N after signal N.
pub fn shell_status(status: ExitStatus) -> u8 {
    let after_signal = status.signal().map(|number| 128 + number);
    after_signal
        .or(status.code())
        .map_or(u8::MAX, |code| code as u8)
}

/// Raises the limit on open files as far towards `wanted` as it may go.
pub fn most_open_files(wanted: u64) -> io::Result<u64> {
    Ok(rlimit::increase_nofile_limit(wanted)?.min(wanted))
}

/// How many files this process has open, if the system says.
pub fn open_files() -> Option<u64> {
    Some(fs::read_dir("/dev/fd").ok()?.count() as u64)
}

/// Whether a file was refused because too many are open.
pub fn is_lack_of_descriptors(error: &io::Error) -> bool {
    matches!(error.raw_os_error(), Some(libc::EMFILE | libc::ENFILE))
}

/// Whether a lock was refused because the lock service is missing or dead.
pub fn is_lack_of_locks(error: &io::Error) -> bool {
    matches!(error.raw_os_error(), Some(libc::ENOLCK | libc::ETIMEDOUT))
}
