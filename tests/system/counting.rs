//! `count`: its numbers, its formats and its refusals.

use crate::process::{MEDIAL, Sandbox};
use std::process::{Command, Stdio};

#[test]
fn the_published_tables_come_out_with_no_blank_and_no_file() {
    let sandbox = Sandbox::new();
    let ours = sandbox.output("count 1..17 --class all --format tsv");
    assert_eq!(ours.lines().count(), 1 + 17 * 14);
    for line in include_str!("../../core/tests/data/published.tsv").lines() {
        let past_17 = line
            .split('\t')
            .next()
            .unwrap()
            .parse()
            .is_ok_and(|size: usize| size > 17);
        assert!(past_17 || ours.lines().any(|our| our == line), "{line}");
    }
    assert!(sandbox.files().is_empty());
}

#[test]
fn every_format_is_as_documented() {
    let sandbox = Sandbox::new();
    let latin = |rest: &str| sandbox.output(&format!("count 2..4 --class latin {rest}"));
    assert_eq!(latin(""), "size   2  3  4\nlatin  0  1  1\n");
    assert_eq!(latin("--format bfile"), "2 0\n3 1\n4 1\n");
    assert_eq!(
        latin("--format tsv --by orbits"),
        "size\tclass\torbits\tcount\n3\tlatin\t1\t1\n4\tlatin\t1\t1\n"
    );
    assert!(
        latin("--format latex --by fibres")
            .contains("4 & latin & $\\mathbb{Z}_{2}\\times\\mathbb{Z}_{2}$ & 1 \\\\\n")
    );
    let rare = "count 6 --class reductive-not-2-reductive --by fibres --format";
    assert!(
        sandbox
            .output(&format!("{rare} csv"))
            .ends_with("\n6,reductive-not-2-reductive,\"Z4,Z2\",1\n")
    );
    let json: serde_json::Value =
        serde_json::from_str(&sandbox.output(&format!("{rare} json"))).unwrap();
    assert_eq!(
        json[0],
        serde_json::json!({"size": 6, "class": "reductive-not-2-reductive", "fibres": "Z2xZ2,Z2", "count": "1"})
    );
    let classes: Vec<_> = sandbox
        .output("count 5")
        .lines()
        .map(|line| line.split(' ').next().unwrap().to_owned())
        .collect();
    assert_eq!(
        classes,
        [
            "size",
            "medial",
            "2-reductive",
            "involutory-medial",
            "involutory-2-reductive"
        ]
    );
}

#[test]
fn bad_arguments_get_one_line_and_status_2() {
    let sandbox = Sandbox::new();
    let limit = format!("limit of {}", medial_core::MAX_SIZE);
    for (arguments, cause) in [
        ("count 0", "start at 1"),
        ("count 9..3", "backwards"),
        ("count twelve", "not a size"),
        ("count 5 --class abelian", "reductive-not-2-reductive"),
        ("count 1..99999999999999999999999", &limit),
        ("count 1000 --db run.db", &limit),
        ("count 41 --by fibres --db run.db", "limit of 40"),
        (
            "count 5 --by fibres --method cycles",
            "needs the sum by fibres",
        ),
        ("count 5 --format bfile", "one class"),
        ("count 5 --threads 0", "threads"),
        ("count 5 --db missing/run.db", "missing/run.db"),
        (
            "coordinator 5 --db run.db --access-file run.db",
            "same file",
        ),
        (
            "coordinator 5 --db run.db --access-file missing/access",
            "missing/access",
        ),
        (
            "coordinator 5 --db run.db --access-file access --audit 2",
            "fraction",
        ),
        ("worker --access-file access --time-limit soon", "duration"),
        ("status", "--db"),
    ] {
        let refusal = sandbox.run(arguments).expect(2, cause);
        assert_eq!(
            (refusal.err.lines().count(), refusal.out.as_str()),
            (1, ""),
            "{arguments}"
        );
    }
    assert!(sandbox.files().is_empty());
}

#[test]
fn a_dry_run_plans_what_the_run_does_and_writes_nothing() {
    let sandbox = Sandbox::new();
    let planned = sandbox.output("count 1..30 --db run.db --dry-run");
    assert!(sandbox.files().is_empty());
    sandbox.output("count 1..30 --db run.db");
    assert!(
        planned.starts_with(&format!("{} jobs by cycles: about ", sandbox.jobs_done())),
        "{planned}"
    );
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let mut command = Command::new(MEDIAL);
    let mut child = command
        .args(["count", "1..16", "--by", "fibres"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

pub fn published(name: &str) -> String {
    std::fs::read_to_string(format!("{}/docs/tables/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// The tables under `docs/` must be what the program computes. `docs/tables/regenerate` checks the larger sizes.
#[test]
fn the_published_tables_start_with_what_the_program_prints() {
    let rare = "non-2-reductive,reductive-not-2-reductive,non-reductive,latin-orbits,latin";
    for (name, classes) in [
        ("counts.tsv", "all"),
        (
            "rare.tsv",
            &format!("{rare},involutory-{}", rare.replace(',', ",involutory-")),
        ),
        (
            "reductive.tsv",
            "3-reductive,4-reductive,5-reductive,6-reductive",
        ),
        (
            "symmetric.tsv",
            "3-symmetric,4-symmetric,5-symmetric,6-symmetric",
        ),
    ] {
        let printed = Sandbox::new().output(&format!("count 1..48 --class {classes} --format tsv"));
        assert!(published(name).starts_with(&printed), "{name}");
    }
}

#[test]
fn the_published_b_files_start_at_their_offsets() {
    for (name, size_0, family) in [
        ("b165200.txt", "0 1\n", "--class medial"),
        ("b242275.txt", "", "--class 2-reductive"),
        ("b257351.txt", "", "--class non-2-reductive"),
        ("b242044.txt", "", "--class involutory-medial"),
        ("b243931.txt", "", "--class involutory-2-reductive"),
        ("b383144.txt", "0 1\n", "--class medial --of racks"),
        (
            "b383829.txt",
            "0 1\n",
            "--class involutory-medial --of racks",
        ),
        ("b383146.txt", "0 1\n", "--class medial --of gl-racks"),
        (
            "b383831.txt",
            "0 1\n",
            "--class medial --of legendrian-quandles",
        ),
    ] {
        let printed = Sandbox::new().output(&format!("count 1..24 {family} --format bfile"));
        assert!(
            published(name).starts_with(&format!("{size_0}{printed}")),
            "{name}"
        );
    }
}
