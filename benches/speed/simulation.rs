//! The largest run, `1..160 --class all`: started, stopped and resumed with a real worker, and finished by mock ones.

use crate::Usage;
use crate::process::{Process, Sandbox, wait_for};
use medial_core::BigUint;
use medial_proto::access::Access;
use medial_proto::client::{Client, connect};
use medial_proto::job_result::Outcome;
use medial_proto::{Job, JobResult, LeaseRequest, ReportRequest, RunState, Worker};
use std::collections::HashMap;
use std::time::{Duration, Instant};
use tonic::{Code, Response, Status};

const REQUEST: &str = "1..160 --class all --format tsv";
const HEARTBEAT: Duration = Duration::from_millis(500);

/// What a made-up sum depends on.
#[derive(PartialEq, Eq, Hash)]
struct Shape {
    base: String,
    orbits: u32,
    size: u32,
    cycle_types: u64,
}

/// A made-up partial sum with about the digits of a real one, which every Burnside division leaves whole.
/// Each cycle type adds the same, so passes agree however their jobs are cut.
fn filler(job: &Job) -> String {
    let factors = job
        .base
        .split(':')
        .next()
        .unwrap()
        .split('x')
        .filter_map(|factor| factor.strip_prefix('Z'));
    let (order, k) = (
        factors.map(|n| n.parse::<u32>().unwrap()).product::<u32>(),
        job.orbits,
    );
    let factorial = |n: u32| (1..=n).map(BigUint::from).product::<BigUint>();
    let term = factorial(k) * factorial(order - 1) * BigUint::from(order).pow(k + 1);
    let multiple = term * job.count;
    let bits = |excess: u32| match excess <= k {
        true => k * excess,
        false => (f64::from(k * k) * (1.0 + f64::from(excess) / f64::from(k)).log2()) as u32,
    };
    let mut sums = Vec::new();
    for excess in 0..=job.size / order - k {
        // A smaller pass has no job where its base has too little excess, and so counts 0 there.
        let sum = if excess + 1 < order {
            BigUint::ZERO
        } else {
            &multiple << bits(excess)
        };
        sums.push(sum.to_string());
    }
    sums.join(" ")
}

/// `None` once the coordinator has gone. A refusal ends the benchmark, since the run would wait for
/// this worker for ever.
fn answer<T>(outcome: Result<Response<T>, Status>) -> Option<T> {
    match outcome {
        Ok(response) => Some(response.into_inner()),
        Err(status) => match status.code() {
            Code::Unavailable | Code::Cancelled | Code::Unknown => None,
            _ => panic!("a mock worker was refused: {status}"),
        },
    }
}

/// A worker that computes nothing, and delivers each of its jobs after `seconds` of one of its threads.
struct Mock {
    client: Client,
    me: Worker,
    seconds: f64,
    fillers: HashMap<Shape, String>,
    /// Its results, and when each is due.
    pending: Vec<(Instant, JobResult)>,
}

impl Mock {
    async fn lease(&mut self, share: f64) -> Option<()> {
        let request = LeaseRequest {
            worker: Some(self.me.clone()),
        };
        let reply = answer(self.client.lease(request).await)?;
        for job in &reply.jobs {
            let shape = Shape {
                base: job.base.clone(),
                orbits: job.orbits,
                size: job.size,
                cycle_types: job.count,
            };
            let sum = self
                .fillers
                .entry(shape)
                .or_insert_with(|| filler(job))
                .clone();
            let result = JobResult {
                job: job.id,
                fingerprint: job.fingerprint,
                lease: reply.lease,
                cpu_nanoseconds: (self.seconds * 1e9) as u64,
                outcome: Some(Outcome::PartialSum(sum)),
            };
            let spread = (share + job.id as f64 * 0.618).fract();
            self.pending.push((
                Instant::now() + Duration::from_secs_f64(2.0 * self.seconds * spread),
                result,
            ));
        }
        (reply.state() == RunState::Running).then_some(())
    }

    /// Works until the run or the time is over.
    async fn work(mut self, share: f64, until: Instant) -> Option<()> {
        while Instant::now() < until {
            if self.pending.len() < self.me.threads as usize {
                self.lease(share).await?;
            } else if self.seconds > 0.0 {
                tokio::time::sleep(HEARTBEAT).await;
            }
            // A report may hold 4 MiB.
            let due = self
                .pending
                .extract_if(.., |(due, _)| *due <= Instant::now())
                .take(16);
            let results = due.map(|(_, result)| result).collect();
            let mut holding: Vec<u64> = self
                .pending
                .iter()
                .map(|(_, result)| result.lease)
                .collect();
            holding.dedup();
            let report = ReportRequest {
                worker: Some(self.me.clone()),
                results,
                holding,
                leaving: false,
            };
            answer(self.client.report(report).await)?;
        }
        Some(())
    }
}

fn mock(sandbox: &Sandbox, workers: u32, threads: u32, seconds: f64, limit: Duration) {
    let (access, until) = (
        Access::read(&sandbox.path("access")).unwrap(),
        Instant::now() + limit,
    );
    tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
        .unwrap()
        .block_on(async {
            let mut tasks = tokio::task::JoinSet::new();
            for number in 0..workers {
                let me = Worker {
                    name: format!("mock-{number}"),
                    ..medial_worker::identity(threads as usize)
                };
                let client = connect(&access, None).await.unwrap();
                let mock = Mock {
                    client,
                    me,
                    seconds,
                    fillers: HashMap::new(),
                    pending: Vec::new(),
                };
                tasks.spawn(mock.work(f64::from(number) / f64::from(workers), until));
            }
            tasks.join_all().await;
        });
}

fn figure(sandbox: &Sandbox, key: &str) -> f64 {
    sandbox
        .status("--access-file access")
        .and_then(|status| status[key].as_f64())
        .unwrap_or(0.0)
}

fn stop(sandbox: &Sandbox, mut coordinator: Process) -> Usage {
    sandbox.output("stop --access-file access");
    coordinator.finish().expect(3, "");
    Usage::of(&mut coordinator)
}

/// Returns the coordinator's usage when it only resumes.
fn start_stop_and_resume(sandbox: &Sandbox) -> Usage {
    let (start, _worker) = (Instant::now(), sandbox.worker());
    let coordinator = sandbox.coordinator(REQUEST);
    wait_for("a lease", || {
        (figure(sandbox, "jobs_leased") > 0.0).then_some(())
    });
    println!(
        "{REQUEST}: {} jobs; the first lease after {:.1?}",
        figure(sandbox, "jobs_total"),
        start.elapsed()
    );
    while figure(sandbox, "jobs_done") == 0.0 && start.elapsed() < Duration::from_secs(900) {
        std::thread::sleep(Duration::from_secs(2));
    }
    let done = figure(sandbox, "jobs_done");
    let megabytes = stop(sandbox, coordinator).megabytes;
    println!(
        "  stopped with {done} done after {:.1?}, in {megabytes:.0} MB",
        start.elapsed()
    );
    let start = Instant::now();
    let coordinator = sandbox.coordinator(REQUEST);
    assert!(done > 0.0 && figure(sandbox, "jobs_done") >= done);
    println!("  resumed in {:.1?}", start.elapsed());
    stop(sandbox, coordinator)
}

pub fn run() {
    let idle = start_stop_and_resume(&Sandbox::new());

    // A real partial sum among the made-up ones would leave a remainder.
    let sandbox = Sandbox::new();
    let (coordinator, span) = (sandbox.coordinator(REQUEST), Duration::from_secs(120));
    mock(&sandbox, 125, 8, 30.0, span);
    let (done, lost) = (
        figure(&sandbox, "jobs_done"),
        figure(&sandbox, "leases_lost"),
    );
    let busy = (stop(&sandbox, coordinator).cpu_seconds - idle.cpu_seconds) / span.as_secs_f64();
    println!(
        "1,000 mock cores in 125 workers, 30 s for a job: {done} jobs done, {lost} leases lost"
    );
    println!(
        "  the coordinator took {:.1}% of a core, so one core feeds {:.0}",
        100.0 * busy,
        1000.0 / busy
    );

    let mut coordinator = sandbox.coordinator(REQUEST);
    mock(&sandbox, 4, 64, 0.0, Duration::from_secs(3000));
    coordinator.outlast();
    assert!(
        coordinator
            .finish()
            .expect(0, "")
            .out
            .lines()
            .last()
            .unwrap()
            .starts_with("160\t")
    );
    let (
        Usage {
            seconds,
            cpu_seconds,
            megabytes,
        },
        database,
    ) = (Usage::of(&mut coordinator), sandbox.path("run.db"));
    let gigabytes = std::fs::metadata(database).unwrap().len() as f64 / 1e9;
    println!(
        "the rest at once: {seconds:.0} s, {cpu_seconds:.0} s CPU, {megabytes:.0} MB; database {gigabytes:.2} GB"
    );
}
