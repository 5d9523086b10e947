//! The two sums, on threads and on worker processes.

use crate::process::Sandbox;
use crate::{Usage, time};

/// The coordinator's own usage, from its start until it and its workers have ended.
fn through_workers(request: &str, workers: usize) -> Usage {
    Usage::median(
        &format!("coordinator {request}, {workers} one-thread workers"),
        || {
            let sandbox = Sandbox::new();
            let start = std::time::Instant::now();
            let mut all = vec![sandbox.start(&format!(
                "coordinator {request} --db run.db --access-file access"
            ))];
            all.extend((0..workers).map(|_| sandbox.worker()));
            all.iter_mut()
                .for_each(|process| assert_eq!(process.wait().0, 0));
            Usage {
                seconds: start.elapsed().as_secs_f64(),
                ..Usage::of(&mut all[0])
            }
        },
    )
}

pub fn compare(what: &str, [one, two]: [Usage; 2]) {
    println!(
        "  two {what} are {:.2} times as fast as one",
        one.seconds / two.seconds
    );
}

pub fn run() {
    let sandbox = Sandbox::new();
    let count = |request: &str| time(&sandbox, &format!("count {request}"), 0);
    count("1..17 --class all");
    through_workers("1..17 --class all", 2);
    compare(
        "threads",
        [1, 2].map(|threads| {
            count(&format!(
                "1..24 --class all --method fibres --threads {threads}"
            ))
        }),
    );
    for request in [
        "1..28 --class medial --threads 1",
        "1..40 --class all",
        "1..48 --class all",
        "1..64 --class 2-reductive",
    ] {
        count(request);
    }
    compare(
        "threads",
        [1, 2].map(|threads| count(&format!("1..64 --class all --threads {threads}"))),
    );
    compare(
        "workers",
        [1, 2].map(|workers| through_workers("1..64 --class all", workers)),
    );
}
