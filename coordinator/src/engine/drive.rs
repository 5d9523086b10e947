//! The engine's loop, from the first lease to the last commit.

use super::scribe::{self, Commit, Progress, Receipt};
use super::{Command, Controls, Engine, TICK};
use crate::store::{Change, Ledger, Lock, Patience, Store};
use crate::{Error, Result};
use medial_proto::{State, Status};
use std::sync::mpsc::{Sender, channel};
use std::time::{Duration, Instant};

/// How long results that nobody waits for may gather before a commit.
const GATHERING: Duration = Duration::from_millis(100);
/// Once a run is ending: how long workers get to deliver their last results, and how long until those must be stored.
const LAST_RESULTS: Duration = Duration::from_secs(4);
const LAST_COMMIT: Duration = Duration::from_secs(5);
/// How long workers get to hear that the run is over.
const LAST_WORD: Duration = Duration::from_secs(1);
/// The gaps between reports of progress double from the first to the last.
const FIRST_REPORT: Duration = Duration::from_secs(5);
const LONGEST_GAP: Duration = Duration::from_secs(600);

impl Engine {
    /// Serves workers until the run ends, and then until they have delivered what they hold.
    /// `Finished` means that every job is done or set aside.
    pub fn drive(&mut self, store: &mut Store, controls: &Controls) -> Result<State> {
        let (lock, commands, (batches, to_write)) = (store.lock(), self.commands(), channel());
        store.set_patience(Patience::Brief)?;
        let state = std::thread::scope(|scope| {
            scope.spawn(move || scribe::write(store, &to_write, &commands));
            self.serve(batches, lock.as_deref(), controls)
        })?;
        let slots = self.leases.slots().iter();
        for (job, slot) in self
            .ledger
            .passes
            .iter_mut()
            .flat_map(|stored| &mut stored.jobs)
            .zip(slots)
        {
            job.stamp = slot.stamp;
        }
        Ok(state)
    }

    fn serve(
        &mut self,
        batches: Sender<Vec<Change>>,
        lock: Option<&Lock>,
        controls: &Controls,
    ) -> Result<State> {
        let (mut last_turn, mut held_up) = (Instant::now(), false);
        let (mut next_commit, mut next_publication, mut next_report) =
            (Duration::ZERO, Duration::ZERO, FIRST_REPORT);
        loop {
            self.now += std::mem::replace(&mut last_turn, Instant::now())
                .elapsed()
                .min(10 * TICK);
            self.expire_leases();
            if let Some(state) = controls.interruption() {
                self.end(state);
            }
            let exhausted = self.leases.is_over() && self.claims.is_empty();
            if exhausted
                || self.ending_since.is_some()
                || !self.receipts.is_empty()
                || self.now >= next_commit
            {
                self.start_commit(&batches);
                next_commit = self.now + GATHERING;
                if let Some(show) = &controls.progress {
                    show(self.leases.share_done());
                }
            }
            if self.commit.is_none() && exhausted {
                return Ok(State::Finished);
            }
            let hurries = controls.is_hurried && self.ending_since.is_some();
            if self.commit.is_none() && (hurries || self.has_heard_everyone_out()) {
                return Ok(self.state);
            }
            if self
                .ending_since
                .is_some_and(|since| self.now > since + LAST_COMMIT)
            {
                drop(batches);
                return self.abandon_commit().map(|()| self.state);
            }
            self.serve_parked();
            let was_held_up = held_up;
            held_up = self
                .commit
                .as_ref()
                .is_some_and(|commit| commit.obstacle.is_some());
            if let Some(lock) =
                lock.filter(|_| self.now >= next_publication || held_up != was_held_up)
            {
                lock.publish(self.status(State::Running), held_up);
                next_publication =
                    self.now + (self.now / 4).clamp(2 * TICK, Duration::from_secs(1));
            }
            if let Some(report) = controls.report.filter(|_| self.now >= next_report) {
                report(&self.status(State::Running));
                next_report = self.now + self.now.min(LONGEST_GAP);
            }
            for progress in self.take_commands() {
                self.follow_commit(progress)?;
            }
        }
    }

    /// A worker that waits for a commit may be unable to send heartbeats, and is not to blame for that.
    fn expire_leases(&mut self) {
        let receipts = self
            .commit
            .iter()
            .flat_map(|commit| &commit.receipts)
            .chain(&self.receipts);
        let waiting = receipts
            .filter(|receipt| !receipt.reply.is_closed())
            .map(|receipt| receipt.worker);
        self.leases.excuse(&waiting.collect(), self.now);
        for job in self.leases.expire(self.now) {
            self.put_aside(job, "every worker that took it was lost".into());
        }
        self.log_workers();
    }

    fn has_heard_everyone_out(&self) -> bool {
        // The workers of a requeued coordinator keep their results for the next one.
        let will_wait = self.state == State::Interrupted && !self.local;
        self.ending_since.is_some_and(|since| {
            will_wait || self.leases.connected().next().is_none() || self.now > since + LAST_RESULTS
        })
    }

    /// Hands what has gathered to the scribe, if that is free.
    fn start_commit(&mut self, batches: &Sender<Vec<Change>>) {
        if self.commit.is_some() {
            return;
        }
        let receipts = std::mem::take(&mut self.receipts);
        if self.changes.is_empty() {
            return acknowledge(receipts);
        }
        let _ = batches.send(std::mem::take(&mut self.changes));
        self.commit = Some(Commit {
            since: self.now,
            receipts,
            obstacle: None,
        });
    }

    fn follow_commit(&mut self, progress: Progress) -> Result<()> {
        let Some(mut commit) = self.commit.take() else {
            return Ok(());
        };
        match progress {
            Progress::HeldUp(error) => {
                let is_news = commit.obstacle.replace(error).is_none();
                self.commit = Some(commit);
                if is_news {
                    tracing::warn!("waiting for {}", self.waiting_for().unwrap_or_default());
                }
            }
            Progress::Committed => {
                if commit.obstacle.is_some() {
                    tracing::info!("the database is free again");
                }
                acknowledge(commit.receipts);
            }
            Progress::Failed(error) => return Err(error),
            Progress::Abandoned(changes) => {
                if let Some(obstacle) = commit.obstacle {
                    tracing::warn!(
                        "the last results are not stored, and will be computed again: {obstacle}"
                    );
                }
                self.changes.extend(changes);
            }
        }
        Ok(())
    }

    /// Waits for the scribe's last try, and takes back the results that are not stored.
    fn abandon_commit(&mut self) -> Result<()> {
        while self.commit.is_some() {
            for progress in self.take_commands() {
                self.follow_commit(progress)?;
            }
        }
        for change in std::mem::take(&mut self.changes) {
            if let Change::Result { job, .. } = change
                && let Some(job) = self.place(job)
            {
                self.leases.forget(job);
            }
        }
        Ok(())
    }

    /// Answers `status` and `stop` while this thread does other work. Workers' calls wait until it is done.
    pub fn while_answering<T>(&mut self, status: &Status, work: impl FnOnce(&Ledger) -> T) -> T {
        struct Finished<'a>(&'a Sender<Command>);
        impl Drop for Finished<'_> {
            fn drop(&mut self) {
                let _ = self.0.send(Command::Wake);
            }
        }
        let (inbox, commands) = (&mut self.inbox, &self.commands);
        let (value, stop_asked) = std::thread::scope(|scope| {
            let attendant = scope.spawn(move || {
                let (mut later, mut stop_asked) = (Vec::new(), false);
                for command in inbox.iter() {
                    match command {
                        Command::Wake => break,
                        Command::Status(reply) => drop(reply.send(Ok(status.clone()))),
                        Command::Stop(Some(reply)) => stop_asked |= reply.send(Ok(())).is_ok(),
                        other => later.push(other),
                    }
                }
                later
                    .into_iter()
                    .for_each(|command| drop(commands.send(command)));
                stop_asked
            });
            let finished = Finished(commands);
            let value = work(&self.ledger);
            drop(finished);
            (value, attendant.join().unwrap_or(false))
        });
        if stop_asked {
            self.end(State::Stopped);
        }
        value
    }

    /// Tells the workers that are still connected that the run is over. They cannot all read the access file.
    pub fn dismiss_workers(&mut self, state: State) {
        let start = Instant::now();
        self.state = state;
        (self.commit, self.receipts) = (None, Vec::new());
        loop {
            self.serve_parked();
            self.log_workers();
            if self.leases.connected().next().is_none() || start.elapsed() > LAST_WORD {
                return;
            }
            self.take_commands();
        }
    }

    /// What keeps the run from going on, if anything does.
    pub(super) fn waiting_for(&self) -> Option<String> {
        const SLOW: Duration = Duration::from_secs(2);
        match &self.commit {
            Some(Commit {
                obstacle: Some(Error::Busy { name }),
                ..
            }) => Some(format!(
                "another program, such as sqlite3, to end its transaction on the database {name}"
            )),
            Some(Commit {
                obstacle: Some(error),
                ..
            }) => Some(format!("a lock on the database: {error}")),
            Some(commit) if self.now > commit.since + SLOW => {
                Some("the disk, to finish a commit".into())
            }
            _ if self.ending_since.is_some() => {
                Some("the workers' last results, before it stops".into())
            }
            _ if !self.leases.is_over() && self.leases.connected().next().is_none() => {
                Some("a worker".into())
            }
            _ => None,
        }
    }
}

fn acknowledge(receipts: Vec<Receipt>) {
    for Receipt { reply, answer, .. } in receipts {
        let _ = reply.send(Ok(answer));
    }
}
