//! How the time left that `status` shows compares with the time that the run then takes.

use crate::process::Sandbox;
use std::time::{Duration, Instant};

const BETWEEN_READINGS: Duration = Duration::from_millis(250);
/// Readings count from this share of the run's time.
const FIRST_SHARE: f64 = 0.1;
/// Readings count until this share. After that, a single job decides the ratio.
const LAST_SHARE: f64 = 0.9;

struct Reading {
    /// Seconds since the start.
    time: f64,
    seconds_left: Option<f64>,
}

fn watch(request: &str) {
    let sandbox = Sandbox::new();
    let mut coordinator = sandbox.coordinator(request);
    let _worker = sandbox.worker();
    let start = Instant::now();
    let mut readings = Vec::new();
    while coordinator.is_running() {
        if let Some(status) = sandbox.status("--access-file access") {
            let time = start.elapsed().as_secs_f64();
            let seconds_left = status["seconds_left"].as_f64();
            readings.push(Reading { time, seconds_left });
        }
        std::thread::sleep(BETWEEN_READINGS);
    }
    let end = start.elapsed().as_secs_f64();
    coordinator.finish().expect(0, "");

    let judged_times = FIRST_SHARE * end..LAST_SHARE * end;
    readings.retain(|reading| judged_times.contains(&reading.time));
    let mut ratios = Vec::new();
    for reading in &readings {
        if let Some(foretold) = reading.seconds_left {
            ratios.push(foretold / (end - reading.time));
        }
    }
    ratios.sort_by(f64::total_cmp);
    print!(
        "{request}: {end:.0} s; {} of {} readings have a time left",
        ratios.len(),
        readings.len()
    );
    if let [least, .., most] = ratios[..] {
        print!(", from {least:.2} to {most:.2} times the truth");
    }
    println!();
}

pub fn run() {
    watch("1..76 --class all");
    watch("1..28 --class all --method fibres");
    watch("1..18 --class medial-or-not");
    watch("1..17 --class medial-or-not,kei");
    watch("1..100 --class non-2-reductive");
    watch("1..160 --orbits 2..4");
}
