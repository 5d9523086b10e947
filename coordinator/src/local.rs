//! The workers of `count`: rayon threads that talk to the engine directly.

use crate::engine::{Command, Grant, Task};
use crate::{Error, Result};
use medial_proto::{ReportRequest, State, Worker};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::Sender;
use tokio::sync::oneshot;

/// The threads end when the engine does.
pub(crate) fn start(
    threads: usize,
    commands: &Sender<Command>,
    signal: &Arc<AtomicUsize>,
) -> Result<rayon::ThreadPool> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let pool = pool.map_err(|error| Error::Failed(format!("cannot start threads: {error}")))?;
    let (process, commands, signal) =
        (medial_worker::identity(1), commands.clone(), signal.clone());
    pool.spawn_broadcast(move |thread| {
        let me = Worker {
            name: format!("{}/{}", process.name, thread.index()),
            ..process.clone()
        };
        work(&me, &commands, &signal);
    });
    Ok(pool)
}

fn work(me: &Worker, commands: &Sender<Command>, signal: &AtomicUsize) -> Option<()> {
    let mut results = Vec::new();
    loop {
        let (reply, granted) = oneshot::channel();
        let report = |results, leaving| {
            Command::Report(
                me.clone(),
                ReportRequest {
                    results,
                    leaving,
                    ..Default::default()
                },
                None,
            )
        };
        if signal.load(Ordering::Relaxed) != 0 {
            return commands.send(report(results, true)).ok();
        }
        // Asking first gets the next batch before the commit of the last.
        commands.send(Command::Lease(me.clone(), reply)).ok()?;
        commands.send(report(results, false)).ok()?;
        let Grant { state, lease, jobs } = granted.blocking_recv().ok()?.ok()?;
        if state != State::Running {
            return commands.send(report(Vec::new(), true)).ok();
        }
        let wanted = jobs
            .iter()
            .take_while(|_| signal.load(Ordering::Relaxed) == 0);
        results = wanted.map(|task: &Task| task.run(lease)).collect();
    }
}
