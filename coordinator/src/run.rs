//! A run from its request to its answer.
//!
//! [`Run::open`] plans the passes that the database lacks. An engine then hands out their jobs, to
//! threads or to workers, until every one has a result or the run is stopped. Last, the partial
//! sums are read back from the database and added up, so that the answer is made of what is stored.

use crate::engine::{Awaited, Controls, Engine, Policy};
use crate::network::{Network, Server};
use crate::plan::Plan;
use crate::store::{Change, Ledger, Patience, RunOutcome, Store};
use crate::totals::{self, Doubt};
use crate::{Answer, Error, Request, Result, local};
use medial_proto::{State, Status};
use std::path::Path;
use std::time::Duration;

/// The gap between two tries to start, in which other programs can read.
const PAUSE: Duration = Duration::from_millis(250);

/// A planned run, which holds its database.
pub struct Run<'a> {
    request: &'a Request,
    store: Store,
    ledger: Ledger,
}

/// Where a run starts from. It counts only the jobs that the request needs.
pub struct Start {
    pub jobs_done: u64,
    pub jobs_total: u64,
    /// The share of the estimated CPU time.
    pub work_done: f64,
    /// By the costs of the plan, which can be ten times too high. It is not fit to be shown.
    pub planned_seconds_left: f64,
}

/// How a run ended.
pub struct Outcome {
    pub state: State,
    /// The sizes that are complete. There is none to give after a stop.
    pub answer: Option<Answer>,
    /// A warning for each job that was set aside. If there is one, the state is not `Finished`.
    pub set_aside: Vec<String>,
    /// The counts of the request are stored up to this size. It is 0 if none is.
    pub counts_known_to: usize,
    pub jobs_done: u64,
    pub jobs_total: u64,
}

impl<'a> Run<'a> {
    /// Opens or creates the database, mends what fails its checksums, and plans what it lacks.
    /// Without a `database`, the results are kept in memory.
    ///
    /// It waits for another program's transaction. If the `controls` end the wait, the error is
    /// [`Error::Busy`].
    pub fn open(
        request: &'a Request,
        database: Option<&Path>,
        controls: &Controls,
    ) -> Result<Self> {
        request.check()?;
        let mut store = match database {
            Some(path) => Store::for_writing(path)?,
            None => Store::in_memory()?,
        };
        let mut ledger = when_free(&mut store, controls, |store| {
            store.prepare_to_write()?;
            ledger_with_sound_plans(store)
        })?;
        for damage in ledger.damage() {
            tracing::warn!("{damage}; it will be computed again");
        }

        let mut plan = Plan::new(request, &ledger, database.is_some())?;
        for stored in &ledger.passes {
            // An altered pass is mended even if this request could do without it.
            if stored.lacks_only(&ledger.altered) {
                for pass in stored.with_prerequisites() {
                    plan.passes.entry(pass).or_default();
                }
            }
        }
        let first_job = when_free(&mut store, controls, |store| store.first_free_job(&ledger))?;
        let first_new = ledger.passes.len();
        ledger.enter(request, plan, first_job);
        when_free(&mut store, controls, |store| {
            store.begin_run(&ledger, request, &ledger.passes[first_new..])
        })?;
        Ok(Self {
            request,
            store,
            ledger,
        })
    }

    /// Computes on threads of this process. `announce` is called before the work starts.
    pub fn locally(
        mut self,
        threads: usize,
        controls: &Controls,
        announce: impl FnOnce(&Start),
    ) -> Result<Outcome> {
        // A thread cannot be lost, and has no other machine to be audited by.
        let policy = Policy {
            lease_timeout: Duration::MAX,
            audit: 0.0,
            local: true,
        };
        let mut engine = Engine::new(&self.store, self.ledger, &policy)?;
        announce(&engine.start());
        let _threads = local::start(threads, &engine.commands(), &controls.signal)?;
        complete(self.request, &mut engine, &mut self.store, controls)
    }

    /// Serves the jobs to workers. `announce` is called before the work starts.
    pub fn serve_workers(
        mut self,
        network: &Network,
        controls: &Controls,
        announce: impl FnOnce(&Start),
    ) -> Result<Outcome> {
        let policy = Policy {
            lease_timeout: network.lease_timeout,
            audit: network.audit,
            local: false,
        };
        let mut engine = Engine::new(&self.store, self.ledger, &policy)?;
        announce(&engine.start());
        let mut server = Server::start(network, engine.commands())?;
        engine.limit_workers(server.limit());
        if let Some(lock) = self.store.lock() {
            lock.name_access_file(&network.access_file);
        }

        let outcome = complete(self.request, &mut engine, &mut self.store, controls);

        let state = outcome.as_ref().map_or(State::Failed, |it| it.state);
        let mut status = engine.status(state);
        if let Err(error) = &outcome {
            status.warnings.push(error.to_string());
        }
        if let Err(error) = server.announce_end(status) {
            tracing::warn!("{error}");
        }
        // The next run may have the database while this one takes leave of its workers.
        drop(self.store);
        if matches!(state, State::Finished | State::Failed) {
            engine.dismiss_workers(state);
        }
        // Calls that still wait for the engine now fail, so the server need not wait for them.
        drop(engine);
        server.shut_down();
        outcome
    }
}

/// Tries a step for as long as another program's transaction is in its way, and says so.
fn when_free<T>(
    store: &mut Store,
    controls: &Controls,
    mut step: impl FnMut(&mut Store) -> Result<T>,
) -> Result<T> {
    store.set_patience(Patience::Brief)?;
    let mut has_waited = false;
    let outcome = loop {
        match step(store) {
            Err(Error::Busy { .. }) if controls.interruption().is_none() => {}
            outcome => break outcome?,
        }
        if !has_waited {
            has_waited = true;
            let awaited = Awaited::Transaction(store.name()).to_string();
            tracing::warn!("waiting for {awaited}");
            publish_wait(store, awaited);
        }
        std::thread::sleep(PAUSE);
    };
    if has_waited {
        tracing::info!("the database is free again");
        publish_wait(store, String::new());
    }
    store.set_patience(Patience::Long)?;
    Ok(outcome)
}

/// Tells `status` what a run that has not yet begun is waiting for, if anything.
fn publish_wait(store: &Store, waiting_for: String) {
    let is_held_up = !waiting_for.is_empty();
    let status = Status {
        waiting_for,
        ..Status::default().in_state(State::Running)
    };
    if let Some(lock) = store.lock() {
        lock.publish(status, is_held_up);
    }
}

/// Reads the ledger, after planning again every pass whose stored jobs were altered.
fn ledger_with_sound_plans(store: &Store) -> Result<Ledger> {
    let ledger = store.ledger()?;
    if !ledger.passes.iter().any(|stored| stored.is_damaged()) {
        return Ok(ledger);
    }
    for stored in ledger.passes.iter().filter(|stored| stored.is_damaged()) {
        let pass = stored.pass;
        tracing::warn!("the stored jobs for {pass} were altered; planning them again");
        store.restore(stored)?;
    }
    store.ledger()
}

/// Drives the engine to the end, assembles the answer if there is one, and records the outcome.
fn complete(
    request: &Request,
    engine: &mut Engine,
    store: &mut Store,
    controls: &Controls,
) -> Result<Outcome> {
    let mut state = engine.drive(store, controls)?;
    let no_job_is_left = state == State::Finished;
    let set_aside = engine.set_aside_warnings();
    if no_job_is_left && !set_aside.is_empty() {
        state = State::Failed;
    }
    let status = Status {
        waiting_for: "its last steps on the database".into(),
        ..engine.status(State::Running)
    };
    let outcome = RunOutcome::of(state, engine.is_every_job_done());

    let answer = engine.while_answering(&status, |ledger| -> Result<Option<Answer>> {
        let answer = if no_job_is_left {
            Some(assemble(request, store, ledger)?)
        } else {
            None
        };
        record_end(store, outcome)?;
        Ok(answer)
    })?;
    if !no_job_is_left {
        // A stop may have overruled a signal meanwhile.
        state = engine.state();
    }
    Ok(Outcome {
        state,
        answer,
        set_aside,
        counts_known_to: status.counts_known_to as usize,
        jobs_done: status.jobs_done,
        jobs_total: status.jobs_total,
    })
}

/// An answer is not withheld because another program keeps this note from being written.
fn record_end(store: &Store, outcome: RunOutcome) -> Result<()> {
    match store.commit(&[Change::End(outcome)]) {
        Err(error) if error.is_transient() => {
            tracing::warn!("the end of the run is not recorded: {error}");
            Ok(())
        }
        recorded => recorded,
    }
}

/// If the sums do not add up, those in doubt are discarded and the run is recorded as failed.
fn assemble(request: &Request, store: &mut Store, ledger: &Ledger) -> Result<Answer> {
    store.set_patience(Patience::Long)?;
    let passes = request.finished_passes(ledger);
    let Doubt { error, suspects } = match totals::add_up(store, &passes, request.by)? {
        Ok(totals) => return Ok(Answer::new(request, &totals)),
        Err(doubt) => doubt,
    };
    let mut changes: Vec<Change> = suspects.iter().map(|&job| Change::Forget { job }).collect();
    changes.push(Change::End(RunOutcome::Failed));
    store.commit(&changes)?;
    Err(Error::Failed(match suspects.len() {
        0 => format!("{error}; run medial verify to find the fault"),
        jobs => format!(
            "{error}; its {jobs} partial sums were discarded: \
             run the same command to compute them again"
        ),
    }))
}
