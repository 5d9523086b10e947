//! Listing, inspecting and comparing; and canonical labelling beside that of a port of nauty.

#[path = "../../core/tests/hard/mod.rs"]
mod hard;

use crate::process::Sandbox;
use crate::{Usage, time};
use canonaut::structs::{CanonautManager, DenseGraph};
use hard::{affine, direct_product, two_cycles};
use medial_core::{Class, Listing, Mesh, Quandle, Table};
use medial_formats::write::Style;
use rand::prelude::*;
use std::process::Command;
use std::time::Instant;

/// The 2-reductive quandle with fibres Z2 and these constants.
fn with_constants(fibres: usize, mut constant: impl FnMut(usize, usize) -> bool) -> Table {
    let c: Vec<Vec<u8>> = (0..fibres)
        .map(|i| {
            (0..fibres)
                .map(|j| u8::from(i != j && constant(i, j)))
                .collect()
        })
        .collect();
    serde_json::json!({"fibres": vec!["Z2"; fibres], "c": c})
        .to_string()
        .parse::<Mesh>()
        .unwrap()
        .table()
}

fn cycles(fibres: usize, length: usize) -> Table {
    with_constants(fibres, |i, j| {
        i / length == j / length && (i + 1) % length == j % length
    })
}

fn save_relabelled(sandbox: &Sandbox, name: &str, table: &Table, rng: &mut StdRng) {
    let mut text = Vec::new();
    Style::Jsonl.write(&hard::relabelled(table, rng), &mut text);
    sandbox.write(name, text);
}

/// Some chosen tables, and then the slowest of many random ones.
fn few_large_fibres(sandbox: &Sandbox, rng: &mut StdRng) {
    let mut save_twice = |name: &str, table: &Table| {
        save_relabelled(sandbox, name, table, rng);
        save_relabelled(sandbox, "again", table, rng);
    };
    for (name, table) in [
        ("Z75,Z75", two_cycles(75, 15)),
        ("Z500,Z500", two_cycles(500, 10)),
        ("Z512,Z512", two_cycles(512, 16)),
        (
            "Z125,Z125-times-latin",
            direct_product(&two_cycles(125, 25), &affine("Z2xZ2", "[[0,1],[1,1]]")),
        ),
    ] {
        save_twice(name, &table);
        time(sandbox, &format!("inspect {name}"), 0);
        time(sandbox, &format!("iso {name} again"), 0);
    }
    let (mut draws, mut slowest) = (StdRng::seed_from_u64(2), [0.0f64; 2]);
    for _ in 0..100 {
        save_twice("random", &hard::random(1024, &mut draws).1);
        for (slowest, arguments) in slowest
            .iter_mut()
            .zip(["inspect random", "iso random again"])
        {
            *slowest = slowest.max(Usage::of(&mut sandbox.start(arguments)).cpu_seconds);
        }
    }
    println!(
        "the slowest of 100 with few large fibres: inspect {:.3} s CPU, iso {:.3} s CPU",
        slowest[0], slowest[1]
    );
}

fn many_small_tables(sandbox: &Sandbox, rng: &mut StdRng) {
    for list in ["10 >size-10", "11 >size-11"] {
        let script = format!("\"$0\" list {list}");
        assert_eq!(
            sandbox
                .launch(Command::new("sh").args(["-c", &script, crate::process::MEDIAL]))
                .wait()
                .0,
            0
        );
    }
    let mut sought = Vec::new();
    for quandle in Listing::new(10, Class::MEDIAL, None)
        .unwrap()
        .racks()
        .choose_multiple(rng, 100)
    {
        Style::Jsonl.write(&hard::relabelled(quandle.table(), rng), &mut sought);
    }
    sandbox.write("100-tables", sought);
    time(sandbox, "find 100-tables size-10", 0);
    time(sandbox, "inspect size-10 --format jsonl", 0);
    for arguments in [
        "canon size-11",
        "canon size-11 --form quick",
        "canon size-11 --format label",
    ] {
        time(sandbox, arguments, 0);
    }
}

/// A graph library sees a table as three copies of the elements, and a vertex for each product.
fn beside_canonaut(name: &str, table: Table) {
    let n = table.size();
    let mut graph = DenseGraph::new(3 * n + n * n);
    for (x, row) in table.rows().enumerate() {
        [n + x, 2 * n + x]
            .into_iter()
            .for_each(|copy| graph.add_edge(x, copy));
        for (y, &z) in row.iter().enumerate() {
            [x, n + y, 2 * n + usize::from(z)]
                .into_iter()
                .for_each(|end| graph.add_edge(3 * n + x * n + y, end));
        }
    }
    graph.set_colors(
        (0..3 * n + n * n)
            .map(|vertex| (vertex / n).min(3) as u32)
            .collect(),
    );
    let (start, mut manager) = (
        Instant::now(),
        CanonautManager::new(3 * n + n * n).with_canonization(),
    );
    manager.canonize_graph(&graph);
    let (theirs, start) = (start.elapsed(), Instant::now());
    let automorphisms = Quandle::new(table).unwrap().canonical().automorphisms;
    let (ours, found) = (start.elapsed(), manager.statistics());
    let order = found.group_size1 * 10f64.powi(found.group_size2 as i32);
    assert!((automorphisms.to_string().parse::<f64>().unwrap() / order - 1.0).abs() < 1e-9);
    println!(
        "canonical labelling of {name}: {:.0} times as fast as canonaut",
        theirs.div_duration_f64(ours)
    );
}

pub fn run() {
    let (sandbox, mut rng) = (Sandbox::new(), StdRng::seed_from_u64(1));
    for request in [
        "10 --threads 1",
        "11 --threads 2",
        "16 --class non-2-reductive",
    ] {
        time(&sandbox, &format!("list {request}"), 0);
    }
    let random = with_constants(64, |_, _| rng.random());
    let large = [
        ("1024-projection", affine("Z1024", "1")),
        ("1024-Aff(Z1024,3)", affine("Z1024", "3")),
        ("1024-Aff(Z4^5,-1)", affine("Z4xZ4xZ4xZ4xZ4", "-1")),
        ("1024-latin", affine("Z32xZ32", "[[0,1],[1,1]]")),
        ("1024-random-Z2", with_constants(512, |_, _| rng.random())),
    ];
    let small = [
        ("64-random", &random),
        ("64-again", &random),
        ("16-cycle", &cycles(16, 16)),
        ("8-cycles", &cycles(16, 8)),
    ];
    small
        .iter()
        .for_each(|(name, table)| save_relabelled(&sandbox, name, table, &mut rng));
    time(&sandbox, "iso 64-random 64-again", 0);
    time(&sandbox, "iso 16-cycle 8-cycles", 1);
    for (name, table) in [("Aff(Z127,3)", affine("Z127", "3"))]
        .into_iter()
        .chain(large)
    {
        save_relabelled(&sandbox, name, &table, &mut rng);
        time(&sandbox, &format!("inspect {name}"), 0);
    }
    many_small_tables(&sandbox, &mut rng);
    few_large_fibres(&sandbox, &mut rng);

    beside_canonaut("16 fibres Z2 in a cycle", cycles(16, 16));
    beside_canonaut(
        "16 fibres Z2 with random constants",
        with_constants(16, |_, _| rng.random()),
    );
    beside_canonaut("Aff(Z31, 3)", affine("Z31", "3"));
}
