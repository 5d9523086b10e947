//! Counts on a terminal, on paper, in a spreadsheet and in the OEIS.

use crate::process::{MEDIAL, Sandbox};
use std::process::Command;

/// Each count must be in the text, once its line ends are taken out.
fn has_every_count(sandbox: &Sandbox, request: &str, text: &str) {
    let (joined, records) = (
        text.replace('\n', ""),
        sandbox.output(&format!("count {request} --format tsv")),
    );
    assert!(
        records
            .lines()
            .skip(1)
            .all(|record| joined.contains(record.rsplit('\t').next().unwrap())),
        "{text}"
    );
}

#[test]
fn a_table_fits_its_terminal_and_loses_no_digit() {
    let sandbox = Sandbox::new();
    for (request, width) in [
        ("1..17 --class all", 80),
        ("30,36", 40),
        ("12 --by fibres", 30),
        ("30 --by orbits", 25),
    ] {
        let mut command = Command::new(MEDIAL);
        command
            .arg("count")
            .args(request.split(' '))
            .env("COLUMNS", width.to_string());
        let text = sandbox.launch(&mut command).finish().expect(0, "").out;
        assert!(
            text.lines().all(|line| line.chars().count() <= width),
            "{text}"
        );
        has_every_count(&sandbox, request, &text);
    }
}

#[test]
fn latex_names_its_packages_and_is_plain_where_it_fits() {
    let sandbox = Sandbox::new();
    assert!(
        sandbox
            .output("count 1..8 --format latex")
            .starts_with("\\begin{tabular}{lrrrrrrrr}")
    );
    let long = sandbox.output("count 12 --by fibres --format latex");
    assert!(long.starts_with("% \\usepackage{amsfonts}\n% \\usepackage{longtable}\n"));
}

#[test]
#[ignore = "needs LaTeX: Debian's texlive-latex-base"]
fn latex_compiles_and_fits_its_pages() {
    let sandbox = Sandbox::new();
    for request in [
        "1..17 --class all",
        "1..50",
        "12 --class all --by fibres",
        "18 --by fibres",
        "40 --by orbits",
    ] {
        let body = sandbox.output(&format!("count {request} --format latex"));
        let packages: String = body
            .lines()
            .filter_map(|line| line.strip_prefix("% "))
            .collect();
        sandbox.write(
            "t.tex",
            format!(
                "\\documentclass{{article}}{packages}\\begin{{document}}\n{body}\\end{{document}}"
            ),
        );
        for _ in 0..2 {
            let log = sandbox
                .launch(Command::new("pdflatex").args(["-halt-on-error", "t.tex"]))
                .finish()
                .expect(0, "");
            assert!(!log.out.contains("Overfull"), "{request}\n{}", log.out);
        }
    }
}

#[test]
fn spreadsheets_and_the_oeis_get_a_warning() {
    let sandbox = Sandbox::new();
    let warnings = |request: &str| sandbox.run(&format!("count {request}")).expect(0, "").err;
    assert!(warnings("17 --format csv").contains("as text"));
    assert!(
        !warnings("16 --format csv").contains("as text")
            && !warnings("17 --format tsv").contains("as text")
    );
    assert!(warnings("1..3,7 --class medial --format bfile").contains("lacks sizes 4..6"));
    assert!(!warnings("3..7 --class medial --format bfile").contains("gaps"));
}

#[test]
fn what_has_one_meaning_is_accepted_and_a_near_miss_gets_a_name() {
    let sandbox = Sandbox::new();
    let proper =
        sandbox.output("count 6 --class 2-reductive,latin-orbits --by fibres --format tsv");
    assert_eq!(
        sandbox.output(
            "count 6 --class 2reductive,Latin_Orbits --by=fibers --format TSV --time-limit 1h30m"
        ),
        proper
    );
    sandbox
        .run("count 6 --class mediall")
        .expect(2, "did you mean 'medial'?");
    sandbox
        .run("count 6 --class 2-reductve")
        .expect(2, "did you mean '2-reductive'?");
    sandbox
        .run("count 6 --format LATX")
        .expect(2, "did you mean 'latex'?");
}

/// W. E. Clark, OEIS A193067. The counts to 64 are among the published values.
#[test]
fn latin_counts_are_the_known_ones_to_75() {
    let counts = Sandbox::new().output("count 65..75 --class latin --format bfile");
    let counts: Vec<&str> = counts
        .lines()
        .filter_map(|line| line.split(' ').nth(1))
        .collect();
    assert_eq!(
        counts,
        [
            "33", "0", "65", "15", "21", "0", "69", "16", "71", "0", "34"
        ]
    );
}
