//! The count of all racks as a run in stages: kills, lying workers, and what a database saves.

use crate::counting::published;
use crate::process::{Sandbox, wait_for};
use crate::protocol::{Impostor, run_all};
use medial_proto::JobResult;
use medial_proto::job_result::Outcome;

const REQUEST: &str = "1..13 --class medial-or-not,kei --format tsv";

/// OEIS A181769, and the kei of size 10 from A178432.
fn assert_is_published(output: &str) {
    for row in [
        "8\tmedial-or-not\t1581",
        "13\tmedial-or-not\t469250886",
        "10\tkei\t36455",
    ] {
        assert!(
            output.lines().any(|line| line == row),
            "{row} is not in {output}"
        );
    }
}

fn results_of(sandbox: &Sandbox, method: &str) -> i64 {
    sandbox.number(&format!(
        "SELECT count(*) FROM results JOIN jobs ON job = jobs.id JOIN passes ON pass = passes.id \
         WHERE method = '{method}'"
    ))
}

/// Leaves the last skeleton out of a result that has joined some. Says whether it did.
fn drop_a_skeleton(result: &mut JobResult) -> bool {
    if let Some(Outcome::PartialSum(text)) = &mut result.outcome
        && let Some((rest, last)) = text.rsplit_once('\n')
        && last
            .parse::<medial_core::skeletons::Skeleton>()
            .is_ok_and(|it| it.orbits() > 2)
    {
        *text = rest.to_owned();
        return true;
    }
    false
}

#[test]
fn a_coordinator_that_is_killed_in_every_stage_loses_nothing() {
    let sandbox = Sandbox::new();
    let request = format!("{REQUEST} --method cycles");
    let mut stored = 0;
    for method in ["seeds", "joins", "skeletons"] {
        let mut coordinator = sandbox.coordinator(&request);
        assert_eq!(sandbox.number("SELECT count(*) FROM results"), stored);
        while results_of(&sandbox, method) == 0 {
            let mut worker = Impostor::join(&sandbox);
            let mut results = worker.compute();
            results.truncate(1);
            stored += results.len() as i64;
            worker.report_and_leave(results);
        }
        coordinator.kill();
        std::fs::remove_file(sandbox.path("access")).unwrap();
    }
    let mut coordinator = sandbox.coordinator(&request);
    let _workers = [sandbox.worker(), sandbox.worker()];
    let output = coordinator.finish().expect(0, "").out;
    assert_is_published(&output);
    assert_eq!(output, sandbox.output(&format!("count {REQUEST}")));
    assert_eq!(output, sandbox.output("results --db run.db --format tsv"));
    assert_eq!(sandbox.number("PRAGMA user_version"), 3);
}

#[test]
fn stored_skeletons_serve_smaller_requests_and_other_structures() {
    let sandbox = Sandbox::new();
    sandbox.output("count 12 --class non-medial --db run.db");
    let searched = [results_of(&sandbox, "seeds"), results_of(&sandbox, "joins")];
    let racks =
        sandbox.output("count 11 --class medial-or-not --of racks --db run.db --format bfile");
    assert_eq!(racks, "11 36265070\n");
    let law = "count 9 --class medial-or-not --law x*(x*(x*y))=y --by orbits --format tsv";
    assert_eq!(
        sandbox.output(&format!("{law} --db run.db")),
        sandbox.output(law)
    );
    assert_eq!(
        [results_of(&sandbox, "seeds"), results_of(&sandbox, "joins")],
        searched
    );

    sandbox.output("count 13 --class non-medial --db run.db");
    assert_eq!(
        sandbox.number("SELECT count(*) FROM passes WHERE method = 'seeds'"),
        11
    );
    let stored = sandbox.output("results --db run.db --of racks --format bfile");
    assert_eq!(stored, racks);
}

#[test]
fn an_audit_catches_a_dropped_skeleton() {
    let sandbox = Sandbox::new();
    let mut coordinator = sandbox.coordinator(&format!("{REQUEST} --audit 1"));
    let mut liar = Impostor::join(&sandbox);
    let mut has_lied = false;
    while !has_lied {
        let mut results = liar.compute();
        has_lied = results.iter_mut().any(drop_a_skeleton);
        liar.report(results).unwrap();
    }
    let _honest = sandbox.worker();
    assert_is_published(&coordinator.finish().expect(0, "was wrong on job").out);
}

#[test]
fn a_wrong_skeleton_is_refused_and_a_missing_one_is_found_and_mended() {
    let sandbox = Sandbox::new();
    let request = "1..9 --class non-medial --format tsv";
    let mut coordinator = sandbox.coordinator(request);
    let mut liar = Impostor::join(&sandbox);
    let mut wrong_job = None;
    while coordinator.is_running() {
        let Ok(reply) = liar.lease() else { break };
        let mut results = run_all(&reply);
        if let Some(first) = reply.jobs.iter().position(|job| job.method == "seeds") {
            let mut no_quandle = results[first].clone();
            no_quandle.outcome = Some(Outcome::PartialSum(
                "0000000000000000\n3:021.021.021".into(),
            ));
            assert!(
                liar.report(vec![no_quandle])
                    .unwrap_err()
                    .message()
                    .contains("no crossed set")
            );
        }
        for result in &mut results {
            if wrong_job.is_none() && drop_a_skeleton(result) {
                wrong_job = Some(result.job);
            }
        }
        let _ = liar.report(results);
    }
    let right = sandbox.output(&format!("count {request}"));
    assert_ne!(coordinator.finish().out, right);
    let verdict = sandbox.run("verify --db run.db --budget 10m").expect(1, "");
    assert!(
        verdict.out.contains("is missing") && verdict.out.contains("DELETE FROM results"),
        "{}",
        verdict.out
    );

    // The later stages were computed from too few skeletons, and are computed again by themselves.
    sandbox
        .sql()
        .execute(
            "DELETE FROM results WHERE job = ?",
            [wrong_job.unwrap() as i64],
        )
        .unwrap();
    assert_eq!(
        sandbox.output(&format!("count {request} --db run.db")),
        right
    );
    let verdict = sandbox.output("verify --db run.db --budget 10m --format json");
    let verdict: serde_json::Value = serde_json::from_str(&verdict).unwrap();
    assert_eq!(verdict["complete"], true, "{verdict}");
}

#[test]
fn a_job_that_is_set_aside_ends_the_stages_that_need_it() {
    let sandbox = Sandbox::new();
    let mut coordinator = sandbox.coordinator("1..8 --class kei");
    let mut worker = Impostor::join(&sandbox);
    while coordinator.is_running() {
        let Ok(reply) = worker.lease() else { break };
        let mut results = run_all(&reply);
        for (job, result) in reply.jobs.iter().zip(&mut results) {
            assert_ne!(job.method, "skeletons");
            if job.method == "seeds" && job.size == 5 {
                result.outcome = Some(Outcome::Failure("out of memory".into()));
            }
        }
        let _ = worker.report(results);
    }
    coordinator.finish().expect(3, "the seeds of size 5");
    assert_eq!(
        sandbox.output("count 8 --class kei --db run.db --format bfile"),
        "8 665\n"
    );
}

#[test]
fn an_older_worker_serves_the_medial_sums_and_is_then_told_why_not_the_rest() {
    let sandbox = Sandbox::new();
    let mut coordinator = sandbox.coordinator(REQUEST);
    let (classes, refusal) = crate::protocol::serve_in_first_format(&sandbox);
    assert_eq!(classes.len(), 4);
    assert!(refusal.contains("need job format 3, which has the racks that need not be medial"));
    let methods = wait_for("a status", || sandbox.status("--db run.db"))["sizes"].to_string();
    assert!(
        ["seeds", "joins", "skeletons"]
            .iter()
            .all(|method| methods.contains(method))
    );
    let _worker = sandbox.worker();
    assert_is_published(&coordinator.finish().expect(0, "").out);
}

#[test]
fn each_refusal_says_why() {
    let sandbox = Sandbox::new();
    for (command, reason) in [
        (
            "count 1..30 --class medial,kei",
            "size 30 is past the limit of 18 for the class kei",
        ),
        ("count 200 --class kei", "limit"),
        ("count 5 --class non-medial --by fibres", "needs a mesh"),
        (
            "count 5 --class kei --law (x*y)*y=y",
            "written as L_x^N = 1",
        ),
        ("list 19 --class non-medial", "limit of 18"),
        ("list 5 --class kei --law x*y=y*x", "written as L_x^N = 1"),
        ("list 4 --class kei --fibres Z2,Z2", "needs a mesh"),
        ("list 4 --class kei --format mesh", "needs a mesh"),
        ("list 4 --class kei --format label", "needs a mesh"),
        ("list 4 --class kei --of gl-racks", "their map u"),
        ("random 4 --class medial-or-not", "needs a mesh"),
    ] {
        assert_eq!(sandbox.run(command).expect(2, reason).out, "", "{command}");
    }
}

#[test]
fn a_list_is_checked_against_its_count_and_read_back() {
    let sandbox = Sandbox::new();
    let listed = sandbox
        .run("list 8 --class medial-or-not --threads 2")
        .expect(0, "1581 quandles listed; the Burnside count agrees");
    let medial = sandbox.output("list 8");
    let non_medial = sandbox.output("list 8 --class non-medial");
    assert_eq!(listed.out, medial + &non_medial);
    sandbox.write("list.jsonl", &listed.out);
    assert_eq!(
        sandbox.output("canon --unique list.jsonl").lines().count(),
        1581
    );
    let estimate = sandbox.output("count 1..14 --class kei --dry-run --format json");
    assert!(
        serde_json::from_str::<serde_json::Value>(&estimate).unwrap()["cpu_seconds"]
            .as_f64()
            .unwrap()
            > 0.0
    );
    let text = sandbox.output("count 1..8 --class kei --dry-run");
    assert!(text.contains("jobs by fibres and by skeletons"), "{text}");
}

#[test]
fn the_published_tables_start_with_what_the_program_prints() {
    let sandbox = Sandbox::new();
    let count = |request: &str| sandbox.output(&format!("count 1..13 --db run.db {request}"));
    for (name, request) in [
        (
            "all-quandles.tsv",
            "--class medial-or-not,medial,non-medial,kei,involutory-medial",
        ),
        (
            "all-quandles-by-orbits.tsv",
            "--class medial-or-not --by orbits",
        ),
    ] {
        assert!(
            published(name).starts_with(&count(&format!("{request} --format tsv"))),
            "{name}"
        );
    }
    for (name, family) in [
        ("b181769.txt", "medial-or-not"),
        ("b181770.txt", "medial-or-not --of racks"),
        ("b178432.txt", "kei"),
        ("b383828.txt", "kei --of racks"),
        ("b383145.txt", "medial-or-not --of gl-racks"),
        ("b383830.txt", "medial-or-not --of legendrian-quandles"),
    ] {
        let printed = count(&format!("--class {family} --format bfile"));
        assert!(
            published(name).starts_with(&format!("0 1\n{printed}")),
            "{name}"
        );
    }
}

/// OEIS A181771, which Vendramin found from the transitive groups.
#[test]
fn the_published_quandles_with_one_orbit_are_the_connected_ones() {
    let table = published("all-quandles-by-orbits.tsv");
    let mut checked = 0;
    for line in include_str!("../../core/tests/data/all-racks.tsv").lines() {
        let cells: Vec<&str> = line.split('\t').collect();
        if cells[0] == "connected-quandles" && cells[1].parse::<usize>().unwrap() <= 18 {
            let start = format!("{}\tmedial-or-not\t1\t", cells[1]);
            let count = table.lines().find_map(|row| row.strip_prefix(&start));
            assert_eq!(count.unwrap_or("0"), cells[2], "{line}");
            checked += 1;
        }
    }
    assert_eq!(checked, 18);
}
