//! Faults mixed at random. `MEDIAL_KILLS` sets how many processes get `kill -9`, and `MEDIAL_SEED` the seed.

use crate::process::{Process, Sandbox};
use rand::prelude::*;
use std::time::Duration;

/// Each with the other sum, where that is quick.
const REQUESTS: [(&str, &str); 2] = [
    (
        "1..23 --class all --by orbits --method fibres",
        "1..23 --class all --by orbits --method cycles",
    ),
    ("1..46 --class all", "1..46 --class all"),
];

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

#[test]
fn the_totals_survive_any_mix_of_faults() {
    let (wanted, seed) = (setting("MEDIAL_KILLS", 36), setting("MEDIAL_SEED", 1));
    let mut rng = StdRng::seed_from_u64(seed);
    let answers = REQUESTS.map(|(_, plain)| Sandbox::new().output(&format!("count {plain}")));
    let (mut kills, mut runs) = (0, 0);
    while kills < wanted {
        assert_eq!(
            one_run(REQUESTS[runs % 2].0, &mut rng, &mut kills, wanted),
            answers[runs % 2],
            "seed {seed}"
        );
        runs += 1;
    }
    println!("{kills} kills in {runs} runs");
}

fn one_run(request: &str, rng: &mut StdRng, kills: &mut u64, wanted: u64) -> String {
    let sandbox = Sandbox::new();
    let start = |rng: &mut StdRng| {
        sandbox.start(&match rng.random_range(0..4) {
            0 => format!("count {request} --db run.db --threads 1"),
            n => {
                format!("coordinator {request} --db run.db --access-file access --lease-timeout 2s --audit 0.{}", n - 1)
            }
        })
    };
    let mut owner = start(rng);
    let mut workers: Vec<Process> = (0..3).map(|_| sandbox.worker()).collect();
    // Jobs that a status has called done. Only this test's own tampering may lower the number.
    let mut done = 0;
    for _ in 0..20_000 {
        std::thread::sleep(Duration::from_millis(rng.random_range(0..160)));
        if !owner.is_running() {
            let ended = owner.finish();
            if ended.code == 0 {
                return ended.out;
            }
            let expected = [-9, -15, 143].contains(&ended.code)
                || ended.code == 3 && ended.err.contains("to resume");
            assert!(
                expected && !ended.err.contains("differ"),
                "status {}: {}",
                ended.code,
                ended.err
            );
            if sandbox.path("run.db").exists() {
                sandbox.output("results --db run.db");
                let stored = sandbox.status("--db run.db").unwrap()["jobs_done"]
                    .as_u64()
                    .unwrap();
                assert!(
                    stored >= done,
                    "{done} jobs were done, and {stored} are stored"
                );
                let tamper = "UPDATE results SET partial_sum = '1' || partial_sum WHERE job = (SELECT max(job) FROM results)";
                done = stored.saturating_sub(if rng.random_bool(0.1) {
                    sandbox.sql().execute(tamper, []).unwrap() as u64
                } else {
                    0
                });
            }
            owner = start(rng);
        }
        let worker = workers.choose_mut(rng).unwrap();
        if !worker.is_running() {
            let ended = worker.finish();
            assert!(
                [0, -9, -15, 143].contains(&ended.code),
                "status {}: {}",
                ended.code,
                ended.err
            );
            *worker = sandbox.worker();
        }
        match if *kills < wanted {
            rng.random_range(0..20)
        } else {
            19
        } {
            0..3 => *kills += u64::from(owner.kill().code == -9),
            3..7 => *kills += u64::from(worker.kill().code == -9),
            7 => owner.signal(libc::SIGTERM),
            8 => worker.signal(libc::SIGTERM),
            9 => worker.signal(libc::SIGSTOP),
            10 if rng.random_bool(0.3) => drop(sandbox.run("stop --access-file access")),
            11..14 => done = done.max(sandbox.jobs_done()),
            _ => worker.signal(libc::SIGCONT),
        }
    }
    panic!("the run did not end");
}
