//! Who holds which job: a plain state machine that is handed the time.
//!
//! A job waits in a queue, goes to a worker in a lease, and comes back as a result. If the lease is
//! not renewed in time, its jobs return to the queues. A job that keeps getting lost may be what
//! kills its workers, so it goes out in ever smaller batches, then alone, and is at last set aside.
//!
//! The invariant is that no job is forgotten: each that needs a worker is in a queue. The tests
//! check it after every step. Read `slot` first, which is the state of one job. This file renews
//! and takes back leases, `grant` makes them, and `results` takes in what they bring.

mod grant;
mod results;
mod slot;
#[cfg(test)]
mod tests;

pub(crate) use results::Delivery;
pub(crate) use slot::{Readiness, Slot, Standing};

use crate::ids::{JobIndex, WorkerId};
use grant::Source;
use medial_proto::{LeaseId, WorkerState};
use slot::{Condition, ISOLATED};
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::time::Duration;

/// After this many failures, or losses while it was a worker's only job, a job is set aside.
const MOST_STRIKES: u8 = 3;
/// A twelfth of the jobs go first whatever their cost, so that the time left is known by a tenth.
const LAST_LOT_IN_THE_SAMPLE: u16 = u16::MAX / 12;
const FORMATS: usize = medial_core::jobs::JOB_FORMAT as usize;

/// A queue for each job format, since an older worker takes only some. Each is in the order of
/// the ranks. An entry may be stale, and is checked when it is taken.
type Queues = [VecDeque<JobIndex>; FORMATS];

/// Where a job joins those of its rank in a queue.
#[derive(Clone, Copy)]
enum End {
    Front,
    Back,
}

/// A worker that has been heard, or whose stored results matter.
pub(crate) struct Member {
    /// 0 if it has not been heard in this run.
    pub threads: u32,
    /// The newest job format that it takes.
    format: u32,
    pub heard: Duration,
    pub state: WorkerState,
    /// Its results that await a second computation.
    audits: Queues,
}

struct Lease {
    worker: WorkerId,
    /// Those that it has not delivered yet.
    jobs: VecDeque<JobIndex>,
    /// Whether its one job is all that the worker holds, and so is to blame if it is lost.
    isolated: bool,
    /// When it should be done. After that, idle workers may get its jobs too.
    due: Duration,
    renewed: Duration,
}

pub(crate) struct Leases {
    slots: Vec<Slot>,
    members: BTreeMap<WorkerId, Member>,
    leases: BTreeMap<LeaseId, Lease>,
    last_lease: LeaseId,
    /// Jobs without a result, by how often they were lost.
    queues: [Queues; ISOLATED as usize + 1],
    timeout: Duration,
    /// The number of pending jobs of each format, and their cost.
    pending: [usize; FORMATS],
    pending_cost: u64,
    wanted_cost: u64,
    /// The number of leases that have expired.
    pub lost: u64,
}

impl Leases {
    /// A lease expires when it has not been renewed for `timeout`. Their numbers follow `start`.
    pub fn new(slots: Vec<Slot>, timeout: Duration, start: LeaseId) -> Self {
        let mut leases = Self {
            slots,
            members: BTreeMap::new(),
            leases: BTreeMap::new(),
            last_lease: start,
            queues: Default::default(),
            timeout,
            pending: [0; FORMATS],
            pending_cost: 0,
            wanted_cost: 0,
            lost: 0,
        };
        let mut pending = Vec::new();
        for (job, slot) in (0..).map(JobIndex).zip(&leases.slots) {
            if slot.wanted {
                leases.wanted_cost += slot.cost;
            }
            if slot.is_pending() {
                leases.pending[slot.format_index()] += 1;
                leases.pending_cost += slot.cost;
                pending.push(job);
            }
        }
        // Within a rank a sample of all the jobs goes first, and then the costly. Within a factor
        // of two and a lot, the ids keep their order, so that a commit touches few pages.
        pending.sort_by_key(|&job| {
            let slot = &leases.slots[job];
            let follows_the_sample = slot.lot > LAST_LOT_IN_THE_SAMPLE;
            (
                slot.rank,
                follows_the_sample,
                slot.cost.leading_zeros(),
                slot.lot,
            )
        });
        for job in pending {
            leases.enqueue(job, End::Back);
        }
        leases
    }

    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    pub fn standing(&self, job: JobIndex) -> Standing {
        self.slots[job].standing()
    }

    pub fn has_result(&self, job: JobIndex) -> bool {
        self.slots[job].stamp.is_some()
    }

    /// Holds a job back, or lets it go out.
    pub fn set_readiness(&mut self, job: JobIndex, readiness: Readiness) {
        self.update(job, |slot| slot.readiness = readiness);
        self.enqueue(job, End::Back);
    }

    /// The oldest format among the jobs that the run still waits for.
    pub fn oldest_format_left(&self) -> Option<u32> {
        (1..=FORMATS as u32).find(|&format| self.has_work_within(format))
    }

    /// Whether every wanted job is done or set aside.
    pub fn is_over(&self) -> bool {
        !self.has_work_within(FORMATS as u32)
    }

    /// Whether the run still waits for a job of this format or an older one.
    pub fn has_work_within(&self, format: u32) -> bool {
        let mut within = self.pending.iter().take(format as usize);
        within.any(|&jobs| jobs > 0)
    }

    pub fn expects_heartbeats(&self) -> bool {
        self.timeout < Duration::MAX
    }

    pub fn pending_cost(&self) -> u64 {
        self.pending_cost
    }

    /// Of the estimated cost of the jobs that this run needs.
    pub fn share_done(&self) -> f64 {
        1.0 - self.pending_cost as f64 / self.wanted_cost.max(1) as f64
    }

    pub fn members(&self) -> &BTreeMap<WorkerId, Member> {
        &self.members
    }

    /// The workers that have called in this run.
    pub fn heard_members(&self) -> impl Iterator<Item = (WorkerId, &Member)> {
        let members = self.members.iter().map(|(&id, member)| (id, member));
        members.filter(|(_, member)| member.threads > 0)
    }

    pub fn connected(&self) -> impl Iterator<Item = (WorkerId, &Member)> {
        let members = self.members.iter().map(|(&id, member)| (id, member));
        members.filter(|(_, member)| member.state == WorkerState::Connected)
    }

    /// Whether one is connected.
    pub fn has_workers(&self) -> bool {
        self.connected().next().is_some()
    }

    pub fn is_caught(&self, worker: WorkerId) -> bool {
        let member = self.members.get(&worker);
        member.is_some_and(|member| member.state == WorkerState::Caught)
    }

    /// Notes a call from a worker, which takes job formats up to `format`.
    pub fn hear(&mut self, worker: WorkerId, threads: u32, format: u32, now: Duration) {
        if self.is_caught(worker) {
            return;
        }
        let member = self.member(worker);
        member.threads = threads;
        member.format = format.min(FORMATS as u32);
        member.heard = now;
        member.state = WorkerState::Connected;
    }

    /// Keeps a worker's leases alive, and returns those that it need not go on with.
    pub fn renew(&mut self, worker: WorkerId, holding: &[LeaseId], now: Duration) -> Vec<LeaseId> {
        let mut void = Vec::new();
        for &id in holding {
            let Some(lease) = self.leases.get_mut(&id).filter(|it| it.worker == worker) else {
                void.push(id);
                continue;
            };
            if lease.jobs.iter().any(|&job| self.slots[job].is_open()) {
                lease.renewed = now;
            } else {
                // Others have done its jobs.
                self.close(id);
                void.push(id);
            }
        }
        void
    }

    /// Counts these workers as heard, and renews all their leases.
    pub fn excuse(&mut self, workers: &BTreeSet<WorkerId>, now: Duration) {
        for &worker in workers {
            self.member(worker).heard = now;
        }
        for lease in self.leases.values_mut() {
            if workers.contains(&lease.worker) {
                lease.renewed = now;
            }
        }
    }

    /// Takes back a worker's leases, with no blame on their jobs.
    pub fn leave(&mut self, worker: WorkerId) {
        for id in self.leases_where(|lease| lease.worker == worker) {
            self.close(id);
        }
        if !self.is_caught(worker) {
            self.member(worker).state = WorkerState::Left;
        }
    }

    /// Takes back the leases that were not renewed in time. Returns the jobs that this sets aside.
    pub fn expire(&mut self, now: Duration) -> Vec<JobIndex> {
        let timeout = self.timeout;
        let is_late = |since: Duration| now.saturating_sub(since) > timeout;
        for member in self.members.values_mut() {
            if member.state == WorkerState::Connected && is_late(member.heard) {
                member.state = WorkerState::Lost;
            }
        }
        let mut set_aside = Vec::new();
        for id in self.leases_where(|lease| is_late(lease.renewed)) {
            self.lost += 1;
            set_aside.extend(self.blame_jobs(id));
            self.close(id);
        }
        set_aside
    }

    /// Notes that the jobs of a lease were lost. Returns those that this sets aside.
    fn blame_jobs(&mut self, id: LeaseId) -> Vec<JobIndex> {
        let is_isolated = self.leases[&id].isolated;
        let mut set_aside = Vec::new();
        for job in self.leases[&id].jobs.clone() {
            // Each loss moves it to a queue that goes out in smaller batches.
            let slot = &mut self.slots[job];
            slot.losses = (slot.losses + 1).min(ISOLATED);
            // Among other jobs it may be innocent, so only a job that was alone gets a strike.
            if !is_isolated {
                continue;
            }
            let is_out = self.strike(job);
            if is_out {
                set_aside.push(job);
            }
        }
        set_aside
    }

    /// Counts a failure against a job. True if this sets it aside.
    fn strike(&mut self, job: JobIndex) -> bool {
        let slot = &mut self.slots[job];
        if !slot.is_open() {
            return false;
        }
        slot.strikes += 1;
        let is_out = slot.strikes == MOST_STRIKES;
        if is_out {
            self.update(job, |slot| slot.condition = Condition::SetAside);
        }
        is_out
    }

    /// One that is not known yet counts as having left.
    fn member(&mut self, worker: WorkerId) -> &mut Member {
        self.members.entry(worker).or_insert_with(|| Member {
            threads: 0,
            format: 0,
            heard: Duration::ZERO,
            state: WorkerState::Left,
            audits: Queues::default(),
        })
    }

    fn leases_where(&self, test: impl Fn(&Lease) -> bool) -> Vec<LeaseId> {
        let leases = self.leases.iter().filter(|(_, lease)| test(lease));
        leases.map(|(&id, _)| id).collect()
    }

    /// Ends a lease. Its jobs go back to the front of their queues, in their order.
    fn close(&mut self, id: LeaseId) {
        let lease = self.leases.remove(&id).expect("the lease stands");
        for job in lease.jobs.into_iter().rev() {
            self.slots[job].holders -= 1;
            self.enqueue(job, End::Front);
        }
    }

    /// Changes a slot's stamp or condition, and keeps the totals of the pending jobs in step.
    fn update(&mut self, job: JobIndex, change: impl FnOnce(&mut Slot)) {
        let slot = &mut self.slots[job];
        if slot.is_pending() {
            self.pending[slot.format_index()] -= 1;
            self.pending_cost -= slot.cost;
        }
        change(slot);
        if slot.is_pending() {
            self.pending[slot.format_index()] += 1;
            self.pending_cost += slot.cost;
        }
    }

    /// Queues a job, if it needs a worker.
    fn enqueue(&mut self, job: JobIndex, end: End) {
        let slot = &self.slots[job];
        if !slot.needs_worker() {
            return;
        }
        let format = slot.format_index();
        let rank = slot.rank;
        let source = match slot.stamp {
            Some(stamp) => Source::AuditOf(stamp.worker),
            None => Source::Lost(slot.losses),
        };
        let mut queue = std::mem::take(self.queue(source, format));
        let place = queue.partition_point(|&other| match end {
            End::Front => self.slots[other].rank < rank,
            End::Back => self.slots[other].rank <= rank,
        });
        queue.insert(place, job);
        *self.queue(source, format) = queue;
    }
}
