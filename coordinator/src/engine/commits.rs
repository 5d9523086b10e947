//! The engine's side of a commit. A report is acknowledged only once its results are on the disk.
//!
//! One commit is under way at a time. What arrives meanwhile gathers, and shares the next one.

use super::commit_thread::CommitEvent;
use super::{Engine, Reply};
use crate::ids::WorkerId;
use crate::store::Change;
use crate::{Error, Result};
use medial_proto::ReportReply;
use std::collections::BTreeSet;
use std::mem::take;
use std::sync::mpsc::Sender;
use std::time::Duration;

/// A reply that may go out only when its results are durable.
pub(super) struct Receipt {
    pub worker: WorkerId,
    pub reply: Reply<ReportReply>,
    pub answer: ReportReply,
}

/// A commit that is under way.
pub(super) struct Commit {
    pub since: Duration,
    receipts: Vec<Receipt>,
    /// Why its last try failed.
    pub obstacle: Option<Error>,
}

impl Engine {
    /// Hands what has gathered to the commit thread, if that is free.
    pub(super) fn start_commit(&mut self, batches: &Sender<Vec<Change>>) {
        if self.commit.is_some() {
            return;
        }
        let receipts = take(&mut self.receipts);
        if self.changes.is_empty() {
            // Their results only repeat what is stored.
            acknowledge(receipts);
            return;
        }
        let _ = batches.send(take(&mut self.changes));
        self.commit = Some(Commit {
            since: self.now,
            receipts,
            obstacle: None,
        });
    }

    pub(super) fn follow_commit(&mut self, event: CommitEvent) -> Result<()> {
        let Some(mut commit) = self.commit.take() else {
            return Ok(());
        };
        match event {
            CommitEvent::HeldUp(error) => {
                let is_first = commit.obstacle.is_none();
                commit.obstacle = Some(error);
                self.commit = Some(commit);
                if is_first && let Some(awaited) = self.waiting_for() {
                    tracing::warn!("waiting for {awaited}");
                }
            }
            CommitEvent::Committed => {
                if commit.obstacle.is_some() {
                    tracing::info!("the database is free again");
                }
                acknowledge(commit.receipts);
            }
            CommitEvent::Failed(error) => return Err(error),
            CommitEvent::Abandoned(changes) => {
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

    /// Ends the commit thread after its last try, and takes back the results that are not stored.
    pub(super) fn abandon_commit(&mut self, batches: Sender<Vec<Change>>) -> Result<()> {
        drop(batches);
        while self.commit.is_some() {
            for event in self.take_commands() {
                self.follow_commit(event)?;
            }
        }
        for change in take(&mut self.changes) {
            if let Change::Result { job, .. } = change
                && let Some(job) = self.jobs.index(job)
            {
                self.leases.forget(job);
            }
        }
        Ok(())
    }

    /// Whether the commit under way waits for a lock on the database.
    pub(super) fn is_held_up(&self) -> bool {
        self.commit.as_ref().is_some_and(|it| it.obstacle.is_some())
    }

    /// The workers that are still there, and wait for a report to be acknowledged.
    pub(super) fn waiting_workers(&self) -> BTreeSet<WorkerId> {
        let under_way = self.commit.iter().flat_map(|commit| &commit.receipts);
        under_way
            .chain(&self.receipts)
            .filter(|receipt| !receipt.reply.is_closed())
            .map(|receipt| receipt.worker)
            .collect()
    }
}

fn acknowledge(receipts: Vec<Receipt>) {
    for receipt in receipts {
        let _ = receipt.reply.send(Ok(receipt.answer));
    }
}
