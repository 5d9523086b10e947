//! The workers of `count`: rayon threads that talk to the engine directly.

use crate::engine::Command;
use crate::{Error, Result};
use medial_proto::{JobResult, ReportRequest, State, Worker};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::Sender;
use tokio::sync::oneshot;

/// Starts a worker on each of so many threads. They end when the engine does.
pub(crate) fn start(
    threads: usize,
    commands: &Sender<Command>,
    signal: &Arc<AtomicUsize>,
) -> Result<rayon::ThreadPool> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .map_err(|error| Error::Failed(format!("cannot start threads: {error}")))?;
    let process = medial_worker::identity(1);
    let commands = commands.clone();
    let signal = signal.clone();
    pool.spawn_broadcast(move |thread| {
        let me = Worker {
            name: format!("{}/{}", process.name, thread.index()),
            ..process.clone()
        };
        work(&me, &commands, &signal);
    });
    Ok(pool)
}

/// Computes batches until the run ends. A send fails only once the engine has gone, and then the
/// next grant fails too.
fn work(me: &Worker, commands: &Sender<Command>, signal: &AtomicUsize) {
    let is_interrupted = || signal.load(Ordering::Relaxed) != 0;
    let report = |request: ReportRequest| {
        let _ = commands.send(Command::Report(me.clone(), request, None));
    };
    let mut results: Vec<JobResult> = Vec::new();
    while !is_interrupted() {
        // Asking first gets the next batch before the commit of the last.
        let (reply, granted) = oneshot::channel();
        let _ = commands.send(Command::Lease(me.clone(), reply));
        report(ReportRequest {
            results: std::mem::take(&mut results),
            ..ReportRequest::default()
        });
        let Ok(Ok(grant)) = granted.blocking_recv() else {
            return;
        };
        if grant.state != State::Running {
            break;
        }
        for task in grant.jobs.iter().take_while(|_| !is_interrupted()) {
            results.push(task.run(grant.lease));
        }
    }
    report(ReportRequest {
        results,
        leaving: true,
        ..ReportRequest::default()
    });
}
