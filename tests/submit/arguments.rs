//! What the command takes, refuses and prints.

use crate::mock::{Cluster, Kind, Role};
use crate::process::MEDIAL;
use crate::{SMALL, assert_has, on_both_schedulers};
use std::fs;

on_both_schedulers!(
    bad_arguments_are_refused_before_the_queue_is_asked,
    paths_laws_and_options_stay_text,
    a_dry_run_prints_scripts_and_makes_nothing,
);

fn bad_arguments_are_refused_before_the_queue_is_asked(cluster: &Cluster) {
    cluster.sandbox.write("file", "");
    for (arguments, cause) in [
        ("run", "sizes after --"),
        ("run --", "sizes after --"),
        ("--workers 2 run -- 5", "directory comes first"),
        ("file -- 5", "not a directory"),
        ("run --workers 0 -- 5", "--workers takes"),
        ("run --cpus many -- 5", "--cpus takes"),
        ("run --time soon -- 5", "soon"),
        ("run --scheduler lsf -- 5", "slurm or pbs"),
        ("run -o log -- 5", "leave out -o"),
        ("run 5 -- 5", "'5' is no option"),
        ("run -- 999", "999"),
        ("run -- 5 --class odd", "odd"),
        ("run -- 5 --db=other.db", "leave out --db"),
    ] {
        cluster.run(&format!("submit {arguments}")).expect(2, cause);
    }
    assert!(cluster.queue().calls.is_empty());
    assert!(!cluster.sandbox.path("run").exists());
}

fn paths_laws_and_options_stay_text(cluster: &Cluster) {
    let directory = "it's $HOME `id` %j;\n#PBS -h \"é\"";
    let comment = "a 'b' $c";
    let option = match cluster.kind {
        Kind::Slurm => vec![format!("--comment={comment}")],
        Kind::Pbs => vec!["-A".to_owned(), comment.to_owned()],
    };
    let question = ["1..7", "--law", "(x*y)*y = x", "--format", "tsv"];
    let mut words = vec!["submit", directory, "--workers=1", "--cpus=1"];
    words.extend(option.iter().map(String::as_str));
    words.push("--");
    words.extend(question);
    words.extend(["--listen", "127.0.0.1"]);
    cluster.start(&words).finish().expect(0, "");
    let is_passed = |words: &Vec<String>| words.windows(option.len()).any(|it| it == option);
    let passed = |call: &&crate::mock::Call| is_passed(&call.arguments);
    assert_eq!(cluster.queue().calls.iter().filter(passed).count(), 2);

    cluster.queue().open();
    cluster.until_empty();
    let counted = cluster
        .start(&[&["count"], &question[..]].concat())
        .finish();
    let result = fs::read_to_string(cluster.sandbox.path(directory).join("result"));
    assert_eq!(result.unwrap(), counted.expect(0, "").out);
}

fn a_dry_run_prints_scripts_and_makes_nothing(cluster: &Cluster) {
    let printed = cluster.submit("--dry-run --time 90m").expect(0, "").out;
    assert_has(&printed, "--workers 1 --cpus 4");
    assert_has(&printed, "time=1:30:00");
    assert_eq!(printed.matches("\n#!/bin/sh\n").count(), 2);
    let json = cluster.run("submit run -- 5 --format json --dry-run");
    serde_json::from_str::<serde_json::Value>(&json.expect(0, "#!/bin/sh").out).unwrap();
    assert!(cluster.queue().calls.is_empty());
    assert!(!cluster.sandbox.path("run").exists());

    assert_has(&cluster.run("submit run --help").out, "--scheduler");
    assert_has(&cluster.run("submit run -- --help").out, "--lease-timeout");
}

#[test]
fn a_scheduler_that_is_not_there_is_refused() {
    let cluster = Cluster::new(Kind::Pbs);
    let refused = cluster.submit("--scheduler slurm");
    refused.expect(2, "sbatch is not on the PATH");
    let mut command = cluster.command(MEDIAL);
    command.env("PATH", "").args(["submit", "run", "--", "5"]);
    let refused = cluster.sandbox.launch(&mut command).finish();
    refused.expect(2, "neither sbatch nor qsub");
}

#[test]
fn the_wrapper_takes_slurms_own_spellings() {
    let cluster = Cluster::new(Kind::Slurm);
    let wrapper = concat!(env!("CARGO_MANIFEST_DIR"), "/deploy/medial-slurm");
    let mut command = cluster.command(wrapper);
    command.env("MEDIAL", MEDIAL);
    command.args(format!("run --workers 3 -c1 --time=2 --partition=long -- {SMALL}").split(' '));
    cluster.sandbox.launch(&mut command).finish().expect(0, "");
    assert_eq!(cluster.ids(Role::Worker).len(), 3);
    for job in cluster.queue().in_role(Role::Worker) {
        assert_eq!((job.cpus, job.limit), (1, Some(120)));
        assert_eq!(job.warning.as_deref(), Some("B:USR1@30"));
    }
    // Earlier releases read and write this record.
    let record = cluster.read("access.slurm");
    let keys = record.lines().map(|line| line.split('=').next().unwrap());
    let keys: Vec<&str> = keys.collect();
    assert_eq!(keys, ["name", "user", "clusters", "command"]);
}
