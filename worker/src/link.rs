//! One connection to a coordinator. It makes the calls that the session asks for.

use crate::desk::{Desk, Parcel};
use crate::session::{Action, Call, Session};
use medial_proto::client::Client;
use medial_proto::{LeaseId, LeaseReply, LeaseRequest, ReportReply, ReportRequest, State, Worker};
use std::pin::Pin;
use tokio::task::JoinSet;
use tokio::time::{Instant, sleep_until};
use tonic::{Code, Response, Status};

pub(crate) struct Link<'a> {
    client: Client,
    me: &'a Worker,
    desk: &'a Desk,
    session: Session,
    calls: JoinSet<Reply>,
    pub was_answered: bool,
}

enum Reply {
    Lease(Result<LeaseReply, Status>),
    Report {
        call: Call,
        results: usize,
        backlog: bool,
        reply: Result<ReportReply, Status>,
    },
}

/// Whether trying again is pointless. A stale token is no such case: its certificate fails first.
pub(crate) fn is_refusal(status: &Status) -> bool {
    use Code::{
        FailedPrecondition, InvalidArgument, OutOfRange, PermissionDenied, Unauthenticated,
        Unimplemented,
    };
    [
        FailedPrecondition,
        InvalidArgument,
        OutOfRange,
        PermissionDenied,
        Unauthenticated,
        Unimplemented,
    ]
    .contains(&status.code())
}

impl<'a> Link<'a> {
    pub fn new(client: Client, me: &'a Worker, desk: &'a Desk) -> Self {
        Self {
            client,
            me,
            desk,
            session: Session::new(),
            calls: JoinSet::new(),
            was_answered: false,
        }
    }

    /// Works until the run ends or `quit` completes. An error means that the connection failed before either.
    pub async fn run(
        &mut self,
        mut quit: Pin<&mut impl Future<Output = ()>>,
    ) -> Result<(), Status> {
        let start = Instant::now();
        loop {
            match self.session.next(self.desk.load(), start.elapsed()) {
                Action::Make(call) => self.make(call),
                Action::DropEverything => {
                    self.calls = JoinSet::new();
                    self.desk.abandon(|_| true);
                }
                Action::Wait(until) => tokio::select! {
                    Some(reply) = self.calls.join_next() => {
                        let reply = reply.map_err(|error| Status::internal(error.to_string()));
                        match reply.and_then(|reply| self.take(reply)) {
                            Err(_) if self.session.is_leaving() => break,
                            outcome => outcome?,
                        }
                    }
                    () = &mut quit, if !self.session.is_leaving() => self.session.leave(),
                    () = self.desk.until_changed() => {}
                    () = sleep_until(start + until) => {}
                },
                Action::End => return Ok(()),
                Action::GiveUp => break,
            }
        }
        tracing::warn!("the last results were not acknowledged; others will compute them");
        Ok(())
    }

    fn make(&mut self, call: Call) {
        let (mut client, worker) = (self.client.clone(), Some(self.me.clone()));
        if call == Call::Fetch {
            let request = LeaseRequest { worker };
            self.calls.spawn(async move {
                Reply::Lease(client.lease(request).await.map(Response::into_inner))
            });
            return;
        }
        let Parcel {
            results,
            holding,
            backlog,
        } = if call == Call::Beat {
            self.desk.heartbeat()
        } else {
            self.desk.parcel()
        };
        let (count, holding) = (
            results.len(),
            holding.into_iter().map(|lease| lease.0).collect(),
        );
        let request = ReportRequest {
            worker,
            results,
            holding,
            leaving: call == Call::HandBack && !backlog,
        };
        self.calls.spawn(async move {
            Reply::Report {
                call,
                results: count,
                backlog,
                reply: client.report(request).await.map(Response::into_inner),
            }
        });
    }

    fn take(&mut self, reply: Reply) -> Result<(), Status> {
        match reply {
            Reply::Lease(reply) => {
                let reply = reply?;
                self.session
                    .answered(Call::Fetch, reply.state().into(), false);
                self.desk.take(LeaseId(reply.lease), reply.jobs);
            }
            // The access file now belongs to a run on another database.
            Reply::Report {
                call,
                results: results @ 1..,
                reply: Err(status),
                ..
            } if status.code() == Code::InvalidArgument => {
                tracing::warn!("dropping {results} results: {}", status.message());
                self.desk.settle(results, false);
                self.desk.abandon(|_| true);
                self.session.answered(call, State::Running, true);
            }
            Reply::Report {
                call,
                results,
                backlog,
                reply,
            } => {
                let reply = reply?;
                if !std::mem::replace(&mut self.was_answered, true) {
                    tracing::info!("working as {} on {} threads", self.me.name, self.me.threads);
                }
                self.desk.settle(results, true);
                self.desk.abandon(|lease| reply.void.contains(&lease.0));
                self.session.answered(call, reply.state().into(), backlog);
            }
        }
        Ok(())
    }
}
