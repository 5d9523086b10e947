//! A search that shares no formula with the count: every rack, row by row, and every `u` among its
//! automorphisms.

use crate::laws::Law;
use crate::{medial, orbits, tables};
use medial_core::{Structure, Table};
use rand::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

type Permutation = Vec<u16>;

fn permutations(n: u16) -> Vec<Permutation> {
    let inserted =
        |p: Permutation| (0..n as usize).map(move |at| [&p[..at], &[n - 1], &p[at..]].concat());
    if n == 0 {
        vec![vec![]]
    } else {
        permutations(n - 1).into_iter().flat_map(inserted).collect()
    }
}

fn relabelled(t: &Table, p: &[u16]) -> Vec<u16> {
    let mut entries = vec![0; p.len() * p.len()];
    for (x, row) in t.rows().enumerate() {
        (0..p.len())
            .for_each(|y| entries[p[x] as usize * p.len() + p[y] as usize] = p[row[y] as usize]);
    }
    entries
}

fn least_form(t: &Table, all: &[Permutation]) -> Vec<u16> {
    all.iter().map(|p| relabelled(t, p)).min().unwrap()
}

fn is_medial(t: &Table) -> bool {
    let (n, p) = (t.size() as u16, |x, y| t.product(x, y));
    let pairs = || (0..n * n).map(move |i| (i / n, i % n));
    pairs().all(|(x, y)| pairs().all(|(z, w)| p(p(x, y), p(z, w)) == p(p(x, z), p(y, w))))
}

/// Adds rows while `L_{x*y} L_x = L_x L_y` holds among those so far.
fn search<'a>(
    rows: &mut Vec<&'a Permutation>,
    all: &'a [Permutation],
    found: &mut BTreeSet<Vec<u16>>,
) {
    let holds = |x: &Permutation, y: usize| {
        rows.get(x[y] as usize).is_none_or(|z| {
            x.iter()
                .zip(rows[y])
                .all(|(&a, &b)| z[a as usize] == x[b as usize])
        })
    };
    if !rows.iter().all(|x| (0..rows.len()).all(|y| holds(x, y))) {
        return;
    }
    if rows.len() == all[0].len() {
        let t = Table::new(
            rows.len(),
            rows.iter().copied().flatten().copied().collect(),
        )
        .unwrap();
        return found.extend(is_medial(&t).then(|| least_form(&t, all)));
    }
    for row in all {
        rows.push(row);
        search(rows, all, found);
        rows.pop();
    }
}

#[test]
fn the_list_holds_each_medial_rack_once() {
    for size in 1..=6 {
        let (all, listed) = (
            permutations(size),
            tables(size.into(), medial(Structure::Racks)),
        );
        let forms: BTreeSet<_> = listed.iter().map(|t| least_form(t, &all)).collect();
        assert!(forms.len() == listed.len() && listed.iter().all(|t| t.is_rack() && is_medial(t)));
        if size <= 5 {
            let mut found = BTreeSet::new();
            search(&mut Vec::new(), &all, &mut found);
            assert_eq!(forms, found);
        }
    }
}

/// One `u` from each conjugacy class of the automorphisms that commute with every translation.
fn maps_u(t: &Table, all: &[Permutation]) -> Vec<Permutation> {
    let own = t.rows().collect::<Vec<_>>().concat();
    let automorphisms: Vec<&Permutation> = all.iter().filter(|p| relabelled(t, p) == own).collect();
    let (mut seen, mut classes) = (BTreeSet::new(), Vec::new());
    for &u in &automorphisms {
        let commutes = |row: &[u16]| (0..u.len()).all(|y| u[row[y] as usize] == row[u[y] as usize]);
        if !seen.contains(u) && t.rows().all(commutes) {
            for a in &automorphisms {
                let mut conjugate = u.clone();
                (0..u.len()).for_each(|x| conjugate[a[x] as usize] = a[u[x] as usize]);
                seen.insert(conjugate);
            }
            classes.push(u.clone());
        }
    }
    classes
}

#[test]
fn the_structures_with_a_u_equal_a_search_under_random_laws() {
    let (mut rng, mut telling) = (StdRng::seed_from_u64(1), 0);
    for size in 3..=6 {
        let all = permutations(size as u16);
        for (structure, plain) in [
            (Structure::GlRacks, Structure::Racks),
            (Structure::LegendrianQuandles, Structure::Quandles),
        ] {
            let racks: Vec<_> = tables(size, medial(plain))
                .into_iter()
                .map(|t| (maps_u(&t, &all), t))
                .collect();
            for round in 0..25 {
                let (law, mut found) =
                    ((round > 0).then(|| Law::random(&mut rng)), BTreeMap::new());
                for (maps, t) in racks
                    .iter()
                    .filter(|(_, t)| law.as_ref().is_none_or(|law| law.holds_in(t)))
                {
                    let is_involution =
                        |u: &Permutation| (0..size).all(|x| u[u[x] as usize] as usize == x);
                    for u in maps
                        .iter()
                        .filter(|u| structure == Structure::GlRacks || is_involution(u))
                    {
                        let generators: Vec<&[u16]> = t.rows().chain([u.as_slice()]).collect();
                        *found
                            .entry(orbits(size, generators.into_iter()))
                            .or_insert(0u32) += 1;
                    }
                }
                let family =
                    medial(structure).obeying(law.as_ref().map(Law::parsed).unwrap_or_default());
                let expected: Vec<_> = found
                    .into_iter()
                    .map(|(orbits, count)| (orbits, count.into()))
                    .collect();
                assert_eq!(
                    family.count_by_orbits(size).unwrap(),
                    expected,
                    "{family}, size {size}"
                );
                telling += usize::from(
                    !expected.is_empty() && family.count(size) != medial(structure).count(size),
                );
            }
        }
    }
    assert!(telling > 120, "{telling}");
}
