//! The files of a submitted run.
//!
//! The record, `access.slurm` or `access.pbs`, says how to find the jobs. While `access.stop`
//! exists, no job starts its work or returns to the queue. Earlier releases wrote the same files,
//! and their jobs may still be reading them.

use crate::plan::Role;
use crate::policy::{Progress, next_coordinator};
use crate::queue::{Address, Jobs, Kind};
use crate::{Error, Result};
use medial_coordinator::stored_status;
use medial_proto::State;
use medial_proto::access::Access;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

pub(crate) const ACCESS_FILE: &str = "access";
pub(crate) const DATABASE: &str = "run.db";
const STOP_EXTENSION: &str = "stop";

/// The directory of a run, which need not exist yet.
#[derive(Clone, Debug)]
pub struct RunDirectory(PathBuf);

impl RunDirectory {
    /// Its path is absolute, and has no links if it exists.
    pub fn at(path: &Path) -> Result<Self> {
        let full = fs::canonicalize(path).or_else(|_| std::path::absolute(path));
        full.map(Self).map_err(|cause| unusable(path, cause))
    }

    pub(crate) fn create(&self) -> Result<Self> {
        fs::create_dir_all(&self.0).map_err(|cause| unusable(&self.0, cause))?;
        Self::at(&self.0)
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn access_file(&self) -> PathBuf {
        self.0.join(ACCESS_FILE)
    }

    pub fn database(&self) -> PathBuf {
        self.0.join(DATABASE)
    }

    pub(crate) fn result(&self) -> PathBuf {
        self.0.join("result")
    }

    /// The coordinator's output while it runs.
    pub(crate) fn partial_result(&self) -> PathBuf {
        self.0.join("result.part")
    }

    pub fn earlier_result(&self) -> PathBuf {
        self.0.join("earlier-result")
    }

    /// `medial-$(pwd -P | cksum)`, so that every release finds the same jobs.
    pub(crate) fn job_name(&self) -> String {
        let mut bytes = self.0.as_os_str().as_encoded_bytes().to_vec();
        bytes.push(b'\n');
        // POSIX appends the length, low byte first.
        let mut length = bytes.len();
        while length > 0 {
            bytes.push(length as u8);
            length >>= 8;
        }
        let checksum = crc::Crc::<u32>::new(&crc::CRC_32_CKSUM).checksum(&bytes);
        format!("medial-{checksum}")
    }

    pub(crate) fn is_stopped(&self) -> bool {
        beside(&self.access_file(), STOP_EXTENSION).exists()
    }

    pub(crate) fn mark_stopped(&self) -> Result<()> {
        write(&beside(&self.access_file(), STOP_EXTENSION), "")
    }

    /// What the last coordinator said of the run.
    pub(crate) fn announced_state(&self) -> Option<State> {
        Some(Access::read(&self.access_file()).ok()?.state)
    }

    pub(crate) fn jobs_done(&self) -> Option<u64> {
        Some(stored_status(&self.database()).ok()?.jobs_done)
    }

    pub(crate) fn has_a_writer(&self) -> bool {
        stored_status(&self.database()).is_ok_and(|status| status.run_state() == State::Running)
    }

    pub(crate) fn progress(&self) -> Progress {
        let text = fs::read_to_string(self.0.join("turns")).unwrap_or_default();
        let mut numbers = text.split_whitespace().map_while(|word| word.parse().ok());
        Progress {
            jobs_done: numbers.next().unwrap_or(0),
            idle_turns: numbers.next().unwrap_or(0),
        }
    }

    pub(crate) fn write_progress(&self, progress: Progress) -> Result<()> {
        let text = format!("{} {}\n", progress.jobs_done, progress.idle_turns);
        write(&self.0.join("turns"), &text)
    }

    /// Clears away what the last submission left. Says whether it had left a result.
    pub(crate) fn start_afresh(&self) -> Result<bool> {
        let has_result = self.result().exists();
        if has_result {
            rename(&self.result(), &self.earlier_result())?;
        }
        remove(&self.partial_result())?;
        remove(&self.access_file())?;
        remove(&beside(&self.access_file(), STOP_EXTENSION))?;
        self.write_progress(Progress {
            jobs_done: self.jobs_done().unwrap_or(0),
            idle_turns: 0,
        })?;
        Ok(has_result)
    }

    pub(crate) fn write_record(&self, address: &Address, command: &str) -> Result<()> {
        let text = format!(
            "name={}\nuser={}\nclusters={}\ncommand={command}\n",
            address.name, address.user, address.cluster
        );
        let record = beside(&self.access_file(), address.kind.word());
        let draft = beside(&record, "part");
        write(&draft, &text)?;
        rename(&draft, &record)?;
        for other in Kind::ALL {
            if other != address.kind {
                remove(&beside(&self.access_file(), other.word()))?;
            }
        }
        Ok(())
    }
}

/// A run that was submitted, as its record describes it.
pub struct SubmittedRun {
    pub(crate) address: Address,
    /// What submits the run again.
    pub command: String,
    pub access_file: PathBuf,
}

impl SubmittedRun {
    /// `None` unless there is a record beside the file.
    pub fn of(access_file: &Path) -> Option<Self> {
        let mut kinds = Kind::ALL.into_iter();
        kinds.find_map(|kind| Self::read(access_file, kind))
    }

    fn read(access_file: &Path, kind: Kind) -> Option<Self> {
        let record = fs::read(beside(access_file, kind.word())).ok()?;
        let record = String::from_utf8_lossy(&record);
        let field = |key: &str| {
            let value = record.lines().find_map(|line| line.strip_prefix(key));
            value.map(String::from)
        };
        let address = Address {
            kind,
            // An empty name would match every job of the user.
            name: field("name=").filter(|name| name.starts_with("medial-"))?,
            user: field("user=")?,
            cluster: field("clusters=")?,
        };
        Some(Self {
            address,
            command: field("command=")?,
            access_file: access_file.into(),
        })
    }

    pub fn of_database(database: &Path) -> Option<Self> {
        let run = Self::of(&database.with_file_name(ACCESS_FILE))?;
        (run.database() == database).then_some(run)
    }

    pub fn kind(&self) -> Kind {
        self.address.kind
    }

    pub fn database(&self) -> PathBuf {
        self.access_file.with_file_name(DATABASE)
    }

    pub fn is_stopped(&self) -> bool {
        beside(&self.access_file, STOP_EXTENSION).exists()
    }

    pub fn mark_stopped(&self) -> Result<()> {
        write(&beside(&self.access_file, STOP_EXTENSION), "")
    }

    /// The coordinator's job in words, if the queue holds it.
    pub fn coordinator_job(&self) -> Result<Option<String>> {
        let jobs = self.address.clone().scheduler().jobs(Role::Coordinator)?;
        Ok(next_coordinator(&jobs).map(|job| format!("job {} ({})", job.id, job.remark)))
    }

    pub fn cancel(&self, jobs: Jobs) -> Result<()> {
        let scheduler = self.address.clone().scheduler();
        scheduler.cancel(Role::Coordinator, jobs)?;
        scheduler.cancel(Role::Worker, jobs)
    }
}

fn beside(file: &Path, extension: &str) -> PathBuf {
    let mut name = file.as_os_str().to_owned();
    name.push(".");
    name.push(extension);
    name.into()
}

fn unusable(path: &Path, cause: std::io::Error) -> Error {
    let path = path.display();
    Error::Refused(format!("cannot use the directory {path}: {cause}"))
}

fn write(path: &Path, text: &str) -> Result<()> {
    fs::write(path, text).map_err(|cause| Error::cannot("write", path, cause))
}

pub(crate) fn rename(from: &Path, to: &Path) -> Result<()> {
    fs::rename(from, to).map_err(|cause| Error::cannot("write", to, cause))
}

pub(crate) fn remove(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(cause) if cause.kind() != ErrorKind::NotFound => {
            Err(Error::cannot("remove", path, cause))
        }
        _ => Ok(()),
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use std::process::Command;

    #[test]
    fn the_job_name_is_the_checksum_that_cksum_gives() {
        for path in ["/home/a/run 1".to_owned(), "/long".repeat(60)] {
            let mut shell = Command::new("sh");
            shell.args(["-c", r#"echo "$0" | cksum"#, &path]);
            let output = String::from_utf8(shell.output().unwrap().stdout).unwrap();
            let checksum = output.split_whitespace().next().unwrap();
            let name = RunDirectory(path.into()).job_name();
            assert_eq!(name, format!("medial-{checksum}"));
        }
    }
}
