//! `stop`.

use crate::arguments::Access;
use crate::failure::{Result, note};
use medial_library::run::Stop;

pub fn stop(access: &Access) -> Result<()> {
    let report = access.remote().stop()?;
    let again = match report.resubmission {
        Some(command) => format!("To resume: {command}"),
        None => "Start the same coordinator again to resume.".to_owned(),
    };
    note(match report.stop {
        Stop::Stopping => format!("The run is stopping. {again}"),
        Stop::Stopped => format!("The run is stopped. {again}"),
        Stop::AlreadyEnded(state) => format!("The run has already ended ({}).", state.name()),
    });
    Ok(report.cancelled?)
}
