//! Choosing a worker's next batch.

use super::{ISOLATED, Lease, Leases, Presence};
use crate::ids::{Place, WorkerId};
use medial_proto::LeaseId;
use std::collections::VecDeque;
use std::time::Duration;

/// Estimated CPU nanoseconds in a batch, for each thread. Batches shrink towards the end, so that workers end together.
const BATCH_COST: std::ops::RangeInclusive<u64> = 3_000_000..=200_000_000;
const MOST_JOBS: usize = 1024;
/// Jobs that were lost once go in small batches, which narrows down one that kills its worker.
const MOST_SUSPECTS: usize = 16;
/// Representatives in a batch. With the last job's, at up to 126 bytes each, they fit in a reply.
const MOST_LOAD: u32 = 100_000;
/// An overdue job goes to more workers, up to this many at a time.
const MOST_HOLDERS: u8 = 3;
const GRACE: Duration = Duration::from_secs(1);

/// Where a batch comes from.
#[derive(Clone, Copy)]
enum Source {
    Lost(usize),
    AuditOf(WorkerId),
}

impl Leases {
    /// A new lease and its jobs, if there is anything for this worker to do.
    pub fn grant(&mut self, worker: WorkerId, now: Duration) -> Option<(LeaseId, Vec<Place>)> {
        let own = || self.leases.values().filter(|lease| lease.worker == worker);
        let member = self
            .members
            .get(&worker)
            .filter(|member| member.presence == Presence::Connected)?;
        if self.is_over() || own().any(|lease| lease.isolated) {
            return None;
        }
        let (idle, threads) = (own().next().is_none(), u64::from(member.threads.max(1)));
        let all_threads: u64 = self
            .connected()
            .map(|(_, member)| u64::from(member.threads.max(1)))
            .sum();
        let budget = threads
            * (self.pending_cost / (4 * all_threads)).clamp(*BATCH_COST.start(), *BATCH_COST.end());

        let authors = self.members.iter().filter(|&(&id, member)| {
            id != worker && member.audits.iter().any(|queue| !queue.is_empty())
        });
        let mut sources: Vec<Source> = authors.map(|(&id, _)| Source::AuditOf(id)).collect();
        sources.extend([Source::Lost(1), Source::Lost(0)]);
        sources.extend(idle.then_some(Source::Lost(ISOLATED.into())));
        sources.extend(
            self.connected()
                .all(|(id, _)| id == worker)
                .then_some(Source::AuditOf(worker)),
        );
        // The newest format goes first, which leaves older workers something to do.
        let format = member.format;
        let queues = (0..format as usize)
            .rev()
            .flat_map(|lane| sources.iter().map(move |&source| (source, lane)));
        let mut jobs = queues
            .map(|(source, lane)| self.take(source, lane, budget, idle))
            .find(|jobs| !jobs.is_empty());
        if jobs.is_none() && idle {
            jobs = self.share_overdue(worker, format, now);
        }

        let jobs = jobs?;
        let cost: u64 = jobs.iter().map(|&job| self.slots[job].cost).sum();
        let due = now + GRACE + Duration::from_nanos(4 * cost / threads.min(jobs.len() as u64));
        let isolated = idle && jobs.len() == 1 && self.slots[jobs[0]].losses == ISOLATED;
        self.next_lease.0 += 1;
        self.leases.insert(
            self.next_lease,
            Lease {
                worker,
                jobs: jobs.iter().copied().collect(),
                isolated,
                due,
                renewed: now,
            },
        );
        Some((self.next_lease, jobs))
    }

    fn take(&mut self, source: Source, lane: usize, budget: u64, idle: bool) -> Vec<Place> {
        let mut queue = std::mem::take(self.queue(source, lane));
        let author = if let Source::AuditOf(author) = source {
            Some(author)
        } else {
            None
        };
        let (mut jobs, mut cost, mut load, mut most) = (Vec::new(), 0, 0, MOST_JOBS);
        while let Some(&job) = queue
            .front()
            .filter(|_| jobs.len() < most && cost < budget && load < MOST_LOAD)
        {
            let slot = &mut self.slots[job];
            if slot.is_open() && slot.holders == 0 && slot.stamp.map(|stamp| stamp.worker) == author
            {
                if slot.losses == ISOLATED && !(idle && jobs.is_empty()) {
                    break;
                }
                most = most.min([MOST_JOBS, MOST_SUSPECTS, 1][usize::from(slot.losses)]);
                (slot.holders, cost, load) = (1, cost + slot.cost, load + slot.load);
                jobs.push(job);
            }
            queue.pop_front();
        }
        *self.queue(source, lane) = queue;
        jobs
    }

    fn queue(&mut self, source: Source, lane: usize) -> &mut VecDeque<Place> {
        match source {
            Source::Lost(times) => &mut self.queues[times][lane],
            Source::AuditOf(author) => &mut self.member(author).audits[lane],
        }
    }

    /// Gives an idle worker the jobs of the most overdue lease too, so that a slow worker does not hold up the end.
    fn share_overdue(
        &mut self,
        worker: WorkerId,
        format: u32,
        now: Duration,
    ) -> Option<Vec<Place>> {
        let shareable = |lease: &Lease| {
            let may_share = |&job: &Place| {
                let slot = &self.slots[job];
                let own_audit = slot.stamp.is_some_and(|stamp| stamp.worker == worker);
                // A job that was lost before may be killing its workers, so it waits for its lease to expire.
                let must_wait =
                    (own_audit || slot.losses > 0) && now < lease.due.saturating_add(self.timeout);
                slot.is_open() && slot.format <= format && slot.holders < MOST_HOLDERS && !must_wait
            };
            lease
                .jobs
                .iter()
                .copied()
                .filter(may_share)
                .collect::<Vec<Place>>()
        };
        let overdue = self
            .leases
            .iter()
            .filter(|(_, lease)| lease.due < now)
            .map(|(&id, lease)| (lease.due, id, shareable(lease)));
        let (_, id, mut jobs) = overdue.filter(|(_, _, jobs)| !jobs.is_empty()).min()?;
        if jobs.iter().any(|&job| self.slots[job].losses == ISOLATED) {
            jobs.truncate(1);
        }
        jobs.iter().for_each(|&job| self.slots[job].holders += 1);
        // The new holder gets its turn before a third is tried.
        let cost: u64 = jobs.iter().map(|&job| self.slots[job].cost).sum();
        self.leases.get_mut(&id)?.due = now + GRACE + Duration::from_nanos(4 * cost);
        Some(jobs)
    }
}
