//! Choosing a worker's next batch.

use super::{ISOLATED, Lease, Leases, Slot};
use crate::ids::{JobIndex, WorkerId};
use medial_proto::{LeaseId, WorkerState};
use std::collections::VecDeque;
use std::time::Duration;

/// Estimated CPU nanoseconds in a batch, for each thread.
const LEAST_BATCH_COST: u64 = 3_000_000;
const LARGEST_BATCH_COST: u64 = 200_000_000;
/// Within those bounds, what is left makes so many batches for each thread. So batches shrink
/// towards the end, and the workers end together.
const BATCHES_LEFT: u64 = 4;
/// The most jobs in a batch, by how often one of them was lost. Small batches narrow down a job
/// that kills its worker.
const MOST_JOBS: [usize; ISOLATED as usize + 1] = [1024, 16, 1];
/// With the last job's, at up to 126 bytes each, so many representatives fit in a reply.
const MOST_REPRESENTATIVES: u32 = 100_000;
/// A lease is overdue after so many times its estimate, and the grace.
const SLACK: u64 = 4;
const GRACE: Duration = Duration::from_secs(1);
/// An overdue job goes to more workers, up to this many at a time.
const MOST_HOLDERS: u8 = 3;

/// Where a batch comes from.
#[derive(Clone, Copy)]
pub(super) enum Source {
    /// The jobs without a result that were lost so many times.
    Lost(u8),
    /// The results of this worker that await a second computation.
    AuditOf(WorkerId),
}

/// The worker that asks.
#[derive(Clone, Copy)]
struct Applicant {
    id: WorkerId,
    threads: u64,
    /// The newest job format that it takes.
    format: u32,
    /// Whether it holds no lease.
    is_idle: bool,
}

impl Leases {
    /// A new lease and its jobs, if there is anything for this worker to do.
    pub fn grant(&mut self, worker: WorkerId, now: Duration) -> Option<(LeaseId, Vec<JobIndex>)> {
        let applicant = self.applicant(worker)?;
        let jobs = match self.take_queued(applicant) {
            Some(jobs) => jobs,
            None if applicant.is_idle => self.share_overdue(applicant, now)?,
            None => return None,
        };
        let is_one_isolated_job = matches!(jobs[..], [job] if self.slots[job].is_isolated());
        let lease = Lease {
            worker,
            jobs: jobs.iter().copied().collect(),
            isolated: applicant.is_idle && is_one_isolated_job,
            due: now + self.time_allowed(&jobs, applicant.threads),
            renewed: now,
        };
        self.last_lease = LeaseId(self.last_lease.0 + 1);
        self.leases.insert(self.last_lease, lease);
        Some((self.last_lease, jobs))
    }

    /// `None` if the worker may have nothing now.
    fn applicant(&self, worker: WorkerId) -> Option<Applicant> {
        let member = self.members.get(&worker)?;
        let own_leases = || self.leases.values().filter(|lease| lease.worker == worker);
        let has_isolated_job = own_leases().any(|lease| lease.isolated);
        if member.state != WorkerState::Connected || has_isolated_job || self.is_over() {
            return None;
        }
        Some(Applicant {
            id: worker,
            threads: member.threads.max(1).into(),
            format: member.format,
            is_idle: own_leases().next().is_none(),
        })
    }

    /// A batch from the first queue that has one.
    fn take_queued(&mut self, applicant: Applicant) -> Option<Vec<JobIndex>> {
        let all_threads: u64 = self
            .connected()
            .map(|(_, member)| u64::from(member.threads.max(1)))
            .sum();
        let share = self.pending_cost / (BATCHES_LEFT * all_threads);
        let budget = applicant.threads * share.clamp(LEAST_BATCH_COST, LARGEST_BATCH_COST);
        let sources = self.sources(applicant);
        // Within a rank the newest format goes first, which leaves older workers something to do.
        let mut formats: Vec<usize> = (0..applicant.format as usize).rev().collect();
        formats.sort_by_key(|&format_index| self.least_rank(&sources, format_index));
        for format_index in formats {
            for &source in &sources {
                let mut queue = std::mem::take(self.queue(source, format_index));
                let jobs = self.fill_batch(&mut queue, source, budget, applicant.is_idle);
                *self.queue(source, format_index) = queue;
                if !jobs.is_empty() {
                    return Some(jobs);
                }
            }
        }
        None
    }

    /// Among the jobs of a format that these sources have.
    fn least_rank(&mut self, sources: &[Source], format_index: usize) -> u16 {
        let mut least = u16::MAX;
        for &source in sources {
            if let Some(&job) = self.queue(source, format_index).front() {
                least = least.min(self.slots[job].rank);
            }
        }
        least
    }

    /// Where this worker may take jobs from, the most urgent first.
    fn sources(&self, applicant: Applicant) -> Vec<Source> {
        let mut sources = Vec::new();
        // The sooner a wrong worker is caught, the less of its work is done again.
        for (&author, member) in &self.members {
            if author != applicant.id && member.audits.iter().any(|queue| !queue.is_empty()) {
                sources.push(Source::AuditOf(author));
            }
        }
        sources.extend([Source::Lost(1), Source::Lost(0)]);
        if applicant.is_idle {
            sources.push(Source::Lost(ISOLATED));
        }
        // A worker audits itself only if there is no other.
        if self.connected().all(|(id, _)| id == applicant.id) {
            sources.push(Source::AuditOf(applicant.id));
        }
        sources
    }

    pub(super) fn queue(&mut self, source: Source, format_index: usize) -> &mut VecDeque<JobIndex> {
        match source {
            Source::Lost(times) => &mut self.queues[usize::from(times)][format_index],
            Source::AuditOf(author) => &mut self.member(author).audits[format_index],
        }
    }

    /// Takes jobs from the front of the source's queue until they reach the budget of cost.
    fn fill_batch(
        &mut self,
        queue: &mut VecDeque<JobIndex>,
        source: Source,
        budget: u64,
        is_idle: bool,
    ) -> Vec<JobIndex> {
        let author = match source {
            Source::AuditOf(author) => Some(author),
            Source::Lost(_) => None,
        };
        let mut jobs = Vec::new();
        let mut most_jobs = MOST_JOBS[0];
        let mut cost = 0;
        let mut representatives = 0;
        let mut rank = None;
        while jobs.len() < most_jobs && cost < budget && representatives < MOST_REPRESENTATIVES {
            let Some(&job) = queue.front() else { break };
            let slot = &mut self.slots[job];
            let is_stale = !slot.needs_worker() || slot.stamp.map(|it| it.worker) != author;
            if is_stale {
                queue.pop_front();
                continue;
            }
            let would_be_alone = is_idle && jobs.is_empty();
            if slot.is_isolated() && !would_be_alone {
                break;
            }
            // The results of a small size must not wait for a long job in their batch.
            if *rank.get_or_insert(slot.rank) != slot.rank {
                break;
            }
            queue.pop_front();
            slot.holders = 1;
            most_jobs = most_jobs.min(MOST_JOBS[usize::from(slot.losses)]);
            cost += slot.cost;
            representatives += slot.representatives;
            jobs.push(job);
        }
        jobs
    }

    /// Gives an idle worker the jobs of the most overdue lease too, so that a slow worker does not
    /// hold up the end.
    fn share_overdue(&mut self, applicant: Applicant, now: Duration) -> Option<Vec<JobIndex>> {
        let shareable = |lease: &Lease| -> Vec<JobIndex> {
            let is_long_overdue = now >= lease.due.saturating_add(self.timeout);
            let jobs = lease.jobs.iter().copied();
            jobs.filter(|&job| may_share(&self.slots[job], applicant, is_long_overdue))
                .collect()
        };
        let (&id, lease) = self
            .leases
            .iter()
            .filter(|(_, lease)| lease.due < now && !shareable(lease).is_empty())
            .min_by_key(|(_, lease)| lease.due)?;
        let mut jobs = shareable(lease);
        if jobs.iter().any(|&job| self.slots[job].is_isolated()) {
            jobs.truncate(1);
        }
        for &job in &jobs {
            self.slots[job].holders += 1;
        }
        // The new holder gets its turn before a third is tried.
        let due = now + self.time_allowed(&jobs, 1);
        self.leases.get_mut(&id)?.due = due;
        Some(jobs)
    }

    /// How long so many threads may take over these jobs before they are overdue.
    fn time_allowed(&self, jobs: &[JobIndex], threads: u64) -> Duration {
        assert!(!jobs.is_empty());
        let cost: u64 = jobs.iter().map(|&job| self.slots[job].cost).sum();
        let busy_threads = threads.min(jobs.len() as u64);
        GRACE + Duration::from_nanos(SLACK * cost / busy_threads)
    }
}

/// Whether a job of an overdue lease may go to this worker too.
fn may_share(slot: &Slot, applicant: Applicant, is_long_overdue: bool) -> bool {
    // A job that was lost before may be killing its workers, and an audit is worth less from the
    // result's own author. So these wait for as long as a lease takes to expire.
    let is_own_audit = slot.stamp.is_some_and(|it| it.worker == applicant.id);
    let must_wait = (is_own_audit || slot.losses > 0) && !is_long_overdue;
    slot.is_open() && slot.format <= applicant.format && slot.holders < MOST_HOLDERS && !must_wait
}
