//! The engine's loop, from the first lease to the last commit.

use super::progress::Publisher;
use super::{Controls, Engine, TICK, commit_thread};
use crate::Result;
use crate::store::{Change, Patience, Store};
use medial_proto::State;
use std::sync::mpsc::{Sender, channel};
use std::time::{Duration, Instant};

/// How long results that nobody waits for may gather before a commit.
const GATHERING: Duration = Duration::from_millis(100);
/// A turn of the loop that took longer was held up, and the rest of its time does not count.
const LONGEST_TURN: Duration = TICK.saturating_mul(10);
/// Once a run is ending: how long workers get to deliver their last results.
const LAST_RESULTS: Duration = Duration::from_secs(4);
/// And how long until those must be stored.
const LAST_COMMIT: Duration = Duration::from_secs(5);
/// How long workers get to hear that the run is over.
const DISMISSAL: Duration = Duration::from_secs(1);

impl Engine {
    /// Serves workers until the run ends, and then until they have delivered what they hold.
    /// `Finished` means that every job is done or set aside.
    pub fn drive(&mut self, store: &mut Store, controls: &Controls) -> Result<State> {
        let publisher = Publisher::new(store.lock());
        let commands = self.commands();
        let (batches, to_commit) = channel();
        store.set_patience(Patience::Brief)?;
        let state = std::thread::scope(|scope| {
            scope.spawn(move || commit_thread::run(store, &to_commit, &commands));
            self.serve(batches, publisher, controls)
        })?;
        self.jobs.take_stamps(self.leases.slots());
        Ok(state)
    }

    /// Returning drops `batches`, which ends the commit thread.
    fn serve(
        &mut self,
        batches: Sender<Vec<Change>>,
        mut publisher: Publisher,
        controls: &Controls,
    ) -> Result<State> {
        let mut last_turn = Instant::now();
        let mut next_commit = Duration::ZERO;
        loop {
            let this_turn = Instant::now();
            self.now += (this_turn - last_turn).min(LONGEST_TURN);
            last_turn = this_turn;
            self.expire_leases();
            self.follow_stages();
            if let Some(state) = controls.interruption() {
                self.end(state);
            }

            let no_job_is_left = self.leases.is_over() && self.claims.is_empty();
            let is_ending = self.ending_since.is_some();
            let someone_waits = no_job_is_left || is_ending || !self.receipts.is_empty();
            if someone_waits || self.now >= next_commit {
                self.start_commit(&batches);
                next_commit = self.now + GATHERING;
                if let Some(show) = &controls.progress {
                    show(self.leases.share_done());
                }
            }

            // If a commit was called for just now and none is under way, everything is stored.
            if self.commit.is_none() {
                if no_job_is_left {
                    return Ok(State::Finished);
                }
                if is_ending && (controls.is_hurried || self.expects_no_more_results()) {
                    return Ok(self.state);
                }
            }
            if self.has_been_ending_for(LAST_COMMIT) {
                self.abandon_commit(batches)?;
                return Ok(self.state);
            }

            self.answer_lease_calls();
            publisher.publish_if_due(self, controls);
            for event in self.take_commands() {
                self.follow_commit(event)?;
            }
        }
    }

    fn expire_leases(&mut self) {
        // A worker that waits for a commit may be unable to send heartbeats, and is not to blame.
        self.leases.excuse(&self.waiting_workers(), self.now);
        for job in self.leases.expire(self.now) {
            self.put_aside(job, "every worker that took it was lost".into());
        }
        self.log_workers();
    }

    /// For a run that is ending.
    fn expects_no_more_results(&self) -> bool {
        self.workers_await_a_successor()
            || !self.leases.has_workers()
            || self.has_been_ending_for(LAST_RESULTS)
    }

    fn has_been_ending_for(&self, time: Duration) -> bool {
        self.ending_since.is_some_and(|it| self.now > it + time)
    }

    /// Tells the workers that are still connected that the run is over. They cannot all read the
    /// access file.
    pub fn dismiss_workers(&mut self, state: State) {
        self.state = state;
        assert!(self.is_over());
        // After a failure these results are not stored, and must never be acknowledged.
        self.commit = None;
        self.receipts.clear();
        let start = Instant::now();
        loop {
            self.answer_lease_calls();
            self.log_workers();
            if !self.leases.has_workers() || start.elapsed() > DISMISSAL {
                return;
            }
            self.take_commands();
        }
    }

    fn log_workers(&mut self) {
        if !self.local {
            self.roster.log_changes(&self.leases);
        }
    }
}
