//! This program beside the release that `MEDIAL_RELEASED` names.

use crate::Usage;
use crate::process::{MEDIAL, Sandbox};
use std::process::Command;

/// Both programs run at once on the same core, so that the machine's noise falls on both.
fn cpu_ratio(sandbox: &Sandbox, released: &str, arguments: &str) -> f64 {
    let start = |program: &str| {
        let script = format!("exec taskset -c 0 \"$0\" {arguments} >/dev/null");
        let mut command = Command::new("sh");
        command.args(["-c", &script, program]);
        // `canon` has no `--threads`.
        command.env("RAYON_NUM_THREADS", "1");
        sandbox.launch(&mut command)
    };
    let [own, earlier] = [MEDIAL, released].map(start).map(|mut process| {
        process.outlast();
        process.finish().expect(0, "");
        Usage::of(&mut process)
    });
    own.cpu_seconds / earlier.cpu_seconds
}

pub fn run() {
    let Ok(released) = std::env::var("MEDIAL_RELEASED") else {
        println!("MEDIAL_RELEASED names no program");
        return;
    };
    let sandbox = Sandbox::new();
    sandbox.write("size-10", sandbox.output("list 10"));
    for (arguments, runs) in [
        ("count 1..76 --class all --threads 1", 1),
        ("list 11 --threads 1", 5),
        ("canon size-10", 5),
    ] {
        let mut ratios: Vec<f64> = (0..runs)
            .map(|_| cpu_ratio(&sandbox, &released, arguments))
            .collect();
        ratios.sort_by(f64::total_cmp);
        println!(
            "{arguments}: {:.2} times the CPU time of the release",
            ratios[runs / 2]
        );
    }
}
