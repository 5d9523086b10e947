//! What a user asks for, and which passes answer it.

use crate::Result;
use crate::store::{Ledger, Store, StoredPass};
use medial_core::jobs::{By, Pass, needs};
use medial_core::{Class, Method};
use rayon::prelude::*;
use std::path::Path;

/// The largest size for which `auto` takes the sum by fibres.
const AUTO_FIBRES: usize = 17;

pub struct Request {
    pub sizes: Vec<usize>,
    pub classes: Vec<Class>,
    pub by: By,
    /// `None` for `auto`, which takes a stored answer by either method.
    pub method: Option<Method>,
}

/// What is left to do for a request.
#[derive(Default)]
pub struct Estimate {
    pub jobs: u64,
    pub jobs_done: u64,
    pub cpu_seconds: f64,
}

impl Request {
    pub fn method(&self) -> Method {
        let small = self.sizes.iter().all(|&size| size <= AUTO_FIBRES);
        self.method.unwrap_or(if small || self.by == By::Fibres { Method::Fibres } else { Method::Cycles })
    }

    /// Refuses what no pass can answer.
    pub fn check(&self) -> Result<()> {
        if !self.method().gives(self.by) {
            return Err(crate::Error::Input("--by fibres needs the sum by fibres: leave out --method cycles".into()));
        }
        Ok(self.sizes.iter().rev().try_for_each(|&size| self.method().check(size))?)
    }

    pub(crate) fn pairs(&self) -> Vec<(usize, Class)> {
        self.sizes.iter().flat_map(|&size| self.classes.iter().map(move |&class| (size, class))).collect()
    }

    /// The passes to use, stored or not.
    pub(crate) fn passes(&self, ledger: &Ledger) -> Vec<Pass> {
        let suits = |pass: &Pass| pass.method.gives(self.by) && self.method.is_none_or(|method| method == pass.method);
        let finished: Vec<Pass> = ledger
            .passes
            .iter()
            .filter(|stored| stored.is_finished())
            .map(|stored| stored.pass)
            .filter(suits)
            .collect();
        let (mut passes, mut open) = (Vec::new(), Vec::new());
        for (class, size) in self.pairs().into_iter().flat_map(|(size, class)| needs(class, size)) {
            match finished.iter().find(|pass| pass.covers(class, size)) {
                Some(&pass) => passes.push(pass),
                None => open.push((class, size)),
            }
        }
        passes.extend(Pass::covering(open, self.method()));
        passes.sort_unstable();
        passes.dedup();
        passes
    }

    /// Plans the request, and computes and writes nothing.
    pub fn estimate(&self, database: Option<&Path>) -> Result<Estimate> {
        self.check()?;
        let store = database.map(Store::for_reading_if_there).transpose()?.flatten();
        let ledger = store.map(|store| store.ledger()).transpose()?.unwrap_or_default();
        let costs = |pass: &Pass| -> Result<Vec<Option<u64>>> {
            let left =
                |stored: &StoredPass| stored.jobs.iter().map(|job| job.stamp.is_none().then_some(job.cost)).collect();
            match ledger.passes.iter().find(|stored| stored.pass == *pass && !stored.is_damaged()) {
                Some(stored) => Ok(left(stored)),
                None => Ok(pass.plan()?.into_iter().map(|(_, cost)| Some(cost)).collect()),
            }
        };
        let mut estimate = Estimate::default();
        for cost in self.passes(&ledger).par_iter().map(costs).collect::<Result<Vec<_>>>()?.into_iter().flatten() {
            estimate.jobs += 1;
            estimate.jobs_done += u64::from(cost.is_none());
            estimate.cpu_seconds += cost.unwrap_or(0) as f64 / 1e9;
        }
        Ok(estimate)
    }
}
