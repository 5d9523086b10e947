//! Who holds which job: a plain state machine that is handed the time.

mod grant;
mod results;
#[cfg(test)]
mod tests;

pub(crate) use results::Delivery;

use crate::ids::{Place, WorkerId};
use crate::store::Stamp;
use medial_proto::LeaseId;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::ops::{Index, IndexMut};
use std::time::Duration;

/// After this many failures, or losses while it was a worker's only job, a job is set aside.
const MOST_STRIKES: u8 = 3;
/// A job lost this often is leased alone, so that the next loss is its own.
const ISOLATED: u8 = 2;

/// Job formats, from 1, have queues of their own, since an older worker takes only some.
const FORMATS: usize = medial_core::jobs::JOB_FORMAT as usize;

pub(crate) struct Slot {
    /// The oldest job format that holds it.
    pub format: u32,
    /// Estimated CPU nanoseconds.
    pub cost: u64,
    /// The representatives that travel with it.
    pub load: u32,
    /// Whether this run needs it.
    pub wanted: bool,
    /// Whether its result needs a second computation.
    pub audit: bool,
    pub stamp: Option<Stamp>,
    condition: Condition,
    holders: u8,
    losses: u8,
    strikes: u8,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Condition {
    Ordinary,
    /// Two results differ, and the coordinator is computing a third.
    Disputed,
    SetAside,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    Done,
    Leased,
    Waiting,
    SetAside,
}

impl Index<Place> for Vec<Slot> {
    type Output = Slot;

    fn index(&self, job: Place) -> &Slot {
        &self[job.0 as usize]
    }
}

impl IndexMut<Place> for Vec<Slot> {
    fn index_mut(&mut self, job: Place) -> &mut Slot {
        &mut self[job.0 as usize]
    }
}

impl Slot {
    pub fn new(cost: u64, load: u32, wanted: bool, audit: bool, stamp: Option<Stamp>) -> Self {
        Self {
            format: 1,
            cost,
            load,
            wanted,
            audit,
            stamp,
            condition: Condition::Ordinary,
            holders: 0,
            losses: 0,
            strikes: 0,
        }
    }

    pub fn standing(&self) -> Standing {
        match self.condition {
            _ if self.stamp.is_some_and(|stamp| stamp.audited || !self.audit) => Standing::Done,
            Condition::SetAside => Standing::SetAside,
            Condition::Ordinary if self.holders == 0 => Standing::Waiting,
            _ => Standing::Leased,
        }
    }

    fn lane(&self) -> usize {
        self.format as usize - 1
    }

    /// Whether the run still waits for it.
    fn is_pending(&self) -> bool {
        self.wanted && matches!(self.standing(), Standing::Leased | Standing::Waiting)
    }

    /// Whether a worker's result is wanted for it.
    fn is_open(&self) -> bool {
        self.is_pending() && self.condition == Condition::Ordinary
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Presence {
    Connected,
    Lost,
    Left,
    Caught,
}

pub(crate) struct Member {
    pub threads: u32,
    /// The newest job format that it takes.
    format: u32,
    pub heard: Duration,
    pub presence: Presence,
    /// Its results that await a second computation.
    audits: [VecDeque<Place>; FORMATS],
}

struct Lease {
    worker: WorkerId,
    jobs: VecDeque<Place>,
    isolated: bool,
    /// When it should be done, and when it was last renewed.
    due: Duration,
    renewed: Duration,
}

pub(crate) struct Leases {
    slots: Vec<Slot>,
    members: BTreeMap<WorkerId, Member>,
    leases: BTreeMap<LeaseId, Lease>,
    next_lease: LeaseId,
    /// Jobs without a result, by how often they were lost. An entry may be stale, and is checked when it is taken.
    queues: [[VecDeque<Place>; FORMATS]; ISOLATED as usize + 1],
    timeout: Duration,
    pending: [usize; FORMATS],
    pending_cost: u64,
    wanted_cost: u64,
    pub lost: u64,
}

impl Leases {
    /// A lease expires when it has not been renewed for `timeout`. Lease numbers start at `first_lease`.
    pub fn new(slots: Vec<Slot>, timeout: Duration, first_lease: LeaseId) -> Self {
        let mut order: Vec<Place> = (0..slots.len() as u32)
            .map(Place)
            .filter(|&job| slots[job].is_pending())
            .collect();
        // The costly go first. Within a factor of two the ids keep their order, so a commit touches few pages.
        order.sort_by_key(|&job| slots[job].cost.leading_zeros());
        let pending = std::array::from_fn(|lane| {
            order
                .iter()
                .filter(|&&job| slots[job].lane() == lane)
                .count()
        });
        let pending_cost = order.iter().map(|&job| slots[job].cost).sum();
        let wanted_cost = slots
            .iter()
            .filter(|slot| slot.wanted)
            .map(|slot| slot.cost)
            .sum();
        let (members, leases, queues) = Default::default();
        let mut new = Self {
            slots,
            members,
            leases,
            next_lease: first_lease,
            queues,
            timeout,
            pending,
            pending_cost,
            wanted_cost,
            lost: 0,
        };
        order.into_iter().for_each(|job| new.enqueue(job, false));
        new
    }

    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    pub fn standing(&self, job: Place) -> Standing {
        self.slots[job].standing()
    }

    pub fn members(&self) -> &BTreeMap<WorkerId, Member> {
        &self.members
    }

    pub fn is_over(&self) -> bool {
        !self.has_work_within(FORMATS as u32)
    }

    /// Whether the run still waits for a job of this format or an older one.
    pub fn has_work_within(&self, format: u32) -> bool {
        self.pending
            .iter()
            .take(format as usize)
            .any(|&jobs| jobs > 0)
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

    pub fn connected(&self) -> impl Iterator<Item = (WorkerId, &Member)> {
        self.members
            .iter()
            .filter(|(_, member)| member.presence == Presence::Connected)
            .map(|(&id, member)| (id, member))
    }

    pub fn is_caught(&self, worker: WorkerId) -> bool {
        self.members
            .get(&worker)
            .is_some_and(|member| member.presence == Presence::Caught)
    }

    fn member(&mut self, worker: WorkerId) -> &mut Member {
        let absent = || Member {
            threads: 0,
            format: 0,
            heard: Duration::ZERO,
            presence: Presence::Left,
            audits: <_>::default(),
        };
        self.members.entry(worker).or_insert_with(absent)
    }

    pub fn hear(&mut self, worker: WorkerId, threads: u32, format: u32, now: Duration) {
        if !self.is_caught(worker) {
            let member = self.member(worker);
            (member.threads, member.heard, member.presence) = (threads, now, Presence::Connected);
            member.format = format.min(FORMATS as u32);
        }
    }

    /// Keeps a worker's leases alive, and returns those that it need not go on with.
    pub fn renew(&mut self, worker: WorkerId, holding: &[LeaseId], now: Duration) -> Vec<LeaseId> {
        let mut void = Vec::new();
        for &id in holding {
            match self
                .leases
                .get_mut(&id)
                .filter(|lease| lease.worker == worker)
            {
                Some(lease) if lease.jobs.iter().any(|&job| self.slots[job].is_open()) => {
                    lease.renewed = now
                }
                own => {
                    if own.is_some() {
                        self.close(id);
                    }
                    void.push(id);
                }
            }
        }
        void
    }

    /// Counts these workers as heard, and renews all their leases.
    pub fn excuse(&mut self, workers: &BTreeSet<WorkerId>, now: Duration) {
        for &worker in workers {
            self.member(worker).heard = now;
        }
        for lease in self
            .leases
            .values_mut()
            .filter(|lease| workers.contains(&lease.worker))
        {
            lease.renewed = now;
        }
    }

    /// Takes back a worker's leases, with no blame on their jobs.
    pub fn leave(&mut self, worker: WorkerId) {
        for id in self.leases_where(|lease| lease.worker == worker) {
            self.close(id);
        }
        if !self.is_caught(worker) {
            self.member(worker).presence = Presence::Left;
        }
    }

    /// Takes back the leases that were not renewed in time. Returns the jobs that this sets aside.
    pub fn expire(&mut self, now: Duration) -> Vec<Place> {
        let timeout = self.timeout;
        let is_late = |since: Duration| now.saturating_sub(since) > timeout;
        for member in self
            .members
            .values_mut()
            .filter(|member| member.presence == Presence::Connected && is_late(member.heard))
        {
            member.presence = Presence::Lost;
        }
        let mut set_aside = Vec::new();
        for id in self.leases_where(|lease| is_late(lease.renewed)) {
            self.lost += 1;
            let lease = &self.leases[&id];
            let (jobs, isolated) = (lease.jobs.clone(), lease.isolated);
            for job in jobs {
                let slot = &mut self.slots[job];
                slot.losses = (slot.losses + 1).min(ISOLATED);
                if isolated && self.strike(job) {
                    set_aside.push(job);
                }
            }
            self.close(id);
        }
        set_aside
    }

    /// Counts a failure against a job. True if this sets it aside.
    fn strike(&mut self, job: Place) -> bool {
        let out = self.slots[job].is_open() && self.slots[job].strikes + 1 == MOST_STRIKES;
        self.update(job, |slot| {
            slot.strikes += u8::from(slot.is_open());
            if out {
                slot.condition = Condition::SetAside;
            }
        });
        out
    }

    fn leases_where(&self, test: impl Fn(&Lease) -> bool) -> Vec<LeaseId> {
        self.leases
            .iter()
            .filter(|(_, lease)| test(lease))
            .map(|(&id, _)| id)
            .collect()
    }

    fn close(&mut self, id: LeaseId) {
        for job in self
            .leases
            .remove(&id)
            .into_iter()
            .flat_map(|lease| lease.jobs)
            .rev()
        {
            self.slots[job].holders -= 1;
            self.enqueue(job, true);
        }
    }

    /// Changes a slot, and keeps the totals in step.
    fn update(&mut self, job: Place, change: impl FnOnce(&mut Slot)) {
        let slot = &mut self.slots[job];
        let before = slot.is_pending();
        change(slot);
        self.pending[slot.lane()] =
            self.pending[slot.lane()] + usize::from(slot.is_pending()) - usize::from(before);
        self.pending_cost = self.pending_cost + slot.cost * u64::from(slot.is_pending())
            - slot.cost * u64::from(before);
    }

    /// Queues a job, if it waits for a worker.
    fn enqueue(&mut self, job: Place, urgent: bool) {
        let slot = &self.slots[job];
        if slot.is_open() && slot.holders == 0 {
            let lane = slot.lane();
            let queue = match slot.stamp {
                Some(stamp) => &mut self.member(stamp.worker).audits[lane],
                None => &mut self.queues[usize::from(slot.losses)][lane],
            };
            if urgent {
                queue.push_front(job)
            } else {
                queue.push_back(job)
            }
        }
    }
}
