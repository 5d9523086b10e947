//! A run from its request to its answer.

use crate::answer::{self, Answer};
use crate::engine::{Controls, Engine, Policy};
use crate::network::{Network, Server};
use crate::store::{Change, Ledger, Patience, Record, Store};
use crate::{Error, Request, Result, local};
use medial_core::jobs::Pass;
use medial_proto::{State, Status};
use std::path::Path;
use std::time::Duration;

/// A planned run, which holds its database.
pub struct Run<'a> {
    request: &'a Request,
    store: Store,
    ledger: Ledger,
    passes: Vec<Pass>,
}

/// Where a run starts from. It counts only the jobs that the request needs.
pub struct Start {
    pub jobs_done: u64,
    pub jobs_total: u64,
    /// The share of the estimated CPU time.
    pub work_done: f64,
    pub cpu_seconds_left: f64,
}

pub struct Outcome {
    pub state: State,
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
                tracing::warn!(
                    "the stored jobs for {} were altered; planning them again",
                    stored.pass
                );
                store.restore(stored)?;
            }
            ledger = store.ledger()?;
        }
        ledger
            .damage()
            .iter()
            .for_each(|damage| tracing::warn!("{damage}; it will be computed again"));
        let mut passes = request.passes(&ledger);
        // An altered pass is mended even if this request could do without it.
        passes.extend(
            ledger
                .passes
                .iter()
                .filter(|stored| stored.lacks_only(&ledger.altered))
                .map(|stored| stored.pass),
        );
        let new: Vec<Pass> = passes
            .iter()
            .copied()
            .filter(|&pass| ledger.passes.iter().all(|stored| stored.pass != pass))
            .collect();
        store.begin(&mut ledger, request, &new)?;
        Ok(Self {
            request,
            store,
            ledger,
            passes,
        })
    }

    /// Computes on threads of this process. `announce` is called before the work starts.
    pub fn locally(
        mut self,
        threads: usize,
        controls: &Controls,
        announce: impl FnOnce(&Start),
    ) -> Result<Outcome> {
        let policy = Policy {
            lease_timeout: Duration::MAX,
            audit: 0.0,
            local: true,
        };
        let mut engine = Engine::new(&self.store, self.ledger, &self.passes, &policy)?;
        announce(&engine.start());
        let _threads = local::start(threads, &engine.commands(), &controls.signal)?;
        complete(self.request, &mut engine, &mut self.store, controls)
    }

    /// Serves the jobs to workers.
    pub fn over(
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
        let mut engine = Engine::new(&self.store, self.ledger, &self.passes, &policy)?;
        announce(&engine.start());
        let mut server = Server::start(network, engine.commands())?;
        engine.limit_workers(server.room);
        if let Some(lock) = self.store.lock() {
            lock.name_access_file(&network.access_file);
        }
        let outcome = complete(self.request, &mut engine, &mut self.store, controls);
        let state = outcome
            .as_ref()
            .map_or(State::Failed, |outcome| outcome.state);
        let mut status = engine.status(state);
        if let Err(error) = &outcome {
            status.warnings.push(error.to_string());
        }
        if let Err(error) = server.announce(status) {
            tracing::warn!("{error}");
        }
        drop(self.store);
        if matches!(state, State::Finished | State::Failed) {
            engine.dismiss(state);
        }
        drop(engine);
        server.shut_down();
        outcome
    }
}

fn complete(
    request: &Request,
    engine: &mut Engine,
    store: &mut Store,
    controls: &Controls,
) -> Result<Outcome> {
    let (mut state, set_aside) = (engine.drive(store, controls)?, engine.set_aside());
    let status = Status {
        waiting_for: "its last steps on the database".into(),
        ..engine.status(State::Running)
    };
    let (jobs_done, jobs_total, exhausted) = (
        status.jobs_done,
        status.jobs_total,
        state == State::Finished,
    );
    if exhausted && !set_aside.is_empty() {
        state = State::Failed;
    }
    let answer = engine.meanwhile(&status, |ledger| -> Result<Option<Answer>> {
        let answer = if exhausted {
            Some(assemble(request, store, ledger)?)
        } else {
            None
        };
        // An answer is not withheld for want of this note.
        match store.commit(&[Change::End(Record::of(state, jobs_done == jobs_total))]) {
            Err(error) if error.may_pass() => {
                tracing::warn!("the end of the run is not recorded: {error}")
            }
            recorded => recorded?,
        }
        Ok(answer)
    })?;
    // A stop may have overruled a signal meanwhile.
    let state = if exhausted { state } else { engine.state() };
    Ok(Outcome {
        state,
        answer,
        set_aside,
        jobs_done,
        jobs_total,
    })
}

fn assemble(request: &Request, store: &mut Store, ledger: &Ledger) -> Result<Answer> {
    store.set_patience(Patience::Long)?;
    match answer::totals(
        store,
        &answer::bearing_on(&ledger.passes, &request.pairs()),
        request.by,
    )? {
        Ok(totals) => Ok(Answer::new(request, &totals)),
        Err((error, suspects)) => {
            let advice = match suspects.len() {
                0 => "run medial verify to find the fault".to_owned(),
                jobs => format!(
                    "its {jobs} partial sums were discarded: run the same command to compute them again"
                ),
            };
            let forget = suspects.into_iter().map(|job| Change::Forget { job });
            store.commit(
                &forget
                    .chain([Change::End(Record::Failed)])
                    .collect::<Vec<Change>>(),
            )?;
            Err(Error::Failed(format!("{error}; {advice}")))
        }
    }
}
