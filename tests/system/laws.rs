//! Laws, racks and chosen orbits, through `count`, a coordinator and a database.

use crate::process::{Finished, MEDIAL, Sandbox};
use std::process::Command;

const CUBE: &str = "x*(x*(x*y))=y";

fn with_law(sandbox: &Sandbox, arguments: &str, law: &str) -> Finished {
    sandbox
        .launch(
            Command::new(MEDIAL)
                .args(arguments.split(' '))
                .args(["--law", law]),
        )
        .finish()
}

#[test]
fn a_law_says_what_it_comes_to_and_shares_its_passes_with_its_class() {
    let sandbox = Sandbox::new();
    let by_class = sandbox.output("count 1..20 --class 3-symmetric --format tsv --db run.db");
    let jobs = sandbox.jobs_done();
    let by_law = with_law(
        &sandbox,
        "count 1..20 --format tsv --db run.db",
        r"x*(x*y) = x\y",
    );
    assert_eq!(
        by_law.expect(0, "J = (s^2 - 3s + 3)").out,
        by_class.replace("3-symmetric", "medial")
    );
    assert_eq!(sandbox.jobs_done(), jobs);
    assert!(
        sandbox
            .output("status --db run.db")
            .contains("2-reductive; J = (3, s)")
    );
    let results = sandbox
        .run("results --db run.db --format tsv")
        .expect(0, r"also asked for --law 'x*(x*y) = x\y'");
    assert_eq!(results.out, by_class);
}

#[test]
fn racks_under_a_law_are_served_resumed_audited_and_verified() {
    let sandbox = Sandbox::new();
    let request = format!("1..26 --of racks --law {CUBE} --orbits 1..9 --by orbits");
    sandbox.coordinator(&request).kill();
    let advice =
        format!("medial count 1..26 --of racks --law '{CUBE}' --orbits 1..9 --class medial");
    sandbox.run("results --db run.db").expect(0, &advice);
    let _workers = [sandbox.worker(), sandbox.worker()];
    let served = sandbox
        .coordinator(&format!("{request} --audit 1"))
        .finish()
        .expect(0, "")
        .out;
    assert_eq!(
        served,
        sandbox.output(&format!("count {request} --method fibres"))
    );
    assert_eq!(
        served,
        sandbox
            .run("results --db run.db --by orbits")
            .expect(0, "the counts for --of racks")
            .out
    );
    let verdict = sandbox.output("verify --db run.db --reach 16 --budget 1s");
    assert!(
        verdict.contains("listed columns meet") && !verdict.contains("NOT MET"),
        "{verdict}"
    );
}

#[test]
fn what_makes_no_sense_is_refused() {
    let sandbox = Sandbox::new();
    for (arguments, cause) in [
        ("count 5 --law x*y*z=z", "position 4"),
        ("count 5 --of groups", "legendrian-quandles"),
        ("count 5 --class 0-reductive", "from 1 to"),
        ("count 5 --orbits 0..2", "numbers of orbits"),
        ("list 5 --of gl-racks", "counted but not listed"),
    ] {
        assert_eq!(sandbox.run(arguments).expect(2, cause).out, "");
    }
}

#[test]
fn racks_are_listed() {
    let sandbox = Sandbox::new();
    assert_eq!(
        sandbox
            .run("list 6 --of racks")
            .expect(0, "329 racks listed")
            .out
            .lines()
            .count(),
        329
    );
    sandbox
        .run(&format!("list 9 --of racks --law {CUBE} --orbits 2..3"))
        .expect(0, "the Burnside count agrees");
}

#[test]
fn a_seed_gives_the_same_draws_and_an_empty_class_is_an_error() {
    let sandbox = Sandbox::new();
    let draws = sandbox.output("random 20 --count 5 --seed 3 --of racks --threads 1");
    assert!(
        draws.lines().count() == 5
            && sandbox
                .output("random 20 --count 7 --seed 3 --of racks")
                .starts_with(&draws)
    );
    assert_ne!(
        sandbox
            .run("random 20 --count 5 --of racks")
            .expect(0, "--seed")
            .out,
        draws
    );
    sandbox
        .run("random 6 --class latin")
        .expect(2, "the class is empty at size 6");
    sandbox.run("random 49").expect(2, "limit of 48");
}

/// An older worker says that it takes job format 1 and no newer one.
#[test]
fn an_older_worker_gets_what_it_understands_and_then_the_reason() {
    let sandbox = Sandbox::new();
    let mut coordinator = sandbox.coordinator("1..12 --class medial,3-symmetric");
    let (classes, refusal) = crate::protocol::serve_in_first_format(&sandbox);
    assert_eq!(
        Vec::from_iter(classes),
        ["2-reductive", "reductive-not-2-reductive"]
    );
    assert!(refusal.contains("need job format 2"), "{refusal}");
    sandbox.worker().finish().expect(0, "");
    assert_eq!(
        coordinator.finish().expect(0, "").out,
        sandbox.output("count 1..12 --class medial,3-symmetric")
    );
}
