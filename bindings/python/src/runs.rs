//! A run's status, results and verification. These open its database, so only the child process of
//! `medial/_child.py` calls them.

use crate::answer::{Record, records};
use crate::arguments::{FamilyArguments, Integer, natural};
use crate::errors::exception;
use medial_library::run::{self, Location, Observer, Remote, Verify, verification_json};
use medial_library::{Argument, By, Error, Result, Selection};
use pyo3::prelude::*;
use std::path::{Path, PathBuf};
use std::time::Duration;

fn status_json(location: &Location) -> Result<String> {
    let status = Observer::default().look(location)?.status()?;
    serde_json::to_string(&status).map_err(|error| Error::Failed(error.to_string()))
}

/// The status of a database's run, in JSON.
#[pyfunction]
pub fn status_of(py: Python, db: PathBuf) -> PyResult<String> {
    let location = Location::Database(db);
    py.detach(|| status_json(&location)).map_err(exception)
}

/// The status of the coordinator that wrote an access file, in JSON.
#[pyfunction]
pub fn status_at(py: Python, access_file: PathBuf) -> PyResult<String> {
    let location = Location::Coordinator(Remote {
        access_file,
        address: None,
    });
    py.detach(|| status_json(&location)).map_err(exception)
}

/// The counts that a database has finished.
#[pyfunction]
pub fn results(
    py: Python,
    db: PathBuf,
    family: FamilyArguments,
    by: &str,
) -> PyResult<Vec<Record>> {
    let selection = family.selection(Some(by)).map_err(exception)?;
    py.detach(|| finished(&db, selection)).map_err(exception)
}

fn finished(database: &Path, selection: Selection) -> Result<Vec<Record>> {
    let by_size = Selection {
        by: By::Size,
        ..selection.clone()
    };
    // A breakdown has no entry for a size at which its classes are empty, but the totals have one.
    let totals = run::results(database, &by_size)?.answer;
    let mut sizes: Vec<usize> = totals.entries.iter().map(|entry| entry.size).collect();
    sizes.dedup();
    let answer = if selection.by == By::Size {
        totals
    } else {
        run::results(database, &selection)?.answer
    };
    sizes.retain(|size| !answer.unfinished.contains(size));
    Ok(records(&answer, &sizes))
}

/// The arguments of `verify`, as the dict `VerifyArguments` has them.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct VerifyArguments<'py> {
    sample: Option<f64>,
    budget: Option<f64>,
    reach: Option<Integer<'py>>,
    seed: Option<Integer<'py>>,
}

impl VerifyArguments<'_> {
    fn converted(&self) -> Result<Verify> {
        let mut verify = Verify {
            sample: self.sample,
            ..Verify::default()
        };
        if let Some(seconds) = self.budget {
            verify.budget = Duration::try_from_secs_f64(seconds)
                .map_err(|_| Argument::Budget.refusal("give a finite number of seconds, from 0"))?;
        }
        if let Some(reach) = &self.reach {
            verify.reach = natural(Argument::Reach, reach)?;
        }
        if let Some(seed) = &self.seed {
            verify.seed = Some(natural(Argument::Seed, seed)?);
        }
        Ok(verify)
    }
}

/// What a verification of the database finds, in JSON.
#[pyfunction]
pub fn verify(py: Python, db: PathBuf, arguments: VerifyArguments) -> PyResult<String> {
    let verify = arguments.converted().map_err(exception)?;
    let verification = py.detach(|| verify.run(&db)).map_err(exception)?;
    Ok(verification_json(&verification).to_string())
}
