//! The counts that a database has finished.

use crate::count::{Selection, usual_classes};
use crate::error::{Argument, Result};
use medial_coordinator::{Request, StoredAnswer, stored_answer};
use medial_proto::State;
use medial_scheduler::SubmittedRun;
use std::path::Path;

/// The counts of every size that the database was asked for and has finished.
///
/// What the selection leaves open is taken from the database: the first setting that it was asked
/// for, and the usual classes as far as it has them.
pub fn results(database: &Path, selection: &Selection) -> Result<StoredAnswer> {
    let setting = if selection.choices.is_empty() {
        None
    } else {
        Some(selection.choices.setting()?)
    };
    let classes = selection.classes.as_deref();
    stored_answer(database, setting, classes, &usual_classes(), selection.by)
        .map_err(|error| Argument::Database.blame(error))
}

/// How the unfinished sizes of a database get finished.
pub enum Resumption<'a> {
    /// A run is at work on it.
    Running,
    /// By this command, which submits its run again.
    Resubmit(String),
    /// By these counts.
    Count(&'a [Request]),
}

impl<'a> Resumption<'a> {
    /// For the [`results`] of this database.
    pub fn of(database: &Path, stored: &'a StoredAnswer) -> Self {
        let state = stored.status.run_state();
        if state == State::Running {
            return Self::Running;
        }
        match SubmittedRun::of_database(database) {
            // A run that has finished was asked for something else.
            Some(submitted) if state != State::Finished => Self::Resubmit(submitted.command),
            _ => Self::Count(&stored.to_resume),
        }
    }
}
