//! Ending a coordinator's run, ready to resume.

use super::remote::{Contact, Remote};
use crate::error::{Error, Result};
use medial_coordinator::stored_status;
use medial_proto::access::Access;
use medial_proto::{State, Status};
use medial_scheduler::{Jobs, SubmittedRun};

/// How a stop found the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// Its coordinator has been told, and is storing the work in hand.
    Stopping,
    /// It had no coordinator. Its access file now tells waiting workers to leave.
    Stopped,
    /// It had ended before, in this state.
    AlreadyEnded(State),
}

/// What a stop did.
pub struct StopReport {
    /// What became of the run.
    pub stop: Stop,
    /// The command that submits it again, if a scheduler holds it.
    pub resubmission: Option<String>,
    /// Whether the scheduler took the order to cancel its jobs. The run stops either way.
    pub cancelled: Result<()>,
}

impl Remote {
    /// Stops the run, whether its coordinator lives, is queued or has gone.
    pub fn stop(&self) -> Result<StopReport> {
        let submitted = SubmittedRun::of(&self.access_file);
        if let Some(submitted) = &submitted {
            submitted.mark_stopped()?;
        }
        let report = |stop, jobs| StopReport {
            stop,
            resubmission: submitted.as_ref().map(|run| run.command.clone()),
            cancelled: submitted
                .as_ref()
                .map_or(Ok(()), |run| Ok(run.cancel(jobs)?)),
        };
        let last_status = match self.ask_to_stop()? {
            // The jobs that are running end by themselves, once they have stored their work.
            Contact::Live(()) => return Ok(report(Stop::Stopping, Jobs::Waiting)),
            Contact::Gone(access) if access.state.has_ended() => {
                let state = access.last_status().run_state();
                return Ok(report(Stop::AlreadyEnded(state), Jobs::Waiting));
            }
            Contact::Gone(access) => access.status,
            Contact::Silent(error) | Contact::NoFile(error) => match &submitted {
                Some(submitted) => stored_status(&submitted.database()).ok(),
                None => return Err(error),
            },
        };
        // The jobs go first, so that no coordinator starts and writes the file after us.
        let report = report(Stop::Stopped, Jobs::All);
        self.write_stopped(last_status)?;
        Ok(report)
    }

    fn write_stopped(&self, last_status: Option<Status>) -> Result<()> {
        let path = &self.access_file;
        Access::stopped(last_status)
            .write(path)
            .map_err(|error| Error::Failed(format!("cannot write {}: {error}", path.display())))
    }
}
