//! Times the release build as whole processes. `cargo bench -- counting system` runs only the parts named.

mod all_racks;
mod counting;
mod families;
#[allow(dead_code)]
#[path = "../../tests/system/process.rs"]
mod process;
mod quandles;
mod released;
mod simulation;
mod system;
mod time_left;

use process::{Process, Sandbox};

#[derive(Clone, Copy)]
struct Usage {
    seconds: f64,
    cpu_seconds: f64,
    megabytes: f64,
}

impl Usage {
    fn of(process: &mut Process) -> Self {
        let (_, usage, elapsed) = process.wait();
        let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
        let cpu_seconds = seconds(usage.ru_utime) + seconds(usage.ru_stime);
        Self {
            seconds: elapsed.as_secs_f64(),
            cpu_seconds,
            megabytes: usage.ru_maxrss as f64 / 1024.0,
        }
    }

    /// The median of five runs, or of as many as start within ten seconds.
    fn median(name: &str, mut run: impl FnMut() -> Self) -> Self {
        let mut runs = vec![run()];
        while runs.len() < 5 && runs.iter().map(|usage| usage.seconds).sum::<f64>() < 10.0 {
            runs.push(run());
        }
        runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        let usage = runs[runs.len() / 2];
        println!(
            "{name:<72} {:>8.3} s {:>8.3} s CPU {:>5.0} MB",
            usage.seconds, usage.cpu_seconds, usage.megabytes
        );
        usage
    }
}

/// Times a command that must end with `status`.
fn time(sandbox: &Sandbox, arguments: &str, status: i32) -> Usage {
    Usage::median(arguments, || {
        let mut process = sandbox.start(arguments);
        process.outlast();
        assert_eq!(process.wait().0, status, "{arguments}");
        Usage::of(&mut process)
    })
}

fn main() {
    let chosen: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-'))
        .collect();
    let parts: [(&str, fn()); _] = [
        ("counting", counting::run),
        ("all-racks", all_racks::run),
        ("families", families::run),
        ("system", system::run),
        ("simulation", simulation::run),
        ("time-left", time_left::run),
        ("quandles", quandles::run),
        ("released", released::run),
    ];
    for (name, run) in parts
        .into_iter()
        .filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|part| part == name))
    {
        println!("\n{name}");
        run();
    }
}
