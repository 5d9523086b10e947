//! Laws, racks, the structures with a `u`, and draws: against published values, against search, and
//! sum against sum.

mod laws;
mod random;
mod search;
mod sums;

use medial_core::{Class, Family, Listing, Mesh, Shard, Structure, Table};

fn medial(structure: Structure) -> Family {
    Family::new(Class::MEDIAL).of(structure)
}

fn meshes(size: usize, family: Family) -> Vec<Mesh> {
    let mut all = Vec::new();
    let keep = |mesh: &Mesh| {
        all.push(mesh.clone());
        Ok::<(), ()>(())
    };
    Listing::of(size, family, None)
        .unwrap()
        .try_for_each(Shard::WHOLE, keep)
        .unwrap();
    all
}

fn tables(size: usize, family: Family) -> Vec<Table> {
    meshes(size, family).iter().map(Mesh::table).collect()
}

/// The number of orbits under some permutations.
fn orbits<'a>(size: usize, permutations: impl Iterator<Item = &'a [u16]> + Clone) -> usize {
    let mut least: Vec<usize> = (0..size).collect();
    for _ in 0..size {
        for row in permutations.clone() {
            (0..size).for_each(|y| least[y] = least[y].min(least[row[y] as usize]));
        }
    }
    (0..size).filter(|&y| least[y] == y).count()
}
