//! Medial quandles with few large fibres, on which a search through the elements is lost. The
//! benchmark uses them too.

use medial_core::{Mesh, Table};
use rand::prelude::*;

pub fn table(n: usize, product: impl Fn(usize, usize) -> usize) -> Table {
    Table::new(
        n,
        (0..n * n).map(|i| product(i / n, i % n) as u16).collect(),
    )
    .unwrap()
}

pub fn relabelled(t: &Table, rng: &mut StdRng) -> Table {
    let mut order: Vec<u16> = (0..t.size() as u16).collect();
    order.shuffle(rng);
    let mut names = vec![0; t.size()];
    order
        .iter()
        .enumerate()
        .for_each(|(name, &x)| names[x as usize] = name);
    table(t.size(), |x, y| {
        names[t.product(order[x], order[y]) as usize]
    })
}

pub fn direct_product(a: &Table, b: &Table) -> Table {
    let m = b.size();
    let product = |x: usize, y: usize| {
        a.product((x / m) as u16, (y / m) as u16) as usize * m
            + b.product((x % m) as u16, (y % m) as u16) as usize
    };
    table(a.size() * m, product)
}

pub fn affine(group: &str, matrix: &str) -> Table {
    Mesh::affine(group, matrix).unwrap().table()
}

/// Two fibres `Z_m`, with `φ = s` and the constants 1 and −1.
pub fn two_cycles(m: usize, s: usize) -> Table {
    let mesh = format!(
        r#"{{"fibres":["Z{m}","Z{m}"],"phi":[[{s},{s}],[{s},{s}]],"c":[[0,1],[{},0]]}}"#,
        m - 1
    );
    mesh.parse::<Mesh>().unwrap().table()
}

/// Fibres `Z_m^rank`, with a random nilpotent `s` and random constants `c_ij ∈ λ_i − λ_j + ker s`.
pub fn reductive(m: usize, rank: u32, orbits: usize, rng: &mut StdRng) -> Table {
    let (order, rank) = (m.pow(rank), rank as usize);
    let digit = |a: usize, i: usize| a / m.pow(i as u32) % m;
    let element =
        |digits: &dyn Fn(usize) -> usize| (0..rank).rev().fold(0, |a, i| a * m + digits(i) % m);
    let sums: Vec<usize> = (0..order * order)
        .map(|x| element(&|i| digit(x / order, i) + digit(x % order, i)))
        .collect();
    let add = |a: usize, b: usize| sums[a * order + b];
    let negative = |a: usize| element(&|i| m - digit(a, i));
    // Modulo each prime of m, the matrix is strictly triangular.
    let nilpotent: Vec<usize> = (0..m)
        .filter(|&x| (0..10).fold(1, |power, _| power * x % m) == 0)
        .collect();
    let density = *[0.0, 0.3, 1.0].choose(rng).unwrap();
    let mut entry = |i: usize, j: usize| match rng.random_bool(density) {
        true if i > j => rng.random_range(0..m),
        true => *nilpotent.choose(rng).unwrap(),
        false => 0,
    };
    let matrix: Vec<Vec<usize>> = (0..rank)
        .map(|i| (0..rank).map(|j| entry(i, j)).collect())
        .collect();
    let s: Vec<usize> = (0..order)
        .map(|a| element(&|i| (0..rank).map(|j| matrix[i][j] * digit(a, j)).sum()))
        .collect();
    let t: Vec<usize> = (0..order).map(|a| add(a, negative(s[a]))).collect();
    let kernel: Vec<usize> = (0..order).filter(|&a| s[a] == 0).collect();
    let lambda: Vec<usize> = (0..orbits).map(|_| rng.random_range(0..order)).collect();
    let noise = *[0.0, 0.1, 1.0].choose(rng).unwrap();
    let mut constant = |i: usize, j: usize| {
        let shift = if i != j && rng.random_bool(noise) {
            *kernel.choose(rng).unwrap()
        } else {
            0
        };
        add(add(lambda[i], negative(lambda[j])), shift)
    };
    let c: Vec<Vec<usize>> = (0..orbits)
        .map(|i| (0..orbits).map(|j| constant(i, j)).collect())
        .collect();
    table(orbits * order, |x, y| {
        y / order * order + add(c[x / order][y / order], add(s[x % order], t[y % order]))
    })
}

/// A random one of at most this size, at times with a latin factor, and its name.
pub fn random(most: usize, rng: &mut StdRng) -> (String, Table) {
    let latin = [
        ("Z3", "2"),
        ("Z5", "2"),
        ("Z2xZ2", "[[0,1],[1,1]]"),
        ("Z3xZ3", "2"),
        ("Z9", "5"),
        ("Z5xZ5", "3"),
    ];
    loop {
        let (group, f) = if rng.random_bool(0.7) {
            ("Z1", "1")
        } else {
            *latin.choose(rng).unwrap()
        };
        let factor = affine(group, f);
        let (room, rank) = (
            most / factor.size(),
            *[1, 1, 1, 2, 2, 3, 4, 5, 6, 7].choose(rng).unwrap(),
        );
        let m: usize =
            rng.random_range(2..=((room / 2) as f64).powf(1.0 / f64::from(rank)).max(2.0) as usize);
        let fit = room / m.pow(rank);
        if fit >= 2 {
            let orbits = if rng.random() {
                fit.min(40)
            } else {
                rng.random_range(2..=fit.min(8))
            };
            let name = format!("{orbits}x(Z{m}^{rank})xAff({group})");
            return (
                name,
                direct_product(&factor, &reductive(m, rank, orbits, rng)),
            );
        }
    }
}
