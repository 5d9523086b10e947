//! `list`, `build`, `inspect`, `iso` and `canon`.

use crate::process::{MEDIAL, Sandbox};
use serde_json::{Value, json};
use std::process::Command;

/// The smallest medial quandle that is reductive and not 2-reductive; its mesh is in section 6 of arXiv:1409.8396.
const MESH: &str = r#"{"fibres": ["Z4", "Z2"], "phi": [[2, 0], [2, 0]], "c": [[0, 1], [1, 0]]}"#;

impl Sandbox {
    fn save(&self, name: &str, arguments: &str) {
        self.write(name, self.output(arguments));
    }

    fn reports(&self, arguments: &str) -> Vec<Value> {
        let lines = self.output(&format!("inspect {arguments} --format jsonl"));
        lines
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }
}

#[test]
fn a_mesh_is_built_inspected_and_given_back() {
    let sandbox = Sandbox::new();
    sandbox.write("mesh", format!("\u{feff}{MESH}"));
    sandbox.save("table", "build mesh --format gap");
    let report = &sandbox.reports("table")[0];
    let expected = json!({"size": 6, "convention": "right", "quandle": true, "medial": true, "fibres": "Z4,Z2",
        "involutory": true, "latin": false, "reductivity": 3, "automorphisms": "8"});
    expected
        .as_object()
        .unwrap()
        .iter()
        .for_each(|(key, value)| assert_eq!(report[key], *value, "{key}"));
    sandbox.write("again", report["mesh"].to_string());
    assert_eq!(
        sandbox.output("build again"),
        sandbox.run("canon table").expect(0, "right convention").out
    );

    sandbox.save("twelve", "build --affine Z12 -1");
    let report = &sandbox.reports("twelve")[0];
    assert_eq!(
        [
            &report["latin_factor"]["size"],
            &report["reductive_factor"]["size"]
        ],
        [3, 4]
    );
    assert_eq!(
        (&report["fibres"], &report["reductivity"]),
        (&json!("Z6,Z6"), &Value::Null)
    );
}

#[test]
fn every_format_of_a_list_holds_the_same_quandles() {
    let sandbox = Sandbox::new();
    let tables = sandbox.run("list 6").expect(0, "58 quandles listed").out;
    sandbox.save("meshes", "list 6 --format mesh");
    assert_eq!(sandbox.output("build meshes"), tables);
    sandbox.write("tables", tables.repeat(2));
    let forms = sandbox
        .run("canon tables --unique")
        .expect(0, "58 of 116")
        .out;
    for format in ["gap", "rig", "text"] {
        sandbox.save("other", &format!("list 6 --format {format}"));
        assert_eq!(sandbox.output("canon other"), forms, "{format}");
    }
    let shards: usize = (0..3)
        .map(|i| {
            sandbox
                .output(&format!("list 6 --shard {i}/3"))
                .lines()
                .count()
        })
        .sum();
    assert_eq!(
        (
            shards,
            sandbox
                .output("list 6 --fibres z2,Z4 --class non-2-reductive")
                .lines()
                .count()
        ),
        (58, 1)
    );
}

#[test]
fn an_enormous_list_says_so_and_ends_with_its_pipe() {
    let script = ["-c", "\"$0\" list 24 | head -n 1000 | wc -l", MEDIAL];
    let finished = Sandbox::new()
        .launch(Command::new("sh").args(script))
        .finish()
        .expect(0, "The whole list has");
    assert_eq!(
        (finished.out.trim(), finished.err.lines().count()),
        ("1000", 1)
    );
}

#[test]
fn a_latin_table_is_left_unless_told_otherwise() {
    let sandbox = Sandbox::new();
    sandbox.save("two", "build --affine Z7 2");
    sandbox.save("six", "build --affine Z7 6");
    sandbox
        .run("iso two six")
        .expect(1, "latin table reads both ways");
    let turned = sandbox
        .run("canon two --convention right")
        .expect(0, "right convention");
    assert!(
        turned.out == sandbox.output("canon six --convention left")
            && !turned.err.contains("warning")
    );
}

#[test]
fn isomorphisms_and_violations_use_the_files_own_labels() {
    let sandbox = Sandbox::new();
    sandbox.write("names", "* p q r\np p p p\nq r q q\nr q r r");
    sandbox.write("numbers", "[[1,2,3],[3,2,1],[1,2,3]]");
    assert!(sandbox.output("iso names numbers").contains("\np -> 2\n"));
    sandbox.write("trivial", "1 2 3\n1 2 3\n1 2 3");
    assert!(
        sandbox
            .run("iso names trivial")
            .expect(1, "")
            .out
            .contains("the fibres are Z2,Z1 and Z1,Z1,Z1")
    );

    sandbox.write(
        "others",
        "[(), (), (), (1,2)]\n[(2,3), (1,3), (1,2), ()]\na c b\nb b b\nc a c\n\n[[1,0],[1,0]]",
    );
    let reports = sandbox.reports("others");
    let laws: Vec<Option<&str>> = reports
        .iter()
        .map(|report| report["violation"]["law"].as_str())
        .collect();
    assert_eq!(
        laws,
        [
            None,
            Some("mediality"),
            Some("cancellation"),
            Some("idempotence")
        ]
    );
    assert_eq!(reports[2]["violation"]["elements"], json!(["b", "a", "b"]));
}

#[test]
fn labels_stay_text() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "table",
        "*,</text><script>,a&\u{1b}\n</text><script>,</text><script>,a&\u{1b}\na&\u{1b},</text><script>,a&\u{1b}",
    );
    let text = sandbox.output("inspect table --svg picture.svg");
    let svg = std::fs::read_to_string(sandbox.path("picture.svg")).unwrap();
    assert!(svg.contains("&lt;/text&gt;") && svg.contains("a&amp;") && !svg.contains("<scri"));
    assert!(!(svg + &text).contains('\u{1b}'));
    assert!(
        sandbox.reports("table")[0]["elements"]
            .as_array()
            .unwrap()
            .contains(&json!(["a&\u{1b}"]))
    );
}

#[test]
fn bad_input_gets_one_line_and_status_2() {
    let sandbox = Sandbox::new();
    sandbox.write("m4", MESH.replace("[[0, 1], [1, 0]]", "[[0, 1], [0, 0]]"));
    sandbox.write("two", "[[0]] [[1]]");
    sandbox.write("rack", "[[0,0],[0,0]]");
    sandbox.write("ragged", "0 2 1\n2 1\n1 0 2");
    sandbox.save("large", "build --affine Z258 1");
    for (arguments, cause) in [
        ("list 0", "size 0"),
        ("list 33", "limit of 32"),
        ("list 6 --fibres Z2,Z2", "4 elements"),
        ("list 6 --shard 3/3", "not a shard"),
        ("list 6 --class latin,2-reductive", "one class"),
        ("build m4", "(M4) fails at i = "),
        ("build two", "JSON object"),
        ("build --affine Z6 2", "not an automorphism"),
        ("build --affine Z64xZ65 1", "limit of 4096"),
        ("inspect missing", "cannot open"),
        ("inspect .", "cannot read"),
        ("inspect ragged", "line 2"),
        ("inspect two --svg two", "overwrite"),
        ("inspect large --svg large.svg", "limit of 256"),
        ("iso two rack", "second table"),
        ("iso - -", "standard input"),
        ("canon rack", "not a quandle"),
    ] {
        let finished = sandbox.run(arguments).expect(2, cause);
        assert!(
            finished.out.is_empty() && finished.err.lines().count() == 1,
            "{arguments}: {}",
            finished.err
        );
    }
}

#[test]
#[ignore = "needs GAP: Debian's gap-core"]
fn gap_loads_both_outputs_and_finds_the_laws() {
    let sandbox = Sandbox::new();
    sandbox.save("right.g", "list 7 --format gap");
    sandbox.save("left.g", "list 7 --format rig");
    sandbox.write(
        "check.g",
        r#"Laws := function(t, p) local all; all := [1 .. Length(t)];
             return ForAll(all, x -> p(x, x) = x and Set(all, y -> p(x, y)) = all)
               and ForAll(Tuples(all, 4), v -> p(p(v[1], v[2]), p(v[3], v[4])) = p(p(v[1], v[3]), p(v[2], v[4])));
           end;;
           Read("right.g");; right := quandles;; Read("left.g");;
           Print(Number(right, t -> Laws(t, {x, y} -> t[y][x])), " ", Number(quandles, t -> Laws(t, {x, y} -> t[x][y])),
             " ", List(right, TransposedMat) = quandles, "\n");
           QUIT;"#,
    );
    let gap = sandbox
        .launch(Command::new("gap").args(["-q", "-A", "--quitonbreak", "check.g"]))
        .finish()
        .expect(0, "");
    assert_eq!(gap.out.lines().last(), Some("251 251 true"));
}
