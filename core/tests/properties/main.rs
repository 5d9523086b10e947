//! Racks, their properties, congruences and labels, against brute force and published counts.

mod affine;
mod all_racks;
mod brute;
mod definitions;
#[allow(dead_code)]
#[path = "../hard/mod.rs"]
mod hard;
mod labels;
mod racks;

use medial_core::{Class, Family, Listing, Rack, Structure, Table};

fn rack(table: &Table) -> Rack {
    Rack::new(table.clone()).unwrap()
}

fn listed(size: usize, class: &str, structure: Structure) -> impl Iterator<Item = Rack> + use<> {
    Listing::of(
        size,
        Family::new(class.parse::<Class>().unwrap()).of(structure),
        None,
    )
    .unwrap()
    .racks()
}

/// `σ(x*y)`, for a quandle and an automorphism that commutes with its translations and keeps each
/// of them.
fn twisted(quandle: &Table, sigma: impl Fn(usize) -> usize) -> Table {
    hard::table(quandle.size(), |x, y| {
        sigma(quandle.product(x as u16, y as u16).into())
    })
}

/// `x*y = y + 1`, modulo `n`.
fn cyclic(n: usize) -> Table {
    hard::table(n, |_, y| (y + 1) % n)
}
