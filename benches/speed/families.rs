//! Laws and racks beside all quandles.

use crate::process::Sandbox;
use crate::{Usage, time};

fn ratio(usage: Usage, to: Usage, what: &str) {
    println!(
        "  {:.2} times the CPU time of {what}",
        usage.cpu_seconds / to.cpu_seconds
    );
}

pub fn run() {
    let sandbox = Sandbox::new();
    let time = |arguments: &str| time(&sandbox, arguments, 0);
    let quandles = time("count 64 --class medial");
    for family in [
        "--class medial --law x*(x*(x*y))=y",
        "--class medial --law (x*y)*y=y",
        "--class medial --law (((x*y)*y)*y)*y=y",
        "--class 12-symmetric",
        "--class 60-symmetric",
        "--class medial --of racks",
        "--class medial --of gl-racks",
    ] {
        ratio(
            time(&format!("count 64 {family}")),
            quandles,
            "all medial quandles",
        );
    }

    let (racks, quandles) = (time("list 10 --of racks"), time("list 11"));
    let each = (racks.seconds / 2_064_870.0) / (quandles.seconds / 1_246_488.0);
    println!("  a rack takes {each:.2} times as long as a quandle");
    time("list 24 --class 19-symmetric");
    time("random 48 --count 1000");
    time("count 1..160 --orbits 2..4");
}
