//! A run from its request to its answer.

use crate::answer::{self, Answer};
use crate::engine::{Controls, Ending, Engine, Policy};
use crate::network::{Network, Server};
use crate::store::{Change, Ledger, Store};
use crate::{Error, Request, Result, local};
use medial_core::jobs::Pass;
use medial_proto::access::Phase;
use std::path::Path;
use std::time::Duration;

/// A planned run, which holds its database.
pub struct Run<'a> {
    request: &'a Request,
    store: Store,
    ledger: Ledger,
    passes: Vec<Pass>,
}

pub struct Outcome {
    pub ending: Ending,
    /// The sizes that are complete. There is none to give after a stop.
    pub answer: Option<Answer>,
    /// A line for each job that was set aside.
    pub set_aside: Vec<String>,
    pub jobs_done: u64,
    pub jobs_total: u64,
}

impl<'a> Run<'a> {
    /// Opens or creates the database, mends what fails its checksums, and plans what it lacks.
    pub fn open(request: &'a Request, database: Option<&Path>) -> Result<Self> {
        request.check()?;
        let mut store = database.map_or_else(Store::in_memory, Store::for_writing)?;
        let mut ledger = store.ledger()?;
        if ledger.passes.iter().any(|stored| stored.is_damaged()) {
            for stored in ledger.passes.iter().filter(|stored| stored.is_damaged()) {
                tracing::warn!("the stored jobs for {} were altered; planning them again", stored.pass);
                store.restore(stored)?;
            }
            ledger = store.ledger()?;
        }
        ledger.damage().iter().for_each(|damage| tracing::warn!("{damage}; it will be computed again"));
        let mut passes = request.passes(&ledger);
        // An altered pass is mended even if this request could do without it.
        passes
            .extend(ledger.passes.iter().filter(|stored| stored.lacks_only(&ledger.altered)).map(|stored| stored.pass));
        let new: Vec<Pass> =
            passes.iter().copied().filter(|&pass| ledger.passes.iter().all(|stored| stored.pass != pass)).collect();
        store.begin(&mut ledger, &request.pairs(), &new)?;
        Ok(Self { request, store, ledger, passes })
    }

    /// Computes on threads of this process. `announce` gets the estimated CPU seconds before the work starts.
    pub fn locally(self, threads: usize, controls: &Controls, announce: impl FnOnce(f64)) -> Result<Outcome> {
        let policy = Policy { lease_timeout: Duration::MAX, audit: 0.0, local: true };
        let mut engine = Engine::new(self.store, self.ledger, &self.passes, &policy)?;
        announce(engine.pending_seconds());
        let _threads = local::start(threads, &engine.commands(), &controls.signal)?;
        let ending = engine.drive(controls)?;
        conclude(self.request, &mut engine, ending)
    }

    /// Serves the jobs to workers.
    pub fn over(self, network: &Network, controls: &Controls, announce: impl FnOnce(f64)) -> Result<Outcome> {
        let policy = Policy { lease_timeout: network.lease_timeout, audit: network.audit, local: false };
        let mut engine = Engine::new(self.store, self.ledger, &self.passes, &policy)?;
        announce(engine.pending_seconds());
        let server = Server::start(network, engine.commands())?;
        let outcome = engine.drive(controls).and_then(|ending| conclude(self.request, &mut engine, ending));
        let (phase, state) = match &outcome {
            Ok(Outcome { ending: Ending::Signal(_), .. }) => (Phase::Interrupted, "stopped"),
            Ok(Outcome { ending: Ending::Stopped | Ending::TimeLimit, .. }) => (Phase::Stopped, "stopped"),
            Ok(Outcome { set_aside, .. }) if set_aside.is_empty() => (Phase::Finished, "finished"),
            _ => (Phase::Failed, "failed"),
        };
        if let Err(error) = server.announce(phase, engine.status(state)) {
            tracing::warn!("{error}");
        }
        if matches!(phase, Phase::Finished | Phase::Failed) {
            engine.dismiss();
        }
        drop(engine);
        server.shut_down();
        outcome
    }
}

fn conclude(request: &Request, engine: &mut Engine, ending: Ending) -> Result<Outcome> {
    let (set_aside, status) = (engine.set_aside(), engine.status("stopped"));
    let record = |changes: &[Change]| engine.store.commit(changes, &|| true);
    let mut outcome =
        Outcome { ending, answer: None, set_aside, jobs_done: status.jobs_done, jobs_total: status.jobs_total };
    if ending != Ending::Exhausted {
        return record(&[Change::Outcome("stopped")]).map(|()| outcome);
    }
    match answer::totals(&engine.store, &answer::bearing_on(&engine.ledger.passes, &request.pairs()), request.by)? {
        Ok(totals) => outcome.answer = Some(Answer::new(&request.sizes, &request.classes, request.by, &totals)),
        Err((error, suspects)) => {
            let advice = match suspects.len() {
                0 => "run medial verify to find the fault".to_owned(),
                jobs => format!("its {jobs} partial sums were discarded: run the same command to compute them again"),
            };
            let forget = suspects.into_iter().map(|job| Change::Forget { job });
            record(&forget.chain([Change::Outcome("failed")]).collect::<Vec<Change>>())?;
            return Err(Error::Failed(format!("{error}; {advice}")));
        }
    }
    let whole = if status.jobs_done == status.jobs_total { "finished" } else { "answered" };
    record(&[Change::Outcome(if outcome.set_aside.is_empty() { whole } else { "failed" })])?;
    Ok(outcome)
}
