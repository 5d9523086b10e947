//! Windows. A locked range cannot be read there, so a lock is an open file that is shared for
//! reading only.

use crate::LockError;
use std::fs::{self, File};
use std::io;
use std::os::windows::ffi::OsStrExt;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle};
use std::path::Path;
use std::process::{Child, ExitStatus};
use std::ptr::null_mut;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::time::Duration;
use tempfile::TempPath;
use windows_sys::Win32::Foundation::{
    ERROR_SHARING_VIOLATION, ERROR_TOO_MANY_OPEN_FILES, GENERIC_WRITE, INVALID_HANDLE_VALUE,
    LocalFree,
};
use windows_sys::Win32::Security::Authorization::{
    ConvertSidToStringSidW, ConvertStringSecurityDescriptorToSecurityDescriptorW, SDDL_REVISION_1,
};
use windows_sys::Win32::Security::{
    GetTokenInformation, SECURITY_ATTRIBUTES, TOKEN_QUERY, TOKEN_USER, TokenUser,
};
use windows_sys::Win32::Storage::FileSystem::{
    CREATE_NEW, CreateFileW, FILE_ATTRIBUTE_NORMAL, FILE_SHARE_READ,
};
use windows_sys::Win32::System::Threading::{GetCurrentProcess, OpenProcessToken};

/// A file cannot be replaced while a worker, or a virus scanner, reads it.
const REPLACE_TRIES: u32 = 100;
const REPLACE_PAUSE: Duration = Duration::from_millis(20);

fn is_sharing_violation(error: &io::Error) -> bool {
    error.raw_os_error() == Some(ERROR_SHARING_VIOLATION as i32)
}

pub fn lock(path: &Path) -> Result<File, LockError> {
    let file = File::options()
        .write(true)
        .create(true)
        .truncate(false)
        .share_mode(FILE_SHARE_READ)
        .open(path);
    file.map_err(|error| {
        if is_sharing_violation(&error) {
            LockError::Held
        } else {
            LockError::CannotOpen(error)
        }
    })
}

pub fn is_locked(path: &Path) -> bool {
    File::options()
        .read(true)
        .share_mode(FILE_SHARE_READ)
        .open(path)
        .is_err_and(|error| is_sharing_violation(&error))
}

/// If another process has taken the file meanwhile, it cannot be removed.
pub fn unlock(file: File, path: &Path) {
    drop(file);
    let _ = fs::remove_file(path);
}

fn succeeded(outcome: i32) -> io::Result<()> {
    if outcome == 0 {
        Err(io::Error::last_os_error())
    } else {
        Ok(())
    }
}

/// The security identifier of this process's user, as text.
fn user() -> io::Result<String> {
    // A TOKEN_USER and the identifier after it take at most 84 bytes.
    let mut buffer = [0u64; 32];
    let capacity = size_of_val(&buffer) as u32;
    let mut token = null_mut();
    let mut length = 0;
    let mut text = null_mut();
    // SAFETY: each call gets valid places for its results, and those are read only after it has
    // succeeded. The buffer is aligned for a TOKEN_USER. The text ends with 0, and is freed after
    // its last use.
    unsafe {
        succeeded(OpenProcessToken(
            GetCurrentProcess(),
            TOKEN_QUERY,
            &mut token,
        ))?;
        let token = OwnedHandle::from_raw_handle(token);
        succeeded(GetTokenInformation(
            token.as_raw_handle(),
            TokenUser,
            buffer.as_mut_ptr().cast(),
            capacity,
            &mut length,
        ))?;
        succeeded(ConvertSidToStringSidW(
            (*buffer.as_ptr().cast::<TOKEN_USER>()).User.Sid,
            &mut text,
        ))?;
        let units: Vec<u16> = (0..)
            .map(|i| *text.add(i))
            .take_while(|&unit| unit != 0)
            .collect();
        LocalFree(text.cast());
        Ok(String::from_utf16_lossy(&units))
    }
}

/// Its access list inherits nothing, and has one entry: all rights for this user.
pub fn create_private(path: &Path) -> io::Result<File> {
    let rights: Vec<u16> = format!("D:P(A;;FA;;;{})\0", user()?)
        .encode_utf16()
        .collect();
    let name: Vec<u16> = path.as_os_str().encode_wide().chain([0]).collect();
    let mut attributes = SECURITY_ATTRIBUTES {
        nLength: size_of::<SECURITY_ATTRIBUTES>() as u32,
        ..Default::default()
    };
    // SAFETY: both texts end with 0. The descriptor is freed after its last use, and a valid
    // handle has no other owner.
    unsafe {
        let descriptor = &mut attributes.lpSecurityDescriptor;
        succeeded(ConvertStringSecurityDescriptorToSecurityDescriptorW(
            rights.as_ptr(),
            SDDL_REVISION_1,
            descriptor,
            null_mut(),
        ))?;
        let handle = CreateFileW(
            name.as_ptr(),
            GENERIC_WRITE,
            0,
            &attributes,
            CREATE_NEW,
            FILE_ATTRIBUTE_NORMAL,
            null_mut(),
        );
        let file = if handle == INVALID_HANDLE_VALUE {
            Err(io::Error::last_os_error())
        } else {
            Ok(File::from_raw_handle(handle))
        };
        LocalFree(attributes.lpSecurityDescriptor);
        file
    }
}

pub fn replace(mut draft: TempPath, path: &Path) -> io::Result<()> {
    for _ in 1..REPLACE_TRIES {
        match draft.persist(path) {
            Err(refused)
                if refused.error.kind() == io::ErrorKind::PermissionDenied
                    || is_sharing_violation(&refused.error) =>
            {
                draft = refused.path;
                std::thread::sleep(REPLACE_PAUSE);
            }
            outcome => return Ok(outcome?),
        }
    }
    Ok(draft.persist(path)?)
}

pub fn survive_size_limit() -> io::Result<()> {
    Ok(())
}

pub fn catch_hangup(_: &Arc<AtomicUsize>) -> io::Result<()> {
    Ok(())
}

pub fn catch_warning(_: &Arc<AtomicBool>) -> io::Result<()> {
    Ok(())
}

pub fn ignore_termination() {}

/// There is no signal by which to ask.
pub fn terminate(child: &mut Child) {
    let _ = child.kill();
}

pub fn shell_status(status: ExitStatus) -> u8 {
    let code = status.code().and_then(|code| u8::try_from(code).ok());
    code.unwrap_or(u8::MAX)
}

/// A process may hold millions of handles.
pub fn most_open_files(wanted: u64) -> io::Result<u64> {
    Ok(wanted)
}

pub fn open_files() -> Option<u64> {
    None
}

pub fn is_lack_of_descriptors(error: &io::Error) -> bool {
    error.raw_os_error() == Some(ERROR_TOO_MANY_OPEN_FILES as i32)
}

pub fn is_lack_of_locks(_: &io::Error) -> bool {
    false
}
