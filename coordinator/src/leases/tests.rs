use super::*;
use crate::store::Stamp;
use rand::prelude::*;

const TIMEOUT: Duration = Duration::from_secs(30);
/// A cost that fills a batch.
const BIG: u64 = 200_000_000;

fn at(seconds: u64) -> Duration {
    Duration::from_secs(seconds)
}

fn of_costs(costs: &[u64], audit: bool) -> Leases {
    Leases::new(
        costs
            .iter()
            .map(|&cost| Slot {
                audit,
                ..Slot::new(cost, 1)
            })
            .collect(),
        TIMEOUT,
        LeaseId(0),
    )
}

impl Leases {
    fn ask(&mut self, worker: WorkerId, now: u64) -> Option<(LeaseId, Vec<JobIndex>)> {
        self.hear(worker, 1, 2, at(now));
        self.grant(worker, at(now))
    }

    fn standings(&self) -> Vec<Standing> {
        self.slots.iter().map(Slot::standing).collect()
    }

    fn check_invariants(&self) {
        let pending = || self.slots.iter().filter(|slot| slot.is_pending());
        assert_eq!(
            (self.pending.iter().sum(), self.pending_cost),
            (pending().count(), pending().map(|slot| slot.cost).sum())
        );
        for (job, slot) in (0..).map(JobIndex).zip(&self.slots) {
            let holders = self
                .leases
                .values()
                .filter(|lease| lease.jobs.contains(&job))
                .count();
            assert_eq!(holders, usize::from(slot.holders));
            let queued = match slot.stamp {
                Some(stamp) => self
                    .members
                    .get(&stamp.worker)
                    .is_some_and(|member| member.audits[slot.format_index()].contains(&job)),
                None => self
                    .queues
                    .iter()
                    .any(|queue| queue[slot.format_index()].contains(&job)),
            };
            assert!(
                !slot.is_open() || holders > 0 || queued,
                "{job:?} is forgotten"
            );
        }
    }
}

#[test]
fn the_sample_goes_before_costlier_jobs() {
    let slots = [(4 * BIG, u16::MAX), (BIG, u16::MAX), (BIG, 7)].map(|(cost, lot)| Slot {
        lot,
        ..Slot::new(cost, 1)
    });
    let mut leases = Leases::new(slots.into(), TIMEOUT, LeaseId(0));
    let batches = std::iter::from_fn(|| leases.ask(WorkerId(1), 0));
    let order: Vec<_> = batches.flat_map(|(_, jobs)| jobs).collect();
    assert_eq!(order, [2, 0, 1].map(JobIndex));
}

#[test]
fn costly_jobs_go_first_and_small_ones_together() {
    let mut leases = of_costs(&[10, BIG, 10, 4 * BIG, 10], false);
    let batches: Vec<_> = std::iter::from_fn(|| leases.ask(WorkerId(1), 0))
        .map(|(_, jobs)| jobs)
        .collect();
    assert_eq!(
        batches,
        [
            vec![JobIndex(3)],
            vec![JobIndex(1)],
            vec![JobIndex(0), JobIndex(2), JobIndex(4)]
        ]
    );
}

#[test]
fn a_silent_workers_lease_expires_and_its_late_result_counts_once() {
    let mut leases = of_costs(&[BIG], false);
    let (lease, _) = leases.ask(WorkerId(1), 0).unwrap();
    assert!(leases.ask(WorkerId(2), 0).is_none());
    leases.expire(at(31));
    assert_eq!(
        (leases.lost, leases.members[&WorkerId(1)].state),
        (1, WorkerState::Lost)
    );
    assert_eq!(leases.renew(WorkerId(1), &[lease], at(31)), [lease]);
    let (second, _) = leases.ask(WorkerId(2), 31).unwrap();
    assert_eq!(
        leases.deliver(WorkerId(1), lease, JobIndex(0), 7),
        Delivery::First
    );
    assert_eq!(
        leases.deliver(WorkerId(1), lease, JobIndex(0), 7),
        Delivery::Repeat
    );
    assert_eq!(
        leases.deliver(WorkerId(2), second, JobIndex(0), 7),
        Delivery::Confirms
    );
    assert!(leases.is_over());
}

#[test]
fn a_long_job_on_a_healthy_worker_keeps_its_lease() {
    let mut leases = of_costs(&[BIG], false);
    let (lease, _) = leases.ask(WorkerId(1), 0).unwrap();
    for now in (10..=3600).step_by(10) {
        assert!(leases.renew(WorkerId(1), &[lease], at(now)).is_empty());
        leases.expire(at(now));
    }
    assert_eq!(
        (leases.lost, leases.standings()),
        (0, vec![Standing::Leased])
    );
}

#[test]
fn a_worker_that_waits_for_a_commit_keeps_its_leases() {
    let mut leases = of_costs(&[BIG, BIG], false);
    leases.ask(WorkerId(1), 0).unwrap();
    leases.ask(WorkerId(2), 0).unwrap();
    leases.excuse(&[WorkerId(1)].into(), at(100));
    leases.expire(at(100));
    assert_eq!(
        (leases.lost, leases.standings()),
        (1, vec![Standing::Leased, Standing::Waiting])
    );
}

#[test]
fn a_slow_worker_does_not_hold_up_the_end() {
    let mut leases = of_costs(&[BIG], false);
    let (slow, _) = leases.ask(WorkerId(1), 0).unwrap();
    let (quick, jobs) = leases.ask(WorkerId(2), 2).unwrap();
    assert_eq!(jobs, [0].map(JobIndex));
    assert!(leases.ask(WorkerId(3), 2).is_none());
    leases.deliver(WorkerId(2), quick, JobIndex(0), 7);
    assert!(leases.is_over());
    assert_eq!(leases.renew(WorkerId(1), &[slow], at(3)), [slow]);
}

#[test]
fn a_leaving_workers_jobs_go_to_others_at_once() {
    let mut leases = of_costs(&[10, 10], false);
    let (lease, _) = leases.ask(WorkerId(1), 0).unwrap();
    leases.deliver(WorkerId(1), lease, JobIndex(0), 7);
    leases.leave(WorkerId(1));
    assert_eq!(
        (leases.ask(WorkerId(2), 0).unwrap().1, leases.lost),
        (vec![JobIndex(1)], 0)
    );
}

#[test]
fn a_job_that_kills_its_workers_is_set_aside_alone() {
    let mut leases = of_costs(&[10; 100], false);
    let mut deaths = 0;
    while !leases.is_over() {
        let now = 100 * u64::from(deaths);
        let (lease, jobs) = leases.ask(WorkerId(deaths), now).unwrap();
        if jobs.contains(&JobIndex(42)) {
            deaths += 1;
            leases.expire(at(now + 31));
        } else {
            for job in jobs {
                leases.deliver(WorkerId(deaths), lease, job, 7);
            }
        }
    }
    assert_eq!(deaths, 5);
    assert!((0..).zip(leases.standings()).all(|(job, standing)| standing
        == if job == 42 {
            Standing::SetAside
        } else {
            Standing::Done
        }));
}

#[test]
fn a_job_that_fails_three_times_is_set_aside() {
    let mut leases = of_costs(&[10], false);
    let mut fail = || {
        let (lease, _) = leases.ask(WorkerId(1), 0).unwrap();
        (
            leases.fail(WorkerId(1), lease, JobIndex(0)),
            leases.fail(WorkerId(1), lease, JobIndex(0)),
        )
    };
    assert_eq!(
        [fail(), fail(), fail()],
        [(false, false), (false, false), (true, false)]
    );
    assert!(leases.is_over());
}

#[test]
fn an_audit_goes_to_another_worker_if_there_is_one() {
    let mut leases = of_costs(&[10], true);
    let (lease, _) = leases.ask(WorkerId(1), 0).unwrap();
    leases.hear(WorkerId(2), 1, 2, at(0));
    leases.deliver(WorkerId(1), lease, JobIndex(0), 7);
    assert_eq!(
        leases.deliver(WorkerId(1), lease, JobIndex(0), 7),
        Delivery::Repeat
    );
    assert!(leases.ask(WorkerId(1), 0).is_none());
    assert_eq!(leases.ask(WorkerId(2), 0).unwrap().1, [0].map(JobIndex));
    leases.leave(WorkerId(2));
    let (own, _) = leases.ask(WorkerId(1), 0).unwrap();
    assert_eq!(
        leases.deliver(WorkerId(1), own, JobIndex(0), 7),
        Delivery::Confirms
    );
    assert!(leases.is_over());
}

#[test]
fn results_that_differ_are_both_void_and_the_wrong_worker_loses_all_of_its_own() {
    let mut leases = of_costs(&[10, 10, 10], false);
    let (lease, _) = leases.ask(WorkerId(1), 0).unwrap();
    for job in (0..3).map(JobIndex) {
        leases.deliver(WorkerId(1), lease, job, 666);
    }
    assert!(matches!(
        leases.deliver(WorkerId(2), LeaseId(0), JobIndex(1), 7),
        Delivery::Contradicts(Stamp {
            worker: WorkerId(1),
            ..
        })
    ));
    assert!(!leases.is_over() && leases.slots[1].stamp.is_none());
    leases.settle(
        JobIndex(1),
        Some(Stamp {
            checksum: 7,
            worker: WorkerId(0),
            audited: true,
        }),
    );
    assert_eq!(leases.discredit(WorkerId(1)), [0, 2].map(JobIndex));
    assert!(leases.ask(WorkerId(1), 0).is_none());
    assert_eq!(leases.ask(WorkerId(2), 0).unwrap().1, [0, 2].map(JobIndex));
}

#[test]
fn random_faults_never_lose_a_job_and_the_run_can_always_end() {
    for seed in 0..200 {
        let mut rng = StdRng::seed_from_u64(seed);
        let slot = |_| {
            let mut slot = Slot::new(1 << rng.random_range(0..30), 1);
            slot.wanted = rng.random_bool(0.9);
            slot.audit = rng.random_bool(0.3);
            slot
        };
        let mut leases = Leases::new((0..40).map(slot).collect(), TIMEOUT, LeaseId(0));
        let mut held: Vec<(WorkerId, LeaseId, JobIndex)> = Vec::new();
        let mut now = 0;
        for _ in 0..300 {
            let worker = WorkerId(rng.random_range(1..6));
            let pick = held.choose(&mut rng).copied();
            let pick = pick.filter(|&(holder, ..)| !leases.is_caught(holder));
            match (rng.random_range(0..40), pick) {
                (0..12, _) => held.extend(
                    leases
                        .ask(worker, now)
                        .into_iter()
                        .flat_map(|(id, jobs)| jobs.into_iter().map(move |job| (worker, id, job))),
                ),
                (12..28, Some((worker, lease, job))) => {
                    _ = leases.deliver(worker, lease, job, rng.random_range(0..20).min(1))
                }
                (28..31, Some((worker, lease, job))) => _ = leases.fail(worker, lease, job),
                (31..34, Some((worker, lease, _))) => drop(leases.renew(worker, &[lease], at(now))),
                (34, _) => leases.leave(worker),
                (35, _) if worker == WorkerId(1) => drop(leases.discredit(worker)),
                _ => now += rng.random_range(0..20),
            }
            leases.expire(at(now));
            leases.check_invariants();
        }
        for job in (0..40)
            .map(JobIndex)
            .filter(|&job| leases.slots[job].condition == Condition::Disputed)
            .collect::<Vec<_>>()
        {
            leases.settle(
                job,
                Some(Stamp {
                    checksum: 1,
                    worker: WorkerId(0),
                    audited: true,
                }),
            );
        }
        leases.expire(at(now + 31));
        while let Some((lease, jobs)) = leases.ask(WorkerId(9), now + 31) {
            for job in jobs {
                let checksum = leases.slots[job].stamp.map_or(1, |stamp| stamp.checksum);
                leases.deliver(WorkerId(9), lease, job, checksum);
            }
        }
        assert!(leases.is_over(), "seed {seed}");
    }
}

#[test]
fn an_older_worker_gets_only_the_jobs_of_its_format() {
    let slots = [1, 2, 1, 2].map(|format| Slot::new(BIG, format));
    let mut leases = Leases::new(slots.into(), TIMEOUT, LeaseId(0));
    let [old, new] = [1, 2].map(WorkerId);
    leases.hear(old, 1, 1, at(0));
    leases.hear(new, 1, 2, at(0));
    assert_eq!(leases.grant(new, at(0)).unwrap().1, [JobIndex(1)]);
    for job in [0, 2].map(JobIndex) {
        assert!(leases.has_work_within(1));
        let (lease, jobs) = leases.grant(old, at(0)).unwrap();
        assert_eq!(
            (jobs, leases.deliver(old, lease, job, 7)),
            (vec![job], Delivery::First)
        );
    }
    assert!(leases.grant(old, at(20)).is_none() && !leases.has_work_within(1) && !leases.is_over());
    leases.check_invariants();
}
