//! The racks that need not be medial: how their count grows, and their lists.

use crate::counting::compare;
use crate::process::Sandbox;
use crate::time;

pub fn run() {
    let sandbox = Sandbox::new();
    let time = |arguments: &str| time(&sandbox, arguments, 0);
    let count = |size: usize, threads: usize| {
        time(&format!(
            "count 1..{size} --class medial-or-not --threads {threads}"
        ))
    };
    for size in 12..=15 {
        count(size, 1);
    }
    compare("threads", [1, 2].map(|threads| count(16, threads)));
    time("count 1..14 --class medial-or-not --of gl-racks --threads 1");
    time("list 10 --class medial-or-not --threads 1");
    time("list 12 --class non-medial --threads 1");
}
