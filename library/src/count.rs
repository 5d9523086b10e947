//! What to count, and counting it on this machine.

use crate::choices::Choices;
use crate::error::{Argument, Error, Result};
use crate::values::{Sizes, Threads};
use medial_coordinator::{BadRequest, Controls, Estimate, Outcome, Request, Run, Start};
use medial_core::jobs::By;
use medial_core::{Class, Method};
use std::path::Path;

/// Up to these sizes a count is planned at once, and none of its jobs takes a noticeable time.
const LARGEST_BRIEF_BY_FIBRES: usize = 20;
const LARGEST_BRIEF_BY_CYCLES: usize = 48;
const LARGEST_BRIEF_NON_MEDIAL: usize = 12;

/// Which numbers are wanted for each size.
#[derive(Clone, Debug)]
pub struct Selection {
    /// Without them: the four rows of the paper's Table 2 or, under a law, `medial` alone.
    pub classes: Option<Vec<Class>>,
    /// The structure, the laws and the numbers of orbits.
    pub choices: Choices,
    /// How each count is broken down.
    pub by: By,
}

/// The four rows of the paper's Table 2.
pub(crate) fn usual_classes() -> Vec<Class> {
    let names = [
        "medial",
        "2-reductive",
        "involutory-medial",
        "involutory-2-reductive",
    ];
    let usual = names.map(|name| name.parse().expect("it is one of the fourteen"));
    Class::all().filter(|class| usual.contains(class)).collect()
}

/// The question of how many there are.
#[derive(Clone, Debug)]
pub struct Count {
    /// The sizes to count.
    pub sizes: Sizes,
    /// What to count at each of them.
    pub selection: Selection,
    /// Without one, the sum is chosen by the sizes, and a stored answer by either is taken.
    pub method: Option<Method>,
}

impl Count {
    /// Refuses arguments that do not go together. Nothing is opened or computed yet.
    pub fn checked(self) -> Result<CheckedCount> {
        let setting = self.selection.choices.setting()?;
        let classes = match self.selection.classes {
            Some(classes) => classes,
            None if setting.laws.is_empty() => usual_classes(),
            None => vec![Class::MEDIAL],
        };
        if classes.is_empty() {
            return Err(Argument::Class.refusal("give at least one class"));
        }
        let request = Request {
            sizes: self.sizes.as_slice().to_vec(),
            setting,
            classes,
            by: self.selection.by,
            method: self.method,
        };
        request.check().map_err(|error| match error {
            BadRequest::NeedsSumByFibres => Error::FibresByCycles,
            BadRequest::NeedsMeshes(cause) => Argument::Breakdown.blame(cause),
            BadRequest::Law(cause) => Argument::Laws.blame(cause),
            BadRequest::Size(cause) => Argument::Size.blame(cause),
        })?;
        Ok(CheckedCount { request })
    }
}

/// A count that can be run.
pub struct CheckedCount {
    request: Request,
}

impl CheckedCount {
    /// Its sizes, least first.
    pub fn sizes(&self) -> &[usize] {
        &self.request.sizes
    }

    /// Its classes, chosen or usual.
    pub fn classes(&self) -> &[Class] {
        &self.request.classes
    }

    /// The sum that it takes where nothing is stored.
    pub fn method(&self) -> Method {
        self.request.method()
    }

    /// The command that prints those of its counts that a database has finished.
    pub fn results_command(&self, database: &Path) -> String {
        medial_coordinator::shell::results_command(&self.request, database)
    }

    /// Whether all its threads end within a moment of a stop. A job in hand cannot be given up.
    pub fn stops_promptly(&self) -> bool {
        let largest = match self.method() {
            Method::Fibres => LARGEST_BRIEF_BY_FIBRES,
            Method::Cycles => LARGEST_BRIEF_BY_CYCLES,
        };
        let is_medial = self.classes().iter().all(|class| class.is_medial());
        let largest = if is_medial {
            largest
        } else {
            LARGEST_BRIEF_NON_MEDIAL
        };
        self.sizes().iter().all(|&size| size <= largest)
    }

    /// Times a few jobs, and stores nothing. What the database holds is not counted again.
    pub fn estimate(&self, database: Option<&Path>) -> Result<Estimate> {
        let estimate = self.request.estimate(database);
        estimate.map_err(|error| Argument::Database.blame(error))
    }

    /// Counts on threads of this process. `announce` is called when the plan is ready.
    ///
    /// The caller waits for rayon's current pool, so it must not be that pool's only thread.
    pub fn run(
        &self,
        database: Option<&Path>,
        threads: Threads,
        controls: &Controls,
        announce: impl FnOnce(&Start),
    ) -> Result<Outcome> {
        let run = self.open(database, controls)?;
        Ok(run.locally(threads.count(), controls, announce)?)
    }

    pub(crate) fn open(&self, database: Option<&Path>, controls: &Controls) -> Result<Run<'_>> {
        Run::open(&self.request, database, controls)
            .map_err(|error| Argument::Database.blame(error))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn count(size: usize, by: By, method: Option<Method>) -> Count {
        Count {
            sizes: Sizes::new(vec![size]).unwrap(),
            selection: Selection {
                classes: None,
                choices: Choices::default(),
                by,
            },
            method,
        }
    }

    fn at_fault(count: Count) -> Option<Argument> {
        count.checked().err()?.argument()
    }

    #[test]
    fn a_refusal_says_which_argument_is_at_fault() {
        assert_eq!(at_fault(count(41, By::Fibres, None)), Some(Argument::Size));
        let by_cycles = count(5, By::Fibres, Some(Method::Cycles));
        assert_eq!(at_fault(by_cycles), Some(Argument::Method));
        let mut no_orbits = count(5, By::Size, None);
        no_orbits.selection.choices.orbits = Some(vec![0]);
        assert_eq!(at_fault(no_orbits), Some(Argument::Orbits));
    }

    #[test]
    fn without_classes_it_gives_the_papers_four_rows() {
        let checked = count(8, By::Size, None).checked().unwrap();
        let threads = Threads::new(1).unwrap();
        let outcome = checked.run(None, threads, &Controls::default(), |_| {});
        let entries = outcome.unwrap().answer.unwrap().entries;
        let mut counts: Vec<String> = entries.iter().map(|it| it.row.count.to_string()).collect();
        counts.sort();
        assert_eq!(counts, ["1398", "1410", "594", "597"]);
    }
}
