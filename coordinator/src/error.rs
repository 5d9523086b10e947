//! What can go wrong with a run. `name` is how messages name its database.

use std::io;

const NO_LOCKS: &str = "its file system has no working locks. On Lustre ask for the mount option 'flock', and on NFS for \
                        the lock service; or put the database on another file system. Only the coordinator needs to see it";

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// Bad arguments, or a file of the wrong kind.
    #[error("{0}")]
    Input(String),
    /// The file's contents are not what was written.
    #[error("{name} is damaged ({fault}); restore a copy, or start a new database")]
    Damaged { name: String, fault: String },
    /// Another program holds a transaction open.
    #[error("{name} stays locked by another program; close that, and try again")]
    Busy { name: String },
    #[error("cannot use {name} ({cause}): {NO_LOCKS}")]
    NoLocks { name: String, cause: io::Error },
    #[error("{name} is in use by {holder}; wait for it, or stop it")]
    InUse { name: String, holder: String },
    #[error("{name} was taken over by {holder}")]
    TakenOver { name: String, holder: String },
    /// The system refused to open, read or write the file.
    #[error(
        "cannot {verb} {name}: {cause}. What was committed is safe: {}, and run the same command again",
        remedy(cause)
    )]
    Storage {
        verb: &'static str,
        name: String,
        cause: io::Error,
    },
    #[error("{0}")]
    Failed(String),
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// Whether it is a lock that could not be had, which may come free.
    pub(crate) fn may_pass(&self) -> bool {
        matches!(self, Self::Busy { .. } | Self::NoLocks { .. })
    }
}

fn remedy(cause: &io::Error) -> &'static str {
    use io::ErrorKind::{
        FileTooLarge, PermissionDenied, QuotaExceeded, ReadOnlyFilesystem, StorageFull,
    };
    match cause.kind() {
        _ if medial_platform::is_lack_of_descriptors(cause) => {
            "raise the limit on open files (ulimit -n)"
        }
        StorageFull | QuotaExceeded | FileTooLarge => "make room",
        PermissionDenied | ReadOnlyFilesystem => "allow writing to the file and its directory",
        _ => "check the disk and its quota",
    }
}

impl From<medial_core::Error> for Error {
    fn from(error: medial_core::Error) -> Self {
        match error {
            medial_core::Error::Input(message) => Self::Input(message),
            other => Self::Failed(other.to_string()),
        }
    }
}
