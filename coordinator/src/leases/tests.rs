use super::*;
use rand::prelude::*;

const TIMEOUT: Duration = Duration::from_secs(30);
/// A cost that fills a batch.
const BIG: u64 = 200_000_000;

fn at(seconds: u64) -> Duration {
    Duration::from_secs(seconds)
}

fn leases(costs: &[u64], audit: bool) -> Leases {
    Leases::new(
        costs
            .iter()
            .map(|&cost| Slot::new(cost, 0, true, audit, None))
            .collect(),
        TIMEOUT,
        LeaseId(0),
    )
}

impl Leases {
    fn ask(&mut self, worker: WorkerId, now: u64) -> Option<(LeaseId, Vec<Place>)> {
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
        for (job, slot) in (0..).map(Place).zip(&self.slots) {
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
                    .is_some_and(|member| member.audits[slot.lane()].contains(&job)),
                None => self
                    .queues
                    .iter()
                    .any(|queue| queue[slot.lane()].contains(&job)),
            };
            assert!(
                !slot.is_open() || holders > 0 || queued,
                "{job:?} is forgotten"
            );
        }
    }
}

#[test]
fn costly_jobs_go_first_and_small_ones_together() {
    let mut book = leases(&[10, BIG, 10, 4 * BIG, 10], false);
    let batches: Vec<_> = std::iter::from_fn(|| book.ask(WorkerId(1), 0))
        .map(|(_, jobs)| jobs)
        .collect();
    assert_eq!(
        batches,
        [
            vec![Place(3)],
            vec![Place(1)],
            vec![Place(0), Place(2), Place(4)]
        ]
    );
}

#[test]
fn a_silent_workers_lease_expires_and_its_late_result_counts_once() {
    let mut book = leases(&[BIG], false);
    let (lease, _) = book.ask(WorkerId(1), 0).unwrap();
    assert!(book.ask(WorkerId(2), 0).is_none());
    book.expire(at(31));
    assert_eq!(
        (book.lost, book.members[&WorkerId(1)].presence),
        (1, Presence::Lost)
    );
    assert_eq!(book.renew(WorkerId(1), &[lease], at(31)), [lease]);
    let (second, _) = book.ask(WorkerId(2), 31).unwrap();
    assert_eq!(
        book.deliver(WorkerId(1), lease, Place(0), 7),
        Delivery::First
    );
    assert_eq!(
        book.deliver(WorkerId(1), lease, Place(0), 7),
        Delivery::Repeat
    );
    assert_eq!(
        book.deliver(WorkerId(2), second, Place(0), 7),
        Delivery::Confirms
    );
    assert!(book.is_over());
}

#[test]
fn a_long_job_on_a_healthy_worker_keeps_its_lease() {
    let mut book = leases(&[BIG], false);
    let (lease, _) = book.ask(WorkerId(1), 0).unwrap();
    for now in (10..=3600).step_by(10) {
        assert!(book.renew(WorkerId(1), &[lease], at(now)).is_empty());
        book.expire(at(now));
    }
    assert_eq!((book.lost, book.standings()), (0, vec![Standing::Leased]));
}

#[test]
fn a_worker_that_waits_for_a_commit_keeps_its_leases() {
    let mut book = leases(&[BIG, BIG], false);
    book.ask(WorkerId(1), 0).unwrap();
    book.ask(WorkerId(2), 0).unwrap();
    book.excuse(&[WorkerId(1)].into(), at(100));
    book.expire(at(100));
    assert_eq!(
        (book.lost, book.standings()),
        (1, vec![Standing::Leased, Standing::Waiting])
    );
}

#[test]
fn a_slow_worker_does_not_hold_up_the_end() {
    let mut book = leases(&[BIG], false);
    let (slow, _) = book.ask(WorkerId(1), 0).unwrap();
    let (quick, jobs) = book.ask(WorkerId(2), 2).unwrap();
    assert_eq!(jobs, [0].map(Place));
    assert!(book.ask(WorkerId(3), 2).is_none());
    book.deliver(WorkerId(2), quick, Place(0), 7);
    assert!(book.is_over());
    assert_eq!(book.renew(WorkerId(1), &[slow], at(3)), [slow]);
}

#[test]
fn a_leaving_workers_jobs_go_to_others_at_once() {
    let mut book = leases(&[10, 10], false);
    let (lease, _) = book.ask(WorkerId(1), 0).unwrap();
    book.deliver(WorkerId(1), lease, Place(0), 7);
    book.leave(WorkerId(1));
    assert_eq!(
        (book.ask(WorkerId(2), 0).unwrap().1, book.lost),
        (vec![Place(1)], 0)
    );
}

#[test]
fn a_job_that_kills_its_workers_is_set_aside_alone() {
    let mut book = leases(&[10; 100], false);
    let mut deaths = 0;
    while !book.is_over() {
        let now = 100 * u64::from(deaths);
        let (lease, jobs) = book.ask(WorkerId(deaths), now).unwrap();
        if jobs.contains(&Place(42)) {
            deaths += 1;
            book.expire(at(now + 31));
        } else {
            jobs.into_iter()
                .for_each(|job| _ = book.deliver(WorkerId(deaths), lease, job, 7));
        }
    }
    assert_eq!(deaths, 5);
    assert!((0..).zip(book.standings()).all(|(job, standing)| standing
        == if job == 42 {
            Standing::SetAside
        } else {
            Standing::Done
        }));
}

#[test]
fn a_job_that_fails_three_times_is_set_aside() {
    let mut book = leases(&[10], false);
    let mut fail = || {
        let (lease, _) = book.ask(WorkerId(1), 0).unwrap();
        (
            book.fail(WorkerId(1), lease, Place(0)),
            book.fail(WorkerId(1), lease, Place(0)),
        )
    };
    assert_eq!(
        [fail(), fail(), fail()],
        [(false, false), (false, false), (true, false)]
    );
    assert!(book.is_over());
}

#[test]
fn an_audit_goes_to_another_worker_if_there_is_one() {
    let mut book = leases(&[10], true);
    let (lease, _) = book.ask(WorkerId(1), 0).unwrap();
    book.hear(WorkerId(2), 1, 2, at(0));
    book.deliver(WorkerId(1), lease, Place(0), 7);
    assert_eq!(
        book.deliver(WorkerId(1), lease, Place(0), 7),
        Delivery::Repeat
    );
    assert!(book.ask(WorkerId(1), 0).is_none());
    assert_eq!(book.ask(WorkerId(2), 0).unwrap().1, [0].map(Place));
    book.leave(WorkerId(2));
    let (own, _) = book.ask(WorkerId(1), 0).unwrap();
    assert_eq!(
        book.deliver(WorkerId(1), own, Place(0), 7),
        Delivery::Confirms
    );
    assert!(book.is_over());
}

#[test]
fn results_that_differ_are_both_void_and_the_wrong_worker_loses_all_of_its_own() {
    let mut book = leases(&[10, 10, 10], false);
    let (lease, _) = book.ask(WorkerId(1), 0).unwrap();
    (0..3)
        .map(Place)
        .for_each(|job| _ = book.deliver(WorkerId(1), lease, job, 666));
    assert!(matches!(
        book.deliver(WorkerId(2), LeaseId(0), Place(1), 7),
        Delivery::Contradicts(Stamp {
            worker: WorkerId(1),
            ..
        })
    ));
    assert!(!book.is_over() && book.slots[1].stamp.is_none());
    book.settle(
        Place(1),
        Some(Stamp {
            checksum: 7,
            worker: WorkerId(0),
            audited: true,
        }),
    );
    assert_eq!(book.discredit(WorkerId(1)), [0, 2].map(Place));
    assert!(book.ask(WorkerId(1), 0).is_none());
    assert_eq!(book.ask(WorkerId(2), 0).unwrap().1, [0, 2].map(Place));
}

#[test]
fn random_faults_never_lose_a_job_and_the_run_can_always_end() {
    for seed in 0..200 {
        let mut rng = StdRng::seed_from_u64(seed);
        let slot = |_| {
            Slot::new(
                1 << rng.random_range(0..30),
                0,
                rng.random_bool(0.9),
                rng.random_bool(0.3),
                None,
            )
        };
        let mut book = Leases::new((0..40).map(slot).collect(), TIMEOUT, LeaseId(0));
        let (mut held, mut now): (Vec<(WorkerId, LeaseId, Place)>, u64) = (Vec::new(), 0);
        for _ in 0..300 {
            let (worker, pick) = (
                WorkerId(rng.random_range(1..6)),
                held.choose(&mut rng)
                    .copied()
                    .filter(|held| !book.is_caught(held.0)),
            );
            match (rng.random_range(0..40), pick) {
                (0..12, _) => held.extend(
                    book.ask(worker, now)
                        .into_iter()
                        .flat_map(|(id, jobs)| jobs.into_iter().map(move |job| (worker, id, job))),
                ),
                (12..28, Some((worker, lease, job))) => {
                    _ = book.deliver(worker, lease, job, rng.random_range(0..20).min(1))
                }
                (28..31, Some((worker, lease, job))) => _ = book.fail(worker, lease, job),
                (31..34, Some((worker, lease, _))) => drop(book.renew(worker, &[lease], at(now))),
                (34, _) => book.leave(worker),
                (35, _) if worker == WorkerId(1) => drop(book.discredit(worker)),
                _ => now += rng.random_range(0..20),
            }
            book.expire(at(now));
            book.check_invariants();
        }
        for job in (0..40)
            .map(Place)
            .filter(|&job| book.slots[job].condition == Condition::Disputed)
            .collect::<Vec<_>>()
        {
            book.settle(
                job,
                Some(Stamp {
                    checksum: 1,
                    worker: WorkerId(0),
                    audited: true,
                }),
            );
        }
        book.expire(at(now + 31));
        while let Some((lease, jobs)) = book.ask(WorkerId(9), now + 31) {
            jobs.into_iter().for_each(|job| {
                _ = book.deliver(
                    WorkerId(9),
                    lease,
                    job,
                    book.slots[job].stamp.map_or(1, |stamp| stamp.checksum),
                )
            });
        }
        assert!(book.is_over(), "seed {seed}");
    }
}

#[test]
fn an_older_worker_gets_only_the_jobs_of_its_format() {
    let slots = [1, 2, 1, 2].map(|format| Slot {
        format,
        ..Slot::new(BIG, 0, true, false, None)
    });
    let (mut book, [old, new]) = (
        Leases::new(slots.into(), TIMEOUT, LeaseId(0)),
        [1, 2].map(WorkerId),
    );
    book.hear(old, 1, 1, at(0));
    book.hear(new, 1, 2, at(0));
    assert_eq!(book.grant(new, at(0)).unwrap().1, [Place(1)]);
    for job in [0, 2].map(Place) {
        assert!(book.has_work_within(1));
        let (lease, jobs) = book.grant(old, at(0)).unwrap();
        assert_eq!(
            (jobs, book.deliver(old, lease, job, 7)),
            (vec![job], Delivery::First)
        );
    }
    assert!(book.grant(old, at(20)).is_none() && !book.has_work_within(1) && !book.is_over());
    book.check_invariants();
}
