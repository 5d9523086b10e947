//! The four rules of `docs/reading.md`, each on files that once broke it.

use medial_core::{Quandle, Rack};
use medial_formats::{Error, Item, Order, Reader};
use std::io::{self, Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};

const GOOD: &str = "[[0, 0, 0], [2, 1, 1], [1, 2, 2]]";

/// What became of each candidate. A table is its size and `q` for a quandle, `r` for another rack
/// or `-`, with `?` if its order or first point was guessed. `over` is passed over.
fn outcomes(bytes: impl AsRef<[u8]>) -> String {
    let mut words = Vec::new();
    for item in Reader::new(bytes.as_ref(), None).unwrap() {
        words.push(match item {
            Ok(Item::Table(written)) => {
                let table = written.oriented(None).table;
                let kind = match (Quandle::new(table.clone()), Rack::new(table)) {
                    (Ok(_), _) => "q",
                    (_, Ok(_)) => "r",
                    _ => "-",
                };
                assert_eq!(
                    written.order == Order::Diagonal,
                    written.plain_reading.is_some()
                );
                let is_guess = written.plain_reading.is_some() || written.zero_guessed;
                format!(
                    "{}{kind}{}",
                    written.table.size(),
                    if is_guess { "?" } else { "" }
                )
            }
            Ok(Item::PassedOver(_)) => "over".into(),
            Ok(Item::Damaged(remark)) => format!("damaged@{}", remark.line),
            Ok(Item::Warning(_) | Item::End(_)) => continue,
            Err(Error::Damaged { line, .. }) => format!("error@{line}"),
            Err(Error::NoTable(_)) => "none".into(),
            Err(error) => error.to_string(),
        });
    }
    words.join(" ")
}

/// `GOOD` in a text stands for a quandle of size 3.
#[track_caller]
fn check(cases: &[(&str, &str)]) {
    let mut wrong = Vec::new();
    for (text, expected) in cases {
        let found = outcomes(text.replace("GOOD", GOOD));
        if found != *expected {
            wrong.push(format!("{text}\ngives '{found}', not '{expected}'"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

#[test]
fn the_whole_comes_before_its_parts() {
    let nine = "1 2 3 1 2 3 1 2 3\n";
    check(&[
        ("t := [[1,1,2,2],[1,2,1,2],[1,2,1,2],[1,1,2,2]];", "4-"),
        ("[[0,1,0,1],[0,1,0,1],[0,1,0,1],[0,1,0,1]]", "4-"),
        ("0 1 0 1\n0 1 0 1\n0 0 1 1\n0 1 0 1", "4-"),
        ("[[0,1,0,1],[0,0,1,1]]", "2q 2q"),
        (&nine.repeat(9), "9-"),
        (&nine.repeat(10), &["3q"; 10].join(" ")),
        ("1 1 1\n2 2 2\n3 1 3", "3-"),
        ("0 0\n0 1\n1 0\n1 1", "none"),
        ("0 1\n0 1\n1 0\n1 0", "2q 2r"),
        ("n,p(n)\n1,1\n2,2\n...,...\n20,627", "none"),
        ("n,p(n)\n1,1\n2,2", "none"),
        (
            "| n | a | b |\n|---|---|---|\n| 1 | 1 | 1 |\n| 2 | 2 | 2 |\n| 3 | 3 | 3 |\n| ⋮ | ⋮ | ⋮ |",
            "none",
        ),
        (
            "\\begin{tabular}{rr}\n1 & 1\\\\\n\\hline\n\n2 & 2\\\\\n\\hline\n\n\n3 & 5\n\\end{tabular}",
            "none",
        ),
        (
            "1 1 1 1\n2 2 1 1\n3 3 3 1\n4 4 4 4\n5 7 9 12\n6 11 30 41",
            "none",
        ),
        ("7 1\n1 1\n2 2", "none"),
        ("| n | racks |\n|--|--|\n| 1 | 1 |\n| 2 | 2 |", "none"),
        ("1,1\n2,2\nodd,none\n9,40", "none"),
        ("Quandle 1\n1 1\n2 2\nQuandle 2\n1 2\n2 2", "2q 2-"),
        ("Example A\n1 1\n2 2", "2q"),
        (
            "1 1 1 1\n2 2 2 2\n3 3 3 3\n4 4 4 4\n5 8 6 6\n6 12 11 9",
            "none",
        ),
        ("9 30\n1 1\n2 2", "none"),
        ("n 1 2 3\n1 0 5 7\n2 5 0 9\n3 7 9 0\n\nGOOD", "over 3q"),
        ("0 1 2 3\n0 1 2 3\n0 1 2 3\n1 2 0 3\n17 5 23 8", "4q over"),
    ]);
}

#[test]
fn a_small_table_amid_code_or_prose_needs_a_sign() {
    check(&[
        (
            "def f(n):\n    return [[1] * n for _ in range(n)]\nq = GOOD",
            "over 3q",
        ),
        ("import os\ntable = [[0]] * n\nq = GOOD", "over 3q"),
        ("x = [[0]]\nq = GOOD", "over 3q"),
        (
            "[(np.int64(0), np.int64(1)), (np.int64(1), np.int64(0))]\nGOOD",
            "over 3q",
        ),
        ("y <- table[[1]]\nq = GOOD", "over 3q"),
        ("import os\nswap = [[0, 1], [1, 0]]\nq = GOOD", "over 3q"),
        ("The matrix [[1, 0], [0, 1]] is the identity.", "none"),
        ("[[0, 1], [1, 0]] swaps the two of them.", "none"),
        ("pairs = [(f(0), f(1)), (f(1), f(0))]", "none"),
        ("quandle_ids := [[1]];\nq := GOOD;", "over 3q"),
        (
            "It acts by the matrix $\\begin{pmatrix}0&1\\\\1&0\\end{pmatrix}$.",
            "none",
        ),
        ("import os\ntrivial_quandle = [[0, 1], [0, 1]]", "2q"),
        ("import os\nZ2 = np.array([[0, 1], [1, 0]])", "2-"),
        ("import os\nx = Quandle([[0]])", "1q"),
        ("Here is the smallest one:\n\n[[0]]\n\nand so on.", "1q"),
        (
            "import os\ndb = [[[0]], [[0, 1], [0, 1]], GOOD, [[0]]]",
            "1q 2q 3q 1q",
        ),
        (
            "import os\nex1 = [[0]]\nex2 = [[0, 1], [0, 1]]\nex3 = GOOD",
            "1q 2q 3q",
        ),
        ("m = [[0, 1], [0, 1]]", "2q"),
        (
            "R[1] := rec(size := 1, orbits := [[1]], matrix := [[1]]);",
            "over 1q",
        ),
        (
            "racks := [ [ () ], [ (), () ], [ (1,2), (1,2) ] ];",
            "1q 2q 2r",
        ),
        ("A table follows here.\n* a\na a", "1q"),
    ]);
}

#[test]
fn what_is_no_table_is_passed_over() {
    let long_list = format!("{:?}", (1..5000).collect::<Vec<_>>());
    check(&[
        (
            "<group of size 6 with 2 generators>\n<group of size 6 with 2 generators>\nGOOD",
            "3q",
        ),
        ("this is a test\nthis is a test\nthis is a test\nGOOD", "3q"),
        (
            "GOOD\nw = [1, 2, -1, 3, 2, 2, 1, -3, 3]\nGOOD",
            "3q over 3q",
        ),
        ("GOOD\nw = [1, 2, -1, 3, 2, 2, 1, 1, 3]\nGOOD", "3q over 3q"),
        (
            "{\"braid\": [1, 2, 3, 1, 2, 3, 1, 2, 3], \"quandle\": GOOD}",
            "over 3q",
        ),
        ("GOOD\nw = [1, 1, 2, 1, 3, 2, 2, 1, 1]", "3q over"),
        (
            &format!("a {long_list}\nb {long_list}\nc {long_list}\nGOOD"),
            "over over over 3q",
        ),
        (
            "{\"fibres\":[\"Z2\",\"Z2\"],\"c\":[[0,1],[1,0]]}\nGOOD",
            "over 3q",
        ),
        ("g = [[1, 2, 3], [3, 2, 1]]\nGOOD", "over 3q"),
        ("GOOD\nd = [[2, 0, 0], [0, 3, 0], [0, 0, 5]]", "3q over"),
        ("GOOD\n[[2, -1, 0], [-1, 2, -1], [0, -1, 2]]", "3q over"),
        (
            "[[1, 2, 3, 4, 5, 6], [1, 2, 6, 19, 74, 353]]\nGOOD",
            "over 3q",
        ),
        ("GOOD\nsee [1, 2", "3q over"),
        ("GOOD\n[[5, 7], [8, 9])\nGOOD", "3q over 3q"),
        (&format!("{}\nGOOD", "f(x, ".repeat(100)), "3q over"),
        (&format!("![](data:{})\nGOOD", "A".repeat(3 << 20)), "3q"),
    ]);
}

#[test]
fn a_damaged_table_is_an_error_only_at_the_end() {
    check(&[
        ("[[0,2,1],[2,1],[1,0,2]]\nGOOD", "damaged@1 3q error@1"),
        (
            "GOOD\n0 2 1\n2 1 7\n1 0 2\n\n0 2 1\n2 1\n1 0 2\nGOOD",
            "3q damaged@3 damaged@7 3q error@3",
        ),
        (
            "[[0,2,1],[2,1,0],[1,0\nand then it stops\n\n0 2 1\n2 1 0\n1 0 2",
            "damaged@1 3q error@1",
        ),
        ("l := [\nGOOD,\nGOOD,\n", "3q 3q error@1"),
    ]);
}

#[test]
fn the_entry_at_fault_is_named() {
    for (text, entry) in [
        ("[[2, 3, 1], [3, 1, 7], [1, 2, 3]]", "'7'"),
        (
            "[[1, 2, 3, 4], [2, 1, 4, 3], [3, 4, 0, 2], [4, 3, 2, 1]]",
            "'0'",
        ),
        ("[[0, 1, 2], [1, 2, 0], [2, 0, 3]]", "'3'"),
        ("[['a','c','b'], ['c','x','a'], ['b','a','c']]", "'x'"),
        ("[['a','c','b'], ['c','b','z'], ['b','a','c']]", "'z'"),
        ("[[0, 4, 2], [4, 2, 0], [2, 6, 4]]", "'6'"),
    ] {
        let error = crate::read(text).err().unwrap();
        assert!(
            error.contains(&format!("the entry {entry}")),
            "{text}: {error}"
        );
    }
}

#[test]
fn a_table_that_breaks_the_axioms_keeps_its_number() {
    check(&[
        ("[['x','x','x'],['z','y','y'],['y','z','x']]\nGOOD", "3- 3q"),
        ("x x x\nz y y\ny z x\n\nGOOD", "3- 3q"),
        (
            "[['e','a','b','c'],['a','e','c','b'],['b','c','e','a'],['c','b','a','e']]",
            "4-",
        ),
        (
            "[['red','blue','green'],['blue','red','red'],['green','red','blue']]",
            "3-",
        ),
        ("[[1,3,5,7],[3,1,7,5],[5,7,1,3],[7,5,3,1]]", "4-"),
        ("table = [['0','0','0'],['0','1','a'],['0','a','0']]", "3-"),
        ("rack := [ (1,2), (), () ];", "3-"),
        (
            "[['a','a','a'],['b','b','b'],['a','b','a']]\nGOOD",
            "over 3q",
        ),
    ]);
}

#[test]
fn the_plain_reading_comes_first() {
    check(&[
        ("r := [ (2,3), (2,3), (2,3), (2,3) ];", "4r"),
        ("[ (), (2,3), (2,3), () ]", "4r"),
        ("[(1,2), (), ()]", "3q?"),
        ("x := [(1,2), (), ()];", "none"),
        ("[[(), (), (0,1)], [(1,2), (), ()]]", "3q 3q"),
        ("[[2,0,1],[0,1,2],[1,2,0]]", "3-"),
        (
            "[[2,3,4,0,1],[3,4,0,1,2],[4,0,1,2,3],[0,1,2,3,4],[1,2,3,4,0]]",
            "5-",
        ),
        ("[['e','a','b'],['a','b','e'],['b','e','a']]", "3-"),
        (
            "[['id','rot','sq'],['rot','sq','id'],['sq','id','rot']]",
            "3-",
        ),
        ("[['b','c','a'],['b','c','a'],['b','c','a']]", "3r"),
        (
            "[['red','blue','green'],['blue','green','red'],['green','red','blue']]",
            "3q?",
        ),
        ("[[3,0,2,1],[3,0,2,1],[3,0,2,1],[0,2,3,1]]", "4q?"),
        ("function(*(_,_), [3,0,2,1,3,0,2,1,3,0,2,1,0,2,3,1])", "4-"),
    ]);
}

fn gzip(text: &str) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(text.as_bytes()).unwrap();
    packer.finish().unwrap()
}

#[test]
fn padding_and_pictures_hide_no_table() {
    let member = gzip(&format!("{GOOD}\n"));
    assert_eq!(
        outcomes([&member[..], &member, &[0; 10_000]].concat()),
        "3q 3q"
    );
    let picture = "A".repeat(100_000);
    let notebook = format!(
        r#"{{"cells": [{{"attachments": {{"a": "{picture}"}}, "cell_type": "code", "source": "{GOOD}"}}]}}"#
    );
    assert_eq!(outcomes(notebook), "3q");
}

/// Fails from the moment that its flag is set.
struct Cancellable<'a> {
    bytes: &'a [u8],
    is_cancelled: &'a AtomicBool,
}

impl Read for Cancellable<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.is_cancelled.load(Ordering::Relaxed) {
            return Err(io::Error::other("cancelled"));
        }
        self.bytes.read(buffer)
    }
}

#[test]
fn an_error_of_the_source_ends_the_reading_soon() {
    const TABLES: usize = 200_000;
    let text = format!("{GOOD}\n").repeat(TABLES);
    let page = format!("<pre>\n{text}</pre>");
    for bytes in [text.as_bytes(), page.as_bytes(), &gzip(&text)] {
        let is_cancelled = AtomicBool::new(false);
        let mut reader = Reader::new(
            Cancellable {
                bytes,
                is_cancelled: &is_cancelled,
            },
            None,
        )
        .unwrap();
        assert!(matches!(reader.next(), Some(Ok(Item::Table(_)))));
        is_cancelled.store(true, Ordering::Relaxed);
        let rest: Vec<_> = reader.collect();
        assert!(rest.len() < TABLES / 4, "{}", rest.len());
        assert!(
            matches!(rest.last(), Some(Err(Error::Io(error))) if error.to_string() == "cancelled")
        );
    }
}
