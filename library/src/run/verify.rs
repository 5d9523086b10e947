//! Checking a database, and computing its numbers again by other routes.

use crate::error::{Argument, Result};
use medial_coordinator::{Verification, VerifyOptions};
use medial_core::Method;
use serde_json::{Value, json};
use std::path::Path;
use std::time::{Duration, UNIX_EPOCH};

/// How much to compute again.
#[derive(Clone, Debug)]
pub struct Verify {
    /// The share of the jobs, from 0 to 1. Without one, as many as fit in the budget.
    pub sample: Option<f64>,
    /// Rough CPU time for computing jobs again, and as much for the unfolded sum.
    pub budget: Duration,
    /// The sum by cycles is checked against the sum by fibres up to this size.
    pub reach: usize,
    /// Chooses the sample. Without one, the clock does.
    pub seed: Option<u64>,
}

impl Default for Verify {
    fn default() -> Self {
        Self {
            sample: None,
            budget: Duration::from_secs(10),
            reach: 24,
            seed: None,
        }
    }
}

impl Verify {
    /// It does not change the database. Damage is a fault in the outcome, and no error.
    pub fn run(&self, database: &Path) -> Result<Verification> {
        if self
            .sample
            .is_some_and(|share| !(0.0..=1.0).contains(&share))
        {
            return Err(Argument::Sample.refusal("give a fraction from 0 to 1, such as 0.05"));
        }
        let reachable = Method::Fibres.check(self.reach);
        reachable.map_err(|error| Argument::Reach.blame(error))?;
        let clock = || UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
        let options = VerifyOptions {
            sample: self.sample,
            budget: self.budget.as_secs_f64(),
            reach: self.reach,
            seed: self.seed.unwrap_or_else(clock),
        };
        medial_coordinator::verify(database, &options)
            .map_err(|error| Argument::Database.blame(error))
    }
}

/// The object that both front ends give. `docs/commands.md` has its keys.
pub fn verification_json(verification: &Verification) -> Value {
    fn lines(items: &[impl ToString]) -> Vec<String> {
        items.iter().map(ToString::to_string).collect()
    }
    json!({
        "checked": lines(&verification.checked),
        "faults": lines(&verification.faults),
        "unchecked": lines(&verification.unchecked),
        "complete": verification.is_complete(),
        "sizes_confirmed": verification.sizes.confirmed,
        "sizes_consistent": verification.sizes.consistent,
        "sizes_unfinished": verification.sizes.unfinished,
        "versions": verification.versions,
        "verdict": verification.verdict(),
    })
}
