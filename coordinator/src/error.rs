//! What can go wrong with a run.

use std::io::{self, ErrorKind};
use std::path::PathBuf;

const NO_LOCKS: &str = "its file system has no working locks. On Lustre ask for the mount option \
                        'flock', and on NFS for the lock service; or put the database on another \
                        file system. Only the coordinator needs to see it";

/// Why a run, or a look at its database, failed. `name` is how messages name the database.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The database is missing, or a file of another kind. A [`BadRequest`] or a [`BadAccessFile`]
    /// that the caller did not check for comes out as this too.
    #[error("{0}")]
    Input(String),
    /// The input is at fault: it asks for counts by fibres, which the sum by cycles does not give.
    #[error("{name} has no sum by fibres: run count with --by fibres")]
    NoSumByFibres { name: String },
    /// The file's contents are not what was written.
    #[error("{name} is damaged ({fault}); restore a copy, or start a new database")]
    Damaged { name: String, fault: String },
    /// Another program holds a transaction open.
    #[error("{name} stays locked by another program; close that, and try again")]
    Busy { name: String },
    #[error("cannot use {name} ({cause}): {NO_LOCKS}")]
    NoLocks { name: String, cause: io::Error },
    /// Another run is writing the file.
    #[error("{name} is in use by {holder}; wait for it, or stop it")]
    InUse { name: String, holder: String },
    /// Another run started while this one was frozen.
    #[error("{name} was taken over by {holder}")]
    TakenOver { name: String, holder: String },
    /// The system refused to open, read or write the file.
    #[error(
        "cannot {verb} {name}: {cause}. What was committed is safe: {}, \
         and run the same command again",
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

/// Which part of a [`Request`](crate::Request) no pass can answer.
#[derive(Debug, thiserror::Error)]
pub enum BadRequest {
    /// It asks for counts by fibres, and for the sum by cycles.
    #[error("--by fibres needs the sum by fibres: leave out --method cycles")]
    NeedsSumByFibres,
    /// It asks for counts by fibres, of a class whose members need not be medial.
    #[error(transparent)]
    NeedsMeshes(medial_core::Error),
    /// Such a class cannot take one of its laws.
    #[error(transparent)]
    Law(medial_core::Error),
    /// A size is 0, or past the limit of its method or class.
    #[error(transparent)]
    Size(medial_core::Error),
}

/// Why a coordinator will not write its access file.
#[derive(Debug, thiserror::Error)]
pub enum BadAccessFile {
    #[error("--db and --access-file name the same file")]
    IsTheDatabase,
    /// Its directory is missing, or a file of another kind is in its place.
    #[error("cannot write the access file {}: {cause}", path.display())]
    CannotWrite { path: PathBuf, cause: io::Error },
}

impl Error {
    /// Whether it is a lock that could not be had, which may come free.
    pub(crate) fn is_transient(&self) -> bool {
        matches!(self, Self::Busy { .. } | Self::NoLocks { .. })
    }

    pub(crate) fn cannot_write(name: &str, cause: io::Error) -> Self {
        Self::Storage {
            verb: "write",
            name: name.into(),
            cause,
        }
    }
}

fn remedy(cause: &io::Error) -> &'static str {
    if medial_platform::is_lack_of_descriptors(cause) {
        return "raise the limit on open files (ulimit -n)";
    }
    match cause.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => "make room",
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
            "allow writing to the file and its directory"
        }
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

impl From<BadRequest> for Error {
    fn from(error: BadRequest) -> Self {
        Self::Input(error.to_string())
    }
}

impl From<BadAccessFile> for Error {
    fn from(error: BadAccessFile) -> Self {
        Self::Input(error.to_string())
    }
}
