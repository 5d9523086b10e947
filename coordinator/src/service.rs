//! The gRPC methods: they check their input, and pass it to the engine.

use crate::engine::{Command, Grant, Reply};
use medial_core::jobs::JOB_FORMAT;
use medial_proto::coordinator_server::Coordinator;
use medial_proto::{
    Job, LeaseId, LeaseReply, LeaseRequest, PROTOCOL_VERSION, ReportReply, ReportRequest, RunState,
    StatusRequest, StopReply, StopRequest, Worker,
};
use std::sync::mpsc::Sender;
use subtle::ConstantTimeEq;
use tokio::sync::oneshot;
use tonic::{Request, Response, Status};

const MOST_THREADS: u32 = 65_536;
const LONGEST_NAME: usize = 128;

pub(crate) struct Service {
    engine: Sender<Command>,
}

impl Service {
    pub fn new(engine: Sender<Command>) -> Self {
        Self { engine }
    }

    /// Sends a command to the engine, and waits for its reply.
    async fn ask<T>(&self, command: impl FnOnce(Reply<T>) -> Command) -> Result<T, Status> {
        let (reply, answer) = oneshot::channel();
        // If the engine has gone, `reply` is dropped with the command.
        let _ = self.engine.send(command(reply));
        match answer.await {
            Ok(answer) => answer,
            Err(_) => Err(Status::unavailable("the coordinator is shutting down")),
        }
    }
}

/// Runs before a request's body is read. The comparison takes the same time wherever they differ.
pub(crate) fn check_token(expected: &str, request: Request<()>) -> Result<Request<()>, Status> {
    let given = request
        .metadata()
        .get("authorization")
        .and_then(|value| value.as_bytes().strip_prefix(b"Bearer "));
    match given {
        Some(given) if given.ct_eq(expected.as_bytes()).into() => Ok(request),
        _ => Err(Status::unauthenticated(
            "the token is missing or wrong; use this run's access file",
        )),
    }
}

fn check_worker(worker: Option<Worker>) -> Result<Worker, Status> {
    let worker = worker.ok_or_else(|| Status::invalid_argument("the request names no worker"))?;
    let Worker {
        protocol_version,
        job_format,
        ..
    } = worker;
    if protocol_version != PROTOCOL_VERSION || !(1..=JOB_FORMAT).contains(&job_format) {
        let message = format!(
            "the worker has protocol {protocol_version} and job format {job_format}, \
             and the coordinator has protocol {PROTOCOL_VERSION} \
             and job formats 1 to {JOB_FORMAT}"
        );
        tracing::warn!("refusing a worker: {message}");
        return Err(Status::failed_precondition(message));
    }
    let is_well_formed = is_name(&worker.name)
        && is_name(&worker.program_version)
        && (1..=MOST_THREADS).contains(&worker.threads);
    if !is_well_formed {
        return Err(Status::invalid_argument(
            "the worker's name, version or number of threads is malformed",
        ));
    }
    Ok(worker)
}

/// Names go into logs and onto terminals, so they have no space or control character.
fn is_name(text: &str) -> bool {
    (1..=LONGEST_NAME).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_graphic())
}

fn with_representatives(grant: Grant) -> medial_core::Result<LeaseReply> {
    let mut jobs = Vec::with_capacity(grant.jobs.len());
    for task in grant.jobs {
        let mut job = Job::new(task.id, task.fingerprint, &task.job);
        job.representatives = task.bytes()?;
        jobs.push(job);
    }
    let LeaseId(lease) = grant.lease;
    Ok(LeaseReply {
        state: RunState::from(grant.state).into(),
        lease,
        jobs,
    })
}

fn internal(error: impl ToString) -> Status {
    Status::internal(error.to_string())
}

#[tonic::async_trait]
impl Coordinator for Service {
    async fn lease(&self, request: Request<LeaseRequest>) -> Result<Response<LeaseReply>, Status> {
        let worker = check_worker(request.into_inner().worker)?;
        let grant = self.ask(|reply| Command::Lease(worker, reply)).await?;
        // Listing the representatives takes too long for the engine, or for a thread of the server.
        let listed = tokio::task::spawn_blocking(|| with_representatives(grant)).await;
        let reply = listed.map_err(internal)?.map_err(internal)?;
        Ok(Response::new(reply))
    }

    async fn report(
        &self,
        request: Request<ReportRequest>,
    ) -> Result<Response<ReportReply>, Status> {
        let mut report = request.into_inner();
        let worker = check_worker(report.worker.take())?;
        self.ask(|reply| Command::Report(worker, report, Some(reply)))
            .await
            .map(Response::new)
    }

    async fn get_status(
        &self,
        _: Request<StatusRequest>,
    ) -> Result<Response<medial_proto::Status>, Status> {
        self.ask(Command::Status).await.map(Response::new)
    }

    async fn stop(&self, _: Request<StopRequest>) -> Result<Response<StopReply>, Status> {
        self.ask(|reply| Command::Stop(Some(reply)))
            .await
            .map(|()| Response::new(StopReply {}))
    }
}
