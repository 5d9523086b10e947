//! `medial submit`, on mocks of Slurm and PBS that really run the jobs.

mod arguments;
mod hangup;
mod mock;
#[allow(dead_code)]
#[path = "../system/process.rs"]
mod process;
mod runs;

use mock::{Cluster, Role};
use process::{Finished, wait_for};

const SMALL: &str = "1..9 --class medial --format bfile --listen 127.0.0.1";
/// A165200 in the OEIS.
const SMALL_RESULT: &str = "1 1\n2 1\n3 3\n4 6\n5 18\n6 58\n7 251\n8 1410\n9 10311\n";

/// Makes a test for each scheduler of every function that takes a [`Cluster`].
macro_rules! on_both_schedulers {
    ($($name:ident),* $(,)?) => {$(
        mod $name {
            use crate::mock::{Cluster, Kind};

            #[test]
            fn slurm() {
                super::$name(&Cluster::new(Kind::Slurm));
            }

            #[test]
            fn pbs() {
                super::$name(&Cluster::new(Kind::Pbs));
            }
        }
    )*};
}
use on_both_schedulers;

/// The run of each test is in the directory `run`.
impl Cluster {
    fn submit(&self, options: &str) -> Finished {
        self.run(&format!("submit run {options} -- {SMALL}"))
    }

    fn status(&self) -> String {
        self.run("status --access-file run/access")
            .expect(0, "")
            .out
    }

    fn stop(&self) -> Finished {
        self.run("stop --access-file run/access")
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.sandbox.path("run").join(name)).unwrap_or_default()
    }

    fn coordinator_starts(&self) -> usize {
        self.read("coordinator.log").matches("listening on").count()
    }

    fn until_coordinator_starts(&self, times: usize) {
        wait_for("a coordinator", || {
            (self.coordinator_starts() >= times).then_some(())
        });
    }

    fn ids(&self, role: Role) -> Vec<String> {
        let queue = self.queue();
        let jobs = queue.in_role(role);
        jobs.iter().map(|job| job.id.clone()).collect()
    }

    /// Lets every job start, and checks the counts.
    fn finish_the_run(&self) {
        self.queue().open();
        self.until_empty();
        let log = self.read("coordinator.log");
        assert_eq!(self.read("result"), SMALL_RESULT, "{log}");
    }
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "'{part}' is not in: {text}");
}
