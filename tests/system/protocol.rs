//! A real coordinator, and a worker played by the test that lies, fails and talks nonsense.

use crate::process::Sandbox;
use medial_proto::access::Access;
use medial_proto::client::{Client, connect};
use medial_proto::job_result::Outcome;
use medial_proto::*;
use tonic::Code;

pub struct Impostor {
    runtime: tokio::runtime::Runtime,
    client: Client,
    me: Worker,
}

impl Impostor {
    fn with(access: &Access) -> Self {
        let runtime = tokio::runtime::Runtime::new().unwrap();
        Self {
            client: runtime.block_on(connect(access, None)).unwrap(),
            runtime,
            me: medial_worker::identity(1),
        }
    }

    pub fn join(sandbox: &Sandbox) -> Self {
        Self::with(&Access::read(&sandbox.path("access")).unwrap())
    }

    pub fn lease(&mut self) -> Result<LeaseReply, tonic::Status> {
        self.runtime
            .block_on(self.client.lease(LeaseRequest {
                worker: Some(self.me.clone()),
            }))
            .map(tonic::Response::into_inner)
    }

    pub fn report(&mut self, results: Vec<JobResult>) -> Result<(), tonic::Status> {
        let request = ReportRequest {
            worker: Some(self.me.clone()),
            results,
            ..ReportRequest::default()
        };
        self.runtime.block_on(self.client.report(request)).map(drop)
    }

    /// Hands back the jobs that it has not done.
    pub fn report_and_leave(&mut self, results: Vec<JobResult>) {
        let request = ReportRequest {
            worker: Some(self.me.clone()),
            results,
            leaving: true,
            ..ReportRequest::default()
        };
        self.runtime.block_on(self.client.report(request)).unwrap();
    }

    /// The right results for the next batch; none if the run has ended.
    pub fn compute(&mut self) -> Vec<JobResult> {
        run_all(&self.lease().unwrap_or_default())
    }

    /// Does the whole run, changing each result first.
    fn work(&mut self, mut change: impl FnMut(&mut JobResult)) {
        while let mut results = self.compute()
            && !results.is_empty()
        {
            results.iter_mut().for_each(&mut change);
            let _ = self.report(results);
        }
    }
}

pub fn run_all(reply: &LeaseReply) -> Vec<JobResult> {
    let (lease, jobs) = (reply.lease, &reply.jobs);
    let run = |job: &Job| {
        medial_worker::execute(job.id, job.fingerprint, lease, || {
            job.parse()?.run(&job.representatives)
        })
    };
    jobs.iter().map(run).collect()
}

/// Works as a worker of job format 1 until it is refused. Returns the classes of its jobs, and the refusal.
pub fn serve_in_first_format(sandbox: &Sandbox) -> (std::collections::BTreeSet<String>, String) {
    let (mut old, mut classes) = (Impostor::join(sandbox), std::collections::BTreeSet::new());
    old.me.newest_job_format = 0;
    loop {
        match old.lease() {
            Err(refusal) => return (classes, refusal.message().to_owned()),
            Ok(reply) => {
                classes.extend(reply.jobs.iter().map(|job| job.class.clone()));
                old.report(run_all(&reply)).unwrap();
            }
        }
    }
}

/// Multiplies a sum by ten, which keeps every division exact.
fn inflate(result: &mut JobResult) {
    if let Some(Outcome::PartialSum(sum)) = &mut result.outcome {
        *sum = sum
            .split(' ')
            .map(|n| {
                if n == "0" {
                    "0".to_owned()
                } else {
                    format!("{n}0")
                }
            })
            .collect::<Vec<_>>()
            .join(" ");
    }
}

#[test]
fn every_method_needs_the_token_and_the_certificate_is_pinned() {
    let (sandbox, elsewhere) = (Sandbox::new(), Sandbox::new());
    let _coordinators = [sandbox.coordinator("1..8"), elsewhere.coordinator("1..8")];
    let [access, other] =
        [&sandbox, &elsewhere].map(|sandbox| Access::read(&sandbox.path("access")).unwrap());
    let mut stranger = Impostor::with(&Access {
        token: other.token,
        ..access.clone()
    });
    let refusals = [
        stranger.lease().unwrap_err(),
        stranger.report(Vec::new()).unwrap_err(),
        stranger
            .runtime
            .block_on(stranger.client.get_status(StatusRequest {}))
            .unwrap_err(),
        stranger
            .runtime
            .block_on(stranger.client.stop(StopRequest {}))
            .unwrap_err(),
    ];
    assert!(
        refusals
            .iter()
            .all(|refusal| refusal.code() == Code::Unauthenticated)
    );
    assert!(
        stranger
            .runtime
            .block_on(connect(
                &Access {
                    certificate: other.certificate,
                    ..access.clone()
                },
                None
            ))
            .is_err()
    );
    let in_the_clear = async {
        let client = coordinator_client::CoordinatorClient::connect(format!(
            "http://{}",
            access.addresses[0]
        ))
        .await;
        client
            .ok()?
            .get_status(StatusRequest {})
            .await
            .err()
            .filter(|refusal| refusal.code() == Code::Unauthenticated)
    };
    assert!(
        stranger.runtime.block_on(in_the_clear).is_none(),
        "a call without TLS must not reach the service"
    );
    assert_eq!(
        sandbox.status("--access-file access").unwrap()["state"],
        "running"
    );
}

#[test]
fn nonsense_is_refused_and_the_run_goes_on() {
    let sandbox = Sandbox::new();
    let mut coordinator = sandbox.coordinator("1..10");
    let mut impostor = Impostor::join(&sandbox);
    let good = impostor.compute().remove(0);
    let sum = |text: &str| JobResult {
        outcome: Some(Outcome::PartialSum(text.into())),
        ..good.clone()
    };
    let strays = [0, u64::MAX].map(|job| JobResult {
        job,
        ..good.clone()
    });
    let hollow = [
        JobResult {
            fingerprint: 1,
            ..good.clone()
        },
        JobResult {
            outcome: None,
            ..good.clone()
        },
    ];
    for bad in [
        "",
        "-1",
        "007",
        "1 2",
        "1e9",
        "1'; DROP TABLE jobs",
        &"9".repeat(5000),
    ]
    .map(sum)
    .into_iter()
    .chain(strays)
    .chain(hollow)
    {
        assert_eq!(
            impostor.report(vec![good.clone(), bad]).unwrap_err().code(),
            Code::InvalidArgument
        );
    }
    let huge = ReportRequest {
        worker: Some(impostor.me.clone()),
        results: vec![sum(&"9".repeat(5 << 20))],
        ..Default::default()
    };
    let mut unlimited = impostor
        .client
        .clone()
        .max_encoding_message_size(usize::MAX);
    assert_eq!(
        impostor
            .runtime
            .block_on(unlimited.report(huge))
            .unwrap_err()
            .code(),
        Code::OutOfRange
    );
    assert_eq!(sandbox.jobs_done(), 0);

    impostor.me.job_format = 7;
    let refusal = impostor.lease().unwrap_err();
    assert!(
        refusal.code() == Code::FailedPrecondition
            && refusal.message().contains(
                "job format 7, and the coordinator has protocol 1 and job formats 1 to 3"
            )
    );
    impostor.me = Worker {
        name: "\x1b[2J".into(),
        ..medial_worker::identity(1)
    };
    assert_eq!(impostor.lease().unwrap_err().code(), Code::InvalidArgument);
    sandbox.worker().finish().expect(0, "");
    assert_eq!(coordinator.finish().out, sandbox.output("count 1..10"));
}

#[test]
fn an_acknowledged_result_survives_a_kill_and_counts_once_when_it_comes_again() {
    let sandbox = Sandbox::new();
    let mut first = sandbox.coordinator("1..14");
    let mut impostor = Impostor::join(&sandbox);
    let (early, late) = (impostor.compute(), impostor.compute());
    impostor
        .report([early.clone(), early.clone()].concat())
        .unwrap();
    first.kill();
    assert_eq!(sandbox.jobs_done(), early.len() as u64);
    let mut second = sandbox.coordinator("1..14");
    Impostor::join(&sandbox)
        .report([early.clone(), late.clone()].concat())
        .unwrap();
    assert_eq!(sandbox.jobs_done(), (early.len() + late.len()) as u64);
    sandbox.worker().finish().expect(0, "");
    assert_eq!(second.finish().out, sandbox.output("count 1..14"));
}

#[test]
fn a_worker_that_contradicts_itself_is_barred() {
    let sandbox = Sandbox::new();
    let mut coordinator = sandbox.coordinator("1..14");
    let mut impostor = Impostor::join(&sandbox);
    let mut results = impostor.compute();
    impostor.report(results.clone()).unwrap();
    results.iter_mut().for_each(inflate);
    impostor.report(results).unwrap();
    crate::wait_for("the ruling", || {
        impostor
            .report(Vec::new())
            .err()
            .filter(|refusal| refusal.code() == Code::PermissionDenied)
    });
    sandbox.worker().finish().expect(0, "");
    assert_eq!(
        coordinator.finish().expect(0, "two results differ").out,
        sandbox.output("count 1..14")
    );
}

#[test]
fn an_audit_catches_a_liar_and_all_its_results_are_computed_again() {
    let sandbox = Sandbox::new();
    let mut coordinator = sandbox.coordinator("1..17 --audit 0.2");
    let mut liar = Impostor::join(&sandbox);
    for _ in 0..8 {
        let mut results = liar.compute();
        results.iter_mut().for_each(inflate);
        liar.report(results).unwrap();
    }
    sandbox.worker().finish().expect(0, "");
    assert_eq!(
        coordinator
            .finish()
            .expect(0, &format!("{} was wrong", liar.me.name))
            .out,
        sandbox.output("count 1..17")
    );
    assert_eq!(
        sandbox.number("SELECT count(*) FROM results JOIN workers ON worker = id WHERE caught"),
        0
    );
}

#[test]
fn without_an_audit_a_lie_is_found_by_verify_and_by_a_later_pass() {
    let sandbox = Sandbox::new();
    let mut coordinator = sandbox.coordinator("1..30 --class 2-reductive");
    Impostor::join(&sandbox).work(inflate);
    coordinator.finish().expect(0, "");
    let verdict = sandbox
        .run("verify --db run.db --reach 12")
        .expect(1, "")
        .out;
    assert!(
        verdict.contains("two passes disagree") && verdict.contains("the same code contradicts"),
        "{verdict}"
    );
    assert!(
        sandbox
            .run("verify --db run.db --reach 12 --sample 0")
            .out
            .contains("the unfolded sum contradicts")
    );
    assert_eq!(
        sandbox
            .run("count 1..31 --class 2-reductive --db run.db")
            .expect(3, "two passes disagree")
            .out,
        ""
    );
}

#[test]
fn a_sum_that_spoils_a_division_is_discarded() {
    let sandbox = Sandbox::new();
    let mut coordinator = sandbox.coordinator("6 --class 2-reductive");
    Impostor::join(&sandbox).work(|result| {
        if result.outcome == Some(Outcome::PartialSum("720".into())) {
            result.outcome = Some(Outcome::PartialSum("721".into()));
        }
    });
    assert_eq!(coordinator.finish().expect(3, "left a remainder").out, "");
    assert_eq!(
        sandbox.output("count 6 --class 2-reductive --db run.db --format bfile"),
        "6 55\n"
    );
}

#[test]
fn a_job_that_always_fails_is_set_aside_and_tried_again_on_resuming() {
    let sandbox = Sandbox::new();
    let request = "1..9 --class 2-reductive --format bfile";
    let mut coordinator = sandbox.coordinator(request);
    let cursed = sandbox.number("SELECT id FROM jobs WHERE fibres = 'Z4,Z3'") as u64;
    let mut tries = 0;
    Impostor::join(&sandbox).work(|result| {
        if result.job == cursed {
            (result.outcome, tries) = (Some(Outcome::Failure("out of memory".into())), tries + 1);
        }
    });
    let failed = coordinator.finish().expect(
        3,
        "fibres Z4,Z3, base 0, 1 ranks from 0) was set aside: out of memory",
    );
    let expected = sandbox.output(&format!("count {request}"));
    assert_eq!((tries, failed.out), (3, expected.replace("7 246\n", "")));
    assert_eq!(sandbox.status("--db run.db").unwrap()["state"], "failed");
    assert_eq!(
        sandbox.output(&format!("count {request} --db run.db")),
        expected
    );
    assert_eq!(sandbox.status("--db run.db").unwrap()["state"], "finished");
}

#[test]
fn a_call_that_its_workers_leave_overtook_does_not_bring_the_worker_back() {
    let sandbox = Sandbox::new();
    let _coordinator = sandbox.coordinator("1..8");
    let mut worker = Impostor::join(&sandbox);
    worker.report_and_leave(Vec::new());
    // A worker cancels its calls before it leaves, but they may still arrive.
    assert_eq!(worker.lease().unwrap().jobs.len(), 0);
    let status = sandbox.output("status --access-file access --format json");
    let status: serde_json::Value = serde_json::from_str(&status).unwrap();
    assert_eq!(status["workers"][0]["state"], "left");

    // One that really comes back is served.
    crate::process::wait_for("jobs", || worker.compute().pop());
}
