//! Obeying commands, and answering requests for jobs.

use super::commit_thread::CommitEvent;
use super::{Command, Engine, Grant, Reply, TICK};
use crate::ids::WorkerId;
use crate::store::Ledger;
use medial_proto::{State, Status, Worker};
use std::sync::mpsc::{Receiver, Sender};
use std::time::Duration;

/// How long a request for jobs waits when there are none.
const LONGEST_WAIT: Duration = Duration::from_secs(1);
/// After so many commands the loop gets its turn, however many more there are.
const MOST_AT_ONCE: usize = 4096;

/// A request for jobs that has not been answered.
pub(super) struct LeaseCall {
    pub worker: WorkerId,
    reply: Reply<Grant>,
    since: Duration,
}

impl Engine {
    /// Waits a moment for commands and obeys them. Returns what the commit thread has said.
    pub(super) fn take_commands(&mut self) -> Vec<CommitEvent> {
        let mut commands = Vec::new();
        commands.extend(self.inbox.recv_timeout(TICK).ok());
        commands.extend(self.inbox.try_iter().take(MOST_AT_ONCE));
        let mut events = Vec::new();
        for command in commands {
            match command {
                Command::Lease(worker, reply) => self.take_lease_call(&worker, reply),
                Command::Report(worker, report, reply) => self.take_report(&worker, report, reply),
                Command::Status(reply) => {
                    // A run that is ending is shown as running until it has let go of its database.
                    let state = if self.is_over() {
                        self.state
                    } else {
                        State::Running
                    };
                    let _ = reply.send(Ok(self.status(state)));
                }
                Command::Stop(reply) => {
                    self.end(State::Stopped);
                    if let Some(reply) = reply {
                        let _ = reply.send(Ok(()));
                    }
                }
                Command::Ruling(result) => self.rule(result),
                Command::Commit(event) => events.push(event),
                Command::Wake => {}
            }
        }
        events
    }

    fn take_lease_call(&mut self, worker: &Worker, reply: Reply<Grant>) {
        match self.admit_to_lease(worker) {
            Ok(worker) => self.lease_calls.push(LeaseCall {
                worker,
                reply,
                since: self.now,
            }),
            Err(refusal) => {
                let _ = reply.send(Err(refusal));
            }
        }
    }

    /// Answers each request that can have jobs, or that has waited long enough for them.
    pub(super) fn answer_lease_calls(&mut self) {
        let is_running = self.state == State::Running;
        let workers_stay = is_running || self.workers_await_a_successor();
        for call in std::mem::take(&mut self.lease_calls) {
            let granted = if is_running && !call.reply.is_closed() {
                self.leases.grant(call.worker, self.now)
            } else {
                None
            };
            // An empty answer at once would only bring the next request at once.
            if granted.is_none() && workers_stay && self.now < call.since + LONGEST_WAIT {
                self.lease_calls.push(call);
                continue;
            }
            if self.is_over() {
                self.leases.leave(call.worker);
            }
            let (lease, jobs) = granted.unwrap_or_default();
            let grant = Grant {
                state: self.state,
                lease,
                jobs: jobs.into_iter().map(|job| self.task(job)).collect(),
            };
            let _ = call.reply.send(Ok(grant));
        }
    }

    /// Notes that a worker was heard, unless there is no room for it or it is barred.
    pub(super) fn admit(&mut self, worker: &Worker) -> Result<WorkerId, tonic::Status> {
        if let Some(limit) = self.limit
            && !self.has_room_for(worker, limit.workers())
        {
            if self.turned_away.is_none() {
                tracing::warn!(
                    "turning workers away: {limit}. \
                     Raise it, or use fewer workers with more threads"
                );
            }
            self.turned_away = Some(self.now);
            return Err(tonic::Status::resource_exhausted(limit.to_string()));
        }
        let id = self.roster.enrol(worker, &mut self.changes);
        if self.leases.is_caught(id) {
            return Err(tonic::Status::permission_denied(
                "this worker delivered a wrong result; check its machine and its build",
            ));
        }
        if !self.roster.has_just_left(id, self.now) {
            let format = worker.newest_format();
            self.leases.hear(id, worker.threads, format, self.now);
        }
        Ok(id)
    }

    /// An older worker is sent away once the jobs that it understands are done.
    fn admit_to_lease(&mut self, worker: &Worker) -> Result<WorkerId, tonic::Status> {
        let id = self.admit(worker)?;
        let format = worker.newest_format();
        let Some(needed) = self
            .leases
            .oldest_format_left()
            .filter(|&needed| needed > format)
        else {
            return Ok(id);
        };
        let feature = match needed {
            2 => "laws, racks and larger sizes",
            _ => "the racks that need not be medial",
        };
        self.leases.leave(id);
        let reason = format!(
            "the worker takes job format {format}, and the jobs that are left need job format \
             {needed}, which has {feature}; start a newer medial"
        );
        tracing::warn!("no work for {}: {reason}", worker.name);
        Err(tonic::Status::failed_precondition(reason))
    }

    fn has_room_for(&self, worker: &Worker, most: usize) -> bool {
        // Anyone may hear that the run is over. The second test only saves counting.
        if self.is_over() || self.leases.members().len() < most {
            return true;
        }
        let id = self.roster.id(&worker.name);
        let others = self.leases.connected().filter(|&(it, _)| Some(it) != id);
        others.count() < most
    }

    /// Does other work on this thread, while a second one answers `status` and `stop`. Workers'
    /// calls wait until it is done.
    pub fn while_answering<T>(&mut self, status: &Status, work: impl FnOnce(&Ledger) -> T) -> T {
        let inbox = &mut self.inbox;
        let commands = &self.commands;
        let mut was_stopped = false;
        let value = std::thread::scope(|scope| {
            let was_stopped = &mut was_stopped;
            scope.spawn(move || *was_stopped = answer_until_woken(inbox, commands, status));
            // The scope waits for that thread, so it must be woken even if the work panics.
            let _wake = WakeOnDrop(commands);
            work(self.jobs.ledger())
        });
        if was_stopped {
            self.end(State::Stopped);
        }
        value
    }
}

struct WakeOnDrop<'a>(&'a Sender<Command>);

impl Drop for WakeOnDrop<'_> {
    fn drop(&mut self) {
        let Self(commands) = self;
        let _ = commands.send(Command::Wake);
    }
}

/// Returns whether a stop was asked for. Other commands are put back at the end.
fn answer_until_woken(
    inbox: &Receiver<Command>,
    commands: &Sender<Command>,
    status: &Status,
) -> bool {
    let mut was_stopped = false;
    let mut postponed = Vec::new();
    for command in inbox {
        match command {
            Command::Wake => break,
            Command::Status(reply) => {
                let _ = reply.send(Ok(status.clone()));
            }
            Command::Stop(Some(reply)) => was_stopped |= reply.send(Ok(())).is_ok(),
            other => postponed.push(other),
        }
    }
    for command in postponed {
        let _ = commands.send(command);
    }
    was_stopped
}
