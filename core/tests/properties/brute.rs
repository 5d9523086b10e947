//! Plain searches that know nothing of meshes.

use crate::{hard, rack};
use itertools::Itertools;
use medial_core::{Rack, Table};
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::sync::LazyLock;

pub type Permutation = Vec<u16>;

pub fn compose(f: &[u16], g: &[u16]) -> Permutation {
    g.iter().map(|&x| f[x as usize]).collect()
}

pub fn inverse(f: &[u16]) -> Permutation {
    (0..f.len() as u16)
        .sorted_by_key(|&x| f[x as usize])
        .collect()
}

pub fn group(generators: &[Permutation]) -> HashSet<Permutation> {
    let identity: Permutation = (0..generators[0].len() as u16).collect();
    let (mut all, mut waiting) = (HashSet::from([identity.clone()]), vec![identity]);
    while let Some(f) = waiting.pop() {
        waiting.extend(
            generators
                .iter()
                .map(|g| compose(g, &f))
                .filter(|product| all.insert(product.clone())),
        );
    }
    all
}

/// Sets the rows that `L_{x*y} = L_x L_y L_x⁻¹` forces, and says whether the law can hold.
fn close(rows: &mut [Option<Permutation>]) -> bool {
    loop {
        let mut has_grown = false;
        for (x, y) in (0..rows.len()).cartesian_product(0..rows.len()) {
            let (Some(f), Some(g)) = (&rows[x], &rows[y]) else {
                continue;
            };
            match &rows[f[y] as usize] {
                Some(h) if (0..rows.len()).any(|z| h[f[z] as usize] != f[g[z] as usize]) => {
                    return false;
                }
                Some(_) => {}
                None => {
                    let (z, conjugate) = (f[y] as usize, compose(&compose(f, g), &inverse(f)));
                    (rows[z], has_grown) = (Some(conjugate), true);
                }
            }
        }
        if !has_grown {
            return true;
        }
    }
}

fn complete(
    rows: Vec<Option<Permutation>>,
    choices: &[Permutation],
    found: &mut BTreeMap<Table, Table>,
) {
    let Some(x) = rows.iter().position(Option::is_none) else {
        let table = Table::from_rows(rows.iter().flatten()).unwrap();
        found
            .entry(rack(&table).canonical().rack.table().clone())
            .or_insert(table);
        return;
    };
    for row in choices {
        let mut rows = rows.clone();
        rows[x] = Some(row.clone());
        if close(&mut rows) {
            complete(rows, choices, found);
        }
    }
}

fn cycle_lengths(f: &[u16]) -> Vec<usize> {
    let length = |x: u16| {
        std::iter::successors(Some(x), |&y| Some(f[y as usize]).filter(|&z| z != x)).count()
    };
    (0..f.len() as u16).map(length).collect()
}

/// Row 0 has the greatest cycle type, and is chosen up to conjugacy in the stabiliser of 0.
fn racks_of_size(n: usize) -> Vec<Rack> {
    let (all, mut found): (Vec<Permutation>, _) =
        ((0..n as u16).permutations(n).collect(), BTreeMap::new());
    let cycle_type = |f: &[u16]| {
        cycle_lengths(f)
            .into_iter()
            .sorted()
            .rev()
            .collect::<Vec<usize>>()
    };
    for first in all
        .iter()
        .unique_by(|f| (cycle_lengths(f)[0], cycle_type(f)))
    {
        let choices: Vec<Permutation> = all
            .iter()
            .filter(|f| cycle_type(f) <= cycle_type(first))
            .cloned()
            .collect();
        let mut rows = vec![None; n];
        rows[0] = Some(first.clone());
        if close(&mut rows) {
            complete(rows, &choices, &mut found);
        }
    }
    found.values().map(rack).collect()
}

/// One of each isomorphism class, to size 6.
pub static RACKS: LazyLock<Vec<Rack>> = LazyLock::new(|| (1..=6).flat_map(racks_of_size).collect());

/// The number of each element's block, for every partition whose blocks the operation respects.
pub fn congruences(t: &Table) -> BTreeSet<Vec<u16>> {
    let mut partitions: Vec<Vec<u16>> = vec![Vec::new()];
    for known in 1..=t.size() as u16 {
        let respects = |blocks: &Vec<u16>| {
            let of = |x: u16, y: u16| blocks.get(t.product(x, y) as usize);
            let agree = |a: Option<&u16>, b: Option<&u16>| a.is_none() || b.is_none() || a == b;
            let mut related = (0..known)
                .array_combinations()
                .filter(|&[x, y]| blocks[x as usize] == blocks[y as usize]);
            related.all(|[x, y]| {
                (0..known).all(|z| agree(of(x, z), of(y, z)) && agree(of(z, x), of(z, y)))
            })
        };
        let longer = |start: Vec<u16>| {
            (0..=start.iter().max().map_or(0, |&most| most + 1))
                .map(move |block| [&start[..], &[block]].concat())
        };
        partitions = partitions
            .into_iter()
            .flat_map(longer)
            .filter(respects)
            .collect();
    }
    partitions.into_iter().collect()
}

/// How many injective homomorphisms there are, or with `most = 1` whether there is one.
pub fn embeddings(from: &Table, into: &Table, images: &mut Vec<u16>, most: usize) -> usize {
    let known = images.len() as u16;
    let keeps = |(x, y): (u16, u16)| {
        images
            .get(from.product(x, y) as usize)
            .is_none_or(|&z| z == into.product(images[x as usize], images[y as usize]))
    };
    if !(0..known).cartesian_product(0..known).all(keeps) {
        return 0;
    }
    let mut count = usize::from(images.len() == from.size());
    for y in 0..into.size() as u16 {
        if images.len() < from.size() && count < most && !images.contains(&y) {
            images.push(y);
            count += embeddings(from, into, images, most);
            images.pop();
        }
    }
    count
}

/// A conjugacy class of a symmetric group, under conjugation.
pub fn conjugates(member: &[u16]) -> Table {
    let n = member.len();
    let swap = |i: usize| {
        (0..n).map(|x| if x == i { i + 1 } else { x - usize::from(x == i + 1) } as u16).collect()
    };
    let swaps: Vec<Permutation> = (0..n - 1).map(swap).collect();
    let (mut class, mut numbers) = (
        vec![member.to_vec()],
        BTreeMap::from([(member.to_vec(), 0)]),
    );
    let mut next = 0;
    while let Some(f) = class.get(next).cloned() {
        for g in swaps.iter().map(|s| compose(&compose(s, &f), s)) {
            if *numbers.entry(g.clone()).or_insert(class.len()) == class.len() {
                class.push(g);
            }
        }
        next += 1;
    }
    let inverses: Vec<Permutation> = class.iter().map(|f| inverse(f)).collect();
    hard::table(class.len(), |x, y| {
        numbers[&compose(&compose(&class[x], &class[y]), &inverses[x])]
    })
}
