//! One connection to a coordinator. It makes the calls that the session asks for.

use crate::pool::JobPool;
use crate::session::{Action, Call, Session};
use medial_proto::client::Client;
use medial_proto::{LeaseId, LeaseReply, LeaseRequest, ReportReply, ReportRequest, State, Worker};
use std::pin::Pin;
use tokio::task::{JoinError, JoinSet};
use tokio::time::{Instant, sleep_until};
use tonic::{Code, Response, Status};

pub(crate) struct Link<'a> {
    client: Client,
    me: &'a Worker,
    pool: &'a JobPool,
    session: Session,
    calls: JoinSet<Reply>,
    /// Whether the coordinator has accepted a report.
    pub was_answered: bool,
}

enum Reply {
    Lease(Result<LeaseReply, Status>),
    Report(SentReport, Result<ReportReply, Status>),
}

/// What must be remembered of a report until its reply comes.
struct SentReport {
    call: Call,
    /// How many it carried.
    results: usize,
    /// Whether more were left over.
    backlog: bool,
}

/// Whether trying again is pointless. A stale token is no such case: its certificate fails first.
pub(crate) fn is_refusal(status: &Status) -> bool {
    matches!(
        status.code(),
        Code::FailedPrecondition
            | Code::InvalidArgument
            | Code::OutOfRange
            | Code::PermissionDenied
            | Code::Unauthenticated
            | Code::Unimplemented
    )
}

impl<'a> Link<'a> {
    pub fn new(client: Client, me: &'a Worker, pool: &'a JobPool) -> Self {
        Self {
            client,
            me,
            pool,
            session: Session::new(),
            calls: JoinSet::new(),
            was_answered: false,
        }
    }

    /// Works until the run ends or `quit` completes. An error means that the connection failed
    /// before either.
    pub async fn run(
        &mut self,
        mut quit: Pin<&mut impl Future<Output = ()>>,
    ) -> Result<(), Status> {
        let start = Instant::now();
        loop {
            match self.session.next(self.pool.load(), start.elapsed()) {
                Action::Make(Call::Fetch) => self.fetch(),
                Action::Make(call) => self.report(call),
                Action::DropEverything => {
                    // Dropping the set cancels its calls.
                    self.calls = JoinSet::new();
                    self.pool.abandon_all();
                }
                Action::Wait(until) => tokio::select! {
                    Some(reply) = self.calls.join_next() => match self.take_reply(reply) {
                        Err(_) if self.session.is_leaving() => break,
                        outcome => outcome?,
                    },
                    // Once it has completed the session is leaving, so it is not polled again.
                    () = &mut quit, if !self.session.is_leaving() => self.session.leave(),
                    () = self.pool.until_changed() => {}
                    () = sleep_until(start + until) => {}
                },
                Action::End => return Ok(()),
                Action::GiveUp => break,
            }
        }
        tracing::warn!("the last results were not acknowledged; others will compute them");
        Ok(())
    }

    fn fetch(&mut self) {
        let mut client = self.client.clone();
        let worker = Some(self.me.clone());
        self.calls.spawn(async move {
            let reply = client.lease(LeaseRequest { worker }).await;
            Reply::Lease(reply.map(Response::into_inner))
        });
    }

    fn report(&mut self, call: Call) {
        let report = match call {
            Call::Beat => self.pool.heartbeat(),
            _ => self.pool.delivery(),
        };
        let sent = SentReport {
            call,
            results: report.results.len(),
            backlog: report.backlog,
        };
        let request = ReportRequest {
            worker: Some(self.me.clone()),
            results: report.results,
            holding: report.holding.iter().map(|&LeaseId(id)| id).collect(),
            // The leases go back only with the last of the results.
            leaving: call == Call::HandBack && !report.backlog,
        };
        let mut client = self.client.clone();
        self.calls.spawn(async move {
            let reply = client.report(request).await;
            Reply::Report(sent, reply.map(Response::into_inner))
        });
    }

    fn take_reply(&mut self, reply: Result<Reply, JoinError>) -> Result<(), Status> {
        match reply.map_err(|error| Status::internal(error.to_string()))? {
            Reply::Lease(Ok(reply)) => {
                self.session
                    .answered(Call::Fetch, reply.state().into(), false);
                self.pool.add(LeaseId(reply.lease), reply.jobs);
            }
            Reply::Report(sent, Ok(reply)) => self.take_acknowledgement(&sent, &reply),
            // The access file now belongs to a run on another database.
            Reply::Report(sent, Err(status))
                if sent.results > 0 && status.code() == Code::InvalidArgument =>
            {
                tracing::warn!("dropping {} results: {}", sent.results, status.message());
                self.pool.discard(sent.results);
                self.pool.abandon_all();
                // More such results may be left, so the next report follows at once.
                self.session.answered(sent.call, State::Running, true);
            }
            Reply::Lease(Err(status)) | Reply::Report(_, Err(status)) => return Err(status),
        }
        Ok(())
    }

    fn take_acknowledgement(&mut self, sent: &SentReport, reply: &ReportReply) {
        if !self.was_answered {
            tracing::info!("working as {} on {} threads", self.me.name, self.me.threads);
            self.was_answered = true;
        }
        self.pool.acknowledge(sent.results);
        for &lease in &reply.void {
            self.pool.abandon(LeaseId(lease));
        }
        self.session
            .answered(sent.call, reply.state().into(), sent.backlog);
    }
}
