//! Running a scheduler's command, which may never answer.

use crate::{Error, Result};
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const USUAL_TIMEOUT_SECONDS: u64 = 30;
const POLL_INTERVAL: Duration = Duration::from_millis(10);

/// What a command said.
pub struct Reply {
    program: String,
    pub is_success: bool,
    pub output: String,
    pub errors: String,
}

impl Reply {
    /// The output of a command that must succeed.
    pub fn output(self) -> Result<String> {
        if self.is_success {
            return Ok(self.output);
        }
        let cause: Vec<&str> = self.errors.lines().map(str::trim).collect();
        let cause = cause.join("; ");
        Err(Error::Failed(format!("{} failed: {cause}", self.program)))
    }
}

fn timeout() -> Duration {
    let chosen = std::env::var("MEDIAL_QUEUE_TIMEOUT").ok();
    let seconds = chosen.and_then(|seconds| seconds.parse().ok());
    Duration::from_secs(seconds.unwrap_or(USUAL_TIMEOUT_SECONDS))
}

pub fn call(command: &mut Command) -> Result<Reply> {
    let program = command.get_program().to_string_lossy().into_owned();
    let timeout = timeout();
    match call_within(command, &program, timeout) {
        Ok(Some(reply)) => Ok(reply),
        Ok(None) => Err(Error::Failed(format!(
            "{program} did not answer within {} s",
            timeout.as_secs()
        ))),
        Err(cause) => Err(Error::cannot("run", program, cause)),
    }
}

fn call_within(command: &mut Command, program: &str, limit: Duration) -> io::Result<Option<Reply>> {
    // Not pipes: qsub leaves a process in the background, which could hold them open.
    let output = tempfile::tempfile()?;
    let errors = tempfile::tempfile()?;
    command.stdin(Stdio::null());
    command.stdout(output.try_clone()?);
    command.stderr(errors.try_clone()?);
    let mut child = command.spawn()?;
    let start = Instant::now();
    let status = loop {
        if let Some(status) = child.try_wait()? {
            break status;
        }
        if start.elapsed() > limit {
            child.kill()?;
            child.wait()?;
            return Ok(None);
        }
        std::thread::sleep(POLL_INTERVAL);
    };
    Ok(Some(Reply {
        program: program.to_owned(),
        is_success: status.success(),
        output: text_of(output)?,
        errors: text_of(errors)?,
    }))
}

fn text_of(mut file: File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// Hands a script to `sbatch` or `qsub`, which copies it, and gives the line that names the job.
pub fn call_with_script(command: &mut Command, script: &[u8]) -> Result<String> {
    let cannot_write = |cause| Error::cannot("write a script in", std::env::temp_dir(), cause);
    let mut file = tempfile::NamedTempFile::with_prefix("medial-").map_err(cannot_write)?;
    file.write_all(script).map_err(cannot_write)?;
    let reply = call(command.arg(file.path()))?;
    if reply.is_success {
        // A site's filter may warn of something, such as a limit that it has changed.
        for line in reply.errors.lines() {
            tracing::warn!("{line}");
        }
    }
    let program = reply.program.clone();
    let output = reply.output()?;
    let mut lines = output.lines().map(str::trim);
    match lines.rfind(|line| line.starts_with(|c: char| c.is_ascii_digit())) {
        Some(line) => Ok(line.to_owned()),
        None => Err(Error::Failed(format!(
            "{program} named no job: {}",
            output.trim()
        ))),
    }
}

/// Where a shell would find a program. Links are not followed.
pub fn on_the_path(program: impl AsRef<Path>) -> Option<PathBuf> {
    let path = std::env::var_os("PATH")?;
    let mut candidates = std::env::split_paths(&path).map(|place| place.join(&program));
    std::path::absolute(candidates.find(|file| file.is_file())?).ok()
}

/// The name by which a scheduler knows this user.
pub fn user_name() -> Result<String> {
    let output = call(Command::new("id").arg("-un"))?.output()?;
    Ok(output.trim().to_owned())
}
