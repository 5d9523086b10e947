//! What the commands say of how they read a file, and of which form they give.

use crate::process::Sandbox;
use serde_json::{Value, json};

/// A medial quandle, with its rows and columns in the order 3, 0, 2, 1.
const SHUFFLED: &str = "[[3,0,2,1],[3,0,2,1],[3,0,2,1],[0,2,3,1]]\n";

fn reports(sandbox: &Sandbox, arguments: &str) -> Vec<Value> {
    let lines = sandbox.output(&format!("inspect {arguments} --format jsonl"));
    lines
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[test]
fn every_verdict_owns_up_to_its_guesses() {
    let sandbox = Sandbox::new();
    sandbox.write("many", SHUFFLED.repeat(150));
    assert_eq!(
        sandbox
            .output("inspect many")
            .matches("a medial quandle; the order was guessed")
            .count(),
        150
    );
    assert_eq!(
        sandbox
            .run("canon many")
            .expect(0, "150 tables read")
            .err
            .matches("order was guessed")
            .count(),
        150
    );
    assert!(
        reports(&sandbox, "many")
            .iter()
            .all(|report| report["order"] == "diagonal" && report["medial"] == true)
    );
    let as_written = &reports(&sandbox, "many")[0]["as_written"];
    assert_eq!(as_written["rack"], false);
    assert_eq!(as_written["rack_violation"]["law"], "distributivity");
    assert!(
        sandbox
            .output("inspect many")
            .contains("as written        not a quandle, nor a rack")
    );
    let plain = &reports(&sandbox, "many --order plain")[0];
    assert_eq!(
        [&plain["order"], &plain["quandle"]],
        [&json!("plain"), &json!(false)]
    );

    sandbox.write("latin", sandbox.output("build --affine Z5 2"));
    assert!(
        sandbox
            .output("iso latin latin")
            .contains("in the second, the convention was guessed")
    );
    assert_eq!(reports(&sandbox, "latin")[0]["convention_guessed"], true);
    assert_eq!(
        reports(&sandbox, "latin --convention left")[0]["convention_guessed"],
        false
    );
}

#[test]
fn racks_keep_their_numbers_and_strays_are_counted() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "library",
        "l := [ [ (1,2), (1,2) ],\n Group([ (1,2,3), (3,4) ]),\n [ (), (), (1,2) ] ];",
    );
    let found: Vec<_> = reports(&sandbox, "library")
        .iter()
        .map(|r| json!([r["table"], r["quandle"]]))
        .collect();
    assert_eq!(found, [json!([1, false]), json!([2, true])]);
    let finished = sandbox
        .run("inspect library")
        .expect(0, "line 2: passed over: 2 permutations");
    assert!(
        finished.err.ends_with("2 tables read, 1 passed over.\n"),
        "{}",
        finished.err
    );
}

#[test]
fn two_large_fibres_get_the_quick_form() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "mesh",
        r#"{"fibres":["Z75","Z75"],"phi":[[15,15],[15,15]],"c":[[0,1],[74,0]]}"#,
    );
    sandbox.write("table", sandbox.output("build mesh"));
    let (report, quick) = (
        &reports(&sandbox, "table")[0],
        sandbox.output("canon table --form quick --format mesh"),
    );
    assert_eq!(
        (&report["form"], &report["mesh"]),
        (&json!("quick"), &serde_json::from_str(&quick).unwrap())
    );
    sandbox.write("small", SHUFFLED);
    assert_eq!(reports(&sandbox, "small")[0]["form"], "first");
}

#[test]
fn build_reduces_its_constants() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "reduced",
        r#"{"fibres":["Z3","Z1","Z2xZ2"],"c":[[0,0,[1,0]],[1,0,[0,1]],[2,0,0]]}"#,
    );
    sandbox.write(
        "unreduced",
        r#"{"fibres":["Z3","Z1","Z2xZ2"],"c":[[3,-1,[3,2]],[7,[5],[-2,-1]],[-4,2,[2,4]]]}"#,
    );
    assert_eq!(
        sandbox.output("build unreduced"),
        sandbox.output("build reduced")
    );
}
