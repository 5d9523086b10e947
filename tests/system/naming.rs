//! Racks, properties, labels, `find` and `congruences`.

use crate::process::{MEDIAL, Sandbox};
use serde_json::{Value, json};
use std::process::Command;

/// Three transpositions, and an element that they fix and that moves nothing.
const NOT_MEDIAL: &str = "[[0,2,1,3],[2,1,0,3],[1,0,2,3],[0,1,2,3]]\n";

fn objects(sandbox: &Sandbox, arguments: &str) -> Vec<Value> {
    let lines = sandbox.output(&format!("{arguments} --format jsonl"));
    lines
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

fn assert_has(object: &Value, expected: Value) {
    expected
        .as_object()
        .unwrap()
        .iter()
        .for_each(|(key, value)| assert_eq!(object[key], *value, "{key} in {object}"));
}

#[test]
fn each_kind_of_table_has_its_keys() {
    let sandbox = Sandbox::new();
    let others = "[[1,2,0],[1,2,0],[1,2,0]]\n[[1,0,2],[0,1,2],[0,1,2]]\n";
    sandbox.write(
        "tables",
        sandbox.output("build --affine Z4 -1") + NOT_MEDIAL + others,
    );
    let reports = objects(&sandbox, "inspect tables");
    let dihedral = json!({"rack": true, "medial_rack": true, "orbit_sizes": [2, 2], "connected": false, "latin": false,
        "faithful": false, "involutory": true, "symmetry": 2, "simple": false, "subdirectly_irreducible": false,
        "automorphisms": "8", "multiplications": "4", "displacements": "2", "affine": true, "quasi_affine": true,
        "image_of_affine": true, "violation": null});
    assert_has(&reports[0], dihedral);
    assert_eq!(reports[0]["witnesses"]["faithful"], json!(["0", "2"]));
    let not_medial = json!({"quandle": true, "medial": false, "medial_rack": false, "orbit_sizes": [3, 1],
        "faithful": true, "automorphisms": "6", "displacements": "6", "affine": false, "label": null, "mesh": null});
    assert_has(&reports[1], not_medial);
    let cyclic = json!({"quandle": false, "medial": false, "rack": true, "medial_rack": true, "simple": true,
        "symmetry": 3, "displacements": "1", "affine": null, "fibres": "Z3", "reductivity": 1});
    assert_has(&reports[2], cyclic);
    assert_has(
        &reports[3],
        json!({"rack": false, "medial_rack": false, "simple": null, "order": "plain"}),
    );
    let laws = ["violation", "rack_violation"].map(|key| &reports[3][key]["law"]);
    assert_eq!(laws, ["idempotence", "distributivity"]);
    assert!(
        sandbox
            .output("inspect tables")
            .contains("no: 0 and 2 have the same translation")
    );
}

#[test]
fn an_affine_quandle_says_how_to_build_it() {
    let sandbox = Sandbox::new();
    for arguments in ["Z1 1", "Z16 5", "Z4xZ2 [[1,2],[1,1]]"] {
        sandbox.write(
            "table",
            sandbox.output(&format!("build --affine {arguments}")),
        );
        let form = &objects(&sandbox, "inspect table")[0]["affine_form"];
        let [group, matrix] = ["group", "matrix"].map(|key| form[key].as_str().unwrap());
        sandbox.write(
            "again",
            sandbox.output(&format!("build --affine {group} {matrix}")),
        );
        sandbox.run("iso table again").expect(0, "");
    }
}

#[test]
fn racks_go_round_in_every_format() {
    let sandbox = Sandbox::new();
    let labels = sandbox.output("list 5 --of racks --format label");
    for format in ["jsonl", "gap", "rig", "text"] {
        sandbox.write(
            "tables",
            sandbox.output(&format!("list 5 --of racks --format {format}")),
        );
        let convention = if format == "gap" { "right" } else { "left" };
        assert_eq!(
            sandbox.output(&format!(
                "canon tables --format label --convention {convention}"
            )),
            labels,
            "{format}"
        );
    }
    sandbox.write("labels", &labels);
    assert_eq!(
        sandbox.output("build labels"),
        sandbox.output("canon tables --form quick")
    );
    sandbox.write("meshes", sandbox.output("list 5 --of racks --format mesh"));
    assert_eq!(
        sandbox
            .run("build meshes --format label")
            .expect(0, "a rack and no quandle")
            .out,
        labels
    );
    sandbox.write("reports", sandbox.output("inspect tables --format jsonl"));
    assert_eq!(
        sandbox.output("build reports"),
        sandbox.output("canon tables")
    );

    sandbox.write("rack", "[[1,0],[1,0]]");
    sandbox.write("quandle", "[[0,1],[0,1]]");
    assert!(
        sandbox
            .run("iso rack quandle")
            .expect(1, "")
            .out
            .contains("only the second is a quandle")
    );
    sandbox.output("inspect rack --svg rack.svg");
    assert!(
        std::fs::read_to_string(sandbox.path("rack.svg"))
            .unwrap()
            .contains("Constants c")
    );
}

#[test]
fn a_label_is_built_unless_it_is_mistyped_or_a_file() {
    let sandbox = Sandbox::new();
    let label = sandbox.output("build --affine Z6 -1 --format label");
    let label = label.trim();
    assert_eq!(
        sandbox
            .output(&format!("build {label} --format label"))
            .trim(),
        label
    );
    sandbox
        .run(&format!("build 7{}", &label[1..]))
        .expect(2, "mistyped");
    sandbox.run("build 6.json").expect(2, "nor is it a file");
    sandbox.write("labels", format!("{label}\n\n6.0-0000\n"));
    assert_eq!(
        sandbox
            .run("build labels")
            .expect(2, "line 3")
            .out
            .lines()
            .count(),
        1
    );
    sandbox.write(label, r#"{"fibres": ["Z1"]}"#);
    assert_eq!(sandbox.output(&format!("build {label}")), "[[0]]\n");
    sandbox.write("other", NOT_MEDIAL);
    sandbox
        .run("canon other --format label")
        .expect(2, "has no label");
}

#[test]
fn find_gives_the_numbers_in_the_library() {
    let sandbox = Sandbox::new();
    let six = sandbox.output("list 6");
    sandbox.write("library", format!("[[0,0],[0,0]]\n{six}{NOT_MEDIAL}{six}"));
    sandbox.write("six", &six);
    sandbox.write(
        "forms",
        sandbox.output("canon six") + "[[0,1,2,3],[0,1,3,2],[0,3,2,1],[0,2,1,3]]\n",
    );
    let expected: String = (1..=58)
        .map(|i| format!("{i}\t{},{}\n", i + 1, i + 60))
        .collect();
    assert_eq!(
        sandbox.run("find forms library").expect(0, "no racks").out,
        expected + "59\t60\n"
    );
    assert!(
        sandbox
            .run("find forms six")
            .expect(1, "")
            .out
            .ends_with("58\t58\n59\t\n")
    );
    sandbox.run("find library six").expect(2, "nor a rack");
    sandbox.run("find - -").expect(2, "standard input");

    sandbox.write("left", sandbox.output("list 7 --class latin"));
    sandbox.write("right", sandbox.output("list 7 --class latin --format gap"));
    let same: String = (1..=5).map(|i| format!("{i}\t{i}\n")).collect();
    assert_eq!(
        sandbox.output("find left right --convention left --library-convention right"),
        same
    );
    assert_ne!(
        sandbox
            .run("find left right")
            .expect(0, "reads both ways")
            .out,
        same
    );
}

#[test]
fn congruences_use_the_files_labels_and_come_at_once() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "tables",
        format!("* p q r\np p r q\nq p q r\nr p q r\n\n{NOT_MEDIAL}"),
    );
    let all = objects(&sandbox, "congruences tables");
    let blocks: Vec<&Value> = all
        .iter()
        .filter(|object| object["table"] == 1)
        .map(|object| &object["blocks"])
        .collect();
    assert_eq!(
        json!(blocks),
        json!([
            [["p"], ["q"], ["r"]],
            [["p", "q", "r"]],
            [["p"], ["q", "r"]]
        ])
    );
    assert_has(
        &all[2],
        json!({"quotient": [[0, 1], [0, 1]], "mesh": {"fibres": ["Z1", "Z1"], "phi": 0, "c": [[0, 0], [0, 0]]}}),
    );
    assert_has(&all[3], json!({"table": 2, "mesh": null}));
    assert!(
        sandbox
            .output("congruences tables")
            .contains("congruence 3: {p} {q, r}; the quotient is 2.")
    );

    sandbox.write("projection", sandbox.output("build --affine Z100 1"));
    let script = [
        "-c",
        "\"$0\" congruences projection --format jsonl | head -n 20 | wc -l",
        MEDIAL,
    ];
    assert_eq!(
        sandbox
            .launch(Command::new("sh").args(script))
            .finish()
            .out
            .trim(),
        "20"
    );
}
