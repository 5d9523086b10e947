//! One connection to a coordinator: fetching and reporting, side by side.

use crate::desk::Desk;
use medial_proto::client::Client;
use medial_proto::{LeaseRequest, ReportRequest, RunState, Worker};
use std::cell::Cell;
use std::time::Duration;
use tokio::time::timeout;
use tonic::{Code, Status};

const HEARTBEAT: Duration = Duration::from_millis(500);
/// How long a worker that must leave waits for the jobs that have started.
const LAST_JOBS: Duration = Duration::from_millis(1500);

#[derive(Clone, Copy)]
pub(crate) enum Ending {
    /// Deliver what is done, and hand back the rest.
    Leave,
    /// Nobody wants anything more.
    Over,
}

pub(crate) struct Session<'a> {
    client: Client,
    me: Worker,
    desk: &'a Desk,
    answered: Cell<bool>,
}

/// Whether trying again is pointless. A stale token is no such case: its certificate fails first.
pub(crate) fn is_refusal(status: &Status) -> bool {
    use Code::{FailedPrecondition, InvalidArgument, OutOfRange, PermissionDenied, Unauthenticated, Unimplemented};
    [FailedPrecondition, InvalidArgument, OutOfRange, PermissionDenied, Unauthenticated, Unimplemented]
        .contains(&status.code())
}

fn ending(state: RunState) -> Option<Ending> {
    match state {
        RunState::Running => None,
        RunState::Stopped => Some(Ending::Leave),
        RunState::Over => Some(Ending::Over),
    }
}

impl<'a> Session<'a> {
    pub fn new(client: Client, me: Worker, desk: &'a Desk) -> Self {
        Self { client, me, desk, answered: Cell::new(false) }
    }

    pub fn was_answered(&self) -> bool {
        self.answered.get()
    }

    pub async fn run(&self) -> Result<Ending, Status> {
        // Results from an earlier connection go first, so that their jobs are not leased again.
        if let Some(ending) = self.report(false).await? {
            return Ok(ending);
        }
        tracing::info!("working as {} on {} threads", self.me.name, self.me.threads);
        tokio::select! {
            ending = self.keep_fetching() => ending,
            ending = self.keep_reporting() => ending,
        }
    }

    pub async fn leave(&self) -> Result<(), Status> {
        self.desk.abandon(|_| true);
        let _ = timeout(LAST_JOBS, self.desk.until_idle()).await;
        self.report(true).await.map(drop)
    }

    async fn keep_fetching(&self) -> Result<Ending, Status> {
        loop {
            self.desk.until_hungry().await;
            let reply = self.client.clone().lease(LeaseRequest { worker: Some(self.me.clone()) }).await?.into_inner();
            if let Some(ending) = ending(reply.state()) {
                return Ok(ending);
            }
            self.desk.take(reply.lease, reply.jobs);
        }
    }

    async fn keep_reporting(&self) -> Result<Ending, Status> {
        loop {
            let _ = timeout(HEARTBEAT, self.desk.until_a_lease_is_done()).await;
            if let Some(ending) = self.report(false).await? {
                return Ok(ending);
            }
        }
    }

    /// Delivers every result in hand.
    async fn report(&self, leaving: bool) -> Result<Option<Ending>, Status> {
        loop {
            let (results, holding, more) = self.desk.outbox();
            let count = results.len();
            let request = ReportRequest { worker: Some(self.me.clone()), results, holding, leaving: leaving && !more };
            match self.client.clone().report(request).await {
                // The access file now belongs to a run on another database.
                Err(status) if status.code() == Code::InvalidArgument && count > 0 => {
                    tracing::warn!("dropping {count} results: {}", status.message());
                    self.desk.settle(count, false);
                    self.desk.abandon(|_| true);
                }
                reply => {
                    let reply = reply?.into_inner();
                    self.answered.set(true);
                    self.desk.settle(count, true);
                    self.desk.abandon(|lease| reply.void.contains(&lease));
                    if !more {
                        return Ok(ending(reply.state()));
                    }
                }
            }
        }
    }
}
