//! Adding up the stored partial sums of finished passes.

use crate::Result;
use crate::stages::FinishedStages;
use crate::store::{Store, StoredPass};
use medial_core::jobs::{AllTotals, AnyJob, By, PartialSum, Pass, Tally, Totals};
use medial_proto::JobId;
use std::sync::mpsc::{Receiver, sync_channel};

/// How many chunks of sums may wait to be added.
const CHUNKS_IN_FLIGHT: usize = 2;

/// Sums that were read well, and do not add up.
pub(crate) struct Doubt {
    pub error: medial_core::Error,
    /// The jobs of which one must be wrong, if that is known.
    pub suspects: Vec<JobId>,
}

pub(crate) type Checked<T> = std::result::Result<T, Doubt>;

/// The totals of finished passes. Each is compared with every other that covers one of its sizes.
/// The outer error is a failure to read, and the inner one a failure of the arithmetic.
pub(crate) fn add_up(store: &Store, passes: &[&StoredPass], by: By) -> Result<Checked<AllTotals>> {
    let medial = add_up_medial(store, passes, by)?;
    let stages = FinishedStages::read(store, passes)?;
    Ok(medial.and_then(|medial| {
        let racks = stages?.totals().map_err(|error| Doubt {
            error,
            suspects: Vec::new(),
        })?;
        Ok(AllTotals { medial, racks })
    }))
}

fn add_up_medial(store: &Store, passes: &[&StoredPass], by: By) -> Result<Checked<Vec<Totals>>> {
    let passes: Vec<(Pass, &StoredPass)> = passes
        .iter()
        .filter_map(|&stored| Some((stored.pass.medial()?, stored)))
        .collect();
    // The sums of a large pass do not fit in memory. So this thread reads them, and a task for each
    // pass adds them as they come.
    let mut outcomes: Vec<Option<Checked<Totals>>> = passes.iter().map(|_| None).collect();
    rayon::in_place_scope(|scope| -> Result<()> {
        for (&(pass, stored), outcome) in passes.iter().zip(&mut outcomes) {
            let (sender, chunks) = sync_channel(CHUNKS_IN_FLIGHT);
            scope.spawn(move |_| *outcome = Some(tally(pass, stored, chunks, by)));
            store.partial_sums(stored, |chunk| {
                // A task that has met a fault takes no more, and its outcome says why.
                let _ = sender.send(chunk);
            })?;
        }
        Ok(())
    })?;
    let totals: Checked<Vec<Totals>> = outcomes
        .into_iter()
        .map(|outcome| outcome.expect("the scope waits for every task"))
        .collect();
    Ok(totals.and_then(compare_with_each_other))
}

fn tally(
    pass: Pass,
    stored: &StoredPass,
    chunks: Receiver<Vec<String>>,
    by: By,
) -> Checked<Totals> {
    let mut tally = Tally::new(pass);
    for ((id, stored), text) in stored.numbered().zip(chunks.into_iter().flatten()) {
        let AnyJob::Medial(job) = &stored.job else {
            unreachable!("a job has the kind of its pass")
        };
        let blame_job = |error| Doubt {
            error,
            suspects: vec![id],
        };
        let sum: PartialSum = text.parse().map_err(blame_job)?;
        tally.add(id.0, job, sum).map_err(blame_job)?;
    }
    tally.finish(by).map_err(|doubt| Doubt {
        error: doubt.error,
        suspects: doubt.suspects.into_iter().map(JobId).collect(),
    })
}

fn compare_with_each_other(all: Vec<Totals>) -> Checked<Vec<Totals>> {
    for (i, later) in all.iter().enumerate() {
        for earlier in &all[..i] {
            earlier.check_against(later).map_err(|error| Doubt {
                error,
                suspects: Vec::new(),
            })?;
        }
    }
    Ok(all)
}
